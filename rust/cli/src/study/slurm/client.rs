//! Calls Slurm's commands, and reads what they say.

use std::env;
use std::process::Command;

/// Whatever the cluster allows, since every task reads its whole batch file.
const MAX_ARRAY: usize = 1000;

/// One job, or one task of an array, that is waiting or running.
pub(super) struct Job {
    pub(super) name: String,
    /// Its index in its array, if it is in one.
    pub(super) index: Option<usize>,
    /// Why it waits, in Slurm's words.
    pub(super) reason: String,
}

/// A limit on queued jobs, for which `sbatch` refused an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Limit {
    /// It counts this user's jobs alone.
    Own,
    /// It counts other people's too, which the user may not be able to see.
    Shared,
}

impl Limit {
    pub(super) fn named_in(refusal: &str) -> Option<Self> {
        let names = |words: &[&str]| words.iter().any(|word| refusal.contains(word));
        // The last two are the whole cluster's MaxJobCount.
        let shared = ["GrpSubmit", "SubmitJobsPerAccount", "temporarily un", "queue full"];
        names(&shared).then_some(Self::Shared).or(names(&["MaxSubmit"]).then_some(Self::Own))
    }
}

/// The clusters that the environment tells `sbatch` to choose among, separated by commas.
pub(super) fn chosen_clusters() -> Option<String> {
    let value = |name| env::var(name).ok().filter(|list| !list.is_empty());
    value("SLURM_CLUSTERS").or_else(|| value("SBATCH_CLUSTERS"))
}

/// The most tasks that an array may have on every cluster that it may go to.
pub(super) fn array_limit() -> Result<usize, String> {
    let chosen = chosen_clusters().unwrap_or_default();
    // scontrol asks one cluster at a time, and knows no "all".
    chosen.split(',').try_fold(MAX_ARRAY, |least, name| {
        let cluster = Some(name).filter(|name| !["", "all"].contains(name));
        let config = call(on(cluster, "scontrol").args(["show", "config"]))?;
        Ok(array_limit_in(&config).min(least))
    })
}

fn array_limit_in(config: &str) -> usize {
    let words: Vec<&str> = config.split([' ', '=', ',', '\n']).filter(|w| !w.is_empty()).collect();
    let limits = words.windows(2).filter(|w| matches!(w[0], "MaxArraySize" | "max_array_tasks"));
    limits.filter_map(|pair| pair[1].parse().ok()).fold(MAX_ARRAY, usize::min)
}

/// All of this user's jobs on these clusters, or else on the local one.
pub(super) fn jobs(clusters: Option<&str>) -> Result<Vec<Job>, String> {
    let mut squeue = on(clusters, "squeue");
    squeue.args(["--me", "--all", "--array", "--noheader", "--format=%j %K %r"]);
    // A user's own filters would hide jobs, which would then be submitted twice.
    for (name, _) in env::vars_os().filter(|it| it.0.to_string_lossy().starts_with("SQUEUE_")) {
        squeue.env_remove(name);
    }
    let job = |line: &str| {
        let mut fields = line.splitn(3, ' ').map(str::trim);
        let (name, index) = (fields.next()?.into(), fields.next()?.parse().ok());
        Some(Job { name, index, reason: fields.next().unwrap_or_default().into() })
    };
    let listing = call(&mut squeue)?;
    Ok(listing.lines().filter(|line| !line.starts_with("CLUSTER: ")).filter_map(job).collect())
}

/// One of Slurm's commands, for these clusters or else for the local one.
pub(super) fn on(clusters: Option<&str>, program: &str) -> Command {
    let mut command = Command::new(program);
    command.env_remove("SLURM_CLUSTERS").args(clusters.map(|list| format!("--clusters={list}")));
    command
}

/// Its standard output, or its complaint on one line.
pub(super) fn call(command: &mut Command) -> Result<String, String> {
    let name = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("cannot run {name}: {error}"))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into());
    }
    Err(match String::from_utf8_lossy(&output.stderr).trim() {
        "" => format!("{name} failed ({})", output.status),
        complaint => complaint.replace('\n', "; "),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_array_limit_holds() {
        let size = "MaxArraySize            = 301\nMaxJobCount             = 10\n";
        assert_eq!(array_limit_in(size), 301);
        let tasks = "SchedulerParameters     = defer,max_array_tasks=50,bf_window=9\n";
        assert_eq!(array_limit_in(&format!("{size}{tasks}")), 50);
    }

    #[test]
    fn limits_on_queued_jobs_are_told_from_other_refusals() {
        let policy =
            "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
        for (cause, limit) in [
            ("AssocMaxSubmitJobLimit", Some(Limit::Own)),
            ("QOSMaxSubmitJobPerUserLimit", Some(Limit::Own)),
            ("AssocGrpSubmitJobsLimit", Some(Limit::Shared)),
            ("QOSGrpSubmitJobsLimit", Some(Limit::Shared)),
            ("MaxSubmitJobsPerAccount", Some(Limit::Shared)),
            ("Resource temporarily unavailable", Some(Limit::Shared)),
            ("QOSMaxWallDurationPerJobLimit", None),
        ] {
            assert_eq!(Limit::named_in(&format!("{cause}; {policy}")), limit, "{cause}");
        }
    }
}

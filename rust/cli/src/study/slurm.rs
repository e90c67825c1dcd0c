//! A study as Slurm job arrays.
//!
//! An array's tasks are listed in a batch file, written before it is submitted, and the job is named
//! after that file. So the queue alone says which runs are under way, whenever a call was killed.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::hash::{BuildHasher, RandomState};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use manet_cache_scenario::BadInput;
use serde::{Deserialize, Serialize};

use super::folder::{self, Folder};
use super::runner::{Runner, Task, shell_line};
use crate::error::Error;
use crate::execution::launch::Stopped;
use crate::execution::progress::{Progress, count_of_runs};
use crate::files;
use crate::terminal::note;

const JOB_PREFIX: &str = "manet-cache-";
/// Whatever the cluster allows, since every task reads its whole batch file.
const MAX_ARRAY: usize = 1000;
const MAX_QUEUE_ERRORS: u32 = 5;

#[derive(clap::Args)]
#[command(next_help_heading = "With --slurm")]
pub(crate) struct Options {
    /// The account to charge
    #[arg(long, value_name = "NAME", requires = "slurm")]
    account: Option<String>,
    /// The partition
    #[arg(long, value_name = "NAME", requires = "slurm")]
    partition: Option<String>,
    /// The time limit of one run, as sbatch takes it
    #[arg(long, requires = "slurm")]
    time: Option<String>,
    /// The memory of one run, as sbatch takes it
    #[arg(long, value_name = "SIZE", requires = "slurm")]
    mem: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Batch {
    runner: Runner,
    tasks: Vec<Task>,
}

/// The log of each run, by its key and number.
type Logs = HashMap<(String, u64), PathBuf>;

pub(super) struct Cluster<'a> {
    options: &'a Options,
    jobs: Option<NonZero<usize>>,
    array_size: usize,
    last_job: Option<String>,
}

/// One task of an array, on a compute node.
pub(crate) fn work(folder: &Path, batch: &str, index: usize) -> Result<(), Error> {
    let folder = Folder::at(folder)?;
    let path = file(&folder, batch, ".json");
    let unreadable = || Error::Failed(format!("cannot read task {index} of {}", path.display()));
    let Batch { runner, tasks } = folder::load(&path).ok_or_else(unreadable)?;
    let task = tasks.get(index).ok_or_else(unreadable)?;
    if folder.result(&task.key, task.run).is_none() {
        runner.run(&folder, task, &|| ())?;
    }
    // So that Slurm's own records show the failure too.
    match (folder.result(&task.key, task.run), folder.failure(&task.key, task.run)) {
        (None, Some(failure)) => Err(Error::Failed(format!("the run {}", failure.reason))),
        _ => Ok(()),
    }
}

impl<'a> Cluster<'a> {
    pub(super) fn find(
        folder: &Folder,
        options: &'a Options,
        jobs: Option<NonZero<usize>>,
    ) -> Result<Self, Error> {
        if folder.root().to_string_lossy().contains('\\') {
            let problem =
                "--out: Slurm cannot keep logs in a path with a backslash. Choose another";
            return Err(BadInput(problem.into()).into());
        }
        let config =
            call(Command::new("scontrol").args(["show", "config"])).map_err(|problem| {
                BadInput(format!(
                    "--slurm: {problem}. Run this where sbatch works, or without --slurm"
                ))
            })?;
        match array_limit(&config) {
            0 => Err(BadInput("--slurm: this cluster has job arrays turned off".into()).into()),
            array_size => Ok(Self { options, jobs, array_size, last_job: None }),
        }
    }

    /// Submits the tasks that are not in the queue already, and waits for all.
    pub(super) fn run(
        mut self,
        folder: &Folder,
        runner: &Runner,
        tasks: &[Task],
    ) -> Result<(), Error> {
        let id = |task: &Task| (task.key.clone(), task.run);
        let mut logs = queued(folder)?;
        // A task may have ended since the folder was read.
        let is_due = |task: &&Task| {
            !logs.contains_key(&id(task)) && folder.result(&task.key, task.run).is_none()
        };
        let due: Vec<Task> = tasks.iter().filter(is_due).cloned().collect();
        if !tasks.is_empty() {
            note!(
                "Submitting {}; {} already in the queue. Ctrl-C leaves them there, and the same \
                 command comes back to them",
                count_of_runs(due.len()),
                tasks.len() - due.len(),
            );
        }

        let wanted: HashSet<_> = tasks.iter().map(id).collect();
        let (progress, start) = (Progress::new(tasks.len(), 1), Instant::now());
        let (mut due, mut waiting, mut ended, mut errors) = (&due[..], logs.len(), 0, 0);
        loop {
            while !due.is_empty() {
                let (array, rest) = due.split_at(due.len().min(self.array_size));
                match self.submit(folder, runner, array, &mut logs)? {
                    Ok(()) => (due, waiting) = (rest, waiting + array.len()),
                    // Many clusters limit the jobs that one user may have in the queue.
                    Err(refusal) if refusal.contains("MaxSubmit") && waiting > 0 => break,
                    Err(refusal) if refusal.contains("MaxSubmit") && array.len() > 1 => {
                        self.array_size = array.len() / 2;
                    }
                    Err(refusal) => Err(BadInput(format!("--slurm: {refusal}")))?,
                }
            }
            if waiting == 0 {
                break;
            }
            // Seldom enough for a controller that many people share.
            thread::sleep(Duration::from_secs((start.elapsed().as_secs() / 10).clamp(1, 60)));
            match queued(folder) {
                Ok(queue) => {
                    waiting = queue.keys().filter(|id| wanted.contains(id)).count();
                    errors = 0;
                }
                Err(_) if errors < MAX_QUEUE_ERRORS => errors += 1,
                Err(error) => return Err(error),
            }
            let now_ended = tasks.len().saturating_sub(due.len() + waiting).max(ended);
            progress.advance((now_ended - std::mem::replace(&mut ended, now_ended)) as u64);
        }
        record_lost(folder, runner, tasks, &logs)
    }

    /// The inner error is sbatch's refusal.
    fn submit(
        &mut self,
        folder: &Folder,
        runner: &Runner,
        tasks: &[Task],
        logs: &mut Logs,
    ) -> Result<Result<(), String>, Error> {
        let name = format!("{:016x}", RandomState::new().hash_one(0));
        let (list, script) = (file(folder, &name, ".json"), file(folder, &name, ".sh"));
        folder::save(&list, &Batch { runner: runner.clone(), tasks: tasks.to_vec() })?;
        let [command, root] =
            [&env::current_exe()?, folder.root()].map(|p| p.display().to_string());
        let line = shell_line(&[command, "slurm-task".into(), root.clone(), name.clone()]);
        let text = format!("#!/bin/sh\nexec {line} \"$SLURM_ARRAY_TASK_ID\"\n");
        files::write_atomically(&script, &text)?;

        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(folder.root().join("slurm")).args(["--parsable", "--ntasks=1"]);
        sbatch.arg(format!("--job-name={JOB_PREFIX}{name}"));
        // Slurm expands % in the whole path, even in the working folder.
        sbatch.arg(format!("--output={}/slurm/{name}-%a.log", root.replace('%', "%%")));
        let throttle = self.jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
        sbatch.arg(format!("--array=0-{}{throttle}", tasks.len() - 1));
        // The throttle counts within an array, so they must follow one another.
        let after = self.jobs.and(self.last_job.as_ref()).map(|job| format!("afterany:{job}"));
        let Options { account, partition, time, mem } = self.options;
        for (option, value) in [
            ("account", account),
            ("partition", partition),
            ("time", time),
            ("mem", mem),
            ("dependency", &after),
        ] {
            sbatch.args(value.as_ref().map(|value| format!("--{option}={value}")));
        }
        tasks.iter().for_each(|task| folder.forget_failure(&task.key, task.run));
        let answer = call(sbatch.arg(&script));
        match &answer {
            Ok(job) => {
                self.last_job = job.trim().split(';').next().map(String::from);
                let indexed = tasks.iter().enumerate();
                logs.extend(indexed.map(|(index, task)| log(folder, &name, index, task)));
            }
            Err(_) => [list, script].iter().try_for_each(fs::remove_file)?,
        }
        Ok(answer.map(drop))
    }
}

/// A task that Slurm cancelled, timed out or lost could record nothing itself.
fn record_lost(folder: &Folder, runner: &Runner, tasks: &[Task], logs: &Logs) -> Result<(), Error> {
    let is_lost = |task: &&Task| {
        folder.result(&task.key, task.run).is_none()
            && folder.failure(&task.key, task.run).is_none()
    };
    let lost: Vec<&Task> = tasks.iter().filter(is_lost).collect();
    if !lost.is_empty() {
        // A shared file system may show another machine's files late.
        thread::sleep(Duration::from_secs(5));
    }
    for task in lost.into_iter().filter(is_lost) {
        let log = logs.get(&(task.key.clone(), task.run)).and_then(|log| fs::read(log).ok());
        let reason = match log {
            Some(_) => "left Slurm's queue without a result",
            None => "was cancelled before it began, or its node cannot write in the folder",
        };
        let stderr = String::from_utf8_lossy(&log.unwrap_or_default()).trim_end().into();
        runner.record(folder, task, Stopped { reason: reason.into(), signal: None, stderr })?;
    }
    Ok(())
}

/// This folder's runs that are waiting or running.
fn queued(folder: &Folder) -> Result<Logs, Error> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--me", "--all", "--array", "--noheader", "--format=%j %K"]);
    // A user's own filters would hide jobs, which would then be submitted twice.
    let is_filter = |name: &OsString| name.to_string_lossy().starts_with("SQUEUE_");
    for name in env::vars_os().map(|(name, _)| name).filter(is_filter) {
        squeue.env_remove(name);
    }
    let listing = call(&mut squeue).map_err(Error::Failed)?;
    let mut batches: HashMap<&str, Option<Batch>> = HashMap::new();
    let entries = listing.lines().filter_map(|line| {
        let (name, index) = line.strip_prefix(JOB_PREFIX)?.split_once(' ')?;
        let index: usize = index.trim().parse().ok()?;
        let batch =
            batches.entry(name).or_insert_with(|| folder::load(&file(folder, name, ".json")));
        Some(log(folder, name, index, batch.as_ref()?.tasks.get(index)?))
    });
    Ok(entries.collect())
}

fn file(folder: &Folder, batch: &str, ending: &str) -> PathBuf {
    folder.root().join(format!("slurm/{batch}{ending}"))
}

fn log(folder: &Folder, batch: &str, index: usize, task: &Task) -> ((String, u64), PathBuf) {
    ((task.key.clone(), task.run), file(folder, batch, &format!("-{index}.log")))
}

/// Its standard output, or its complaint on one line.
fn call(command: &mut Command) -> Result<String, String> {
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

/// The most tasks in an array, from `scontrol show config`.
fn array_limit(config: &str) -> usize {
    let words: Vec<&str> = config.split([' ', '=', ',', '\n']).filter(|w| !w.is_empty()).collect();
    let limits = words.windows(2).filter(|w| matches!(w[0], "MaxArraySize" | "max_array_tasks"));
    limits.filter_map(|pair| pair[1].parse().ok()).fold(MAX_ARRAY, usize::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_array_limit_holds() {
        let size = "MaxArraySize            = 301\nMaxJobCount             = 10\n";
        assert_eq!(array_limit(size), 301);
        let tasks = "SchedulerParameters     = defer,max_array_tasks=50,bf_window=9\n";
        assert_eq!(array_limit(&format!("{size}{tasks}")), 50);
    }
}

//! Submits runs as job arrays, as many at a time as the cluster's limits have room for.

use std::collections::HashMap;
use std::num::NonZero;
use std::path::PathBuf;

use manet_cache_scenario::BadInput;

use super::Options;
use super::batch::{self, Batch, JOB_PREFIX};
use super::client::{self, Limit};
use super::queue::{self, RunId};
use crate::error::Error;
use crate::study::folder::Folder;
use crate::study::runner::{Runner, Task};

/// Why `sbatch` takes no more for now.
pub(super) struct Full {
    pub(super) limit: Limit,
    pub(super) refusal: String,
}

struct Submitted {
    job: String,
    /// Named only if `sbatch` was told to choose one.
    cluster: Option<String>,
}

pub(super) struct Submitter<'a> {
    options: &'a Options,
    jobs: Option<NonZero<usize>>,
    array_limit: usize,
    /// The size to try next. A refusal halves it, and an acceptance doubles it.
    array_size: usize,
    last: Option<Submitted>,
    /// Of every run that was submitted or seen in the queue.
    pub(super) logs: HashMap<RunId, PathBuf>,
}

impl<'a> Submitter<'a> {
    pub(super) fn new(options: &'a Options, jobs: Option<NonZero<usize>>, limit: usize) -> Self {
        let logs = HashMap::new();
        Self { options, jobs, array_limit: limit, array_size: limit, last: None, logs }
    }

    /// Submits runs from the front of `due` until none is left or the queue is full. `queued`
    /// counts the study's runs in the queue.
    pub(super) fn fill(
        &mut self,
        folder: &Folder,
        runner: &Runner,
        due: &mut &[Task],
        queued: &mut usize,
    ) -> Result<Option<Full>, Error> {
        if *queued == 0 {
            self.last = None;
        }
        while !due.is_empty() {
            // Throttled arrays follow one another, so a smaller one would leave cores idle.
            let smallest = self.jobs.filter(|_| *queued > 0).map_or(1, NonZero::get);
            let size = self.array_size.max(smallest).min(self.array_limit).min(due.len());
            let (array, rest) = due.split_at(size);
            let Err(refusal) = self.submit(folder, runner, array)? else {
                (*due, *queued, self.array_size) = (rest, *queued + size, 2 * size);
                continue;
            };
            match Limit::named_in(&refusal) {
                None => Err(BadInput(format!("--slurm: {refusal}")))?,
                Some(limit) if size <= smallest => return Ok(Some(Full { limit, refusal })),
                Some(_) => self.array_size = size / 2,
            }
        }
        Ok(None)
    }

    /// The inner error is sbatch's refusal.
    fn submit(
        &mut self,
        folder: &Folder,
        runner: &Runner,
        tasks: &[Task],
    ) -> Result<Result<(), String>, Error> {
        let name = Batch::write(folder, runner, tasks)?;
        // The throttle counts within an array, so they must follow one another, on one cluster.
        let follows = self.jobs.and(self.last.as_ref());
        let clusters = follows.and_then(|it| it.cluster.clone()).or_else(client::chosen_clusters);
        let mut sbatch = client::on(clusters.as_deref(), "sbatch");
        // It would return only when the array has ended, and take a failed run for a refusal.
        sbatch.env_remove("SBATCH_WAIT");
        sbatch.current_dir(batch::home(folder)).args(["--parsable", "--ntasks=1"]);
        sbatch.arg(format!("--job-name={JOB_PREFIX}{name}"));
        // Slurm expands % in the whole path, even in the working folder.
        let home = batch::home(folder).display().to_string().replace('%', "%%");
        sbatch.arg(format!("--output={home}/{name}-%a.log"));
        let throttle = self.jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
        sbatch.arg(format!("--array=0-{}{throttle}", tasks.len() - 1));
        let after = follows.map(|last| format!("afterany:{}", last.job));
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
        let answer = match client::call(sbatch.arg(batch::script(folder, &name))) {
            Ok(answer) => answer,
            Err(refusal) => return Batch::remove(folder, &name).map(|()| Err(refusal)),
        };
        // A site's wrapper may print its own lines before `JOB` or `JOB;CLUSTER`.
        let mut fields = answer.trim().lines().last().unwrap_or_default().split(';');
        let (job, cluster) = (fields.next().unwrap_or_default().into(), fields.next());
        cluster.map(|cluster| queue::remember_cluster(folder, cluster)).transpose()?;
        self.last = Some(Submitted { job, cluster: cluster.map(String::from) });
        let log = |(index, task)| (queue::id(task), batch::log(folder, &name, index));
        self.logs.extend(tasks.iter().enumerate().map(log));
        Ok(Ok(()))
    }
}

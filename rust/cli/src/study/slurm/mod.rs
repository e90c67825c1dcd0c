//! A study as Slurm job arrays.

mod batch;
mod client;
mod queue;
mod submission;

use std::collections::{HashMap, HashSet};
use std::num::NonZero;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, thread};

use manet_cache_scenario::BadInput;

pub(crate) use self::batch::work;
use self::client::Limit;
use self::queue::{Queue, QueuedRun, RunId, id};
use self::submission::{Full, Submitter};
use super::folder::Folder;
use super::runner::{Runner, Task};
use crate::error::Error;
use crate::execution::launch::Stopped;
use crate::execution::progress::{Progress, count_of_runs};
use crate::terminal::note;

const MAX_QUEUE_ERRORS: u32 = 5;
/// Slurm may go on counting a job for a moment after it has left the queue.
const MAX_REFUSALS_WITH_NO_JOBS: u32 = 5;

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

pub(super) struct Cluster<'a> {
    submitter: Submitter<'a>,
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
        let limit = client::array_limit().map_err(|problem| {
            BadInput(format!("--slurm: {problem}. Run this where sbatch works, or without --slurm"))
        })?;
        if limit == 0 {
            return Err(BadInput("--slurm: this cluster has job arrays turned off".into()).into());
        }
        Ok(Self { submitter: Submitter::new(options, jobs, limit) })
    }

    /// Submits the tasks that are not in the queue already, and waits for all.
    pub(super) fn run(self, folder: &Folder, runner: &Runner, tasks: &[Task]) -> Result<(), Error> {
        let Self { mut submitter } = self;
        let mut queue = Queue::read(folder).map_err(Error::Failed)?;
        submitter.logs.extend(queue.runs.iter().map(|(id, run)| (id.clone(), run.log.clone())));
        // A task may have ended since the folder was read.
        let is_due = |task: &&Task| {
            !queue.runs.contains_key(&id(task)) && folder.result(&task.key, task.run).is_none()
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
        let (mut due, mut ended, mut vain_tries) = (&due[..], 0, 0);
        let mut told = HashSet::new();
        loop {
            queue.runs.retain(|id, _| wanted.contains(id));
            let mut queued = queue.runs.len();
            let full = submitter.fill(folder, runner, &mut due, &mut queued)?;
            if queued == 0 && due.is_empty() {
                return record_lost(folder, runner, tasks, &submitter.logs);
            }
            let now_ended = tasks.len().saturating_sub(due.len() + queued).max(ended);
            progress.advance((now_ended - std::mem::replace(&mut ended, now_ended)) as u64);
            match &full {
                Some(Full { limit: Limit::Own, refusal }) if queued == 0 && !queue.has_jobs => {
                    vain_tries += 1;
                    if vain_tries == MAX_REFUSALS_WITH_NO_JOBS {
                        let problem = "you may submit no job, though you have none in the queue";
                        Err(BadInput(format!("--slurm: {problem} ({refusal})")))?;
                    }
                }
                _ => vain_tries = 0,
            }
            for (cause, notice) in obstacles(&queue, full.as_ref()) {
                if told.insert(cause.to_owned()) {
                    progress.interrupt(&notice);
                }
            }
            queue = next_queue(folder, start)?;
        }
    }
}

/// What holds the study up, each with a sentence that says so. Slurm does not say which will pass.
fn obstacles<'a>(queue: &'a Queue, full: Option<&'a Full>) -> Vec<(&'a str, String)> {
    let held = queue.runs.values().filter(|run| !run.is_on_course());
    let by_reason: HashMap<&str, &QueuedRun> = held.map(|run| (&*run.reason, run)).collect();
    let held = by_reason.into_iter().map(|(reason, QueuedRun { job, .. })| {
        let notice = format!(
            "Slurm is holding runs back, for the reason {reason}. If that will not pass, cancel \
             them (scancel --name={job}) and give the command again with other options"
        );
        (reason, notice)
    });
    let full = full.map(|Full { refusal, .. }| {
        ("full", format!("The queue is full, so the other runs wait for room ({refusal})"))
    });
    held.chain(full).collect()
}

/// Waits, and looks at the queue again. A controller may be out of reach for a while.
fn next_queue(folder: &Folder, start: Instant) -> Result<Queue, Error> {
    let mut errors = 0;
    loop {
        // Seldom enough for a controller that many people share.
        thread::sleep(Duration::from_secs((start.elapsed().as_secs() / 10).clamp(1, 60)));
        match Queue::read(folder) {
            Err(_) if errors < MAX_QUEUE_ERRORS => errors += 1,
            outcome => return outcome.map_err(Error::Failed),
        }
    }
}

/// A task that Slurm cancelled, timed out or lost could record nothing itself.
fn record_lost(
    folder: &Folder,
    runner: &Runner,
    tasks: &[Task],
    logs: &HashMap<RunId, PathBuf>,
) -> Result<(), Error> {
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
        let log = logs.get(&id(task)).and_then(|log| fs::read(log).ok());
        let reason = match log {
            Some(_) => "left Slurm's queue without a result",
            None => "was cancelled before it began, or its node cannot write in the folder",
        };
        let stderr = String::from_utf8_lossy(&log.unwrap_or_default()).trim_end().into();
        runner.record(folder, task, Stopped { reason: reason.into(), signal: None, stderr })?;
    }
    Ok(())
}

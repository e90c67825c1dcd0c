//! Runs simulations side by side, one process each.

use std::io::{BufRead, BufReader, Write};
use std::num::NonZero;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, thread};

use manet_cache_scenario::{RunResult, Scenario};

use crate::error::Error;
use crate::progress::Progress;
use crate::simulator::STEPS;

pub(crate) struct Job<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) run: u64,
}

/// The results in the jobs' order. `finished` sees each as it comes. A failure starts no more jobs.
pub(crate) fn run_all(
    jobs: &[Job],
    processes: Option<NonZero<usize>>,
    finished: impl Fn(&RunResult) -> Result<(), Error> + Sync,
) -> Result<Vec<RunResult>, Error> {
    let processes = processes.or(thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let label = if jobs.len() == 1 { "1 run".into() } else { format!("{} runs", jobs.len()) };
    let progress = Progress::new(label, STEPS * jobs.len() as u64);
    let next = AtomicUsize::new(0);
    let take_jobs = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(job) = jobs.get(index) else { return done };
            let result =
                run_one(job, &progress).and_then(|result| finished(&result).map(|()| result));
            if result.is_err() {
                next.store(jobs.len(), Ordering::Relaxed);
            }
            done.push((index, result));
        }
    };
    let mut done: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> =
            (0..processes.min(jobs.len())).map(|_| scope.spawn(take_jobs)).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("no thread panics")).collect()
    });
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}

fn run_one(job: &Job, progress: &Progress) -> Result<RunResult, Error> {
    let mut worker = Command::new(env::current_exe()?)
        .args(["worker", &job.run.to_string()])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    // A worker that dies early refuses its input; its exit status says more than that would.
    let _ = worker.stdin.take().expect("piped").write_all(job.scenario.to_toml().as_bytes());
    let mut last = String::new();
    for line in BufReader::new(worker.stdout.take().expect("piped")).lines() {
        last = line?;
        if last.is_empty() {
            progress.step();
        }
    }
    let status = worker.wait()?;
    if !status.success() {
        let (scheme, run) = (job.scenario.settings().word("scheme"), job.run);
        return Err(Error::Failed(format!("run {run} of {scheme} stopped early ({status})")));
    }
    Ok(serde_json::from_str(&last)?)
}

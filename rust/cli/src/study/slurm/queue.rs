//! Which of a study's runs are in Slurm's queue, on whichever cluster they went to.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::PathBuf;

use super::batch::{self, Batch, JOB_PREFIX};
use super::client;
use crate::error::Error;
use crate::files;
use crate::study::folder::Folder;
use crate::study::runner::Task;

/// A point's key, and the run's number.
pub(super) type RunId = (String, u64);

pub(super) fn id(task: &Task) -> RunId {
    (task.key.clone(), task.run)
}

pub(super) struct QueuedRun {
    pub(super) log: PathBuf,
    /// The name of its array's job.
    pub(super) job: String,
    pub(super) reason: String,
}

pub(super) struct Queue {
    /// This folder's runs that are waiting or running.
    pub(super) runs: HashMap<RunId, QueuedRun>,
    /// Whether the user has any job at all, of this study or not.
    pub(super) has_jobs: bool,
}

impl Queue {
    pub(super) fn read(folder: &Folder) -> Result<Self, String> {
        let mut jobs = client::jobs(None)?;
        let named = client::chosen_clusters().into_iter().chain(used_clusters(folder));
        for clusters in BTreeSet::from_iter(named) {
            jobs.extend(client::jobs(Some(&clusters))?);
        }
        let mut batches: HashMap<&str, Option<Batch>> = HashMap::new();
        let runs = jobs.iter().filter_map(|job| {
            let (name, index) = (job.name.strip_prefix(JOB_PREFIX)?, job.index?);
            let batch = batches.entry(name).or_insert_with(|| Batch::read(folder, name));
            let log = batch::log(folder, name, index);
            let run = QueuedRun { log, job: job.name.clone(), reason: job.reason.clone() };
            Some((id(batch.as_ref()?.tasks.get(index)?), run))
        });
        Ok(Self { runs: runs.collect(), has_jobs: !jobs.is_empty() })
    }
}

impl QueuedRun {
    /// Whether it is running or merely awaits its turn, as against being held back.
    pub(super) fn is_on_course(&self) -> bool {
        let ordinary = ["", "None", "Priority", "Resources", "JobArrayTaskLimit", "Dependency"];
        let passing = ["Prolog", "Cleaning", "NonZeroExitCode"];
        ordinary.iter().chain(&passing).any(|&reason| reason == self.reason)
    }
}

fn clusters_file(folder: &Folder) -> PathBuf {
    batch::home(folder).join("clusters")
}

fn used_clusters(folder: &Folder) -> Vec<String> {
    let text = fs::read_to_string(clusters_file(folder)).unwrap_or_default();
    text.lines().map(String::from).collect()
}

/// So that a later call finds the jobs there, even from a shell with other variables.
pub(super) fn remember_cluster(folder: &Folder, name: &str) -> Result<(), Error> {
    let mut names = used_clusters(folder);
    if names.iter().any(|known| known == name) {
        return Ok(());
    }
    names.push(name.into());
    files::write_atomically(&clusters_file(folder), &names.join("\n"))
}

//! The files of one job array, and what each of its tasks does on a compute node.
//!
//! An array's tasks are listed in a batch file, written before it is submitted, and the job is named
//! after that file. So the queue alone says which runs are under way, whenever a call was killed.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::files;
use crate::study::folder::{self, Folder};
use crate::study::runner::{Runner, Task, shell_line};

pub(super) const JOB_PREFIX: &str = "manet-cache-";

#[derive(Serialize, Deserialize)]
pub(super) struct Batch {
    runner: Runner,
    pub(super) tasks: Vec<Task>,
}

impl Batch {
    /// Writes the list and the script under a new name, which it returns.
    pub(super) fn write(folder: &Folder, runner: &Runner, tasks: &[Task]) -> Result<String, Error> {
        let name = format!("{:016x}", RandomState::new().hash_one(0));
        folder::save(&list(folder, &name), &Self { runner: runner.clone(), tasks: tasks.into() })?;
        let [command, root] =
            [&env::current_exe()?, folder.root()].map(|p| p.display().to_string());
        let line = shell_line(&[command, "slurm-task".into(), root, name.clone()]);
        let text = format!("#!/bin/sh\nexec {line} \"$SLURM_ARRAY_TASK_ID\"\n");
        files::write_atomically(&script(folder, &name), &text)?;
        Ok(name)
    }

    pub(super) fn read(folder: &Folder, name: &str) -> Option<Self> {
        folder::load(&list(folder, name))
    }

    pub(super) fn remove(folder: &Folder, name: &str) -> Result<(), Error> {
        Ok([list(folder, name), script(folder, name)].iter().try_for_each(fs::remove_file)?)
    }
}

/// Where a study keeps all that concerns Slurm.
pub(super) fn home(folder: &Folder) -> PathBuf {
    folder.root().join("slurm")
}

fn list(folder: &Folder, name: &str) -> PathBuf {
    home(folder).join(format!("{name}.json"))
}

pub(super) fn script(folder: &Folder, name: &str) -> PathBuf {
    home(folder).join(format!("{name}.sh"))
}

pub(super) fn log(folder: &Folder, name: &str, index: usize) -> PathBuf {
    home(folder).join(format!("{name}-{index}.log"))
}

/// One task of an array, on a compute node.
pub(crate) fn work(folder: &Path, batch: &str, index: usize) -> Result<(), Error> {
    let folder = Folder::at(folder)?;
    let path = list(&folder, batch);
    let unreadable = || Error::Failed(format!("cannot read task {index} of {}", path.display()));
    let Batch { runner, tasks } = Batch::read(&folder, batch).ok_or_else(unreadable)?;
    let task = tasks.get(index).ok_or_else(unreadable)?;
    if folder.result(&task.key, task.run).is_none() {
        runner.run(&folder, task, &|_| ())?;
    }
    // So that Slurm's own records show the failure too.
    match (folder.result(&task.key, task.run), folder.failure(&task.key, task.run)) {
        (None, Some(failure)) => Err(Error::Failed(format!("the run {}", failure.reason))),
        _ => Ok(()),
    }
}

//! A study's folder: where each file lies, and reading and writing them.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use manet_cache_scenario::{BadInput, RunResult};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::manifest::{FORMAT, Manifest};
use super::soundness;
use crate::error::Error;
use crate::files;
use crate::terminal::note;

const MANIFEST: &str = "study.json";
pub(crate) const PAGE: &str = "report.html";
pub(crate) const FIGURES: &str = "figures";
pub(crate) const SHEETS: [&str; 4] =
    ["results.csv", "summary.csv", "differences.csv", "delays.csv"];

/// Only a study that measures by time, or by node, has these.
pub(crate) const BREAKDOWNS: [&str; 2] = ["by-time.csv", "by-node.csv"];

/// What a report would overwrite in a folder.
fn report_files() -> impl Iterator<Item = &'static str> {
    [PAGE, FIGURES].into_iter().chain(SHEETS).chain(BREAKDOWNS)
}

/// The last attempt at a run that has no result.
#[derive(Serialize, Deserialize)]
pub(crate) struct Failure {
    pub(crate) run: u64,
    pub(crate) reason: String,
    pub(crate) signal: Option<i32>,
    pub(crate) stderr: String,
    /// Repeats the run, in a shell.
    pub(crate) command: String,
}

pub(crate) struct Folder {
    /// Absolute, and valid text.
    root: PathBuf,
    /// The damaged results that were warned of, so that each is only once.
    damaged: Mutex<HashSet<PathBuf>>,
}

impl Folder {
    pub(crate) fn at(path: &Path) -> Result<Self, BadInput> {
        match std::path::absolute(path) {
            Ok(root) if root.to_str().is_some() => Ok(Self { root, damaged: Mutex::default() }),
            _ => Err(BadInput(format!("{path:?} cannot be a study's folder: name it in UTF-8"))),
        }
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// Makes the folder this process's to plan in, until the returned file is dropped.
    pub(super) fn claim(&self) -> Result<File, Error> {
        let refuse = |problem: &str| BadInput(format!("--out: {} {problem}", self.root.display()));
        if !self.root.join(MANIFEST).exists()
            && let Some(name) = report_files().find(|name| self.root.join(name).exists())
        {
            Err(refuse(&format!("holds {name}, but no study. Choose another folder")))?;
        }
        files::prepare_folder(&self.root)?;
        let lock = File::options().append(true).create(true).open(self.root.join(".lock"))?;
        // A killed study lets go within moments. Some shared file systems have no locks at all.
        for _ in 0..20 {
            if !matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
                self.remove_abandoned();
                return Ok(lock);
            }
            thread::sleep(Duration::from_millis(50));
        }
        Err(refuse("is in use by a running study. Wait for it, or choose another folder").into())
    }

    /// Clears away what killed processes were writing.
    pub(crate) fn remove_abandoned(&self) {
        for part in ["", "runs", "failures", "scenarios", "slurm", FIGURES] {
            files::remove_abandoned(&self.root.join(part));
        }
    }

    /// `None` if the folder has no study yet.
    pub(crate) fn manifest(&self) -> Result<Option<Manifest>, BadInput> {
        let path = self.root.join(MANIFEST);
        let fault = |problem: String| BadInput(format!("{}: {problem}", path.display()));
        let json: Value = match fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes).unwrap_or_default(),
            Err(error) if error.kind() == NotFound => return Ok(None),
            Err(error) => return Err(fault(format!("cannot be read: {error}"))),
        };
        if let Some(format) = json["format"].as_u64().filter(|&format| format > FORMAT) {
            return Err(fault(format!("has format {format}, which needs a later manet-cache")));
        }
        let manifest = serde_json::from_value(json).ok().filter(Manifest::is_sound);
        manifest.map(Some).ok_or_else(|| {
            fault(
                "is damaged, or another program's. Move it and the report's files away, then run \
                 the study again: finished runs are kept"
                    .into(),
            )
        })
    }

    pub(super) fn save_manifest(&self, manifest: &Manifest) -> Result<(), Error> {
        save(&self.root.join(MANIFEST), manifest)
    }

    pub(super) fn scenario_path(&self, key: &str) -> PathBuf {
        self.root.join(format!("scenarios/{key}.toml"))
    }

    /// A damaged result counts as missing, so that the run is done again.
    pub(crate) fn result(&self, key: &str, run: u64) -> Option<RunResult> {
        let path = self.run_path("runs", key, run);
        let fault = match fs::read(&path).map(|bytes| serde_json::from_slice::<RunResult>(&bytes)) {
            Err(error) if matches!(error.kind(), NotFound | NotADirectory) => return None,
            Err(error) => format!("cannot be read ({error})"),
            Ok(Err(error)) => format!("is damaged ({error})"),
            Ok(Ok(result)) if result.run != run => format!("holds run {}", result.run),
            Ok(Ok(result)) => match soundness::fault(&result) {
                Some(fault) => fault,
                None => return Some(result),
            },
        };
        if self.damaged.lock().expect("no holder panics").insert(path.clone()) {
            note!("warning: {} {fault}, so that run counts as not done", path.display());
        }
        None
    }

    pub(super) fn save_result(&self, key: &str, result: &RunResult) -> Result<(), Error> {
        save(&self.run_path("runs", key, result.run), result)
    }

    pub(crate) fn failure(&self, key: &str, run: u64) -> Option<Failure> {
        load(&self.run_path("failures", key, run))
    }

    pub(super) fn save_failure(&self, key: &str, failure: &Failure) -> Result<(), Error> {
        save(&self.run_path("failures", key, failure.run), failure)
    }

    pub(super) fn forget_failure(&self, key: &str, run: u64) {
        // Most runs have none, and a result stands over one that stays.
        let _ = fs::remove_file(self.run_path("failures", key, run));
    }

    fn run_path(&self, kind: &str, key: &str, run: u64) -> PathBuf {
        self.root.join(format!("{kind}/{key}-{run}.json"))
    }
}

pub(super) fn load<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

pub(super) fn save(path: &Path, document: &impl Serialize) -> Result<(), Error> {
    files::write_atomically(path, &(serde_json::to_string(document)? + "\n"))
}

//! Where `--events` and `--replay` go. The worker fills drafts, which get their names when whole.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use manet_cache_scenario::{BadInput, Recording};
use tempfile::NamedTempFile;

use crate::error::Error;
use crate::files;

pub(crate) struct Draft {
    recording: Recording,
    file: NamedTempFile,
    /// With `--out`. Otherwise it takes the first free name in the working folder.
    destination: Option<PathBuf>,
}

fn name(recording: Recording, copy: u32) -> PathBuf {
    let suffix = if copy > 1 { format!("-{copy}") } else { String::new() };
    match recording {
        Recording::Events => format!("events{suffix}.csv").into(),
        Recording::Replay => format!("replay{suffix}.html").into(),
    }
}

impl Draft {
    /// `repeats` says that `out` already holds this run's result.
    pub(crate) fn new(
        recording: Recording,
        out: Option<&Path>,
        repeats: bool,
    ) -> Result<Self, BadInput> {
        let (flag, name) = (recording.flag(), name(recording, 1));
        let destination = out.map(|folder| folder.join(&name));
        if let Some(path) = &destination
            && path.symlink_metadata().is_ok()
            && !(repeats && starts_with(path, recording.signature()))
        {
            return Err(BadInput(format!(
                "{flag}: {} is not from this run. Choose another folder, or remove it",
                path.display()
            )));
        }
        let folder = out.unwrap_or(Path::new("."));
        files::remove_abandoned(folder);
        let file = files::partial_file(folder, &name.to_string_lossy()).map_err(|error| {
            let (folder, cause) = (folder.display(), error.kind());
            BadInput(format!(
                "{flag}: cannot write in {folder}: {cause}. Choose a folder with --out"
            ))
        })?;
        Ok(Self { recording, file, destination })
    }

    pub(crate) fn worker_arguments(&self) -> [OsString; 2] {
        [self.recording.flag().into(), self.file.path().into()]
    }

    /// Whether the warning is about this file, and so no part of the run's result.
    pub(crate) fn is_subject_of(&self, warning: &str) -> bool {
        warning.starts_with(self.recording.flag())
    }

    pub(crate) fn keep(self) -> Result<PathBuf, Error> {
        let Self { recording, mut file, destination } = self;
        let failed =
            |path: &Path, error| Error::Failed(format!("cannot write {}: {error}", path.display()));
        // The worker removes a draft that it could not complete.
        if !file.path().exists() {
            return Err(Error::Failed(format!("{} wrote no file", recording.flag())));
        }
        file.as_file().sync_all().map_err(|error| failed(file.path(), error))?;
        if let Some(path) = destination {
            file.persist(&path).map_err(|failure| failed(&path, failure.error))?;
            return Ok(path);
        }
        let mut copy = 1;
        loop {
            let path = name(recording, copy);
            match file.persist_noclobber(&path) {
                Ok(_) => return Ok(path),
                Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => file = taken.file,
                Err(failure) => return Err(failed(&path, failure.error)),
            }
            copy += 1;
        }
    }
}

fn starts_with(path: &Path, signature: &str) -> bool {
    let mut start = vec![0; signature.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == signature.as_bytes()
}

//! Why the command stops, and with which status.

use std::io;
use std::process::ExitCode;

use manet_cache_scenario::BadInput;

use crate::terminal::note;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    BadInput(#[from] BadInput),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("{0}")]
    Failed(String),
}

impl Error {
    pub(crate) fn exit(self) -> ExitCode {
        match self {
            // The reader, such as `head`, has had enough.
            Self::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
            error => {
                note!("error: {error}");
                ExitCode::from(if matches!(error, Self::BadInput(_)) { 2 } else { 1 })
            }
        }
    }
}

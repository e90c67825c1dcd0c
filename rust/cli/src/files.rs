//! Writing results so that none is ever half there.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use manet_cache_scenario::BadInput;

use crate::error::Error;

/// Makes the folder and tries it, so that a bad one is found before any simulating.
pub(crate) fn prepare_folder(folder: &Path) -> Result<(), BadInput> {
    fs::create_dir_all(folder)
        .and_then(|()| tempfile::tempfile_in(folder))
        .map(drop)
        .map_err(|error| BadInput(format!("--out: cannot write in {}: {error}", folder.display())))
}

pub(crate) fn write_atomically(path: &Path, text: &str) -> Result<(), Error> {
    let write = || {
        let folder = path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new()
            .permissions(fs::Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| Error::Failed(format!("cannot write {}: {error}", path.display())))
}

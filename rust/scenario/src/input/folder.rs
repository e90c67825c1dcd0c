//! A folder that stands for one trace.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// What lies in the folder, in order of name and without hidden files.
pub(crate) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    paths.retain(|path| !name(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

/// Data sets come with a description, a licence or an index beside their logs.
pub(crate) fn is_log(path: &Path) -> bool {
    let name = name(path).to_lowercase();
    path.is_file() && !["_", "readme", "licen"].iter().any(|start| name.starts_with(start))
}

pub(crate) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// `cab` for `cab.txt` and for `cab.txt.gz`.
pub(crate) fn stem(path: &Path) -> String {
    let name = name(path);
    let unpacked = [".gz", ".zst", ".xz"].iter().find_map(|end| name.strip_suffix(end));
    Path::new(unpacked.unwrap_or(&name)).file_stem().unwrap_or_default().to_string_lossy().into()
}

//! Writing results so that a failure leaves what was there before.

mod folder;
mod table;
mod world;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use windmoor_replays::log::is_a_log;
use windmoor_worlds::Problem;

pub use self::folder::OutputFolder;
pub(crate) use self::folder::{JOURNAL_FILE, Marked, SUMMARY_FILE, check_folder, table_files};
pub use self::table::CsvTable;
pub(crate) use self::table::unguarded;
pub(crate) use self::world::optimised_ron;
use crate::Error;

/// The folder that holds `path`.
fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a link leads to, which is the one to replace.
fn linked(path: &Path) -> PathBuf {
    let target = path.is_symlink().then(|| path.canonicalize().ok()).flatten();
    target.unwrap_or_else(|| path.to_owned())
}

/// Whether a path is a pipe or a device, which is written into and holds nothing to lose.
pub fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A whole copy of `content` beside `path`, ready to take its place.
fn stage(path: &Path, mut content: impl Read) -> io::Result<NamedTempFile> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    // Unlike a private temporary file, this one gets the permissions of any new file.
    let create = |name: &Path| File::create_new(name);
    let mut staged = tempfile::Builder::new().prefix(".windmoor-").make_in(parent(path), create)?;
    io::copy(&mut content, staged.as_file_mut())?;
    Ok(staged)
}

fn spare_a_log(path: &Path) -> Result<(), Error> {
    if is_a_log(path) {
        let message = format!("{} is a log, which this would replace", path.display());
        return Err(Problem::new(message, "choose another name, or remove the log first").into());
    }
    Ok(())
}

/// Finds out before long work whether a file could be written, and leaves nothing behind.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    spare_a_log(path)?;
    if is_stream(path) {
        return Ok(());
    }
    stage(&linked(path), io::empty()).map(drop).map_err(Error::writing(path))
}

/// Writes a file whole or not at all, and never over a log.
pub fn write_file(path: &Path, content: &[u8]) -> Result<(), Error> {
    spare_a_log(path)?;
    overwrite_file(path, content)
}

/// The same, even over a log.
pub fn overwrite_file(path: &Path, content: &[u8]) -> Result<(), Error> {
    if is_stream(path) {
        return std::fs::write(path, content).map_err(Error::writing(path));
    }
    let target = linked(path);
    let staged = stage(&target, content).map_err(Error::writing(path))?;
    staged.persist(target).map(drop).map_err(Error::writing(path))
}

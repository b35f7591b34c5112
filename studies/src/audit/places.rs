//! Where logs are put, and where they are found.

use std::path::{Path, PathBuf};
use std::{fs, io};

use windmoor_worlds::Problem;

use crate::Error;
use crate::output::JOURNAL_FILE;

pub(super) fn exists(path: &Path) -> Error {
    let message = format!("{} already exists", path.display());
    Problem::new(message, "choose another name, or pass --force to overwrite it").into()
}

/// Where the logs of some runs go: nowhere, to one file, or to a folder with one for each.
#[derive(Debug, Default)]
pub struct Logs {
    place: Option<PathBuf>,
    is_folder: bool,
    pub(super) force: bool,
}

impl Logs {
    /// `runs` is there if the user gave a count. `place` is then a folder, unless one run goes to
    /// what is plainly a file's name. With `force` an earlier ensemble's logs go, lest two be
    /// taken for one.
    pub fn new(place: Option<&Path>, runs: Option<usize>, force: bool) -> Result<Self, Error> {
        let Some(path) = place else { return Ok(Self::default()) };
        let is_folder =
            runs.is_some_and(|runs| runs > 1 || path.is_dir() || path.extension().is_none());
        if is_folder {
            clear_folder(path, force)?;
        }
        Ok(Self { place: Some(path.to_owned()), is_folder, force })
    }

    pub(super) fn of(&self, seed: u64) -> Option<PathBuf> {
        let place = self.place.as_ref()?;
        Some(if self.is_folder {
            place.join(format!("seed-{seed}.jsonl.zst"))
        } else {
            place.clone()
        })
    }
}

fn clear_folder(path: &Path, force: bool) -> Result<(), Error> {
    if path.exists() && !path.is_dir() {
        let message = format!("{} exists, and is not a folder", path.display());
        return Err(Problem::new(message, "with --runs, give --record a folder").into());
    }
    let earlier = fs::create_dir_all(path).and_then(|()| logs_in(path));
    let earlier = earlier.map_err(Error::writing(path))?;
    for log in earlier.iter().filter(|log| seed_in_name(log).is_some()) {
        if !force {
            return Err(exists(log));
        }
        fs::remove_file(log).map_err(Error::writing(log))?;
    }
    Ok(())
}

pub(super) fn seed_in_name(log: &Path) -> Option<u64> {
    let name = log.file_name()?.to_str()?.strip_prefix("seed-")?;
    name.trim_end_matches(".zst").strip_suffix(".jsonl")?.parse().ok()
}

fn logs_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut logs = entries.collect::<io::Result<Vec<_>>>()?;
    logs.retain(|log| log.to_string_lossy().trim_end_matches(".zst").ends_with(".jsonl"));
    logs.retain(|log| !log.ends_with(JOURNAL_FILE));
    logs.sort_by_cached_key(|log| (seed_in_name(log), log.clone()));
    Ok(logs)
}

/// The logs in a folder, in the order of their seeds, or else the one log at `path`.
pub fn logs_at(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let refuse = |message: String| {
        let cure = "give a log, or a folder that `windmoor run --runs N --record` filled";
        Err(Problem::new(message, cure).in_file(path).into())
    };
    match logs_in(path) {
        Ok(logs) if logs.is_empty() => refuse("the folder has no .jsonl or .jsonl.zst".to_owned()),
        Ok(logs) => Ok(logs),
        Err(error) => refuse(format!("cannot list the folder: {error}")),
    }
}

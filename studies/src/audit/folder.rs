//! Whether the logs in a folder are the runs of one ensemble.

use std::path::{Path, PathBuf};

use windmoor_replays::log::Header;
use windmoor_worlds::Problem;

use super::places::{logs_at, seed_in_name};
use crate::Error;

/// One log, or those of a folder.
#[derive(Clone, Debug)]
pub struct RunLogs {
    path: PathBuf,
    /// The logs, in the order of their seeds.
    pub logs: Vec<PathBuf>,
    /// Why they are not one world's runs on consecutive seeds, each seed once.
    pub misfit: Option<String>,
}

fn name(log: &Path) -> String {
    log.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Puts the logs in order, and says why they do not belong together. If a header cannot be read
/// it says nothing, since whatever reads that log will say what is wrong with it.
fn sort_out(logs: &mut [PathBuf]) -> Option<String> {
    let mut first: Option<(Header, String)> = None;
    let mut seeded = Vec::new();
    for log in logs.iter() {
        let header = Header::of(log).ok()?;
        seeded.push((header.seed, log.clone()));
        let (ours, other) = first.get_or_insert_with(|| (header.clone(), name(log)));
        if header.model != ours.model {
            return Some(format!("{other} and {} are of different model versions", name(log)));
        }
        if header.world != ours.world {
            return Some(format!("{other} and {} are of different worlds", name(log)));
        }
    }
    seeded.sort();
    logs.iter_mut().zip(&seeded).for_each(|(place, (_, log))| place.clone_from(log));
    let pairs = || seeded.iter().zip(&seeded[1..]);
    if let Some(((seed, a), (_, b))) = pairs().find(|(a, b)| a.0 == b.0) {
        return Some(format!("{} and {} both hold the run on seed {seed}", name(a), name(b)));
    }
    let is_misnamed = |(seed, log): &&(u64, PathBuf)| seed_in_name(log).is_some_and(|s| s != *seed);
    if let Some((seed, log)) = seeded.iter().find(is_misnamed) {
        return Some(format!("{} holds the run on seed {seed}", name(log)));
    }
    let ((seed, a), (_, b)) = pairs().find(|(a, b)| a.0 + 1 != b.0)?;
    Some(format!("the run on seed {} is missing between {} and {}", seed + 1, name(a), name(b)))
}

impl RunLogs {
    /// Finds the logs at `path`, and compares a folder's headers.
    pub fn at(path: &Path) -> Result<Self, Error> {
        let mut logs = logs_at(path)?;
        let misfit = if path.is_dir() { sort_out(&mut logs) } else { None };
        Ok(Self { path: path.to_owned(), logs, misfit })
    }

    /// The logs, if their results can be summed up together.
    pub fn of_one_ensemble(self) -> Result<Vec<PathBuf>, Error> {
        let Some(misfit) = self.misfit else { return Ok(self.logs) };
        let cure =
            "name one log, or restore the folder as `windmoor run --runs N --record` left it";
        Err(Problem::new(misfit, cure).in_file(self.path).into())
    }
}

//! The runs that have been made, each named by its world and its seed.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use windmoor_replays::Digest;
use windmoor_worlds::Problem;

use super::metrics::{METRICS, YEARLY, yearly};
use crate::output::{JOURNAL_FILE, OutputFolder};
use crate::{Error, Outcome};

/// A hash of all that decides a run but its seed: the world, its weather files and the model.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct WorldKey(pub(super) String);

/// All that is kept of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RunRow {
    world: WorldKey,
    pub(crate) seed: u64,
    pub(crate) digest: Digest,
    pub(crate) metrics: Vec<f64>,
    pub(crate) years: Vec<[f64; YEARLY.len()]>,
}

impl RunRow {
    /// The row of a run of that world.
    pub(crate) fn new(world: WorldKey, outcome: &Outcome) -> Self {
        let Outcome { seed, digest, ref results, .. } = *outcome;
        let metrics = results.metrics().iter().map(|metric| metric.value).collect();
        Self { world, seed, digest, metrics, years: yearly(results) }
    }
}

fn line(row: &RunRow, path: &Path) -> Result<Vec<u8>, Error> {
    Ok((serde_json::to_string(row).map_err(Error::writing(path))? + "\n").into_bytes())
}

/// Finished runs. With a file, each is written at once, so that an interruption loses none.
#[derive(Debug, Default)]
pub struct Journal {
    rows: BTreeMap<WorldKey, BTreeMap<u64, RunRow>>,
    file: Option<(PathBuf, File)>,
}

impl Journal {
    /// Opens the journal in a folder, which is made if need be, and takes in the runs that it has.
    pub(crate) fn open(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(JOURNAL_FILE);
        fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        let file = File::options().read(true).append(true).create(true).open(&path);
        let file = file.map_err(Error::writing(&path))?;
        // Some shared file systems have no locks, which is no reason to refuse them.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let cure = "wait for it to end, or choose another folder";
            return Err(Problem::new("another study is writing here", cure).in_file(folder).into());
        }
        let mut journal = Self::default();
        journal.read(&file).map_err(Error::writing(&path))?;
        Ok(Self { file: Some((path, file)), ..journal })
    }

    /// A line that does not read is passed over, so its run is made again.
    fn read(&mut self, file: &File) -> io::Result<()> {
        let (mut reader, mut line, mut whole_bytes) = (BufReader::new(file), Vec::new(), 0);
        while reader.read_until(b'\n', &mut line)? > 0 {
            if !line.ends_with(b"\n") {
                return file.set_len(whole_bytes);
            }
            if let Ok(row) = serde_json::from_slice(&line) {
                self.keep(row);
            }
            whole_bytes += line.len() as u64;
            line.clear();
        }
        Ok(())
    }

    fn keep(&mut self, mut row: RunRow) {
        row.metrics.shrink_to_fit();
        row.years.shrink_to_fit();
        self.rows.entry(row.world.clone()).or_default().insert(row.seed, row);
    }

    /// Takes a finished run.
    pub(crate) fn add(&mut self, row: RunRow) -> Result<(), Error> {
        if let Some((path, file)) = &mut self.file {
            file.write_all(&line(&row, path)?).map_err(Error::writing(path))?;
        }
        self.keep(row);
        Ok(())
    }

    /// Puts the file's lines in order, so that it too is the same on any number of threads.
    pub(crate) fn close(self) -> Result<(), Error> {
        let Some((path, _)) = &self.file else { return Ok(()) };
        let mut folder = OutputFolder::new(path.parent().unwrap_or(path))?;
        for row in self.rows.values().flat_map(BTreeMap::values) {
            folder.append(JOURNAL_FILE, &line(row, path)?)?;
        }
        folder.commit()
    }

    /// A run of a world that lasts that many years, if it is here and whole.
    pub(super) fn get(&self, world: &WorldKey, years: usize, seed: u64) -> Option<&RunRow> {
        let row = self.rows.get(world)?.get(&seed)?;
        (row.metrics.len() == METRICS.len() && row.years.len() == years).then_some(row)
    }
}

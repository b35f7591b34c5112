//! Where logs go, and runs that write them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use windmoor_agents::MODEL_VERSION;
use windmoor_physics::weather::Weather;
use windmoor_replays::log::{Header, Writer};
use windmoor_replays::{Digest, Fold, Record};
use windmoor_worlds::{Problem, World};

use crate::{Error, Halt, Outcome, Scenario};

/// A log that is being written. It goes straight to its file, so a killed run leaves its start.
pub struct Recording {
    path: PathBuf,
    writer: Writer<File>,
}

fn exists(path: &Path) -> Error {
    let message = format!("{} already exists", path.display());
    Problem::new(message, "choose another name, or pass --force to overwrite it").into()
}

impl Recording {
    /// Starts a log, which is compressed if its name ends in `.zst`.
    pub fn start(
        path: &Path,
        force: bool,
        world: &World,
        weather: &Weather,
        seed: u64,
    ) -> Result<Self, Error> {
        // A pipe or a device holds nothing that could be lost.
        let is_stream = path.metadata().is_ok_and(|found| !found.is_file());
        let file = if force || is_stream { File::create(path) } else { File::create_new(path) };
        let file = file.map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => exists(path),
            _ => Error::writing(path)(error),
        })?;
        let header = Header {
            program: env!("CARGO_PKG_VERSION").to_owned(),
            model: MODEL_VERSION,
            seed,
            start: world.start(),
            end: world.end(),
            mean_wind_m_s: weather.mean_wind_m_s,
            world: world.to_ron(),
        };
        let compress = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zst"));
        let writer = Writer::new(file, compress, header, &weather.hours);
        Ok(Self { path: path.to_owned(), writer: writer.map_err(Error::writing(path))? })
    }

    /// Ends the log, or reports why it is incomplete.
    pub fn finish(self, digest: Digest) -> Result<(), Error> {
        self.writer.finish(digest).map(drop).map_err(Error::writing(&self.path))
    }
}

impl Fold for Recording {
    fn apply(&mut self, record: &Record) {
        self.writer.apply(record);
    }
}

impl Scenario {
    /// Makes one run, writes its log if any is wanted, and shows its facts to `watchers` too.
    pub fn record(
        &self,
        seed: u64,
        logs: &Logs,
        halt: &Halt,
        watchers: &mut [&mut dyn Fold],
    ) -> Result<Outcome, Error> {
        halt.check()?;
        let weather = self.weather(seed);
        let start = |log: PathBuf| Recording::start(&log, logs.force, self.world(), &weather, seed);
        let mut recording = logs.of(seed).map(start).transpose()?;
        let mut folds: Vec<_> = recording.iter_mut().map(|log| log as &mut dyn Fold).collect();
        folds.extend(watchers.iter_mut().map(|watcher| &mut **watcher as &mut dyn Fold));
        let outcome = self.run_unless(halt, seed, weather, &mut folds)?;
        recording.map_or(Ok(()), |recording| recording.finish(outcome.digest)).map(|()| outcome)
    }
}

/// Where the logs of some runs go: nowhere, to one file, or to a folder with one for each.
#[derive(Debug, Default)]
pub struct Logs {
    place: Option<PathBuf>,
    is_folder: bool,
    force: bool,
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

    fn of(&self, seed: u64) -> Option<PathBuf> {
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

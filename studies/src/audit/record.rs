//! Runs that write their logs.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use windmoor_agents::MODEL_VERSION;
use windmoor_physics::weather::Weather;
use windmoor_replays::log::{Header, Writer};
use windmoor_replays::{Digest, Fold, Record};
use windmoor_worlds::{Draft, InputError, World};

use super::places::{Logs, exists};
use crate::output::is_stream;
use crate::{Error, Halt, Outcome, Scenario};

/// A log that is being written. It goes straight to its file, so a killed run leaves its start.
pub struct Recording {
    path: PathBuf,
    writer: Writer<File>,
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
        let file = if force || is_stream(path) || path.is_dir() {
            File::create(path)
        } else {
            File::create_new(path)
        };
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

/// The world that a recording was started with.
pub(crate) fn world_of(header: &Header) -> Result<World, InputError> {
    Draft::from_text("the log's world", &header.world)?.check()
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

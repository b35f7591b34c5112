//! The library's stable types, which wrap the internal crates'.

use std::fmt;
use std::path::Path;

use windmoor_studies::{Ensemble, Scenario, Workers};
use windmoor_worlds::Draft;

/// A mistake in the input, or a failure to write. It prints as the command would show it.
#[derive(Debug)]
pub struct Error(windmoor_studies::Error);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Error {}

fn wrap(error: impl Into<windmoor_studies::Error>) -> Error {
    Error(error.into())
}

/// A farm with its site, fleet and policies.
#[derive(Clone, Debug)]
pub struct World(Draft);

impl World {
    /// Opens a built-in world by its name, or a RON file by its path.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Draft::open(name_or_path).map(Self).map_err(wrap)
    }

    /// Reads a world from RON text.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        Draft::from_text("world", text).map(Self).map_err(wrap)
    }

    /// Overrides a field with `path=value`, as `--set` does. A mistake is reported when the world
    /// is next checked or run.
    pub fn set(&mut self, setting: &str) -> &mut Self {
        self.0.set("setting", setting);
        self
    }

    /// Checks the world, and gives it as RON with every field stated.
    pub fn to_ron(&self) -> Result<String, Error> {
        Ok(self.0.check().map_err(wrap)?.to_ron())
    }

    /// Checks the world and reads its weather, and says what should be known before trusting its
    /// results: gaps that were filled, work that is never done, fields that have no effect.
    pub fn warnings(&self) -> Result<Vec<String>, Error> {
        let scenario = self.0.check().and_then(Scenario::new).map_err(wrap)?;
        Ok([self.0.overruled(), scenario.warnings()].concat())
    }

    /// Makes `runs` runs on the seeds from `seed` upwards, on all cores.
    pub fn run(&self, seed: u64, runs: usize) -> Result<Summary, Error> {
        let scenario = self.0.check().and_then(Scenario::new).map_err(wrap)?;
        let (ensemble, workers) =
            (Ensemble::new(seed, runs).map_err(Error)?, Workers::new(None).map_err(Error)?);
        ensemble.summarise(&workers, |seed| Ok(scenario.run(seed))).map(Summary).map_err(Error)
    }
}

/// The results of one or more runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary(windmoor_studies::Summary);

/// One metric over the runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// Its standard error, which is given as 0 for a single run.
    pub se: f64,
    /// The 10th percentile.
    pub p10: f64,
    /// The median.
    pub p50: f64,
    /// The 90th percentile.
    pub p90: f64,
}

impl Summary {
    /// The hash of the runs' facts, in hexadecimal.
    pub fn digest(&self) -> String {
        self.0.digest.to_string()
    }

    /// The names of the metrics.
    pub fn metric_names(&self) -> impl Iterator<Item = &str> {
        self.0.metrics.keys().map(String::as_str)
    }

    /// The metric of that name.
    pub fn metric(&self, name: &str) -> Option<Statistics> {
        self.0.metrics.get(name).map(|of| Statistics {
            mean: of.mean,
            se: of.se,
            p10: of.p10,
            p50: of.p50,
            p90: of.p90,
        })
    }
}

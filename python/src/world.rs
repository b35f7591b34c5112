//! Worlds, and their runs.

use std::path::PathBuf;

use pyo3::prelude::*;
use windmoor_studies::audit::{self, Logs};
use windmoor_studies::cluster::Parcel;
use windmoor_studies::paired::Change;
use windmoor_studies::{Ensemble, Error, Gathering};
use windmoor_worlds::notation::Origin;

use crate::as_json;
use crate::audit::Stepper;
use crate::errors::detached;
use crate::venue::Venue;

/// Settings as `--set` takes them.
pub(crate) fn changes(settings: Vec<String>) -> Vec<Change> {
    let change = |setting| Change { origin: Origin::argument("changes").into(), setting };
    settings.into_iter().map(change).collect()
}

/// A folder, and the tables to write there.
pub(crate) type Out = (PathBuf, Vec<String>);

pub(crate) fn gathering(ensemble: Ensemble, (folder, tables): &Out) -> Result<Gathering, Error> {
    let mut gathering = Gathering::new(ensemble, Some(folder))?;
    gathering.keep_only(tables)?;
    Ok(gathering)
}

/// A world as written.
#[pyclass(frozen)]
pub(crate) struct Draft(pub(crate) windmoor_worlds::Draft);

#[pymethods]
impl Draft {
    #[staticmethod]
    fn open(py: Python<'_>, name_or_path: PathBuf) -> PyResult<Self> {
        detached(py, || Ok(Self(windmoor_worlds::Draft::open(name_or_path)?)))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || Ok(Self(windmoor_worlds::Draft::from_text("world", text)?)))
    }

    fn changed(&self, settings: Vec<String>) -> Self {
        Self(Change::apply(&changes(settings), &self.0))
    }

    fn overruled(&self) -> Vec<String> {
        self.0.overruled()
    }

    fn field(&self, py: Python<'_>, path: &str) -> PyResult<String> {
        detached(py, || Ok(self.0.field(path)?))
    }

    /// The checked world with its tables written out, and the absolute paths of its weather.
    fn resolved(&self, py: Python<'_>) -> PyResult<(String, Vec<PathBuf>)> {
        detached(py, || {
            let world = self.0.check()?.portable();
            Ok((world.to_ron(), world.weather.files.into_iter().map(|file| file.path.0).collect()))
        })
    }
}

/// A world with its weather.
#[pyclass(frozen)]
pub(crate) struct Scenario(windmoor_studies::Scenario);

#[pymethods]
impl Scenario {
    #[new]
    fn new(py: Python<'_>, draft: &Draft) -> PyResult<Self> {
        detached(py, || Ok(Self(windmoor_studies::Scenario::new(draft.0.check()?)?)))
    }

    #[staticmethod]
    fn unpack(py: Python<'_>, world: String, weather: &[u8]) -> PyResult<Self> {
        let parcel = Parcel { world, weather: weather.to_vec() };
        detached(py, || Ok(Self(windmoor_studies::Scenario::unpack(&parcel)?)))
    }

    fn fulfil(&self, py: Python<'_>, errand: &str) -> PyResult<String> {
        detached(py, || self.0.fulfil(errand))
    }

    fn warnings(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| self.0.warnings())
    }

    fn run(
        &self,
        py: Python<'_>,
        venue: &Venue,
        seeds: (u64, Option<usize>),
        out: Out,
        record: (Option<PathBuf>, bool),
    ) -> PyResult<String> {
        let ((seed, runs), (log, force), workers) = (seeds, record, &venue.workers);
        venue.host(py, || {
            let mut gathering = gathering(Ensemble::new(seed, runs.unwrap_or(1))?, &out)?;
            let logs = Logs::new(log.as_deref(), runs, force)?;
            match venue.cluster() {
                Some(mut cluster) => gathering.run_on(&mut cluster, &self.0),
                None => gathering
                    .run(workers, |seed| self.0.record(seed, &logs, workers.halt(), &mut [])),
            }?;
            Ok(as_json(&gathering.finish_runs_of(&self.0)?))
        })
    }

    fn step(&self, py: Python<'_>, seed: u64) -> Stepper {
        py.detach(|| audit::Stepper::live(&self.0, seed).into())
    }
}

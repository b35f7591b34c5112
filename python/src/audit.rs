//! Replaying logs, listing facts, and stepping.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use windmoor::internal::{self, Selection, Session};
use windmoor_replays::Record;
use windmoor_replays::log::Reader;
use windmoor_studies::audit::{self, Replays, RunLogs};
use windmoor_studies::{Ensemble, Error, Gathering, Halt, Workers};
use windmoor_worlds::Problem;

use crate::as_json;
use crate::errors::detached;
use crate::venue::{Venue, interruptible};
use crate::world::{Out, gathering};

/// Kinds, agents, the first time and the last, and the level.
type Asked = (Vec<String>, Vec<String>, Option<String>, Option<String>, String);

fn bad_time(complaint: String) -> Problem {
    Problem::new(complaint, "give text, a date or a datetime")
}

/// The chosen facts as JSON.
fn choose(
    records: impl Iterator<Item = Result<Record, Error>>,
    (kinds, agents, from, to, level): Asked,
    halt: &Halt,
) -> Result<String, Error> {
    let time = |text: Option<String>| text.as_deref().map(internal::time).transpose();
    let (from, to) = (time(from).map_err(bad_time)?, time(to).map_err(bad_time)?);
    let level = internal::level(&level)
        .map_err(|cure| Problem::new(format!("`{level}` is not a level"), cure))?;
    let (records, mut events) = (records.map(|record| halt.check().and(record)), Vec::new());
    Selection { from, to, agents, kinds, level }.choose(records, |event| {
        events.push(event);
        true
    })?;
    Ok(as_json(&events))
}

/// Gives the facts, and any warning.
#[pyfunction]
pub(crate) fn events(
    py: Python<'_>,
    log: PathBuf,
    asked: Asked,
) -> PyResult<(String, Vec<String>)> {
    let halt = Halt::default();
    interruptible(py, &halt, || {
        let mut reader = Reader::open(&log)?;
        let records = std::iter::from_fn(|| reader.next_fact().map_err(Error::from).transpose());
        let events = choose(records, asked, &halt)?;
        Ok((events, Vec::from_iter((!reader.is_complete()).then(|| internal::incomplete(&log)))))
    })
}

/// Gives the summary, and the warnings.
#[pyfunction]
pub(crate) fn replay(
    py: Python<'_>,
    venue: &Venue,
    log: PathBuf,
    at: Option<String>,
    out: Out,
) -> PyResult<(String, Vec<String>)> {
    venue.host(py, || {
        let at = at.as_deref().map(internal::time).transpose().map_err(bad_time)?;
        let logs = RunLogs::at(&log)?.of_one_ensemble()?;
        let gathering = gathering(Ensemble::new(0, logs.len())?, &out)?;
        let replays = Replays::of(&logs, at, (&venue.workers, gathering), || ())?;
        Ok((internal::replay_json(&replays).to_string(), internal::replay_warnings(&replays)))
    })
}

/// The prompt of `windmoor step`, with no terminal.
#[pyclass(frozen)]
pub(crate) struct Stepper {
    session: Mutex<Session>,
    halt: Halt,
}

impl From<audit::Stepper> for Stepper {
    fn from(stepper: audit::Stepper) -> Self {
        let session = Session::embedded(stepper);
        Self { halt: session.halt(), session: Mutex::new(session) }
    }
}

impl Stepper {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Session) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.halt.lower();
        interruptible(py, &self.halt, || {
            work(&mut self.session.lock().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

#[pymethods]
impl Stepper {
    /// Gives the stepper, and any warning.
    #[staticmethod]
    fn open(py: Python<'_>, log: PathBuf) -> PyResult<(Self, Vec<String>)> {
        detached(py, || {
            let stepper = audit::Stepper::recorded(&log)?;
            let warning = (!stepper.is_complete()).then(|| internal::incomplete(&log));
            Ok((stepper.into(), Vec::from_iter(warning)))
        })
    }

    fn command(&self, py: Python<'_>, line: &str) -> PyResult<String> {
        self.with(py, |session| Ok(session.execute(line)?))
    }

    /// Now and the end, in seconds since 1970.
    fn clock(&self, py: Python<'_>) -> PyResult<(i64, i64)> {
        self.with(py, |session| {
            Ok((session.stepper().now().unix_s(), session.stepper().end().unix_s()))
        })
    }

    fn state(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |session| Ok(internal::state_json(session.stepper().farm()).to_string()))
    }

    fn events(&self, py: Python<'_>, asked: Asked) -> PyResult<String> {
        self.with(py, |session| {
            choose(session.stepper().facts().iter().cloned().map(Ok), asked, &self.halt)
        })
    }

    fn results(&self, py: Python<'_>, out: PathBuf) -> PyResult<String> {
        self.with(py, |session| {
            let (outcome, weather) = (session.stepper().outcome(), session.stepper().weather());
            let mut gathering = Gathering::new(Ensemble::new(outcome.seed, 1)?, Some(&out))?;
            gathering.run(&Workers::new(1.try_into().ok())?, |_| Ok(outcome.clone()))?;
            Ok(as_json(&gathering.finish(|| Ok(Arc::new(weather.clone())))?))
        })
    }
}

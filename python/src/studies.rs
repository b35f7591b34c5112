//! Comparisons and studies. Each is checked when it is made, and run afterwards.

use std::path::PathBuf;

use pyo3::prelude::*;
use windmoor_studies::Ensemble;
use windmoor_studies::paired::{self, Journal};
use windmoor_studies::study::{self, Overrides, StudyFile};

use crate::as_json;
use crate::errors::detached;
use crate::venue::Venue;
use crate::world::{Draft, changes};

/// A world with its name.
type Named<'py> = (String, PyRef<'py, Draft>);

fn owned((name, draft): Named<'_>) -> (String, windmoor_worlds::Draft) {
    (name, draft.0.clone())
}

#[pyclass(frozen)]
pub(crate) struct Comparison(paired::Comparison);

#[pymethods]
impl Comparison {
    #[new]
    fn new(
        py: Python<'_>,
        worlds: (Named<'_>, Named<'_>),
        seed: u64,
        runs: usize,
        confidence: f64,
    ) -> PyResult<Self> {
        let worlds = [owned(worlds.0), owned(worlds.1)];
        detached(py, || {
            let seeds = Ensemble::new(seed, runs)?;
            paired::Comparison::new(worlds, seeds, confidence, &Default::default()).map(Self)
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn run(&self, py: Python<'_>, venue: &Venue, out: PathBuf) -> PyResult<String> {
        venue.host(py, || {
            let (folder, mut journal) = (paired::Comparison::folder(&out)?, Journal::default());
            venue.finish(self.0.plan(), &mut journal)?;
            Ok(as_json(&self.0.gather(&journal, Some(folder))?))
        })
    }
}

#[pyclass(frozen)]
pub(crate) struct Study {
    file: StudyFile,
    studies: Vec<study::Study>,
}

#[pymethods]
impl Study {
    #[new]
    fn new(
        py: Python<'_>,
        name_or_path: PathBuf,
        world: Option<Named<'_>>,
        settings: Vec<String>,
        seed: Option<u64>,
        runs: Option<usize>,
    ) -> PyResult<Self> {
        let overrides =
            Overrides { world: world.map(owned), changes: changes(settings), seed, runs };
        detached(py, || {
            let file = StudyFile::open(&name_or_path)?;
            Ok(Self { studies: file.lay_out(&overrides)?, file })
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.studies.iter().flat_map(|study| study.plan().warnings()).cloned().collect()
    }

    /// Gives the summary, and a warning for each precision that was not reached.
    fn run(&self, py: Python<'_>, venue: &Venue, out: PathBuf) -> PyResult<(String, Vec<String>)> {
        venue.host(py, || {
            let (Self { file, studies }, out) = (self, Some(out.as_path()));
            let journal = file.open_journal(studies, out)?;
            let findings = file
                .conduct(studies, (journal, out), |study, runs| venue.finish(study.plan(), runs))?;
            Ok((as_json(&findings), findings.shortfalls()))
        })
    }
}

//! A study, or a suite of them, from its journal to its tables.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use super::tables::EFFECTS;
use super::{Study, StudyFile, StudySummary, SuiteSummary};
use crate::Error;
use crate::output::{OutputFolder, check_folder};
use crate::paired::{Estimate, Journal, TABLES};

const LEVELISED: &str = "levelised_cost_per_mwh";

/// What `study --json` prints.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Findings {
    /// Those of one study.
    Study(Box<StudySummary>),
    /// Those of a study that has parts.
    Suite(SuiteSummary),
}

impl Findings {
    /// The study, or each of the parts.
    pub fn studies(&self) -> impl Iterator<Item = &StudySummary> {
        let (only, parts) = match self {
            Self::Study(study) => (Some(&**study), None),
            Self::Suite(suite) => (None, Some(suite.studies.values())),
        };
        only.into_iter().chain(parts.into_iter().flatten())
    }

    /// A warning for each precision that was not reached, and for a cost of no energy.
    pub fn shortfalls(&self) -> Vec<String> {
        let shortfall = |study: &StudySummary| {
            let precision = study.precision.as_ref().filter(|precision| !precision.is_met)?;
            Some(format!("{}: {}", study.name, precision.in_words()))
        };
        let barren = |study: &StudySummary| {
            let is_zero = |of: &Estimate| of.p10 == 0.0 && of.p90 == 0.0;
            let mut points = study.points.iter();
            let point = points.find(|it| it.metrics.get(LEVELISED).is_some_and(is_zero))?.point;
            Some(format!(
                "{}: `{LEVELISED}` is 0 at point {point}, which has no energy or no costs; \
                 it is not the best for that",
                study.name
            ))
        };
        self.studies().flat_map(|study| [shortfall(study), barren(study)]).flatten().collect()
    }
}

impl StudyFile {
    fn folder_of(&self, study: &Study, out: &Path) -> PathBuf {
        if self.is_suite() { out.join(study.name()) } else { out.to_owned() }
    }

    /// The runs made earlier into `out`. The parts of a suite share one journal, and so make the
    /// runs that they have in common once.
    pub fn open_journal(&self, studies: &[Study], out: Option<&Path>) -> Result<Journal, Error> {
        let Some(out) = out else { return Ok(Journal::default()) };
        if self.is_suite() {
            check_folder(out, "suite", &[])?;
        }
        let tables = [&TABLES[..], &[EFFECTS]].concat();
        for study in studies {
            check_folder(&self.folder_of(study, out), "study", &tables)?;
        }
        Journal::open(out)
    }

    /// Has `make` finish the plan of each study that this was laid out as, and gathers them.
    pub fn conduct(
        &self,
        studies: &[Study],
        (mut journal, out): (Journal, Option<&Path>),
        mut make: impl FnMut(&Study, &mut Journal) -> Result<(), Error>,
    ) -> Result<Findings, Error> {
        let mut summaries = IndexMap::new();
        for study in studies {
            let folder =
                out.map(|out| OutputFolder::new(&self.folder_of(study, out))).transpose()?;
            make(study, &mut journal)?;
            summaries.insert(study.name().to_owned(), study.gather(&journal, folder)?);
        }
        journal.close()?;
        if !self.is_suite()
            && let Some((_, only)) = summaries.pop()
        {
            return Ok(Findings::Study(Box::new(only)));
        }
        let suite = SuiteSummary { description: self.description().to_owned(), studies: summaries };
        if let Some(out) = out {
            OutputFolder::new(out)?.commit_with(&suite)?;
        }
        Ok(Findings::Suite(suite))
    }
}

//! A study, or a suite of them, from its journal to its tables.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use super::{Study, StudyFile, StudySummary, SuiteSummary};
use crate::Error;
use crate::output::{OutputFolder, check_kind};
use crate::paired::Journal;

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

    /// A warning for each precision that was not reached.
    pub fn shortfalls(&self) -> Vec<String> {
        let shortfall = |study: &StudySummary| {
            let precision = study.precision.as_ref().filter(|precision| !precision.is_met)?;
            Some(format!("{}: {}", study.name, precision.in_words()))
        };
        self.studies().filter_map(shortfall).collect()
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
        check_kind(out, if self.is_suite() { "suite" } else { "study" })?;
        studies.iter().try_for_each(|study| check_kind(&self.folder_of(study, out), "study"))?;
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

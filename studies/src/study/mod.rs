//! Designed experiments over the fields of a world. `docs/studies.md` gives the file format.
//!
//! A [`StudyFile`] is read and checked, and laid out as one or more of [`Study`], whose every
//! world is checked too. Its [`Plan`] then has its runs made, and the study gathers them.

mod builtin;
mod checks;
mod conduct;
mod design;
mod effects;
mod factor;
mod file;
mod format;
mod layout;
mod summary;
mod tables;

pub use self::builtin::built_in_studies;
pub use self::conduct::Findings;
pub use self::effects::{Effects, FactorEffect, LevelEffect};
pub use self::file::StudyFile;
pub use self::format::fields;
pub use self::layout::Overrides;
pub use self::summary::{PointSummary, PrecisionSummary, StudySummary, SuiteSummary, YearGain};

use self::factor::Levels;
use self::format::Spec;
use crate::paired::Plan;

/// One combination of a case and the factors' levels.
#[derive(Clone, Debug)]
struct Point {
    case: usize,
    /// For each factor, the level that the point counts towards, if any, and its value as text.
    levels: Vec<(Option<usize>, String)>,
}

/// A study whose worlds have all been checked.
#[derive(Debug)]
pub struct Study {
    name: String,
    spec: Spec,
    /// The name or the path of the world that it varies.
    world: String,
    factors: Vec<Levels>,
    /// The cases' names. A study with none has one with no name.
    cases: Vec<String>,
    /// In the order of the plan's pairs.
    points: Vec<Point>,
    plan: Plan,
}

impl Study {
    /// Its built-in name, or its file's name without the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many points it has.
    pub fn points(&self) -> usize {
        self.points.len()
    }

    /// Its runs.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }
}

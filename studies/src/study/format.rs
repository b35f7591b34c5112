//! The study format. A test checks that the manual names each of these fields.

use indexmap::IndexMap;
use serde::Serialize;
use windmoor_worlds::notation::{Bounds, FieldDoc, FromRon, Node, Reader};
use windmoor_worlds::{choice, section};

use crate::MAX_RUNS;
use crate::paired::{DEFAULT_CONFIDENCE, Goal};

/// The version of the study format that this program reads.
pub(super) const FORMAT_VERSION: u32 = 1;
/// The most points in a study, its cases included.
pub(super) const MAX_POINTS: usize = 10_000;

const RUNS: Bounds = 1.0..=MAX_RUNS as f64;
const POINTS: Bounds = 2.0..=MAX_POINTS as f64;
const NUMBER: Bounds = -1e15..=1e15;

section! {
    /// An experiment on a world.
    pub struct Spec {
        /// The version of the study format. Every file states it.
        version: u32, in 1.0..=f64::from(FORMAT_VERSION);
        /// One line about the study.
        description: String = String::new();
        /// Other studies, by name or path, that make up this one. It then has no further fields.
        parts: Vec<String> = Vec::new();
        /// The world to vary: a built-in one, or a file.
        world: Option<String> = None;
        /// Settings for every point, each written as for `--set`.
        set: Vec<String> = Vec::new();
        /// Named lists of settings. The whole design is run and analysed once for each.
        cases: IndexMap<String, Vec<String>> = IndexMap::new();
        /// How the factors' levels are combined into points.
        design: Design = Design::Grid, in POINTS;
        /// What is varied, by name.
        factors: IndexMap<String, Factor> = IndexMap::new();
        /// Settings that turn each point into the baseline against which it is measured. With
        /// none, the baseline is the first point of its case.
        baseline: Vec<String> = Vec::new();
        /// The results to show, and to find the factors' effects on.
        responses: Vec<Response> = vec![Response::default()];
        /// The number of seeds on which every point is run.
        runs: u32 = 10, in RUNS;
        /// The first seed.
        seed: u32 = 1, in 0.0..=f64::from(u32::MAX);
        /// The confidence of the intervals.
        confidence: f64 = DEFAULT_CONFIDENCE, in 0.5..=0.9999;
        /// Adds seeds until a result is known well enough.
        until: Option<Until> = None;
    }
}

choice! {
    /// How the factors' levels are combined into points.
    #[derive(Copy)]
    pub enum Design {
        /// Every combination.
        Grid,
        /// The smallest orthogonal array that holds the factors, with signal-to-noise ratios.
        Taguchi,
        /// The world as it is, and then each level of each factor alone.
        OneAtATime,
        /// That many points, as in `LatinHypercube(50)`, with one in each equal slice of every
        /// factor's range.
        LatinHypercube(u32),
    }
}

section! {
    /// Something that is varied. It has one of `levels`, `range` and `options`.
    pub struct Factor {
        /// The fields of the world that take its value. With none, its name is the field.
        fields: Vec<String> = Vec::new();
        /// Its values.
        levels: Vec<Level> = Vec::new();
        /// Its lowest and highest numbers.
        range: Option<Range> = None;
        /// How many evenly spaced levels a range has, in any design but a hypercube.
        steps: u32 = 3, in POINTS;
        /// Whether its fields take only whole numbers, so that a range or a product is rounded.
        whole: bool = false;
        /// Whether its numbers multiply the fields' own values, and do not replace them.
        scale: bool = false;
        /// Named levels, each a list of settings.
        options: IndexMap<String, Vec<String>> = IndexMap::new();
    }
}

section! {
    /// The numbers between two ends.
    pub struct Range as row {
        /// The lowest.
        low: f64, in NUMBER;
        /// The highest.
        high: f64, in NUMBER;
    }
}

section! {
    /// A result.
    pub struct Response {
        /// Any metric of `run`.
        metric: String = "net_income".to_owned();
        /// Whether to take its difference from the baseline, and not the metric itself.
        difference: bool = false;
        /// Which way is better. `None` is `Larger` for output and income, and otherwise `Smaller`.
        goal: Option<Goal> = None;
    }
}

section! {
    /// A precision to reach.
    pub struct Until {
        /// Any metric of `run`.
        metric: String = "net_income".to_owned();
        /// Whether to take its difference from the baseline, and not the metric itself.
        difference: bool = false;
        /// At every point, the interval must reach no further than this from the mean.
        half_width: f64, in 1e-12..=1e15;
        /// The most seeds, whatever the precision by then.
        max_runs: u32 = 200, in 2.0..=MAX_RUNS as f64;
    }
}

impl Factor {
    /// The fields that it sets, given its name.
    pub(super) fn paths(&self, name: &str) -> Vec<String> {
        match self.fields.is_empty() && self.options.is_empty() {
            true => vec![name.to_owned()],
            false => self.fields.clone(),
        }
    }

    /// How many levels it has, in any design but a hypercube.
    pub(super) fn level_count(&self) -> usize {
        self.range.as_ref().map_or(self.levels.len() + self.options.len(), |_| self.steps as usize)
    }
}

/// The path of a setting.
pub(super) fn path_of(setting: &str) -> &str {
    setting.split('=').next().unwrap_or_default().trim()
}

/// Any value, as it was written. The world that it is given to judges it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Level {
    pub(super) written: String,
    /// The same on one line, and without quotes.
    pub(super) label: String,
}

/// The number that a level's text stands for, if it is one.
pub(super) fn number(text: &str) -> Option<f64> {
    text.replace('_', "").parse().ok().filter(|number: &f64| number.is_finite())
}

impl Level {
    /// Its value, if it is a number.
    pub(super) fn number(&self) -> Option<f64> {
        number(&self.written)
    }
}

impl FromRon for Level {
    fn from_ron(node: &Node, _: &Bounds, _: &mut Reader) -> Option<Self> {
        let written = node.written().to_owned();
        let label = match node.variant() {
            Some((text, None)) => text.to_owned(),
            _ => written.split_whitespace().collect::<Vec<_>>().join(" "),
        };
        Some(Self { written, label })
    }

    fn shape(_: &Bounds) -> String {
        "a value of the field".to_owned()
    }
}

/// Every field of the format.
pub fn fields() -> Vec<FieldDoc> {
    let mut fields = Vec::new();
    Spec::describe("", &mut fields);
    fields
}

//! From a study as written to its points, each with a checked world.

use std::sync::Arc;

use indexmap::IndexMap;
use windmoor_worlds::weather::WeatherCache;
use windmoor_worlds::{Draft, InputError, Problem};

use super::design::Pick;
use super::factor::Levels;
use super::format::{Design, MAX_POINTS, path_of};
use super::{Point, Study, StudyFile};
use crate::figures::grouped;
use crate::paired::{Change, Plan, Precision, Variants, metric_place};
use crate::{Ensemble, Error};

/// What the user changes of a study without editing it.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// Another world to vary, with its name.
    pub world: Option<(String, Draft)>,
    /// Settings, which are laid on after the study's own `set` and before its cases and factors.
    pub changes: Vec<Change>,
    /// The first seed.
    pub seed: Option<u64>,
    /// The exact number of seeds, whatever `until` asks.
    pub runs: Option<usize>,
}

/// The name of each factor, and its number of levels.
pub(super) fn level_counts(factors: &[Levels]) -> Vec<(&str, usize)> {
    factors.iter().map(|factor| (factor.name.as_str(), factor.spec.level_count())).collect()
}

/// A study while its points are being listed.
struct Layout<'a> {
    file: &'a StudyFile,
    factors: &'a [Levels],
    baseline: Vec<Change>,
    variants: Variants,
    points: Vec<Point>,
    pairs: Vec<[usize; 2]>,
}

impl Layout<'_> {
    fn add_case(
        &mut self,
        case: usize,
        world: Draft,
        picks: &[Vec<Pick>],
    ) -> Result<(), InputError> {
        let own = self.factors.iter().map(|factor| factor.own_values(self.file, &world));
        let (own, world) = (own.collect::<Result<Vec<_>, _>>()?, Arc::new(world));
        let first = self.pairs.len();
        for picks in picks {
            let (mut point, mut changes) = (Point { case, levels: Vec::new() }, Vec::new());
            // Among the levels of one at a time, the first point's comes first.
            let is_centre = picks.iter().all(|&pick| pick == Pick::Unchanged);
            let skipped = usize::from(self.file.spec.design == Design::OneAtATime);
            for ((factor, &pick), own) in self.factors.iter().zip(picks).zip(&own) {
                let level = factor.level(pick);
                changes.extend(level.iter().flat_map(|level| factor.changes(level, own)));
                point.levels.push(match level {
                    Some((index, level)) => (Some(index + skipped), level.label),
                    None => (is_centre.then_some(0), String::new()),
                });
            }
            let variant = self.variants.add(&world, changes.clone())?;
            let baseline = match self.baseline.is_empty() {
                true => self.pairs.get(first).map_or(variant, |pair| pair[0]),
                false => self.variants.add(&world, [changes, self.baseline.clone()].concat())?,
            };
            self.points.push(point);
            self.pairs.push([variant, baseline]);
        }
        Ok(())
    }
}

impl StudyFile {
    /// Checks every world of the study, or of each of its parts, and makes no run.
    pub fn lay_out(&self, overrides: &Overrides) -> Result<Vec<Study>, Error> {
        let files = if self.is_suite() { &self.parts } else { std::slice::from_ref(self) };
        let weather = Arc::default();
        files.iter().map(|file| file.study(overrides, &weather)).collect()
    }

    fn study(&self, overrides: &Overrides, weather: &Arc<WeatherCache>) -> Result<Study, Error> {
        let spec = &self.spec;
        let seed = overrides.seed.unwrap_or(spec.seed.into());
        let seeds = Ensemble::new(seed, overrides.runs.unwrap_or(spec.runs as usize))?;
        let precision = match spec.until.as_ref().filter(|_| overrides.runs.is_none()) {
            None => None,
            Some(until) => Some(Precision {
                metric: metric_place(&until.metric)?,
                of_difference: until.difference,
                half_width: until.half_width,
                max_seeds: until.max_runs as usize,
            }),
        };
        self.check_size(precision.map_or(seeds.runs(), |precision| precision.max_seeds))?;
        self.check_overrides(overrides)?;

        let (name, world) = self.world(overrides)?;
        let factors: Vec<_> =
            spec.factors.iter().map(|(name, of)| Levels::new(self, name, of)).collect();
        let picks = spec.design.points(&level_counts(&factors), seed);
        let mut layout = Layout {
            file: self,
            factors: &factors,
            baseline: self.changes(&["baseline"], &spec.baseline),
            variants: Variants::new(weather),
            points: Vec::new(),
            pairs: Vec::new(),
        };
        let mut cases: Vec<_> = spec.cases.keys().cloned().collect();
        cases.resize(cases.len().max(1), String::new());
        for (index, case) in cases.iter().enumerate() {
            let settings = spec.cases.get(case).map_or(&[][..], Vec::as_slice);
            let changes = self.changes(&["cases", case], settings);
            layout.add_case(index, Change::apply(&changes, &world), &picks)?;
        }
        let Layout { variants, points, pairs, .. } = layout;
        let plan = Plan::new(variants, pairs, seeds, spec.confidence, precision)?;
        Ok(Study {
            name: self.name.clone(),
            spec: spec.clone(),
            world: name,
            factors,
            cases,
            points,
            plan,
        })
    }

    /// The name of the world, and the world with the settings that all points share.
    fn world(&self, overrides: &Overrides) -> Result<(String, Draft), InputError> {
        let (name, world) = match &overrides.world {
            Some(world) => world.clone(),
            None => {
                let name = self.spec.world.clone().unwrap_or_default();
                (name.clone(), Draft::open_from(self.place(&["world"]), &name)?)
            }
        };
        let changes = [self.changes(&["set"], &self.spec.set), overrides.changes.clone()];
        Ok((name, Change::apply(&changes.concat(), &world)))
    }

    fn check_size(&self, seeds: usize) -> Result<(), Problem> {
        let spec = &self.spec;
        let counts: Vec<_> =
            spec.factors.iter().map(|(name, of)| (&**name, of.level_count())).collect();
        let points = spec.design.size(&counts).saturating_mul(spec.cases.len().max(1));
        if points <= MAX_POINTS {
            return Plan::check_size(points, seeds).map_err(|it| self.place(&["runs"]).locate(it));
        }
        let count =
            if points == usize::MAX { "countless".into() } else { grouped(points as f64, 0) };
        let limit = grouped(MAX_POINTS as f64, 0);
        Err(self.place(&["factors"]).locate(Problem::new(
            format!("the design has {count} points, and the limit is {limit}"),
            "use fewer levels, or sample them with `design: LatinHypercube(200)` or `Taguchi`",
        )))
    }

    /// A setting that every point would override is a misunderstanding, and is not passed over.
    fn check_overrides(&self, overrides: &Overrides) -> Result<(), Problem> {
        let spec = &self.spec;
        for path in overrides.changes.iter().map(|change| path_of(&change.setting)) {
            let all_set = |lists: &IndexMap<String, Vec<String>>| {
                let sets = |list: &Vec<String>| list.iter().any(|it| path_of(it) == path);
                !lists.is_empty() && lists.values().all(sets)
            };
            let factor = spec.factors.iter().find(|(name, factor)| {
                let replaces = !factor.scale && factor.paths(name).iter().any(|it| it == path);
                spec.design != Design::OneAtATime && (replaces || all_set(&factor.options))
            });
            let place = match factor {
                Some((name, _)) => self.place(&["factors", name]),
                None if all_set(&spec.cases) => self.place(&["cases"]),
                None => continue,
            };
            let message = format!("`{path}` cannot be overridden, because the study varies it");
            let cure = "drop that option, or make the change in a copy of the study";
            return Err(place.locate(Problem::new(message, cure)));
        }
        Ok(())
    }
}

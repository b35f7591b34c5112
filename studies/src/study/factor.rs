//! A factor's levels, and the settings that each gives to a world.

use std::sync::Arc;

use windmoor_worlds::notation::{Origin, Setting};
use windmoor_worlds::{Draft, InputError, Problem};

use super::StudyFile;
use super::design::Pick;
use super::format::{Design, Factor, Level};
use crate::paired::Change;

/// The effects of a hypercube are found over this many equal parts of each range.
const RANGE_PARTS: usize = 4;

/// A factor, ready to give settings.
#[derive(Debug)]
pub(super) struct Levels {
    pub(super) name: String,
    pub(super) spec: Factor,
    /// The names of the levels for which effects are found.
    pub(super) labels: Vec<String>,
    levels: Vec<Level>,
    fields: Vec<(String, Arc<Origin>)>,
    options: Vec<Vec<Change>>,
}

/// Which of some equal parts a share from 0 to 1 falls in.
fn part(share: f64, parts: usize) -> usize {
    ((share * parts as f64) as usize).min(parts - 1)
}

/// A number as a level, without the stray last digits that arithmetic leaves.
fn level_of(number: f64) -> Level {
    let written = format!("{number:.13e}").parse().unwrap_or(number).to_string();
    Level { label: written.clone(), written }
}

/// A number some way above a range's low end. Where the two cancel, rounding is all that is left.
fn above(low: f64, offset: f64) -> f64 {
    Some(low + offset).filter(|sum| sum.abs() > 1e-13 * low.abs()).unwrap_or(0.0)
}

impl Levels {
    pub(super) fn new(file: &StudyFile, name: &str, spec: &Factor) -> Self {
        let options = spec.options.iter().map(|(option, settings)| {
            file.changes(&["factors", name, "options", option], settings)
        });
        let path = ["factors", name, "fields"];
        let mut factor = Self {
            name: name.to_owned(),
            spec: spec.clone(),
            labels: Vec::new(),
            levels: spec.levels.clone(),
            fields: spec.paths(name).into_iter().zip(file.origins(&path)).collect(),
            options: options.collect(),
        };
        let names = spec.options.keys();
        factor.levels.extend(names.map(|name| Level { label: name.clone(), ..Level::default() }));
        if spec.range.is_some() {
            let steps = (0..spec.steps).map(|step| f64::from(step) / f64::from(spec.steps - 1));
            factor.levels = steps.map(|share| level_of(factor.step_at(share))).collect();
        }
        factor.labels = factor.labels(file.spec.design);
        factor
    }

    /// The range's low end and its width, and whether only its whole numbers are taken.
    fn span(&self) -> (f64, f64, bool) {
        let (low, high) = self.spec.range.as_ref().map_or((0.0, 0.0), |of| (of.low, of.high));
        (low, high - low, self.spec.whole && !self.spec.scale)
    }

    fn step_at(&self, share: f64) -> f64 {
        let (low, width, is_whole) = self.span();
        above(low, if is_whole { (share * width).round() } else { share * width })
    }

    /// A hypercube's number at that share of the range, and the part of the range that holds it.
    fn sample_at(&self, share: f64) -> (usize, f64) {
        let (low, width, is_whole) = self.span();
        if is_whole {
            let offset = (share * (width + 1.0)).floor().min(width);
            return (part(offset / (width + 1.0), RANGE_PARTS), low + offset);
        }
        // Seven figures tell apart the slices of the largest hypercube.
        let grain = libm::pow(10.0, libm::log10(width).floor() - 6.0);
        (part(share, RANGE_PARTS), low + (share * width / grain).floor() * grain)
    }

    /// The numbers in one part of the range.
    fn part_label(&self, part: usize) -> String {
        let (low, width, is_whole) = self.span();
        let [from, to] = [part, part + 1].map(|edge| edge as f64 / RANGE_PARTS as f64);
        let [from, to] = match is_whole {
            true => [(from * (width + 1.0)).ceil(), (to * (width + 1.0)).ceil() - 1.0],
            false => [from * width, to * width],
        }
        .map(|offset| level_of(above(low, offset)).label);
        if from == to { from } else { format!("{from} to {to}") }
    }

    fn labels(&self, design: Design) -> Vec<String> {
        let times = if self.spec.scale { "×" } else { "" };
        if matches!(design, Design::LatinHypercube(_)) && self.spec.range.is_some() {
            return (0..RANGE_PARTS)
                .map(|part| times.to_owned() + &self.part_label(part))
                .collect();
        }
        let unchanged = (design == Design::OneAtATime).then(|| "unchanged".to_owned());
        let levels = self.levels.iter().map(|level| format!("{times}{}", level.label));
        unchanged.into_iter().chain(levels).collect()
    }

    /// The index and the value of the level that a pick stands for, if the factor is changed.
    pub(super) fn level(&self, pick: Pick) -> Option<(usize, Level)> {
        let index = match pick {
            Pick::Unchanged => return None,
            Pick::Level(index) => index,
            Pick::Share(share) if self.spec.range.is_some() => {
                let (part, number) = self.sample_at(share);
                return Some((part, level_of(number)));
            }
            Pick::Share(share) => part(share, self.levels.len()),
        };
        Some((index, self.levels[index].clone()))
    }

    /// The settings for a level. `own` holds the values that a scaling factor multiplies.
    pub(super) fn changes(&self, (index, level): &(usize, Level), own: &[f64]) -> Vec<Change> {
        let settings = self.fields.iter().enumerate().map(|(place, (field, origin))| {
            let product = own.get(place).zip(level.number()).map(|(own, times)| own * times);
            let product = product.map(|of| level_of(if self.spec.whole { of.round() } else { of }));
            let setting = format!("{field}={}", product.as_ref().unwrap_or(level).written);
            Change { origin: Arc::clone(origin), setting }
        });
        settings.chain(self.options.get(*index).into_iter().flatten().cloned()).collect()
    }

    /// The values in a world that the factor multiplies: none, unless it scales.
    pub(super) fn own_values(
        &self,
        file: &StudyFile,
        world: &Draft,
    ) -> Result<Vec<f64>, InputError> {
        if !self.spec.scale {
            return Ok(Vec::new());
        }
        let tree = world.check()?.to_tree()?;
        let value = |(field, origin): &(String, Arc<Origin>)| {
            let probe = Change { origin: Arc::clone(origin), setting: format!("{field}=1") };
            let found = Setting::parse_from(origin, &probe.setting)?.find(&tree);
            if found.is_none() {
                // Setting it draws the complaint that names the slip.
                Change::apply(&[probe], world).check()?;
            }
            found.and_then(|node| node.written().parse().ok()).ok_or_else(|| {
                let message =
                    format!("`{field}` is not one number of the world, so it cannot be scaled");
                let cure = "name each number in full; `windmoor check --resolved` shows them all";
                file.place(&["factors", &self.name]).locate(Problem::new(message, cure)).into()
            })
        };
        self.fields.iter().map(value).collect()
    }
}

//! The default search: a descent on common random numbers.
//!
//! One sweep over the storms prices a change of every single anchor. Such a change alters only
//! the few storms in which that anchor failed or nearly did, so only those are drawn again.

use windmoor_physics::storm::Damage;

use super::StormStudy;
use super::sample::{Moments, Sample, merge};
use crate::Workers;

/// The first stages take this many strides across the range of factors, however fine its steps.
const STRIDES: usize = 20;
/// They use one in this many of the storms.
const ROUGH_DIVISOR: u64 = 16;

/// A change of one anchor's level: the index of its factor.
#[derive(Clone, Copy, Debug)]
struct Change {
    anchor: usize,
    level: usize,
    saving: f64,
}

struct Descent<'a> {
    study: &'a StormStudy,
    workers: &'a Workers,
    /// The factor and the price at each level.
    factors: Vec<f64>,
    prices: Vec<f64>,
}

/// At most about [`STRIDES`] of some levels, evenly spread.
pub(super) fn stride(levels: usize) -> usize {
    (levels - 1).div_ceil(STRIDES).max(1)
}

impl StormStudy {
    /// A design that no step of one anchor makes cheaper, on these storms, by a standard error.
    pub(super) fn descend(
        &self,
        sample: Sample,
        workers: &Workers,
        tell: &dyn Fn(&str),
    ) -> Vec<f64> {
        let factors = self.storms.search.factors();
        let descent = Descent { study: self, workers, prices: self.prices(&factors), factors };
        let (rough, mut stride) = (sample.part(ROUGH_DIVISOR), stride(descent.factors.len()));
        let uniform = (0..descent.factors.len()).step_by(stride).map(|level| {
            let design = vec![level; self.plan().anchors.len()];
            (descent.cost(&design, rough), design)
        });
        let mut design = uniform.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1;
        descent.settle(&mut design, &[stride, 2 * stride, 4 * stride], rough, tell);
        while stride > 1 {
            descent.settle(&mut design, &[stride], sample, tell);
            stride /= 2;
        }
        descent.settle(&mut design, &[1], sample, tell);
        pick(&descent.factors, &design)
    }
}

/// The value for each of a design's levels.
pub(super) fn pick(values: &[f64], design: &[usize]) -> Vec<f64> {
    design.iter().map(|&level| values[level]).collect()
}

impl Descent<'_> {
    fn cost(&self, design: &[usize], sample: Sample) -> f64 {
        self.study.added_cost(&pick(&self.factors, design), sample, self.workers)
    }

    /// Moves anchors by any of `steps`, up or down, until that saves nothing or it is halted. The
    /// cost on the sample falls with every round, so it ends.
    fn settle(
        &self,
        design: &mut Vec<usize>,
        steps: &[usize],
        sample: Sample,
        tell: &dyn Fn(&str),
    ) {
        let mut cost = self.cost(design, sample);
        while !self.workers.halt().is_raised() {
            let changes = self.sweep(design, steps, sample);
            let (storms, count) = (sample.storms, changes.len());
            tell(&format!(
                "added cost {cost:.0} on {storms} storms; anchors worth changing: {count}"
            ));
            // Changes that each save may not save together. Then the better half is tried.
            let counts = std::iter::successors(Some(count), |count| Some(count / 2));
            let mut trials = counts.take_while(|&count| count > 0).map(|count| {
                let mut trial = design.clone();
                changes[..count].iter().for_each(|change| trial[change.anchor] = change.level);
                (self.cost(&trial, sample), trial)
            });
            let Some(better) = trials.find(|(trial_cost, _)| *trial_cost < cost) else { return };
            (cost, *design) = better;
        }
    }

    /// Each anchor's best change, if that saves more than its standard error. The best is first.
    fn sweep(&self, design: &[usize], steps: &[usize], sample: Sample) -> Vec<Change> {
        let nearby = |&level: &usize| {
            let both_ways =
                steps.iter().flat_map(|&step| [level.checked_sub(step), Some(level + step)]);
            both_ways.flatten().filter(|&other| other < self.factors.len()).collect()
        };
        let options: Vec<Vec<usize>> = design.iter().map(nearby).collect();
        let mut rises = vec![Moments::default(); design.len() * 2 * steps.len()];
        let block = |keys: &mut dyn ExactSizeIterator<Item = u64>| {
            self.rises(design, &options, 2 * steps.len(), keys)
        };
        sample.in_blocks(self.workers, block, |block| merge(&mut rises, &block));

        let best = rises.chunks(2 * steps.len()).enumerate().filter_map(|(anchor, rises)| {
            let changes = options[anchor].iter().zip(rises).filter_map(|(&level, &rise)| {
                let (rise, error) = sample.estimate(rise);
                let saving = self.prices[design[anchor]] - self.prices[level] - rise;
                (saving > error).then_some(Change { anchor, level, saving })
            });
            changes.max_by(|a, b| a.saving.total_cmp(&b.saving))
        });
        let mut best: Vec<_> = best.collect();
        best.sort_by(|a, b| b.saving.total_cmp(&a.saving));
        best
    }

    /// What each of each anchor's `options` adds to the cost of some storms, `width` to an anchor.
    fn rises(
        &self,
        design: &[usize],
        options: &[Vec<usize>],
        width: usize,
        keys: impl Iterator<Item = u64>,
    ) -> Vec<Moments> {
        let (study, costs) = (self.study, &self.study.model.costs);
        let (mut factors, mut prices) = (pick(&self.factors, design), pick(&self.prices, design));
        let drops = options.iter().zip(&factors).flat_map(|(levels, factor)| {
            levels.iter().map(move |&level| factor - self.factors[level])
        });
        let mut damage = Damage::new(study.plan()).noting_close_calls(drops.fold(0.0, f64::max));
        let (mut changed, delay_h) = (Damage::new(study.plan()), costs.delays.mean_h());
        let mut rises = vec![Moments::default(); design.len() * width];
        for key in keys {
            let cost = study.storm_cost(key, (&factors, &prices), delay_h, &mut damage);
            // An anchor that is replaced changes the bill by its price, whatever its factor.
            let replaced =
                costs.replaced_anchors(&damage).into_iter().map(|anchor| (anchor, f64::MAX));
            let mut concerned: Vec<_> =
                replaced.chain(damage.close_calls().iter().copied()).collect();
            concerned.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
            concerned.dedup_by_key(|(anchor, _)| *anchor);
            for (anchor, needed) in concerned {
                for (rise, &level) in rises[anchor * width..].iter_mut().zip(&options[anchor]) {
                    if self.factors[level] <= needed {
                        (factors[anchor], prices[anchor]) =
                            (self.factors[level], self.prices[level]);
                        *rise += study.storm_cost(key, (&factors, &prices), delay_h, &mut changed)
                            - cost;
                    }
                }
                let level = design[anchor];
                (factors[anchor], prices[anchor]) = (self.factors[level], self.prices[level]);
            }
        }
        rises
    }
}

#[cfg(test)]
mod tests {
    use windmoor_worlds::Draft;

    use super::*;

    #[test]
    fn a_sweep_prices_each_change_as_drawing_every_storm_again_does() {
        for world in ["maine-100", "maine-100-corrected"] {
            let mut draft = Draft::open(world).unwrap();
            draft.set("test", "layout=(rows: 3, columns: 3)");
            draft.set("test", "storms.lines.mean_kn=5500");
            let study = StormStudy::new(draft.check().unwrap()).unwrap();
            let (workers, sample) = (Workers::new(None).unwrap(), Sample::new(1, 2_000).unwrap());
            let factors = study.storms.search.factors();
            let descent = Descent {
                study: &study,
                workers: &workers,
                prices: study.prices(&factors),
                factors,
            };
            let design: Vec<_> =
                (0..study.plan().anchors.len()).map(|index| index * 3 % 8).collect();
            let changes = descent.sweep(&design, &[1, 3], sample);
            assert!(changes.len() > 5);
            for Change { anchor, level, saving } in changes {
                let mut changed = design.clone();
                changed[anchor] = level;
                let plain = descent.cost(&design, sample) - descent.cost(&changed, sample);
                assert!((saving - plain).abs() < 0.01, "anchor {anchor}: {saving} and {plain}");
            }
        }
    }
}

//! What each factor does to a response.

use serde::{Deserialize, Serialize};

use super::Study;
use super::format::{Design, Response};
use crate::paired::{Confidence, Estimate, Goal, Sample};

/// A response at one level of a factor, averaged over the points that have that level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LevelEffect {
    /// The level.
    pub level: String,
    /// The response.
    pub response: Estimate,
    /// That less the mean of all points or, one at a time, less the unchanged world's.
    pub change: Estimate,
    /// The mean of the points' signal-to-noise ratios, in a Taguchi design where they exist.
    pub signal_to_noise_db: Option<f64>,
}

/// What one factor does to a response.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FactorEffect {
    /// The factor.
    pub factor: String,
    /// 1 for the factor with the widest range, in decibels if there are ratios.
    pub rank: usize,
    /// The best of its levels, by the same measure.
    pub best: String,
    /// The highest mean response of a level less the lowest.
    pub range: f64,
    /// The same for the signal-to-noise ratios.
    pub range_db: Option<f64>,
    /// Its levels, in order.
    pub levels: Vec<LevelEffect>,
}

/// What the factors do to one response in one case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effects {
    /// The case, which has no name if it is the only one.
    pub case: String,
    /// The response's metric.
    pub metric: String,
    /// Whether the response is its difference from the baseline.
    pub difference: bool,
    /// Which way is better.
    pub goal: Goal,
    /// The factors, in the study's order.
    pub factors: Vec<FactorEffect>,
}

/// Taguchi's ratio, for larger-is-better or smaller-is-better. Neither has a meaning for values of
/// mixed sign, and zeros can make them infinite.
fn signal_to_noise_db(values: &[f64], goal: Goal) -> Option<f64> {
    let loss =
        |value: f64| if goal == Goal::Larger { 1.0 / (value * value) } else { value * value };
    let ratio_db = -10.0 * libm::log10(mean(values.iter().map(|&value| loss(value))));
    (values.iter().all(|&value| value >= 0.0) && ratio_db.is_finite()).then_some(ratio_db)
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn range(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

/// A response at the points of one case.
struct Responses {
    /// For each point, its value on each seed.
    values: Vec<Vec<f64>>,
    /// For each point, its signal-to-noise ratio, if all have one.
    ratios_db: Option<Vec<f64>>,
    confidence: Confidence,
}

impl Responses {
    /// The mean of some points on each seed. Points share their seeds, so only these are independent.
    fn by_seed(&self, points: &[usize]) -> Vec<f64> {
        let on_seed = |seed: usize| mean(points.iter().map(|&point| self.values[point][seed]));
        (0..self.values[0].len()).map(on_seed).collect()
    }

    fn at_level(&self, level: &str, points: &[usize], reference: &[f64]) -> LevelEffect {
        let values = self.by_seed(points);
        let changes: Vec<_> =
            values.iter().zip(reference).map(|(own, other)| own - other).collect();
        let ratio_db = |ratios_db: &Vec<f64>| mean(points.iter().map(|&point| ratios_db[point]));
        LevelEffect {
            level: level.to_owned(),
            response: self.confidence.estimate(&values),
            change: self.confidence.estimate(&changes),
            signal_to_noise_db: self.ratios_db.as_ref().map(ratio_db),
        }
    }
}

impl FactorEffect {
    /// Its rank is still to be found. Of equal levels, the first is the best.
    fn new(factor: &str, levels: Vec<LevelEffect>, goal: Goal) -> Self {
        let merit =
            |of: &LevelEffect| of.signal_to_noise_db.unwrap_or(goal.merit(of.response.mean));
        let best = levels.iter().rev().max_by(|a, b| merit(a).total_cmp(&merit(b)));
        let ratios_db = levels.iter().filter_map(|level| level.signal_to_noise_db);
        Self {
            factor: factor.to_owned(),
            rank: 0,
            best: best.map(|best| best.level.clone()).unwrap_or_default(),
            range: range(levels.iter().map(|level| level.response.mean)),
            range_db: ratios_db.clone().next().map(|_| range(ratios_db)),
            levels,
        }
    }
}

impl Study {
    /// The effects in one case on a response, whose metric has that place.
    pub(super) fn effects(
        &self,
        samples: &[Sample],
        case: usize,
        (response, metric): (&Response, usize),
    ) -> Effects {
        let (points, samples): (Vec<_>, Vec<_>) =
            self.points.iter().zip(samples).filter(|(point, _)| point.case == case).unzip();
        let goal = response.goal.unwrap_or_else(|| Goal::of(&response.metric));
        let values = samples.iter().map(|sample| {
            let [own, _, difference] = sample.values(|run| run.metrics[metric]);
            if response.difference { difference } else { own }
        });
        let values: Vec<_> = values.collect();
        let ratios_db: Option<_> = values.iter().map(|of| signal_to_noise_db(of, goal)).collect();
        let ratios_db = ratios_db.filter(|_| self.spec.design == Design::Taguchi);
        let responses = Responses { values, ratios_db, confidence: samples[0].confidence };

        let in_reference = if self.spec.design == Design::OneAtATime { 1 } else { points.len() };
        let reference = responses.by_seed(&(0..in_reference).collect::<Vec<_>>());
        let factors = self.factors.iter().enumerate().map(|(place, factor)| {
            let mut at_levels = vec![Vec::new(); factor.labels.len()];
            for (index, point) in points.iter().enumerate() {
                point.levels[place].0.into_iter().for_each(|level| at_levels[level].push(index));
            }
            let levels = factor.labels.iter().zip(&at_levels).filter(|(_, at)| !at.is_empty());
            let levels = levels.map(|(label, at)| responses.at_level(label, at, &reference));
            FactorEffect::new(&factor.name, levels.collect(), goal)
        });
        let mut factors: Vec<_> = factors.collect();
        let mut ranked: Vec<_> = factors.iter_mut().collect();
        ranked.sort_by(|a, b| {
            b.range_db.unwrap_or(b.range).total_cmp(&a.range_db.unwrap_or(a.range))
        });
        (1..).zip(ranked).for_each(|(rank, factor)| factor.rank = rank);
        let (case, metric) = (self.cases[case].clone(), response.metric.clone());
        Effects { case, metric, difference: response.difference, goal, factors }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_have_their_textbook_values_and_exist_only_where_they_mean_something() {
        let ratio_db =
            |values: &[f64], goal| signal_to_noise_db(values, goal).map(|db| (db * 1e3).round());
        assert_eq!(ratio_db(&[10.0, 20.0], Goal::Larger), Some(22_041.0));
        assert_eq!(ratio_db(&[0.1, 0.3], Goal::Smaller), Some(13_010.0));
        assert_eq!(ratio_db(&[-10.0, 20.0], Goal::Larger), None);
        assert_eq!(ratio_db(&[0.0, 20.0], Goal::Larger), None);
        assert_eq!(ratio_db(&[0.0, 0.0], Goal::Smaller), None);
    }
}

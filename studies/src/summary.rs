//! Metrics over several runs.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use windmoor_replays::Digest;
use windmoor_replays::results::Unit;

use crate::Outcome;
use crate::gathering::RunReport;
use crate::paired::METRICS;

/// One metric over the runs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The standard error of the mean, which is given as 0 for a single run.
    pub se: f64,
    /// The 10th percentile. Percentiles interpolate linearly between runs.
    pub p10: f64,
    /// The median.
    pub p50: f64,
    /// The 90th percentile.
    pub p90: f64,
}

impl Statistics {
    /// Sums up one value from each run. With none, all is 0.
    pub fn of(values: &[f64]) -> Self {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let (count, first) = (values.len().max(1) as f64, values.first().copied().unwrap_or(0.0));
        // Summing differences from one of them keeps the mean of equal values exact.
        let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count;
        let squares = values.iter().fold(0.0, |sum, value| sum + (value - mean) * (value - mean));
        let percentile = |share: f64| {
            let place = share * (count - 1.0);
            let at = |place: f64| sorted.get(place as usize).copied().unwrap_or(0.0);
            at(place) + (at(place.ceil()) - at(place)) * place.fract()
        };
        let se = (squares / (count - 1.0).max(1.0) / count).sqrt();
        Self { mean, se, p10: percentile(0.1), p50: percentile(0.5), p90: percentile(0.9) }
    }
}

/// What `run --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// The number of runs.
    pub runs: usize,
    /// The first run's seed.
    pub seed: u64,
    /// The years in each run.
    pub years: u32,
    /// The label on sums of money.
    pub currency: String,
    /// The hash of all the runs' facts.
    pub digest: Digest,
    /// Each metric by name.
    pub metrics: IndexMap<String, Statistics>,
    /// What each metric is counted in, in the same order.
    #[serde(skip)]
    pub units: Vec<Unit>,
}

impl Summary {
    /// `runs` holds each run's values, in the order of [`METRICS`].
    pub(crate) fn new(first: &RunReport, runs: &[Vec<f64>], digests: &[Digest]) -> Self {
        let column = |place: usize| runs.iter().map(|values| values[place]).collect::<Vec<_>>();
        let named = METRICS
            .iter()
            .enumerate()
            .map(|(place, metric)| (metric.name.clone(), Statistics::of(&column(place))));
        Self {
            runs: runs.len(),
            seed: first.seed,
            years: first.years,
            currency: first.currency.clone(),
            digest: Digest::of_runs(digests),
            metrics: named.collect(),
            units: METRICS.iter().map(|metric| metric.unit).collect(),
        }
    }
}

impl From<&Outcome> for Summary {
    fn from(outcome: &Outcome) -> Self {
        let report = RunReport::new(outcome, &[], true);
        Self::new(&report, std::slice::from_ref(&report.metrics), &[report.digest])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_have_their_textbook_values() {
        let statistics = Statistics::of(&[5.0, 1.0, 4.0, 2.0, 3.0]);
        assert_eq!(
            (statistics.mean, statistics.p10, statistics.p50, statistics.p90),
            (3.0, 1.4, 3.0, 4.6)
        );
        assert!((statistics.se - 0.5_f64.sqrt()).abs() < 1e-15);
        let same = Statistics::of(&[0.1; 3]);
        assert_eq!((same.mean, same.se, same.p90), (0.1, 0.0, 0.1));
    }
}

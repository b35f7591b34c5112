//! Means with their confidence intervals, by Student's t.

use std::f64::consts::FRAC_PI_2;

use serde::{Deserialize, Serialize};

use crate::Statistics;

/// The confidence of an interval, unless another is asked for.
pub const DEFAULT_CONFIDENCE: f64 = 0.95;

/// [`Statistics`] over the seeds, with a confidence interval for the mean.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Its standard error, which is given as 0 for a single seed.
    pub se: f64,
    /// The 10th percentile.
    pub p10: f64,
    /// The median.
    pub p50: f64,
    /// The 90th percentile.
    pub p90: f64,
    /// The interval's lower end. A single seed gives no interval.
    pub low: Option<f64>,
    /// Its upper end.
    pub high: Option<f64>,
}

impl Estimate {
    /// Both ends of the interval.
    pub(crate) fn interval(&self) -> Option<(f64, f64)> {
        self.low.zip(self.high)
    }

    /// Whether the interval lies wholly on one side of zero.
    pub fn excludes_zero(&self) -> bool {
        self.interval().is_some_and(|(low, high)| low > 0.0 || high < 0.0)
    }
}

/// The standard errors in half an interval, for one confidence and one number of seeds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Confidence(Option<f64>);

impl Confidence {
    pub(crate) fn new(level: f64, seeds: usize) -> Self {
        Self((seeds > 1).then(|| student_t(level, seeds - 1)))
    }

    /// Sums up one value from each seed.
    pub(crate) fn estimate(self, values: &[f64]) -> Estimate {
        let Statistics { mean, se, p10, p50, p90 } = Statistics::of(values);
        let (low, high) = self.0.map(|t| (mean - t * se, mean + t * se)).unzip();
        Estimate { mean, se, p10, p50, p90, low, high }
    }
}

/// The `t` for which Student's distribution has the share `level` between `-t` and `t`.
fn student_t(level: f64, freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let angle = f64::midpoint(low, high);
        *(if central_share(angle, freedom) < level { &mut low } else { &mut high }) = angle;
    }
    libm::tan(low) * (freedom as f64).sqrt()
}

/// The share within `t = sqrt(freedom) tan(angle)`, which is a finite series in the cosine.
fn central_share(angle: f64, freedom: usize) -> f64 {
    let ((sine, cosine), is_odd) = (libm::sincos(angle), freedom % 2 == 1);
    let (mut term, mut sum) = (if is_odd { cosine } else { 1.0 }, 0.0);
    for power in (freedom % 2..freedom).step_by(2).map(|power| power as f64) {
        sum += term;
        term *= cosine * cosine * (power + 1.0) / (power + 2.0);
        if term < 1e-20 {
            break;
        }
    }
    if is_odd { (angle + sine * sum) / FRAC_PI_2 } else { sine * sum }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn t_has_its_tabulated_values() {
        let table = [
            (0.95, 1, 12.706),
            (0.95, 2, 4.303),
            (0.95, 19, 2.093),
            (0.90, 10, 1.812),
            (0.99, 5, 4.032),
            (0.95, 100_000, 1.960),
        ];
        for (level, freedom, t) in table {
            assert!((student_t(level, freedom) - t).abs() < 5e-4, "{level}, {freedom}");
        }
    }

    #[test]
    fn intervals_cover_a_known_mean_at_their_stated_rate() {
        const TRIALS: usize = 4_000;
        let mut stream = windmoor_engine::stream(1, ("test", 1), "coverage");
        // The sum of twelve uniform draws is very nearly normal, with a mean of 6.
        let mut draw = || (0..12).map(|_| stream.random::<f64>()).sum::<f64>();
        for (level, seeds) in [(0.95, 3), (0.95, 20), (0.8, 2)] {
            let confidence = Confidence::new(level, seeds);
            let covered = (0..TRIALS).filter(|_| {
                let errors: Vec<_> = (0..seeds).map(|_| draw() - 6.0).collect();
                !confidence.estimate(&errors).excludes_zero()
            });
            let rate = covered.count() as f64 / TRIALS as f64;
            let noise = (level * (1.0 - level) / TRIALS as f64).sqrt();
            assert!((rate - level).abs() < 3.0 * noise, "{rate} for {level} on {seeds} seeds");
        }
    }

    #[test]
    fn one_seed_gives_no_interval() {
        assert_eq!(Confidence::new(0.95, 1).estimate(&[3.0]).interval(), None);
    }
}

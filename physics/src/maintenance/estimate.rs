//! Estimators of maximum likelihood for the Weibull, normal and Beta distributions.

use super::{LifeLaw, Normal, Quality};

/// The record of one life.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lifetime {
    /// Its length or, if it is censored, the least that it can be.
    pub hours: f64,
    /// Whether its end was not seen.
    pub is_censored: bool,
    /// How many records it counts for.
    pub weight: f64,
}

impl Lifetime {
    /// A life whose length is known.
    pub fn whole(hours: f64) -> Self {
        Self { hours, is_censored: false, weight: 1.0 }
    }

    /// A life that is longer than `hours`.
    pub fn censored(hours: f64) -> Self {
        Self { hours, is_censored: true, weight: 1.0 }
    }
}

/// The likeliest Weibull distribution with a shape from 0.1 to 100, if any life's end was seen.
///
/// Given the shape the scale has a closed form, and the shape's own equation has one root, which
/// Newton's method finds inside a shrinking bracket.
pub(super) fn fit_weibull(records: &[Lifetime]) -> Option<LifeLaw> {
    let longest_h = records.iter().map(|record| record.hours).fold(0.0, f64::max);
    let (mut ended, mut ended_logs, mut logs) = (0.0, 0.0, Vec::with_capacity(records.len()));
    for record in records.iter().filter(|record| record.hours > 0.0) {
        let log = libm::log(record.hours / longest_h);
        logs.push((log, record.weight));
        if !record.is_censored {
            ended += record.weight;
            ended_logs += record.weight * log;
        }
    }
    if ended <= 0.0 {
        return None;
    }
    let moments = |shape: f64| {
        logs.iter().fold([0.0; 3], |[sum, first, second], &(log, weight)| {
            let power = weight * libm::exp(shape * log);
            [sum + power, first + power * log, second + power * log * log]
        })
    };
    let (mut low, mut high, mut shape) = (0.1, 100.0, 2.0);
    loop {
        let [sum, first, second] = moments(shape);
        let mean = first / sum;
        let excess = mean - 1.0 / shape - ended_logs / ended;
        *(if excess < 0.0 { &mut low } else { &mut high }) = shape;
        let step = excess / (second / sum - mean * mean + 1.0 / (shape * shape));
        if step.abs() < 1e-6 * shape || high - low < 1e-6 {
            let scale_h = longest_h * libm::pow(sum / ended, 1.0 / shape);
            return Some(LifeLaw::Weibull { scale_h, shape });
        }
        let next = shape - step;
        shape = if low < next && next < high { next } else { (low * high).sqrt() };
    }
}

/// All that a normal distribution's estimate needs of its records.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct NormalSums {
    count: f64,
    sum: f64,
    squares: f64,
}

impl NormalSums {
    /// Adds a value that counts for `weight` records.
    pub(super) fn add(&mut self, value: f64, weight: f64) {
        self.count += weight;
        self.sum += weight * value;
        self.squares += weight * value * value;
    }

    /// These and `count` records that follow `law` exactly.
    pub(super) fn pooled(mut self, law: Normal, count: f64) -> Self {
        self.add(law.mean, count);
        self.squares += count * law.deviation * law.deviation;
        self
    }

    /// The likeliest distribution, if there is a record.
    pub(super) fn fit(&self) -> Option<Normal> {
        let mean = self.sum / self.count;
        let deviation = (self.squares / self.count - mean * mean).max(0.0).sqrt();
        (self.count > 0.0).then_some(Normal { mean, deviation })
    }
}

/// All that a Beta distribution's estimate needs of its records.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct BetaSums {
    count: f64,
    /// The sums of the logarithms of the values, and of one less the values.
    logs: [f64; 2],
}

impl BetaSums {
    /// Adds a value from 0 to 1.
    pub(super) fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.logs[0] += libm::log(value.max(1e-15));
        self.logs[1] += libm::log((1.0 - value).max(1e-15));
    }

    /// These and `count` records that follow `law` exactly.
    pub(super) fn pooled(self, law: Quality, count: f64) -> Self {
        let shapes = law.shapes();
        let both = polygammas(shapes[0] + shapes[1])[0];
        let pooled = |side: usize| self.logs[side] + count * (polygammas(shapes[side])[0] - both);
        Self { count: self.count + count, logs: [pooled(0), pooled(1)] }
    }

    /// The likeliest distribution, by Newton's method, if the records are not all alike.
    pub(super) fn fit(&self) -> Option<Quality> {
        let means = self.logs.map(|sum| sum / self.count);
        let geometric = means.map(libm::exp);
        let gap = 1.0 - geometric[0] - geometric[1];
        if gap.is_nan() || gap < 1e-12 {
            return None;
        }
        let mut shapes = geometric.map(|mean| 0.5 + mean / (2.0 * gap));
        for _ in 0..50 {
            let [both, shared] = polygammas(shapes[0] + shapes[1]);
            let [[first, first_slope], [second, second_slope]] = shapes.map(polygammas);
            let misses = [first - both - means[0], second - both - means[1]];
            let slopes = [first_slope - shared, second_slope - shared];
            let determinant = slopes[0] * slopes[1] - shared * shared;
            let step = |side: usize| {
                (slopes[1 - side] * misses[side] + shared * misses[1 - side]) / determinant
            };
            let before = shapes;
            shapes = [0, 1].map(|side| (shapes[side] - step(side)).max(shapes[side] / 2.0));
            if (0..2).all(|side| (shapes[side] - before[side]).abs() < 1e-8 * before[side]) {
                break;
            }
        }
        shapes.iter().all(|shape| shape.is_finite()).then(|| Quality::of_shapes(shapes))
    }
}

/// The digamma and trigamma functions, by recurrence up to 10 and then their asymptotic series.
fn polygammas(mut x: f64) -> [f64; 2] {
    let (mut digamma, mut trigamma) = (0.0, 0.0);
    while x < 10.0 {
        digamma -= 1.0 / x;
        trigamma += 1.0 / (x * x);
        x += 1.0;
    }
    let y = 1.0 / (x * x);
    [
        digamma + libm::log(x) - 0.5 / x - y * (1.0 / 12.0 - y * (1.0 / 120.0 - y / 252.0)),
        trigamma + (1.0 + 0.5 / x + y * (1.0 / 6.0 - y * (1.0 / 30.0 - y / 42.0))) / x,
    ]
}

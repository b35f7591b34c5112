//! The distributions behind maintenance: of lives, of errors of prediction, and of repairs.

use rand::{Rng, RngExt};
use rand_distr::{Beta, StandardNormal};

use super::{midpoints, quantile_places};
use crate::normal::{upper_quantile, upper_tail};

/// The mean size of an error of prediction, in its standard deviations.
pub(super) const MEAN_SCORE: f64 = 1.166_630_941_175_373;
/// Fewer than one error in 4,000 is larger than this many standard deviations.
pub(super) const MAX_SCORE: f64 = 4.5;
/// The number of equally likely lives that stand for what is known of one running part.
pub(super) const LIKELY_LIVES: usize = 64;

/// A distribution of lives, in hours of the measure by which a part ages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LifeLaw {
    /// A Weibull distribution.
    Weibull {
        /// Its scale.
        scale_h: f64,
        /// Its shape.
        shape: f64,
    },
    /// A normal distribution, cut off below.
    Normal {
        /// The distribution before the cut.
        hours: Normal,
        /// The life that takes the place of any shorter one.
        shortest_h: f64,
    },
}

impl LifeLaw {
    /// The life that the share `tail` of the parts that have reached `age_h` will outlive.
    pub(super) fn outlived_by(&self, tail: f64, age_h: f64) -> f64 {
        match *self {
            Self::Weibull { scale_h, shape } => {
                let hazard = self.hazard(age_h) - libm::log(tail);
                scale_h * libm::pow(hazard, 1.0 / shape)
            }
            Self::Normal { hours, shortest_h } => {
                let tail = (tail * libm::exp(-self.hazard(age_h))).max(1e-300);
                (hours.mean + hours.deviation * upper_quantile(tail)).max(shortest_h)
            }
        }
        .max(age_h)
    }

    /// The cumulative hazard: minus the logarithm of the share that outlives `age_h`.
    fn hazard(&self, age_h: f64) -> f64 {
        match *self {
            _ if age_h <= 0.0 => 0.0,
            Self::Weibull { scale_h, shape } => libm::pow(age_h / scale_h, shape).min(1e300),
            Self::Normal { shortest_h, .. } if age_h < shortest_h => 0.0,
            Self::Normal { hours, .. } => {
                let score = (age_h - hours.mean) / hours.deviation.max(1e-9);
                -libm::log(upper_tail(score).max(1e-300))
            }
        }
    }

    /// Equally likely lives of a running part, shortest first, by Bayes' rule from its age and one
    /// prediction of its wear. Where the two cannot both be right, the prediction is trusted.
    pub(super) fn likely_lives(
        &self,
        age_h: f64,
        predicted: f64,
        errors: &Prediction,
    ) -> [f64; LIKELY_LIVES] {
        const CELLS: usize = 64;
        const RARE: f64 = 1e-4;
        let blind = || {
            let mut tails = midpoints(LIKELY_LIVES);
            std::array::from_fn(|_| self.outlived_by(1.0 - tails.next().unwrap_or(0.5), age_h))
        };
        let reach = MAX_SCORE * errors.deviation(0.0).max(RARE);
        let life_at = |wear: f64| if wear > 0.0 { age_h / wear.min(1.0) } else { f64::INFINITY };
        let low = life_at(predicted + reach).max(self.outlived_by(1.0 - RARE, age_h) * 0.999);
        let high = life_at(predicted - reach).min(self.outlived_by(RARE, age_h) * 1.001);
        let trusted =
            || if predicted > reach { [life_at(predicted); LIKELY_LIVES] } else { blind() };
        if age_h <= 0.0 {
            return blind();
        } else if low >= high {
            return trusted();
        }
        let (step, reached) = (libm::log(high / low) / CELLS as f64, self.hazard(age_h));
        let surviving = |life_h: f64| libm::exp(reached - self.hazard(life_h));
        let (half_cell, mut edge, mut above) = (libm::exp(step / 2.0), low, surviving(low));
        let weights: [f64; CELLS] = std::array::from_fn(|_| {
            let middle = edge * half_cell;
            edge = middle * half_cell;
            let chance = std::mem::replace(&mut above, surviving(edge)) - above;
            chance * errors.density(predicted, age_h / middle)
        });
        quantile_places(&weights)
            .map_or_else(trusted, |places| places.map(|place| low * libm::exp(place * step)))
    }
}

/// A normal distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Normal {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub deviation: f64,
}

impl Normal {
    pub(super) fn at(&self, score: f64) -> f64 {
        self.mean + self.deviation * score
    }
}

/// How predictions of wear err: Equation 18. An error's size is that of a normal number whose mean
/// and standard deviation are equal, and its sign is a coin's toss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction {
    /// That deviation for a part that is about to fail.
    pub error: f64,
    /// What a whole life still to come adds to it: χ.
    pub error_growth: f64,
    /// Whether a part keeps one score for its whole life.
    pub is_kept: bool,
}

impl Prediction {
    #[inline]
    pub(super) fn deviation(&self, wear: f64) -> f64 {
        self.error + self.error_growth * (1.0 - wear)
    }

    /// Draws an error, counted in deviations.
    pub fn draw_score(stream: &mut impl Rng) -> f64 {
        let size = 1.0 + stream.sample::<f64, _>(StandardNormal);
        if stream.random() { size } else { -size }
    }

    /// The wear that is predicted for a true one.
    #[inline]
    pub fn predict(&self, wear: f64, score: f64) -> f64 {
        wear + score * self.deviation(wear)
    }

    /// One less the mean size of an error, over wears spread evenly from 0 to 1.
    pub(super) fn accuracy(&self) -> f64 {
        1.0 - MEAN_SCORE * self.deviation(0.5)
    }

    /// The density of a prediction at a true wear, but for a constant factor.
    fn density(&self, predicted: f64, wear: f64) -> f64 {
        let deviation = self.deviation(wear).max(1e-4);
        let score = (predicted - wear) / deviation;
        let bell = |off: f64| libm::exp(-off * off / 2.0);
        (bell(score - 1.0) + bell(score + 1.0)) / deviation
    }
}

/// The Beta distribution of the share of its age that a level of major repair leaves a part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// Its mean, between 0 and 1.
    pub mean: f64,
    /// Its variance, which is above 0 and below `mean * (1 - mean)`.
    pub variance: f64,
}

impl Quality {
    /// Its α and β.
    pub(super) fn shapes(&self) -> [f64; 2] {
        let sum = self.mean * (1.0 - self.mean) / self.variance - 1.0;
        [self.mean * sum, (1.0 - self.mean) * sum]
    }

    pub(super) fn of_shapes([alpha, beta]: [f64; 2]) -> Self {
        let mean = alpha / (alpha + beta);
        Self { mean, variance: mean * (1.0 - mean) / (alpha + beta + 1.0) }
    }

    /// Equally likely values. The density is summed over log-odds, where it has no poles.
    pub(super) fn quantiles<const N: usize>(&self) -> [f64; N] {
        const CELLS: usize = 256;
        let [alpha, beta] = self.shapes();
        let (peak, reach) = (libm::log(alpha / beta), 6.0 * (1.0 / alpha + 1.0 / beta).sqrt());
        let reach = reach + 5.0 / alpha.min(beta);
        let odds_at = |place: f64| peak + reach * (2.0 * place / CELLS as f64 - 1.0);
        let softplus = |odds: f64| odds.max(0.0) + libm::log1p(libm::exp(-odds.abs()));
        let log_density = |odds: f64| alpha * odds - (alpha + beta) * softplus(odds);
        let top = log_density(peak);
        let weights: [f64; CELLS] =
            std::array::from_fn(|cell| libm::exp(log_density(odds_at(cell as f64 + 0.5)) - top));
        quantile_places(&weights).map_or([self.mean; N], |places| {
            places.map(|place| 1.0 / (1.0 + libm::exp(-odds_at(place))))
        })
    }
}

/// How one major repair turns out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repair {
    /// Its level, counted from the lightest.
    pub level: usize,
    /// The share of its age that the part keeps.
    pub age_kept: f64,
    /// The exponent of its cost.
    pub cost_exponent: f64,
    /// The exponent of its time.
    pub time_exponent: f64,
}

impl Repair {
    /// Its cost and its time, as shares of those of a repair that would leave no age. Neither is
    /// above 1.
    pub fn shares(&self) -> [f64; 2] {
        [self.cost_exponent, self.time_exponent]
            .map(|exponent| libm::pow(1.0 - self.age_kept, exponent.max(0.0)))
    }
}

/// All that an operator may be wrong about.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameters {
    /// The lives of each kind of part.
    pub lives: Vec<LifeLaw>,
    /// The errors of predictions.
    pub prediction: Prediction,
    /// The levels of major repair, from the lightest.
    pub levels: Vec<Quality>,
    /// The exponent of a major repair's cost.
    pub cost_exponent: Normal,
    /// The exponent of its time.
    pub time_exponent: Normal,
}

impl Parameters {
    /// Draws a major repair of a level.
    pub fn draw_repair(&self, level: usize, stream: &mut impl Rng) -> Repair {
        let quality = self.levels[level];
        let [alpha, beta] = quality.shapes();
        let cost_exponent = self.cost_exponent.at(stream.sample(StandardNormal));
        let time_exponent = self.time_exponent.at(stream.sample(StandardNormal));
        let age_kept = Beta::new(alpha, beta).map_or(quality.mean, |law| stream.sample(law));
        Repair { level, age_kept, cost_exponent, time_exponent }
    }
}

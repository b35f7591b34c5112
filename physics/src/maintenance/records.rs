//! An operator's database, and the parameters that it gives.

use rand::{Rng, RngExt};
use rand_distr::Open01;

use super::laws::{LIKELY_LIVES, MEAN_SCORE};
use super::{
    BetaSums, Condition, LifeLaw, Lifetime, Normal, NormalSums, Parameters, Part, Prediction,
    Repair, fit_weibull, midpoints,
};

/// The number of evenly spread lives that stand for the records behind a first belief.
const PRIOR_POINTS: usize = 256;
/// The same for a running part.
const RUNNING_POINTS: usize = 8;
/// How often running parts' lives are inferred anew, and the law refitted to them.
const ROUNDS: usize = 3;

/// Predictions that have been checked against the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ErrorSums {
    count: f64,
    sizes: f64,
    life_to_come: f64,
}

impl ErrorSums {
    /// Adds a prediction of a true wear.
    #[inline]
    pub fn add(&mut self, predicted: f64, wear: f64) {
        self.count += 1.0;
        self.sizes += (predicted - wear).abs();
        self.life_to_come += 1.0 - wear;
    }

    fn add_scaled(&mut self, other: &Self, factor: f64) {
        self.count += factor * other.count;
        self.sizes += factor * other.sizes;
        self.life_to_come += factor * other.life_to_come;
    }

    /// The growth of the error at which the mean size of these, and of `count` records that follow
    /// `prior` exactly, is the expected one.
    fn fit(mut self, prior: Prediction, count: f64) -> Prediction {
        let typical = Self { count: 1.0, sizes: 1.0 - prior.accuracy(), life_to_come: 0.5 };
        self.add_scaled(&typical, count);
        let growth = (self.sizes / MEAN_SCORE - self.count * prior.error) / self.life_to_come;
        Prediction { error_growth: growth.max(0.0), ..prior }
    }
}

/// What has been seen since the first beliefs were formed.
#[derive(Clone, Debug, PartialEq)]
pub struct Records {
    /// For each kind of part, the lives that have ended.
    pub lives: Vec<Vec<Lifetime>>,
    errors: ErrorSums,
    levels: Vec<BetaSums>,
    cost_exponents: NormalSums,
    time_exponents: NormalSums,
}

impl Records {
    /// An empty database for such parameters.
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            lives: vec![Vec::new(); parameters.lives.len()],
            errors: ErrorSums::default(),
            levels: vec![BetaSums::default(); parameters.levels.len()],
            cost_exponents: NormalSums::default(),
            time_exponents: NormalSums::default(),
        }
    }

    /// Adds a major repair.
    pub fn add_repair(&mut self, repair: &Repair) {
        self.levels[repair.level].add(repair.age_kept);
        self.cost_exponents.add(repair.cost_exponent, 1.0);
        self.time_exponents.add(repair.time_exponent, 1.0);
    }

    /// Adds the predictions of one life. If it kept one error, they count as one record.
    pub fn add_errors(&mut self, errors: &ErrorSums, is_kept: bool) {
        self.errors.add_scaled(errors, if is_kept { 1.0 / errors.count.max(1.0) } else { 1.0 });
    }

    /// Adds `count` records of each quantity from other farms, which follow `truth`.
    pub fn add_outside(&mut self, truth: &Parameters, count: usize, stream: &mut impl Rng) {
        for _ in 0..count {
            for (lives, law) in self.lives.iter_mut().zip(&truth.lives) {
                lives.push(Lifetime::whole(law.outlived_by(stream.sample(Open01), 0.0)));
            }
            let wear = stream.random();
            self.errors.add(truth.prediction.predict(wear, Prediction::draw_score(stream)), wear);
            self.add_repair(&truth.draw_repair(0, stream));
            for (level, sums) in self.levels.iter_mut().enumerate().skip(1) {
                sums.add(truth.draw_repair(level, stream).age_kept);
            }
        }
    }

    /// The likeliest parameters, given these records, the parts that are still `running`, and
    /// `count` earlier records of each quantity that follow `prior`.
    pub fn estimate(&self, prior: &Parameters, count: f64, running: &[Part]) -> Parameters {
        let prediction = self.errors.fit(prior.prediction, count);
        let life = |(kind, law): (usize, &LifeLaw)| {
            let earlier = midpoints(PRIOR_POINTS).map(|tail| Lifetime {
                weight: count / PRIOR_POINTS as f64,
                ..Lifetime::whole(law.outlived_by(tail, 0.0))
            });
            let ended = earlier.chain(self.lives[kind].iter().copied()).collect();
            let running = running.iter().filter(|part| part.kind == kind);
            fit_lives(*law, ended, running.map(|part| part.condition).collect(), &prediction)
        };
        let levels = self.levels.iter().zip(&prior.levels);
        let normal = |sums: NormalSums, law: Normal| sums.pooled(law, count).fit().unwrap_or(law);
        Parameters {
            lives: prior.lives.iter().enumerate().map(life).collect(),
            prediction,
            levels: levels
                .map(|(sums, &law)| sums.pooled(law, count).fit().unwrap_or(law))
                .collect(),
            cost_exponent: normal(self.cost_exponents, prior.cost_exponent),
            time_exponent: normal(self.time_exponents, prior.time_exponent),
        }
    }
}

/// Refits a law to the lives that have ended and those that run on.
///
/// A running part is censored at its age. But repairs hold that age to a share of the life, so the
/// age alone would make lives seem too long. Where a prediction tells more, the part counts as the
/// lives that both leave likely, and the fit is repeated: the EM algorithm.
fn fit_lives(
    mut law: LifeLaw,
    mut records: Vec<Lifetime>,
    running: Vec<Condition>,
    errors: &Prediction,
) -> LifeLaw {
    let (ended, stride) = (records.len(), LIKELY_LIVES / RUNNING_POINTS);
    let share = |hours| Lifetime { weight: 1.0 / RUNNING_POINTS as f64, ..Lifetime::whole(hours) };
    for _ in 0..if running.is_empty() { 1 } else { ROUNDS } {
        records.truncate(ended);
        for condition in &running {
            let Condition::Running { age_h, predicted, .. } = *condition else { continue };
            if predicted < errors.deviation(0.0) {
                records.push(Lifetime::censored(age_h));
            } else {
                let likely = law.likely_lives(age_h, predicted, errors);
                records.extend(likely.into_iter().skip(stride / 2).step_by(stride).map(share));
            }
        }
        law = refit(law, &records).unwrap_or(law);
    }
    law
}

/// The likeliest law of the same family. For a normal one, it takes one step of the EM algorithm.
fn refit(law: LifeLaw, records: &[Lifetime]) -> Option<LifeLaw> {
    let LifeLaw::Normal { shortest_h, .. } = law else { return fit_weibull(records) };
    let mut sums = NormalSums::default();
    for &Lifetime { hours, is_censored, weight } in records {
        if is_censored {
            let likely = midpoints(RUNNING_POINTS).map(|tail| law.outlived_by(tail, hours));
            likely.for_each(|hours| sums.add(hours, weight / RUNNING_POINTS as f64));
        } else {
            sums.add(hours, weight);
        }
    }
    sums.fit().map(|hours| LifeLaw::Normal { hours, shortest_h })
}

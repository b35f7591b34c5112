//! The planner's model of a farm: reviews and cycles alone, with no vessels and no weather.
//!
//! Three things make it cheap. It skips the reviews at which no part could be aged. Each draw is a
//! look into a table of quantiles, keyed by life, part, purpose and a counter, so every policy meets
//! the same lives. And an action is charged its expected cost, on which nothing that follows depends.

use std::ops::Range;
use std::sync::LazyLock;

use super::laws::{LIKELY_LIVES, MAX_SCORE};
use super::{Action, Condition, Effort, Outlook, Part, Repair, Thresholds, midpoints};
use crate::climate::YEAR_DAYS;
use crate::normal::upper_quantile;
use crate::storm::storm_key as keyed;

const QUANTILES: usize = 256;
const FINE_QUANTILES: usize = 4_096;

/// Equally likely errors of prediction, in deviations. None is above [`MAX_SCORE`].
static SCORES: LazyLock<[f64; FINE_QUANTILES]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let size = 1.0 + upper_quantile(((index / 2) as f64 + 0.5) * 2.0 / FINE_QUANTILES as f64);
        if index % 2 == 0 { size } else { -size }
    })
});

/// Equally likely waits for an event that comes once a day.
static WAITS: LazyLock<[f64; FINE_QUANTILES]> = LazyLock::new(|| {
    std::array::from_fn(|index| -libm::log((index as f64 + 0.5) / FINE_QUANTILES as f64))
});

/// What a draw is for.
#[derive(Clone, Copy)]
enum Purpose {
    Life,
    Repair,
    Shock,
    Prediction,
}

#[inline]
fn pick<const N: usize>(table: &[f64; N], bits: u64) -> f64 {
    table[bits as usize % N]
}

/// An action's expected cost: money, and days for which the asset stands still.
#[derive(Clone, Copy, Default)]
struct Price {
    money: f64,
    stopped_days: f64,
}

impl Price {
    fn new(effort: &Effort, cost_share: f64, days: f64) -> Self {
        let day_rate = effort.vessel_day_rate + effort.labour_day_rate;
        let stopped_days = if effort.stops { days } else { 0.0 };
        Self { money: effort.cost * cost_share + days * day_rate, stopped_days }
    }
}

/// What is worked out once for a kind of part.
struct Tables {
    lives_h: [f64; QUANTILES],
    /// For failure, replacement, basic repair, and then each level of major repair.
    prices: Vec<Price>,
}

const FAILURE: usize = 0;
const REPLACEMENT: usize = 1;
const BASIC_REPAIR: usize = 2;
const MAJOR_REPAIR: usize = 3;

/// A part in one life of the farm. Times are days from now.
#[derive(Clone, Copy, Default)]
struct Unit {
    key: u64,
    /// When its age would have been nothing.
    born: f64,
    life: f64,
    /// The error that it keeps, or else the largest that it can draw.
    score: f64,
    /// The least wear at which it could be predicted to be aged.
    alert: f64,
    fails: f64,
    next_shock: f64,
    /// How many draws it has made, for each purpose that is counted.
    draws: [u32; 3],
}

impl Unit {
    #[inline]
    fn bits(&self, purpose: Purpose, counter: u32) -> u64 {
        keyed(self.key, u64::from(counter) * 4 + purpose as u64)
    }

    #[inline]
    fn draw(&mut self, purpose: Purpose) -> u64 {
        self.draws[purpose as usize] += 1;
        self.bits(purpose, self.draws[purpose as usize])
    }

    #[inline]
    fn set_born(&mut self, born: f64) {
        (self.born, self.fails) = (born, born + self.life);
    }

    /// Before this day, no review need look at it.
    #[inline]
    fn quiet_until(&self) -> f64 {
        least(least(self.born + self.alert * self.life, self.fails), self.next_shock)
    }
}

/// One instruction, where `f64::min` must allow for what is not a number.
#[inline]
fn least(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

/// Values policies on an outlook.
pub struct Planner<'a> {
    outlook: &'a Outlook,
    key: u64,
    tables: Vec<Tables>,
    /// For each level, equally likely shares of the age that is kept.
    ages_kept: Vec<[f64; QUANTILES]>,
    /// For each running part, equally likely lives.
    likely_h: Vec<[f64; LIKELY_LIVES]>,
    scores: &'static [f64; FINE_QUANTILES],
    waits: &'static [f64; FINE_QUANTILES],
}

impl<'a> Planner<'a> {
    /// The `key` names the series of lives that it imagines.
    pub fn new(outlook: &'a Outlook, key: u64) -> Self {
        let (parameters, tariff) = (&outlook.parameters, &outlook.tariff);
        let ages_kept: Vec<[f64; QUANTILES]> =
            parameters.levels.iter().map(|level| level.quantiles()).collect();
        let normal: Vec<_> = midpoints(QUANTILES).map(upper_quantile).collect();
        // Pairing quantile i with quantile 99 i spreads the pairs evenly over both distributions.
        let shares = ages_kept.iter().enumerate().map(|(level, kept)| {
            std::array::from_fn(|index| {
                let score = normal[index * 99 % QUANTILES];
                let (cost_exponent, time_exponent) =
                    (parameters.cost_exponent.at(score), parameters.time_exponent.at(score));
                Repair { level, age_kept: kept[index], cost_exponent, time_exponent }.shares()
            })
        });
        let shares: Vec<[[f64; 2]; QUANTILES]> = shares.collect();
        let tables = outlook.kinds.iter().zip(&parameters.lives).map(|(kind, law)| {
            let whole = |effort: &Effort| Price::new(effort, 1.0, tariff.days(effort.work_h));
            let major = shares.iter().map(|shares| {
                let costs: f64 = shares.iter().map(|[cost, _]| cost).sum();
                let days =
                    shares.iter().map(|[_, time]| tariff.days(kind.major_repair.work_h * time));
                let count = QUANTILES as f64;
                Price::new(&kind.major_repair, costs / count, days.sum::<f64>() / count)
            });
            let basic = kind.basic_repair.as_ref().map(whole).unwrap_or_default();
            let prices = [whole(&kind.failure), whole(&kind.replacement), basic];
            let life_h = |index| law.outlived_by((index as f64 + 0.5) / QUANTILES as f64, 0.0);
            Tables {
                lives_h: std::array::from_fn(life_h),
                prices: prices.into_iter().chain(major).collect(),
            }
        });
        let likely_h = outlook.parts.iter().map(|part| match part.condition {
            Condition::Running { life_h: Some(life_h), .. } => [life_h; LIKELY_LIVES],
            Condition::Running { age_h, predicted, .. } => {
                parameters.lives[part.kind].likely_lives(age_h, predicted, &parameters.prediction)
            }
            Condition::New | Condition::Failed => [0.0; LIKELY_LIVES],
        });
        let (tables, likely_h) = (tables.collect(), likely_h.collect());
        Self { outlook, key, tables, ages_kept, likely_h, scores: &SCORES, waits: &WAITS }
    }

    /// The sum, over the lives with these numbers, of all that is lost up to the horizon.
    pub fn loss(&self, policy: &Thresholds, lives: Range<u64>) -> f64 {
        let mut units = vec![Unit::default(); self.outlook.parts.len()];
        let mut quiet = vec![0.0; units.len()];
        lives.map(|life| self.live(policy, keyed(self.key, life), &mut units, &mut quiet)).sum()
    }

    /// The mean loss in a year, on `count` lives that no search meets.
    pub fn fresh_loss_per_year(&self, policy: &Thresholds, count: u64) -> f64 {
        const FIRST: u64 = 1 << 62;
        let years = self.outlook.horizon_days / YEAR_DAYS;
        self.loss(policy, FIRST..FIRST + count) / count as f64 / years
    }

    fn live(&self, policy: &Thresholds, key: u64, units: &mut [Unit], quiet: &mut [f64]) -> f64 {
        let Outlook { horizon_days, first_review_days, review_days, ref parts, .. } = *self.outlook;
        let mut soonest = f64::INFINITY;
        for (index, (unit, quiet)) in units.iter_mut().zip(&mut *quiet).enumerate() {
            *unit = self.first_unit(policy, index, keyed(key, index as u64));
            *quiet = unit.quiet_until();
            soonest = least(soonest, *quiet);
        }
        let (mut loss, mut next) = (0.0, 0_u32);
        loop {
            let due = (least(soonest, horizon_days) - first_review_days) / review_days;
            let review = next.max((due + 0.999_999) as u32);
            let day = first_review_days + f64::from(review) * review_days;
            if day >= horizon_days {
                return loss;
            }
            let (mut has_failure, mut aged) = (false, 0);
            soonest = f64::INFINITY;
            for ((unit, quiet), part) in units.iter_mut().zip(&mut *quiet).zip(parts) {
                if *quiet <= day {
                    if unit.next_shock <= day {
                        self.shock(unit, part, day);
                        *quiet = unit.quiet_until();
                    }
                    has_failure |= unit.fails <= day;
                    aged += u32::from(self.predict(unit, review, day) >= policy.replace_from);
                }
                soonest = least(soonest, *quiet);
            }
            if has_failure || aged >= policy.aged_parts {
                loss += self.hold_cycle(policy, (review, day), units);
                soonest = f64::INFINITY;
                for (unit, quiet) in units.iter().zip(&mut *quiet) {
                    *quiet = unit.quiet_until();
                    soonest = least(soonest, *quiet);
                }
            }
            next = review + 1;
        }
    }

    #[inline]
    fn first_unit(&self, policy: &Thresholds, index: usize, key: u64) -> Unit {
        let (part, errors) = (&self.outlook.parts[index], &self.outlook.parameters.prediction);
        let mut unit = Unit { key, next_shock: f64::INFINITY, ..Unit::default() };
        if let Some(shocks) = &self.outlook.kinds[part.kind].shocks {
            unit.next_shock = pick(self.waits, unit.draw(Purpose::Shock)) / shocks.per_day;
        }
        match part.condition {
            Condition::New => self.renew(policy, &mut unit, part, 0.0),
            Condition::Failed => unit.life = 1.0,
            Condition::Running { age_h, predicted, .. } => {
                let life_h = pick(&self.likely_h[index], unit.draw(Purpose::Life));
                unit.life = life_h * part.days_per_h;
                unit.set_born(-age_h * part.days_per_h);
                self.set_score(policy, &mut unit, || {
                    let wear = age_h / life_h;
                    (predicted - wear) / errors.deviation(wear).max(1e-9)
                });
            }
        }
        unit
    }

    #[inline]
    fn renew(&self, policy: &Thresholds, unit: &mut Unit, part: &Part, day: f64) {
        let bits = unit.draw(Purpose::Life);
        unit.life = pick(&self.tables[part.kind].lives_h, bits) * part.days_per_h;
        unit.set_born(day);
        self.set_score(policy, unit, || pick(self.scores, bits >> 32));
    }

    #[inline]
    fn set_score(&self, policy: &Thresholds, unit: &mut Unit, kept: impl FnOnce() -> f64) {
        let errors = &self.outlook.parameters.prediction;
        unit.score = if errors.is_kept { kept() } else { MAX_SCORE };
        // For one score, the prediction is a straight line in the wear.
        let (when_new, slope) =
            (errors.predict(0.0, unit.score), 1.0 - unit.score * errors.error_growth);
        unit.alert = if slope > 0.0 { (policy.replace_from - when_new) / slope } else { 0.0 };
    }

    #[inline]
    fn predict(&self, unit: &Unit, review: u32, day: f64) -> f64 {
        let errors = &self.outlook.parameters.prediction;
        let score = match errors.is_kept {
            true => unit.score,
            false => pick(self.scores, unit.bits(Purpose::Prediction, review)),
        };
        errors.predict((day - unit.born) / unit.life, score)
    }

    /// Applies a part's shocks up to a day.
    fn shock(&self, unit: &mut Unit, part: &Part, day: f64) {
        let Some(shocks) = &self.outlook.kinds[part.kind].shocks else { return };
        while unit.next_shock <= day {
            let (when, bits) = (unit.next_shock, unit.draw(Purpose::Shock));
            unit.next_shock += pick(self.waits, bits) / shocks.per_day;
            if when >= unit.fails {
                continue;
            }
            if f64::from((bits >> 32) as u32) < shocks.critical_share * f64::from(u32::MAX) {
                unit.fails = when;
            } else {
                unit.set_born(when - (when - unit.born) * shocks.age_factor);
                unit.fails = unit.fails.max(when);
            }
        }
    }

    /// Gives every part its action, and returns the cost.
    fn hold_cycle(
        &self,
        policy: &Thresholds,
        (review, day): (u32, f64),
        units: &mut [Unit],
    ) -> f64 {
        let Outlook { is_at_once, ref tariff, ref kinds, ref parts, .. } = *self.outlook;
        let arrival = day + tariff.mobilisation_days;
        let (done, longest_wait) =
            if is_at_once { (day, f64::INFINITY) } else { (arrival, tariff.mobilisation_days) };
        // An asset with several failures waits only once.
        let (mut cost, mut waiting) = (tariff.cycle_cost, (usize::MAX, 0.0));
        for (unit, part) in units.iter_mut().zip(parts) {
            let action = if unit.fails <= done {
                let days = least(arrival - unit.fails, longest_wait);
                let lost = days * kinds[part.kind].output_loss * part.day_value;
                let charged = if waiting.0 == part.asset { waiting.1 } else { 0.0 };
                waiting = (part.asset, lost.max(charged));
                cost += waiting.1 - charged;
                self.renew(policy, unit, part, done);
                FAILURE
            } else {
                match policy.action(self.predict(unit, review, day), self.ages_kept.len()) {
                    Action::BasicRepair => BASIC_REPAIR,
                    Action::MajorRepair(level) => {
                        let kept = pick(&self.ages_kept[level], unit.draw(Purpose::Repair));
                        unit.set_born(done - kept * (done - unit.born));
                        MAJOR_REPAIR + level
                    }
                    Action::Replacement => {
                        self.renew(policy, unit, part, done);
                        REPLACEMENT
                    }
                }
            };
            let price = self.tables[part.kind].prices[action];
            cost += price.money + price.stopped_days * part.day_value;
        }
        cost
    }
}

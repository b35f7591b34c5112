//! Predictive, opportunistic maintenance, after Li, Jiang, Carroll and Negenborn (2023): its
//! rules, a cheap model of a farm under them, the search for thresholds, and the estimators.
//!
//! A part's *wear* is its age over its life, so it fails at a wear of 1. The simulation and the
//! planner both take their rules from here.

mod estimate;
mod laws;
mod outlook;
mod planner;
mod records;
mod search;

pub use self::estimate::Lifetime;
use self::estimate::{BetaSums, NormalSums, fit_weibull};
pub use self::laws::{LifeLaw, Normal, Parameters, Prediction, Quality, Repair};
pub use self::outlook::{Condition, Effort, Kind, Outlook, Part, Shocks, Tariff};
pub use self::planner::Planner;
pub use self::records::{ErrorSums, Records};
pub use self::search::{Bounds, Found, Method, Search, Swarm, Trial};

/// A policy: the paper's three thresholds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thresholds {
    /// In a cycle, a part with at least this predicted wear gets a major repair.
    pub repair_from: f64,
    /// One with at least this is aged, and is replaced.
    pub replace_from: f64,
    /// This many aged parts open a cycle.
    pub aged_parts: u32,
}

/// What a cycle does to a part that has not failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Its age stays as it is.
    BasicRepair,
    /// Its age is cut by a repair of this level, counted from the lightest.
    MajorRepair(usize),
    /// It is made new.
    Replacement,
}

impl Thresholds {
    /// The fewest of `parts` that make up a share of them. It is at least one.
    pub fn count(share: f64, parts: usize) -> u32 {
        ((share * parts as f64 - 1e-9).ceil() as u32).max(1)
    }

    /// The action for a predicted wear. Each of the `levels` of major repair has an equal band.
    #[inline]
    pub fn action(&self, predicted: f64, levels: usize) -> Action {
        if predicted >= self.replace_from {
            Action::Replacement
        } else if predicted < self.repair_from {
            Action::BasicRepair
        } else {
            let bands_per_wear = levels as f64 / (self.replace_from - self.repair_from);
            let band = ((predicted - self.repair_from) * bands_per_wear) as u32;
            Action::MajorRepair((band as usize).min(levels - 1))
        }
    }
}

/// The middles of `count` equal parts of the range from 0 to 1.
fn midpoints(count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |index| (index as f64 + 0.5) / count as f64)
}

/// The places, counted in cells, that divide the cells' total weight into equally likely parts.
fn quantile_places<const N: usize>(weights: &[f64]) -> Option<[f64; N]> {
    let total: f64 = weights.iter().sum();
    let (mut cell, mut passed) = (0, 0.0);
    (total > 0.0 && total.is_finite()).then(|| {
        std::array::from_fn(|index| {
            let wanted = (index as f64 + 0.5) / N as f64 * total;
            while cell + 1 < weights.len() && passed + weights[cell] < wanted {
                passed += weights[cell];
                cell += 1;
            }
            cell as f64 + ((wanted - passed) / weights[cell]).min(1.0)
        })
    })
}

#[cfg(test)]
mod tests;

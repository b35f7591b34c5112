//! A survival storm on a farm's moorings: capacities, demands, the cascade and its cost, after
//! Devin, DuPont, Hallowell and Arwade (2021).
//!
//! The storm comes from the bearing of each berth's first line. A berth's *state* is the set of
//! its lost lines, as bits. *Event* k is the instant at which line k of a berth peaks.

mod cascade;
mod cost;
mod damage;
mod scores;

pub use self::cascade::{Cascade, CascadeRules};
pub use self::cost::{Bill, CostRules, Delays, Pile, RepairCosts};
pub use self::damage::{Damage, Failure, Item};
pub use self::scores::storm_key;

/// The most lines at a berth for which loads can be given.
pub const MAX_LINES: usize = 6;
/// The most segments in a line.
pub const MAX_SEGMENTS: usize = 20;

/// A quantity whose logarithm is normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lognormal {
    /// The mean of the logarithm.
    pub mu: f64,
    /// Its standard deviation.
    pub sigma: f64,
}

impl Lognormal {
    /// From the quantity's own mean and coefficient of variation.
    pub fn with_mean(mean: f64, variation: f64) -> Self {
        let variance = libm::log1p(variation * variation);
        Self { mu: libm::log(mean) - variance / 2.0, sigma: variance.sqrt() }
    }

    /// The logarithm at a standard normal score.
    #[inline]
    pub(crate) fn ln_at(self, score: f64) -> f64 {
        self.mu + self.sigma * score
    }
}

/// The distribution of a line's tension at its anchor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tension {
    /// Normal, in newtons.
    Normal {
        /// The mean.
        mean_n: f64,
        /// The standard deviation.
        deviation_n: f64,
    },
    /// Lognormal, in newtons.
    Lognormal(Lognormal),
}

impl Tension {
    /// No tension at all.
    pub const SLACK: Self = Self::Normal { mean_n: 0.0, deviation_n: 0.0 };

    /// The tension at a standard normal score.
    #[inline]
    pub fn at(self, score: f64) -> f64 {
        match self {
            Self::Normal { mean_n, deviation_n } => mean_n + deviation_n * score,
            Self::Lognormal(tension) => libm::exp(tension.ln_at(score)),
        }
    }
}

/// What a storm does to a berth in one state.
#[derive(Clone, Debug, PartialEq)]
pub struct StateLoads {
    /// The platform's drift: downwind, and to the side of its last line.
    pub offset_m: (f64, f64),
    /// For each line, the peak tension of each segment in newtons. A lost line has none.
    pub segments: Vec<Vec<Lognormal>>,
    /// For each line, its tension at the anchor in each event.
    pub at_anchor: Vec<Vec<Tension>>,
}

/// What lines and anchors can bear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacities {
    /// A line's segment, in newtons.
    pub segment: Lognormal,
    /// An anchor with an overstrength factor of 1, in newtons.
    pub anchor: Lognormal,
    /// The share of that which is left once a berth that it holds has lost a line.
    pub torsion_factor: f64,
}

//! The facts of predictive maintenance.

use serde::{Deserialize, Serialize};

use crate::TaskId;
use crate::terms::{Knowledge, LifeFamily, SearchMethod};

/// A search for new thresholds, and the beliefs that it rested on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MaintenancePlan {
    /// How it searched.
    pub method: SearchMethod,
    /// The lives of the farm that it simulated.
    pub lives_simulated: u64,
    /// What it expects to lose in each remaining year, in whole money of the first year.
    pub expected_loss_per_year: i64,
    /// Where its parameters came from.
    pub parameters: Knowledge,
    /// Whether it saw the true lives of running parts.
    pub sees_true_lives: bool,
    /// The lives of each kind of part.
    pub lives: Vec<LifeBelief>,
    /// The growth of a prediction's error with the life to come.
    pub error_growth: f64,
    /// The share of its age that a part keeps, at each level of major repair.
    pub age_kept: Vec<Moments>,
    /// The exponent of a major repair's cost.
    pub cost_exponent: Moments,
    /// The exponent of its time.
    pub time_exponent: Moments,
}

/// The believed distribution of one failure mode's lives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LifeBelief {
    /// The failure mode.
    pub task: TaskId,
    /// The family of the distribution.
    pub family: LifeFamily,
    /// A Weibull distribution's scale, or a normal one's mean.
    pub scale_h: f64,
    /// A Weibull distribution's shape, or a normal one's standard deviation over its mean.
    pub shape: f64,
    /// The lives of known length that it was estimated from.
    pub ended: u32,
    /// And those of parts that still ran, or were lost before they wore out.
    pub censored: u32,
}

/// The first two moments of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub deviation: f64,
}

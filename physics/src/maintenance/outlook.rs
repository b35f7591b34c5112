//! A farm as its operator believes it to be, and what is still ahead of it.

use super::Parameters;

/// How a cycle is charged: Equations 22 to 24.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tariff {
    /// Paid once for each cycle.
    pub cycle_cost: f64,
    /// The time that vessels take to come.
    pub mobilisation_days: f64,
    /// The hours of work that make a day.
    pub hours_per_day: f64,
    /// Whether each action's days are rounded up.
    pub whole_days: bool,
}

impl Tariff {
    /// The days that some work is charged for.
    pub fn days(&self, work_h: f64) -> f64 {
        let days = work_h / self.hours_per_day;
        if self.whole_days { days.ceil() } else { days }
    }
}

/// What an action takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effort {
    /// Hours of work.
    pub work_h: f64,
    /// Parts and materials.
    pub cost: f64,
    /// Its vessels, for a day.
    pub vessel_day_rate: f64,
    /// Its people, for a day.
    pub labour_day_rate: f64,
    /// Whether the asset stands still for it.
    pub stops: bool,
}

/// The shocks that matter to a part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shocks {
    /// How many come in a day, on average. It is above 0.
    pub per_day: f64,
    /// The share of them that make it fail.
    pub critical_share: f64,
    /// The factor by which any other multiplies its age.
    pub age_factor: f64,
}

/// A kind of part.
#[derive(Clone, Debug, PartialEq)]
pub struct Kind {
    /// Its replacement after a failure.
    pub failure: Effort,
    /// Its replacement before one.
    pub replacement: Effort,
    /// A major repair that would leave it no age.
    pub major_repair: Effort,
    /// Its basic repair, if it has one.
    pub basic_repair: Option<Effort>,
    /// The share of the asset's output that its failure takes.
    pub output_loss: f64,
    /// Its shocks.
    pub shocks: Option<Shocks>,
}

/// What is known of one part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    /// It is new, or is about to be made so.
    New,
    /// It has failed, and waits for the next cycle.
    Failed,
    /// It is in use.
    Running {
        /// Its age, as repairs and shocks have left it.
        age_h: f64,
        /// Its predicted wear.
        predicted: f64,
        /// Its true life, if the planner may see that.
        life_h: Option<f64>,
    },
}

/// One part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    /// The index of its kind.
    pub kind: usize,
    /// The number of its asset. One asset's parts stand together.
    pub asset: usize,
    /// What a day's stop of that asset loses.
    pub day_value: f64,
    /// The days in which it ages by an hour of its measure.
    pub days_per_h: f64,
    /// What is known of it.
    pub condition: Condition,
}

/// All that a planner is given.
#[derive(Clone, Debug, PartialEq)]
pub struct Outlook {
    /// The time to the horizon.
    pub horizon_days: f64,
    /// The time to the next review.
    pub first_review_days: f64,
    /// The time from one review to the next.
    pub review_days: f64,
    /// Whether a cycle takes effect at once. If not, a failure calls its vessel without waiting for
    /// a review, and parts can fail while a cycle's vessels come.
    pub is_at_once: bool,
    /// How cycles are charged.
    pub tariff: Tariff,
    /// The believed distributions.
    pub parameters: Parameters,
    /// The kinds of part.
    pub kinds: Vec<Kind>,
    /// The parts.
    pub parts: Vec<Part>,
}

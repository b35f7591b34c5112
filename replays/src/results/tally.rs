//! Sums over some slice of a run: a month, a year, an asset, a part.

use std::ops::AddAssign;

use crate::Fact;
use crate::terms::{Account, Reason, Wait};

/// Downtime and what it cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Loss {
    /// Time at no output.
    pub down_s: i64,
    /// Energy forgone, derating included.
    pub energy_wh: i64,
}

impl AddAssign for Loss {
    fn add_assign(&mut self, other: Self) {
        self.down_s = self.down_s.saturating_add(other.down_s);
        self.energy_wh = self.energy_wh.saturating_add(other.energy_wh);
    }
}

/// Exact sums of facts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Time in which turbines could produce.
    pub running_s: i128,
    /// Energy produced, before losses.
    pub energy_wh: i128,
    /// Energy that reached the grid.
    pub delivered_wh: i128,
    /// What it was sold for.
    pub revenue_cents: i128,
    /// What the energy that was lost would have been sold for.
    pub lost_value_cents: i128,
    /// Losses by what they waited for, in the order of [`Wait::ALL`].
    pub lost_by_wait: [Loss; Wait::ALL.len()],
    /// The same losses by their reason, in the order of [`Reason::ALL`].
    pub lost_by_reason: [Loss; Reason::ALL.len()],
    /// Costs in the order of [`Account::ALL`].
    pub cost_cents: [i128; Account::ALL.len()],
    /// Failures.
    pub failures: i128,
    /// Swaps. A turbine's own tally counts each in which it took part.
    pub swaps: i128,
    /// Turbines that reached the end of their life.
    pub lives_ended: i128,
    /// Storms.
    pub storms: i128,
    /// Anchors that failed in them.
    pub failed_anchors: i128,
    /// Mooring lines that were lost.
    pub lost_lines: i128,
    /// Moves of one floater.
    pub moves: i128,
    /// How far floaters were winched in them.
    pub moved_mm: i128,
    /// Jobs raised.
    pub jobs_raised: i128,
    /// Jobs on which work began.
    pub jobs_started: i128,
    /// The time that those waited before it began.
    pub waited_s: i128,
    /// Jobs finished.
    pub jobs_done: i128,
    /// Jobs cancelled.
    pub jobs_cancelled: i128,
    /// Jobs unfinished at the end.
    pub jobs_open: i128,
    /// Those of them that were overdue.
    pub jobs_overdue: i128,
    /// Fuel burnt.
    pub fuel_ml: i128,
    /// Carbon dioxide from it.
    pub co2_g: i128,
}

/// `part / whole`, or `if_none` where there is no whole.
pub(crate) fn ratio(part: f64, whole: f64, if_none: f64) -> f64 {
    if whole > 0.0 { part / whole } else { if_none }
}

impl Tally {
    /// Adds what a fact says by itself. Waits and overdue jobs need more than one fact.
    #[inline(always)]
    pub fn add(&mut self, fact: &Fact) {
        match *fact {
            Fact::Produced { running_s, energy_wh, delivered_wh, revenue_cents, .. } => {
                self.running_s += i128::from(running_s);
                self.energy_wh += i128::from(energy_wh);
                self.delivered_wh += i128::from(delivered_wh);
                self.revenue_cents += i128::from(revenue_cents);
            }
            Fact::Lost { reason, wait, down_s, energy_wh, value_cents, .. } => {
                self.lost_by_wait[wait as usize] += Loss { down_s, energy_wh };
                self.lost_by_reason[reason as usize] += Loss { down_s, energy_wh };
                self.lost_value_cents += i128::from(value_cents);
            }
            Fact::Paid { account, amount_cents, .. } => {
                self.cost_cents[account as usize] += i128::from(amount_cents);
            }
            Fact::Burned { fuel_l, co2_kg, .. } => {
                self.fuel_ml += i128::from((fuel_l * 1e3).round() as i64);
                self.co2_g += i128::from((co2_kg * 1e3).round() as i64);
            }
            Fact::Failed { .. } => self.failures += 1,
            Fact::Swapped { .. } => self.swaps += 1,
            Fact::LifeEnded { .. } => self.lives_ended += 1,
            Fact::StormStruck { .. } => self.storms += 1,
            Fact::AnchorFailed { .. } => self.failed_anchors += 1,
            Fact::LineLost { .. } => self.lost_lines += 1,
            Fact::MoveEnded { moves, distance_m } => {
                self.moves += i128::from(moves);
                self.moved_mm += i128::from((distance_m * 1e3).round() as i64);
            }
            Fact::JobRaised { .. } => self.jobs_raised += 1,
            Fact::JobDone { .. } => self.jobs_done += 1,
            Fact::JobCancelled { .. } => self.jobs_cancelled += 1,
            Fact::JobLeftOpen { .. } => self.jobs_open += 1,
            _ => {}
        }
    }

    /// All losses together.
    pub fn lost(&self) -> Loss {
        let mut total = Loss::default();
        self.lost_by_wait.iter().for_each(|&loss| total += loss);
        total
    }

    /// All costs together.
    pub fn total_cost_cents(&self) -> i128 {
        self.cost_cents.iter().sum()
    }

    /// The direct costs of maintenance.
    pub fn direct_cost_cents(&self) -> i128 {
        let direct = Account::ALL.into_iter().filter(|account| account.is_direct());
        direct.map(|account| self.cost_cents[account as usize]).sum()
    }

    /// Revenue less costs.
    pub fn cash_flow_cents(&self) -> i128 {
        self.revenue_cents - self.total_cost_cents()
    }

    /// The time for which turbines stood in the farm.
    pub(crate) fn present_s(&self) -> f64 {
        self.running_s as f64 + self.lost().down_s as f64
    }

    /// The share of that time in which they could produce.
    pub fn time_availability(&self) -> f64 {
        ratio(self.running_s as f64, self.present_s(), 1.0)
    }

    /// Energy produced over energy on offer. In a flat calm nothing is lost, so it is 1.
    pub(crate) fn energy_availability(&self) -> f64 {
        ratio(self.energy_wh as f64, self.energy_wh as f64 + self.lost().energy_wh as f64, 1.0)
    }

    /// The mean wait from the raising of a job to the start of its work.
    pub(crate) fn mean_wait_h(&self) -> f64 {
        ratio(self.waited_s as f64 / 3_600.0, self.jobs_started as f64, 0.0)
    }
}

impl AddAssign<&Self> for Tally {
    fn add_assign(&mut self, other: &Self) {
        macro_rules! sum {
            ($($field:ident)+; $($array:ident)+) => {
                // Naming every field makes a new one a compile error until it is summed too.
                let Self { $($field,)+ $($array,)+ } = other;
                $(self.$field += $field;)+
                $(self.$array.iter_mut().zip($array).for_each(|(ours, theirs)| *ours += *theirs);)+
            };
        }
        sum! {
            running_s energy_wh delivered_wh revenue_cents lost_value_cents failures swaps lives_ended
            jobs_raised jobs_started waited_s jobs_done jobs_cancelled jobs_open jobs_overdue
            fuel_ml co2_g storms failed_anchors lost_lines moves moved_mm;
            lost_by_wait lost_by_reason cost_cents
        }
    }
}

impl<'a> std::iter::Sum<&'a Self> for Tally {
    fn sum<I: Iterator<Item = &'a Self>>(tallies: I) -> Self {
        let mut total = Self::default();
        tallies.for_each(|tally| total += tally);
        total
    }
}

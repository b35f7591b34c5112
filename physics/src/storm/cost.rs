//! An estimate of what a storm's damage costs to mend.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::{Damage, storm_key};

/// A suction pile: an open steel tube, each of whose sizes is `c S^d` for a capacity `S` in kN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pile {
    /// The mean capacity with an overstrength factor of 1.
    pub capacity_kn: f64,
    /// `c` and `d` for the length.
    pub length_m: (f64, f64),
    /// `c` and `d` for the diameter.
    pub diameter_m: (f64, f64),
    /// `c` and `d` for the wall.
    pub wall_mm: (f64, f64),
    /// The steel's density.
    pub density_kg_m3: f64,
    /// Its price.
    pub price_per_t: f64,
}

impl Pile {
    /// The price of one with this overstrength factor.
    pub fn price(&self, factor: f64) -> f64 {
        let size = |(c, d): (f64, f64)| c * libm::pow(self.capacity_kn * factor, d);
        let diameter_m = size(self.diameter_m);
        let wall_m = (size(self.wall_mm) / 1e3).min(diameter_m / 2.0);
        let volume_m3 = PI * size(self.length_m) * wall_m * (diameter_m - wall_m);
        volume_m3 * self.density_kg_m3 / 1e3 * self.price_per_t
    }
}

/// Waits for the weather during a repair.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Delays {
    /// The shifts at sea, each of which may be delayed.
    pub shifts: u32,
    /// The probability that one is.
    pub probability: f64,
    /// Lengths of delay in hours, each with the sum of the weights up to and including its own.
    pub cumulative: Vec<(f64, f64)>,
}

impl Delays {
    /// The mean of the whole wait.
    pub fn mean_h(&self) -> f64 {
        let (mut weighted_h, mut total) = (0.0, 0.0);
        for &(delay_h, sum) in &self.cumulative {
            weighted_h += delay_h * (sum - std::mem::replace(&mut total, sum));
        }
        f64::from(self.shifts) * self.probability * weighted_h / total.max(f64::MIN_POSITIVE)
    }

    /// The whole wait after the storm with this key.
    pub fn draw_h(&self, key: u64) -> f64 {
        let Some(&(_, total)) = self.cumulative.last() else { return 0.0 };
        // No line or anchor has this index.
        let mut stream = SplitMix64::seed_from_u64(storm_key(key, u64::MAX / 2));
        let delays = (0..self.shifts).filter_map(|_| {
            let share = stream.random::<f64>() / self.probability;
            let row = || self.cumulative.partition_point(|&(_, sum)| sum <= share * total);
            (share < 1.0).then(row).and_then(|row| self.cumulative.get(row))
        });
        delays.fold(0.0, |sum_h, (delay_h, _)| sum_h + delay_h)
    }
}

/// The ways in which the authors' program departs from their paper's sums.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CostRules {
    /// The farm's lost power is multiplied by the number of strings that have lost any.
    pub outage_times_strings: bool,
    /// Disposal and the quay are paid once in every storm, whatever fails.
    pub flat_charges: bool,
    /// A sound anchor whose line breaks is kept.
    pub keeps_sound_anchors: bool,
}

/// Prices and times, with any profile applied.
#[derive(Clone, Debug, PartialEq)]
pub struct RepairCosts {
    /// The sums' rules.
    pub rules: CostRules,
    /// An anchor.
    pub pile: Pile,
    /// A new line.
    pub line: f64,
    /// Vessels and labour to lay an anchor.
    pub anchor_laying: f64,
    /// Removing the old one.
    pub anchor_removal: f64,
    /// Disposing of all the old anchors of a storm.
    pub disposal: f64,
    /// A turbine's new cable.
    pub cable: f64,
    /// Laying it.
    pub cable_laying: f64,
    /// A turbine's tows.
    pub towing: f64,
    /// Its parts at the quay.
    pub quay_parts: f64,
    /// The labour there.
    pub quay_labour: f64,
    /// The whole repair in perfect weather.
    pub repair_h: f64,
    /// The weather's part.
    pub delays: Delays,
    /// For each berth, its string, and the hourly value of the output at it and beyond it.
    pub strings: Vec<(usize, f64)>,
}

/// What one storm costs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bill(pub [f64; Self::ITEMS.len()]);

impl Bill {
    /// The names of its items.
    pub const ITEMS: [&str; 7] =
        ["anchors", "lines", "mooring_work", "cables", "towing", "quay_work", "lost_energy"];

    /// Their sum.
    pub fn total(&self) -> f64 {
        self.0.iter().sum()
    }
}

impl RepairCosts {
    /// The anchors that must be replaced, in order.
    pub fn replaced_anchors(&self, damage: &Damage) -> Vec<usize> {
        let mut anchors = Vec::with_capacity(damage.failures().len());
        match self.rules.keeps_sound_anchors {
            true => anchors.extend(damage.failed_anchors()),
            false => anchors.extend(damage.failures().iter().map(|of| damage.anchor_at(of.item))),
        }
        // An anchor's lines follow it, so this leaves little to sort.
        anchors.dedup();
        anchors.sort_unstable();
        anchors.dedup();
        anchors
    }

    /// The cost of some damage, given each anchor's price and the wait for the weather.
    pub fn bill(&self, damage: &Damage, prices: &[f64], delay_h: f64) -> Bill {
        let (replaced, turbines) = (self.replaced_anchors(damage), damage.hit.len() as f64);
        let (disposals, quay_visits) = match self.rules.flat_charges {
            true => (1.0, 1.0),
            false => (f64::from(!replaced.is_empty()), turbines),
        };
        Bill([
            replaced.iter().fold(0.0, |sum, &anchor| sum + prices[anchor]),
            damage.lost_lines().count() as f64 * self.line,
            replaced.len() as f64 * (self.anchor_laying + self.anchor_removal)
                + disposals * self.disposal,
            turbines * (self.cable + self.cable_laying),
            turbines * self.towing,
            quay_visits * (self.quay_parts + self.quay_labour),
            self.lost_per_h(damage) * (self.repair_h + delay_h),
        ])
    }

    /// A string is dark from its failed turbine that is nearest to the substation.
    fn lost_per_h(&self, damage: &Damage) -> f64 {
        let mut cuts: Vec<_> = damage.failed_berths().map(|berth| self.strings[berth]).collect();
        cuts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        cuts.dedup_by_key(|(string, _)| *string);
        let lost_per_h = cuts.iter().fold(0.0, |sum, (_, value)| sum + value);
        lost_per_h * if self.rules.outage_times_strings { cuts.len() as f64 } else { 1.0 }
    }
}

//! What a search for the best fleet may choose, and what each choice costs.

use indexmap::IndexMap;

use super::{Charter, FRACTION, MONEY, Purchase, Work};
use crate::notation::Bounds;

const FACTOR: Bounds = 0.001..=1.0;
const POINTS: Bounds = 0.0..=100.0;
/// More inspections than this in a year cannot be asked for.
pub(crate) const MAX_INSPECTIONS: u32 = 52;

section! {
    /// The bounds and the terms of a search for the best fleet.
    pub struct FleetSearch {
        /// The first year of each phase of life, starting with 1. Each phase has choices of its own.
        phases: Vec<u32> = vec![1], in 1.0..=500.0;
        /// The choices for classes of vessel, by name. Other classes take the defaults.
        vessels: IndexMap<String, VesselOptions> = IndexMap::new();
        /// The whole months round `hub.midwinter_month` that a class may take off.
        winter_months: u32 = 5, in 1.0..=11.0;
        /// A charter that has no rate of its own costs this many times a long hire.
        charter_factor: f64 = 1.5, in 0.0..=100.0;
        /// A night shift that has no rate of its own adds this share of the day rate, and the pay
        /// of a technician for each seat.
        night_share: f64 = 0.25, in 0.0..=100.0;
        /// Inspections of the turbines, on top of their services.
        inspections: InspectionOptions = InspectionOptions::default();
        /// The choices for every one of `hub.day_parts` and `spares`.
        all_parts: PartOptions = PartOptions::default();
        /// Choices for single ones, by name, each in place of the whole of `all_parts`.
        parts: IndexMap<String, PartOptions> = IndexMap::new();
        /// The constants of FLOTANT's surrogate functions, which only `--method flotant` uses.
        surrogate: Surrogate = Surrogate::default();
    }
}

section! {
    /// The whole numbers from which one is chosen.
    pub struct Between as row {
        /// The least.
        least: u32, in 0.0..=1_000.0;
        /// The most.
        most: u32, in 0.0..=1_000.0;
    }
}

section! {
    /// The choices for one class. `true` or `false` fixes a choice, and `None` leaves it open.
    pub struct VesselOptions {
        /// How many. `None` goes from what one job takes to twice the world's, or two more.
        count: Option<Between> = None;
        /// Whether they are kept for the whole phase, and not chartered.
        owned: Option<bool> = None;
        /// Whether they work at night. `None` keeps the nights of a class that has them already,
        /// unless `night_day_rate` says what they cost.
        nights: Option<bool> = None;
        /// Whether they work in winter.
        winter: Option<bool> = None;
        /// What it costs to buy one. `None` takes the class's own `purchase`, or a long hire.
        purchase: Option<Purchase> = None;
        /// The day rate of one that is owned. `None` takes the class's.
        owned_day_rate: Option<f64> = None, in MONEY;
        /// The same while it lies at the hub.
        owned_standby_day_rate: Option<f64> = None, in MONEY;
        /// The terms of a charter, for a class that the world owns.
        charter: Charter = Charter { mobilisation_days: 14.0, charter_days: 30.0, ..Charter::default() };
        /// The day rate of that charter. `None` goes by `charter_factor`.
        charter_day_rate: Option<f64> = None, in MONEY;
        /// What a night shift adds to its `crew_day_rate`. `None` goes by `night_share`.
        night_day_rate: Option<f64> = None, in MONEY;
    }
}

section! {
    /// The choices for a part.
    pub struct PartOptions {
        /// Whether it may be repaired at night. `None` leaves that open.
        night_repair: Option<bool> = None;
        /// The units to keep in store. `None` goes from 0 to twice the world's, or 3.
        stock: Option<Between> = None;
    }
}

section! {
    /// The choice of inspections.
    pub struct InspectionOptions {
        /// How many each turbine has in a year.
        per_year: Between = Between { least: 0, most: 6 };
        /// What one takes. `None` is 4 hours and 800 in parts, with the vessel and the team of the
        /// commonest repair on site.
        work: Option<Work> = None;
        /// How they lower the turbine's failure rates.
        rule: InspectionRule = InspectionRule::Lasting(LastingEffect::default()), in FACTOR;
        /// They never take the rates, with the phase's `rate_changes`, below this share.
        least_rate: f64 = 0.5, in FACTOR;
    }
}

choice! {
    /// How inspections lower failure rates.
    pub enum InspectionRule {
        /// Each lowers them for a time. Effects that overlap count once.
        Lasting(LastingEffect),
        /// FLOTANT's factor until the next is due: exp(-inspections a year x failures a year /
        /// the phase's years).
        Flotant,
        /// The factor until the next is due, for 1, 2, 3... a year. The last holds for more.
        Table(Vec<f64>),
    }
}

section! {
    /// The good that one inspection does.
    pub struct LastingEffect {
        /// The factor on the rates.
        factor: f64 = 0.5, in FACTOR;
        /// How long it holds.
        days: f64 = 30.0, in 1.0..=1e5;
    }
}

section! {
    /// The constants of FLOTANT's surrogate functions. All are printed there but the last.
    pub struct Surrogate {
        /// The share of a class's cost that night work is taken to save.
        night_saving: f64 = 0.25, in FRACTION;
        /// The share that a winter off is taken to save.
        season_saving: f64 = 0.25, in FRACTION;
        /// Points of availability for the largest fleet.
        fleet_points: f64 = 30.0, in POINTS;
        /// Points for a fleet that works all year.
        season_points: f64 = 10.0, in POINTS;
        /// Points for taking the failure rates down to `least_rate` of what they were.
        inspection_points: f64 = 40.0, in POINTS;
        /// Points for night repair of every part.
        night_points: f64 = 10.0, in POINTS;
        /// Points for a stock of every spare.
        stock_points: f64 = 10.0, in POINTS;
        /// In the ideal fleet, a vessel is at work on this share of the days.
        ideal_use: f64 = 0.5, in FACTOR;
    }
}

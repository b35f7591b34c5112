//! Vessels, and the hub that sends them.

use super::MONEY;
use crate::notation::Bounds;

const SPEED_KN: Bounds = 0.1..=500.0;
const FUEL_L_H: Bounds = 0.0..=1e5;

section! {
    /// A class of vessel.
    pub struct VesselClass {
        /// Capabilities that a job may ask for. The class's own name always counts as one.
        can: Vec<String> = Vec::new();
        /// How many there are. With `None` they are hired as needed, and no job queues.
        count: Option<u32> = None, in 0.0..=1_000.0;
        /// Sailing speed.
        speed_kn: f64, in SPEED_KN;
        /// Speed with a turbine in tow. `None` takes the sailing speed.
        tow_speed_kn: Option<f64> = None, in SPEED_KN;
        /// The limits on working and towing.
        work: WorkLimits = WorkLimits::default();
        /// Whether it waits out a long pause at the farm, and not at the hub.
        stays_offshore: bool = false;
        /// Paid for each job.
        mobilisation_cost: f64 = 0.0, in MONEY;
        /// Paid for each calendar day on which it works on a job.
        day_rate: f64 = 0.0, in MONEY;
        /// Its crew's pay for each such day.
        crew_day_rate: f64 = 0.0, in MONEY;
        /// Fuel burnt when sailing.
        fuel_l_h: f64 = 0.0, in FUEL_L_H;
        /// Fuel burnt with a turbine in tow.
        tow_fuel_l_h: f64 = 0.0, in FUEL_L_H;
    }
}

section! {
    /// When a vessel may work. A value equal to its limit is allowed.
    pub struct WorkLimits {
        /// The highest significant wave height.
        max_wave_m: Option<f64> = None, in 0.0..=50.0;
        /// The highest wind speed, at hub height.
        max_wind_m_s: Option<f64> = None, in 0.0..=200.0;
        /// Whether it works only between sunrise and sunset.
        daylight_only: bool = false;
        /// It lets a window shorter than this pass, unless the step would be finished in it.
        shortest_spell_h: f64 = 1.0, in 0.0..=1_000.0;
    }
}

section! {
    /// The maintenance hub's rules.
    pub struct HubRules {
        /// Whole months round midwinter in which no repair is done. Swaps go on.
        closed_months: u32 = 0, in 0.0..=12.0;
        /// The first month to close. The next are the month before it, the month after, and so on.
        midwinter_month: u32 = 1, in 1.0..=12.0;
    }
}

impl VesselClass {
    /// Whether the class called `name` can do a job that asks for `need`.
    pub fn serves(&self, name: &str, need: &str) -> bool {
        name == need || self.can.iter().any(|capability| capability == need)
    }
}

impl HubRules {
    /// The closed months, each from 1 to 12.
    pub fn closed(&self) -> Vec<u8> {
        let first = self.midwinter_month + 12 - self.closed_months / 2;
        (first..first + self.closed_months).map(|month| ((month - 1) % 12 + 1) as u8).collect()
    }
}

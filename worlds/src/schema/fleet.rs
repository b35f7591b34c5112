//! Vessels.

use windmoor_physics::weather::WeatherLimits;

use super::{FRACTION, MONEY, Season, Shift, World, Years};
use crate::notation::Bounds;

const SPEED_KN: Bounds = 0.01..=1e4;
const FUEL_L_H: Bounds = 0.0..=1e5;
const WAVE_M: Bounds = 0.0..=50.0;
const WIND_M_S: Bounds = 0.0..=200.0;
pub(crate) const KM_H_PER_KNOT: f64 = 1.852;

section! {
    /// A class of vessel.
    pub struct VesselClass {
        /// Capabilities that a job may ask for. The class's own name always counts as one.
        can: Vec<String> = Vec::new();
        /// How they are hired.
        hire: Hire = Hire::AsNeeded;
        /// How many there are. `None` means no limit if hired as needed, and otherwise one.
        count: Option<u32> = None, in 0.0..=1_000.0;
        /// The years in which they can be hired or called. `None` is the whole run.
        years: Option<Years> = None;
        /// What it costs to own each of them in those years, on hire or laid up.
        purchase: Option<Purchase> = None;
        /// Sailing speed.
        speed_kn: f64, in SPEED_KN;
        /// Speed with a turbine in tow. `None` takes the sailing speed.
        tow_speed_kn: Option<f64> = None, in SPEED_KN;
        /// The voyage from its base, which is also the tow to port. `None` takes the site's.
        hub_distance_km: Option<f64> = None, in 0.0..=2_000.0;
        /// The limits on working and towing.
        work: WorkLimits = WorkLimits::default();
        /// The limits on sailing and towing, which must hold for the whole passage.
        transit: TransitLimits = TransitLimits::default();
        /// Its working hours. With none it works day and night. Tows run on outside them.
        shifts: Vec<Shift> = Vec::new();
        /// Whether the voyages out and home must fit inside the shift.
        sails_within_shift: bool = true;
        /// Seasons in which it does not work, besides the hub's.
        closed_seasons: Vec<Season> = Vec::new();
        /// Seasons in which it must go slowly, besides the hub's.
        slow_seasons: Vec<SlowSeason> = Vec::new();
        /// Whether it waits at the farm, and not at the hub, over nights and bad weather.
        stays_offshore: bool = false;
        /// The most technicians that it carries.
        seats: Option<u32> = None, in 1.0..=1_000.0;
        /// Whether it brings technicians of its own, and draws none from the hub's pool.
        own_technicians: bool = false;
        /// Time to put people aboard an asset, and the same to take them off.
        transfer_h: f64 = 0.0, in 0.0..=100.0;
        /// With this, it drops several teams on one trip. Without, it stays with one job.
        drops_teams: Option<TeamRules> = None;
        /// Paid each time that it comes on hire.
        mobilisation_cost: f64 = 0.0, in MONEY;
        /// Paid for each 24 hours on hire; if hired as needed, for each date on which it works.
        day_rate: f64 = 0.0, in MONEY;
        /// The rate in its place while it lies at the hub on hire. `None` takes the day rate.
        standby_day_rate: Option<f64> = None, in MONEY;
        /// Its crew's pay for the same days.
        crew_day_rate: f64 = 0.0, in MONEY;
        /// Its crew's pay for each hour of work, transfers and tows included. With `drops_teams`,
        /// each team is paid so.
        crew_hour_rate: f64 = 0.0, in MONEY;
        /// Fuel burnt when sailing.
        fuel_l_h: f64 = 0.0, in FUEL_L_H;
        /// Fuel burnt with a turbine in tow.
        tow_fuel_l_h: f64 = 0.0, in FUEL_L_H;
        /// Fuel burnt while it works or waits at the farm.
        station_fuel_l_h: f64 = 0.0, in FUEL_L_H;
    }
}

choice! {
    /// How vessels are hired.
    pub enum Hire {
        /// For one job at a time, at no notice.
        AsNeeded,
        /// For the whole run.
        Owned,
        /// For these seasons, work or no work.
        Seasonal(Vec<Season>),
        /// For a charter, when enough work has built up.
        OnCall(Charter),
    }
}

section! {
    /// The terms of a charter on call.
    pub struct Charter {
        /// This many waiting jobs call a vessel, and twice as many a second one.
        at_jobs: Option<u32> = Some(1), in 1.0..=1e6;
        /// One waiting job calls a vessel once failures have taken this share of the capacity.
        at_lost_capacity: Option<f64> = None, in FRACTION;
        /// From the call to the start of the charter.
        mobilisation_days: f64 = 0.0, in 0.0..=3_650.0;
        /// The charter's length.
        charter_days: f64, in 0.04..=36_500.0;
        /// Whether it is paid to its end even when the work has run out.
        paid_in_full: bool = true;
        /// Whether jobs left over at its end call a vessel again, without waiting for a new job.
        leftovers_call_again: bool = true;
    }
}

section! {
    /// A vessel that is bought, and sold again for what is left of its value.
    pub struct Purchase {
        /// Its price.
        price: f64, in MONEY;
        /// The years over which level payments repay that.
        life_years: f64 = 25.0, in 1.0..=500.0;
        /// The yearly interest on what is still owed.
        interest: f64 = 0.06, in FRACTION;
    }
}

section! {
    /// When a vessel may work. A value equal to its limit is allowed.
    pub struct WorkLimits {
        /// The highest significant wave height.
        max_wave_m: Option<f64> = None, in WAVE_M;
        /// The highest wind speed, at hub height.
        max_wind_m_s: Option<f64> = None, in WIND_M_S;
        /// Whether it works and tows only between sunrise and sunset.
        daylight_only: bool = false;
        /// It lets a window pass that leaves less time for work, unless that finishes the step.
        shortest_spell_h: f64 = 1.0, in 0.0..=1_000.0;
        /// Whether it stays past the end of its hire to finish a job that it has begun. With
        /// `drops_teams`, only the trip that it is on runs over.
        overruns_hire: bool = false;
    }
}

section! {
    /// When a vessel may sail.
    pub struct TransitLimits {
        /// The highest significant wave height.
        max_wave_m: Option<f64> = None, in WAVE_M;
        /// The highest wind speed, at hub height.
        max_wind_m_s: Option<f64> = None, in WIND_M_S;
    }
}

section! {
    /// A season with a speed limit.
    pub struct SlowSeason {
        /// When it is.
        season: Season;
        /// The limit on passages and tows that start in it.
        speed_kn: f64, in SPEED_KN;
    }
}

section! {
    /// How a crew boat plans its trips.
    pub struct TeamRules {
        /// Whether it sails only if the weather holds for the whole shift.
        whole_shift_only: bool = false;
        /// Whether it also sails in mid-window, for a job that has just come up.
        sails_at_any_time: bool = true;
        /// Whether a team that finishes early is taken on to another job.
        further_jobs: bool = false;
    }
}

/// The seconds that a passage takes, rounded up.
#[inline]
pub fn passage_s(distance_km: f64, speed_kn: f64) -> i64 {
    // Just short of one, so that a whole number of seconds is not rounded up.
    (distance_km / (speed_kn * KM_H_PER_KNOT) * 3_600.0 + 0.999_999) as i64
}

impl Purchase {
    /// The level payment for a calendar year.
    pub fn cost_per_year(&self) -> f64 {
        let repaid = -libm::expm1(-self.life_years * libm::log1p(self.interest));
        self.price * if repaid > 0.0 { self.interest / repaid } else { 1.0 / self.life_years }
    }
}

impl VesselClass {
    /// Whether it can be hired in a year of the run.
    pub(crate) fn is_offered_in(&self, year: u32) -> bool {
        self.years.as_ref().is_none_or(|years| years.contains(year))
    }

    /// Whether the class called `name` can do a job that asks for `need`.
    pub fn serves(&self, name: &str, need: &str) -> bool {
        name == need || self.can.iter().any(|capability| capability == need)
    }

    /// How many there are, or `None` for no limit.
    #[inline]
    pub fn fleet_size(&self) -> Option<u32> {
        self.count.or((!matches!(self.hire, Hire::AsNeeded)).then_some(1))
    }

    /// The voyage from its base to the farm.
    pub fn voyage_km(&self, world: &World) -> f64 {
        self.hub_distance_km.unwrap_or(world.site.hub_distance_km)
    }

    /// The weather in which it may work.
    pub fn work_weather(&self) -> WeatherLimits {
        WeatherLimits::new(self.work.max_wind_m_s, self.work.max_wave_m)
    }

    /// The weather in which it may sail.
    pub fn transit_weather(&self) -> WeatherLimits {
        WeatherLimits::new(self.transit.max_wind_m_s, self.transit.max_wave_m)
    }
}

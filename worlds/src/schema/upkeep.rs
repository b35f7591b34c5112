//! Failures, services and the work that they call for, on turbines, cables and substations alike.

use indexmap::IndexMap;
use windmoor_engine::MEAN_YEAR_DAYS;
use windmoor_physics::maintenance;

use super::{FRACTION, Instant, MONEY, WORK_HOURS, World, Years};
use crate::notation::Bounds;

const LIFE_HOURS: Bounds = 1.0..=1e12;
const DAYS: Bounds = 0.04..=1e6;
const RATE_FACTOR: Bounds = 0.001..=1_000.0;
const PRIORITY: Bounds = 0.0..=1e6;

section! {
    /// One way in which an asset fails.
    pub struct FailureMode {
        /// The part that fails. Results are summed by part; without one, the mode is its own part.
        part: Option<String> = None;
        /// Its class, which swap triggers go by.
        severity: Severity = Severity::Minor;
        /// Jobs of higher priority go first, and the oldest of equals.
        priority: u32 = 1, in PRIORITY;
        /// The measure by which the part ages.
        ageing: Ageing = Ageing::Operating;
        /// The distribution of lives, in hours of that measure.
        life: Life;
        /// Whether lives shorten as the turbine wears out.
        wears_out: bool = false;
        /// Changes in the speed of ageing over the farm's life, in order.
        rate_changes: Vec<RateChange> = Vec::new();
        /// Blows from the environment, which age or break the part.
        shocks: Option<Shocks> = None;
        /// The share of the output that is lost until the repair is done. 1 stops the asset.
        output_loss: f64 = 1.0, in FRACTION;
        /// Whether the next life starts at the failure, so that repairs can pile up, and not at
        /// the repair.
        recurs_while_open: bool = false;
        /// Whether the repair makes the whole part new, and its other waiting jobs needless.
        renews_part: bool = false;
        /// Whether and how the operator sees the part degrade.
        monitoring: Monitoring = Monitoring::Off;
        /// The work that mends it.
        repair: Work;
    }
}

choice! {
    /// A class of failure.
    #[derive(Copy)]
    pub enum Severity {
        /// A minor repair, which never triggers a swap.
        Minor,
        /// A major repair.
        Major,
        /// A major replacement.
        Replacement,
    }
}

choice! {
    /// A measure of age.
    #[derive(Copy)]
    pub enum Ageing {
        /// Hours in which the asset is not stopped.
        Operating,
        /// All hours.
        Calendar,
        /// Energy produced, counted in hours at the reference power.
        Energy,
        /// Turbulence met while running, counted in hours at the ambient intensity.
        Turbulence,
    }
}

choice! {
    /// A distribution of lives.
    pub enum Life {
        /// A normal distribution, cut off below.
        Normal(NormalLife),
        /// A Weibull distribution.
        Weibull(WeibullLife),
    }
}

section! {
    /// Normally distributed lives.
    pub struct NormalLife {
        /// The mean time to failure.
        mean_h: f64, in LIFE_HOURS;
        /// The standard deviation, as a share of the mean. With 0 every life is the mean.
        deviation: f64 = 0.25, in 0.0..=10.0;
        /// The shortest life, as a share of the mean.
        shortest: f64 = 0.05, in 0.001..=1.0;
    }
}

section! {
    /// Weibull-distributed lives.
    pub struct WeibullLife {
        /// The scale. With a shape of 1 it is the mean time to failure.
        scale_h: f64, in LIFE_HOURS;
        /// The shape. With 1, failures come at a constant rate.
        shape: f64 = 1.0, in 0.1..=100.0;
    }
}

section! {
    /// A change in the speed of ageing.
    pub struct RateChange as row {
        /// It holds from the start of this year of the run, counted from 1.
        from_year: u32, in 1.0..=500.0;
        /// The factor on that speed, and so on a constant failure rate.
        factor: f64, in RATE_FACTOR;
    }
}

section! {
    /// Shocks, which come to each unit at random, at a constant rate.
    pub struct Shocks {
        /// How many come in a year.
        per_year: f64, in 0.0..=1_000.0;
        /// The share of them that make the part fail at once.
        critical: f64 = 0.0, in FRACTION;
        /// The share that multiply its age by `age_factor`. The rest do nothing.
        influential: f64 = 0.0, in FRACTION;
        /// That factor.
        age_factor: f64 = 1.05, in 1.0..=100.0;
    }
}

choice! {
    /// Condition monitoring.
    pub enum Monitoring {
        /// The operator learns nothing before the failure.
        Off,
        /// The operator sees the true remaining life.
        Exact(ExactMonitoring),
    }
}

section! {
    /// Monitoring without error.
    pub struct ExactMonitoring {
        /// The part counts as degraded once this share of its life remains.
        degraded_at: f64 = 0.3, in FRACTION;
    }
}

section! {
    /// Planned work: a service or an inspection.
    pub struct Service {
        /// The part that it serves. Without one it serves the whole asset.
        part: Option<String> = None;
        /// When it falls due.
        due: Due;
        /// It falls due only in these years, and an interval of the calendar starts with them.
        years: Option<Years> = None;
        /// Jobs of higher priority go first, and the oldest of equals.
        priority: u32 = 0, in PRIORITY;
        /// It is overdue this long after falling due. `None` takes its interval.
        overdue_after_days: Option<f64> = None, in 0.0..=1e6;
        /// The share of the output that is lost from when it falls due until it is done.
        output_loss: f64 = 0.0, in FRACTION;
        /// Once it is done, what it serves ages at this speed for `effect_days`.
        failure_rate_factor: f64 = 1.0, in RATE_FACTOR;
        /// How long that lasts. `None` takes its interval.
        effect_days: Option<f64> = None, in DAYS;
        /// The work.
        work: Work;
    }
}

choice! {
    /// When a service falls due.
    pub enum Due {
        /// Whenever the asset has aged by an interval.
        Every(Interval),
        /// On dates of the calendar.
        On(Dates),
    }
}

section! {
    /// An interval of age.
    pub struct Interval {
        /// Its length.
        days: f64, in DAYS;
        /// The measure of age.
        ageing: Ageing = Ageing::Calendar;
        /// The age at which the first falls due. `None` takes the interval.
        first_after_days: Option<f64> = None, in 0.0..=1e6;
        /// Whether the first are spread evenly over the assets, from the start to that age.
        spread: bool = false;
    }
}

section! {
    /// Dates at even steps.
    pub struct Dates {
        /// The first. Those before the run starts are passed over.
        first: Instant;
        /// Calendar months from one to the next.
        every_months: u32 = 0, in 0.0..=6_000.0;
        /// Days from one to the next, on top of the months. With neither there is one date.
        every_days: u32 = 0, in 0.0..=1e6;
    }
}

section! {
    /// What a job takes.
    pub struct Work {
        /// Where it is done.
        at: Venue = Venue::Site;
        /// The class of vessel that it takes, or a capability that a class has. In port that is
        /// the tug; remote work takes none.
        needs: Option<String> = None;
        /// Further vessels that must be there, one for each name.
        also_needs: Vec<String> = Vec::new();
        /// Hours of work.
        work_h: f64, in WORK_HOURS;
        /// Whether work done is kept over a pause. If not, one window must cover all of it.
        resumable: bool = true;
        /// When the work itself stops the asset.
        stops: Stoppage = Stoppage::Throughout;
        /// Technicians from the hub's pool, for work on site.
        technicians: u32 = 0, in 0.0..=1_000.0;
        /// One of `spares`, which it uses up.
        spare: Option<String> = None;
        /// Parts and materials, paid when the work is done.
        cost: f64 = 0.0, in MONEY;
    }
}

choice! {
    /// Where work is done.
    #[derive(Copy)]
    pub enum Venue {
        /// At the asset.
        Site,
        /// From shore, at once and in any weather.
        Remote,
        /// At the quay, to which the turbine is towed.
        Port,
    }
}

choice! {
    /// When work stops its asset.
    #[derive(Copy)]
    pub enum Stoppage {
        /// From the start of the work to its end, pauses included.
        Throughout,
        /// Only while people are aboard.
        WhileWorking,
        /// The asset runs on.
        Never,
    }
}

section! {
    /// A part of which an asset has several units, each failing on its own.
    pub struct Part {
        /// How many there are.
        units: u32, in 1.0..=100.0;
        /// No output is lost while this many are sound.
        needed: u32, in 1.0..=100.0;
    }
}

/// The failures, services and parts of one type of asset.
#[derive(Clone, Debug)]
pub struct Upkeep<'a> {
    /// Where the type stands in the world.
    pub path: Vec<&'a str>,
    /// Whether it is a turbine.
    pub is_turbine: bool,
    /// How many assets are of this type.
    pub assets: usize,
    /// Its failure modes.
    pub failures: &'a IndexMap<String, FailureMode>,
    /// Its services.
    pub services: &'a IndexMap<String, Service>,
    /// Its parts that have several units.
    pub parts: &'a IndexMap<String, Part>,
}

impl World {
    /// Every type of asset: the turbine types in their order, and then the network's.
    pub fn upkeep(&self) -> Vec<Upkeep<'_>> {
        let names = self.turbine_types.keys().map(|name| Some(name.as_str()));
        let turbines = std::iter::once(None).chain(names).zip(self.all_turbine_types());
        let turbines = turbines.map(|(name, of)| Upkeep {
            path: name.map_or(vec!["turbine"], |name| vec!["turbine_types", name]),
            is_turbine: true,
            assets: match &self.layout {
                super::Layout::List(berths) => {
                    berths.iter().filter(|berth| berth.turbine_type.as_deref() == name).count()
                }
                layout => name.map_or(layout.berth_count(), |_| 0),
            },
            failures: &of.failures,
            services: &of.services,
            parts: &of.parts,
        });
        let nodes = self.network_nodes();
        let equipment = self.network.iter().flat_map(|network| &network.equipment);
        let equipment = equipment.map(|(name, of)| Upkeep {
            path: vec!["network", "equipment", name],
            is_turbine: false,
            assets: nodes.iter().filter(|node| node.equipment == Some(name)).count(),
            failures: &of.failures,
            services: &of.services,
            parts: &of.parts,
        });
        turbines.chain(equipment).collect()
    }
}

impl Upkeep<'_> {
    /// How many units of a part each asset has.
    pub(crate) fn units(&self, part: &str) -> u32 {
        self.parts.get(part).map_or(1, |part| part.units)
    }
}

impl FailureMode {
    /// The part of the mode called `name`.
    pub fn part_name<'a>(&'a self, name: &'a str) -> &'a str {
        self.part.as_deref().unwrap_or(name)
    }
}

impl Shocks {
    /// Those that do anything, if any do.
    pub fn harmful(&self) -> Option<maintenance::Shocks> {
        let share = self.critical + self.influential;
        (self.per_year * share > 0.0).then(|| maintenance::Shocks {
            per_day: self.per_year * share / MEAN_YEAR_DAYS,
            critical_share: self.critical / share,
            age_factor: self.age_factor,
        })
    }
}

impl Monitoring {
    /// The share of its life that remains when a part is reported, if it ever is.
    pub fn degraded_at(&self) -> Option<f64> {
        match self {
            Self::Off => None,
            Self::Exact(monitoring) => Some(monitoring.degraded_at),
        }
    }
}

impl Life {
    /// The mean or the scale: the order of a life's length.
    pub fn typical_h(&self) -> f64 {
        match self {
            Self::Normal(life) => life.mean_h,
            Self::Weibull(life) => life.scale_h,
        }
    }
}

impl Due {
    /// The days from one to the next, or infinity if there is only one.
    pub fn interval_days(&self) -> f64 {
        match self {
            Self::Every(interval) => interval.days,
            Self::On(Dates { every_months: 0, every_days: 0, .. }) => f64::INFINITY,
            Self::On(dates) => {
                f64::from(dates.every_months) * MEAN_YEAR_DAYS / 12.0 + f64::from(dates.every_days)
            }
        }
    }

    /// The measure by which it falls due.
    pub fn ageing(&self) -> Ageing {
        match self {
            Self::Every(interval) => interval.ageing,
            Self::On(_) => Ageing::Calendar,
        }
    }
}

impl Work {
    /// One name for each vessel that it takes.
    pub fn vessels(&self) -> Vec<&str> {
        let names = self.needs.iter().chain(&self.also_needs);
        names.filter(|_| self.at != Venue::Remote).map(String::as_str).collect()
    }
}

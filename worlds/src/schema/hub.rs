//! The hub ashore: its people, its seasons, its quay and its stores.

use indexmap::IndexMap;

use super::{MONEY, Season, Shift, SlowSeason, WORK_HOURS, Years};

section! {
    /// The maintenance hub's people and rules.
    pub struct HubRules {
        /// The most technicians who can be out at once. `None` sets no limit.
        technicians: Option<u32> = None, in 0.0..=1e5;
        /// The pay of each of them for a calendar year.
        technician_cost_per_year: f64 = 0.0, in MONEY;
        /// Other labour, for a calendar year.
        labour_per_year: f64 = 0.0, in MONEY;
        /// Whole months round midwinter in which no repair or service is done at sea. Swaps go on.
        closed_months: u32 = 0, in 0.0..=12.0;
        /// The first month to close. The next are the month before it, the month after, and so on.
        midwinter_month: u32 = 1, in 1.0..=12.0;
        /// Seasons in which no vessel works.
        closed_seasons: Vec<Season> = Vec::new();
        /// Seasons in which every vessel must go slowly.
        slow_seasons: Vec<SlowSeason> = Vec::new();
        /// The hours that count as day.
        day_shift: Shift = Shift { from_h: 7.0, to_h: 19.0 };
        /// Parts, by name, whose repairs on site keep to the day shift.
        day_parts: IndexMap<String, DayPart> = IndexMap::new();
    }
}

section! {
    /// A part that is repaired only by day, unless the hub pays to be ready for it at night.
    pub struct DayPart {
        /// Failures in these years may be repaired at any hour.
        night_years: Vec<Years> = Vec::new();
        /// What that costs the whole farm in each of them, as labour.
        night_cost_per_year: f64 = 0.0, in MONEY;
    }
}

section! {
    /// The quay. A turbine there has all its waiting jobs done, one after another, in any weather.
    pub struct Port {
        /// Turbines handled at once. A slot is held from the call for a tug to the tow back out.
        quay_slots: u32 = 1, in 1.0..=5_000.0;
        /// Jobs worked on at once.
        crews: u32 = 1, in 1.0..=5_000.0;
        /// Its working hours. With none it works day and night.
        shifts: Vec<Shift> = Vec::new();
        /// Work to unmoor a turbine.
        unmoor_h: f64 = 4.0, in WORK_HOURS;
        /// Work to moor it again.
        reconnect_h: f64 = 4.0, in WORK_HOURS;
        /// Whether a part that is worked on at the quay comes back as new.
        renews_parts: bool = false;
        /// The lease, for a calendar year.
        fee_per_year: f64 = 0.0, in MONEY;
        /// Paid for each date on which any turbine is at the quay.
        fee_per_day_used: f64 = 0.0, in MONEY;
        /// A crew's pay for each hour of work.
        crew_hour_rate: f64 = 0.0, in MONEY;
    }
}

section! {
    /// The stock of one spare part. The job that uses one pays for it.
    pub struct Spare {
        /// Units in store at the start.
        stock: u32 = 0, in 0.0..=1e6;
        /// An order is placed when stock plus orders less waiting jobs is no more than this.
        /// With `None`, parts are ordered only for jobs that are waiting.
        reorder_at: Option<u32> = None, in 0.0..=1e6;
        /// Changes of `reorder_at` over the farm's life, in order.
        changes: Vec<StockChange> = Vec::new();
        /// Units in a batch.
        batch: u32 = 1, in 1.0..=1e6;
        /// From the order to the delivery.
        lead_days: f64, in 0.0..=36_500.0;
        /// The cost of keeping one unit in store for a calendar year.
        holding_cost_per_year: f64 = 0.0, in MONEY;
    }
}

section! {
    /// A change in the stock that is kept. What is left over is used up, and not sold.
    pub struct StockChange as row {
        /// It holds from the start of this year of the run, counted from 1.
        from_year: u32, in 1.0..=500.0;
        /// The new `reorder_at`.
        reorder_at: Option<u32> = None, in 0.0..=1e6;
    }
}

impl Spare {
    /// The reorder point in a year of the run.
    pub fn reorder_point(&self, year: u32) -> Option<u32> {
        let change = self.changes.iter().rfind(|change| change.from_year <= year);
        change.map_or(self.reorder_at, |change| change.reorder_at)
    }
}

impl DayPart {
    /// Whether a failure in a year of the run may be repaired at night.
    pub fn has_nights_in(&self, year: u32) -> bool {
        self.night_years.iter().any(|years| years.contains(year))
    }
}

impl HubRules {
    /// The closed months, each from 1 to 12.
    pub fn closed(&self) -> Vec<u8> {
        let first = self.midwinter_month + 12 - self.closed_months / 2;
        (first..first + self.closed_months).map(|month| ((month - 1) % 12 + 1) as u8).collect()
    }
}

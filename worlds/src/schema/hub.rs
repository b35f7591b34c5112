//! The hub ashore: its people, its seasons, its quay and its stores.

use super::{MONEY, Season, Shift, SlowSeason, WORK_HOURS};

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
        /// Units in a batch.
        batch: u32 = 1, in 1.0..=1e6;
        /// From the order to the delivery.
        lead_days: f64, in 0.0..=36_500.0;
        /// The cost of keeping one unit in store for a calendar year.
        holding_cost_per_year: f64 = 0.0, in MONEY;
    }
}

impl HubRules {
    /// The closed months, each from 1 to 12.
    pub fn closed(&self) -> Vec<u8> {
        let first = self.midwinter_month + 12 - self.closed_months / 2;
        (first..first + self.closed_months).map(|month| ((month - 1) % 12 + 1) as u8).collect()
    }
}

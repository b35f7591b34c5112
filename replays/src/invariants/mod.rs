//! What must hold in every run, checked from its facts and its weather alone.
//!
//! But for the hours of daylight, this shares no logic with the agents, so a fault there cannot
//! hide here.

mod assets;
mod books;
mod campaigns;
mod limits;
mod maintenance;
mod moorings;
mod steering;
mod work;

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use windmoor_engine::Time;
use windmoor_physics::weather::Weather;

use crate::state::{AssetState, JobState, VesselState};
use crate::{
    AssetId, BerthId, Fact, FactId, FarmState, Fold, Id, JobId, Record, Results, TaskId, VesselId,
};

/// The first fact that breaks an invariant.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    /// The fact.
    pub fact: FactId,
    /// Its time.
    pub time: Time,
    /// What is wrong.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "fact {} at {}: {}", self.fact, self.time, self.message)
    }
}

type Verdict<T = ()> = Result<T, String>;

/// Fails with a message unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
use ensure;

/// Watches a run's facts, and keeps the first violation.
#[derive(Clone, Debug)]
pub struct Invariants {
    weather: Arc<Weather>,
    /// The state just before the fact that is being checked.
    farm: FarmState,
    results: Results,
    facts: u64,
    month_end: Time,
    jobs_raised: usize,
    left_open: FxHashSet<JobId>,
    /// The job that has each asset in hand.
    holders: FxHashMap<AssetId, JobId>,
    /// The berth from which each turbine was last unmoored, until a swap is counted for that.
    berths_left: FxHashMap<AssetId, BerthId>,
    /// Units of parts whose life is running.
    lives: FxHashSet<(AssetId, TaskId, u32)>,
    /// For each turbine, its time at some output and at none, as stops and starts give them.
    uptime: Vec<assets::Uptime>,
    technicians_at_work: u64,
    campaign: campaigns::Campaign,
    winched: steering::Winched,
    cycle: maintenance::Cycle,
    violation: Option<Violation>,
}

impl Invariants {
    /// Takes the weather that the run met.
    pub fn new(weather: Arc<Weather>) -> Self {
        Self {
            weather,
            farm: FarmState::default(),
            results: Results::default(),
            facts: 0,
            month_end: Time::default(),
            jobs_raised: 0,
            left_open: FxHashSet::default(),
            holders: FxHashMap::default(),
            berths_left: FxHashMap::default(),
            lives: FxHashSet::default(),
            uptime: Vec::new(),
            technicians_at_work: 0,
            campaign: campaigns::Campaign::default(),
            winched: steering::Winched::default(),
            cycle: maintenance::Cycle::default(),
            violation: None,
        }
    }

    /// The first violation so far.
    pub fn violation(&self) -> Option<&Violation> {
        self.violation.as_ref()
    }

    fn end(&self) -> Time {
        Time::new_year(self.farm.start.year().saturating_add_unsigned(self.farm.terms.years))
    }

    fn asset(&self, asset: AssetId) -> Verdict<&AssetState> {
        self.farm.assets.get(asset.index()).ok_or_else(|| format!("there is no asset {asset}"))
    }

    fn vessel(&self, vessel: VesselId) -> Verdict<&VesselState> {
        self.farm.vessels.get(vessel.index()).ok_or_else(|| format!("there is no vessel {vessel}"))
    }

    fn job(&self, job: JobId) -> Verdict<&JobState> {
        self.farm.jobs.get(&job).ok_or_else(|| format!("job {job} is not open"))
    }

    fn check_order(&mut self, record: &Record) -> Verdict {
        self.facts += 1;
        ensure!(record.id.0.get() == self.facts, "fact {} should be next", self.facts);
        let is_start = matches!(record.fact, Fact::RunStarted(_));
        ensure!(is_start == (self.facts == 1), "a run starts once, with its first fact");
        ensure!(!self.farm.has_ended, "the run has already ended");
        ensure!(
            record.cause.is_none_or(|cause| cause < record.id),
            "its cause does not precede it"
        );
        if !is_start && record.time != self.farm.now {
            ensure!(record.time > self.farm.now, "time runs backwards from {}", self.farm.now);
            ensure!(record.time <= self.end(), "it lies past the end of the run");
        }
        Ok(())
    }

    fn check(&mut self, record: &Record) -> Verdict {
        self.check_order(record)?;
        self.check_assets(record)?;
        self.check_moorings(record)?;
        self.check_steering(record)?;
        self.check_vessels(record)?;
        self.check_jobs(record)?;
        self.check_limits(record)?;
        self.check_campaigns(record)?;
        self.check_maintenance(record)?;
        self.check_books(record)
    }
}

impl Fold for Invariants {
    fn apply(&mut self, record: &Record) {
        if self.violation.is_some() {
            return;
        }
        let violation = |message| Violation { fact: record.id, time: record.time, message };
        self.violation = self.check(record).err().map(violation);
        self.farm.apply(record);
        self.results.apply(record);
    }
}

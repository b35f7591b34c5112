//! A run's results, as a fold over its facts.

mod metrics;
mod reading;
mod tables;
mod tally;
mod vessels;

use rustc_hash::FxHashMap;
use windmoor_engine::Time;

pub use self::metrics::{Metric, Unit};
use self::reading::Reading;
pub use self::tables::{Cell, Row, TABLES};
pub use self::tally::{Loss, Tally};
pub use self::vessels::{Occupation, Passage, VesselResults, Whereabouts};
use crate::fact::{AssetDefinition, RunTerms, TaskDefinition};
use crate::terms::AssetKind;
use crate::{AssetId, BerthId, Fact, Fold, Id, JobId, Record, TaskId, VesselId};

/// No run is longer, so a forged time cannot make the fold grow without end.
const MAX_MONTHS: usize = 12_000;

/// One asset's results.
#[derive(Clone, Debug, PartialEq)]
pub struct AssetResults {
    /// What it is.
    pub definition: AssetDefinition,
    /// Its sums. Costs of vessels on charter and of the whole farm belong to no asset.
    pub tally: Tally,
    /// The berth at which a turbine was last moored.
    pub berth: Option<BerthId>,
    /// A turbine's fatigue coefficient at its last reading.
    pub fatigue: f64,
    /// Its turbulence coefficient then.
    pub turbulence: f64,
}

impl AssetResults {
    fn new(definition: AssetDefinition) -> Self {
        Self {
            berth: definition.berth,
            definition,
            tally: Tally::default(),
            fatigue: 0.0,
            turbulence: 0.0,
        }
    }
}

/// What the fold must remember of a job until it ends.
#[derive(Clone, Copy, Debug, PartialEq)]
struct OpenJob {
    asset: AssetId,
    task: Option<TaskId>,
    /// When it was raised, until work starts.
    waiting_since: Option<Time>,
    due: Option<Time>,
}

/// Everything that a run's facts add up to.
///
/// A month holds the facts after its first instant, up to and including its last, because
/// meters are read at that last instant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    /// The terms of the run.
    pub terms: RunTerms,
    /// When it started.
    pub start: Time,
    /// Sums for each month so far.
    pub months: Vec<Tally>,
    /// Results for each asset, turbines first.
    pub assets: Vec<AssetResults>,
    /// Sums for each failure mode and service.
    pub tasks: Vec<(TaskDefinition, Tally)>,
    /// Results for each vessel.
    pub vessels: Vec<VesselResults>,
    /// The name of each class of vessel.
    pub class_names: Vec<String>,
    /// When the meters were last read.
    pub read_at: Time,
    reading: Reading,
    /// Whether the facts are known to reach the end of the run, so that no reading need be kept.
    is_whole: bool,
    month_end: Time,
    open_jobs: FxHashMap<JobId, OpenJob>,
}

impl Results {
    /// A fold that will be read only once it has had every fact of its run.
    pub fn of_a_whole_run() -> Self {
        Self { is_whole: true, ..Self::default() }
    }

    /// The sums for the whole run.
    pub fn total(&self) -> Tally {
        self.months.iter().sum()
    }

    /// The sums for each calendar year.
    pub fn years(&self) -> Vec<Tally> {
        self.months.chunks(12).map(|months| months.iter().sum()).collect()
    }

    /// The turbines' results.
    pub fn turbines(&self) -> impl Iterator<Item = &AssetResults> + Clone {
        self.assets.iter().filter(|asset| asset.definition.asset_kind == AssetKind::Turbine)
    }

    /// The factor that gives a year's money its present value, for each year in turn.
    pub fn discount_factors(&self) -> impl Iterator<Item = f64> + use<> {
        let growth = 1.0 + self.terms.discount_rate;
        std::iter::successors(Some(1.0), move |factor| Some(factor / growth))
    }

    /// Applies `add` to the month's sums, and to those of an asset and a task.
    #[inline(always)]
    fn book(&mut self, asset: Option<AssetId>, task: Option<TaskId>, add: impl Fn(&mut Tally)) {
        if let Some(month) = self.months.last_mut() {
            add(month);
        }
        if let Some(asset) = asset.and_then(|asset| self.assets.get_mut(asset.index())) {
            add(&mut asset.tally);
        }
        if let Some((_, tally)) = task.and_then(|task| self.tasks.get_mut(task.index())) {
            add(tally);
        }
    }

    /// The same for what a fact says by itself. Inlined, it is known which kind of fact that is.
    #[inline(always)]
    fn add(&mut self, asset: Option<AssetId>, task: Option<TaskId>, fact: &Fact) {
        self.book(
            asset,
            task,
            #[inline(always)]
            |tally| tally.add(fact),
        );
    }

    #[inline(always)]
    fn follow(&mut self, vessel: VesselId, record: &Record) {
        if let Some(vessel) = self.vessels.get_mut(vessel.index()) {
            vessel.apply(record.time, &record.fact);
        }
    }

    fn define(&mut self, record: &Record) {
        match &record.fact {
            Fact::RunStarted(terms) => {
                (self.terms, self.months) = ((**terms).clone(), vec![Tally::default()]);
                (self.start, self.read_at) = (record.time, record.time);
                self.month_end = record.time.next_month();
            }
            Fact::RunEnded {} => (self.is_whole, self.reading) = (true, Reading::default()),
            Fact::AssetInstalled(definition) => {
                self.assets.push(AssetResults::new((**definition).clone()))
            }
            Fact::TaskDefined(task) => self.tasks.push(((**task).clone(), Tally::default())),
            Fact::ClassDefined(class) => self.class_names.push(class.name.clone()),
            Fact::VesselListed { class, .. } => {
                self.vessels.push(VesselResults::new(*class, self.start))
            }
            _ => {}
        }
    }

    fn note_first_work(&mut self, job: JobId, now: Time) {
        let Some(open) = self.open_jobs.get_mut(&job) else { return };
        let Some(since) = open.waiting_since.take() else { return };
        let (asset, task) = (open.asset, open.task);
        self.book(Some(asset), task, |tally| {
            tally.jobs_started += 1;
            tally.waited_s += i128::from(now - since);
        });
    }

    fn close_job(&mut self, job: JobId, record: &Record) {
        let Some(open) = self.open_jobs.remove(&job) else { return };
        let is_overdue = matches!(record.fact, Fact::JobLeftOpen { .. })
            && open.due.is_some_and(|due| due < record.time);
        self.book(Some(open.asset), open.task, |tally| {
            tally.add(&record.fact);
            tally.jobs_overdue += i128::from(is_overdue);
        });
    }

    fn bill(&mut self, vessel: Option<VesselId>, fact: &Fact) {
        if let Some(vessel) = vessel.and_then(|vessel| self.vessels.get_mut(vessel.index())) {
            vessel.tally.add(fact);
        }
    }
}

impl Fold for Results {
    #[inline(always)]
    fn apply(&mut self, record: &Record) {
        while record.time > self.month_end && (1..MAX_MONTHS).contains(&self.months.len()) {
            self.open_month();
        }
        let fact = &record.fact;
        match *fact {
            Fact::Departed { vessel, .. }
            | Fact::Arrived { vessel }
            | Fact::Assigned { vessel, .. }
            | Fact::HireStarted { vessel, .. }
            | Fact::HireEnded { vessel } => self.follow(vessel, record),
            Fact::WorkStarted { job, ref vessels, .. } => {
                self.note_first_work(job, record.time);
                vessels.iter().for_each(|&vessel| self.follow(vessel, record));
            }
            Fact::WorkStopped { ref vessels, .. } => {
                vessels.iter().for_each(|&vessel| self.follow(vessel, record));
            }
            Fact::Produced { turbine, fatigue, turbulence, .. } => {
                self.add(Some(turbine), None, fact);
                if let Some(asset) = self.assets.get_mut(turbine.index()) {
                    (asset.fatigue, asset.turbulence) = (fatigue, turbulence);
                }
            }
            Fact::Lost { turbine, task, .. } => self.add(Some(turbine), task, fact),
            Fact::Failed { asset, task, .. } => self.add(Some(asset), Some(task), fact),
            Fact::LifeEnded { turbine } => self.add(Some(turbine), None, fact),
            Fact::StormStruck { .. }
            | Fact::AnchorFailed { .. }
            | Fact::LineLost { .. }
            | Fact::MoveEnded { .. } => self.add(None, None, fact),
            Fact::Paid { asset, task, vessel, .. } => {
                self.add(asset, task, fact);
                self.bill(vessel, fact);
            }
            Fact::Burned { vessel, .. } => {
                self.add(None, None, fact);
                self.bill(Some(vessel), fact);
            }
            Fact::Swapped { turbine, partner, .. } => {
                self.add(Some(turbine), None, fact);
                self.assets.get_mut(partner.index()).into_iter().for_each(|a| a.tally.add(fact));
            }
            Fact::Moored { turbine, berth, .. } => {
                self.assets
                    .get_mut(turbine.index())
                    .into_iter()
                    .for_each(|a| a.berth = Some(berth));
            }
            Fact::JobRaised { job, asset, task, due, .. } => {
                self.open_jobs
                    .insert(job, OpenJob { asset, task, waiting_since: Some(record.time), due });
                self.add(Some(asset), task, fact);
            }
            Fact::JobDone { job } | Fact::JobCancelled { job } | Fact::JobLeftOpen { job } => {
                self.close_job(job, record);
            }
            Fact::MonthEnded { .. } => {
                self.read_at = record.time;
                self.vessels.iter_mut().for_each(|vessel| vessel.apply(record.time, fact));
            }
            _ => self.define(record),
        }
    }
}

//! Predictive maintenance: the hub reviews its predictions of wear, and holds cycles.
//!
//! Lives are the failure model's own clocks, and each action is a job. Monitoring stands between
//! them and the policy, which sees only predictions and what the records hold.

mod at_once;
mod planning;

use windmoor_engine::{DAY_S, Stream, Time, seconds_from_days, stream};
use windmoor_physics::maintenance::{
    Action, Effort, ErrorSums, Kind, Lifetime, Prediction, Records, Thresholds,
};
use windmoor_replays::{AssetId, Fact, FactId, JobId, terms};

use crate::farm::Farm;
use crate::job::{Job, Order};
use crate::model::{Care, Watched};
use crate::story::RUN_STARTED;
use crate::{Event, Model};

/// The monitoring of one part. No policy may look at it.
#[derive(Clone, Debug)]
struct Monitor {
    /// The length of its life as drawn, until that life ends.
    life_h: Option<f64>,
    /// The error that it keeps for this life, if errors are kept.
    kept_score: Option<f64>,
    /// This life's predictions, which can be checked once the part has been stripped down.
    errors: ErrorSums,
    /// When it failed or its replacement was ordered, and the days of work that will renew it.
    called: Option<(Time, f64)>,
    predictions: Stream,
    repairs: Stream,
}

/// What the hub holds for predictive maintenance.
#[derive(Clone, Debug)]
pub(crate) struct Maintenance {
    thresholds: Thresholds,
    /// The fact that set them.
    thresholds_set: FactId,
    monitors: Vec<Monitor>,
    records: Records,
    /// How many renewals have been waited for, and the days that they took beyond their work.
    waits: (u32, f64),
    reviews: i64,
    cycles: u32,
    /// How many parts have failed since the last review, and the fact of the first.
    failures: Option<(u32, FactId)>,
    /// Each part's predicted wear at the last review, unless it could not be given an action.
    predicted: Vec<Option<f64>>,
    /// Jobs that are to be done at once, in this instant.
    ready: Vec<JobId>,
    /// The planner's draws, and the records of other farms.
    planning: Stream,
    outside: Stream,
}

impl Maintenance {
    pub(crate) fn new(model: &Model, seed: u64) -> Option<Box<Self>> {
        let care = model.care.as_ref()?;
        let monitor = |part: &Watched| {
            let draws = |purpose| model.clock_stream(seed, (part.asset, part.clocks.life), purpose);
            let (predictions, repairs) = (draws("predictions"), draws("repairs"));
            Monitor {
                life_h: None,
                kept_score: None,
                called: None,
                errors: ErrorSums::default(),
                predictions,
                repairs,
            }
        };
        Some(Box::new(Self {
            thresholds: care.rules.thresholds.among(care.parts.len()),
            thresholds_set: RUN_STARTED,
            monitors: care.parts.iter().map(monitor).collect(),
            records: Records::new(&care.truth),
            waits: (0, 0.0),
            reviews: 0,
            cycles: 0,
            failures: None,
            predicted: vec![None; care.parts.len()],
            ready: Vec::new(),
            planning: stream(seed, ("hub", 1), "planning"),
            outside: stream(seed, ("hub", 1), "outside records"),
        }))
    }
}

impl<'a> Farm<'a, '_> {
    fn care(&self) -> &'a Care {
        self.model.care.as_ref().expect("only a world with maintenance has its events")
    }

    fn maintenance(&mut self) -> &mut Maintenance {
        self.hub.maintenance.as_mut().expect("only a world with maintenance has its events")
    }

    /// Tells the first thresholds, and awaits the first review and the first plan.
    pub(crate) fn start_maintenance(&mut self) {
        if let Some(thresholds) = self.hub.maintenance.as_ref().map(|state| state.thresholds) {
            let cause = self.tell_first_decision().unwrap_or(RUN_STARTED);
            self.set_thresholds(thresholds, cause);
            self.await_review();
            self.await_plan();
        }
    }

    fn set_thresholds(&mut self, thresholds: Thresholds, cause: FactId) {
        let Thresholds { repair_from, replace_from, aged_parts } = thresholds;
        let set =
            self.story.tell(cause, Fact::ThresholdsSet { repair_from, replace_from, aged_parts });
        let state = self.maintenance();
        (state.thresholds, state.thresholds_set) = (thresholds, set);
    }

    fn next_review(&mut self) -> Time {
        let interval_s = seconds_from_days(self.care().rules.review_days);
        self.model.start + (self.maintenance().reviews + 1) * interval_s
    }

    fn await_review(&mut self) {
        let time = self.next_review();
        if time < self.model.end {
            self.story.at(time, Event::Review);
        }
    }

    /// Starts to watch a life that has just been drawn, if its part is maintained.
    pub(crate) fn watch_life(&mut self, asset: AssetId, clock: usize, life_h: f64) {
        let Some(index) = self.care().part_of(asset, clock) else { return };
        let (is_kept, now) = (self.care().truth.prediction.is_kept, self.now());
        let Maintenance { monitors, waits, .. } = self.maintenance();
        let monitor = &mut monitors[index];
        (monitor.life_h, monitor.errors) = (Some(life_h), ErrorSums::default());
        monitor.kept_score = is_kept.then(|| Prediction::draw_score(&mut monitor.predictions));
        if let Some((since, work_days)) = monitor.called.take().filter(|&(since, _)| since < now) {
            *waits = (waits.0 + 1, waits.1 + (now - since) as f64 / DAY_S as f64 - work_days);
        }
    }

    /// Notes that some work to renew a part is called for now.
    fn call_for_renewal(&mut self, index: usize, work: impl Fn(&Kind) -> Effort) {
        let (care, now) = (self.care(), self.now());
        let work_days = care.tariff.days(work(&care.kinds[care.parts[index].kind]).work_h);
        self.maintenance().monitors[index].called = Some((now, work_days));
    }

    /// Records the end of a maintained part's life. A part that is taken out is stripped down, which
    /// shows what its life was; but one that `is_broken` before its time shows only its age.
    pub(crate) fn record_life(&mut self, asset: AssetId, clock: usize, is_broken: bool) {
        let care = self.care();
        let Some(index) = care.part_of(asset, clock) else { return };
        let wear = self.wear(asset, clock);
        let Maintenance { monitors, records, .. } = self.maintenance();
        let Some(life_h) = monitors[index].life_h.take() else { return };
        let lives = &mut records.lives[care.parts[index].kind];
        if is_broken {
            return lives.push(Lifetime::censored(wear * life_h));
        }
        lives.push(Lifetime::whole(life_h));
        records.add_errors(&monitors[index].errors, care.truth.prediction.is_kept);
    }

    /// Raises the repair of a part that has failed. If that is maintained, it counts the failure
    /// and calls off the work that it makes needless.
    pub(crate) fn repair_in_care(&mut self, asset: AssetId, clock: usize, failed: FactId) {
        let Some(index) = self.care().part_of(asset, clock) else {
            return self.raise_task(asset, clock, failed, None);
        };
        let (clocks, own) = (self.care().parts[index].clocks, &self.assets[asset].clocks);
        // If real vessels are coming for it, the last cycle is still under way and no other is due.
        if self.care().is_at_once() || clocks.of_actions().all(|it| own[it].jobs.is_empty()) {
            self.maintenance().failures.get_or_insert((0, failed)).0 += 1;
        }
        self.raise_task(asset, clock, failed, None);
        self.call_for_renewal(index, |kind| kind.failure);
        self.call_off_actions(asset, clock, failed);
    }

    /// Cancels the actions on a failed part that nobody has in hand.
    pub(crate) fn call_off_actions(&mut self, asset: AssetId, clock: usize, cause: FactId) {
        let Some(care) = &self.model.care else { return };
        let Some(index) = care.part_of(asset, clock) else { return };
        let is_action =
            |_: &Self, other| care.parts[index].clocks.of_actions().any(|it| it == other);
        self.cancel_where(asset, cause, is_action, true);
    }

    /// Whether a part is running, on an asset that is worth the work, with no job of its own open.
    fn is_open_to_care(&self, &Watched { asset, clocks, .. }: &Watched) -> bool {
        let own = &self.assets[asset].clocks;
        own[clocks.life].is_running()
            && !self.is_worn_out(asset)
            && clocks.of_actions().chain([clocks.life]).all(|clock| own[clock].jobs.is_empty())
    }

    /// Predicts every part's wear, and holds a cycle if there is a reason for one.
    pub(crate) fn review_parts(&mut self) {
        let (care, mut aged) = (self.care(), 0);
        let errors = &care.truth.prediction;
        for (index, part) in care.parts.iter().enumerate() {
            self.settle(part.asset);
            let wear = self.is_open_to_care(part).then(|| self.wear(part.asset, part.clocks.life));
            let state = self.maintenance();
            let monitor = &mut state.monitors[index];
            // Every review draws, so that two policies go on meeting the same errors.
            let score = monitor
                .kept_score
                .unwrap_or_else(|| Prediction::draw_score(&mut monitor.predictions));
            state.predicted[index] = wear.map(|wear| {
                let predicted = errors.predict(wear, score);
                monitor.errors.add(predicted, wear);
                aged += u32::from(predicted >= state.thresholds.replace_from);
                predicted
            });
        }
        let state = self.maintenance();
        state.reviews += 1;
        if state.failures.is_some() || aged >= state.thresholds.aged_parts {
            self.hold_cycle(aged);
        }
        self.await_review();
    }

    fn hold_cycle(&mut self, aged: u32) {
        let (care, state) = (self.care(), self.maintenance());
        let (failed, cause) = state.failures.take().unwrap_or((0, state.thresholds_set));
        state.cycles += 1;
        let (cycle, is_at_once) = (state.cycles, care.is_at_once());
        let opened = self.story.tell(cause, Fact::CycleOpened { cycle, failed, aged, is_at_once });
        if is_at_once {
            self.mobilise_at_once(opened);
        }
        for index in 0..care.parts.len() {
            if let Some(predicted) = self.maintenance().predicted[index] {
                self.order_action(index, predicted, opened);
            }
        }
    }

    fn order_action(&mut self, index: usize, predicted: f64, opened: FactId) {
        let (care, state) = (self.care(), self.maintenance());
        let Watched { asset, clocks, kind } = care.parts[index];
        let (mut order, mut level) = (None, None);
        let (action, clock) = match state.thresholds.action(predicted, care.truth.levels.len()) {
            Action::BasicRepair => (terms::Action::BasicRepair, clocks.basic_repair),
            Action::Replacement => (terms::Action::Replacement, Some(clocks.replacement)),
            Action::MajorRepair(band) => {
                let repair = care.truth.draw_repair(band, &mut state.monitors[index].repairs);
                let ([cost, time], full) = (repair.shares(), &care.kinds[kind].major_repair);
                let (work_h, cost) = (full.work_h * time, full.cost * cost);
                order = Some(Box::new(Order { work_h, cost, repair: Some(repair) }));
                level = Some(band as u32 + 1);
                (terms::Action::MajorRepair, Some(clocks.major_repair))
            }
        };
        let Some(clock) = clock else { return };
        if action == terms::Action::Replacement {
            self.call_for_renewal(index, |kind| kind.replacement);
        }
        let spec = self.model.clock(asset, clocks.life).0;
        let (task, unit) = (spec.task, spec.unit);
        let ordered = self
            .story
            .tell(opened, Fact::ActionOrdered { asset, task, unit, action, level, predicted });
        self.raise_ordered_task(asset, clock, ordered, |job| job.order = order);
    }

    /// The clock of the life that an action ends, if it is a replacement and the part still runs.
    pub(crate) fn life_replaced_by(&self, asset: AssetId, action: usize) -> Option<usize> {
        let clocks = self.care().parts[self.care().part_of(asset, action)?].clocks;
        let life = &self.assets[asset].clocks[clocks.life];
        (action == clocks.replacement && life.is_running() && life.jobs.is_empty())
            .then_some(clocks.life)
    }

    /// Records a major repair that has been done, and cuts the part's age unless it has failed.
    pub(crate) fn finish_action(&mut self, job: &Job, clock: usize, done: FactId) {
        let (care, asset) = (self.care(), job.asset);
        let repair = job.order.as_ref().and_then(|order| order.repair);
        let Some((index, repair)) = care.part_of(asset, clock).zip(repair) else { return };
        self.maintenance().records.add_repair(&repair);
        let (life, age_kept) = (care.parts[index].clocks.life, repair.age_kept);
        if self.assets[asset].clocks[life].is_running() {
            let spec = self.model.clock(asset, life).0;
            let fact = Fact::Rejuvenated { asset, task: spec.task, unit: spec.unit, age_kept };
            let told = self.story.tell(done, fact);
            self.scale_age(asset, life, age_kept, told);
        }
    }
}

//! How a job ends: done, cancelled, or set aside for later.

use windmoor_replays::terms::{Account, JobKind};
use windmoor_replays::{AssetId, Fact, FactId, JobId};

use super::{Job, Status};
use crate::Event;
use crate::asset::Source;
use crate::farm::Farm;
use crate::hub::Payee;
use crate::model::Trigger;

impl Farm<'_, '_> {
    /// Takes a job from its vessels unfinished. The caller sees to the vessels.
    pub(crate) fn leave(&mut self, id: JobId) {
        let job = &mut self.hub.jobs[id];
        job.vessels.clear();
        (job.delay, job.plan) = (None, None);
        let left = self.story.tell(job.raised, Fact::SetAside { job: id });
        for neighbour in std::mem::take(&mut job.neighbours) {
            self.set_outage(neighbour, Source::Work(id), None, left);
        }
    }

    /// The same, and puts it back in its queue with the work done so far.
    pub(crate) fn set_aside(&mut self, id: JobId) {
        self.leave(id);
        self.enqueue(id);
        let job = &self.hub.jobs[id];
        let (asset, raised, is_upkeep) = (job.asset, job.raised, job.task.is_some());
        if !job.keeps_hold() {
            self.let_go(id, job.assets());
        }
        // It was spared only because it was in hand.
        if is_upkeep && (self.assets[asset].is_gone || self.is_worn_out(asset)) {
            self.cancel_where(asset, raised, |_, _| true, true);
        }
    }

    fn let_go(&mut self, job: JobId, assets: impl Iterator<Item = AssetId> + Clone) {
        for asset in assets.clone() {
            self.assets[asset].holder.take_if(|holder| *holder == job);
        }
        self.ask_for_dispatch();
        assets.for_each(|asset| self.decommission_if_free(asset));
    }

    /// Takes a job off the books, and out of its turbines' plans.
    fn close(&mut self, id: JobId) -> Job {
        let job = self.hub.jobs.remove(id);
        match (job.kind, job.task) {
            (JobKind::Swap, _) => {
                job.assets().for_each(|turbine| self.turbines[turbine].swap = None)
            }
            (JobKind::Tow, _) => self.turbines[job.asset].tow = None,
            (_, Some((_, clock))) => {
                let jobs = &mut self.assets[job.asset].clocks[clock].jobs;
                // Jobs are done from the front and cancelled from the back.
                if jobs.pop_back_if(|last| *last == id).is_none() {
                    let place = jobs.iter().position(|&other| other == id);
                    place.and_then(|place| jobs.remove(place));
                }
            }
            _ => {}
        }
        job
    }

    fn lift_stops(&mut self, job: &Job, cause: FactId) {
        for asset in job.assets().chain(job.neighbours.iter().copied()) {
            self.set_outage(asset, Source::Work(job.id), None, cause);
        }
    }

    /// Ends a job whose last step is done.
    pub(crate) fn finish(&mut self, id: JobId) {
        let job = self.close(id);
        let done = self.story.tell(job.raised, Fact::JobDone { job: id });
        self.settle(job.asset);
        match (job.kind, job.partner) {
            (JobKind::Swap, Some(partner)) => self.exchange_berths([job.asset, partner], id, done),
            (JobKind::Replacement, _) => self.replace(job.asset, id, done),
            _ => {}
        }
        // The work's own stop goes first, so that the failure's is the one that ends the outage.
        self.lift_stops(&job, done);
        if let Some((_, clock)) = job.task {
            self.finish_task(&job, clock, done);
        }
        self.let_go(id, job.assets());
        if job.kind == JobKind::Tow {
            self.tow_again_if_needed(job.asset);
        }
    }

    fn finish_task(&mut self, job: &Job, clock: usize, done: FactId) {
        let (asset, (spec, task)) = (job.asset, self.model.clock(job.asset, clock));
        let payee = Payee { job: Some(job.id), task: Some(spec.task), ..Payee::asset(asset) };
        let cost = job.order.as_ref().map_or(task.work().cost, |order| order.cost);
        self.pay(Account::Parts, cost, payee, done);
        let mended = match task.trigger {
            Trigger::Cycle(_) => self.life_replaced_by(asset, clock),
            _ => Some(clock),
        };
        if let Some(mended) = mended {
            self.renew_after(job, mended, done);
        }
        match &task.trigger {
            Trigger::Service(service, _) => self.take_effect(asset, clock, service),
            Trigger::Cycle(_) => self.finish_action(job, clock, done),
            Trigger::Damage(_) => {
                if let Some(anchor) = self.model.anchor_of(asset) {
                    self.mend_moorings(anchor, job, done);
                }
            }
            Trigger::Failure(mode) => {
                // One that was in hand at the failure may have been set aside since.
                self.call_off_actions(asset, clock, done);
                if self.model.is_turbine(asset)
                    && self.model.world.swaps.trigger.after(mode.severity)
                {
                    self.story.soon(Event::SwapRequest {
                        turbine: asset,
                        clock: clock as u32,
                        after_repair: true,
                    });
                }
            }
        }
        self.move_up(asset, clock, done);
    }

    /// Starts anew each life that a finished job on a clock's part has made new. A replacement
    /// before a failure renews all that the repair after one would.
    #[inline]
    fn renew_after(&mut self, job: &Job, clock: usize, done: FactId) {
        let (asset, task) = (job.asset, self.model.clock(job.asset, clock).1);
        let is_preventive = job.kind == JobKind::Service;
        let renews_at_quay = job.status == Status::OnQuay && self.model.world.port.renews_parts;
        let renews_part = task.failure().is_some_and(|mode| mode.renews_part);
        if renews_part {
            self.cancel_where(asset, done, |farm, other| farm.takes_in(asset, clock, other), true);
        }
        for other in 0..self.model.type_of(asset).clocks.len() {
            let is_renewed = match task.failure() {
                Some(mode) if other == clock && (is_preventive || !mode.recurs_while_open) => true,
                _ => (renews_part || renews_at_quay) && self.takes_in(asset, clock, other),
            };
            if is_renewed && self.assets[asset].clocks[other].jobs.is_empty() {
                self.renew(asset, other, done);
            }
        }
    }

    /// After a clock has lost a job: its outage and alarms are set anew, and its next job goes on.
    fn move_up(&mut self, asset: AssetId, clock: usize, cause: FactId) {
        let level = self.assets[asset].level;
        self.reassess(asset, clock, cause);
        let state = &self.assets[asset];
        let next = state.clocks[clock].jobs.front().copied();
        // A change of level has set the alarms already.
        if state.level == level {
            self.set_alarms(asset);
        }
        if let Some(next) = next.filter(|&next| self.hub.jobs[next].status == Status::Behind) {
            self.make_ready(next);
        }
    }

    /// Whether work on one clock's unit takes in another's. A service is of all of a part's units,
    /// so it takes in each of them, and none of several takes in the service.
    fn takes_in(&self, asset: AssetId, one: usize, other: usize) -> bool {
        let ((one_spec, one_task), (other_spec, other_task)) =
            (self.model.clock(asset, one), self.model.clock(asset, other));
        let is_only_unit = || {
            let mut clocks = self.model.type_of(asset).clocks.iter();
            clocks.all(|spec| spec.unit == 1 || self.model.task(spec.task).part != one_task.part)
        };
        let covers = || match (&one_task.trigger, &other_task.trigger) {
            (Trigger::Service(..), _) => true,
            (_, Trigger::Service(..)) => is_only_unit(),
            _ => one_spec.unit == other_spec.unit,
        };
        one == other || (one_task.part.is_some() && one_task.part == other_task.part && covers())
    }

    /// Cancels the jobs that the coming renewal of a part makes needless, if they have not begun.
    pub(super) fn cancel_superseded(&mut self, asset: AssetId, clock: usize, cause: FactId) {
        let is_superseded = |farm: &Self, other| {
            let renews_too =
                farm.model.clock(asset, other).1.failure().is_some_and(|mode| mode.renews_part);
            farm.takes_in(asset, clock, other) && !renews_too
        };
        self.cancel_where(asset, cause, is_superseded, false);
    }

    /// Cancels every job on a turbine that nobody has in hand, but for its replacement.
    pub(crate) fn cancel_all(&mut self, turbine: AssetId, cause: FactId) {
        self.cancel_where(turbine, cause, |_, _| true, true);
        let state = &self.turbines[turbine];
        for id in state.swap.into_iter().chain(state.tow) {
            if !self.hub.jobs[id].is_in_hand() {
                self.cancel(id, cause);
            }
        }
    }

    /// Cancels the jobs of some clocks. The others' are not looked at, however many there are.
    pub(crate) fn cancel_where(
        &mut self,
        asset: AssetId,
        cause: FactId,
        is_needless: impl Fn(&Self, usize) -> bool,
        even_if_begun: bool,
    ) {
        for clock in 0..self.model.type_of(asset).clocks.len() {
            if !is_needless(self, clock) {
                continue;
            }
            let jobs = self.assets[asset].clocks[clock].jobs.iter().rev().copied();
            let may_go = |&id: &JobId| {
                !self.hub.jobs[id].is_in_hand() && (even_if_begun || !self.hub.jobs[id].has_begun)
            };
            let needless: Vec<_> = jobs.filter(may_go).collect();
            if needless.is_empty() {
                continue;
            }
            needless.into_iter().for_each(|id| self.cancel(id, cause));
            let is_dormant = self
                .model
                .clock(asset, clock)
                .1
                .failure()
                .is_some_and(|mode| !mode.recurs_while_open);
            if is_dormant {
                self.renew(asset, clock, cause);
            }
            self.move_up(asset, clock, cause);
        }
        self.call_off_needless_tow(asset, cause);
    }

    pub(crate) fn cancel(&mut self, id: JobId, cause: FactId) {
        if self.hub.jobs[id].status == Status::Queued {
            self.dequeue(id);
        }
        let job = self.close(id);
        let cancelled = self.story.tell(cause, Fact::JobCancelled { job: id });
        self.lift_stops(&job, cancelled);
        if job.kind == JobKind::Tow {
            self.give_up_slot(&job);
        }
        if let Some(spare) = job.task.and_then(|(task, _)| self.model.task(task).spare) {
            self.return_spare(spare, &job, cancelled);
        }
    }
}

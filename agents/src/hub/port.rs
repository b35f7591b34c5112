//! The quay: slots for towed turbines, and crews that work through their jobs.

use std::collections::VecDeque;

use windmoor_engine::{HOUR_S, Time};
use windmoor_replays::terms::{Account, Activity, JobKind, Wait};
use windmoor_replays::{AssetId, FactId, JobId, QueueId};

use super::Payee;
use crate::farm::Farm;
use crate::job::{Job, Spell, Status};
use crate::{Event, Model};

#[derive(Clone, Debug)]
pub(super) struct Port {
    free_slots: u32,
    free_crews: u32,
    /// Tows that wait for a slot, oldest first.
    awaiting_slot: VecDeque<JobId>,
    /// Tows whose turbines still have work to be done, in order of arrival.
    in_hand: Vec<JobId>,
    /// Turbines alongside, those that only wait for a tug included.
    alongside: u32,
    /// Since when the fee for their days has not been paid, and the last date that it covered.
    unpaid_since: Time,
    paid_day: i64,
}

impl Port {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            free_slots: model.world.port.quay_slots,
            free_crews: model.world.port.crews,
            awaiting_slot: VecDeque::new(),
            in_hand: Vec::new(),
            alongside: 0,
            unpaid_since: model.start,
            paid_day: i64::MIN,
        }
    }

    pub(super) fn is_in_use(&self) -> bool {
        self.alongside > 0
    }
}

impl Farm<'_, '_> {
    /// Sees that the turbine of a job for the quay gets there.
    pub(crate) fn call_for_tow(&mut self, repair: JobId) {
        let Job { asset, raised, priority, task, .. } = self.hub.jobs[repair];
        let tow = self.turbines[asset].tow.unwrap_or_else(|| {
            let queue = task.and_then(|(task, _)| self.model.task(task).queue);
            let tow = self.raise_job(JobKind::Tow, asset, raised, |tow| {
                (tow.queue, tow.priority, tow.status) = (queue, priority, Status::AwaitingSlot);
            });
            self.turbines[asset].tow = Some(tow);
            self.hub.port.awaiting_slot.push_back(tow);
            self.fill_slots();
            tow
        });
        self.hasten_tow(tow, priority);
        match self.hub.jobs[tow].status {
            Status::AwaitingSlot => self.delay(tow, Wait::Quay, None),
            Status::InPort => self.story.soon(Event::Quay),
            // It is still alongside, and only waits for a tug.
            Status::Queued if self.hub.jobs[tow].keeps_hold() => {
                self.dequeue(tow);
                self.hub.jobs[tow].stay_at_quay();
                self.hub.port.in_hand.push(tow);
                self.story.soon(Event::Quay);
            }
            _ => {}
        }
        self.set_wait(repair, self.hub.jobs[tow].wait);
    }

    /// Makes a tow as urgent as the most urgent of the jobs that it is for.
    fn hasten_tow(&mut self, tow: JobId, priority: u32) {
        let Job { status, priority: own, .. } = self.hub.jobs[tow];
        let changes_place = status == Status::Queued && priority > own;
        if changes_place {
            self.dequeue(tow);
        }
        self.hub.jobs[tow].priority = priority.max(own);
        if changes_place {
            self.enqueue(tow);
        }
    }

    /// Lets the quay know of new work on an asset, if that is a turbine which it has in hand.
    #[inline]
    pub(crate) fn offer_to_quay(&mut self, asset: AssetId) {
        if self.hub.port.in_hand.iter().any(|&tow| self.hub.jobs[tow].asset == asset) {
            self.story.soon(Event::Quay);
        }
    }

    /// The tows that will join a queue once they have a slot, newest first.
    pub(super) fn tows_behind(&self, queue: QueueId) -> impl Iterator<Item = JobId> {
        let tows = self.hub.port.awaiting_slot.iter().rev().copied();
        tows.filter(move |&tow| self.hub.jobs[tow].queue == Some(queue))
    }

    fn fill_slots(&mut self) {
        while self.hub.port.free_slots > 0
            && let Some(tow) = self.hub.port.awaiting_slot.pop_front()
        {
            self.hub.port.free_slots -= 1;
            self.enqueue(tow);
        }
    }

    /// The most urgent job at the head of one of an asset's clocks that is in one of `statuses`.
    fn next_job(&self, asset: AssetId, statuses: &[Status]) -> Option<JobId> {
        let heads = self.assets[asset].clocks.iter().filter_map(|clock| clock.jobs.front());
        let jobs = heads.map(|&id| &self.hub.jobs[id]).filter(|job| statuses.contains(&job.status));
        jobs.map(Job::rank).min().map(|(_, id)| id)
    }

    /// For work that came up too late for the visit that has just ended.
    pub(crate) fn tow_again_if_needed(&mut self, turbine: AssetId) {
        if let Some(repair) = self.next_job(turbine, &[Status::ForQuay]) {
            self.call_for_tow(repair);
        }
    }

    pub(crate) fn call_off_needless_tow(&mut self, asset: AssetId, cause: FactId) {
        if self.model.is_turbine(asset)
            && let Some(tow) = self.turbines[asset].tow
            && !self.hub.jobs[tow].is_in_hand()
            && !self.hub.jobs[tow].has_begun
            && self.next_job(asset, &[Status::ForQuay]).is_none()
        {
            self.cancel(tow, cause);
        }
    }

    /// Frees the slot, or the place in the line for one, of a tow that is cancelled.
    pub(crate) fn give_up_slot(&mut self, tow: &Job) {
        if tow.status == Status::AwaitingSlot {
            self.hub.port.awaiting_slot.retain(|&other| other != tow.id);
        } else {
            self.hub.port.free_slots += 1;
            self.fill_slots();
        }
    }

    /// Takes a turbine from its tugs.
    pub(crate) fn berth_at_quay(&mut self, tow: JobId) {
        let (tugs, raised) = (self.hub.jobs[tow].vessels.clone(), self.hub.jobs[tow].raised);
        self.leave(tow);
        self.hub.jobs[tow].status = Status::InPort;
        self.pay_quay_days(raised);
        self.hub.port.alongside += 1;
        self.hub.port.in_hand.push(tow);
        self.story.soon(Event::Quay);
        tugs.into_iter().for_each(|tug| self.release_vessel(tug));
    }

    /// Notes that a turbine is being towed back out.
    pub(crate) fn leave_quay(&mut self, cause: FactId) {
        self.pay_quay_days(cause);
        self.hub.port.alongside -= 1;
        self.hub.port.free_slots += 1;
        self.fill_slots();
    }

    /// Pays for each date, not yet paid for, on which a turbine has been alongside.
    pub(super) fn pay_quay_days(&mut self, cause: FactId) {
        let (now, port) = (self.story.now(), &mut self.hub.port);
        let since = std::mem::replace(&mut port.unpaid_since, now);
        if port.alongside > 0 && since < now {
            let (first_day, last_day) =
                (since.day_number().max(port.paid_day + 1), (now - 1).day_number());
            port.paid_day = last_day;
            let fee = (last_day + 1 - first_day) as f64 * self.model.world.port.fee_per_day_used;
            self.pay(Account::Port, fee, Payee::default(), cause);
        }
    }

    /// Gives each turbine at the quay its next job, or calls a tug for it if none is left.
    pub(crate) fn work_quay(&mut self) {
        let (now, start) = (self.now(), self.model.start);
        for tow in self.hub.port.in_hand.clone() {
            let turbine = self.hub.jobs[tow].asset;
            if self.next_job(turbine, &[Status::OnQuay]).is_some() {
                continue;
            }
            let Some(id) = self.next_job(turbine, &[Status::ForQuay, Status::Queued]) else {
                if self.berths[self.turbines[turbine].berth].lost_lines != 0 {
                    self.delay(tow, Wait::Moorings, None);
                    self.ask_for_dispatch();
                    continue;
                }
                self.hub.port.in_hand.retain(|&other| other != tow);
                self.finish_step(tow);
                self.enqueue(tow);
                continue;
            };
            match self.model.quay_hours.next(now - start, 0) {
                _ if self.hub.port.free_crews == 0 => self.delay(tow, Wait::Quay, None),
                Some(shift) if start + shift.start == now => {
                    self.start_quay_spell(tow, id, shift.end - shift.start)
                }
                Some(shift) => {
                    self.delay(tow, Wait::Night, Some(start + shift.start));
                    self.story.at(start + shift.start, Event::Quay);
                }
                None => self.delay(tow, Wait::Night, None),
            }
        }
    }

    fn start_quay_spell(&mut self, tow: JobId, id: JobId, shift_left_s: i64) {
        if self.hub.jobs[id].status == Status::Queued {
            self.dequeue(id);
        }
        self.hub.port.free_crews -= 1;
        self.hub.jobs[tow].delay = None;
        self.set_wait(tow, Wait::Work);
        let job = &mut self.hub.jobs[id];
        job.status = Status::OnQuay;
        let (work_s, raised, payee) = (job.left_s.min(shift_left_s), job.raised, Payee::job(job));
        self.start_spell(
            id,
            Spell { activity: Activity::Quay, until: self.now() + work_s, work_s, technicians: 0 },
        );
        self.pay(
            Account::Labour,
            self.model.world.port.crew_hour_rate * work_s as f64 / HOUR_S as f64,
            payee,
            raised,
        );
    }

    pub(crate) fn end_quay_spell(&mut self, id: JobId) {
        self.hub.port.free_crews += 1;
        self.story.soon(Event::Quay);
        if self.hub.jobs[id].activity().is_none() {
            return self.finish(id);
        }
        self.hub.jobs[id].status = Status::ForQuay;
        self.set_wait(id, Wait::Night);
    }
}

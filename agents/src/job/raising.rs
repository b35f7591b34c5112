//! How a job comes about, and reaches whoever can do it.

use windmoor_engine::Time;
use windmoor_replays::fact::Convoy;
use windmoor_replays::terms::{JobKind, Wait};
use windmoor_replays::{AssetId, Fact, FactId, JobId};
use windmoor_worlds::schema::Venue;

use super::{Job, Status};
use crate::farm::Farm;

impl Farm<'_, '_> {
    /// Opens a job, which `complete` may add to first. It is in no queue yet.
    pub(crate) fn raise_job(
        &mut self,
        kind: JobKind,
        asset: AssetId,
        cause: FactId,
        complete: impl FnOnce(&mut Job),
    ) -> JobId {
        let (model, id) = (self.model, self.hub.jobs.next_id());
        let mut job = Job {
            id,
            kind,
            status: Status::Behind,
            raised: cause,
            asset,
            partner: None,
            task: None,
            order: None,
            queue: if kind == JobKind::Swap {
                model.work.swap_queue
            } else {
                model.work.replacement_queue
            },
            // A new turbine ends a full stop; a swap can always wait.
            priority: if kind == JobKind::Replacement { u32::MAX } else { 0 },
            is_by_day: false,
            overdue: None,
            step: 0,
            left_s: 0,
            has_begun: false,
            spell: None,
            vessels: Convoy::new(),
            neighbours: Vec::new(),
            wait: Wait::Vessel,
            delay: None,
            plan: None,
        };
        complete(&mut job);
        job.left_s = job.activity().map_or(0, |first| job.work_s(first, model));
        let raised = Fact::JobRaised {
            job: id,
            job_kind: kind,
            asset,
            partner: job.partner,
            task: job.task.map(|(task, _)| task),
            queue: job.queue,
            work_s: job.total_work_s(model),
            due: job.overdue,
        };
        job.raised = self.story.tell(cause, raised);
        self.hub.jobs.add(job);
        id
    }

    /// Opens the repair or the service that one of an asset's clocks calls for.
    pub(crate) fn raise_task(
        &mut self,
        asset: AssetId,
        clock: usize,
        cause: FactId,
        overdue: Option<Time>,
    ) {
        self.raise_ordered_task(asset, clock, cause, |job| job.overdue = overdue);
    }

    /// The same for a job that `complete` adds to.
    #[inline]
    pub(crate) fn raise_ordered_task(
        &mut self,
        asset: AssetId,
        clock: usize,
        cause: FactId,
        complete: impl FnOnce(&mut Job),
    ) {
        let (spec, task) = self.model.clock(asset, clock);
        let day_queue = task.day_queue_at(&self.model.world, self.now());
        let id = self.raise_job(task.definition.job_kind, asset, cause, |job| {
            (job.task, job.priority) = (Some((spec.task, clock)), task.priority);
            job.queue = day_queue.or(task.queue).filter(|_| task.work().at == Venue::Site);
            job.is_by_day = day_queue.is_some();
            complete(job);
        });
        self.assets[asset].clocks[clock].jobs.push_back(id);
        self.reassess(asset, clock, cause);
        if task.spare.is_none_or(|spare| self.claim_spare(spare, id)) {
            self.make_ready(id);
        }
        if task.failure().is_some_and(|mode| mode.renews_part) {
            self.cancel_superseded(asset, clock, cause);
        }
        // Even a job that joins no queue can bring a charter's count or lost capacity to its mark.
        self.ask_for_dispatch();
    }

    /// Sends a repair or a service that has its spare part to where it is done.
    pub(crate) fn make_ready(&mut self, id: JobId) {
        let job = &mut self.hub.jobs[id];
        let (Some((task, clock)), asset) = (job.task, job.asset) else { return };
        job.status = Status::Behind;
        if self.assets[asset].clocks[clock].jobs.front() != Some(&id) {
            return;
        }
        let task = self.model.task(task);
        match task.work().at {
            _ if task.is_at_once => self.ready_at_once(id, task.failure().is_some()),
            Venue::Site if self.awaits_moorings(id) => self.delay(id, Wait::Moorings, None),
            Venue::Site => {
                self.enqueue(id);
                self.offer_to_quay(asset);
            }
            Venue::Remote => self.work_remotely(id),
            Venue::Port => {
                self.hub.jobs[id].status = Status::ForQuay;
                self.call_for_tow(id);
            }
        }
    }

    /// Notes what a job waits for, so that the downtime which it causes is put down to that.
    #[inline]
    pub(crate) fn set_wait(&mut self, id: JobId, wait: Wait) {
        let job = &mut self.hub.jobs[id];
        job.wait = wait;
        let (key, own, partner, neighbours) =
            ((id, job.kind == JobKind::Tow), job.asset, job.partner, job.neighbours.len());
        self.set_outage_wait(own, key, wait);
        if let Some(partner) = partner {
            self.set_outage_wait(partner, key, wait);
        }
        for place in 0..neighbours {
            self.set_outage_wait(self.hub.jobs[id].neighbours[place], key, wait);
        }
    }

    /// The same, and tells of the delay unless that has been done.
    #[inline]
    pub(crate) fn delay(&mut self, id: JobId, wait: Wait, until: Option<Time>) {
        let job = &mut self.hub.jobs[id];
        if job
            .delay
            .is_none_or(|told| if until.is_some() { told.1 != until } else { told != (wait, None) })
        {
            job.delay = Some((wait, until));
            self.story.tell(job.raised, Fact::Delayed { job: id, wait, until });
            self.set_wait(id, wait);
        }
    }
}

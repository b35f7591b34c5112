//! The queues in which jobs wait for vessels.

use std::collections::BTreeSet;

use windmoor_engine::Time;
use windmoor_replays::terms::{JobKind, Wait};
use windmoor_replays::{Fact, Id, JobId, QueueId};

use super::Hold;
use crate::Event;
use crate::farm::Farm;
use crate::job::{Job, Rank, Status};
use crate::model::Class;

/// A clock has only its oldest job here, so a backlog of any size keeps the queue short.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    pub(super) jobs: BTreeSet<Rank>,
    /// Those of them that may be costing output, whose downtime follows `wait`.
    costly: Vec<JobId>,
    /// What they are all waiting for, once the hub has found that they must.
    wait: Option<Wait>,
    /// When its `Event::QueueOpens` was last set for. Most dispatches would set that again.
    opens: Time,
    /// Its first job, and the time before which nothing that happens can let that one set out.
    held: Option<(JobId, Time)>,
}

impl Farm<'_, '_> {
    pub(crate) fn ask_for_dispatch(&mut self) {
        if self.hub.queued > 0 {
            self.story.soon(Event::Dispatch);
        }
    }

    pub(crate) fn enqueue(&mut self, id: JobId) {
        let job = &mut self.hub.jobs[id];
        job.status = Status::Queued;
        let queue = &mut self.hub.queues[job.queue.expect("a job for vessels has a queue").index()];
        queue.jobs.insert(job.rank());
        if job.has_begun || job.task.is_none_or(|(task, _)| self.model.task(task).keeps < 1.0) {
            queue.costly.push(id);
        }
        let wait = queue.wait.unwrap_or(Wait::Vessel);
        self.set_wait(id, wait);
        self.hub.queued += 1;
        self.ask_for_dispatch();
    }

    pub(crate) fn dequeue(&mut self, id: JobId) {
        let job = &self.hub.jobs[id];
        let queue = &mut self.hub.queues[job.queue.expect("a queued job has a queue").index()];
        queue.jobs.remove(&job.rank());
        queue.costly.retain(|&other| other != id);
        queue.held.take_if(|(first, _)| *first == id);
        if queue.jobs.is_empty() {
            queue.wait = None;
        }
        self.hub.queued -= 1;
    }

    /// The first job of a queue whose assets no other job has in hand.
    pub(crate) fn first_free(&self, queue: QueueId) -> Option<Rank> {
        let is_free = |&(_, id): &Rank| {
            self.hub.jobs[id]
                .assets()
                .all(|asset| self.assets[asset].holder.is_none_or(|holder| holder == id))
        };
        self.hub.queues[queue.index()].jobs.iter().copied().find(is_free)
    }

    /// Holds a queue on account of its first job. Where vessels and people are always found, only
    /// time ends that job's wait, which spares planning it again at each dispatch.
    pub(super) fn hold_head(&mut self, queue: QueueId, first: JobId, hold: Hold) {
        self.hold_queue(queue, hold);
        let spec = &self.model.work.queues[queue.index()];
        let has_crew = spec.technicians == 0 || self.model.world.hub.technicians.is_none();
        let classes = spec.classes.iter().flatten().map(|&class| self.model.class(class));
        if has_crew && classes.clone().all(Class::is_always_found) {
            // Once a closed season has begun or ended, the wait may be put down to something else.
            let (model, duty) = (self.model, self.hub.jobs[first].duty());
            let open = classes.map(|class| &class.calendar(&model.world, duty).open);
            let turns = open.filter_map(|open| open.next_edge(self.now() - model.start));
            let until = turns.map(|turn_s| model.start + turn_s).chain(hold.look_again).min();
            self.hub.queues[queue.index()].held = Some((first, until.unwrap_or(model.end)));
        }
    }

    pub(super) fn is_still_held(&self, queue: QueueId) -> bool {
        self.hub.queues[queue.index()].held.is_some_and(|(first, until)| {
            self.now() < until && self.first_free(queue).is_some_and(|(_, job)| job == first)
        })
    }

    /// Notes that a queue's jobs cannot set out, and looks again when they could.
    pub(super) fn hold_queue(&mut self, id: QueueId, Hold { wait, until, look_again }: Hold) {
        let queue = &mut self.hub.queues[id.index()];
        if let Some(time) =
            look_again.filter(|&time| time != queue.opens || time == self.story.now())
        {
            queue.opens = time;
            self.story.at(time, Event::QueueOpens(id));
        }
        queue.held = None;
        if queue.wait.replace(wait) != Some(wait) {
            self.story.tell(None, Fact::QueueHeld { queue: id, wait, until });
            for job in queue.costly.clone() {
                self.set_wait(job, wait);
            }
        }
    }

    /// A queue's jobs, less those on turbines in tow, which the quay will do or which must wait.
    pub(super) fn wanting_vessels(&self, queue: QueueId) -> impl Iterator<Item = &Job> {
        let jobs = self.hub.queues[queue.index()].jobs.iter().map(|&(_, id)| &self.hub.jobs[id]);
        jobs.filter(|job| {
            let mut holders = job.assets().filter_map(|asset| self.assets[asset].holder);
            !holders.any(|holder| holder != job.id && self.hub.jobs[holder].kind == JobKind::Tow)
        })
    }

    /// Counts those jobs and the ones behind them that have their spares, but no further than `enough`.
    pub(super) fn backlog(&self, queue: QueueId, enough: usize) -> usize {
        let with_those_behind = |job: &Job| {
            let Some((_, clock)) = job.task else { return 1 };
            let behind = self.assets[job.asset].clocks[clock].jobs.iter().take(enough).skip(1);
            1 + behind.filter(|&&id| self.hub.jobs[id].status != Status::AwaitingSpare).count()
        };
        self.wanting_vessels(queue).take(enough).map(with_those_behind).sum()
    }
}

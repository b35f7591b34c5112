//! Matching jobs to vessels.
//!
//! A vessel is given a job only at the moment that it can set out. So it always takes the most
//! urgent one, and a job that must wait keeps no other from its asset.

use smallvec::SmallVec;
use windmoor_engine::Time;
use windmoor_replays::fact::Convoy;
use windmoor_replays::terms::Wait;
use windmoor_replays::{ClassId, Fact, Id, JobId, QueueId};

use crate::Event;
use crate::farm::Farm;
use crate::job::Status;

/// Why a job cannot set out now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hold {
    pub(crate) wait: Wait,
    /// When its work could start, if that is known.
    pub(crate) until: Option<Time>,
    /// When to try again. Otherwise whatever ends the wait asks for a dispatch itself.
    pub(crate) look_again: Option<Time>,
}

impl From<Wait> for Hold {
    fn from(wait: Wait) -> Self {
        Self { wait, until: None, look_again: None }
    }
}

impl Hold {
    /// Of two classes' holds, the one that tells more: the sooner, or any but a lack of vessels.
    fn or(self, other: Self) -> Self {
        let key =
            |hold: &Self| (hold.look_again.is_none(), hold.look_again, hold.wait == Wait::Vessel);
        if key(&other) < key(&self) { other } else { self }
    }
}

/// Why no convoy could be gathered.
enum Lack {
    Vessel,
    /// One more of this class must be found on the market first.
    ToEnlist(ClassId),
}

impl Farm<'_, '_> {
    /// Offers the queued jobs to the fleet, most urgent first, and calls for charters.
    pub(crate) fn dispatch(&mut self) {
        let queues = (0..self.hub.queues.len()).map(QueueId::from_index);
        let mut open = SmallVec::<[QueueId; 16]>::new();
        for queue in queues {
            if self.hub.queues[queue.index()].jobs.is_empty() || self.is_still_held(queue) {
                continue;
            }
            let mut leads = self.model.work.queues[queue.index()].classes[0].iter();
            if leads.any(|&class| {
                !self.hub.fleets[class.index()].free.is_empty()
                    || self.model.class(class).spec.fleet_size().is_none()
            }) {
                open.push(queue);
            } else {
                self.hold_queue(queue, Wait::Vessel.into());
            }
        }
        let heads = |farm: &Self, open: &[QueueId]| {
            open.iter()
                .enumerate()
                .filter_map(|(place, &queue)| Some((farm.first_free(queue)?, place)))
                .min()
        };
        while let Some(((_, job), place)) = heads(self, &open) {
            match self.offer(open[place], job) {
                Ok(None) => {}
                Ok(Some(class)) => return self.story.soon(Event::Enlist(class)),
                Err(hold) => self.hold_head(open.remove(place), job, hold),
            }
        }
        // What is left waits for other work on the same assets.
        for queue in open {
            if !self.hub.queues[queue.index()].jobs.is_empty() {
                self.hold_queue(queue, Wait::Work.into());
            }
        }
        if self.hub.queued > 0 {
            self.call_charters();
        }
    }

    /// Sends a job off with the first class that can take it now, or names a class to enlist from.
    fn offer(&mut self, queue: QueueId, job: JobId) -> Result<Option<ClassId>, Hold> {
        let spec = &self.model.work.queues[queue.index()];
        let mut hold = Hold::from(Wait::Vessel);
        for &lead in &spec.classes[0] {
            let class = self.model.class(lead);
            let sent = match self.gather(queue, lead) {
                Err(Lack::Vessel) => continue,
                Err(Lack::ToEnlist(class)) => return Ok(Some(class)),
                Ok(convoy) if class.definition.drops_teams && spec.suits_a_team => {
                    self.start_trip(convoy[0], job)
                }
                Ok(convoy) => self.engage(convoy, job),
            };
            match sent {
                Ok(()) => return Ok(None),
                Err(other) => hold = hold.or(other),
            }
        }
        Err(hold)
    }

    /// A free vessel of the class `lead`, and one for each of the queue's other needs.
    fn gather(&self, queue: QueueId, lead: ClassId) -> Result<Convoy, Lack> {
        let needs = &self.model.work.queues[queue.index()].classes;
        let mut convoy = Convoy::new();
        for (place, classes) in needs.iter().enumerate() {
            let classes = if place == 0 { std::slice::from_ref(&lead) } else { classes };
            let mut offered =
                classes.iter().filter(|&&class| self.model.class(class).takes_jobs(self.now()));
            let found = offered.find_map(|&class| {
                let free = self.hub.fleets[class.index()]
                    .free
                    .iter()
                    .rfind(|vessel| !convoy.contains(vessel));
                let is_unlimited = self.model.class(class).spec.fleet_size().is_none();
                free.map(|&vessel| Ok(vessel))
                    .or(is_unlimited.then_some(Err(Lack::ToEnlist(class))))
            });
            convoy.push(found.unwrap_or(Err(Lack::Vessel))?);
        }
        Ok(convoy)
    }

    /// Gives a job to a convoy that will stay with it.
    fn engage(&mut self, convoy: Convoy, id: JobId) -> Result<(), Hold> {
        let (job, lead) = (&self.hub.jobs[id], convoy[0]);
        let plan = self.plan(&convoy, job)?;
        if plan.depart > self.now() {
            return Err(plan.hold());
        }
        if !self.can_crew(lead, self.team_size(job)) {
            return Err(Wait::Crew.into());
        }
        self.take_on(id, &convoy, Status::Attended);
        convoy.iter().for_each(|&vessel| self.put_to_job(vessel, id));
        for &vessel in &convoy {
            self.story.tell(self.hub.jobs[id].raised, Fact::Assigned { job: id, vessel });
        }
        // Only the leader carries a team, so one that another has from its last job is free.
        convoy[1..].iter().for_each(|&vessel| self.carry(vessel, 0));
        self.follow_plan(id, &convoy, plan);
        Ok(())
    }

    /// Takes a job out of its queue, and its assets in hand.
    pub(crate) fn take_on(
        &mut self,
        id: JobId,
        vessels: &[windmoor_replays::VesselId],
        status: Status,
    ) {
        self.dequeue(id);
        let job = &mut self.hub.jobs[id];
        (job.status, job.vessels) = (status, vessels.into());
        job.assets().for_each(|asset| self.assets[asset].holder = Some(id));
        self.set_wait(id, Wait::Vessel);
    }
}

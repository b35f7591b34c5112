//! Hiring: when a vessel is called, comes on hire and goes off it.

use windmoor_engine::{DAY_S, Time};
use windmoor_replays::terms::{Account, Reason};
use windmoor_replays::{ClassId, Fact, FactId, Id, QueueId, VesselId};
use windmoor_worlds::schema::{Charter, Hire};

use crate::Event;
use crate::farm::Farm;
use crate::field::whole;
use crate::model::Duty;
use crate::story::RUN_STARTED;
use crate::vessel::Contract;

fn days_s(days: f64) -> i64 {
    whole(days * DAY_S as f64)
}

impl Farm<'_, '_> {
    /// Tells of a vessel that is there from the start.
    pub(crate) fn list_vessel(&mut self, vessel: VesselId) {
        let class = self.vessels[vessel].class;
        self.vessels[vessel].cause =
            self.story.tell(RUN_STARTED, Fact::VesselListed { vessel, class });
        self.await_hire(vessel);
    }

    /// Sets a vessel that is off hire to wait for its next.
    fn await_hire(&mut self, vessel: VesselId) {
        let (class, start) = (self.class_of(vessel), self.model.start);
        let fleet = &mut self.hub.fleets[class.definition.class.index()];
        match class.spec.hire {
            // Low numbers go first while none has been out.
            Hire::AsNeeded if self.story.now() == start => fleet.free.insert(0, vessel),
            Hire::AsNeeded => fleet.free.push(vessel),
            Hire::Owned => self.story.soon(Event::Charter(vessel)),
            Hire::Seasonal(_) => {
                if let Some(season) = class.seasons.next(self.story.now() - start, 0) {
                    self.story.at(start + season.start, Event::Charter(vessel));
                }
            }
            Hire::OnCall(_) => {
                fleet.on_call.push(vessel);
                fleet.jobs_at_release = self.hub.jobs.raised();
            }
        }
    }

    /// Starts a vessel's hire, or notes that it has run out.
    pub(crate) fn turn_charter(&mut self, vessel: VesselId) {
        let (now, start, class) = (self.now(), self.model.start, self.class_of(vessel));
        if matches!(self.vessels[vessel].contract, Contract::On { .. }) {
            return self.recall(vessel);
        }
        let until = match &class.spec.hire {
            Hire::Seasonal(_) => {
                class.seasons.next(now - start, 0).map(|season| start + season.end)
            }
            Hire::OnCall(charter) => Some(now + days_s(charter.charter_days)),
            Hire::AsNeeded | Hire::Owned => None,
        };
        // A hire that would begin as the run ends is not paid for.
        if now < self.model.end {
            self.start_hire(vessel, until, self.vessels[vessel].cause);
            self.release_vessel(vessel);
        }
    }

    pub(crate) fn start_hire(&mut self, vessel: VesselId, until: Option<Time>, cause: FactId) {
        self.run_bill(vessel);
        let started = self.story.tell(cause, Fact::HireStarted { vessel, until });
        let state = &mut self.vessels[vessel];
        (state.contract, state.cause) = (Contract::On { until, started }, started);
        let payee = state.payee(vessel);
        self.pay(
            Account::Mobilisation,
            self.class_of(vessel).spec.mobilisation_cost,
            payee,
            started,
        );
        if let Some(until) = until {
            self.story.at(until, Event::Charter(vessel));
        }
    }

    /// Takes a vessel that lies at the hub off hire.
    pub(crate) fn end_hire(&mut self, vessel: VesselId) {
        self.pay_bill(vessel);
        let state = &mut self.vessels[vessel];
        if let Contract::On { started, until } =
            std::mem::replace(&mut state.contract, Contract::Off)
        {
            state.cause = self.story.tell(started, Fact::HireEnded { vessel });
            if until.is_some() {
                self.story.agenda.cancel(Event::Charter(vessel));
            }
        }
        self.await_hire(vessel);
    }

    /// The queues that a class helps to serve.
    fn queues_of(&self, class: ClassId) -> impl Iterator<Item = QueueId> {
        let queues = self.model.work.queues.iter().enumerate();
        queues
            .filter(move |(_, queue)| queue.classes.iter().flatten().any(|&able| able == class))
            .map(|(index, _)| QueueId::from_index(index))
    }

    pub(crate) fn has_work_for(&self, class: ClassId) -> bool {
        self.queues_of(class).any(|queue| !self.hub.queues[queue.index()].jobs.is_empty())
    }

    /// Calls each vessel for which enough work has built up.
    pub(super) fn call_charters(&mut self) {
        for class in &self.model.classes {
            let (Hire::OnCall(charter), id) = (&class.spec.hire, class.definition.class) else {
                continue;
            };
            while !self.hub.fleets[id.index()].on_call.is_empty() && self.is_wanted(id, charter) {
                // A charter that would run into a closed season is put off until after it.
                let earliest_s = self.now() - self.model.start + days_s(charter.mobilisation_days);
                let open =
                    &class.calendar(&self.model.world, Duty { is_tow: true, is_upkeep: true }).open;
                let last_open_s = open.spans().last().map_or(0, |span| span.end);
                let length_s = days_s(charter.charter_days).min(last_open_s - earliest_s);
                let season = open.next(earliest_s, length_s).or_else(|| open.next(earliest_s, 0));
                let arrives = self.model.start + season.map_or(earliest_s, |season| season.start);

                let vessel = self.hub.fleets[id.index()].on_call.remove(0);
                let first = self
                    .queues_of(id)
                    .filter_map(|queue| self.hub.queues[queue.index()].jobs.first())
                    .min();
                let cause = first.map(|&(_, job)| self.hub.jobs[job].raised);
                let state = &mut self.vessels[vessel];
                (state.contract, state.cause) = (
                    Contract::Called,
                    self.story.tell(cause, Fact::VesselCalled { vessel, arrives }),
                );
                self.story.at(arrives, Event::Charter(vessel));
            }
        }
    }

    fn is_wanted(&self, class: ClassId, charter: &Charter) -> bool {
        let (fleet, size) = (
            &self.hub.fleets[class.index()],
            self.model.class(class).spec.fleet_size().unwrap_or(0),
        );
        let waiting = || {
            self.queues_of(class).filter(|queue| !self.hub.queues[queue.index()].jobs.is_empty())
        };
        // A job that takes several of the class calls them together.
        let takes = |queue: QueueId| {
            self.model.work.queues[queue.index()]
                .classes
                .iter()
                .filter(|able| able.contains(&class))
                .count()
        };
        let Some(convoy) = waiting().map(takes).max() else { return false };
        let engaged = size as usize - fleet.on_call.len();
        let is_new = |&(_, job): &crate::job::Rank| job.index() >= fleet.jobs_at_release;
        // A turbine at the quay is never left there for want of a trigger.
        let is_stranded = |&(_, job): &crate::job::Rank| self.hub.jobs[job].keeps_hold();
        let any_job = |test: &dyn Fn(&crate::job::Rank) -> bool| {
            waiting().any(|queue| self.hub.queues[queue.index()].jobs.iter().any(test))
        };
        if engaged < convoy && self.hub.port.is_in_use() && any_job(&is_stranded) {
            return true;
        }
        let by_count = charter.at_jobs.is_some_and(|jobs| {
            let enough = jobs as usize * (engaged / convoy + 1);
            waiting().map(|queue| self.backlog(queue, enough)).sum::<usize>() >= enough
        });
        let by_loss = || {
            engaged < convoy
                && charter
                    .at_lost_capacity
                    .is_some_and(|share| self.lost_capacity() >= share - 1e-12)
        };
        (by_count || by_loss()) && (charter.leftovers_call_again || any_job(&is_new))
    }

    /// The share of the farm's rated power that failures have taken, in turbines or the network.
    fn lost_capacity(&self) -> f64 {
        let (mut rated_kw, mut lost_kw) = (0.0, 0.0);
        for id in self.turbines.ids().filter(|&id| !self.assets[id].is_gone) {
            let outages = self.assets[id].outages.iter();
            let faults = outages.filter(|open| {
                matches!(open.outage.reason, Reason::Failure | Reason::Network | Reason::EndOfLife)
                    && !matches!(open.source, crate::asset::Source::Work(_))
            });
            let turbine_kw = self.model.assets[id.index()].definition.rated_kw;
            rated_kw += turbine_kw;
            lost_kw += turbine_kw * (1.0 - faults.map(|open| open.outage.keeps).product::<f64>());
        }
        if rated_kw > 0.0 { lost_kw / rated_kw } else { 0.0 }
    }
}

//! Hiring: when a vessel is called, comes on hire and goes off it.

use windmoor_engine::{DAY_S, Time};
use windmoor_replays::terms::{Account, Reason};
use windmoor_replays::{ClassId, Fact, FactId, Id, QueueId, VesselId};
use windmoor_worlds::schema::{Charter, Hire};

use crate::Event;
use crate::farm::Farm;
use crate::job::Job;
use crate::meters::whole;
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
    pub(super) fn await_hire(&mut self, vessel: VesselId) {
        let (class, start) = (self.class_of(vessel), self.model.start);
        let fleet = &mut self.hub.fleets[class.definition.class.index()];
        match class.spec.hire {
            _ if self.vessels[vessel].withdrawn.is_some() => fleet.laid_up += 1,
            // Low numbers go first while none has been out.
            Hire::AsNeeded if self.story.now() == start => fleet.free.insert(0, vessel),
            Hire::AsNeeded => fleet.free.push(vessel),
            Hire::Owned if class.seasons.is_none() => self.story.soon(Event::Charter(vessel)),
            Hire::Owned | Hire::Seasonal(_) => {
                if let Some(season) = class.next_season(self.story.now() - start) {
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
            Hire::Owned | Hire::Seasonal(_) => {
                class.next_season(now - start).map(|season| start + season.end)
            }
            Hire::OnCall(charter) => Some(now + days_s(charter.charter_days)),
            Hire::AsNeeded => None,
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
            state.cause =
                self.story.tell(state.withdrawn.unwrap_or(started), Fact::HireEnded { vessel });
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
        self.queues_of(class).any(|queue| self.wanting_vessels(queue).next().is_some())
    }

    /// Calls each vessel for which enough work has built up.
    pub(super) fn call_charters(&mut self) {
        let mut has_called = false;
        for class in &self.model.classes {
            let (Hire::OnCall(charter), id) = (&class.spec.hire, class.definition.class) else {
                continue;
            };
            while !self.hub.fleets[id.index()].on_call.is_empty()
                && class.years.contains(&self.now())
                && self.is_wanted(id, charter)
            {
                let vessel = self.hub.fleets[id.index()].on_call.remove(0);
                self.call(vessel, self.now() + days_s(charter.mobilisation_days));
                has_called = true;
            }
        }
        if has_called {
            self.align_convoys();
        }
    }

    /// Books a vessel's charter to start as soon from `earliest` on as its seasons allow.
    fn call(&mut self, vessel: VesselId, earliest: Time) {
        let (class, earliest_s) = (self.class_of(vessel), earliest - self.model.start);
        let Hire::OnCall(charter) = &class.spec.hire else { return };
        // A charter that would run into a closed season is put off until after it.
        let duty = Duty { is_tow: true, is_upkeep: true, is_by_day: false };
        let open = &class.calendar(&self.model.world, duty).open;
        let last_open_s = open.spans().last().map_or(0, |span| span.end);
        let length_s = days_s(charter.charter_days).min(last_open_s - earliest_s);
        let season = open.next(earliest_s, length_s).or_else(|| open.next(earliest_s, 0));
        let arrives = season.map_or(earliest, |season| self.model.start + season.start);

        let queues = self.queues_of(class.definition.class);
        let first = queues.filter_map(|queue| self.wanting_vessels(queue).next());
        let cause = first.min_by_key(|job| job.rank()).map(|job| job.raised);
        let called = self.story.tell(cause, Fact::VesselCalled { vessel, arrives });
        let state = &mut self.vessels[vessel];
        (state.contract, state.cause) = (Contract::Called { arrives }, called);
        self.story.at(arrives, Event::Charter(vessel));
    }

    /// Puts off a charter that is wanted only for convoys until the last of its partners can come.
    /// Otherwise each could be on hire in turn, and never together.
    fn align_convoys(&mut self) {
        let arrival = |vessel: VesselId| match self.vessels[vessel].contract {
            Contract::Called { arrives } => Some((vessel, self.vessels[vessel].class, arrives)),
            _ => None,
        };
        let called: Vec<_> = self.vessels.ids().filter_map(arrival).collect();
        for &(vessel, class, arrives) in &called {
            let waiting =
                self.queues_of(class).filter(|&queue| self.wanting_vessels(queue).next().is_some());
            let complete = waiting.map(|queue| {
                let needs = &self.model.work.queues[queue.index()].classes;
                let is_partner =
                    |class| needs.len() > 1 && needs.iter().any(|able| able.contains(&class));
                let partners = called.iter().filter(|other| is_partner(other.1));
                partners.fold(arrives, |last, other| last.max(other.2))
            });
            if let Some(together) = complete.min().filter(|&together| together > arrives) {
                self.call(vessel, together);
            }
        }
    }

    fn is_wanted(&self, class: ClassId, charter: &Charter) -> bool {
        let fleet = &self.hub.fleets[class.index()];
        let size = self.model.class(class).spec.fleet_size().unwrap_or(0);
        let waiting =
            || self.queues_of(class).filter(|&queue| self.wanting_vessels(queue).next().is_some());
        let jobs = || waiting().flat_map(|queue| self.wanting_vessels(queue));
        // A job that takes several of the class calls them together.
        let takes = |queue: QueueId| {
            let needs = self.model.work.queues[queue.index()].classes.iter();
            needs.filter(|able| able.contains(&class)).count()
        };
        let Some(convoy) = waiting().map(takes).max() else { return false };
        let engaged = size as usize - fleet.on_call.len() - fleet.laid_up;
        let is_first = engaged < convoy;
        // A turbine at the quay is never left there for want of a trigger, for its tow or anchor.
        let strands = |job: &Job| job.keeps_hold() || self.model.anchor_of(job.asset).is_some();
        if is_first && self.hub.port.is_in_use() && jobs().any(strands) {
            return true;
        }
        // Tows without a slot can call the first tug, or the slots would never come free.
        let unslotted = || waiting().filter(|_| is_first).flat_map(|queue| self.tows_behind(queue));
        let by_count = charter.at_jobs.is_some_and(|jobs| {
            let enough = jobs as usize * (engaged / convoy + 1);
            let queued: usize = waiting().map(|queue| self.backlog(queue, enough)).sum();
            queued + unslotted().take(enough).count() >= enough
        });
        let by_loss = || {
            let is_lost = |share| self.lost_capacity() >= share - 1e-12;
            is_first && charter.at_lost_capacity.is_some_and(is_lost)
        };
        let newest = |job: &Job| {
            let last =
                job.task.and_then(|(_, clock)| self.assets[job.asset].clocks[clock].jobs.back());
            last.copied().unwrap_or(job.id)
        };
        let has_new_job = || {
            jobs().map(newest).chain(unslotted()).any(|job| job.index() >= fleet.jobs_at_release)
        };
        (by_count || by_loss())
            && (charter.leftovers_call_again || has_new_job())
            && (convoy > 1 || jobs().nth(self.spare_charters(class)).is_some())
    }

    /// The chartered vessels of other classes that have no job yet, and could take any of this
    /// class's in any season that it could.
    fn spare_charters(&self, class: ClassId) -> usize {
        let needs = || {
            self.queues_of(class).flat_map(|queue| &self.model.work.queues[queue.index()].classes)
        };
        let is_spare = |&id: &VesselId| {
            let (vessel, spec) = (&self.vessels[id], &self.class_of(id).spec);
            vessel.class != class
                && matches!(spec.hire, Hire::OnCall(_))
                && (matches!(vessel.contract, Contract::Called { .. })
                    || self.hub.fleets[vessel.class.index()].free.contains(&id))
                && spec.closed_seasons == self.model.class(class).spec.closed_seasons
                && needs().all(|able| able.contains(&vessel.class) || !able.contains(&class))
        };
        self.vessels.ids().filter(is_spare).count()
    }

    /// The share of the farm's rated power that failures have taken, in turbines or the network.
    fn lost_capacity(&self) -> f64 {
        let (mut rated_kw, mut lost_kw) = (0.0, 0.0);
        for id in self.turbines.ids().filter(|&id| !self.assets[id].is_gone) {
            let outages = self.assets[id].outages.iter();
            let faults = outages.filter(|open| {
                matches!(
                    open.outage.reason,
                    Reason::Failure | Reason::Network | Reason::EndOfLife | Reason::Moorings
                ) && !matches!(open.source, crate::asset::Source::Work(_))
            });
            let turbine_kw = self.model.assets[id.index()].definition.rated_kw;
            rated_kw += turbine_kw;
            lost_kw += turbine_kw * (1.0 - faults.map(|open| open.outage.keeps).product::<f64>());
        }
        if rated_kw > 0.0 { lost_kw / rated_kw } else { 0.0 }
    }
}

//! When a vessel comes on hire, and goes off it.

use windmoor_engine::{Time, seconds_from_days};
use windmoor_replays::terms::Account;
use windmoor_replays::{Fact, FactId, Id, VesselId};
use windmoor_worlds::schema::Hire;

use crate::Event;
use crate::farm::Farm;
use crate::story::RUN_STARTED;
use crate::vessel::Contract;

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
            Hire::OnCall(charter) => Some(now + seconds_from_days(charter.charter_days)),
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
}

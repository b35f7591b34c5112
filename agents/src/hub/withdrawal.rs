//! A vessel that is out of service. It is off hire meanwhile, as a broken-down vessel would be.

use windmoor_engine::Time;
use windmoor_replays::{Fact, FactId, Id, VesselId};

use crate::Event;
use crate::farm::Farm;
use crate::vessel::Contract;

impl Farm<'_, '_> {
    pub(crate) fn withdraw(&mut self, vessel: VesselId, until: Option<Time>, told: FactId) {
        let state = &mut self.vessels[vessel];
        state.withdrawn = Some(told);
        if matches!(state.contract, Contract::On { .. }) {
            self.recall(vessel);
        } else {
            // Whatever hire it was waiting for will not come.
            state.contract = Contract::Off;
            let fleet = &mut self.hub.fleets[state.class.index()];
            fleet.free.retain(|&other| other != vessel);
            fleet.on_call.retain(|&other| other != vessel);
            self.story.agenda.cancel(Event::Charter(vessel));
            self.await_hire(vessel);
        }
        if let Some(until) = until {
            self.story.at(until, Event::BackInService(vessel));
        }
        self.ask_for_dispatch();
    }

    pub(crate) fn return_to_service(&mut self, vessel: VesselId) {
        let state = &mut self.vessels[vessel];
        let returned = self.story.tell(state.withdrawn.take(), Fact::VesselReturned { vessel });
        // One that is still on its last job has never left.
        if state.contract == Contract::Off {
            state.cause = returned;
            let class = state.class.index();
            self.hub.fleets[class].laid_up -= 1;
            // No charter has just ended, so the jobs that wait may call it as they could before.
            let jobs_at_release = self.hub.fleets[class].jobs_at_release;
            self.await_hire(vessel);
            self.hub.fleets[class].jobs_at_release = jobs_at_release;
            self.ask_for_dispatch();
        }
    }
}

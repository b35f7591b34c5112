//! A berth: a place with moorings and a cable, which holds at most one turbine.

use bevy_ecs::prelude::Component;
use windmoor_replays::{AssetId, BerthId, Fact, Id, JobId};

use crate::farm::Farm;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BerthState {
    Occupied,
    /// Its turbine is on tow or in port.
    Vacant,
    /// Its turbine is gone for good, and the string runs past it.
    Cleared,
}

#[derive(Component, Clone, Debug)]
pub(crate) struct Berth {
    pub(crate) state: BerthState,
    /// The turbine that belongs here, even while it is away. It changes when a swap is complete.
    pub(crate) turbine: AssetId,
    /// The turbine that is here if any is, which in a swap need not be the one that belongs.
    pub(crate) last_moored: AssetId,
    /// A bit for each line that a storm has taken.
    pub(crate) lost_lines: u8,
}

impl Berth {
    pub(crate) fn new(index: usize) -> Self {
        Self {
            state: BerthState::Occupied,
            turbine: AssetId::from_index(index),
            last_moored: AssetId::from_index(index),
            lost_lines: 0,
        }
    }
}

impl Farm<'_, '_> {
    pub(crate) fn unmoor(&mut self, turbine: AssetId, berth: BerthId, job: JobId) {
        self.set_berth(berth, BerthState::Vacant);
        self.field.vacate(berth);
        let unmoored =
            self.story.tell(self.hub.jobs[job].raised, Fact::Unmoored { turbine, berth, job });
        self.break_string(berth, Some(job), unmoored);
    }

    pub(crate) fn moor(&mut self, turbine: AssetId, berth: BerthId, job: JobId) {
        self.set_berth(berth, BerthState::Occupied);
        self.berths[berth].last_moored = turbine;
        let moored =
            self.story.tell(self.hub.jobs[job].raised, Fact::Moored { turbine, berth, job });
        self.break_string(berth, None, moored);
    }

    pub(crate) fn set_berth(&mut self, id: BerthId, state: BerthState) {
        let berth = &mut self.berths[id];
        let is_mooring = state == BerthState::Occupied;
        assert_ne!(berth.state == BerthState::Occupied, is_mooring, "berth {id} holds one turbine");
        berth.state = state;
    }
}

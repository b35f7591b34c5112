//! What is still to happen, and what has been told.

use windmoor_engine::{Agenda, Time};
use windmoor_replays::{Fact, FactId, Id, Record};

use crate::Event;

/// The agenda, and the facts that have not yet been handed on.
#[derive(Clone)]
pub(crate) struct Story {
    pub(crate) agenda: Agenda<Event>,
    pub(crate) fresh: Vec<Record>,
    told: usize,
}

/// The first fact of a run, and so the cause of all that is there from the start.
pub(crate) const RUN_STARTED: FactId = FactId(std::num::NonZeroU64::MIN);

impl Story {
    pub(crate) fn new(start: Time) -> Self {
        Self { agenda: Agenda::new(start), fresh: Vec::new(), told: 0 }
    }

    #[inline(always)]
    pub(crate) fn now(&self) -> Time {
        self.agenda.now()
    }

    /// Records a fact, and returns its id for use as a cause.
    #[inline(always)]
    pub(crate) fn tell(&mut self, cause: impl Into<Option<FactId>>, fact: Fact) -> FactId {
        let id = FactId::from_index(self.told);
        self.told += 1;
        self.fresh.push(Record { id, time: self.agenda.now(), cause: cause.into(), fact });
        id
    }

    #[inline(always)]
    pub(crate) fn at(&mut self, time: Time, event: Event) {
        self.agenda.schedule(time, event);
    }

    /// Schedules an event for this instant, after the one in hand.
    #[inline(always)]
    pub(crate) fn soon(&mut self, event: Event) {
        self.agenda.schedule(self.agenda.now(), event);
    }
}

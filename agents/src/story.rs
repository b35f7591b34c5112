//! What is still to happen, and what has been told.

use windmoor_engine::{Agenda, Time};
use windmoor_replays::{Fact, FactId, Id, Record};

use crate::Event;

/// The agenda, and the facts that have not yet been handed on.
#[derive(Clone)]
pub(crate) struct Story {
    pub(crate) agenda: Agenda<Event>,
    pub(crate) fresh: Vec<Record>,
    /// The places of those that may own memory. Dropping every fact would take 2% of a run.
    owners: Vec<usize>,
    told: usize,
}

/// The first fact of a run, and so the cause of all that is there from the start.
pub(crate) const RUN_STARTED: FactId = FactId(std::num::NonZeroU64::MIN);

/// Whether a fact is of one of the commonest kinds, and owns no memory. A kind that gains a box or
/// a string must leave this list, or it would leak.
#[inline(always)]
fn is_bare(fact: &Fact) -> bool {
    use Fact::*;
    matches!(fact, WorkStarted { vessels, .. } | WorkStopped { vessels, .. } if !vessels.spilled())
        || matches!(fact, Departed { .. } | Arrived { .. } | Delayed { .. } | Assigned { .. })
        || matches!(
            fact,
            Produced { .. } | Lost { .. } | Paid { .. } | HireStarted { .. } | HireEnded { .. }
        )
        || matches!(
            fact,
            LifeDrawn { .. }
                | Failed { .. }
                | Stopped { .. }
                | Restored { .. }
                | JobRaised { .. }
                | JobDone { .. }
        )
}

impl Story {
    pub(crate) fn new(start: Time) -> Self {
        Self { agenda: Agenda::new(start), fresh: Vec::new(), owners: Vec::new(), told: 0 }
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
        if !is_bare(&fact) {
            self.owners.push(self.fresh.len());
        }
        self.fresh.push(Record { id, time: self.agenda.now(), cause: cause.into(), fact });
        id
    }

    /// Forgets the facts that have been handed on.
    pub(crate) fn clear_fresh(&mut self) {
        for place in self.owners.drain(..) {
            self.fresh[place].fact = Fact::RunEnded {};
        }
        self.fresh.drain(..).for_each(std::mem::forget);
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

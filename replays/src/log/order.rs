//! The little that folds take on trust, and so must be checked before a fact reaches them.

use windmoor_engine::{DAY_S, Time};

use super::Header;
use crate::{Fact, Record};

/// Far more assets, tasks and the like than the largest world defines.
const MAX_DEFINITIONS: u64 = 1_000_000;
/// Far more vessels than one job takes, and more shifts than a day has.
const MAX_LIST: usize = 1_000;

pub(super) struct Order {
    pub(super) facts: u64,
    pub(super) has_ended: bool,
    now: Time,
    end: Time,
    month_start: Time,
    definitions: u64,
}

impl Order {
    pub(super) fn new(header: &Header) -> Self {
        let (now, end) = (header.start, header.end);
        Self { facts: 0, has_ended: false, now, end, month_start: now, definitions: 0 }
    }

    /// Takes the next fact, or says why it cannot be that.
    pub(super) fn admit(&mut self, record: &Record) -> Result<(), String> {
        let (id, next) = (record.id.0.get(), self.facts + 1);
        if id != next {
            let how = if id < next { "repeated or moved" } else { "deleted or moved" };
            return Err(format!("fact {next} should be here, not fact {id}: a line was {how}"));
        }
        if let Some(fault) = self.fault(record) {
            return Err(format!("fact {id} {fault}"));
        }
        (self.facts, self.now) = (id, record.time);
        Ok(())
    }

    fn fault(&mut self, record: &Record) -> Option<&'static str> {
        let is_start = matches!(record.fact, Fact::RunStarted(_));
        if is_start != (self.facts == 0) || (is_start && record.time != self.now) {
            return Some("is out of place: a run starts once, at its start, with its first fact");
        }
        if self.has_ended || record.time > self.end {
            return Some("lies past the end of the run");
        }
        if record.time < self.now {
            return Some("is earlier than the fact before it");
        }
        if record.cause.is_some_and(|cause| cause >= record.id) {
            return Some("does not come after its cause");
        }
        let listed = match &record.fact {
            Fact::RunStarted(terms) => terms.closed_months.len(),
            Fact::ClassDefined(class) => class.shifts_h.len(),
            Fact::WorkStarted { vessels, .. } | Fact::WorkStopped { vessels, .. } => vessels.len(),
            Fact::AssetInstalled(_)
            | Fact::TaskDefined(_)
            | Fact::RowDefined(_)
            | Fact::VesselListed { .. } => {
                self.definitions += 1;
                return (self.definitions > MAX_DEFINITIONS).then_some("defines too many things");
            }
            Fact::MonthEnded { .. } => {
                let length_s = record.time - std::mem::replace(&mut self.month_start, record.time);
                return (length_s < 28 * DAY_S).then_some("ends a month too soon");
            }
            Fact::RunEnded {} => {
                self.has_ended = true;
                0
            }
            _ => 0,
        };
        (listed > MAX_LIST).then_some("has too long a list")
    }
}

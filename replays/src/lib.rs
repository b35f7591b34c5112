//! Facts, and everything that can be rebuilt from them without the model.
//!
//! A simulation emits [`Record`]s. Each [`Fold`] turns them into something else: a [`Digest`],
//! [`Results`], the [`FarmState`] at a moment, a verdict on the invariants, or a story.

mod agent;
mod digest;
mod encoding;
pub mod fact;
mod filter;
mod ids;
mod invariants;
pub mod log;
mod narrate;
pub mod results;
pub mod state;
pub mod steering;
pub mod terms;

pub use agent::{Agent, Agents};
pub use digest::{Digest, Digester};
pub use fact::{Fact, Record};
pub use filter::Filter;
pub use ids::{
    AnchorId, AssetId, BerthId, ClassId, FactId, Id, JobId, QueueId, RowId, SpareId, TaskId,
    VesselId,
};
pub use invariants::{Invariants, Violation};
pub use narrate::{Narrator, narrate};
pub use results::Results;
pub use state::FarmState;

/// Something that takes in a run's facts, one at a time and in order.
pub trait Fold {
    /// Takes the next fact.
    fn apply(&mut self, record: &Record);

    /// Takes the next few.
    fn apply_all(&mut self, records: &[Record]) {
        for record in records {
            self.apply(record);
        }
    }
}

impl Fold for Vec<Record> {
    fn apply(&mut self, record: &Record) {
        self.push(record.clone());
    }
}

/// Two folds that take each fact in turn. The processor can then foresee the second one's branch
/// on the kind of fact from the first one's.
impl<A: Fold, B: Fold> Fold for (A, B) {
    #[inline(always)]
    fn apply(&mut self, record: &Record) {
        self.0.apply(record);
        self.1.apply(record);
    }
}

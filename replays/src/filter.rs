//! The choosing of facts by agent, kind and level.

use tracing::Level;

use crate::{Agent, Fact, FarmState};

/// A choice of facts. An empty list leaves none out.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    /// A fact must concern one of these.
    pub agents: Vec<Agent>,
    /// It must be of one of these kinds.
    pub kinds: Vec<&'static str>,
    /// It must matter at least this much.
    pub level: Level,
}

impl Filter {
    /// Whether a fact is chosen. `farm` is the state just before it.
    pub fn admits(&self, fact: &Fact, farm: &FarmState) -> bool {
        fact.level() <= self.level
            && (self.kinds.is_empty() || self.kinds.contains(&fact.kind()))
            && (self.agents.is_empty()
                || farm.concerned(fact).iter().any(|agent| self.agents.contains(agent)))
    }
}

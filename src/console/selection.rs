//! The facts that a user asks for, each with its sentence.

use serde::Serialize;
use tracing::Level;
use windmoor_engine::Time;
use windmoor_replays::{Agent, FarmState, Filter, Fold, Record, narrate};
use windmoor_studies::Error;

use super::facts;

/// A fact with its sentence.
#[derive(Serialize)]
pub struct Event {
    #[serde(flatten)]
    pub(crate) record: Record,
    pub(crate) text: String,
}

/// Which facts are wanted, in the user's words.
pub struct Selection {
    /// The earliest time.
    pub from: Option<Time>,
    /// The latest.
    pub to: Option<Time>,
    /// The agents, of which a fact must concern one.
    pub agents: Vec<String>,
    /// The kinds, of which it must be one.
    pub kinds: Vec<String>,
    /// The finest level.
    pub level: Level,
}

impl Selection {
    /// Hands each chosen fact of a run to `take` until that has had enough, and says whether the
    /// end was reached.
    pub fn choose(
        &self,
        mut records: impl Iterator<Item = Result<Record, Error>>,
        mut take: impl FnMut(Event) -> bool,
    ) -> Result<bool, Error> {
        let kinds = self.kinds.iter().map(|word| facts::kinds(word));
        let kinds = kinds.collect::<Result<Vec<_>, _>>()?.concat();
        // Agents go by names that the first instant gives.
        let (mut opening, mut farm, mut rest) = (Vec::new(), FarmState::default(), None);
        while let Some(record) = records.next().transpose()? {
            farm.apply(&record);
            opening.push(record);
            if farm.now > farm.start {
                rest = Some(records);
                break;
            }
        }
        let find = |name: &String| Agent::find(name, &farm).map_err(facts::no_agent);
        let agents = self.agents.iter().map(find).collect::<Result<_, _>>()?;
        let filter = Filter { agents, kinds, level: self.level };

        let mut farm = FarmState::default();
        for record in opening.into_iter().map(Ok).chain(rest.into_iter().flatten()) {
            let record = record?;
            let is_chosen = self.from.is_none_or(|from| from <= record.time)
                && self.to.is_none_or(|to| record.time <= to)
                && filter.admits(&record.fact, &farm);
            let text = is_chosen.then(|| narrate(&record.fact, &farm));
            farm.apply(&record);
            if text.is_some_and(|text| !take(Event { record, text })) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

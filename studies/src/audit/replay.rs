//! A run rebuilt from its log, with no model.

use std::path::Path;

use windmoor_engine::Time;
use windmoor_replays::log::{Header, Reader};
use windmoor_replays::{Digester, FarmState, Fold, Narrator, Results};
use windmoor_worlds::Problem;

use crate::{Error, Outcome};

/// What a log's facts add up to, at its end or at some time within it.
#[derive(Clone, Debug)]
pub struct Replay {
    /// What the run was made from.
    pub header: Header,
    /// The digest and the results of the facts that were taken.
    pub outcome: Outcome,
    /// The farm as they leave it.
    pub farm: FarmState,
    /// How many they are.
    pub facts: u64,
    /// The time that has been reached.
    pub at: Time,
    /// Whether the log is whole. One that was cut short gives all that it has.
    pub is_complete: bool,
}

impl Replay {
    /// Takes the facts up to and including `at`, or all of them. The whole chain must hold.
    pub fn of(log: &Path, at: Option<Time>) -> Result<Self, Error> {
        let mut reader = Reader::open(log)?;
        let header = reader.header().clone();
        let until = at.unwrap_or(header.end);
        if until < header.start {
            let cure = format!("give a time from {} to {}", header.start, header.end);
            let message = format!("{until} is before the run starts");
            return Err(Problem::new(message, cure).in_file(log).into());
        }
        let (mut digester, mut results, mut farm) =
            (Digester::default(), Results::default(), FarmState::default());
        let (mut facts, mut last, is_narrated) = (0, header.start, Narrator::if_wanted().is_some());
        while let Some(record) = reader.next_fact()? {
            last = record.time;
            if record.time <= until {
                if is_narrated {
                    Narrator::tell(&record, &farm);
                }
                digester.apply(&record);
                results.apply(&record);
                farm.apply(&record);
                facts += 1;
            }
        }
        if last <= until {
            results.break_off();
        }
        let outcome = Outcome { seed: header.seed, digest: digester.digest(), results };
        let (at, is_complete) = (until.min(last), reader.is_complete());
        Ok(Self { header, outcome, farm, facts, at, is_complete })
    }
}

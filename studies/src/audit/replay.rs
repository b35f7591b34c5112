//! A run rebuilt from its log, with no model.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use windmoor_engine::Time;
use windmoor_replays::log::{Header, Reader};
use windmoor_replays::{Digester, FarmState, Fold, Narrator, Results};
use windmoor_worlds::Problem;

use super::world_of;
use crate::{Error, Gathering, Outcome, Summary, Workers};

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
    fn of(log: &Path, at: Option<Time>) -> Result<Self, Error> {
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

/// What the logs of an ensemble add up to.
#[derive(Clone, Debug)]
pub struct Replays {
    /// Their metrics and their digest.
    pub summary: Summary,
    /// The replay itself, if there is just one log.
    pub only: Option<Replay>,
    /// The facts that were taken, in all.
    pub facts: u64,
    /// The logs that were cut short.
    pub incomplete: Vec<PathBuf>,
    /// Whether every run has reached its end.
    pub have_ended: bool,
    /// The latest reading of any run's meters.
    pub read_at: Option<Time>,
    /// Whether that is the last reading of every run.
    pub are_read_alike: bool,
}

impl Replays {
    /// Replays each log up to `at`, and calls `done` after each. The gathering is of as many runs
    /// from seed 0, so that its seeds are places in the list.
    pub fn of(
        logs: &[PathBuf],
        at: Option<Time>,
        (workers, mut gathering): (&Workers, Gathering),
        done: impl Fn() + Sync,
    ) -> Result<Self, Error> {
        let (seen, only) = (Mutex::new(Vec::new()), Mutex::new(None));
        gathering.run(workers, |place| {
            workers.halt().check()?;
            let replay = Replay::of(&logs[place as usize], at)?;
            let (outcome, has_ended) = (replay.outcome.clone(), replay.farm.has_ended);
            let read_at = outcome.results.last_reading();
            let told = Told {
                place,
                facts: replay.facts,
                is_complete: replay.is_complete,
                has_ended,
                read_at,
            };
            seen.lock().unwrap_or_else(PoisonError::into_inner).push(told);
            *only.lock().unwrap_or_else(PoisonError::into_inner) =
                (logs.len() == 1).then_some(replay);
            done();
            Ok(outcome)
        })?;
        let mut seen = seen.into_inner().unwrap_or_else(PoisonError::into_inner);
        seen.sort_by_key(|told| told.place);
        let read_at = seen.iter().map(|told| told.read_at).max().flatten();
        let incomplete = logs.iter().zip(&seen).filter(|(_, told)| !told.is_complete);
        if let Ok(world) = world_of(Reader::open(&logs[0])?.header()) {
            gathering.map_flow_of(world);
        }
        Ok(Self {
            summary: gathering.finish(|| Ok(Arc::new(Reader::open_with_weather(&logs[0])?.1)))?,
            only: only.into_inner().unwrap_or_else(PoisonError::into_inner),
            facts: seen.iter().map(|told| told.facts).sum(),
            incomplete: incomplete.map(|(log, _)| log.clone()).collect(),
            have_ended: seen.iter().all(|told| told.has_ended),
            read_at,
            are_read_alike: seen.iter().all(|told| told.read_at == read_at),
        })
    }
}

/// What is kept of one replay among many.
struct Told {
    place: u64,
    facts: u64,
    is_complete: bool,
    has_ended: bool,
    read_at: Option<Time>,
}

//! Proving a log: its chain, its invariants, and the model's own telling of the same run.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use windmoor_agents::{Intervention, MODEL_VERSION, Model, Simulation};
use windmoor_physics::weather::Weather;
use windmoor_replays::log::{Flaw, Header, LogError, Reader};
use windmoor_replays::{Digest, Digester, FarmState, Fold, Invariants, Record, narrate};

use super::{Parting, world_of};
use crate::Error;

/// How a check came out, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It holds.
    Passed,
    /// It could not be made.
    Unchecked,
    /// It does not hold.
    Failed,
}

/// One thing that is checked.
#[derive(Clone, Debug, Serialize)]
pub struct Check {
    /// `chain`, `complete`, `invariants` or `simulation`, or of several logs `folder` or `digest`.
    pub name: &'static str,
    /// How it came out.
    pub status: Status,
    /// What was found.
    pub detail: String,
    /// The line at which it failed.
    pub line: Option<u64>,
}

/// All that was found out about one log.
#[derive(Clone, Debug, Serialize)]
pub struct Verification {
    /// How many facts could be read.
    pub facts: u64,
    /// Their digest.
    pub digest: Digest,
    /// Each check.
    pub checks: [Check; 4],
    /// The first fact that the model does not give: the log's, and then the model's.
    pub first_difference: Option<Parting>,
    /// What was done to the run from outside. A what-if verifies, but is not the world's own run.
    pub interventions: Vec<String>,
}

/// A check that has not failed so far is `None`.
type Failure = Option<(String, Option<u64>)>;

fn check(name: &'static str, failure: Failure, otherwise: (Status, impl Into<String>)) -> Check {
    match failure {
        Some((detail, line)) => Check { name, status: Status::Failed, detail, line },
        None => Check { name, status: otherwise.0, detail: otherwise.1.into(), line: None },
    }
}

/// The run, made again a little ahead of the log.
struct Rerun {
    simulation: Simulation,
    ahead: Ahead,
    digester: Digester,
}

struct Ahead(VecDeque<Record>);

impl Fold for Ahead {
    fn apply(&mut self, record: &Record) {
        self.0.push_back(record.clone());
    }
}

impl Rerun {
    fn new(header: &Header, weather: Arc<Weather>) -> Result<Self, String> {
        let world =
            world_of(header).map_err(|error| format!("the log's world is not sound:\n{error}"))?;
        if (world.start(), world.end()) != (header.start, header.end) {
            return Err("the header's start and end are not those of its world".to_owned());
        }
        let simulation = Simulation::new(Arc::new(Model::new(world)), weather, header.seed);
        Ok(Self { simulation, ahead: Ahead(VecDeque::new()), digester: Digester::default() })
    }

    /// The model's next fact, given that the log's is `told`.
    fn next(&mut self, told: &Record) -> Option<Record> {
        let mut intervention = Intervention::of(&told.fact);
        while self.ahead.0.is_empty() {
            let next = self.simulation.next_time();
            if let Some(what) = intervention.take_if(|_| next.is_none_or(|next| next > told.time)) {
                self.simulation.run_until(told.time, &mut [&mut self.ahead]);
                // One that is refused leaves the model's own next fact to differ from it.
                let _ = self.simulation.intervene(what, &mut [&mut self.ahead]);
            } else {
                self.simulation.run_until(next?, &mut [&mut self.ahead]);
            }
        }
        self.ahead.0.pop_front().inspect(|record| self.digester.apply(record))
    }
}

/// What has been found so far.
#[derive(Default)]
struct Findings {
    is_one_of_several: bool,
    chain: Failure,
    /// Whether damage stopped the reading.
    is_stopped: bool,
    invariants: Failure,
    simulation: Failure,
    first_difference: Option<Parting>,
    interventions: Vec<String>,
}

impl Findings {
    /// Notes damage, and passes on what is no finding but a refusal.
    fn note(&mut self, error: LogError) -> Result<(), Error> {
        if error.flaw == Flaw::Unreadable && !self.is_one_of_several {
            return Err(error.into());
        }
        self.is_stopped = error.flaw != Flaw::Altered;
        self.chain.get_or_insert((error.message, error.line));
        Ok(())
    }

    fn read(&mut self, log: &mut Reader, weather: Weather) -> Result<(), Error> {
        let weather = Arc::new(weather);
        let (mut invariants, mut farm) =
            (Invariants::new(Arc::clone(&weather)), FarmState::default());
        let mut rerun = None;
        while !self.is_stopped {
            let record = match log.next_fact() {
                Ok(Some(record)) => record,
                Ok(None) => break,
                Err(error) => {
                    self.note(error)?;
                    continue;
                }
            };
            // Only now is it sure that all the weather is there.
            if log.facts() == 1 && log.header().model == MODEL_VERSION {
                let started = Rerun::new(log.header(), Arc::clone(&weather));
                rerun = started.map_err(|why| self.simulation = Some((why, Some(1)))).ok();
            }
            invariants.apply(&record);
            if let (None, Some(violation)) = (&self.invariants, invariants.violation()) {
                self.invariants = Some((violation.to_string(), Some(log.line())));
            }
            if let Some(own) = rerun.as_mut().map(|rerun| rerun.next(&record))
                && own.as_ref() != Some(&record)
            {
                let detail = format!("fact {} is not what the model gives", record.id);
                (self.simulation, rerun) = (Some((detail, Some(log.line()))), None);
                let pair = [Some(&record), own.as_ref()];
                self.first_difference = Some(Parting::new(log.facts(), pair, &farm));
            }
            if Intervention::of(&record.fact).is_some() {
                let told = narrate(&record.fact, &farm);
                self.interventions.push(format!("{} #{}: {told}", record.time, record.id));
            }
            farm.apply(&record);
        }
        if rerun.is_some_and(|rerun| rerun.digester.digest() != log.digest()) {
            self.simulation = Some(("the facts differ in the sign of a zero".to_owned(), None));
        }
        Ok(())
    }
}

impl Verification {
    /// Makes every check that can be made. Only a file that is no log at all is an error, and
    /// among several even that is a finding, so that the others' verdicts are not lost.
    pub fn of(path: &Path, is_one_of_several: bool) -> Result<Self, Error> {
        let mut found = Findings { is_one_of_several, ..Findings::default() };
        let log = match Reader::open_strictly(path, MODEL_VERSION) {
            Ok((mut log, weather)) => found.read(&mut log, weather).map(|()| Some(log))?,
            Err(error) => found.note(error).map(|()| None)?,
        };
        if let Some(inexact) = log.as_ref().and_then(Reader::inexact)
            && found.chain.as_ref().is_none_or(|(_, line)| inexact.line < *line)
        {
            found.chain = Some((inexact.message.clone(), inexact.line));
        }
        let facts = log.as_ref().map_or(0, Reader::facts);
        let is_whole = log.as_ref().is_some_and(Reader::is_complete);
        let cut = log.as_ref().filter(|_| !is_whole && !found.is_stopped).map(|log| {
            (format!("the log is incomplete: it stops after fact {facts}"), Some(log.line()))
        });
        let so_far = |holds: &str| match facts {
            _ if is_whole => (Status::Passed, holds.to_owned()),
            0 => (Status::Unchecked, "no fact could be read".to_owned()),
            _ => (Status::Unchecked, format!("nothing is wrong up to fact {facts}, the last read")),
        };
        let other_model = log.as_ref().map(Reader::header).filter(|of| of.model != MODEL_VERSION);
        let simulation = other_model.map_or(so_far("the model gives every fact again"), |header| {
            let detail = format!(
                "the log is of model version {} (windmoor {}) and this is version {MODEL_VERSION}, \
                 so nothing shows that a model gave these facts for this world, weather and seed, \
                 and fields that this version does not know are passed over",
                header.model, header.program,
            );
            (Status::Unchecked, detail)
        });
        let checks = [
            check("chain", found.chain, so_far("every block matches its seal")),
            check("complete", cut, so_far("the log runs to the end")),
            check("invariants", found.invariants, so_far("all hold")),
            check("simulation", found.simulation, simulation),
        ];
        let digest = log.map_or_else(|| Digester::default().digest(), |log| log.digest());
        let Findings { first_difference, interventions, .. } = found;
        Ok(Self { facts, digest, checks, first_difference, interventions })
    }

    /// How the worst check came out.
    pub fn status(&self) -> Status {
        self.checks.iter().map(|check| check.status).fold(Status::Passed, Status::max)
    }
}

//! Walking through a run, forwards and backwards, live or from its log.
//!
//! A step is one instant: all the facts that share a time. Going back restores a checkpoint and
//! goes forwards from there.

use std::path::Path;
use std::sync::Arc;

use windmoor_agents::{Event, Intervention, Simulation};
use windmoor_engine::Time;
use windmoor_physics::weather::Weather;
use windmoor_replays::log::Reader;
use windmoor_replays::{Digester, FarmState, Fold, Record, Results};
use windmoor_worlds::{Problem, World};

use super::{Recording, world_of};
use crate::{Error, Outcome, Scenario};

/// `why` may look at any fact, so all are kept. This many take about 2 GB.
const MAX_FACTS: usize = 30_000_000;
/// The facts between checkpoints at first. It doubles whenever there are too many of them.
const FIRST_SPACING: usize = 2_000;
const MAX_CHECKPOINTS: usize = 64;

/// Is shown each fact as it is passed, with the state just before it.
pub type Watcher<'a> = &'a mut dyn FnMut(&Record, &FarmState);

/// What the facts that have been passed add up to.
#[derive(Clone, Default)]
struct View {
    now: Time,
    passed: usize,
    farm: FarmState,
    results: Results,
    digester: Digester,
}

/// A place in a run, which can be moved.
pub struct Stepper {
    /// A log's facts, or those that the simulation has given.
    tape: Vec<Record>,
    view: View,
    simulation: Option<Simulation>,
    /// In order, from the first instant. Each was made before any intervention of its instant.
    checkpoints: Vec<(View, Option<Simulation>)>,
    spacing: usize,
    weather: Arc<Weather>,
    seed: u64,
    end: Time,
    is_complete: bool,
    /// The classes of vessel with `whole_shift_only`, which the world tells and no fact does.
    whole_shift_classes: Vec<String>,
}

fn whole_shift_classes(world: &World) -> Vec<String> {
    let classes = world.vessels.iter();
    classes
        .filter(|(_, class)| class.drops_teams.as_ref().is_some_and(|rules| rules.whole_shift_only))
        .map(|(name, _)| name.to_string())
        .collect()
}

fn too_long() -> Problem {
    let message = format!("a run of more than {MAX_FACTS} facts cannot be stepped through");
    Problem::new(message, "simulate fewer years, or use `events` and `replay --at` on a log")
}

impl Stepper {
    /// A simulation, after its first instant.
    pub fn live(scenario: &Scenario, seed: u64) -> Self {
        let (weather, world, mut tape) = (scenario.weather(seed), scenario.world(), Vec::new());
        let mut simulation =
            Simulation::new(Arc::clone(scenario.model()), Arc::clone(&weather), seed);
        simulation.run_until(world.start(), &mut [&mut tape]);
        let stepper = Self::new(tape, Some(simulation), weather, seed, (world.end(), true));
        Self { whole_shift_classes: whole_shift_classes(world), ..stepper }
    }

    /// A recorded run, after its first instant.
    pub fn recorded(log: &Path) -> Result<Self, Error> {
        let ((mut reader, weather), mut tape) = (Reader::open_with_weather(log)?, Vec::new());
        while let Some(record) = reader.next_fact()? {
            if tape.len() == MAX_FACTS {
                return Err(too_long().in_file(log).into());
            }
            tape.push(record);
        }
        let empty = || Problem::new("the log is incomplete, and has no facts", "record it again");
        let end = (tape.last().ok_or_else(|| empty().in_file(log))?.time, reader.is_complete());
        let stepper = Self::new(tape, None, Arc::new(weather), reader.header().seed, end);
        // The facts can be walked through even if this release cannot read their world.
        let classes = world_of(reader.header()).map(|of| whole_shift_classes(&of));
        Ok(Self { whole_shift_classes: classes.unwrap_or_default(), ..stepper })
    }

    fn new(
        tape: Vec<Record>,
        simulation: Option<Simulation>,
        weather: Arc<Weather>,
        seed: u64,
        (end, is_complete): (Time, bool),
    ) -> Self {
        let (view, checkpoints, spacing) = (View::default(), Vec::new(), FIRST_SPACING);
        let mut stepper = Self {
            tape,
            view,
            simulation,
            checkpoints,
            spacing,
            weather,
            seed,
            end,
            is_complete,
            whole_shift_classes: Vec::new(),
        };
        stepper.pass(stepper.tape[0].time, &mut |_, _| {});
        stepper.make_checkpoint();
        stepper
    }

    /// The time that has been reached. Every fact up to and including it has been passed.
    pub fn now(&self) -> Time {
        self.view.now
    }

    /// The last time that can be reached.
    pub fn end(&self) -> Time {
        self.end
    }

    /// Whether it is a simulation, and not a log.
    pub fn is_live(&self) -> bool {
        self.simulation.is_some()
    }

    /// Whether the end is that of the run. It is not in a log that was cut short.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The facts so far. Fact `n` is at index `n - 1`.
    pub fn facts(&self) -> &[Record] {
        &self.tape[..self.view.passed]
    }

    /// The farm now.
    pub fn farm(&self) -> &FarmState {
        &self.view.farm
    }

    /// The results so far.
    pub fn results(&self) -> &Results {
        &self.view.results
    }

    /// The same, with the digest so far.
    pub fn outcome(&self) -> Outcome {
        let View { results, digester, .. } = &self.view;
        Outcome { seed: self.seed, digest: digester.digest(), results: results.clone() }
    }

    /// The weather of the whole run.
    pub fn weather(&self) -> &Weather {
        &self.weather
    }

    /// Whether a class of vessel is known to sail only if the weather holds for a whole shift.
    pub fn needs_whole_shift(&self, class: &str) -> bool {
        self.whole_shift_classes.iter().any(|name| name == class)
    }

    /// The events on a simulation's agenda, soonest first.
    pub fn pending(&self) -> Vec<(Time, Event)> {
        self.simulation.as_ref().map(Simulation::pending).unwrap_or_default()
    }

    /// Moves to the next instant that has facts, or to `limit` if that comes first.
    /// It says whether there were facts.
    pub fn step(&mut self, limit: Time, watch: Watcher) -> Result<bool, Problem> {
        let (limit, passed) = (limit.clamp(self.now(), self.end), self.view.passed);
        let reached = match &mut self.simulation {
            Some(_) if passed >= MAX_FACTS => return Err(too_long()),
            Some(simulation) => loop {
                let next = simulation.next_time().map_or(limit, |next| next.min(limit));
                simulation.run_until(next, &mut [&mut self.tape]);
                if next == limit || self.tape.len() > passed {
                    break next;
                }
            },
            None => self.tape.get(passed).map_or(limit, |next| next.time.min(limit)),
        };
        self.pass(reached, watch);
        let has_facts = self.view.passed > passed;
        let last = self.checkpoints.last().map_or(0, |(view, _)| view.passed);
        if has_facts && self.view.passed >= last + self.spacing {
            self.make_checkpoint();
        }
        Ok(has_facts)
    }

    /// Takes in the tape's facts up to `time`.
    fn pass(&mut self, time: Time, watch: Watcher) {
        let view = &mut self.view;
        for record in self.tape[view.passed..].iter().take_while(|record| record.time <= time) {
            watch(record, &view.farm);
            view.farm.apply(record);
            view.results.apply(record);
            view.digester.apply(record);
            view.passed += 1;
        }
        view.now = time;
        if !self.is_complete && view.passed == self.tape.len() {
            view.results.break_off();
        }
    }

    fn make_checkpoint(&mut self) {
        if self.checkpoints.len() == MAX_CHECKPOINTS {
            self.checkpoints = self.checkpoints.drain(..).step_by(2).collect();
            self.spacing *= 2;
        }
        self.checkpoints.push((self.view.clone(), self.simulation.as_ref().map(Simulation::fork)));
    }

    /// Goes back by that many instants, as [`Self::rewind`] does.
    pub fn back(&mut self, steps: usize) -> Vec<Record> {
        let mut time = self.now();
        for _ in 0..steps {
            let earlier = self.facts().partition_point(|record| record.time < time);
            match earlier.checked_sub(1) {
                Some(last) => time = self.tape[last].time,
                None => return self.rewind(time - 1),
            }
        }
        self.rewind(time)
    }

    /// Goes back to a time, and returns the interventions that this undoes: those after it.
    /// A time before the start undoes them all, and leaves the run at its start.
    pub fn rewind(&mut self, time: Time) -> Vec<Record> {
        let time = time.min(self.now());
        let kept = self.checkpoints.partition_point(|(view, _)| view.now <= time).max(1);
        self.checkpoints.truncate(kept);
        let (view, simulation) = &self.checkpoints[kept - 1];
        (self.view, self.simulation) = (view.clone(), simulation.as_ref().map(Simulation::fork));
        let (reached, mut undone) = (time.max(self.now()), Vec::new());
        if let Some(simulation) = &mut self.simulation {
            let later = self.tape.drain(self.view.passed..);
            let done = later.filter_map(|record| Some((Intervention::of(&record.fact)?, record)));
            for (intervention, record) in done.collect::<Vec<_>>() {
                if record.time > time {
                    undone.push(record);
                    continue;
                }
                simulation.run_until(record.time, &mut [&mut self.tape]);
                let redone = simulation.intervene(intervention, &mut [&mut self.tape]);
                redone.expect("what could be done once can be done again");
            }
            simulation.run_until(reached, &mut [&mut self.tape]);
        }
        self.pass(reached, &mut |_, _| {});
        undone
    }

    /// Does something to the run now, or says why it cannot be done.
    pub fn intervene(&mut self, intervention: Intervention, watch: Watcher) -> Result<(), String> {
        let simulation = self.simulation.as_mut().ok_or("a log cannot be changed")?;
        simulation.intervene(intervention, &mut [&mut self.tape])?;
        self.pass(self.now(), watch);
        Ok(())
    }

    /// Writes the run as it now stands, carries it on to its end, and ends the log.
    pub fn record(mut self, mut log: Recording) -> Result<Outcome, Error> {
        self.pass(self.end, &mut |_, _| {});
        log.apply_all(&self.tape);
        if let Some(simulation) = &mut self.simulation {
            simulation.run(&mut [&mut log, &mut self.view.results, &mut self.view.digester]);
        }
        let outcome = self.outcome();
        log.finish(outcome.digest).map(|()| outcome)
    }
}

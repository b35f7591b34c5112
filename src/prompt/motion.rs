//! Moving through the run, and choosing where to stop and what to hear of on the way.

use std::collections::VecDeque;

use tracing::Level;
use windmoor_engine::Time;
use windmoor_replays::{FarmState, Filter, Narrator, Record, narrate};

use super::{Reply, Session, Words};
use crate::console::facts;
use crate::console::figures::counted;

/// `step` shows no more than this many of the facts that it passes, the last ones.
const MAX_TOLD: usize = 40;

/// What there is to say of the facts that were passed.
#[derive(Default)]
struct Passed {
    told: VecDeque<String>,
    earlier: usize,
    /// Facts of the books, which are too many to show unasked.
    booked: usize,
    hits: Vec<String>,
}

impl Passed {
    fn tell(&mut self, record: &Record, farm: &FarmState) {
        if record.fact.level() == Level::TRACE {
            self.booked += 1;
            return;
        }
        self.told.push_back(facts::line(record, &narrate(&record.fact, farm)));
        if self.told.len() > MAX_TOLD {
            self.told.pop_front();
            self.earlier += 1;
        }
    }

    fn lines(self) -> Vec<String> {
        let note = |count: usize, what: &str| {
            (count > 0).then(|| format!("({} {what})", counted(count, "fact")))
        };
        let (earlier, booked) =
            (note(self.earlier, "before these"), note(self.booked, "of the books"));
        earlier.into_iter().chain(self.told).chain(booked).chain(self.hits).collect()
    }
}

fn describe(filter: &Filter, farm: &FarmState) -> String {
    let mut words = match filter.kinds.join(" or ") {
        kinds if kinds.is_empty() => "any fact".to_owned(),
        kinds => kinds,
    };
    let agents: Vec<_> = filter.agents.iter().map(|&agent| farm.agent_name(agent)).collect();
    if !agents.is_empty() {
        words += &format!(" of {}", agents.join(" or "));
    }
    if filter.level < Level::TRACE {
        words += &format!(", down to level {}", filter.level.as_str().to_lowercase());
    }
    words
}

impl Session {
    pub(super) fn step(&mut self, words: &mut Words) -> Reply {
        let steps = words.count()?.unwrap_or(1);
        self.go(self.stepper.end(), Some(steps))
    }

    pub(super) fn run(&mut self, words: &mut Words) -> Reply {
        words.finish()?;
        self.go(self.stepper.end(), None)
    }

    pub(super) fn until(&mut self, words: &mut Words) -> Reply {
        let (time, start) = (words.time()?, self.stepper.farm().start);
        if time < start {
            return Err(words.refuse(format!("the run starts at {start}")));
        }
        if time < self.stepper.now() {
            let undone = self.stepper.rewind(time);
            return Ok(self.gone_back(&undone));
        }
        self.go(time.min(self.stepper.end()), None)
    }

    pub(super) fn back(&mut self, words: &mut Words) -> Reply {
        let undone = self.stepper.back(words.count()?.unwrap_or(1));
        Ok(self.gone_back(&undone))
    }

    fn gone_back(&self, undone: &[Record]) -> String {
        let farm = self.stepper.farm();
        let undone = undone.iter().map(|done| format!("undone: {}", narrate(&done.fact, farm)));
        undone.chain([self.whereabouts()]).collect::<Vec<_>>().join("\n")
    }

    /// Goes on to `limit` or a breakpoint. With a number of `steps`, it tells what it passes.
    fn go(&mut self, limit: Time, steps: Option<usize>) -> Reply {
        let (mut passed, mut left) = (Passed::default(), steps.unwrap_or(usize::MAX));
        while left > 0 && passed.hits.is_empty() && self.stepper.now() < limit {
            if self.interrupted.lower() {
                passed.hits.push("interrupted".to_owned());
                break;
            }
            self.stepper.step(limit, &mut |record, farm| {
                if self.trace.as_ref().is_some_and(|trace| trace.admits(&record.fact, farm)) {
                    tracing::dispatcher::with_default(&self.tracer, || {
                        Narrator::tell(record, farm)
                    });
                } else if steps.is_some() && self.trace.is_none() {
                    passed.tell(record, farm);
                }
                let is_hit = |set: &Option<(Filter, _)>| {
                    set.as_ref().is_some_and(|(filter, _)| filter.admits(&record.fact, farm))
                };
                if passed.hits.len() < MAX_TOLD
                    && let Some(index) = self.breakpoints.iter().position(is_hit)
                {
                    let line = facts::line(record, &narrate(&record.fact, farm));
                    passed.hits.push(format!("breakpoint {}: {line}", index + 1));
                }
            })?;
            left -= 1;
        }
        let mut lines = passed.lines();
        if steps.is_none() || lines.is_empty() || self.stepper.now() == self.stepper.end() {
            lines.push(self.whereabouts());
        }
        Ok(lines.join("\n"))
    }

    fn whereabouts(&self) -> String {
        let stepper = &self.stepper;
        let at = format!("at {}, after fact {}", stepper.now(), stepper.facts().len());
        match (stepper.now() == stepper.end(), stepper.is_complete()) {
            (false, _) => at,
            (true, false) => format!("{at}, where the incomplete log stops"),
            (true, true) => format!("{at}: the run is over\ndigest {}", stepper.outcome().digest),
        }
    }

    pub(super) fn set_break(&mut self, words: &mut Words) -> Reply {
        let (farm, mut shown) = (self.stepper.farm(), 0);
        if words.peek().is_some() {
            let filter = words.filter(farm)?;
            let words = describe(&filter, farm);
            shown = self.breakpoints.len();
            self.breakpoints.push(Some((filter, words)));
        }
        let set = (1..).zip(&self.breakpoints).skip(shown).filter_map(|(number, set)| {
            Some(format!("breakpoint {number} is set on {}", set.as_ref()?.1))
        });
        let set: Vec<_> = set.collect();
        Ok(if set.is_empty() { "no breakpoint is set".to_owned() } else { set.join("\n") })
    }

    pub(super) fn clear(&mut self, words: &mut Words) -> Reply {
        let Some(number) = words.count()? else {
            self.breakpoints.clear();
            return Ok("no breakpoint is set".to_owned());
        };
        match self.breakpoints.get_mut(number - 1).and_then(Option::take) {
            Some(_) => Ok(format!("breakpoint {number} is cleared")),
            None => Err(words.refuse(format!("there is no breakpoint {number}"))),
        }
    }

    pub(super) fn set_trace(&mut self, words: &mut Words) -> Reply {
        if words.skip("off") {
            words.finish()?;
            self.trace = None;
            return Ok("tracing is off".to_owned());
        }
        let farm = self.stepper.farm();
        Ok(format!("tracing {}", describe(self.trace.insert(words.filter(farm)?), farm)))
    }
}

//! The arguments of a command at the prompt.

use std::collections::VecDeque;

use tracing::Level;
use windmoor_engine::Time;
use windmoor_replays::{Agent, FarmState, Filter};
use windmoor_worlds::Problem;

use crate::console::facts;

/// The words that are still to be read.
pub(super) struct Words {
    left: VecDeque<String>,
    /// The cure for words that make no sense.
    pub(super) usage: String,
}

impl Words {
    pub(super) fn new(line: &str) -> Self {
        let words = line.split_whitespace().map(|word| word.trim_matches(['"', '`', ',']));
        Self { left: words.map(String::from).collect(), usage: String::new() }
    }

    pub(super) fn peek(&self) -> Option<&str> {
        self.left.front().map(String::as_str)
    }

    pub(super) fn next(&mut self) -> Option<String> {
        self.left.pop_front()
    }

    /// Takes the next word if `read` makes something of it.
    pub(super) fn next_as<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        read(self.peek()?).inspect(|_| drop(self.next()))
    }

    /// Takes the next word if it is this one.
    pub(super) fn skip(&mut self, word: &str) -> bool {
        self.next_as(|next| next.eq_ignore_ascii_case(word).then_some(())).is_some()
    }

    pub(super) fn remaining(&self) -> String {
        self.left.iter().map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn refuse(&self, message: impl Into<String>) -> Problem {
        Problem::new(message, &self.usage)
    }

    pub(super) fn finish(&self) -> Result<(), Problem> {
        self.peek()
            .map_or(Ok(()), |word| Err(self.refuse(format!("`{word}` is not expected here"))))
    }

    /// A last word that is a count, if there is any.
    pub(super) fn count(&mut self) -> Result<Option<usize>, Problem> {
        let read = |word: String| {
            let count = word.parse().ok().filter(|&count| count > 0);
            count.ok_or_else(|| self.refuse(format!("`{word}` is not a whole number above 0")))
        };
        let count = self.left.front().cloned().map(read).transpose()?;
        self.next();
        self.finish().map(|()| count)
    }

    /// All the rest as a time.
    pub(super) fn time(&mut self) -> Result<Time, Problem> {
        match self.remaining() {
            text if text.is_empty() => Err(self.refuse("the time is missing")),
            text => facts::time(&text).map_err(|complaint| self.refuse(complaint)),
        }
    }

    /// The agent that the most words name. A bare number is that of a `sort`.
    pub(super) fn agent(&mut self, sort: &str, farm: &FarmState) -> Result<Agent, Problem> {
        let first = self.peek().ok_or_else(|| self.refuse(format!("the {sort} is missing")))?;
        if first.parse::<u32>().is_ok() {
            self.left.push_front(sort.to_owned());
        }
        let words = self.left.make_contiguous();
        let find = |count: usize| Agent::find(&words[..count].join(" "), farm);
        let found =
            (1..=words.len().min(8)).rev().find_map(|count| Some((count, find(count).ok()?)));
        let Some((count, agent)) = found else {
            let is_class = |&count: &usize| farm.class_named(&words[..count].join(" ")).is_some();
            let named = (1..=words.len().min(8)).rev().find(is_class).unwrap_or(1);
            let is_numbered = words.get(named).is_some_and(|word| word.parse::<u64>().is_ok());
            return find(named + usize::from(is_numbered)).map_err(facts::no_agent);
        };
        self.left.drain(..count);
        Ok(agent)
    }

    /// A last agent, if there is any.
    pub(super) fn last_agent(&mut self, farm: &FarmState) -> Result<Option<Agent>, Problem> {
        let agent = self.peek().is_some().then(|| self.agent("turbine", farm)).transpose()?;
        self.finish().map(|()| agent)
    }

    /// All the rest, as kinds, agents and a level in any order. The books are left out unless a
    /// kind or the level asks for them, as every turbine's meter is read every month.
    pub(super) fn filter(&mut self, farm: &FarmState) -> Result<Filter, Problem> {
        let (mut agents, mut kinds, mut level) = (Vec::new(), Vec::new(), None);
        while let Some(word) = self.peek().map(str::to_owned) {
            if ["on", "kind", "agent", "level"].iter().any(|filler| self.skip(filler)) {
                continue;
            }
            if let Some(asked) = self.next_as(|word| facts::level(word).ok()) {
                level = Some(asked);
            } else if let Some(named) = self.next_as(|word| facts::kinds(word).ok()) {
                kinds.extend(named);
            } else {
                let is_agent = self.remaining().contains(|digit: char| digit.is_ascii_digit())
                    || farm.class_named(&word).is_some();
                let agent = self.agent("turbine", farm);
                agents.push(
                    agent.map_err(|problem| if is_agent { problem } else { neither(&word) })?,
                );
            }
        }
        let level = level.unwrap_or(if kinds.is_empty() { Level::DEBUG } else { Level::TRACE });
        Ok(Filter { agents, kinds, level })
    }
}

pub(super) fn neither(word: &str) -> Problem {
    Problem::new(
        format!("`{word}` is neither a kind of fact nor an agent"),
        facts::suggest_a_kind(word),
    )
}

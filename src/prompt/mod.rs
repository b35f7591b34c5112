//! The prompt of `windmoor step`: its commands, and the session that they act on.

mod input;
mod map;
mod motion;
mod past;
mod show;
mod waits;
mod what_if;
mod why;
mod words;

use tracing::{Dispatch, Level};
use windmoor_replays::Filter;
use windmoor_studies::audit::Stepper;
use windmoor_studies::{Error, Halt};
use windmoor_worlds::{Problem, suggest};

use self::words::Words;
use crate::console::{self, figures::table};

/// What a command prints, or why it cannot be done.
type Reply = Result<String, Problem>;

struct Command {
    name: &'static str,
    arguments: &'static str,
    help: &'static str,
    run: fn(&mut Session, &mut Words) -> Reply,
}

macro_rules! commands {
    ($($name:literal $arguments:literal $run:expr, $help:literal;)+) => {
        &[$(Command { name: $name, arguments: $arguments, help: $help, run: $run }),+]
    };
}

const COMMANDS: &[Command] = commands! {
    "step" "[N]" Session::step, "go on by one instant, or by N";
    "until" "TIME" Session::until, "go to a time, such as 2034-03 or 2034-03-17T06:30";
    "run" "" Session::run, "go on to a breakpoint or the end; Ctrl-C stops it";
    "back" "[N]" Session::back, "go back by one instant, or by N";
    "break" "[KIND...] [AGENT...]" Session::set_break, "stop at such facts, or list the breakpoints";
    "clear" "[N]" Session::clear, "remove breakpoint N, or all";
    "trace" "[LEVEL] [KIND...] [AGENT...]" Session::set_trace, "tell such facts as they pass; `trace off`";
    "show" "[AGENT]" show::agent, "the state of an agent, or of the farm";
    "queue" "" show::queue, "the open jobs, and the events on the agenda";
    "weather" "[HOURS]" show::weather, "the weather now and ahead";
    "ledger" "[AGENT]" show::ledger, "the money so far";
    "results" "" show::results, "the metrics and the digest so far";
    "map" "" map::draw, "the farm, with fatigue, states, wind and vessels";
    "why" "[swap|delay|KIND] [AGENT] | FACT" why::explain, "the causes and the cost of a swap, a delay or any fact";
    "fail" "ASSET PART [UNIT]" what_if::fail, "what if a part failed now";
    "swap" "TURBINE TURBINE" what_if::swap, "what if two turbines were swapped now";
    "withdraw" "VESSEL [until TIME]" what_if::withdraw, "what if a vessel were out of service";
    "help" "[COMMAND|kinds]" help, "this list, one command, or the kinds of fact";
    "quit" "" Session::quit, "leave";
};

const GLOSSARY: &str = "\
AGENT  turbine 17, vessel 3, tug 1, job 12, berth 4, cable 41, queue 1, hub, or an asset's name
KIND   a kind of fact, such as failed or swapped; `help kinds` lists them
LEVEL  info for turning points, debug for the work too, trace for the books too
FACT   a fact's number, as in #1234";

fn help(_: &mut Session, words: &mut Words) -> Reply {
    let asked = words.next();
    words.finish()?;
    if asked.as_deref() == Some("kinds") {
        let kinds = windmoor_replays::Fact::KINDS.iter();
        let rows = kinds.map(|(kind, meaning)| vec![(*kind).to_owned(), meaning.trim().to_owned()]);
        return Ok(table(&rows.collect::<Vec<_>>(), 2));
    }
    let commands = match asked {
        Some(name) => std::slice::from_ref(command(&name)?),
        None => COMMANDS,
    };
    let row = |of: &Command| vec![format!("{} {}", of.name, of.arguments), of.help.to_owned()];
    Ok(format!("{}\n\n{GLOSSARY}", table(&commands.iter().map(row).collect::<Vec<_>>(), 2)))
}

fn command(typed: &str) -> Result<&'static Command, Problem> {
    let name = match typed.to_lowercase().as_str() {
        "s" => "step".to_owned(),
        "c" | "continue" => "run".to_owned(),
        "q" | "exit" => "quit".to_owned(),
        "?" => "help".to_owned(),
        name => name.to_owned(),
    };
    COMMANDS.iter().find(|command| command.name == name).ok_or_else(|| {
        let names: Vec<_> = COMMANDS.iter().map(|command| command.name).collect();
        Problem::new(format!("`{typed}` is not a command"), suggest(typed, &names))
    })
}

/// A run that is being walked through, and what the user has asked to see of it.
pub struct Session {
    stepper: Stepper,
    /// Each with its words. A cleared one leaves a gap, so that the others keep their numbers.
    breakpoints: Vec<Option<(Filter, String)>>,
    trace: Option<Filter>,
    tracer: Dispatch,
    /// Whether standard output is kept for JSON, so that all else goes to standard error.
    is_aside: bool,
    interrupted: Halt,
    has_quit: bool,
}

impl Session {
    pub(crate) fn new(stepper: Stepper, is_aside: bool, verbosity: u8) -> Self {
        let level = [None, Some(Level::INFO), Some(Level::DEBUG), Some(Level::TRACE)];
        let level = level[usize::from(verbosity.min(3))];
        Self {
            stepper,
            breakpoints: Vec::new(),
            trace: level.map(|level| Filter { agents: Vec::new(), kinds: Vec::new(), level }),
            tracer: console::trace::unfiltered(is_aside),
            is_aside,
            interrupted: Halt::default(),
            has_quit: false,
        }
    }

    /// A session for a program, which gives it commands and reads the replies.
    pub fn embedded(stepper: Stepper) -> Self {
        Self::new(stepper, false, 0)
    }

    /// What stops a long command, which then replies with where it got to.
    pub fn halt(&self) -> Halt {
        self.interrupted.clone()
    }

    /// The place in the run.
    pub fn stepper(&self) -> &Stepper {
        &self.stepper
    }

    pub(crate) fn into_stepper(self) -> Stepper {
        self.stepper
    }

    /// Does one line of the prompt.
    pub fn execute(&mut self, line: &str) -> Reply {
        let mut words = Words::new(line);
        let Some(name) = words.next() else { return Ok(String::new()) };
        let command = command(&name)?;
        words.usage = format!("write `{}`", [command.name, command.arguments].join(" ").trim_end());
        (command.run)(self, &mut words)
    }

    fn say(&self, text: &str) -> Result<(), Error> {
        match console::harmless(text) {
            text if text.is_empty() => {}
            text if self.is_aside => console::note(text),
            text => console::print(text)?,
        }
        Ok(())
    }

    fn quit(&mut self, words: &mut Words) -> Reply {
        words.finish()?;
        self.has_quit = true;
        Ok(String::new())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_every_command() {
        let manual = include_str!("../../docs/stepping.md");
        for command in super::COMMANDS {
            assert!(manual.contains(&format!("| `{}", command.name)), "{}", command.name);
        }
    }
}

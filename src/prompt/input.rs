//! Where commands come from: a terminal with history and completion, or a script.

use std::io::{self, BufRead, IsTerminal, Read};

use rustyline::completion::Completer;
use rustyline::config::Behavior;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use windmoor_replays::{Agent, Fact};
use windmoor_studies::Error;
use windmoor_worlds::Problem;

use super::{COMMANDS, Session};
use crate::console;

const MAX_LINE_BYTES: usize = 4_096;

fn unreadable(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("cannot read commands: {error}"), "give one command a line")
}

impl Session {
    /// Takes commands until they end, and says whether a script's were all sound.
    pub(crate) fn converse(&mut self) -> Result<bool, Error> {
        if io::stdin().is_terminal() { self.talk().map(|()| true) } else { self.follow_script() }
    }

    fn prompt(&self) -> String {
        format!("{}> ", self.stepper.now())
    }

    /// Each command is echoed after its prompt, so that the output reads as a transcript.
    fn follow_script(&mut self) -> Result<bool, Error> {
        let (mut input, mut is_sound) = (io::stdin().lock(), true);
        for number in 1.. {
            let place = |problem: Problem| problem.in_file("standard input").at_line(number);
            let mut bytes = Vec::new();
            let read = (&mut input).take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut bytes);
            if read.map_err(unreadable)? == MAX_LINE_BYTES {
                let too_long = format!("a line has {MAX_LINE_BYTES} bytes or more");
                return Err(place(unreadable(too_long)).into());
            }
            let line = String::from_utf8_lossy(&bytes);
            let line = line.trim_start_matches('\u{feff}').trim();
            if !line.is_empty() && !line.starts_with('#') {
                self.say(&(self.prompt() + line))?;
                match self.execute(line) {
                    Ok(reply) => self.say(&reply)?,
                    Err(problem) => {
                        console::note(console::harmless(&place(problem).to_string()));
                        is_sound = false;
                    }
                }
            }
            if bytes.is_empty() || self.has_quit {
                break;
            }
        }
        Ok(is_sound)
    }

    fn talk(&mut self) -> Result<(), Error> {
        self.interrupted = console::interrupt::on_ctrl_c();
        // The prompt goes to the terminal even when standard output goes to a file.
        let config = Config::builder().behavior(Behavior::PreferTerm).auto_add_history(true);
        let config = config.completion_type(CompletionType::List).build();
        let mut editor = Editor::with_history(config, MemHistory::new()).map_err(unreadable)?;
        let parts = self.stepper.farm().tasks.iter().map(|task| console::harmless(&task.name));
        editor.set_helper(Some(Vocabulary { parts: parts.collect() }));
        self.say("`help` lists the commands, Tab completes them, and Ctrl-D leaves.")?;
        while !self.has_quit {
            let line = match editor.readline(&self.prompt()) {
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(unreadable(error).into()),
            };
            self.interrupted.lower();
            match self.execute(&line) {
                Ok(reply) => self.say(&reply)?,
                Err(problem) => console::note(console::harmless(&problem.to_string())),
            }
        }
        Ok(())
    }
}

/// What Tab offers.
struct Vocabulary {
    parts: Vec<String>,
}

impl Vocabulary {
    fn after(&self, before: &[&str]) -> Vec<&str> {
        let commands = COMMANDS.iter().map(|command| command.name);
        let kinds = Fact::KINDS.iter().map(|&(kind, _)| kind);
        let agents = Agent::WORDS.into_iter().chain(["hub"]);
        match before {
            [] => commands.collect(),
            ["help"] => commands.chain(["kinds"]).collect(),
            ["break", ..] => kinds.chain(agents).collect(),
            ["trace", ..] => kinds.chain(agents).chain(["off", "info", "debug", "trace"]).collect(),
            ["why", ..] => kinds.chain(agents).chain(["swap", "delay"]).collect(),
            ["show" | "ledger"] => agents.collect(),
            ["fail"] => vec!["turbine", "cable", "substation"],
            ["fail", ..] => self.parts.iter().map(String::as_str).collect(),
            ["swap", ..] => vec!["turbine"],
            ["withdraw"] => vec!["vessel"],
            ["withdraw", ..] => vec!["until"],
            _ => Vec::new(),
        }
    }
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..at].rfind(' ').map_or(0, |space| space + 1);
        let mut words = self.after(&line[..start].split_whitespace().collect::<Vec<_>>());
        words.retain(|word| word.starts_with(&line[start..at]));
        words.sort_unstable();
        words.dedup();
        Ok((start, words.into_iter().map(|word| format!("{word} ")).collect()))
    }
}

impl rustyline::Helper for Vocabulary {}
impl rustyline::highlight::Highlighter for Vocabulary {}
impl rustyline::validate::Validator for Vocabulary {}
impl rustyline::hint::Hinter for Vocabulary {
    type Hint = String;
}

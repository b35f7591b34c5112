//! Facts as lines, and the words by which users choose them.

use tracing::Level;
use windmoor_replays::{Fact, Record};
use windmoor_worlds::{Problem, suggest};

/// A fact and its sentence, on one line whatever names it holds.
pub(crate) fn line(record: &Record, sentence: &str) -> String {
    let sentence = sentence.replace(char::is_control, " ");
    format!("{} #{} {}: {sentence}", record.time, record.id, record.fact.kind())
}

pub(crate) fn kind(name: &str) -> Result<&'static str, Problem> {
    Fact::kind_named(name.trim()).ok_or_else(|| {
        let kinds: Vec<_> = Fact::KINDS.iter().map(|&(kind, _)| kind).collect();
        Problem::new(format!("`{name}` is not a kind of fact"), suggest(name, &kinds))
    })
}

pub(crate) fn level(name: &str) -> Result<Level, &'static str> {
    match name.to_lowercase().as_str() {
        "info" => Ok(Level::INFO),
        "debug" => Ok(Level::DEBUG),
        "trace" => Ok(Level::TRACE),
        _ => Err("choose from info, debug and trace"),
    }
}

/// Adds the cure to a complaint about an agent's name.
pub(crate) fn no_agent(complaint: String) -> Problem {
    let cure = "write `hub`, an asset's name, or turbine, cable, substation, vessel, job, berth, \
                anchor, queue or spare with a number, as in turbine:17";
    Problem::new(complaint, cure)
}

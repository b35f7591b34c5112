//! Facts as lines, and the words by which users choose them.

use tracing::Level;
use windmoor_engine::{MONTH_NAMES, Time};
use windmoor_replays::{Fact, Record};
use windmoor_worlds::{Problem, suggest};

/// A fact and its sentence, on one line whatever names it holds.
pub(crate) fn line(record: &Record, sentence: &str) -> String {
    let sentence = sentence.replace(char::is_control, " ");
    format!("{} #{} {}: {sentence}", record.time, record.id, record.fact.kind())
}

/// Everyday words for kinds of fact. A job waits by itself or in its queue, so a delay is either.
const EVERYDAY_KINDS: &[(&[&str], &[&str])] = &[
    (&["swap", "swaps"], &["swapped"]),
    (&["delay", "delays", "wait", "waits"], &["delayed", "queue_held"]),
    (&["failure", "failures", "fail"], &["failed"]),
    (&["stop", "stops"], &["stopped"]),
    (&["payment", "payments"], &["paid"]),
    (&["loss", "losses"], &["lost"]),
    (&["departure", "departures"], &["departed"]),
    (&["arrival", "arrivals"], &["arrived"]),
];

/// A time in ISO 8601, or with its month in words: `March 2034`, `17 Mar 2034 06:30`.
pub fn time(text: &str) -> Result<Time, String> {
    text.parse().or_else(|complaint| time_in_words(text).ok_or(complaint))
}

fn time_in_words(text: &str) -> Option<Time> {
    let text = text.to_lowercase().replace(',', " ");
    let mut words: Vec<_> = text.split_whitespace().collect();
    let clock = words.pop_if(|word| word.contains(':'));
    let (place, month) = words.iter().enumerate().find_map(|(place, word)| {
        let month =
            MONTH_NAMES.iter().position(|month| word.len() >= 3 && month.starts_with(word))?;
        Some((place, month + 1))
    })?;
    words.remove(place);
    let (day, year) = match words[..] {
        [year] if clock.is_none() => ("1", year),
        [day, year] => (day, year),
        _ => return None,
    };
    format!("{year}-{month:02}-{day:0>2}T{}", clock.unwrap_or("00:00")).parse().ok()
}

/// The kinds of fact that a word stands for.
pub(crate) fn kinds(name: &str) -> Result<Vec<&'static str>, Problem> {
    let word = name.trim().to_lowercase();
    let everyday = EVERYDAY_KINDS.iter().find(|(words, _)| words.contains(&word.as_str()));
    let named = Fact::kind_named(&word).map(|kind| vec![kind]);
    let unknown = || Problem::new(format!("`{name}` is not a kind of fact"), suggest_a_kind(name));
    named.or(everyday.map(|(_, kinds)| kinds.to_vec())).ok_or_else(unknown)
}

/// The cure for a word that is no kind of fact.
pub(crate) fn suggest_a_kind(word: &str) -> String {
    suggest(word, &Vec::from_iter(Fact::KINDS.iter().map(|&(kind, _)| kind)))
}

/// A level by its name.
pub fn level(name: &str) -> Result<Level, &'static str> {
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
                anchor, queue or spare, or a class of vessel, with a number, as in turbine:17";
    Problem::new(complaint, cure)
}

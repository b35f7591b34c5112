//! Units that a file gives above its header, or in a column of their own.

use super::height::is_number;
use super::remarks::Said;
use crate::table::{
    LENGTH_UNITS, SPEED_UNITS, Table, Units, key, leading_unit, unit_factor, words,
};

const WIND: &[&str] =
    &["wind", "winds", "windspeed", "wspd", "ws", "windgeschwindigkeit", "windsnelheid"];
const WAVES: &[&str] =
    &["wave", "waves", "waveheight", "hs", "wvht", "swh", "hm", "seas", "wellenhöhe"];
const PARTS_OF_TIME: &[&str] = &["yyyy", "yy", "dd", "hh"];

/// What a unit may be of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Speed,
    Waves,
}

impl Measure {
    fn units(self) -> Units {
        if self == Self::Speed { SPEED_UNITS } else { LENGTH_UNITS }
    }

    fn names(self) -> &'static [&'static str] {
        if self == Self::Speed { WIND } else { WAVES }
    }
}

/// A unit in a line of prose.
struct Mention {
    factor: f64,
    spelling: String,
    /// It is given as the unit of the wind or the waves, and does not merely occur.
    is_stated: bool,
}

/// The parts of a line between commas and the like. A decimal comma parts nothing.
fn clauses(line: &str) -> Vec<Vec<String>> {
    let mut after_digit = false;
    let parts = line.split(|c: char| {
        let is_decimal = std::mem::replace(&mut after_digit, c.is_ascii_digit()) && c == ',';
        matches!(c, ',' | ';' | '|') && !is_decimal
    });
    parts.map(words).filter(|clause| !clause.is_empty()).collect()
}

/// The unit that starts at a word: its measure, its number of words and its factor.
fn unit_at(clause: &[String], at: usize) -> Option<(Measure, usize, f64)> {
    [Measure::Speed, Measure::Waves].into_iter().find_map(|measure| {
        let (length, factor) = leading_unit(clause.get(at..)?, measure.units())?;
        Some((measure, length, factor))
    })
}

fn mentions(line: &str, measure: Measure) -> Vec<Mention> {
    let (mut found, mut is_about) = (Vec::new(), false);
    let lists_units = words(line).first().is_some_and(|word| word.starts_with("unit"));
    for clause in clauses(line) {
        let has = |names: &[&str]| clause.iter().any(|word| names.contains(&word.as_str()));
        // A unit that stands alone belongs to the cell before it.
        let start = usize::from(clause[0] == "in");
        if unit_at(&clause, start).is_none_or(|(_, length, _)| start + length < clause.len()) {
            let is_other =
                (has(&["gust", "gusts"]) && !has(&["and"])) || has(&["length", "lengths"]);
            is_about = has(measure.names()) && !is_other;
        }
        if !is_about && has(&["current", "currents", "vessel", "depth", "elevation", "tide"]) {
            continue;
        }
        let is_history =
            has(&["converted", "convert", "originally", "original", "multiply", "not"]);
        let mut at = 0;
        while at < clause.len() {
            let Some((kind, length, factor)) = unit_at(&clause, at) else {
                at += 1;
                continue;
            };
            // In `30 knots` and `at 10 m` the unit is the number's.
            let is_amount = at > 0 && is_number(&clause[at - 1]) && clause[at - 1] != "0";
            let is_date = clause[at] == "mm" && has(PARTS_OF_TIME);
            // Lengths turn up in all sorts of remarks, and speeds do not.
            let counts = kind == Measure::Speed
                || ((is_about || lists_units) && !is_amount && !is_date && factor <= 1.0);
            if kind == measure && counts {
                let spelling = clause[at..at + length].join(" ");
                found.push(Mention {
                    factor,
                    spelling,
                    is_stated: is_about && !is_amount && !is_history,
                });
            }
            at += length;
        }
    }
    found
}

/// The unit that the lines above the header give, if all that they mention agree.
pub(super) fn above_the_header(preamble: &[String], measure: Measure) -> Said {
    let all: Vec<_> = preamble.iter().flat_map(|line| mentions(line, measure)).collect();
    let stated = all.iter().find(|mention| mention.is_stated);
    let factor = stated.map_or(1.0, |stated| stated.factor);
    match (all.iter().find(|mention| mention.factor != factor), stated) {
        (Some(other), _) => {
            Said::Unclear(format!("it has none, and a line above mentions {}", other.spelling))
        }
        (None, Some(_)) => Said::Stated(factor, "a line above the header".to_owned()),
        (None, None) => Said::Nothing,
    }
}

/// The unit that another column gives for every row of the column with this heading.
pub(super) fn in_a_column(table: &Table, heading: &str, measure: Measure) -> Said {
    let (own, kind) =
        (key(heading), if measure == Measure::Speed { "windspeed" } else { "waveheight" });
    let owners = [own.as_str(), kind].into_iter().chain(measure.names().iter().copied());
    let owners = owners.chain((measure == Measure::Speed).then_some("speed")).chain([""]);
    let mut names = owners.flat_map(|owner| {
        ["unit", "units", "uom"].map(|word| (format!("{owner}{word}"), owner.is_empty()))
    });
    let found = names.find_map(|(name, is_shared)| {
        Some((*table.matching(|heading| heading.is(&name)).first()?, is_shared))
    });
    let Some((column, is_shared)) = found else { return Said::Nothing };
    let mut cells: Vec<String> = Vec::new();
    let _ = table.parsed(column, |cell| {
        if !cell.is_empty() && cells.len() < 20 && !cells.iter().any(|seen| seen == cell) {
            cells.push(cell.to_owned());
        }
        Ok(())
    });
    let factors = |units: Units| -> Option<Vec<f64>> {
        let mut factors =
            cells.iter().map(|cell| unit_factor(cell, units)).collect::<Option<Vec<_>>>()?;
        factors.dedup();
        Some(factors)
    };
    let (source, other) = (
        table.listed(&[column]),
        if measure == Measure::Speed { LENGTH_UNITS } else { SPEED_UNITS },
    );
    match factors(measure.units()).as_deref() {
        Some([]) => Said::Nothing,
        Some(&[only]) => Said::Stated(only, format!("the column {source}")),
        None if is_shared && factors(other).is_some() => Said::Nothing,
        _ => {
            Said::Unclear(format!("another column may give it, but {source} is not one known unit"))
        }
    }
}

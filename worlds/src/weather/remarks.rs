//! What a weather file says about itself above its header.

use super::height;
use super::provider::Provider;
use super::units::{self, Measure};
use crate::table::{Table, Zone, key};

/// What a file says of a unit or a height, other than in the column's own heading.
#[derive(Clone, Debug, Default)]
pub(super) enum Said {
    #[default]
    Nothing,
    /// The value, and where it stands.
    Stated(f64, String),
    /// Why there is no telling.
    Unclear(String),
}

impl Said {
    pub(super) fn or(self, other: &Self) -> Self {
        if matches!(self, Self::Nothing) { other.clone() } else { self }
    }
}

fn cells(line: &str) -> Vec<&str> {
    let separator = ['\t', ';', ',', '|'].into_iter().find(|&mark| line.contains(mark));
    let cells: Vec<_> = match separator {
        Some(separator) => line.split(separator).collect(),
        None => line.split_whitespace().collect(),
    };
    cells.into_iter().map(|cell| cell.trim_matches([' ', '"', '#'])).collect()
}

/// Each text that may be the value of one of `keys`: after `=` or `:`, beside it, or below it.
pub(super) fn stated<'a>(preamble: &'a [String], keys: &[&str]) -> Vec<&'a str> {
    let mut found = Vec::new();
    for (number, line) in preamble.iter().enumerate() {
        for (at, _) in line.match_indices(['=', ':']) {
            let name = key(&line[line.floor_char_boundary(at.saturating_sub(40))..at]);
            if keys.iter().any(|key| name.ends_with(key)) {
                let value = line[at + 1..].trim_start_matches([' ', ',', ';', '\t', '"']);
                found.extend(value.split([';', '\t', '"']).next());
            }
        }
        let row = cells(line);
        for at in (0..row.len()).filter(|&at| keys.contains(&key(row[at]).as_str())) {
            found.extend(row.get(at + 1));
            found.extend(preamble.get(number + 1).and_then(|below| cells(below).get(at).copied()));
        }
    }
    found
}

/// The number with which a text begins, and the word after it.
pub(super) fn leading_number(text: &str) -> Option<(f64, &str)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !"+-.,".contains(c)).unwrap_or(text.len());
    let number = text[..end].trim_end_matches([',', '.']).replace(',', ".").parse().ok()?;
    Some((number, text[end..].split_whitespace().next().unwrap_or_default()))
}

/// What the lines above the header say.
#[derive(Default)]
pub(super) struct Remarks {
    pub(super) zone: Option<Zone>,
    /// They speak of a zone that could not be read.
    pub(super) is_local: bool,
    pub(super) height_m: Said,
    /// Units, as factors to SI.
    pub(super) speed_unit: Said,
    pub(super) wave_unit: Said,
    pub(super) missing_values: Vec<f64>,
}

impl Remarks {
    pub(super) fn of(table: &Table, provider: &Provider) -> Self {
        let preamble = table.preamble();
        let [speed_unit, wave_unit] = [Measure::Speed, Measure::Waves].map(|measure| {
            match units::above_the_header(preamble, measure) {
                Said::Unclear(_) if provider.has_own_prose() => Said::Nothing,
                said => said,
            }
        });
        if provider.has_own_prose() {
            return Self { speed_unit, wave_unit, ..Self::default() };
        }
        let missing = stated(preamble, &["missingvalue", "missingvalues", "nodata", "fillvalue"]);
        let missing = missing.into_iter().filter_map(leading_number).map(|(number, _)| number);
        let (zone, is_local) = zone(preamble);
        Self {
            zone,
            is_local,
            height_m: height::above_the_header(preamble),
            speed_unit,
            wave_unit,
            missing_values: missing.filter(|number| !(0.0..99.0).contains(number)).collect(),
        }
    }
}

/// The zone of the times, and whether the lines speak of one at all.
fn zone(preamble: &[String]) -> (Option<Zone>, bool) {
    let offsets = stated(preamble, &["utcoffsetseconds"]);
    if !offsets.is_empty() {
        let seconds = offsets.into_iter().filter_map(leading_number).map(|(seconds, _)| seconds);
        let mut seconds = seconds.filter(|seconds| seconds.abs() <= 50_400.0);
        return (seconds.next().map(|seconds| Zone::Fixed(seconds as i32)), true);
    }
    for keys in [&["datatimezone"][..], &["timezone", "utcoffset", "offsetfromutc"]] {
        let values = stated(preamble, keys);
        let first_word =
            |value: &str| Zone::parse(value.split_whitespace().next()?.trim_end_matches(','));
        let read = |value: &&str| Zone::mentioned_in(value).or_else(|| first_word(value));
        if !values.is_empty() {
            return (values.iter().find_map(read), true);
        }
    }
    Zone::in_lines(preamble)
}

//! What providers' files leave unsaid, and what they say above the header.

use crate::table::{SPEED_UNITS, Table, Zone, key, unit_factor};

/// A provider's conventions.
pub(super) struct Provider {
    pub(super) name: &'static str,
    /// Its files have all of one of these sets of columns.
    columns: &'static [&'static [&'static str]],
    /// Or this word above the header.
    marker: Option<&'static str>,
    /// Its own names for wind speed, best first, and for direction.
    pub(super) wind: &'static [&'static str],
    pub(super) direction: &'static [&'static str],
    /// The unit of a wind that states none.
    pub(super) wind_unit: Option<&'static str>,
    /// The height of a wind that states none.
    pub(super) height: Height,
    /// Directions that mean calm or variable.
    pub(super) no_direction: &'static [f64],
    /// Whether a row's time is the end of its hour.
    pub(super) stamps_the_end: bool,
}

/// Where a wind of unstated height is taken to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Height {
    /// At the hub, by the format's definition.
    Hub,
    /// At the hub, for want of better.
    Unknown,
    /// At the usual height of the provider's anemometers.
    Usual(f64),
}

const ANY: Provider = Provider {
    name: "table",
    columns: &[],
    marker: None,
    wind: &[],
    direction: &[],
    wind_unit: None,
    height: Height::Unknown,
    no_direction: &[],
    stamps_the_end: false,
};
const KNMI: Provider = Provider {
    name: "KNMI",
    columns: &[&["yyyymmdd", "fh"], &["stn", "fh"], &["stn", "ff"]],
    wind: &["fh", "ff"],
    direction: &["dd"],
    wind_unit: Some("0.1 m/s"),
    height: Height::Usual(10.0),
    no_direction: &[0.0, 990.0],
    stamps_the_end: true,
    ..ANY
};
const MIDAS: Provider = Provider {
    name: "Met Office MIDAS",
    columns: &[&["obtime", "windspeedunitid"]],
    wind_unit: Some("knots"),
    height: Height::Usual(10.0),
    ..ANY
};

const PROVIDERS: &[Provider] = &[
    Provider { name: "windmoor", columns: &[&["time", "windspeedms"]], height: Height::Hub, ..ANY },
    Provider {
        name: "NOAA NDBC",
        columns: &[&["wspd", "gst"], &["wspd", "wvht"], &["wspd", "mm", "dd", "hh"]],
        wind_unit: Some("m/s"),
        height: Height::Usual(5.0),
        ..ANY
    },
    KNMI,
    Provider { columns: &[&["obendtime"]], stamps_the_end: true, ..MIDAS },
    MIDAS,
    Provider { name: "Open-Meteo", marker: Some("utcoffsetseconds"), ..ANY },
    Provider { name: "WIND Toolkit", marker: Some("datatimezone"), ..ANY },
    Provider {
        name: "Vortex",
        columns: &[&["yyyymmdd", "hhmm", "m"]],
        wind: &["m"],
        direction: &["d"],
        ..ANY
    },
    Provider {
        name: "NORA3",
        columns: &[&["windspeed10m", "windspeed250m"]],
        marker: Some("nora3"),
        wind_unit: Some("m/s"),
        ..ANY
    },
    Provider {
        name: "ERA5",
        columns: &[&["u100", "v100"], &["u10", "v10"], &["swh"]],
        wind_unit: Some("m/s"),
        ..ANY
    },
    Provider { name: "coastDat", columns: &[&["timeyyyymmddhh", "significantwaveheight"]], ..ANY },
    Provider {
        name: "WOMBAT or ORBIT",
        columns: &[&["datetime", "windspeed"]],
        wind_unit: Some("m/s"),
        height: Height::Hub,
        ..ANY
    },
];

impl Provider {
    pub(super) fn of(table: &Table) -> &'static Self {
        let above: String = table.preamble().iter().map(|line| key(line)).collect();
        let has = |name: &&str| table.has(name);
        // A format that defines the height is that format only to the letter.
        let has_exactly = |name: &&str| table.headings().iter().any(|h| key(&h.text) == *name);
        let fits = |provider: &&Self| {
            let is_strict = provider.height == Height::Hub;
            let has_all =
                |set: &&[&str]| set.iter().all(|n| if is_strict { has_exactly(n) } else { has(n) });
            provider.marker.is_some_and(|marker| above.contains(marker))
                || provider.columns.iter().any(has_all)
        };
        PROVIDERS.iter().find(fits).unwrap_or(&ANY)
    }

    /// Whether its conventions are fixed, whatever the prose above the header may mention.
    pub(super) fn is_fixed(&self) -> bool {
        matches!(self.height, Height::Usual(_))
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
fn stated<'a>(preamble: &'a [String], keys: &[&str]) -> Vec<&'a str> {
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
fn leading_number(text: &str) -> Option<(f64, &str)> {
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
    pub(super) height_m: Option<f64>,
    /// A unit of speed other than m/s that they mention.
    pub(super) speed_unit: Option<String>,
    pub(super) missing_values: Vec<f64>,
}

impl Remarks {
    pub(super) fn of(table: &Table, provider: &Provider) -> Self {
        if provider.is_fixed() {
            return Self::default();
        }
        let preamble = table.preamble();
        let numbers = |keys| stated(preamble, keys).into_iter().filter_map(leading_number);
        let heights =
            ["hubheight", "hubheightm", "measurementheight", "anemometerheight", "windheight"];
        let height_m = numbers(&heights[..])
            .map(
                |(height, unit)| {
                    if matches!(unit, "ft" | "feet") { height * 0.304_8 } else { height }
                },
            )
            .find(|height_m| (0.5..=2_000.0).contains(height_m));
        let words =
            preamble.iter().flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '/'));
        let speed_unit = words
            .filter(|word| word.len() > 2)
            .find(|word| unit_factor(word, SPEED_UNITS).is_some_and(|factor| factor != 1.0));
        let missing = ["missingvalue", "missingvalues", "nodata", "fillvalue"];
        let (zone, is_local) = zone(preamble);
        Self {
            zone,
            is_local,
            height_m,
            speed_unit: speed_unit.map(str::to_owned),
            missing_values: numbers(&missing[..])
                .map(|(number, _)| number)
                .filter(|number| !(0.0..99.0).contains(number))
                .collect(),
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
    // The time at which a file was made says nothing of its rows.
    let has = |line: &str, parts: &[&str]| parts.iter().any(|part| key(line).contains(part));
    let about_times = || {
        let phrases = [
            "timein",
            "timesin",
            "timeis",
            "timesare",
            "timestamps",
            "zone",
            "localtime",
            "localstandard",
        ];
        let is_about = move |line: &&String| {
            has(line, &phrases) && !has(line, &["export", "creat", "generat", "request"])
        };
        preamble.iter().filter(is_about)
    };
    let zone = about_times().find_map(|line| Zone::mentioned_in(line));
    (zone, about_times().any(|line| has(line, &["local"])))
}

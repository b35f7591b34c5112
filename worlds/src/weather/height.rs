//! The wind's height, as a heading, a column or the lines above the header give it.

use super::remarks::{Said, leading_number, stated};
use crate::table::{LENGTH_UNITS, Table, key, words};

const HEIGHT_M: std::ops::RangeInclusive<f64> = 0.5..=2_000.0;
const PERIODS: &[&str] = &[
    "sec", "secs", "second", "seconds", "min", "mins", "minute", "minutes", "h", "hr", "hrs",
    "hour", "hours", "hz",
];
/// Names of the height at which the wind was measured.
const MEASURED: &[&str] = &[
    "measurementheight",
    "measuringheight",
    "anemometerheight",
    "windheight",
    "windspeedheight",
    "sensorheight",
    "referenceheight",
    "messhöhe",
];

pub(super) fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// What one of a unit of height is in metres.
fn metres(unit: &str) -> Option<f64> {
    match unit {
        "m" | "meter" | "meters" | "metre" | "metres" => Some(1.0),
        "ft" | "feet" => Some(0.304_8),
        _ => None,
    }
}

/// Takes out a height, as in `u100` and `at 90 m`, and a period, as in `10-minute mean`. Gives the
/// other words, the height, and whether the numbers could as well mean another.
pub(super) fn without_height<'a>(words: &[&'a str]) -> (Vec<&'a str>, Option<f64>, bool) {
    let (mut rest, mut with_unit_m, mut bare_m) = (Vec::new(), None, None);
    let (mut is_unclear, mut may_be_period, mut at) = (false, false, 0);
    while let Some(&word) = words.get(at) {
        at += 1;
        let Some(number) = word.parse::<f64>().ok().filter(|n| HEIGHT_M.contains(n)) else {
            rest.push(word);
            continue;
        };
        let next = |ahead: usize| words.get(at + ahead).copied().unwrap_or_default();
        // Names that can hold no point write 102.5 m as `102_5m` or `102p5m`.
        let mark = usize::from(next(0) == "p");
        if let (Ok(tail), Some(unit_m)) = (next(mark).parse::<f64>(), metres(next(mark + 1))) {
            let is_decimal = mark == 1 || tail == 0.0 || (number >= 10.0 && next(0).len() == 1);
            if is_decimal && let Ok(whole) = format!("{word}.{}", next(mark)).parse::<f64>() {
                (with_unit_m, at) = (Some(whole * unit_m), at + mark + 2);
                continue;
            }
            // `2_4m` is 2.4 m, or the second sensor at 4 m.
            is_unclear |= next(0).len() == 1 || number > tail;
        }
        if let Some(unit_m) = metres(next(0)) {
            (with_unit_m, at) = (Some(number * unit_m), at + 1);
        } else if PERIODS.contains(&next(0)) || (next(0) == "s" && !(10.0..300.0).contains(&number))
        {
            at += 1;
        } else if number < 10.0 || with_unit_m.or(bare_m).is_some() {
            // A small bare number counts sensors.
            rest.push(word);
        } else {
            // `60 s` is a minute, or the south boom at 60 m.
            may_be_period = next(0) == "s" && [10.0, 30.0, 60.0].contains(&number);
            bare_m = Some(number);
        }
    }
    (rest, with_unit_m.or(bare_m), is_unclear || (may_be_period && with_unit_m.is_none()))
}

/// The height that a column gives for every row alike.
pub(super) fn in_a_column(table: &Table) -> Said {
    for (column, heading) in table.headings().iter().enumerate() {
        let (name, units) = heading.without_units(LENGTH_UNITS);
        let name = name.concat();
        let is_sure = MEASURED.contains(&name.as_str());
        if !is_sure && !["height", "heightagl", "heightasl", "hubheight"].contains(&name.as_str()) {
            continue;
        }
        let Ok(mut heights) = table.measurements(column, |_| None) else { continue };
        heights.retain(|height| !height.is_nan());
        heights.dedup();
        let unit_m = units.first().unwrap_or(&1.0);
        let source = format!("the column {}", table.listed(&[column]));
        match heights[..] {
            [only] if HEIGHT_M.contains(&(only * unit_m)) => {
                return Said::Stated(only * unit_m, source);
            }
            // A bare `height` that keeps changing is the waves' or the tide's.
            [_, _, ..] if is_sure || heights.iter().all(|height| height * unit_m >= 10.0) => {
                return Said::Unclear(format!("{source} gives several"));
            }
            _ => {}
        }
    }
    Said::Nothing
}

/// The height that the lines above the header give. A measurement's comes before a hub's.
pub(super) fn above_the_header(preamble: &[String]) -> Said {
    let keyed = |names: &[&str]| -> Vec<f64> {
        let keys = names.iter().flat_map(|name| [(*name).to_owned(), format!("{name}m")]);
        let keys: Vec<_> = keys.collect();
        let keys: Vec<_> = keys.iter().map(String::as_str).collect();
        let numbers = stated(preamble, &keys).into_iter().filter_map(leading_number);
        numbers.map(|(height, unit)| height * metres(&key(unit)).unwrap_or(1.0)).collect()
    };
    let lines: Vec<_> = preamble.iter().map(|line| words(line)).collect();
    let lines: Vec<Vec<_>> =
        lines.iter().map(|line| line.iter().map(String::as_str).collect()).collect();
    let is_moved = |line: &Vec<&str>| {
        let verbs = ["extrapolated", "sheared", "scaled", "adjusted"];
        !in_prose(line).is_empty() && line.iter().any(|word| verbs.contains(word))
    };
    if lines.iter().any(is_moved) {
        return Said::Unclear("a line above says that it was taken to another".to_owned());
    }
    let bare = |line: &Vec<&str>| match line[..] {
        ["height", unit @ ("m" | "ft"), number]
        | ["height", "above", _, "level", number, unit, ..]
        | ["height", "above", _, number, unit, ..]
        | ["height", number, unit, ..] => Some(number.parse::<f64>().ok()? * metres(unit)?),
        ["height", number] => number.parse().ok(),
        _ => None,
    };
    let prose = lines.iter().flat_map(|line| in_prose(line)).collect();
    for mut heights in
        [keyed(MEASURED), prose, keyed(&["hubheight"]), lines.iter().filter_map(bare).collect()]
    {
        heights.retain(|height_m| HEIGHT_M.contains(height_m));
        heights.dedup();
        match heights[..] {
            [] => {}
            [only] => return Said::Stated(only, "a line above the header".to_owned()),
            _ => return Said::Unclear("the lines above give several".to_owned()),
        }
    }
    Said::Nothing
}

/// Each height in a line such as `wind measured at 10 m` or `10 m wind`.
fn in_prose(line: &[&str]) -> Vec<f64> {
    const WIND: &[&str] = &["wind", "winds", "windspeed", "wspd", "anemometer"];
    const OTHERS: &[&str] = &[
        "farm",
        "turbine",
        "turbines",
        "direction",
        "vane",
        "temperature",
        "pressure",
        "humidity",
        "wave",
        "waves",
        "current",
        "currents",
        "depth",
        "elevation",
        "buoy",
        "site",
        "station",
    ];
    let height = |at: usize| {
        let height_m = line[at].parse::<f64>().ok()? * metres(line.get(at + 1)?)?;
        let (before, after) = (&line[..at], line.get(at + 2).copied().unwrap_or_default());
        // `speed and direction at 10 m` is still about the speed.
        let is_subject = |&place: &usize| {
            let is_joined = place > 0 && before[place - 1] == "and" && before[place] == "direction";
            WIND.contains(&before[place]) || (OTHERS.contains(&before[place]) && !is_joined)
        };
        let is_wind =
            (0..at).rev().find(is_subject).is_some_and(|place| WIND.contains(&before[place]));
        let is_placed = matches!(before.last(), Some(&("at" | "height" | "of" | "to" | "z")));
        let is_other = ["s", "per", "depth", "water", "resolution", "grid"].contains(&after);
        (WIND.contains(&after) || (is_wind && is_placed && !is_other)).then_some(height_m)
    };
    (0..line.len()).filter_map(height).collect()
}

//! Time zones: fixed offsets, and the named zones with their summer time.

use std::collections::BTreeSet;

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};

/// Abbreviations that mean one thing at sea, in hours east. `CST` and `IST` do not.
const ABBREVIATIONS: &[(&[&str], i32)] = &[
    (&["UTC", "GMT", "UT", "Z", "WET"], 0),
    (&["BST", "WEST", "CET", "MEZ"], 1),
    (&["CEST", "MESZ", "EET"], 2),
    (&["EEST", "MSK"], 3),
    (&["AWST", "SGT", "HKT"], 8),
    (&["JST", "KST"], 9),
    (&["AEST"], 10),
    (&["AEDT"], 11),
    (&["NZST"], 12),
    (&["NZDT"], 13),
    (&["EDT"], -4),
    (&["EST", "CDT"], -5),
    (&["MDT"], -6),
    (&["MST", "PDT"], -7),
    (&["PST", "AKDT"], -8),
    (&["AKST"], -9),
    (&["HST"], -10),
];

/// Reads `UTC`, `CET`, `+01:00`, `-0400`, `UTC+5.5` or `-5` as seconds east.
pub(super) fn fixed_offset_s(text: &str) -> Option<i32> {
    let text = text.trim().trim_matches(['(', ')']);
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let (name, offset) = (&text[..letters], text[letters..].trim());
    let is_named = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    let named_h = ABBREVIATIONS.iter().find(|(names, _)| is_named(names)).map(|&(_, hours)| hours);
    if offset.is_empty() || (!name.is_empty() && named_h != Some(0)) {
        return named_h.filter(|_| offset.is_empty()).map(|hours| hours * 3_600);
    }
    let (sign, size) = match offset.strip_prefix(['-', '−']) {
        Some(size) => (-1.0, size.trim()),
        None => (1.0, offset.trim_start_matches('+').trim()),
    };
    // `+00:00 UTC` names the zone twice.
    let size = size.split(' ').next()?.trim_end_matches(['h', 'H']);
    let is_compact = size.len() == 4 && size.bytes().all(|byte| byte.is_ascii_digit());
    let (hours, minutes) =
        if is_compact { size.split_at(2) } else { size.split_once(':').unwrap_or((size, "0")) };
    let hours: f64 = hours.replace(',', ".").parse().ok()?;
    let minutes = minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?;
    let seconds = hours * 3_600.0 + f64::from(minutes) * 60.0;
    ((0.0..=14.0).contains(&hours) && seconds % 900.0 == 0.0).then_some((sign * seconds) as i32)
}

/// The zone of times that carry no offset.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Zone {
    /// Seconds east of UTC.
    Fixed(i32),
    Named(TimeZone),
}

impl Zone {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let name = match text.to_ascii_uppercase().as_str() {
            "CET/CEST" | "MEZ/MESZ" => "Europe/Berlin",
            "GMT/BST" => "Europe/London",
            "EST/EDT" => "America/New_York",
            _ => text,
        };
        let named = || TimeZoneDatabase::bundled().get(name).ok().filter(|_| name.contains('/'));
        fixed_offset_s(text).map(Self::Fixed).or_else(|| named().map(Self::Named))
    }

    /// Turns times on the local clock into UTC. Of an hour that the clock shows twice, the row
    /// that is met first in the direction of time is the earlier.
    pub(super) fn to_utc<'a>(&self, local_s: impl Iterator<Item = &'a mut i64>, is_rising: bool) {
        let mut seen = BTreeSet::new();
        for time in local_s {
            let zone = match self {
                Self::Fixed(offset_s) => {
                    *time -= i64::from(*offset_s);
                    continue;
                }
                Self::Named(zone) => zone,
            };
            let civil = Offset::UTC.to_datetime(Timestamp::from_second(*time).unwrap_or_default());
            let offset = match zone.to_ambiguous_timestamp(civil).offset() {
                AmbiguousOffset::Unambiguous { offset } => offset,
                AmbiguousOffset::Fold { after, .. } if seen.insert(*time) != is_rising => after,
                AmbiguousOffset::Fold { before, .. } | AmbiguousOffset::Gap { before, .. } => {
                    before
                }
            };
            *time -= i64::from(offset.seconds());
        }
    }
}

impl std::fmt::Display for Zone {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Fixed(0) => out.write_str("UTC"),
            Self::Fixed(offset_s) => {
                let (sign, minutes) = (if *offset_s < 0 { '-' } else { '+' }, offset_s.abs() / 60);
                write!(out, "UTC{sign}{:02}:{:02}", minutes / 60, minutes % 60)
            }
            Self::Named(zone) => out.write_str(zone.iana_name().unwrap_or_default()),
        }
    }
}

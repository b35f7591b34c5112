//! Dates, yearly seasons and daily shifts.

use serde::{Serialize, Serializer};
use windmoor_engine::{DAY_S, Time};

use crate::notation::{Bounds, FromRon, Node, Reader};

/// A moment, written as ISO 8601 text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Instant(pub Time);

impl FromRon for Instant {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        let time = String::from_ron(node, bounds, reader)?.parse().ok();
        time.map(Self).or_else(|| reader.mismatch(node, bounds))
    }

    fn shape(_: &Bounds) -> String {
        "a date such as `\"2030-05-01\"` or `\"2030-05-01T06:00\"`".to_owned()
    }
}

/// A day that comes round every year, written month first.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct MonthDay {
    /// From 1 to 12.
    pub month: u8,
    /// From 1.
    pub day: u8,
}

impl MonthDay {
    /// Whether it lies between two days, which may span New Year.
    pub(crate) fn lies_in(self, (from, to): (Self, Self)) -> bool {
        if from <= to { from <= self && self <= to } else { from <= self || self <= to }
    }
}

impl FromRon for MonthDay {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        let in_a_leap_year = format!("2000-{}", String::from_ron(node, bounds, reader)?);
        match in_a_leap_year.parse().map(Time::date) {
            Ok((_, month, day)) if in_a_leap_year.len() == 10 => Some(Self { month, day }),
            _ => reader.mismatch(node, bounds),
        }
    }

    fn shape(_: &Bounds) -> String {
        "a month and a day such as `\"05-31\"`".to_owned()
    }
}

impl Serialize for MonthDay {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&format_args!("{:02}-{:02}", self.month, self.day))
    }
}

section! {
    /// A stretch of each year, which may span New Year.
    pub struct Season as row {
        /// Its first day.
        from: MonthDay;
        /// Its last day.
        to: MonthDay;
        /// The first calendar year in which it begins.
        first_year: Option<u32> = None, in 1_000.0..=9_000.0;
        /// The last calendar year in which it begins.
        last_year: Option<u32> = None, in 1_000.0..=9_000.0;
    }
}

section! {
    /// A stretch of each day. One that ends before it starts runs through midnight.
    pub struct Shift as row {
        /// Its start, in hours of UTC.
        from_h: f64, in 0.0..=24.0;
        /// Its end.
        to_h: f64, in 0.0..=24.0;
    }
}

section! {
    /// Some years of a run, which are counted from 1.
    pub struct Years as row {
        /// The first of them.
        from: u32, in 1.0..=500.0;
        /// The last of them.
        to: u32 = 500, in 1.0..=500.0;
    }
}

impl Years {
    /// Whether a year of the run is one of them.
    pub fn contains(&self, year: u32) -> bool {
        (self.from..=self.to).contains(&year)
    }
}

impl Season {
    /// Whether a date lies in it, in the years that it comes.
    pub(super) fn covers(&self, date: MonthDay) -> bool {
        date.lies_in((self.from, self.to))
    }

    /// The season that begins in `year`, if one does.
    pub fn in_year(&self, year: i32) -> Option<std::ops::Range<Time>> {
        let years = self.first_year.unwrap_or(0) as i32..=self.last_year.unwrap_or(9_000) as i32;
        let end_year = year + i32::from(self.to < self.from);
        // Where there is no 29 February, a season starts or ends as March begins.
        let march = |year| Time::from_date(year, 3, 1);
        let start =
            Time::from_date(year, self.from.month, self.from.day).or_else(|| march(year))?;
        let last_day = Time::from_date(end_year, self.to.month, self.to.day);
        let end = last_day.map(|day| day + DAY_S).or_else(|| march(end_year))?;
        years.contains(&year).then_some(start..end)
    }
}

impl Shift {
    /// Whether it is on at an hour of any day.
    pub(crate) fn covers(&self, hour: f64) -> bool {
        (hour - self.from_h).rem_euclid(24.0) < self.hours()
    }

    /// Its length.
    pub fn hours(&self) -> f64 {
        self.to_h - self.from_h + if self.to_h < self.from_h { 24.0 } else { 0.0 }
    }

    /// The stretches that it has in common with another.
    pub(super) fn overlaps(&self, other: &Self) -> impl Iterator<Item = Self> {
        [-24.0, 0.0, 24.0].into_iter().filter_map(|day_h| {
            let from_h = self.from_h.max(other.from_h + day_h);
            let to_h = (self.from_h + self.hours()).min(other.from_h + other.hours() + day_h);
            (from_h < to_h).then_some(Self { from_h, to_h })
        })
    }
}

//! Simulated time: whole seconds on the UTC calendar.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// Seconds in an hour.
pub const HOUR_S: i64 = 3_600;
/// Seconds in a day.
pub const DAY_S: i64 = 24 * HOUR_S;
/// Hours in the mean year of the calendar.
pub const MEAN_YEAR_H: i64 = 8_766;
/// Days in that year.
pub const MEAN_YEAR_DAYS: f64 = MEAN_YEAR_H as f64 / 24.0;
/// The months in English, in lower case.
pub const MONTH_NAMES: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Rounds a span of hours to the clock's resolution.
#[inline]
pub fn seconds_from_hours(hours: f64) -> i64 {
    (hours * HOUR_S as f64).round() as i64
}

/// The same for a span of days.
#[inline]
pub fn seconds_from_days(days: f64) -> i64 {
    (days * DAY_S as f64).round() as i64
}

/// An instant. Adding or subtracting an `i64` moves it by that many seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// The instant that many seconds after 1970 began.
    pub const fn from_unix_s(seconds: i64) -> Self {
        Self(seconds)
    }

    /// Seconds since 1970 began.
    pub const fn unix_s(self) -> i64 {
        self.0
    }

    /// Midnight at the start of a date, if the calendar has that date.
    pub fn from_date(year: i32, month: u8, day: u8) -> Option<Self> {
        let date = Date::new(year.try_into().ok()?, month as i8, day as i8).ok()?;
        Self::from_civil(date.into())
    }

    /// The start of a year, held within the calendar's range.
    pub fn new_year(year: i32) -> Self {
        Self::from_date(year.clamp(1, 9_999), 1, 1).unwrap_or_default()
    }

    fn from_civil(civil: DateTime) -> Option<Self> {
        Offset::UTC.to_timestamp(civil).ok().map(|stamp| Self(stamp.as_second()))
    }

    fn timestamp(self) -> Timestamp {
        let second = self.0.clamp(Timestamp::MIN.as_second(), Timestamp::MAX.as_second());
        Timestamp::from_second(second).unwrap_or_default()
    }

    /// The year, the month (1 to 12) and the day of the month.
    pub fn date(self) -> (i32, u8, u8) {
        let civil = Offset::UTC.to_datetime(self.timestamp());
        (civil.year().into(), civil.month() as u8, civil.day() as u8)
    }

    /// The calendar year.
    pub fn year(self) -> i32 {
        self.date().0
    }

    /// The month, 1 to 12.
    pub fn month(self) -> u8 {
        self.date().1
    }

    /// Days since 1970 began.
    #[inline]
    pub fn day_number(self) -> i64 {
        self.0.div_euclid(DAY_S)
    }

    /// The same time of day that many calendar months later. A short month gives its last day.
    pub fn plus_months(self, months: i64) -> Self {
        let civil = Offset::UTC.to_datetime(self.timestamp());
        let later = jiff::Span::new().try_months(months).and_then(|span| civil.checked_add(span));
        later.ok().and_then(Self::from_civil).unwrap_or(Self(i64::MAX))
    }

    /// The start of the following month.
    pub fn next_month(self) -> Self {
        let (year, month, _) = self.date();
        Self::from_date(year, month + 1, 1).unwrap_or_else(|| Self::new_year(year + 1))
    }

    /// This time, and then the start of every later month.
    pub fn and_later_months(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |month| Some(month.next_month()))
    }
}

/// What a sum that overflows is held to. As a branch this costs a third of a saturating sum.
#[inline(always)]
fn furthest(is_later: bool) -> i64 {
    std::hint::cold_path();
    if is_later { i64::MAX } else { i64::MIN }
}

impl Add<i64> for Time {
    type Output = Self;
    #[inline]
    fn add(self, seconds: i64) -> Self {
        Self(self.0.checked_add(seconds).unwrap_or_else(|| furthest(seconds > 0)))
    }
}

impl Sub<i64> for Time {
    type Output = Self;
    #[inline]
    fn sub(self, seconds: i64) -> Self {
        Self(self.0.saturating_sub(seconds))
    }
}

impl Sub for Time {
    type Output = i64;
    #[inline]
    fn sub(self, earlier: Self) -> i64 {
        self.0.checked_sub(earlier.0).unwrap_or_else(|| furthest(self > earlier))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.timestamp(), out)
    }
}

impl FromStr for Time {
    type Err = String;

    /// Reads ISO 8601, from a bare year down to seconds. Without an offset it means UTC.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if let Ok(stamp) = text.parse::<Timestamp>() {
            return Ok(Self(stamp.as_second()));
        }
        let whole = match text.len() {
            4 => format!("{text}-01-01"),
            7 => format!("{text}-01"),
            _ => text.to_owned(),
        };
        whole.parse().ok().and_then(Self::from_civil).ok_or_else(|| {
            format!("`{text}` is not a time; write 2034, 2034-03, 2034-03-17 or 2034-03-17T06:30")
        })
    }
}

/// Text formats carry ISO 8601, for people and pandas; binary ones carry the seconds.
impl Serialize for Time {
    #[inline]
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if out.is_human_readable() { out.collect_str(self) } else { out.serialize_i64(self.0) }
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?.parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_precision() {
        for (text, shown) in [
            ("2034", "2034-01-01T00:00:00Z"),
            ("2034-03", "2034-03-01T00:00:00Z"),
            ("2032-02-29", "2032-02-29T00:00:00Z"),
            ("2034-03-17 06:30", "2034-03-17T06:30:00Z"),
            ("2034-03-17T06:30Z", "2034-03-17T06:30:00Z"),
            ("2034-03-17T06:30:00+02:00", "2034-03-17T04:30:00Z"),
        ] {
            assert_eq!(text.parse::<Time>().unwrap().to_string(), shown);
        }
        assert!("2034-02-29".parse::<Time>().is_err());
    }

    #[test]
    fn months_follow_the_calendar() {
        let february = Time::from_date(2028, 2, 1).unwrap();
        assert_eq!(february.next_month() - february, 29 * DAY_S);
        assert_eq!(Time::from_date(2028, 12, 31).unwrap().next_month(), Time::new_year(2029));
    }
}

//! One date or time, in any of the usual spellings.

use windmoor_engine::{HOUR_S, MONTH_NAMES, Time};

use super::zone::fixed_offset_s;
use crate::schema::DateOrder;

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A date and perhaps a clock. Which number of the date is which may still be open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stamp {
    fields: [u16; 3],
    /// The order, if the spelling itself shows it.
    pub(super) order: Option<DateOrder>,
    pub(super) clock: Clock,
}

/// A time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Clock {
    pub(super) seconds: i32,
    /// East of UTC, if it is written.
    pub(super) offset_s: Option<i32>,
}

struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    #[inline]
    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let length = self.0.bytes().take_while(|&byte| wanted(byte)).count();
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }

    #[inline]
    fn digits(&mut self) -> &'a str {
        self.take(|byte| byte.is_ascii_digit())
    }

    /// The digits after one of `marks`, if that is what comes next.
    #[inline]
    fn digits_after(&mut self, marks: &[u8]) -> Option<&'a str> {
        let [mark, b'0'..=b'9', ..] = self.0.as_bytes() else { return None };
        marks.contains(mark).then(|| {
            self.0 = &self.0[1..];
            self.digits()
        })
    }

    #[inline]
    fn skip_date_marks(&mut self) {
        self.take(|byte| matches!(byte, b'-' | b'/' | b'.' | b' ' | b',' | b'_'));
    }

    /// A number of a date and its count of digits, or a month's name with a count of 0.
    #[inline]
    fn field(&mut self) -> Option<(u16, usize)> {
        let digits = self.digits();
        if digits.is_empty() {
            let month = named(self.take(|byte| byte.is_ascii_alphabetic()), &MONTH_NAMES)?;
            return Some((month as u16 + 1, 0));
        }
        if let [b's', b't', ..] | [b'n' | b'r', b'd', ..] | [b't', b'h', ..] = self.0.as_bytes() {
            self.0 = &self.0[2..];
        }
        matches!(digits.len(), 1 | 2 | 4).then(|| (value(digits) as u16, digits.len()))
    }
}

/// At most nine digits.
#[inline]
fn value(digits: &str) -> i32 {
    digits.bytes().take(9).fold(0, |value, digit| value * 10 + i32::from(digit - b'0'))
}

/// Which of `names` a word is, or begins.
fn named(word: &str, names: &[&str]) -> Option<usize> {
    let begins = |name: &&str| name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    names.iter().position(begins).filter(|_| word.len() >= 3)
}

/// Two digits mean 1950 to 2049.
pub(super) fn full_year(year: i32) -> i32 {
    match year {
        0..50 => 2_000 + year,
        50..100 => 1_900 + year,
        _ => year,
    }
}

impl Stamp {
    #[inline]
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text);
        if named(cursor.take(|byte| byte.is_ascii_alphabetic()), &WEEKDAYS).is_some() {
            cursor.skip_date_marks();
        } else {
            cursor = Cursor(text);
        }
        let run = Cursor(cursor.0).digits();
        let (fields, order) = if matches!(run.len(), 8 | 10 | 12 | 14) {
            cursor.0 = &cursor.0[8..];
            ([0..4, 4..6, 6..8].map(|part| value(&run[part]) as u16), Some(DateOrder::YearFirst))
        } else {
            let mut fields = [(0, 0); 3];
            for field in &mut fields {
                cursor.skip_date_marks();
                *field = cursor.field()?;
            }
            let order = match fields.map(|(_, digits)| digits) {
                [4, 0..=2, 1 | 2] => Some(DateOrder::YearFirst),
                [0, 1 | 2, 2 | 4] => Some(DateOrder::MonthFirst),
                [1 | 2, 0, 2 | 4] => Some(DateOrder::DayFirst),
                [1 | 2, 1 | 2, 2 | 4] => None,
                _ => return None,
            };
            (fields.map(|(value, _)| value), order)
        };
        cursor.take(|byte| matches!(byte, b'T' | b't' | b' ' | b'-' | b'_' | b':' | b',' | b'/'));
        let clock = match cursor.0 {
            "" | "Z" => Clock::default(),
            clock => Clock::parse(clock)?,
        };
        Some(Self { fields, order, clock })
    }

    /// Midnight in seconds since 1970, with `order` for a date that does not show its own.
    #[inline]
    pub(super) fn midnight_s(&self, order: DateOrder) -> Option<i64> {
        let [year, month, day] = match (self.order.unwrap_or(order), self.fields) {
            (DateOrder::YearFirst, [year, month, day])
            | (DateOrder::DayFirst, [day, month, year])
            | (DateOrder::MonthFirst, [month, day, year]) => [year, month, day],
        };
        let (month, day) = (u8::try_from(month).ok()?, u8::try_from(day).ok()?);
        Time::from_date(full_year(year.into()), month, day).map(Time::unix_s)
    }
}

impl Clock {
    /// Reads `6`, `06:30`, `0630`, `6:30:15.5 PM`, `06.30` or `06h30`, and any zone after it.
    #[inline]
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text);
        let run = cursor.digits();
        let (mut hour, minute, mut second) = match run.len() {
            1 | 2 => {
                // After a colon, a dash starts an offset.
                let marks: &[u8] = if cursor.0.starts_with(':') { b":" } else { b".h-_" };
                let mut part = || cursor.digits_after(marks).map_or(Some(0), two_digits);
                (value(run), part()?, part()?)
            }
            3 | 4 => (value(run) / 100, value(run) % 100, 0),
            6 => (value(run) / 10_000, value(run) / 100 % 100, value(run) % 100),
            _ => return None,
        };
        let fraction = cursor.digits_after(b".,");
        if fraction.is_some() && text.len() - cursor.0.len() < "0:00:00.0".len() {
            return None;
        }
        second += i32::from(fraction.is_some_and(|digits| digits >= "5"));
        let mut rest = cursor.0.trim_start();
        if let [b'a' | b'A' | b'p' | b'P', b'm' | b'M' | b'.', ..] = rest.as_bytes() {
            let is_afternoon = rest.starts_with(['p', 'P']);
            hour = Some(hour).filter(|&hour| hour <= 12)? % 12 + 12 * i32::from(is_afternoon);
            rest = rest[1..].trim_start_matches(['.', 'm', 'M', ' ']);
        }
        let offset_s = match rest {
            "" | "h" | "Uhr" => None,
            "Z" => Some(0),
            // A zone's name may follow its offset, in brackets.
            zone => Some(fixed_offset_s(zone.split('[').next()?)?),
        };
        let seconds = hour * HOUR_S as i32 + minute * 60 + second;
        (minute < 60 && second <= 60 && seconds <= 86_400).then_some(Self { seconds, offset_s })
    }
}

fn two_digits(digits: &str) -> Option<i32> {
    (digits.len() == 2).then(|| value(digits))
}

/// Reads the commonest spelling quickly: `2021-03-17T18:30`, with or without seconds and `Z`.
/// Each day's date is worked out only once.
#[derive(Default)]
pub(super) struct IsoReader {
    date: [u8; 10],
    midnight_s: Option<i64>,
}

impl IsoReader {
    /// Seconds since 1970, and whether they are marked as UTC.
    #[inline]
    pub(super) fn read(&mut self, cell: &str) -> Option<(i64, bool)> {
        let (date, clock) = cell.as_bytes().split_first_chunk::<10>()?;
        if *date != self.date {
            let stamp = Stamp::parse(cell.get(..10)?)
                .filter(|_| matches!(date, [_, _, _, _, b'-', _, _, b'-', _, b'0'..=b'9']))?;
            (self.date, self.midnight_s) = (
                *date,
                stamp
                    .midnight_s(DateOrder::YearFirst)
                    .filter(|_| stamp.order == Some(DateOrder::YearFirst)),
            );
        }
        let [b'T' | b' ', h1, h2, b':', m1, m2, ref rest @ ..] = *clock else { return None };
        let (seconds, zone) = match *rest {
            [b':', s1, s2, ref zone @ ..] => ([s1, s2], zone),
            _ => (*b"00", rest),
        };
        let below = |[tens, ones]: [u8; 2], limit: i64| {
            let number = (i64::from(tens) - 48) * 10 + i64::from(ones) - 48;
            (tens.is_ascii_digit() && ones.is_ascii_digit() && number < limit).then_some(number)
        };
        let clock_s =
            below([h1, h2], 24)? * HOUR_S + below([m1, m2], 60)? * 60 + below(seconds, 60)?;
        matches!(zone, b"" | b"Z" | b"+00:00")
            .then_some((self.midnight_s? + clock_s, !zone.is_empty()))
    }
}

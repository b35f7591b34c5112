//! Dates, seasons and working hours as a library writes them.

use std::ops::{Range, RangeInclusive};

use windmoor_engine::{DAY_S, MONTH_NAMES, Time};

use super::fleet::knots;
use super::values::flag;
use crate::InputError;
use crate::import::yaml::Yaml;
use crate::schema::{Hire, MonthDay, Season, Shift, SlowSeason};

pub(super) const SEASON_KEYS: &str =
    "non_operational_start non_operational_end reduced_speed_start reduced_speed_end reduced_speed";
/// Any year that has every day.
const LEAP_YEAR: i32 = 2000;

/// The time that is simulated.
pub(super) struct Period {
    /// The run's calendar years.
    pub(super) years: Range<i32>,
    /// The first and last of the weather's rows that WOMBAT would use.
    pub(super) rows: RangeInclusive<Time>,
}

/// The year if there is one, the day, and the seconds into it.
fn parse_date(text: &str) -> Option<(Option<i32>, MonthDay, i64)> {
    let text = text.trim().to_lowercase();
    let (date, clock) = match text.find(':') {
        Some(colon) => text.split_at(text[..colon].rfind([' ', 't'])?),
        None => (&text[..], " "),
    };
    let clock = clock[1..].split(':').filter(|part| !part.is_empty()).zip([3_600, 60, 1]);
    let seconds = clock.map(|(part, unit_s)| Some(i64::from(part.parse::<u8>().ok()?) * unit_s));
    let mut parts: Vec<_> = date.split(['/', '-', ' ', ',']).filter(|p| !p.is_empty()).collect();
    if let [year, month, day] = parts[..]
        && year.len() == 4
        && year.parse::<u16>().is_ok()
    {
        parts = vec![month, day, year];
    }
    let named = |part: &str| {
        Some(MONTH_NAMES.iter().position(|name| part.starts_with(&name[..3]))? as u8 + 1)
    };
    let (month, day) = match (*parts.first()?, *parts.get(1)?) {
        (day, month) if named(month).is_some() => (named(month)?, day),
        (month, day) => (named(month).or(month.parse().ok())?, day),
    };
    let year = match parts[2..] {
        [] => None,
        [year] => Some(match year.parse().ok()? {
            year @ 0..69 => 2000 + year,
            year @ 69..100 => 1900 + year,
            year @ 1000..=9000 => year,
            _ => return None,
        }),
        _ => return None,
    };
    let day = MonthDay { month, day: day.parse().ok()? };
    Time::from_date(year.unwrap_or(LEAP_YEAR), day.month, day.day)?;
    Some((year, day, seconds.sum::<Option<i64>>()?))
}

fn not_a_date(value: &Yaml, example: &str) -> InputError {
    let message = format!("{} is not a date", value.subject());
    value.refuse(message, format!("write the month first, as in {example}"))
}

pub(super) fn date(value: &Yaml) -> Result<Time, InputError> {
    let time = parse_date(value.text()?)
        .and_then(|(year, on, seconds)| Some(Time::from_date(year?, on.month, on.day)? + seconds));
    time.ok_or_else(|| not_a_date(value, "6/1/2003"))
}

/// The first and last day of a season.
type Days = (MonthDay, MonthDay);

/// The closed and the slow season of a project, a port or a vessel.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Seasons {
    closed: Option<Days>,
    slow: Option<Days>,
    speed_km_h: Option<f64>,
}

fn days(record: &Yaml, season: &str) -> Result<Option<Days>, InputError> {
    let keys = [format!("{season}_start"), format!("{season}_end")];
    if keys.iter().all(|key| record.get(key).is_none()) {
        return Ok(None);
    }
    let [from, to] = keys.map(|key| {
        let value = record.need(&key)?;
        parse_date(value.text()?).map(|(_, day, _)| day).ok_or_else(|| not_a_date(value, "10/1"))
    });
    Ok(Some((from?, to?)))
}

impl Seasons {
    pub(super) fn read(record: &Yaml) -> Result<Self, InputError> {
        Ok(Self {
            closed: days(record, "non_operational")?,
            slow: days(record, "reduced_speed")?,
            speed_km_h: record.number_at("reduced_speed", 0.0..=1e4)?.filter(|&speed| speed > 0.0),
        })
    }

    /// The earliest starts, the latest ends and the lowest speed.
    pub(super) fn merged(self, other: Self) -> Self {
        let widest = |a: Option<Days>, b: Option<Days>| {
            a.into_iter().chain(b).reduce(|a, b| {
                (if a.0 < b.0 { a.0 } else { b.0 }, if a.1 > b.1 { a.1 } else { b.1 })
            })
        };
        Self {
            closed: widest(self.closed, other.closed),
            slow: widest(self.slow, other.slow),
            speed_km_h: self.speed_km_h.into_iter().chain(other.speed_km_h).reduce(f64::min),
        }
    }

    /// The closed and the slow seasons, as a world lists them.
    pub(super) fn listed(&self) -> (Vec<Season>, Vec<SlowSeason>) {
        let season = |(from, to): Days| Season { from, to, ..Season::default() };
        let slow = self.slow.zip(self.speed_km_h);
        let slow =
            slow.map(|(days, km_h)| SlowSeason { season: season(days), speed_kn: knots(km_h) });
        (self.closed.map(season).into_iter().collect(), slow.into_iter().collect())
    }
}

/// The first and last hour of the working day.
pub(super) type Workday = (f64, f64);

/// A record's working day. An hour that is absent or -1 is inherited.
pub(super) fn workday(record: &Yaml, inherited: Option<Workday>) -> Result<Workday, InputError> {
    let hour = |key: &str, inherited: Option<f64>| match (
        record.number_at(key, -1.0..=24.0)?,
        inherited,
    ) {
        (None | Some(..0.0), Some(hour)) => Ok(hour),
        _ => record.need(key)?.number(0.0..=24.0).map(f64::trunc),
    };
    let (from_h, to_h) = inherited.unzip();
    let (from_h, to_h) = (hour("workday_start", from_h)?, hour("workday_end", to_h)?);
    if from_h >= to_h {
        let place = record.get("workday_end").or(record.get("workday_start")).unwrap_or(record);
        let message = format!("the working day runs from {from_h} to {to_h}");
        return Err(place.refuse(message, "let it end after it starts; 0 and 24 mean all day"));
    }
    Ok((from_h, to_h))
}

pub(super) fn shifts((from_h, to_h): Workday) -> Vec<Shift> {
    if to_h - from_h < 24.0 { vec![Shift { from_h, to_h }] } else { Vec::new() }
}

/// One end of a scheduled hire. What is not given is that end of the year or of the run.
fn hire_date(
    vessel: &Yaml,
    end: &str,
    (year, month, day): (i32, u8, u8),
) -> Result<(i32, MonthDay), InputError> {
    let part = |unit: &str, most: f64| vessel.number_at(&format!("{end}_{unit}"), 1.0..=most);
    let year = part("year", 9_999.0)?.map_or(year, |year| year as i32);
    let month = part("month", 12.0)?.map_or(month, |month| month as u8);
    let day = part("day", 31.0)?.map_or(day, |day| day as u8);
    if Time::from_date(LEAP_YEAR, month, day).is_none() {
        let place = vessel.get(&format!("{end}_day")).unwrap_or(vessel);
        return Err(place.refuse(format!("month {month} has no day {day}"), "correct the date"));
    }
    Ok((year, MonthDay { month, day }))
}

/// The hire of a `scheduled` vessel, which is off hire in its closed season.
pub(super) fn scheduled_hire(
    vessel: &Yaml,
    seasons: &Seasons,
    period: &Period,
) -> Result<Hire, InputError> {
    let years = &period.years;
    let first = hire_date(vessel, "start", (years.start, 1, 1))?;
    let last = hire_date(vessel, "end", (period.rows.end().year().max(years.end - 1), 12, 31))?;
    if last < first {
        let place = vessel.get("end_year").unwrap_or(vessel);
        return Err(place.refuse("the hire ends before it starts", "check its years and months"));
    }
    let day_of = |time: Time| {
        let (year, month, day) = time.date();
        (year, MonthDay { month, day })
    };
    // A record of part of a year is run as a whole one, and a hire for all of it must be too.
    let (from_start, to_end) =
        (first <= day_of(*period.rows.start()), last >= day_of(*period.rows.end()));
    let is_unbroken = flag(vessel, "onsite")?;
    let is_hired = |year: i32, day: MonthDay| {
        let is_booked = match is_unbroken {
            true => (from_start || first <= (year, day)) && (to_end || (year, day) <= last),
            false => (first.0..=last.0).contains(&year) && day.lies_in((first.1, last.1)),
        };
        is_booked && !seasons.closed.is_some_and(|closed| day.lies_in(closed))
    };
    let calendar: Vec<_> =
        (0..366).map(|day| day_of(Time::new_year(LEAP_YEAR) + day * DAY_S).1).collect();
    if years.clone().all(|year| calendar.iter().all(|&day| is_hired(year, day))) {
        return Ok(Hire::Owned);
    }
    let mut spells: Vec<(Days, Range<i32>)> = Vec::new();
    for year in years.clone() {
        let runs = calendar.chunk_by(|&a, &b| is_hired(year, a) == is_hired(year, b));
        for run in runs.filter(|run| is_hired(year, run[0])) {
            let days = (run[0], run[run.len() - 1]);
            match spells.iter_mut().find(|(known, of)| *known == days && of.end == year) {
                Some((_, of)) => of.end += 1,
                None => spells.push((days, year..year + 1)),
            }
        }
    }
    // A season that lasts to an end of the run is left open, so that `--years` extends it.
    let season = |((from, to), of): (Days, Range<i32>)| Season {
        from,
        to,
        first_year: (of.start > years.start).then_some(of.start as u32),
        last_year: (of.end < years.end).then_some(of.end as u32 - 1),
    };
    Ok(Hire::Seasonal(spells.into_iter().map(season).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_month_first() {
        let june = MonthDay { month: 6, day: 1 };
        for text in ["6/1/2003", "06-01-03", "2003-06-01", "June 1, 2003", "1 Jun 2003"] {
            assert_eq!(parse_date(text), Some((Some(2003), june, 0)), "{text}");
        }
        assert_eq!(parse_date("2003-06-01T07:30:00"), Some((Some(2003), june, 27_000)));
        assert_eq!(parse_date("6/1"), Some((None, june, 0)));
        for text in ["", "6", "13/1/2003", "2/29/2003", "6/1/2003/4", ":", "6/1 x:00"] {
            assert_eq!(parse_date(text), None, "{text}");
        }
    }
}

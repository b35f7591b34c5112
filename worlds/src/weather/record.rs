//! A measured or hindcast series as whole calendar years, and how a run meets them.

use std::ops::Range;

use rand::RngExt;
use windmoor_engine::{HOUR_S, MEAN_YEAR_H, Time, stream};
use windmoor_physics::weather::{Hour, Weather, mean_wind_m_s};

use super::hourly::{Hourly, gaps, new_year_h, year_of};
use crate::schema::{Quantity, Sampling};
use crate::{InputError, Problem, World};

/// Every year is kept with a 29 February. Where the record has none, the 28th stands in.
const YEAR_H: usize = 366 * 24;
const LEAP_DAY_H: Range<usize> = 59 * 24..60 * 24;
/// A year may start this late or end this early, and still count as whole.
const SHORTFALL_H: i64 = 31 * 24;
/// A long gap is copied from a year no further away than this.
const DONOR_YEARS: usize = 10;
/// No measurement is stored as this.
const MISSING: u16 = u16::MAX;

/// Whole years of hourly weather, with no gaps.
#[derive(Debug)]
pub(super) struct Record {
    hours: Vec<Hour>,
    mean_wind_m_s: f64,
}

fn is_leap(year: i32) -> bool {
    Time::from_date(year, 2, 29).is_some()
}

/// The hours of a stored year that a calendar year has.
fn days_of(year: i32) -> [Range<usize>; 2] {
    [0..if is_leap(year) { LEAP_DAY_H.end } else { LEAP_DAY_H.start }, LEAP_DAY_H.end..YEAR_H]
}

fn field(hour: &mut Hour, quantity: Quantity) -> &mut u16 {
    match quantity {
        Quantity::Wind => &mut hour.wind_cm_s,
        Quantity::Direction => &mut hour.direction_decideg,
        Quantity::Waves => &mut hour.wave_mm,
    }
}

fn has(mut hour: Hour, quantity: Quantity) -> bool {
    *field(&mut hour, quantity) != MISSING
}

/// The record's stretch with wind, cut into calendar years.
struct Folding<'a> {
    hourly: &'a Hourly,
    span_h: Range<i64>,
    years: Range<i32>,
}

impl<'a> Folding<'a> {
    fn new(hourly: &'a Hourly) -> Self {
        let wind = &hourly.values[Quantity::Wind as usize];
        let first = wind.iter().position(|wind| !wind.is_nan()).unwrap_or(0) as i64;
        let last = wind.iter().rposition(|wind| !wind.is_nan()).unwrap_or(0) as i64;
        let span_h = hourly.first_h + first..hourly.first_h + last + 1;
        let first_year = year_of(span_h.start - SHORTFALL_H - 1) + 1;
        let whole_years = ((span_h.end - span_h.start + SHORTFALL_H) / MEAN_YEAR_H).max(1) as i32;
        Self { hourly, span_h, years: first_year..first_year + whole_years }
    }

    /// One year. A record from July to June has its first July to December close its last year.
    /// A quantity that no file has is zero.
    fn extend(&self, year: i32, hours: &mut Vec<Hour>) {
        let [wind_cm_s, direction_decideg, wave_mm] =
            self.hourly.values.each_ref().map(|values| if values.is_empty() { 0 } else { MISSING });
        let first = hours.len();
        hours.resize(first + YEAR_H, Hour { wind_cm_s, direction_decideg, wave_mm });
        let cycle = self.years.len() as i32;
        // The year's own hours come last, and so win.
        for source in [year + cycle, year - cycle, year] {
            for days in [0..LEAP_DAY_H.start, LEAP_DAY_H.start..YEAR_H] {
                let repeats_a_day = days.start > 0 && !is_leap(source);
                let zero_h = new_year_h(source) - if repeats_a_day { 24 } else { 0 };
                let from_h = self.span_h.start.max(zero_h + days.start as i64);
                let to_h = self.span_h.end.min(zero_h + days.end as i64);
                if from_h < to_h {
                    let slots = (from_h - zero_h) as usize..(to_h - zero_h) as usize;
                    self.copy(from_h, &mut hours[first..][slots]);
                }
            }
        }
    }

    /// Rounds the record's hours, from one since 1970 on, to the stored units.
    fn copy(&self, from_h: i64, hours: &mut [Hour]) {
        // This is `Hour::new` without its calls to the C library, which would double a load.
        let whole = |value: f64, scale: f64| match value.is_nan() {
            true => MISSING,
            false => ((value * scale + 0.5) as u16).min(MISSING - 1),
        };
        let from = (from_h - self.hourly.first_h) as usize;
        let [winds, directions, waves] =
            self.hourly.values.each_ref().map(|values| values.get(from..).unwrap_or_default());
        for (hour, &wind) in hours.iter_mut().zip(winds) {
            hour.wind_cm_s = whole(wind, 100.0);
        }
        for (hour, &direction) in hours.iter_mut().zip(directions) {
            let direction = if direction < 0.0 { direction + 360.0 } else { direction };
            let decideg = whole(direction, 10.0);
            hour.direction_decideg = if decideg == MISSING { MISSING } else { decideg % 3_600 };
        }
        for (hour, &wave) in hours.iter_mut().zip(waves) {
            hour.wave_mm = whole(wave, 1_000.0);
        }
    }

    /// The hours by which a record of less than a year falls short of it.
    fn beyond_h(&self, year: i32) -> usize {
        let short_h =
            new_year_h(year + 1) - new_year_h(year) - (self.span_h.end - self.span_h.start);
        if short_h > SHORTFALL_H { short_h as usize } else { 0 }
    }

    fn remark(&self) -> Option<String> {
        let length_h = self.span_h.end - self.span_h.start;
        let spare_days = (length_h - self.years.len() as i64 * MEAN_YEAR_H) / 24;
        if self.beyond_h(self.years.start) > 0 {
            Some(format!(
                "the weather covers only {:.1} days, so it is repeated out of season to fill each year",
                length_h as f64 / 24.0
            ))
        } else {
            (spare_days > 1).then(|| {
                format!("only whole years of weather are used, which leaves out {spare_days} days")
            })
        }
    }
}

impl Record {
    /// Takes the years in which the `needed` quantities are mostly there, and fills their gaps.
    pub(super) fn new(
        hourly: &Hourly,
        needed: &[Quantity],
        warnings: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let folding = Folding::new(hourly);
        warnings.extend(folding.remark());
        let mut hours = Vec::with_capacity(folding.years.len() * YEAR_H);
        folding.years.clone().for_each(|year| folding.extend(year, &mut hours));
        let is_complete = |hour: &&Hour| needed.iter().all(|&quantity| has(**hour, quantity));
        let complete: Vec<_> =
            hours.chunks(YEAR_H).map(|year| year.iter().filter(is_complete).count()).collect();
        let most = complete.iter().copied().max().unwrap_or(0);
        if most == 0 {
            return Err(no_overlap(hourly, needed));
        }
        let is_kept = |index: usize| complete[index] * 2 >= most;
        let (kept, dropped): (Vec<_>, Vec<_>) =
            folding.years.clone().enumerate().partition(|year| is_kept(year.0));
        if !dropped.is_empty() {
            let years: Vec<_> = dropped.iter().map(|year| year.1).collect();
            warnings.push(format!("years with too little weather are left out: {}", list(&years)));
            hours =
                kept.iter().flat_map(|year| &hours[year.0 * YEAR_H..][..YEAR_H]).copied().collect();
        }
        let years: Vec<_> = kept.iter().map(|year| year.1).collect();
        for quantity in Quantity::ALL {
            let report = fill(&mut hours, &years, folding.beyond_h(years[0]), quantity);
            warnings.extend(report.filter(|_| needed.contains(&quantity)));
        }
        let mut record = Self { hours, mean_wind_m_s: 0.0 };
        let real_hours =
            years.iter().enumerate().flat_map(|(index, &year)| record.year(index, year));
        let (total, count) = real_hours.fold((0.0, 0.0), |(total, count), hours| {
            (total + mean_wind_m_s(hours) * hours.len() as f64, count + hours.len() as f64)
        });
        record.mean_wind_m_s = total / count;
        Ok(record)
    }

    /// Adds its mean and its hours to some bytes.
    pub(super) fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.mean_wind_m_s.to_le_bytes());
        for hour in &self.hours {
            let fields = [hour.wind_cm_s, hour.direction_decideg, hour.wave_mm];
            bytes.extend(fields.map(u16::to_le_bytes).as_flattened());
        }
    }

    /// The record that wrote them, if they hold whole years.
    pub(super) fn read(bytes: &[u8]) -> Option<Self> {
        let (mean, fields) = bytes.split_first_chunk()?;
        let hours = fields.as_chunks::<2>().0.as_chunks::<3>().0.iter().map(|fields| {
            let [wind_cm_s, direction_decideg, wave_mm] = fields.map(u16::from_le_bytes);
            Hour { wind_cm_s, direction_decideg, wave_mm }
        });
        let record = Self { hours: hours.collect(), mean_wind_m_s: f64::from_le_bytes(*mean) };
        (!record.hours.is_empty() && record.hours.len().is_multiple_of(YEAR_H)).then_some(record)
    }

    pub(super) fn year_count(&self) -> usize {
        self.hours.len() / YEAR_H
    }

    /// One of the record's years, on the calendar of `year`.
    fn year(&self, index: usize, year: i32) -> [&[Hour]; 2] {
        days_of(year).map(|days| &self.hours[index * YEAR_H..][days])
    }

    /// Lays the record's years along a run's calendar, date for date.
    pub(super) fn for_run(&self, world: &World, seed: u64) -> Weather {
        let (count, sampling) = (self.hours.len() / YEAR_H, world.weather.sampling);
        let mut draws = stream(seed, ("weather", 1), "years");
        let mut hours = Vec::with_capacity(world.years as usize * YEAR_H);
        let mut first_pass = 0;
        for year in 0..world.years as usize {
            let index = match sampling {
                Sampling::InOrder => year % count,
                Sampling::RotatingStart => ((seed % count as u64) as usize + year) % count,
                Sampling::ResampledYears => draws.random_range(0..count as u32) as usize,
            };
            for days in self.year(index, world.start_year as i32 + year as i32) {
                hours.extend_from_slice(days);
            }
            if year < count {
                first_pass = hours.len();
            }
        }
        // Fatigue is measured against the site, which is every year that a run might meet.
        let mean_wind_m_s = match sampling {
            Sampling::InOrder => mean_wind_m_s(&hours[..first_pass]),
            _ => self.mean_wind_m_s,
        };
        Weather { hours, mean_wind_m_s }
    }
}

/// Fills one quantity's gaps, and says how much was filled, `beyond_h` aside.
fn fill(hours: &mut [Hour], years: &[i32], beyond_h: usize, quantity: Quantity) -> Option<String> {
    if hours.iter().all(|&hour| has(hour, quantity)) {
        return None;
    }
    let measured: Vec<u16> = hours.iter_mut().map(|hour| *field(hour, quantity)).collect();
    let mut values = measured.clone();
    let (mut borrowed_h, mut repeated_h, mut total_h) = (0, 0_usize, 0);
    for (index, &year) in years.iter().enumerate() {
        let donors = (1..=DONOR_YEARS).flat_map(|away| [index.wrapping_sub(away), index + away]);
        let donors: Vec<_> = donors.filter(|&donor| donor < years.len()).collect();
        let real = days_of(year);
        total_h += real[0].len() + real[1].len();
        for hour in (0..YEAR_H).filter(|hour| measured[index * YEAR_H + hour] == MISSING) {
            let mut theirs = donors.iter().map(|donor| measured[donor * YEAR_H + hour]);
            let value = theirs.find(|&value| value != MISSING);
            values[index * YEAR_H + hour] = value.unwrap_or(MISSING);
            let is_real = usize::from(real.iter().any(|days| days.contains(&hour)));
            *(if value.is_some() { &mut borrowed_h } else { &mut repeated_h }) += is_real;
        }
    }
    repeat_into_gaps(&mut values);
    for (hour, value) in hours.iter_mut().zip(values) {
        *field(hour, quantity) = value;
    }
    let (repeated_h, total_h) = (repeated_h.saturating_sub(beyond_h), total_h - beyond_h);
    let ways = [(borrowed_h, "the same dates of other years"), (repeated_h, "the days before")];
    let ways =
        ways.iter().filter(|way| way.0 > 0).map(|(hours, from)| format!("{hours} h from {from}"));
    (borrowed_h + repeated_h > 0).then(|| {
        let share = 100.0 * (borrowed_h + repeated_h) as f64 / total_h as f64;
        let ways = ways.collect::<Vec<_>>().join(" and ");
        format!(
            "{}: {share:.1}% of the hours are in long gaps, and are copied: {ways}",
            quantity.name()
        )
    })
}

/// Fills each gap from as many whole days of measured hours as it is long, taken from just before
/// it. An hour that has served more than its share is passed over for earlier ones, so no stretch
/// stands in for a whole season. The series is a ring, and is entered after its longest gap.
fn repeat_into_gaps(values: &mut [u16]) {
    let Some(first) = values.iter().position(|&value| value != MISSING) else {
        // Only a quantity that the world does not need can have no value at all.
        return values.fill(0);
    };
    let is_missing = |value: &u16| *value == MISSING;
    values.rotate_left(first);
    let entry =
        gaps(values, is_missing).into_iter().max_by_key(Range::len).map_or(0, |gap| gap.end);
    values.rotate_left(entry);
    let unused = |values: &[u16]| -> Vec<(u16, usize)> {
        values.iter().filter(|value| !is_missing(value)).map(|&value| (value, 0)).collect()
    };
    // Each measured value and its uses, starting with the lap of the ring before this one.
    let mut donors = unused(values);
    let (measured, mut passed) = (donors.len(), 0);
    let most_uses = (values.len() - measured).div_ceil(measured) + 1;
    for gap in gaps(values, is_missing) {
        donors.extend(unused(&values[passed..gap.start]));
        passed = gap.end;
        let back = gap.len().next_multiple_of(24).min(measured).min(donors.len());
        let mut stretch = donors.split_off(donors.len() - back);
        for (step, hour) in gap.enumerate() {
            let (value, uses) = &mut stretch[step % back];
            values[hour] = *value;
            *uses += 1;
        }
        donors.extend(stretch.into_iter().filter(|&(_, uses)| uses < most_uses));
    }
    values.rotate_right((first + entry) % values.len());
}

fn list(years: &[i32]) -> String {
    let run = |run: &[i32]| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    };
    years.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(", ")
}

fn no_overlap(hourly: &Hourly, needed: &[Quantity]) -> InputError {
    let period = |&quantity: &Quantity| {
        let values = &hourly.values[quantity as usize];
        let ends =
            [values.iter().position(|v| !v.is_nan()), values.iter().rposition(|v| !v.is_nan())];
        let [first, last] =
            ends.map(|at| Time::from_unix_s((hourly.first_h + at.unwrap_or(0) as i64) * HOUR_S));
        format!("{} from {first} to {last}", quantity.name())
    };
    let periods: Vec<_> = needed.iter().map(period).collect();
    Problem::new(
        format!("the files have no whole year's hours in common: {}", periods.join("; ")),
        "give files of the same period, or only the wind's with --set weather.missing_waves=Climate",
    )
    .into()
}

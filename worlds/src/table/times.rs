//! The time of each row, from one column or several.

use windmoor_engine::{DAY_S, HOUR_S, Time};

use super::number::Number;
use super::stamp::{Clock, IsoReader, Stamp, full_year};
use super::{Heading, Table, Zone, key};
use crate::InputError;
use crate::schema::DateOrder;

/// Names of a column of times, best first. With any other name its cells must show it.
const TIME_NAMES: &[&str] = &[
    "validtime",
    "obendtime",
    "obtime",
    "timeutc",
    "datetimeutc",
    "timestamputc",
    "datetime",
    "timestamp",
    "dateandtime",
    "date",
    "dateutc",
    "yyyymmdd",
    "yyyymmddhh",
    "yyyymmddhhmm",
    "messdatum",
    "datum",
    "fecha",
    "dato",
    "time",
    "zeit",
    "tijd",
    "tid",
    "utc",
    "dtg",
    "dt",
    "unixtime",
    "epoch",
];
const CLOCK_NAMES: &[&str] = &[
    "time",
    "timeutc",
    "hhmm",
    "hourminute",
    "hrmn",
    "clock",
    "uhrzeit",
    "zeit",
    "tijd",
    "tid",
    "heure",
    "hora",
    "hour",
    "hourutc",
    "hh",
    "hr",
    "h",
    "uur",
    "stunde",
];
const MINUTE_NAMES: &[&str] = &["minute", "minutes", "min", "mn", "mi", "mm"];
const PART_NAMES: [&[&str]; 3] = [
    &["year", "yyyy", "yy", "yr", "jahr", "jaar"],
    &["month", "mm", "mo", "mon", "monat", "maand"],
    &["day", "dd", "dy", "tag", "dag"],
];
/// The years 1000 to 9998.
const CALENDAR_S: std::ops::Range<i64> = -30_610_224_000..253_370_764_800;
/// 1970 began on this day of a spreadsheet's calendar.
const SPREADSHEET_1970: f64 = 25_569.0;

/// What is known about a table's times beforehand.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeRules {
    pub(crate) columns: Vec<String>,
    pub(crate) order: Option<DateOrder>,
    /// It overrides a zone in the heading.
    pub(crate) zone: Option<Zone>,
    /// The zone that the lines above the header give.
    pub(crate) file_zone: Option<Zone>,
    /// Those lines say that times are local.
    pub(crate) is_local: bool,
    /// The path of the record in which the user can state these, if there is one.
    pub(crate) setting: Option<String>,
}

/// The time of each row, and how it was read.
pub(crate) struct Times {
    pub(crate) unix_s: Vec<i64>,
    pub(crate) columns: Vec<usize>,
    /// The zone and the order of dates, in words.
    pub(crate) reading: String,
}

/// Times on their way to UTC.
struct Readings {
    seconds: Vec<i64>,
    /// Which are already UTC. Empty if none is.
    is_utc: Vec<bool>,
    order: Option<DateOrder>,
}

impl Readings {
    fn local(seconds: Vec<i64>) -> Self {
        Self { seconds, is_utc: Vec::new(), order: None }
    }

    fn add_clocks(&mut self, clocks: impl Iterator<Item = Clock>) {
        let rows = self.seconds.len();
        for (row, clock) in clocks.enumerate().take(rows) {
            self.seconds[row] += i64::from(clock.seconds - clock.offset_s.unwrap_or(0));
            if clock.offset_s.is_some() {
                self.is_utc.resize(rows, false);
                self.is_utc[row] = true;
            }
        }
    }
}

impl TimeRules {
    fn cure(&self, field: &str, values: &[&str], otherwise: &str) -> String {
        let Some(setting) = &self.setting else { return otherwise.to_owned() };
        let flags: Vec<_> = values.iter().map(|v| format!("--set {setting}.{field}={v}")).collect();
        format!("state it: {}", flags.join(" or "))
    }
}

impl Table {
    pub(crate) fn read_times(&self, rules: &TimeRules) -> Result<Times, InputError> {
        let stated = rules.columns.iter().map(|name| self.index(name));
        let mut columns = stated.collect::<Result<Vec<_>, _>>()?;
        let is_stated = !columns.is_empty();
        if !is_stated {
            columns = self.date_columns(rules)?;
        }
        let date_columns = if columns.len() >= 3 { 3 } else { 1 };
        let mut readings = match columns[..] {
            [year, month, day, ..] => self.dates_from_parts([year, month, day])?,
            _ => self.stamps(columns[0], rules)?,
        };
        if !is_stated && readings.seconds.iter().all(|time| time % DAY_S == 0) {
            for names in [CLOCK_NAMES, MINUTE_NAMES] {
                let Some(column) = self.named(names, &columns) else { break };
                columns.push(column);
            }
        }
        for (&column, unit_s) in columns[date_columns..].iter().zip([HOUR_S, 60, 1]) {
            readings.add_clocks(self.clocks(column, unit_s)?.into_iter());
        }
        if let Some(row) = readings.seconds.iter().position(|time| !CALENDAR_S.contains(time)) {
            let cure = "write a time in the years 1000 to 9998".to_owned();
            return Err(self.refuse_cell(columns[0], row, cure));
        }
        let order = readings.order.map(|order| format!(", {} first", first_part(order)));
        let reading = self.apply_zone(&mut readings, &columns, rules)? + &order.unwrap_or_default();
        Ok(Times { unix_s: readings.seconds, columns, reading })
    }

    /// The first column with the best of `names`, `taken` aside.
    fn named(&self, names: &[&str], taken: &[usize]) -> Option<usize> {
        let mut columns = names.iter().flat_map(|name| self.matching(|heading| heading.is(name)));
        columns.find(|column| !taken.contains(column))
    }

    fn first_cell(&self, column: usize) -> String {
        let mut first = String::new();
        let _ = self.contents.cells.visit(column, &mut |row, cell| {
            first = cell.to_owned();
            cell.is_empty() && row < 10
        });
        first
    }

    /// The column of dates, or those of year, month and day.
    fn date_columns(&self, rules: &TimeRules) -> Result<Vec<usize>, InputError> {
        let mut named: Vec<_> =
            TIME_NAMES.iter().flat_map(|name| self.matching(|heading| heading.is(name))).collect();
        named.dedup();

        let parts = PART_NAMES.iter().try_fold(Vec::new(), |mut parts, names| {
            parts.push(self.named(names, &parts)?);
            Some(parts)
        });
        let is_datetime = |&column: &usize| self.headings()[column].is("datetime");
        let is_spelt = |column: &usize| {
            let cell = self.first_cell(*column);
            Stamp::parse(&cell).is_some()
                && (named.contains(column) || Number::parse(&cell).is_none())
        };
        // Of a `date` and a `time` that both hold dates, the one with the clock is meant.
        let lacks_clock = |column: &usize| !self.first_cell(*column).contains(':');
        let spelt = || {
            let by_name = named.iter().copied().filter(is_spelt).min_by_key(lacks_clock);
            by_name.or_else(|| (0..self.headings().len()).find(is_spelt))
        };
        // This one name is sure, which spares unpacking a Parquet column twice.
        let sure = named.first().copied().filter(|first| is_datetime(first) && parts.is_none());
        match (sure.or_else(spelt), parts, named.first()) {
            (Some(column), ..) | (None, None, Some(&column)) => Ok(vec![column]),
            (None, Some(parts), _) => Ok(parts),
            (None, None, None) => {
                let cure = rules.cure("time_columns", &["NAME"], "add one called `time`");
                Err(self.lacks("no column of times", &cure))
            }
        }
    }

    fn dates_from_parts(&self, columns: [usize; 3]) -> Result<Readings, InputError> {
        let years = self.scaled(columns[0], 1.0, 0.0..=9_998.0)?;
        let months = self.scaled(columns[1], 1.0, 1.0..=12.0)?;
        let days = self.scaled(columns[2], 1.0, 1.0..=31.0)?;
        let midnight = |(row, ((year, month), day)): (usize, ((f64, f64), f64))| {
            let date = Time::from_date(full_year(year as i32), month as u8, day as u8);
            let cure = || self.refuse_cell(columns[2], row, "write a day of that month".to_owned());
            date.filter(|_| day.fract() == 0.0).map(Time::unix_s).ok_or_else(cure)
        };
        let rows = years.into_iter().zip(months).zip(days).enumerate();
        rows.map(midnight).collect::<Result<_, _>>().map(Readings::local)
    }

    /// Times of day, or a count of hours or minutes.
    fn clocks(&self, column: usize, unit_s: i64) -> Result<Vec<Clock>, InputError> {
        let cure = || "write a time of day, such as 6, 0630 or 06:30".to_owned();
        let Ok(numbers) = self.scaled(column, 1.0, 0.0..=2_400.0) else {
            return self.parsed(column, |cell| Clock::parse(cell).ok_or_else(cure));
        };
        let most = numbers.iter().copied().fold(0.0, f64::max);
        let is_hhmm = unit_s == HOUR_S && (most > 24.0 || self.headings()[column].is("hhmm"));
        let is_share_of_day = unit_s == HOUR_S && most < 1.0;
        let is_dotted = unit_s == HOUR_S && !is_hhmm && has_minutes_after_point(&numbers);
        let clock = |(row, number): (usize, f64)| {
            let seconds = match number {
                _ if is_share_of_day => (number * 1_440.0).round() * 60.0,
                _ if is_dotted => {
                    number.trunc() * 3_600.0 + (number.fract() * 100.0).round() * 60.0
                }
                _ if !is_hhmm => (number * unit_s as f64).round(),
                _ if number % 100.0 >= 60.0 => return Err(self.refuse_cell(column, row, cure())),
                _ => (number / 100.0).floor() * 3_600.0 + number % 100.0 * 60.0,
            };
            Ok(Clock { seconds: seconds as i32, offset_s: None })
        };
        numbers.into_iter().enumerate().map(clock).collect()
    }

    fn stamps(&self, column: usize, rules: &TimeRules) -> Result<Readings, InputError> {
        let utc = |seconds: Vec<i64>, is_utc: bool| Readings {
            is_utc: if is_utc { vec![true; seconds.len()] } else { Vec::new() },
            ..Readings::local(seconds)
        };
        let stored = self.contents.cells.instants(column).map_err(|problem| self.in_file(problem));
        if let Some((seconds, is_utc)) = stored? {
            return Ok(utc(seconds, is_utc));
        }
        if let Some((seconds, is_utc)) = self.iso_stamps(column) {
            return Ok(utc(seconds, is_utc));
        }
        let spelt = self.spelt_stamps(column, rules);
        let Some(first) = Number::parse(&self.first_cell(column)).filter(|_| spelt.is_err()) else {
            return spelt;
        };
        // Each count is (seconds at zero, seconds for each one, rounding, whether it is UTC).
        let (zero_s, each_s, within_s, is_utc) =
            match (epoch(&self.headings()[column].unit), first.value) {
                (Some((zero_s, each_s)), _) => (zero_s as f64, each_s, 1.0, false),
                (None, 1e4..1e5) => (-SPREADSHEET_1970 * DAY_S as f64, DAY_S as f64, 60.0, false),
                // Ten digits that are a date in one row are not seconds in the rest.
                _ if self.starts_with_dates(column) => return spelt,
                (None, 1e8..1e10) => (0.0, 1.0, 1.0, true),
                (None, 1e11..1e13) => (0.0, 1e-3, 1.0, true),
                _ => return spelt,
            };
        let counts = self.scaled(column, 1.0, -1e18..=1e18)?.into_iter();
        let seconds = counts.map(|count| ((zero_s + count * each_s) / within_s).round() * within_s);
        Ok(utc(seconds.map(|second| second.clamp(-1e15, 1e15) as i64).collect(), is_utc))
    }

    /// The column, if all of it is ISO 8601 in one zone, and whether that is marked as UTC.
    fn iso_stamps(&self, column: usize) -> Option<(Vec<i64>, bool)> {
        let (mut reader, mut seconds) = (IsoReader::default(), Vec::new());
        let (mut is_utc, mut fits) = (None, true);
        let mut visitor = |_, cell: &str| {
            let time = reader.read(cell).filter(|time| *is_utc.get_or_insert(time.1) == time.1);
            seconds.extend(time.map(|time| time.0));
            fits = time.is_some();
            fits
        };
        self.contents.cells.visit(column, &mut visitor).ok()?;
        Some((seconds, is_utc?)).filter(|_| fits)
    }

    fn starts_with_dates(&self, column: usize) -> bool {
        let mut all = true;
        let _ = self.contents.cells.visit(column, &mut |row, cell| {
            all = Stamp::parse(cell).and_then(|at| at.midnight_s(DateOrder::YearFirst)).is_some();
            all && row < 3
        });
        all
    }

    fn spelt_stamps(&self, column: usize, rules: &TimeRules) -> Result<Readings, InputError> {
        let cure = || "write a date and time, such as 2021-03-17 06:00".to_owned();
        let stamps = self.parsed(column, |cell| Stamp::parse(cell).ok_or_else(cure))?;
        let is_open = stamps.iter().any(|stamp| stamp.order.is_none());
        let orders = match rules.order.or_else(|| order_in(&self.headings()[column])) {
            Some(order) => vec![order],
            None if is_open => {
                vec![DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst]
            }
            None => vec![DateOrder::YearFirst],
        };
        let (mut valid, mut furthest) = (Vec::new(), 0);
        for order in orders {
            let days: Vec<_> = stamps.iter().map_while(|stamp| stamp.midnight_s(order)).collect();
            furthest = furthest.max(days.len());
            valid.extend((days.len() == stamps.len()).then_some((order, days)));
        }
        // With two-digit years, taking the year for the day scatters a month over decades.
        let span_s =
            |days: &[i64]| days.iter().max().unwrap_or(&0) - days.iter().min().unwrap_or(&0);
        let shortest_s = valid.iter().map(|(_, days)| span_s(days)).min().unwrap_or(0);
        // The reverse packs yearly rows into a few days, so dates that run on in order stand.
        let run_on =
            |days: &[i64]| days.is_sorted_by(|a, b| a < b) || days.is_sorted_by(|a, b| a > b);
        valid.retain(|(order, days)| {
            span_s(days) <= shortest_s * 2 + 340 * DAY_S
                || (*order != DateOrder::YearFirst && run_on(days))
        });
        let mut valid = valid.into_iter();
        let Some((order, days)) = valid.next() else {
            let cure = "the calendar has no such date; write every date in the same order";
            return Err(self.refuse_cell(column, furthest, cure.to_owned()));
        };
        for (other, other_days) in valid {
            let Some(row) = days.iter().zip(&other_days).position(|(a, b)| a != b) else {
                continue;
            };
            let date = |day_s: i64| format!("{:.10}", Time::from_unix_s(day_s).to_string());
            let message = format!(
                "the dates in `{}` could be {}-first or {}-first: this one is {} or {}",
                self.headings()[column].text,
                first_part(order),
                first_part(other),
                date(days[row]),
                date(other_days[row])
            );
            let orders = [order, other].map(|order| format!("{order:?}"));
            let cure =
                rules.cure("date_order", &[&orders[0], &orders[1]], "write them as 2021-03-17");
            return Err(self.locate(row, crate::Problem::new(message, cure)).into());
        }
        let mut readings = Readings { order: is_open.then_some(order), ..Readings::local(days) };
        readings.add_clocks(stamps.iter().map(|stamp| stamp.clock));
        Ok(readings)
    }

    /// Turns the readings into UTC, and says from which zone.
    fn apply_zone(
        &self,
        readings: &mut Readings,
        columns: &[usize],
        rules: &TimeRules,
    ) -> Result<String, InputError> {
        let Readings { seconds, is_utc, .. } = readings;
        if !is_utc.is_empty() && is_utc.iter().all(|&is_utc| is_utc) {
            return Ok("each with its zone".to_owned());
        }
        let headings = columns.iter().map(|&column| &self.headings()[column]);
        let said: String =
            headings.map(|heading| format!("{} {} ", heading.text, heading.unit)).collect();
        let (in_heading, speaks) = match Zone::in_heading(&said) {
            // A count from an epoch has had the epoch's own offset applied.
            (zone, _)
                if said.contains(" since ")
                    && epoch(&self.headings()[columns[0]].unit).is_some() =>
            {
                (zone.map(|_| Zone::Fixed(0)), false)
            }
            found => found,
        };
        let zone = rules.zone.clone().or(in_heading);
        let zone = zone.or_else(|| rules.file_zone.clone()).or_else(|| self.zone_column());
        let is_local = rules.is_local || speaks || self.named(ZONE_NAMES, &[]).is_some();
        let Some(zone) = zone else {
            if is_local {
                let cure =
                    rules.cure("zone", &["Europe/London", "+01:00"], "give the times in UTC");
                return Err(self.refuse("the times are local, and their zone is unclear", cure));
            }
            return Ok("no zone given, so UTC".to_owned());
        };
        if zone != Zone::Fixed(0) {
            let is_rising = seconds.first() <= seconds.last();
            let rows = seconds.iter_mut().enumerate();
            let local = rows.filter(|(row, _)| is_utc.get(*row) != Some(&true));
            zone.to_utc(local.map(|(_, time)| time), is_rising);
        }
        Ok(zone.to_string())
    }

    /// The zone that a column gives for every row alike.
    fn zone_column(&self) -> Option<Zone> {
        // A bare `zone` may be a map's or a market's, such as `12` or `WEST`.
        let is_of_time = |column: &usize| {
            let cell = self.first_cell(*column);
            cell.starts_with(char::is_alphabetic)
                && cell.len() > 2
                && !cell.eq_ignore_ascii_case("west")
        };
        let column = self
            .named(ZONE_NAMES, &[])
            .or_else(|| self.named(&["zone"], &[]).filter(is_of_time))?;
        let first = self.first_cell(column);
        self.parsed(column, |cell| if cell == first { Ok(()) } else { Err(String::new()) }).ok()?;
        Zone::parse(&first)
    }
}

const ZONE_NAMES: &[&str] = &["timezone", "tz", "utcoffset"];

fn first_part(order: DateOrder) -> &'static str {
    match order {
        DateOrder::DayFirst => "day",
        DateOrder::MonthFirst => "month",
        DateOrder::YearFirst => "year",
    }
}

/// Whether hours such as `18.30` have minutes after the point: decimal ones come in halves or
/// quarters, or else pass `.59`.
fn has_minutes_after_point(hours: &[f64]) -> bool {
    let hundredths = || hours.iter().map(|hours| (hours.fract() * 1e4).round() / 100.0);
    hundredths().all(|after| after < 60.0 && after.fract() == 0.0)
        && hundredths().any(|after| after % 25.0 != 0.0)
}

/// The order that a heading such as `Date (DD/MM/YYYY)` gives.
fn order_in(heading: &Heading) -> Option<DateOrder> {
    let said = key(&heading.text) + &key(&heading.unit);
    [
        ("ddmmyy", DateOrder::DayFirst),
        ("mmddyy", DateOrder::MonthFirst),
        ("yymmdd", DateOrder::YearFirst),
    ]
    .into_iter()
    .find_map(|(pattern, order)| said.contains(pattern).then_some(order))
}

/// Reads `hours since 1900-01-01` as the seconds since 1970 at zero, and the seconds in each.
pub(super) fn epoch(unit: &str) -> Option<(i64, f64)> {
    let (step, zero) = unit.split_once(" since ")?;
    let each_s = match step.trim().to_lowercase().trim_end_matches('s') {
        "day" => DAY_S as f64,
        "hour" => HOUR_S as f64,
        "minute" => 60.0,
        "second" | "sec" | "" => 1.0,
        "millisecond" => 1e-3,
        "microsecond" => 1e-6,
        "nanosecond" => 1e-9,
        _ => return None,
    };
    // Some writers give midnight as `0:0:0`.
    let zero = zero.trim().trim_end_matches(" 00:00:0.0").trim_end_matches(" 0:0:0");
    let stamp = Stamp::parse(zero).filter(|stamp| stamp.order == Some(DateOrder::YearFirst))?;
    let clock_s = stamp.clock.seconds - stamp.clock.offset_s.unwrap_or(0);
    Some((stamp.midnight_s(DateOrder::YearFirst)? + i64::from(clock_s), each_s))
}

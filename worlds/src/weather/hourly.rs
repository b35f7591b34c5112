//! Rows at any step into whole hours, and several files into one series.

use std::ops::Range;

use windmoor_engine::{HOUR_S, MEAN_YEAR_H, Time};

use super::series::Series;
use super::steps::Steps;
use super::values::{average, count};
use crate::figures::counted;
use crate::schema::{Quantity, WeatherInput};
use crate::{InputError, Problem};

const MAX_SPAN_YEARS: i64 = 1_000;

impl Series {
    /// Sorted rows as hours. A row holds from its time on, so finer rows are averaged over the
    /// hour in which they start, and an hourly one goes to the hour that it mostly covers.
    fn into_hours(self, steps: Steps) -> Hourly {
        let early_s = if self.stamps_the_end { steps.usual_s.min(HOUR_S) } else { 0 };
        let shift_s = if steps.usual_s < HOUR_S { 0 } else { HOUR_S / 2 - 1 } - early_s;
        let hour_of = |time: i64| (time + shift_s).div_euclid(HOUR_S);
        let (first_h, last_h) =
            (hour_of(self.unix_s[0]), hour_of(self.unix_s[self.unix_s.len() - 1]));
        let step_h = (steps.usual_s / HOUR_S).max(1) as usize;
        let is_hourly = steps.usual_s == HOUR_S
            && steps.longest_s == HOUR_S
            && (last_h - first_h + 1) as usize == self.unix_s.len();
        let mut hourly = Hourly { first_h, values: Default::default() };
        for (quantity, channel) in Quantity::ALL.into_iter().zip(self.channels) {
            let Some(channel) = channel else { continue };
            if is_hourly {
                hourly.values[quantity as usize] = channel.values;
                continue;
            }
            let mut hours = vec![f64::NAN; (last_h - first_h) as usize + step_h];
            let (mut rows, mut present) = (channel.values.iter(), Vec::new());
            for times in self.unix_s.chunk_by(|&a, &b| hour_of(a) == hour_of(b)) {
                present.clear();
                present.extend(rows.by_ref().take(times.len()).filter(|value| !value.is_nan()));
                hours[(hour_of(times[0]) - first_h) as usize] = average(quantity, &present);
            }
            hourly.values[quantity as usize] = hours;
        }
        hourly
    }
}

/// Each run of missing values, as `is_missing` finds them.
pub(super) fn gaps<T>(values: &[T], is_missing: impl Fn(&T) -> bool) -> Vec<Range<usize>> {
    let (mut gaps, mut end) = (Vec::new(), 0);
    while let Some(skipped) = values[end..].iter().position(&is_missing) {
        let start = end + skipped;
        end = start + values[start..].iter().take_while(|value| is_missing(value)).count();
        gaps.push(start..end);
    }
    gaps
}

/// Fills a gap along a straight line, or a direction's shorter arc.
fn bridge(quantity: Quantity, values: &mut [f64], gap: Range<usize>) {
    let (before, after) = (values[gap.start - 1], values[gap.end]);
    let change = match quantity {
        Quantity::Direction => (after - before + 180.0).rem_euclid(360.0) - 180.0,
        _ => after - before,
    };
    let steps = gap.len() as f64 + 1.0;
    for (step, value) in (1..).zip(&mut values[gap]) {
        *value = before + change * f64::from(step) / steps;
    }
}

/// Bridges the hours between rows `step_h` apart, and gaps of up to `most_h`, which it reports.
fn interpolate(
    quantity: Quantity,
    values: &mut [f64],
    step_h: usize,
    most_h: usize,
) -> Option<String> {
    let (mut filled_h, mut count) = (0, 0);
    for gap in gaps(values, |value| value.is_nan()).into_iter().filter(|gap| gap.start > 0) {
        match (gap.len() < step_h, gap.end == values.len()) {
            // The last row holds for its step.
            (true, true) => {
                let last = values[gap.start - 1];
                values[gap].fill(last);
            }
            (true, false) => bridge(quantity, values, gap),
            (false, false) if gap.len() <= most_h => {
                (filled_h, count) = (filled_h + gap.len(), count + 1);
                bridge(quantity, values, gap);
            }
            (false, _) => {}
        }
    }
    let (name, gaps) = (quantity.name(), counted(count, "short gap"));
    (count > 0).then(|| format!("{name}: {filled_h} h interpolated in {gaps}"))
}

/// Weather hour by hour, with wind at the hub and NaN for what is missing.
#[derive(Debug, Default)]
pub(super) struct Hourly {
    /// Hours since 1970.
    pub(super) first_h: i64,
    /// By quantity. One that no file has is empty, and the others are of one length.
    pub(super) values: [Vec<f64>; 3],
}

/// A file's rows, sorted, and their spacing.
type Sorted = (Series, Steps);

impl Hourly {
    /// Joins files, cuts them to the world's years and interpolates short gaps.
    pub(super) fn join(
        files: Vec<Sorted>,
        input: &WeatherInput,
        hub_height_m: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        check_span(&files)?;
        let steps_h = [0, 1, 2].map(|quantity| {
            let files = files.iter().filter(|(series, _)| series.channels[quantity].is_some());
            files.map(|(_, steps)| (steps.usual_s / HOUR_S) as usize).max().unwrap_or(0)
        });
        let mut parts = Vec::new();
        for (series, steps) in files {
            let height_m = series.channels[0].as_ref().and_then(|wind| wind.height_m);
            let mut part = series.into_hours(steps);
            if let Some(height_m) = height_m {
                let shear = libm::pow(hub_height_m / height_m, input.shear_exponent);
                part.values[0].iter_mut().for_each(|wind| *wind *= shear);
            }
            parts.push(part);
        }
        let mut joined = Self::overlay(parts, warnings);
        joined.cut(input)?;
        for (quantity, values) in Quantity::ALL.into_iter().zip(&mut joined.values) {
            let step_h = steps_h[quantity as usize];
            warnings.extend(interpolate(quantity, values, step_h, input.interpolate_h as usize));
        }
        Ok(joined)
    }

    /// The hours since 1970 that it spans.
    pub(super) fn span_h(&self) -> Range<i64> {
        self.first_h..self.first_h + self.values.iter().map(Vec::len).max().unwrap_or(0) as i64
    }

    pub(super) fn has(&self, quantity: Quantity) -> bool {
        self.values[quantity as usize].iter().any(|value| !value.is_nan())
    }

    /// The month of each hour, from 0.
    pub(super) fn months(&self) -> Vec<u8> {
        let (span_h, mut months) = (self.span_h(), Vec::new());
        let mut at = Time::from_unix_s(span_h.start * HOUR_S);
        while at.unix_s() < span_h.end * HOUR_S {
            let end_h = (at.next_month().unix_s() / HOUR_S).min(span_h.end);
            months.resize((end_h - span_h.start) as usize, at.month() - 1);
            at = at.next_month();
        }
        months
    }

    /// Describes the gaps that were too long to interpolate.
    pub(super) fn long_gaps(&self) -> impl Iterator<Item = String> {
        Quantity::ALL.into_iter().filter_map(|quantity| {
            let gaps = gaps(&self.values[quantity as usize], |value| value.is_nan());
            let longest = gaps.iter().rev().max_by_key(|gap| gap.len())?;
            Some(format!(
                "{}: {} h in {} would be copied from other years or days; the longest is {} h from {}",
                quantity.name(),
                gaps.iter().map(Range::len).sum::<usize>(),
                counted(gaps.len(), "gap"),
                longest.len(),
                Time::from_unix_s((self.first_h + longest.start as i64) * HOUR_S)
            ))
        })
    }

    /// For each quantity and hour, the first part that has a value.
    fn overlay(mut parts: Vec<Self>, warnings: &mut Vec<String>) -> Self {
        if parts.len() < 2 {
            return parts.pop().unwrap_or_default();
        }
        let first_h = parts.iter().map(|part| part.first_h).min().unwrap_or(0);
        let end_h = parts.iter().map(|part| part.span_h().end).max().unwrap_or(0);
        let values = Quantity::ALL.map(|quantity| {
            let (mut joined, mut clashes) = (Vec::new(), 0);
            for part in parts.iter().filter(|part| count(&part.values[quantity as usize]) > 0) {
                joined.resize((end_h - first_h) as usize, f64::NAN);
                let slots = joined[(part.first_h - first_h) as usize..].iter_mut();
                for (slot, &value) in slots.zip(&part.values[quantity as usize]) {
                    clashes += usize::from((*slot - value).abs() > 1e-3);
                    *slot = if slot.is_nan() { value } else { *slot };
                }
            }
            if clashes > 0 {
                let name = quantity.name();
                warnings.push(format!(
                    "{name}: the files differ in {clashes} h, for which the first is used"
                ));
            }
            joined
        });
        Self { first_h, values }
    }

    fn cut(&mut self, input: &WeatherInput) -> Result<(), InputError> {
        let span_h = self.span_h();
        let (first, last) = (year_of(span_h.start), year_of(span_h.end - 1));
        let from = input.first_year.map_or(first, |year| year as i32);
        let to = input.last_year.map_or(last, |year| year as i32);
        if from < first || from > to.min(last) {
            let message =
                format!("the weather files cover {first} to {last}, and not {from} to {to}");
            let cure = "set `weather.first_year` and `weather.last_year` within them, or to None";
            return Err(Problem::new(message, cure).into());
        }
        self.first_h = span_h.start.max(new_year_h(from));
        for values in self.values.iter_mut().filter(|values| !values.is_empty()) {
            values.truncate((new_year_h(to + 1) - span_h.start) as usize);
            values.drain(..(self.first_h - span_h.start) as usize);
        }
        Ok(())
    }
}

/// The year of an hour since 1970.
pub(super) fn year_of(hour: i64) -> i32 {
    Time::from_unix_s(hour * HOUR_S).year()
}

/// The hour since 1970 at which a year begins.
pub(super) fn new_year_h(year: i32) -> i64 {
    Time::new_year(year).unix_s() / HOUR_S
}

fn check_span(files: &[Sorted]) -> Result<(), InputError> {
    let ends = || {
        files
            .iter()
            .flat_map(|(s, _)| [s.unix_s[0], s.unix_s[s.unix_s.len() - 1]].map(|end| (end, s)))
    };
    let (Some((first, _)), Some((last, series))) =
        (ends().min_by_key(|end| end.0), ends().max_by_key(|end| end.0))
    else {
        return Ok(());
    };
    if last - first > MAX_SPAN_YEARS * MEAN_YEAR_H * HOUR_S {
        let [first, last] = [first, last].map(Time::from_unix_s);
        let message =
            format!("the weather runs from {first} to {last}; the limit is {MAX_SPAN_YEARS} years");
        return Err(series.refuse(message, "look for a mistyped year"));
    }
    Ok(())
}

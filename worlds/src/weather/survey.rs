//! What some weather files hold, for a person to check.

use serde::Serialize;
use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::{Hour, WeatherLimits};

use super::hourly::Hourly;
use super::series::{Channel, Purpose, Series};
use super::steps::Steps;
use super::values::{count, mean};
use crate::InputError;
use crate::schema::{Climate, Quantity, WeatherInput};

/// One quantity of a file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnSummary {
    /// Its heading, or those of two components.
    pub columns: Vec<String>,
    /// The unit in which the file was taken to give it.
    pub unit: String,
    /// Its height. A wind with none is taken to be at the hub.
    pub height_m: Option<f64>,
    /// Rows with a value.
    pub present: usize,
    /// Rows without one.
    pub missing: usize,
    /// The plain mean of the rows, in m/s or m, at the file's own height. A direction has none.
    pub mean: Option<f64>,
}

/// What was understood of one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FileSummary {
    /// The file.
    pub path: String,
    /// Whose conventions it follows, or `table`.
    pub provider: &'static str,
    /// How it is stored.
    pub format: &'static str,
    /// Rows of data, repeated ones included.
    pub rows: usize,
    /// The earliest row's time.
    pub first_utc: Time,
    /// The latest row's time.
    pub last_utc: Time,
    /// The columns that give the time.
    pub time_columns: Vec<String>,
    /// Their zone and order, in words.
    pub time_reading: String,
    /// Whether a row's time is the end of its hour, and not the start.
    pub stamps_the_end: bool,
    /// The commonest step between rows.
    pub usual_step_min: f64,
    /// The longest.
    pub longest_step_h: f64,
    /// Rows that are not there at all.
    pub absent_steps: i64,
    /// Rows that repeat another's time.
    pub duplicate_times: usize,
    /// The wind's speed.
    pub wind: Option<ColumnSummary>,
    /// The wind's direction.
    pub direction: Option<ColumnSummary>,
    /// The significant wave height.
    pub waves: Option<ColumnSummary>,
}

/// The weather in which work is possible, and for how long it must last.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct AccessLimits {
    /// The highest significant wave height.
    pub max_wave_m: Option<f64>,
    /// The highest wind speed at the hub.
    pub max_wind_m_s: Option<f64>,
    /// The length of a window.
    pub window_h: u32,
}

/// One calendar month, over all the years. Long gaps are left out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MonthSummary {
    /// 1 to 12, or `None` for the whole record.
    pub month: Option<u8>,
    /// Hours with wind or waves.
    pub hours: usize,
    /// At the hub.
    pub mean_wind_m_s: Option<f64>,
    /// The mean significant wave height.
    pub mean_hs_m: Option<f64>,
    /// The share of hours within the limits.
    pub workable_share: Option<f64>,
    /// The share of hours at which a whole window starts.
    pub window_share: Option<f64>,
}

/// Weather files, read as a run would read them.
#[derive(Debug)]
pub struct Survey {
    files: Vec<FileSummary>,
    warnings: Vec<String>,
    hourly: Hourly,
    input: WeatherInput,
}

fn summarise(channel: &Channel, quantity: Quantity) -> ColumnSummary {
    let present = count(&channel.values);
    ColumnSummary {
        columns: channel.columns.clone(),
        unit: channel.unit.clone(),
        height_m: channel.height_m,
        present,
        missing: channel.values.len() - present,
        mean: if quantity == Quantity::Direction { None } else { mean(&channel.values) },
    }
}

impl FileSummary {
    /// Sums up a series as its file has it, and then sorts it.
    fn new(series: &mut Series) -> Result<(Self, Steps), InputError> {
        let [wind, direction, waves] = Quantity::ALL.map(|quantity| {
            series.channels[quantity as usize].as_ref().map(|channel| summarise(channel, quantity))
        });
        let steps = series.sort()?;
        let summary = Self {
            path: series.path.display().to_string(),
            provider: series.provider,
            format: series.form,
            rows: series.unix_s.len() + steps.repeats,
            first_utc: Time::from_unix_s(series.unix_s[0]),
            last_utc: Time::from_unix_s(series.unix_s[series.unix_s.len() - 1]),
            time_columns: series.time_columns.clone(),
            time_reading: series.time_reading.clone(),
            stamps_the_end: series.stamps_the_end,
            usual_step_min: steps.usual_s as f64 / 60.0,
            longest_step_h: steps.longest_s as f64 / HOUR_S as f64,
            absent_steps: steps.absent,
            duplicate_times: steps.repeats,
            wind,
            direction,
            waves,
        };
        Ok((summary, steps))
    }
}

impl Survey {
    /// Reads `input.files` for a hub at this height.
    pub fn read(input: &WeatherInput, hub_height_m: f64) -> Result<Self, InputError> {
        let (mut files, mut sorted, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (index, file) in input.files.iter().enumerate() {
            let mut series = Series::read(file, index, Purpose { hub_height_m, site: None })?;
            let (summary, steps) = FileSummary::new(&mut series)?;
            warnings.extend(series.named_warnings());
            files.push(summary);
            sorted.push((series, steps));
        }
        let hourly = Hourly::join(sorted, input, hub_height_m, &mut warnings)?;
        warnings.extend(hourly.long_gaps());
        Ok(Self { files, warnings, hourly, input: input.clone() })
    }

    /// What was understood of each file.
    pub fn files(&self) -> &[FileSummary] {
        &self.files
    }

    /// What was assumed, and what is missing.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether any file has a quantity.
    pub fn has(&self, quantity: Quantity) -> bool {
        self.hourly.has(quantity)
    }

    /// The generator's parameters that describe these files.
    pub fn fit(&self) -> Result<Climate, InputError> {
        super::fit::fit(&self.hourly, &self.input)
    }

    /// Each calendar month that has weather, and last the whole record.
    pub fn months(&self, limits: AccessLimits) -> Vec<MonthSummary> {
        let [winds, _, waves] = &self.hourly.values;
        let within = WeatherLimits::new(limits.max_wind_m_s, limits.max_wave_m);
        let mut totals = [Totals::default(); 13];
        // Counted backwards: hours from here on that are known, and that are workable.
        let (mut known_h, mut workable_h) = (0, 0);
        let months = self.hourly.months();
        let mut end = months.len();
        for stretch in months.chunk_by(u8::eq).rev() {
            // A copy stays in registers.
            let mut month = totals[usize::from(stretch[0])];
            for index in (end - stretch.len()..end).rev() {
                let [wind, wave] =
                    [winds, waves].map(|of| of.get(index).copied().unwrap_or(f64::NAN));
                let is_unknown = (limits.max_wind_m_s.is_some() & wind.is_nan())
                    | (limits.max_wave_m.is_some() & wave.is_nan());
                let is_workable = !is_unknown & within.allow(Hour::new(wind, 0.0, wave));
                known_h = (known_h + 1) * u32::from(!is_unknown);
                workable_h = (workable_h + 1) * u32::from(is_workable);
                let share =
                    |length_h: u32| (known_h >= length_h, f64::from(workable_h >= length_h));
                let measured = |value: f64| (!value.is_nan(), value);
                month.add([measured(wind), measured(wave), share(1), share(limits.window_h)]);
            }
            (totals[usize::from(stretch[0])], end) = (month, end - stretch.len());
        }
        for of in 0..4 {
            totals[12].sums[of] = totals[..12].iter().map(|month| month.sums[of]).sum();
            totals[12].counts[of] = totals[..12].iter().map(|month| month.counts[of]).sum();
        }
        let summary = |(totals, month): (&Totals, u8)| {
            let mean = |of: usize| {
                (totals.counts[of] > 0).then(|| totals.sums[of] / totals.counts[of] as f64)
            };
            MonthSummary {
                month: (month <= 12).then_some(month),
                hours: totals.counts[0].max(totals.counts[1]),
                mean_wind_m_s: mean(0),
                mean_hs_m: mean(1),
                workable_share: mean(2),
                window_share: mean(3),
            }
        };
        totals.iter().zip(1..).map(summary).filter(|month| month.hours > 0).collect()
    }
}

/// Sums of wind, waves, workable hours and windows, and the hours in which each is known.
#[derive(Clone, Copy, Default)]
struct Totals {
    sums: [f64; 4],
    counts: [usize; 4],
}

impl Totals {
    #[inline(always)]
    fn add(&mut self, values: [(bool, f64); 4]) {
        for (of, &(is_known, value)) in values.iter().enumerate() {
            if is_known {
                self.sums[of] += value;
                self.counts[of] += 1;
            }
        }
    }
}

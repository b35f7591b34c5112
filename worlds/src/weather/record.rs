//! A measured or hindcast series, and how it is laid along a run's calendar.

use windmoor_engine::{DAY_S, HOUR_S, Time};
use windmoor_physics::weather::{Hour, Weather, mean_wind_m_s};

use crate::table::Table;
use crate::{InputError, Problem, World};

/// Unbroken hourly weather.
#[derive(Debug)]
pub(super) struct Record {
    start: Time,
    hours: Vec<Hour>,
}

impl Record {
    pub(super) fn read(world: &World, warnings: &mut Vec<String>) -> Result<Self, InputError> {
        let mut record = Self { start: Time::default(), hours: Vec::new() };
        for file in &world.weather.files {
            let table = Table::read(&file.0)?;
            let times: Vec<Time> = table.column("time", str::parse)?;
            let winds = table.numbers("wind_speed_m_s", 0.0..=120.0)?;
            let directions = table.numbers("wind_direction_deg", 0.0..=360.0)?;
            let waves = table.numbers("wave_height_m", 0.0..=40.0)?;
            for (row, &time) in times.iter().enumerate() {
                if record.hours.is_empty() {
                    record.start = time;
                } else if time != record.end() {
                    let cure =
                        format!("give one row for every hour; {} should be next", record.end());
                    return Err(table
                        .locate(row, Problem::new("the hours are broken", cure))
                        .into());
                }
                record.hours.push(Hour::new(winds[row], directions[row], waves[row]));
            }
            if times.is_empty() {
                return Err(table
                    .locate(0, Problem::new("there are no rows", "add weather"))
                    .into());
            }
        }
        if record.whole_years() == 0 {
            warnings.push(
                "the weather covers less than a year, so it is repeated out of season".into(),
            );
        }
        Ok(record)
    }

    fn end(&self) -> Time {
        self.start + self.hours.len() as i64 * HOUR_S
    }

    fn whole_years(&self) -> i32 {
        let (year, month, day) = self.start.date();
        let into_day_s = self.start.unix_s().rem_euclid(DAY_S);
        let fits = |years: &i32| same_date(year + years, month, day) + into_day_s <= self.end();
        (1..9_999).take_while(fits).count() as i32
    }

    /// Repeats the record's whole years along the calendar, date for date. A record of less
    /// than a year keeps its own dates each year, and is repeated to fill the rest.
    pub(super) fn tile(&self, first_year: i32, years: u32) -> Weather {
        let whole_years = self.whole_years();
        let cycle = whole_years.max(1);
        let record_year = self.start.year();
        let cycle_h = (Time::new_year(record_year + cycle) - Time::new_year(record_year)) / HOUR_S;
        let mut hours = Vec::with_capacity(years as usize * 8_784);
        let mut first_pass = 0;
        for year in 0..years as i32 {
            for (month, day) in (1..=12).flat_map(|month| (1..=31).map(move |day| (month, day))) {
                if Time::from_date(first_year + year, month, day).is_none() {
                    continue;
                }
                let midnight = same_date(record_year + year % cycle, month, day);
                let first_h = (midnight - self.start).div_euclid(HOUR_S);
                hours.extend((first_h..first_h + 24).map(|hour| {
                    let hour = if hour < 0 { hour + cycle_h } else { hour } as usize;
                    *self.hours.get(hour).unwrap_or_else(|| &self.hours[hour % self.hours.len()])
                }));
            }
            if year < cycle {
                first_pass = hours.len();
            }
        }
        Weather { mean_wind_m_s: mean_wind_m_s(&hours[..first_pass]), hours }
    }
}

/// A date in another year. Where that year has no 29 February, the 28th stands in.
fn same_date(year: i32, month: u8, day: u8) -> Time {
    Time::from_date(year, month, day)
        .or_else(|| Time::from_date(year, month, 28))
        .unwrap_or_default()
}

//! The weather of a run, from files or from the generator.

mod cache;
mod channels;
mod columns;
mod fit;
mod height;
mod hourly;
mod provider;
mod record;
mod remarks;
mod rose;
mod series;
mod settings;
mod steps;
mod storms;
mod stuck;
mod survey;
mod units;
mod values;

use windmoor_engine::{HOUR_S, Time, stream};
use windmoor_physics::climate::{self, Generator, MonthClimate, Persistence};
use windmoor_physics::weather::{Hour, Weather};

pub use self::cache::WeatherCache;
use self::hourly::Hourly;
use self::record::Record;
pub use self::rose::SiteWind;
use self::series::{Purpose, Series};
pub use self::settings::weather_settings;
pub use self::survey::{AccessLimits, ColumnSummary, FileSummary, MonthSummary, Survey};
pub(crate) use self::values::is_nines;
use crate::schema::{Climate, ClimateMonth, Quantity, StandIn, Waves};
use crate::{InputError, Problem, World};

/// A world's weather, read once and shared by all its runs.
#[derive(Debug)]
pub struct WeatherSource {
    record: Option<Record>,
    /// There whenever anything is drawn.
    generator: Option<Generator>,
    /// What the record lacks, and the generator supplies.
    drawn: Vec<Quantity>,
    warnings: Vec<String>,
}

impl WeatherSource {
    /// Reads the world's weather files, or prepares its generator.
    pub fn open(world: &World) -> Result<Self, InputError> {
        let mut source =
            Self { record: None, generator: None, drawn: Vec::new(), warnings: Vec::new() };
        if !world.weather.files.is_empty() {
            source.record = Some(source.read(world)?);
        }
        Self::with_generator(source, world)
    }

    /// What was read from files, for a machine that does not have them. It is no stored format:
    /// only the same release reads it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Some(record) = &self.record else { return Vec::new() };
        let mut bytes = Quantity::ALL.map(|of| u8::from(self.drawn.contains(&of))).to_vec();
        record.write(&mut bytes);
        bytes
    }

    /// The source that gave those bytes, without opening any file.
    pub fn from_bytes(world: &World, bytes: &[u8]) -> Result<Self, InputError> {
        let (flags, record) = bytes.split_at(Quantity::ALL.len().min(bytes.len()));
        let record = Record::read(record);
        if record.is_none() != world.weather.files.is_empty() {
            let cure = "run the same release of windmoor on every machine";
            return Err(Problem::new("the weather that was sent is not whole", cure).into());
        }
        let drawn = Quantity::ALL.into_iter().zip(flags).filter(|(_, flag)| **flag == 1);
        let drawn = drawn.map(|(quantity, _)| quantity).collect();
        Self::with_generator(Self { record, generator: None, drawn, warnings: Vec::new() }, world)
    }

    fn with_generator(mut source: Self, world: &World) -> Result<Self, InputError> {
        let input = &world.weather;
        if source.record.is_none() && input.steady_wind_m_s.is_some() {
            return Ok(source);
        }
        if source.record.is_none() || !source.drawn.is_empty() || input.waves == Waves::Independent
        {
            let cure = "pass --weather FILE, or give `weather.files` or `weather.climate`";
            let climate =
                input.climate.as_ref().ok_or(Problem::new("the world has no weather", cure))?;
            let draws_waves = source.record.is_none() || source.drawn.contains(&Quantity::Waves);
            if let Some(need) = world.needs_weather(Quantity::Waves)
                && draws_waves
                && climate.months.iter().all(|month| month.wave_mean_m == 0.0)
            {
                source.warnings.push(format!("the climate's sea is always flat, though {need}"));
            }
            source.generator = Some(Generator::new(&climate.into()));
        }
        Ok(source)
    }

    fn read(&mut self, world: &World) -> Result<Record, InputError> {
        let (input, hub_height_m) = (&world.weather, world.turbine.hub_height_m);
        let site = Some((world.site.latitude_deg, world.site.longitude_deg));
        let mut files = Vec::new();
        for (index, file) in input.files.iter().enumerate() {
            let mut series = Series::read(file, index, Purpose { hub_height_m, site })?;
            let steps = series.sort()?;
            self.warnings.extend(series.named_warnings());
            files.push((series, steps));
        }
        let headings = files[0].0.headings.clone();
        let mut hourly = Hourly::join(files, input, hub_height_m, &mut self.warnings)?;
        let (mut needed, mut lacking) = (Vec::new(), InputError::default());
        for quantity in Quantity::ALL {
            let need = world.needs_weather(quantity);
            if hourly.has(quantity) {
                needed.extend(need.map(|_| quantity));
                continue;
            }
            let (name, length) = (quantity.name(), hourly.span_h().count());
            let values = &mut hourly.values[quantity as usize];
            values.clear();
            match (input.stand_in(quantity), need) {
                (StandIn::Constant(value), _) => {
                    values.resize(length, value);
                    self.warnings
                        .push(format!("the files have no {name}, so it is always {value}"));
                }
                (StandIn::Climate, _) => {
                    self.drawn.push(quantity);
                    self.warnings
                        .push(format!("the files have no {name}, so it is drawn from the climate"));
                }
                (StandIn::Refuse, Some(need)) => {
                    lacking.add(|| lack(world, quantity, &need, &headings))
                }
                (StandIn::Refuse, None) => {}
            }
        }
        lacking.or_ok(())?;
        Record::new(&hourly, &needed, &mut self.warnings)
    }

    /// What the user should know about how the files were used.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The weather of one run. It depends on nothing of the world but its weather and its years.
    pub fn for_run(&self, world: &World, seed: u64) -> Weather {
        let mut weather = self.without_storms(world, seed);
        storms::add_storms(&mut weather, world, seed);
        weather
    }

    fn without_storms(&self, world: &World, seed: u64) -> Weather {
        let recorded = self.record.as_ref().map(|record| record.for_run(world, seed));
        let Some(generator) = &self.generator else {
            return recorded.unwrap_or_else(|| steady(world));
        };
        let calendar = calendar(world.start(), world.end());
        let draws = |purpose| stream(seed, ("weather", 1), purpose);
        let mut weather = recorded.unwrap_or_else(|| Weather {
            hours: generator.generate(&calendar, &mut draws("series")),
            mean_wind_m_s: generator.mean_wind_m_s(),
        });
        if self.drawn.contains(&Quantity::Direction) {
            generator.draw_directions(&mut weather.hours, &mut draws("directions"));
        }
        if world.weather.waves == Waves::Independent {
            generator.draw_independent_waves(&calendar, &mut weather.hours, &mut draws("waves"));
        } else if self.drawn.contains(&Quantity::Waves) {
            generator.draw_coupled_waves(&calendar, &mut weather.hours, &mut draws("waves"));
        }
        weather
    }
}

/// A wind from the north that never changes, over a flat sea.
fn steady(world: &World) -> Weather {
    let hour = Hour::new(world.weather.steady_wind_m_s.unwrap_or(0.0), 0.0, 0.0);
    let run_h = ((world.end() - world.start()) / HOUR_S) as usize;
    Weather { hours: [hour].repeat(run_h), mean_wind_m_s: hour.wind_m_s() }
}

/// Says that the files lack a quantity, with every cure.
fn lack(world: &World, quantity: Quantity, need: &str, headings: &str) -> Problem {
    let (column, stand_in, example) = match quantity {
        Quantity::Wind => ("wind_column", None, 0),
        Quantity::Direction => ("direction_column", Some("missing_direction"), 270),
        Quantity::Waves => ("wave_column", Some("missing_waves"), 1),
    };
    let mut cures = vec!["add a file that has it: --weather FILE, once for each file".to_owned()];
    if let Some(field) = stand_in {
        if world.weather.climate.is_some() {
            cures.push(format!(
                "or draw it from the world's climate: --set weather.{field}=Climate"
            ));
        }
        cures.push(format!("or hold it constant: --set 'weather.{field}=Constant({example})'"));
    }
    if quantity == Quantity::Direction {
        cures.push(match world.steering.table.is_empty() {
            true => "or do without wakes: --set wakes.model=Off".to_owned(),
            false => {
                "or do without steering and wakes: --set 'steering.table=[]' --set wakes.model=Off"
                    .to_owned()
            }
        });
    }
    cures.push(format!("or name its column: --set weather.files.1.{column}=NAME"));
    cures.push(format!("the columns are {headings}"));
    Problem::new(format!("the weather has no {}, and {need}", quantity.name()), cures.join("\n"))
        .in_file(&world.weather.files[0].path.0)
}

/// Each month of a period, as (month from 0, hours in it).
fn calendar(start: Time, end: Time) -> Vec<(usize, usize)> {
    start
        .and_later_months()
        .take_while(|&month| month < end)
        .map(|month| {
            (usize::from(month.month() - 1), ((month.next_month() - month) / HOUR_S) as usize)
        })
        .collect()
}

impl From<&Climate> for climate::Climate {
    fn from(input: &Climate) -> Self {
        let month = |index: usize| {
            let ClimateMonth { wind_mean_m_s, wind_shape, wave_mean_m, wave_shape } =
                input.months[index];
            MonthClimate { wind_mean_m_s, wind_shape, wave_mean_m, wave_shape }
        };
        Self {
            months: std::array::from_fn(month),
            rose: input.rose.clone(),
            veer_deg: input.veer_deg,
            wind: Persistence {
                hour: input.wind_autocorrelation_1h,
                day: input.wind_autocorrelation_24h,
            },
            waves: Persistence {
                hour: input.wave_autocorrelation_1h,
                day: input.wave_autocorrelation_24h,
            },
            coupling: input.wind_wave_correlation,
        }
    }
}

#[cfg(test)]
mod reading_tests;
#[cfg(test)]
mod tests;

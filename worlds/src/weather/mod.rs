//! The weather of a run, from files or from the generator.

mod record;

use windmoor_engine::{HOUR_S, Time, stream};
use windmoor_physics::climate::{self, Generator, MonthClimate, Persistence};
use windmoor_physics::weather::Weather;

use self::record::Record;
use crate::schema::{Climate, ClimateMonth, Waves};
use crate::{InputError, Problem, World};

#[derive(Debug)]
enum Origin {
    Record(Record),
    Generator(Generator),
}

/// A world's weather, read once and shared by all its runs.
#[derive(Debug)]
pub struct WeatherSource {
    origin: Origin,
    independent_waves: Option<Generator>,
    warnings: Vec<String>,
}

impl WeatherSource {
    /// Reads the world's weather files, or prepares its generator.
    pub fn open(world: &World) -> Result<Self, InputError> {
        let input = &world.weather;
        let generator = || input.climate.as_ref().map(|climate| Generator::new(&climate.into()));
        let mut warnings = Vec::new();
        let origin = if input.files.is_empty() {
            let cure = "pass --weather FILE, or give `weather.files` or `weather.climate`";
            Origin::Generator(generator().ok_or(Problem::new("the world has no weather", cure))?)
        } else {
            Origin::Record(Record::read(world, &mut warnings)?)
        };
        let independent_waves = (input.waves == Waves::Independent).then(generator).flatten();
        Ok(Self { origin, independent_waves, warnings })
    }

    /// What the user should know about how the files were used.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The weather of one run. It depends on nothing of the world but its weather and its years.
    pub fn for_run(&self, world: &World, seed: u64) -> Weather {
        let calendar = calendar(world.start(), world.end());
        let mut weather = match &self.origin {
            Origin::Record(record) => record.tile(world.start().year(), world.years),
            Origin::Generator(generator) => Weather {
                hours: generator.generate(&calendar, &mut stream(seed, ("weather", 1), "series")),
                mean_wind_m_s: generator.mean_wind_m_s(),
            },
        };
        if let Some(generator) = &self.independent_waves {
            let mut draws = stream(seed, ("weather", 1), "waves");
            generator.draw_independent_waves(&calendar, &mut weather.hours, &mut draws);
        }
        weather
    }
}

/// Each month of a period, as (month from 0, hours in it).
fn calendar(start: Time, end: Time) -> Vec<(usize, usize)> {
    std::iter::successors(Some(start), |month| Some(month.next_month()))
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

//! A world's wind as a rose, for sums of annual energy.

use windmoor_physics::rose::WindRose;
use windmoor_physics::weather::DirectionBins;

use super::WeatherSource;
use crate::schema::{Sampling, Waves};
use crate::{InputError, Problem, World};

/// How often each wind blows at a world's site.
#[derive(Clone, Debug)]
pub struct SiteWind {
    /// The winds.
    pub rose: WindRose,
    /// The field of `weather` from which they come: `files`, `wind_rose`, `steady_wind_m_s` or `climate`.
    pub source: &'static str,
    /// What the user should know about how the files were used.
    pub warnings: Vec<String>,
}

impl SiteWind {
    /// Takes each year of the weather files once or, failing that, the first of the others.
    pub fn open(world: &World) -> Result<Self, InputError> {
        let input = &world.weather;
        let bins = DirectionBins::new(input.direction_bins());
        let (rose, source) = match (&input.wind_rose, &input.climate) {
            _ if !input.files.is_empty() => return Self::of_files(world.clone(), &bins),
            (Some(rose), _) => (rose.into(), "wind_rose"),
            _ if input.steady_wind_m_s.is_some() => {
                (WindRose::of_hours(&super::steady(world).hours[..1], &bins), "steady_wind_m_s")
            }
            (None, Some(climate)) => (WindRose::of_climate(&climate.into(), &bins), "climate"),
            (None, None) => {
                let cure = "pass --weather FILE, or give `weather.wind_rose` or `weather.climate`";
                return Err(Problem::new("the world has no wind", cure).into());
            }
        };
        Ok(Self { rose, source, warnings: Vec::new() })
    }

    fn of_files(mut world: World, bins: &DirectionBins) -> Result<Self, InputError> {
        // Without vessels, nothing needs the waves.
        world.vessels.clear();
        (world.weather.waves, world.weather.sampling) = (Waves::WithWind, Sampling::InOrder);
        let source = WeatherSource::open(&world)?;
        world.years = source.record.as_ref().map_or(1, |record| record.year_count() as u32);
        let rose = WindRose::of_hours(&source.without_storms(&world, 1).hours, bins);
        Ok(Self { rose, source: "files", warnings: source.warnings })
    }
}

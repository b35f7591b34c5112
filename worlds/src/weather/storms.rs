//! When storms come in a run, and their weather.

use rand::RngExt;
use windmoor_engine::{HOUR_S, MEAN_YEAR_H, Time, stream};
use windmoor_physics::weather::{Hour, Weather};

use crate::World;
use crate::schema::StormWeather;

impl World {
    /// When storms strike in the run with this seed, in order. Those that come at random are a
    /// Poisson process, and strike on the hour.
    pub fn storm_times(&self, seed: u64) -> Vec<Time> {
        let Some(storms) = &self.storms else { return Vec::new() };
        let run = self.start()..self.end();
        let mut times: Vec<_> = storms.dates.iter().map(|date| date.0).collect();
        if let Some(period_years) = storms.return_period_years {
            let (mut draws, mut hour) = (stream(seed, ("weather", 1), "storms"), 0.0);
            let arrivals = std::iter::repeat_with(|| {
                hour -= period_years * MEAN_YEAR_H as f64 * libm::log1p(-draws.random::<f64>());
                run.start + hour as i64 * HOUR_S
            });
            times.extend(arrivals.take_while(|&time| time < run.end));
        }
        times.retain(|time| run.contains(time));
        times.sort_unstable();
        times.dedup();
        times
    }
}

/// Lays the weather of a run's storms over that which it would otherwise meet.
pub(super) fn add_storms(weather: &mut Weather, world: &World, seed: u64) {
    let Some((storms, moorings)) = world.storms.as_ref().zip(world.moorings.as_ref()) else {
        return;
    };
    let StormWeather { hours, wind_m_s, wave_m } = storms.weather;
    let stormy = Hour::new(wind_m_s, moorings.bearing_deg, wave_m);
    for time in world.storm_times(seed) {
        let first = ((time - world.start()) / HOUR_S) as usize;
        weather.hours.iter_mut().skip(first).take(hours as usize).for_each(|hour| *hour = stormy);
    }
}

//! Weather that many worlds share.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use super::WeatherSource;
use crate::schema::{Quantity, WeatherInput};
use crate::{InputError, World};

/// No more sources are kept, so that a study over the weather itself does not fill the memory.
const MAX_KEPT: usize = 32;

/// All of a world that [`WeatherSource::open`] looks at.
#[derive(Debug, PartialEq)]
struct Key {
    input: WeatherInput,
    /// The hub's height and the site's latitude and longitude, which matter only to files.
    place: Option<[f64; 3]>,
    needs: [bool; Quantity::ALL.len()],
}

impl Key {
    fn of(world: &World) -> Self {
        let WeatherInput { wind_step, direction_bin_deg, .. } = WeatherInput::default();
        let place = [world.turbine.hub_height_m, world.site.latitude_deg, world.site.longitude_deg];
        Self {
            input: WeatherInput { wind_step, direction_bin_deg, ..world.weather.clone() },
            place: (!world.weather.files.is_empty()).then_some(place),
            needs: Quantity::ALL.map(|quantity| world.needs_weather(quantity).is_some()),
        }
    }
}

/// Opens each source of weather once, for all the worlds that would read it alike.
#[derive(Debug, Default)]
pub struct WeatherCache(Mutex<VecDeque<(Key, Arc<WeatherSource>)>>);

impl WeatherCache {
    /// The source of a world's weather.
    pub fn open(&self, world: &World) -> Result<Arc<WeatherSource>, InputError> {
        let key = Key::of(world);
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept.iter().position(|(known, _)| *known == key);
        let source = match known.and_then(|place| kept.remove(place)) {
            Some((_, source)) => source,
            None => Arc::new(WeatherSource::open(world)?),
        };
        kept.truncate(MAX_KEPT - 1);
        kept.push_front((key, Arc::clone(&source)));
        Ok(source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Draft;

    #[test]
    fn worlds_share_a_source_unless_their_weather_differs() {
        let cache = WeatherCache::default();
        let open = |setting: &str| {
            let mut draft = Draft::open("hywind-40").unwrap();
            draft.set("setting", setting);
            cache.open(&draft.check().unwrap()).unwrap()
        };
        let first = open("swaps.tugs=2");
        assert!(!Arc::ptr_eq(&first, &open("weather.climate.veer_deg=5")));
        assert!(Arc::ptr_eq(&first, &open("weather.wind_step=Hourly")));
    }
}

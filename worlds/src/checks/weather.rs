//! Checks on where the weather comes from.

use super::Checker;
use crate::schema::{StandIn, Waves};

impl Checker<'_> {
    pub(super) fn weather(&mut self) {
        let weather = &self.world.weather;
        if (weather.direction_bins() as f64 * weather.direction_bin_deg - 360.0).abs() > 1e-6 {
            let message =
                format!("bins of {} degrees do not divide 360", weather.direction_bin_deg);
            self.fault(&["weather", "direction_bin_deg"], message, "try 1, 2, 5, 10 or 30");
        }
        if let Some((first, last)) =
            weather.first_year.zip(weather.last_year).filter(|(first, last)| first > last)
        {
            let message = format!("no year of weather lies from {first} to {last}");
            self.fault(
                &["weather", "last_year"],
                message,
                "give `first_year` no later than `last_year`",
            );
        }
        let Some(climate) = &weather.climate else {
            if weather.waves == Waves::Independent && self.sound(&[&["weather", "climate"]]) {
                let message = "independent waves are drawn from a climate, and there is none";
                self.fault(&["weather", "waves"], message, "add `weather.climate`");
            }
            let stand_ins = [
                ("missing_waves", weather.missing_waves),
                ("missing_direction", weather.missing_direction),
            ];
            for (field, stand_in) in stand_ins {
                if stand_in == StandIn::Climate && self.sound(&[&["weather", "climate"]]) {
                    let cure = "add `weather.climate`, which `windmoor weather FILE --fit` writes";
                    self.fault(&["weather", field], "there is no climate to draw from", cure);
                }
            }
            return;
        };
        if climate.months.len() != 12 {
            let message = format!("the climate has {} months", climate.months.len());
            self.fault(&["weather", "climate", "months"], message, "give 12 rows, January first");
        }
        if climate.rose.iter().all(|&share| share == 0.0) {
            let cure = "give at least one sector a frequency above 0";
            self.fault(&["weather", "climate", "rose"], "the wind rose is empty", cure);
        }
    }
}

//! Checks of the boundary and of the wind rose.

use super::{Checker, below};
use crate::schema::{Boundary, MAX_DIRECTIONS, Speeds};

const BOUNDARY: &[&str] = &["siting", "boundary"];
const ROSE: &[&str] = &["weather", "wind_rose"];

impl Checker<'_> {
    pub(super) fn boundary(&mut self) {
        for (message, cure) in self.world.siting.boundary.iter().flat_map(Boundary::faults) {
            self.fault(BOUNDARY, message, cure);
        }
    }

    pub(super) fn wind_rose(&mut self) {
        let Some(rose) = &self.world.weather.wind_rose else { return };
        let count = rose.sectors.len() * rose.directions_per_sector as usize;
        if count > MAX_DIRECTIONS {
            let cure = format!("give at most {MAX_DIRECTIONS}, `directions_per_sector` included");
            return self.fault(ROSE, format!("the wind rose has {count} directions"), cure);
        } else if rose.sectors.iter().all(|sector| sector.frequency < 1e-100) {
            let cure = "give at least one sector a frequency above 0";
            return self.fault(ROSE, "the wind rose is empty", cure);
        }
        for (number, sector) in (1..).zip(&rose.sectors) {
            if let Speeds::Table(rows) = &sector.speeds
                && sector.frequency > 0.0
                && rows.iter().all(|row| row.frequency < 1e-100)
            {
                let number = format!("{number}");
                let cure = "give a speed a frequency above 0, or give the sector none";
                self.fault(
                    &below(ROSE, &["sectors", &number]),
                    format!("sector {number} has no speeds"),
                    cure,
                );
            }
        }
    }
}

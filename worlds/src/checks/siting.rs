//! Checks of the boundary and of the wind rose.

use windmoor_physics::region::{Region, crossed_sides};

use super::{Checker, below};
use crate::schema::{MAX_CORNERS, MAX_DIRECTIONS, Speeds};

const BOUNDARY: &[&str] = &["siting", "boundary"];
const ROSE: &[&str] = &["weather", "wind_rose"];

impl Checker<'_> {
    pub(super) fn boundary(&mut self) {
        let region = self.world.siting.boundary.as_ref().map(|boundary| boundary.region());
        let Some(Region::Polygons(polygons)) = region else { return };
        let count: usize = polygons.iter().map(Vec::len).sum();
        if polygons.is_empty() || count > MAX_CORNERS {
            let cure = format!("give from 3 to {MAX_CORNERS}");
            return self.fault(BOUNDARY, format!("the boundary has {count} corners"), cure);
        }
        for (number, corners) in (1..).zip(polygons) {
            if let Some(sides) = crossed_sides(&corners) {
                let [a, b] = [sides.0, sides.1].map(|side| corners[side]);
                let message = format!(
                    "in polygon {number}, the sides from ({}, {}) and from ({}, {}) cross",
                    a.x_m, a.y_m, b.x_m, b.y_m
                );
                self.fault(BOUNDARY, message, "list the corners in order round the edge");
            } else if Region::Polygons(vec![corners]).area_m2() < 1.0 {
                let cure = "give three corners or more that are not in one line";
                self.fault(BOUNDARY, format!("polygon {number} has no area"), cure);
            }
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

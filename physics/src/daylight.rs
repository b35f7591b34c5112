//! Sunrise and sunset.

use std::f64::consts::TAU;
use std::ops::Range;

const DAY_S: f64 = 86_400.0;
const TROPICAL_YEAR_DAYS: f64 = 365.2422;
/// The December solstice of 1969, in days from the start of 1970.
const SOLSTICE_DAY: f64 = -9.97;
const AXIAL_TILT_DEG: f64 = 23.44;
/// The sun's centre at sunrise, given refraction and the width of its disc.
const SUNRISE_ALTITUDE_DEG: f64 = -0.833;

/// Sunrise to sunset around the noon of a day, in seconds from the start of 1970.
///
/// The orbit is taken as a circle, which puts either end up to about 20 minutes out at the
/// latitude of Scotland. The span is empty in polar night; in polar day it meets the next.
pub fn daylight_s(day_number: i64, latitude_deg: f64, longitude_deg: f64) -> Range<i64> {
    let season = TAU * (day_number as f64 + 0.5 - SOLSTICE_DAY) / TROPICAL_YEAR_DAYS;
    let sin_declination = -libm::sin(AXIAL_TILT_DEG.to_radians()) * libm::cos(season);
    let cos_declination = (1.0 - sin_declination * sin_declination).sqrt();
    let (sin_latitude, cos_latitude) = libm::sincos(latitude_deg.to_radians());
    let cos_hour_angle = (libm::sin(SUNRISE_ALTITUDE_DEG.to_radians())
        - sin_latitude * sin_declination)
        / (cos_latitude * cos_declination);
    let half_s = (libm::acos(cos_hour_angle.clamp(-1.0, 1.0)) / TAU * DAY_S).round() as i64;
    // A damaged log can state any longitude.
    let turns = longitude_deg.clamp(-360.0, 360.0) / 360.0;
    let noon_s = day_number * DAY_S as i64 + ((0.5 - turns) * DAY_S) as i64;
    noon_s - half_s..noon_s + half_s
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 21 June and 21 December 2021.
    const SOLSTICES: [i64; 2] = [18_799, 18_982];

    fn hours(day: i64, latitude_deg: f64) -> f64 {
        let span = daylight_s(day, latitude_deg, 0.0);
        (span.end - span.start) as f64 / 3_600.0
    }

    #[test]
    fn day_length_follows_latitude_and_season() {
        let [june, december] = SOLSTICES;
        assert!((hours(june, 57.5) - 18.0).abs() < 0.1);
        assert!((hours(december, 57.5) - 6.6).abs() < 0.1);
        assert!((hours(december, -57.5) - 18.0).abs() < 0.1);
        assert_eq!((hours(june, 80.0), hours(december, 80.0)), (24.0, 0.0));
        assert_eq!((hours(june, 90.0), hours(june, -90.0)), (24.0, 0.0));
    }

    #[test]
    fn the_sun_rises_earlier_in_the_east() {
        assert_eq!(daylight_s(9, 50.0, 0.0).start - daylight_s(9, 50.0, 90.0).start, 6 * 3_600);
    }
}

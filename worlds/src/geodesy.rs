//! Latitude and longitude: reading them, and laying them on a plane in metres.

use windmoor_physics::geometry::Point;
use windmoor_physics::rounding::rounded;

use crate::Problem;

/// The WGS 84 ellipsoid.
const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_2: f64 = 6.694_379_990_14e-3;
/// Further from the centre than this, a plane is a poor map, and a place is likely mistyped.
const MAX_REACH_M: f64 = 200e3;

/// Degrees north and east.
pub(crate) type LatLon = (f64, f64);

/// Where a place is, from the centre of the Earth.
fn geocentric_m((latitude, longitude): LatLon) -> [f64; 3] {
    let (sin_lat, cos_lat) = libm::sincos(latitude.to_radians());
    let (sin_lon, cos_lon) = libm::sincos(longitude.to_radians());
    let normal_m = EQUATOR_RADIUS_M / (1.0 - ECCENTRICITY_2 * sin_lat * sin_lat).sqrt();
    let across_m = normal_m * cos_lat;
    [across_m * cos_lon, across_m * sin_lon, normal_m * (1.0 - ECCENTRICITY_2) * sin_lat]
}

/// The straight distance between two places.
pub(crate) fn chord_m(a: LatLon, b: LatLon) -> f64 {
    let (a, b) = (geocentric_m(a), geocentric_m(b));
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// The middle of some places, which may lie either side of the 180th meridian.
pub(crate) fn centre(places: &[LatLon]) -> LatLon {
    let (first, count) = (places.first().map_or(0.0, |place| place.1), places.len().max(1) as f64);
    let wrapped = |degrees: f64| (degrees + 180.0).rem_euclid(360.0) - 180.0;
    let east: f64 = places.iter().map(|place| wrapped(place.1 - first)).sum();
    (places.iter().map(|place| place.0).sum::<f64>() / count, wrapped(first + east / count))
}

/// Places on the plane that touches the sea at their centre, to the millimetre. Within 50 km of
/// the centre, distances are true to 3 parts in 100,000. An error gives the index of a stray.
pub(crate) fn to_metres(places: &[LatLon]) -> Result<Vec<Point>, (usize, Problem)> {
    to_metres_from(centre(places), places)
}

/// The same on the plane that touches the sea at another place.
pub(crate) fn to_metres_from(
    centre: LatLon,
    places: &[LatLon],
) -> Result<Vec<Point>, (usize, Problem)> {
    let distances = places.iter().map(|&place| chord_m(place, centre)).enumerate();
    if let Some((index, far_m)) = distances.max_by(|a, b| a.1.total_cmp(&b.1))
        && far_m > MAX_REACH_M
    {
        let message = format!("this berth is {:.0} km from the middle of the farm", far_m / 1e3);
        let cure = format!("check its signs and digits; the limit is {} km", MAX_REACH_M / 1e3);
        return Err((index, Problem::new(message, cure)));
    }
    let origin = geocentric_m(centre);
    let (sin_lat, cos_lat) = libm::sincos(centre.0.to_radians());
    let (sin_lon, cos_lon) = libm::sincos(centre.1.to_radians());
    let point = |&place: &LatLon| {
        let at = geocentric_m(place);
        let [x, y, z] = [0, 1, 2].map(|axis| at[axis] - origin[axis]);
        Point {
            x_m: rounded(y * cos_lon - x * sin_lon, 3),
            y_m: rounded(z * cos_lat - (x * cos_lon + y * sin_lon) * sin_lat, 3),
        }
    };
    Ok(places.iter().map(point).collect())
}

/// Reads `57.5 N`, `1°21.3'W` or `N57 29 10.5`. `hemispheres` is `['N', 'S']` or `['E', 'W']`.
pub(crate) fn parse_degrees(text: &str, hemispheres: [char; 2]) -> Option<f64> {
    let text = text.to_ascii_uppercase().replace(',', ".").replace('−', "-");
    let is_negative = text.contains(hemispheres[1]) || text.starts_with('-');
    let parts = text.trim_matches(hemispheres).trim_start_matches(['-', '+']);
    let parts = parts.split([' ', '°', 'º', '\'', '’', '′', '"', '″', ':']);
    let parts = parts.filter(|part| !part.is_empty()).map(|part| part.parse::<f64>().ok());
    let degrees = match parts.collect::<Option<Vec<_>>>()?[..] {
        [degrees] => degrees,
        [degrees, minutes @ 0.0..60.0] => degrees + minutes / 60.0,
        [degrees, minutes @ 0.0..60.0, seconds @ 0.0..=60.0] => {
            degrees + minutes / 60.0 + seconds / 3_600.0
        }
        _ => return None,
    };
    Some(if is_negative { -degrees } else { degrees })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hundredth_of_a_degree_has_its_known_length() {
        // At 60 degrees a degree of latitude is 111,412 m and one of longitude 55,800 m.
        let points =
            to_metres(&[(59.995, 179.995), (60.005, 179.995), (59.995, -179.995)]).unwrap();
        assert!((points[1].y_m - points[0].y_m - 1_114.12).abs() < 0.02);
        assert!((points[2].x_m - points[0].x_m - 558.08).abs() < 0.02);
    }

    #[test]
    fn reads_minutes_and_seconds() {
        assert_eq!(parse_degrees("57°30'00\"N", ['N', 'S']), Some(57.5));
        assert_eq!(parse_degrees("W 1 15,0", ['E', 'W']), Some(-1.25));
        assert_eq!(parse_degrees("1°15'W", ['N', 'S']), None);
        assert_eq!(parse_degrees("−1.25", ['E', 'W']), Some(-1.25));
        assert_eq!(parse_degrees("57 61", ['N', 'S']), None);
    }
}

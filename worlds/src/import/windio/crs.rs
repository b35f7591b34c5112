//! What a layout's coordinates mean, going by its `crs`.

use crate::geodesy::LatLon;
use crate::table::key;

/// The radius of the sphere of web maps.
const WEB_RADIUS_M: f64 = 6_378_137.0;
/// The US survey foot. The international one is shorter by 2 parts in a million.
const SURVEY_FOOT_M: f64 = 1_200.0 / 3_937.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Crs {
    /// Longitude and latitude.
    Degrees,
    /// The Mercator projection of web maps.
    WebMercator,
    /// Another Mercator projection, whose metres are true only near the equator.
    Mercator,
    /// A grid that is true to scale, in units of this many metres.
    Grid(f64),
    Unknown,
}

impl Crs {
    pub(super) fn parse(text: &str) -> Self {
        let (text, name) = (text.trim().to_lowercase(), key(text));
        let mentions = |words: &[&str]| words.iter().any(|word| text.contains(word));
        let parameter =
            |name: &str| text.split_once(name)?.1.split_whitespace().next()?.parse::<f64>().ok();
        let code =
            text.split([':', '/', ' ']).next_back().and_then(|code| code.parse::<u32>().ok());
        let is_datum =
            ["wgs84", "wgs1984", "etrs89", "nad83", "latlon", "lonlat"].contains(&name.as_str());
        match code.unwrap_or(0) {
            4326 | 4258 | 4269 | 4267 | 4230 | 4277 | 4283 | 4979 => Self::Degrees,
            3857 | 3785 | 900_913 | 102_100 => Self::WebMercator,
            3395 => Self::Mercator,
            // The US state planes in feet, on NAD83.
            2222..=2289 => Self::Grid(SURVEY_FOOT_M),
            // UTM on WGS 84, ETRS89, NAD83 and ED50, and the British, Dutch and French grids.
            32_601..=32_660
            | 32_701..=32_760
            | 25_828..=25_838
            | 26_901..=26_923
            | 23_028..=23_038
            | 27_700
            | 28_992
            | 2154 => Self::Grid(1.0),
            _ if is_datum
                || text.starts_with("geog")
                || mentions(&["longlat", "latlong", "crs84", "epsg:4326"]) =>
            {
                Self::Degrees
            }
            _ if ["webmerc", "pseudomercator"].iter().any(|part| name.contains(part)) => {
                Self::WebMercator
            }
            _ if mentions(&["units=us-ft", "ftus", "survey foot", "foot_us"]) => {
                Self::Grid(SURVEY_FOOT_M)
            }
            _ if mentions(&["units=ft", "(ft)", "foot", "feet"]) => Self::Grid(0.304_8),
            _ if mentions(&["units=km"]) => Self::Grid(1e3),
            // With another latitude of true scale, it is true near there.
            _ if mentions(&["proj=merc"]) && parameter("lat_ts=").is_none_or(|at| at == 0.0) => {
                let is_web_sphere = ["+b=", "+r="].map(parameter).contains(&Some(WEB_RADIUS_M));
                let is_shifted =
                    ["lon_0=", "x_0=", "y_0="].map(parameter).iter().flatten().any(|by| *by != 0.0);
                let is_scaled =
                    ["+k=", "+k_0="].map(parameter).iter().flatten().any(|by| *by != 1.0);
                if is_web_sphere && !is_shifted && !is_scaled {
                    Self::WebMercator
                } else {
                    Self::Mercator
                }
            }
            _ if text.is_empty() || mentions(&["utm", "proj=tmerc"]) => Self::Grid(1.0),
            _ => Self::Unknown,
        }
    }
}

/// The place at a point of a web map.
pub(super) fn from_web_mercator(x_m: f64, y_m: f64) -> LatLon {
    (libm::atan(libm::sinh(y_m / WEB_RADIUS_M)).to_degrees(), (x_m / WEB_RADIUS_M).to_degrees())
}

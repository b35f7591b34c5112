//! A plan of the farm, true to scale, with its places coloured by a value.

use super::axis::extent;
use super::svg::{BELOW, HALF_WIDTH, LEFT};
use super::{Axis, Chart, Drawing, colour};

const PLOT_HEIGHT: f64 = 340.0;
const RIGHT: f64 = HALF_WIDTH - 18.0;

/// Metres east and north.
type Position = (f64, f64);

/// Places on a map.
#[derive(Clone, Debug)]
pub struct MapChart {
    axis: Axis,
    places: Vec<(Position, String, Option<f64>)>,
    links: Vec<[Position; 2]>,
}

impl MapChart {
    /// An empty map, whose colours will show that quantity.
    pub fn new(axis: Axis) -> Self {
        Self { axis, places: Vec::new(), links: Vec::new() }
    }

    /// Adds a place at some metres east and north. With no value it is a small grey landmark.
    pub fn place(mut self, at_m: Position, name: impl Into<String>, value: Option<f64>) -> Self {
        self.places.push((at_m, name.into(), value.filter(|value| value.is_finite())));
        self
    }

    /// Adds a thin line, such as a mooring or a move.
    pub fn link(mut self, from_m: Position, to_m: Position) -> Self {
        self.links.push([from_m, to_m]);
        self
    }
}

impl Chart for MapChart {
    fn draw(&self) -> Drawing {
        let all = self.places.iter().map(|place| place.0).chain(self.links.concat());
        let (east, north) = (extent(all.clone().map(|at| at.0)), extent(all.map(|at| at.1)));
        let fit = ((east.1 - east.0) / (RIGHT - LEFT)).max((north.1 - north.0) / PLOT_HEIGHT);
        let km_per_pixel = fit.max(1.0) * 1.12 / 1e3;
        let scale = |label, (low, high): Position, pixels: (f64, f64)| {
            let half_km = (pixels.1 - pixels.0).abs() * km_per_pixel / 2.0;
            let middle_km = f64::midpoint(low, high) / 1e3;
            Axis::new(label, "km").scale_between((middle_km - half_km, middle_km + half_km), pixels)
        };
        let bottom = PLOT_HEIGHT + 8.0;
        let (x, y) = (scale("East", east, (LEFT, RIGHT)), scale("North", north, (bottom, 8.0)));
        let pixel = |(east_m, north_m): Position| (x.pixel(east_m / 1e3), y.pixel(north_m / 1e3));

        let values = self.places.iter().filter_map(|place| place.2);
        let radius = (70.0 / (values.clone().count() as f64).sqrt()).clamp(1.5, 10.0);
        let shades = self.axis.scale_between(extent(values), (LEFT + 40.0, RIGHT - 40.0));
        let mut drawing = Drawing::new(HALF_WIDTH, bottom + 2.0 * BELOW + 14.0);
        drawing.across(&x, 8.0, bottom);
        drawing.upright(&y, LEFT, RIGHT);
        drawing.ramp(&shades, bottom + BELOW + 4.0);
        for &[from, to] in &self.links {
            drawing.rule(pixel(from), pixel(to), "link");
        }
        for (at, name, value) in &self.places {
            let Some(value) = *value else {
                drawing.circle(pixel(*at), radius / 2.5, r##"fill="#777""##, name);
                continue;
            };
            let paint = format!(r#"class="place" fill="{}""#, colour::ramp(shades.share(value)));
            let tip = format!("{name}\n{}", self.axis.tell(value, None));
            drawing.circle(pixel(*at), radius, &paint, &tip);
        }
        drawing
    }
}

//! A plan of the farm, true to scale, with its places coloured by a value.

use super::axis::{Scale, extent};
use super::svg::{BELOW, HALF_WIDTH, LEFT, Pixel};
use super::{Axis, Chart, Drawing, colour};

const PLOT_HEIGHT: f64 = 340.0;
const RIGHT: f64 = HALF_WIDTH - 18.0;

/// Metres east and north.
type Position = (f64, f64);

/// The colours that a field is drawn in.
const FIELD_SHADES: usize = 32;

/// A value in each cell of a square grid. Cells of 0 are left blank.
#[derive(Clone, Debug, Default)]
pub(crate) struct Field {
    /// The grid's south-west corner, in metres east and north.
    pub(crate) corner_m: Position,
    /// The side of a cell.
    pub(crate) cell_m: f64,
    /// The rows from the south, each from the west.
    pub(crate) rows: Vec<Vec<f64>>,
}

impl Field {
    fn corner(&self, column: usize, row: usize) -> Position {
        (self.corner_m.0 + column as f64 * self.cell_m, self.corner_m.1 + row as f64 * self.cell_m)
    }

    fn corners(&self) -> Option<[Position; 2]> {
        Some([self.corner_m, self.corner(self.rows.first()?.len(), self.rows.len())])
    }

    /// Neighbours of one shade make one patch, which keeps the page small.
    fn draw(&self, drawing: &mut Drawing, shades: &Scale, pixel: impl Fn(Position) -> Pixel) {
        let shade = |value: f64| {
            (value > 0.0).then(|| {
                ((shades.share(value) * FIELD_SHADES as f64) as usize).min(FIELD_SHADES - 1)
            })
        };
        let mut patches = vec![Vec::new(); FIELD_SHADES];
        for (row, values) in self.rows.iter().enumerate() {
            let mut column = 0;
            for run in values.chunk_by(|a, b| shade(*a) == shade(*b)) {
                if let Some(shade) = shade(run[0]) {
                    patches[shade].push(
                        [self.corner(column, row + 1), self.corner(column + run.len(), row)]
                            .map(&pixel),
                    );
                }
                column += run.len();
            }
        }
        for (shade, patches) in patches.iter().enumerate().filter(|(_, all)| !all.is_empty()) {
            drawing.patches(patches, &colour::ramp((shade as f64 + 0.5) / FIELD_SHADES as f64));
        }
    }
}

/// Places on a map.
#[derive(Clone, Debug)]
pub(crate) struct MapChart {
    axis: Axis,
    places: Vec<(Position, String, Option<f64>)>,
    links: Vec<[Position; 2]>,
    included: Vec<f64>,
    field: Field,
    rotors: Vec<([Position; 2], String)>,
}

impl MapChart {
    /// An empty map, whose colours will show that quantity.
    pub(crate) fn new(axis: Axis) -> Self {
        Self {
            axis,
            places: Vec::new(),
            links: Vec::new(),
            included: Vec::new(),
            field: Field::default(),
            rotors: Vec::new(),
        }
    }

    /// Adds a place at some metres east and north. With no value it is a small grey landmark.
    pub(crate) fn place(
        mut self,
        at_m: Position,
        name: impl Into<String>,
        value: Option<f64>,
    ) -> Self {
        self.places.push((at_m, name.into(), value.filter(|value| value.is_finite())));
        self
    }

    /// Makes the colours reach these values too, such as those of a map beside it.
    pub(crate) fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.included.extend(values);
        self
    }

    /// Lays a field under all else.
    pub(crate) fn field(self, field: Field) -> Self {
        Self { field, ..self }
    }

    /// Adds a rotor seen from above, whose blades reach `tip_m` from its hub and as far back.
    pub(crate) fn rotor(
        mut self,
        hub_m: Position,
        tip_m: Position,
        name: impl Into<String>,
    ) -> Self {
        let tips = [-1.0, 1.0].map(|side| (hub_m.0 + side * tip_m.0, hub_m.1 + side * tip_m.1));
        self.rotors.push((tips, name.into()));
        self
    }

    /// Adds a thin line, such as a mooring or a move.
    pub(crate) fn link(mut self, from_m: Position, to_m: Position) -> Self {
        self.links.push([from_m, to_m]);
        self
    }
}

impl Chart for MapChart {
    fn draw(&self) -> Drawing {
        let all = self.places.iter().map(|place| place.0).chain(self.links.concat());
        let all = all.chain(self.field.corners().into_iter().flatten());
        let (east, north) = (extent(all.clone().map(|at| at.0)), extent(all.map(|at| at.1)));
        let fit = ((east.1 - east.0) / (RIGHT - LEFT)).max((north.1 - north.0) / PLOT_HEIGHT);
        let km_per_pixel = fit.max(1.0) * if self.field.rows.is_empty() { 1.12 } else { 1.0 } / 1e3;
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
        let values = values.chain(self.field.rows.iter().flatten().chain(&self.included).copied());
        let shades = self.axis.scale_between(extent(values), (LEFT + 40.0, RIGHT - 40.0));
        let mut drawing = Drawing::new(HALF_WIDTH, bottom + 2.0 * BELOW + 14.0);
        drawing.across(&x, 8.0, bottom);
        drawing.upright(&y, LEFT, RIGHT);
        drawing.ramp(&shades, bottom + BELOW + 4.0);
        self.field.draw(&mut drawing, &shades, pixel);
        for (tips, name) in &self.rotors {
            drawing.outline(
                tips.iter().copied().map(pixel),
                r##"stroke="#d55e00" stroke-width="3""##,
                name,
            );
        }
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

//! A wind rose.

use super::svg::HALF_WIDTH;
use super::{Axis, Chart, Drawing, colour};

const RADIUS: f64 = 138.0;
const CENTRE: (f64, f64) = (HALF_WIDTH / 2.0, RADIUS + 22.0);
/// The share of its sector that a petal fills.
const PETAL_WIDTH: f64 = 0.88;

/// How often the wind comes from each direction, by bands of speed.
#[derive(Clone, Debug)]
pub(crate) struct RoseChart {
    /// The name of each band, calmest first.
    pub(crate) bands: Vec<String>,
    /// For equal sectors clockwise from the one centred on north, the share of time in each band.
    pub(crate) sectors: Vec<Vec<f64>>,
}

fn pixel(bearing_deg: f64, radius: f64) -> (f64, f64) {
    let (east, north) = libm::sincos(bearing_deg.to_radians());
    (CENTRE.0 + radius * east, CENTRE.1 - radius * north)
}

impl Chart for RoseChart {
    fn draw(&self) -> Drawing {
        let axis = Axis::share("Share of the time");
        let totals = self.sectors.iter().map(|shares| shares.iter().sum());
        let scale = axis.scale(totals.chain([0.0]), (0.0, RADIUS));
        let shade = |band: usize| colour::ramp(band as f64 / (self.bands.len().max(2) - 1) as f64);
        let mut drawing = Drawing::new(HALF_WIDTH, 2.0 * CENTRE.1);
        for (bearing_deg, name) in [(0.0, "N"), (90.0, "E"), (180.0, "S"), (270.0, "W")] {
            drawing.rule(CENTRE, pixel(bearing_deg, RADIUS), "grid");
            drawing.text(pixel(bearing_deg, RADIUS + 12.0), "middle title", name);
        }
        for (share, _) in &scale.ticks {
            drawing.circle(CENTRE, scale.pixel(*share), r#"class="grid""#, "");
        }
        let width_deg = 360.0 / self.sectors.len() as f64;
        for (sector, shares) in self.sectors.iter().enumerate() {
            let (middle_deg, mut inner) = (sector as f64 * width_deg, 0.0);
            let arc = |share: f64| {
                [-0.5, -0.25, 0.0, 0.25, 0.5].map(|part| {
                    pixel(middle_deg + part * PETAL_WIDTH * width_deg, scale.pixel(share))
                })
            };
            for (band, (name, &share)) in self.bands.iter().zip(shares).enumerate() {
                let corners = arc(inner + share).into_iter().chain(arc(inner).into_iter().rev());
                let tip = format!("From {middle_deg}°, {name}\n{}", axis.tell(share, None));
                drawing.outline(corners, &format!(r#"fill="{}""#, shade(band)), &tip);
                inner += share;
            }
        }
        for (share, label) in scale.ticks.iter().skip(1) {
            drawing.text(pixel(56.0, scale.pixel(*share)), "middle halo", &format!("{label}%"));
        }
        for (band, name) in self.bands.iter().enumerate() {
            drawing.key(&shade(band), false, name);
        }
        drawing
    }
}

//! Timelines: a strip for each row, shaded period by period.

use super::axis::clipped;
use super::svg::{BELOW, HALF_WIDTH};
use super::{Axis, Chart, Drawing, colour};

const WIDTH: f64 = 2.0 * HALF_WIDTH;
const LEFT: f64 = 150.0;
const ROW_HEIGHT: f64 = 15.0;

/// A share of each period, for each of some rows. It takes the page's whole width.
#[derive(Clone, Debug)]
pub(crate) struct StripChart {
    /// What runs along the strips.
    pub(crate) time: Axis,
    /// Its values at their two ends.
    pub(crate) span: (f64, f64),
    /// What the shades show, from 0 to 1.
    pub(crate) share: Axis,
    /// The name of each of the equal periods.
    pub(crate) periods: Vec<String>,
    /// Each row's label, and its share in each period. A share of zero is left blank.
    pub(crate) rows: Vec<(String, Vec<f64>)>,
}

impl Chart for StripChart {
    fn draw(&self) -> Drawing {
        let bottom = self.rows.len() as f64 * ROW_HEIGHT + 4.0;
        let x = self.time.scale_between(self.span, (LEFT, WIDTH - 24.0));
        let width = (x.pixels.1 - LEFT) / self.periods.len() as f64;
        let mut drawing = Drawing::new(WIDTH, bottom + 2.0 * BELOW + 14.0);
        drawing.across(&x, 0.0, bottom);
        let middle = LEFT.midpoint(x.pixels.1);
        let shades = self.share.scale_between((0.0, 1.0), (middle - 160.0, middle + 160.0));
        drawing.ramp(&shades, bottom + BELOW + 4.0);
        for (row, (label, shares)) in self.rows.iter().enumerate() {
            let top = 3.0 + row as f64 * ROW_HEIGHT;
            drawing.text((LEFT - 8.0, top + ROW_HEIGHT / 2.0), "end", &clipped(label, 21));
            let periods = self.periods.iter().zip(shares).enumerate();
            for (index, (period, &share)) in periods.filter(|(_, (_, share))| **share > 0.0) {
                let left = LEFT + index as f64 * width;
                let tip = format!("{label}, {period}\n{}", self.share.tell(share, None));
                let to = (left + width, top + ROW_HEIGHT - 2.0);
                drawing.rectangle((left, top), to, &colour::ramp(share), &tip);
            }
        }
        drawing
    }
}

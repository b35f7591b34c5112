//! The maps of a mooring, drawn.

use windmoor_physics::geometry::Point;

use super::map::Sample;
use super::{CaseMap, MooringMap};
use crate::report::kit::{Axis, MapChart, Page};

/// The edge is drawn through one in this many of its points.
const EDGE_STRIDE: usize = 6;

/// A quantity's name, its unit, and its value at a position.
type Quantity = (&'static str, &'static str, fn(&Sample) -> f64);

const TENSION_AND_STIFFNESS: [Quantity; 3] = [
    ("Sum of the horizontal tensions", "kN", |of| of.sum_h_n() / 1e3),
    ("Surge stiffness", "kN/m", |of| of.rest.stiffness[0][0] / 1e3),
    ("Sway stiffness", "kN/m", |of| of.rest.stiffness[1][1] / 1e3),
];

impl MooringMap {
    /// One HTML page with every map, under the world's name.
    pub fn page(&self, name: &str) -> String {
        let mut page = Page::new(&format!("Where the moorings of {name} can hold their floater"));
        page.text(&format!("{}.", self.heading())).table(&self.summary(), 1).text(
            "A position is held if some line lengths balance the thrust there, with every line \
             between its least and its greatest tension and no uplift at an anchor. The grey line \
             is the edge of all such positions. The error is the distance to the nearest of them.",
        );
        for case in &self.cases {
            let (name, towards_deg) = (&case.case, case.towards_deg);
            page.heading(&format!(
                "Case {name}: thrust towards {towards_deg}° anticlockwise from east"
            ));
            let errors = self.chart(case, Axis::new("Position error", "m"), |of| Some(of.error_m));
            page.chart("Position error", &errors);
            for (label, unit, value) in TENSION_AND_STIFFNESS {
                let where_held = |of: &Sample| of.is_held().then(|| value(of));
                page.chart(label, &self.chart(case, Axis::new(label, unit), where_held));
            }
        }
        page.finish()
    }

    fn chart(
        &self,
        case: &CaseMap,
        axis: Axis,
        value: impl Fn(&Sample) -> Option<f64>,
    ) -> MapChart {
        let pair = |at: &Point| (at.x_m, at.y_m);
        let mut chart = MapChart::new(axis);
        let edge = case.edge.iter().step_by(EDGE_STRIDE);
        for (from, to) in edge.clone().zip(edge.cycle().skip(1)) {
            chart = chart.link(pair(from), pair(to));
        }
        for (number, anchor) in (1..).zip(&self.anchors) {
            chart = chart.place(pair(anchor), format!("anchor {number}"), None);
        }
        case.samples.iter().fold(chart, |chart, sample| {
            let (x_m, y_m) = pair(&sample.wanted);
            chart.place((x_m, y_m), format!("({x_m:.0}, {y_m:.0}) m"), value(sample))
        })
    }
}

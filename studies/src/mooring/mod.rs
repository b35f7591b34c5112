//! What `windmoor mooring` works out, with the checks on what it is asked.
//!
//! A thrust is given by its size and the angle that it pushes towards, anticlockwise from east.

mod map;
mod page;

use serde::Serialize;
use windmoor_physics::geometry::Point;
use windmoor_physics::mooring::{Balance, Catenary, Force, Line, Mooring, Reach};
use windmoor_worlds::{Problem, StationKeeping, World};

pub use self::map::{CaseMap, MooringMap};
use crate::Error;
use crate::figures::grouped;

/// One line at rest.
#[derive(Clone, Debug, Serialize)]
pub struct LineFigures {
    /// `slack`, `touchdown`, `suspended` or `taut`.
    pub regime: &'static str,
    /// Its unstretched length.
    pub length_m: f64,
    /// The horizontal tension.
    pub h_n: f64,
    /// The downward pull on the fairlead.
    pub v_fairlead_n: f64,
    /// The upward pull on the anchor.
    pub v_anchor_n: f64,
    /// The whole tension at the fairlead.
    pub tension_n: f64,
    /// The length on the sea bed.
    pub laid_m: f64,
    /// The change in the horizontal tension with the span.
    pub dh_dspan_n_per_m: f64,
    /// The same with the height.
    pub dh_dheight_n_per_m: f64,
    /// The change in the vertical tension with the height, unless it is infinite.
    pub dv_dheight_n_per_m: Option<f64>,
}

/// A floater at rest.
#[derive(Clone, Debug, Serialize)]
pub struct FloaterFigures {
    /// Metres east of the middle of its berth.
    pub x_m: f64,
    /// Metres north of it.
    pub y_m: f64,
    /// How far it has turned anticlockwise.
    pub turn_deg: f64,
    /// The length of each line.
    pub lengths_m: Vec<f64>,
    /// The lines.
    pub lines: Vec<LineFigures>,
    /// Against a metre east, a metre north and a radian of turn, in N and N m.
    pub stiffness: [[f64; 3]; 3],
    /// Lines that are over their limit, or lift their anchors.
    pub warnings: Vec<String>,
}

impl LineFigures {
    fn new(of: Line, line: &Catenary) -> Self {
        let stiffness = of.stiffness(line);
        Self {
            regime: line.regime.name(),
            length_m: line.length_m,
            h_n: line.h_n,
            v_fairlead_n: line.v_fairlead_n,
            v_anchor_n: line.v_anchor_n,
            tension_n: line.tension_n(),
            laid_m: line.laid_m,
            dh_dspan_n_per_m: stiffness.dh_dspan,
            dh_dheight_n_per_m: stiffness.dh_dheight,
            dv_dheight_n_per_m: Some(stiffness.dv_dheight).filter(|slope| slope.is_finite()),
        }
    }

    /// Solves a line, unless it must stretch by more than the share `max_stretch` to reach.
    pub fn solve(
        of: Line,
        [span_m, height_m, length_m]: [f64; 3],
        max_stretch: f64,
    ) -> Result<Self, Error> {
        check_reach("the line", libm::hypot(span_m, height_m), length_m, max_stretch)?;
        Ok(Self::new(of, &of.solve(span_m, height_m, length_m)))
    }
}

/// The nearest position that can still be held once it is rounded to decimetres.
fn nearest_as_written(mooring: &Mooring, wanted: Point, thrust: Force) -> Option<Point> {
    let edge = Reach::new(mooring, thrust).nearest(wanted)?;
    let rounded = |at_m: f64, step: i8| ((at_m * 10.0).round() + f64::from(step)) / 10.0;
    let steps = [0, -1, 1, -2, 2];
    let near = steps.map(|east| {
        steps.map(|north| Point { x_m: rounded(edge.x_m, east), y_m: rounded(edge.y_m, north) })
    });
    let held = near.as_flattened().iter().find(|&&at| mooring.hold(at, thrust).is_ok());
    Some(held.copied().unwrap_or(edge))
}

/// An elastic line reaches anywhere on paper, so a stretch that no real one survives is refused.
fn check_reach(name: &str, chord_m: f64, length_m: f64, max_stretch: f64) -> Result<(), Problem> {
    let stretch = chord_m / length_m - 1.0;
    if stretch <= max_stretch {
        return Ok(());
    }
    let message = format!(
        "{name} is too short to reach: its {length_m} m would have to stretch by {}% to {} m",
        grouped(stretch * 100.0, 1),
        grouped(chord_m, 1),
    );
    let cure =
        format!("lengthen it or, if it can bear that, raise --max-stretch from {max_stretch}");
    Err(Problem::new(message, cure))
}

/// The floater at a world's first berth.
#[derive(Clone, Debug)]
pub struct Floater {
    keeping: StationKeeping,
    /// The world's movable range.
    range_m: f64,
}

impl Floater {
    /// Takes a world that describes its lines.
    pub fn new(world: &World) -> Result<Self, Error> {
        let keeping = world.station_keeping().ok_or_else(|| {
            let cure = "add `moorings.catenary`; `windmoor new FILE --from volturnus` shows how";
            Problem::new("this world does not say what its mooring lines are made of", cure)
        })?;
        Ok(Self { keeping, range_m: world.steering.range_m })
    }

    /// The greatest thrust of its rotor.
    pub fn thrust_n(&self) -> f64 {
        self.keeping.thrusts_n[0]
    }

    /// Where it comes to rest on lines of these lengths, or with none on those of the world.
    pub fn equilibrium(
        &self,
        thrust: Force,
        lengths_m: &[f64],
        max_stretch: f64,
    ) -> Result<FloaterFigures, Error> {
        let mooring = &self.keeping.mooring;
        let laid_m = vec![self.keeping.length_m; mooring.headings.len()];
        let lengths_m = if lengths_m.is_empty() { &laid_m } else { lengths_m };
        if lengths_m.len() != laid_m.len() {
            let message =
                format!("there are {} lengths for {} lines", lengths_m.len(), laid_m.len());
            return Err(Problem::new(message, "give --lengths one for each line").into());
        }
        let rest = mooring.equilibrium(thrust, lengths_m).ok_or_else(|| {
            let cure = "check that the lengths are in metres and the thrust in newtons";
            Problem::new("no position was found at which the lines balance the thrust", cure)
        })?;
        for (index, chord_m) in mooring.chords_m(rest.pose).enumerate() {
            let name = format!("under this thrust, line {}", index + 1);
            check_reach(&name, chord_m, lengths_m[index], max_stretch)?;
        }
        Ok(self.figures(&rest))
    }

    /// The floater on the lines that hold it at an offset.
    pub fn hold(&self, offset: Point, thrust: Force) -> Result<FloaterFigures, Error> {
        let mooring = self.winched()?;
        let hold = mooring.hold(offset, thrust).map_err(|why| {
            let cure = match nearest_as_written(mooring, offset, thrust) {
                Some(at) => format!(
                    "the nearest that can be is about ({:.1}, {:.1}), {:.1} m away",
                    at.x_m,
                    at.y_m,
                    at.distance_m(offset),
                ),
                None => "no position can be; lower the thrust, or strengthen the lines".to_owned(),
            };
            let Point { x_m, y_m } = offset;
            Problem::new(format!("the position ({x_m}, {y_m}) cannot be held: {why}"), cure)
        })?;
        Ok(self.figures(&mooring.balance(hold.pose, &hold.lengths_m())))
    }

    fn winched(&self) -> Result<&Mooring, Problem> {
        let mooring = &self.keeping.mooring;
        (mooring.headings.len() >= 3).then_some(mooring).ok_or_else(|| {
            let message = "winches cannot place a floater that has fewer than 3 lines";
            Problem::new(message, "raise `moorings.lines`")
        })
    }

    fn figures(&self, rest: &Balance) -> FloaterFigures {
        let mooring = &self.keeping.mooring;
        let kn = |force_n: f64| grouped(force_n / 1e3, 0);
        let mut warnings = Vec::new();
        for (number, line) in (1..).zip(&rest.lines) {
            if line.tension_n() >= mooring.max_tension_n + 1.0 {
                let (tension, limit) = (kn(line.tension_n()), kn(mooring.max_tension_n));
                warnings
                    .push(format!("line {number} carries {tension} kN, over its limit of {limit}"));
            }
            if line.v_anchor_n >= 1.0 {
                warnings.push(format!(
                    "line {number} lifts its anchor with {} kN",
                    kn(line.v_anchor_n)
                ));
            }
        }
        FloaterFigures {
            x_m: rest.pose.at.x_m,
            y_m: rest.pose.at.y_m,
            turn_deg: rest.pose.turn_rad.to_degrees(),
            lengths_m: rest.lines.iter().map(|line| line.length_m).collect(),
            lines: rest.lines.iter().map(|line| LineFigures::new(mooring.line, line)).collect(),
            stiffness: rest.stiffness,
            warnings,
        }
    }
}

//! Position error, tension and stiffness over the area between the anchors: chapter 4 of
//! Ceriello's thesis.

use serde::Serialize;
use windmoor_physics::geometry::Point;
use windmoor_physics::mooring::{Balance, Catenary, Force, Mooring, Reach};
use windmoor_physics::rounding::rounded;
use windmoor_replays::results::Row;
use windmoor_worlds::Problem;

use super::Floater;
use crate::Error;
use crate::figures::grouped;
use crate::output::CsvTable;

/// The thesis's cases, by the angle of the thrust from straight away from line 1's anchor: three
/// winds, each with no yaw and with 15°.
const CASES: [(&str, f64); 6] =
    [("1.1", 0.0), ("1.2", 15.0), ("2.1", 90.0), ("2.2", 105.0), ("3.1", 180.0), ("3.2", 195.0)];

/// A wanted position, and the floater at the nearest that can be held.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub(super) wanted: Point,
    pub(super) error_m: f64,
    pub(super) rest: Balance,
}

/// The map for one direction of the thrust.
#[derive(Clone, Debug, Serialize)]
pub struct CaseMap {
    /// The thesis's name for it, or its number.
    pub case: String,
    /// Where the thrust pushes.
    pub towards_deg: f64,
    /// The share of the positions that can be held.
    pub held_share: f64,
    /// How far the floater can be taken in any direction.
    pub radius_m: f64,
    /// The greatest distance from a position to the nearest that can be held.
    pub max_error_m: f64,
    /// The greatest tension at a fairlead, over the positions that can be held.
    pub max_tension_n: Option<f64>,
    /// The same within the movable range.
    pub max_tension_in_range_n: Option<f64>,
    /// The least stiffness against a move to the east, over the positions that can be held.
    pub min_surge_stiffness_n_per_m: Option<f64>,
    /// The greatest.
    pub max_surge_stiffness_n_per_m: Option<f64>,
    #[serde(skip)]
    pub(super) samples: Vec<Sample>,
    #[serde(skip)]
    pub(super) edge: Vec<Point>,
}

/// The maps for several directions of one thrust.
#[derive(Clone, Debug, Serialize)]
pub struct MooringMap {
    /// The thrust.
    pub thrust_n: f64,
    /// The world's movable range.
    pub range_m: f64,
    /// The number of positions in each map.
    pub positions: usize,
    /// The maps.
    pub cases: Vec<CaseMap>,
    #[serde(skip)]
    pub(super) anchors: Vec<Point>,
}

impl Sample {
    pub(super) fn is_held(&self) -> bool {
        self.error_m == 0.0
    }

    pub(super) fn sum_h_n(&self) -> f64 {
        self.rest.lines.iter().map(|line| line.h_n).sum()
    }

    fn max_tension_n(&self) -> f64 {
        self.rest.lines.iter().map(Catenary::tension_n).fold(0.0, f64::max)
    }

    fn row(&self, of: &CaseMap) -> Row {
        let Balance { pose, stiffness, lines, .. } = &self.rest;
        let row = Row::default()
            .text("case", of.case.as_str())
            .number("towards_deg", of.towards_deg)
            .number("wanted_x_m", self.wanted.x_m)
            .number("wanted_y_m", self.wanted.y_m)
            .number("error_m", self.error_m)
            .number("x_m", pose.at.x_m)
            .number("y_m", pose.at.y_m)
            .number("turn_deg", pose.turn_rad.to_degrees())
            .number("sum_h_n", self.sum_h_n())
            .number("max_tension_n", self.max_tension_n())
            .number("surge_stiffness_n_per_m", stiffness[0][0])
            .number("sway_stiffness_n_per_m", stiffness[1][1])
            .number("turn_stiffness_nm_per_rad", stiffness[2][2]);
        (1..).zip(lines).fold(row, |row, (number, line)| {
            row.number(format!("length{number}_m"), line.length_m)
                .number(format!("h{number}_n"), line.h_n)
                .number(format!("v{number}_n"), line.v_fairlead_n)
        })
    }
}

/// The points `distance_m` along each line.
fn corners(mooring: &Mooring, distance_m: f64) -> Vec<Point> {
    mooring.headings.iter().map(|&heading| Point::default().towards(heading, distance_m)).collect()
}

/// The middles of the cells of a grid that lie within a clockwise, convex polygon.
fn grid(corners: &[Point], cells: u32) -> Vec<Point> {
    let steps = |of: fn(&Point) -> f64| {
        let low = corners.iter().map(of).fold(f64::INFINITY, f64::min);
        let width =
            (corners.iter().map(of).fold(f64::NEG_INFINITY, f64::max) - low) / f64::from(cells);
        (0..cells).map(move |cell| low + width * (f64::from(cell) + 0.5))
    };
    let is_inside = |at: &Point| {
        corners.iter().zip(corners.iter().cycle().skip(1)).all(|(from, to)| {
            (to.x_m - from.x_m) * (at.y_m - from.y_m) < (to.y_m - from.y_m) * (at.x_m - from.x_m)
        })
    };
    let points =
        steps(|at| at.y_m).flat_map(|y_m| steps(|at| at.x_m).map(move |x_m| Point { x_m, y_m }));
    points.filter(is_inside).collect()
}

impl Floater {
    /// Maps a grid of `cells` by `cells`, for a thrust towards each angle or, with none, for the
    /// thesis's six cases.
    pub fn map(&self, thrust_n: f64, towards_deg: &[f64], cells: u32) -> Result<MooringMap, Error> {
        let mooring = self.winched()?;
        let first = mooring.headings[0];
        let away_deg = libm::atan2(-first.y_m, -first.x_m).to_degrees();
        // Rounded, so that a line due west gives exactly the thesis's angles.
        let bearing = |turn_deg: f64| rounded(away_deg + turn_deg, 9).rem_euclid(360.0) + 0.0;
        let cases: Vec<_> = match towards_deg {
            [] => CASES.map(|(name, turn_deg)| (name.to_owned(), bearing(turn_deg))).into(),
            given => {
                (1..).zip(given).map(|(number, &to): (u32, _)| (number.to_string(), to)).collect()
            }
        };
        let wanted =
            grid(&corners(mooring, mooring.anchor_radius_m - mooring.fairlead_radius_m), cells);
        let cases = cases.into_iter().map(|case| self.case(case, thrust_n, &wanted));
        Ok(MooringMap {
            thrust_n,
            range_m: self.range_m,
            positions: wanted.len(),
            cases: cases.collect::<Result<_, _>>()?,
            anchors: corners(mooring, mooring.anchor_radius_m),
        })
    }

    fn case(
        &self,
        (case, towards_deg): (String, f64),
        thrust_n: f64,
        wanted: &[Point],
    ) -> Result<CaseMap, Problem> {
        let (mooring, thrust) = (&self.keeping.mooring, Force::towards(thrust_n, towards_deg));
        let reach = Reach::new(mooring, thrust);
        let sample = |&wanted: &Point| {
            let hold = mooring.hold(reach.nearest(wanted)?, thrust).ok()?;
            let rest = mooring.balance(hold.pose, &hold.lengths_m());
            Some(Sample { wanted, error_m: hold.pose.at.distance_m(wanted), rest })
        };
        let samples: Vec<_> =
            wanted.iter().map(sample).collect::<Option<_>>().ok_or_else(|| {
                let thrust_kn = grouped(thrust_n / 1e3, 0);
                let message = format!(
                    "no position can be held against {thrust_kn} kN towards {towards_deg}°"
                );
                Problem::new(message, "lower --thrust, or strengthen the lines")
            })?;
        let held = samples.iter().filter(|sample| sample.is_held());
        let in_range =
            held.clone().filter(|of| of.wanted.distance_m(Point::default()) <= self.range_m);
        let surges = held.clone().map(|sample| sample.rest.stiffness[0][0]);
        Ok(CaseMap {
            case,
            towards_deg,
            held_share: held.clone().count() as f64 / samples.len().max(1) as f64,
            radius_m: reach.radius_m(),
            max_error_m: samples.iter().map(|sample| sample.error_m).fold(0.0, f64::max),
            max_tension_n: held.map(Sample::max_tension_n).reduce(f64::max),
            max_tension_in_range_n: in_range.map(Sample::max_tension_n).reduce(f64::max),
            min_surge_stiffness_n_per_m: surges.clone().reduce(f64::min),
            max_surge_stiffness_n_per_m: surges.reduce(f64::max),
            edge: reach.edge().collect(),
            samples,
        })
    }
}

impl MooringMap {
    /// One line about the maps.
    pub fn heading(&self) -> String {
        format!(
            "{} positions between the anchors, under {} kN, with a movable range of {} m",
            grouped(self.positions as f64, 0),
            grouped(self.thrust_n / 1e3, 0),
            self.range_m,
        )
    }

    /// A header, and a row for each case.
    pub fn summary(&self) -> Vec<Vec<String>> {
        let header = [
            "case",
            "towards, deg",
            "held",
            "all held within, m",
            "worst error, m",
            "top tension, kN",
            "in range, kN",
            "surge stiffness, kN/m",
        ];
        let kilo = |value: Option<f64>| value.map_or("-".to_owned(), |of| grouped(of / 1e3, 0));
        let rows = self.cases.iter().map(|of| {
            let surges = [of.min_surge_stiffness_n_per_m, of.max_surge_stiffness_n_per_m];
            vec![
                of.case.clone(),
                of.towards_deg.to_string(),
                format!("{}%", grouped(of.held_share * 100.0, 1)),
                grouped(of.radius_m.floor(), 0),
                grouped(of.max_error_m, 1),
                kilo(of.max_tension_n),
                kilo(of.max_tension_in_range_n),
                surges.map(kilo).join(" to "),
            ]
        });
        [header.map(String::from).to_vec()].into_iter().chain(rows).collect()
    }

    /// A row for each position in each case.
    pub fn csv(&self) -> Vec<u8> {
        let rows = self.cases.iter().flat_map(|of| of.samples.iter().map(|sample| sample.row(of)));
        CsvTable::of([], rows.map(|row| ([], row)))
    }
}

//! A floater on its lines: their pull, their stiffness, and where it comes to rest.

use super::{Catenary, Line};
use crate::geometry::Point;

/// The search for an equilibrium gives up after this many steps.
const MAX_STEPS: usize = 400;
/// It tries this many lengths for one step.
const MAX_TRIALS: usize = 80;
/// The floater turns by no more than this in one step, so that it finds the nearest rest.
const MAX_TURN_RAD: f64 = 0.2;
/// It is at rest when the force that is left is this share of those that act.
const BALANCED: f64 = 1e-10;

/// A horizontal force.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Force {
    /// Its part towards the east.
    pub x_n: f64,
    /// Its part towards the north.
    pub y_n: f64,
}

impl Force {
    /// A force that pushes towards an angle, in degrees anticlockwise from east.
    pub fn towards(size_n: f64, towards_deg: f64) -> Self {
        let (sin, cos) = libm::sincos(towards_deg.to_radians());
        Self { x_n: size_n * cos, y_n: size_n * sin }
    }

    /// The thrust of a rotor that is yawed by `yaw_deg` in a wind from the bearing `from_deg`.
    pub fn of_rotor(size_n: f64, from_deg: f64, yaw_deg: f64) -> Self {
        Self::towards(size_n, 270.0 - from_deg + yaw_deg)
    }
}

/// Where a floater is, from the middle of its berth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// Its offset.
    pub at: Point,
    /// How far it has turned anticlockwise.
    pub turn_rad: f64,
}

/// The lines of one berth, which are alike but for their lengths.
#[derive(Clone, Debug, PartialEq)]
pub struct Mooring {
    /// What they are made of.
    pub line: Line,
    /// For each, the point one metre from the berth's middle towards its anchor.
    pub headings: Vec<Point>,
    /// From the berth's middle to each anchor.
    pub anchor_radius_m: f64,
    /// From the floater's middle to each fairlead, which is less.
    pub fairlead_radius_m: f64,
    /// From the sea bed up to the fairleads.
    pub height_m: f64,
    /// The winches leave no line with less horizontal tension than this.
    pub min_h_n: f64,
    /// Nor with more tension than this at its fairlead.
    pub max_tension_n: f64,
}

/// What the lines do to a floater in some pose.
#[derive(Clone, Debug, PartialEq)]
pub struct Balance {
    /// The pose.
    pub pose: Pose,
    /// Each line.
    pub lines: Vec<Catenary>,
    /// Their pull to the east and north in N, and their anticlockwise moment in N m.
    pub pull: [f64; 3],
    /// How fast that falls with each metre east, metre north and radian of turn.
    pub stiffness: [[f64; 3]; 3],
}

/// A line seen from above.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Leg {
    /// From the floater's middle to the fairlead.
    pub(super) arm: [f64; 2],
    /// The unit vector from there towards the anchor.
    pub(super) along: [f64; 2],
    pub(super) span_m: f64,
}

pub(super) fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

impl Mooring {
    pub(super) fn legs(&self, pose: Pose) -> impl Iterator<Item = Leg> {
        let (sin, cos) = libm::sincos(pose.turn_rad);
        self.headings.iter().map(move |&Point { x_m: east, y_m: north }| {
            let turned = [east * cos - north * sin, east * sin + north * cos];
            let arm = turned.map(|part| part * self.fairlead_radius_m);
            let reach = [
                self.anchor_radius_m * east - pose.at.x_m - arm[0],
                self.anchor_radius_m * north - pose.at.y_m - arm[1],
            ];
            let span_m = dot(reach, reach).sqrt();
            let along = if span_m == 0.0 { [east, north] } else { reach.map(|part| part / span_m) };
            Leg { arm, along, span_m }
        })
    }

    /// The distance from each fairlead straight to its anchor.
    pub fn chords_m(&self, pose: Pose) -> impl Iterator<Item = f64> {
        self.legs(pose).map(|leg| libm::hypot(leg.span_m, self.height_m))
    }

    /// The pull of lines of these lengths, one for each.
    pub fn balance(&self, pose: Pose, lengths_m: &[f64]) -> Balance {
        let (mut lines, mut pull, mut stiffness) = (Vec::new(), [0.0; 3], [[0.0; 3]; 3]);
        for (Leg { arm, along, span_m }, &length_m) in self.legs(pose).zip(lengths_m) {
            let line = self.line.solve(span_m, self.height_m, length_m);
            let axial = self.line.stiffness(&line).dh_dspan;
            let sideways = if span_m > 0.0 { line.h_n / span_m } else { axial };
            // How far each motion of the floater takes the fairlead along the line, and across it.
            let inward = [along[0], along[1], cross(arm, along)];
            let aside = [-along[1], along[0], dot(arm, along)];
            for row in 0..3 {
                pull[row] += line.h_n * inward[row];
                for column in 0..3 {
                    stiffness[row][column] += axial * inward[row] * inward[column]
                        + sideways * aside[row] * aside[column];
                }
            }
            stiffness[2][2] += line.h_n * aside[2];
            lines.push(line);
        }
        Balance { pose, lines, pull, stiffness }
    }

    /// Where lines of these lengths hold a thrust through the floater's middle, if that is found.
    ///
    /// Each of Newton's steps is cut or stretched to near the least energy along it, so that it
    /// neither stalls on slack lines nor overshoots into taut ones.
    pub fn equilibrium(&self, thrust: Force, lengths_m: &[f64]) -> Option<Balance> {
        let thrust_n = libm::hypot(thrust.x_n, thrust.y_n);
        // A turn counts by how far it takes the fairleads.
        let lever_m = self.fairlead_radius_m.max(1e-3 * self.anchor_radius_m);
        let size_m = lengths_m.iter().fold(self.anchor_radius_m, |size, &length| length.max(size));
        let unbalanced =
            |of: &Balance| [of.pull[0] + thrust.x_n, of.pull[1] + thrust.y_n, of.pull[2] / lever_m];
        let mut balance = self.balance(Pose::default(), lengths_m);
        for _ in 0..MAX_STEPS {
            let left = unbalanced(&balance);
            let left_n = dot(left, left).sqrt();
            let acting_n = thrust_n + balance.lines.iter().map(|line| line.h_n).sum::<f64>();
            // Rounding the position leaves this much force in stiff lines.
            let noise_n = (balance.stiffness[0][0] + balance.stiffness[1][1]) * size_m * 1e-14;
            if left_n <= BALANCED * acting_n + noise_n {
                return Some(balance);
            }
            let step = newton_step(&balance.stiffness, lever_m, left, left_n / size_m);
            let Pose { at, turn_rad } = balance.pose;
            let pose_at = |share: f64| Pose {
                at: Point { x_m: at.x_m + share * step[0], y_m: at.y_m + share * step[1] },
                turn_rad: turn_rad + share * step[2] / lever_m,
            };
            let most = (MAX_TURN_RAD * lever_m / step[2].abs()).min(1e6);
            let (mut short, mut long, mut share) = (0.0, f64::INFINITY, most.min(1.0));
            for _ in 0..MAX_TRIALS {
                balance = self.balance(pose_at(share), lengths_m);
                let onward = dot(unbalanced(&balance), step) / dot(left, step);
                if onward.abs() <= 0.5 || (onward > 0.0 && share >= most) {
                    break;
                }
                *(if onward > 0.0 { &mut short } else { &mut long }) = share;
                share = if long.is_finite() { short.midpoint(long) } else { most.min(2.0 * share) };
            }
        }
        None
    }
}

/// Solves `(K + d I) step = left`, raising the damping `d` until that matrix is positive.
fn newton_step(stiffness: &[[f64; 3]; 3], lever_m: f64, left: [f64; 3], damping: f64) -> [f64; 3] {
    let [[xx, xy, xt], [_, yy, yt], [_, _, tt]] = *stiffness;
    let (xt, yt, tt) = (xt / lever_m, yt / lever_m, tt / (lever_m * lever_m));
    let solve = |damping: f64| {
        let first = xx + damping;
        let second = yy + damping - xy * xy / first;
        let coupling = yt - xy * xt / first;
        let third = tt + damping - xt * xt / first - coupling * coupling / second;
        let sway_left = left[1] - xy / first * left[0];
        let turn = (left[2] - xt / first * left[0] - coupling / second * sway_left) / third;
        let sway = (sway_left - coupling * turn) / second;
        let surge = (left[0] - xy * sway - xt * turn) / first;
        (second > 0.0 && third > 0.0).then_some([surge, sway, turn])
    };
    let dampings = std::iter::successors(Some(damping), |damping| Some(damping * 10.0));
    dampings.take(40).find_map(solve).unwrap_or(left.map(|force| force / damping))
}

//! The line lengths that hold a floater at a wanted place.
//!
//! The place fixes the lines' directions, so the balance of forces gives their horizontal tensions
//! directly, and each tension gives its length in closed form. Only the floater's turn is sought.

use std::fmt;

use super::floater::{Leg, cross, dot};
use super::{Catenary, Force, Mooring, Pose};
use crate::geometry::Point;

const MAX_TURNS: usize = 50;
const SETTLED_RAD: f64 = 1e-11;
/// Lines are parallel if the sine between them is less.
const PARALLEL: f64 = 1e-9;

/// A floater held where it is wanted.
#[derive(Clone, Debug, PartialEq)]
pub struct Hold {
    /// Its place, and the turn at which the lines leave it.
    pub pose: Pose,
    /// Each line, with the length that it needs.
    pub lines: Vec<Catenary>,
}

/// Why no lengths hold a place. Lines are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unholdable {
    /// The anchors do not surround it, so the lines cannot all be tight.
    Outside,
    /// This line would lift its anchor.
    Uplift(usize),
    /// This line would have this tension in N, which is too much.
    Overload(usize, f64),
}

impl fmt::Display for Unholdable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Outside => write!(out, "the anchors do not surround it"),
            Self::Uplift(line) => write!(out, "line {} would lift its anchor", line + 1),
            Self::Overload(line, tension_n) => {
                write!(
                    out,
                    "line {} would carry {:.0} kN, over its limit",
                    line + 1,
                    tension_n / 1e3
                )
            }
        }
    }
}

impl Hold {
    /// The length of each line.
    pub fn lengths_m(&self) -> Vec<f64> {
        self.lines.iter().map(|line| line.length_m).collect()
    }
}

impl Mooring {
    /// Whether some lengths hold the floater at an offset under a thrust.
    pub(crate) fn can_hold(&self, offset: Point, thrust: Force) -> bool {
        self.hold(offset, thrust).is_ok()
    }

    /// The lengths that hold the floater at an offset under a thrust, with every line within its
    /// limits and no uplift. Of all such, these make the greatest horizontal tension least.
    pub fn hold(&self, offset: Point, thrust: Force) -> Result<Hold, Unholdable> {
        let mut pose = Pose { at: offset, turn_rad: 0.0 };
        let (mut legs, mut tensions_n) = (Vec::new(), vec![0.0; self.headings.len()]);
        let mut last = None;
        for _ in 0..MAX_TURNS {
            legs.clear();
            legs.extend(self.legs(pose));
            self.share_out(&legs, thrust, &mut tensions_n).ok_or(Unholdable::Outside)?;
            let sum = |of: fn([f64; 2], [f64; 2]) -> f64| -> f64 {
                legs.iter().zip(&tensions_n).map(|(leg, h_n)| h_n * of(leg.arm, leg.along)).sum()
            };
            // These forces would have no moment after this further turn.
            let wanted = libm::atan2(sum(cross), sum(dot) + 0.0);
            if wanted.abs() <= SETTLED_RAD {
                return self.pay_out(&legs, &tensions_n).map(|lines| Hold { pose, lines });
            }
            let secant = last.map(|(turn_rad, was)| (pose.turn_rad - turn_rad) / (was - wanted));
            last = Some((pose.turn_rad, wanted));
            pose.turn_rad +=
                wanted * secant.filter(|gain| (0.0..2.0).contains(gain)).unwrap_or(1.0);
        }
        Err(Unholdable::Outside)
    }

    fn pay_out(&self, legs: &[Leg], tensions_n: &[f64]) -> Result<Vec<Catenary>, Unholdable> {
        let line = |(index, (leg, &h_n)): (usize, (&Leg, &f64))| {
            let line = self.line.with_tension(leg.span_m, self.height_m, h_n);
            match line.ok_or(Unholdable::Uplift(index))? {
                line if line.tension_n() <= self.max_tension_n => Ok(line),
                line => Err(Unholdable::Overload(index, line.tension_n())),
            }
        };
        legs.iter().zip(tensions_n).enumerate().map(line).collect()
    }

    /// Finds the horizontal tensions that balance a thrust, if the lines pull every way.
    ///
    /// With each line allowed a tension `s` over the least, the forces that they can add fill a
    /// polygon with sides parallel to the lines. The least `s` puts the force that is needed on one
    /// of its sides: the lines that pull out through that side have all of `s`, those that pull in
    /// have none, and those along it make up the rest.
    fn share_out(&self, legs: &[Leg], thrust: Force, tensions_n: &mut [f64]) -> Option<()> {
        let mut needed = [-thrust.x_n, -thrust.y_n];
        let take = |needed: &mut [f64; 2], leg: &Leg, h_n: f64| {
            *needed = [needed[0] - h_n * leg.along[0], needed[1] - h_n * leg.along[1]];
        };
        legs.iter().for_each(|leg| take(&mut needed, leg, self.min_h_n));
        let (mut most_n, mut side) = (f64::NEG_INFINITY, [0.0; 2]);
        for along in legs.iter().flat_map(|leg| [leg.along, leg.along.map(|part| -part)]) {
            let outward: f64 = legs.iter().map(|leg| cross(along, leg.along).max(0.0)).sum();
            if outward <= PARALLEL {
                return None;
            }
            let extra_n = cross(along, needed) / outward;
            if extra_n > most_n {
                (most_n, side) = (extra_n, along);
            }
        }
        for (leg, h_n) in legs.iter().zip(&mut *tensions_n) {
            let extra_n = if cross(side, leg.along) > PARALLEL { most_n } else { 0.0 };
            *h_n = self.min_h_n + extra_n;
            take(&mut needed, leg, extra_n);
        }
        let rest_n = dot(side, needed);
        let makes_it_up = |leg: &Leg| {
            cross(side, leg.along).abs() <= PARALLEL && dot(side, leg.along) * rest_n > 0.0
        };
        let count = legs.iter().filter(|leg| makes_it_up(leg)).count() as f64;
        for (_, h_n) in legs.iter().zip(tensions_n).filter(|(leg, _)| makes_it_up(leg)) {
            *h_n += rest_n.abs() / count;
        }
        most_n.is_finite().then_some(())
    }
}

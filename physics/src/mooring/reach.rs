//! The edge of the area in which a mooring can hold its floater under one thrust.

use std::f64::consts::TAU;

use super::{Force, Mooring};
use crate::geometry::Point;

/// The edge is found along this many rays from the middle of the berth.
const RAYS: u32 = 720;
/// Each is searched from the anchors inwards in this many steps, and the last step is then halved.
const STEPS: u32 = 32;
const HALVINGS: u32 = 18;

/// The furthest places that a mooring holds under one thrust.
#[derive(Clone, Debug)]
pub struct Reach<'a> {
    mooring: &'a Mooring,
    thrust: Force,
    /// For each ray, its furthest place that can be held, if it has any.
    edge: Vec<Option<Point>>,
}

impl<'a> Reach<'a> {
    /// Traces the edge.
    pub fn new(mooring: &'a Mooring, thrust: Force) -> Self {
        let mut reach = Self { mooring, thrust, edge: Vec::new() };
        let angles_rad = (0..RAYS).map(|ray| TAU * f64::from(ray) / f64::from(RAYS));
        reach.edge = angles_rad.map(|angle_rad| reach.furthest(angle_rad)).collect();
        reach
    }

    fn furthest(&self, angle_rad: f64) -> Option<Point> {
        let (sin, cos) = libm::sincos(angle_rad);
        let at = |distance_m: f64| Point { x_m: distance_m * cos, y_m: distance_m * sin };
        let holds = |distance_m: f64| self.mooring.can_hold(at(distance_m), self.thrust);
        let mut step_m = self.mooring.anchor_radius_m / f64::from(STEPS);
        let mut inwards = (0..STEPS).rev().map(|step| f64::from(step) * step_m);
        let mut distance_m = inwards.find(|&distance_m| holds(distance_m))?;
        for _ in 0..HALVINGS {
            step_m /= 2.0;
            if holds(distance_m + step_m) {
                distance_m += step_m;
            }
        }
        Some(at(distance_m))
    }

    /// Places along the edge, anticlockwise from east.
    pub fn edge(&self) -> impl Iterator<Item = Point> {
        self.edge.iter().flatten().copied()
    }

    /// How far the floater can be taken in any direction.
    pub fn radius_m(&self) -> f64 {
        let middle = Point::default();
        let distances_m = self.edge.iter().map(|at| at.map_or(0.0, |at| at.distance_m(middle)));
        let least_m = distances_m.fold(f64::INFINITY, f64::min);
        if self.mooring.can_hold(middle, self.thrust) { least_m } else { 0.0 }
    }

    /// The place nearest to `wanted` that can be held, if there is any.
    pub fn nearest(&self, wanted: Point) -> Option<Point> {
        if self.mooring.can_hold(wanted, self.thrust) {
            return Some(wanted);
        }
        let by_distance =
            |a: &Point, b: &Point| a.distance_m2(wanted).total_cmp(&b.distance_m2(wanted));
        let sides = self.edge.iter().zip(self.edge.iter().cycle().skip(1));
        let feet = sides.filter_map(|(&from, &to)| Some(wanted.foot(from?, to?)));
        // A chord may lie just outside a hollow edge, so its point is taken back onto the edge.
        let between =
            feet.min_by(by_distance).and_then(|at| self.furthest(libm::atan2(at.y_m, at.x_m)));
        self.edge().chain(between).min_by(by_distance)
    }
}

//! Farms to climb from: lattices, scatters, and changes to a good farm.

use std::ops::RangeInclusive;

use super::ascent::Climb;
use super::energy::Look;
use super::trial::Trial;
use super::{Pose, facing, place};
use crate::geometry::Point;
use crate::region::Region;

/// The lattices that are drawn for one start.
const LATTICES: usize = 60;
/// The share of such starts that have a ring of turbines on the edge.
const RING_SHARE: f64 = 0.2;
/// The share of changes that lift turbines, and the most that one lifts. The others shake them.
const RELOCATION_SHARE: f64 = 0.85;
const MOST_LIFTED: usize = 3;
/// A lifted turbine is tried at two spots for each turbine of the farm, within these limits.
const SPOTS: RangeInclusive<usize> = 48..=400;

/// Turbines round the edge, and a lattice within. Each number is from 0 to 1.
#[derive(Clone, Copy)]
struct Lattice {
    bearing: f64,
    skew: f64,
    aspect: f64,
    /// How far it spills over the edge, or keeps back from the turbines there.
    spill: f64,
    shift: [f64; 2],
    /// With `Some`, how many turbines stand evenly round the edge, and where the first is.
    ring: Option<[f64; 2]>,
}

impl Lattice {
    fn lay(&self, boundary: &Region, count: usize) -> Vec<Pose> {
        let (area_m2, perimeter_m) = (boundary.area_m2(), boundary.perimeter_m());
        let pitch_m = (area_m2 / count as f64).sqrt();
        let (on_ring, first, reach) = match self.ring {
            Some([many, first]) => {
                let on_ring = ((0.6 + 0.8 * many) * perimeter_m / pitch_m) as usize;
                (on_ring.min(count), first, -0.7 * self.spill)
            }
            None => (0, 0.0, 0.9 * self.spill),
        };
        let ring = (0..on_ring).map(|at| boundary.on_edge((at as f64 + first) / on_ring as f64));
        let (within, (centre, radius_m)) = (count - on_ring, boundary.bounds());
        let (covered_m2, radius_m) = (area_m2 + reach * pitch_m * perimeter_m, radius_m + pitch_m);
        // In a thin sliver, few points of a lattice that covers it would fall inside.
        let cell_m2 =
            (covered_m2 / within.max(1) as f64).max(radius_m * radius_m / (20 * count) as f64);
        let (aspect, skew) = (libm::exp(2.4 * (self.aspect - 0.5)), self.skew - 0.5);
        let (row_m, step_m) = ((cell_m2 * aspect).sqrt(), (cell_m2 / aspect).sqrt());
        let (sin, cos) = libm::sincos(self.bearing * std::f64::consts::PI);
        let (rows, steps) = ((radius_m / row_m) as i32 + 1, (radius_m / step_m) as i32 + 2);
        let mut points = Vec::new();
        for row in (-rows..=rows).map(|row| f64::from(row) + self.shift[0]) {
            let slip = (row * skew + self.shift[1]).fract();
            for step in (-steps..=steps).map(|step| f64::from(step) + slip) {
                let (along, across) = (step * step_m, row * row_m);
                let at = centre
                    + Point { x_m: along * sin + across * cos, y_m: along * cos - across * sin };
                points.push((boundary.depth_m(at), at));
            }
        }
        if within < points.len() {
            points.select_nth_unstable_by(within, |a, b| b.0.total_cmp(&a.0));
        }
        let inner = points.iter().cycle().take(within).map(|&(_, at)| boundary.nearest(at));
        ring.chain(inner).map(facing).collect()
    }
}

impl Trial<'_> {
    fn any_lattice(&mut self, has_ring: bool) -> Lattice {
        let is_symmetric = self.chance(0.5);
        let [bearing, skew, aspect, spill, east, north, many, first] =
            [(); 8].map(|()| self.between(0.0, 1.0));
        // Opposite winds lose about alike, so a farm that is the same after a half turn does well.
        let shift =
            [east, north].map(|by| if is_symmetric { (2.0 * by).floor() / 2.0 } else { by });
        Lattice { bearing, skew, aspect, spill, shift, ring: has_ring.then_some([many, first]) }
    }

    fn nudged(&mut self, mut lattice: Lattice) -> Lattice {
        let Lattice { bearing, skew, aspect, spill, ring, .. } = &mut lattice;
        let parts = [(bearing, 0.01), (skew, 0.04), (aspect, 0.03), (spill, 0.15)];
        let (size, ring) =
            (self.between(0.0, 1.0), ring.iter_mut().flatten().map(|part| (part, 0.15)));
        for (part, spread) in parts.into_iter().chain(ring) {
            *part = (*part + size * spread * self.normal()).clamp(0.0, 1.0);
        }
        lattice
    }

    /// The best of some lattices, and then of as many small changes to the best so far.
    pub(super) fn lattice(&mut self, boundary: &Region) -> Vec<Pose> {
        let (count, has_ring) = (self.task.farm.berths.len(), self.chance(RING_SHARE));
        // Turbines that were brought in to the edge may be too close, which a climb soon mends.
        let stiffness = 0.1 / (self.task.diameter_m * self.task.diameter_m);
        let (first, mut unused) = (self.any_lattice(has_ring), vec![[0.0; 3]; count]);
        let mut best = (f64::NEG_INFINITY, first, first.lay(boundary, count));
        for turn in 0..2 * LATTICES {
            if self.is_spent() {
                break;
            }
            let lattice =
                if turn < LATTICES { self.any_lattice(has_ring) } else { self.nudged(best.1) };
            let poses = lattice.lay(boundary, count);
            let value = self.value(&poses, Look::Smooth(1.0), None)
                - self.task.room.crowding(&poses, stiffness, &mut unused);
            if value > best.0 {
                best = (value, lattice, poses);
            }
        }
        best.2
    }

    /// A place on the edge with that probability, and otherwise anywhere within.
    pub(super) fn spot(&mut self, boundary: &Region, on_edge: f64) -> Point {
        let (centre, radius_m) = boundary.bounds();
        let tries = if self.chance(on_edge) { 0 } else { 20 };
        for _ in 0..tries {
            let [x_m, y_m] = [(); 2].map(|()| self.between(-radius_m, radius_m));
            if boundary.contains(centre + Point { x_m, y_m }) {
                return centre + Point { x_m, y_m };
            }
        }
        boundary.on_edge(self.between(0.0, 1.0))
    }

    /// Climbs with wide wakes, which have fewer peaks, and then with narrower ones.
    pub(super) fn narrow(&mut self, poses: Vec<Pose>, widenings: &[f64]) -> Vec<Pose> {
        let climb = |widening| Climb { widening, tolerance: 3e-3, ..Climb::ROUGH };
        widenings.iter().fold(poses, |poses, &widening| self.climb(poses, climb(widening)))
    }

    /// Lifts some turbines, and sets each down at the best of many spots but its own.
    fn relocate(&mut self, boundary: &Region, poses: &mut [Pose], lifted: &[usize]) {
        let kept = (0..poses.len()).filter(|berth| !lifted.contains(berth));
        let mut standing: Vec<_> = kept.map(|berth| poses[berth]).collect();
        let clear_m = self.task.room.spacing_m.max(self.task.diameter_m);
        let left = place(&poses[lifted[0]]);
        for &berth in lifted {
            let count = (2 * poses.len()).clamp(*SPOTS.start(), *SPOTS.end());
            let mut spots: Vec<_> = (0..count).map(|_| self.spot(boundary, 0.25)).collect();
            spots.retain(|spot| {
                let is_clear = |at: Point| at.distance_m2(*spot) > clear_m * clear_m;
                is_clear(left) && standing.iter().map(place).all(is_clear)
            });
            let gains_w = self.task.steady.gains_w(&mut self.scratch, &standing, &spots);
            let best = spots.into_iter().zip(gains_w).max_by(|a, b| a.1.total_cmp(&b.1));
            poses[berth] = best.map_or(poses[berth], |(spot, _)| facing(spot));
            standing.push(poses[berth]);
        }
    }

    /// A farm that is likely to lie under another peak near this one's.
    pub(super) fn change(&mut self, boundary: &Region, poses: &[Pose]) -> Vec<Pose> {
        let mut poses = poses.to_vec();
        let middle = place(&poses[self.below(poses.len())]);
        let mut nearest: Vec<_> = (0..poses.len()).collect();
        let distance_m2 = |&berth: &usize| place(&poses[berth]).distance_m2(middle);
        nearest.sort_by(|a, b| distance_m2(a).total_cmp(&distance_m2(b)));
        if self.chance(RELOCATION_SHARE) {
            nearest.truncate(1 + self.below(MOST_LIFTED));
            if self.chance(0.5) {
                nearest[1..].fill_with(|| self.below(poses.len()));
                nearest.sort_unstable();
                nearest.dedup();
            }
            self.relocate(boundary, &mut poses, &nearest);
        } else {
            // A few neighbours are shaken hard, or the whole farm gently.
            let (count, most_d) =
                if self.chance(0.5) { (2 + self.below(6), 2.0) } else { (poses.len(), 0.8) };
            let spread_m = self.task.diameter_m * most_d * self.between(0.3, 1.0);
            for berth in nearest.into_iter().take(count) {
                (0..2).for_each(|axis| poses[berth][axis] += spread_m * self.normal());
            }
        }
        poses
    }
}

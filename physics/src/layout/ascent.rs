//! Climbing to the nearest peak: L-BFGS that slides along edges, with a penalty for crowding.

use std::collections::VecDeque;

use super::Pose;
use super::energy::Look;
use super::room::Leeway;
use super::trial::{Candidate, Trial};

/// The steps from which the curvature is estimated.
const MEMORY: usize = 8;
/// A degree of yaw changes about as much as a move of this many diameters.
const DEGREE_D: f64 = 0.07;
/// The longest move of any turbine in a first step, and in a later one, in diameters.
const FIRST_STEP_D: f64 = 0.2;
const LONGEST_STEP_D: f64 = 1.5;
/// A step is cut short at most this many times before the climb ends.
const MAX_CUTS: usize = 6;
/// Progress is judged over this many steps.
const PATIENCE: usize = 4;
/// A climb is given up if this many times what those steps gained would not reach its goal.
const HOPE: f64 = 30.0;

/// One climb's settings.
#[derive(Clone, Copy)]
pub(super) struct Climb {
    pub(super) widening: f64,
    /// The penalty, in turbines, for two that are a diameter too close.
    pub(super) stiffness: f64,
    /// It ends once a few steps gain less than this many turbines.
    pub(super) tolerance: f64,
    /// It also ends once it is plain that it will not reach this value.
    pub(super) goal: f64,
}

impl Climb {
    pub(super) const ROUGH: Self =
        Self { widening: 1.0, stiffness: 1.0, tolerance: 1e-4, goal: f64::NEG_INFINITY };
    pub(super) const FINE: Self = Self { stiffness: 30.0, tolerance: 1e-9, ..Self::ROUGH };
}

/// A point on the way up.
#[derive(Clone)]
struct Foothold {
    poses: Vec<Pose>,
    value: f64,
    /// The part of the gradient that can be followed.
    slopes: Vec<Pose>,
    leeways: Vec<Leeway>,
}

/// A step, the fall of the gradient over it, and their product.
struct Memory(Vec<Pose>, Vec<Pose>, f64);

fn dot(a: &[Pose], b: &[Pose]) -> f64 {
    let mut sums = [0.0; 3];
    for (a, b) in a.iter().zip(b) {
        (0..3).for_each(|axis| sums[axis] += a[axis] * b[axis]);
    }
    sums[0] + sums[1] + sums[2]
}

fn add_scaled(to: &mut [Pose], factor: f64, part: &[Pose]) {
    let pairs = to.as_flattened_mut().iter_mut().zip(part.as_flattened());
    pairs.for_each(|(to, part)| *to += factor * part);
}

/// The step to the peak of the quadratic that the memory suggests.
fn direction(from: &Foothold, memory: &VecDeque<Memory>, diameter_m: f64) -> Vec<Pose> {
    let degree_m = DEGREE_D * diameter_m;
    let in_metric = |[east, north, yaw]: Pose| [east, north, yaw / (degree_m * degree_m)];
    let (mut step, mut weights) = (from.slopes.clone(), [0.0; MEMORY]);
    for (index, Memory(moved, fall, product)) in memory.iter().enumerate().rev() {
        weights[index] = dot(moved, &step) / product;
        add_scaled(&mut step, -weights[index], fall);
    }
    let scale = memory.back().map_or(1.0, |Memory(_, fall, product)| {
        product / fall.iter().map(|&fall| dot(&[fall], &[in_metric(fall)])).sum::<f64>()
    });
    step.iter_mut().for_each(|step| *step = in_metric(*step).map(|part| part * scale));
    for (Memory(moved, fall, product), weight) in memory.iter().zip(weights) {
        let correction = weight - dot(fall, &step) / product;
        add_scaled(&mut step, correction, moved);
    }
    step.iter_mut().zip(&from.leeways).for_each(|(step, leeway)| *step = leeway.allow(*step));
    let length_m = |step: &Pose| step[0].abs().max(step[1].abs()).max(step[2].abs() * degree_m);
    let longest_d = step.iter().map(length_m).fold(1e-100, f64::max) / diameter_m;
    let wanted_d = if memory.is_empty() { FIRST_STEP_D } else { longest_d.min(LONGEST_STEP_D) };
    step.as_flattened_mut().iter_mut().for_each(|part| *part *= wanted_d / longest_d);
    step
}

impl Trial<'_> {
    fn foothold(&mut self, mut poses: Vec<Pose>, climb: &Climb) -> Foothold {
        let (room, diameter_m) = (&self.task.room, self.task.diameter_m);
        room.confine(&mut poses);
        let mut slopes = vec![[0.0; 3]; poses.len()];
        let value = self.value(&poses, Look::Smooth(climb.widening), Some(&mut slopes))
            - room.crowding(&poses, climb.stiffness / (diameter_m * diameter_m), &mut slopes);
        let leeways = poses.iter().zip(&mut slopes).enumerate().map(|(berth, (pose, slope))| {
            let leeway = room.leeway(berth, pose, slope);
            *slope = leeway.allow(*slope);
            leeway
        });
        Foothold { leeways: leeways.collect(), poses, value, slopes }
    }

    /// The first part of a step that gains enough.
    fn advance(&mut self, from: &Foothold, step: &[Pose], climb: &Climb) -> Option<Foothold> {
        let (promise, mut share) = (dot(&from.slopes, step), 1.0);
        for _ in 0..MAX_CUTS {
            if promise <= 0.0 || self.is_spent() {
                break;
            }
            let mut poses = from.poses.clone();
            add_scaled(&mut poses, share, step);
            let to = self.foothold(poses, climb);
            let kept = (to.value - from.value) / (share * promise);
            if kept > 1e-4 {
                return Some(to);
            }
            share *= (0.5 / (1.0 - kept)).max(0.1);
        }
        None
    }

    /// Climbs from a farm, which may break the spacing both before and after.
    pub(super) fn climb(&mut self, poses: Vec<Pose>, climb: Climb) -> Vec<Pose> {
        if self.is_spent() {
            return poses;
        }
        let (mut at, mut memory) = (self.foothold(poses, &climb), VecDeque::new());
        let mut values = vec![at.value];
        loop {
            let step = direction(&at, &memory, self.task.diameter_m);
            let Some(next) = self.advance(&at, &step, &climb) else {
                if memory.is_empty() {
                    return at.poses;
                }
                memory.clear();
                continue;
            };
            let Foothold { poses: mut moved, slopes: mut fall, .. } =
                std::mem::replace(&mut at, next);
            for (berth, leeway) in at.leeways.iter().enumerate() {
                let between =
                    |a: Pose, b: Pose| leeway.allow([a[0] - b[0], a[1] - b[1], a[2] - b[2]]);
                moved[berth] = between(at.poses[berth], moved[berth]);
                fall[berth] = between(fall[berth], at.slopes[berth]);
            }
            let product = dot(&moved, &fall);
            if product > 1e-100 {
                if memory.len() == MEMORY {
                    memory.pop_front();
                }
                memory.push_back(Memory(moved, fall, product));
            }
            values.push(at.value);
            if let Some(earlier) = values.iter().nth_back(PATIENCE) {
                let gain = at.value - earlier;
                if gain < climb.tolerance || at.value + HOPE * gain < climb.goal {
                    return at.poses;
                }
            }
        }
    }

    /// Climbs, more stiffly for as long as turbines are too close, and settles the farm.
    pub(super) fn ascend(&mut self, mut poses: Vec<Pose>, mut climb: Climb) -> Option<Candidate> {
        for _ in 0..3 {
            poses = self.climb(poses, climb);
            if !self.task.room.is_crowded(&poses) {
                break;
            }
            climb.stiffness *= 30.0;
        }
        self.settle(poses)
    }
}

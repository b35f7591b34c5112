//! Jimenez's deflection: how far a yawed rotor pushes its wake aside.

use std::sync::LazyLock;

use crate::curve::Curve;

const NODES: usize = 20;
/// The series of the tangent. A wake leaves at under 0.15 rad for each unit of thrust, so the
/// next term is worth less than a nanometre.
const TANGENT: [f64; 5] = [1.0, 1.0 / 3.0, 2.0 / 15.0, 17.0 / 315.0, 62.0 / 2835.0];

/// PyWake's trapezoid rule over a wake of length 1: nodes, which crowd at the rotor, and weights.
static RULE: LazyLock<[[f64; NODES]; 2]> = LazyLock::new(|| {
    let node = |index: usize| {
        let power = 1.1 * index.min(NODES - 1) as f64 / (NODES - 1) as f64;
        (libm::pow(10.0, power) - 1.0) / (libm::pow(10.0, 1.1) - 1.0)
    };
    let weight = |index: usize| (node(index + 1) - node(index.saturating_sub(1))) / 2.0;
    [std::array::from_fn(node), std::array::from_fn(weight)]
});

/// A rotor's angle to the wind. A positive one is anticlockwise seen from above, and pushes the
/// wake to the right looking downwind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Yaw {
    pub(crate) sin: f64,
    pub(crate) cos: f64,
}

impl Yaw {
    pub(crate) fn new(yaw_deg: f64) -> Self {
        let (sin, cos) = libm::sincos(yaw_deg.to_radians());
        Self { sin, cos }
    }

    /// The angle at which the wake leaves, for each unit of thrust along the wind.
    #[inline]
    pub(crate) fn skew(self) -> f64 {
        self.cos * self.cos * self.sin / 2.0
    }

    /// More than the wake can move aside for each metre downwind, in any wind.
    #[inline]
    pub(crate) fn steepest(self, curve: &Curve) -> f64 {
        let angle_rad = curve.greatest_thrust() * self.cos * self.cos * self.skew().abs();
        angle_rad * (1.0 + angle_rad)
    }
}

/// A wake's shift at one distance, as a series in the angle at which it leaves the rotor.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bend([f64; TANGENT.len()]);

impl Bend {
    /// More than the shift for each unit of the slope at which the wake leaves. The trapezoid rule
    /// exceeds the integral by less than its first interval and the growth of each over the last.
    #[inline]
    pub(crate) fn longest_lever_m(distance_m: f64, decay_per_m: f64) -> f64 {
        distance_m * (0.013 + 1.15 / (1.0 + decay_per_m * distance_m))
    }

    /// At `t` metres the angle has fallen by the square of `1 + decay_per_m * t`.
    pub(crate) fn new(distance_m: f64, decay_per_m: f64) -> Self {
        let [nodes, weights] = &*RULE;
        let mut moments = [0.0; TANGENT.len()];
        for (node, weight) in nodes.iter().zip(weights) {
            let spread = 1.0 + decay_per_m * distance_m * node;
            let left = 1.0 / (spread * spread);
            let mut term = weight * left;
            for moment in &mut moments {
                *moment += term;
                term *= left * left;
            }
        }
        Self(std::array::from_fn(|order| TANGENT[order] * moments[order] * distance_m))
    }

    /// The shift for each radian of a small angle.
    #[inline]
    pub(crate) fn lever_m(&self) -> f64 {
        self.0[0]
    }

    /// The shift to the right, looking downwind.
    #[inline]
    pub(crate) fn shift_m(&self, angle_rad: f64) -> f64 {
        angle_rad * self.0.iter().rev().fold(0.0, |sum, term| sum * angle_rad * angle_rad + term)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_equals_the_sum_of_tangents() {
        let (distance_m, decay_per_m, angle) = (910.0, 0.1 / 130.0, 0.14);
        let slope = |node: f64| {
            let spread = 1.0 + decay_per_m * distance_m * node;
            libm::tan(angle / (spread * spread))
        };
        let trapezoid =
            |ends: &[f64]| (ends[1] - ends[0]) * (slope(ends[0]) + slope(ends[1])) / 2.0;
        let sum_m = distance_m * RULE[0].windows(2).map(trapezoid).sum::<f64>();
        assert!((Bend::new(distance_m, decay_per_m).shift_m(angle) - sum_m).abs() < 1e-9);
    }

    #[test]
    fn no_shift_passes_its_bound() {
        for decay_per_m in [0.0, 1e-4, 1e-3, 1e-2, 1.0] {
            for distance_m in [1.0, 1e2, 1e3, 1e4, 1e6] {
                let most_m = libm::tan(0.4) * Bend::longest_lever_m(distance_m, decay_per_m);
                assert!(Bend::new(distance_m, decay_per_m).shift_m(0.4) < most_m);
            }
        }
    }
}

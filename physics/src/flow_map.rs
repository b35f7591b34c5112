//! The wind between the turbines, for pictures of the flow.

use crate::curve::Rotor;
use crate::geometry::Point;
use crate::wake::{ABREAST_M, Bend, WakeLaw, Yaw};

/// The radius of the rotor that stands in for a point.
const PROBE_RADIUS_M: f64 = 1e-3;

/// A running turbine in a flow that has been solved.
#[derive(Clone, Copy, Debug)]
pub struct Running<'a> {
    /// Where it stands.
    pub at: Point,
    /// Its type.
    pub rotor: &'a Rotor,
    /// Its yaw.
    pub yaw_deg: f64,
    /// The wind at its hub.
    pub wind_m_s: f64,
}

/// The share of the free wind that is lost at each of some points, at hub height.
pub fn deficits(law: &WakeLaw, turbines: &[Running], from_deg: f64, points: &[Point]) -> Vec<f64> {
    let wind = libm::sincos(from_deg.to_radians());
    let mut squares = vec![0.0; points.len()];
    for &Running { at, rotor, yaw_deg, wind_m_s } in turbines {
        let yaw = Yaw::new(yaw_deg);
        let thrust = rotor.curve.thrust(wind_m_s * yaw.cos) * yaw.cos * yaw.cos;
        for (square, &point) in squares.iter_mut().zip(points) {
            let (distance_m, across_m) = (point - at).in_wind(wind);
            let section = law.section([rotor.diameter_m / 2.0, PROBE_RADIUS_M], distance_m);
            let reach_m = section.reach_m() + yaw.steepest(&rotor.curve) * distance_m;
            if distance_m > ABREAST_M && across_m.abs() < reach_m {
                let bend = Bend::new(distance_m, law.deflection_decay / rotor.diameter_m);
                let share = section.share((across_m + bend.shift_m(thrust * yaw.skew())).abs());
                let deficit = share * section.dilution().deficit(thrust);
                *square += deficit * deficit;
            }
        }
    }
    squares.into_iter().map(|square| square.sqrt().min(1.0)).collect()
}

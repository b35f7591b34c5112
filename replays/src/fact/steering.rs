//! The facts of steering.

use serde::{Deserialize, Serialize};
use windmoor_physics::geometry::Point;

use crate::{BerthId, Id, RowId};

/// What the floaters and their rotors can do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SteeringLimits {
    /// How far a floater may be from the middle of its berth.
    pub range_m: f64,
    /// How far a rotor may be yawed.
    pub max_yaw_deg: f64,
    /// How fast a floater can be moved.
    pub winch_m_per_min: f64,
}

/// A row of the steering table. Each list has a number for every berth, or none for all zeros.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RowDefinition {
    /// Its number.
    pub row: RowId,
    /// The direction of its wind.
    pub from_deg: f64,
    /// The speed of its wind, if it has one.
    pub wind_m_s: Option<f64>,
    /// Metres east of the middle of each berth.
    pub x_m: Vec<f64>,
    /// Metres north of it.
    pub y_m: Vec<f64>,
    /// Each rotor's angle to the wind.
    pub yaw_deg: Vec<f64>,
}

impl RowDefinition {
    /// Where it puts the floater at a berth, and how it yaws the rotor.
    pub fn stance(&self, berth: BerthId) -> (Point, f64) {
        let of = |list: &[f64]| list.get(berth.index()).copied().unwrap_or(0.0);
        (Point { x_m: of(&self.x_m), y_m: of(&self.y_m) }, of(&self.yaw_deg))
    }
}

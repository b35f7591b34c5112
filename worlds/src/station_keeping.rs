//! A world's catenary moorings, in the terms of the physics.

use std::f64::consts::PI;

use windmoor_physics::curve::Rotor;
use windmoor_physics::geometry::Point;
use windmoor_physics::mooring::{Force, Line, Mooring, Unholdable};

use crate::World;
use crate::schema::CatenaryLines;

/// A table's power may creep up above the rated wind, so this share of its greatest counts as it.
const RATED_SHARE: f64 = 0.999;

/// The mooring that every berth has, and the thrusts that it must hold.
#[derive(Clone, Debug)]
pub struct StationKeeping {
    /// The lines and their limits.
    pub mooring: Mooring,
    /// The length of each line as it is laid.
    pub length_m: f64,
    /// The greatest thrust at each berth.
    pub thrusts_n: Vec<f64>,
}

impl StationKeeping {
    /// Whether a berth's floater can be held at an offset in a wind from `from_deg`, both at its
    /// greatest thrust and with its rotor stopped. A steering table must pass this.
    pub fn holds(
        &self,
        berth: usize,
        offset: Point,
        from_deg: f64,
        yaw_deg: f64,
    ) -> Result<(), Unholdable> {
        self.mooring.hold(offset, Force::of_rotor(self.thrusts_n[berth], from_deg, yaw_deg))?;
        self.mooring.hold(offset, Force::default()).map(drop)
    }
}

impl CatenaryLines {
    /// Pitching sheds thrust above the rated wind, whatever constant coefficient the wakes use.
    fn thrust_n(&self, Rotor { diameter_m, curve }: &Rotor) -> f64 {
        let from_the_curve = || {
            let area_m2 = PI * diameter_m * diameter_m / 4.0;
            let speeds_m_s = (0..10_000).map(|wind_cm_s| f64::from(wind_cm_s) / 100.0);
            let rated_w = RATED_SHARE * curve.rated_power_w();
            let below_rated = speeds_m_s.take_while(|&wind_m_s| curve.power_w(wind_m_s) < rated_w);
            let greatest = below_rated.map(|u| curve.thrust(u) * u * u).fold(0.0, f64::max);
            self.air_density_kg_m3 * area_m2 * greatest / 2.0
        };
        self.thrust_kn.map_or_else(from_the_curve, |thrust_kn| thrust_kn * 1e3)
    }
}

impl World {
    /// The catenary moorings, if the world describes them.
    pub fn station_keeping(&self) -> Option<StationKeeping> {
        let moorings = self.moorings.as_ref()?;
        let lines = moorings.catenary.as_ref()?;
        let line = Line { weight_n_per_m: lines.weight_n_per_m, ea_n: lines.ea_n };
        let height_m = (lines.depth_m - lines.fairlead_depth_m).max(0.0);
        let span_m = (moorings.radius_m - lines.fairlead_radius_m).max(0.0);
        let at_rest_n = line.solve(span_m, height_m, lines.length_m).h_n;
        let mooring = Mooring {
            line,
            headings: moorings.bearings_deg().map(|to| Point::default().moved(to, 1.0)).collect(),
            anchor_radius_m: moorings.radius_m,
            fairlead_radius_m: lines.fairlead_radius_m,
            height_m,
            min_h_n: lines.min_horizontal_kn.map_or(at_rest_n, |least_kn| least_kn * 1e3),
            max_tension_n: lines.breaking_kn * 1e3 / lines.safety_factor,
        };
        let rotors = self.rotors();
        let by_type: Vec<_> = rotors.types.iter().map(|of| lines.thrust_n(of)).collect();
        let thrusts_n = rotors.type_at.iter().map(|&of| by_type[of]).collect();
        Some(StationKeeping { mooring, length_m: lines.length_m, thrusts_n })
    }
}

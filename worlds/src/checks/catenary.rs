//! Checks that catenary lines reach their anchors.

use windmoor_physics::mooring::Pose;

use super::{Checker, below};
use crate::StationKeeping;

const CATENARY: &[&str] = &["moorings", "catenary"];

impl Checker<'_> {
    /// The moorings, if they are described and have no mistake.
    pub(super) fn catenary(&mut self) -> Option<StationKeeping> {
        let moorings = self.world.moorings.as_ref()?;
        let lines = moorings.catenary.as_ref().filter(|_| self.sound(&[&["moorings"]]))?;
        let mut refuse = |field: &str, message: String, cure: String| {
            self.fault(&below(CATENARY, &[field]), message, cure);
            None
        };
        if lines.fairlead_depth_m >= lines.depth_m {
            let cure = format!("give less than `depth_m`, which is {}", lines.depth_m);
            return refuse("fairlead_depth_m", "the fairleads are in the sea bed".into(), cure);
        }
        if lines.fairlead_radius_m >= moorings.radius_m {
            let cure =
                format!("give less than `moorings.radius_m`, which is {}", moorings.radius_m);
            return refuse("fairlead_radius_m", "the fairleads reach the anchors".into(), cure);
        }
        if !self.sound(&[&["turbine", "curve"], &["turbine_types"]]) {
            return None;
        }
        let keeping = self.world.station_keeping()?;
        let mooring = &keeping.mooring;
        let tension_n = mooring.balance(Pose::default(), &[lines.length_m]).lines[0].tension_n();
        if tension_n > mooring.max_tension_n {
            let chord_m = mooring.chords_m(Pose::default()).next()?;
            let (field, complaint, cure) = match lines.length_m < chord_m {
                true => ("length_m", "is too short to reach", "lengthen it"),
                false => {
                    ("breaking_kn", "is too weak to reach", "lengthen it, or make it stronger")
                }
            };
            let message = format!(
                "a line of {} m {complaint} its anchor, {chord_m:.1} m away: at rest it would carry \
                 {:.0} kN, and its limit is {:.0}",
                lines.length_m,
                tension_n / 1e3,
                mooring.max_tension_n / 1e3,
            );
            self.fault(&below(CATENARY, &[field]), message, cure);
            return None;
        }
        if keeping.thrusts_n.contains(&0.0) && lines.thrust_kn.is_none() {
            let cure = "give `thrust_kn`, or give the turbine's curve a `ct`";
            self.fault(CATENARY, "the thrust on the moorings is not known", cure);
            return None;
        }
        Some(keeping)
    }
}

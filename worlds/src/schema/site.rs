//! The site and its wakes.

use windmoor_physics::flow::Frandsen;
use windmoor_physics::wake::{Coverage, Profile, WakeLaw};

use super::FRACTION;

section! {
    /// Where the farm is.
    pub struct Site {
        /// Degrees north, for the hours of daylight.
        latitude_deg: f64 = 55.0, in -90.0..=90.0;
        /// Degrees east, for the time of noon.
        longitude_deg: f64 = 0.0, in -180.0..=180.0;
        /// The voyage from the hub to any berth.
        hub_distance_km: f64 = 50.0, in 0.0..=2_000.0;
    }
}

section! {
    /// How turbines shade each other.
    pub struct Wakes {
        /// The wake model.
        model: WakeModel = WakeModel::JensenOverlap;
        /// Growth of a Jensen wake's radius for each metre downwind.
        decay: f64 = 0.05, in 0.0..=0.2;
        /// Growth of a Gaussian wake's standard deviation for each metre downwind.
        gauss_growth: f64 = 0.032_455_5, in 0.0..=0.2;
        /// Jimenez's `b`: a yawed rotor's wake loses its angle as 1 / (1 + b x/D)².
        deflection_decay: f64 = 0.1, in 0.0..=10.0;
        /// Turbulence intensity of the free stream.
        ambient_turbulence: f64 = 0.07, in FRACTION;
        /// `a` in Frandsen's added intensity, 1 / (a + b (x/D) / sqrt(Ct)).
        frandsen_offset: f64 = 1.5, in 0.01..=100.0;
        /// `b` in that formula.
        frandsen_slope: f64 = 0.8, in 0.01..=100.0;
        /// Wakes older than this many rotor diameters add no turbulence.
        turbulence_reach_d: f64 = 10.0, in 0.0..=100.0;
    }
}

choice! {
    /// The wake model.
    #[derive(Copy)]
    pub enum WakeModel {
        /// No wakes.
        Off,
        /// Jensen's wake, felt in full if it covers the hub.
        JensenHub,
        /// Jensen's wake, weighted by the share of the rotor that it covers.
        JensenOverlap,
        /// Jensen's wake, felt in full once it touches the rotor.
        JensenTouch,
        /// The Gaussian wake of the IEA 37 case studies, felt at the hub.
        Gauss,
    }
}

impl Wakes {
    /// The wake model, or `None` if wakes are off.
    pub fn law(&self) -> Option<WakeLaw> {
        let (profile, growth) = match self.model {
            WakeModel::Off => return None,
            WakeModel::JensenHub => (Profile::Jensen(Coverage::Hub), self.decay),
            WakeModel::JensenOverlap => (Profile::Jensen(Coverage::Overlap), self.decay),
            WakeModel::JensenTouch => (Profile::Jensen(Coverage::Touch), self.decay),
            WakeModel::Gauss => (Profile::Gauss, self.gauss_growth),
        };
        let Self { deflection_decay, turbulence_reach_d, .. } = *self;
        Some(WakeLaw { profile, growth, deflection_decay, turbulence_reach_d })
    }

    /// The turbulence model.
    pub fn frandsen(&self) -> Frandsen {
        let (offset, slope) = (self.frandsen_offset, self.frandsen_slope);
        Frandsen { ambient: self.ambient_turbulence, offset, slope }
    }
}

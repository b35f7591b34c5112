//! One wake: how it widens, how deep it is, and how much of it a rotor feels.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// How much of a wake's deficit reaches a rotor that is partly inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// All of it if the hub is inside, otherwise none.
    Hub,
    /// The share of the rotor's disc that is inside.
    Overlap,
    /// All of it as soon as the wake touches the disc.
    Touch,
}

/// A wake's profile across the wind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// Jensen's: level, out to a sharp edge.
    Jensen(Coverage),
    /// Bastankhah's Gaussian as the IEA 37 case studies simplify it, felt at the hub.
    Gauss,
}

/// A wake model and its constants.
#[derive(Clone, Copy, Debug)]
pub struct WakeLaw {
    /// The profile.
    pub profile: Profile,
    /// Growth of Jensen's radius, or of the Gaussian's standard deviation, for each metre downwind.
    pub growth: f64,
    /// Jimenez's decay of a deflected wake's angle, for each diameter downwind.
    pub deflection_decay: f64,
    /// Wakes older than this many diameters add no turbulence.
    pub turbulence_reach_d: f64,
}

/// Beyond this many standard deviations a Gaussian is under 1e-13 of its peak.
const GAUSS_REACH: f64 = 7.75;

/// A wake where it passes a rotor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section {
    pub(crate) profile: Profile,
    /// Jensen's radius, or the Gaussian's standard deviation.
    pub(crate) width_m: f64,
    pub(crate) source_radius_m: f64,
    pub(crate) target_radius_m: f64,
}

/// What distance has done to a wake's depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dilution {
    /// The factor on the thrust coefficient.
    pub(crate) of_thrust: f64,
    /// The factor on the deficit.
    pub(crate) of_deficit: f64,
}

impl WakeLaw {
    #[inline]
    pub(crate) fn section(
        &self,
        [source_radius_m, target_radius_m]: [f64; 2],
        at_m: f64,
    ) -> Section {
        let at_rotor_m = match self.profile {
            Profile::Jensen(_) => source_radius_m,
            Profile::Gauss => source_radius_m * FRAC_1_SQRT_2,
        };
        let width_m = at_rotor_m + self.growth * at_m;
        Section { profile: self.profile, width_m, source_radius_m, target_radius_m }
    }
}

/// Momentum theory's deficit behind a rotor, as a share of the wind.
#[inline]
pub(crate) fn momentum_deficit(thrust: f64) -> f64 {
    1.0 - (1.0 - thrust.min(1.0)).sqrt()
}

impl Dilution {
    /// The deficit on the wake's axis.
    #[inline]
    pub(crate) fn deficit(self, thrust: f64) -> f64 {
        momentum_deficit(thrust * self.of_thrust) * self.of_deficit
    }
}

impl Section {
    /// A rotor this far from the axis, or farther, feels nothing.
    #[inline]
    pub(crate) fn reach_m(&self) -> f64 {
        match self.profile {
            Profile::Jensen(_) => self.width_m + self.target_radius_m,
            Profile::Gauss => self.width_m * GAUSS_REACH,
        }
    }

    #[inline]
    pub(crate) fn dilution(&self) -> Dilution {
        let ratio = self.source_radius_m / self.width_m;
        match self.profile {
            Profile::Jensen(_) => Dilution { of_thrust: 1.0, of_deficit: ratio * ratio },
            Profile::Gauss => Dilution { of_thrust: ratio * ratio / 2.0, of_deficit: 1.0 },
        }
    }

    /// The share of the axis's deficit that is felt by a rotor `offset_m` from it.
    #[inline]
    pub(crate) fn share(&self, offset_m: f64) -> f64 {
        match self.profile {
            _ if offset_m >= self.reach_m() => 0.0,
            Profile::Gauss => libm::exp(-offset_m * offset_m / (2.0 * self.width_m * self.width_m)),
            Profile::Jensen(Coverage::Touch) => 1.0,
            Profile::Jensen(Coverage::Hub) => f64::from(offset_m < self.width_m),
            Profile::Jensen(Coverage::Overlap) => {
                overlap(self.width_m, self.target_radius_m, offset_m)[0]
            }
        }
    }
}

/// The share of a rotor's disc that lies in a wake's, and its slopes against the wake's radius and
/// against the offset of their centres.
#[inline]
pub(crate) fn overlap(wake: f64, rotor: f64, offset: f64) -> [f64; 3] {
    if offset >= wake + rotor {
        return [0.0; 3];
    } else if offset <= wake - rotor {
        return [1.0, 0.0, 0.0];
    } else if offset <= rotor - wake {
        return [wake * wake / (rotor * rotor), 2.0 * wake / (rotor * rotor), 0.0];
    }
    let half_angle = |near: f64, far: f64| {
        let cosine = (near * near + offset * offset - far * far) / (2.0 * near * offset);
        libm::acos(cosine.clamp(-1.0, 1.0))
    };
    let (at_wake, at_rotor) = (half_angle(wake, rotor), half_angle(rotor, wake));
    let sine = libm::sin(at_wake);
    let lens = at_wake * wake * wake + at_rotor * rotor * rotor - wake * offset * sine;
    [lens, 2.0 * at_wake * wake, -2.0 * wake * sine].map(|area| area / (PI * rotor * rotor))
}

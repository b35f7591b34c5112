//! The mean power of any farm over a wind rose, and its gradient.
//!
//! Each direction is solved from upwind to downwind, as [`crate::flow`] does. The slopes of every
//! wake are noted on the way, and then followed back from downwind to upwind.

use super::{Pose, place};
use crate::curve::Rotors;
use crate::rose::Sector;
use crate::wake::{ABREAST_M, Bend, Coverage, Profile, Section, WakeLaw, Yaw, overlap};

/// Keeps the slope of a root finite where a turbine is in no wake.
pub(super) const LEAST_SQUARES: f64 = 1e-30;

/// How wakes are seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Look {
    /// As the model has them.
    Exact,
    /// With no sharp edge, and this many times as wide but no deeper (Thomas and Ning, 2018).
    Smooth(f64),
}

impl Look {
    pub(super) fn widening(self) -> f64 {
        if let Self::Smooth(widening) = self { widening } else { 1.0 }
    }

    fn reach_m(self, section: &Section) -> f64 {
        let is_touch = section.profile == Profile::Jensen(Coverage::Touch);
        (section.reach_m() + f64::from(is_touch) * section.target_radius_m) * self.widening()
    }

    /// The share that a rotor feels, and its slopes against the wake's width and the offset.
    #[inline]
    fn share(self, section: &Section, offset_m: f64) -> [f64; 3] {
        let Self::Smooth(widening) = self else { return [section.share(offset_m.abs()), 0.0, 0.0] };
        let (width_m, radius_m) = (section.width_m, section.target_radius_m);
        let Profile::Jensen(coverage) = section.profile else {
            let inverse = 1.0 / (width_m * widening);
            let sigmas = offset_m * inverse;
            let share = libm::exp(-0.5 * sigmas * sigmas);
            let slope = -share * sigmas * inverse;
            return [share, -slope * sigmas * widening, slope];
        };
        let edge_m = width_m + f64::from(coverage == Coverage::Touch) * radius_m;
        let [share, by_width, by_offset] = overlap(edge_m, radius_m, offset_m.abs() / widening);
        [share, by_width, by_offset / widening.copysign(offset_m)]
    }
}

/// The deficit on a wake's axis, and its slopes against the thrust and the wake's width.
#[inline]
fn depth(section: &Section, thrust: f64) -> [f64; 3] {
    let dilution = section.dilution();
    let root = (1.0 - thrust * dilution.of_thrust).max(0.0).sqrt();
    let deficit = (1.0 - root) * dilution.of_deficit;
    let by_thrust =
        if root > 0.0 { dilution.of_thrust * dilution.of_deficit / (2.0 * root) } else { 0.0 };
    let diluted = if section.profile == Profile::Gauss { by_thrust * thrust } else { deficit };
    [deficit, by_thrust, -2.0 * diluted / section.width_m]
}

/// A turbine in the frame of one wind.
#[derive(Clone, Copy)]
struct Turbine {
    berth: usize,
    along_m: f64,
    across_m: f64,
    radius_m: f64,
    yaw: Yaw,
    /// The most that its wake can move aside for each metre downwind.
    steepest: f64,
    /// Where its wakes end in the list of them.
    wakes_end: usize,
    /// The slopes of the farm's power against `along_m`, `across_m` and the skew of its yaw.
    slopes: [f64; 3],
}

/// The slopes of the square of one wake's deficit.
#[derive(Clone, Copy)]
struct Slopes {
    source: usize,
    case: usize,
    by_thrust: f64,
    by_distance: f64,
    by_offset: f64,
    by_skew: f64,
}

/// A turbine in one case: a speed or, where no thrust depends on the wind, all speeds at once.
#[derive(Clone, Copy, Default)]
struct State {
    squares: f64,
    /// Along the wind.
    thrust: f64,
    /// The slopes of its own power, and of its thrust, against `squares` and its yaw's cosine.
    power_by: [f64; 2],
    thrust_by: [f64; 2],
    /// The slope of the farm's power against `thrust`.
    worth: f64,
}

/// Works out a farm's power, in room that it keeps from one time to the next.
pub(super) struct Energy<'a> {
    law: WakeLaw,
    rotors: &'a Rotors,
    is_yawing: bool,
    is_thrust_constant: bool,
    turbines: Vec<Turbine>,
    wakes: Vec<Slopes>,
    cases: usize,
    states: Vec<State>,
}

impl<'a> Energy<'a> {
    /// Unless it `is_yawing`, every yaw must be zero.
    pub(super) fn new(law: WakeLaw, rotors: &'a Rotors, is_yawing: bool) -> Self {
        let is_thrust_constant = rotors.types.iter().all(|of| of.curve.constant_thrust().is_some());
        let (turbines, wakes, states) = Default::default();
        Self { law, rotors, is_yawing, is_thrust_constant, turbines, wakes, cases: 1, states }
    }

    /// A sector's part of the mean power. Its part of a smooth look's slopes is added to `gradient`.
    pub(super) fn power_w(
        &mut self,
        sector: &Sector,
        poses: &[Pose],
        look: Look,
        gradient: Option<&mut [Pose]>,
    ) -> f64 {
        let (sin, cos) = libm::sincos(sector.from_deg.to_radians());
        self.line_up(poses, (sin, cos));
        self.cases = if self.is_thrust_constant { 1 } else { sector.speeds.len() };
        self.wakes.clear();
        self.states.clear();
        self.states.resize(poses.len() * self.cases, State::default());
        let mut power_w = 0.0;
        for rank in 0..poses.len() {
            (0..rank).for_each(|source| self.shade(source, rank, look));
            self.turbines[rank].wakes_end = self.wakes.len();
            power_w += self.run(rank, sector);
        }
        let Some(gradient) = gradient else { return power_w };
        for rank in (0..poses.len()).rev() {
            let by_cosine = self.trace_back(rank);
            let Turbine { berth, yaw, slopes: [along, across, skew], .. } = self.turbines[rank];
            let skew_by_yaw = yaw.cos * (yaw.cos * yaw.cos / 2.0 - yaw.sin * yaw.sin);
            gradient[berth][0] += across * cos - along * sin;
            gradient[berth][1] -= along * cos + across * sin;
            gradient[berth][2] += (skew * skew_by_yaw - by_cosine * yaw.sin).to_radians();
        }
        power_w
    }

    fn line_up(&mut self, poses: &[Pose], wind: (f64, f64)) {
        self.turbines.clear();
        self.turbines.extend(poses.iter().enumerate().map(|(berth, pose)| {
            let (along_m, across_m) = (place(pose) - place(&poses[0])).in_wind(wind);
            let rotor = self.rotors.at(berth);
            let yaw = if self.is_yawing { Yaw::new(pose[2]) } else { Yaw { sin: 0.0, cos: 1.0 } };
            Turbine {
                berth,
                along_m,
                across_m,
                radius_m: rotor.diameter_m / 2.0,
                yaw,
                steepest: yaw.steepest(&rotor.curve),
                wakes_end: 0,
                slopes: [0.0; 3],
            }
        }));
        self.turbines.sort_by(|a, b| a.along_m.total_cmp(&b.along_m));
    }

    /// Lays one turbine's wake on another, both given by their ranks.
    #[inline]
    fn shade(&mut self, source: usize, target: usize, look: Look) {
        let (from, to) = (&self.turbines[source], &self.turbines[target]);
        let (distance_m, across_m) = (to.along_m - from.along_m, to.across_m - from.across_m);
        let section = self.law.section([from.radius_m, to.radius_m], distance_m);
        if across_m.abs() >= look.reach_m(&section) + from.steepest * distance_m
            || distance_m <= ABREAST_M
        {
            return;
        }
        let decay_per_m = self.law.deflection_decay / (2.0 * from.radius_m);
        let bend =
            if self.is_yawing { Bend::new(distance_m, decay_per_m) } else { Bend::default() };
        let (skew, spread) = (from.yaw.skew(), 1.0 + decay_per_m * distance_m);
        let mut felt = [0.0; 3];
        for case in 0..self.cases {
            let thrust = self.states[source * self.cases + case].thrust;
            if case == 0 || skew != 0.0 {
                felt = look.share(&section, across_m + bend.shift_m(thrust * skew));
            }
            let ([share, share_by_width, share_by_offset], [depth, by_thrust, by_width]) =
                (felt, depth(&section, thrust));
            let deficit = share * depth;
            self.states[target * self.cases + case].squares += deficit * deficit;
            let by_offset = 2.0 * deficit * depth * share_by_offset;
            let by_angle = by_offset * bend.lever_m();
            let by_width = 2.0 * deficit * (share_by_width * depth + share * by_width);
            self.wakes.push(Slopes {
                source,
                case,
                by_thrust: 2.0 * deficit * share * by_thrust + by_angle * skew,
                // The wake's own angle here, from which the trapezoids' differs by a thousandth.
                by_distance: by_width * self.law.growth
                    + by_offset * thrust * skew / (spread * spread),
                by_offset,
                by_skew: by_angle * thrust,
            });
        }
    }

    /// The power of a turbine on which every wake has been laid. This sets its thrust too.
    fn run(&mut self, rank: usize, sector: &Sector) -> f64 {
        let Turbine { berth, yaw: Yaw { cos, .. }, .. } = self.turbines[rank];
        let (curve, mut total_w) = (&self.rotors.at(berth).curve, 0.0);
        for (case, speeds) in sector.speeds.chunks(sector.speeds.len() / self.cases).enumerate() {
            let state = &mut self.states[rank * self.cases + case];
            let root = (state.squares + LEAST_SQUARES).sqrt();
            let left = (1.0 - root).max(0.0);
            // The slopes of the wind that is square to the rotor, for a free wind of 1 m/s.
            let normal_by = [-f64::from(left > 0.0) * cos / (2.0 * root), left];
            let mut by_normal = 0.0;
            for speed in speeds {
                let [power_w, slope] = curve.power_and_slope(speed.wind_m_s * left * cos);
                total_w += speed.share * power_w;
                by_normal += speed.share * slope * speed.wind_m_s;
            }
            let [thrust, slope] = curve.thrust_and_slope(speeds[0].wind_m_s * left * cos);
            state.power_by = normal_by.map(|by| by * by_normal);
            state.thrust = thrust * cos * cos;
            state.thrust_by = normal_by.map(|by| by * slope * speeds[0].wind_m_s * cos * cos);
            state.thrust_by[1] += 2.0 * thrust * cos;
        }
        total_w
    }

    /// Passes what a turbine's wind is worth back to the sources of its wakes, and returns the slope
    /// of the farm's power against the cosine of its yaw.
    fn trace_back(&mut self, rank: usize) -> f64 {
        let cases = self.cases;
        let (upwind, own) = self.states.split_at_mut(rank * cases);
        let worth =
            |state: &State, of: usize| state.power_by[of] + state.worth * state.thrust_by[of];
        let first = rank.checked_sub(1).map_or(0, |before| self.turbines[before].wakes_end);
        for wake in &self.wakes[first..self.turbines[rank].wakes_end] {
            let worth = worth(&own[wake.case], 0);
            upwind[wake.source * cases + wake.case].worth += worth * wake.by_thrust;
            for (axis, slope) in [wake.by_distance, wake.by_offset].into_iter().enumerate() {
                self.turbines[rank].slopes[axis] += worth * slope;
                self.turbines[wake.source].slopes[axis] -= worth * slope;
            }
            self.turbines[wake.source].slopes[2] += worth * wake.by_skew;
        }
        own[..cases].iter().map(|state| worth(state, 1)).sum()
    }
}

//! One trial of a search: its random numbers, its allowance, and what it is trying to raise.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::energy::{Energy, Look};
use super::room::Room;
use super::steady::{Scratch, Steady};
use super::{Farm, Pose};
use crate::rose::WindRose;
use crate::wake::Profile;

/// A search merges the speeds of each direction into at most this many.
const MAX_SPEEDS: usize = 12;
/// The slopes of every pair of more turbines than this would not stay near the processor.
const MAX_STEADY_TURBINES: usize = 512;
/// A Gaussian that grows this much more slowly is about as wide as Jensen's wake.
const GAUSS_FOR_JENSEN: f64 = 0.6;
/// A move of one diameter, or a yaw of one radian, must gain this share of a turbine's energy.
/// What gains nothing is then left undone.
const RELUCTANCE: f64 = 1e-3;

/// What a search is to raise, and within what limits.
pub(super) struct Task<'a> {
    pub(super) farm: Farm<'a>,
    pub(super) room: Room<'a>,
    pub(super) diameter_m: f64,
    rose: WindRose,
    /// The farm itself if `is_steady`, and otherwise a likeness that is good enough to pick spots.
    pub(super) steady: Steady<'a>,
    is_steady: bool,
    /// The mean power of one turbine in no wake. Values are counted in it.
    pub(super) unit_w: f64,
}

impl<'a> Task<'a> {
    pub(super) fn new(farm: Farm<'a>, rose: &WindRose, room: Room<'a>) -> Self {
        let Farm { law, rotors, berths, .. } = farm;
        let rotor = rotors.at(0);
        let rose = rose.coarsened(&rotor.curve, MAX_SPEEDS);
        let mean = |of: &dyn Fn(f64) -> f64| -> f64 {
            let speeds = rose.sectors().iter().flat_map(|sector| &sector.speeds);
            speeds.map(|speed| speed.share * of(speed.wind_m_s)).sum()
        };
        let free_w = |berth| mean(&|wind_m_s| rotors.at(berth).curve.power_w(wind_m_s));
        let thrust = rotor.curve.constant_thrust();
        let is_gauss = law.profile == Profile::Gauss;
        let steady = Steady::new(
            rotor,
            thrust.unwrap_or_else(|| mean(&|wind_m_s| rotor.curve.thrust(wind_m_s))),
            if is_gauss { law.growth } else { law.growth * GAUSS_FOR_JENSEN },
            &rose,
        );
        Self {
            is_steady: is_gauss
                && thrust.is_some()
                && room.tether.is_none()
                && berths.len() <= MAX_STEADY_TURBINES
                && rotors.type_at.iter().all(|&of| of == rotors.type_at[0]),
            unit_w: ((0..berths.len()).map(free_w).sum::<f64>() / berths.len() as f64).max(1.0),
            diameter_m: rotor.diameter_m,
            farm,
            room,
            rose,
            steady,
        }
    }

    /// The cost of leaving the middles of the berths and of yawing. Its slopes are taken from
    /// `gradient`.
    fn reluctance(&self, poses: &[Pose], mut gradient: Option<&mut [Pose]>) -> f64 {
        let homes = self.room.tether.iter().flat_map(|tether| tether.homes);
        let units = [self.diameter_m, self.diameter_m, 1_f64.to_degrees()];
        let mut cost = 0.0;
        for (berth, (pose, home)) in poses.iter().zip(homes).enumerate() {
            for (axis, rest) in [home.x_m, home.y_m, 0.0].into_iter().enumerate() {
                let away = (pose[axis] - rest) / units[axis];
                cost += RELUCTANCE * away * away;
                if let Some(gradient) = &mut gradient {
                    gradient[berth][axis] -= 2.0 * RELUCTANCE * away / units[axis];
                }
            }
        }
        cost
    }
}

/// A farm that keeps every limit.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub(super) poses: Vec<Pose>,
    /// Its energy, in turbines that meet no wake.
    pub(super) value: f64,
}

/// A piece of a search that one thread does.
pub(super) struct Trial<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) evaluations: u64,
    pub(super) scratch: Scratch,
    allowance: u64,
    pub(super) is_out_of_time: &'a dyn Fn() -> bool,
    random: Xoshiro256PlusPlus,
    energy: Energy<'a>,
}

impl<'a> Trial<'a> {
    /// The trial of that number in the search of that seed.
    pub(super) fn new(
        task: &'a Task<'a>,
        (seed, number): (u64, u64),
        allowance: u64,
        is_out_of_time: &'a dyn Fn() -> bool,
    ) -> Self {
        let key: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
        Self {
            task,
            evaluations: 0,
            scratch: Scratch::default(),
            allowance,
            is_out_of_time,
            random: Xoshiro256PlusPlus::seed_from_u64(key ^ number),
            energy: Energy::new(task.farm.law, task.farm.rotors, task.room.max_yaw_deg > 0.0),
        }
    }

    /// Whether it must end, with one evaluation left for [`Self::settle`].
    pub(super) fn is_spent(&self) -> bool {
        self.evaluations + 1 >= self.allowance || (self.is_out_of_time)()
    }

    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.random::<f64>()
    }

    pub(super) fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub(super) fn normal(&mut self) -> f64 {
        self.random.sample(StandardNormal)
    }

    /// One evaluation. Its slopes are written to `gradient`.
    pub(super) fn value(
        &mut self,
        poses: &[Pose],
        look: Look,
        mut gradient: Option<&mut [Pose]>,
    ) -> f64 {
        let task = self.task;
        self.evaluations += 1;
        gradient.iter_mut().for_each(|gradient| gradient.fill([0.0; 3]));
        let power_w = if task.is_steady {
            task.steady.power_w(&mut self.scratch, poses, look.widening(), gradient.as_deref_mut())
        } else {
            let sectors = task.rose.sectors().iter();
            sectors.map(|of| self.energy.power_w(of, poses, look, gradient.as_deref_mut())).sum()
        };
        let per_w = 1.0 / task.unit_w;
        if let Some(gradient) = &mut gradient {
            gradient.as_flattened_mut().iter_mut().for_each(|slope| *slope *= per_w);
        }
        power_w * per_w - task.reluctance(poses, gradient)
    }

    /// Brings a farm within every limit, if it can be, and scores it.
    pub(super) fn settle(&mut self, mut poses: Vec<Pose>) -> Option<Candidate> {
        let is_sound = self.evaluations < self.allowance
            && self.task.room.repair(&mut poses, self.is_out_of_time);
        is_sound.then(|| Candidate { value: self.value(&poses, Look::Exact, None), poses })
    }
}

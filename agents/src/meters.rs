//! What the wind has offered each berth so far.
//!
//! Wakes belong to berths and wear to turbines. Each berth has running totals of energy and of
//! turbulence, whether its turbine runs or not; a turbine only takes differences of them when
//! its own state changes. The totals are whole numbers, so no result depends on how often they
//! are read.

use windmoor_physics::curve::{Curve, Rotors};
use windmoor_physics::flow::Inflow;
use windmoor_physics::rounding::nearest;
use windmoor_replays::{AssetId, BerthId, Id};

use crate::conditions::Conditions;
use crate::story::Story;
use crate::{Event, Model};

/// Turbulence intensity is counted in millionths.
pub(crate) const TURBULENCE_UNITS: f64 = 1e6;
/// No wind is this turbulent; the cap only keeps five centuries of it within an `i64`.
const MAX_TURBULENCE: f64 = 100.0;

/// Energy in joules, and turbulence in units times seconds.
pub(crate) type Totals = [i64; 2];

/// What they gain in a second. Each fits a `u32`, so that vectors can multiply it.
type Rates = [i64; 2];

/// Rounds a quantity that is not negative. `f64::round` is a library call on older processors.
#[inline]
pub(crate) fn whole(quantity: f64) -> i64 {
    (quantity + 0.5) as i64
}

/// The seconds until `gap` is made up at `rate`, which is positive.
#[inline]
fn seconds_for(gap: i64, rate: i64) -> i64 {
    (gap - 1) / rate + 1
}

#[inline(always)]
fn rates(curve: &Curve, inflow: Inflow) -> Rates {
    let turbulence = inflow.turbulence.min(MAX_TURBULENCE) * TURBULENCE_UNITS;
    [curve.power_w(inflow.wind_m_s), turbulence].map(|rate| i64::from(nearest(rate) as u32))
}

#[inline(always)]
fn has_reached(totals: &Totals, alarms: &Totals) -> bool {
    totals[0] >= alarms[0] || totals[1] >= alarms[1]
}

/// The meters of a farm with wakes, in columns so that a new wind goes through them on vectors.
#[derive(Clone, Debug)]
pub(crate) struct Meters {
    /// The totals as they will stand when the wind next changes.
    by_then: Vec<Totals>,
    rates: Vec<Rates>,
    /// The totals at which each berth's turbine reaches its next threshold.
    alarms: Vec<Totals>,
    /// That turbine, and whether its alarm falls in this wind and so is on the agenda.
    watchers: Vec<(AssetId, bool)>,
    /// How many alarms are.
    armed: usize,
}

impl Meters {
    pub(crate) fn new(berths: usize) -> Self {
        Self {
            by_then: vec![[0; 2]; berths],
            rates: vec![[0; 2]; berths],
            alarms: vec![[i64::MAX; 2]; berths],
            watchers: (0..berths).map(|berth| (AssetId::from_index(berth), false)).collect(),
            armed: 0,
        }
    }

    /// A berth's totals when this wind has `left_s` to go.
    #[inline(always)]
    pub(crate) fn read(&self, berth: usize, left_s: i64) -> Totals {
        let (by_then, rates) = (self.by_then[berth], self.rates[berth]);
        [0, 1].map(|gauge| by_then[gauge] - rates[gauge] * left_s)
    }

    /// Gives a berth a new inflow, with the time that the wind had to go and the time that it has.
    #[inline(always)]
    pub(crate) fn run_on(
        &mut self,
        berth: usize,
        (curve, inflow): (&Curve, Inflow),
        [old_left_s, left_s]: [i64; 2],
        story: &mut Story,
    ) {
        let (totals, rates) = (self.read(berth, old_left_s), rates(curve, inflow));
        self.rates[berth] = rates;
        self.by_then[berth] = [0, 1].map(|gauge| totals[gauge] + rates[gauge] * left_s);
        self.arm(berth, left_s, story);
    }

    /// The same for every berth, as one wind ends and the next begins.
    pub(crate) fn run_all_on(
        &mut self,
        rotors: &Rotors,
        inflows: &[Inflow],
        step_s: i64,
        story: &mut Story,
    ) {
        match &rotors.types[..] {
            [only] => find_rates(&mut self.rates, inflows, |_| &only.curve),
            _ => find_rates(&mut self.rates, inflows, |berth| &rotors.at(berth).curve),
        }
        let gauges = self.by_then.as_flattened_mut().iter_mut().zip(self.rates.as_flattened());
        // The sign of `excess` stays set while every total is short of its alarm.
        let mut excess = -1;
        for ((total, &rate), alarm) in gauges.zip(self.alarms.as_flattened()) {
            *total += i64::from(rate as u32) * i64::from(step_s as u32);
            excess &= *total - alarm;
        }
        if excess >= 0 || self.armed > 0 {
            let mut next = 0;
            while let Some(passed) = self.first_to_arm(next) {
                self.reschedule(next + passed, step_s, story);
                next += passed + 1;
            }
        }
    }

    /// How far past `from` the next berth is whose alarm must be set or cancelled.
    #[inline]
    fn first_to_arm(&self, from: usize) -> Option<usize> {
        let gauges = self.by_then[from..].iter().zip(&self.alarms[from..]);
        gauges.zip(&self.watchers[from..]).position(|((by_then, alarms), &(_, is_armed))| {
            is_armed || has_reached(by_then, alarms)
        })
    }

    /// Wakes a turbine when its berth's totals have grown by one of `gaps`.
    #[inline]
    pub(crate) fn watch(
        &mut self,
        berth: usize,
        (turbine, gaps): (AssetId, Totals),
        left_s: i64,
        story: &mut Story,
    ) {
        let totals = self.read(berth, left_s);
        self.alarms[berth] = [0, 1].map(|gauge| totals[gauge].saturating_add(gaps[gauge]));
        self.watchers[berth].0 = turbine;
        self.arm(berth, left_s, story);
    }

    /// Schedules an alarm if this wind will bring it about. A later one needs no event yet.
    #[inline(always)]
    fn arm(&mut self, berth: usize, left_s: i64, story: &mut Story) {
        if self.watchers[berth].1 || has_reached(&self.by_then[berth], &self.alarms[berth]) {
            self.reschedule(berth, left_s, story);
        }
    }

    #[inline(never)]
    fn reschedule(&mut self, berth: usize, left_s: i64, story: &mut Story) {
        let (totals, alarms) = (self.read(berth, left_s), self.alarms[berth]);
        let reached = (0..2).filter(|&gauge| self.by_then[berth][gauge] >= alarms[gauge]);
        let waits_s = reached.map(|gauge| match alarms[gauge] - totals[gauge] {
            ..=0 => 0,
            gap => seconds_for(gap, self.rates[berth][gauge]),
        });
        let (wait_s, (turbine, was_armed)) = (waits_s.min(), self.watchers[berth]);
        self.watchers[berth].1 = wait_s.is_some();
        self.armed = self.armed + usize::from(wait_s.is_some()) - usize::from(was_armed);
        match wait_s {
            Some(wait_s) => story.at(story.now() + wait_s, Event::Wear(turbine)),
            None => story.agenda.cancel(Event::Wear(turbine)),
        }
    }
}

/// This is a run's busiest loop. By itself, it can keep a farm's one curve in registers.
#[inline(never)]
fn find_rates<'c>(all: &mut [Rates], inflows: &[Inflow], curve_at: impl Fn(usize) -> &'c Curve) {
    for (berth, (own, &inflow)) in all.iter_mut().zip(inflows).enumerate() {
        *own = rates(curve_at(berth), inflow);
    }
}

/// The totals of a berth that no wake reaches.
pub(crate) struct OpenMeter<'a> {
    offered_j: &'a [i64],
    step_s: i64,
    turbulence: i64,
}

impl<'a> OpenMeter<'a> {
    pub(crate) fn new(model: &Model, conditions: &'a Conditions, berth: BerthId) -> Self {
        Self {
            offered_j: &conditions.offered_j[model.rotors.type_at[berth.index()]],
            step_s: model.wind_step_s(),
            turbulence: whole(model.world.wakes.ambient_turbulence * TURBULENCE_UNITS),
        }
    }

    fn power_w(&self, step: usize) -> i64 {
        self.offered_j.get(step + 1).map_or(0, |next| (next - self.offered_j[step]) / self.step_s)
    }

    #[inline(never)]
    pub(crate) fn read(&self, elapsed_s: i64) -> Totals {
        let step = (elapsed_s / self.step_s) as usize;
        [
            self.offered_j[step] + self.power_w(step) * (elapsed_s % self.step_s),
            self.turbulence * elapsed_s,
        ]
    }

    /// When the first of the gaps will be made up, in seconds from the start of the run.
    pub(crate) fn reaches_s(&self, elapsed_s: i64, gaps: Totals) -> Option<i64> {
        let alarm_j = self.read(elapsed_s)[0].saturating_add(gaps[0]);
        let by_energy = (self.offered_j.last() >= Some(&alarm_j)).then(|| {
            let step = self.offered_j.partition_point(|&total_j| total_j < alarm_j) - 1;
            step as i64 * self.step_s
                + seconds_for(alarm_j - self.offered_j[step], self.power_w(step))
        });
        let by_turbulence = (gaps[1] < i64::MAX && self.turbulence > 0)
            .then(|| elapsed_s.saturating_add(seconds_for(gaps[1], self.turbulence)));
        by_energy.into_iter().chain(by_turbulence).min()
    }
}

//! The wind over the berths, and what it has offered each of them so far.
//!
//! Wakes belong to berths and wear to turbines. Each berth has running totals of energy and of
//! turbulence, whether its turbine runs or not; a turbine only takes differences of them when
//! its own state changes. The totals are whole numbers, so no result depends on how often they
//! are read.

use bevy_ecs::prelude::*;
use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::curve::Curve;
use windmoor_physics::flow::{Flow, Inflow};
use windmoor_physics::rounding::nearest;
use windmoor_physics::wake::WakeMap;
use windmoor_physics::weather::mean_wind_m_s;
use windmoor_replays::terms::Account;
use windmoor_replays::{AssetId, BerthId, FactId, Id};

use crate::conditions::Conditions;
use crate::farm::{Farm, Stage};
use crate::helm::Helm;
use crate::hub::Payee;
use crate::story::Story;
use crate::{Event, Model};

/// Turbulence intensity is counted in millionths.
pub(crate) const TURBULENCE_UNITS: f64 = 1e6;
/// No wind is this turbulent; the cap only keeps five centuries of it within an `i64`.
const MAX_TURBULENCE: f64 = 100.0;

/// Energy in joules, and turbulence in units times seconds.
pub(crate) type Totals = [i64; 2];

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

/// A berth's totals are kept as they will stand when the wind next changes, so that a new wind
/// costs one multiplication for each.
#[derive(Clone, Debug)]
struct Meter {
    by_then: Totals,
    rates: Totals,
    /// The totals at which the berth's turbine reaches its next threshold.
    alarms: Totals,
    turbine: AssetId,
    /// Whether that falls before the wind next changes, and so is on the agenda.
    is_armed: bool,
}

impl Meter {
    /// The totals when this wind has `left_s` to go.
    #[inline]
    fn read(&self, left_s: i64) -> Totals {
        [self.by_then[0] - self.rates[0] * left_s, self.by_then[1] - self.rates[1] * left_s]
    }

    /// Goes on from `totals` in a new inflow, for the `left_s` that this wind has to go.
    #[inline(always)]
    fn run_on(
        &mut self,
        totals: Totals,
        (curve, inflow): (&Curve, Inflow),
        left_s: i64,
        story: &mut Story,
    ) {
        let turbulence = inflow.turbulence.min(MAX_TURBULENCE) * TURBULENCE_UNITS;
        self.rates = [curve.power_w(inflow.wind_m_s), turbulence].map(|rate| nearest(rate).into());
        self.by_then = [totals[0] + self.rates[0] * left_s, totals[1] + self.rates[1] * left_s];
        self.arm(left_s, story);
    }

    /// Schedules the alarm if this wind will bring it about. A later one needs no event yet.
    #[inline(always)]
    fn arm(&mut self, left_s: i64, story: &mut Story) {
        if self.is_armed | (self.by_then[0] >= self.alarms[0]) | (self.by_then[1] >= self.alarms[1])
        {
            self.reschedule(left_s, story);
        }
    }

    #[inline(never)]
    fn reschedule(&mut self, left_s: i64, story: &mut Story) {
        let totals = self.read(left_s);
        let reached = (0..2).filter(|&gauge| self.by_then[gauge] >= self.alarms[gauge]);
        let waits_s = reached.map(|gauge| match self.alarms[gauge] - totals[gauge] {
            ..=0 => 0,
            gap => seconds_for(gap, self.rates[gauge]),
        });
        let wait_s = waits_s.min();
        self.is_armed = wait_s.is_some();
        match wait_s {
            Some(wait_s) => story.at(story.now() + wait_s, Event::Wear(self.turbine)),
            None => story.agenda.cancel(Event::Wear(self.turbine)),
        }
    }
}

/// The state of a farm whose turbines shade each other.
#[derive(Clone, Debug)]
pub(crate) struct Waked {
    flow: Flow,
    meters: Vec<Meter>,
    direction_bin: usize,
    /// When the wind next changes.
    until: Time,
    tally: Vec<u32>,
    wind_m_s: f64,
    /// In a farm that is steered.
    helm: Option<Helm>,
}

impl Waked {
    /// Takes the wind for the step that starts now.
    #[inline(always)]
    fn read_wind(&mut self, model: &Model, conditions: &Conditions, now: Time) {
        let step_s = model.wind_step_s();
        let hours = &conditions.weather.hours[((now - model.start) / HOUR_S) as usize..]
            [..(step_s / HOUR_S) as usize];
        self.direction_bin = model.directions.commonest(hours, &mut self.tally);
        (self.wind_m_s, self.until) = (mean_wind_m_s(hours), now + step_s);
    }
}

/// The berths' meters.
#[derive(Clone, Debug)]
pub(crate) enum Field {
    /// With no wakes every berth meets the same wind, so the run's totals are known beforehand.
    Open,
    Waked(Box<Waked>),
}

impl Field {
    pub(crate) fn new(model: &Model) -> Self {
        if !model.has_wakes() {
            return Self::Open;
        }
        let meter = |index| Meter {
            by_then: [0; 2],
            rates: [0; 2],
            alarms: [i64::MAX; 2],
            turbine: AssetId::from_index(index),
            is_armed: false,
        };
        Self::Waked(Box::new(Waked {
            flow: Flow::new(&model.rotors, model.world.wakes.frandsen()),
            meters: (0..model.sites.berths.len()).map(meter).collect(),
            direction_bin: 0,
            until: model.start,
            tally: Vec::new(),
            wind_m_s: 0.0,
            helm: model.table.is_some().then(|| Helm::new(model)),
        }))
    }

    pub(crate) fn start(&self, story: &mut Story) {
        if let Self::Waked(field) = self {
            story.soon(if field.helm.is_some() { Event::Steer } else { Event::Wind });
        }
    }

    /// Notes that a berth's floater has been taken away.
    pub(crate) fn vacate(&mut self, berth: BerthId) {
        if let Self::Waked(field) = self {
            field.helm.iter_mut().for_each(|helm| helm.vacate(berth.index()));
        }
    }
}

/// The system for [`Event::Wind`].
pub(crate) fn change_wind((InMut(stage), In(())): (InMut<Stage>, In<()>)) {
    let Stage { model, conditions, story, field: Field::Waked(field), .. } = stage else {
        return;
    };
    let step_s = model.wind_step_s();
    field.read_wind(model, conditions, story.now());
    field.flow.set_wind(model.wake_map(field.direction_bin), &model.rotors, field.wind_m_s);
    let berths = field.meters.iter_mut().zip(field.flow.inflows()).zip(&model.rotors.type_at);
    for ((meter, &inflow), &rotor) in berths {
        meter.run_on(meter.by_then, (&model.rotors.types[rotor].curve, inflow), step_s, story);
    }
    if field.until < model.end {
        story.at(field.until, Event::Wind);
    }
}

/// The totals of a berth that no wake reaches.
struct OpenMeter<'a> {
    offered_j: &'a [i64],
    step_s: i64,
    turbulence: i64,
}

impl<'a> OpenMeter<'a> {
    fn new(model: &Model, conditions: &'a Conditions, berth: BerthId) -> Self {
        Self {
            offered_j: &conditions.offered_j[model.rotors.type_at[berth.index()]],
            step_s: model.wind_step_s(),
            turbulence: whole(model.world.wakes.ambient_turbulence * TURBULENCE_UNITS),
        }
    }

    fn power_w(&self, step: usize) -> i64 {
        self.offered_j.get(step + 1).map_or(0, |next| (next - self.offered_j[step]) / self.step_s)
    }

    fn read(&self, elapsed_s: i64) -> Totals {
        let step = (elapsed_s / self.step_s) as usize;
        [
            self.offered_j[step] + self.power_w(step) * (elapsed_s % self.step_s),
            self.turbulence * elapsed_s,
        ]
    }

    /// When the first of the gaps will be made up, in seconds from the start of the run.
    fn reaches_s(&self, elapsed_s: i64, gaps: Totals) -> Option<i64> {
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

impl Farm<'_, '_> {
    /// What the wind has offered a berth since the start.
    #[inline]
    pub(crate) fn berth_totals(&self, berth: BerthId) -> Totals {
        match &*self.field {
            Field::Waked(field) => field.meters[berth.index()].read(field.until - self.now()),
            Field::Open => OpenMeter::new(self.model, self.conditions, berth)
                .read(self.now() - self.model.start),
        }
    }

    /// Wakes a turbine when its berth's totals have grown by one of `gaps`, which are positive.
    /// Where that time is known already, it is returned and nothing is scheduled.
    pub(crate) fn watch_berth(
        &mut self,
        berth: BerthId,
        turbine: AssetId,
        gaps: Totals,
    ) -> Option<Time> {
        let (now, start) = (self.now(), self.model.start);
        let Field::Waked(field) = &mut *self.field else {
            let meter = OpenMeter::new(self.model, self.conditions, berth);
            return meter.reaches_s(now - start, gaps).map(|elapsed_s| start + elapsed_s);
        };
        let meter = &mut field.meters[berth.index()];
        let totals = meter.read(field.until - now);
        meter.alarms = [totals[0].saturating_add(gaps[0]), totals[1].saturating_add(gaps[1])];
        meter.turbine = turbine;
        meter.arm(field.until - now, self.story);
        None
    }

    /// Starts or stops the rotor at a berth, which changes the wind behind it.
    pub(crate) fn set_rotor(&mut self, berth: BerthId, is_running: bool, cause: FactId) {
        let Field::Waked(field) = &mut *self.field else { return };
        let Waked { flow, meters, direction_bin, until, helm, .. } = &mut **field;
        let (model, story) = (self.model, &mut *self.story);
        let change = (berth.index(), is_running);
        let map = match helm {
            None => model.wake_map(*direction_bin),
            Some(helm) => {
                helm.set_running(model, change, cause, story);
                &helm.map
            }
        };
        flow.set_running(map, &model.rotors, change, |shaded, inflow| {
            let (meter, left_s) = (&mut meters[shaded], *until - story.now());
            let rotor = (&model.rotors.at(shaded).curve, on_rotor(map, shaded, inflow));
            meter.run_on(meter.read(left_s), rotor, left_s, story);
        });
    }

    /// The system for [`Event::Steer`], which stands in for [`Event::Wind`] in a steered farm.
    pub(crate) fn steer(&mut self) {
        let (model, now, story) = (self.model, self.story.now(), &mut *self.story);
        let Field::Waked(field) = &mut *self.field else { return };
        if now >= model.end {
            return;
        }
        let old_left_s = field.until - now;
        if old_left_s == 0 {
            field.read_wind(model, self.conditions, now);
        }
        let Waked { flow, meters, direction_bin, wind_m_s, until, helm: Some(helm), .. } =
            &mut **field
        else {
            return;
        };
        let new_wind = (old_left_s == 0).then_some((*direction_bin, *wind_m_s));
        let bill = helm.heed(model, new_wind, story);
        helm.set_off(model, story);
        let (has_new_map, next_stage) = helm.chart(model, *direction_bin, now);
        if has_new_map || new_wind.is_some() {
            flow.set_wind(&helm.map, &model.rotors, *wind_m_s);
            for (berth, (meter, &inflow)) in meters.iter_mut().zip(flow.inflows()).enumerate() {
                let rotor = (&model.rotors.at(berth).curve, on_rotor(&helm.map, berth, inflow));
                meter.run_on(meter.read(old_left_s), rotor, *until - now, story);
            }
        }
        let next = next_stage.map_or(*until, |next_stage| next_stage.min(*until));
        if next < model.end {
            story.at(next, Event::Steer);
        }
        if let Some((ended, cost)) = bill {
            self.pay(Account::Steering, cost, Payee::default(), ended);
        }
    }
}

/// A berth's inflow with only the wind that is square to its rotor.
#[inline]
fn on_rotor(map: &WakeMap, berth: usize, inflow: Inflow) -> Inflow {
    Inflow { wind_m_s: map.normal_wind_m_s(berth, inflow.wind_m_s), ..inflow }
}

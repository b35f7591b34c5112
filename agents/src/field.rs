//! The wind over the berths, as it changes and as turbines stop, start and are steered.

use bevy_ecs::prelude::*;
use windmoor_engine::Time;
use windmoor_physics::flow::{Flow, Inflow};
use windmoor_physics::wake::WakeMap;
use windmoor_physics::weather::Wind;
use windmoor_replays::terms::Account;
use windmoor_replays::{AssetId, BerthId, FactId, Id};

use crate::conditions::Conditions;
use crate::farm::{Farm, Stage};
use crate::helm::Helm;
use crate::hub::Payee;
use crate::meters::{Meters, OpenMeter, Totals};
use crate::story::Story;
use crate::{Event, Model};

/// The state of a farm whose turbines shade each other.
#[derive(Clone, Debug)]
pub(crate) struct Waked {
    flow: Flow,
    meters: Meters,
    wind: Wind,
    /// When the wind next changes.
    until: Time,
    /// In a farm that is steered.
    helm: Option<Helm>,
}

impl Waked {
    /// Takes the wind for the step that starts now.
    #[inline(always)]
    fn read_wind(&mut self, model: &Model, conditions: &Conditions, now: Time) {
        (self.wind, self.until) = (conditions.wind(model, now), now + model.wind_step_s());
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
        Self::Waked(Box::new(Waked {
            flow: Flow::new(&model.rotors, model.world.wakes.frandsen()),
            meters: Meters::new(model.sites.berths.len()),
            wind: Wind::default(),
            until: model.start,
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
    let (map, rotors) = (model.wake_map(field.wind.direction_bin), &model.rotors);
    field.flow.set_wind(map, rotors, field.wind.speed_m_s);
    field.meters.run_all_on(rotors, field.flow.inflows(), step_s, story);
    if field.until < model.end {
        story.at(field.until, Event::Wind);
    }
}

impl Farm<'_, '_> {
    /// What the wind has offered a berth since the start.
    #[inline(always)]
    pub(crate) fn berth_totals(&self, berth: BerthId) -> Totals {
        match &*self.field {
            Field::Waked(field) => field.meters.read(berth.index(), field.until - self.now()),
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
        field.meters.watch(berth.index(), (turbine, gaps), field.until - now, self.story);
        None
    }

    /// Starts or stops the rotor at a berth, which changes the wind behind it.
    pub(crate) fn set_rotor(&mut self, berth: BerthId, is_running: bool, cause: FactId) {
        let Field::Waked(field) = &mut *self.field else { return };
        let Waked { flow, meters, wind, until, helm, .. } = &mut **field;
        let (model, story) = (self.model, &mut *self.story);
        let change = (berth.index(), is_running);
        let map = match helm {
            None => model.wake_map(wind.direction_bin),
            Some(helm) => {
                helm.set_running(model, change, cause, story);
                &helm.map
            }
        };
        flow.set_running(map, &model.rotors, change, |shaded, inflow| {
            let left_s = *until - story.now();
            let rotor = (&model.rotors.at(shaded).curve, on_rotor(map, shaded, inflow));
            meters.run_on(shaded, rotor, [left_s; 2], story);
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
        let Waked { flow, meters, wind, until, helm: Some(helm), .. } = &mut **field else {
            return;
        };
        let new_wind = (old_left_s == 0).then_some((wind.direction_bin, wind.speed_m_s));
        let bill = helm.heed(model, new_wind, story);
        helm.set_off(model, story);
        let (has_new_map, next_stage) = helm.chart(model, wind.direction_bin, now);
        if has_new_map || new_wind.is_some() {
            flow.set_wind(&helm.map, &model.rotors, wind.speed_m_s);
            for (berth, &inflow) in flow.inflows().iter().enumerate() {
                let rotor = (&model.rotors.at(berth).curve, on_rotor(&helm.map, berth, inflow));
                meters.run_on(berth, rotor, [old_left_s, *until - now], story);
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

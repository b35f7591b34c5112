//! The one failure model: a part ages by some measure towards a life that was drawn for it.
//!
//! Services are the same clocks with fixed lives. Nothing polls: each asset has an alarm for the
//! first threshold that it will reach.

use windmoor_engine::{DAY_S, HOUR_S, seconds_from_days};
use windmoor_replays::{AssetId, Fact, FactId, Id};
use windmoor_worlds::schema::{Ageing, Due, FailureMode, Service};

use super::clock::NEVER;
use crate::Event;
use crate::farm::Farm;
use crate::meters::TURBULENCE_UNITS;
use crate::model::{Task, Trigger};
use crate::story::RUN_STARTED;

impl Farm<'_, '_> {
    /// How much of a measure counts as an hour of age.
    pub(crate) fn hour_of(&self, asset: AssetId, ageing: Ageing) -> f64 {
        match ageing {
            Ageing::Operating | Ageing::Calendar => HOUR_S as f64,
            Ageing::Energy => {
                self.conditions.reference_hour_j[self.model.assets[asset.index()].type_index]
            }
            Ageing::Turbulence => {
                self.model.world.wakes.ambient_turbulence * TURBULENCE_UNITS * HOUR_S as f64
            }
        }
    }

    /// Starts every clock of an asset at the start of the run.
    pub(crate) fn start_clocks(&mut self, asset: AssetId) {
        self.adjust_ageing(asset);
        for clock in 0..self.model.type_of(asset).clocks.len() {
            match &self.model.clock(asset, clock).1.trigger {
                Trigger::Failure(mode) => {
                    self.draw_life(asset, clock, mode, RUN_STARTED);
                    self.await_shock(asset, clock);
                }
                Trigger::Service(Service { due: Due::Every(interval), years, .. }, _) => {
                    let idle_s = match interval.ageing {
                        Ageing::Calendar => {
                            self.model.world.span_of(years.as_ref()).start - self.now()
                        }
                        _ => 0,
                    };
                    let first_days = interval.first_after_days.unwrap_or(interval.days);
                    let share =
                        if interval.spread { self.place_among_its_type(asset) } else { 1.0 };
                    self.count_down(asset, clock, (idle_s / DAY_S) as f64 + first_days * share);
                }
                Trigger::Service(..) => self.await_date(asset, clock),
                Trigger::Damage(_) | Trigger::Cycle(_) => {}
            }
        }
        self.set_alarms(asset);
    }

    /// From 0 to 1, evenly over the assets of one type.
    fn place_among_its_type(&self, asset: AssetId) -> f64 {
        let (assets, own) = (&self.model.assets, self.model.assets[asset.index()].type_index);
        let alike = |assets: &[crate::model::AssetSpec]| {
            assets.iter().filter(|a| a.type_index == own).count() as f64
        };
        (alike(&assets[..asset.index()]) + 0.5) / alike(assets)
    }

    /// Makes a clock's unit new. A service on dates keeps them.
    pub(crate) fn renew(&mut self, asset: AssetId, clock: usize, cause: FactId) {
        match &self.model.clock(asset, clock).1.trigger {
            _ if self.assets[asset].is_gone => {}
            Trigger::Failure(mode) => self.draw_life(asset, clock, mode, cause),
            Trigger::Service(Service { due: Due::Every(interval), .. }, _) => {
                self.count_down(asset, clock, interval.days);
            }
            Trigger::Service(..) | Trigger::Damage(_) | Trigger::Cycle(_) => {}
        }
    }

    fn draw_life(&mut self, asset: AssetId, index: usize, mode: &FailureMode, cause: FactId) {
        let is_maintained = self.model.care.is_some();
        if is_maintained {
            self.record_life(asset, index, false);
        }
        let wear_out = if mode.wears_out { self.wear_out_factor(asset) } else { 1.0 };
        let (hour, spec) = (self.hour_of(asset, mode.ageing), self.model.clock(asset, index).0);
        let state = &mut self.assets[asset];
        let (age, clock) = (state.ages[mode.ageing as usize], &mut state.clocks[index]);
        let drawn_h = clock.draw_h(&mode.life);
        // However worn the turbine, failures must not come so fast that the run stands still.
        let life_h = (drawn_h / wear_out).max(drawn_h.min(1.0));
        clock.start(age, life_h * hour, mode.monitoring.degraded_at());
        let drawn = Fact::LifeDrawn { asset, task: spec.task, unit: spec.unit, drawn_h, life_h };
        clock.last_fact = self.story.tell(cause, drawn);
        if is_maintained {
            self.watch_life(asset, index, drawn_h);
        }
    }

    fn count_down(&mut self, asset: AssetId, clock: usize, days: f64) {
        let ageing = self.model.clock(asset, clock).1.ageing;
        let life = days * 24.0 * self.hour_of(asset, ageing);
        let state = &mut self.assets[asset];
        state.clocks[clock].start(state.ages[ageing as usize], life, None);
    }

    fn await_date(&mut self, asset: AssetId, index: usize) {
        let clock = &mut self.assets[asset].clocks[index];
        let date = self.model.clock(asset, index).1.date(clock.dates_passed);
        clock.due = date.map_or(NEVER, |date| date - self.model.start);
        clock.dates_passed += 1;
    }

    /// Acts on every threshold that an asset has reached.
    pub(crate) fn review_ages(&mut self, asset: AssetId) {
        self.settle(asset);
        for (index, spec) in self.model.type_of(asset).clocks.iter().enumerate() {
            let (task, state) = (self.model.task(spec.task), &mut self.assets[asset]);
            let (age, clock) = (state.ages[task.ageing as usize], &mut state.clocks[index]);
            if age >= clock.degrades {
                clock.degrades = NEVER;
                let degraded = Fact::Degraded { asset, task: spec.task, unit: spec.unit };
                clock.last_fact = self.story.tell(clock.last_fact, degraded);
                let triggers =
                    |mode: &FailureMode| self.model.world.swaps.trigger.before(mode.severity);
                if self.model.is_turbine(asset) && task.failure().is_some_and(triggers) {
                    self.story.soon(Event::SwapRequest {
                        turbine: asset,
                        clock: index as u32,
                        after_repair: false,
                    });
                }
            }
            if age >= clock.due {
                self.fall_due(asset, index, task);
            }
        }
        if self.model.is_turbine(asset) && self.life_left_j(asset) <= 0 {
            self.end_life(asset);
        }
        self.set_alarms(asset);
    }

    pub(crate) fn fall_due(&mut self, asset: AssetId, index: usize, task: &Task) {
        let is_maintained = self.model.care.is_some();
        if is_maintained {
            self.record_life(asset, index, self.wear(asset, index) < 1.0);
        }
        // Nobody works on a machine that waits to be scrapped.
        let is_scrap = self.is_worn_out(asset);
        let (spec, clock) =
            (self.model.clock(asset, index).0, &mut self.assets[asset].clocks[index]);
        (clock.due, clock.degrades) = (NEVER, NEVER);
        match &task.trigger {
            Trigger::Failure(_) if is_scrap => {}
            Trigger::Failure(mode) => {
                let failed = self.story.tell(
                    clock.last_fact,
                    Fact::Failed { asset, task: spec.task, unit: spec.unit },
                );
                clock.last_fact = failed;
                if is_maintained {
                    self.repair_in_care(asset, index, failed);
                } else {
                    self.raise_task(asset, index, failed, None);
                }
                if mode.recurs_while_open {
                    self.draw_life(asset, index, mode, failed);
                }
            }
            Trigger::Damage(_) | Trigger::Cycle(_) => {}
            Trigger::Service(service, _) => {
                let years = service.years.as_ref().map(|of| self.model.world.span_of(Some(of)));
                if !is_scrap && years.as_ref().is_none_or(|years| years.contains(&self.now())) {
                    let due = self.story.tell(None, Fact::ServiceDue { asset, task: spec.task });
                    let grace_days =
                        service.overdue_after_days.unwrap_or(service.due.interval_days());
                    let overdue = Some(self.now() + seconds_from_days(grace_days));
                    self.raise_task(asset, index, due, overdue.filter(|&at| at <= self.model.end));
                }
                match &service.due {
                    _ if years.is_some_and(|years| years.end <= self.now()) => {}
                    Due::Every(interval) => self.count_down(asset, index, interval.days),
                    Due::On(_) => self.await_date(asset, index),
                }
            }
        }
    }

    /// Sets a settled asset's alarms for the first threshold that it will reach.
    pub(crate) fn set_alarms(&mut self, asset: AssetId) {
        let (now, state) = (self.now(), &self.assets[asset]);
        let mut gaps = [NEVER; 4];
        for clock in &state.clocks {
            let (measure, threshold) = (clock.measure as usize, clock.due.min(clock.degrades));
            if threshold != NEVER {
                gaps[measure] = gaps[measure].min(threshold - state.ages[measure]);
            }
        }
        let [operating_s, calendar_s, mut energy_j, turbulence] = gaps;
        let level = state.level;
        let mut alarm = now + if level > 0.0 { operating_s.min(calendar_s) } else { calendar_s };
        if self.model.is_turbine(asset) {
            energy_j = energy_j.min(self.life_left_j(asset));
            let berth_gaps = match level {
                0.0 => [NEVER; 2],
                1.0 => [energy_j.max(1), turbulence.max(1)],
                _ => [((energy_j as f64 / level) as i64).max(1), turbulence.max(1)],
            };
            let by_wear = self.watch_berth(self.turbines[asset].berth, asset, berth_gaps);
            alarm = alarm.min(by_wear.unwrap_or(alarm));
        }
        // A threshold can be reached in the very instant that something else stops the asset.
        if operating_s.min(calendar_s).min(energy_j).min(turbulence) <= 0 {
            alarm = now;
        }
        let alarm = Some(alarm).filter(|&alarm| alarm <= self.model.end);
        let before = std::mem::replace(&mut self.assets[asset].alarm, alarm);
        match alarm {
            Some(time) if alarm != before || time == now => self.story.at(time, Event::Age(asset)),
            None if before.is_some() => self.story.agenda.cancel(Event::Age(asset)),
            _ => {}
        }
    }

    /// Stops all of an asset's clocks for good.
    pub(crate) fn stop_clocks(&mut self, asset: AssetId) {
        for clock in &mut self.assets[asset].clocks {
            (clock.due, clock.degrades) = (NEVER, NEVER);
        }
        self.set_alarms(asset);
    }

    /// Lets a service that has been done slow the ageing of what it serves.
    pub(crate) fn take_effect(&mut self, asset: AssetId, clock: usize, service: &Service) {
        if service.failure_rate_factor != 1.0 {
            let days = service.effect_days.unwrap_or(service.due.interval_days());
            let until = self.now() + seconds_from_days(days);
            self.assets[asset].clocks[clock].effect_until = until;
            self.story.at(until, Event::EffectEnds(asset, clock as u32));
            self.adjust_ageing(asset);
        }
    }

    /// Brings each failure mode's speed of ageing in line with the year and with recent services.
    pub(crate) fn adjust_ageing(&mut self, asset: AssetId) {
        self.settle(asset);
        let (model, now) = (self.model, self.now());
        let year = model.world.year_at(now);
        let state = &mut self.assets[asset];
        let tasks = || model.type_of(asset).clocks.iter().map(|spec| model.task(spec.task));
        let effects = tasks().zip(&state.clocks).filter_map(|(task, clock)| match &task.trigger {
            Trigger::Service(service, _) if clock.effect_until > now => {
                Some((task.part, service.failure_rate_factor))
            }
            _ => None,
        });
        let effects: Vec<_> = effects.collect();
        for (task, clock) in tasks().zip(&mut state.clocks) {
            let Some(mode) = task.failure() else { continue };
            let phase = mode.rate_changes.iter().rfind(|change| change.from_year <= year);
            let serving = effects.iter().filter(|(part, _)| part.is_none() || *part == task.part);
            let speed = serving
                .fold(phase.map_or(1.0, |phase| phase.factor), |speed, (_, factor)| speed * factor);
            // Many services together must not take the speed to nothing or past all reason.
            clock.set_speed(state.ages[task.ageing as usize], speed.clamp(1e-6, 1e3));
        }
        self.set_alarms(asset);
    }
}

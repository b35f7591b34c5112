//! A part's wear, which is its age over its life, and the shocks and repairs that make it jump.

use rand::RngExt;
use rand_distr::Exp1;
use windmoor_engine::{DAY_S, seconds_from_days};
use windmoor_physics::maintenance::Shocks;
use windmoor_replays::{AssetId, Fact, FactId};

use crate::Event;
use crate::farm::Farm;

impl Farm<'_, '_> {
    /// A part's true wear when its asset was last settled.
    #[inline]
    pub(crate) fn wear(&self, asset: AssetId, clock: usize) -> f64 {
        let (state, measure) = (&self.assets[asset], self.model.clock(asset, clock).1.ageing);
        state.clocks[clock].wear(state.ages[measure as usize])
    }

    /// The days in which a part would age by an hour of its drawn life, at the asset's pace so far.
    pub(crate) fn days_per_h(&self, asset: AssetId, clock: usize) -> f64 {
        let (state, task) = (&self.assets[asset], self.model.clock(asset, clock).1);
        let wears_out = task.failure().is_some_and(|mode| mode.wears_out);
        let speed =
            state.clocks[clock].speed * if wears_out { self.wear_out_factor(asset) } else { 1.0 };
        let days = (state.settled - self.model.start) as f64 / DAY_S as f64;
        self.hour_of(asset, task.ageing) / speed * days / state.ages[task.ageing as usize] as f64
    }

    /// Multiplies the age of a running part of a settled asset. The caller sets the alarms.
    pub(crate) fn scale_age(&mut self, asset: AssetId, clock: usize, factor: f64, cause: FactId) {
        let (state, task) = (&mut self.assets[asset], self.model.clock(asset, clock).1);
        let (age, clock) = (state.ages[task.ageing as usize], &mut state.clocks[clock]);
        clock.scale_age(age, factor, task.failure().and_then(|mode| mode.monitoring.degraded_at()));
        clock.last_fact = cause;
    }

    fn shocks(&self, asset: AssetId, clock: usize) -> Option<Shocks> {
        self.model.clock(asset, clock).1.failure()?.shocks.as_ref()?.harmful()
    }

    /// Puts the next shock that matters to a part on the agenda.
    pub(super) fn await_shock(&mut self, asset: AssetId, clock: usize) {
        let (shocks, now) = (self.shocks(asset, clock), self.now());
        let Some((shocks, draws)) = shocks.zip(self.assets[asset].clocks[clock].shocks.as_mut())
        else {
            return;
        };
        let wait_s = seconds_from_days(draws.sample::<f64, _>(Exp1) / shocks.per_day);
        if wait_s < self.model.end - now {
            self.story.at(now + wait_s, Event::Shock(asset, clock as u32));
        }
    }

    /// Lets a shock break or age a part, unless that has failed already.
    pub(crate) fn shock(&mut self, asset: AssetId, clock: usize) {
        let (shocks, (spec, task)) = (self.shocks(asset, clock), self.model.clock(asset, clock));
        let state = &mut self.assets[asset].clocks[clock];
        let Some((shocks, draws)) = shocks.zip(state.shocks.as_mut()) else { return };
        let is_critical = draws.random::<f64>() < shocks.critical_share;
        if state.is_running() {
            self.settle(asset);
            let fact = Fact::Shocked { asset, task: spec.task, unit: spec.unit, is_critical };
            let shocked = self.story.tell(None, fact);
            if is_critical {
                self.assets[asset].clocks[clock].last_fact = shocked;
                self.fall_due(asset, clock, task);
            } else {
                self.scale_age(asset, clock, shocks.age_factor, shocked);
            }
            self.set_alarms(asset);
        }
        self.await_shock(asset, clock);
    }
}

//! The end of a turbine's design life: it runs on, is taken away, or is replaced.

use rand::RngExt;
use windmoor_engine::{MEAN_YEAR_DAYS, seconds_from_days};
use windmoor_replays::terms::{Account, JobKind, Reason, Wait};
use windmoor_replays::{AssetId, Fact, FactId, Id, JobId};
use windmoor_worlds::schema::Strategy;

use super::LifeStage;
use crate::Event;
use crate::asset::{Outage, Source};
use crate::berth::BerthState;
use crate::farm::Farm;
use crate::hub::Payee;

impl Farm<'_, '_> {
    /// Whether an asset is a turbine that waits to be replaced or taken away.
    pub(crate) fn is_worn_out(&self, asset: AssetId) -> bool {
        self.model.is_turbine(asset) && matches!(self.turbines[asset].stage, LifeStage::WornOut(_))
    }

    /// Applies the world's strategy to a turbine whose fatigue coefficient has reached 1.
    pub(crate) fn end_life(&mut self, turbine: AssetId) {
        let ended = self.story.tell(None, Fact::LifeEnded { turbine });
        let strategy = self.model.world.end_of_life.strategy;
        if strategy == Strategy::Extend {
            return self.extend_life(turbine, ended);
        }
        self.turbines[turbine].stage = LifeStage::WornOut(ended);
        let job = (strategy == Strategy::Replace)
            .then(|| self.raise_job(JobKind::Replacement, turbine, ended, |_| {}));
        let outage = Outage {
            keeps: 0.0,
            reason: Reason::EndOfLife,
            job,
            task: None,
            wait: Wait::Work,
            follows_tow: false,
        };
        self.set_outage(turbine, Source::WornOut, Some(outage), ended);
        self.cancel_all(turbine, ended);
        match job {
            Some(job) => self.enqueue(job),
            None => self.decommission_if_free(turbine),
        }
    }

    fn extend_life(&mut self, turbine: AssetId, ended: FactId) {
        let rules = &self.model.world.end_of_life;
        let total: f64 = rules.refits.values().map(|refit| refit.weight).sum();
        let mut left = self.turbines[turbine].refits.random::<f64>() * total;
        let drawn = rules.refits.iter().find(|(_, refit)| {
            left -= refit.weight;
            left < 0.0
        });
        let drawn = drawn.or(rules.refits.last());
        let refit = drawn.map(|(name, _)| name.as_str().into());
        let extended = self.story.tell(ended, Fact::LifeExtended { turbine, refit });
        self.turbines[turbine].stage = LifeStage::Extended(extended);
        self.pay(
            Account::EndOfLife,
            drawn.map_or(0.0, |(_, refit)| refit.cost),
            Payee::asset(turbine),
            extended,
        );
        for which in 0..rules.inspections.len() {
            self.await_inspection(turbine, which as u32);
        }
    }

    fn await_inspection(&mut self, turbine: AssetId, which: u32) {
        let years = self.model.world.end_of_life.inspections[which as usize].every_years;
        self.story.at(
            self.now() + seconds_from_days(years * MEAN_YEAR_DAYS),
            Event::Inspection(turbine, which),
        );
    }

    pub(crate) fn inspect(&mut self, turbine: AssetId, which: u32) {
        if let LifeStage::Extended(extended) = self.turbines[turbine].stage {
            let cost = self.model.world.end_of_life.inspections[which as usize].cost;
            self.pay(Account::EndOfLife, cost, Payee::asset(turbine), extended);
            self.await_inspection(turbine, which);
        }
    }

    /// Removes a worn-out turbine, unless a job has it in hand, which is finished first.
    pub(crate) fn decommission_if_free(&mut self, turbine: AssetId) {
        let rules = &self.model.world.end_of_life;
        if rules.strategy != Strategy::Decommission || !self.model.is_turbine(turbine) {
            return;
        }
        let (LifeStage::WornOut(ended), asset) =
            (self.turbines[turbine].stage, &self.assets[turbine])
        else {
            return;
        };
        if asset.holder.is_some() || asset.is_gone {
            return;
        }
        self.read_meter(turbine, ended);
        self.assets[turbine].is_gone = true;
        let gone = self.story.tell(ended, Fact::Decommissioned { turbine });
        self.cancel_all(turbine, gone);
        self.stop_clocks(turbine);
        self.set_berth(self.turbines[turbine].berth, BerthState::Cleared);
        self.abandon_path(self.turbines[turbine].berth, gone);
        self.abandon_anchors(self.turbines[turbine].berth, gone);
        self.pay(Account::EndOfLife, rules.decommissioning_cost, Payee::asset(turbine), gone);
    }

    /// Ends the upkeep of a cable, a substation or an anchor that no turbine needs any more.
    pub(crate) fn give_up(&mut self, asset: AssetId, cause: FactId) {
        self.cancel_where(asset, cause, |_, _| true, true);
        self.assets[asset].is_gone = true;
        self.stop_clocks(asset);
    }

    /// What a new turbine costs, installed.
    pub(crate) fn new_turbine_cost(&self, turbine: AssetId) -> f64 {
        let rules = &self.model.world.end_of_life;
        let rated_mw = self.model.assets[turbine.index()].definition.rated_kw / 1e3;
        rated_mw * (rules.turbine_cost_per_mw + rules.installation_cost_per_mw)
    }

    /// Puts a new machine in a worn-out one's place.
    pub(crate) fn replace(&mut self, turbine: AssetId, job: JobId, done: FactId) {
        self.read_meter(turbine, done);
        let replaced = self.story.tell(done, Fact::Replaced { turbine, job });
        let cost =
            self.model.world.end_of_life.decommissioning_cost + self.new_turbine_cost(turbine);
        self.pay(
            Account::EndOfLife,
            cost,
            Payee { job: Some(job), ..Payee::asset(turbine) },
            replaced,
        );
        let state = &mut self.turbines[turbine];
        (state.stage, state.wear) = (LifeStage::InLife, [0; 2]);
        self.cancel_all(turbine, replaced);
        for clock in 0..self.model.type_of(turbine).clocks.len() {
            if self.assets[turbine].clocks[clock].jobs.is_empty() {
                self.renew(turbine, clock, replaced);
            }
        }
        self.set_outage(turbine, Source::WornOut, None, replaced);
        // Something else may keep it stopped, and its calendar lives run all the same.
        self.set_alarms(turbine);
    }
}

//! What-if: the things that an analyst may do to a run from outside.
//!
//! Each is told as a fact with no cause, which holds all that is needed to do it again.

use windmoor_engine::Time;
use windmoor_replays::{AssetId, Fact, Id, TaskId, VesselId};

use crate::farm::Farm;

/// Something done to a run, after every event up to the present instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intervention {
    /// A part fails now, whatever life it had left.
    Fail {
        /// Its asset.
        asset: AssetId,
        /// The failure mode.
        task: TaskId,
        /// Which of the part's units, from 1.
        unit: u32,
    },
    /// Two turbines are to exchange berths, whether or not that pays.
    Swap {
        /// One of them.
        turbine: AssetId,
        /// The other.
        partner: AssetId,
    },
    /// A vessel finishes what it has in hand, and goes off hire.
    Withdraw {
        /// The vessel.
        vessel: VesselId,
        /// When it is back in service, if ever.
        until: Option<Time>,
    },
}

impl Intervention {
    /// The one that a fact tells of, if it tells of any.
    pub fn of(fact: &Fact) -> Option<Self> {
        match *fact {
            Fact::FailureForced { asset, task, unit } => Some(Self::Fail { asset, task, unit }),
            Fact::SwapOrdered { turbine, partner } => Some(Self::Swap { turbine, partner }),
            Fact::VesselWithdrawn { vessel, until } => Some(Self::Withdraw { vessel, until }),
            _ => None,
        }
    }
}

impl Farm<'_, '_> {
    /// Does it, or says why it cannot be done and changes nothing. Its numbers may be any.
    pub(crate) fn intervene(&mut self, intervention: Intervention) -> Result<(), String> {
        if self.now() >= self.model.end {
            return Err("the run is over".to_owned());
        }
        match intervention {
            Intervention::Fail { asset, task, unit } => self.force_failure(asset, task, unit),
            Intervention::Swap { turbine, partner } => self.force_swap(turbine, partner),
            Intervention::Withdraw { vessel, until } => {
                if self.vessels.ids().all(|listed| listed != vessel) {
                    return Err(format!("there is no vessel {vessel} yet"));
                }
                if self.vessels[vessel].withdrawn.is_some() {
                    return Err(format!("vessel {vessel} is out of service already"));
                }
                if let Some(until) = until.filter(|&until| until <= self.now()) {
                    return Err(format!("{until} is not in the future"));
                }
                let told = self.story.tell(None, Fact::VesselWithdrawn { vessel, until });
                self.withdraw(vessel, until, told);
                Ok(())
            }
        }
    }

    fn force_failure(&mut self, asset: AssetId, task: TaskId, unit: u32) -> Result<(), String> {
        if asset.index() >= self.model.assets.len() {
            return Err(format!("there is no asset {asset}"));
        }
        let mut clocks = self.model.type_of(asset).clocks.iter();
        let clock = clocks.position(|spec| (spec.task, spec.unit) == (task, unit));
        let clock = clock.filter(|_| self.model.task(task).failure().is_some());
        let clock = clock.ok_or("the asset has no such failure mode, or no such unit")?;
        if self.assets[asset].is_gone || !self.assets[asset].clocks[clock].is_running() {
            return Err("that part has failed already, or is no longer in use".to_owned());
        }
        self.settle(asset);
        self.assets[asset].clocks[clock].last_fact =
            self.story.tell(None, Fact::FailureForced { asset, task, unit });
        self.fall_due(asset, clock, self.model.task(task));
        self.set_alarms(asset);
        Ok(())
    }

    fn force_swap(&mut self, turbine: AssetId, partner: AssetId) -> Result<(), String> {
        let (model, rules) = (self.model, &self.model.world.swaps);
        if turbine == partner || !model.is_turbine(turbine) || !model.is_turbine(partner) {
            return Err("a swap takes two turbines".to_owned());
        }
        let tugs = model.work.swap_queue.map(|queue| &model.work.queues[queue.index()].classes[0]);
        let fleet = tugs.into_iter().flatten().map(|&class| model.class(class).spec.fleet_size());
        if fleet.map(|size| u64::from(size.unwrap_or(u32::MAX))).sum::<u64>() < rules.tugs.into() {
            let (tugs, needs) = (rules.tugs, &rules.needs);
            return Err(format!(
                "a swap takes {tugs} of `{needs}` (see `swaps.needs`), which this world lacks"
            ));
        }
        if model.assets[turbine.index()].type_index != model.assets[partner.index()].type_index {
            return Err("only turbines of one type can swap".to_owned());
        }
        let is_busy = |&id: &AssetId| self.assets[id].is_gone || !self.is_free_to_swap(id);
        if let Some(busy) = [turbine, partner].into_iter().find(is_busy) {
            return Err(format!("turbine {busy} is stopped, or has other work in hand"));
        }
        let ordered = self.story.tell(None, Fact::SwapOrdered { turbine, partner });
        self.order_swap(turbine, partner, ordered);
        Ok(())
    }
}

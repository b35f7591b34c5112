//! A campaign orders no more swaps than it planned, in its own months, and each evens out fatigue.

use windmoor_engine::Time;

use super::{Invariants, Verdict, ensure};
use crate::state::Station;
use crate::{Fact, Record};

/// The latest campaign.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Campaign {
    closes: Time,
    /// Its swaps that have neither been ordered nor lapsed.
    waiting: u32,
}

impl Invariants {
    pub(super) fn check_campaigns(&mut self, record: &Record) -> Verdict {
        let Campaign { closes, waiting } = self.campaign;
        match &record.fact {
            Fact::CampaignOpened(plan) => {
                ensure!(waiting == 0, "the last campaign still has {waiting} swaps waiting");
                self.campaign = Campaign { closes: plan.closes, waiting: plan.swaps };
            }
            Fact::SwapPlanned(swap) => {
                ensure!(waiting > 0 && record.time < closes, "no campaign has a swap to order");
                for (turbine, berth) in [swap.turbine, swap.partner].into_iter().zip(swap.berths) {
                    let is_there = self.asset(turbine)?.station == Station::Moored(berth);
                    ensure!(is_there, "turbine {turbine} is not at berth {berth}");
                }
                let gap = |[worn, fresh]: [f64; 2]| (worn - fresh).abs();
                let narrows = gap(swap.if_swapped) <= gap(swap.if_left) + 1e-9;
                ensure!(narrows, "a planned swap widens the gap in fatigue");
                self.campaign.waiting -= 1;
            }
            Fact::SwapLapsed { .. } => {
                ensure!(waiting > 0 && record.time == closes, "no campaign has a swap to give up");
                self.campaign.waiting -= 1;
            }
            _ => {}
        }
        Ok(())
    }
}

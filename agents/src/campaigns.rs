//! Planned swaps: campaigns in calm months that even out the fatigue projected to a horizon.
//!
//! The plan uses only what an operator can know: each turbine's fatigue, and each berth's mean
//! power so far.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use windmoor_engine::{DAY_S, Time};
use windmoor_replays::fact::{CampaignPlan, PlannedSwap};
use windmoor_replays::{AssetId, BerthId, Fact, FactId, Id};
use windmoor_worlds::schema::{Ageing, SwapPlan, Trigger};

use crate::Event;
use crate::farm::Farm;

/// How far the hub has got with its campaigns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Campaigns {
    /// How many have opened.
    opened: usize,
    /// The open one's fact, and when it closes.
    open: Option<(FactId, Time)>,
    /// Its swaps that have not been ordered yet, best first.
    waiting: Vec<PlannedSwap>,
}

/// A turbine as the planner sees it.
#[derive(Clone, Copy, Debug)]
struct Outlook {
    turbine: AssetId,
    berth: BerthId,
    type_index: usize,
    fatigue: f64,
    /// The fatigue that its berth will add by the horizon.
    to_come: f64,
}

impl Outlook {
    /// Half of what a swap takes off the sum of the squares of projected fatigue, unless the swap
    /// is impossible or too slight.
    fn merit(&self, other: &Self, least_narrowing: f64) -> Option<f64> {
        let (ahead, windier) = (self.fatigue - other.fatigue, self.to_come - other.to_come);
        let narrowing = 2.0 * ahead.min(windier);
        (self.type_index == other.type_index && narrowing > 0.0 && narrowing >= least_narrowing)
            .then_some(ahead * windier)
    }

    fn swap_with(&self, other: &Self) -> PlannedSwap {
        PlannedSwap {
            turbine: self.turbine,
            partner: other.turbine,
            berths: [self.berth, other.berth],
            fatigue: [self.fatigue, other.fatigue],
            if_left: [self.fatigue + self.to_come, other.fatigue + other.to_come],
            if_swapped: [self.fatigue + other.to_come, other.fatigue + self.to_come],
        }
    }
}

/// Takes the best pair, then the best among the rest, and so on. The more worn comes first.
fn best_pairs(outlooks: &[Outlook], rules: &SwapPlan) -> Vec<[usize; 2]> {
    let mut is_taken = vec![false; outlooks.len()];
    // Positive numbers have the order of their bits.
    let offer = |worn: usize, is_taken: &[bool]| {
        let offers = (0..outlooks.len()).filter(|&fresh| !is_taken[fresh]).filter_map(|fresh| {
            let merit = outlooks[worn].merit(&outlooks[fresh], rules.least_narrowing)?;
            Some((merit.to_bits(), Reverse([worn, fresh])))
        });
        offers.max()
    };
    let mut offers: BinaryHeap<_> =
        (0..outlooks.len()).filter_map(|worn| offer(worn, &is_taken)).collect();
    let mut pairs = Vec::new();
    while pairs.len() < rules.max_swaps as usize
        && let Some((_, Reverse([worn, fresh]))) = offers.pop()
    {
        match (is_taken[worn], is_taken[fresh]) {
            (true, _) => {}
            (false, true) => offers.extend(offer(worn, &is_taken)),
            (false, false) => {
                (is_taken[worn], is_taken[fresh]) = (true, true);
                pairs.push([worn, fresh]);
            }
        }
    }
    pairs
}

fn projected_spread(outlooks: &[Outlook]) -> f64 {
    let projected = outlooks.iter().map(|outlook| outlook.fatigue + outlook.to_come);
    let (low, high) = (projected.clone().reduce(f64::min), projected.reduce(f64::max));
    high.unwrap_or(0.0) - low.unwrap_or(0.0)
}

impl Farm<'_, '_> {
    /// Puts the opening of the next campaign, if there is one, on the agenda.
    pub(crate) fn await_campaign(&mut self) {
        let swaps = &self.model.world.swaps;
        if swaps.trigger == Trigger::Planned
            && let Some(year) = swaps.plan.years.get(self.hub.campaigns.opened)
        {
            let months = 12 * (year - 1) + swaps.plan.first_month - 1;
            let opens = self.model.start.plus_months(months.into());
            if opens < self.model.end {
                self.story.at(opens, Event::Campaign);
            }
        }
    }

    /// Opens a campaign, or takes the daily look at one that is open.
    pub(crate) fn review_campaign(&mut self) {
        let (opened, closes) = self.hub.campaigns.open.unwrap_or_else(|| self.open_campaign());
        if self.now() < closes {
            self.order_planned_swaps(opened);
            if !self.hub.campaigns.waiting.is_empty() {
                return self.story.at(self.now() + DAY_S, Event::Campaign);
            }
        }
        for PlannedSwap { turbine, partner, .. } in std::mem::take(&mut self.hub.campaigns.waiting)
        {
            self.story.tell(opened, Fact::SwapLapsed { turbine, partner });
        }
        self.hub.campaigns.open = None;
        self.await_campaign();
    }

    fn open_campaign(&mut self) -> (FactId, Time) {
        let (model, rules) = (self.model, &self.model.world.swaps.plan);
        let horizon_years = rules.horizon_years.unwrap_or(model.world.years);
        let horizon = model.start.plus_months(12 * i64::from(horizon_years));
        let closes = self.now().plus_months(rules.months.into()).min(model.end);
        let mut outlooks = self.outlooks(horizon);
        let spread_if_left = projected_spread(&outlooks);
        let mut swaps = Vec::new();
        for [worn, fresh] in best_pairs(&outlooks, rules) {
            swaps.push(outlooks[worn].swap_with(&outlooks[fresh]));
            (outlooks[worn].to_come, outlooks[fresh].to_come) =
                (outlooks[fresh].to_come, outlooks[worn].to_come);
        }
        let plan = CampaignPlan {
            closes,
            horizon,
            weighed: outlooks.len() as u32,
            swaps: swaps.len() as u32,
            spread_if_left,
            spread_if_swapped: projected_spread(&outlooks),
        };
        let open = (self.story.tell(None, Fact::CampaignOpened(Box::new(plan))), closes);
        self.hub.campaigns =
            Campaigns { opened: self.hub.campaigns.opened + 1, open: Some(open), waiting: swaps };
        open
    }

    /// Every turbine that can still be moved. Each berth is taken to go on offering its mean power
    /// so far, of which a turbine takes the share that the whole farm has taken so far.
    fn outlooks(&mut self, horizon: Time) -> Vec<Outlook> {
        let (mut produced_j, mut offered_j) = (0.0, 0.0);
        let mut movable = Vec::new();
        for turbine in self.turbines.ids() {
            if !self.is_worn_out(turbine) {
                self.settle(turbine);
                produced_j += self.assets[turbine].ages[Ageing::Energy as usize] as f64;
                offered_j += self.berth_totals(self.turbines[turbine].berth)[0] as f64;
                movable.push(turbine);
            }
        }
        let producing_s = (horizon - self.now()).max(0) as f64 * produced_j / offered_j.max(1.0);
        let outlook = |turbine: AssetId| Outlook {
            turbine,
            berth: self.turbines[turbine].berth,
            type_index: self.model.assets[turbine.index()].type_index,
            fatigue: self.fatigue(turbine),
            to_come: self.mean_power_w(turbine) * producing_s / self.design_life_j(turbine),
        };
        movable.into_iter().map(outlook).collect()
    }

    /// Orders the best of the waiting swaps whose turbines are free, as far as there is room.
    fn order_planned_swaps(&mut self, opened: FactId) {
        let promised = self.turbines.ids().filter(|&id| self.turbines[id].swap.is_some()).count();
        for _ in promised / 2..self.model.world.swaps.plan.at_once as usize {
            let ready = self.hub.campaigns.waiting.iter().position(|swap| self.is_ready(swap));
            let Some(swap) = ready.map(|place| self.hub.campaigns.waiting.remove(place)) else {
                return;
            };
            let (turbine, partner) = (swap.turbine, swap.partner);
            let decided = self.story.tell(opened, Fact::SwapPlanned(Box::new(swap)));
            self.order_swap(turbine, partner, decided);
        }
    }

    /// Whether both turbines are free, and neither has been moved or replaced since the plan.
    fn is_ready(&self, swap: &PlannedSwap) -> bool {
        [swap.turbine, swap.partner].into_iter().enumerate().all(|(side, turbine)| {
            self.is_free_to_swap(turbine)
                && self.turbines[turbine].berth == swap.berths[side]
                && self.fatigue(turbine) >= swap.fatigue[side]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(turbines: &[(f64, f64)], max_swaps: u32, least_narrowing: f64) -> Vec<[usize; 2]> {
        let outlooks = turbines.iter().enumerate().map(|(index, &(fatigue, to_come))| Outlook {
            turbine: AssetId::from_index(index),
            berth: BerthId::from_index(index),
            type_index: 0,
            fatigue,
            to_come,
        });
        let rules = SwapPlan { max_swaps, least_narrowing, ..SwapPlan::default() };
        best_pairs(&outlooks.collect::<Vec<_>>(), &rules)
    }

    #[test]
    fn the_most_worn_takes_the_calmest_berth_and_so_on_inwards() {
        let farm = [(0.45, 0.45), (0.6, 0.6), (0.5, 0.5), (0.4, 0.4), (0.55, 0.55)];
        assert_eq!(pairs(&farm, 9, 0.0), [[1, 3], [4, 0]]);
        assert_eq!(pairs(&farm, 1, 0.0), [[1, 3]]);
        assert_eq!(pairs(&farm, 9, 0.3), [[1, 3]]);
    }

    #[test]
    fn a_worn_turbine_in_a_calm_berth_stays() {
        assert!(pairs(&[(0.6, 0.4), (0.4, 0.6), (0.5, 0.5)], 9, 0.0).is_empty());
    }
}

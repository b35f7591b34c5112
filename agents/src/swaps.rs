//! The swap policy of Brooks et al.: whom to swap with, by cost indicators.
//!
//! It uses only what an operator can know: monitored remaining lives, fatigue, and each berth's
//! mean power so far.

use windmoor_engine::{HOUR_S, Time};
use windmoor_replays::fact::{Candidate, SwapDecision};
use windmoor_replays::terms::JobKind;
use windmoor_replays::{AssetId, BerthId, Fact, FactId, Id, JobId};
use windmoor_worlds::schema::{Ageing, Controller, Monitoring, Reach, passage_s};

use crate::farm::Farm;

/// A decision's fact lists at most this many candidates besides the one chosen.
const LISTED_CANDIDATES: usize = 40;

impl Farm<'_, '_> {
    /// Whether a turbine is running, with no job in hand or promised.
    pub(crate) fn is_free_to_swap(&self, id: AssetId) -> bool {
        let (asset, turbine) = (&self.assets[id], &self.turbines[id]);
        let is_promised = turbine.swap.is_some() || turbine.tow.is_some();
        asset.level > 0.0 && asset.holder.is_none() && !is_promised && !self.is_worn_out(id)
    }

    /// Weighs a swap for a turbine whose part has degraded, or has just been repaired.
    pub(crate) fn consider_swap(&mut self, turbine: AssetId, clock: usize, after_repair: bool) {
        let cause = self.assets[turbine].clocks[clock].last_fact;
        let was_busy = !self.is_free_to_swap(turbine);
        let mut candidates =
            if was_busy { Vec::new() } else { self.candidates(turbine, clock, after_repair) };
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.benefit));
        let partner = self.choose(self.turbines[turbine].berth, &candidates);
        let (weighed, mut rank) = (candidates.len() as u32, 0);
        candidates.retain(|candidate| {
            rank += 1;
            rank <= LISTED_CANDIDATES || Some(candidate.turbine) == partner
        });
        let task = Some(self.model.clock(turbine, clock).0.task);
        let decision =
            SwapDecision { turbine, task, after_repair, was_busy, weighed, candidates, partner };
        let decided = self.story.tell(cause, Fact::SwapConsidered(Box::new(decision)));
        if let Some(partner) = partner {
            self.order_swap(turbine, partner, decided);
        }
    }

    /// Raises the swap of two turbines of one type that are both free to swap.
    pub(crate) fn order_swap(&mut self, turbine: AssetId, partner: AssetId, cause: FactId) {
        let job = self.raise_job(JobKind::Swap, turbine, cause, |job| job.partner = Some(partner));
        self.turbines[turbine].swap = Some(job);
        self.turbines[partner].swap = Some(job);
        self.enqueue(job);
    }

    /// Gives two stopped turbines, now moored in each other's places, each other's wind and cable.
    pub(crate) fn exchange_berths(
        &mut self,
        [turbine, partner]: [AssetId; 2],
        job: JobId,
        done: FactId,
    ) {
        let swapped = self.story.tell(done, Fact::Swapped { turbine, partner, job });
        let berths = [turbine, partner].map(|id| self.turbines[id].berth);
        for (id, from, to) in [(turbine, berths[0], berths[1]), (partner, berths[1], berths[0])] {
            self.settle(id);
            let seen = self.berth_totals(to);
            let moved = &mut self.turbines[id];
            (moved.berth, moved.seen) = (to, seen);
            self.berths[to].turbine = id;
            self.rewire(id, from, to, swapped);
            self.mind_moorings(to, swapped);
        }
    }

    fn is_in_central_reach(&self, from: BerthId, to: BerthId) -> bool {
        let (rules, rows) = (&self.model.world.swaps, &self.model.sites.rows);
        rules.controller != Controller::Local
            && match rules.reach {
                Reach::All => true,
                Reach::Within(steps) => rows[from.index()].abs_diff(rows[to.index()]) <= steps,
            }
    }

    /// Every partner within reach. A degraded turbine seeks a calmer berth; a repaired one gives
    /// its calm berth up to a turbine in a windier one.
    fn candidates(&mut self, turbine: AssetId, clock: usize, after_repair: bool) -> Vec<Candidate> {
        let (model, home) = (self.model, self.turbines[turbine].berth);
        let is_local = match (model.world.swaps.controller, model.world.swaps.reach) {
            (Controller::Central, _) => vec![false; model.sites.berths.len()],
            (_, Reach::All) => vec![true; model.sites.berths.len()],
            (_, Reach::Within(steps)) => model.sites.within_links(home, steps),
        };
        self.settle(turbine);
        let mut candidates = Vec::new();
        for berth in self.berths.ids() {
            let (other, local) = (self.berths[berth].turbine, is_local[berth.index()]);
            let [worn, fresh] = if after_repair { [other, turbine] } else { [turbine, other] };
            let is_alike =
                model.rotors.type_at[berth.index()] == model.rotors.type_at[home.index()];
            if !(is_alike
                && (local || self.is_in_central_reach(home, berth))
                && self.is_free_to_swap(other))
                || self.mean_power_w(fresh) >= self.mean_power_w(worn)
            {
                continue;
            }
            self.settle(other);
            let repair = (self.life_value(fresh) - self.life_value(worn)).round() as i64;
            let power_loss = (self.outage_cost(worn, clock, worn)
                - self.outage_cost(worn, clock, fresh))
            .round() as i64;
            let movement = self.movement_cost(home, berth).round() as i64;
            let benefit = repair.saturating_add(power_loss).saturating_sub(movement);
            candidates.push(Candidate {
                turbine: other,
                berth,
                local,
                repair,
                power_loss,
                movement,
                benefit,
            });
        }
        candidates
    }

    /// The controllers' choice among candidates that are sorted best first.
    fn choose(&self, home: BerthId, candidates: &[Candidate]) -> Option<AssetId> {
        let mut paying = candidates.iter().filter(|candidate| candidate.benefit > 0);
        let local = paying.clone().find(|candidate| candidate.local);
        let central = paying.find(|candidate| self.is_in_central_reach(home, candidate.berth));
        let advantage = self.model.world.swaps.central_advantage;
        let overrules = |central: &&Candidate| {
            local.is_none_or(|local| central.benefit as f64 >= advantage * local.benefit as f64)
        };
        central.filter(overrules).or(local).map(|chosen| chosen.turbine)
    }

    /// The worth of a turbine's remaining life and its monitored parts': a side of Equation 17.
    fn life_value(&self, turbine: AssetId) -> f64 {
        let asset = &self.assets[turbine];
        let parts = asset.clocks.iter().enumerate().filter_map(|(index, clock)| {
            let mode = self.model.clock(turbine, index).1.failure()?;
            (mode.monitoring != Monitoring::Off)
                .then(|| clock.remaining(asset.ages[mode.ageing as usize]) * mode.repair.cost)
        });
        (parts.sum::<f64>() + (1.0 - self.fatigue(turbine)) * self.new_turbine_cost(turbine))
            * self.hub.ledger.cost_index
    }

    /// The income that `turbine` would lose to its coming failure at the berth of `host`: a side of
    /// Equation 25, which is Equation 18 when no month is closed.
    fn outage_cost(&self, turbine: AssetId, clock: usize, host: AssetId) -> f64 {
        let (task, asset, power_w) =
            (self.model.clock(turbine, clock).1, &self.assets[turbine], self.mean_power_w(host));
        let left = asset.clocks[clock].left(asset.ages[task.ageing as usize]) as f64;
        let left_s = match task.ageing {
            Ageing::Energy => left / power_w,
            ageing => left / self.hour_of(turbine, ageing) * HOUR_S as f64,
        };
        let is_seen = task.failure().is_some_and(|mode| mode.monitoring != Monitoring::Off);
        let delay_s = if is_seen { self.closed_for_s(self.now() + left_s as i64) } else { 0 };
        // The failure is months off, so this hour's price says little of its cost.
        self.usual_price_per_j() * power_w * (delay_s as f64 + task.work().work_h * HOUR_S as f64)
    }

    /// How long a failure at `time` would wait for the closed months to end.
    fn closed_for_s(&self, time: Time) -> i64 {
        let rules = &self.model.world.hub;
        if rules.closed_months == 0 || time >= self.model.end {
            return 0;
        }
        let (closed, months) = (rules.closed(), time.and_later_months());
        months.take(12).find(|month| !closed.contains(&month.month())).map_or(0, |open| open - time)
    }

    /// Equation 14, for each of the tugs.
    fn movement_cost(&self, from: BerthId, to: BerthId) -> f64 {
        let (model, world) = (self.model, &self.model.world);
        let Some(queue) = model.work.swap_queue else { return 0.0 };
        let able = &model.work.queues[queue.index()].classes[0];
        let offered = able.iter().find(|&&class| model.class(class).years.contains(&self.now()));
        let class = model.class(*offered.unwrap_or(&able[0]));
        let tug = &class.spec;
        let hours = |km: f64, speed_kn: f64| 2.0 * passage_s(km, speed_kn) as f64 / HOUR_S as f64;
        let fuel_l = tug.tow_fuel_l_h
            * hours(model.sites.distance_km(from, to), tug.tow_speed_kn.unwrap_or(tug.speed_kn))
            + tug.fuel_l_h * hours(class.voyage_km, tug.speed_kn);
        let hire =
            tug.mobilisation_cost + (tug.day_rate + tug.crew_day_rate) * world.swaps.expected_days;
        f64::from(world.swaps.tugs)
            * (fuel_l * world.economics.fuel_price_per_l + hire)
            * self.hub.ledger.cost_index
    }
}

//! A turbine: its meter, and the fatigue that its output brings.

mod end_of_life;

use bevy_ecs::prelude::Component;
use windmoor_engine::{Stream, stream};
use windmoor_replays::{AssetId, BerthId, Fact, FactId, Id, JobId};
use windmoor_worlds::schema::{Ageing, Fatigue};

use crate::asset::{Loss, OpenOutage, Outage};
use crate::farm::Farm;
use crate::hub::cents;
use crate::meters::{TURBULENCE_UNITS, Totals, whole};

/// A design life counts years of 365 days, as in Brooks et al.
pub(crate) const DESIGN_YEAR_H: f64 = 8_760.0;
const J_PER_WH: f64 = 3_600.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LifeStage {
    InLife,
    /// It runs on since this fact.
    Extended(FactId),
    /// It stands still since this fact, waiting to be removed or replaced.
    WornOut(FactId),
}

/// What the meter has run up since it was last read.
#[derive(Clone, Copy, Debug, Default)]
struct Reading {
    present_s: i64,
    running_s: i64,
    energy_j: i64,
    delivered_j: f64,
    revenue: f64,
}

#[derive(Component, Clone, Debug)]
pub(crate) struct Turbine {
    pub(crate) stage: LifeStage,
    /// The berth whose wind it meets. In a swap it changes once both turbines are moored.
    pub(crate) berth: BerthId,
    /// The swap that it is promised to.
    pub(crate) swap: Option<JobId>,
    /// Its tow to port, once one is called for.
    pub(crate) tow: Option<JobId>,
    /// The berth's totals when it was last settled.
    pub(crate) seen: Totals,
    /// The energy that this machine has produced, and the turbulence that it has stood in.
    wear: Totals,
    reading: Reading,
    refits: Stream,
}

impl Turbine {
    pub(crate) fn new(id: AssetId, seed: u64) -> Self {
        Self {
            stage: LifeStage::InLife,
            berth: BerthId::from_index(id.index()),
            swap: None,
            tow: None,
            seen: [0; 2],
            wear: [0; 2],
            reading: Reading::default(),
            refits: stream(seed, ("asset", id.0.get()), "refit"),
        }
    }
}

impl OpenOutage {
    fn charge(&mut self, down_s: i64, energy_j: i64, value_per_j: f64) {
        let (wait, value) = (self.outage.wait, energy_j as f64 * value_per_j);
        match self.losses.iter_mut().find(|loss| loss.wait == wait) {
            Some(loss) => {
                loss.down_s += down_s;
                loss.energy_j += energy_j;
                loss.value += value;
            }
            None => self.losses.push(Loss { wait, down_s, energy_j, value }),
        }
    }
}

impl<'a> Farm<'a, '_> {
    fn fatigue_model(&self, turbine: AssetId) -> &'a Fatigue {
        let (world, type_index) =
            (&self.model.world, self.model.assets[turbine.index()].type_index);
        &type_index
            .checked_sub(1)
            .map_or(&world.turbine, |named| &world.turbine_types[named])
            .fatigue
    }

    /// The energy at which a turbine's fatigue coefficient is 1.
    #[inline]
    pub(crate) fn design_life_j(&self, turbine: AssetId) -> f64 {
        self.conditions.design_life_j[self.model.assets[turbine.index()].type_index]
    }

    /// A turbine's fatigue coefficient when it was last settled.
    pub(crate) fn fatigue(&self, turbine: AssetId) -> f64 {
        self.turbines[turbine].wear[0] as f64 / self.design_life_j(turbine)
    }

    pub(crate) fn life_left_j(&self, id: AssetId) -> i64 {
        let turbine = &self.turbines[id];
        match turbine.stage {
            LifeStage::InLife => whole(self.design_life_j(id)) - turbine.wear[0],
            LifeStage::Extended(_) | LifeStage::WornOut(_) => i64::MAX,
        }
    }

    /// The mean power that the wind has offered a turbine's berth so far.
    pub(crate) fn mean_power_w(&self, turbine: AssetId) -> f64 {
        self.berth_totals(self.turbines[turbine].berth)[0] as f64
            / (self.now() - self.model.start).max(1) as f64
    }

    /// The factor on failure rates: Equation 8 of Brooks et al.
    pub(crate) fn wear_out_factor(&self, turbine: AssetId) -> f64 {
        let Fatigue { wear_out_from, wear_out_shape, .. } = *self.fatigue_model(turbine);
        let past = self.fatigue(turbine) - wear_out_from;
        if past > 0.0 { 1.0 + wear_out_shape * libm::pow(past, wear_out_shape - 1.0) } else { 1.0 }
    }

    /// Shares what the wind has offered since the last settling between output and outages.
    pub(crate) fn run_meter(&mut self, id: AssetId, elapsed_s: i64) {
        let (totals, life_j) = (self.berth_totals(self.turbines[id].berth), self.design_life_j(id));
        let (asset, turbine) = (&mut self.assets[id], &mut self.turbines[id]);
        let seen = std::mem::replace(&mut turbine.seen, totals);
        let (offered_j, turbulence) = (totals[0] - seen[0], totals[1] - seen[1]);
        let produced_j = if asset.outages.is_empty() {
            offered_j
        } else {
            whole(offered_j as f64 * asset.level).min(offered_j)
        };

        // Fatigue grows in step with energy, so its mean over this energy is its middle value.
        let economics = &self.model.world.economics;
        let fatigue = (turbine.wear[0] as f64 + produced_j as f64 / 2.0) / life_j;
        let delivered_share =
            economics.electrical_efficiency * (1.0 - economics.ageing_loss * fatigue).max(0.0);
        let value_per_j = delivered_share * self.hub.ledger.price_per_j;

        turbine.wear = [turbine.wear[0] + produced_j, turbine.wear[1] + turbulence];
        let reading = &mut turbine.reading;
        reading.present_s += elapsed_s;
        if asset.level > 0.0 {
            reading.running_s += elapsed_s;
            reading.energy_j += produced_j;
            reading.delivered_j += produced_j as f64 * delivered_share;
            reading.revenue += produced_j as f64 * value_per_j;
            asset.ages[Ageing::Energy as usize] += produced_j;
            asset.ages[Ageing::Turbulence as usize] += turbulence;
        }

        // The oldest outage takes its share first, and each later one a share of what is left.
        let (mut left_j, mut left_level) = (offered_j, 1.0);
        for open in &mut asset.outages {
            left_level *= open.outage.keeps;
            let lost_j = left_j - whole(offered_j as f64 * left_level).min(left_j);
            left_j -= lost_j;
            open.charge(if left_level == 0.0 { elapsed_s } else { 0 }, lost_j, value_per_j);
            if left_level == 0.0 {
                break;
            }
        }
    }

    /// Tells what one of a settled asset's outages has cost since it was last booked.
    pub(crate) fn book_losses(&mut self, turbine: AssetId, place: usize) {
        let open = &mut self.assets[turbine].outages[place];
        let Outage { reason, job, task, .. } = open.outage;
        for Loss { wait, down_s, energy_j, value } in open.losses.drain(..) {
            let (energy_wh, value_cents) = (whole(energy_j as f64 / J_PER_WH), cents(value));
            if down_s > 0 || energy_wh > 0 {
                self.story.tell(
                    open.cause,
                    Fact::Lost { turbine, reason, wait, job, task, down_s, energy_wh, value_cents },
                );
            }
        }
    }

    /// Reads a turbine's meter into the books.
    pub(crate) fn read_meter(&mut self, id: AssetId, cause: FactId) {
        self.settle(id);
        for place in 0..self.assets[id].outages.len() {
            self.book_losses(id, place);
        }
        let (fatigue, life_s) =
            (self.fatigue(id), self.fatigue_model(id).life_years * DESIGN_YEAR_H * 3_600.0);
        let turbine = &mut self.turbines[id];
        let reading = std::mem::take(&mut turbine.reading);
        let energy_wh = whole(reading.energy_j as f64 / J_PER_WH);
        let produced = Fact::Produced {
            turbine: id,
            running_s: reading.running_s,
            energy_wh,
            delivered_wh: whole(reading.delivered_j / J_PER_WH).min(energy_wh),
            revenue_cents: cents(reading.revenue),
            fatigue,
            turbulence: turbine.wear[1] as f64 / TURBULENCE_UNITS / life_s,
        };
        self.story.tell(cause, produced);
        let uplift = self
            .model
            .world
            .economics
            .operations_uplifts
            .iter()
            .rfind(|step| step.from_fatigue <= fatigue);
        self.hub.ledger.operated_s +=
            reading.present_s as f64 * uplift.map_or(1.0, |step| step.factor);
    }
}

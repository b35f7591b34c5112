//! The bookkeeping of Li et al.: a cycle's jobs take effect at once, and a tariff is charged.
//!
//! The days that are charged are real. Each asset stands still for them afterwards, so its meter,
//! its wake and its cable see them as they would any stop.

use std::collections::BTreeMap;

use windmoor_physics::maintenance::Effort;
use windmoor_replays::terms::{Account, Wait};
use windmoor_replays::{AssetId, FactId, JobId};

use crate::Event;
use crate::farm::Farm;
use crate::hub::Payee;
use crate::job::{Order, Status};
use crate::model::Watched;

impl Farm<'_, '_> {
    /// Pays for a cycle's vessels to come, and lets the repairs of failed parts go ahead.
    pub(super) fn mobilise_at_once(&mut self, opened: FactId) {
        let care = self.care();
        self.pay(Account::Mobilisation, care.tariff.cycle_cost, Payee::default(), opened);
        for parts in care.parts.chunk_by(|one, other| one.asset == other.asset) {
            let mut output_loss = 0.0_f64;
            for &Watched { asset, clocks, kind } in parts {
                let Effort { work_h, cost, .. } = care.kinds[kind].failure;
                for id in self.assets[asset].clocks[clocks.life].jobs.clone() {
                    let job = &mut self.hub.jobs[id];
                    if job.order.is_none() {
                        job.order = Some(Box::new(Order { work_h, cost, repair: None }));
                        output_loss = output_loss.max(care.kinds[kind].output_loss);
                    }
                    if job.status == Status::Behind {
                        self.make_ready(id);
                    }
                }
            }
            self.stand_still(parts[0].asset, output_loss * care.tariff.mobilisation_days, opened);
        }
    }

    /// Lines up a job that has its spare part, unless it is a repair that no cycle has taken up.
    pub(crate) fn ready_at_once(&mut self, id: JobId, is_repair: bool) {
        let job = &mut self.hub.jobs[id];
        if is_repair && job.order.is_none() {
            return self.delay(id, Wait::Vessel, None);
        }
        job.status = Status::Remote;
        self.maintenance().ready.push(id);
        self.story.soon(Event::AtOnce);
    }

    /// Does the jobs that are lined up, and charges for them.
    pub(crate) fn work_at_once(&mut self) {
        let (care, mut stops) = (self.care(), BTreeMap::new());
        for id in std::mem::take(&mut self.maintenance().ready) {
            let job = &self.hub.jobs[id];
            let Some((_, clock)) = job.task else { continue };
            let Some(index) = care.part_of(job.asset, clock) else { continue };
            let (Watched { asset, clocks, kind }, raised) = (care.parts[index], job.raised);
            let kind = &care.kinds[kind];
            let effort = match &kind.basic_repair {
                _ if clock == clocks.life => &kind.failure,
                _ if clock == clocks.replacement => &kind.replacement,
                Some(basic) if clock != clocks.major_repair => basic,
                _ => &kind.major_repair,
            };
            let days = care.tariff.days(job.order.as_ref().map_or(effort.work_h, |it| it.work_h));
            let payee = Payee::job(job);
            self.pay(Account::VesselHire, days * effort.vessel_day_rate, payee, raised);
            self.pay(Account::Labour, days * effort.labour_day_rate, payee, raised);
            self.finish(id);
            if effort.stops {
                stops.entry(asset).or_insert((0.0, raised)).0 += days;
            }
        }
        for (asset, (days, cause)) in stops {
            self.stand_still(asset, days, cause);
        }
    }

    /// Stops an asset for some days, after any that it has been charged already.
    fn stand_still(&mut self, asset: AssetId, days: f64, cause: FactId) {
        if let Some(clock) = self.model.type_of(asset).charged_stop
            && days > 0.0
            && !self.assets[asset].is_gone
        {
            let order = Order { work_h: days * 24.0, cost: 0.0, repair: None };
            self.raise_ordered_task(asset, clock, cause, |job| job.order = Some(Box::new(order)));
        }
    }
}

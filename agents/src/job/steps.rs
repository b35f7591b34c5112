//! The steps of each kind of job.

use windmoor_engine::seconds_from_hours;
use windmoor_replays::AssetId;
use windmoor_replays::terms::{Activity, JobKind, Place};

use super::{Job, Status};
use crate::Model;
use crate::farm::Farm;
use crate::model::Duty;

/// The index of a tow's step at the quay.
const QUAY_STEP: u8 = 2;

/// One step of a job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) activity: Activity,
    /// What is worked on or towed.
    pub(crate) asset: AssetId,
    /// Where it begins.
    pub(crate) site: Place,
    /// Where it ends, which differs only for a tow.
    pub(crate) to: Place,
}

impl Job {
    fn activities(&self) -> &'static [Activity] {
        use Activity::{Connect, Disconnect, Quay, Tow, Work};
        match self.kind {
            JobKind::Repair | JobKind::Service | JobKind::Replacement => &[Work],
            // The first turbine waits alongside while the second makes room for it.
            JobKind::Swap => &[Disconnect, Tow, Disconnect, Connect, Tow, Connect],
            JobKind::Tow => &[Disconnect, Tow, Quay, Tow, Connect],
        }
    }

    /// What the step in hand is, unless the job is finished.
    pub(crate) fn activity(&self) -> Option<Activity> {
        self.activities().get(usize::from(self.step)).copied()
    }

    /// The work in one of its steps. A tow's length depends on who tows, and when.
    pub(super) fn work_s(&self, activity: Activity, model: &Model) -> i64 {
        let world = &model.world;
        seconds_from_hours(match (self.kind, activity) {
            (_, Activity::Tow | Activity::Quay) => 0.0,
            (JobKind::Swap, Activity::Disconnect) => world.swaps.disconnect_h,
            (JobKind::Swap, _) => world.swaps.reconnect_h,
            (JobKind::Tow, Activity::Disconnect) => world.port.unmoor_h,
            (JobKind::Tow, _) => world.port.reconnect_h,
            _ => match (self.task.map(|(task, _)| model.task(task)), &self.order) {
                (None, _) => world.end_of_life.replacement_h,
                (Some(task), _) if task.is_at_once => 0.0,
                (_, Some(order)) => order.work_h,
                (Some(task), None) => task.work().work_h,
            },
        })
    }

    pub(super) fn total_work_s(&self, model: &Model) -> i64 {
        self.activities().iter().map(|&activity| self.work_s(activity, model)).sum()
    }

    /// The least work that is worth a spell, given a vessel's shortest.
    pub(crate) fn least_spell_s(&self, model: &Model, shortest_s: i64) -> i64 {
        let is_resumable = self.task.is_none_or(|(task, _)| model.task(task).work().resumable);
        if is_resumable { self.left_s.min(shortest_s) } else { self.left_s }
    }

    pub(crate) fn duty(&self) -> Duty {
        let is_upkeep = !matches!(self.kind, JobKind::Swap | JobKind::Replacement);
        let is_tow = self.activity() == Some(Activity::Tow);
        Duty { is_tow, is_upkeep, is_by_day: self.is_by_day }
    }

    /// Whether a turbine is off its moorings on this job's account.
    pub(crate) fn keeps_hold(&self) -> bool {
        self.step > 0 && self.activity().is_some()
    }

    /// Takes a tow that was ready to leave the quay back to its step there.
    pub(crate) fn stay_at_quay(&mut self) {
        (self.step, self.status) = (QUAY_STEP, Status::InPort);
    }

    /// Whether that turbine is at sea, so that the vessels cannot leave it.
    pub(crate) fn has_turbine_adrift(&self) -> bool {
        self.keeps_hold()
            && !(self.kind == JobKind::Tow && (QUAY_STEP..=QUAY_STEP + 1).contains(&self.step))
    }
}

impl Farm<'_, '_> {
    /// Where vessels work on an asset.
    #[inline]
    pub(crate) fn site_of(&self, asset: AssetId) -> Place {
        if self.model.is_turbine(asset) {
            Place::Berth(self.turbines[asset].berth)
        } else {
            Place::Asset(asset)
        }
    }

    /// The step that a job has reached.
    #[inline]
    pub(crate) fn step_of(&self, job: &Job) -> Step {
        let (own, home) = (job.asset, self.site_of(job.asset));
        let (other, away) =
            job.partner.map_or((own, Place::Hub), |partner| (partner, self.site_of(partner)));
        let (asset, site, to) = match (job.kind, job.step) {
            (_, 0) => (own, home, home),
            (_, 1) => (own, home, away),
            (JobKind::Swap, 2) => (other, away, away),
            (JobKind::Swap, 3) | (_, QUAY_STEP) => (own, away, away),
            (JobKind::Swap, 4) | (_, 3) => (other, away, home),
            _ => (other, home, home),
        };
        Step { activity: job.activity().unwrap_or(Activity::Work), asset, site, to }
    }
}

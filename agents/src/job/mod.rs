//! The one job model. A repair, a service, a swap, a tow and a replacement are each a sequence
//! of steps, done in spells by whoever the job falls to.

mod closing;
mod open;
mod raising;
mod spell;
mod steps;

use std::cmp::Reverse;

use windmoor_engine::Time;
use windmoor_physics::maintenance::Repair;
use windmoor_replays::fact::Convoy;
use windmoor_replays::terms::{JobKind, Place, Reason, Wait};
use windmoor_replays::{AssetId, FactId, JobId, QueueId, TaskId};

pub(crate) use self::open::Jobs;
pub(crate) use self::spell::Spell;
pub(crate) use self::steps::Step;
use crate::asset::Outage;
use crate::vessel::Plan;

/// Where a job stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Status {
    /// It waits for its spare part.
    AwaitingSpare,
    /// It waits behind an older job of the same clock.
    Behind,
    /// It is in its queue.
    Queued,
    /// It waits to be done at the quay.
    ForQuay,
    /// A tow that waits for a slot at the quay.
    AwaitingSlot,
    /// A tow whose turbine lies at the quay.
    InPort,
    /// A convoy stays with it.
    Attended,
    /// A crew boat has a team for it.
    WithTeam,
    /// It is being done from shore.
    Remote,
    /// A crew at the quay is on it.
    OnQuay,
}

/// What a cycle of maintenance has settled about one job, in place of its task's hours and cost.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub(crate) work_h: f64,
    pub(crate) cost: f64,
    /// How it will turn out, if it is a major repair.
    pub(crate) repair: Option<Repair>,
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) id: JobId,
    pub(crate) kind: JobKind,
    pub(crate) status: Status,
    /// The fact of its raising, which is the cause of all that is done for it.
    pub(crate) raised: FactId,
    pub(crate) asset: AssetId,
    pub(crate) partner: Option<AssetId>,
    /// A repair's or a service's task, and its clock on the asset.
    pub(crate) task: Option<(TaskId, usize)>,
    pub(crate) order: Option<Box<Order>>,
    pub(crate) queue: Option<QueueId>,
    /// Whether its queue's work keeps to the hub's day shift.
    pub(crate) is_by_day: bool,
    pub(crate) priority: u32,
    pub(crate) overdue: Option<Time>,
    /// The index of the step in hand, and the work that is left in it.
    pub(crate) step: u8,
    pub(crate) left_s: i64,
    pub(crate) has_begun: bool,
    pub(crate) spell: Option<Spell>,
    /// The first leads, and has the timer.
    pub(crate) vessels: Convoy,
    /// Other turbines that it has stopped.
    pub(crate) neighbours: Vec<AssetId>,
    /// Its convoy's next spell, if that is settled, and the place from which the plan holds.
    pub(crate) plan: Option<(Place, Plan)>,
    pub(crate) wait: Wait,
    /// The last delay that was told, so that it is told once.
    pub(crate) delay: Option<(Wait, Option<Time>)>,
}

/// The order of service: higher priority first, and then the older.
pub(crate) type Rank = (Reverse<u32>, JobId);

impl Job {
    pub(crate) fn rank(&self) -> Rank {
        (Reverse(self.priority), self.id)
    }

    /// A copy of its vessels. `SmallVec::clone` would go through an iterator.
    #[inline]
    pub(crate) fn convoy(&self) -> Convoy {
        match self.vessels[..] {
            [only] => Convoy::from_buf_and_len([only; _], 1),
            ref several => Convoy::from_slice(several),
        }
    }

    /// The asset, and a swap's partner.
    pub(crate) fn assets(&self) -> impl Iterator<Item = AssetId> + Clone + use<> {
        std::iter::once(self.asset).chain(self.partner)
    }

    /// A full stop on this job's account.
    pub(crate) fn outage(&self) -> Outage {
        let reason = match self.kind {
            JobKind::Repair => Reason::Failure,
            JobKind::Service => Reason::Service,
            JobKind::Swap => Reason::Swap,
            JobKind::Tow => Reason::Tow,
            JobKind::Replacement => Reason::EndOfLife,
        };
        let task = self.task.map(|(task, _)| task);
        Outage { keeps: 0.0, reason, job: Some(self.id), task, wait: self.wait, follows_tow: false }
    }

    /// Whether people or vessels are on it, so that it cannot be cancelled.
    pub(crate) fn is_in_hand(&self) -> bool {
        use Status::{Attended, OnQuay, Remote, WithTeam};
        matches!(self.status, Attended | WithTeam | Remote | OnQuay) || self.keeps_hold()
    }
}

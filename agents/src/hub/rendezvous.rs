//! When a charter could first be of use, by its own seasons and those of the rest of its convoy.

use windmoor_engine::{DAY_S, Time, seconds_from_days};
use windmoor_replays::{ClassId, Id, QueueId};
use windmoor_worlds::schema::Hire;

use crate::farm::Farm;
use crate::model::Duty;
use crate::vessel::Contract;

/// Seasons come round, so a wait of this long for a better fit is in vain.
const YEAR_S: i64 = 365 * DAY_S;

/// What a convoy's calendars are searched for.
#[derive(Clone, Copy)]
struct Meeting {
    duty: Duty,
    /// Whether a charter must end before its next closed season.
    is_whole: bool,
}

impl Farm<'_, '_> {
    /// The first time from `earliest` on at which a charter could begin to serve a queue, with the
    /// rest of its convoy there. It does not run into a closed season if it can help it.
    pub(super) fn first_use(&self, class: ClassId, queue: QueueId, earliest: Time) -> Option<Time> {
        let is_upkeep = self.wanting_vessels(queue).next().is_none_or(|job| job.duty().is_upkeep);
        let duty = Duty { is_tow: true, is_upkeep, is_by_day: false };
        let meet = |is_whole| self.all_there(class, queue, Meeting { duty, is_whole }, earliest);
        let at_all = meet(false)?;
        Some(meet(true).filter(|&whole| whole - at_all < YEAR_S).unwrap_or(at_all))
    }

    fn all_there(
        &self,
        class: ClassId,
        queue: QueueId,
        meeting: Meeting,
        mut from: Time,
    ) -> Option<Time> {
        loop {
            let mut needs = self.model.work.queues[queue.index()].classes.iter();
            let last = needs.try_fold(from, |from, able| match able.contains(&class) {
                true => self.first_start(class, meeting, from),
                false => {
                    able.iter().filter_map(|&other| self.partner_there(other, meeting, from)).min()
                }
            })?;
            if std::mem::replace(&mut from, last) == last {
                return Some(from);
            }
        }
    }

    /// The first time from `from` on that a class's seasons allow.
    fn first_start(&self, id: ClassId, meeting: Meeting, from: Time) -> Option<Time> {
        let (class, start) = (self.model.class(id), self.model.start);
        let length_s = match &class.spec.hire {
            Hire::OnCall(charter) if meeting.is_whole => seconds_from_days(charter.charter_days),
            _ => 0,
        };
        Some(start + class.first_start_s(&self.model.world, meeting.duty, from - start, length_s)?)
    }

    /// The first time from `from` on at which some vessel of another class could be there.
    fn partner_there(&self, id: ClassId, meeting: Meeting, from: Time) -> Option<Time> {
        let class = self.model.class(id);
        let hired = |from: Time, notice_s: i64| {
            let called = Some(from.max(class.years.start)).filter(|&at| at < class.years.end)?;
            Some(called + notice_s)
        };
        let fleet = self.vessels.ids().map(|vessel| &self.vessels[vessel]);
        let mut fleet = fleet.filter(|vessel| vessel.class == id && vessel.withdrawn.is_none());
        let Hire::OnCall(charter) = &class.spec.hire else {
            let has_any = class.spec.fleet_size().is_none() || fleet.next().is_some();
            return self.first_start(id, meeting, hired(from, 0).filter(|_| has_any)?);
        };
        let called_at = |call: Time| {
            let arrives = hired(call, seconds_from_days(charter.mobilisation_days))?;
            self.first_start(id, meeting, from.max(arrives))
        };
        let on_hire = |since: Time, until: Time| {
            let within =
                self.first_start(id, Meeting { is_whole: false, ..meeting }, from.max(since));
            within.filter(|&at| at < until).or_else(|| called_at(until.max(self.now())))
        };
        let is_wanted = self.is_wanted(id, charter, &self.waiting_for(id));
        let times = fleet.filter_map(|vessel| match vessel.contract {
            Contract::Off => called_at(self.now()).filter(|_| is_wanted),
            Contract::Called { arrives } => {
                on_hire(arrives, arrives + seconds_from_days(charter.charter_days))
            }
            Contract::On { until, .. } => on_hire(self.now(), until.unwrap_or(self.model.end)),
        });
        times.min()
    }
}

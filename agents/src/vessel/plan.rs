//! When a convoy can next work on a job: a look-up in the weather windows.

use windmoor_engine::Time;
use windmoor_physics::windows::common;
use windmoor_replays::VesselId;
use windmoor_replays::terms::Wait;

use crate::farm::Farm;
use crate::hub::Hold;
use crate::job::{Job, Step};
use crate::model::Duty;

/// A convoy's next spell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(super) step: Step,
    /// When it must set out.
    pub(crate) depart: Time,
    /// The window at the site.
    pub(super) start: Time,
    pub(super) end: Time,
    /// The time that the spell takes on top of its work: two transfers, or the whole of a tow.
    pub(super) overhead_s: i64,
    /// What keeps it from setting out now.
    pub(super) wait: Wait,
    /// When to plan again: its departure, or a change of speed before that.
    pub(super) review: Time,
    /// Whether its window holds wherever the vessel waits: it is alone, and has no end of hire,
    /// change of speed or transit limit to reckon with.
    pub(super) is_firm: bool,
}

impl Plan {
    pub(crate) fn hold(&self) -> Hold {
        Hold { wait: self.wait, until: Some(self.start), look_again: Some(self.review) }
    }
}

impl Farm<'_, '_> {
    /// The first window in which a convoy that sets out no earlier than now can get on with a job.
    /// It fails if none is left in the run, or in the convoy's hire.
    pub(crate) fn plan(&self, convoy: &[VesselId], job: &Job) -> Result<Plan, Wait> {
        let (step, duty, lead) = (self.step_of(job), job.duty(), self.class_of(convoy[0]));
        let (mut travel_s, mut overhead_s, mut speed_change_s) = (0, 0, i64::MAX);
        let (now_s, mut hired_until) = (self.elapsed_s(), None);
        for &id in convoy {
            let vessel = &self.vessels[id];
            let class = self.model.class(vessel.class);
            travel_s = travel_s.max(self.passage_time_s(class, (vessel.place, step.site), false));
            let own_s = if duty.is_tow {
                self.passage_time_s(class, (step.site, step.to), true)
            } else {
                2 * class.transfer_s
            };
            overhead_s = overhead_s.max(own_s);
            speed_change_s = speed_change_s.min(class.next_speed_change_s(now_s));
            if let Some(until) = vessel.hired_until() {
                let may_overrun = class.spec.work.overruns_hire;
                hired_until =
                    Some(hired_until.map_or((until, may_overrun), |(other, may): (Time, _)| {
                        (other.min(until), may && may_overrun)
                    }));
            }
        }
        let length_s = overhead_s + job.least_spell_s(self.model, lead.shortest_spell_s);
        let blame = |start_s| self.blame(convoy, duty, (now_s + travel_s, length_s), start_s);
        let window = self
            .find_window(convoy, duty, (now_s, travel_s), length_s)
            .ok_or_else(|| blame(i64::MAX))?;

        let origin = self.model.start;
        let (start, mut end) = (origin + window.start, origin + window.end);
        if let Some((until, may_overrun)) = hired_until
            && !job.has_turbine_adrift()
            && !(may_overrun && (job.has_begun || start < until))
        {
            end = end.min(until);
            if end - start < length_s.max(1) {
                return Err(if start - travel_s > self.now() {
                    blame(window.start)
                } else {
                    Wait::Vessel
                });
            }
        }
        let depart = start - travel_s;
        let wait = match job.delay {
            _ if depart <= self.now() => Wait::Vessel,
            // A convoy plans again at each leg of one wait, which has been put down to something.
            Some((told, Some(until))) if until == start => told,
            _ => blame(window.start),
        };
        Ok(Plan {
            step,
            depart,
            start,
            end,
            overhead_s,
            wait,
            review: depart.min(origin + speed_change_s),
            is_firm: convoy.len() == 1
                && hired_until.is_none()
                && speed_change_s == i64::MAX
                && self.conditions.transit(lead.definition.class).is_none(),
        })
    }

    /// The first window that a convoy can reach through weather that lets it sail.
    #[inline]
    pub(super) fn find_window(
        &self,
        convoy: &[VesselId],
        duty: Duty,
        (mut depart_s, travel_s): (i64, i64),
        length_s: i64,
    ) -> Option<std::ops::Range<i64>> {
        let all = convoy
            .iter()
            .map(|&vessel| self.conditions.windows(self.model, self.vessels[vessel].class, duty));
        loop {
            let window = common(all.clone(), depart_s + travel_s, length_s)?;
            depart_s = self.first_sailing_s(convoy, window.start - travel_s, travel_s)?;
            if depart_s == window.start - travel_s {
                return Some(window);
            }
        }
    }

    /// What to blame for a start at `start_s` when the convoy could have been there at `from_s`.
    ///
    /// A wait that begins in a closed season is the season's. Otherwise it is the weather's if
    /// perfect weather would have ended it sooner, and else the calendar's.
    pub(super) fn blame(
        &self,
        convoy: &[VesselId],
        duty: Duty,
        (from_s, length_s): (i64, i64),
        start_s: i64,
    ) -> Wait {
        let calendars =
            convoy.iter().map(|&id| self.class_of(id).calendar(&self.model.world, duty));
        let run_s = self.model.end - self.model.start;
        let open = common(calendars.clone().map(|calendar| &calendar.open), from_s, 0);
        let in_fair_weather =
            || common(calendars.clone().map(|calendar| &calendar.hours), from_s, length_s);
        match open.filter(|open| open.start == from_s).map(|open| open.end) {
            None if from_s < run_s => Wait::Season,
            _ if in_fair_weather().is_some_and(|hours| hours.start < start_s) => Wait::Weather,
            Some(until_s) if until_s < start_s.min(run_s) => Wait::Season,
            _ => Wait::Night,
        }
    }
}

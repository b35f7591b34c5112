//! A convoy that stays with one job: it sails, waits, works and tows until the job is done.

use windmoor_replays::terms::{Activity, Place, Wait};
use windmoor_replays::{JobId, VesselId};

use super::Motion;
use super::plan::Plan;
use crate::Event;
use crate::farm::Farm;
use crate::job::Spell;

impl Farm<'_, '_> {
    /// Decides a convoy's next move. It may be asked again at any time
    /// when it is neither under way nor at work.
    pub(crate) fn attend(&mut self, id: JobId) {
        let kept = self.hub.jobs[id].plan.take();
        let job = &self.hub.jobs[id];
        let (convoy, must_stay) = (job.convoy(), job.has_turbine_adrift());
        let kept = kept.filter(|(from, plan)| {
            let lead = &self.vessels[convoy[0]];
            lead.place == *from && self.now() <= plan.depart && lead.hired_until().is_none()
        });
        let plan = match kept.map_or_else(|| self.plan(&convoy, job), |(_, plan)| Ok(plan)) {
            Ok(plan) => plan,
            Err(_)
                if !must_stay
                    && convoy
                        .iter()
                        .any(|&vessel| self.vessels[vessel].hired_until().is_some()) =>
            {
                self.story.agenda.cancel(Event::Vessel(convoy[0]));
                self.set_aside(id);
                return convoy.into_iter().for_each(|vessel| self.release_vessel(vessel));
            }
            Err(wait) => {
                self.delay(id, wait, None);
                return self.wait_out(&convoy, None, must_stay);
            }
        };
        if plan.depart > self.now() {
            self.delay(id, plan.wait, Some(plan.start));
            self.wait_out(&convoy, Some(&plan), must_stay);
            return self.keep_plan(id, &convoy, plan);
        }
        self.follow_plan(id, &convoy, plan);
    }

    /// Sets out or starts work, by a plan whose time has come.
    #[inline]
    pub(crate) fn follow_plan(&mut self, id: JobId, convoy: &[VesselId], plan: Plan) {
        let team = self.team_size(&self.hub.jobs[id]);
        if !self.can_crew(convoy[0], team) {
            self.delay(id, Wait::Crew, None);
            self.lie_to(convoy, None);
            return self.hub.short_of_crew.push(convoy[0]);
        }
        self.carry(convoy[0], team);
        if convoy.iter().all(|&vessel| self.vessels[vessel].place == plan.step.site) {
            self.begin(id, convoy, &plan, team);
        } else {
            self.depart(convoy, plan.step.site, plan.start, None);
            self.keep_plan(id, convoy, plan);
        }
    }

    /// Spares a convoy that has just set out or begun to wait the search for the same window again.
    #[inline]
    fn keep_plan(&mut self, id: JobId, convoy: &[VesselId], plan: Plan) {
        if !plan.is_firm {
            return;
        }
        let lead = &self.vessels[convoy[0]];
        let (from, depart) = match lead.motion {
            Motion::Sailing { to } if to == plan.step.site => (to, plan.start),
            Motion::Sailing { to } => (to, plan.start - self.convoy_time_s(convoy, to)),
            _ => (lead.place, plan.depart),
        };
        self.hub.jobs[id].plan = Some((from, Plan { depart, review: depart, ..plan }));
    }

    /// Waits for a window: at the hub, if the vessel does not stay offshore and there is time.
    fn wait_out(&mut self, convoy: &[VesselId], plan: Option<&Plan>, must_stay: bool) {
        let lead = &self.vessels[convoy[0]];
        if lead.place != Place::Hub
            && !must_stay
            && !self.model.class(lead.class).spec.stays_offshore
        {
            let (now_s, voyage_s) = (self.elapsed_s(), self.convoy_time_s(convoy, Place::Hub));
            let has_time = |sailing_s: i64| {
                plan.is_none_or(|plan| sailing_s + 2 * voyage_s <= plan.start - self.model.start)
            };
            if self.first_sailing_s(convoy, now_s, voyage_s).is_some_and(has_time) {
                return self.sail_home(convoy);
            }
        }
        self.lie_to(convoy, plan.map(|plan| plan.review));
    }

    fn begin(&mut self, id: JobId, convoy: &[VesselId], plan: &Plan, technicians: u32) {
        let (job, step) = (&self.hub.jobs[id], plan.step);
        let (work_s, raised) =
            (job.left_s.min(plan.end - plan.start - plan.overhead_s), job.raised);
        let until = plan.start + plan.overhead_s + work_s;
        self.start_spell(id, Spell { activity: step.activity, until, work_s, technicians });
        for &vessel in convoy {
            self.bill_spell(vessel, until);
            self.vessels[vessel].motion = Motion::Working;
        }
        if step.activity == Activity::Tow {
            self.depart(convoy, step.to, until, Some(step.asset));
            if step.site == Place::Hub {
                self.leave_quay(raised);
            }
        }
    }
}

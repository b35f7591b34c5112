//! A crew boat's trip: it drops teams one after another, and collects each when its work ends.
//!
//! Every call at an asset is allowed one *slot*: the longest hop of the trip plus a transfer.
//! Each team is given a last moment for its work that leaves a slot for every team still out, so
//! all are aboard before the window closes, in whatever order they finish.

use windmoor_engine::Time;
use windmoor_physics::geometry::Point;
use windmoor_replays::terms::{Activity, Place, Wait};
use windmoor_replays::{ClassId, Fact, Id, JobId, QueueId, VesselId};
use windmoor_worlds::schema::passage_s;

use super::{Mission, Motion};
use crate::Event;
use crate::farm::Farm;
use crate::hub::Hold;
use crate::job::{Job, Spell, Status};
use crate::model::{Class, Duty};

const BY_DAY: Duty = Duty { is_tow: false, is_upkeep: true, is_by_day: true };

#[derive(Clone, Copy, Debug, PartialEq)]
enum TeamState {
    /// It is aboard, bound for this job.
    Aboard(JobId),
    /// It is on its asset, and works until then.
    Out(Time),
    /// It is coming back aboard.
    Returning,
}

#[derive(Clone, Copy, Debug)]
struct Team {
    state: TeamState,
    site: Place,
    size: u32,
    /// The last moment at which it may work.
    deadline: Time,
}

#[derive(Clone, Debug)]
pub(super) struct Trip {
    teams: Vec<Team>,
    /// When the window closes.
    end: Time,
    slot_s: i64,
    speed_kn: f64,
}

/// A box round the places of a trip. No hop is longer than its diagonal.
#[derive(Clone, Copy, Debug, Default)]
struct Extent(Option<(Point, Point)>);

impl Extent {
    fn with(self, point: Option<Point>) -> Self {
        let Some(at) = point else { return self };
        let (low, high) = self.0.unwrap_or((at, at));
        let corner = |of: Point, pick: fn(f64, f64) -> f64| Point {
            x_m: pick(of.x_m, at.x_m),
            y_m: pick(of.y_m, at.y_m),
        };
        Self(Some((corner(low, f64::min), corner(high, f64::max))))
    }

    fn slot_s(self, class: &Class, speed_kn: f64) -> i64 {
        class.transfer_s
            + self.0.map_or(0, |(low, high)| passage_s(low.distance_m(high) / 1e3, speed_kn))
    }
}

impl Farm<'_, '_> {
    /// Sends a free crew boat out with a team for `first`, and as many more as it can serve.
    pub(crate) fn start_trip(&mut self, vessel: VesselId, first: JobId) -> Result<(), Hold> {
        let (class, place, job) =
            (self.class_of(vessel), self.vessels[vessel].place, &self.hub.jobs[first]);
        let (speed_kn, site) = (class.speed_kn(false, self.elapsed_s()), self.site_of(job.asset));
        let mut extent = Extent::default().with(self.position(place)).with(self.position(site));
        if class.spec.drops_teams.as_ref().is_some_and(|rules| rules.further_jobs) {
            let everywhere = self.assets.ids().map(|asset| self.position(self.site_of(asset)));
            extent = everywhere.fold(extent, Extent::with);
        }
        let mut spell_s = job.least_spell_s(self.model, class.shortest_spell_s);
        let (start, end) =
            self.trip_window(vessel, job, spell_s + 2 * extent.slot_s(class, speed_kn))?;
        let mut aboard = self.team_size(job);
        if !self.can_crew(vessel, aboard) {
            return Err(Wait::Crew.into());
        }

        self.take_off_free_list(vessel);
        self.set_errand(vessel, None);
        self.vessels[vessel].cause = self.hub.jobs[first].raised;
        let mut teams = vec![self.embark(vessel, first)];
        loop {
            let calls = teams.len() as i64 + 1;
            let widened = |job: &Job| extent.with(self.position(self.site_of(job.asset)));
            let longest_s =
                |job: &Job| spell_s.max(job.least_spell_s(self.model, class.shortest_spell_s));
            let fits = |job: &Job| {
                let (seated, slot_s) =
                    (aboard + self.team_size(job), widened(job).slot_s(class, speed_kn));
                class.spec.seats.is_none_or(|seats| seated.max(calls as u32) <= seats)
                    && self.can_crew(vessel, seated)
                    && self.suits_hours(job, class, (start, end))
                    && end - start
                        >= (2 * calls * slot_s).max((calls + 1) * slot_s + longest_s(job))
            };
            let Some(next) = self.next_team_job(class.definition.class, fits) else { break };
            let job = &self.hub.jobs[next];
            (extent, spell_s, aboard) =
                (widened(job), longest_s(job), aboard + self.team_size(job));
            teams.push(self.embark(vessel, next));
        }
        let slot_s = extent.slot_s(class, speed_kn);
        for (later, team) in (1..).zip(teams.iter_mut().rev()) {
            team.deadline = end - later * slot_s;
        }
        self.carry(vessel, aboard);
        self.vessels[vessel].mission =
            Mission::Trip(Box::new(Trip { teams, end, slot_s, speed_kn }));
        if place == Place::Hub {
            self.depart(&[vessel], site, start, None)
        } else {
            self.continue_trip(vessel)
        }
        Ok(())
    }

    /// Whether a team may work on a job for all of a span of a trip.
    #[inline]
    fn suits_hours(&self, job: &Job, class: &Class, (from, to): (Time, Time)) -> bool {
        let (model, span) = (self.model, from - self.model.start..to - self.model.start);
        !job.is_by_day || class.calendar(&model.world, BY_DAY).hours.covers(&span)
    }

    /// The window of a trip that sets out now for a job, or why none can.
    fn trip_window(&self, id: VesselId, job: &Job, length_s: i64) -> Result<(Time, Time), Hold> {
        let (site, duty) = (self.site_of(job.asset), job.duty());
        let (class, vessel, origin, now_s) =
            (self.class_of(id), &self.vessels[id], self.model.start, self.elapsed_s());
        let travel_s = if vessel.place == Place::Hub {
            self.passage_time_s(class, (Place::Hub, site), false)
        } else {
            0
        };
        let blame = |start_s| self.blame(&[id], duty, (now_s + travel_s, length_s), start_s);
        let find = |depart_s| {
            self.find_window(&[id], duty, (depart_s, travel_s), length_s)
                .ok_or_else(|| blame(i64::MAX))
        };
        let mut window = find(now_s)?;
        let mut wait = None;
        let is_under_way = self
            .conditions
            .windows(self.model, vessel.class, duty)
            .covers(&(window.start - 1..window.start));
        if is_under_way
            && window.start > 0
            && class.spec.drops_teams.as_ref().is_some_and(|rules| !rules.sails_at_any_time)
        {
            // This shift's sailing has been missed, so the wait is counted from the shift's end.
            let missed_s = window.end;
            window = find(missed_s - travel_s)?;
            wait = Some(self.blame(&[id], duty, (missed_s, length_s), window.start));
        }
        let (start, depart_s) = (origin + window.start, window.start - travel_s);
        if depart_s > now_s {
            let look_again = Some(origin + depart_s.min(class.next_speed_change_s(now_s)));
            return Err(Hold {
                wait: wait.unwrap_or_else(|| blame(window.start)),
                until: Some(start),
                look_again,
            });
        }
        let last = |until: Time| match class.spec.work.overruns_hire && start < until {
            true => {
                let least_s = job.least_spell_s(self.model, class.shortest_spell_s);
                until.max(start + (length_s - least_s + job.left_s))
            }
            false => until,
        };
        let end = vessel.hired_until().map(last).into_iter().fold(origin + window.end, Time::min);
        if end - start < length_s.max(1) { Err(Wait::Vessel.into()) } else { Ok((start, end)) }
    }

    /// The most urgent of the jobs at the heads of a class's queues that `fits`.
    fn next_team_job(&self, class: ClassId, fits: impl Fn(&Job) -> bool) -> Option<JobId> {
        let queues = self.model.work.queues.iter().enumerate();
        let served =
            queues.filter(|(_, queue)| queue.suits_a_team && queue.classes[0].contains(&class));
        let heads = served.filter_map(|(index, _)| self.first_free(QueueId::from_index(index)));
        heads.filter(|&(_, id)| fits(&self.hub.jobs[id])).min().map(|(_, id)| id)
    }

    fn embark(&mut self, vessel: VesselId, id: JobId) -> Team {
        self.take_on(id, &[vessel], Status::WithTeam);
        let job = &self.hub.jobs[id];
        self.story.tell(job.raised, Fact::Assigned { job: id, vessel });
        Team {
            state: TeamState::Aboard(id),
            site: self.site_of(job.asset),
            size: self.team_size(job),
            deadline: self.model.end,
        }
    }

    /// Makes a crew boat's next move: it drops whoever is aboard before it collects anyone.
    pub(super) fn continue_trip(&mut self, vessel: VesselId) {
        let Mission::Trip(mut trip) =
            std::mem::replace(&mut self.vessels[vessel].mission, Mission::Unassigned)
        else {
            return;
        };
        if let Some(place) = trip.teams.iter().position(|team| team.state == TeamState::Returning) {
            let team = trip.teams.remove(place);
            let onward = self.further_job(vessel, &trip, team);
            trip.teams.extend(onward);
        }
        let order = |team: &&mut Team| match team.state {
            TeamState::Out(until) => Some(until),
            TeamState::Aboard(_) | TeamState::Returning => None,
        };
        let Some(team) = trip.teams.iter_mut().min_by_key(order) else {
            return self.end_trip(vessel);
        };
        let (now, place) = (self.now(), self.vessels[vessel].place);
        if place == team.site {
            let busy_until = self.call_at(vessel, team);
            self.story.at(busy_until, Event::Vessel(vessel));
        } else {
            let hop_m = self
                .position(place)
                .zip(self.position(team.site))
                .map_or(0.0, |(from, to)| from.distance_m(to));
            self.depart(&[vessel], team.site, now + passage_s(hop_m / 1e3, trip.speed_kn), None);
        }
        self.vessels[vessel].mission = Mission::Trip(trip);
    }

    /// Drops or collects a team where the boat lies, and returns when that will be done.
    fn call_at(&mut self, vessel: VesselId, team: &mut Team) -> Time {
        let (now, transfer_s) = (self.now(), self.class_of(vessel).transfer_s);
        self.vessels[vessel].motion = Motion::Working;
        match std::mem::replace(&mut team.state, TeamState::Returning) {
            TeamState::Aboard(job) => {
                let work_s = self.hub.jobs[job].left_s.min(team.deadline - now - transfer_s);
                let until = now + transfer_s + work_s;
                team.state = TeamState::Out(until);
                self.start_spell(
                    job,
                    Spell { activity: Activity::Work, until, work_s, technicians: team.size },
                );
                self.bill_spell(vessel, until + transfer_s);
                now + transfer_s
            }
            TeamState::Out(until) => until.max(now) + transfer_s,
            TeamState::Returning => now,
        }
    }

    /// Finds a team that is back aboard early another job, if the rules and the time allow.
    fn further_job(&mut self, vessel: VesselId, trip: &Trip, team: Team) -> Option<Team> {
        let class = self.class_of(vessel);
        let (dropped, still_out) = (self.now() + trip.slot_s, trip.teams.len() as i64 + 1);
        if !class.spec.drops_teams.as_ref()?.further_jobs
            || self.vessels[vessel].withdrawn.is_some()
            || dropped > trip.end - still_out * trip.slot_s
        {
            return None;
        }
        let fits = |job: &Job| {
            self.team_size(job) <= team.size
                && self.suits_hours(job, class, (self.now(), trip.end))
                && dropped + job.least_spell_s(self.model, class.shortest_spell_s) <= team.deadline
        };
        let job = self.next_team_job(class.definition.class, fits)?;
        Some(Team { deadline: team.deadline, size: team.size, ..self.embark(vessel, job) })
    }

    fn end_trip(&mut self, vessel: VesselId) {
        if self.class_of(vessel).spec.stays_offshore {
            self.carry(vessel, 0);
            self.release_vessel(vessel);
        } else {
            self.head_home(vessel);
        }
    }
}

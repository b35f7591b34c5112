//! A spell of work: its start, its end, and what a finished step brings about.

use windmoor_engine::Time;
use windmoor_replays::terms::{Activity, JobKind, Place, Reason, Wait};
use windmoor_replays::{Fact, Id, JobId};
use windmoor_worlds::schema::{Neighbours, Stoppage};

use super::{Job, Status};
use crate::Event;
use crate::asset::{Outage, Source};
use crate::farm::Farm;

/// Work that is going on. Its end is known when it starts, as the weather is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spell {
    pub(crate) activity: Activity,
    pub(crate) until: Time,
    /// How much of the job it will get done.
    pub(crate) work_s: i64,
    pub(crate) technicians: u32,
}

impl Farm<'_, '_> {
    fn stoppage(&self, job: &Job) -> Stoppage {
        job.task.map_or(Stoppage::Throughout, |(task, _)| self.model.task(task).work().stops)
    }

    pub(crate) fn start_spell(&mut self, id: JobId, spell: Spell) {
        self.set_wait(id, Wait::Work);
        let job = &mut self.hub.jobs[id];
        let is_first = !std::mem::replace(&mut job.has_begun, true);
        (job.spell, job.delay) = (Some(spell), None);
        let Spell { activity, technicians, until, .. } = spell;
        let started = Fact::WorkStarted { job: id, activity, vessels: job.convoy(), technicians };
        let started = self.story.tell(job.raised, started);
        self.story.at(until, Event::SpellEnds(id));

        let job = &self.hub.jobs[id];
        let (outage, assets, stoppage) = (job.outage(), job.assets(), self.stoppage(job));
        let neighbours = self.neighbours_to_stop(job);
        if stoppage == Stoppage::WhileWorking || (is_first && stoppage == Stoppage::Throughout) {
            assets
                .for_each(|asset| self.set_outage(asset, Source::Work(id), Some(outage), started));
        }
        for neighbour in neighbours {
            self.hub.jobs[id].neighbours.push(neighbour);
            self.set_outage(
                neighbour,
                Source::Work(id),
                Some(Outage { reason: Reason::Neighbour, ..outage }),
                started,
            );
        }
    }

    fn neighbours_to_stop(&self, job: &Job) -> Vec<windmoor_replays::AssetId> {
        let rule = match job.kind {
            JobKind::Swap => self.model.world.swaps.stopped_neighbours,
            JobKind::Replacement => self.model.world.end_of_life.stopped_neighbours,
            _ => Neighbours::Nobody,
        };
        if rule == Neighbours::Nobody || !job.neighbours.is_empty() {
            return Vec::new();
        }
        let berths = job
            .assets()
            .flat_map(|asset| self.model.sites.neighbours(self.turbines[asset].berth, rule));
        let mut turbines: Vec<_> = berths.map(|berth| self.berths[berth].turbine).collect();
        turbines.retain(|&turbine| job.assets().all(|own| own != turbine));
        turbines.sort_unstable();
        turbines.dedup();
        turbines
    }

    pub(super) fn work_remotely(&mut self, id: JobId) {
        let job = &mut self.hub.jobs[id];
        job.status = Status::Remote;
        let (work_s, until) = (job.left_s, self.story.now() + job.left_s);
        self.start_spell(id, Spell { activity: Activity::Remote, until, work_s, technicians: 0 });
    }

    /// Ends a job's spell, and hands the job back to whoever has it.
    pub(crate) fn end_spell(&mut self, id: JobId) {
        let job = &mut self.hub.jobs[id];
        let Some(spell) = job.spell.take() else { return };
        job.left_s -= spell.work_s;
        let (status, asset, raised, vessels) = (job.status, job.asset, job.raised, job.convoy());
        let is_step_done = job.left_s == 0;
        if spell.activity == Activity::Tow {
            vessels.iter().for_each(|&vessel| self.arrive(vessel));
        }
        let stopped = Fact::WorkStopped {
            job: id,
            vessels: self.hub.jobs[id].convoy(),
            worked_s: spell.work_s,
        };
        let stopped = self.story.tell(raised, stopped);
        if !is_step_done && self.stoppage(&self.hub.jobs[id]) == Stoppage::WhileWorking {
            self.set_outage(asset, Source::Work(id), None, stopped);
        }
        if is_step_done {
            self.finish_step(id);
        }
        let next = self.hub.jobs[id].activity();
        match (status, next) {
            (Status::Attended, None) => {
                self.finish(id);
                vessels.iter().for_each(|&vessel| self.release_vessel(vessel));
            }
            (Status::Attended, Some(Activity::Quay)) => self.berth_at_quay(id),
            (Status::Attended, Some(_)) => self.attend(id),
            (Status::OnQuay, _) => self.end_quay_spell(id),
            (_, None) => self.finish(id),
            (_, Some(_)) => self.set_aside(id),
        }
    }

    pub(crate) fn finish_step(&mut self, id: JobId) {
        let job = &self.hub.jobs[id];
        if job.task.is_none() {
            let step = self.step_of(job);
            match (step.activity, step.site) {
                (Activity::Disconnect, Place::Berth(berth)) => self.unmoor(step.asset, berth, id),
                (Activity::Connect, Place::Berth(berth)) => self.moor(step.asset, berth, id),
                _ => {}
            }
        }
        let job = &mut self.hub.jobs[id];
        job.step += 1;
        job.left_s = job.activity().map_or(0, |next| job.work_s(next, self.model));
    }

    /// The size of the team that a job takes from the pool or a vessel's seats.
    pub(crate) fn team_size(&self, job: &Job) -> u32 {
        job.queue.map_or(0, |queue| self.model.work.queues[queue.index()].technicians)
    }
}

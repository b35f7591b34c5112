//! Whether a charter is called.

use smallvec::SmallVec;
use windmoor_engine::{Time, seconds_from_days};
use windmoor_replays::terms::Reason;
use windmoor_replays::{AssetId, ClassId, Fact, Id, QueueId, VesselId};
use windmoor_worlds::schema::{Charter, Hire};

use crate::Event;
use crate::asset::{OpenOutage, Source};
use crate::farm::Farm;
use crate::job::Job;
use crate::vessel::Contract;

type Queues = SmallVec<[QueueId; 16]>;

impl Farm<'_, '_> {
    /// The queues that a class helps to serve.
    fn queues_of(&self, class: ClassId) -> impl Iterator<Item = QueueId> {
        self.model.work.queues_of[class.index()].iter().copied()
    }

    /// Those of them that have work for it.
    #[inline]
    pub(super) fn waiting_for(&self, class: ClassId) -> Queues {
        let mut waiting = Queues::new();
        for queue in self.queues_of(class) {
            if !self.hub.queues[queue.index()].jobs.is_empty()
                && self.wanting_vessels(queue).next().is_some()
            {
                waiting.push(queue);
            }
        }
        waiting
    }

    pub(crate) fn has_work_for(&self, class: ClassId) -> bool {
        !self.waiting_for(class).is_empty()
    }

    /// Calls each vessel for which enough work has built up. Work that it could not start on at
    /// its arrival does not count, until just the notice that it needs is left.
    pub(super) fn call_charters(&mut self) {
        let mut has_called = false;
        for class in &self.model.classes {
            let (Hire::OnCall(charter), id) = (&class.spec.hire, class.definition.class) else {
                continue;
            };
            while !self.hub.fleets[id.index()].on_call.is_empty()
                && let waiting = self.waiting_for(id)
                && !waiting.is_empty()
                && class.years.contains(&self.now())
                && self.is_wanted(id, charter, &waiting)
            {
                let notice_s = seconds_from_days(charter.mobilisation_days);
                let ready = self.now() + notice_s;
                let uses = waiting.iter().map(|&queue| (queue, self.first_use(id, queue, ready)));
                let (at_once, later): (Vec<_>, Vec<_>) =
                    uses.partition(|(_, at)| *at == Some(ready));
                if let Some(next) = later.iter().filter_map(|(_, at)| *at).min() {
                    self.story.at(next - notice_s, Event::NoticeDue(id));
                }
                let at_once: Queues = at_once.into_iter().map(|(queue, _)| queue).collect();
                if !self.is_wanted(id, charter, &at_once) {
                    break;
                }
                let vessel = self.hub.fleets[id.index()].on_call.remove(0);
                self.call(vessel, ready, &at_once);
                has_called = true;
            }
        }
        if has_called {
            self.align_convoys();
        }
    }

    /// Books a vessel's charter, on account of the most urgent job in some queues.
    fn call(&mut self, vessel: VesselId, arrives: Time, queues: &[QueueId]) {
        let first = queues.iter().filter_map(|&queue| self.wanting_vessels(queue).next());
        let cause = first.min_by_key(|job| job.rank()).map(|job| job.raised);
        let called = self.story.tell(cause, Fact::VesselCalled { vessel, arrives });
        let state = &mut self.vessels[vessel];
        (state.contract, state.cause) = (Contract::Called { arrives }, called);
        self.story.at(arrives, Event::Charter(vessel));
    }

    /// Puts off a charter that is wanted only for convoys until the last of its partners can come.
    /// Otherwise each could be on hire in turn, and never together.
    fn align_convoys(&mut self) {
        let arrival = |vessel: VesselId| match self.vessels[vessel].contract {
            Contract::Called { arrives } => Some((vessel, self.vessels[vessel].class, arrives)),
            _ => None,
        };
        let called: Vec<_> = self.vessels.ids().filter_map(arrival).collect();
        for &(vessel, class, arrives) in &called {
            let waiting = self.waiting_for(class);
            let complete = waiting.iter().map(|queue| {
                let needs = &self.model.work.queues[queue.index()].classes;
                let is_partner =
                    |class| needs.len() > 1 && needs.iter().any(|able| able.contains(&class));
                let partners = called.iter().filter(|other| is_partner(other.1));
                partners.fold(arrives, |last, other| last.max(other.2))
            });
            if let Some(together) = complete.min().filter(|&together| together > arrives) {
                self.call(vessel, together, &waiting);
            }
        }
    }

    /// Whether the work in some queues calls for one more vessel.
    pub(super) fn is_wanted(&self, class: ClassId, charter: &Charter, queues: &[QueueId]) -> bool {
        let fleet = &self.hub.fleets[class.index()];
        let size = self.model.class(class).spec.fleet_size().unwrap_or(0);
        let waiting = || queues.iter().copied();
        let jobs = || waiting().flat_map(|queue| self.wanting_vessels(queue));
        // A job that takes several of the class calls them together.
        let takes = |queue: QueueId| {
            let needs = self.model.work.queues[queue.index()].classes.iter();
            needs.filter(|able| able.contains(&class)).count()
        };
        let Some(convoy) = waiting().map(takes).max() else { return false };
        let engaged = size as usize - fleet.on_call.len() - fleet.laid_up;
        let is_first = engaged < convoy;
        // A turbine at the quay is never left there for want of a trigger, for its tow or anchor.
        let strands = |job: &Job| job.keeps_hold() || self.model.anchor_of(job.asset).is_some();
        // Nor are sound ones left stopped by a swap that was set aside half begun.
        let stalls = |queue: QueueId| {
            Some(queue) == self.model.work.swap_queue
                && self.wanting_vessels(queue).any(|job| job.has_begun)
        };
        if is_first && ((self.hub.port.is_in_use() && jobs().any(strands)) || waiting().any(stalls))
        {
            return true;
        }
        // Tows without a slot can call the first tug, or the slots would never come free.
        let unslotted = || waiting().filter(|_| is_first).flat_map(|queue| self.tows_behind(queue));
        let by_count = charter.at_jobs.is_some_and(|jobs| {
            let enough = jobs as usize * (engaged / convoy + 1);
            let queued: usize = waiting().map(|queue| self.backlog(queue, enough)).sum();
            queued + unslotted().take(enough).count() >= enough
        });
        let by_loss = || {
            let is_lost = |share| self.lost_capacity() >= share - 1e-12;
            is_first && charter.at_lost_capacity.is_some_and(is_lost)
        };
        let newest = |job: &Job| {
            let last =
                job.task.and_then(|(_, clock)| self.assets[job.asset].clocks[clock].jobs.back());
            last.copied().unwrap_or(job.id)
        };
        let has_new_job = || {
            jobs().map(newest).chain(unslotted()).any(|job| job.index() >= fleet.jobs_at_release)
        };
        (by_count || by_loss())
            && (charter.leftovers_call_again || has_new_job())
            && (convoy > 1 || jobs().nth(self.spare_charters(class)).is_some())
    }

    /// The chartered vessels of other classes that have no job yet, and could take any of this
    /// class's in any season that it could.
    fn spare_charters(&self, class: ClassId) -> usize {
        let needs = || {
            self.queues_of(class).flat_map(|queue| &self.model.work.queues[queue.index()].classes)
        };
        let is_spare = |&id: &VesselId| {
            let (vessel, spec) = (&self.vessels[id], &self.class_of(id).spec);
            vessel.class != class
                && matches!(spec.hire, Hire::OnCall(_))
                && (matches!(vessel.contract, Contract::Called { .. })
                    || self.hub.fleets[vessel.class.index()].free.contains(&id))
                && spec.closed_seasons == self.model.class(class).spec.closed_seasons
                && needs().all(|able| able.contains(&vessel.class) || !able.contains(&class))
        };
        self.vessels.ids().filter(is_spare).count()
    }

    /// An asset's level, were it not for the work that goes on at it and on its way to shore.
    fn kept_by_failures(&self, asset: AssetId) -> f64 {
        let keeps = |open: &OpenOutage| match (open.source, open.outage.reason) {
            (Source::Network(node), _) => self.kept_by_failures(node),
            (Source::Work(_) | Source::Unmoored, _) => 1.0,
            (_, Reason::Failure | Reason::EndOfLife | Reason::Moorings) => open.outage.keeps,
            _ => 1.0,
        };
        self.assets[asset].outages.iter().map(keeps).product()
    }

    /// The share of the farm's rated power that failures have taken, in turbines or the network.
    fn lost_capacity(&self) -> f64 {
        let (mut rated_kw, mut lost_kw) = (0.0, 0.0);
        for id in self.turbines.ids().filter(|&id| !self.assets[id].is_gone) {
            let turbine_kw = self.model.assets[id.index()].definition.rated_kw;
            rated_kw += turbine_kw;
            lost_kw += turbine_kw * (1.0 - self.kept_by_failures(id));
        }
        if rated_kw > 0.0 { lost_kw / rated_kw } else { 0.0 }
    }
}

//! Whether a charter is called, and for when.

use windmoor_engine::{Time, seconds_from_days};
use windmoor_replays::terms::Reason;
use windmoor_replays::{AssetId, ClassId, Fact, Id, QueueId, VesselId};
use windmoor_worlds::schema::{Charter, Hire};

use crate::Event;
use crate::asset::{OpenOutage, Source};
use crate::farm::Farm;
use crate::job::Job;
use crate::model::Duty;
use crate::vessel::Contract;

impl Farm<'_, '_> {
    /// The queues that a class helps to serve.
    fn queues_of(&self, class: ClassId) -> impl Iterator<Item = QueueId> {
        let queues = self.model.work.queues.iter().enumerate();
        queues
            .filter(move |(_, queue)| queue.classes.iter().flatten().any(|&able| able == class))
            .map(|(index, _)| QueueId::from_index(index))
    }

    /// Those of them that have work for it.
    fn waiting_for(&self, class: ClassId) -> impl Iterator<Item = QueueId> {
        self.queues_of(class).filter(|&queue| self.wanting_vessels(queue).next().is_some())
    }

    pub(crate) fn has_work_for(&self, class: ClassId) -> bool {
        self.waiting_for(class).next().is_some()
    }

    /// Calls each vessel for which enough work has built up.
    pub(super) fn call_charters(&mut self) {
        let mut has_called = false;
        for class in &self.model.classes {
            let (Hire::OnCall(charter), id) = (&class.spec.hire, class.definition.class) else {
                continue;
            };
            let ready = self.now() + seconds_from_days(charter.mobilisation_days);
            self.bring_forward(id, charter, ready);
            while !self.hub.fleets[id.index()].on_call.is_empty()
                && class.years.contains(&self.now())
                && self.is_wanted(id, charter)
            {
                let vessel = self.hub.fleets[id.index()].on_call.remove(0);
                self.call(vessel, ready);
                has_called = true;
            }
        }
        if has_called {
            self.align_convoys();
        }
    }

    /// The first time from `earliest` on at which a charter could serve a queue. One that would
    /// run into a closed season, or find the rest of its convoy laid up, is put off.
    fn first_use(
        &self,
        (class, charter): (ClassId, &Charter),
        queue: QueueId,
        earliest: Time,
    ) -> Time {
        let (model, run_s) = (self.model, self.model.end - self.model.start);
        let is_upkeep = self.wanting_vessels(queue).next().is_none_or(|job| job.duty().is_upkeep);
        let (duty, earliest_s) =
            (Duty { is_tow: true, is_upkeep, is_by_day: false }, earliest - model.start);
        let others =
            model.work.queues[queue.index()].classes.iter().filter(|able| !able.contains(&class));
        let others_s = others.map(|able| {
            let open_s = |&other| model.class(other).first_open_s(&model.world, duty, earliest_s);
            able.iter().filter_map(open_s).min().unwrap_or(run_s)
        });
        let from_s = others_s.fold(earliest_s, i64::max);
        let open = &model.class(class).calendar(&model.world, duty).open;
        let last_open_s = open.spans().last().map_or(0, |span| span.end);
        let length_s = seconds_from_days(charter.charter_days).min(last_open_s - from_s);
        let season = open.next(from_s, length_s).or_else(|| open.next(from_s, 0));
        model.start + season.map_or(from_s, |season| season.start)
    }

    /// Books a vessel's charter to start as soon from `earliest` on as it can be of use.
    fn call(&mut self, vessel: VesselId, earliest: Time) {
        let class = self.vessels[vessel].class;
        let Hire::OnCall(charter) = &self.class_of(vessel).spec.hire else { return };
        let uses =
            self.waiting_for(class).map(|queue| self.first_use((class, charter), queue, earliest));
        let arrives = uses.min().unwrap_or(earliest);

        let first = self.queues_of(class).filter_map(|queue| self.wanting_vessels(queue).next());
        let cause = first.min_by_key(|job| job.rank()).map(|job| job.raised);
        let called = self.story.tell(cause, Fact::VesselCalled { vessel, arrives });
        let state = &mut self.vessels[vessel];
        (state.contract, state.cause) = (Contract::Called { arrives }, called);
        self.story.at(arrives, Event::Charter(vessel));
    }

    /// Calls again a charter that was put off, if work has come that it could do alone and sooner.
    fn bring_forward(&mut self, class: ClassId, charter: &Charter, ready: Time) {
        let fleet = self.vessels.ids().filter(|&vessel| self.vessels[vessel].class == class);
        let coming = fleet.filter_map(|vessel| match self.vessels[vessel].contract {
            Contract::Off => None,
            Contract::Called { arrives } => Some((arrives, vessel)),
            Contract::On { .. } => Some((self.now(), vessel)),
        });
        let Some((arrives, vessel)) = coming.min().filter(|&(arrives, _)| arrives > ready) else {
            return;
        };
        let is_alone = |queue: &QueueId| self.model.work.queues[queue.index()].classes.len() == 1;
        let alone = self.waiting_for(class).filter(is_alone);
        let sooner = alone.map(|queue| self.first_use((class, charter), queue, ready)).min();
        if let Some(sooner) = sooner.filter(|&sooner| sooner < arrives) {
            self.call(vessel, sooner);
        }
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
            let complete = self.waiting_for(class).map(|queue| {
                let needs = &self.model.work.queues[queue.index()].classes;
                let is_partner =
                    |class| needs.len() > 1 && needs.iter().any(|able| able.contains(&class));
                let partners = called.iter().filter(|other| is_partner(other.1));
                partners.fold(arrives, |last, other| last.max(other.2))
            });
            if let Some(together) = complete.min().filter(|&together| together > arrives) {
                self.call(vessel, together);
            }
        }
    }

    fn is_wanted(&self, class: ClassId, charter: &Charter) -> bool {
        let fleet = &self.hub.fleets[class.index()];
        let size = self.model.class(class).spec.fleet_size().unwrap_or(0);
        let waiting = || self.waiting_for(class);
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
        if is_first && self.hub.port.is_in_use() && jobs().any(strands) {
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

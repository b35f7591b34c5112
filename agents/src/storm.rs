//! A storm in the farm's life: the cascade strikes the moorings as they stand, and what it breaks
//! becomes ordinary jobs.
//!
//! A failed turbine is repaired at the quay, and goes back once its berth has all its lines. Its
//! cable is laid from then on too. Nothing waits for a turbine to leave, and no tug waits for an
//! anchor, so no fleet and no quay is too small to finish the work.

use std::sync::Arc;

use rand::Rng;
use windmoor_engine::{Time, stream};
use windmoor_physics::storm::{Damage, Failure, Item, storm_key};
use windmoor_replays::terms::{Account, Reason, Wait};
use windmoor_replays::{AnchorId, AssetId, BerthId, Fact, FactId, Id, JobId};

use crate::asset::{Outage, Source};
use crate::berth::BerthState;
use crate::farm::Farm;
use crate::hub::Payee;
use crate::job::{Job, Status};
use crate::{Event, Model};

/// The storms of one run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Storms {
    times: Arc<[Time]>,
    series: u64,
}

impl Storms {
    pub(crate) fn new(model: &Model, seed: u64) -> Self {
        let series = stream(seed, ("storms", 1), "run").next_u64();
        Self { times: model.world.storm_times(seed).into(), series }
    }
}

impl Farm<'_, '_> {
    /// Puts the storm with this index on the agenda, if there is one.
    pub(crate) fn await_storm(&mut self, index: u32) {
        if let Some(&time) = self.hub.storms.times.get(index as usize) {
            self.story.at(time, Event::Storm(index));
        }
    }

    pub(crate) fn strike(&mut self, index: u32) {
        let Some(storms) = &self.model.storms else { return };
        let struck = self.story.tell(None, Fact::StormStruck { storm: index + 1 });
        let mut damage = self.standing_damage();
        // By its time, so that adding a storm leaves the others as they were.
        let key = storm_key(self.hub.storms.series, self.now().unix_s() as u64);
        storms.cascade.strike(key, &storms.factors, &mut damage);

        let (mut told, mut losses) = (Vec::new(), Vec::new());
        for failure in damage.failures() {
            let cause = failure.cause.map_or(struck, |cause| told[cause]);
            let anchor = AnchorId::from_index(damage.anchor_at(failure.item));
            told.push(match failure.item {
                Item::Anchor(_) => {
                    self.anchors[anchor].has_failed = true;
                    self.story.tell(cause, Fact::AnchorFailed { anchor })
                }
                Item::Line(line) => self.lose_line(line, cause).map_or(cause, |(berth, lost)| {
                    losses.push((berth, lost));
                    lost
                }),
            });
        }
        if let Some(&first) = storms.costs.replaced_anchors(&damage).first() {
            self.anchors[AnchorId::from_index(first)].disposals += 1;
        }
        for (failure, &cause) in damage.failures().iter().zip(&told) {
            let anchor = AnchorId::from_index(damage.anchor_at(failure.item));
            self.damage(self.model.anchor_asset(anchor), cause);
        }
        losses.iter().for_each(|&(berth, lost)| self.wreck_berth(berth, lost));
        // Last, so that no turbine that a swap lets go of starts up on broken moorings.
        for (berth, lost) in losses {
            let swap = self.turbines[self.berths[berth].turbine].swap;
            if let Some(swap) = swap.filter(|&swap| !self.hub.jobs[swap].is_in_hand()) {
                self.cancel(swap, lost);
            }
        }
        self.await_storm(index + 1);
    }

    /// Tells of a line's loss, unless its berth has been cleared.
    fn lose_line(&mut self, line: usize, cause: FactId) -> Option<(BerthId, FactId)> {
        let plan = &self.model.sites.moorings;
        let ((berth, place), anchor) =
            (plan.berth_and_place(line), AnchorId::from_index(plan.anchor_of[line]));
        let berth = BerthId::from_index(berth);
        (self.berths[berth].state != BerthState::Cleared).then(|| {
            self.berths[berth].lost_lines |= 1 << place;
            (
                berth,
                self.story.tell(cause, Fact::LineLost { berth, line: place as u32 + 1, anchor }),
            )
        })
    }

    /// Stops a berth that has lost a line. If a turbine was there, it and its cable are damaged.
    fn wreck_berth(&mut self, berth: BerthId, lost: FactId) {
        let state = &self.berths[berth];
        let (turbine, is_occupied) = (state.last_moored, state.state == BerthState::Occupied);
        if is_occupied && !self.is_worn_out(turbine) {
            self.damage(turbine, lost);
        }
        self.mind_moorings(berth, lost);
        let Some(cable) = self.model.cables[berth.index()][0] else { return };
        // One that waits for a vessel after an earlier storm must now wait for the lines again.
        if let Some(job) =
            self.damage_job(cable).filter(|&id| self.hub.jobs[id].status == Status::Queued)
        {
            self.dequeue(job);
            self.make_ready(job);
        }
        if is_occupied {
            self.damage(cable, lost);
        }
    }

    /// The open job for what storms have done to an asset.
    fn damage_job(&self, asset: AssetId) -> Option<JobId> {
        self.assets[asset].clocks[self.model.damage_clock(asset)].jobs.front().copied()
    }

    /// Raises an asset's repair. One that is open already takes in the new damage.
    fn damage(&mut self, asset: AssetId, cause: FactId) {
        if self.damage_job(asset).is_none() && !self.assets[asset].is_gone {
            let clock = self.model.damage_clock(asset);
            let task = self.model.clock(asset, clock).0.task;
            let damaged = self.story.tell(cause, Fact::Damaged { asset, task });
            self.raise_task(asset, clock, damaged, None);
        }
    }

    /// Keeps a berth's turbine stopped for as long as the berth lacks a line.
    pub(crate) fn mind_moorings(&mut self, berth: BerthId, cause: FactId) {
        let (plan, state) = (&self.model.sites.moorings, &self.berths[berth]);
        let outage = (state.lost_lines != 0 && state.state != BerthState::Cleared).then(|| {
            let line =
                plan.lines_of(berth.index()).start + state.lost_lines.trailing_zeros() as usize;
            let anchor = self.model.anchor_asset(AnchorId::from_index(plan.anchor_of[line]));
            let job = self.damage_job(anchor).expect("a lost line has a job to mend it");
            Outage { reason: Reason::Moorings, wait: Wait::Moorings, ..self.hub.jobs[job].outage() }
        });
        self.set_outage(state.turbine, Source::Moorings, outage, cause);
    }

    /// Gives up each anchor of a cleared berth that holds no other.
    pub(crate) fn abandon_anchors(&mut self, cleared: BerthId, cause: FactId) {
        if self.model.storms.is_none() {
            return;
        }
        let plan = &self.model.sites.moorings;
        for anchor in plan.lines_of(cleared.index()).map(|line| plan.anchor_of[line]) {
            let mut held =
                plan.anchors[anchor].lines.iter().map(|&line| plan.berth_and_place(line).0);
            if held
                .all(|berth| self.berths[BerthId::from_index(berth)].state == BerthState::Cleared)
            {
                self.give_up(self.model.anchor_asset(AnchorId::from_index(anchor)), cause);
            }
        }
    }

    /// Whether a job is to lay a new cable to a berth that still lacks a line.
    #[inline]
    pub(crate) fn awaits_moorings(&self, id: JobId) -> bool {
        self.model.storms.is_some() && {
            let asset = self.hub.jobs[id].asset;
            let berth = self.model.assets[asset.index()].definition.berth;
            !self.model.is_turbine(asset)
                && self.damage_job(asset) == Some(id)
                && berth.is_some_and(|berth| self.berths[berth].lost_lines != 0)
        }
    }

    /// Makes an anchor and its lines whole, and lets the work that waited for them go on.
    pub(crate) fn mend_moorings(&mut self, anchor: AnchorId, job: &Job, done: FactId) {
        let Some(storms) = &self.model.storms else { return };
        let (plan, costs, state) =
            (&self.model.sites.moorings, &storms.costs, &mut self.anchors[anchor]);
        let is_replaced = std::mem::take(&mut state.has_failed) || !costs.rules.keeps_sound_anchors;
        let mut cost = f64::from(std::mem::take(&mut state.disposals)) * costs.disposal;
        if is_replaced {
            cost += costs.pile.price(storms.factors[anchor.index()]) + costs.anchor_removal;
        }
        let mended =
            self.story.tell(done, Fact::MooringsMended { anchor, job: job.id, is_replaced });
        for &line in &plan.anchors[anchor.index()].lines {
            let (berth, place) = plan.berth_and_place(line);
            let berth = BerthId::from_index(berth);
            if self.berths[berth].lost_lines >> place & 1 == 0 {
                continue;
            }
            self.berths[berth].lost_lines &= !(1 << place);
            cost += costs.line;
            self.mind_moorings(berth, mended);
            let cable =
                self.model.cables[berth.index()][0].and_then(|cable| self.damage_job(cable));
            if let Some(cable) = cable.filter(|&id| self.hub.jobs[id].status == Status::Behind) {
                self.make_ready(cable);
            }
        }
        self.pay(Account::Parts, cost, Payee::job(job), mended);
        self.story.soon(Event::Quay);
    }
}

impl<'a> Farm<'a, '_> {
    /// The moorings as a storm finds them.
    fn standing_damage(&self) -> Damage<'a> {
        let plan = &self.model.sites.moorings;
        let mut damage = Damage::new(plan);
        for berth in self.berths.ids().filter(|&id| self.berths[id].state != BerthState::Occupied) {
            damage.vacate(berth.index());
        }
        let anchors = self.anchors.ids().filter(|&anchor| self.anchors[anchor].has_failed);
        let lines = (0..plan.anchor_of.len()).filter(|&line| {
            let (berth, place) = plan.berth_and_place(line);
            self.berths[BerthId::from_index(berth)].lost_lines >> place & 1 == 1
        });
        for item in anchors.map(|anchor| Item::Anchor(anchor.index())).chain(lines.map(Item::Line))
        {
            damage.fail(Failure { item, cause: None });
        }
        damage.age();
        damage
    }
}

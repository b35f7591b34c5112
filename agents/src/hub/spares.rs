//! The store of spare parts.

use std::collections::{BTreeSet, VecDeque};

use windmoor_engine::{Time, seconds_from_days};
use windmoor_replays::terms::Wait;
use windmoor_replays::{Fact, FactId, Id, JobId, SpareId};

use crate::Event;
use crate::farm::Farm;
use crate::job::{Job, Rank, Status};

/// The stock of one part.
#[derive(Clone, Debug)]
pub(super) struct Store {
    stock: u32,
    /// Each order's arrival, size and fact, soonest first.
    orders: VecDeque<(Time, u32, FactId)>,
    on_order: i64,
    /// Jobs that wait for a unit, most urgent first.
    waiting: BTreeSet<Rank>,
    /// Units times seconds in store that have not been paid for, counted up to `since`.
    held_s: f64,
    since: Time,
}

impl Store {
    pub(super) fn new(stock: u32, start: Time) -> Self {
        Self {
            stock,
            orders: VecDeque::new(),
            on_order: 0,
            waiting: BTreeSet::new(),
            held_s: 0.0,
            since: start,
        }
    }

    fn add(&mut self, now: Time, units: i64) {
        self.held_s +=
            f64::from(self.stock) * (now - std::mem::replace(&mut self.since, now)) as f64;
        self.stock = (i64::from(self.stock) + units) as u32;
    }

    /// The units times seconds in store since this was last asked.
    pub(super) fn take_held_s(&mut self, now: Time) -> f64 {
        self.add(now, 0);
        std::mem::take(&mut self.held_s)
    }
}

impl Farm<'_, '_> {
    /// Takes a unit for a job, or puts the job in line for one and returns false.
    pub(crate) fn claim_spare(&mut self, spare: SpareId, id: JobId) -> bool {
        let (store, raised) = (&mut self.hub.stores[spare.index()], self.hub.jobs[id].raised);
        let is_in_stock = store.stock > 0;
        if is_in_stock {
            store.add(self.story.now(), -1);
            self.story.tell(raised, Fact::SpareTaken { spare, job: id });
        } else {
            store.waiting.insert(self.hub.jobs[id].rank());
            self.hub.jobs[id].status = Status::AwaitingSpare;
            self.delay(id, Wait::Part, None);
        }
        self.reorder(spare, raised);
        is_in_stock
    }

    /// Orders as many batches as bring the stock, with its orders and claims, above the reorder point.
    pub(crate) fn reorder(&mut self, spare: SpareId, cause: FactId) {
        let (rules, store) =
            (&self.model.world.spares[spare.index()], &mut self.hub.stores[spare.index()]);
        let position = i64::from(store.stock) + store.on_order - store.waiting.len() as i64;
        let point = rules.reorder_point(self.model.world.year_at(self.story.now()));
        let short = point.map_or(0, |point| i64::from(point) + 1) - position;
        if short > 0 {
            let units = (short as u32).next_multiple_of(rules.batch);
            let arrives = self.story.now() + seconds_from_days(rules.lead_days);
            let ordered = self.story.tell(cause, Fact::SpareOrdered { spare, units, arrives });
            store.orders.push_back((arrives, units, ordered));
            store.on_order += i64::from(units);
            self.story.at(store.orders[0].0, Event::Delivery(spare));
        }
    }

    pub(crate) fn take_delivery(&mut self, spare: SpareId) {
        let store = &mut self.hub.stores[spare.index()];
        let Some((_, units, ordered)) = store.orders.pop_front() else { return };
        if let Some(&(arrives, ..)) = store.orders.front() {
            self.story.at(arrives, Event::Delivery(spare));
        }
        store.on_order -= i64::from(units);
        store.add(self.story.now(), units.into());
        let delivered = self.story.tell(ordered, Fact::SpareDelivered { spare, units });
        while self.hub.stores[spare.index()].stock > 0
            && let Some((_, job)) = self.hub.stores[spare.index()].waiting.pop_first()
        {
            self.hub.stores[spare.index()].add(self.story.now(), -1);
            self.story.tell(delivered, Fact::SpareTaken { spare, job });
            self.make_ready(job);
        }
    }

    /// Takes a cancelled job out of the line, or its unit back into store.
    pub(crate) fn return_spare(&mut self, spare: SpareId, job: &Job, cause: FactId) {
        let store = &mut self.hub.stores[spare.index()];
        if job.status == Status::AwaitingSpare {
            store.waiting.remove(&job.rank());
            return;
        }
        // It comes back as a delivery, so that no other job moves while this one's are cancelled.
        let returned = self.story.tell(cause, Fact::SpareReturned { spare, job: job.id });
        store.orders.push_front((self.story.now(), 1, returned));
        store.on_order += 1;
        self.story.soon(Event::Delivery(spare));
    }
}

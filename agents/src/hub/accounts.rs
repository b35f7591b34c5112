//! The books: payments, prices, and the closing of each month.

use windmoor_engine::Time;
use windmoor_replays::terms::Account;
use windmoor_replays::{AssetId, Fact, FactId, Id, JobId, SpareId, TaskId, VesselId};

use crate::Event;
use crate::farm::Farm;
use crate::job::Job;

const J_PER_MWH: f64 = 3.6e9;

/// Money is summed in whole cents, so that every breakdown adds up exactly.
#[inline]
pub(crate) fn cents(amount: f64) -> i64 {
    (amount * 100.0 + 0.5_f64.copysign(amount)) as i64
}

/// What a payment is for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Payee {
    pub(crate) asset: Option<AssetId>,
    pub(crate) job: Option<JobId>,
    pub(crate) task: Option<TaskId>,
    pub(crate) vessel: Option<VesselId>,
}

impl Payee {
    pub(crate) fn asset(asset: AssetId) -> Self {
        Self { asset: Some(asset), ..Self::default() }
    }

    pub(crate) fn job(job: &Job) -> Self {
        Self { job: Some(job.id), task: job.task.map(|(task, _)| task), ..Self::asset(job.asset) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Ledger {
    /// The price of electricity now.
    pub(crate) price_per_j: f64,
    /// Inflation so far, as a factor on the world's costs.
    pub(crate) cost_index: f64,
    price_index: f64,
    /// How many of the model's changes of price have come.
    prices_passed: usize,
    /// The prices before the present one, each times the seconds for which it held.
    price_s: f64,
    /// Turbine-seconds this month, weighted by the uplift on their cost of operations.
    pub(crate) operated_s: f64,
    month_start: Time,
}

impl Ledger {
    pub(super) fn new(start: Time) -> Self {
        Self {
            price_per_j: 0.0,
            cost_index: 1.0,
            price_index: 1.0,
            prices_passed: 0,
            price_s: 0.0,
            operated_s: 0.0,
            month_start: start,
        }
    }
}

impl Farm<'_, '_> {
    /// Pays an amount that is given in the money of the first year.
    #[inline]
    pub(crate) fn pay(&mut self, account: Account, amount: f64, payee: Payee, cause: FactId) {
        let amount_cents = cents(amount * self.hub.ledger.cost_index);
        if amount_cents > 0 {
            let Payee { asset, job, task, vessel } = payee;
            self.story.tell(cause, Fact::Paid { account, amount_cents, asset, job, task, vessel });
        }
    }

    pub(crate) fn change_price(&mut self) {
        for turbine in self.turbines.ids() {
            self.settle(turbine);
        }
        self.hub.ledger.price_s = self.price_s();
        self.hub.ledger.prices_passed += 1;
        self.quote_price();
        if let Some(&(time, _)) = self.model.prices.get(self.hub.ledger.prices_passed) {
            self.story.at(time, Event::Price);
        }
    }

    fn price_s(&self) -> f64 {
        let ledger = &self.hub.ledger;
        let present = self.model.prices[..ledger.prices_passed].last();
        ledger.price_s + present.map_or(0.0, |&(from, price)| price * (self.now() - from) as f64)
    }

    /// The mean price so far, in the money of the first year.
    pub(crate) fn mean_price_per_mwh(&self) -> f64 {
        self.price_s() / (self.now() - self.model.start).max(1) as f64
    }

    /// The same in today's money, for a joule.
    pub(crate) fn usual_price_per_j(&self) -> f64 {
        self.mean_price_per_mwh() * self.hub.ledger.price_index / J_PER_MWH
    }

    fn quote_price(&mut self) {
        let ledger = &mut self.hub.ledger;
        ledger.price_per_j =
            self.model.prices[ledger.prices_passed - 1].1 * ledger.price_index / J_PER_MWH;
    }

    /// Reads every meter and pays every bill. The last month also ends the run.
    pub(crate) fn close_month(&mut self) {
        let now = self.now();
        let month_start = std::mem::replace(&mut self.hub.ledger.month_start, now);
        let (year, month, _) = month_start.date();
        let ended = self.story.tell(None, Fact::MonthEnded { year, month });
        for turbine in self.turbines.ids() {
            if !self.assets[turbine].is_gone {
                self.read_meter(turbine, ended);
            }
        }
        let month_s = (now - month_start) as f64;
        let year_s = (Time::new_year(year + 1) - Time::new_year(year)) as f64;
        for vessel in self.vessels.ids() {
            self.pay_bill(vessel);
            let class = self.class_of(vessel);
            if let Some(purchase) = &class.spec.purchase
                && class.years.contains(&month_start)
            {
                let payee = Payee { vessel: Some(vessel), ..Payee::default() };
                let amount = purchase.cost_per_year() * month_s / year_s;
                self.pay(Account::VesselHire, amount, payee, ended);
            }
        }
        self.pay_quay_days(ended);
        self.pay_standing_costs(month_s, year_s, ended);
        if now == self.model.end {
            for job in self.hub.jobs.ids() {
                self.story.tell(self.hub.jobs[job].raised, Fact::JobLeftOpen { job });
            }
            self.story.tell(ended, Fact::RunEnded {});
            return;
        }
        if month == 12 {
            self.start_year(ended);
        }
        self.story.at(now.next_month(), Event::MonthEnds);
    }

    /// Pays the month's share of each yearly cost, so that a leap year costs no more.
    fn pay_standing_costs(&mut self, month_s: f64, year_s: f64, cause: FactId) {
        let (world, now) = (&self.model.world, self.now());
        let operated_s = std::mem::take(&mut self.hub.ledger.operated_s);
        let fixed: f64 = world.economics.fixed_costs_per_year.values().sum();
        let technicians =
            f64::from(world.hub.technicians.unwrap_or(0)) * world.hub.technician_cost_per_year;
        let nights = world.hub.day_parts.values();
        let nights = nights.filter(|part| part.has_nights_in(world.year_at(now - 1)));
        let labour = nights.fold(world.hub.labour_per_year, |sum, of| sum + of.night_cost_per_year);
        let stores = self.hub.stores.iter_mut().zip(world.spares.values());
        let storage =
            stores.map(|(store, spare)| store.take_held_s(now) * spare.holding_cost_per_year).sum();
        for (account, yearly_cost_s) in [
            (
                Account::Operations,
                operated_s * world.economics.operations_per_turbine_year + month_s * fixed,
            ),
            (Account::Labour, month_s * (technicians + labour)),
            (Account::Port, month_s * world.port.fee_per_year),
            (Account::Storage, storage),
        ] {
            self.pay(account, yearly_cost_s / year_s, Payee::default(), cause);
        }
    }

    fn start_year(&mut self, cause: FactId) {
        let model = self.model;
        self.hub.ledger.cost_index *= 1.0 + model.world.economics.cost_inflation;
        self.hub.ledger.price_index *= 1.0 + model.world.economics.price_inflation;
        self.quote_price();
        let year = model.world.year_at(self.now());
        for (index, spare) in model.world.spares.values().enumerate() {
            if spare.reorder_point(year) > spare.reorder_point(year - 1) {
                self.reorder(SpareId::from_index(index), cause);
            }
        }
        if model.classes.iter().any(|class| class.years.start == self.now()) {
            self.ask_for_dispatch();
        }
        let mut changes = model
            .work
            .tasks
            .iter()
            .filter_map(|task| task.failure())
            .flat_map(|mode| &mode.rate_changes);
        if changes.any(|change| change.from_year == year) {
            for asset in self.assets.ids() {
                self.adjust_ageing(asset);
            }
        }
    }
}

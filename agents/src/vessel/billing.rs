//! What a vessel costs.

use windmoor_engine::{DAY_S, HOUR_S, Time};
use windmoor_replays::terms::{Account, Place};
use windmoor_replays::{Fact, VesselId};

use super::{Contract, Motion, Vessel};
use crate::farm::Farm;
use crate::hub::Payee;

/// What a vessel has run up and not been paid.
#[derive(Clone, Debug)]
pub(super) struct Bill {
    /// Up to when it has been counted.
    since: Time,
    hire: f64,
    crew: f64,
    fuel_l: f64,
    /// The job that it is all put down to, until the vessel is home again.
    errand: Option<Payee>,
    /// For a vessel hired as needed, the last date that this job has been charged for.
    charged_day: i64,
}

impl Bill {
    pub(super) fn new(now: Time) -> Self {
        Self { since: now, hire: 0.0, crew: 0.0, fuel_l: 0.0, errand: None, charged_day: i64::MIN }
    }
}

impl Vessel {
    pub(crate) fn payee(&self, id: VesselId) -> Payee {
        Payee { vessel: Some(id), ..self.bill.errand.unwrap_or_default() }
    }
}

impl Farm<'_, '_> {
    /// Counts a vessel's costs up to now. It is called before any change in its rates.
    #[inline(always)]
    pub(crate) fn run_bill(&mut self, id: VesselId) {
        if self.class_of(id).has_running_costs {
            self.count_running_costs(id);
        }
    }

    fn count_running_costs(&mut self, id: VesselId) {
        let (now, vessel) = (self.story.now(), &mut self.vessels[id]);
        let (class, bill) = (self.model.class(vessel.class), &mut vessel.bill);
        let elapsed_s = (now - std::mem::replace(&mut bill.since, now)) as f64;
        let spec = &class.spec;
        let (fuel_l_h, day_rate) = match vessel.motion {
            Motion::Sailing { .. } => (spec.fuel_l_h, spec.day_rate),
            Motion::Towing { .. } => (spec.tow_fuel_l_h, spec.day_rate),
            _ if vessel.place == Place::Hub => {
                (0.0, spec.standby_day_rate.unwrap_or(spec.day_rate))
            }
            _ => (spec.station_fuel_l_h, spec.day_rate),
        };
        bill.fuel_l += fuel_l_h * elapsed_s * (1.0 / HOUR_S as f64);
        if matches!(vessel.contract, Contract::On { .. }) && !class.is_hired_as_needed() {
            bill.hire += day_rate * elapsed_s / DAY_S as f64;
            bill.crew += spec.crew_day_rate * elapsed_s / DAY_S as f64;
        }
    }

    /// Charges for a spell of work that starts now.
    pub(super) fn bill_spell(&mut self, id: VesselId, until: Time) {
        let (now, class) = (self.now(), self.class_of(id));
        let bill = &mut self.vessels[id].bill;
        bill.crew += class.spec.crew_hour_rate * (until - now) as f64 / HOUR_S as f64;
        if class.is_hired_as_needed() {
            let last_day = (until - 1).max(now).day_number();
            let days = (last_day + 1 - now.day_number().max(bill.charged_day + 1)) as f64;
            bill.charged_day = last_day;
            bill.hire += class.spec.day_rate * days;
            bill.crew += class.spec.crew_day_rate * days;
        }
    }

    /// Pays all that a vessel has run up.
    pub(crate) fn pay_bill(&mut self, id: VesselId) {
        self.run_bill(id);
        let (vessel, economics) = (&mut self.vessels[id], &self.model.world.economics);
        let (payee, bill) = (vessel.payee(id), &mut vessel.bill);
        let [hire, crew, fuel_l] =
            [&mut bill.hire, &mut bill.crew, &mut bill.fuel_l].map(std::mem::take);
        if hire + crew + fuel_l == 0.0 {
            return;
        }
        let cause = match vessel.contract {
            Contract::On { started, .. } if payee.job.is_none() => started,
            _ => vessel.cause,
        };
        self.pay(Account::VesselHire, hire, payee, cause);
        self.pay(Account::Labour, crew, payee, cause);
        if fuel_l > 0.0 {
            let burned = self.story.tell(
                cause,
                Fact::Burned { vessel: id, fuel_l, co2_kg: fuel_l * economics.co2_kg_per_l },
            );
            self.pay(Account::Fuel, fuel_l * economics.fuel_price_per_l, payee, burned);
        }
    }

    /// Puts a vessel's costs from now on down to a job, or to no job.
    pub(super) fn set_errand(&mut self, id: VesselId, errand: Option<Payee>) {
        if errand.is_some() || self.vessels[id].bill.errand.is_some() {
            self.pay_bill(id);
            let bill = &mut self.vessels[id].bill;
            (bill.errand, bill.charged_day) = (errand, i64::MIN);
        }
    }
}

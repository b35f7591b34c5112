//! The functions that FLOTANT's deliverable D6.5 puts in place of a simulation. Equation numbers
//! are its own; `docs/fleet.md` lists where they had to be mended.

use serde::{Deserialize, Serialize};
use windmoor_engine::MEAN_YEAR_DAYS;
use windmoor_worlds::schema::{VesselClass, Work, Years, passage_s};

use super::class::ClassTerms;
use super::design::yearly_rates;
use super::space::{PhaseChoice, Space, VesselChoice};

/// What the surrogate makes of one phase.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SurrogateScore {
    /// Its cost over the whole phase. That has no parts in it, and takes credit for lost output.
    pub cost: f64,
    /// The chance of a turbine's year without a failure, over the best that can be had.
    pub reliability: f64,
    /// Points, and no share of time or energy.
    pub availability_points: f64,
}

/// A year's jobs for one class, and the days of work in them.
#[derive(Clone, Copy, Debug, Default)]
struct Demand {
    jobs: f64,
    days: f64,
}

/// The surrogate for one phase.
pub(super) struct PhaseModel<'a> {
    space: &'a Space,
    pub(super) years: &'a Years,
    /// Each class's repairs.
    repairs: Vec<Demand>,
    /// The class that inspects, and one round of the farm.
    inspection: Option<(usize, Demand)>,
}

impl<'a> PhaseModel<'a> {
    pub(super) fn new(space: &'a Space, years: &'a Years) -> Self {
        let world = &space.world;
        let demand = |work: &Work, jobs: f64| {
            let need = *work.vessels().first()?;
            let serves = |name: &String| world.vessels[name].serves(name, need);
            let days = jobs * (work.work_h / world.hub.day_shift.hours());
            Some((space.classes.keys().position(serves)?, Demand { jobs, days }))
        };
        let mut repairs = vec![Demand::default(); space.classes.len()];
        for upkeep in world.upkeep() {
            for mode in upkeep.failures.values() {
                let jobs = upkeep.assets as f64 * yearly_rates(mode, years).1;
                if let Some((class, more)) = demand(&mode.repair, jobs) {
                    repairs[class].jobs += more.jobs;
                    repairs[class].days += more.days;
                }
            }
        }
        let turbines = world.layout.berth_count() as f64;
        let inspection = space.inspection.as_ref().and_then(|work| demand(work, turbines));
        Self { space, years, repairs, inspection }
    }

    fn length(&self) -> f64 {
        f64::from(self.years.to - self.years.from + 1)
    }

    pub(super) fn score(&self, choice: &PhaseChoice) -> SurrogateScore {
        let (space, weights) = (self.space, &self.space.options.surrogate);
        let (count, least_rate) =
            (choice.inspections_per_year, space.options.inspections.least_rate);
        let (constant, before) = space.turbine_rates(self.years);
        // Equations 10 and 11, by the world's rule.
        let fall = (count > 0).then(|| space.effect(self.years, count)).map_or(0.0, |effect| {
            (1.0 - effect.factor) * (f64::from(count) * effect.days / MEAN_YEAR_DAYS).min(1.0)
        });
        let share = |part: f64, whole: f64| if whole > 0.0 { (part / whole).min(1.0) } else { 0.0 };
        let (vessels, parts, stocks) = (&choice.vessels, &choice.night_repair, &choice.stock);
        let units = |of: fn(&VesselChoice) -> bool| {
            f64::from(vessels.values().filter(|it| of(it)).map(|it| it.count).sum::<u32>())
        };
        let largest: f64 = space.classes.values().map(|of| f64::from(of.genes[0].most)).sum();
        let nights = parts.values().filter(|&&has_nights| has_nights).count() as f64;
        let stocked = stocks.values().filter(|&&units| units > 0).count() as f64;
        // Equations 17 to 22.
        let of_fleet = weights.fleet_points * share(units(|_| true), largest)
            + weights.season_points * share(units(|of| of.winter), units(|_| true));
        let of_upkeep = weights.inspection_points * share(fall, 1.0 - least_rate)
            + weights.night_points * share(nights, parts.len() as f64)
            + weights.stock_points * share(stocked, stocks.len() as f64);
        let (vessel_cost, extras) = self.vessel_costs(choice);
        SurrogateScore {
            // The credit is that of equations 12, 14 and 16.
            cost: vessel_cost * (1.0 - of_upkeep / 100.0) + extras + self.upkeep_cost(choice),
            reliability: libm::exp(least_rate * constant - before * (1.0 - fall)).min(1.0),
            availability_points: of_fleet + of_upkeep,
        }
    }

    /// The classes' costs by equations 1 to 3, and all that equations 4 to 8 add to them.
    fn vessel_costs(&self, choice: &PhaseChoice) -> (f64, f64) {
        let (space, weights, years) = (self.space, &self.space.options.surrogate, self.length());
        let (mut total, mut extras) = (0.0, 0.0);
        for (place, (name, terms)) in space.classes.iter().enumerate() {
            let (chosen, mut demand) = (choice.vessels[name], self.repairs[place]);
            if let Some((_, round)) = self.inspection.filter(|&(class, _)| class == place) {
                demand.jobs += f64::from(choice.inspections_per_year) * round.jobs;
                demand.days += f64::from(choice.inspections_per_year) * round.days;
            }
            let cost = self.class_cost(terms, chosen, demand);
            total += cost;
            if demand.jobs > 0.0 {
                let ideal = demand.days / MEAN_YEAR_DAYS / weights.ideal_use;
                extras += (f64::from(chosen.count) - ideal).abs() / demand.jobs * cost;
            }
            if chosen.nights {
                extras += years * demand.days * terms.night_day_rate - weights.night_saving * cost;
            }
            if !chosen.winter {
                let open = 1.0 - f64::from(space.options.winter_months) / 12.0;
                let standby = if chosen.owned { standby_rate(&terms.owned) } else { 0.0 };
                extras += open * standby - weights.season_saving * cost;
            }
        }
        (total, extras)
    }

    fn class_cost(&self, terms: &ClassTerms, chosen: VesselChoice, demand: Demand) -> f64 {
        let (world, years) = (&self.space.world, self.length());
        let class = if chosen.owned { &terms.owned } else { &terms.chartered };
        let sailing_h = 2.0 * passage_s(class.voyage_km(world), class.speed_kn) as f64 / 3_600.0;
        let fuel = sailing_h * class.fuel_l_h * world.economics.fuel_price_per_l;
        let jobs =
            demand.jobs * (class.mobilisation_cost + fuel) + demand.days * class.crew_day_rate;
        let count = f64::from(chosen.count);
        match (chosen.owned, &class.purchase) {
            (false, _) => years * (jobs + demand.days * class.day_rate),
            (true, Some(purchase)) => {
                years * (jobs + MEAN_YEAR_DAYS * standby_rate(class)) + count * purchase.price
            }
            // A long hire stands in for the price.
            (true, None) => years * (jobs + count * MEAN_YEAR_DAYS * class.day_rate),
        }
    }

    /// Equations 9, 13 and 15.
    fn upkeep_cost(&self, choice: &PhaseChoice) -> f64 {
        let (space, world) = (self.space, &self.space.world);
        let round = self.inspection.zip(space.inspection.as_ref()).map(|((class, round), work)| {
            round.jobs * work.cost + round.days * space.classes[class].chartered.day_rate
        });
        let parts = world.hub.day_parts.iter().filter(|(name, _)| choice.night_repair[*name]);
        let nights: f64 = parts.map(|(_, part)| part.night_cost_per_year).sum();
        let stores = world.spares.values().zip(choice.stock.values());
        let holding: f64 =
            stores.map(|(of, &units)| of.holding_cost_per_year * f64::from(units)).sum();
        let inspections = f64::from(choice.inspections_per_year) * round.unwrap_or(0.0);
        self.length() * (inspections + nights + holding)
    }
}

fn standby_rate(class: &VesselClass) -> f64 {
    class.standby_day_rate.unwrap_or(class.day_rate)
}

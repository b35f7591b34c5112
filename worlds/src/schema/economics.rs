//! Prices, and the end of a turbine's life.

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use windmoor_engine::{DAY_S, HOUR_S, Time};

use super::{FRACTION, Instant, MONEY, Neighbours, WORK_HOURS};
use crate::notation::{Bounds, FilePath};

/// Markets have negative prices too.
pub(crate) const PRICE: Bounds = -1e7..=1e7;
/// No time zone is further from UTC.
const ZONES_S: i64 = 14 * HOUR_S;

section! {
    /// Prices and discounting.
    pub struct Economics {
        /// The label on every sum of money.
        currency: String = "EUR".to_owned();
        /// The price of electricity.
        price_per_mwh: f64 = 0.0, in 0.0..=1e7;
        /// A series of prices in its place. Its first year is laid on the run's first, and its
        /// calendar years repeat.
        prices: Option<Prices> = None;
        /// The yearly rise in the price of electricity, from the second year on.
        price_inflation: f64 = 0.0, in -0.1..=0.2;
        /// The yearly rise in every cost, from the second year on.
        cost_inflation: f64 = 0.0, in -0.1..=0.2;
        /// The share of the energy produced that reaches the grid.
        electrical_efficiency: f64 = 1.0, in FRACTION;
        /// The further share that is lost for each unit of the fatigue coefficient.
        ageing_loss: f64 = 0.0, in FRACTION;
        /// The yearly discount rate. The first year is not discounted.
        discount_rate: f64 = 0.0, in -0.1..=1.0;
        /// The price of vessels' fuel.
        fuel_price_per_l: f64 = 0.0, in 0.0..=1e6;
        /// Carbon dioxide from a litre of it. The default is for marine gas oil.
        co2_kg_per_l: f64 = 2.76, in 0.0..=100.0;
        /// The farm's cost at the start, which only its net present value and levelised cost use.
        capital_cost_per_mw: f64 = 0.0, in MONEY;
        /// Costs of the whole farm for each calendar year, by name. They count as operations.
        fixed_costs_per_year: IndexMap<String, f64> = IndexMap::new(), in MONEY;
        /// Insurance, management and the like, for each turbine and calendar year.
        operations_per_turbine_year: f64 = 0.0, in MONEY;
        /// Rises in that cost, in rising order of fatigue.
        operations_uplifts: Vec<Uplift> = Vec::new();
    }
}

choice! {
    /// A series of prices.
    pub enum Prices {
        /// Rows in order of time.
        Table(Vec<PriceRow>),
        /// A table with the columns `time` and `price_per_mwh`.
        File(FilePath),
    }
}

section! {
    /// A price, which holds until the next.
    pub struct PriceRow as row {
        /// When it starts.
        time: Instant;
        /// The price of electricity.
        price_per_mwh: f64, in PRICE;
    }
}

section! {
    /// A rise in the cost of operations.
    pub struct Uplift as row {
        /// It applies to each month that a turbine ends with at least this fatigue coefficient.
        from_fatigue: f64, in 0.0..=100.0;
        /// The factor on the base cost.
        factor: f64, in 0.0..=100.0;
    }
}

section! {
    /// What becomes of a turbine whose fatigue coefficient reaches 1.
    pub struct EndOfLife {
        /// The strategy.
        strategy: Strategy = Strategy::Extend;
        /// On extension one of these components, by name, is drawn and paid for.
        refits: IndexMap<String, Refit> = IndexMap::new();
        /// Inspections, by name, that recur after extension.
        inspections: IndexMap<String, Inspection> = IndexMap::new();
        /// The cost of removing a turbine.
        decommissioning_cost: f64 = 0.0, in MONEY;
        /// A new turbine's price. The swap controller values a turbine's life by it too.
        turbine_cost_per_mw: f64 = 0.0, in MONEY;
        /// The cost of installing it, which that value includes.
        installation_cost_per_mw: f64 = 0.0, in MONEY;
        /// The class of vessel that a replacement takes, or a capability that a class has.
        replacement_needs: String = "barge".to_owned();
        /// Hours of work to replace a turbine.
        replacement_h: f64 = 116.0, in WORK_HOURS;
        /// Other turbines that stop from the start of that work to its end.
        stopped_neighbours: Neighbours = Neighbours::Nobody, in 0.0..=1_000.0;
    }
}

choice! {
    /// A strategy for the end of life.
    #[derive(Copy)]
    pub enum Strategy {
        /// It runs on, after one refit and with recurring inspections.
        Extend,
        /// It is removed, and its berth stays empty.
        Decommission,
        /// It stops, and a new turbine takes its berth and its number.
        Replace,
    }
}

section! {
    /// A component that life extension may have to replace.
    pub struct Refit {
        /// Its cost.
        cost: f64, in MONEY;
        /// Its relative chance of being the one.
        weight: f64 = 1.0, in 1e-9..=1e9;
    }
}

section! {
    /// An inspection of a turbine whose life has been extended.
    pub struct Inspection {
        /// The interval. The first falls one interval after the extension.
        every_years: f64, in 0.01..=500.0;
        /// The cost of each.
        cost: f64, in MONEY;
    }
}

impl Economics {
    /// The rows of the price series. Checking a world replaces a file by its rows.
    pub fn price_rows(&self) -> &[PriceRow] {
        match &self.prices {
            Some(Prices::Table(rows)) => rows,
            _ => &[],
        }
    }

    /// The calendar years of the price series. One that was written in local time begins or ends a
    /// few hours into a neighbouring year of UTC, which is not one of its own.
    pub fn price_years(&self) -> Option<RangeInclusive<i32>> {
        let (first, last) = (self.price_rows().first()?.time.0, self.price_rows().last()?.time.0);
        let first_year = (first + ZONES_S).year();
        let early_s = (Time::new_year(first_year) - first).max(0);
        let last = last + if self.has_daily_prices() { -ZONES_S } else { early_s };
        Some(first_year..=last.year().max(first_year))
    }

    /// Whether the series ends with prices for each day or less, so that its last is not meant to
    /// hold for long.
    pub(crate) fn has_daily_prices(&self) -> bool {
        matches!(self.price_rows(), [.., before, last] if last.time.0 - before.time.0 <= DAY_S)
    }
}

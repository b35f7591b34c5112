//! Checks on the series of prices and of costs.

use super::Checker;
use crate::notation::MAX_ITEMS;

/// Sums of money are whole cents in an `i64`, which this leaves room for.
const MAX_INFLATION: f64 = 1e8;
const MAX_PAYMENT: f64 = 9e16;
const MONTH_H: f64 = 31.0 * 24.0;

impl Checker<'_> {
    fn inflation(&mut self) {
        let (world, economics) = (self.world, &self.world.economics);
        let prices = economics.price_rows().iter().map(|row| row.price_per_mwh.abs());
        let rows = world.all_turbine_types().flat_map(|turbine| turbine.rows());
        let most_mwh = rows.map(|row| row.power_kw / 1e3 * MONTH_H).fold(0.0, f64::max);
        let most_revenue = most_mwh * prices.fold(economics.price_per_mwh, f64::max);
        for (field, rate, most) in [
            (
                "price_inflation",
                economics.price_inflation,
                MAX_INFLATION.min(MAX_PAYMENT / most_revenue),
            ),
            ("cost_inflation", economics.cost_inflation, MAX_INFLATION),
        ] {
            let factor = libm::pow(1.0 + rate, f64::from(world.years) - 1.0);
            if factor > most && self.sound(&[&["years"]]) {
                let message =
                    format!("over {} years this multiplies money by {factor:.1e}", world.years);
                let cure = format!("lower it or `years`, to a factor of at most {most:.1e}");
                self.fault(&["economics", field], message, cure);
            }
        }
    }

    pub(super) fn economics(&mut self) {
        const PRICES: &[&str] = &["economics", "prices"];
        let prices = self.world.economics.price_rows();
        if let Some(pair) = prices.windows(2).find(|pair| pair[0].time.0 >= pair[1].time.0) {
            let message =
                format!("the price for {} follows that for {}", pair[1].time.0, pair[0].time.0);
            self.fault(PRICES, message, "give each time once, in rising order");
        } else if self.world.economics.prices.is_some() && !(1..=MAX_ITEMS).contains(&prices.len())
        {
            let message = format!("the series has {} prices", prices.len());
            self.fault(PRICES, message, format!("give from 1 to {MAX_ITEMS}"));
        }
        self.inflation();
        let uplifts = &self.world.economics.operations_uplifts;
        if !uplifts.is_sorted_by(|a, b| a.from_fatigue < b.from_fatigue) {
            let cure = "list them in rising order of `from_fatigue`";
            self.fault(&["economics", "operations_uplifts"], "the uplifts are out of order", cure);
        }
    }
}

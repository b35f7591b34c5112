//! Checks on the series of prices and of costs.

use super::Checker;
use crate::notation::MAX_ITEMS;

impl Checker<'_> {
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
        let uplifts = &self.world.economics.operations_uplifts;
        if !uplifts.is_sorted_by(|a, b| a.from_fatigue < b.from_fatigue) {
            let cure = "list them in rising order of `from_fatigue`";
            self.fault(&["economics", "operations_uplifts"], "the uplifts are out of order", cure);
        }
    }
}

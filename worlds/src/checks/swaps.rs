//! Checks that a swap policy can take effect.

use super::Checker;
use crate::schema::{Controller, Layout, Monitoring, Reach, Trigger};

impl Checker<'_> {
    pub(super) fn swaps(&mut self) {
        let (world, swaps) = (self.world, &self.world.swaps);
        if !self.has_swaps() {
            return;
        }
        if swaps.trigger == Trigger::Planned {
            return self.swap_plan();
        }
        let can_trigger =
            world.all_turbine_types().flat_map(|of| of.failures.values()).any(|mode| {
                let degrades =
                    mode.monitoring != Monitoring::Off && swaps.trigger.before(mode.severity);
                degrades || swaps.trigger.after(mode.severity)
            });
        if !can_trigger && self.sound(&[&["turbine", "failures"]]) {
            self.fault(
                &["swaps", "trigger"],
                "no failure mode can set off this trigger",
                "give a mode of that severity `monitoring: Exact()`, or set the trigger to Never",
            );
        }
        let by_rows = swaps.controller != Controller::Local && swaps.reach != Reach::All;
        if let Layout::List(berths) = &world.layout
            && let Some(index) = berths.iter().position(|berth| by_rows && berth.row.is_none())
        {
            self.fault(
                &["layout", &(index + 1).to_string()],
                format!("the central controller counts rows, and berth {} has none", index + 1),
                "give every berth a `row`, or set `swaps.reach` to All",
            );
        }
    }

    fn swap_plan(&mut self) {
        const YEARS: &[&str] = &["swaps", "plan", "years"];
        let plan = &self.world.swaps.plan;
        let late = plan.years.last().zip(plan.horizon_years).filter(|(last, end)| *last > end);
        if plan.years.is_empty() {
            let cure = "list their years in `swaps.plan.years`, as in [10, 18, 25]";
            self.fault(YEARS, "the swaps are planned, and there are no campaigns", cure);
        } else if !plan.years.is_sorted_by(|a, b| a < b) {
            self.fault(YEARS, "the campaigns are out of order", "give each year once, rising");
        } else if let Some((last, horizon)) = late {
            let message =
                format!("the campaign of year {last} is past the horizon, year {horizon}");
            self.fault(YEARS, message, "drop it, or raise `swaps.plan.horizon_years`");
        }
    }
}

//! What a sound world says that its author may not have meant.

use std::collections::HashSet;

use windmoor_engine::{DAY_S, Time};

use crate::World;
use crate::schema::{Hire, Layout, Strategy, Trigger, TurbineType, Upkeep};

impl World {
    /// A warning for each such thing.
    pub fn doubts(&self) -> Vec<String> {
        let upkeep = self.upkeep();
        let types = upkeep.iter().zip(self.all_turbine_types());
        let of_types = types.flat_map(|(upkeep, turbine)| self.doubts_of_type(upkeep, turbine));
        let doubts = of_types.chain(self.repeated_name()).chain(self.idle_charters(&upkeep));
        doubts.chain(self.stretched_prices()).chain(self.storm_outside_the_run()).collect()
    }

    /// The ends of a series of prices that fall short of whole calendar years.
    fn stretched_prices(&self) -> Vec<String> {
        const SLACK_S: i64 = 2 * DAY_S;
        let (economics, rows) = (&self.economics, self.economics.price_rows());
        let (Some(years), [first, .., last]) = (economics.price_years(), rows) else {
            return Vec::new();
        };
        let (first, last) = (first.time.0, last.time.0);
        let late = (first - Time::new_year(*years.start()) > SLACK_S).then(|| {
            format!("the prices begin at {first}, so the first holds from 1 January until then")
        });
        let is_cut =
            economics.has_daily_prices() && Time::new_year(years.end() + 1) - last > SLACK_S;
        let early = is_cut.then(|| {
            format!("the prices end at {last}, so the last holds for the rest of that year")
        });
        late.into_iter().chain(early).collect()
    }

    fn storm_outside_the_run(&self) -> Option<String> {
        let run = self.start()..self.end();
        let date = self.storms.as_ref()?.dates.iter().find(|date| !run.contains(&date.0))?;
        Some(format!("the storm of {} lies outside the run, so it never strikes", date.0))
    }

    fn doubts_of_type(&self, upkeep: &Upkeep, turbine: &TurbineType) -> Vec<String> {
        let (path, height_m) = (upkeep.path.join("."), turbine.hub_height_m);
        if upkeep.assets == 0 {
            let unused = format!("no berth has `{path}`; a layout names a type in `turbine_type`");
            return Vec::from_iter((path != "turbine").then_some(unused));
        }
        let (mut doubts, wind_height_m) = (Vec::new(), self.turbine.hub_height_m);
        if turbine.rotor_diameter_m / 2.0 > height_m {
            doubts.push(format!(
                "the blades of `{path}` reach into the sea; raise its `hub_height_m`"
            ));
        }
        if height_m != wind_height_m {
            doubts.push(format!(
                "`{path}` has its hub at {height_m} m, but every berth meets the wind at `turbine.hub_height_m`, {wind_height_m} m"
            ));
        }
        if turbine.failures.is_empty() && !self.turbine.failures.is_empty() {
            doubts.push(format!(
                "`{path}` never fails: it does not take the `failures` of `turbine`"
            ));
        }
        doubts
    }

    fn repeated_name(&self) -> Option<String> {
        let Layout::List(berths) = &self.layout else { return None };
        let mut seen = HashSet::new();
        let name = berths
            .iter()
            .filter_map(|berth| berth.name.as_ref())
            .find(|name| !seen.insert(*name))?;
        Some(format!("two berths are named `{name}`; tell them apart by number"))
    }

    /// The classes on call that wait for more jobs than can ever be open.
    fn idle_charters(&self, upkeep: &[Upkeep]) -> impl Iterator<Item = String> {
        let others = usize::from(self.swaps.trigger != Trigger::Never)
            + usize::from(self.end_of_life.strategy == Strategy::Replace);
        let is_bounded = |of: &Upkeep| {
            of.services.is_empty() && of.failures.values().all(|mode| !mode.recurs_while_open)
        };
        let most_of = |of: &Upkeep| {
            let units = of.parts.values().map(|part| part.units as usize).max().unwrap_or(1);
            of.assets * (of.failures.len() * units + others)
        };
        let has_bound =
            upkeep.iter().all(is_bounded) && self.maintenance.is_none() && self.storms.is_none();
        let most = if has_bound { upkeep.iter().map(most_of).sum() } else { usize::MAX };
        self.vessels.iter().filter_map(move |(name, class)| {
            let Hire::OnCall(charter) = &class.hire else { return None };
            let jobs = charter
                .at_jobs
                .filter(|&jobs| jobs as usize > most && charter.at_lost_capacity.is_none())?;
            Some(format!(
                "`{name}` is called at {jobs} jobs, and there can never be so many; lower `at_jobs`"
            ))
        })
    }
}

//! What a sound world says that its author may not have meant.

use std::collections::HashSet;

use crate::World;
use crate::schema::{Hire, Layout, Strategy, Trigger, TurbineType, Upkeep};

impl World {
    /// A warning for each such thing.
    pub fn doubts(&self) -> Vec<String> {
        let upkeep = self.upkeep();
        let types = upkeep.iter().zip(self.all_turbine_types());
        let of_types = types.flat_map(|(upkeep, turbine)| self.doubts_of_type(upkeep, turbine));
        of_types.chain(self.repeated_name()).chain(self.idle_charters(&upkeep)).collect()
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

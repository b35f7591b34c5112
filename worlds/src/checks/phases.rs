//! Checks on what changes over the farm's life, and on the bounds of a search for the best fleet.

use std::collections::BTreeSet;

use super::{Checker, below, names};
use crate::schema::{
    Between, FleetSearch, Hire, InspectionRule, MAX_INSPECTIONS, PartOptions, Venue, Years,
};

/// More phases than this would leave a search too many choices to make.
const MAX_PHASES: usize = 10;

impl Checker<'_> {
    pub(super) fn phases(&mut self) {
        let world = self.world;
        for (name, class) in &world.vessels {
            self.years(&["vessels", name, "years"], class.years.as_slice());
            let is_kept = matches!(class.hire, Hire::Owned | Hire::Seasonal(_));
            if class.purchase.is_some() && !is_kept && self.sound(&[&["vessels", name, "hire"]]) {
                let cure = "set `hire` to Owned or Seasonal, or remove `purchase`";
                self.fault(&["vessels", name, "purchase"], "a charter cannot be bought", cure);
            }
        }
        for upkeep in world.upkeep() {
            for (name, service) in upkeep.services {
                let path = below(&upkeep.path, &["services", name, "years"]);
                self.years(&path, service.years.as_slice());
            }
        }
        for (name, spare) in &world.spares {
            if !spare.changes.is_sorted_by(|a, b| a.from_year < b.from_year) {
                let cure = "list them in rising order of `from_year`";
                self.fault(&["spares", name, "changes"], "the changes are out of order", cure);
            }
        }
        self.day_parts();
        if let Some(search) = &world.fleet_search {
            self.fleet_search(search);
        }
    }

    /// The first year of the run, and each in which other vessels or other hours are on offer.
    pub(super) fn turning_years(&self) -> BTreeSet<u32> {
        let world = self.world;
        let nights = world.hub.day_parts.values().flat_map(|part| &part.night_years);
        let spans = world.vessels.values().flat_map(|class| &class.years).chain(nights);
        let turns = spans.flat_map(|years| [years.from, years.to + 1]);
        turns.filter(|year| (1..=world.years).contains(year)).chain([1]).collect()
    }

    fn years(&mut self, path: &[&str], spans: &[Years]) {
        if let Some(Years { from, to }) = spans.iter().find(|years| years.from > years.to) {
            self.fault(path, format!("year {to} comes before year {from}"), "put the first first");
        }
    }

    fn day_parts(&mut self) {
        let (world, types) = (self.world, self.world.upkeep());
        self.shifts(&["hub", "day_shift"], std::slice::from_ref(&world.hub.day_shift));
        let modes = || types.iter().flat_map(|upkeep| upkeep.failures);
        let failing: Vec<_> = modes().map(|(name, mode)| mode.part_name(name)).collect();
        let are_read = types.iter().all(|of| self.sound(&[&below(&of.path, &["failures"])]));
        for (part, rules) in &world.hub.day_parts {
            let path = ["hub", "day_parts", part];
            self.years(&below(&path, &["night_years"]), &rules.night_years);
            if !are_read {
                continue;
            }
            if !failing.contains(&part.as_str()) {
                let message = format!("no failure mode has the part `{part}`");
                self.fault(&path, message, crate::suggest(part, &failing));
            }
            let years = self.turning_years();
            for (name, mode) in modes().filter(|(name, mode)| mode.part_name(name) == part) {
                let (job, work) = (format!("`{name}`"), &mode.repair);
                let is_by_day =
                    |&&year: &&u32| work.at == Venue::Site && !rules.has_nights_in(year);
                years.iter().filter(is_by_day).all(|&year| {
                    self.job_in(&path, (&job, year), &work.vessels(), Some((work, true)))
                });
            }
        }
    }

    fn fleet_search(&mut self, search: &FleetSearch) {
        let (world, phases) = (self.world, &search.phases);
        if phases.first() != Some(&1) || !phases.is_sorted_by(|a, b| a < b) {
            let cure = "give the first year of each, rising from 1, as in [1, 6, 21]";
            self.fault(&["fleet_search", "phases"], "the phases do not divide the run", cure);
        } else if phases.len() > MAX_PHASES {
            let cure = format!("the limit is {MAX_PHASES}");
            self.fault(&["fleet_search", "phases"], "there are too many phases", cure);
        }
        for (name, options) in &search.vessels {
            let path = ["fleet_search", "vessels", name];
            self.refer(&path, name, &["vessels"], &names(&world.vessels));
            self.between(&below(&path, &["count"]), options.count.as_ref());
        }
        self.between(&["fleet_search", "all_parts", "stock"], search.all_parts.stock.as_ref());
        for (name, PartOptions { night_repair, stock }) in &search.parts {
            let path = ["fleet_search", "parts", name];
            self.between(&below(&path, &["stock"]), stock.as_ref());
            let (day_parts, spares) = (names(&world.hub.day_parts), names(&world.spares));
            if night_repair.is_some() || (stock.is_none() && !spares.contains(&name.as_str())) {
                self.refer(&path, name, &["hub", "day_parts"], &day_parts);
            }
            if stock.is_some() {
                self.refer(&path, name, &["spares"], &spares);
            }
        }
        let (path, inspections) = (["fleet_search", "inspections"], &search.inspections);
        self.between(&below(&path, &["per_year"]), Some(&inspections.per_year));
        if inspections.per_year.most > MAX_INSPECTIONS {
            let cure = format!("the limit is {MAX_INSPECTIONS} a year");
            self.fault(&below(&path, &["per_year"]), "there are too many inspections", cure);
        }
        if inspections.rule == InspectionRule::Table(Vec::new()) {
            let cure = "give a factor for 1 a year, for 2, and so on";
            self.fault(&below(&path, &["rule"]), "the table is empty", cure);
        }
        if let Some(work) = &inspections.work {
            self.work(&below(&path, &["work"]), &world.upkeep()[0], "an inspection", work);
        }
    }

    fn between(&mut self, path: &[&str], bounds: Option<&Between>) {
        if let Some(Between { least, most }) = bounds.filter(|bounds| bounds.least > bounds.most) {
            let message = format!("no number is at least {least} and at most {most}");
            self.fault(path, message, "give the least and then the most");
        }
    }
}

//! Checks that every job has vessels and people who can do it.

use super::{Checker, below};
use crate::schema::{Charter, Hire, Shift, Strategy, VesselClass, Work};
use crate::suggest;

/// No job takes more vessels than this.
const MAX_CONVOY: usize = 20;
/// The fields of a class that decide what it is fit for.
const FITNESS: [&str; 12] = [
    "hire",
    "speed_kn",
    "tow_speed_kn",
    "hub_distance_km",
    "work",
    "shifts",
    "sails_within_shift",
    "closed_seasons",
    "stays_offshore",
    "seats",
    "own_technicians",
    "transfer_h",
];

impl Checker<'_> {
    pub(super) fn fleet(&mut self) {
        let world = self.world;
        if self.has_swaps() {
            let tugs = vec![world.swaps.needs.as_str(); world.swaps.tugs as usize];
            self.job(&["swaps", "needs"], "a swap", &tugs, None);
        }
        if world.end_of_life.strategy == Strategy::Replace {
            let need = world.end_of_life.replacement_needs.as_str();
            self.job(
                &["end_of_life", "replacement_needs"],
                "a turbine's replacement",
                &[need],
                None,
            );
        }
        if world.hub.technicians.is_none()
            && world.hub.technician_cost_per_year > 0.0
            && self.sound(&[&["hub"]])
        {
            let cure = "set `hub.technicians`, or give the whole bill as `labour_per_year`";
            self.fault(&["hub", "technician_cost_per_year"], "there is no head count to pay", cure);
        }
        self.shifts(&["port", "shifts"], &world.port.shifts);
        for (name, class) in &world.vessels {
            self.class(&["vessels", name], class);
        }
    }

    fn class(&mut self, path: &[&str], class: &VesselClass) {
        self.shifts(&below(path, &["shifts"]), &class.shifts);
        if let Hire::OnCall(Charter { at_jobs: None, at_lost_capacity: None, .. }) = class.hire {
            let cure = "set `at_jobs` or `at_lost_capacity`";
            self.fault(&below(path, &["hire"]), "nothing ever calls this vessel", cure);
        }
        let Some(teams) = &class.drops_teams else { return };
        if class.hire == Hire::AsNeeded {
            let message = "a vessel that is hired for one job at a time cannot drop several teams";
            self.fault(
                &below(path, &["drops_teams"]),
                message,
                "set `hire` to Owned, Seasonal or OnCall",
            );
        } else if class.shifts.is_empty() && (teams.whole_shift_only || !teams.sails_at_any_time) {
            let message = "these rules go by shifts, and the vessel has none";
            self.fault(&below(path, &["drops_teams"]), message, "add `shifts: [(7, 19)]`");
        }
    }

    pub(super) fn shifts(&mut self, path: &[&str], shifts: &[Shift]) {
        let clashes = |(index, shift): (usize, &Shift)| {
            shifts[..index]
                .iter()
                .any(|other| shift.covers(other.from_h) || other.covers(shift.from_h))
        };
        if shifts.iter().any(|shift| shift.hours() < 0.5) {
            self.fault(path, "a shift is shorter than half an hour", "all day is (0, 24)");
        } else if shifts.iter().enumerate().any(clashes) {
            self.fault(path, "two shifts overlap", "let each start when the last has ended");
        }
    }

    /// Reports a job for which `needs`, one name for each vessel, cannot be met.
    pub(super) fn job(&mut self, path: &[&str], job: &str, needs: &[&str], work: Option<&Work>) {
        let mut years = self.turning_years().into_iter();
        years.all(|year| self.job_in(path, (job, year), needs, work.map(|work| (work, false))));
    }

    /// The same in one year of the run, and whether to look further. With the work goes whether it
    /// keeps to the day shift.
    pub(super) fn job_in(
        &mut self,
        path: &[&str],
        (job, year): (&str, u32),
        needs: &[&str],
        work: Option<(&Work, bool)>,
    ) -> bool {
        let fleet = &self.world.vessels;
        if fleet.keys().any(|name| !self.sound(&[&["vessels", name, "can"]]))
            || (fleet.is_empty() && !self.sound(&[&["vessels"]]))
        {
            return false;
        }
        if needs.len() > MAX_CONVOY {
            let cure = format!("the limit is {MAX_CONVOY}");
            self.fault(path, format!("{job} takes too many vessels"), cure);
            return false;
        }
        // The hub crews a job in this same way: for each need, the first class with one to spare.
        let mut left: Vec<u32> =
            fleet.values().map(|class| class.fleet_size().unwrap_or(u32::MAX)).collect();
        for (place, need) in needs.iter().enumerate() {
            let mut obstacle = None;
            let able = fleet.iter().zip(&mut left).find(|((name, class), left)| {
                let is_sound = FITNESS.iter().all(|field| self.sound(&[&["vessels", name, field]]));
                let found = match work.filter(|_| is_sound) {
                    _ if !class.serves(name, need) => return false,
                    _ if !class.is_offered_in(year) => {
                        Some((format!("cannot be hired in year {year}"), "widen its `years`"))
                    }
                    _ if **left == 0 => {
                        Some(("has too few vessels".to_owned(), "raise its `count`"))
                    }
                    Some((work, true)) => class.obstacle_by_day(self.world, work, place == 0),
                    Some((work, false)) => class.obstacle(self.world, work, place == 0),
                    None if is_sound => class.lack_of_days(self.world, 0.0, false),
                    None => None,
                };
                obstacle = found.map(|(what, cure)| (format!("`{name}` {what}"), cure.to_owned()));
                obstacle.is_none()
            });
            if let Some((_, left)) = able {
                *left -= 1;
                continue;
            }
            let (why, cure) = obstacle.unwrap_or_else(|| {
                let offered = fleet.iter().flat_map(|(name, class)| class.can.iter().chain([name]));
                let nearest = suggest(need, &offered.map(String::as_str).collect::<Vec<_>>());
                (
                    format!("it needs `{need}`"),
                    format!("add it to `vessels` or to a class's `can`; {nearest}"),
                )
            });
            self.fault(path, format!("no vessel can do {job}: {why}"), cure);
            return false;
        }
        if let Some((work, _)) = work.filter(|_| needs.len() > 1 && self.sound(&[&["vessels"]]))
            && !self.world.share_a_shift(needs, work)
        {
            let message = format!("no vessels can do {job}: their shifts overlap too little");
            self.fault(path, message, "give the classes that it needs some hours in common");
            return false;
        }
        true
    }
}

//! Whether a class of vessel could ever do some work, given perfect weather.
//!
//! The checks refuse work that no class is fit for, and the hub offers it only to those that are.

use windmoor_engine::{DAY_S, HOUR_S, Time};
use windmoor_physics::daylight::daylight_s;

use super::{Hire, MonthDay, Season, Shift, Venue, VesselClass, Work, World, passage_s};

/// What keeps a class from some work, and the cure.
pub type Obstacle = (String, &'static str);

const DAY_MIN: usize = 24 * 60;
/// A year with every date.
const LEAP_YEAR: i32 = 2024;

impl World {
    /// Whether vessels for each of `needs` could ever be on shift together for a spell of `work`.
    pub(crate) fn share_a_shift(&self, needs: &[&str], work: &Work) -> bool {
        let serving = |need| {
            let classes = self.vessels.iter().filter(move |(name, class)| class.serves(name, need));
            classes.map(|(_, class)| class)
        };
        let spell_h = |lead: &VesselClass| lead.least_spell_h(self, work);
        let needed_min = serving(needs[0]).map(spell_h).fold(f64::INFINITY, f64::min) * 60.0;
        let are_all_on = |minute: usize| {
            // The middle of the minute, so that shifts that only meet share none.
            let hour = (minute as f64 + 0.5) / 60.0;
            let is_on = |shift: &Shift| shift.covers(hour);
            let has_hands = |of: &VesselClass| of.shifts.is_empty() || of.shifts.iter().any(is_on);
            needs.iter().all(|&need| serving(need).any(has_hands))
        };
        // Two days, for a stretch that runs through midnight.
        let minutes: Vec<_> = (0..2 * DAY_MIN).map(are_all_on).collect();
        let longest_min = minutes.split(|are_on| !are_on).map(<[_]>::len).max().unwrap_or(0);
        longest_min > DAY_MIN || longest_min as f64 >= needed_min.floor().max(1.0)
    }

    /// The longest unbroken daylight of the year at the site.
    fn longest_day_h(&self) -> f64 {
        let new_year = Time::new_year(2025).day_number();
        let solstices = [171, 354].map(|day| {
            let light = daylight_s(new_year + day, self.site.latitude_deg, self.site.longitude_deg);
            light.end - light.start
        });
        match solstices[0].max(solstices[1]) {
            DAY_S.. => f64::INFINITY,
            longest_s => longest_s as f64 / HOUR_S as f64,
        }
    }
}

impl VesselClass {
    /// What keeps it from ever doing `work`, or the tow for it. Only the vessel that `leads` a
    /// convoy carries the team.
    pub fn obstacle(&self, world: &World, work: &Work, leads: bool) -> Option<Obstacle> {
        let spell_h = self.least_spell_h(world, work);
        if work.at == Venue::Port {
            let tow_h = self.voyage_h(world, self.tow_speed_kn.unwrap_or(self.speed_kn));
            let lack =
                self.lack_of_time(world, spell_h).or_else(|| self.lack_of_light(world, tow_h));
            return lack.or_else(|| self.lack_of_days(world, spell_h, true));
        }
        let team = if leads { work.technicians } else { 0 };
        if self.seats.is_some_and(|seats| seats < team) {
            return Some((format!("cannot seat {team} technicians"), "raise its `seats`"));
        }
        if !self.own_technicians && world.hub.technicians.is_some_and(|pool| pool < team) {
            let what = format!("finds fewer than {team} technicians");
            return Some((what, "raise `hub.technicians`"));
        }
        self.lack_of_time(world, spell_h).or_else(|| self.lack_of_days(world, spell_h, true))
    }

    /// What keeps it from ever having a spell that long, of its hire, the seasons and the sun. The
    /// hub's closed months stop only work that `is_upkeep`.
    pub(crate) fn lack_of_days(
        &self,
        world: &World,
        spell_h: f64,
        is_upkeep: bool,
    ) -> Option<Obstacle> {
        let on_site_h = spell_h + 2.0 * self.transfer_h;
        if let Hire::OnCall(charter) = &self.hire {
            // One that may overrun must still begin within its charter.
            let within_h = if self.work.overruns_hire { 0.0 } else { on_site_h };
            let (needed_h, hire_h) =
                (self.voyage_h(world, self.speed_kn) + within_h, charter.charter_days * 24.0);
            if needed_h > hire_h {
                let what = format!(
                    "needs {needed_h:.1} h, its voyage included, in a charter of {hire_h:.1} h"
                );
                return Some((what, "raise its `charter_days`"));
            }
        }
        // Having no day at all is how a world says that some work is never done.
        let mut days = self.open_days(world, is_upkeep).peekable();
        days.peek()?;
        let is_lit = !self.work.daylight_only
            || days.any(|day| self.lit_shifts_h(world, day) >= on_site_h.max(1e-6));
        (!is_lit).then(|| {
            let what = format!("never has {on_site_h:.1} h of daylight in its shifts and seasons");
            (what, "widen its seasons or its `shifts`, which are in UTC, or set its `work.daylight_only` to false")
        })
    }

    /// The days of a year on which it can be on hire, outside the closed seasons.
    fn open_days<'a>(
        &'a self,
        world: &'a World,
        is_upkeep: bool,
    ) -> impl Iterator<Item = Time> + 'a {
        let closed_months = if is_upkeep { world.hub.closed() } else { Vec::new() };
        // A season of certain years leaves the others open.
        let closed = world.hub.closed_seasons.iter().chain(&self.closed_seasons);
        let closed = closed.filter(|season| season.first_year.or(season.last_year).is_none());
        let new_year = Time::new_year(LEAP_YEAR);
        (0..366).map(move |day| new_year + day * DAY_S).filter(move |day| {
            let (_, month, day) = day.date();
            let covers = |season: &Season| season.covers(MonthDay { month, day });
            let is_hired = match &self.hire {
                Hire::Seasonal(seasons) => seasons.iter().any(covers),
                _ => true,
            };
            is_hired && !closed_months.contains(&month) && !closed.clone().any(covers)
        })
    }

    /// The hours of a day's light that lie in its shifts. A midnight sun has no end.
    fn lit_shifts_h(&self, world: &World, day: Time) -> f64 {
        let light = daylight_s(day.day_number(), world.site.latitude_deg, world.site.longitude_deg);
        let [from_h, length_h] = [light.start.rem_euclid(DAY_S), light.end - light.start]
            .map(|s| s as f64 / HOUR_S as f64);
        let light = Shift { from_h, to_h: from_h + length_h };
        match length_h {
            24.0.. => f64::INFINITY,
            _ if self.shifts.is_empty() => length_h,
            _ => self
                .shifts
                .iter()
                .flat_map(|shift| shift.overlaps(&light))
                .map(|lit| lit.hours())
                .sum(),
        }
    }

    /// The work that a window must have room for: at the berth, if the rest is done in port.
    pub fn least_spell_h(&self, world: &World, work: &Work) -> f64 {
        let shortest_h = self.work.shortest_spell_h;
        match work.at {
            Venue::Port => world.port.unmoor_h.max(world.port.reconnect_h).min(shortest_h),
            _ if work.resumable => work.work_h.min(shortest_h),
            _ => work.work_h,
        }
    }

    /// The same for work on site that must keep to the hub's day shift.
    pub fn obstacle_by_day(&self, world: &World, work: &Work, leads: bool) -> Option<Obstacle> {
        let (day, mut by_day) = (&world.hub.day_shift, self.clone());
        by_day.shifts = self.shifts.iter().flat_map(|shift| shift.overlaps(day)).collect();
        if self.shifts.is_empty() {
            (by_day.shifts, by_day.sails_within_shift) = (vec![day.clone()], false);
        }
        let is_short = by_day.shifts.is_empty() || by_day.obstacle(world, work, leads).is_some();
        let cure = "lengthen `hub.day_shift`, or take the part out of `hub.day_parts`";
        let short = is_short.then(|| ("has too little time in the day shift".to_owned(), cure));
        self.obstacle(world, work, leads).or(short)
    }

    fn voyage_h(&self, world: &World, speed_kn: f64) -> f64 {
        passage_s(self.voyage_km(world), speed_kn) as f64 / HOUR_S as f64
    }

    fn lack_of_time(&self, world: &World, spell_h: f64) -> Option<Obstacle> {
        let sails_in_it = self.sails_within_shift && !self.stays_offshore;
        let sailing_h = if sails_in_it { self.voyage_h(world, self.speed_kn) } else { 0.0 };
        let lengths_h = self.shifts.iter().map(Shift::hours);
        let (longest_h, total_h) = (lengths_h.clone().fold(0.0, f64::max), lengths_h.sum::<f64>());
        // Shifts that meet are one window unless the vessel goes home between them.
        let window_h = match total_h {
            _ if sailing_h > 0.0 => longest_h,
            24.0.. => f64::INFINITY,
            _ => total_h,
        };
        let on_site_h = spell_h + 2.0 * self.transfer_h;
        let needed_h = on_site_h + 2.0 * sailing_h;
        if self.shifts.is_empty() || needed_h <= window_h {
            return self.lack_of_light(world, on_site_h);
        }
        Some((
            format!("needs {needed_h:.1} h to sail, transfer and work, in a shift of {window_h} h"),
            "lengthen its shift, let it stay offshore, or set `sails_within_shift` to false",
        ))
    }

    fn lack_of_light(&self, world: &World, needed_h: f64) -> Option<Obstacle> {
        let day_h = self.work.daylight_only.then(|| world.longest_day_h())?;
        (needed_h > day_h).then(|| {
            let what =
                format!("needs {needed_h:.1} h of daylight, and the longest day has {day_h:.1}");
            (what, "set its `work.daylight_only` to false")
        })
    }
}

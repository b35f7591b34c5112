//! One class of vessel on each of the terms that can be chosen for it.

use windmoor_engine::MEAN_YEAR_DAYS;
use windmoor_worlds::World;
use windmoor_worlds::schema::{
    Between, FleetSearch, Hire, HubRules, MonthDay, Season, Shift, VesselClass, VesselOptions,
};

use super::space::{CLASS_GENES, Gene, VesselChoice};

/// A longer shift leaves too little of the day for a second.
const LONGEST_DAY_SHIFT_H: f64 = 16.0;

pub(super) struct ClassTerms {
    pub(super) genes: [Gene; CLASS_GENES],
    /// The class when it is chartered, and when it is owned, with the hours that the world gave it.
    pub(super) chartered: VesselClass,
    pub(super) owned: VesselClass,
    /// What a night shift adds to the crew's pay for a day.
    pub(super) night_day_rate: f64,
    options: VesselOptions,
    is_owned_as_written: bool,
    has_nights_as_written: bool,
    day_shift: Shift,
    winter: Season,
    summer: Season,
}

impl ClassTerms {
    /// `convoy` is the most of the class that one job takes.
    pub(super) fn new(world: &World, search: &FleetSearch, name: &str, convoy: u32) -> Self {
        let (class, hub) = (&world.vessels[name], &world.hub);
        let options = search.vessels.get(name).cloned().unwrap_or_default();
        let is_owned = class.hire == Hire::Owned || class.purchase.is_some();
        let shifts_h: f64 = class.shifts.iter().map(Shift::hours).sum();
        let has_nights = !class.work.daylight_only && (class.shifts.is_empty() || shifts_h >= 24.0);
        let size = class.fleet_size().unwrap_or(convoy);
        let usual = Between { least: convoy.min(size), most: (size + size.max(2)).min(1_000) };
        let keeps_nights = (has_nights && options.night_day_rate.is_none()).then_some(true);
        let genes = [
            Gene::number(
                options.count.as_ref().unwrap_or(&usual),
                class.fleet_size().unwrap_or(u32::MAX),
            ),
            Gene::flag(options.owned, is_owned),
            Gene::flag(options.nights.or(keeps_nights), has_nights),
            Gene::flag(options.winter, true),
        ];
        let pooled = class.seats.filter(|_| !class.own_technicians).unwrap_or(0);
        let technicians = f64::from(pooled) * hub.technician_cost_per_year / MEAN_YEAR_DAYS;
        let usual_night_rate = (search.night_share * class.day_rate + technicians).round();
        let months = HubRules { closed_months: search.winter_months, ..hub.clone() }.closed();
        let (first, last) = (months[0], months[months.len() - 1]);
        Self {
            genes,
            chartered: chartered(class, is_owned, search, &options),
            owned: owned(class, is_owned, &options),
            night_day_rate: options.night_day_rate.unwrap_or(usual_night_rate),
            options,
            is_owned_as_written: is_owned,
            has_nights_as_written: has_nights,
            day_shift: hub.day_shift.clone(),
            winter: whole_months(first, last),
            summer: whole_months(last % 12 + 1, (first + 10) % 12 + 1),
        }
    }

    /// The class on the terms chosen.
    pub(super) fn on(&self, choice: VesselChoice) -> VesselClass {
        let mut class = if choice.owned { self.owned.clone() } else { self.chartered.clone() };
        class.count = Some(choice.count);
        match (choice.nights, self.has_nights_as_written) {
            (true, false) => {
                class.work.daylight_only = false;
                class.crew_day_rate += self.night_day_rate;
                let day = match &class.shifts[..] {
                    [] => None,
                    [own] if own.hours() <= LONGEST_DAY_SHIFT_H => Some(own.clone()),
                    _ => Some(self.day_shift.clone()),
                };
                let night = day.as_ref().map(|day| Shift { from_h: day.to_h, to_h: day.from_h });
                class.shifts = day.into_iter().chain(night).collect();
            }
            (false, true) => {
                class.shifts = vec![self.day_shift.clone()];
                class.crew_day_rate = (class.crew_day_rate - self.night_day_rate).max(0.0);
            }
            _ => {}
        }
        match class.hire {
            _ if choice.winter => {}
            // Laid up, it is paid for but neither run nor crewed.
            Hire::Owned => class.hire = Hire::Seasonal(vec![self.summer.clone()]),
            _ => class.closed_seasons.push(self.winter.clone()),
        }
        class
    }

    /// The terms that can be chosen though the world did not give them, if there are any.
    pub(super) fn assumed(&self, name: &str) -> Option<String> {
        let [_, owned, nights, _] = self.genes;
        let (options, mut terms) = (&self.options, Vec::new());
        if self.is_owned_as_written && owned.least == 0 && options.charter_day_rate.is_none() {
            terms.push(format!("a charter is taken to cost {:.0} a day", self.chartered.day_rate));
        }
        if !self.is_owned_as_written && owned.most == 1 && self.owned.purchase.is_none() {
            terms.push(format!("owning is taken to cost {:.0} every day", self.owned.day_rate));
        }
        if !self.has_nights_as_written && nights.most == 1 && options.night_day_rate.is_none() {
            terms.push(format!("a night shift is taken to add {:.0} a day", self.night_day_rate));
        }
        (!terms.is_empty()).then(|| format!("for `{name}`, {}", terms.join(", and ")))
    }
}

fn chartered(
    class: &VesselClass,
    is_owned: bool,
    search: &FleetSearch,
    options: &VesselOptions,
) -> VesselClass {
    let mut class = class.clone();
    if is_owned {
        let capital = class.purchase.take().map_or(0.0, |of| of.cost_per_year() / MEAN_YEAR_DAYS);
        class.day_rate = (search.charter_factor * (class.day_rate + capital)).round();
        (class.hire, class.standby_day_rate) = (Hire::OnCall(options.charter.clone()), None);
    }
    class.day_rate = options.charter_day_rate.unwrap_or(class.day_rate);
    class
}

fn owned(class: &VesselClass, is_owned: bool, options: &VesselOptions) -> VesselClass {
    let is_bought = !is_owned && options.purchase.is_some();
    VesselClass {
        hire: if is_owned { class.hire.clone() } else { Hire::Owned },
        purchase: options.purchase.clone().or_else(|| class.purchase.clone()),
        day_rate: options.owned_day_rate.unwrap_or(class.day_rate),
        standby_day_rate: options.owned_standby_day_rate.or(class.standby_day_rate),
        // A charter comes from afar, but the farm's own vessel lies at the hub.
        mobilisation_cost: if is_bought { 0.0 } else { class.mobilisation_cost },
        ..class.clone()
    }
}

fn whole_months(first: u8, last: u8) -> Season {
    let day = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][usize::from(last) - 1];
    Season {
        from: MonthDay { month: first, day: 1 },
        to: MonthDay { month: last, day },
        ..Season::default()
    }
}

//! A class of vessel: its speeds, and the times at which it may work, weather apart.
//!
//! Windows count seconds from the start of the run.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use windmoor_engine::{DAY_S, Time, seconds_from_hours};
use windmoor_physics::daylight::daylight_s;
use windmoor_physics::windows::{Windows, common};
use windmoor_replays::fact::{ClassDefinition, Limits};
use windmoor_replays::{ClassId, Id};
use windmoor_worlds::World;
use windmoor_worlds::schema::{Hire, Season, Shift, VesselClass, passage_s};

/// What a window is wanted for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duty {
    /// Tows run on outside shifts.
    pub(crate) is_tow: bool,
    /// Repairs, services and their tows stop in the hub's closed months.
    pub(crate) is_upkeep: bool,
    /// Some parts are repaired only in the hub's day shift.
    pub(crate) is_by_day: bool,
}

impl Duty {
    pub(crate) const COUNT: usize = 8;

    pub(crate) fn index(self) -> usize {
        usize::from(self.is_tow) + 2 * usize::from(self.is_upkeep) + 4 * usize::from(self.is_by_day)
    }
}

/// When a duty is allowed in perfect weather.
pub(crate) struct Calendar {
    /// Outside closed seasons.
    pub(crate) open: Windows,
    /// That, and within daylight and shifts.
    pub(crate) hours: Windows,
}

pub(crate) struct Class {
    pub(crate) spec: VesselClass,
    pub(crate) definition: ClassDefinition,
    pub(crate) voyage_km: f64,
    pub(crate) transfer_s: i64,
    pub(crate) shortest_spell_s: i64,
    /// Whether time alone costs anything, in fuel or in hire.
    pub(crate) has_running_costs: bool,
    /// The years in which it can be hired.
    pub(crate) years: Range<Time>,
    /// When it is on hire, if that is settled beforehand and is not the whole run.
    pub(crate) seasons: Option<Windows>,
    /// Each slow season with its speed limit.
    slow: Vec<(Windows, f64)>,
    /// One for all classes.
    daylight: Arc<OnceLock<Windows>>,
    calendars: Arc<[OnceLock<Calendar>; Duty::COUNT]>,
}

impl Class {
    pub(super) fn new(world: &World, class: ClassId, daylight: &Arc<OnceLock<Windows>>) -> Self {
        let (name, spec) =
            world.vessels.get_index(class.index()).expect("classes are numbered by the world");
        let closed =
            season_windows(world, world.hub.closed_seasons.iter().chain(&spec.closed_seasons));
        let slow = world.hub.slow_seasons.iter().chain(&spec.slow_seasons);
        let (start, voyage_km) = (world.start(), spec.voyage_km(world));
        let definition = ClassDefinition {
            class,
            name: name.clone(),
            work: Limits { max_wave_m: spec.work.max_wave_m, max_wind_m_s: spec.work.max_wind_m_s },
            transit: Limits {
                max_wave_m: spec.transit.max_wave_m,
                max_wind_m_s: spec.transit.max_wind_m_s,
            },
            daylight_only: spec.work.daylight_only,
            shifts_h: spec.shifts.iter().map(|shift| (shift.from_h, shift.hours())).collect(),
            closed: closed
                .spans()
                .iter()
                .map(|span| (start + span.start, start + span.end))
                .collect(),
            voyage_s: passage_s(voyage_km, spec.speed_kn.max(spec.tow_speed_kn.unwrap_or(0.0))),
            drops_teams: spec.drops_teams.is_some(),
            seats: spec.seats,
            own_technicians: spec.own_technicians,
        };
        let years = world.span_of(spec.years.as_ref());
        let in_years = Windows::new(Some(years.start - start..years.end - start));
        Self {
            spec: spec.clone(),
            definition,
            voyage_km,
            transfer_s: seconds_from_hours(spec.transfer_h),
            shortest_spell_s: seconds_from_hours(spec.work.shortest_spell_h).max(1),
            has_running_costs: !matches!(spec.hire, Hire::AsNeeded)
                || spec.fuel_l_h + spec.tow_fuel_l_h + spec.station_fuel_l_h > 0.0,
            years,
            seasons: match &spec.hire {
                Hire::Seasonal(seasons) => Some(season_windows(world, seasons).and(&in_years)),
                Hire::Owned if spec.years.is_some() => Some(in_years),
                _ => None,
            },
            slow: slow.map(|slow| (season_windows(world, [&slow.season]), slow.speed_kn)).collect(),
            daylight: Arc::clone(daylight),
            calendars: Default::default(),
        }
    }

    /// Takes over what the same class has worked out in a world that is alike in that respect.
    pub(super) fn inherit(&mut self, world: &World, (earlier, its_world): (&Self, &World)) {
        let setting =
            |of: &World| (of.site.latitude_deg, of.site.longitude_deg, of.start(), of.end());
        if setting(world) != setting(its_world) {
            return;
        }
        self.daylight = Arc::clone(&earlier.daylight);
        if self.spec == earlier.spec && world.site == its_world.site && world.hub == its_world.hub {
            self.calendars = Arc::clone(&earlier.calendars);
        }
    }

    pub(crate) fn is_hired_as_needed(&self) -> bool {
        matches!(self.spec.hire, Hire::AsNeeded)
    }

    pub(crate) fn may_be_released_early(&self) -> bool {
        matches!(&self.spec.hire, Hire::OnCall(charter) if !charter.paid_in_full)
    }

    /// Whether another can be hired at any time in the run.
    pub(crate) fn is_always_found(&self) -> bool {
        self.spec.fleet_size().is_none() && self.spec.years.is_none()
    }

    /// The first time from `from_s` on that leaves `length_s`, or the rest of the run, for a duty:
    /// outside its closed seasons, and within any hire that is settled beforehand.
    pub(crate) fn first_start_s(
        &self,
        world: &World,
        duty: Duty,
        from_s: i64,
        length_s: i64,
    ) -> Option<i64> {
        let open = &self.calendar(world, duty).open;
        let length_s = length_s.min(open.spans().last()?.end - from_s);
        common(self.seasons.iter().chain([open]), from_s, length_s).map(|stretch| stretch.start)
    }

    /// What is left of its present season on hire, or else its next.
    pub(crate) fn next_season(&self, from_s: i64) -> Option<Range<i64>> {
        self.seasons.as_ref()?.next(from_s, 0)
    }

    /// Whether its free vessels may be given a job. One that is on hire always may.
    #[inline]
    pub(crate) fn takes_jobs(&self, now: Time) -> bool {
        self.years.contains(&now) || !self.is_hired_as_needed()
    }

    /// Its speed for a passage or a tow that starts at `at_s`.
    #[inline]
    pub(crate) fn speed_kn(&self, is_tow: bool, at_s: i64) -> f64 {
        let own = self.spec.tow_speed_kn.filter(|_| is_tow).unwrap_or(self.spec.speed_kn);
        let limits = self.slow.iter().filter(|(season, _)| season.covers(&(at_s..at_s)));
        limits.fold(own, |speed, &(_, limit)| speed.min(limit))
    }

    /// When a slow season next begins or ends, which spoils any plan made before it.
    #[inline]
    pub(crate) fn next_speed_change_s(&self, after_s: i64) -> i64 {
        let edges = self.slow.iter().filter_map(|(season, _)| season.next_edge(after_s));
        edges.min().unwrap_or(i64::MAX)
    }

    /// The part of a span that leaves time to sail out before it and home after it.
    pub(crate) fn less_voyages(&self, span: &Range<i64>) -> Range<i64> {
        let voyage_s = |at_s: i64| passage_s(self.voyage_km, self.speed_kn(false, at_s.max(0)));
        let homeward_s = voyage_s(span.end - 1);
        span.start + voyage_s(span.start)
            ..span.end - homeward_s.max(voyage_s(span.end - homeward_s))
    }

    /// The part of a shift that can be spent at the farm.
    pub(crate) fn on_site(&self, shift: &Range<i64>) -> Range<i64> {
        let sails_in_it = self.spec.sails_within_shift
            && !self.spec.stays_offshore
            && !self.spec.shifts.is_empty();
        let span = if sails_in_it { self.less_voyages(shift) } else { shift.clone() };
        // A crew boat changes its teams between shifts, so two that meet must not merge.
        span.start..span.end - i64::from(self.definition.drops_teams && span.end == shift.end)
    }

    pub(crate) fn calendar(&self, world: &World, duty: Duty) -> &Calendar {
        self.calendars[duty.index()].get_or_init(|| {
            let open = self.open(world, duty);
            let mut hours = open.clone();
            if self.spec.work.daylight_only {
                hours = hours.and(self.daylight.get_or_init(|| daylight(world)));
            }
            if !duty.is_tow && !self.spec.shifts.is_empty() {
                hours = hours.and(&Windows::new(
                    shift_spans(world, &self.spec.shifts).map(|shift| self.on_site(&shift)),
                ));
            }
            if duty.is_by_day {
                let day = std::slice::from_ref(&world.hub.day_shift);
                hours = hours.and(&Windows::new(shift_spans(world, day)));
            }
            Calendar { open, hours }
        })
    }

    fn open(&self, world: &World, duty: Duty) -> Windows {
        let (start, end) = (world.start(), world.end());
        let closed_months = if duty.is_upkeep { world.hub.closed() } else { Vec::new() };
        let months = start.and_later_months();
        let months = months
            .take_while(|&month| month < end)
            .filter(|month| !closed_months.contains(&month.month()));
        let closed = &self.definition.closed;
        let openings = [start].into_iter().chain(closed.iter().map(|&(_, to)| to));
        let gaps = openings.zip(closed.iter().map(|&(from, _)| from).chain([end]));
        Windows::new(months.map(|month| month - start..month.next_month() - start))
            .and(&Windows::new(gaps.map(|(from, to)| from - start..to - start)))
    }
}

fn daylight(world: &World) -> Windows {
    let (site, start) = (&world.site, world.start());
    let days = (start.day_number() - 1..=world.end().day_number())
        .map(|day| daylight_s(day, site.latitude_deg, site.longitude_deg));
    Windows::new(days.map(|day| day.start - start.unix_s()..day.end - start.unix_s()))
}

fn season_windows<'a>(world: &World, seasons: impl IntoIterator<Item = &'a Season>) -> Windows {
    let (start, end): (Time, Time) = (world.start(), world.end());
    let yearly =
        |season: &'a Season| (start.year() - 1..end.year()).filter_map(|year| season.in_year(year));
    let mut spans: Vec<_> =
        seasons.into_iter().flat_map(yearly).map(|s| s.start - start..s.end - start).collect();
    spans.sort_by_key(|span| span.start);
    Windows::new(spans)
}

/// Every shift of the run, in order. With no shifts, the whole run is one.
pub(crate) fn shift_spans(
    world: &World,
    shifts: &[Shift],
) -> impl Iterator<Item = Range<i64>> + use<> {
    let run_s = world.end() - world.start();
    let span = |shift: &Shift| {
        seconds_from_hours(shift.from_h)..seconds_from_hours(shift.from_h + shift.hours())
    };
    let mut daily: Vec<_> = shifts.iter().map(span).collect();
    daily.sort_by_key(|span| span.start);
    let whole_run = daily.is_empty().then_some(0..run_s);
    let all = (0..(run_s / DAY_S + 1) * daily.len() as i64).map(move |index| {
        let (day, shift) = (index / daily.len() as i64 - 1, &daily[index as usize % daily.len()]);
        day * DAY_S + shift.start..(day * DAY_S + shift.end).min(run_s)
    });
    whole_run.into_iter().chain(all)
}

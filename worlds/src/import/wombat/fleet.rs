//! Vessels, tugs and the port.

use indexmap::IndexMap;

use super::calendar::{self, Period, SEASON_KEYS, Seasons, Workday};
use super::library::{Library, stem};
use super::values::{distance_km, label, tidy, unique, word};
use crate::import::yaml::Yaml;
use crate::schema::{
    Charter, Hire, KM_H_PER_KNOT, Port, TransitLimits, VesselClass, WorkLimits, passage_s,
};
use crate::{InputError, World, suggest};

const CAPABILITIES: [&str; 12] =
    ["CTV", "SCN", "MCN", "LCN", "CAB", "RMT", "DRN", "DSV", "AHV", "VSG", "OFS", TOW];
pub(super) const TOW: &str = "TOW";
const VESSEL_KEYS: &str = "name capability strategy equipment_rate mobilization_cost \
    mobilization_days speed max_windspeed_repair max_waveheight_repair max_windspeed_transport \
    max_waveheight_transport speed_reduction_factor crew_transfer_time workday_start workday_end \
    port_distance method n_crews crew onsite start_month start_day start_year end_month end_day \
    end_year charter_days strategy_threshold tow_speed unmoor_hours reconnection_hours";
const PORT_KEYS: &str = "name crew tugboats max_operations n_crews site_distance workday_start \
    workday_end annual_fee monthly_fee daily_use_fee";
const CREW_KEYS: &str = "n_day_rate day_rate n_hourly_rate hourly_rate";
const MONEY: std::ops::RangeInclusive<f64> = 0.0..=1e12;
const SPEED_KM_H: std::ops::RangeInclusive<f64> = 0.02..=1e4;

pub(super) fn knots(speed_km_h: f64) -> f64 {
    tidy(speed_km_h / KM_H_PER_KNOT).max(0.01)
}

/// The capabilities that a value lists, each once and in one order.
pub(super) fn capabilities(list: &Yaml) -> Result<Vec<&'static str>, InputError> {
    let mut named = Vec::new();
    for item in list.one_or_many() {
        let code = item.text()?.trim().to_uppercase();
        if !CAPABILITIES.contains(&code.as_str()) {
            let message = format!("`{}` is not a capability that WOMBAT knows", item.text()?);
            return Err(item.refuse(message, suggest(&code, &CAPABILITIES)));
        }
        named.push(code);
    }
    if named.is_empty() {
        return Err(list.refuse(format!("{} is empty", list.subject()), "name a capability"));
    }
    Ok(CAPABILITIES.into_iter().filter(|code| named.iter().any(|name| name == code)).collect())
}

/// What vessels take from their project or their port, unless they have their own.
#[derive(Clone, Copy)]
struct Base<'a> {
    period: &'a Period,
    workday: Workday,
    seasons: Seasons,
    distance_km: f64,
    is_port: bool,
}

struct Entry {
    name: String,
    class: VesselClass,
    /// Whether it takes the oldest job, whatever its level.
    ignores_levels: bool,
}

#[derive(Default)]
pub(super) struct Fleet {
    entries: Vec<Entry>,
    pub(super) has_port: bool,
}

/// A crew's pay for a day on hire, and for an hour of work.
fn crew_rates(record: &Yaml) -> Result<(f64, f64), InputError> {
    let Some(crew) = record.get("crew") else { return Ok((0.0, 0.0)) };
    crew.entries()?;
    let rate = |heads, rate| {
        let heads = crew.number_at(heads, 0.0..=1e4)?.unwrap_or(0.0).trunc();
        Ok::<_, InputError>(tidy(heads * crew.number_at(rate, 0.0..=1e8)?.unwrap_or(0.0)))
    };
    Ok((rate("n_day_rate", "day_rate")?, rate("n_hourly_rate", "hourly_rate")?))
}

/// Each vessel of a list, with its file's name and its count.
fn listed(
    library: &mut Library,
    list: Option<&Yaml>,
) -> Result<Vec<(Yaml, String, u32)>, InputError> {
    let mut vessels = Vec::new();
    for item in list.map_or(&[][..], Yaml::one_or_many) {
        let (reference, count) = match item.one_or_many() {
            [only] => (only, None),
            [count, name] if count.number(f64::MIN..=f64::MAX).is_ok() => (name, Some(count)),
            [name, count] => (name, Some(count)),
            _ => return Err(item.refuse("this is not a vessel", "write NAME or [NAME, COUNT]")),
        };
        let count = count.map_or(Ok(1.0), |count| count.number(0.0..=1_000.0))? as u32;
        let vessel =
            library.follow("vessels", reference.text()?, |problem| reference.locate(problem))?;
        library.note_unknown_keys(&vessel, "vessels", &[VESSEL_KEYS, SEASON_KEYS]);
        library.note_unknown_keys_of(&vessel, "crew", "crews", CREW_KEYS);
        let name = vessel.get("name").map_or(Ok(stem(reference.text()?).to_owned()), label)?;
        vessels.extend((count > 0).then_some((vessel, name, count)));
    }
    Ok(vessels)
}

fn hire(vessel: &Yaml, seasons: &Seasons, base: Base, tows: bool) -> Result<Hire, InputError> {
    vessel.need("strategy")?;
    let strategy = word(vessel, "strategy", &["scheduled", "requests", "downtime"])?;
    if strategy == "scheduled" {
        return calendar::scheduled_hire(vessel, seasons, base.period);
    }
    let mut charter = Charter {
        mobilisation_days: vessel
            .number_at("mobilization_days", 0.0..=3_650.0)?
            .unwrap_or(0.0)
            .trunc(),
        charter_days: vessel.need("charter_days")?.number(1.0..=36_500.0)?.trunc(),
        ..Charter::default()
    };
    let threshold = || vessel.need("strategy_threshold");
    match strategy {
        // Any request for a tow calls a tug.
        _ if tows => {}
        "requests" => {
            charter.at_jobs = Some((threshold()?.number(0.0..=1e6)?.ceil() as u32).max(1))
        }
        _ => {
            let lost = tidy(1.0 - threshold()?.number(0.0..=1.0)?);
            (charter.at_jobs, charter.at_lost_capacity) = (None, Some(lost));
        }
    }
    Ok(Hire::OnCall(charter))
}

/// A vessel's highest wind and waves. Libraries write 99 or 1000 for no limit.
fn limits(vessel: &Yaml, duty: &str) -> Result<(Option<f64>, Option<f64>), InputError> {
    let limit = |quantity: &str, none_from: f64| {
        let limit = vessel.number_at(&format!("max_{quantity}_{duty}"), 0.0..=f64::INFINITY)?;
        Ok::<_, InputError>(limit.filter(|&limit| limit < none_from))
    };
    Ok((limit("windspeed", 99.0)?, limit("waveheight", 50.0)?))
}

fn class(vessel: &Yaml, base: Base, world: &World) -> Result<VesselClass, InputError> {
    let can = capabilities(vessel.need("capability")?)?;
    let tows = base.is_port && can.contains(&TOW);
    let seasons = base.seasons.merged(Seasons::read(vessel)?);
    let (mut closed_seasons, mut slow_seasons) = seasons.listed();
    closed_seasons.retain(|season| !world.hub.closed_seasons.contains(season));
    slow_seasons.retain(|season| !world.hub.slow_seasons.contains(season));
    let shifts = calendar::shifts(calendar::workday(vessel, Some(base.workday))?);
    let voyage_km = distance_km(vessel, "port_distance")?.unwrap_or(base.distance_km);
    let transfer_h = vessel.number_at("crew_transfer_time", 0.0..=100.0)?.unwrap_or(0.0);
    let (work, transit) = (limits(vessel, "repair")?, limits(vessel, "transport")?);
    let tow_speed_km_h = vessel.number_at("tow_speed", SPEED_KM_H);
    let (crew_day_rate, crew_hour_rate) = crew_rates(vessel)?;
    Ok(VesselClass {
        can: can.into_iter().map(str::to_owned).collect(),
        hire: hire(vessel, &seasons, base, tows)?,
        speed_kn: knots(vessel.need("speed")?.number(SPEED_KM_H)?),
        tow_speed_kn: if tows { Some(knots(tow_speed_km_h?.unwrap_or(1.0))) } else { None },
        hub_distance_km: Some(voyage_km).filter(|&km| km != world.site.hub_distance_km),
        work: WorkLimits {
            max_wind_m_s: work.0,
            max_wave_m: work.1,
            // With the two transfers, that is the four that WOMBAT wants left in a shift.
            shortest_spell_h: 2.0 * transfer_h,
            overruns_hire: true,
            ..WorkLimits::default()
        },
        transit: TransitLimits { max_wind_m_s: transit.0, max_wave_m: transit.1 },
        stays_offshore: shifts.is_empty(),
        sails_within_shift: !tows,
        shifts,
        closed_seasons,
        slow_seasons,
        transfer_h,
        mobilisation_cost: vessel.number_at("mobilization_cost", MONEY)?.unwrap_or(0.0),
        day_rate: vessel.need("equipment_rate")?.number(MONEY)?,
        crew_day_rate,
        crew_hour_rate,
        ..VesselClass::default()
    })
}

impl Fleet {
    /// Reads the vessels, and gives the world its port.
    pub(super) fn read(
        library: &mut Library,
        world: &mut World,
        (period, &seasons): (&Period, &Seasons),
    ) -> Result<Self, InputError> {
        let (config, distance_km) = (library.config.clone(), world.site.hub_distance_km);
        let workday = calendar::workday(&config, None)?;
        let base = Base { period, workday, seasons, distance_km, is_port: false };
        let port = library.section("port", "project/port")?;
        let mut fleet = Self { has_port: port.is_some(), ..Self::default() };
        for vessel in listed(library, Some(config.need("service_equipment")?))? {
            fleet.add(library, vessel, base, world)?;
        }
        port.map_or(Ok(()), |port| fleet.read_port(library, &port, base, world))?;
        if fleet.entries.iter().any(|entry| entry.class.transit != TransitLimits::default()) {
            library.note(
                "no vessel sails above its transport limits; WOMBAT's sail on, at most more slowly",
            );
        }
        Ok(fleet)
    }

    fn add(
        &mut self,
        library: &mut Library,
        (vessel, name, count): (Yaml, String, u32),
        base: Base,
        world: &World,
    ) -> Result<(), InputError> {
        let mut class = class(&vessel, base, world)?;
        if self.has_port && !base.is_port {
            class.can.retain(|code| code != TOW);
        }
        if let [shift] = &class.shifts[..] {
            let spare_h = shift.hours() - 4.0 * class.transfer_h;
            if spare_h <= 0.0 {
                let message = "the transfers leave no time for work in a shift";
                return Err(vessel.need("crew_transfer_time")?.refuse(message, "give it in hours"));
            }
            let voyage_h = passage_s(class.voyage_km(world), class.speed_kn) as f64 / 3_600.0;
            if class.sails_within_shift && 2.0 * voyage_h + 1.0 > spare_h {
                class.sails_within_shift = false;
                library.note(format!(
                    "`{name}` would spend its whole shift sailing, so it sails outside the shift"
                ));
            }
        }
        if class.hire == Hire::Seasonal(Vec::new()) {
            library.note(format!("`{name}` is never on hire in the years of the run"));
        }
        let ignores_levels = word(&vessel, "method", &["severity", "turbine"])? == "turbine";
        let is_alike = |entry: &&mut Entry| {
            entry.ignores_levels == ignores_levels
                && VesselClass { count: None, ..entry.class.clone() } == class
        };
        match self.entries.iter_mut().find(is_alike) {
            Some(entry) => {
                entry.class.count = Some(entry.class.count.unwrap_or(1) + count);
                let unnumbered = |name: &str| {
                    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ').to_owned()
                };
                entry.name = match unnumbered(&entry.name) {
                    shared if shared == unnumbered(&name) => shared,
                    _ => format!("{} and {name}", entry.name),
                };
            }
            None => {
                class.count = (count > 1).then_some(count);
                self.entries.push(Entry { name, class, ignores_levels });
            }
        }
        Ok(())
    }

    fn read_port(
        &mut self,
        library: &mut Library,
        port: &Yaml,
        project: Base,
        world: &mut World,
    ) -> Result<(), InputError> {
        library.note_unknown_keys(port, "the port", &[PORT_KEYS, SEASON_KEYS]);
        library.note_unknown_keys_of(port, "crew", "crews", CREW_KEYS);
        let base = Base {
            workday: calendar::workday(port, Some(project.workday))?,
            seasons: project.seasons.merged(Seasons::read(port)?),
            distance_km: distance_km(port, "site_distance")?.unwrap_or(project.distance_km),
            is_port: true,
            ..project
        };
        let mut mooring_h = Vec::new();
        for tug in listed(library, port.get("tugboats"))? {
            let hours = |key| tug.0.number_at(key, 0.0..=1e5).map(Option::unwrap_or_default);
            if capabilities(tug.0.need("capability")?)?.contains(&TOW) {
                mooring_h.push((hours("unmoor_hours")?, hours("reconnection_hours")?));
            }
            self.add(library, tug, base, world)?;
        }
        let (unmoor_h, reconnect_h) = mooring_h.first().copied().unwrap_or_default();
        if mooring_h.iter().any(|&hours| hours != (unmoor_h, reconnect_h)) {
            library.note(
                "the tugs differ in their hours to unmoor and reconnect; the first's hold for all",
            );
        }
        let fee = |key| port.number_at(key, 0.0..=1e11).map(Option::unwrap_or_default);
        let (yearly, monthly) = (fee("annual_fee")?, fee("monthly_fee")?);
        if yearly > 0.0 && monthly > 0.0 {
            let message = "the port has both `annual_fee` and `monthly_fee`";
            return Err(port.need("monthly_fee")?.refuse(message, "remove one"));
        }
        let count = |key| {
            Ok::<_, InputError>(port.number_at(key, 1.0..=1e9)?.unwrap_or(1.0).min(5_000.0) as u32)
        };
        let (day_rate, hour_rate) = crew_rates(port)?;
        world.port = Port {
            quay_slots: count("max_operations")?,
            crews: count("n_crews")?,
            shifts: calendar::shifts(base.workday),
            unmoor_h,
            reconnect_h,
            renews_parts: true,
            fee_per_year: tidy(yearly + 12.0 * monthly),
            fee_per_day_used: fee("daily_use_fee")?,
            crew_hour_rate: tidy(hour_rate + day_rate / 24.0),
        };
        Ok(())
    }

    /// The one capability that stands for any of `codes`, and whether all who have it ignore
    /// levels. If nobody has it, a class that is never hired keeps the jobs waiting.
    pub(super) fn need(&mut self, library: &mut Library, codes: &[&str]) -> (String, bool) {
        let need = codes.join(" or ");
        let is_able = |entry: &Entry| {
            entry.class.can.iter().any(|code| *code == need || codes.contains(&code.as_str()))
        };
        if !self.entries.iter().any(is_able) {
            library
                .note(format!("no vessel has the capability {need}, so that work is never done"));
            let class = VesselClass {
                can: vec![need.clone()],
                hire: Hire::Seasonal(Vec::new()),
                speed_kn: 1.0,
                ..VesselClass::default()
            };
            self.entries.push(Entry {
                name: format!("missing {need} vessel"),
                class,
                ignores_levels: false,
            });
        }
        let (mut all_ignore, mut any_ignores) = (true, false);
        for entry in self.entries.iter_mut().filter(|entry| is_able(entry)) {
            all_ignore &= entry.ignores_levels;
            any_ignores |= entry.ignores_levels;
            if !entry.class.can.contains(&need) {
                entry.class.can.push(need.clone());
            }
        }
        if any_ignores && !all_ignore {
            library.note(format!("the {need} vessels differ in `method`; all go by severity"));
        }
        (need, all_ignore)
    }

    pub(super) fn into_classes(self) -> IndexMap<String, VesselClass> {
        let mut classes = IndexMap::new();
        for Entry { name, class, .. } in self.entries {
            // A class's name counts as a capability, so it must not be one that the class lacks.
            let is_false = |name: &str| {
                CAPABILITIES.contains(&name) && !class.can.iter().any(|code| code == name)
            };
            let name = unique(&name, |name| classes.contains_key(name) || is_false(name));
            classes.insert(name, class);
        }
        classes
    }
}

//! Subassemblies: their failures and their maintenance.

use indexmap::IndexMap;
use windmoor_engine::{DAY_S, MEAN_YEAR_DAYS, Time};

use super::calendar;
use super::fleet::{Fleet, TOW, capabilities};
use super::library::Library;
use super::values::{flag, label, tidy, unique, word};
use crate::InputError;
use crate::import::yaml::Yaml;
use crate::schema::{
    Ageing, Dates, Due, Equipment, FailureMode, Instant, Interval, Life, Service, Severity,
    Stoppage, Venue, WeibullLife, Work,
};

const ASSET_KEYS: [&str; 5] =
    ["capacity_kw", "capex_kw", "power_curve", "n_stacks", "stack_capacity_kw"];
const TASK_KEYS: &str = "time materials service_equipment operation_reduction level description";
const BASES: [&str; 6] = ["days", "months", "years", "date-days", "date-months", "date-years"];
/// WOMBAT's Weibull scales are in years of this length.
const YEAR_H: f64 = 8_760.0;
const MEAN_MONTH_DAYS: f64 = MEAN_YEAR_DAYS / 12.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Turbine,
    /// A substation or an electrolyser.
    Station,
    Cable,
}

/// The asset that some subassemblies belong to.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub(super) kind: Kind,
    /// What `materials` of 1 or less are a share of.
    pub(super) value: f64,
}

/// Reads subassemblies, and sees that the fleet has what their work needs.
pub(super) struct Upkeeper<'a> {
    pub(super) fleet: &'a mut Fleet,
    pub(super) start: Time,
    pub(super) maintenance_start: Option<Time>,
}

/// The entries of a list. Before version 0.10, failures were a map by level.
fn entries<'a>(subassembly: &'a Yaml, key: &str) -> Vec<&'a Yaml> {
    let Some(list) = subassembly.get(key) else { return Vec::new() };
    match list.entries() {
        Ok(by_level) if list.get("time").is_none() => by_level.values().collect(),
        _ => list.one_or_many().iter().collect(),
    }
}

fn insert<T>(
    tasks: &mut IndexMap<String, T>,
    entry: &Yaml,
    (unnamed, part): (&str, &str),
    task: T,
) -> Result<(), InputError> {
    let mut name = entry.get("description").map_or(Ok(unnamed.to_owned()), label)?;
    if tasks.contains_key(&name) {
        name = format!("{name} ({part})");
    }
    tasks.insert(unique(&name, |name| tasks.contains_key(name)), task);
    Ok(())
}

impl Upkeeper<'_> {
    /// All the failures and services in an asset's file.
    pub(super) fn read(
        &mut self,
        library: &mut Library,
        file: &Yaml,
        owner: Owner,
    ) -> Result<Equipment, InputError> {
        let mut subassemblies = IndexMap::new();
        if owner.kind == Kind::Cable {
            file.entries()?;
            subassemblies.insert("cable".to_owned(), file);
        } else {
            for (key, value) in
                file.entries()?.iter().filter(|(key, _)| !ASSET_KEYS.contains(&key.as_str()))
            {
                if value.get("failures").or(value.get("maintenance")).is_none() {
                    library.note_unknown_key("turbines and substations", key);
                    continue;
                }
                let words =
                    key.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
                let part = words.collect::<Vec<_>>().join(" ").to_lowercase();
                subassemblies.insert(unique(&part, |part| subassemblies.contains_key(part)), value);
            }
        }
        let mut upkeep = Equipment::default();
        for (part, subassembly) in &subassemblies {
            library.note_unknown_keys(subassembly, "subassemblies", &["name maintenance failures"]);
            for entry in entries(subassembly, "failures") {
                if let Some(mode) = self.failure(library, entry, owner)? {
                    let mode = FailureMode { part: Some(part.clone()), ..mode };
                    insert(&mut upkeep.failures, entry, ("failure", part), mode)?;
                }
            }
            for entry in entries(subassembly, "maintenance") {
                if let Some(service) = self.service(library, entry, owner)? {
                    let service = Service { part: Some(part.clone()), ..service };
                    insert(&mut upkeep.services, entry, ("routine maintenance", part), service)?;
                }
            }
        }
        Ok(upkeep)
    }

    /// An entry's work, its priority and its loss of output.
    fn task(
        &mut self,
        library: &mut Library,
        entry: &Yaml,
        owner: Owner,
    ) -> Result<(Work, u32, f64), InputError> {
        let mut codes = capabilities(entry.need("service_equipment")?)?;
        let is_towed = codes.contains(&TOW) && self.fleet.has_port && owner.kind == Kind::Turbine;
        if is_towed {
            codes = vec![TOW];
        } else if codes.contains(&TOW) {
            library.note("work that names TOW is done on site if there is no port, or if it is not on a turbine");
        }
        let (need, ignores_levels) = self.fleet.need(library, &codes);
        let materials = entry.need("materials")?.number(0.0..=1e13)?;
        let work = Work {
            at: if is_towed { Venue::Port } else { Venue::Site },
            needs: Some(need),
            work_h: entry.need("time")?.number(0.0..=1e5)?,
            stops: if owner.kind == Kind::Cable { Stoppage::Never } else { Stoppage::Throughout },
            cost: if materials <= 1.0 { tidy(materials * owner.value) } else { materials },
            ..Work::default()
        };
        let level = entry.number_at("level", -1e6..=1e6)?.unwrap_or(0.0);
        if level < 0.0 {
            library.note("levels below 0 count as 0");
        }
        let loss = entry.number_at("operation_reduction", 0.0..=1.0)?.unwrap_or(0.0);
        if owner.kind == Kind::Cable && 0.0 < loss && loss < 1.0 {
            library.note(
                "a cable's partial `operation_reduction` derates all beyond it; WOMBAT ignores it",
            );
        }
        Ok((work, if ignores_levels { 0 } else { level as u32 }, loss))
    }

    fn failure(
        &mut self,
        library: &mut Library,
        entry: &Yaml,
        owner: Owner,
    ) -> Result<Option<FailureMode>, InputError> {
        library.note_unknown_keys(entry, "failures", &[TASK_KEYS, "scale shape replacement"]);
        let (scale, shape) = (entry.need("scale")?, entry.need("shape")?);
        if scale.number(0.0..=f64::MAX)? == 0.0 && shape.number(0.0..=f64::MAX)? == 0.0 {
            return entry.get("service_equipment").map(capabilities).transpose().map(|_| None);
        }
        let scale_h = tidy(scale.number(0.000_12..=1e300)? * YEAR_H).min(1e12);
        let shape = shape.number(0.1..=1e300)?;
        if shape > 100.0 {
            library.note("Weibull shapes above 100 count as 100");
        }
        entry.need("operation_reduction")?;
        let (repair, priority, output_loss) = self.task(library, entry, owner)?;
        let renews_part = flag(entry, "replacement")?;
        if renews_part && output_loss == 1.0 {
            library.note(
                "a part that has stopped and been replaced can fail again; in WOMBAT 0.13.5 it never \
                 does, so expect more failures than it reports",
            );
        }
        Ok(Some(FailureMode {
            severity: if renews_part { Severity::Replacement } else { Severity::Minor },
            priority,
            life: Life::Weibull(WeibullLife { scale_h, shape: shape.min(100.0) }),
            output_loss,
            recurs_while_open: true,
            renews_part,
            repair,
            ..FailureMode::default()
        }))
    }

    fn service(
        &mut self,
        library: &mut Library,
        entry: &Yaml,
        owner: Owner,
    ) -> Result<Option<Service>, InputError> {
        library.note_unknown_keys(
            entry,
            "maintenance",
            &[TASK_KEYS, "frequency frequency_basis start_date"],
        );
        let Some(due) = self.due(entry)? else {
            return entry.get("service_equipment").map(capabilities).transpose().map(|_| None);
        };
        let (work, priority, output_loss) = self.task(library, entry, owner)?;
        Ok(Some(Service { due, priority, output_loss, work, ..Service::default() }))
    }

    fn due(&self, entry: &Yaml) -> Result<Option<Due>, InputError> {
        let basis = word(entry, "frequency_basis", &BASES)?;
        let count =
            |most: f64| entry.need("frequency")?.number(0.0..=most).map(|count| count as u32);
        let (every_months, every_days) = match basis.trim_start_matches("date-") {
            "days" => (0, count(1e6)?),
            "months" => (count(6_000.0)?, 0),
            _ => (12 * count(500.0)?, 0),
        };
        if every_months + every_days == 0 {
            return Ok(None);
        }
        let own_start = entry.get("start_date").map(calendar::date).transpose()?;
        let from = own_start.or(self.maintenance_start).unwrap_or(self.start);
        let nth = |n: i64| {
            from.plus_months(n * i64::from(every_months)) + n * i64::from(every_days) * DAY_S
        };
        if basis.starts_with("date-") {
            // WOMBAT passes over a date that is the very start of the run.
            let at_start =
                (0..).take_while(|&n| nth(n) <= self.start).find(|&n| nth(n) == self.start);
            let first = Instant(nth(at_start.map_or(0, |n| n + 1)));
            return Ok(Some(Due::On(Dates { first, every_months, every_days })));
        }
        let first = Some(nth(i64::from(from < self.start))).filter(|&first| first > self.start);
        Ok(Some(Due::Every(Interval {
            days: f64::from(every_months) * MEAN_MONTH_DAYS + f64::from(every_days),
            ageing: Ageing::Operating,
            first_after_days: first
                .map(|first| tidy((first - self.start) as f64 / DAY_S as f64).min(1e6)),
            spread: false,
        })))
    }
}

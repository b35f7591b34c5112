//! Checks on failures and services.

use windmoor_engine::MEAN_YEAR_H;

use super::{Checker, below, names};
use crate::schema::{Ageing, MAX_BERTHS, Shocks, Upkeep, Venue, Work};

/// A world that promises more jobs than this would run for hours or exhaust the memory.
pub(super) const MAX_JOBS: f64 = 5e7;
/// Each unit of each failure mode and service of each asset has a clock in memory.
const MAX_CLOCKS: usize = 2_000_000;

impl Checker<'_> {
    pub(super) fn upkeep(&mut self) {
        let types = self.world.upkeep();
        for upkeep in &types {
            self.parts(upkeep);
            for (name, mode) in upkeep.failures {
                let path = below(&upkeep.path, &["failures", name]);
                self.ageing(&below(&path, &["ageing"]), upkeep, mode.ageing);
                self.work(&below(&path, &["repair"]), upkeep, name, &mode.repair);
                mode.shocks.iter().for_each(|shocks| self.shocks(&path, upkeep, shocks));
                if !mode.rate_changes.is_sorted_by(|a, b| a.from_year < b.from_year) {
                    let cure = "list them in rising order of `from_year`";
                    self.fault(
                        &below(&path, &["rate_changes"]),
                        "the changes are out of order",
                        cure,
                    );
                }
                if mode.wears_out && !upkeep.is_turbine {
                    let cure = "remove it, or use `rate_changes`";
                    self.fault(&below(&path, &["wears_out"]), "only turbines wear out", cure);
                }
            }
            for (name, service) in upkeep.services {
                let path = below(&upkeep.path, &["services", name]);
                self.ageing(&below(&path, &["due"]), upkeep, service.due.ageing());
                self.work(&below(&path, &["work"]), upkeep, name, &service.work);
            }
        }
        if self.world.layout.berth_count() <= MAX_BERTHS {
            self.workload(&types);
        }
    }

    fn parts(&mut self, upkeep: &Upkeep) {
        let failing: Vec<_> =
            upkeep.failures.iter().map(|(name, mode)| mode.part_name(name)).collect();
        let failures = below(&upkeep.path, &["failures"]);
        let unknown = |name: &str| {
            (format!("no failure mode has the part `{name}`"), crate::suggest(name, &failing))
        };
        for (name, part) in upkeep.parts {
            let path = below(&upkeep.path, &["parts", name]);
            if part.needed > part.units {
                let message = format!("`{name}` needs {} of {} units", part.needed, part.units);
                self.fault(&path, message, "lower `needed`, or raise `units`");
            } else if !failing.contains(&name.as_str()) && self.sound(&[&failures]) {
                let (message, cure) = unknown(name);
                self.fault(&path, message, cure);
            }
        }
        for (name, service) in upkeep.services.iter().filter(|(_, s)| s.failure_rate_factor != 1.0)
        {
            if let Some(part) = service.part.as_deref().filter(|part| !failing.contains(part))
                && self.sound(&[&failures])
            {
                let (message, cure) = unknown(part);
                self.fault(&below(&upkeep.path, &["services", name, "part"]), message, cure);
            }
        }
    }

    /// Checks the shocks of the failure mode at `path`.
    fn shocks(&mut self, path: &[&str], upkeep: &Upkeep, shocks: &Shocks) {
        let path = below(path, &["shocks"]);
        let count = shocks.per_year * f64::from(self.world.years) * upkeep.assets as f64;
        if shocks.critical + shocks.influential > 1.0 + 1e-9 {
            let cure = "let `critical` and `influential` sum to at most 1";
            self.fault(&path, "more than all the shocks do harm", cure);
        } else if count > MAX_JOBS {
            let message =
                format!("a run would bring {count:.1e} shocks; the limit is {MAX_JOBS:e}");
            self.fault(&path, message, "lower `per_year`, or simulate fewer years or berths");
        }
    }

    fn ageing(&mut self, path: &[&str], upkeep: &Upkeep, ageing: Ageing) {
        if matches!(ageing, Ageing::Energy | Ageing::Turbulence) && !upkeep.is_turbine {
            let message = "only turbines age by energy or turbulence";
            self.fault(path, message, "choose Operating or Calendar");
        } else if ageing == Ageing::Turbulence && self.world.wakes.ambient_turbulence < 0.01 {
            let message = "this age is counted against an ambient turbulence of almost nothing";
            self.fault(path, message, "set `wakes.ambient_turbulence` to at least 0.01");
        }
    }

    pub(super) fn work(&mut self, path: &[&str], upkeep: &Upkeep, name: &str, work: &Work) {
        if let Some(spare) = &work.spare {
            self.refer(&below(path, &["spare"]), spare, &["spares"], &names(&self.world.spares));
        }
        if !self.sound(&[&below(path, &["at"])]) {
            return;
        }
        let needs = below(path, &["needs"]);
        match (work.at, &work.needs) {
            (Venue::Remote, None) => {}
            (Venue::Remote, Some(_)) => {
                self.fault(&needs, "remote work takes no vessel", "set `needs` to None");
            }
            (Venue::Port, _) if !upkeep.is_turbine => {
                self.fault(&below(path, &["at"]), "only a turbine can be towed", "choose Site");
            }
            (_, None) => {
                let cure = "add `needs:` with a vessel's name, or `at: Remote`";
                self.fault(&needs, format!("`{name}` names no vessel"), cure);
            }
            (Venue::Port, _) => {
                self.job(&needs, &format!("the tow for `{name}`"), &work.vessels(), Some(work))
            }
            (Venue::Site, _) => self.job(&needs, &format!("`{name}`"), &work.vessels(), Some(work)),
        }
    }

    fn workload(&mut self, types: &[Upkeep]) {
        let run_h = f64::from(self.world.years) * MEAN_YEAR_H as f64;
        let (mut sources, mut clocks) = (Vec::new(), 0);
        for upkeep in types {
            let (failures, services) = (["failures"], ["services"]);
            if !self.sound(&[&below(&upkeep.path, &failures), &below(&upkeep.path, &services)]) {
                continue;
            }
            for (name, mode) in upkeep.failures {
                let units = upkeep.units(mode.part_name(name));
                let speed =
                    mode.rate_changes.iter().map(|change| change.factor).fold(1.0, f64::max);
                let repair_h = if mode.recurs_while_open { 0.0 } else { mode.repair.work_h };
                clocks += upkeep.assets * units as usize;
                let jobs = upkeep.assets as f64 * f64::from(units) * run_h
                    / (mode.life.typical_h() / speed + repair_h);
                let path = below(&upkeep.path, &["failures", name]);
                sources.push((jobs, path, "check that lives are in hours"));
            }
            for (name, service) in upkeep.services {
                clocks += upkeep.assets;
                let jobs = upkeep.assets as f64 * run_h / (service.due.interval_days() * 24.0);
                let path = below(&upkeep.path, &["services", name]);
                sources.push((jobs, path, "check that intervals are in days"));
            }
        }
        let jobs: f64 = sources.iter().map(|source| source.0).sum();
        let Some((_, busiest, cure)) = sources.iter().max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return;
        };
        if jobs > MAX_JOBS {
            let message =
                format!("a run would raise about {jobs:.1e} jobs; the limit is {MAX_JOBS:e}");
            self.fault(busiest, message, format!("{cure}, or simulate fewer years or berths"));
        } else if clocks > MAX_CLOCKS {
            let message = format!("the farm has {clocks} things that can fail or fall due");
            let cure =
                format!("the limit is {MAX_CLOCKS}: merge failure modes, or use fewer berths");
            self.fault(&["turbine", "failures"], message, cure);
        }
    }
}

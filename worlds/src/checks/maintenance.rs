//! Checks on predictive maintenance.

use windmoor_engine::MEAN_YEAR_DAYS;

use super::upkeep::MAX_JOBS;
use super::{Checker, below, names};
use crate::schema::{MAX_BERTHS, Maintenance, ThresholdBounds};

const ROOT: &[&str] = &["maintenance"];
const MAX_LEVELS: usize = 20;

impl Checker<'_> {
    pub(super) fn maintenance(&mut self) {
        let Some(rules) = &self.world.maintenance else { return };
        self.maintained_parts(rules);
        self.levels(rules);
        let thresholds = &rules.thresholds;
        if thresholds.repair_from > thresholds.replace_from {
            let message = "major repairs would start at a higher wear than replacements";
            let cure = "set `repair_from` no higher than `replace_from`";
            self.fault(&below(ROOT, &["thresholds"]), message, cure);
        }
        self.threshold_bounds(&rules.planning.bounds);
        for name in rules.beliefs.lives.keys() {
            let path = below(ROOT, &["beliefs", "lives", name]);
            self.refer(&path, name, &below(ROOT, &["parts"]), &names(&rules.parts));
        }
        if self.world.layout.berth_count() > MAX_BERTHS {
            return;
        }
        let reviews = f64::from(self.world.years) * MEAN_YEAR_DAYS / rules.review_days;
        let predictions = reviews * self.world.maintained_parts() as f64;
        if predictions > MAX_JOBS {
            self.fault(
                &below(ROOT, &["review_days"]),
                format!(
                    "a run would make {predictions:.1e} predictions; the limit is {MAX_JOBS:e}"
                ),
                "review less often, or simulate fewer years or berths",
            );
        }
    }

    fn maintained_parts(&mut self, rules: &Maintenance) {
        let (types, parts) = (self.world.upkeep(), below(ROOT, &["parts"]));
        if rules.parts.is_empty() {
            let cure = "name at least one failure mode, or set `maintenance` to None";
            return self.fault(&parts, "no part is maintained", cure);
        }
        let modes: Vec<_> = types.iter().flat_map(|upkeep| names(upkeep.failures)).collect();
        for (name, part) in &rules.parts {
            let path = below(&parts, &[name]);
            if !modes.contains(&name.as_str()) && self.sound(&[&["turbine", "failures"]]) {
                let message = format!("no failure mode is called `{name}`");
                self.fault(&path, message, crate::suggest(name, &modes));
            }
            // Of the types that have the mode, one that is not a turbine allows least.
            let owners = types.iter().filter(|upkeep| upkeep.failures.contains_key(name));
            let Some(upkeep) = owners.min_by_key(|upkeep| upkeep.is_turbine) else { continue };
            for (field, work) in part.actions() {
                let action = format!("{name} {}", field.replace('_', " "));
                self.work(&below(&path, &[field]), upkeep, &action, work);
            }
        }
        if self.world.maintained_parts() == 0
            && self.sound(&[&["layout"], &["turbine", "failures"]])
        {
            let cure = "name a failure mode of a type that the farm uses";
            self.fault(&parts, "no asset has any of these parts", cure);
        }
    }

    fn levels(&mut self, rules: &Maintenance) {
        let (repairs, beliefs) = (&rules.repairs, &rules.beliefs);
        let count = repairs.age_kept.len();
        if !(1..=MAX_LEVELS).contains(&count) {
            let (message, cure) =
                (format!("there are {count} levels of repair"), format!("give 1 to {MAX_LEVELS}"));
            return self.fault(&below(ROOT, &["repairs", "age_kept"]), message, cure);
        }
        let believed = beliefs.age_kept.as_ref().unwrap_or(&repairs.age_kept);
        if believed.len() != count {
            let message =
                format!("{} levels are believed in, and there are {count}", believed.len());
            return self.fault(
                &below(ROOT, &["beliefs", "age_kept"]),
                message,
                "give one for each",
            );
        }
        for (section, means, variance) in [
            ("repairs", &repairs.age_kept, repairs.age_kept_variance),
            ("beliefs", believed, beliefs.age_kept_variance.unwrap_or(repairs.age_kept_variance)),
        ] {
            let most = |mean: f64| mean * (1.0 - mean);
            if let Some(&mean) = means.iter().find(|&&mean| variance >= most(mean)) {
                return self.fault(
                    &below(ROOT, &[section]),
                    format!(
                        "no Beta distribution has a mean of {mean} and a variance of {variance}"
                    ),
                    format!("set `age_kept_variance` below {:.4}", most(mean)),
                );
            }
        }
    }

    fn threshold_bounds(&mut self, bounds: &ThresholdBounds) {
        let ThresholdBounds { repair_from, replace_from, aged_share } = bounds;
        let path = below(ROOT, &["planning", "bounds"]);
        for (field, range) in [
            ("repair_from", repair_from),
            ("replace_from", replace_from),
            ("aged_share", aged_share),
        ] {
            if range.low > range.high {
                let message = format!("no `{field}` lies from {} to {}", range.low, range.high);
                self.fault(&below(&path, &[field]), message, "give the lower bound first");
            }
        }
        if aged_share.high > 1.0 {
            let message = "more than all the parts cannot be aged";
            self.fault(&below(&path, &["aged_share"]), message, "give shares from 0 to 1");
        }
        if repair_from.low > replace_from.high {
            let message = "within these bounds, major repairs always start above replacements";
            self.fault(
                &path,
                message,
                "lower those of `repair_from`, or raise those of `replace_from`",
            );
        }
    }
}

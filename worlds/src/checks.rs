//! Mistakes that lie between fields, where each field alone is in range.

use indexmap::IndexMap;
use windmoor_physics::geometry::first_coincident;

use crate::notation::{Node, Reader};
use crate::schema::{
    Berth, Controller, Layout, MAX_BERTHS, Monitoring, Reach, StandIn, Strategy, Trigger,
    WakeModel, Waves,
};
use crate::{Problem, World, suggest};

/// Wake maps grow with berths squared times direction bins; this keeps them near 400 MB.
const MAX_WAKE_PAIRS: usize = 1_000_000_000;
/// A world that promises more failures than this would run for hours.
const MAX_FAILURES: f64 = 2e8;

struct Checker<'a> {
    world: &'a World,
    tree: &'a Node,
    reader: &'a mut Reader,
}

/// Reports every such mistake. A check is skipped if a field that it reads was unreadable.
pub(crate) fn check(world: &World, tree: &Node, reader: &mut Reader) {
    let mut checker = Checker { world, tree, reader };
    checker.weather();
    checker.layout();
    checker.curve();
    checker.failures();
    checker.jobs();
    checker.swaps();
    checker.economics();
}

impl Checker<'_> {
    fn sound(&self, paths: &[&[&str]]) -> bool {
        paths.iter().all(|path| self.reader.is_sound(path))
    }

    fn fault(&mut self, path: &[&str], message: impl Into<String>, cure: impl Into<String>) {
        if self.reader.is_sound(path) {
            self.reader.fault_at(self.tree, path, Problem::new(message, cure));
        }
    }

    fn has_wakes(&self) -> bool {
        self.world.wakes.model != WakeModel::Off && self.sound(&[&["wakes", "model"]])
    }

    fn has_swaps(&self) -> bool {
        self.world.swaps.trigger != Trigger::Never
    }

    fn weather(&mut self) {
        let weather = &self.world.weather;
        if (weather.direction_bins() as f64 * weather.direction_bin_deg - 360.0).abs() > 1e-6 {
            let message =
                format!("bins of {} degrees do not divide 360", weather.direction_bin_deg);
            self.fault(&["weather", "direction_bin_deg"], message, "try 1, 2, 5, 10 or 30");
        }
        let Some(climate) = &weather.climate else {
            if weather.waves == Waves::Independent && self.sound(&[&["weather", "climate"]]) {
                let message = "independent waves are drawn from a climate, and there is none";
                self.fault(&["weather", "waves"], message, "add `weather.climate`");
            }
            let stand_ins = [
                ("missing_waves", weather.missing_waves),
                ("missing_direction", weather.missing_direction),
            ];
            for (field, stand_in) in stand_ins {
                if stand_in == StandIn::Climate && self.sound(&[&["weather", "climate"]]) {
                    let cure = "add `weather.climate`, which `windmoor weather FILE --fit` writes";
                    self.fault(&["weather", field], "there is no climate to draw from", cure);
                }
            }
            return;
        };
        if climate.months.len() != 12 {
            let message = format!("the climate has {} months", climate.months.len());
            self.fault(&["weather", "climate", "months"], message, "give 12 rows, January first");
        }
        if climate.rose.iter().all(|&share| share == 0.0) {
            let cure = "give at least one sector a frequency above 0";
            self.fault(&["weather", "climate", "rose"], "the wind rose is empty", cure);
        }
    }

    fn layout(&mut self) {
        let count = self.world.layout.berth_count();
        if !(1..=MAX_BERTHS).contains(&count) {
            let cure = format!("the limit is {MAX_BERTHS}, and a farm needs at least 1");
            return self.fault(&["layout"], format!("the layout has {count} berths"), cure);
        }
        let bins = self.world.weather.direction_bins();
        if self.has_wakes() && count * count * bins > MAX_WAKE_PAIRS {
            let most = MAX_WAKE_PAIRS / (count * count);
            self.fault(
                &["weather", "direction_bin_deg"],
                format!("{count} berths in {bins} wind directions have too many wakes to map"),
                format!("widen `weather.direction_bin_deg` to leave at most {most} directions"),
            );
        }
        if self.has_wakes() || self.has_swaps() {
            self.crowding();
        }
    }

    fn crowding(&mut self) {
        let is_list = matches!(self.world.layout, Layout::List(_));
        if !is_list && !self.sound(&[&["layout"]]) {
            return;
        }
        let points: Vec<_> = self.world.berths().iter().map(Berth::position).collect();
        let clearance_m = (self.world.turbine.rotor_diameter_m / 2.0).max(0.5);
        for (index, first) in first_coincident(&points, clearance_m).into_iter().enumerate() {
            let (number, other) = ((index + 1).to_string(), (first + 1).to_string());
            if first == index
                || !self.sound(&[&["layout", &other], &["turbine", "rotor_diameter_m"]])
            {
                continue;
            }
            let gap_m = points[index].distance_m(points[first]);
            self.fault(
                &["layout", &number],
                format!("berths {other} and {number} are in the same place ({gap_m:.1} m apart)"),
                format!("move them at least {clearance_m} m apart, or turn wakes and swaps off"),
            );
            if !is_list {
                break;
            }
        }
    }

    fn curve(&mut self) {
        const CURVE: &[&str] = &["turbine", "curve"];
        let turbine = &self.world.turbine;
        let rows = turbine.rows();
        if rows.len() < 2 {
            return self.fault(CURVE, "the curve has fewer than 2 rows", "add rows");
        }
        for (index, pair) in rows.windows(2).enumerate() {
            let (before, number) = ((index + 1).to_string(), (index + 2).to_string());
            if pair[1].wind_m_s < pair[0].wind_m_s + 1e-12
                && self.sound(&[&["turbine", "curve", &before]])
            {
                let (later, earlier) = (pair[1].wind_m_s, pair[0].wind_m_s);
                let message = format!("the curve's row for {later} m/s follows that for {earlier}");
                let cure = "list each speed once, in rising order";
                self.fault(&["turbine", "curve", &number], message, cure);
            }
        }
        if rows.iter().all(|row| row.power_kw < 1.0) {
            self.fault(CURVE, "the curve never reaches 1 kW", "give the power in kW");
        }
        let lacks_thrust = turbine.constant_ct.is_none() && rows.iter().any(|row| row.ct.is_none());
        if lacks_thrust && self.has_wakes() && self.sound(&[&["turbine", "constant_ct"]]) {
            let cure =
                "give `ct` in every row, set `turbine.constant_ct`, or set `wakes.model` Off";
            self.fault(CURVE, "wakes need a thrust coefficient, and the curve lacks one", cure);
        }
    }

    fn failures(&mut self) {
        let world = self.world;
        let turbine_h = world.layout.berth_count() as f64 * f64::from(world.years) * 8_766.0;
        let cycles = world.turbine.failures.values().map(|m| m.life.typical_h() + m.repair.work_h);
        let expected: f64 = cycles.map(|cycle_h| turbine_h / cycle_h).sum();
        if expected > MAX_FAILURES && world.layout.berth_count() <= MAX_BERTHS {
            self.fault(
                &["turbine", "failures"],
                format!(
                    "a run would have about {expected:.1e} failures; the limit is {MAX_FAILURES:e}"
                ),
                "check that lives are in hours, or simulate fewer years or berths",
            );
        }
    }

    fn jobs(&mut self) {
        let world = self.world;
        for (name, mode) in &world.turbine.failures {
            let path = ["turbine", "failures", name, "repair", "needs"];
            self.job(&path, &format!("the repair of `{name}`"), &mode.repair.needs, 1);
        }
        if self.has_swaps() {
            self.job(&["swaps", "needs"], "a swap", &world.swaps.needs, world.swaps.tugs);
        }
        if world.end_of_life.strategy == Strategy::Replace {
            let need = &world.end_of_life.replacement_needs;
            self.job(&["end_of_life", "replacement_needs"], "a turbine's replacement", need, 1);
        }
    }

    fn job(&mut self, path: &[&str], job: &str, need: &str, vessels: u32) {
        let fleet: &IndexMap<_, _> = &self.world.vessels;
        if fleet.keys().any(|name| !self.sound(&[&["vessels", name, "can"]]))
            || (fleet.is_empty() && !self.sound(&[&["vessels"]]))
        {
            return;
        }
        let able = fleet.iter().filter(|(name, class)| class.serves(name, need));
        match able.map(|(name, class)| (class.count.unwrap_or(u32::MAX), name)).max() {
            None => {
                let offered = fleet.iter().flat_map(|(name, class)| class.can.iter().chain([name]));
                let offered: Vec<_> = offered.map(String::as_str).collect();
                self.fault(
                    path,
                    format!("no vessel can do {job}, which needs `{need}`"),
                    format!(
                        "add `{need}` to `vessels` or to a class's `can`; {}",
                        suggest(need, &offered)
                    ),
                );
            }
            Some((count, name)) if count < vessels => self.fault(
                &["vessels", name, "count"],
                format!(
                    "no vessel can do {job}: it takes {vessels} of `{name}`, and there are {count}"
                ),
                "raise `count`, or set it to None to hire them as needed",
            ),
            Some(_) => {}
        }
    }

    fn swaps(&mut self) {
        let (world, swaps) = (self.world, &self.world.swaps);
        if !self.has_swaps() {
            return;
        }
        let can_trigger = world.turbine.failures.values().any(|mode| {
            let degrades =
                mode.monitoring != Monitoring::Off && swaps.trigger.before(mode.severity);
            degrades || swaps.trigger.after(mode.severity)
        });
        if !can_trigger && self.sound(&[&["turbine", "failures"]]) {
            self.fault(
                &["swaps", "trigger"],
                "no failure mode can set off this trigger",
                "give a mode of that severity `monitoring: Exact()`, or set the trigger to Never",
            );
        }
        let by_rows = swaps.controller != Controller::Local && swaps.reach != Reach::All;
        if let Layout::List(berths) = &world.layout
            && let Some(index) = berths.iter().position(|berth| by_rows && berth.row.is_none())
        {
            self.fault(
                &["layout", &(index + 1).to_string()],
                format!("the central controller counts rows, and berth {} has none", index + 1),
                "give every berth a `row`, or set `swaps.reach` to All",
            );
        }
    }

    fn economics(&mut self) {
        let uplifts = &self.world.economics.operations_uplifts;
        if !uplifts.is_sorted_by(|a, b| a.from_fatigue < b.from_fatigue) {
            let cure = "list them in rising order of `from_fatigue`";
            self.fault(&["economics", "operations_uplifts"], "the uplifts are out of order", cure);
        }
    }
}

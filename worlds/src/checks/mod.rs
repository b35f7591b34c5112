//! Mistakes that lie between fields, where each field alone is in range.

mod fleet;
mod maintenance;
mod network;
mod phases;
mod siting;
mod steering;
mod storms;
mod upkeep;

use windmoor_physics::geometry::first_coincident;

use crate::notation::{MAX_ITEMS, Node, Reader};
use crate::schema::{
    Berth, Controller, Layout, MAX_BERTHS, Monitoring, Reach, StandIn, Trigger, WakeModel, Waves,
};
use crate::{Problem, World, suggest};

/// Wake maps grow with berths squared times direction bins; this keeps them near 400 MB.
const MAX_WAKE_PAIRS: usize = 1_000_000_000;
/// A Gaussian wake's map takes up to this many times the room, as its tails reach more berths.
const GAUSS_ROOM: usize = 10;

struct Checker<'a> {
    world: &'a World,
    tree: &'a Node,
    reader: &'a mut Reader,
}

/// Reports every such mistake. A check is skipped if a field that it reads was unreadable.
pub(crate) fn check(world: &World, tree: &Node, reader: &mut Reader) {
    let mut checker = Checker { world, tree, reader };
    checker.weather();
    checker.wind_rose();
    checker.layout();
    checker.boundary();
    checker.moorings();
    checker.turbines();
    checker.steering();
    checker.network();
    checker.upkeep();
    checker.maintenance();
    checker.fleet();
    checker.phases();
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

    /// Reports a name that is none of `names`, the keys of the map at `map`.
    fn refer(&mut self, path: &[&str], name: &str, map: &[&str], names: &[&str]) {
        if !names.contains(&name) && (!names.is_empty() || self.sound(&[map])) {
            self.fault(path, format!("`{}` has no `{name}`", map.join(".")), suggest(name, names));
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
        let room = if self.world.wakes.model == WakeModel::Gauss { GAUSS_ROOM } else { 1 };
        let most = MAX_WAKE_PAIRS / room / (count * count);
        if self.has_wakes() && bins > most {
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

    /// Turbines that are nearer together than this are in one place.
    fn clearance_m(&self) -> f64 {
        (self.world.turbine.rotor_diameter_m / 2.0).max(0.5)
    }

    fn crowding(&mut self) {
        let is_list = matches!(self.world.layout, Layout::List(_));
        if !is_list && !self.sound(&[&["layout"]]) {
            return;
        }
        let points: Vec<_> = self.world.berths().iter().map(Berth::position).collect();
        let clearance_m = self.clearance_m();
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

    fn swaps(&mut self) {
        let (world, swaps) = (self.world, &self.world.swaps);
        if !self.has_swaps() {
            return;
        }
        if swaps.trigger == Trigger::Planned {
            return self.swap_plan();
        }
        let can_trigger =
            world.all_turbine_types().flat_map(|of| of.failures.values()).any(|mode| {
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

    fn swap_plan(&mut self) {
        const YEARS: &[&str] = &["swaps", "plan", "years"];
        let plan = &self.world.swaps.plan;
        let late = plan.years.last().zip(plan.horizon_years).filter(|(last, end)| *last > end);
        if plan.years.is_empty() {
            let cure = "list their years in `swaps.plan.years`, as in [10, 18, 25]";
            self.fault(YEARS, "the swaps are planned, and there are no campaigns", cure);
        } else if !plan.years.is_sorted_by(|a, b| a < b) {
            self.fault(YEARS, "the campaigns are out of order", "give each year once, rising");
        } else if let Some((last, horizon)) = late {
            let message =
                format!("the campaign of year {last} is past the horizon, year {horizon}");
            self.fault(YEARS, message, "drop it, or raise `swaps.plan.horizon_years`");
        }
    }

    fn economics(&mut self) {
        const PRICES: &[&str] = &["economics", "prices"];
        let prices = self.world.economics.price_rows();
        if let Some(pair) = prices.windows(2).find(|pair| pair[0].time.0 >= pair[1].time.0) {
            let message =
                format!("the price for {} follows that for {}", pair[1].time.0, pair[0].time.0);
            self.fault(PRICES, message, "give each time once, in rising order");
        } else if self.world.economics.prices.is_some() && !(1..=MAX_ITEMS).contains(&prices.len())
        {
            let message = format!("the series has {} prices", prices.len());
            self.fault(PRICES, message, format!("give from 1 to {MAX_ITEMS}"));
        }
        let uplifts = &self.world.economics.operations_uplifts;
        if !uplifts.is_sorted_by(|a, b| a.from_fatigue < b.from_fatigue) {
            let cure = "list them in rising order of `from_fatigue`";
            self.fault(&["economics", "operations_uplifts"], "the uplifts are out of order", cure);
        }
    }
}

/// `path` with more keys after it.
fn below<'a>(path: &[&'a str], keys: &[&'a str]) -> Vec<&'a str> {
    [path, keys].concat()
}

fn names<T>(map: &indexmap::IndexMap<String, T>) -> Vec<&str> {
    map.keys().map(String::as_str).collect()
}

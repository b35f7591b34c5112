//! Checks that every line has its anchor, and that a storm has a load for all that it can meet.

use windmoor_physics::anchors::AnchorPlan;
use windmoor_physics::storm::{MAX_LINES, MAX_SEGMENTS};

use super::{Checker, below, names};
use crate::schema::{MAX_BERTHS, Moorings, StateTable, Storms};
use crate::storm_model::state_name;

const ANCHORS: &[&str] = &["moorings", "anchors"];
const LOADS: &[&str] = &["storms", "loads"];
/// The search tries at most this many factors for an anchor.
const MAX_FACTORS: usize = 1_000;
/// The estimate draws a wait for each shift, so their number bounds a storm's time.
const MAX_SHIFTS: u32 = 10_000;

impl Checker<'_> {
    pub(super) fn moorings(&mut self) {
        let world = self.world;
        let is_wanted = world.storms.is_some()
            || world.moorings.as_ref().is_some_and(|of| !of.anchors.is_empty());
        let is_laid_out =
            self.sound(&[&["layout"], &["moorings"], &["turbine", "rotor_diameter_m"]])
                && world.layout.berth_count() <= MAX_BERTHS;
        let Some(moorings) = &world.moorings else {
            if world.storms.is_some() && is_laid_out {
                let cure = "add `moorings: (lines: 3, radius_m: ...)`";
                self.fault(&["storms"], "storms load the moorings, and there are none", cure);
            }
            return;
        };
        let plan = (is_wanted && is_laid_out).then(|| world.anchor_plan());
        if let Some(plan) = &plan {
            self.listed_anchors(moorings, plan);
        }
        let Some(storms) = &world.storms else { return };
        if let Some(plan) = &plan {
            self.design(storms, plan);
        }
        if self.sound(&[&["moorings", "lines"], LOADS]) {
            self.loads(storms, moorings.lines as usize);
        }
        self.storm_repairs(storms, moorings);
        self.storm_fleet();
        self.search(storms);
    }

    fn listed_anchors(&mut self, moorings: &Moorings, plan: &AnchorPlan) {
        let listed = moorings.anchors.len();
        if listed == 0 {
            return;
        }
        if !moorings.shared {
            let cure = "remove the list, or set `moorings.shared` to true";
            return self.fault(ANCHORS, "anchors that are not shared cannot be listed", cure);
        }
        for (number, anchor) in (1..).zip(&plan.anchors) {
            let Some(&line) = anchor.lines.first() else {
                let message = format!("anchor {number} holds no line");
                let cure = "move it to the end of a line, or remove it";
                self.fault(&below(ANCHORS, &[&number.to_string()]), message, cure);
                continue;
            };
            if number > listed {
                let (berth, place) = plan.berth_and_place(line);
                self.fault(
                    ANCHORS,
                    format!("line {} of berth {} reaches no anchor", place + 1, berth + 1),
                    format!(
                        "list an anchor at ({:.1}, {:.1}), or widen `moorings.shared_within_m`",
                        anchor.at.x_m, anchor.at.y_m,
                    ),
                );
            }
        }
    }

    fn design(&mut self, storms: &Storms, plan: &AnchorPlan) {
        let (given, anchors) = (storms.anchors.factors.len(), plan.anchors.len());
        if given != 1 && given != anchors {
            self.fault(
                &["storms", "anchors", "factors"],
                format!("there are {given} factors for {anchors} anchors"),
                format!("give one factor for all the anchors, or {anchors} in their order"),
            );
        }
        let clash = plan.anchors.iter().enumerate().find_map(|(anchor, site)| {
            let held: Vec<_> = site.lines.iter().map(|&line| plan.berth_and_place(line)).collect();
            let mut pairs = (1..held.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            let (a, b) = pairs.find(|&(a, b)| held[a].0 == held[b].0 || held[a].1 == held[b].1)?;
            Some((anchor, [held[a], held[b]]))
        });
        if let Some((anchor, lines)) = clash {
            let [one, other] =
                lines.map(|(berth, place)| format!("line {} of berth {}", place + 1, berth + 1));
            self.fault(
                &["moorings"],
                format!("anchor {} would hold both {one} and {other}", anchor + 1),
                "move the berths apart, or narrow `moorings.shared_within_m`",
            );
        }
    }

    fn loads(&mut self, storms: &Storms, lines: usize) {
        if lines > MAX_LINES {
            let message = format!("storms cannot load {lines} lines at a berth");
            let cure = format!("the limit is {MAX_LINES}; count a cluster of lines as one");
            return self.fault(&["moorings", "lines"], message, cure);
        }
        let states: Vec<_> = (0..1 << lines).map(|state| state_name(state, lines)).collect();
        let mut segments = None;
        for state in &states {
            match storms.loads.get(state) {
                Some(table) => self.load_table(state, table, &mut segments),
                None if state.contains('0') => self.fault(
                    LOADS,
                    format!("the load table for the state \"{state}\" is missing"),
                    "add it; a state has a digit for each line, which is 1 if that line is lost",
                ),
                None => {}
            }
        }
        for name in storms.loads.keys().filter(|name| !states.contains(name)) {
            let message = format!("\"{name}\" is not a state of {lines} lines");
            let cure = format!("write {lines} digits, each 0 or 1, or change `moorings.lines`");
            self.fault(&below(LOADS, &[name]), message, cure);
        }
    }

    /// `segments` is the number that the first line had.
    fn load_table(&mut self, state: &str, table: &StateTable, segments: &mut Option<usize>) {
        let path = below(LOADS, &[state, "lines"]);
        for number in 1..=MAX_LINES {
            let is_left = state.as_bytes().get(number - 1) == Some(&b'0');
            let given = table.lines.iter().filter(|loads| loads.line as usize == number).count();
            let (complaint, cure) = match (is_left, given) {
                (true, 1) | (false, 0) => continue,
                (true, 0) => ("lacks", "add its entry"),
                (true, _) => ("repeats", "give it once"),
                (false, _) => {
                    ("should not have", "give only the lines that are left in that state")
                }
            };
            self.fault(
                &path,
                format!("the load table \"{state}\" {complaint} line {number}"),
                cure,
            );
        }
        for (number, loads) in (1..=MAX_LINES).zip(&table.lines) {
            let (number, given) = (number.to_string(), loads.segments.len());
            let line = format!("line {} in the load table \"{state}\"", loads.line);
            let is_in_range = (1..=MAX_SEGMENTS).contains(&given);
            if !is_in_range || *segments.get_or_insert(given) != given {
                let wanted =
                    segments.map_or(format!("from 1 to {MAX_SEGMENTS}"), |n| n.to_string());
                let message = format!("{line} has {given} segments");
                let cure = format!("give every line {wanted}");
                self.fault(&below(&path, &[&number, "segments"]), message, cure);
            }
            if loads.at_anchor.len() != state.len() {
                let message =
                    format!("{line} has {} tensions at its anchor", loads.at_anchor.len());
                let cure = format!("give {}, one for the peak of each line", state.len());
                self.fault(&below(&path, &[&number, "at_anchor"]), message, cure);
            }
        }
    }

    fn storm_repairs(&mut self, storms: &Storms, moorings: &Moorings) {
        if let Some(profile) = &storms.profile {
            let known = names(&storms.profiles);
            self.refer(&["storms", "profile"], profile, &["storms", "profiles"], &known);
        }
        let repairs = &storms.repairs;
        if repairs.no_delay_probability < 1.0 && repairs.delays.iter().all(|row| row.count == 0.0) {
            let message = "shifts may be delayed, and no delay has a count";
            let cure = "add rows of (hours, count), or set `no_delay_probability` to 1";
            self.fault(&["storms", "repairs", "delays"], message, cure);
        }
        let shifts = self.world.delays(storms, moorings).shifts;
        if shifts > MAX_SHIFTS {
            let message = format!("a repair would take {shifts} shifts at sea");
            let cure =
                format!("the limit is {MAX_SHIFTS}; check the units of its times and speeds");
            self.fault(&["storms", "repairs"], message, cure);
        }
    }

    fn storm_fleet(&mut self) {
        let Some([turbine, cable, anchor]) = self.world.storm_repairs() else { return };
        let path = |field| ["storms", "repairs", field];
        self.job(&path("tug"), "a tow after a storm", &turbine.vessels(), None);
        let job = "an anchor's replacement";
        self.job(&path("anchor_handler"), job, &anchor.vessels(), Some(&anchor));
        if self.world.network.is_some() {
            self.job(
                &path("cable_vessel"),
                "a cable's replacement",
                &cable.vessels(),
                Some(&cable),
            );
        }
    }

    fn search(&mut self, storms: &Storms) {
        let (path, search) = (&["storms", "search"], &storms.search);
        if search.highest < search.lowest {
            self.fault(path, "the highest factor is below the lowest", "exchange them");
        } else if search.factors().len() > MAX_FACTORS {
            let message = format!("there are more than {MAX_FACTORS} factors to choose from");
            self.fault(path, message, "widen `step`");
        }
    }
}

//! `windmoor mooring`, and the moorings beside MoorPy's.

use std::collections::HashMap;

use serde_json::Value;
use windmoor_physics::geometry::Point;
use windmoor_physics::mooring::Pose;

use crate::support::{Folder, assert_mentions, assert_near, mean, number, scenario, shared_table};

const THESIS_CHAIN: [&str; 2] =
    ["moorings.catenary.weight_n_per_m=5805.638271654215", "moorings.catenary.ea_n=2.922815e9"];

fn words(line: &str) -> Vec<&str> {
    ["mooring"].into_iter().chain(line.split_whitespace()).collect()
}

#[test]
fn a_line_is_solved_or_refused_in_plain_words() {
    let folder = Folder::new();
    let line = |rest: &str| format!("line --height 186 --weight 5844.118 --ea 3.27e9 {rest}");
    let laid = folder.json(&words(&line("--span 779.6 --length 850")));
    assert_near(number(&laid["h_n"]), 1_350_008.0, 1.0);
    assert_near(number(&laid["v_fairlead_n"]), 2_028_164.0, 1.0);
    assert_mentions(&folder.ok(&words(&line("--span 0 --length 850"))), &["slack", "664.031"]);
    let short = line("--span 779.6 --length 700");
    assert_mentions(&folder.refused(&words(&short)), &["too short to reach", "14.5%", "801.5 m"]);
    assert_eq!(folder.json(&words(&format!("{short} --max-stretch 0.2")))["regime"], "taut");
    for bad in ["--span NaN --length 850", "--span -1 --length 850", "--span 700 --length 0"] {
        assert_mentions(&folder.refused(&words(&line(bad))), &["give a number from"]);
    }
}

#[test]
fn the_lengths_for_a_position_give_that_equilibrium() {
    let folder = Folder::new();
    let held = folder.json(&words("lengths volturnus --x -120 --y 150 --towards 105"));
    let lengths: Vec<_> =
        held["lengths_m"].as_array().unwrap().iter().map(Value::to_string).collect();
    let ask = format!(
        "equilibrium volturnus --thrust 1.7e6 --towards 105 --lengths {}",
        lengths.join(",")
    );
    let rest = folder.json(&words(&ask));
    assert_near(number(&rest["x_m"]), -120.0, 1e-6);
    assert_near(number(&rest["y_m"]), 150.0, 1e-6);
    let laid = folder.ok(&words("equilibrium volturnus --thrust 1700000 --towards 180"));
    assert_mentions(&laid, &["-25.883 m east", "line 3"]);
}

#[test]
fn what_a_mooring_cannot_do_is_refused_with_its_reason() {
    let folder = Folder::new();
    let rest = |more: &str| format!("equilibrium volturnus --towards 0 {more}");
    for (ask, parts) in [
        ("lengths volturnus --x 900 --y 0 --towards 0".into(), ["do not surround", "nearest"]),
        ("lengths volturnus --x -600 --y 0 --towards 0".into(), ["line 1 would lift", "nearest"]),
        ("map volturnus --thrust 1e9 --cells 4".into(), ["no position", "--thrust"]),
        ("map volturnus --set moorings.lines=2".into(), ["fewer than 3", "moorings.lines"]),
        ("map hywind-40".into(), ["moorings.catenary", "volturnus"]),
        (rest("--lengths 600,600,600"), ["line 1 is too short to reach", "600 m"]),
        (rest("--lengths 850,850"), ["2 lengths", "3 lines"]),
        (rest("--set moorings.catenary.length_m=700"), ["too short to reach", "801.5 m"]),
        (rest("--set moorings.catenary.depth_m=10"), ["sea bed", "depth_m"]),
        (rest("--set moorings.radius_m=50"), ["fairleads reach", "radius_m"]),
    ] {
        assert_mentions(&folder.refused(&words(&ask)), &parts);
    }
    let strained = folder.json(&words(&rest("--thrust 1.5e7")))["warnings"].to_string();
    assert_mentions(&strained, &["line 1 carries", "line 1 lifts its anchor"]);
}

#[test]
fn the_six_cases_are_mapped_and_drawn() {
    let folder = Folder::new();
    let map = folder.json(&words("map volturnus --cells 12 --out maps"));
    let cases = map["cases"].as_array().unwrap();
    let angles: Vec<_> = cases.iter().map(|case| number(&case["towards_deg"])).collect();
    assert_eq!(angles, [0.0, 15.0, 90.0, 105.0, 180.0, 195.0]);
    // The thesis finds no error at three quarters of a diameter.
    assert!(cases.iter().all(|case| (180.0..390.0).contains(&number(&case["radius_m"]))));
    let rows = folder.table("maps/mooring.csv");
    assert_eq!(rows.len() as f64, 6.0 * number(&map["positions"]));
    for row in &rows {
        let cell = |column: &str| row[column].parse::<f64>().unwrap();
        let gap_m = libm::hypot(cell("x_m") - cell("wanted_x_m"), cell("y_m") - cell("wanted_y_m"));
        assert_near(cell("error_m"), gap_m, 1e-9);
        assert_near(cell("h1_n").min(cell("h2_n")).min(cell("h3_n")), 1_350_008.0, 1.0);
        assert!(cell("max_tension_n") < 11_143_001.0);
    }
    assert!(rows.iter().any(|row| row["error_m"] != "0"));
    let page = folder.read("maps/mooring.html");
    assert_eq!(page.matches("<figure").count(), 24);
    assert!(!page.contains("NaN"));
}

#[test]
fn the_floater_runs_and_its_curve_gives_the_published_thrust() {
    let run = Folder::new().json(&["run", "volturnus", "--years", "1"]);
    assert!((0.4..0.7).contains(&mean(&run, "capacity_factor")));
    let unshaved = scenario("volturnus", &["years=1", "moorings.catenary.thrust_kn=None"]);
    assert_near(unshaved.world().station_keeping().unwrap().thrusts_n[0], 2.45e6, 1e4);
}

/// A row of MoorPy's figures, and the worst relative error against such rows so far.
struct Reference<'a> {
    row: HashMap<String, String>,
    worst: &'a mut f64,
}

impl Reference<'_> {
    fn each(name: &str, least: usize, mut check: impl FnMut(&mut Reference)) {
        let rows = shared_table(&format!("reference/moorings/{name}.csv"));
        assert!(rows.len() >= least);
        let mut worst = 0.0;
        rows.into_iter().for_each(|row| check(&mut Reference { row, worst: &mut worst }));
        println!("{name}: largest relative error {worst:e}");
    }

    fn of(&self, column: &str) -> f64 {
        self.row[column].parse().unwrap()
    }

    /// `least` is the size below which a figure is only what is left of larger ones that cancel.
    fn agrees(&mut self, column: &str, ours: f64, least: f64) {
        let error = (ours - self.of(column)).abs() / self.of(column).abs().max(least);
        assert!(error < 1e-6, "{column} is {ours} for {:?}", self.row);
        *self.worst = self.worst.max(error);
    }

    fn stiffness_agrees(&mut self, ours: impl Fn(usize, usize) -> f64) {
        let terms = [("kxx", 0, 0), ("kxy", 0, 1), ("kxpsi", 0, 2), ("kyy", 1, 1), ("kypsi", 1, 2)];
        for (name, row, column) in terms.into_iter().chain([("kpsipsi", 2, 2)]) {
            self.agrees(name, ours(row, column), 1e3);
        }
    }

    fn chain(&self) -> &'static [&'static str] {
        if self.row["chain"] == "thesis" { &THESIS_CHAIN } else { &[] }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn catenaries_match_moorpy() {
    let folder = Folder::new();
    Reference::each("catenary", 98, |theirs| {
        let [span, height, length, weight, ea] =
            ["span_m", "height_m", "length_m", "weight_n_per_m", "ea_n"].map(|of| theirs.of(of));
        let ask = format!(
            "line --span {span} --height {height} --length {length} --weight {weight} --ea {ea}"
        );
        let ours = folder.json(&words(&ask));
        assert_eq!(ours["regime"], theirs.row["regime"]);
        let slopes = ["dh_dspan_n_per_m", "dh_dheight_n_per_m", "dv_dheight_n_per_m"];
        for column in ["h_n", "v_fairlead_n", "v_anchor_n", "laid_m"].iter().chain(&slopes) {
            if !theirs.row[*column].is_empty() {
                theirs.agrees(column, number(&ours[column]), 1.0);
            }
        }
        assert_near(number(&ours["laid_m"]), theirs.of("laid_m"), 1e-6);
    });
}

#[test]
#[ignore = "reads ../shared"]
fn forces_at_offsets_match_moorpy() {
    Reference::each("mooring_offsets", 38, |theirs| {
        let world = scenario("volturnus", &[&["years=1"], theirs.chain()].concat());
        let at = Point { x_m: theirs.of("x_m"), y_m: theirs.of("y_m") };
        let pose = Pose { at, turn_rad: theirs.of("psi_deg").to_radians() };
        let lengths_m = ["l1_m", "l2_m", "l3_m"].map(|of| theirs.of(of));
        let ours = world.world().station_keeping().unwrap().mooring.balance(pose, &lengths_m);
        for (column, pull) in ["fx_n", "fy_n", "mz_nm"].into_iter().zip(ours.pull) {
            theirs.agrees(column, pull, 1e4);
        }
        for (number, line) in (1..).zip(&ours.lines) {
            theirs.agrees(&format!("h{number}_n"), line.h_n, 1.0);
            theirs.agrees(&format!("v{number}_n"), line.v_fairlead_n, 1.0);
        }
        theirs.stiffness_agrees(|row, column| ours.stiffness[row][column]);
    });
}

#[test]
#[ignore = "reads ../shared"]
fn equilibria_match_moorpy() {
    let (folder, mut worst_m) = (Folder::new(), 0.0_f64);
    Reference::each("mooring_equilibrium", 20, |theirs| {
        let [thrust, towards, l1, l2, l3] =
            ["thrust_n", "thrust_towards_deg", "l1_m", "l2_m", "l3_m"].map(|of| theirs.of(of));
        let chain: String =
            theirs.chain().iter().map(|setting| format!(" --set {setting}")).collect();
        let ask = format!(
            "equilibrium volturnus --thrust {thrust} --towards {towards} --lengths {l1},{l2},{l3}{chain}"
        );
        let ours = folder.json(&words(&ask));
        for (name, column) in [("x_m", "x_m"), ("y_m", "y_m"), ("turn_deg", "psi_deg")] {
            worst_m = worst_m.max((number(&ours[name]) - theirs.of(column)).abs());
        }
        for (which, line) in (1..).zip(ours["lines"].as_array().unwrap()) {
            theirs.agrees(&format!("h{which}_n"), number(&line["h_n"]), 1.0);
            theirs.agrees(&format!("v{which}_n"), number(&line["v_fairlead_n"]), 1.0);
        }
        theirs.stiffness_agrees(|row, column| number(&ours["stiffness"][row][column]));
    });
    println!("largest error in position: {worst_m:e} m");
    assert!(worst_m < 1e-6);
}

#[test]
fn the_position_that_a_refusal_offers_can_be_held() {
    let folder = Folder::new();
    for (x, y) in [("5000", "0"), ("-300", "420"), ("100", "-700")] {
        let at = |x, y| ["mooring", "lengths", "volturnus", "--towards", "0", "--x", x, "--y", y];
        let said = folder.refused(&at(x, y));
        let offered = said.split("about (").nth(1).unwrap().split(')').next().unwrap();
        let (x, y) = offered.split_once(", ").unwrap();
        folder.ok(&at(x, y));
    }
}

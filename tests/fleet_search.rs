//! `optimize fleet`.

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, mean, scenario};

const OBJECTIVES: [&str; 4] =
    ["direct_cost_per_year", "energy_availability", "mtbf_h", "revenue_loss_per_year"];

/// Ten turbines of `barra-50` for three years, in three phases.
const SMALL: &str = r#"(version: 1, extends: "barra-50", years: 3, layout: (rows: 2, columns: 5),
    fleet_search: (phases: [1, 2, 3]))"#;

/// One phase with 3 x 2 x 2 crew boats, 2 x 2 support vessels, 0 to 2 inspections, night repair of
/// one part and 0 or 1 of one spare: 576 candidates.
const CUT_DOWN: &str = r#"(version: 1, extends: "barra-50", years: 2, layout: (rows: 2, columns: 5),
    fleet_search: (
        phases: [1],
        vessels: {
            "ctv": (count: (1, 3), winter: true),
            "fsv": (count: (1, 1), owned: false),
            "hlv": (count: (1, 1), owned: false, nights: false, winter: true),
            "ahts": (count: (1, 1), owned: false, nights: false, winter: true),
        },
        inspections: (per_year: (0, 2), least_rate: 0.1),
        all_parts: (night_repair: false, stock: (0, 0)),
        parts: {
            "pitch system": (stock: (0, 0)),
            "power converter": (night_repair: false, stock: (0, 1)),
        },
    ))"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("small.ron", SMALL);
    folder.write("cut-down.ron", CUT_DOWN);
    folder
}

/// A brief search.
fn search<'a>(world: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    let usual =
        [("--evaluations", "40"), ("--runs", "1"), ("--fresh-runs", "2"), ("--points", "4")];
    let usual = usual.into_iter().filter(|(flag, _)| !more.contains(flag)).flat_map(<[_; 2]>::from);
    ["optimize", "fleet", world].into_iter().chain(usual).chain(more.iter().copied()).collect()
}

#[test]
fn the_search_finds_the_front_that_enumeration_finds() {
    let folder = folder();
    for seed in ["1", "2", "3"] {
        let by = |method, evaluations| {
            let options = ["--seed", seed, "--method", method, "--evaluations", evaluations];
            folder.json(&search("cut-down.ron", &options))["search"].take()
        };
        let (all, bred) = (by("enumerate", "576"), by("nsga2", "288"));
        assert_eq!((&all["evaluations"], &bred["evaluations"]), (&576.into(), &288.into()));
        assert!(all["front"].as_array().unwrap().len() >= 10, "the front is too easy");
        assert_eq!(bred["front"], all["front"], "seed {seed}");
    }
}

#[test]
fn every_point_is_a_world_that_gives_its_figures() {
    let folder = folder();
    let found = folder.json(&search("small.ron", &["--out", "front", "--seed", "7"]));
    let (points, rows) = (found["front"].as_array().unwrap(), folder.table("front/front.csv"));
    assert_eq!((points.len(), rows.len(), &found["fresh_seed"]), (4, 4, &8.into()));
    for (point, row) in points.iter().zip(&rows) {
        let world = format!("front/{}", row["world"]);
        let fresh = folder.json(&["run", &world, "--seed", "8", "--runs", "2"]);
        let tuning = folder.json(&["run", &world, "--seed", "7"]);
        for name in OBJECTIVES {
            assert_eq!(mean(point, name), mean(&fresh, name), "{world}: {name}");
            assert_eq!(row[name].parse::<f64>().unwrap(), mean(&fresh, name));
            assert_eq!(point["tuning"][name], mean(&tuning, name));
        }
    }
    let advised = format!("front/point-{}.ron", found["advised"]);
    folder.ok(&["run", &advised, "--record", "life.jsonl"]);
    folder.ok(&["verify", "life.jsonl"]);
    folder.ok(&search("small.ron", &["--out", "best.ron", "--seed", "7"]));
    assert_eq!(folder.read("best.ron"), folder.read(&advised));

    folder.ok(&["report", "front", "--out", "front.html"]);
    let captions =
        ["Availability against cost", "Reliability against cost", "Point 4", "yaw system"];
    assert_mentions(&folder.read("front.html"), &captions);
    let fewer = search("small.ron", &["--out", "front", "--points", "2"]);
    assert_mentions(&folder.refused(&fewer), &["an earlier search", "--force"]);
    folder.ok(&[&fewer[..], &["--force"]].concat());
    assert!(
        folder.path("front/point-2.ron").exists() && !folder.path("front/point-3.ron").exists()
    );
}

/// The metrics of the one candidate that makes every least choice but for `setting`.
fn only_candidate(folder: &Folder, setting: &str) -> Value {
    let fixed = [
        "vessels.ctv=(count: (1, 1), owned: false, nights: true)",
        "vessels.fsv=(nights: false, winter: true)",
        "inspections.per_year=(0, 0)",
        "parts={\"pitch system\": (night_repair: false), \"power converter\": (stock: (0, 0))}",
        setting,
    ];
    let settings = fixed.map(|setting| format!("fleet_search.{setting}"));
    let settings = settings.iter().flat_map(|setting| ["--set", setting]);
    let options: Vec<_> = settings.chain(["--fresh-runs", "6", "--years", "5"]).collect();
    let mut found = folder.json(&search("cut-down.ron", &options));
    assert_eq!(found["search"]["candidates"], 1.0);
    found["front"][0].take()
}

#[test]
fn every_choice_has_its_effect_and_its_cost() {
    let folder = folder();
    let base = only_candidate(&folder, "phases=[1]");
    // Each setting with a metric that it raises, and one that it lowers.
    let cases = [
        ("vessels.ctv.count=(3, 3)", "vessel_hire_cost_per_year", "vessel_downtime"),
        ("vessels.fsv.owned=true", "vessel_hire_cost_per_year", "vessel_downtime"),
        ("vessels.ctv.nights=false", "night_downtime", "labour_cost_per_year"),
        ("vessels.ctv.winter=false", "mean_wait_h", "vessel_hire_cost_per_year"),
        ("inspections.per_year=(12, 12)", "vessel_at_sea_h", "failures"),
        ("parts.pitch system.night_repair=true", "labour_cost_per_year", "night_downtime"),
        ("parts.power converter.stock=(2, 2)", "storage_cost_per_year", "part_downtime"),
    ];
    for (setting, raised, lowered) in cases {
        let other = only_candidate(&folder, setting);
        assert!(mean(&other, raised) > mean(&base, raised), "{setting}: {raised}");
        assert!(mean(&other, lowered) < mean(&base, lowered), "{setting}: {lowered}");
    }
}

#[test]
fn any_number_of_threads_gives_the_same_front() {
    let folder = folder();
    for method in ["nsga2", "random", "flotant"] {
        let on = |threads| {
            folder.json(&search("small.ron", &["--method", method, "--threads", threads]))
        };
        assert_eq!(on("1"), on("3"), "{method}");
    }
}

#[test]
fn worlds_that_price_no_choices_are_searched_on_stated_terms() {
    for (world, said) in [
        ("dinwoodie", "for `ctv`, a charter is taken to cost 2625 a day"),
        ("iea26", "no stocks are chosen"),
        ("hywind-40", "owning is taken to cost"),
    ] {
        let found = Folder::new().json(&search(world, &["--years", "2", "--evaluations", "16"]));
        assert_mentions(&found["warnings"].to_string(), &[said]);
        // A search starts from the world as written, unless that has boats without limit.
        let loss = |score: &Value| score["revenue_loss_per_year"].as_f64().unwrap();
        let losses = found["search"]["front"].as_array().unwrap().iter().map(loss);
        let own = loss(&found["search"]["as_written"]);
        assert!(world == "hywind-40" || losses.fold(f64::MAX, f64::min) <= own, "{world}");
    }
}

#[test]
fn the_surrogate_has_the_values_worked_out_by_hand() {
    // Ten turbines fail twice a year, for 6 hours each. The boat is an hour away.
    let world = r#"(version: 1, extends: "dinwoodie-minor-repairs-only", years: 5,
        site: (hub_distance_km: 37.04), layout: (rows: 1, columns: 10),
        turbine: (failures: {"minor repair": (life: (scale_h: 4383), repair: (work_h: 6))}),
        vessels: {"ctv": (fuel_l_h: 50, crew_day_rate: 200)}, economics: (fuel_price_per_l: 1),
        fleet_search: (
            vessels: {"ctv": (count: (2, 2), owned: false, nights: true, winter: true,
                charter_day_rate: 1000, night_day_rate: 300)},
            inspections: (per_year: (1, 1), rule: Flotant, work: (needs: "ctv", work_h: 6, cost: 800)),
        ))"#;
    let folder = Folder::new();
    folder.write("hand.ron", world);
    let found = folder.json(&search("hand.ron", &["--method", "flotant"]));
    let value = |name: &str| found["surrogate"]["phases"][0][name].as_f64().unwrap();
    // One inspection leaves exp(-2 / 5) = 0.67 of the rate. There are 30 jobs, and 15 days of work.
    let (points, vessel) = (40.0 * 0.33 / 0.5, 5.0 * (30.0 * 100.0 + 15.0 * 1_200.0));
    let mismatch = (2.0 - 15.0 / 365.25 / 0.5) / 30.0;
    let (nights, inspections) = (5.0 * 15.0 * 300.0, 5.0 * (10.0 * 800.0 + 5.0 * 1_000.0));
    let cost = vessel * (1.0 + mismatch - 0.25 - points / 100.0) + nights + inspections;
    assert_near(value("cost"), cost, 1e-6);
    assert_near(value("availability_points"), 30.0 + 10.0 + points, 1e-9);
    assert_near(value("reliability"), libm::exp(1.0 - 2.0 * 0.67), 1e-9);
}

#[test]
fn impossible_bounds_are_refused_before_the_search() {
    let folder = folder();
    let cases: [(&str, &[&str]); 9] = [
        ("vessels.ctv.count=(5, 2)", &["no number is at least 5 and at most 2", "--set"]),
        ("vessels.hlv.count=(0, 2)", &["cannot do the work", "`hlv` has too few vessels"]),
        ("vessels.cvt=(owned: true)", &["`vessels` has no `cvt`"]),
        ("phases=[2, 5]", &["rising from 1"]),
        ("phases=[1, 3, 3]", &["rising from 1"]),
        ("inspections.per_year=(0, 400)", &["the limit is 52"]),
        ("inspections.rule=Table([])", &["the table is empty"]),
        ("inspections.work.technicians=13", &["cannot seat 13"]),
        ("parts.blade.stock=(0, 1)", &["did you mean `blades`"]),
    ];
    for (setting, words) in cases {
        let setting = format!("fleet_search.{setting}");
        let arguments = ["optimize", "fleet", "small.ron", "--set", &setting, "--out", "front"];
        assert_mentions(&folder.refused(&arguments), words);
    }
    let too_many = search("cut-down.ron", &["--method", "enumerate"]);
    assert_mentions(&folder.refused(&too_many), &["there are 576 candidates", "--evaluations"]);
    assert_mentions(&folder.refused(&["optimize", "fleet", "iea37-16"]), &["nothing to choose"]);
    assert!(!folder.path("front").exists());
}

#[cfg(unix)]
#[test]
fn a_long_search_shows_progress_and_ctrl_c_keeps_the_best_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let folder = folder();
    let options = ["--evaluations", "1000000", "--fresh-runs", "50", "--out", "front", "--json"];
    let mut command = folder.command(&search("small.ron", &options));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(said.any(|line| line.contains("runs at most")));
    crate::support::interrupt(&child);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&found["interrupted"], &found["fresh_runs"]), (&true.into(), &2.into()));
    let again = folder.json(&["run", "front/point-1.ron", "--seed", "2", "--runs", "2"]);
    assert_eq!(mean(&found["front"][0], OBJECTIVES[0]), mean(&again, OBJECTIVES[0]));
}

#[test]
fn the_two_sites_have_the_deliverables_ideal_capacity_factors() {
    for (world, printed) in [("barra-50", 0.6684), ("canaria-50", 0.4149)] {
        let ideal = ["turbine.failures=None", "turbine.services=None", "network=None"];
        let alone = ["hub.day_parts=None", "layout=(rows: 1, columns: 1)"];
        let scenario = scenario(world, &[&ideal[..], &alone].concat());
        let factors = (1..=8).map(|seed| {
            let metrics = scenario.run(seed).results.metrics();
            metrics.iter().find(|metric| metric.name == "capacity_factor").unwrap().value
        });
        assert_near(factors.sum::<f64>() / 8.0, printed, 0.005);
        assert_mentions(&scenario.world().description, &["substitute data", "generated weather"]);
    }
}

//! `optimize maintenance`.

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, mean, number};

const SMALL: &str = "maintenance.planning=(race: (first_lives: 2000, later_lives: 200), \
                     swarm: (particles: 6, iterations: 4, lives: 10))";

fn optimize<'a>(options: &[&'a str]) -> Vec<&'a str> {
    [&["optimize", "maintenance", "north-sea-5", "--set", SMALL], options].concat()
}

#[test]
fn the_best_fixed_policy_lies_near_the_published_one() {
    for world in ["north-sea-5", "north-sea-5-calibrated"] {
        let arguments = ["optimize", "maintenance", world, "--strategies", "o-k", "--runs", "2"];
        let advice = Folder::new().json(&arguments);
        let best = &advice["strategies"]["O-K"];
        assert_near(number(&best["thresholds"]["repair_from"]), 0.475, 0.075);
        assert_near(number(&best["thresholds"]["replace_from"]), 0.96, 0.02);
        assert_eq!(best["aged_parts"], 1);
    }
}

#[test]
fn each_strategy_is_a_world_that_gives_its_score_again_on_any_threads() {
    let folder = Folder::new();
    let advice = folder.json(&optimize(&["--runs", "4", "--threads", "3", "--out", "out"]));
    assert_eq!(folder.json(&optimize(&["--runs", "4", "--threads", "1"])), advice);
    assert_eq!(advice["differences"].as_array().unwrap().len(), 15);
    let loss = |name: &str| number(&advice["strategies"][name]["revenue_loss_per_year"]["mean"]);
    for name in ["O-K", "O-U", "R-K", "R-U", "C-U-A"] {
        let run = folder.json(&["run", &format!("out/{name}.ron"), "--runs", "4"]);
        assert_near(mean(&run, "revenue_loss_per_year"), loss(name), 1e-3);
    }
    let last = &advice["differences"][14];
    assert_eq!((&last["strategy"], &last["against"]), (&"C-U-A".into(), &"R-U".into()));
    assert_near(number(&last["revenue_loss_per_year"]["mean"]), loss("C-U-A") - loss("R-U"), 1e-3);
    let (scenarios, phases) = (folder.table("out/scenarios.csv"), folder.table("out/phases.csv"));
    assert_eq!((scenarios.len(), phases.len()), (4 * 6, 4 * 6 * 4));

    let beliefs = folder.table("out/beliefs.csv");
    let believed = |strategy: &str| -> f64 {
        let wanted = [strategy, "4", "deviation", "cost_exponent"];
        let keys = ["strategy", "phase", "quantity", "of"];
        let row = beliefs.iter().find(|row| keys.map(|key| row[key].as_str()) == wanted);
        row.unwrap()["value"].parse().unwrap()
    };
    assert_eq!((believed("R-K"), believed("R-U")), (0.5, 0.3));
    assert_near(believed("C-U-A"), 0.41, 0.03);

    for (name, decisions, error_growth) in [("O-K", 1, 0.02), ("C-U-A", 4, 0.01)] {
        folder.ok(&["run", &format!("out/{name}.ron"), "--record", "life.jsonl", "--force"]);
        let plans = folder.json(&["events", "life.jsonl", "--kind", "maintenance_planned"]);
        assert_eq!(plans["count"], decisions);
        assert_eq!(plans["events"][0]["error_growth"], error_growth);
        assert_eq!(folder.json(&["verify", "life.jsonl"])["status"], "passed");
    }

    let again = ["--runs", "1", "--strategies", "O-K", "--out", "out", "--force"];
    assert_mentions(&folder.refused(&optimize(&again[..6])), &["an earlier search", "--force"]);
    folder.ok(&optimize(&again));
    assert!(folder.path("out/O-K.ron").exists() && !folder.path("out/R-K.ron").exists());
}

#[test]
fn both_methods_are_shown_to_people() {
    let folder = Folder::new();
    let shown = folder.ok(&optimize(&["--runs", "2", "--method", "swarm", "--strategies", "cua"]));
    assert_mentions(&shown, &["searched by a swarm", "years 16-20", "C-U-A less given"]);
    let sides = folder.json(&optimize(&["--side-by-side", "--runs", "2"]));
    let last = &sides["decisions"][3];
    assert_eq!((&last["year"], number(&last["lives"][1])), (&15.into(), 240.0));
    assert_mentions(
        &folder.ok(&optimize(&["--side-by-side", "--runs", "1"])),
        &["race less swarm"],
    );
}

#[test]
fn a_search_keeps_within_its_bounds_and_refuses_what_cannot_be_done() {
    let folder = Folder::new();
    let bounds = "maintenance.planning.bounds=(repair_from: (0.7, 0.7), aged_share: (0.12, 0.12))";
    folder.ok(&optimize(&["--runs", "2", "--set", bounds, "--out", "out"]));
    let mut rows = folder.table("out/phases.csv");
    rows.retain(|row| row["strategy"] != "given");
    assert!(rows.len() >= 5);
    for row in rows {
        assert_eq!((&*row["repair_from"], &*row["aged_parts"]), ("0.7", "3"));
    }
    for (options, said) in [
        (&["--set", "maintenance.planning.bounds.repair_from=(0.6, 0.4)"][..], "lower bound first"),
        (&["--set", "maintenance.planning.every_years=20"], "ends before its plan"),
        (&["--set", "maintenance=None", "--method", "swarm"], "has no maintenance"),
        (&["--strategies", "O-X"], "choose among O-K"),
    ] {
        assert_mentions(&folder.refused(&optimize(options)), &[said]);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_so_far() {
    use crate::terminal::Terminal;

    let folder = Folder::new();
    let out = folder.path("out");
    let endless = "maintenance.planning.swarm=(iterations: 1000, lives: 400, particles: 4)";
    for (options, stage) in [
        (&["--runs", "100000"][..], "scenarios"),
        (&["--method", "swarm", "--set", endless], "lives for the first thresholds"),
    ] {
        let rest = ["--threads", "1", "--force", "--out", out.to_str().unwrap()];
        let mut terminal = Terminal::new(&optimize(&[options, &rest].concat()));
        terminal.see(stage);
        terminal.press("\x03", &["interrupted", "First choice", "a world for each strategy"]);
        let summary: Value = serde_json::from_str(&folder.read("out/summary.json")).unwrap();
        assert_eq!(summary["interrupted"], true);
        assert_eq!(number(&summary["runs"]) > 0.0, stage == "scenarios");
        folder.ok(&["check", "out/O-K.ron"]);
        assert_eq!(folder.path("out/C-U-A.ron").exists(), stage == "scenarios");
    }
}

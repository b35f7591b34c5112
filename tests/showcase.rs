//! The farm that has every feature.

use std::collections::BTreeSet;

use windmoor_studies::Workers;

use crate::support::{Folder, Run, assert_mentions, scenario};

/// A kind of fact that each feature brings about.
const SIGNS: [&str; 12] = [
    "life_ended",
    "swapped",
    "hire_started",
    "moored",
    "spare_ordered",
    "anchor_failed",
    "line_lost",
    "damaged",
    "cycle_opened",
    "maintenance_planned",
    "steered",
    "move_ended",
];

/// The kinds of fact in runs on 200 seeds, each of which has kept every invariant.
fn kinds_over_200_seeds(settings: &[&str]) -> BTreeSet<&'static str> {
    let (scenario, mut kinds) = (scenario("showcase", settings), BTreeSet::new());
    let run = |seed: usize| {
        let run = Run::new(&scenario, seed as u64 + 1);
        run.records.iter().map(|record| record.fact.kind()).collect::<BTreeSet<_>>()
    };
    let keep = |seen| {
        kinds.extend(seen);
        Ok::<_, ()>(())
    };
    Workers::new(None).unwrap().in_order(200, run, keep).unwrap();
    kinds
}

/// Two years into which a life's events are crowded, so that they fall on top of each other.
const CROWDED: [&str; 8] = [
    "years=2",
    "weather.wind_step=Daily",
    "turbine.fatigue.life_years=1.5",
    "swaps.plan=(years: [1, 2], least_narrowing: 0)",
    "storms=(dates: [\"2025-06-20\"], return_period_years: 2, anchors: (factors: [0.9]))",
    "turbine.failures.rotor.life.scale_h=15000",
    "turbine.failures.pitch.life.scale_h=9000",
    "maintenance.planning=(every_years: 1, race: (later_lives: 100))",
];

#[test]
fn every_feature_plays_its_part_and_every_invariant_holds() {
    let kinds = kinds_over_200_seeds(&CROWDED);
    let unseen: Vec<_> = SIGNS.iter().filter(|sign| !kinds.contains(*sign)).collect();
    assert!(unseen.is_empty(), "no run brought about {unseen:?}");
}

#[test]
#[ignore = "takes minutes"]
fn whole_lives_keep_every_invariant() {
    assert!(kinds_over_200_seeds(&[]).contains("anchor_failed"));
}

#[test]
fn a_recorded_run_replays_verifies_and_steps() {
    let folder = Folder::new();
    let settings = CROWDED.iter().flat_map(|setting| ["--set", setting]);
    let run = ["run", "showcase", "--record", "life.jsonl.zst"].into_iter().chain(settings);
    let run = folder.json(&run.collect::<Vec<_>>());
    let replay = folder.json(&["replay", "life.jsonl.zst"]);
    assert_eq!((&replay["digest"], &replay["metrics"]), (&run["digest"], &run["metrics"]));
    assert_eq!(folder.json(&["verify", "life.jsonl.zst"])["status"], "passed");

    let script = "break line_lost\nrun\nwhy line_lost\nmap\nshow\nback 20\nclear\nrun\n";
    let (status, told, said) = folder.step(&["life.jsonl.zst"], script);
    assert_eq!(status, 0, "{said}");
    assert_mentions(&told, &["storm_struck", run["digest"].as_str().unwrap()]);
}

#[test]
fn the_study_takes_away_one_feature_at_a_time() {
    let study = Folder::new().json(&["study", "showcase", "--check"]);
    assert_eq!(study["runs_to_make"], study["points"].as_u64().unwrap() * 20);
}

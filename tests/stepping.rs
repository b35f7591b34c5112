//! The prompt, through a pipe.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::Value;
use windmoor_engine::DAY_S;
use windmoor_studies::audit::Stepper;

use crate::random_worlds::random_world;
use crate::support::{Folder, Run, assert_mentions, scenario, words};
use crate::what_if::go_to;

#[derive(Clone, Debug)]
enum Move {
    Step(usize),
    /// To this many seconds from the start, which may be backwards.
    Until(i64),
    Back(usize),
}

#[test]
fn any_walk_to_the_end_gives_the_plain_digest() {
    let moves = prop_oneof![
        (1..300_usize).prop_map(Move::Step),
        (0..800 * DAY_S).prop_map(Move::Until),
        (1..300_usize).prop_map(Move::Back),
    ];
    let config = Config { cases: 24, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let walked = runner.run(&(0..400_u64, prop::collection::vec(moves, 1..12)), |(seed, moves)| {
        let scenario = scenario(&random_world(seed), &[]);
        let (plain, mut stepper) = (Run::new(&scenario, seed), Stepper::live(&scenario, seed));
        let (start, end) = (stepper.now(), stepper.end());
        for one in moves {
            match one {
                Move::Step(steps) => {
                    (0..steps).for_each(|_| drop(stepper.step(end, &mut |_, _| {})))
                }
                Move::Until(at_s) if start + at_s < stepper.now() => {
                    drop(stepper.rewind(start + at_s))
                }
                Move::Until(at_s) => go_to(&mut stepper, start + at_s),
                Move::Back(steps) => drop(stepper.back(steps)),
            }
            let due = plain.records.partition_point(|record| record.time <= stepper.now());
            prop_assert!(stepper.facts() == &plain.records[..due]);
        }
        go_to(&mut stepper, end);
        prop_assert_eq!(stepper.outcome().digest, plain.outcome.digest);
        prop_assert!(stepper.results() == plain.results());
        Ok(())
    });
    walked.unwrap();
}

/// The transcript of a script in which every command is sound.
fn transcript(folder: &Folder, arguments: &str, script: &str) -> String {
    let (status, out, said) = folder.step(&words(arguments), script);
    assert_eq!((status, said.as_str()), (0, ""), "{out}");
    out
}

#[test]
fn a_script_gives_the_plain_results() {
    let folder = Folder::new();
    let plain = folder.json(&words("run hywind-40 --years 6"));
    let script =
        "\u{feff}# a walk\r\nstep 50\r\n\r\nuntil 2030-03\nback 700\nuntil 2026\nrun\nback\nstep";
    let (status, out, _) = folder.step(&words("hywind-40 --years 6 --json"), script);
    let stepped: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        (status, &stepped["digest"], &stepped["metrics"]),
        (0, &plain["digest"], &plain["metrics"])
    );
}

#[test]
fn a_log_reads_as_its_world_does() {
    let script = "step 30\nbreak job_done vessel 1\nbreak queue_held\nrun\nwhy\nclear\nuntil 2025-09-09T10:00\n\
                  back 3\nshow\nshow turbine 7\nshow vessel 1\nshow hub\nshow berth 3\nshow job 9\nshow queue 1\n\
                  weather\nledger\nledger 7\nledger job 9\nmap\nwhy delay\nwhy job 9\nwhy turbine 7\nwhy paid\nwhy #900\n\
                  trace info turbine 7\nrun\nresults\nmap\nweather 5\nhelp\nhelp kinds";
    for world in ["hywind-40", "dinwoodie", "iea26"] {
        let (folder, run) = (Folder::new(), format!("{world} --years 1 --set start_year=2025"));
        let digest = folder.json(&words(&format!("run {run} --record a.zst")))["digest"].take();
        let walked = transcript(&folder, "a.zst", script);
        assert_eq!(walked, transcript(&folder, &run, script));
        assert_mentions(&walked, &[digest.as_str().unwrap(), "INFO", "cash flow", "o1:"]);
        let (status, _, said) = folder.step(&["a.zst"], "queue\nswap 1 2");
        assert!(status == 2 && said.contains("a log cannot be changed"), "{said}");
    }
}

#[test]
fn why_gives_a_swap_its_causes_candidates_and_cost() {
    let folder = Folder::new();
    folder.ok(&words("run hywind-40 --years 12 --record a.zst"));
    let events = |more: &str| folder.json(&words(&format!("events a.zst {more}")))["events"].take();
    let swap = events("--kind swapped")[0].take();
    let booked = events(&format!("--agent job:{} --kind paid,lost", swap["job"]));
    let sums = booked
        .as_array()
        .unwrap()
        .iter()
        .map(|of| of["amount_cents"].as_i64().or(of["value_cents"].as_i64()).unwrap());
    let cost = format!("{:.0}", sums.sum::<i64>() as f64 / 100.0);

    let out = transcript(&folder, "a.zst", &format!("run\nwhy {}", swap["id"]));
    assert_mentions(&out, &["degraded", "swap_considered", "job_raised", "benefit"]);
    let chosen = out.lines().find(|line| line.contains("chosen")).unwrap();
    assert!(chosen.contains(&format!("turbine {} ", swap["partner"])), "{out}");
    assert!(
        out.replace(',', "").trim_end().ends_with(&format!(" {cost}")),
        "{cost} is not in {out}"
    );
    let script = format!("break swapped\nrun\nwhy turbine {}", swap["partner"]);
    assert_mentions(&transcript(&folder, "a.zst", &script), &["breakpoint 1: ", chosen]);
}

#[test]
fn why_gives_a_delay_its_weather() {
    let folder = Folder::new();
    for (world, kind) in [("hywind-40", "delayed"), ("dinwoodie", "queue_held")] {
        folder.ok(&["run", world, "--years=1", "--record=a.zst", "--force"]);
        let waits = folder.json(&["events", "a.zst", "--kind", kind])["events"].take();
        let wait = waits.as_array().unwrap().iter().find(|wait| wait["wait"] == "weather").unwrap();
        let script = format!("until {}\nwhy {}", wait["time"], wait["id"]);
        assert_mentions(&transcript(&folder, "a.zst", &script), &["waves up to", "is limited to"]);
    }
}

#[test]
fn a_what_if_is_recorded_and_verifies() {
    let folder = Folder::new();
    let plain = folder.json(&words("run hywind-40 --years 1"));
    let part = scenario("hywind-40", &[]).world().turbine.failures.keys().next().unwrap().clone();
    let what_ifs = format!(
        "until 2025-06\nswap 3 with turbine 30\nfail turbine 17 {part}\nwithdraw vessel 1 until 2025-08\n"
    );
    transcript(&folder, "hywind-40 --years 1 --record a.jsonl", &what_ifs);
    let said = folder.ok(&["verify", "a.jsonl"]);
    assert_mentions(&said, &["3 interventions", "ordered to swap", "made to fail", "verified"]);
    assert_eq!(
        folder.json(&words("events a.jsonl --kind swapped --agent T30"))["events"][0]["turbine"],
        3
    );

    let undone = transcript(&folder, "hywind-40 --years 1", &(what_ifs + "back\nrun"));
    assert_mentions(&undone, &["undone: turbine 3", plain["digest"].as_str().unwrap()]);
}

#[test]
fn a_mistake_in_a_script_is_located_and_the_rest_goes_on() {
    let script = "stpe\nstep -1\nuntil soon\nshow turbine 41\nbreak faild\nswap 1 1\nfail 1 sail\nwhy 999999\nrun";
    let (status, out, said) = Folder::new().step(&words("hywind-40 --years 1"), script);
    assert_eq!((status, said.matches("error: ").count()), (2, 8), "{said}");
    assert_mentions(&said, &["standard input:4", "`step`", "1 to 40", "`failed`", "two turbines"]);
    assert_mentions(&out, &["the run is over"]);
    let (status, _, said) = Folder::new().step(&words("hywind-40 --years 1"), &"x".repeat(100_000));
    assert!(status == 2 && said.contains("4096 bytes"), "{said}");
}

#[test]
fn why_explains_a_held_queue_by_its_oldest_job() {
    let folder = Folder::new();
    folder.ok(&words("run dinwoodie --years 1 --record a.zst"));
    let asked = |why: &str| transcript(&folder, "a.zst", &format!("until 2025-02\n{why}"));
    for why in ["why", "why delay"] {
        let parts = ["queue_held", "turbine 7 fails", "vessel, 135.1 h so far", "Booked to job 58"];
        assert_mentions(&asked(why), &parts);
    }
    assert_mentions(
        &asked("why job 53"),
        &[
            "weather, 188.7 h so far, expected until 2025-02-03T08:21:00Z",
            "of 189 h were over",
            "still to come: waves",
            "a whole shift, 07:00 to 19:00 (`whole_shift_only`)",
        ],
    );
}

#[test]
fn everyday_spellings_are_understood() {
    let folder = Folder::new();
    let script = "break swap\nbreak delay\ntrace failure\ntrace off\nclear\nshow ctv 2\nshow hlv 1\n\
                  until March 2025\nuntil Mar 7, 2025 06:30";
    assert_mentions(
        &transcript(&folder, "dinwoodie --years 1", script),
        &[
            "set on swapped",
            "set on delayed or queue_held",
            "tracing failed",
            "vessel 2 (ctv): ",
            "vessel 5 (hlv): ",
            "at 2025-03-01T00:00:00Z",
            "at 2025-03-07T06:30:00Z",
        ],
    );
    let script = "withdraw ctv\nbreak ctv\nwhy ctv\nshow ctv 9\nuntil 30 February 2025";
    let (_, _, said) = folder.step(&words("dinwoodie --years 1"), script);
    assert_eq!(said.matches("vessel 1, vessel 2, vessel 3").count(), 4, "{said}");
    assert_mentions(&said, &["is not a time"]);
}

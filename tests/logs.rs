//! Recording, and the commands that read logs.

use std::path::Path;

use serde_json::{Value, json};
use windmoor_replays::Record;
use windmoor_replays::log::Reader;
use windmoor_studies::audit::{Logs, Status, Verification};
use windmoor_studies::{Halt, Outcome, Scenario};

use crate::random_worlds::random_world;
use crate::support::{Folder, assert_mentions, assert_near, mean, scenario, words};

fn record(scenario: &Scenario, seed: u64, log: &Path, told: &mut Vec<Record>) -> Outcome {
    let logs = Logs::new(Some(log), None, true).unwrap();
    scenario.record(seed, &logs, &Halt::default(), &mut [told]).unwrap()
}

fn figures(summary: &Value) -> Value {
    json!([summary["digest"], summary["metrics"], summary["runs"], summary["seed"]])
}

#[test]
fn a_replay_needs_no_other_file() {
    let folder = Folder::new();
    folder.write("farm.ron", r#"(version: 1, extends: "hywind-40", years: 1)"#);
    let hours = (0..24 * 28).map(|hour| {
        let (day, wind, waves) = (hour / 24 + 1, 4 + hour % 13, f64::from(hour % 31) / 10.0);
        format!("2020-02-{day:02}T{:02}:00Z,{wind},{},{waves}\n", hour % 24, hour % 360)
    });
    let heading = "time,wind_speed_m_s,wind_direction_deg,hs_m\n".to_owned();
    folder.write("sea.csv", heading + &hours.collect::<String>());
    let plain = folder.json(&words("run farm.ron --weather sea.csv --seed 7"));
    for log in ["a.jsonl", "a.jsonl.zst"] {
        let run = format!("run farm.ron --weather sea.csv --seed 7 --record {log}");
        assert_eq!(folder.json(&words(&run)), plain);
    }
    for input in ["farm.ron", "sea.csv"] {
        std::fs::remove_file(folder.path(input)).unwrap();
    }
    for log in ["a.jsonl", "a.jsonl.zst"] {
        let replay = folder.json(&["replay", log]);
        assert_eq!((figures(&replay), &replay["complete"]), (figures(&plain), &json!(true)));
        let expected = plain["digest"].as_str().unwrap();
        assert_eq!(folder.json(&["verify", log, "--expect", expected])["status"], "passed");
    }
    let packed = std::fs::read(folder.path("a.jsonl.zst")).unwrap();
    assert_eq!(zstd::decode_all(&*packed).unwrap(), folder.read("a.jsonl").as_bytes());
    folder.exiting(&["verify", "a.jsonl", "--expect", &"0".repeat(64)], 1);
}

#[test]
fn every_feature_is_recorded_whole_and_verifies() {
    let folder = Folder::new();
    let log = folder.path("log.jsonl");
    let worlds = (0..12).map(random_world).chain(["dinwoodie", "iea26"].map(String::from));
    for (seed, world) in (0..).zip(worlds) {
        let mut told: Vec<Record> = Vec::new();
        let outcome = record(&scenario(&world, &["years=1"]), seed, &log, &mut told);
        let mut read: Vec<Record> = Vec::new();
        Reader::open(&log).unwrap().fold(&mut [&mut read]).unwrap();
        assert!(read == told, "world {seed}");
        let found = Verification::of(&log, false).unwrap();
        assert_eq!((found.status(), found.digest), (Status::Passed, outcome.digest), "{found:?}");
        let last_fact = folder.read("log.jsonl").lines().nth_back(2).unwrap().to_owned();
        assert_eq!(last_fact, serde_json::to_string(told.last().unwrap()).unwrap());
    }
}

#[test]
fn an_ensemble_is_a_folder() {
    let folder = Folder::new();
    let run = |more: &str| format!("run hywind-40 --years 1 --seed 9 --record logs {more}");
    let ran = folder.json(&words(&run("--runs 3 --out ran")));
    assert_eq!(figures(&folder.json(&words("replay logs --out replayed"))), figures(&ran));
    assert_eq!(folder.read("replayed/turbines.csv"), folder.read("ran/turbines.csv"));
    folder.ok(&["verify", "logs", "--expect", ran["digest"].as_str().unwrap()]);
    let alone = folder.json(&words("run hywind-40 --years 1 --seed 10"));
    assert_eq!(figures(&folder.json(&["replay", "logs/seed-10.jsonl.zst"])), figures(&alone));
    assert_mentions(&folder.refused(&words(&run("--runs 2"))), &["exists", "--force"]);
    let fewer = folder.json(&words(&run("--runs 2 --force")));
    assert_eq!(figures(&folder.json(&["replay", "logs"])), figures(&fewer));
}

#[test]
fn a_log_is_not_overwritten_unasked() {
    let folder = Folder::new();
    folder.write("a.jsonl", "precious");
    for command in ["run", "step"] {
        let said = folder.refused(&[command, "hywind-40", "--years=1", "--record", "a.jsonl"]);
        assert_mentions(&said, &["a.jsonl", "--force"]);
    }
    folder.refused(&words("run hywind-40 --years 0 --record a.jsonl --force"));
    assert_eq!(folder.read("a.jsonl"), "precious");
    folder.ok(&words("run hywind-40 --years 1 --record a.jsonl --force"));
    folder.ok(&["verify", "a.jsonl"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let said = Folder::new().refused(&words("run hywind-40 --years 1 --record /dev/full"));
    assert_mentions(&said, &["cannot write /dev/full", "No space left"]);
}

#[test]
fn a_disk_that_fills_during_the_run_is_reported() {
    let (folder, scenario) = (Folder::new(), scenario("hywind-40", &["years=1"]));
    let (log, mut told) = (folder.path("a.jsonl"), Vec::<Record>::new());
    let digest = record(&scenario, 1, &log, &mut told).digest;
    let (header, weather) = (Reader::open(&log).unwrap().header().clone(), scenario.weather(1));
    let mut disk = vec![0; folder.read("a.jsonl").len() * 3 / 4];
    let mut writer =
        windmoor_replays::log::Writer::new(&mut disk[..], false, header, &weather.hours).unwrap();
    windmoor_replays::Fold::apply_all(&mut writer, &told);
    assert_eq!(writer.finish(digest).unwrap_err().kind(), std::io::ErrorKind::WriteZero);
}

#[test]
fn a_killed_recording_replays_as_far_as_it_got() {
    for log in ["a.jsonl", "a.jsonl.zst"] {
        let folder = Folder::new();
        let mut run =
            folder.command(&["run", "iea26", "--years=400", "--record", log]).spawn().unwrap();
        while !Reader::open(&folder.path(log))
            .is_ok_and(|mut log| matches!(log.next_fact(), Ok(Some(_))))
        {
            assert!(run.try_wait().unwrap().is_none(), "the run ended before it could be killed");
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        run.kill().and_then(|()| run.wait()).unwrap();
        let replay = folder.json(&["replay", log]);
        assert!(replay["complete"] == false && replay["facts"].as_u64() > Some(0));
        let said = String::from_utf8(folder.exiting(&["verify", log], 1).stdout).unwrap();
        assert_mentions(&said, &["incomplete"]);
    }
}

#[test]
fn a_replay_stops_where_a_simulation_would() {
    let folder = Folder::new();
    folder.ok(&words("run iea26 --years 1 --record a.zst"));
    let replay = folder.json(&words("replay a.zst --at 2025-03-03T12:00"));
    let (_, stepped, _) = folder.step(&words("iea26 --years 1 --json"), "until 2025-03-03T12:00");
    assert_eq!(figures(&replay), figures(&serde_json::from_str(&stepped).unwrap()));
    assert_eq!(replay["at"], "2025-03-03T12:00:00Z");
    let open = replay["state"]["jobs"].as_array().unwrap().len();
    let shown = folder.ok(&words("replay a.zst --at 2025-03-03T12:00"));
    assert!(open > 1 && shown.contains(&format!("{open} jobs open")), "{shown}");
    assert_mentions(&folder.refused(&words("replay a.zst --at 2020")), &["before the run starts"]);
}

#[test]
fn diff_finds_where_runs_part() {
    let folder = Folder::new();
    let a = folder.json(&words("run hywind-40 --years 1 --record a.jsonl"));
    let b =
        folder.json(&words("run hywind-40 --years 1 --seed 2 --set swaps.tugs=3 --record b.jsonl"));
    assert_eq!(folder.json(&words("diff a.jsonl a.jsonl"))["identical"], true);
    let diff = folder.json(&words("diff a.jsonl b.jsonl"));
    let facts = |log| {
        let text = folder.read(log);
        text.lines()
            .filter(|line| line.starts_with(r#"{"id""#))
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let shared = facts("a.jsonl").into_iter().zip(facts("b.jsonl")).take_while(|(a, b)| a == b);
    assert_eq!(diff["first_difference"]["fact"], shared.count() + 1);
    let [a, b] = [a, b].map(|run| mean(&run, "energy_mwh"));
    assert_eq!(diff["metrics"]["energy_mwh"], json!({ "a": a, "b": b, "difference": b - a }));
    assert_mentions(&folder.ok(&words("diff a.jsonl b.jsonl")), &["seed", "tugs: 3", "energy_mwh"]);
}

#[test]
fn events_are_chosen_by_time_agent_and_kind() {
    let folder = Folder::new();
    let run = folder.json(&words("run dinwoodie --years 1 --record a.zst --out out"));
    let count = |more: &str| {
        folder.json(&words(&format!("events a.zst {more}")))["count"].as_f64().unwrap()
    };
    assert_eq!(count("--kind failed"), mean(&run, "failures"));
    let turbine = &folder.table("out/turbines.csv")[16];
    // A job's end names only the job, so this finds the turbine through it.
    assert_eq!(count("--kind job_done --agent turbine:17").to_string(), turbine["jobs_done"]);
    let year = &folder.table("out/years.csv")[0]["year"];
    assert_eq!(count(&format!("--kind month_ended --from {year}-03 --to {year}-05")), 3.0);

    folder.ok(&words("events a.zst --kind paid,failed --csv paid.csv"));
    let paid = folder.table("paid.csv");
    let cents: i64 = paid.iter().filter_map(|row| row["amount_cents"].parse::<i64>().ok()).sum();
    assert_eq!((cents as f64 / 100.0).to_string(), folder.table("out/years.csv")[0]["cost"]);
    assert_mentions(&folder.refused(&words("events a.zst --kind faild")), &["`failed`"]);
    assert_mentions(&folder.refused(&words("events a.zst --agent turbine:99")), &["1 to 80"]);
    assert_mentions(&folder.refused(&words("events a.zst --csv a.zst")), &["replace the log"]);
}

#[test]
fn rates_between_readings_are_those_of_the_last() {
    let folder = Folder::new();
    folder.ok(&words("run iea26 --years 1 --record a.zst"));
    let at = |time: &str| folder.json(&["replay", "a.zst", "--at", time, "--out", time]);
    let counts = ["failures", "swaps", "lives_ended", "jobs_done", "jobs_open"];
    for (reading, later) in [("2025-01", "2025-01-31"), ("2025-02", "2025-02-28")] {
        let (read, between) = (at(reading), at(later));
        for (name, value) in read["metrics"].as_object().unwrap() {
            assert!(counts.contains(&&**name) || between["metrics"][name] == *value, "{name}");
        }
        assert!(mean(&between, "failures") > mean(&read, "failures"));
        for table in ["months.csv", "years.csv"] {
            let [read, between] =
                [reading, later].map(|out| folder.read(&format!("{out}/{table}")));
            assert_eq!(read, between);
        }
    }
    let (between, january) = (at("2025-02-28"), &folder.table("2025-02/months.csv")[0]);
    let parts: f64 = january["parts_cost"].parse().unwrap();
    assert_near(mean(&between, "parts_cost_per_year"), 12.0 * parts, 0.01);
    assert_eq!(mean(&between, "time_availability").to_string(), january["time_availability"]);
    assert_eq!(between["read_at"], "2025-02-01T00:00:00Z");

    let early = folder.ok(&words("replay a.zst --at 2025-01-31"));
    assert!(early.contains("only counts") && !early.contains("availability"), "{early}");
    let (_, stepped, _) = folder.step(&["a.zst"], "until 2025-02-28\nresults");
    for shown in [stepped, folder.ok(&["replay", "a.zst", "--at", "28 Feb 2025"])] {
        assert_mentions(&shown, &["rates and shares end at 2025-02-01T00:00:00Z"]);
    }
}

#[test]
fn no_other_output_replaces_a_log() {
    let folder = Folder::new();
    folder.ok(&words("run hywind-40 --years 1 --record a.zst"));
    folder.ok(&words("run hywind-40 --years 1 --record b.jsonl"));
    assert_mentions(&folder.refused(&words("events a.zst --csv b.jsonl")), &["--force"]);
    for command in ["events b.jsonl --csv a.zst", "new b.jsonl --force"] {
        assert_mentions(&folder.refused(&words(command)), &["is a log"]);
    }
    assert_eq!(folder.json(&words("diff a.zst b.jsonl"))["identical"], true);
    folder.ok(&words("events a.zst --kind failure --csv b.jsonl --force"));
    folder.ok(&words("events a.zst --kind payment --csv b.jsonl"));
    assert_eq!(folder.table("b.jsonl")[0]["kind"], "paid");
}

#[test]
fn a_folder_must_be_one_ensemble() {
    let folder = Folder::new();
    folder.ok(&words("run hywind-40 --years 1 --runs 3 --record logs"));
    folder.ok(&words("run hywind-40 --years 1 --seed 2 --set swaps.tugs=3 --record other.zst"));
    let second = folder.path("logs/seed-2.jsonl.zst");
    for (source, complaint) in [
        (Some("logs/seed-1.jsonl.zst"), "both hold the run on seed 1"),
        (Some("other.zst"), "different worlds"),
        (None, "seed 2 is missing"),
    ] {
        std::fs::remove_file(&second).unwrap();
        if let Some(source) = source {
            std::fs::copy(folder.path(source), &second).unwrap();
        }
        assert_mentions(&folder.refused(&["replay", "logs"]), &[complaint]);
        let said = String::from_utf8(folder.exiting(&["verify", "logs"], 1).stdout).unwrap();
        assert_mentions(&said, &[complaint]);
    }
}

#[test]
fn a_part_of_a_digest_is_refused() {
    let folder = Folder::new();
    let run = folder.json(&words("run hywind-40 --years 1 --record a.zst"));
    let part = &run["digest"].as_str().unwrap()[..8];
    assert_mentions(&folder.refused(&["verify", "a.zst", "--expect", part]), &["whole digest"]);
}

#[test]
fn diff_subtracts_no_money_across_currencies() {
    let folder = Folder::new();
    folder.ok(&words("run hywind-40 --years 1 --record a.zst"));
    folder.ok(&words("run hywind-40 --years 1 --set economics.currency=EUR --record b.zst"));
    let metrics = &folder.json(&words("diff a.zst b.zst"))["metrics"];
    assert!(metrics["net_income"].is_null() && metrics["energy_mwh"]["difference"] == 0.0);
}

#[test]
fn a_replay_counts_the_jobs_that_are_open_where_it_stops() {
    let folder = Folder::new();
    folder.ok(&words(
        "run hywind-40 --years=1 --set vessels.boat.work.max_wave_m=0 --record a.jsonl",
    ));
    let replay = folder.json(&words("replay a.jsonl --at 2025-09"));
    assert!(mean(&replay, "failures") > 30.0);
    assert_eq!(mean(&replay, "jobs_open"), mean(&replay, "failures"));
}

//! What the commands write, and what that may not cost.

use crate::support::{Folder, assert_mentions, words};

const RUN: &str = "run hywind-40 --years 1";

#[test]
fn results_replace_earlier_results_and_no_file_of_the_users() {
    let study = r#"(version: 1, world: "hywind-40", set: ["years=1"], runs: 1)"#;
    for (command, table) in [
        (RUN, "turbines.csv"),
        (RUN, "summary.json"),
        ("compare hywind-40 hywind-40-fixed --years 1 --runs 1", "points.parquet"),
        ("study study.ron", "runs.csv"),
    ] {
        let (folder, own) = (Folder::new(), format!("own/{table}"));
        folder.write("study.ron", study);
        folder.write(&own, "{}");
        assert_mentions(&folder.refused(&words(&format!("{command} --out own"))), &[table]);
        assert_eq!(folder.read(&own), "{}");
        for _ in 0..2 {
            folder.ok(&words(&format!("{command} --out new")));
        }
    }
}

#[test]
fn one_output_never_replaces_another() {
    let folder = Folder::new();
    assert_mentions(
        &folder.refused(&words(&format!("{RUN} --out q --record q/runs.csv"))),
        &["log"],
    );
    folder.ok(&["verify", "q/runs.csv"]);
    let search = "optimize layout iea37-16 --evaluations 5 --out s.ron --report ./s.ron";
    assert_mentions(&folder.refused(&words(search)), &["one file"]);
}

#[test]
fn a_table_of_facts_replaces_only_another() {
    let folder = Folder::new();
    folder.ok(&words(&format!("{RUN} --record a.jsonl")));
    folder.write("farm.ron", "(version: 1)");
    let events = |file: &str| format!("events a.jsonl --kind failed --csv {file}");
    assert_mentions(&folder.refused(&words(&events("farm.ron"))), &["--force"]);
    for _ in 0..2 {
        folder.ok(&words(&events("facts.csv")));
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_a_pipe_is_written_into() {
    let folder = Folder::new();
    folder.write("real.ron", "");
    std::os::unix::fs::symlink("real.ron", folder.path("link.ron")).unwrap();
    folder.ok(&words("new link.ron --force"));
    assert!(folder.path("link.ron").is_symlink() && folder.read("real.ron").contains("version: 1"));

    let pipe = folder.path("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(|| std::fs::read_to_string(pipe).unwrap());
    folder.ok(&["new", "pipe"]);
    assert_eq!(reader.join().unwrap(), folder.read("real.ron"));
}

#[test]
fn an_empty_log_in_a_folder_costs_no_other_its_verdict() {
    let folder = Folder::new();
    folder.ok(&words(&format!("{RUN} --runs 2 --record logs")));
    assert_mentions(&folder.refused(&["step", "logs"]), &["name one log"]);
    folder.write("logs/seed-2.jsonl.zst", "");
    let output = folder.exiting(&words("verify logs --threads 1 --json"), 1);
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let chain = |log: usize| report["logs"][log]["checks"][0]["status"].as_str().unwrap();
    assert_eq!([chain(0), chain(1)], ["passed", "failed"]);
}

#[test]
fn a_world_with_years_of_hourly_prices_is_written_out_and_opens_again() {
    let (folder, start) = (Folder::new(), windmoor_engine::Time::new_year(2025));
    let rows = (0..87_648).map(|hour| format!("{},{}\n", start + hour * 3_600, hour % 97));
    folder.write("prices.csv", format!("time,price_per_mwh\n{}", rows.collect::<String>()));
    let prices = r#"economics: (prices: File("prices.csv"))"#;
    folder.write("a.ron", format!(r#"(version: 1, extends: "hywind-40", years: 1, {prices})"#));
    folder.ok(&words("new b.ron --from a.ron"));
    assert!(folder.read("b.ron").len() > 8 << 20);
    folder.ok(&["check", "b.ron"]);
}

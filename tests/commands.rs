//! `run`, `check`, `worlds`, `new` and `wake`, as a user meets them.

use crate::support::{Folder, assert_mentions, assert_near, mean};

const SHORT: [&str; 4] = ["run", "hywind-40", "--years", "4"];

fn short<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&SHORT[..], more].concat()
}

#[test]
fn the_digest_ignores_threads_and_follows_seeds() {
    let folder = Folder::new();
    let [one, two, many] = ["1", "2", "7"].map(|threads| {
        folder.ok(&short(&[
            "--runs",
            "5",
            "--seed",
            "10",
            "--json",
            "--threads",
            threads,
            "--out",
            threads,
        ]))
    });
    assert!(one == two && one == many);
    assert_eq!(folder.read("1/turbines.csv"), folder.read("7/turbines.csv"));
    let runs = folder.table("1/runs.csv");
    assert_eq!(folder.json(&short(&["--seed", "13"]))["digest"], runs[3]["digest"]);
    assert_ne!(runs[3]["digest"], runs[4]["digest"]);
}

#[test]
fn tables_sum_to_the_metrics() {
    let folder = Folder::new();
    let summary = folder.json(&short(&["--out", "a/b"]));
    let sum = |table: &str, column: &str| -> f64 {
        folder
            .table(&format!("a/b/{table}.csv"))
            .iter()
            .map(|row| row[column].parse::<f64>().unwrap())
            .sum()
    };
    for table in ["years", "months", "turbines"] {
        assert_near(sum(table, "energy_mwh"), mean(&summary, "energy_mwh"), 1e-6);
        assert_eq!(sum(table, "failures"), mean(&summary, "failures"));
    }
    assert_near(sum("years", "present_value"), mean(&summary, "net_income"), 0.01);
    assert_near(
        sum("vessels", "cost") + sum("parts", "parts_cost"),
        4.0 * mean(&summary, "direct_cost_per_year"),
        0.01,
    );
    assert_eq!(sum("vessels", "tows"), 2.0 * mean(&summary, "swaps"));
    assert_eq!(
        (folder.table("a/b/years.csv").len(), folder.table("a/b/turbines.csv").len()),
        (4, 40)
    );
    assert!(folder.read("a/b/network.csv").starts_with("seed,asset,name"));
}

#[test]
fn names_stay_text_in_spreadsheets() {
    let folder = Folder::new();
    let layout = r#"layout=List([(0, 0, "=1+1"), (900, 0, "a,\"b\"\nc"), (0, 900, " -2")])"#;
    folder.ok(&short(&["--set", layout, "--out", "."]));
    let names: Vec<_> =
        folder.table("turbines.csv").into_iter().map(|row| row["name"].clone()).collect();
    assert_eq!(names, ["'=1+1", "a,\"b\"\nc", "' -2"]);
}

#[test]
fn a_failed_run_leaves_earlier_output_intact() {
    let folder = Folder::new();
    folder.ok(&short(&["--out", "out"]));
    let before = folder.read("out/years.csv");
    folder.refused(&short(&["--out", "out", "--weather", "missing.csv"]));
    std::fs::remove_file(folder.path("out/flow.json")).unwrap();
    std::fs::create_dir(folder.path("out/flow.json")).unwrap();
    assert_mentions(
        &folder.refused(&short(&["--out", "out", "--seed", "2"])),
        &["cannot write", "flow.json"],
    );
    assert_eq!(folder.read("out/years.csv"), before);
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 11);
}

#[test]
fn the_trace_is_stamped_with_simulated_time() {
    let folder = Folder::new();
    let told = |command: &mut std::process::Command| {
        String::from_utf8(command.output().unwrap().stderr).unwrap()
    };
    let verbose = told(&mut folder.command(&short(&["-v"])));
    assert!(verbose.lines().all(|line| line.starts_with("202")));
    assert_mentions(
        &verbose,
        &["2025-01-01T00:00:00Z INFO  #1 run_started", "fails: `minor`", "have swapped"],
    );
    assert!(!verbose.contains("sails to"));
    assert_mentions(
        &told(folder.command(&SHORT).env("RUST_LOG", "debug")),
        &["(boat) sails to berth"],
    );
    assert_eq!(folder.json(&short(&["-vvv"]))["digest"], folder.json(&SHORT)["digest"]);
}

#[test]
fn every_built_in_world_is_listed_sound_and_copied_faithfully() {
    let folder = Folder::new();
    let listed = folder.json(&["worlds"]);
    for name in
        listed["worlds"].as_array().unwrap().iter().map(|world| world["name"].as_str().unwrap())
    {
        folder.ok(&["new", "copy.ron", "--from", name, "--force"]);
        assert_eq!(
            folder.ok(&["check", "copy.ron", "--resolved"]),
            folder.ok(&["check", name, "--resolved"])
        );
    }
    assert_mentions(&folder.refused(&["new", "copy.ron"]), &["exists already", "--force"]);
}

#[test]
fn a_world_extends_another_from_its_own_folder() {
    let folder = Folder::new();
    folder.write("site/berths.csv", "x_m,y_m\n0,0\n800,0\n0,800\n");
    folder.write(
        "site/base.ron",
        r#"(version: 1, extends: "hywind-40", years: 2, layout: File("berths.csv"))"#,
    );
    folder.write(
        "cases/quick.ron",
        r#"(version: 1, extends: "../site/base.ron", vessels: {"boat": (speed_kn: 30)})"#,
    );
    let by_settings = [
        "run",
        "hywind-40",
        "--years",
        "2",
        "--set",
        "layout=List([(0, 0), (800, 0), (0, 800)])",
        "--set",
        "vessels.boat.speed_kn=30",
    ];
    let digest = folder.json(&by_settings)["digest"].clone();
    assert_eq!(folder.json(&["run", "cases/quick.ron"])["digest"], digest);
    folder.ok(&["new", "whole.ron", "--from", "cases/quick.ron"]);
    std::fs::remove_dir_all(folder.path("site")).unwrap();
    assert_eq!(folder.json(&["run", "whole.ron"])["digest"], digest);
}

#[test]
fn settings_reach_every_kind_of_field() {
    let settings = [
        ("layout.rows=2", "rows: 2,"),
        ("wakes.model=jensen-hub", "model: JensenHub"),
        ("economics.currency=NOK", "currency: \"NOK\""),
        ("turbine.curve.2.power_kw=400", "power_kw: 400.0"),
        ("vessels.boat.work.max_wave_m=None", "max_wave_m: None"),
        ("end_of_life.refits.\"pitch hydraulics\".cost=12", "cost: 12.0"),
        ("swaps.reach=Within(2)", "reach: Within(2)"),
        ("vessels.tug.can=heavy", "\"heavy\""),
    ];
    let folder = Folder::new();
    let plain = folder.ok(&["check", "hywind-40", "--resolved"]);
    for (setting, shown) in settings {
        let resolved = folder.ok(&["check", "hywind-40", "--resolved", "--set", setting]);
        assert!(resolved != plain && resolved.contains(shown), "{setting}");
    }
}

#[test]
fn wake_gives_each_turbine_its_wind() {
    let folder = Folder::new();
    folder.write("row.csv", "x_m,y_m,on\n0,0,1\n500,0,0\n1000,0,1\n");
    folder.write("curve.csv", "ws_ms,power_kw,ct\n0,0,0.75\n20,2000,0.75\n");
    let own = ["--layout", "row.csv", "--turbine", "curve.csv", "--diameter", "100"];
    let flow = folder
        .json(&[&["wake", "hywind-40", "--speed", "10", "--direction", "-90"], &own[..]].concat());
    for (index, wind_m_s, power_w) in
        [(0, 10.0, 1e6), (1, 10.0 - 20.0 / 9.0, 0.0), (2, 8.75, 875e3)]
    {
        assert_near(flow["turbines"][index]["wind_m_s"].as_f64().unwrap(), wind_m_s, 1e-9);
        assert_near(flow["turbines"][index]["power_w"].as_f64().unwrap(), power_w, 1e-3);
    }
    assert_mentions(
        &folder.refused(&["wake", "hywind-40", "--speed", "NaN", "--direction", "0"]),
        &["--speed"],
    );
    assert_mentions(
        &folder.refused(&[
            "wake",
            "hywind-40",
            "--speed",
            "9",
            "--direction",
            "0",
            "--model",
            "jensen-hob",
        ]),
        &["JensenHub"],
    );
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_options_and_worlds() {
    let folder = Folder::new();
    folder.write("completions", folder.ok(&["completions", "bash"]));
    let offered = |words: &[&str]| {
        let (last, before) = (words[words.len() - 1], words[words.len() - 2]);
        let script = format!(
            "source completions; COMP_WORDS=({}); COMP_CWORD={}; \
             _windmoor windmoor {last} {before}; echo \"${{COMPREPLY[*]}}\"",
            words.join(" "),
            words.len() - 1
        );
        let mut bash = std::process::Command::new("bash");
        let output = bash.current_dir(folder.path("")).args(["-c", &script]).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(offered(&["windmoor", "opt"]), "optimize\n");
    assert_eq!(offered(&["windmoor", "run", "--rec"]), "--record\n");
    assert_eq!(offered(&["windmoor", "optimize", "swaps", "hywind-40-f"]), "hywind-40-fixed\n");
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert_mentions(&folder.ok(&["completions", shell]), &["optimize", "record"]);
    }
}

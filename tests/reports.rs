//! `report`, as text and in a browser.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::Value;

use crate::studies::{SMALL_WORLD, study_folder};
use crate::support::{Folder, assert_mentions};

const HOSTILE: &str = "</script><b>";

/// Each kind of report, and some of the captions that it must have.
const KINDS: [(&str, &[&str]); 4] = [
    (
        "run",
        &[
            "Fatigue of each",
            "Turbulence of each",
            "Wind rose",
            "The commonest flow",
            "Cash flow",
            "By cause",
            "Vessel timelines",
        ],
    ),
    (
        "log.jsonl",
        &[
            "The farm, hour by hour",
            "The commonest flow",
            "Wind rose",
            "Cash flow",
            "Vessel timelines",
        ],
    ),
    ("comparison", &["Gain in net income", "end of their life", "Where the gain comes from"]),
    ("study", &["Gain in net income", "end of their life", "Main effect of", "Tornado"]),
];

/// A folder with a page of each kind, made from a world and a study with hostile names.
fn pages() -> Folder {
    let folder = study_folder(&format!(
        r#"description: "{HOSTILE}", runs: 2, baseline: ["swaps.trigger=Never"],
        factors: {{"{HOSTILE}": (options: {{"=1+1": [], "{HOSTILE}": ["swaps.tugs=2"]}})}}"#
    ));
    let layout =
        format!(r#"List([(0, 0, "{HOSTILE}"), (700, 400, "=1+1"), (1400, 800, "<!--<script>")])"#);
    let plan = "swaps: (trigger: Planned, plan: (years: [1])), economics: (currency: \"</script><b>\"), years: 2";
    let world = SMALL_WORLD.replace("Grid(rows: 2, columns: 2)", &layout).replace("years: 2", plan);
    // A wind along the row gives the campaign a swap to make.
    let along =
        "climate: (rose: [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0], veer_deg: 1), direction_bin_deg";
    folder.write("small.ron", world.replace("direction_bin_deg", along));
    folder.ok(&["run", "small.ron", "--out", "run", "--record", "log.jsonl"]);
    let never = ["--set-a", "swaps.trigger=Never", "--runs", "2", "--out", "comparison"];
    folder.ok(&[&["compare", "small.ron", "small.ron"][..], &never].concat());
    folder.ok(&["study", "study.ron", "--out", "study"]);
    for (source, _) in KINDS {
        folder.ok(&["report", source, "--out", &format!("{source}.html")]);
    }
    folder
}

#[test]
fn each_kind_of_page_has_its_charts_and_keeps_names_as_text() {
    let folder = pages();
    for (source, captions) in KINDS {
        let page = folder.read(&format!("{source}.html"));
        assert_mentions(&page, captions);
        assert_mentions(&page, &["&lt;/script&gt;&lt;b&gt;"]);
        for unwanted in ["<b>", "<!--", "NaN", "http:", "https:", " src=", "&#39;=1+1"] {
            assert!(!page.contains(unwanted), "{source} has {unwanted}");
        }
    }
    let names: Vec<_> =
        folder.table("run/turbines.csv").into_iter().map(|row| row["name"].clone()).collect();
    assert_eq!(names[..2], [HOSTILE, "'=1+1"]);
    assert_eq!(folder.table("study/runs.csv")[0][HOSTILE], "'=1+1");

    // A log gives the same charts as the tables of its run.
    let charts = |page: &str| folder.read(page).split_once("Wear and wind").unwrap().1.to_owned();
    assert!(charts("run.html") == charts("log.jsonl.html"));
    let hours = |table: &str| -> f64 {
        folder.table(table).iter().map(|row| row["at_sea_h"].parse::<f64>().unwrap()).sum()
    };
    crate::support::assert_near(hours("run/vessel_months.csv"), hours("run/vessels.csv"), 0.01);
}

#[test]
fn what_cannot_be_reported_is_refused_and_a_cut_log_says_so() {
    let folder = study_folder("");
    folder.ok(&["run", "small.ron", "--out", "run", "--record", "log.jsonl"]);
    let refused = |source| folder.refused(&["report", source, "--out", "page.html"]);
    let log = folder.read("log.jsonl");
    folder.write("cut.jsonl", &log[..log.len() - 5_000]);
    folder.ok(&["report", "cut.jsonl", "--out", "cut.html"]);
    assert_mentions(&folder.read("cut.html"), &["the log is incomplete"]);

    assert_mentions(&refused("."), &["no summary.json"]);
    assert_mentions(&refused("small.ron"), &["small.ron"]);
    assert_mentions(&folder.refused(&["report", "run", "--out", "log.jsonl"]), &["is no page"]);
    folder.write("run/years.csv", folder.read("run/years.csv").replace(",2026,", ",next,"));
    assert_mentions(&refused("run"), &["years.csv:3", "`year` cannot be `next`"]);
    folder.write("run/summary.json", "{\"runs\": 1");
    assert_mentions(&refused("run"), &["summary.json"]);
    assert!(!folder.path("page.html").exists());
}

/// Opens a page in Chromium with `browse.js` added to it, and gives what that saw.
fn browse(folder: &Folder, page: &str) -> Value {
    let errors = "<script>const errors = []; onerror = (text) => errors.push(text);</script>";
    let probe = format!("<script>{}</script></body>", include_str!("browse.js"));
    let html = folder.read(page).replacen("<body>", &format!("<body>{errors}"), 1);
    folder.write("probed.html", html.replace("</body>", &probe));
    let is_root = folder.path("probed.html").metadata().unwrap().uid() == 0;
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --dump-dom";
    let output = Command::new(std::env::var("CHROMIUM").unwrap_or("chromium".into()))
        .args(quiet.split_whitespace().chain(is_root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(format!("file://{}", folder.path("probed.html").display()))
        .output()
        .expect("Chromium is on the PATH, or named by CHROMIUM");
    let dom = String::from_utf8_lossy(&output.stdout);
    let seen = dom
        .split_once("<script id=\"seen\" type=\"text/plain\">")
        .and_then(|(_, it)| it.split_once("</script>"));
    let (seen, _) = seen.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    serde_json::from_str(seen).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn pages_work_in_chromium() {
    let folder = pages();
    for (source, _) in KINDS {
        let seen = browse(&folder, &format!("{source}.html"));
        let faults = ["errors", "injected", "fetched", "blank"].map(|name| seen[name].to_string());
        assert_eq!(faults, ["[]", "0", "0", "[]"], "{source}");
        assert_mentions(&seen["tips"].to_string(), &[HOSTILE]);
        if source != "log.jsonl" {
            continue;
        }
        assert_mentions(&seen["tips"].to_string(), &["=1+1, at berth"]);
        let [start, towing, end] = [0, 1, 2].map(|moment| &seen["moments"][moment]);
        assert_eq!(
            [&start["clock"], &end["clock"]],
            ["2025-01-01 00:00 UTC", "2027-01-01 00:00 UTC"]
        );
        assert_eq!(start["vessels"], serde_json::json!([]));
        assert_mentions(&towing["turbines"].to_string(), &["on tow\\nstopped (swap)"]);
        assert_mentions(&towing["vessels"].to_string(), &["(tug)\\ntowing"]);
        for (turbine, row) in folder.table("run/turbines.csv").iter().enumerate() {
            let at = format!(
                "{}, at berth {}\n",
                row["name"].trim_start_matches('\''),
                row["last_berth"]
            );
            assert_mentions(end["turbines"][turbine].as_str().unwrap(), &[&at]);
        }
        assert_ne!(start["places"], end["places"]);
    }
}

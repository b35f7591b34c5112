//! `compare` and `study`.

use std::process::Stdio;

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, mean, number, shared};

/// Four turbines that wear out within a few years, so that runs are quick and swaps matter.
pub(crate) const SMALL_WORLD: &str = r#"(
    version: 1, extends: "hywind-40", years: 2,
    layout: Grid(rows: 2, columns: 2), weather: (direction_bin_deg: 30),
    turbine: (fatigue: (life_years: 1.2), failures: {"replacement": (life: Normal(mean_h: 5000))}),
)"#;

const TABLES: [&str; 5] = ["runs", "years", "points", "point_years", "effects"];

/// A folder with the small world, and with `study.ron`, which has these fields beside its world.
pub(crate) fn study_folder(fields: &str) -> Folder {
    let folder = Folder::new();
    folder.write("small.ron", SMALL_WORLD);
    folder.write("study.ron", format!("(version: 1, world: \"small.ron\",\n{fields})"));
    folder
}

fn assert_same_files(folder: &Folder, [a, b]: [&str; 2]) {
    let tables =
        TABLES.iter().flat_map(|table| [format!("{table}.csv"), format!("{table}.parquet")]);
    for name in tables.chain(["summary.json", "journal.jsonl"].map(String::from)) {
        let read = |out: &str| std::fs::read(folder.path(out).join(&name)).unwrap();
        assert!(read(a) == read(b), "{name} differs");
    }
}

#[test]
fn a_world_differs_from_itself_by_exactly_zero() {
    let found = study_folder("").json(&["compare", "small.ron", "small.ron", "--runs", "3"]);
    let years = found["years"].as_array().unwrap();
    assert_eq!(years.len(), 2);
    for differences in years.iter().chain([&found]).map(|of| of["difference"].as_object().unwrap())
    {
        assert!(!differences.is_empty());
        assert!(
            differences
                .values()
                .flat_map(|of| of.as_object().unwrap().values())
                .all(|it| it == 0.0)
        );
    }
}

#[test]
fn a_comparison_is_the_difference_of_two_runs_seed_by_seed() {
    let (folder, never) = (study_folder(""), "swaps.trigger=Never");
    let seeds = ["--seed", "7", "--runs", "3"];
    let json = |arguments: &[&str]| folder.json(&[arguments, &seeds].concat());
    let found = json(&["compare", "small.ron", "small.ron", "--set-a", never]);
    let a = json(&["run", "small.ron", "--set", never, "--out", "a"]);
    let b = json(&["run", "small.ron", "--out", "b"]);
    assert_eq!([&found["a"]["digest"], &found["b"]["digest"]], [&a["digest"], &b["digest"]]);

    let incomes = |out: &str| {
        folder.table(out).into_iter().map(|row| row["net_income"].parse::<f64>().unwrap())
    };
    let gains: Vec<_> =
        incomes("b/runs.csv").zip(incomes("a/runs.csv")).map(|(b, a)| b - a).collect();
    let (gain, expected) =
        (&found["difference"]["net_income"], mean(&b, "net_income") - mean(&a, "net_income"));
    let se = (gains.iter().map(|it| (it - expected) * (it - expected)).sum::<f64>() / 6.0).sqrt();
    assert!(se > 0.0);
    assert_near(number(&gain["mean"]), expected, 1e-3);
    assert_near(number(&gain["high"]), expected + 4.302_653 * se, se * 1e-5);
    assert_eq!(&found["years"][1]["difference"]["net_income_to_date"], gain);
}

/// A hundred comparisons on three seeds each, of a difference whose true mean is zero: the two
/// worlds differ only in which of two like failure modes, with streams of their own, is paid for.
#[test]
fn intervals_of_whole_runs_cover_a_known_answer() {
    use windmoor_studies::paired::{Comparison, Journal};
    use windmoor_studies::{Ensemble, Workers};
    let world = |costs: [u32; 2]| {
        let [a, b] = costs.map(|cost| {
            format!("(life: Normal(mean_h: 300, deviation: 0.4), repair: (at: Remote, work_h: 1, cost: {cost}))")
        });
        let text = format!(
            r#"(version: 1, extends: "hywind-40-fixed", years: 1, layout: Grid(rows: 1, columns: 1),
            turbine: (failures: {{"minor": None, "major": None, "replacement": None, "a": {a}, "b": {b}}}))"#
        );
        (String::new(), windmoor_worlds::Draft::from_text("world", &text).unwrap())
    };
    let (worlds, weather) = ([world([1_000, 0]), world([0, 1_000])], Default::default());
    let covers = |trial: &u64| {
        let seeds = Ensemble::new(3 * trial, 3).unwrap();
        let comparison = Comparison::new(worlds.clone(), seeds, 0.8, &weather).unwrap();
        let (mut journal, workers) = (Journal::default(), Workers::new(1.try_into().ok()).unwrap());
        comparison.plan().run(&workers, &mut journal, |_| || ()).unwrap();
        !comparison.gather(&journal, None).unwrap().difference["parts_cost_per_year"]
            .excludes_zero()
    };
    // Three standard deviations either side of 80.
    let covered = (0..100).filter(covers).count();
    assert!((68..=92).contains(&covered), "{covered}");
}

#[test]
fn a_point_is_the_run_that_its_settings_give() {
    let folder = study_folder(
        r#"runs: 2, set: ["years=1"], cases: {"=1+1": ["swaps.tugs=2"]},
        factors: {
            "swaps": (options: {"off": ["swaps.trigger=Never"], "on": []}),
            "economics.price_per_mwh": (scale: true, range: (0.5, 1.5), steps: 2),
        }"#,
    );
    let found = folder.json(&["study", "study.ron", "--seed", "4", "--out", "out"]);
    let settings =
        ["--set", "swaps.tugs=2", "--set", "economics.price_per_mwh=225", "--years", "1"];
    let run = folder.json(&[&["run", "small.ron", "--seed", "5"][..], &settings].concat());
    let rows = folder.table("out/runs.csv");
    let last =
        ["point", "seed", "case", "swaps_level", "economics.price_per_mwh"].map(|it| &rows[7][it]);
    assert_eq!(
        (rows.len(), last),
        (8, ["4", "5", "'=1+1", "on", "1.5"].map(String::from).each_ref())
    );
    assert_eq!(run["digest"], rows[7]["digest"]);
    assert_eq!(found["points"][0]["difference"]["net_income"]["mean"], 0.0);
}

/// Fixed costs are known exactly, and add up, so every design must find just their effects.
#[test]
fn every_design_finds_known_effects() {
    for (design, points) in
        [("Grid", 27), ("Taguchi", 9), ("OneAtATime", 10), ("LatinHypercube(12)", 12)]
    {
        let folder = study_folder(&format!(
            r#"runs: 1, design: {design}, responses: [(metric: "operations_cost_per_year")],
            set: ["years=1", "economics.operations_per_turbine_year=0",
                  "economics.fixed_costs_per_year={{\"a\": 1200, \"b\": 1200}}"],
            factors: {{
                "small": (fields: "economics.fixed_costs_per_year.a", levels: [1200, 2400, 3600]),
                "large": (fields: "economics.fixed_costs_per_year.b", range: (1200, 121200)),
                "idle": (fields: "economics.co2_kg_per_l", levels: [1, 2, 3]),
            }}"#
        ));
        let found = folder.json(&["study", "study.ron"]);
        let factors = &found["effects"][0]["factors"];
        assert_eq!(found["points"].as_array().unwrap().len(), points);
        assert_eq!(factors[1]["rank"], 1);
        if design.starts_with("Latin") {
            assert_eq!(factors[1]["best"], "1200 to 31200");
            assert_near(number(&factors[1]["range"]), 90_000.0, 12_400.0);
            continue;
        }
        for (factor, range) in [2_400.0, 120_000.0, 0.0].into_iter().enumerate() {
            assert_near(number(&factors[factor]["range"]), range, 0.5);
        }
        assert_eq!(factors[1]["best"], if design == "OneAtATime" { "unchanged" } else { "1200" });
        assert_eq!(factors[1]["range_db"].is_number(), design == "Taguchi");
    }
}

#[test]
fn a_hypercube_gives_each_whole_number_an_equal_share() {
    let folder = study_folder(
        r#"runs: 1, set: ["years=1"], design: LatinHypercube(12),
        factors: {"swaps.tugs": (range: (1, 6), whole: true)}"#,
    );
    let found = folder.json(&["study", "study.ron", "--out", "out"]);
    let mut tugs: Vec<_> =
        folder.table("out/runs.csv").iter().map(|row| row["swaps.tugs"].clone()).collect();
    tugs.sort();
    assert_eq!(tugs.concat(), "112233445566");
    let parts = found["effects"][0]["factors"][0]["levels"].as_array().unwrap();
    assert!(
        parts.iter().map(|it| it["level"].as_str().unwrap()).eq(["1 to 2", "3", "4 to 5", "6"])
    );
}

#[test]
fn a_study_adds_seeds_until_it_is_precise_on_any_number_of_threads() {
    let fields = r#"runs: 2, set: ["years=1"], factors: {"swaps.tugs": (levels: [1, 2])},
        until: (metric: "failures", half_width: 1.5, max_runs: MOST)"#;
    let folder = study_folder(&fields.replace("MOST", "200"));
    let found = folder.json(&["study", "study.ron", "--threads", "1", "--out", "one"]);
    folder.ok(&["study", "study.ron", "--threads", "3", "--out", "three"]);
    assert_same_files(&folder, ["one", "three"]);
    assert!((6.0..200.0).contains(&number(&found["runs"])), "{}", found["runs"]);
    assert!(number(&found["precision"]["reached"]) <= 1.5);
    let capped = study_folder(&fields.replace("MOST", "4")).json(&["study", "study.ron"]);
    assert_eq!((&capped["runs"], &capped["precision"]["is_met"]), (&4.into(), &false.into()));
}

#[test]
fn a_killed_study_resumes_without_losing_or_repeating_a_run() {
    let folder = study_folder(r#"runs: 100, factors: {"swaps.tugs": (levels: [1, 2])}"#);
    let study = |out| ["study", "study.ron", "--threads", "1", "--out", out];
    folder.ok(&study("whole"));
    let mut child = folder.command(&study("cut")).stdout(Stdio::null()).spawn().unwrap();
    let journal = || std::fs::read_to_string(folder.path("cut/journal.jsonl")).unwrap_or_default();
    while journal().lines().count() < 10 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();

    // A mark in a kept run shows that it is not made again. The last line is torn.
    let kept = journal();
    assert!(!folder.path("cut/runs.csv").exists(), "the study ended before it was killed");
    let digest = &folder.table("whole/runs.csv")[0]["digest"];
    folder.write("marked/journal.jsonl", kept.replace(digest, &"0".repeat(64)));
    folder.write("cut/journal.jsonl", &kept[..kept.len() - 40]);
    folder.ok(&study("cut"));
    assert_same_files(&folder, ["whole", "cut"]);
    folder.ok(&study("marked"));
    assert_eq!(folder.table("marked/runs.csv")[0]["digest"], "0".repeat(64));

    // Runs of a world that has changed since are not taken for its own.
    folder.write("small.ron", SMALL_WORLD.replace("1.2", "1.3"));
    folder.ok(&[&study("marked")[..], &["--runs", "1"]].concat());
    assert_ne!(folder.table("marked/runs.csv")[0]["digest"], "0".repeat(64));
}

#[test]
fn mistakes_are_refused_before_any_run() {
    let huge =
        (0..30).map(|it| format!("\"f{it}\": (range: (0, 1), steps: 50),")).collect::<String>();
    let mistakes: [(&str, &[&str]); 13] = [
        (r#"factors: {"swaps.tugz": (levels: [1, 2])}"#, &["study.ron:2", "did you mean `tugs`"]),
        (r#"factors: {"swaps.tugs": (levels: [1, 2, 99])}"#, &["study.ron:2", "above its limit"]),
        (r#"factors: {"vessels.tugg.day_rate": (levels: [1])}"#, &["did you mean `tug`"]),
        (r#"factors: {"swaps.tugz": (scale: true, levels: [2])}"#, &["did you mean `tugs`"]),
        (r#"factors: {"swaps.trigger": (scale: true, levels: [2])}"#, &["cannot be scaled"]),
        (r#"factors: {"years": (levels: [1], range: (1, 2))}"#, &["just one of"]),
        (r#"factors: {"years": (levels: [1, 2])}"#, &["the study varies it"]),
        (r#"cases: {"a": ["years=2"], "b": ["years=3"]}"#, &["the study varies it"]),
        (r#"baseline: ["swaps.trigger=Nevr"]"#, &["did you mean `Never`"]),
        (r#"set: ["weather.files=[\"none.csv\"]"]"#, &["none.csv"]),
        (
            r#"desing: Grid, responses: [(metric: "net_incom")]"#,
            &["`design`", "`net_income`", "2 mistakes"],
        ),
        (r#"runs: 900000, factors: {"swaps.tugs": (levels: [1, 2])}"#, &["limit of 1000000 runs"]),
        (&format!("factors: {{{huge}}}"), &["the limit is 10,000", "LatinHypercube"]),
    ];
    for (fields, words) in mistakes {
        let folder = study_folder(fields);
        assert_mentions(
            &folder.refused(&["study", "study.ron", "--years", "1", "--out", "out"]),
            words,
        );
        assert!(!folder.path("out").exists(), "{fields}");
    }
    let folder = study_folder("");
    folder.write("new.ron", "(version: 2, novelty: 1)");
    folder.write("suite.ron", r#"(version: 1, parts: ["suite.ron"])"#);
    assert_mentions(&folder.refused(&["study", "new.ron"]), &["upgrade windmoor"]);
    assert_mentions(&folder.refused(&["study", "small.ron"]), &["a world, and not a study"]);
    assert_mentions(&folder.refused(&["study", "suite.ron"]), &["parts of its own"]);
    assert_mentions(&folder.refused(&["study", "brook"]), &["did you mean `brooks`"]);
}

#[test]
fn built_in_studies_are_sound_and_the_l9_is_the_papers() {
    let folder = study_folder("");
    for study in folder.json(&["study"])["studies"].as_array().unwrap() {
        assert_eq!(folder.json(&["study", study["name"].as_str().unwrap(), "--check"])["ok"], true);
    }
    let found =
        folder.json(&["study", "brooks-l9", "--world", "small.ron", "--years", "1", "--runs", "1"]);
    let controllers =
        found["points"].as_array().unwrap()[..9].iter().map(|it| &it["levels"]["controller"]);
    let table_5 =
        ["Local", "Central", "Both", "Central", "Both", "Local", "Both", "Local", "Central"];
    assert!(controllers.eq(table_5.map(Value::from).iter()));
}

#[test]
#[ignore = "reads ../shared"]
fn the_papers_conclusions_on_swaps_reproduce() {
    let weather = shared("weather/scotland_2021.csv");
    let study = |name| Folder::new().json(&["study", name, "--weather", &weather]);
    let l9 = study("brooks-l9");
    let incomes: Vec<_> = l9["effects"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["metric"] == "net_income")
        .collect();
    assert!(!incomes.is_empty());
    for effects in incomes {
        let trigger = &effects["factors"][1];
        assert_eq!((&trigger["rank"], &trigger["best"]), (&1.into(), &"BeforeReplacement".into()));
    }
    let points = &study("brooks-end-of-life")["points"];
    let gain = |point: usize, year: usize| number(&points[point]["years"][year - 1]["gain"]);
    assert_eq!(points[2]["levels"]["strategy"], "Replace");
    assert!((28..=35).any(|year| gain(2, year) > 0.0));
    assert!((0..3).all(|point| gain(point, 50) < 0.0));
}

fn one_year(folder: &Folder, world: &str, fields: &str) {
    folder.write("s.ron", format!(r#"(version: 1, world: "{world}", set: ["years=1"], {fields})"#));
}

#[test]
fn an_option_may_not_undo_another_factor() {
    let (folder, price) = (Folder::new(), "economics.price_per_mwh");
    let market = format!(r#""market": (options: {{"a": ["{price}=60"], "b": []}})"#);
    one_year(
        &folder,
        "hywind-40",
        &format!(r#"factors: {{"{price}": (levels: [5, 9]), {market}}}"#),
    );
    assert_mentions(&folder.refused(&["study", "s.ron"]), &["both set `economics.price_per_mwh`"]);
}

#[test]
fn levels_keep_their_names_and_a_range_meets_zero_exactly() {
    let folder = Folder::new();
    let factors =
        r#"{"site.longitude_deg": (range: (-0.3, 0.1), steps: 5), "tag": (options: {"007": []})}"#;
    one_year(&folder, "hywind-40", &format!("runs: 1, factors: {factors}"));
    folder.ok(&["study", "s.ron", "--out", "out"]);
    let rows = folder.table("out/points.csv");
    let row = rows.iter().find(|row| row["point"] == "4").unwrap();
    assert_eq!([&row["site.longitude_deg"], &row["tag"]], ["0", "007"]);
    let other = ["study", "s.ron", "--out", "out", "--set", "economics.discount_rate=0.01"];
    assert!(!String::from_utf8(folder.exiting(&other, 0).stderr).unwrap().contains("resuming"));
}

#[test]
fn a_study_warns_of_any_point_whose_level_has_no_effect() {
    let folder = Folder::new();
    for (world, factor, warning) in [
        ("maine-100", r#""storms.dates": (levels: [[], ["2060-01-01"]])"#, "never strikes"),
        (
            "hywind-40",
            r#""vessels.boat.hire": (levels: [Owned, AsNeeded, Seasonal([])])"#,
            "never be done",
        ),
        ("priced.ron", r#""economics.price_per_mwh": (levels: [1, 2])"#, "has no effect"),
    ] {
        let prices = r#"economics: (prices: Table([("2025-01-01", 50)]))"#;
        folder.write("priced.ron", format!(r#"(version: 1, extends: "hywind-40", {prices})"#));
        one_year(&folder, world, &format!("runs: 1, factors: {{{factor}}}"));
        assert_mentions(&folder.json(&["study", "s.ron"])["warnings"].to_string(), &[warning]);
    }
}

#[test]
fn a_precision_says_whether_it_is_of_a_difference() {
    let folder = Folder::new();
    let until = "until: (difference: true, half_width: 1e9), runs: 2";
    one_year(&folder, "hywind-40", &format!(r#"baseline: ["swaps.trigger=Never"], {until}"#));
    assert_mentions(&folder.ok(&["study", "s.ron"]), &["The difference in net_income is known"]);
}

//! Mistakes in worlds and options: each gets a place and a cure, and none a panic.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use windmoor_studies::Scenario;
use windmoor_worlds::{Draft, World, built_in_world};

use crate::support::{Folder, Run, assert_mentions};

fn hywind() -> &'static str {
    built_in_world("hywind-40").unwrap().text
}

fn refusal(text: impl AsRef<[u8]>) -> String {
    let folder = Folder::new();
    folder.write("farm.ron", text);
    folder.refused(&["check", "farm.ron"])
}

#[test]
fn every_mistake_is_reported_at_once() {
    let said = refusal(
        r#"(
    version: 1,
    extends: "hywind-40",
    yeers: 20,
    site: (latitude_deg: NaN, hub_distance_km: -5),
    layout: List([(0, 0), (900, 0),
                  (x_m: 900, y_m: 0)]),
    turbine: (rotor_diameter_m: 156, failures: {"minor": (repair: (needs: "baot"))}),
    swaps: (controller: Centrel, tugs: 1.5),
    economics: (price_per_mwh: "dear", discount_rate: 3),
)"#,
    );
    for parts in [
        &["no field `yeers`", "farm.ron:4:5", "did you mean `years`?"][..],
        &["`site.latitude_deg` is NaN", "farm.ron:5:26", "from -90 to 90"],
        &["is -5, but cannot be negative", "farm.ron:5:48"],
        &["berths 2 and 3 are in the same place", "farm.ron:7:19", "(x_m: 900, y_m: 0)"],
        &["no vessel can do `minor`", "farm.ron:8:75", "did you mean `boat`?"],
        &["cannot be `Centrel`", "did you mean `Central`?"],
        &["`swaps.tugs` cannot be `1.5`", "a whole number"],
        &["cannot be `\"dear\"`", "farm.ron:10"],
        &["`economics.discount_rate` is 3, above its limit"],
        &["9 mistakes found"],
    ] {
        assert_mentions(&said, parts);
    }
}

#[test]
fn a_convoy_must_have_hours_in_common() {
    let world = |tug_shift: &str| {
        format!(
            r#"(version: 1, extends: "hywind-40-fixed",
                turbine: (failures: {{"replacement": (repair: (also_needs: ["tug"]))}}),
                vessels: {{"barge": (shifts: [(22, 12)]), "tug": (shifts: [{tug_shift}])}})"#
        )
    };
    for apart in ["(12, 22)", "(11.5, 22.5)"] {
        assert_mentions(&refusal(world(apart)), &["`replacement`", "shifts overlap too little"]);
    }
    for together in ["(11, 22)", "(12, 23)", "(0, 24)"] {
        Draft::from_text("farm.ron", &world(together)).unwrap().check().unwrap();
    }
}

#[test]
fn a_mistake_is_placed_in_the_file_that_has_it() {
    let folder = Folder::new();
    folder.write("base.ron", "(version: 1, extends: \"hywind-40\",\n site: (latitude_deg: 99))");
    folder.write("top.ron", "(version: 1, extends: \"base.ron\", years: 0, years: 0)");
    let said =
        folder.refused(&["run", "top.ron", "--set", "vessels.tugg.day_rate=1", "--set", "oops"]);
    assert_mentions(
        &said,
        &["base.ron:2:23", "top.ron:1:52", "given twice", "did you mean `tug`?", "path=value"],
    );
}

#[test]
fn berths_may_share_a_place_only_without_wakes_and_swaps() {
    let (folder, heaped) =
        (Folder::new(), ["check", "hywind-40", "--set", "layout.column_spacing_d=0"]);
    for setting in ["wakes.model=Off", "swaps.trigger=Never"] {
        assert_mentions(
            &folder.refused(&[&heaped[..], &["--set", setting]].concat()),
            &["in the same place"],
        );
    }
    folder
        .ok(&[&heaped[..], &["--set", "wakes.model=Off", "--set", "swaps.trigger=Never"]].concat());
}

#[test]
fn a_circle_of_worlds_is_named() {
    let folder = Folder::new();
    folder.write("a.ron", r#"(version: 1, extends: "sub/b.ron")"#);
    folder.write("sub/b.ron", r#"(version: 1, extends: "../a.ron")"#);
    assert_mentions(
        &folder.refused(&["check", "a.ron"]),
        &["in a circle: a.ron -> sub/b.ron -> a.ron", "b.ron:1:23"],
    );
}

#[test]
fn any_usual_encoding_and_line_end_gives_the_same_world() {
    let (folder, text) =
        (Folder::new(), hywind().replace("\"GBP\"", "\"£\"").replace('\n', "\r\n"));
    let wide = |mark: &str, to_bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()
    };
    let expected =
        folder.ok(&["check", "hywind-40", "--resolved", "--set", "economics.currency=£"]);
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        wide("\u{feff}", u16::to_le_bytes),
        wide("\u{feff}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        text.chars().map(|latin| latin as u8).collect(),
    ] {
        folder.write("farm.ron", bytes);
        assert_eq!(folder.ok(&["check", "farm.ron", "--resolved"]), expected);
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let folder = Folder::new();
    for (options, complaint) in [
        (&["--years", "501"][..], "from 1 to 500"),
        (&["--years", "-1"], "cannot be negative"),
        (&["--set", "layout=(rows: 5000, columns: 5000)"], "the limit is 5000"),
        (
            &["--set", "layout=(rows: 50, columns: 100)", "--set", "weather.direction_bin_deg=1"],
            "too many wakes",
        ),
        (
            &[
                "--set",
                "layout=(rows: 50, columns: 100)",
                "--years",
                "500",
                "--set",
                "turbine.failures.minor.life.mean_h=5",
            ],
            "jobs; the limit",
        ),
        (&["--runs", "0"], "ask for 1 to"),
        (&["--runs", "2", "--seed", "18446744073709551615"], "lower seed"),
        (&["--threads", "0"], "--threads"),
    ] {
        assert_mentions(&folder.refused(&[&["run", "hywind-40"], options].concat()), &[complaint]);
    }
    folder.ok(&[
        "check",
        "hywind-40",
        "--years",
        "500",
        "--set",
        "layout=(rows: 50, columns: 100)",
    ]);
    for opening in ["(a: ", "[", "Some(", "/*", "{\"a\": "] {
        assert_mentions(&refusal(opening.repeat(100_000)), &["nested more than 16 deep"]);
    }
    assert_mentions(&refusal(" ".repeat(65 << 20)), &["limit of 64 MiB"]);
    assert_mentions(&refusal(format!("[{}]", "1,".repeat(5 << 20))), &["more than 4000000 values"]);
}

#[test]
fn what_is_no_world_is_told_so() {
    assert_mentions(&refusal("(version: 2, future: 1)"), &["upgrade windmoor"]);
    assert_mentions(
        &refusal("(version: 1\n years: 3)"),
        &["not valid RON", "farm.ron:2:2", "missing comma"],
    );
    assert_mentions(&refusal("[1, 2]"), &["not a world"]);
    assert_mentions(&refusal([0xff, 0, 7, 200]), &["farm.ron"]);
    assert_mentions(&Folder::new().refused(&["run", "hywind40"]), &["did you mean `hywind-40`?"]);
}

/// Every numeric field at each end of its range must be refused or run soundly.
#[test]
fn the_ends_of_every_range_run_or_are_refused() {
    let mut ran = 0;
    for field in World::fields() {
        let path = field
            .path
            .replace("failures.*", "failures.replacement")
            .replace("vessels.*", "vessels.tug");
        let range =
            field.shape.split_once("number from ").and_then(|(_, range)| range.split_once(" to "));
        let Some((low, high)) = range.filter(|_| !path.contains('*') && path != "years") else {
            continue;
        };
        for end in [low, high.split(',').next().unwrap()] {
            let mut draft = Draft::open("hywind-40").unwrap();
            let small = [
                "years=1",
                "layout=(rows: 2, columns: 2)",
                "turbine.failures.replacement.life.mean_h=3000",
                "turbine.fatigue.life_years=0.5",
            ];
            small.iter().for_each(|setting| draft.set("test", setting));
            draft.set("test", &format!("{path}={end}"));
            if let Ok(world) = draft.check()
                && world.layout.berth_count() < 100
                && let Ok(scenario) = Scenario::new(world)
            {
                println!("{path}={end}");
                assert!(
                    Run::new(&scenario, 1)
                        .results()
                        .metrics()
                        .iter()
                        .all(|metric| metric.value.is_finite())
                );
                ran += 1;
            }
        }
    }
    assert!(ran > 100, "only {ran} ran");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_damage_to_a_world_causes_a_panic(
        cuts in prop::collection::vec((0.0..1.0_f64, 0..12_usize, "[-(){}\\[\\],:\"'#/*\\\\ \nr0-9eé.]{0,3}|None|Some\\(1\\)|inf|1e999|\\(\\)"), 1..4),
    ) {
        let mut text = hywind().to_owned();
        for (place, length, insert) in cuts {
            let start = text.floor_char_boundary((place * text.len() as f64) as usize);
            text.replace_range(start..text.floor_char_boundary(start + length), &insert);
        }
        if let Err(error) = Draft::from_text("farm.ron", &text).and_then(|draft| draft.check()) {
            let said = error.to_string();
            prop_assert!(said.contains("farm.ron") && said.contains("help:"), "{said}");
        }
    }

    #[test]
    fn no_setting_causes_a_panic(setting in "(layout|turbine\\.curve|vessels|swaps\\.reach|\"|é|1|\\.| ){1,4}=?[-(){}\\[\\],:\"é1a ]{0,6}") {
        let mut draft = Draft::open("hywind-40").unwrap();
        draft.set("--set", &setting);
        if let Err(error) = draft.check() {
            prop_assert!(error.to_string().contains("help:"));
        }
    }
}

#[test]
fn a_world_states_its_format_and_has_no_unknown_keys() {
    let folder = Folder::new();
    for (fields, said) in [
        ("years: 1", "`version` is missing"),
        ("version: 2", "upgrade windmoor"),
        ("version: 1, hub: (tecnicians: 5)", "did you mean `technicians`"),
    ] {
        folder.write("farm.ron", format!("(extends: \"dinwoodie\", {fields})"));
        assert_mentions(&folder.refused(&["check", "farm.ron"]), &[said]);
    }
}

/// `hywind-40` with these fields, as a file.
fn extended(fields: &str) -> String {
    format!("(version: 1, extends: \"hywind-40\",\n{fields})")
}

#[test]
fn a_job_must_fit_a_vessel_s_charter_and_daylight() {
    let unbroken = "turbine: (failures: {\"replacement\": (repair: (resumable: false))})";
    let charter = |terms: &str| {
        format!(
            "{unbroken}, vessels: {{\"barge\": (hire: OnCall(charter_days: 2), work: (daylight_only: false, {terms}))}}"
        )
    };
    let boat = |fields: &str| format!("vessels: {{\"boat\": ({fields})}}");
    let tug = |fields: &str| boat(fields).replace("boat", "tug");
    let night_shift = |to_h| boat(&format!("shifts: [(0, {to_h})], sails_within_shift: false"));
    for (refused, said, accepted) in [
        (charter(""), "in a charter of 48.0 h", charter("overruns_hire: true")),
        (night_shift(3), "1.0 h of daylight", night_shift(5)),
        (tug("shifts: [(23, 1)]"), "no vessel can do a swap", tug("shifts: [(23, 6)]")),
    ] {
        assert_mentions(&refusal(extended(&refused)), &["no vessel can do", said]);
        crate::support::world(&extended(&accepted), &[]);
    }
}

#[test]
fn missing_files_and_bad_cells_are_reported_with_the_rest() {
    let folder = Folder::new();
    folder.write("layout.csv", "x_m,y_m\n0,0\nabc,0\n1800,\n2700,NaN\n");
    folder.write("curves.csv", "");
    let fields = r#"yeers: 3, weather: (files: ["nope.csv"], first_year: 2030, last_year: 2000),
        layout: File("layout.csv"), turbine: (curve: File("curve.csv"))"#;
    folder.write("farm.ron", extended(fields));
    let said = folder.refused(&["check", "farm.ron"]);
    assert_mentions(
        &said,
        &[
            "`yeers`",
            "names `nope.csv`",
            "farm.ron:2:29",
            "from 2030 to 2000",
            "did you mean `curves.csv`?",
        ],
    );
    assert_mentions(&said, &["layout.csv:3", "layout.csv:4", "layout.csv:5", "7 mistakes"]);
}

#[test]
fn common_slips_get_their_own_cures() {
    for (fields, said) in [
        ("layout: Grid(row_spacing_d: 0, axis: 3)", "are in the same place"),
        ("vessels: {\"baot\": (day_rate: 10)}", "did you mean `boat`? If not, add `speed_kn:`"),
        ("site: (latitude_deg: 57,5)", "with a decimal point"),
        (r#"vessels: {"boat": (day_rat: 1, shifts: [(8, 9)])}"#, "no vessel can do `minor`"),
        ("layout: File(\".\")", "`layout` names a folder"),
        ("layout: File(layout.csv)", "in double quotes"),
        ("years: 200, economics: (price_inflation: 0.2)", "multiplies money by 5.7e15"),
    ] {
        assert_mentions(&refusal(extended(fields)), &[said]);
    }
}

#[test]
fn what_is_legal_but_doubtful_draws_a_warning() {
    let big = "turbine_types: {\"big\": (rotor_diameter_m: 240, hub_height_m: 110, curve: Table([(0, 9, 0.8), (30, 9, 0.8)]))}";
    let folder = Folder::new();
    let warnings = |fields: &str, settings: &[&str]| {
        folder.write("farm.ron", extended(fields));
        String::from_utf8(folder.exiting(&[&["check", "farm.ron"], settings].concat(), 0).stderr)
            .unwrap()
    };
    assert_mentions(&warnings(big, &[]), &["no berth has `turbine_types.big`"]);
    let named = "layout: List([(x_m: 0, y_m: 0, name: \"A\"), (x_m: 900, y_m: 0, name: \"A\", turbine_type: \"big\")])";
    let said = ["reach into the sea", "hub at 110 m", "never fails", "two berths are named `A`"];
    assert_mentions(&warnings(&format!("{big}, {named}"), &[]), &said);
    for (fields, is_absent) in [
        ("hire: Seasonal([])", true),
        (r#"hire: Seasonal([("06-01", "08-31", 2002, 2005)])"#, true),
        (r#"shifts: [(8, 16)], slow_seasons: [(season: ("01-01", "12-31"), speed_kn: 1)]"#, true),
        (r#"hire: Seasonal([("12-30", "01-02")])"#, false),
        (r#"closed_seasons: [("03-01", "02-29")]"#, true),
        (r#"closed_seasons: [("01-01", "12-31", 2025, 2026)]"#, false),
    ] {
        let said = warnings(&format!("vessels: {{\"boat\": ({fields})}}"), &[]);
        assert_eq!(said.contains("`minor`, `major` can never be done"), is_absent, "{fields}");
    }
    let rare = "vessels: {\"barge\": (hire: OnCall(at_jobs: 1000, charter_days: 30))}";
    assert_mentions(&warnings(rare, &[]), &["never be so many"]);

    let curve = "turbine: (curve: Table([(0, 9, 0.8), (30, 9, 0.8)]))";
    assert_mentions(&warnings(curve, &[]), &["the thrust in `turbine.curve` has no effect"]);
    assert_eq!(warnings(curve, &["--set", "turbine.constant_ct=0.7"]), "");
    assert_eq!(warnings("turbine: (curve: Table([(0, 9), (30, 9)]))", &[]), "");
    let prices = "economics: (prices: Table([(\"2025-01-01\", 50)]))";
    assert_eq!(warnings(prices, &[]), "");
    assert_mentions(&warnings(prices, &["--set", "economics.price_per_mwh=9"]), &["has no effect"]);

    for built_in in windmoor_worlds::BUILT_IN_WORLDS {
        let draft = Draft::open(built_in.name).unwrap();
        let said = [draft.overruled(), draft.check().unwrap().doubts()].concat();
        assert!(said.is_empty(), "{}: {said:?}", built_in.name);
    }
}

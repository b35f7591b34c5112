//! Storms in the farm's life.

use windmoor_replays::terms::{Account, Activity, Wait};
use windmoor_replays::{Fact, FarmState, Fold, Id, Record};

use crate::support::{Folder, Run, assert_mentions, assert_near, scenario, words};

const STORM_H: f64 = 24.0 * 31.0;

/// Five berths in one string down the wind, in which berth 5 is next to the substation. Nothing is
/// left to chance: the windward anchor of berth 3 fails, and no other can.
const ONE_FAILURE: [&str; 7] = [
    "years=1",
    "layout=(rows: 5, columns: 1)",
    "storms=(return_period_years: None, dates: [\"2025-02-01\"])",
    "storms.lines.mean_kn=1e6",
    "storms.anchors=(variation: 0, factors: [2, 2, 2, 0.5, 2, 2, 2, 2, 2, 2, 2])",
    "vessels.tug.count=2",
    "port=(quay_slots: 1, crews: 1)",
];

fn in_calm(world: &str, settings: &[&str]) -> Run {
    Run::in_hours(&scenario(world, &[&ONE_FAILURE, settings].concat()), |_| (12.0, 180.0, 1.0))
}

/// The kinds of a fact and of its causes, back to the first.
fn causes(run: &Run, record: &Record) -> Vec<&'static str> {
    let chain =
        std::iter::successors(Some(record), |record| run.records.get(record.cause?.index()));
    chain.map(|record| record.fact.kind()).collect()
}

#[test]
fn an_anchor_takes_its_turbines_and_their_string_until_all_is_mended() {
    let run = in_calm("maine-100-corrected", &[]);
    let counts =
        ["storms", "failed_anchors", "lost_lines", "jobs_open"].map(|name| run.metric(name));
    assert_eq!(counts, [1.0, 1.0, 2.0, 0.0]);
    assert_eq!(run.hours_of("storm_struck"), [STORM_H]);
    let mut farm = FarmState::default();
    let struck = run.facts("storm_struck")[0].time;
    run.records
        .iter()
        .take_while(|record| record.time <= struck)
        .for_each(|record| farm.apply(record));
    let levels: Vec<_> = farm.assets[..5].iter().map(|turbine| turbine.level).collect();
    assert_eq!(levels, [0.0, 0.0, 0.0, 1.0, 1.0]);

    // The anchor handler sails 92.6 km at 16 knots, and works for 14 hours.
    assert_near(run.hours_of("moorings_mended")[0], STORM_H + 3.125 + 14.0, 1e-3);
    // One slot at the quay takes the two turbines in turn, for a week each.
    let is_at_quay = |record: &&Record| {
        matches!(record.fact, Fact::WorkStarted { activity: Activity::Quay, .. })
    };
    let at_quay: Vec<_> = run.records.iter().filter(is_at_quay).map(|record| record.time).collect();
    assert!(at_quay.len() == 2 && at_quay[1] - at_quay[0] > 168 * 3_600);

    let pile = scenario("maine-100", &[]).world().storm_model().unwrap().costs.pile;
    let for_each_turbine = 208_750.0 + 11_400.0 + 481.0 * 1_675.470_481;
    let parts = pile.price(0.5) + 903_828.0 + 495_887.0 + 2.0 * for_each_turbine;
    assert_near(
        run.results().total().cost_cents[Account::Parts as usize] as f64 / 100.0,
        parts,
        0.05,
    );
    let last = causes(&run, run.facts("restored").last().unwrap());
    assert!(last.ends_with(&["damaged", "line_lost", "anchor_failed", "storm_struck"]), "{last:?}");
}

#[test]
fn a_turbine_and_its_cable_wait_for_the_anchor() {
    let late = "vessels.\"anchor handler\".hire=OnCall(mobilisation_days: 40, charter_days: 10, at_jobs: 3)";
    let run = in_calm("maine-100-corrected", &[late]);
    let mended_h = run.hours_of("moorings_mended")[0];
    assert!(mended_h > STORM_H + 40.0 * 24.0 && run.hours_of("moored")[0] > mended_h);
    // Laying a cable takes 100.5 hours.
    let restored = run.facts("restored").into_iter().zip(run.hours_of("restored"));
    let mut of_turbines = restored
        .filter(|(record, _)| matches!(record.fact, Fact::Restored { asset } if asset.index() < 5));
    assert!(of_turbines.next().unwrap().1 > mended_h + 100.5);
    assert!(run.results().total().lost_by_wait[Wait::Moorings as usize].down_s > 30 * 86_400);
    assert_eq!(run.metric("jobs_open"), 0.0);
}

#[test]
fn one_vessel_and_one_slot_recover_from_storm_upon_storm() {
    let settings = [
        "years=4",
        "storms.dates=[\"2025-02-01\", \"2025-02-03\", \"2025-02-12T07:30\", \"2025-03-20\"]",
        "storms.anchors=(variation: 0.2, factors: [0.7])",
        "storms.repairs=(anchor_handler: \"tug\", cable_vessel: \"tug\")",
        "vessels.tug.count=1",
    ];
    let scenario = scenario("maine-100-corrected", &[&ONE_FAILURE[..], &settings].concat());
    for seed in 0..10 {
        let run = Run::new(&scenario, seed);
        assert!(run.metric("lost_lines") > 0.0 && run.metric("jobs_open") == 0.0, "seed {seed}");
        let first_sailing_h = run.hours_of("departed")[0];
        assert!(first_sailing_h + 3.125 >= STORM_H + 24.0, "work starts in the storm");
    }
}

#[test]
fn only_the_corrected_behaviour_replaces_the_anchor_of_a_broken_line() {
    for (world, expected) in [("maine-100", false), ("maine-100-corrected", true)] {
        let run = in_calm(world, &["storms.anchors.factors=[5]", "storms.lines.mean_kn=3000"]);
        let mended = run.facts("moorings_mended");
        let is_expected = |record: &&Record| matches!(record.fact, Fact::MooringsMended { is_replaced, .. } if is_replaced == expected);
        assert!(mended.len() == 5 && mended.iter().all(is_expected));
    }
}

#[test]
fn storms_come_at_their_return_period() {
    let scenario = scenario("maine-100", &["years=100", "storms.return_period_years=5"]);
    let storms: usize = (0..200).map(|seed| scenario.world().storm_times(seed).len()).sum();
    assert_near(storms as f64, 4_000.0, 4.0 * 4_000.0_f64.sqrt());
}

#[test]
fn a_fleet_that_cannot_recover_is_refused_only_if_storms_come() {
    let (folder, line) = (Folder::new(), "check maine-100 --set vessels=None");
    let said = folder.refused(&words(line));
    assert_mentions(
        &said,
        &["a tow after a storm", "an anchor's replacement", "a cable's replacement"],
    );
    folder.ok(&words(&format!("{line} --set storms.return_period_years=None")));
}

#[test]
fn why_traces_the_longest_cascade_in_a_log_to_its_first_failure() {
    let settings = [
        "years=1",
        "storms.dates=[\"2025-02-01\"]",
        "storms.anchors=(factors: [1.1], torsion_factor: 0.3)",
    ];
    let run = Run::new(&scenario("maine-100-corrected", &settings), 1);
    let last = run.facts("damaged").into_iter().max_by_key(|record| causes(&run, record).len());
    let (last, folder) = (last.unwrap(), Folder::new());
    let chain = causes(&run, last);
    assert!(chain.len() > 12, "{chain:?}");

    let mut arguments = vec!["run", "maine-100-corrected", "--record", "storm.log"];
    arguments.extend(settings.iter().flat_map(|&setting| ["--set", setting]));
    folder.ok(&arguments);
    folder.ok(&["verify", "storm.log"]);
    let (status, said, _) =
        folder.step(&["storm.log"], &format!("until 2025-02-02\nwhy #{}\n", last.id));
    assert_eq!(status, 0);
    let (_, traced) = said.split_once("The chain of causes").expect(&said);
    assert!(traced.lines().nth(1).unwrap().contains("storm 1 strikes"), "{said}");
    let anchors = chain.iter().filter(|&&kind| kind == "anchor_failed").count();
    assert_eq!(traced.matches(" fails").count(), anchors, "{said}");
}

#[test]
fn an_anchor_is_one_agent_from_its_failure_to_its_bill() {
    let folder = crate::support::Folder::new();
    let run = "run maine-100-corrected --years 1 --set layout.rows=2 --set layout.columns=2 \
               --set storms.dates=[\"2025-03-01\"] --set storms.load_factor=9 --record a.jsonl";
    folder.ok(&crate::support::words(run));
    let failed = folder.json(&["events", "a.jsonl", "--kind", "anchor_failed"]);
    let anchor = format!("anchor:{}", failed["events"][0]["anchor"]);
    let told = folder.json(&["events", "a.jsonl", "--agent", &anchor]).to_string();
    crate::support::assert_mentions(&told, &["anchor_failed", "damaged", "job_raised", "paid"]);
}

//! Which lives end, stop and start anew when a turbine or a part is renewed.

use windmoor_replays::{Fact, Id, Record};

use crate::one_fault::calm;

/// The turbine's life ends at hour 876, and the barge that replaces it comes 60 days later.
const REPLACED: [&str; 4] = [
    "turbine.fatigue.life_years=0.1",
    "end_of_life=(strategy: Replace, replacement_h: 23)",
    "vessels.barge=(speed_kn: 10, hire: OnCall(mobilisation_days: 60, charter_days: 5))",
    "fault.ageing=Calendar",
];
const REPLACED_H: f64 = 876.0 + 60.0 * 24.0 + 1.0 + 23.0;

#[test]
fn a_turbine_that_waits_to_be_scrapped_is_not_worked_on() {
    let oil =
        r#"turbine.services.oil=(due: On(first: "2025-03-01"), work: (at: Remote, work_h: 1))"#;
    let run = calm(&[&REPLACED[..], &["fault.life.mean_h=1000", oil]].concat());
    assert_eq!(run.hours_of("replaced")[0], REPLACED_H);
    assert!(run.facts("failed").is_empty() && run.facts("service_due").is_empty());
}

#[test]
fn a_new_turbine_ages_by_the_calendar_even_if_something_else_keeps_it_stopped() {
    let network = r#"network=(substations: {"s": (equipment: "oss")}, strings: Even(length: 1),
        equipment: {"oss": (services: {"s": (due: On(first: "2025-03-01"),
        work: (at: Remote, work_h: 5000))})})"#;
    let run = calm(&[&REPLACED[..], &["fault.life.mean_h=1000", network]].concat());
    assert_eq!(run.hours_of("failed")[0], REPLACED_H + 1_000.0);
}

#[test]
fn a_life_too_long_to_count_still_meets_shocks() {
    let failures = |mean_h: &str| {
        let life = format!("fault.life.mean_h={mean_h}");
        let rest = ["fault.ageing=Energy", "fault.shocks=(per_year: 10, critical: 1)"];
        calm(&[&life, rest[0], rest[1], "turbine.curve=Table([(0, 9000), (50, 9000)])"])
            .hours_of("failed")
    };
    assert!(!failures("1e7").is_empty());
    assert_eq!(failures("1e9"), failures("1e7"));
}

const BLADES: [&str; 2] = ["turbine.parts.blade=(units: 3, needed: 3)", "fault.part=blade"];

#[test]
fn an_overhaul_at_the_quay_renews_every_unit_of_its_part() {
    let overhaul = r#"turbine.services.overhaul=(part: "blade", due: On(first: "2025-07-01"),
        work: (at: Port, needs: "boat", work_h: 10))"#;
    let failures =
        |renews: &str| calm(&[BLADES[0], BLADES[1], overhaul, renews]).metric("failures");
    assert_eq!(["port.renews_parts=true", "port.renews_parts=false"].map(failures), [0.0, 3.0]);
}

#[test]
fn a_new_unit_does_not_put_off_the_service_of_the_others() {
    let check = r#"turbine.services.check=(part: "blade", due: Every(days: 300),
        work: (at: Remote, work_h: 1))"#;
    let run = calm(&[BLADES[0], BLADES[1], "fault.renews_part=true", check]);
    assert_eq!(run.hours_of("service_due"), [300.0 * 24.0]);
}

#[test]
fn a_cable_that_serves_no_turbine_is_given_up() {
    let network = r#"network=(substations: {"s": ()}, strings: Even(length: 1, cable: "c"),
        equipment: {"c": (failures: {"cut": (life: Normal(mean_h: 2000, deviation: 0),
        repair: (at: Remote, work_h: 1))})})"#;
    let run =
        calm(&["turbine.fatigue.life_years=0.3", "end_of_life.strategy=Decommission", network]);
    assert_eq!(run.hours_of("failed"), [2_000.0]);
}

/// A storm on 10 July that always takes the one line of the one turbine.
const STORM: [&str; 4] = [
    "moorings=(lines: 1, radius_m: 500)",
    r#"storms=(dates: ["2025-07-10"], weather: (hours: 0), lines: (mean_kn: 1, variation: 0),
        anchors: (mean_kn: 100000, variation: 0),
        loads: {"0": (lines: [(line: 1, segments: [(15, 0)], at_anchor: [Slack])])},
        costs: (steel_per_t: 0, line: 0, anchor_laying: 0, anchor_removal: 0, disposal: 0,
            cable_per_m: 0, cable_laying_per_m: 0, towing: 0, quay_parts: 500000, quay_labour: 0,
            capacity_factor: 0.4))"#,
    r#"boat.can=["tug", "anchor handler"]"#,
    "turbine.failures=None",
];
const CABLE_VESSEL: &str = r#"vessels."cable vessel"=(speed_kn: 10, hire: OnCall(mobilisation_days: 20, charter_days: 30))"#;

#[test]
fn a_storm_sends_no_scrap_to_the_quay() {
    let ends = ["turbine.fatigue.life_years=0.5", CABLE_VESSEL];
    let run = calm(&[&STORM[..], &REPLACED[1..3], &ends].concat());
    assert_eq!((run.facts("line_lost").len(), run.facts("replaced").len()), (1, 1));
    assert!(run.facts("unmoored").is_empty());
}

#[test]
fn after_a_second_storm_a_cable_waits_for_the_lines_again() {
    let run = calm(&[
        &STORM[..],
        &[
            CABLE_VESSEL,
            r#"network=(substations: {"s": ()}, strings: Even(length: 1))"#,
            r#"storms.dates=["2025-07-10", "2025-09-10"]"#,
            "boat.can=[tug]",
            r#"vessels."anchor handler"=(speed_kn: 10, hire: OnCall(mobilisation_days: 40, charter_days: 5))"#,
            r#"vessels."cable vessel".hire.mobilisation_days=30"#,
        ],
    ].concat());
    let mended = run.facts("moorings_mended");
    let is_cable =
        |record: &&Record| matches!(record.fact, Fact::Restored { asset } if asset.index() > 0);
    let relaid = run.facts("restored").into_iter().find(is_cable).unwrap();
    assert!(mended.len() == 2 && relaid.time > mended[1].time);
}

#[test]
fn an_anchor_that_holds_no_turbine_is_not_renewed() {
    let handler = r#"vessels."anchor handler"=(speed_kn: 10, hire: OnCall(mobilisation_days: 30, charter_days: 5))"#;
    // Its life ends on 2 July, but work in hand keeps it in its berth until after the storm.
    let ends = [
        "turbine.fatigue.life_years=0.5",
        "end_of_life.strategy=Decommission",
        r#"turbine.services.s=(due: On(first: "2025-07-01"), work: (needs: "boat", work_h: 300, stops: Never))"#,
    ];
    let run = calm(&[&STORM[..], &ends, &[CABLE_VESSEL, handler, "boat.can=[tug]"]].concat());
    assert_eq!((run.facts("line_lost").len(), run.facts("moorings_mended").len()), (1, 0));
}

#[test]
fn work_on_a_cable_that_is_given_up_is_not_resumed() {
    let network = r#"network=(substations: {"s": ()}, strings: Even(length: 1, cable: "c"),
        equipment: {"c": (services: {"w": (due: On(first: "2025-02-05"),
        work: (needs: "boat", work_h: 500, stops: Never))})})"#;
    let boat = "boat.hire=OnCall(charter_days: 5)";
    let run = calm(&[REPLACED[0], "end_of_life.strategy=Decommission", network, boat]);
    assert_eq!((run.facts("hire_started").len(), run.metric("jobs_done")), (1, 0.0));
}

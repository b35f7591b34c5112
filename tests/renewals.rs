//! Which lives end, stop and start anew when a turbine or a part is renewed.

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

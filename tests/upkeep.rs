//! Failures, services, spares, cables and money, each against an answer worked out by hand.

use windmoor_replays::terms::Wait::{Cable, Part, Vessel, Work};

use crate::one_fault::calm;
use crate::support::{Run, assert_near};

const NO_FAULT: &str = "turbine.failures.fault=None";
const SERVICE: &str =
    "turbine.services.check=(due: Every(days: 100), work: (needs: \"boat\", work_h: 4))";

#[test]
fn the_higher_priority_goes_first() {
    let other = "turbine.failures.other=(life: Normal(mean_h: 5000, deviation: 0), \
                 repair: (needs: \"boat\", work_h: 2))";
    assert_eq!(calm(&[other]).hours_of("job_done"), [5_011.0, 5_013.0]);
    let urgent = calm(&[other, "turbine.failures.other.priority=2"]);
    assert_eq!(urgent.hours_of("job_done"), [5_003.0, 5_013.0]);
}

#[test]
fn a_derated_turbine_is_available_and_loses_energy() {
    let run = calm(&["fault.output_loss=0.4", "fault.repair.stops=Never"]);
    assert_eq!(run.metric("time_availability"), 1.0);
    assert_near(run.metric("lost_energy_mwh"), 11.0 * 0.4, 1e-6);
    assert_near(calm(&["fault.output_loss=0.4"]).metric("lost_energy_mwh"), 0.4 + 10.0, 1e-6);
}

#[test]
fn work_stops_the_turbine_as_its_rule_says() {
    let down_h = |stops: &str| {
        let run = calm(&["fault.output_loss=0", "boat.shifts=[(7, 19)]", stops]);
        run.results().total().lost().down_s / 3_600
    };
    assert_eq!(down_h("fault.repair.stops=Throughout"), 24);
    assert_eq!(down_h("fault.repair.stops=WhileWorking"), 10);
    assert_eq!(down_h("fault.repair.stops=Never"), 0);
}

#[test]
fn a_remote_reset_takes_no_vessel() {
    let run = calm(&["fault.repair=(at: Remote, needs: None, work_h: 2)"]);
    run.assert_down_h(&[(Work, 2.0)]);
    assert!(run.facts("departed").is_empty());
}

#[test]
fn operating_age_pauses_in_a_stop_and_calendar_age_does_not() {
    let second_failure = |ageing: &str| {
        let other = format!(
            "turbine.failures.other=(life: Normal(mean_h: 6000, deviation: 0), ageing: {ageing}, \
             repair: (at: Remote, work_h: 0))"
        );
        calm(&[&other]).hours_of("failed")[1]
    };
    assert_eq!((second_failure("Operating"), second_failure("Calendar")), (6_011.0, 6_000.0));
}

#[test]
fn a_redundant_part_loses_nothing_while_enough_units_are_sound() {
    // All three fail together, and are mended one after another.
    for (needed, down_h) in [(1, 10.0), (2, 20.0), (3, 30.0)] {
        let parts = format!("turbine.parts.fault=(units: 3, needed: {needed})");
        let run = calm(&[&parts, "fault.repair.stops=Never"]);
        run.assert_down_h(&[(Vessel, 1.0), (Work, down_h)]);
    }
}

#[test]
fn services_fall_due_by_interval_or_by_date() {
    assert_eq!(calm(&[NO_FAULT, SERVICE]).hours_of("service_due"), [2_400.0, 4_800.0, 7_200.0]);
    let uptime = calm(&[NO_FAULT, SERVICE, "turbine.services.check.due.ageing=Operating"]);
    assert_eq!(uptime.hours_of("service_due"), [2_400.0, 4_804.0, 7_208.0]);
    let dates = "turbine.services.check.due=On(first: \"2024-08-31\", every_months: 6)";
    // 28 February and 31 August.
    assert_eq!(
        calm(&[NO_FAULT, SERVICE, dates]).hours_of("service_due"),
        [58.0 * 24.0, 242.0 * 24.0]
    );
}

#[test]
fn work_that_is_never_done_is_reported_open_and_overdue() {
    let run = calm(&[NO_FAULT, SERVICE, "boat.hire=OnCall(at_jobs: 9, charter_days: 1)"]);
    let figures = ["time_availability", "jobs_done", "jobs_open", "jobs_overdue"];
    assert_eq!(figures.map(|name| run.metric(name)), [1.0, 0.0, 3.0, 2.0]);
}

#[test]
fn an_inspection_slows_ageing_for_as_long_as_it_lasts() {
    let run = calm(&["turbine.services.look=(due: On(first: \"2025-02-01\"), effect_days: 50, \
                      failure_rate_factor: 0.5, work: (at: Remote, work_h: 0))"]);
    assert_eq!(run.hours_of("failed"), [5_000.0 + 25.0 * 24.0]);
}

#[test]
fn a_change_of_rate_applies_to_what_is_left_of_a_life() {
    let run = calm(&["years=2", "fault.life.mean_h=10000", "fault.rate_changes=[(2, 2)]"]);
    assert_eq!(run.hours_of("failed"), [8_760.0 + 620.0, 9_391.0 + 5_000.0]);
}

#[test]
fn a_job_waits_for_its_spare_part() {
    let store = "spares.kit=(stock: 1, lead_days: 5, holding_cost_per_year: 876)";
    let two_jobs = [store, "fault.repair.spare=\"kit\"", "layout.columns=2"];
    let run = calm(&two_jobs);
    run.assert_down_h(&[(Vessel, 2.0), (Part, 120.0), (Work, 20.0)]);
    run.assert_cost("storage", 500.0);
    // The first job brings the stock to the reorder point, and the second takes one of the batch.
    let reordered = calm(&[&two_jobs[..], &["spares.kit=(reorder_at: 0, batch: 3)"]].concat());
    assert_eq!(reordered.hours_of("spare_ordered"), [5_000.0]);
    reordered.assert_cost("storage", 500.0 + 2.0 * 3_640.0 * 0.1);
}

#[test]
fn a_delivery_goes_to_the_most_urgent_job() {
    // The service orders a unit at hour 4,968, and the failure another 32 hours later.
    let service = r#"turbine.services={"overhaul": (due: Every(days: 207), work: (needs: "boat", work_h: 1, spare: "kit"))}"#;
    let waited_h = |priority: &str| {
        let store = "spares.kit=(stock: 0, lead_days: 5)";
        let run = calm(&[store, service, "fault.repair.spare=\"kit\"", priority]);
        run.results().total().lost_by_wait[Part as usize].down_s / 3_600
    };
    assert_eq!(["fault.priority=1", "fault.priority=0"].map(waited_h), [120 - 32, 120]);
}

/// Three berths on one string and a fourth on another, with `weak` equipment where it is named.
fn network(station: &str, cables: &str, output_loss: f64) -> Run {
    let network = format!(
        "network=(substations: {{\"OSS\": (x_m: 0, {station})}}, strings: List([
            (substation: \"OSS\", berths: [1, 2, 3], cables: [{cables}]),
            (substation: \"OSS\", berths: [4]),
        ]), equipment: {{\"sound\": (), \"weak\": (failures: {{\"fault\": (
            life: Normal(mean_h: 5000, deviation: 0), output_loss: {output_loss},
            repair: (needs: \"boat\", work_h: 10, stops: Never),
        )}})}})"
    );
    calm(&[NO_FAULT, "layout.columns=4", &network])
}

fn lost_mwh(run: &Run) -> Vec<f64> {
    run.results().turbines().map(|turbine| turbine.tally.lost().energy_wh as f64 / 1e6).collect()
}

#[test]
fn a_cable_cuts_off_what_lies_beyond_it() {
    let second = "\"sound\", \"weak\", \"sound\"";
    let run = network("", second, 1.0);
    assert_eq!(lost_mwh(&run), [0.0, 11.0, 11.0, 0.0]);
    run.assert_down_h(&[(Cable, 22.0)]);
    assert_eq!(lost_mwh(&network("", second, 0.25)), [0.0, 2.75, 2.75, 0.0]);
}

#[test]
fn a_substation_or_its_export_cable_cuts_off_every_string() {
    for station in ["equipment: \"weak\"", "export_cable: \"weak\""] {
        let run = network(station, "", 1.0);
        assert_eq!(lost_mwh(&run), [11.0; 4]);
        assert_near(run.metric("time_availability"), 8_749.0 / 8_760.0, 1e-12);
    }
}

#[test]
fn costs_and_prices_rise_from_the_second_year_and_are_discounted_by_the_year() {
    let run = calm(&[
        NO_FAULT,
        "years=2",
        "economics=(cost_inflation: 0.1, price_inflation: 0.2, discount_rate: 0.25, \
         capital_cost_per_mw: 1e6, electrical_efficiency: 0.5)",
    ]);
    let (revenue, costs) = (438_000.0 * (1.0 + 1.2 / 1.25), 876_000.0 * (1.0 + 1.1 / 1.25));
    run.assert_cost("vessel_hire", 876_000.0 * 1.05);
    assert_near(run.metric("net_income"), revenue - costs, 0.5);
    assert_near(run.metric("net_present_value"), revenue - costs - 1e6, 0.5);
    assert_near(run.metric("levelised_cost_per_mwh"), (1e6 + costs) / (4_380.0 * 1.8), 1e-4);
}

#[test]
fn with_no_discount_net_income_is_energy_times_price_less_cost() {
    assert_near(calm(&[]).metric("net_income"), 8_749.0 * 100.0 - 883_000.0, 0.2);
}

#[test]
fn a_price_series_values_both_what_is_sold_and_what_is_lost() {
    // The change falls on hour 5004, in the middle of the repair.
    let run =
        calm(&["economics.prices=Table([(\"2019-01-01\", 50), (\"2019-07-28T12:00\", 200)])"]);
    assert_near(run.metric("revenue_per_year"), 5_000.0 * 50.0 + 3_749.0 * 200.0, 0.2);
    let lost = run.metric("revenue_loss_per_year") - run.metric("direct_cost_per_year");
    assert_near(lost, 4.0 * 50.0 + 7.0 * 200.0, 0.02);
}

#[test]
fn a_leap_year_has_no_more_fixed_cost_than_another() {
    calm(&["start_year=2024", "economics.fixed_costs_per_year={\"lease\": 1e6}"])
        .assert_cost("operations", 1e6);
}

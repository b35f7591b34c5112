//! Work that meets a turbine on its way to the quay, or alongside.

use windmoor_replays::Fact;
use windmoor_replays::terms::Wait;

use crate::one_fault::{calm, farm};
use crate::support::{Folder, assert_mentions};

const IN_PORT: &str = "fault.repair.at=Port";

fn in_port(date: &str) -> String {
    format!(
        r#"turbine.services.paint=(due: On(first: "{date}"), work: (at: Port, needs: "boat", work_h: 10))"#
    )
}

#[test]
fn a_tow_for_other_work_does_not_end_the_wait_for_a_spare() {
    let spare = ["spares.kit=(lead_days: 100)", "fault.repair.spare=kit"];
    let run = calm(&[IN_PORT, spare[0], spare[1], &in_port("2025-08-01")]);
    assert_eq!(run.results().total().lost_by_wait[Wait::Part as usize].down_s, 100 * 86_400);
}

#[test]
fn port_work_that_comes_up_before_the_tug_does_needs_no_second_tow() {
    // The turbine is towed in on 27 August, and its tug comes back a month later.
    let tug = "boat.hire=OnCall(mobilisation_days: 30, charter_days: 0.4)";
    let run = calm(&[IN_PORT, tug, &in_port("2025-09-10")]);
    assert_eq!((run.facts("unmoored").len(), run.metric("jobs_done")), (1, 3.0));
}

#[test]
fn a_tow_is_as_urgent_as_its_most_urgent_job() {
    let urgent = r#"turbine_types.b=(rotor_diameter_m: 100, curve: Table([(0, 1000), (50, 1000)]),
        services: {"paint": (due: On(first: "2025-03-02"), work: (at: Port, needs: "boat", work_h: 10))},
        failures: {"f": (priority: 9, life: Normal(mean_h: 5000, deviation: 0),
        repair: (at: Port, needs: "boat", work_h: 10))})"#;
    let run = calm(&[
        r#"layout=List([(0, 0), (x_m: 0, y_m: 900, turbine_type: "b")])"#,
        "turbine.failures=None",
        "port.quay_slots=2",
        r#"boat.hire=Seasonal([("08-01", "10-01")])"#,
        &in_port("2025-03-01"),
        urgent,
    ]);
    let Fact::Unmoored { turbine, .. } = run.facts("unmoored")[0].fact else { unreachable!() };
    assert_eq!(turbine.to_string(), "2");
}

#[test]
fn why_ties_a_repair_in_port_to_its_tow() {
    let folder = Folder::new();
    let tug = "boat.hire=OnCall(mobilisation_days: 2, charter_days: 5)";
    folder.write("w.ron", farm(&[IN_PORT, tug]).world().to_ron());
    let why = |script: &str| folder.step(&["w.ron"], script).1;
    assert_mentions(&why("until 2025-07-29\nshow job 2\n"), &["waits for"]);
    assert_mentions(&why("until 2025-09\nwhy job 1\n"), &["ask `why job 2`"]);
    let of_tow = why("until 2025-09\nwhy job 2\n");
    assert_mentions(&of_tow, &["vessel, 48.0 h", "is booked to job 1"]);
    assert!(!of_tow.contains("vessel, 10.0 h"), "{of_tow}");
}

#[test]
fn a_job_on_site_calls_no_charter_while_its_turbine_waits_in_port() {
    let run = calm(&[
        IN_PORT,
        "fault.repair.work_h=240",
        r#"boat.hire=Seasonal([("07-01", "07-31"), ("12-01", "12-31")])"#,
        "vessels.crane=(speed_kn: 10, hire: OnCall(charter_days: 5))",
        r#"turbine.services.lift=(due: On(first: "2025-09-01"), work: (needs: "crane", work_h: 4))"#,
    ]);
    assert_eq!((run.facts("vessel_called").len(), run.metric("jobs_open")), (1, 0.0));
}

//! When charters come, and that work which must wait keeps no other work waiting.

use windmoor_replays::Fact;
use windmoor_replays::terms::Wait::{Season, Vessel, Weather, Work};

use crate::one_fault::{calm, farm, storm};
use crate::support::{Folder, Run, number};

const DAY_H: f64 = 24.0;
/// Closed from 1 January to 30 September, which takes in the fault of 28 July.
const LAID_UP: &str = r#"closed_seasons: [("01-01", "09-30")]"#;
const FIRST_OF_OCTOBER_H: f64 = 273.0 * DAY_H;

fn service(name: &str, date: &str, work: &str) -> String {
    format!(r#"turbine.services.{name}=(due: On(first: "{date}"), work: ({work}))"#)
}

#[test]
fn a_job_that_cannot_set_out_leaves_its_turbine_to_others() {
    let paint = service("paint", "2025-01-02", r#"needs: "barge", work_h: 4, stops: Never"#);
    for obstacle in [LAID_UP, "work: (max_wind_m_s: 8)"] {
        let barge = format!("vessels.barge=(speed_kn: 10, {obstacle})");
        calm(&[&barge, &paint]).assert_down_h(&[(Vessel, 1.0), (Work, 10.0)]);
    }
}

#[test]
fn a_class_that_cannot_set_out_leaves_the_job_to_the_next() {
    let first = format!("vessels.boat=(hire: AsNeeded, {LAID_UP})");
    let run = calm(&[&first, r#"vessels.other=(can: ["boat"], speed_kn: 5)"#]);
    run.assert_down_h(&[(Vessel, 2.0), (Work, 10.0)]);
}

/// A turbine whose life ends at hour 876, in a winter that is closed until April.
const SHORT_LIFE: [&str; 3] =
    ["turbine.fatigue.life_years=0.1", "hub.closed_months=5", "end_of_life.strategy=Replace"];

#[test]
fn closed_months_do_not_put_off_a_charter_for_a_replacement() {
    let barge =
        "vessels.barge=(speed_kn: 10, hire: OnCall(mobilisation_days: 2, charter_days: 20))";
    let run = calm(&[&SHORT_LIFE[..], &[barge]].concat());
    assert_eq!(run.hours_of("work_started")[0], 876.0 + 2.0 * DAY_H + 1.0);
}

/// A crane that is called on 2 January for a job that also needs a boat of the summer.
fn crane_and_summer_boat(more: &[&str]) -> Run {
    let lift = service("lift", "2025-01-02", r#"needs: "crane", also_needs: ["boat"], work_h: 9"#);
    let crane =
        "vessels.crane=(speed_kn: 10, hire: OnCall(mobilisation_days: 2, charter_days: 20))";
    calm(&[&[&lift[..], crane], more].concat())
}

fn charters_h(run: &Run) -> Vec<f64> {
    let called = run.facts("vessel_called")[0];
    let Fact::VesselCalled { vessel: crane, .. } = called.fact else { unreachable!() };
    let hires = run.facts("hire_started").into_iter().zip(run.hours_of("hire_started"));
    let own = hires
        .filter(|(it, _)| matches!(it.fact, Fact::HireStarted { vessel, .. } if vessel == crane));
    own.map(|(_, hour)| hour).collect()
}

#[test]
fn a_charter_waits_for_the_rest_of_its_convoy() {
    let closed = format!("vessels.boat=({LAID_UP})");
    for boat in [r#"boat.hire=Seasonal([("10-01", "12-31")])"#, &closed] {
        assert_eq!(charters_h(&crane_and_summer_boat(&[boat])), [FIRST_OF_OCTOBER_H], "{boat}");
    }
}

#[test]
fn a_job_that_must_wait_for_its_convoy_keeps_the_charter_from_no_other() {
    let rib = "vessels.rib=(speed_kn: 10, hire: Owned)";
    for (season, for_the_lift) in [("2025", Some(FIRST_OF_OCTOBER_H)), ("2024", None)] {
        let boat = format!(r#"boat.hire=Seasonal([("10-01", "12-31", {season}, {season})])"#);
        for others in ["[]", "[rib]"] {
            let repair = format!("fault.repair=(needs: crane, also_needs: {others})");
            let expected: Vec<_> =
                [5_000.0 + 2.0 * DAY_H].into_iter().chain(for_the_lift).collect();
            assert_eq!(charters_h(&crane_and_summer_boat(&[&boat, rib, &repair])), expected);
        }
    }
}

#[test]
fn a_charter_waits_for_a_partner_whose_notice_runs_into_a_closed_season() {
    let boat = r#"vessels.boat=(hire: OnCall(mobilisation_days: 40, charter_days: 20),
        closed_seasons: [("02-01", "09-30")])"#;
    let run = crane_and_summer_boat(&[boat]);
    assert_eq!(run.hours_of("hire_started"), [FIRST_OF_OCTOBER_H; 2]);
}

#[test]
fn a_crew_boat_that_may_overrun_its_hire_finishes_its_trip() {
    let run = calm(&[
        "vessels.boat=(hire: OnCall(charter_days: 1), drops_teams: (), work: (overruns_hire: true))",
        "fault.repair=(work_h: 100, resumable: false)",
    ]);
    run.assert_down_h(&[(Vessel, 1.0), (Work, 100.0)]);
}

#[test]
fn a_vessel_that_joins_a_convoy_gives_up_its_last_team() {
    let run = calm(&[
        "hub.technicians=8",
        "turbine.failures=None",
        "vessels.crane=(speed_kn: 10, hire: Owned, stays_offshore: true)",
        "vessels.rib=(speed_kn: 10, hire: Owned)",
        "layout=List([(0, 0), (x_m: 0, y_m: 900, turbine_type: \"b\"), (x_m: 0, y_m: 1800, turbine_type: \"c\")])",
        &service("small", "2025-01-02", r#"needs: "boat", work_h: 4, technicians: 4"#),
        &typed("b", "2025-01-02T01:00", r#"needs: "crane", also_needs: ["boat"], work_h: 500"#),
        &typed("c", "2025-01-05", r#"needs: "rib", work_h: 4"#),
    ]);
    assert_eq!(run.hours_of("work_started")[2], 4.0 * DAY_H + 1.0);
}

/// A type of turbine with one service, for four technicians.
fn typed(name: &str, date: &str, work: &str) -> String {
    format!(
        r#"turbine_types.{name}=(rotor_diameter_m: 100, curve: Table([(0, 1000), (50, 1000)]),
           services: {{"job": (due: On(first: "{date}"), work: ({work}, technicians: 4))}})"#
    )
}

#[test]
fn planned_work_on_the_network_is_no_lost_capacity() {
    let calls = |upkeep: &str| {
        let network = format!(
            r#"network=(equipment: {{"oss": ({upkeep})}}, substations: {{"s": (equipment: "oss")}},
               strings: Even(length: 1))"#
        );
        let crane = "vessels.crane=(speed_kn: 10, \
                     hire: OnCall(at_jobs: None, at_lost_capacity: 0.5, charter_days: 20))";
        let lift = service("lift", "2025-01-02", r#"needs: "crane", work_h: 4"#);
        // Its failure, which costs nothing, makes the hub look at its charters.
        let fault = ["fault.output_loss=0", "fault.ageing=Calendar"];
        calm(&[&network, crane, &lift, fault[0], fault[1]]).facts("vessel_called").len()
    };
    let work = "(at: Remote, work_h: 100)";
    assert_eq!(
        calls(&format!(r#"services: {{"s": (due: On(first: "2025-07-27"), work: {work})}}"#)),
        0
    );
    let life = "Normal(mean_h: 4990, deviation: 0)";
    assert_eq!(calls(&format!(r#"failures: {{"f": (life: {life}, repair: {work})}}"#)), 1);
}

#[test]
fn a_wait_for_weather_becomes_the_seasons_once_that_has_closed() {
    // The first turbine fails in a storm that lasts until the season closes on 1 August.
    let late = r#"turbine_types.b=(rotor_diameter_m: 100, curve: Table([(0, 1000), (50, 1000)]),
        failures: {"f": (life: Normal(mean_h: 5100, deviation: 0), repair: (needs: "boat", work_h: 10))})"#;
    let settings = [
        r#"layout=List([(0, 0), (x_m: 0, y_m: 900, turbine_type: "b")])"#,
        r#"vessels.boat=(hire: AsNeeded, work: (max_wave_m: 2), closed_seasons: [("08-01", "08-31")])"#,
        late,
    ];
    let reopens_h = 243.0 * DAY_H;
    let run = storm(&settings, 4_000..5_100);
    let in_season_h = 2.0 * (reopens_h - 1.0 - 5_100.0);
    run.assert_down_h(&[(Weather, 100.0), (Season, in_season_h), (Vessel, 2.0), (Work, 20.0)]);
}

#[test]
fn a_job_that_lacks_its_spare_does_not_count_towards_a_call() {
    let twice = r#"turbine.services.s=(due: On(first: "2025-03-01", every_months: 6),
        work: (needs: "boat", work_h: 10, spare: "kit"))"#;
    let calls = |stock: u32| {
        let spares = format!("spares.kit=(stock: {stock}, lead_days: 1000)");
        let boat = "boat.hire=OnCall(at_jobs: 2, charter_days: 10)";
        calm(&["turbine.failures=None", twice, &spares, boat]).facts("vessel_called").len()
    };
    assert_eq!([calls(1), calls(2)], [0, 1]);
}

/// How many facts of a kind a script gives, in a farm of two turbines with such tugs.
fn stepped(settings: &str, script: &str, kind: &str) -> usize {
    let folder = Folder::new();
    let two = ["layout=List([(0, 0), (0, 900)])", "fault.life.mean_h=1e6", settings];
    let port = r#"fault.repair=(at: Port, needs: "tug", work_h: 2400)"#;
    folder.write(
        "w.ron",
        farm(&[&two[..], &[port, "fault.priority=1", "swaps.disconnect_h=20"]].concat())
            .world()
            .to_ron(),
    );
    let (status, _, said) = folder.step(&["w.ron", "--record", "a.jsonl"], script);
    assert_eq!(status, 0, "{said}");
    number(&folder.json(&["events", "a.jsonl", "--kind", kind])["count"]) as usize
}

#[test]
fn a_swap_calls_no_tug_while_one_of_its_turbines_is_in_port() {
    let tug = "vessels.tug=(speed_kn: 10, hire: OnCall(mobilisation_days: 5, charter_days: 5))";
    let script = "until 2025-03-01\nswap 1 2\nuntil 2025-03-02\nfail turbine 1 fault\n";
    assert_eq!(stepped(tug, script, "vessel_called"), 2);
}

#[test]
fn a_swap_that_was_set_aside_half_begun_is_finished() {
    let tug = "vessels.tug=(speed_kn: 10, shifts: [(7, 19)], \
               hire: OnCall(charter_days: 1, leftovers_call_again: false))";
    assert_eq!(stepped(tug, "until 2025-03-01\nswap 1 2\n", "swapped"), 1);
}

#[test]
fn a_partner_that_is_on_hire_need_not_have_room_for_another_charter() {
    let run = calm(&[
        "boat.hire=OnCall(charter_days: 90)",
        r#"hub.closed_seasons=[("11-01", "12-31")]"#,
        "vessels.crane=(speed_kn: 10, hire: OnCall(mobilisation_days: 5, charter_days: 5))",
        &service("lift", "2025-08-10", r#"needs: "crane", also_needs: ["boat"], work_h: 9"#),
    ]);
    assert_eq!(run.hours_of("hire_started"), [5_000.0, (221.0 + 5.0) * DAY_H]);
}

#[test]
fn no_charter_is_called_for_a_partner_that_cannot_come() {
    let unwanted = "boat.hire=OnCall(at_jobs: 2, charter_days: 5)";
    assert!(
        crane_and_summer_boat(&[unwanted, "turbine.failures=None"])
            .facts("hire_started")
            .is_empty()
    );
    let seasonal =
        r#"vessels.other=(can: ["boat"], speed_kn: 10, hire: Seasonal([("10-01", "12-31")]))"#;
    assert_eq!(
        charters_h(&crane_and_summer_boat(&["boat.count=0", seasonal])),
        [FIRST_OF_OCTOBER_H]
    );
}

#[test]
fn a_charter_runs_into_a_closed_season_if_its_convoy_never_fits_better() {
    let boat = r#"boat.hire=Seasonal([("10-01", "12-31")])"#;
    let closed = r#"vessels.crane.closed_seasons=[("10-10", "12-31")]"#;
    assert_eq!(
        charters_h(&crane_and_summer_boat(&["years=4", boat, closed])),
        [FIRST_OF_OCTOBER_H]
    );
}

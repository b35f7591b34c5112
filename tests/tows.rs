//! Tows to port, each rule against an answer worked out by hand. A tow leg takes 4 hours.

use windmoor_replays::terms::Wait::{Cable, Night, Quay, Vessel, Weather, Work};
use windmoor_worlds::Draft;

use crate::one_fault::{calm, farm, storm};
use crate::support::assert_mentions;

const TO_PORT: &str = "fault.repair.at=Port";

#[test]
fn a_visit_to_port_is_unmooring_two_tows_the_work_and_mooring() {
    let fees = "port=(fee_per_day_used: 900, fee_per_year: 5000, crew_hour_rate: 50)";
    let run = calm(&[TO_PORT, fees, "boat.tow_fuel_l_h=100", "economics.fuel_price_per_l=1"]);
    run.assert_down_h(&[(Vessel, 1.0), (Work, 2.0 + 4.0 + 10.0 + 4.0 + 3.0)]);
    assert_eq!((run.hours_of("unmoored"), run.hours_of("moored")), (vec![5_003.0], vec![5_024.0]));
    // It lies alongside from 15:00 to 01:00, on two dates.
    run.assert_cost("port", 5_000.0 + 1_800.0);
    run.assert_cost("labour", 500.0);
    run.assert_cost("fuel", 800.0);
    run.assert_cost("vessel_hire", 876_000.0);
}

#[test]
fn a_second_turbine_waits_for_a_slot_or_a_crew() {
    let two = [TO_PORT, "layout.columns=2", "boat.count=2"];
    let with = |port| calm(&[&two[..], &[port]].concat());
    let one_slot = with("port.quay_slots=1");
    one_slot.assert_down_h(&[(Vessel, 2.0), (Quay, 17.0), (Work, 46.0)]);
    assert_eq!(with("port.quay_slots=2").hours_of("moored"), [5_024.0, 5_034.0]);
    assert_eq!(with("port=(quay_slots: 2, crews: 2)").hours_of("moored"), [5_024.0; 2]);
}

#[test]
fn the_quay_keeps_its_own_hours() {
    // An hour from 15:00, eight on the next day, and one on the third.
    let run = calm(&[TO_PORT, "port.shifts=[(8, 16)]"]);
    run.assert_down_h(&[(Night, 32.0), (Vessel, 1.0), (Work, 23.0)]);
}

#[test]
fn a_leg_starts_only_when_the_window_covers_all_of_it() {
    let run = storm(&[TO_PORT, "boat.work.max_wave_m=2"], 5_006..5_008);
    run.assert_down_h(&[(Weather, 5.0), (Vessel, 1.0), (Work, 23.0)]);
    assert_eq!(run.results().vessels[0].tows, 2);
}

#[test]
fn unmooring_spans_shifts_and_a_tow_runs_on_outside_them() {
    let tug = "vessels.boat=(shifts: [(7, 19)], stays_offshore: true)";
    let run = calm(&[TO_PORT, tug, "port.unmoor_h=33"]);
    // 10, 12 and 11 hours, and then the tow from 18:00 to 22:00.
    assert_eq!(run.hours_of("unmoored"), [5_058.0]);
    assert_eq!(run.hours_of("arrived")[1], 5_062.0);
}

#[test]
fn a_turbine_on_tow_breaks_its_string() {
    let settings = [
        TO_PORT,
        "turbine_types.sound=(rotor_diameter_m: 100, curve: Table([(0, 1000), (50, 1000)]))",
        "layout=List([(x_m: 0, y_m: 0, turbine_type: \"sound\"), (x_m: 0, y_m: 0), \
         (x_m: 0, y_m: 0, turbine_type: \"sound\")])",
        "network=(substations: {\"OSS\": ()}, strings: Even(length: 3))",
    ];
    let run = calm(&settings);
    run.assert_down_h(&[(Vessel, 1.0), (Work, 23.0), (Cable, 21.0)]);
    assert_eq!(run.results().assets[0].tally.time_availability(), 1.0);
    let joined = calm(&[&settings[..], &["network.tow_breaks_string=false"]].concat());
    joined.assert_down_h(&[(Vessel, 1.0), (Work, 23.0)]);
}

#[test]
fn no_vessel_is_called_for_work_that_the_quay_will_do() {
    let run = calm(&[
        TO_PORT,
        "vessels.crane=(speed_kn: 5, hire: OnCall(charter_days: 30))",
        "turbine.failures.other=(life: Normal(mean_h: 5005, deviation: 0), ageing: Calendar, \
         repair: (needs: \"crane\", work_h: 6))",
    ]);
    assert!(run.facts("vessel_called").is_empty());
    assert_eq!((run.hours_of("moored"), run.metric("jobs_open")), (vec![5_030.0], 0.0));
}

#[test]
fn turbines_that_wait_for_a_slot_count_towards_the_call_for_a_tug() {
    let run = calm(&[TO_PORT, "layout.columns=3", "boat.hire=OnCall(at_jobs: 3, charter_days: 9)"]);
    assert_eq!(run.hours_of("vessel_called"), [5_000.0]);
    assert_eq!(run.facts("moored").len(), 3);
}

#[test]
fn a_replacement_of_one_part_leaves_the_tow_for_another() {
    let run = calm(&[
        TO_PORT,
        "boat.hire=OnCall(mobilisation_days: 5, charter_days: 9)",
        "turbine.failures.other=(life: Normal(mean_h: 5010, deviation: 0), ageing: Calendar, \
         renews_part: true, repair: (at: Remote, work_h: 1))",
    ]);
    assert_eq!(run.hours_of("moored"), [5_144.0]);
    // One that renews the same part does make the tow needless.
    let same = calm(&[
        TO_PORT,
        "boat.hire=OnCall(mobilisation_days: 5, charter_days: 9)",
        "turbine.failures.other=(part: \"fault\", life: Normal(mean_h: 5010, deviation: 0), \
         ageing: Calendar, renews_part: true, repair: (at: Remote, work_h: 1))",
    ]);
    assert_eq!((same.facts("unmoored").len(), same.metric("jobs_open")), (0, 0.0));
}

#[test]
fn a_tow_that_could_never_be_made_is_refused() {
    let refusal = |setting: &str| {
        let mut draft = Draft::from_text("tow.ron", &farm(&[TO_PORT]).world().to_ron()).unwrap();
        draft.set("setting", setting);
        draft.check().unwrap_err().to_string()
    };
    let far = "vessels.boat=(hub_distance_km: 150, shifts: [(8, 16)])";
    assert_mentions(&refusal(far), &["the tow for `fault`", "in a shift of 8 h"]);
    let dark = "vessels.boat=(hub_distance_km: 150, work: (daylight_only: true))";
    assert_mentions(&refusal(dark), &["the tow for `fault`", "daylight"]);
}

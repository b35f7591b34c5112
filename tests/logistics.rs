//! Vessels and people, each rule against an answer worked out by hand.

use windmoor_replays::terms::Wait::{Crew, Night, Season, Vessel, Weather, Work};

use crate::one_fault::{calm, storm};
use crate::support::assert_near;

const CHARTER: &str = "boat.hire=OnCall(mobilisation_days: 10, charter_days: 5)";
const DAY_SHIFT: &str = "boat.shifts=[(7, 19)]";

#[test]
fn a_repair_takes_the_voyage_and_the_work() {
    let run = calm(&[]);
    run.assert_down_h(&[(Vessel, 1.0), (Work, 10.0)]);
    run.assert_cost("vessel_hire", 876_000.0);
    run.assert_cost("parts", 7_000.0);
    run.assert_cost("direct", 883_000.0);
    assert_near(run.metric("revenue_loss_per_year"), 884_100.0, 0.2);
    for share in ["time_availability", "energy_availability", "capacity_factor"] {
        assert_near(run.metric(share), 8_749.0 / 8_760.0, 1e-12);
    }
    assert_near(run.metric("vessel_utilisation"), 12.0 / 8_760.0, 1e-12);
    assert_eq!((run.metric("vessel_at_sea_h"), run.metric("mean_wait_h")), (12.0, 1.0));
}

#[test]
fn a_charter_is_mobilised_and_paid_to_its_end() {
    let terms = [CHARTER, "boat.mobilisation_cost=50000", "boat.standby_day_rate=1200"];
    let run = calm(&terms);
    run.assert_down_h(&[(Vessel, 241.0), (Work, 10.0)]);
    run.assert_cost("mobilisation", 50_000.0);
    run.assert_cost("vessel_hire", 12.0 * 100.0 + 108.0 * 50.0);
    let released = calm(&[&terms[..], &["boat.hire.paid_in_full=false"]].concat());
    released.assert_cost("vessel_hire", 12.0 * 100.0);
}

#[test]
fn a_count_of_jobs_calls_a_charter_and_twice_as_many_a_second() {
    let calls = |turbines: u32| {
        let columns = format!("layout.columns={turbines}");
        calm(&[CHARTER, "boat.hire.at_jobs=3", "boat.count=2", &columns]).hours_of("vessel_called")
    };
    assert_eq!((calls(2), calls(5), calls(6)), (vec![], vec![5_000.0], vec![5_000.0; 2]));
}

#[test]
fn jobs_that_pile_up_on_one_turbine_call_a_charter() {
    let piling = ["fault.life.mean_h=1000", "fault.recurs_while_open=true", "fault.output_loss=0"];
    let run = calm(&[&piling[..], &[CHARTER, "boat.hire.at_jobs=3"]].concat());
    assert_eq!(run.hours_of("vessel_called")[0], 3_000.0);
}

#[test]
fn lost_capacity_calls_a_charter_whichever_failure_takes_it() {
    let run = calm(&[
        "boat.hire=OnCall(at_jobs: None, at_lost_capacity: 0.5, charter_days: 5)",
        "fault.output_loss=0.3",
        "turbine.failures.trip=(life: Normal(mean_h: 6000, deviation: 0), output_loss: 0.3, \
         repair: (at: Remote, work_h: 2))",
    ]);
    assert_eq!(run.hours_of("vessel_called"), [6_000.0]);
}

#[test]
fn one_job_calls_one_of_two_classes_that_could_do_it() {
    let other = "vessels.other=(can: [\"boat\"], speed_kn: 8, hire: OnCall(charter_days: 5))";
    assert_eq!(calm(&[CHARTER, other]).hours_of("vessel_called").len(), 1);
    assert_eq!(calm(&[CHARTER, other, "layout.columns=2"]).hours_of("vessel_called").len(), 2);
}

#[test]
fn a_class_that_can_never_do_a_job_is_neither_called_nor_sent() {
    let able = "vessels.able=(can: [\"boat\"], speed_kn: 10, hire: Owned)";
    let too_small =
        calm(&[CHARTER, "boat.seats=2", "fault.repair.technicians=3", able, "layout.columns=2"]);
    assert!(too_small.facts("vessel_called").is_empty());
    let too_far = calm(&["boat.hire=AsNeeded", "boat.hub_distance_km=200", DAY_SHIFT, able]);
    assert_eq!(too_far.hours_of("job_done"), [5_011.0]);
}

#[test]
fn work_left_when_a_charter_ends_is_kept_for_the_next() {
    let terms = ["boat.hire=OnCall(charter_days: 1)", "fault.repair.work_h=30"];
    let with = |setting| calm(&[&terms[..], &[setting]].concat());
    let again = with("boat.hire.leftovers_call_again=true");
    assert_eq!(again.hours_of("hire_started"), [5_000.0, 5_025.0]);
    assert_eq!(again.hours_of("job_done"), [5_033.0]);
    assert_eq!(with("boat.hire.leftovers_call_again=false").metric("jobs_open"), 1.0);
    let overrun = with("boat.work.overruns_hire=true");
    assert_eq!(overrun.hours_of("job_done"), [5_031.0]);
    overrun.assert_cost("vessel_hire", 3_200.0);
}

#[test]
fn a_seasonal_charter_comes_every_year_work_or_no_work() {
    let season = ["boat.hire=Seasonal([(\"09-01\", \"09-10\")])", "boat.mobilisation_cost=500"];
    assert_eq!(calm(&season).hours_of("job_done"), [243.0 * 24.0 + 11.0]);
    let idle = calm(&[&season[..], &["years=3", "fault.life.mean_h=1e6"]].concat());
    idle.assert_cost("vessel_hire", 24_000.0);
    idle.assert_cost("mobilisation", 500.0);
}

#[test]
fn a_vessel_hired_as_needed_is_paid_for_each_date_that_it_works() {
    calm(&["boat.hire=AsNeeded", "fault.repair.work_h=16"]).assert_cost("vessel_hire", 4_800.0);
}

#[test]
fn work_keeps_to_shifts_by_day_and_by_night() {
    // From 09:00 to 18:00, which leaves the hour home, and an hour more from 08:00.
    calm(&[DAY_SHIFT]).assert_down_h(&[(Night, 14.0), (Vessel, 1.0), (Work, 10.0)]);
    assert_eq!(calm(&[DAY_SHIFT, "boat.sails_within_shift=false"]).hours_of("job_done"), [5_011.0]);
    // From 21:00 to 05:00, and two hours more from 21:00.
    assert_eq!(calm(&["boat.shifts=[(20, 6)]"]).hours_of("job_done"), [5_039.0]);
}

#[test]
fn a_service_vessel_spends_the_night_at_the_farm() {
    let run = calm(&[DAY_SHIFT, "boat.stays_offshore=true", "fault.repair.work_h=15"]);
    assert_eq!(run.hours_of("departed"), [5_000.0]);
    run.assert_down_h(&[(Night, 12.0), (Vessel, 1.0), (Work, 15.0)]);
}

#[test]
fn each_spell_has_two_transfers() {
    // 9 hours at the farm leave 8 for work, so 2 are left for the next day.
    let run = calm(&[DAY_SHIFT, "boat.transfer_h=0.5", "boat.crew_hour_rate=10"]);
    assert_eq!(run.hours_of("job_done"), [5_027.0]);
    run.assert_cost("labour", 120.0);
}

#[test]
fn weather_pauses_work_or_puts_off_what_cannot_pause() {
    let limit = "boat.work.max_wave_m=2";
    storm(&[limit], 5_004..5_010).assert_down_h(&[(Weather, 6.0), (Vessel, 1.0), (Work, 10.0)]);
    let unbroken = storm(&[limit, "fault.repair.resumable=false"], 5_004..5_010);
    assert_eq!(unbroken.hours_of("work_started"), [5_010.0]);
    assert_eq!(storm(&["boat.work.max_wave_m=3"], 5_004..5_010).hours_of("job_done"), [5_011.0]);
}

#[test]
fn no_vessel_sets_out_above_its_transit_limit() {
    let run = storm(&["boat.transit.max_wave_m=2"], 4_990..5_010);
    assert_eq!(run.hours_of("departed")[0], 5_010.0);
    run.assert_down_h(&[(Weather, 10.0), (Vessel, 1.0), (Work, 10.0)]);
}

#[test]
fn seasons_close_the_sea_or_slow_the_passage() {
    let closed = calm(&["hub.closed_seasons=[(\"07-20\", \"07-31\")]"]);
    assert_eq!(closed.hours_of("work_started"), [212.0 * 24.0]);
    closed.assert_down_h(&[(Season, 87.0), (Vessel, 1.0), (Work, 10.0)]);
    let slow = calm(&["boat.slow_seasons=[(season: (\"07-01\", \"07-31\"), speed_kn: 4)]"]);
    slow.assert_down_h(&[(Vessel, 2.5), (Work, 10.0)]);
}

#[test]
fn a_charter_is_put_off_past_a_closed_season() {
    let run = calm(&[CHARTER, "boat.closed_seasons=[(\"08-10\", \"08-31\")]"]);
    assert_eq!(run.hours_of("hire_started"), [243.0 * 24.0]);
}

#[test]
fn a_crew_boat_drops_as_many_teams_as_it_seats() {
    let run = calm(&[
        "layout.columns=3",
        "fault.repair=(work_h: 4, technicians: 2)",
        "vessels.boat=(drops_teams: (further_jobs: false), seats: 5, transfer_h: 0.25)",
    ]);
    // It has both teams back at 5005.75, and is an hour home and an hour out again.
    assert_eq!(run.hours_of("job_done"), [5_005.25, 5_005.5, 5_012.0]);
}

#[test]
fn a_team_that_finishes_early_may_take_a_further_job() {
    let run = calm(&[
        "layout.columns=2",
        "fault.repair=(work_h: 4, technicians: 2)",
        "vessels.boat=(drops_teams: (further_jobs: true), seats: 2, transfer_h: 0.25)",
    ]);
    assert_eq!(run.hours_of("job_done"), [5_005.25, 5_009.75]);
}

#[test]
fn a_crew_boat_may_want_the_whole_shift_fair() {
    let boat = [DAY_SHIFT, "fault.repair.work_h=2", "boat.work.max_wave_m=2"];
    let done = |rules| storm(&[&boat[..], &[rules]].concat(), 5_008..5_009).hours_of("job_done");
    assert_eq!(done("boat.drops_teams=(whole_shift_only: false)"), [5_003.0]);
    assert_eq!(done("boat.drops_teams=(whole_shift_only: true)"), [5_026.0]);
}

#[test]
fn technicians_are_a_pool() {
    let two_jobs = ["layout.columns=2", "boat.count=2", "fault.repair.technicians=2"];
    let with = |setting| calm(&[&two_jobs[..], &[setting]].concat());
    let short = with("hub=(technicians: 3, technician_cost_per_year: 50000)");
    short.assert_down_h(&[(Vessel, 1.0), (Crew, 11.0), (Work, 20.0)]);
    short.assert_cost("labour", 150_000.0);
    assert_eq!(with("hub.technicians=4").hours_of("job_done"), [5_011.0; 2]);
}

#[test]
fn a_job_for_two_vessels_waits_for_both() {
    let crane = "vessels.crane=(speed_kn: 5, hire: OnCall(mobilisation_days: 1, charter_days: 2))";
    let run = calm(&[crane, "fault.repair.also_needs=[\"crane\"]"]);
    run.assert_down_h(&[(Vessel, 26.0), (Work, 10.0)]);
}

#[test]
fn a_wait_for_either_vessel_of_a_convoy_is_not_put_down_to_the_weather() {
    let with = |rule: &str| {
        let crane = format!("vessels.crane=(speed_kn: 10, hire: Owned, {rule})");
        calm(&[&crane, "fault.repair.also_needs=[\"crane\"]"])
    };
    with("shifts: [(10, 24)]").assert_down_h(&[(Night, 2.0), (Vessel, 1.0), (Work, 10.0)]);
    let closed = with("closed_seasons: [(\"07-20\", \"07-31\")]");
    closed.assert_down_h(&[(Season, 87.0), (Vessel, 1.0), (Work, 10.0)]);
}

#[test]
fn charters_for_one_convoy_start_together() {
    let crane = "vessels.crane=(speed_kn: 5, hire: OnCall(mobilisation_days: 20, charter_days: 2))";
    let run = calm(&[CHARTER, crane, "fault.repair.also_needs=[\"crane\"]"]);
    assert_eq!(run.hours_of("hire_started"), [5_480.0; 2]);
}

#[test]
fn fuel_is_burnt_by_the_hour_and_becomes_carbon_dioxide() {
    let run = calm(&[
        "vessels.boat=(fuel_l_h: 300, station_fuel_l_h: 40, crew_day_rate: 100)",
        "economics=(fuel_price_per_l: 0.5, co2_kg_per_l: 3)",
    ]);
    run.assert_cost("fuel", 500.0);
    run.assert_cost("labour", 36_500.0);
    assert_near(run.metric("co2_t"), 3.0, 1e-9);
}

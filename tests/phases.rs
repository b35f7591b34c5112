//! What changes over a farm's life, each rule against an answer worked out by hand.
//!
//! The one turbine fails at 08:00 on 28 July 2025, and then every 5000 hours that it runs.

use windmoor_replays::terms::Wait::{Night, Part, Vessel, Work};
use windmoor_replays::{Fact, Id};

use crate::one_fault::calm;
use crate::support::{Folder, Run, assert_mentions, assert_near};

/// The index of the class that is sent to each job.
fn classes_sent(run: &Run) -> Vec<usize> {
    let class = |record: &&windmoor_replays::Record| match record.fact {
        Fact::Assigned { vessel, .. } => run.results().vessels[vessel.index()].class.index(),
        _ => unreachable!(),
    };
    run.facts("assigned").iter().map(class).collect()
}

#[test]
fn a_class_serves_only_in_its_years_however_it_is_hired() {
    let hires =
        ["Owned", "AsNeeded", "OnCall(charter_days: 2)", r#"Seasonal([("02-01", "11-30")])"#];
    for hire in hires {
        let first = format!("boat.hire={hire}");
        let heir =
            format!(r#"vessels.heir=(can: ["boat"], hire: {hire}, years: (2, 2), speed_kn: 10)"#);
        let run = calm(&["years=2", &first, "boat.years=(1, 1)", &heir]);
        assert_eq!(classes_sent(&run), [0, 1, 1], "{hire}");
        run.assert_down_h(&[(Vessel, 3.0), (Work, 30.0)]);
        if hire == "Owned" {
            run.assert_cost("vessel_hire", 876_000.0 / 2.0);
        }
    }
}

#[test]
fn a_job_that_outlasts_one_phase_is_taken_over_in_the_next() {
    for hire in ["Owned", "AsNeeded", "OnCall(charter_days: 2)"] {
        let heir =
            format!(r#"vessels.heir=(can: ["boat"], hire: {hire}, years: (2, 2), speed_kn: 10)"#);
        let run = calm(&["years=2", "fault.life.mean_h=8755", "boat.years=(1, 1)", &heir]);
        // Four hours are done by New Year, and the other six once the heir has sailed out.
        assert_eq!(run.hours_of("job_done"), [8_767.0], "{hire}");
    }
}

#[test]
fn a_vessel_that_is_bought_is_paid_for_even_while_laid_up() {
    let summer = r#"boat.hire=Seasonal([("07-01", "07-30")])"#;
    let free_of_interest =
        calm(&[summer, "boat.purchase=(price: 1e6, life_years: 20, interest: 0)"]);
    free_of_interest.assert_cost("vessel_hire", 30.0 * 2_400.0 + 50_000.0);
    // Two level payments of 121,000 repay 210,000 at 10%.
    let two =
        calm(&["boat.count=2", "boat.purchase=(price: 210000, life_years: 2, interest: 0.1)"]);
    two.assert_cost("vessel_hire", 2.0 * (876_000.0 + 121_000.0));
}

#[test]
fn a_day_part_waits_for_the_day_unless_nights_are_paid_for() {
    let by_day =
        ["hub.day_shift=(7, 15)", r#"hub.day_parts={"fault": (night_cost_per_year: 900)}"#];
    let run = calm(&by_day);
    // Work goes from 09:00 to 15:00, and from 07:00 to 11:00 the next day.
    run.assert_down_h(&[(Night, 16.0), (Vessel, 1.0), (Work, 10.0)]);
    run.assert_cost("labour", 0.0);
    let nights = calm(&[&by_day[..], &["hub.day_parts.fault.night_years=[(1, 1)]"]].concat());
    nights.assert_down_h(&[(Vessel, 1.0), (Work, 10.0)]);
    nights.assert_cost("labour", 900.0);
    let later = calm(&[&by_day[..], &["hub.day_parts.fault.night_years=[(2, 9)]"]].concat());
    assert_eq!(later.outcome.digest, run.outcome.digest);
}

#[test]
fn a_night_boat_leaves_a_day_part_behind() {
    let run = calm(&[
        "fault.life.mean_h=5012",
        r#"turbine.failures.other=(life: Normal(mean_h: 5012, deviation: 0), ageing: Calendar, repair: (needs: "boat", work_h: 2))"#,
        "boat.drops_teams=(further_jobs: true)",
        "boat.shifts=[(7, 19), (19, 7)]",
        r#"hub.day_parts={"fault": ()}"#,
    ]);
    // Both fail at 20:00. One is mended that night, and the other from 08:00 to 18:00.
    assert_eq!(run.hours_of("work_started")[..2], [5_013.0, 5_024.0]);
}

#[test]
fn a_stock_is_kept_from_the_year_that_asks_for_it() {
    let run = calm(&[
        "years=2",
        "fault.repair.spare=kit",
        r#"spares={"kit": (lead_days: 10, changes: [(2, 0)])}"#,
    ]);
    assert_eq!(run.hours_of("spare_ordered")[..2], [5_000.0, 8_760.0]);
    run.assert_down_h(&[(Vessel, 3.0), (Part, 240.0), (Work, 30.0)]);
}

#[test]
fn a_service_falls_due_only_in_its_years() {
    let due_h = |due: &str| {
        let work = "work: (at: Remote, work_h: 0)";
        let service = format!("turbine.services.look=(due: {due}, years: (2, 2), {work})");
        calm(&["years=3", &service]).hours_of("service_due")
    };
    assert_eq!(due_h("Every(days: 150)"), [8_760.0 + 3_600.0, 8_760.0 + 7_200.0]);
    assert_eq!(due_h(r#"On(first: "2025-01-01", every_months: 12)"#), [8_760.0]);
    assert_eq!(due_h("Every(days: 200, ageing: Operating)").len(), 2);
}

#[test]
fn the_time_between_failures_counts_only_running_hours() {
    assert_near(calm(&["years=2"]).metric("mtbf_h"), (17_520.0 - 33.0) / 3.0, 1e-9);
}

#[test]
fn years_and_hours_that_leave_work_undone_are_refused() {
    let cases: [(&[&str], &[&str]); 5] = [
        (&["vessels.fsv.years=(1, 4)"], &["`fsv` cannot be hired in year 5"]),
        (&["vessels.fsv.years=(4, 1)"], &["year 1 comes before year 4"]),
        (&["vessels.fsv.purchase=(price: 1)"], &["a charter cannot be bought"]),
        (&[r#"hub.day_parts={"minor repai": ()}"#], &["did you mean `minor repair`"]),
        (
            &[r#"hub.day_parts={"minor repair": ()}"#, "vessels.ctv.shifts=[(19, 7)]"],
            &["`ctv` has too little time in the day shift"],
        ),
    ];
    for (settings, words) in cases {
        let settings = settings.iter().flat_map(|&setting| ["--set", setting]);
        let arguments: Vec<_> = ["check", "dinwoodie"].into_iter().chain(settings).collect();
        assert_mentions(&Folder::new().refused(&arguments), words);
    }
}

#[test]
fn a_csv_has_the_shift_of_a_queue_that_is_not_the_first() {
    let folder = Folder::new();
    let by_day = r#"hub.day_parts={"minor repair": ()}"#;
    folder.ok(&["run", "dinwoodie", "--years", "1", "--set", by_day, "--record", "log.jsonl"]);
    folder.ok(&["events", "log.jsonl", "--kind", "queue_defined", "--csv", "queues.csv"]);
    let queues = folder.table("queues.csv");
    assert_eq!(queues[0]["shift_h"], "");
    assert!(queues.iter().any(|queue| queue["shift_h"].starts_with('[')));
}

//! The invariant checker must catch each kind of fault, or its silence means nothing.

use std::sync::Arc;

use windmoor_physics::weather::Weather;
use windmoor_replays::terms::Place;
use windmoor_replays::{BerthId, Fact, Id, Record, VesselId};

use crate::support::{Run, assert_mentions, scenario, verdict_on};

/// What the checker says of a sound run of `hywind-40` once its facts or weather are tampered with.
fn verdict(tamper: impl FnOnce(&mut Vec<Record>, &mut Weather)) -> String {
    let scenario = scenario("hywind-40", &["years=4"]);
    let (mut records, mut weather) =
        (Run::new(&scenario, 1).records, (*scenario.weather(1)).clone());
    tamper(&mut records, &mut weather);
    verdict_on(records, Arc::new(weather))
}

fn first(records: &[Record], kind: &str) -> usize {
    records.iter().position(|record| record.fact.kind() == kind).unwrap()
}

fn editing(kind: &str, edit: impl FnOnce(&mut Record)) -> String {
    verdict(|records, _| {
        let place = first(records, kind);
        edit(&mut records[place]);
    })
}

#[test]
fn an_untouched_run_is_sound() {
    assert_eq!(verdict(|_, _| {}), "sound");
}

#[test]
fn a_missing_fact_is_caught() {
    for (kind, complaint) in [
        ("unmoored", "does not start where it lies"),
        ("arrived", "is not at job"),
        ("job_done", "two jobs|goes off hire"),
        ("job_left_open", "neither ends nor is reported open"),
        ("produced", "meter disagrees"),
        ("lost", "meter disagrees"),
        ("life_drawn", "fails twice in one life"),
        ("hire_started", "while off hire"),
        ("month_ended", "never ends"),
    ] {
        let said = verdict(|records, _| drop(records.remove(first(records, kind))));
        assert!(
            complaint.split('|').any(|complaint| said.contains(complaint)),
            "without {kind}: {said}"
        );
    }
}

#[test]
fn a_repeated_fact_is_caught() {
    for (kind, complaint) in [
        ("departed", "while on passage"),
        ("assigned", "two jobs"),
        ("work_started", "twice at once"),
        ("job_done", "is not open"),
        ("swapped", "has not taken the berth"),
        ("month_ended", "does not end now"),
    ] {
        let said = verdict(|records, _| {
            records.insert(first(records, kind), records[first(records, kind)].clone())
        });
        assert_mentions(&said, &[complaint]);
    }
}

#[test]
fn a_changed_fact_is_caught() {
    assert_mentions(
        &editing("swapped", |record| record.time = record.time - 1),
        &["runs backwards"],
    );
    let shorten = |record: &mut Record| match &mut record.fact {
        Fact::WorkStopped { worked_s, .. } => *worked_s -= 1,
        Fact::Departed { arrives, .. } => *arrives = *arrives - 1,
        Fact::Produced { energy_wh, .. } => *energy_wh *= 50,
        Fact::Assigned { vessel, .. } => *vessel = VesselId::from_index(999),
        _ => unreachable!(),
    };
    assert_mentions(&editing("work_stopped", shorten), &["1 s of work left"]);
    assert_mentions(&editing("departed", shorten), &["faster than it can"]);
    assert_mentions(&editing("produced", shorten), &["beats its rated power"]);
    assert_mentions(&editing("assigned", shorten), &["no vessel 1000"]);
}

#[test]
fn two_turbines_at_one_berth_are_caught() {
    // The first turbine is moored before the second has made room.
    let said = verdict(|records, _| {
        let moored = first(records, "moored");
        let mut early = records[moored].clone();
        let second = records[..moored]
            .iter()
            .rposition(|record| {
                matches!((&record.fact, &early.fact),
            (Fact::Unmoored { job, .. }, Fact::Moored { job: same, .. }) if job == same)
            })
            .unwrap();
        early.time = records[second].time;
        records.insert(second, early);
    });
    assert_mentions(&said, &["already holds turbine"]);
    let astray = |record: &mut Record| {
        let Fact::Departed { to: Place::Berth(berth), .. } = &mut record.fact else {
            unreachable!()
        };
        *berth = BerthId::from_index((berth.index() + 1) % 40);
    };
    assert_mentions(&editing("departed", astray), &["is not at job"]);
}

#[test]
fn work_outside_its_limits_is_caught() {
    assert_mentions(
        &verdict(|_, weather| weather.hours.iter_mut().for_each(|hour| hour.wave_mm += 10)),
        &["waves of 1.51 m"],
    );
    assert_mentions(
        &verdict(|_, weather| weather.hours.iter_mut().for_each(|hour| hour.wind_cm_s = 2_501)),
        &["wind of 25.01"],
    );
    let with_terms = |edit: fn(&mut windmoor_replays::fact::RunTerms)| {
        editing("run_started", |record| {
            let Fact::RunStarted(terms) = &mut record.fact else { unreachable!() };
            edit(terms);
        })
    };
    assert_mentions(&with_terms(|terms| terms.longitude_deg += 1.0), &["in the dark"]);
    assert_mentions(&with_terms(|terms| terms.closed_months = vec![6]), &["closed month"]);
}

#[test]
fn a_cost_that_is_in_no_breakdown_is_caught() {
    let said = verdict(|records, _| {
        for record in records {
            if let Fact::Paid { vessel, .. } = &mut record.fact {
                *vessel = None;
            }
        }
    });
    assert_mentions(&said, &["has no vessel"]);
}

#[test]
fn a_tow_to_a_quay_whose_last_slot_is_spoken_for_is_caught() {
    // Both turbines fail together, so neither has arrived when the other sets out.
    let settings =
        ["layout.columns=2", "boat.count=2", "fault.repair.at=Port", "port.quay_slots=2"];
    let scenario = crate::one_fault::farm(&settings);
    let mut records = Run::new(&scenario, 1).records;
    let Fact::RunStarted(terms) = &mut records[0].fact else { unreachable!() };
    terms.quay_slots = 1;
    assert_mentions(&verdict_on(records, scenario.weather(1)), &["full quay"]);
}

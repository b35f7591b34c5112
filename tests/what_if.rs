//! Interventions.

use std::sync::Arc;

use rand::RngExt;
use windmoor_engine::{DAY_S, Time, stream};
use windmoor_replays::{Fact, Fold, Id, Invariants, VesselId};
use windmoor_studies::audit::{Intervention, Recording, Status, Stepper, Verification};

use crate::random_worlds::random_world;
use crate::support::{Folder, scenario};

pub(crate) fn go_to(stepper: &mut Stepper, time: Time) {
    while stepper.now() < time.min(stepper.end()) {
        stepper.step(time, &mut |_, _| {}).unwrap();
    }
}

/// Any intervention, with numbers that now and then name nothing.
fn any(stepper: &Stepper, random: &mut impl RngExt) -> Intervention {
    let (farm, now) = (stepper.farm(), stepper.now());
    let until = random
        .random_bool(0.8)
        .then(|| now + random.random_range(0..60 * DAY_S) / [1, 200][random.random_range(0..2)]);
    let mut up_to = |count: usize| random.random_range(0..=count);
    match up_to(2) {
        0 => Intervention::Fail {
            asset: Id::from_index(up_to(farm.assets.len())),
            task: Id::from_index(up_to(farm.tasks.len())),
            unit: 1 + up_to(3) as u32 / 3,
        },
        1 => Intervention::Swap {
            turbine: Id::from_index(up_to(farm.berths.len())),
            partner: Id::from_index(up_to(farm.berths.len())),
        },
        _ => Intervention::Withdraw { vessel: Id::from_index(up_to(farm.vessels.len())), until },
    }
}

/// A random world that has run to its end, with random interventions and changes of mind.
pub(crate) fn meddled_with(seed: u64) -> Stepper {
    let mut stepper = Stepper::live(&scenario(&random_world(seed), &[]), seed);
    let mut random = stream(seed, ("analyst", 1), "interventions");
    for _ in 0..60 {
        let what = any(&stepper, &mut random);
        let before = stepper.facts().len();
        let done = stepper.intervene(what, &mut |_, _| {});
        let told = stepper.facts().get(before).and_then(|record| Intervention::of(&record.fact));
        assert_eq!(told, done.ok().map(|()| what), "world {seed}");
        let (now, span_s) = (stepper.now(), random.random_range(0..20 * DAY_S));
        match random.random_range(0..8) {
            0 => drop(stepper.back(random.random_range(1..4))),
            1 => go_to(&mut stepper, now.next_month()),
            2..5 => drop(stepper.step(now + span_s, &mut |_, _| {})),
            _ => go_to(&mut stepper, now + span_s),
        }
    }
    go_to(&mut stepper, Time::new_year(9_000));
    stepper
}

#[test]
fn random_interventions_keep_every_invariant() {
    let seeds = crate::random_runs::seeds();
    for seed in seeds.clone().take(seeds.count().div_ceil(4)) {
        let stepper = meddled_with(seed);
        let mut invariants = Invariants::new(Arc::new(stepper.weather().clone()));
        invariants.apply_all(stepper.facts());
        assert_eq!(invariants.violation(), None, "world {seed}");
    }
}

#[test]
fn a_log_with_interventions_verifies() {
    let folder = Folder::new();
    for seed in 0..10 {
        let (stepper, log) = (meddled_with(seed), folder.path("a.jsonl"));
        let done =
            stepper.facts().iter().filter_map(|record| Intervention::of(&record.fact)).count();
        let world = scenario(&random_world(seed), &[]).world().clone();
        let recording = Recording::start(&log, true, &world, stepper.weather(), seed).unwrap();
        stepper.record(recording).unwrap();
        let found = Verification::of(&log, false).unwrap();
        assert_eq!(
            (found.status(), found.interventions.len()),
            (Status::Passed, done),
            "{found:?}"
        );
    }
}

#[test]
fn a_vessel_on_any_hire_leaves_service_and_comes_back() {
    let on_call = "OnCall((at_jobs: 1, mobilisation_days: 3, charter_days: 20))";
    for hire in ["Owned", "AsNeeded", on_call, r#"Seasonal([(from: "02-01", to: "11-30")])"#] {
        let hire = format!("vessels.ctv.hire={hire}");
        let scenario = scenario(
            "dinwoodie",
            &["years=1", "vessels.ctv.count=1", "vessels.ctv.drops_teams=None", &hire],
        );
        // Before its first hire, while it is called, and at work.
        for day in [0, 2, 45] {
            let (mut stepper, start) = (Stepper::live(&scenario, 1), scenario.world().start());
            let (vessel, back) = (VesselId::from_index(0), start + 150 * DAY_S);
            go_to(&mut stepper, start + day * DAY_S);
            let from = stepper.facts().len();
            let withdrawal = Intervention::Withdraw { vessel, until: Some(back) };
            stepper.intervene(withdrawal, &mut |_, _| {}).unwrap();
            go_to(&mut stepper, back - 1);
            assert!(!stepper.farm().vessels[0].whereabouts.on_hire, "{hire}, day {day}");
            go_to(&mut stepper, back + 30 * DAY_S);
            let is_sent = |fact: &Fact| matches!(*fact, Fact::Assigned { vessel: sent, .. } if sent == vessel);
            let next_job = stepper.facts()[from..].iter().find(|record| is_sent(&record.fact));
            assert!(next_job.is_some_and(|record| record.time >= back), "{hire}, day {day}");
        }
    }
}

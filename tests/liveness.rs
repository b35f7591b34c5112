//! Nothing gets stuck, nothing is paid for in vain, and nothing fails more often than its rate.

use std::collections::{BTreeSet, HashMap};

use windmoor_replays::terms::JobKind;
use windmoor_replays::{Fact, Id};
use windmoor_studies::Scenario;
use windmoor_worlds::World;
use windmoor_worlds::schema::{Hire, RateChange, Strategy};

use crate::one_fault::{calm, farm};
use crate::random_worlds::random_world;
use crate::support::{Run, assert_near, scenario};

/// A random world in which no new work comes after the first year, and any job calls a charter.
fn winding_down(seed: u64) -> World {
    let mut world = scenario(&random_world(seed), &[]).world().clone();
    (world.years, world.end_of_life.strategy) = (12, Strategy::Extend);
    let turbines = std::iter::once(&mut world.turbine).chain(world.turbine_types.values_mut());
    let equipment = world.network.iter_mut().flat_map(|network| network.equipment.values_mut());
    let types = turbines.map(|of| (&mut of.failures, &mut of.services));
    for (failures, services) in
        types.chain(equipment.map(|of| (&mut of.failures, &mut of.services)))
    {
        services.clear();
        for mode in failures.values_mut() {
            (mode.rate_changes, mode.wears_out) =
                (vec![RateChange { from_year: 2, factor: 0.001 }], false);
            mode.shocks = None;
        }
    }
    for class in world.vessels.values_mut() {
        // A day shift and a night shift may have no hour in common for a job that needs both.
        if class.shifts.len() == 1 {
            (class.shifts[0].from_h, class.shifts[0].to_h) = (7.0, 19.0);
        }
        if let Hire::OnCall(charter) = &mut class.hire {
            (charter.at_jobs, charter.leftovers_call_again) = (Some(1), true);
        }
    }
    world
}

#[test]
fn in_fair_weather_every_job_is_closed() {
    for seed in crate::random_runs::seeds().step_by(4) {
        let world = winding_down(seed);
        let first_years = world.start().plus_months(24);
        let run = Run::in_hours(&Scenario::new(world).unwrap(), |_| (9.0, 270.0, 0.5));
        for left in run.facts("job_left_open") {
            let raised = &run.records[left.cause.unwrap().0.get() as usize - 1];
            assert!(raised.time > first_years, "world {seed} never closes {raised:?}");
        }
    }
}

#[test]
fn every_call_for_a_charter_has_a_job_that_the_quay_will_not_do() {
    let mut calls = 0;
    for seed in crate::random_runs::seeds().step_by(4) {
        let run = Run::new(&scenario(&random_world(seed), &[]), seed);
        let (mut open, mut bound_for_quay) = (HashMap::new(), BTreeSet::new());
        for record in &run.records {
            match record.fact {
                Fact::JobRaised { job, job_kind, asset, .. } => {
                    open.insert(job, (record.id, job_kind, asset));
                }
                Fact::JobDone { job } | Fact::JobCancelled { job } => drop(open.remove(&job)),
                Fact::Unmoored { turbine, job, .. } if open[&job].1 == JobKind::Tow => {
                    bound_for_quay.insert(turbine.index());
                }
                // Once a turbine has lain alongside, the next tug for it is the one that takes it out.
                Fact::SetAside { job } if open[&job].1 == JobKind::Tow => {
                    bound_for_quay.remove(&open[&job].2.index());
                }
                Fact::VesselCalled { .. } => {
                    let live = open.values().find(|(raised, ..)| Some(*raised) == record.cause);
                    let (_, kind, asset) =
                        live.unwrap_or_else(|| panic!("world {seed}: {record:?}"));
                    let is_upkeep = matches!(kind, JobKind::Repair | JobKind::Service);
                    assert!(
                        !is_upkeep || !bound_for_quay.contains(&asset.index()),
                        "world {seed}: {record:?}"
                    );
                    calls += 1;
                }
                _ => {}
            }
        }
    }
    assert!(calls > 100);
}

#[test]
fn turbines_fail_alike_and_at_their_rate_after_any_number_of_tows_and_renewals() {
    let world = farm(&[
        "years=200",
        "layout.columns=4",
        "fault.life=Weibull(scale_h: 2000)",
        "turbine.failures.fault=(renews_part: true, recurs_while_open: true, repair: (at: Port))",
        "port.renews_parts=true",
    ]);
    for turbine in Run::new(&world, 1).results().turbines() {
        let expected = turbine.tally.running_s as f64 / 3_600.0 / 2_000.0;
        assert_near(turbine.tally.failures as f64, expected, 3.0 * expected.sqrt());
        assert!(expected > 850.0);
    }
}

#[test]
fn one_of_four_turbines_down_throughout_leaves_three_quarters() {
    let run = calm(&[
        "turbine_types.sound=(rotor_diameter_m: 100, curve: Table([(0, 1000), (50, 1000)]))",
        "layout=List([(x_m: 0, y_m: 0), (x_m: 0, y_m: 0, turbine_type: \"sound\"), \
         (x_m: 0, y_m: 0, turbine_type: \"sound\"), (x_m: 0, y_m: 0, turbine_type: \"sound\")])",
        "turbine.services.stop=(due: On(first: \"2025-01-01\"), output_loss: 1, \
         work: (needs: \"boat\", work_h: 1))",
        "boat.hire=Seasonal([])",
    ]);
    assert_eq!((run.metric("time_availability"), run.metric("energy_availability")), (0.75, 0.75));
}

#[test]
fn a_closed_season_may_meet_the_end_of_the_run() {
    for hire in ["Owned", "AsNeeded", "OnCall(mobilisation_days: 3, charter_days: 30)"] {
        let run =
            calm(&["hub.closed_seasons=[(\"07-01\", \"02-29\")]", &format!("boat.hire={hire}")]);
        assert_eq!(run.metric("jobs_open"), 1.0, "{hire}");
    }
}

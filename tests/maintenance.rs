//! Predictive maintenance in a run: cases that can be worked by hand, and the planner's model.

use std::sync::Arc;

use windmoor_agents::Simulation;
use windmoor_physics::maintenance::{Condition, Outlook, Planner, Thresholds};
use windmoor_replays::fact::MaintenancePlan;
use windmoor_replays::terms::Wait;
use windmoor_replays::{Fact, Record};
use windmoor_studies::{Scenario, Statistics};

use crate::one_fault::{calm, farm};
use crate::support::{Folder, Run, assert_mentions, assert_near, scenario};

/// Exact predictions every 1,200 hours, for the part that would fail at hour 5,000.
const WATCHED: &str = r#"maintenance=(
    parts: {"fault": (
        replacement: (needs: "boat", work_h: 6, technicians: 2, cost: 3000),
        major_repair: (needs: "boat", work_h: 8, cost: 4000),
    )},
    review_days: 50,
    prediction: (error: 0, error_growth: 0),
    thresholds: (repair_from: 0.9, replace_from: 0.9),
    tariff: (cycle_cost: 500, mobilisation_days: 2, technician_day_rate: 100),
)"#;
const AT_ONCE: &str = "maintenance.execution=AtOnce";
const TOO_LATE: &str = "maintenance.thresholds.replace_from=0.99";

#[test]
fn an_aged_part_is_replaced_by_a_real_job_before_it_fails() {
    let run = calm(&[WATCHED]);
    assert_eq!((run.hours_of("cycle_opened"), run.metric("failures")), (vec![4_800.0], 0.0));
    assert_eq!(run.hours_of("life_drawn"), [0.0, 4_807.0]);
    run.assert_down_h(&[(Wait::Work, 6.0)]);
    run.assert_cost("parts", 3_000.0);
}

#[test]
fn with_real_jobs_a_failure_does_not_wait_for_its_cycle() {
    let run = calm(&[WATCHED, TOO_LATE]);
    assert_eq!(
        (run.hours_of("job_done"), run.hours_of("cycle_opened")),
        (vec![5_011.0], vec![6e3])
    );
}

#[test]
fn a_part_that_fails_while_its_cycle_waits_opens_no_other() {
    let spare = "maintenance.parts.fault.replacement.spare=\"kit\"";
    let run = calm(&[WATCHED, "spares={\"kit\": (lead_days: 30)}", spare]);
    assert_eq!(
        (run.hours_of("cycle_opened"), run.hours_of("job_cancelled")),
        (vec![4_800.0], vec![5e3])
    );
    run.assert_cost("parts", 7_000.0);
}

#[test]
fn a_cycle_that_is_done_at_once_is_charged_as_the_paper_has_it() {
    let hired = "boat.hire=AsNeeded";
    let early = calm(&[WATCHED, AT_ONCE, hired]);
    assert_eq!(early.hours_of("life_drawn"), [0.0, 4_800.0]);
    // Half a day of the boat, two technicians and 2,400 of output.
    assert_near(early.metric("revenue_loss_per_year"), 500.0 + 3e3 + 0.5 * 5_000.0, 0.1);
    let late = calm(&[WATCHED, AT_ONCE, hired, TOO_LATE, "maintenance.tariff.whole_days=true"]);
    late.assert_down_h(&[(Wait::Vessel, 1_000.0), (Wait::Work, 3.0 * 24.0)]);
    assert_near(late.metric("revenue_loss_per_year"), 500.0 + 7e3 + 2_400.0 + 107_200.0, 0.1);
    assert!(late.facts("departed").is_empty());
}

#[test]
fn even_at_once_an_action_waits_for_its_spare_part() {
    let spare = "maintenance.parts.fault.replacement.spare=\"kit\"";
    let run = calm(&[WATCHED, AT_ONCE, "spares={\"kit\": (lead_days: 5)}", spare]);
    assert_eq!(run.hours_of("life_drawn"), [0.0, 4_920.0]);
}

#[test]
fn a_major_repair_cuts_the_age_by_any_measure_and_costs_its_share() {
    for ageing in ["Calendar", "Operating", "Energy", "Turbulence"] {
        let run = calm(&[
            WATCHED,
            &format!("fault.ageing={ageing}"),
            "turbine.failures.cue=(life: Normal(mean_h: 3800, deviation: 0), output_loss: 0, \
             repair: (at: Remote, work_h: 0))",
            "maintenance.parts.cue=(replacement: (at: Remote, work_h: 0), \
             major_repair: (at: Remote, work_h: 0))",
            "maintenance.parts.fault.major_repair.stops=Never",
            "maintenance.thresholds.repair_from=0.5",
            "maintenance.repairs=(age_kept: [0.25], cost_exponent: (mean: 2, deviation: 0))",
        ]);
        let repaired = run.facts("rejuvenated")[0];
        let Fact::Rejuvenated { age_kept, .. } = repaired.fact else { unreachable!() };
        let later = |record: &&Record| record.id > repaired.id;
        let Some(&Fact::ActionOrdered { predicted, .. }) =
            run.facts("action_ordered").into_iter().find(later).map(|record| &record.fact)
        else {
            unreachable!()
        };
        let at_h = run.hours_of("rejuvenated")[0];
        assert_near(predicted, (age_kept * at_h + 7_200.0 - at_h) / 5_000.0, 1e-4);
        let parts = run.facts("paid").into_iter().find(|paid| paid.cause == repaired.cause);
        let Fact::Paid { amount_cents, .. } = parts.unwrap().fact else { unreachable!() };
        assert_near(amount_cents as f64, 4e5 * (1.0 - age_kept) * (1.0 - age_kept), 1.0);
    }
}

#[test]
fn a_quay_that_renews_parts_leaves_each_action_its_own_effect() {
    let renews = "port.renews_parts=true";
    let replaced = calm(&[WATCHED, renews, "maintenance.parts.fault.replacement.at=Port"]);
    assert_eq!(replaced.hours_of("life_drawn"), [0.0, 4_813.0]);

    // A second part, which is aged at hour 3,600, opens a cycle.
    let repaired = calm(&[
        WATCHED,
        renews,
        "turbine.failures.cue=(life: Normal(mean_h: 3800, deviation: 0), output_loss: 0, \
         repair: (at: Remote, work_h: 0))",
        "maintenance.parts.cue=(replacement: (at: Remote, work_h: 0), \
         major_repair: (at: Remote, work_h: 0))",
        "maintenance.parts.fault.major_repair.at=Port",
        "maintenance.thresholds.repair_from=0.5",
    ]);
    let repaired_h = repaired.hours_of("rejuvenated")[0];
    assert!(!repaired.hours_of("life_drawn").contains(&repaired_h));
}

#[test]
fn a_replacement_renews_all_that_the_repair_of_a_failure_would() {
    let crack = "turbine.failures.crack=(part: \"fault\", life: Normal(mean_h: 6000, deviation: 0), \
                 repair: (at: Remote, work_h: 1))";
    assert_eq!(calm(&[WATCHED, crack]).metric("failures"), 1.0);
    let whole = calm(&[WATCHED, crack, "fault.renews_part=true"]);
    assert_eq!(whole.hours_of("life_drawn"), [0.0, 0.0, 4_807.0, 4_807.0]);
    assert_eq!(whole.metric("failures"), 0.0);
}

#[test]
fn the_planner_leaves_out_a_turbine_that_is_gone_and_its_cable() {
    let world = farm(&[
        WATCHED,
        "years=2",
        "turbine.fatigue.life_years=1",
        "end_of_life.strategy=Decommission",
        r#"network=(
            substations: {"OSS": (x_m: -500, y_m: 0)},
            strings: Even(length: 1, cable: "cable"),
            equipment: {"cable": (failures: {"fault": (
                life: Normal(mean_h: 90000, deviation: 0),
                repair: (needs: "boat", work_h: 1),
            )})},
        )"#,
    ]);
    let day_values = |months| -> Vec<f64> {
        outlook(&world, 1, months).parts.iter().map(|part| part.day_value.round()).collect()
    };
    assert_eq!((day_values(6), day_values(18)), (vec![2_400.0; 2], vec![]));
}

#[test]
fn shocks_come_at_their_rate_and_age_or_break_a_part() {
    let shocks = "fault.shocks=(per_year: 100, critical: 0.1, influential: 0.3, age_factor: 1)";
    let run = Run::new(
        &farm(&["years=20", "fault.repair=(at: Remote, needs: None, work_h: 0)", shocks]),
        1,
    );
    assert_near(run.facts("shocked").len() as f64, 800.0, 85.0);
    assert_near(run.metric("failures"), 200.0, 43.0);

    let run = calm(&["fault.shocks=(per_year: 6, influential: 1, age_factor: 1.2)"]);
    let failed_h = run.hours_of("failed")[0];
    let shocks_h: Vec<_> =
        run.hours_of("shocked").into_iter().filter(|&at| at <= failed_h).collect();
    let gained_h = shocks_h.iter().fold(0.0, |gained, at| gained + 0.2 * (at + gained));
    assert_near(failed_h, (5_000.0 - gained_h).max(*shocks_h.last().unwrap()), 0.01);
}

/// The outlook of a run after some months.
fn outlook(scenario: &Scenario, seed: u64, months: i64) -> Outlook {
    let mut run = Simulation::new(Arc::clone(scenario.model()), scenario.weather(seed), seed);
    run.run_until(scenario.world().start().plus_months(months), &mut []);
    run.outlook().unwrap()
}

const KNOWING: &str = "maintenance.planning.parameters=True";

/// The outlook of a new farm.
fn new_farm(scenario: &Scenario) -> Outlook {
    let mut outlook =
        Outlook { horizon_days: 7_305.0, first_review_days: 25.0, ..outlook(scenario, 1, 12) };
    outlook.parts.iter_mut().for_each(|part| part.condition = Condition::New);
    outlook
}

fn policy(repair_from: f64, replace_from: f64) -> Thresholds {
    Thresholds { repair_from, replace_from, aged_parts: 1 }
}

#[test]
fn the_planner_and_the_simulation_give_the_figures_of_an_independent_program() {
    for (world, total, phases) in [
        ("north-sea-5", 523_700.0, [440e3, 579e3, 548e3, 528e3]),
        ("north-sea-5-calibrated", 811_300.0, [727e3, 882e3, 834e3, 803e3]),
    ] {
        let scenario = scenario(world, &[KNOWING]);
        let outlook = new_farm(&scenario);
        let loss = |policy| Planner::new(&outlook, 1).fresh_loss_per_year(&policy, 10_000);
        let planned = loss(policy(0.451, 0.962));
        assert_near(planned, total, 0.01 * total);
        assert_near(loss(policy(0.409, 0.925)) / planned, 1.035, 0.01);

        let lives: Vec<_> = (0..400).map(|seed| scenario.run(seed).results.years()).collect();
        let agree = |years: std::ops::Range<usize>, expected: f64| {
            let losses = lives.iter().map(|life| {
                let costs = life[years.clone()]
                    .iter()
                    .map(|it| it.direct_cost_cents() + it.lost_value_cents);
                costs.sum::<i128>() as f64 / 100.0 / years.len() as f64
            });
            let found = Statistics::of(&losses.collect::<Vec<_>>());
            assert_near(found.mean, expected, 3.0 * found.se);
        };
        agree(0..20, planned);
        (0..4).for_each(|phase| agree(5 * phase..5 * phase + 5, phases[phase]));
    }
}

#[test]
fn in_mid_life_the_planner_expects_what_the_simulation_goes_on_to_lose() {
    for sight in ["true", "false"] {
        let sight = format!("maintenance.planning.sees_true_lives={sight}");
        let scenario = scenario("north-sea-5", &[KNOWING, &sight]);
        let misses = (0..150).map(|seed| {
            let outlook = outlook(&scenario, seed, 15 * 12);
            let expected =
                Planner::new(&outlook, seed).fresh_loss_per_year(&policy(0.451, 0.962), 100);
            let years = &scenario.run(seed).results.years()[15..];
            let lost: i128 =
                years.iter().map(|it| it.direct_cost_cents() + it.lost_value_cents).sum();
            lost as f64 / 500.0 - expected
        });
        let miss = Statistics::of(&misses.collect::<Vec<_>>());
        assert!(miss.mean.abs() < 3.0 * miss.se && miss.se < 12e3, "{miss:?}");
    }
}

#[test]
fn the_planner_is_given_no_truth_that_the_world_does_not_grant() {
    let seen = |settings: &[&str]| outlook(&scenario("north-sea-5", settings), 1, 60);
    let true_lives = |outlook: &Outlook| {
        let has_life = |it| matches!(it, Condition::Running { life_h: Some(_), .. });
        outlook.parts.iter().filter(|part| has_life(part.condition)).count()
    };
    let (plain, granted) =
        (seen(&[]), seen(&[KNOWING, "maintenance.planning.sees_true_lives=true"]));
    assert_eq!((true_lives(&plain), plain.parameters.levels[0].variance), (0, 0.001));
    assert_eq!((true_lives(&granted), granted.parameters.levels[0].variance), (25, 0.01));
}

#[test]
fn the_planner_takes_the_waits_that_it_has_seen_unless_it_is_told_them() {
    let wait_days = |setting: &str| {
        let slow = ["spares={\"kit\": (lead_days: 9)}", "fault.repair.spare=\"kit\""];
        let world = farm(&[WATCHED, TOO_LATE, slow[0], slow[1], setting]);
        outlook(&world, 1, 11).tariff.mobilisation_days
    };
    assert_eq!(wait_days("maintenance.tariff.mobilisation_days=2"), 2.0);
    // The boat needs no notice; the one repair took 9 days and 11 hours, for 10 of 12 hours' work.
    let seen = 9.0 + 11.0 / 24.0 - 10.0 / 12.0;
    assert_near(wait_days("maintenance.tariff.mobilisation_days=None"), seen / 2.0, 1e-9);
}

fn plans(run: &Run) -> Vec<&MaintenancePlan> {
    let plans = run.records.iter().filter_map(|record| match &record.fact {
        Fact::MaintenancePlanned(plan) => Some(&**plan),
        _ => None,
    });
    plans.collect()
}

#[test]
fn a_farm_of_fifty_turbines_learns_the_truth_from_its_own_records() {
    let run = Run::new(
        &scenario(
            "north-sea-5",
            &[
                "layout.rows=10",
                "maintenance.beliefs.lives={\"pitch\": Weibull(scale_h: 30000, shape: 2)}",
                "maintenance.planning=(every_years: 5, parameters: Learned, prior_records: 2, \
                 outside_records_per_year: 0, race: (later_lives: 300))",
            ],
        ),
        1,
    );
    let (plans, planned_h) = (plans(&run), run.hours_of("maintenance_planned"));
    assert_eq!((plans.len(), &run.hours_of("thresholds_set")[1..]), (3, &planned_h[..]));
    let (last, pitch) = (plans[2], &plans[2].lives[4]);
    assert!(pitch.ended > 0 && pitch.censored > 40, "{pitch:?}");
    // Three standard errors of a Weibull fit to so many lives.
    let noise = 3.0 / f64::from(pitch.ended + pitch.censored).sqrt();
    assert_near(pitch.scale_h, 44_592.0, 44_592.0 * noise * 1.05 / 3.0);
    assert_near(pitch.shape, 3.0, 3.0 * noise * 0.78);
    assert_near(last.error_growth, 0.02, 0.002);
    assert_near(last.age_kept[0].deviation, 0.1, 0.01);
    assert_near(last.cost_exponent.deviation, 0.5, 0.05);
}

#[test]
fn a_closed_loop_is_recorded_verified_and_explained() {
    let folder = Folder::new();
    let planning = "maintenance.planning=(every_years: 5, parameters: Learned)";
    let run =
        folder.json(&["run", "north-sea-5-vessels", "--set", planning, "--record", "a.jsonl"]);
    assert_eq!(folder.json(&["replay", "a.jsonl"])["digest"], run["digest"]);
    folder.ok(&["verify", "a.jsonl"]);
    let told = folder.ok(&["events", "a.jsonl", "--kind", "maintenance_planned"]);
    assert_mentions(&told, &["2030-01-01", "2040-01-01", "on learned parameters", "`gearbox` 5"]);
    let (_, shown, _) = folder.step(&["a.jsonl"], "until 2035\nwhy rejuvenated\nshow hub\n");
    assert_mentions(&shown, &["its predicted wear is", "maintenance cycle", "repaired from"]);
}

#[test]
fn mistakes_in_maintenance_are_named() {
    let folder = Folder::new();
    for (setting, said) in [
        ("thresholds.repair_from=0.99", "no higher than `replace_from`"),
        (
            "parts={\"geerbox\": (replacement: (at: Remote, work_h: 1), major_repair: (at: Remote, work_h: 1))}",
            "did you mean `gearbox`",
        ),
        ("parts=None", "no part is maintained"),
        ("parts.rotor.replacement.needs=\"crane\"", "no vessel can do `rotor replacement`"),
        ("repairs.age_kept=[]", "give 1 to 20"),
        ("repairs.age_kept_variance=0.24", "no Beta distribution"),
        ("beliefs.age_kept=[0.5]", "give one for each"),
        ("beliefs.lives={\"tower\": Weibull(scale_h: 9)}", "has no `tower`"),
        ("planning.bounds.replace_from=(0.9, 0.8)", "give the lower bound first"),
        ("planning.bounds=(repair_from: (0.9, 1), replace_from: (0.5, 0.8))", "always start above"),
        ("planning.bounds.aged_share=(0, 2)", "from 0 to 1"),
    ] {
        let setting = format!("maintenance.{setting}");
        assert_mentions(&folder.refused(&["check", "north-sea-5", "--set", &setting]), &[said]);
    }
    let shocks = "turbine.failures.rotor.shocks.critical=0.99";
    assert_mentions(&folder.refused(&["check", "north-sea-5", "--set", shocks]), &["at most 1"]);
}

#[test]
fn a_failure_that_renews_its_part_opens_no_second_cycle_either() {
    let spare = "maintenance.parts.fault.replacement.spare=\"kit\"";
    let run =
        calm(&[WATCHED, "spares={\"kit\": (lead_days: 30)}", spare, "fault.renews_part=true"]);
    assert_eq!(run.hours_of("cycle_opened"), [4_800.0]);
}

#[test]
fn an_action_that_was_set_aside_is_not_resumed_on_the_repaired_part() {
    // The part fails at 08:00, an hour into a shift of its replacement.
    let run = calm(&[
        WATCHED,
        "vessels.boat=(shifts: [(6, 19)], drops_teams: ())",
        "fault.ageing=Calendar",
        "maintenance.parts.fault.replacement.work_h=200",
    ]);
    assert_eq!((run.metric("failures"), run.facts("job_cancelled").len()), (1.0, 1));
    run.assert_cost("parts", 7_000.0);
}

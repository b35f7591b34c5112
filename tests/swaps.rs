//! The swap policy of Brooks et al.

use std::collections::BTreeMap;

use windmoor_replays::fact::SwapDecision;
use windmoor_replays::terms::{Account, Reason};
use windmoor_replays::{Fact, Id};

use crate::closed_forms::ONE_TURBINE;
use crate::support::{Run, assert_near, scenario};

/// Two turbines in a row, half a sea mile apart. The front one degrades at hour 4,200.
const PAIR: [&str; 6] = [
    "layout=List([(0, 0), (926, 0)])",
    r#"turbine.failures={"gearbox": (severity: Replacement, ageing: Energy, life: Normal(mean_h: 6000, deviation: 0),
        monitoring: Exact(), repair: (needs: "boat", work_h: 100, cost: 1000000))}"#,
    "vessels.tug=(speed_kn: 10, tow_speed_kn: 1, mobilisation_cost: 3000, day_rate: 1000, crew_day_rate: 200, fuel_l_h: 10, tow_fuel_l_h: 50)",
    "swaps=(trigger: BeforeReplacement, expected_days: 1)",
    "economics.fuel_price_per_l=2",
    "end_of_life.turbine_cost_per_mw=500000",
];
/// Equation 14: two voyages of an hour, two tows of half an hour, and one day.
const MOVEMENT: f64 = 2.0 * (2.0 * 10.0 + 50.0) + 3_000.0 + 1_200.0;
/// What the wake takes at 926 m.
const DEFICIT: f64 = 0.5 * (50.0 / 96.3) * (50.0 / 96.3);

fn pair(settings: &[&str]) -> Run {
    Run::in_hours(&scenario(ONE_TURBINE, &[&PAIR, settings].concat()), |_| (10.0, 270.0, 0.5))
}

fn decisions(run: &Run) -> Vec<&SwapDecision> {
    let decisions = run.records.iter().filter_map(|record| match &record.fact {
        Fact::SwapConsidered(decision) => Some(&**decision),
        _ => None,
    });
    decisions.collect()
}

fn first_swap_cost(run: &Run) -> f64 {
    let costs = run.records.iter().filter_map(|record| match record.fact {
        Fact::Paid { amount_cents, job: Some(job), account, .. }
            if job.index() == 0 && account != Account::Parts =>
        {
            Some(amount_cents)
        }
        _ => None,
    });
    costs.sum::<i64>() as f64 / 100.0
}

#[test]
fn the_cost_indicators_are_equations_13_to_18() {
    let run = pair(&[]);
    let candidate = &decisions(&run)[0].candidates[0];
    let lag_h = 4_200.0 * DEFICIT;
    assert_near(candidate.repair as f64, lag_h / 6_000.0 * 1e6 + lag_h / 175_200.0 * 1e6, 2.0);
    assert_near(candidate.power_loss as f64, 100.0 * 100.0 * DEFICIT, 1.0);
    assert_eq!(candidate.movement as f64, MOVEMENT);
    assert_eq!(candidate.benefit, candidate.repair + candidate.power_loss - candidate.movement);
}

#[test]
fn a_swap_takes_its_steps_and_costs_equation_14() {
    let run = pair(&[]);
    assert_eq!(run.hours_of("unmoored")[..2], [4_205.0, 4_209.5]);
    assert_eq!(run.hours_of("moored")[..2], [4_213.5, 4_218.0]);
    assert_eq!(run.hours_of("stopped")[..2], [4_201.0; 2]);
    assert_eq!(run.hours_of("restored")[..2], [4_218.0; 2]);
    assert_eq!(first_swap_cost(&run), MOVEMENT);
    assert_eq!(first_swap_cost(&pair(&["swaps.tugs=3"])), 3.0 * MOVEMENT);
    assert_eq!(first_swap_cost(&pair(&["swaps.reconnect_h=10"])), MOVEMENT + 1_200.0);
}

#[test]
fn a_swap_that_would_not_pay_is_not_made() {
    let run = pair(&["vessels.tug.mobilisation_cost=200000"]);
    assert!(decisions(&run)[0].candidates[0].benefit < 0);
    assert_eq!(run.metric("swaps"), 0.0);
}

#[test]
fn closed_months_bring_in_equation_25() {
    // In front it would fail at hour 6,000, in September, and wait for October. In the wake, 281
    // hours later, it would wait that much less.
    let run = pair(&["hub=(closed_months: 1, midwinter_month: 9)"]);
    let (october_h, waked_mw) = (273.0 * 24.0, 1.0 - DEFICIT);
    let waked_delay_h = october_h - (4_200.0 + 1_800.0 / waked_mw);
    let expected = 100.0 * ((october_h - 6_000.0 + 100.0) - waked_mw * (waked_delay_h + 100.0));
    assert_near(decisions(&run)[0].candidates[0].power_loss as f64, expected, 2.0);
    assert_eq!(pair(&["hub.closed_months=12"]).hours_of("swapped")[0], 4_218.0);
}

#[test]
fn neighbours_within_the_radius_stop_too() {
    let layout = "layout=List([(0, 0), (926, 0), (0, 650), (926, -651)])";
    let run = pair(&[layout, "swaps.stopped_neighbours=Within(6.5)"]);
    let neighbours =
        run.records.iter().take_while(|record| record.fact.kind() != "swapped").filter_map(
            |record| match record.fact {
                Fact::Stopped { asset, reason: Reason::Neighbour, .. } => Some(asset.0.get()),
                _ => None,
            },
        );
    assert_eq!(neighbours.collect::<Vec<_>>(), [3]);
}

fn hywind(settings: &[&str]) -> Run {
    Run::new(&scenario("hywind-40", &[&["years=6"], settings].concat()), 3)
}

#[test]
fn each_trigger_adds_occasions() {
    let occasions = |trigger: &str| {
        let run = hywind(&[&format!("swaps.trigger={trigger}")]);
        let mut occasions: Vec<_> =
            decisions(&run).iter().map(|d| (d.after_repair, d.task.unwrap().0.get())).collect();
        occasions.sort_unstable();
        occasions.dedup();
        occasions
    };
    assert_eq!(occasions("Never"), []);
    assert_eq!(occasions("BeforeReplacement"), [(false, 3)]);
    assert_eq!(occasions("BeforeMajor"), [(false, 2), (false, 3)]);
    assert_eq!(occasions("BeforeAndAfterMajor"), [(false, 2), (false, 3), (true, 2), (true, 3)]);
}

/// For each decision: it, and how many rows and columns away each of its candidates is.
fn reaches(run: &Run) -> Vec<(&SwapDecision, Vec<(usize, usize)>)> {
    let mut berths: Vec<usize> = (0..40).collect();
    let mut all = Vec::new();
    for record in &run.records {
        match &record.fact {
            Fact::Moored { turbine, berth, .. } => berths[turbine.index()] = berth.index(),
            Fact::SwapConsidered(decision) => {
                let home = berths[decision.turbine.index()];
                let away =
                    |berth: usize| ((berth / 8).abs_diff(home / 8), (berth % 8).abs_diff(home % 8));
                all.push((
                    &**decision,
                    decision.candidates.iter().map(|c| away(c.berth.index())).collect(),
                ));
            }
            _ => {}
        }
    }
    all
}

#[test]
fn controllers_see_exactly_as_far_as_their_reach() {
    for (reach, rows, links) in [("Within(1)", 1, 1), ("Within(2)", 2, 2), ("All", 4, 9)] {
        let farthest = |controller: &str, measure: fn(&(usize, usize)) -> usize| {
            let run = hywind(&[&format!("swaps=(controller: {controller}, reach: {reach})")]);
            reaches(&run).iter().flat_map(|(_, away)| away).map(measure).max().unwrap()
        };
        assert_eq!(farthest("Central", |away| away.0), rows);
        assert!(farthest("Central", |away| away.1) > 4);
        assert_eq!(farthest("Local", |away| away.0 + away.1).min(9), links);
    }
}

#[test]
fn the_centre_overrules_only_when_it_is_twice_as_good() {
    let run = hywind(&["swaps=(controller: Both, reach: Within(1), trigger: BeforeMajor)"]);
    let (mut overruled, mut upheld) = (0, 0);
    for decision in decisions(&run) {
        let mut paying = decision.candidates.iter().filter(|candidate| candidate.benefit > 0);
        let (Some(local), Some(best)) =
            (paying.clone().find(|candidate| candidate.local), paying.next())
        else {
            continue;
        };
        let is_overruled = best.benefit >= 2 * local.benefit;
        assert_eq!(decision.partner, Some(if is_overruled { best.turbine } else { local.turbine }));
        overruled += u32::from(is_overruled);
        upheld += u32::from(!is_overruled && best != local);
    }
    assert!(overruled > 0 && upheld > 0);
}

#[test]
fn policies_meet_the_same_weather_and_draw_the_same_lives() {
    let (swapping, fixed) =
        (scenario("hywind-40", &["years=8"]), scenario("hywind-40-fixed", &["years=8"]));
    assert_eq!(swapping.weather(5), fixed.weather(5));
    assert_ne!(swapping.weather(5), swapping.weather(6));
    let lives = |run: Run| {
        let mut lives = BTreeMap::<_, Vec<f64>>::new();
        for record in run.records {
            if let Fact::LifeDrawn { asset, task, drawn_h, .. } = record.fact {
                lives.entry((asset, task)).or_default().push(drawn_h);
            }
        }
        lives
    };
    let swapped = Run::new(&swapping, 5);
    assert!(swapped.metric("swaps") > 10.0);
    let (ours, theirs) = (lives(swapped), lives(Run::new(&fixed, 5)));
    assert_eq!(ours.len(), 120);
    for (part, drawn) in ours {
        let shared = drawn.len().min(theirs[&part].len());
        assert_eq!(drawn[..shared], theirs[&part][..shared]);
    }
}

#[test]
fn a_swap_is_priced_by_this_years_tug_and_the_usual_price() {
    let first_decision = |settings: &[&str]| {
        let run = Run::new(&scenario("hywind-40", &[&["years=5"], settings].concat()), 1);
        let decisions = run.facts("swap_considered").into_iter().filter(|it| it.time.year() > 2025);
        let mut weighed = decisions.filter_map(|record| match &record.fact {
            Fact::SwapConsidered(decision) => {
                Some((record.time, decision.candidates.first()?.clone()))
            }
            _ => None,
        });
        weighed.next().unwrap()
    };
    let (time, plain) = first_decision(&[]);
    let tug = crate::support::world("hywind-40", &[]).vessels["tug"].clone();
    let later = format!("vessels.later={}", windmoor_worlds::notation::to_ron(&tug, 0));
    let phases = [&later, "vessels.later.can=[tug]", "vessels.tug=(years: (1, 1), day_rate: 1e6)"];
    assert_eq!(first_decision(&phases).1.movement, plain.movement);

    let price = crate::support::world("hywind-40", &[]).economics.price_per_mwh;
    let spike =
        format!(r#"economics.prices=Table([("2025-01-01", {price}), ("{}", -5000)])"#, time - 1);
    assert_near(first_decision(&[&spike]).1.power_loss as f64, plain.power_loss as f64, 1.0);
}

//! Planned swaps, and `optimize swaps`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use windmoor_replays::Fact;
use windmoor_studies::swap_search::{SwapAdvice, SwapSearch};
use windmoor_studies::{Ensemble, Error, Workers};
use windmoor_worlds::Draft;

use crate::studies::{SMALL_WORLD, study_folder};
use crate::support::{Folder, Run, assert_mentions, assert_near, mean, scenario, shared};

/// One turbine always in the other's wake, with no failures, and one campaign half way.
fn pair(settings: &[&str]) -> Run {
    let common = [
        "years=4",
        "layout=Grid(rows: 2, columns: 1)",
        "turbine.failures=None",
        "swaps.plan=(years: [3], first_month: 1, months: 1, horizon_years: 4)",
    ];
    Run::in_hours(&scenario("hywind-40-planned", &[&common, settings].concat()), |_| {
        (9.0, 240.0, 0.5)
    })
}

#[test]
fn one_swap_half_way_evens_out_a_pair_as_projected() {
    let (left, swapped) = (pair(&["swaps.trigger=Never"]), pair(&[]));
    let (opened, planned) = (swapped.facts("campaign_opened")[0], swapped.facts("swap_planned")[0]);
    let Fact::CampaignOpened(plan) = &opened.fact else { unreachable!() };
    assert!(left.metric("fatigue_spread") > 0.05);
    assert_near(plan.spread_if_left, left.metric("fatigue_spread"), 1e-6);
    assert_near(plan.spread_if_swapped, 0.0, 1e-3);
    assert_near(swapped.metric("fatigue_spread"), 0.0, 1e-3);
    assert_eq!((swapped.metric("swaps"), opened.time.date()), (1.0, (2027, 1, 1)));
    assert_eq!(
        (swapped.facts("job_raised")[0].cause, planned.cause),
        (Some(planned.id), Some(opened.id))
    );
}

#[test]
fn nothing_is_swapped_where_it_would_even_out_too_little() {
    assert_eq!(pair(&["wakes.model=Off"]).metric("swaps"), 0.0);
    assert_eq!(pair(&["swaps.plan.least_narrowing=0.5"]).metric("swaps"), 0.0);
}

#[test]
fn a_plan_sees_nothing_of_the_weather_to_come() {
    let world = scenario(SMALL_WORLD, &["swaps=(trigger: Planned, plan: (years: [1]))"]);
    let plan = |later_deg: f64| {
        let run = Run::in_hours(&world, |hour| {
            (9.0, if hour < 151 * 24 { 240.0 } else { later_deg }, 0.5)
        });
        run.facts("campaign_opened")[0].fact.clone()
    };
    assert_eq!(plan(240.0), plan(60.0));
}

#[test]
fn a_plan_needs_campaigns_in_order_before_its_horizon() {
    for (years, words) in
        [("[]", "no campaigns"), ("[9, 3]", "out of order"), ("[31]", "past the horizon")]
    {
        let setting = format!("swaps.plan.years={years}");
        assert_mentions(
            &Folder::new().refused(&["check", "hywind-40-planned", "--set", &setting]),
            &[words],
        );
    }
}

#[test]
fn the_optimiser_scores_its_winner_on_fresh_seeds_and_may_advise_against_swaps() {
    let folder = study_folder("");
    let optimize = |more: &[&str]| {
        let search = [
            "optimize",
            "swaps",
            "small.ron",
            "--runs",
            "2",
            "--fresh-runs",
            "6",
            "--evaluations",
            "6",
        ];
        let world = [
            "--set",
            "turbine.failures=None",
            "--set",
            "swaps.trigger=Never",
            "--set",
            "layout.row_spacing_d=3",
        ];
        let wind = [
            "--set",
            "weather.climate.rose=[0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]",
            "--set",
            "weather.climate.veer_deg=1",
            "--years",
            "4",
        ];
        folder.json(&[&search[..], &world, &wind, more].concat())
    };
    let advice = optimize(&["--objective", "fatigue_spread", "--out", "best.ron"]);
    assert_eq!((&advice["pays"], &advice["fresh_seed"]), (&true.into(), &3.into()), "{advice}");
    let rerun = folder.json(&["run", "best.ron", "--seed", "3", "--runs", "6"]);
    assert_eq!(mean(&rerun, "fatigue_spread"), mean(&advice, "fatigue_spread"));

    let advice = optimize(&["--set", "vessels.tug.day_rate=1e8"]);
    assert_eq!(
        (&advice["pays"], &advice["settings"][0]),
        (&false.into(), &"swaps.trigger=Never".into())
    );
    assert_mentions(
        &folder.refused(&["optimize", "swaps", "small.ron", "--objective", "incom"]),
        &["no metric"],
    );
    assert_mentions(&folder.refused(&["optimize", "swaps", "dinwoodie"]), &["tug"]);
}

#[test]
#[ignore = "reads ../shared"]
fn planned_swaps_beat_the_papers_rule() {
    let weather = shared("weather/scotland_2021.csv");
    let found =
        Folder::new().json(&["compare", "hywind-40", "hywind-40-planned", "--weather", &weather]);
    let (rule, planned) = (&found["a"], &found["b"]);
    assert_eq!((&found["runs"], &planned["years"]), (&20.into(), &30.into()));
    assert!(mean(planned, "fatigue_spread") <= mean(rule, "fatigue_spread"));
    assert!(mean(planned, "swaps") <= mean(rule, "swaps") / 3.0);
    assert!(mean(planned, "net_income") >= mean(rule, "net_income") + 8e6);
}

#[test]
fn why_traces_a_planned_swap_to_its_projections() {
    let folder = study_folder("");
    let plan = "swaps=(trigger: Planned, plan: (years: [1]))";
    let wind = "weather.climate=(rose: [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0], veer_deg: 1)";
    let (status, told, _) =
        folder.step(&["small.ron", "--set", plan, "--set", wind], "run\nwhy swap\n");
    assert_eq!(status, 0);
    assert_mentions(&told, &["a campaign opens", "is projected to reach", "have swapped"]);
}

/// A search on one seed, which is halted after that many runs.
fn halted_after(runs: usize) -> Result<SwapAdvice, Error> {
    let mut world = Draft::open("hywind-40").unwrap();
    world.set("test", "years=2");
    let search = SwapSearch {
        world,
        objective: "net_income".to_owned(),
        tuning: Ensemble::new(1, 1).unwrap(),
        fresh_runs: 2,
        evaluations: 40,
        weather: Default::default(),
    };
    let (workers, done) = (Workers::new(1.try_into().ok()).unwrap(), AtomicUsize::new(1));
    search.run(&workers, &|| {
        if done.fetch_add(1, Relaxed) == runs {
            workers.halt().raise();
        }
    })
}

#[test]
fn a_halted_search_scores_the_best_so_far_if_it_has_one() {
    let advice = halted_after(3).unwrap();
    assert_eq!((advice.interrupted, advice.trials.len(), advice.fresh_runs), (true, 2, 2));
    assert!(matches!(halted_after(1), Err(Error::Interrupted)));
}

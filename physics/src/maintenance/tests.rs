use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

fn stream() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

#[track_caller]
fn assert_within(actual: f64, expected: f64, share: f64) {
    assert!((actual / expected - 1.0).abs() <= share, "{actual} is not near {expected}");
}

fn parameters(scale_h: f64, error_growth: f64, variance: f64, deviation: f64) -> Parameters {
    Parameters {
        lives: vec![LifeLaw::Weibull { scale_h, shape: 3.0 }],
        prediction: Prediction { error: 0.01, error_growth, is_kept: false },
        levels: [2.0 / 3.0, 1.0 / 3.0].map(|mean| Quality { mean, variance }).to_vec(),
        cost_exponent: Normal { mean: 2.0, deviation },
        time_exponent: Normal { mean: 1.5, deviation },
    }
}

fn weibull(law: LifeLaw) -> (f64, f64) {
    let LifeLaw::Weibull { scale_h, shape } = law else { panic!("{law:?}") };
    (scale_h, shape)
}

fn part(condition: Condition) -> Part {
    Part { kind: 0, asset: 0, day_value: 10.0, days_per_h: 1.0, condition }
}

#[test]
fn older_bands_get_deeper_repairs() {
    let policy = Thresholds { repair_from: 0.4, replace_from: 0.9, aged_parts: 1 };
    let actions = [0.39, 0.4, 0.64, 0.66, 0.899, 0.9].map(|wear| policy.action(wear, 2));
    let (light, deep) = (Action::MajorRepair(0), Action::MajorRepair(1));
    assert_eq!(actions, [Action::BasicRepair, light, light, deep, deep, Action::Replacement]);
    assert_eq!([0.0, 0.04, 0.041, 0.28].map(|share| Thresholds::count(share, 25)), [1, 1, 2, 7]);
}

#[test]
fn predictions_have_the_accuracies_that_the_paper_states() {
    let mut stream = stream();
    for (error_growth, stated) in [(0.2, 0.872), (0.1, 0.931)] {
        let errors = Prediction { error: 0.01, error_growth, is_kept: false };
        let size = |wear| (errors.predict(wear, Prediction::draw_score(&mut stream)) - wear).abs();
        let drawn = 1.0 - midpoints(100_000).map(size).sum::<f64>() / 1e5;
        assert!((errors.accuracy() - stated).abs() < 0.002 && (drawn - stated).abs() < 0.002);
    }
}

#[test]
fn weibull_lives_are_recovered_even_if_most_are_censored() {
    let mut stream = stream();
    for (scale_h, shape) in [(3_000.0, 3.0), (50.0, 0.7), (1e9, 20.0)] {
        let law = LifeLaw::Weibull { scale_h, shape };
        for watched_h in [f64::INFINITY, 1.2 * scale_h] {
            let records: Vec<_> = (0..20_000)
                .map(|_| {
                    let life_h = law.outlived_by(stream.random(), 0.0);
                    let age_h = watched_h * stream.random::<f64>();
                    if life_h < age_h { Lifetime::whole(life_h) } else { Lifetime::censored(age_h) }
                })
                .collect();
            let censored = records.iter().filter(|record| record.is_censored).count();
            assert!(watched_h.is_infinite() || censored > 10_000);
            let found = weibull(fit_weibull(&records).unwrap());
            assert_within(found.0, scale_h, 0.04 / shape);
            assert_within(found.1, shape, 0.04);
        }
    }
    assert_eq!(fit_weibull(&[Lifetime::censored(5.0)]), None);
    assert_within(weibull(fit_weibull(&[Lifetime::whole(5.0)]).unwrap()).0, 5.0, 1e-9);
}

#[test]
fn beta_shapes_are_recovered_and_their_quantiles_have_their_moments() {
    let mut stream = stream();
    for (mean, variance) in [(1.0 / 3.0, 0.01), (0.9, 0.001), (0.2, 0.06), (0.5, 1e-6)] {
        let quality = Quality { mean, variance };
        let truth = Parameters { levels: vec![quality], ..parameters(1.0, 0.0, 0.01, 0.0) };
        let (mut drawn, mut tabled) = (BetaSums::default(), NormalSums::default());
        (0..20_000).for_each(|_| drawn.add(truth.draw_repair(0, &mut stream).age_kept));
        let found = drawn.fit().unwrap();
        assert_within(found.mean, mean, 0.02);
        assert_within(found.variance, variance, 0.04);
        quality.quantiles::<256>().into_iter().for_each(|value| tabled.add(value, 1.0));
        assert_within(tabled.fit().unwrap().mean, mean, 0.003);
        assert_within(tabled.fit().unwrap().deviation, variance.sqrt(), 0.01);
    }
    assert_eq!(BetaSums::default().fit(), None);
}

#[test]
fn records_leave_beliefs_alone_until_they_outweigh_them() {
    let (truth, prior) = (parameters(3_000.0, 0.2, 0.01, 0.5), parameters(2e3, 0.1, 0.001, 0.3));
    let mut records = Records::new(&prior);
    for (expected, count) in [(&prior, 0), (&truth, 30_000)] {
        records.add_outside(&truth, count, &mut stream());
        let found = records.estimate(&prior, 10.0, &[]);
        assert_within(weibull(found.lives[0]).0, weibull(expected.lives[0]).0, 0.01);
        assert_within(weibull(found.lives[0]).1, 3.0, 0.02);
        assert_within(found.prediction.error_growth, expected.prediction.error_growth, 0.02);
        assert_within(found.levels[1].variance, expected.levels[1].variance, 0.03);
        assert_within(found.cost_exponent.deviation, expected.cost_exponent.deviation, 0.02);
        assert_within(found.time_exponent.mean, 1.5, 0.01);
    }
}

#[test]
fn running_parts_alone_teach_the_law_of_their_lives() {
    let mut stream = stream();
    let normal =
        |mean, deviation| LifeLaw::Normal { hours: Normal { mean, deviation }, shortest_h: 1.0 };
    let weibull = |scale_h, shape| LifeLaw::Weibull { scale_h, shape };
    for (law, belief) in
        [(weibull(3e3, 3.0), weibull(2e3, 2.0)), (normal(3e3, 600.0), normal(2.5e3, 900.0))]
    {
        let prior = Parameters { lives: vec![belief], ..parameters(1.0, 0.02, 0.01, 0.5) };
        // Repairs have held each age to a share of its life.
        let running: Vec<_> = (0..3_000)
            .map(|_| {
                let wear = stream.random_range(0.2..0.9);
                let predicted = prior.prediction.predict(wear, Prediction::draw_score(&mut stream));
                let age_h = wear * law.outlived_by(stream.random(), 0.0);
                part(Condition::Running { age_h, predicted, life_h: None })
            })
            .collect();
        let found = Records::new(&prior).estimate(&prior, 1.0, &running).lives[0];
        for tail in [0.1, 0.5, 0.9] {
            assert_within(found.outlived_by(tail, 0.0), law.outlived_by(tail, 0.0), 0.04);
        }
    }
}

#[test]
fn likely_lives_hold_the_true_one_at_their_stated_rate() {
    let (mut stream, law) = (stream(), LifeLaw::Weibull { scale_h: 3_000.0, shape: 3.0 });
    for (error_growth, age_h) in [(0.02, 100.0), (0.02, 2_500.0), (0.2, 1_500.0)] {
        let errors = Prediction { error: 0.01, error_growth, is_kept: false };
        let inside = (0..2_000).filter(|_| {
            let life_h = law.outlived_by(stream.random(), age_h);
            let predicted = errors.predict(age_h / life_h, Prediction::draw_score(&mut stream));
            let likely = law.likely_lives(age_h, predicted, &errors);
            (likely[6]..likely[57]).contains(&life_h)
        });
        assert_within(inside.count() as f64 / 2e3, 51.0 / 64.0, 0.04);
    }
}

#[test]
fn a_part_of_known_life_costs_what_can_be_counted_by_hand() {
    let effort = |work_h, cost| Effort {
        work_h,
        cost,
        vessel_day_rate: 3.0,
        labour_day_rate: 1.0,
        stops: true,
    };
    let life = LifeLaw::Normal { hours: Normal { mean: 95.0, deviation: 0.0 }, shortest_h: 1.0 };
    let exact = Prediction { error: 0.0, error_growth: 0.0, is_kept: false };
    let outlook = Outlook {
        horizon_days: 305.0,
        first_review_days: 10.0,
        review_days: 10.0,
        is_at_once: true,
        tariff: Tariff {
            cycle_cost: 57.0,
            mobilisation_days: 2.0,
            hours_per_day: 12.0,
            whole_days: true,
        },
        parameters: Parameters {
            lives: vec![life],
            prediction: exact,
            ..parameters(1.0, 0.0, 0.01, 0.5)
        },
        kinds: vec![Kind {
            failure: effort(30.0, 200.0),
            replacement: effort(12.0, 60.0),
            major_repair: effort(12.0, 60.0),
            basic_repair: None,
            output_loss: 1.0,
            shocks: None,
        }],
        parts: vec![part(Condition::New)],
    };
    let loss = |replace_from| {
        let policy = Thresholds { repair_from: 0.5, replace_from, aged_parts: 1 };
        Planner::new(&outlook, 1).loss(&policy, 0..1)
    };
    // Replaced on days 80, 160 and 240; or found on days 100, 200 and 300, five days after failing.
    assert_eq!(loss(0.8), 3.0 * (57.0 + 60.0 + 14.0));
    assert_eq!(loss(0.99), 3.0 * (57.0 + 200.0 + 3.0 * 14.0 + 7.0 * 10.0));
}

#[test]
fn both_searches_find_the_bottom_of_a_bowl_and_keep_their_best_if_broken_off() {
    let bowl = |(policy, lives): &Trial| {
        let off = (policy.repair_from - 0.3).abs() + (policy.replace_from - 0.93).abs();
        (off + f64::from(policy.aged_parts.abs_diff(2))) * (lives.end - lives.start) as f64
    };
    let swarm =
        Swarm { particles: 30, iterations: 40, lives: 1, acceleration: 2.05, constriction: 0.73 };
    for method in [Method::Race(30_000), Method::Swarm(swarm)] {
        let search = Search {
            method,
            bounds: Bounds { repair_from: 0.1..=0.9, replace_from: 0.8..=1.0, aged_parts: 1..=5 },
            incumbent: Thresholds { repair_from: 0.7, replace_from: 1.2, aged_parts: 1 },
            seed: 1,
        };
        let after = |mut batches: u32| {
            search.run_with(&mut |trials| {
                batches = batches.checked_sub(1)?;
                Some(trials.iter().map(bowl).collect())
            })
        };
        let [none, one, all] = [0, 1, 99].map(|batches| bowl(&(after(batches).thresholds, 0..1)));
        assert!(all < 0.03 && all < one && one < none, "{method:?}: {none} {one} {all}");
        assert_within(after(99).lives as f64, method.lives() as f64, 0.1);
    }
}

//! The generator against the statistics of 1993 to 2022 off Scotland, at 58.0 N 1.5 W.

use windmoor_engine::HOUR_S;
use windmoor_physics::weather::Hour;

use crate::support::{assert_near, scenario};

/// The share of start hours that begin 12 hours with waves of at most 1.5 m, month by month.
const WINDOWS: [f64; 12] =
    [0.159, 0.173, 0.263, 0.452, 0.599, 0.698, 0.783, 0.705, 0.493, 0.232, 0.155, 0.162];

fn average(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let covariance = |a: &[f64], b: &[f64]| {
        average(a.iter().zip(b).map(|(a, b)| a * b))
            - average(a.iter().copied()) * average(b.iter().copied())
    };
    covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()
}

#[test]
fn a_century_has_the_sites_seasons_persistence_and_windows() {
    let scenario = scenario("hywind-40", &["years=100"]);
    let (start, climate) =
        (scenario.world().start(), scenario.world().weather.climate.as_ref().unwrap());
    for seed in 1..=3 {
        let hours = &scenario.weather(seed).hours;
        let months: Vec<_> =
            (0..hours.len() / 24).map(|day| (start + day as i64 * 24 * HOUR_S).month()).collect();
        let mut worst = [0.0_f64; 2];
        for (month, (wanted, windows)) in (1..).zip(climate.months.iter().zip(WINDOWS)) {
            let starts = || (0..hours.len() - 12).filter(|hour| months[hour / 24] == month);
            let wind = average(starts().map(|hour| hours[hour].wind_m_s())) / wanted.wind_mean_m_s;
            let waves = average(starts().map(|hour| hours[hour].wave_m())) / wanted.wave_mean_m;
            let calm =
                average(starts().map(|hour| {
                    f64::from(hours[hour..hour + 12].iter().all(|h| h.wave_mm <= 1_500))
                }));
            worst = [
                worst[0].max((wind - 1.0).abs()).max((waves - 1.0).abs()),
                worst[1].max((calm - windows).abs()),
            ];
        }
        let [wind, waves] = [Hour::wind_m_s, Hour::wave_m]
            .map(|of| hours.iter().map(|&hour| of(hour)).collect::<Vec<_>>());
        let [wind_24, waves_24] =
            [&wind, &waves].map(|series| correlation(&series[24..], &series[..series.len() - 24]));
        println!(
            "seed {seed}: means {:.3}, windows {:.3}, 24 h {wind_24:.3} and {waves_24:.3}",
            worst[0], worst[1]
        );
        assert!(worst[0] < 0.05 && worst[1] < 0.06, "{worst:?}");
        assert_near(wind_24, 0.354, 0.1);
        assert_near(waves_24, 0.596, 0.1);
        assert_near(correlation(&wind, &waves), 0.767, 0.05);
    }
}

#[test]
fn independent_waves_keep_the_wind_and_lose_their_memory() {
    let coupled = scenario("hywind-40", &["years=5"]).weather(1);
    let drawn = scenario("hywind-40", &["years=5", "weather.waves=Independent"]).weather(1);
    assert!(coupled.hours.iter().zip(&drawn.hours).all(|(a, b)| a.wind_cm_s == b.wind_cm_s));
    let january: Vec<_> = drawn.hours[..744].iter().map(|hour| hour.wave_m()).collect();
    assert_near(average(january.iter().copied()), 2.42, 0.15);
    assert_near(correlation(&january[1..], &january[..743]), 0.0, 0.12);
}

#[test]
fn a_longer_run_begins_with_the_shorter_ones_weather() {
    let (short, long) = (
        scenario("hywind-40", &["years=2"]).weather(9),
        scenario("hywind-40", &["years=3"]).weather(9),
    );
    assert_eq!(short.hours, long.hours[..short.hours.len()]);
}

//! The swap farm on real weather, beside the figures of Brooks et al.

use crate::support::{Folder, assert_near, mean, shared};

#[test]
#[ignore = "reads ../shared"]
fn the_swap_farm_is_inside_its_accepted_ranges() {
    let (folder, weather) = (Folder::new(), shared("weather/scotland_2021.csv"));
    let [swapping, fixed] = ["hywind-40", "hywind-40-fixed"].map(|world| {
        folder.json(&["run", world, "--weather", &weather, "--years", "30", "--runs", "10"])
    });
    let share = |metric| mean(&swapping, metric) / mean(&fixed, metric);
    for (value, accepted) in [
        (mean(&fixed, "net_income"), 1_830e6..2_030e6),
        (mean(&fixed, "time_availability"), 0.90..0.945),
        (mean(&swapping, "time_availability"), 0.90..0.945),
        (mean(&swapping, "swaps"), 140.0..250.0),
        (mean(&fixed, "fatigue_spread"), 0.14..0.21),
        (share("fatigue_spread"), 0.0..0.45),
        (share("turbulence_spread"), 0.0..0.70),
    ] {
        assert!(accepted.contains(&value), "{value} is outside {accepted:?}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn thirty_real_years_run_with_daily_and_hourly_wind() {
    let (folder, weather) = (Folder::new(), shared("weather/scotland_1993_2022.csv"));
    let [daily, hourly] = ["weather.wind_step=Daily", "weather.wind_step=Hourly"].map(|step| {
        mean(
            &folder.json(&["run", "hywind-40", "--weather", &weather, "--set", step]),
            "energy_mwh",
        )
    });
    assert_ne!(daily, hourly);
    assert_near(hourly / daily, 1.0, 0.05);
}

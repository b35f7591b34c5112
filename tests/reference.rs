//! Results beside the figures of other programs.

use std::collections::{BTreeMap, HashMap};

use crate::support::{Folder, assert_near, mean, shared};

fn rows(name: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(shared(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
#[ignore = "reads ../shared"]
fn jensen_wakes_match_pywake() {
    let (folder, layouts, turbine) = (
        Folder::new(),
        rows("reference/wakes/layouts.csv"),
        shared("reference/wakes/v80_turbine.csv"),
    );
    let mut cases = BTreeMap::<_, Vec<_>>::new();
    for row in rows("reference/wakes/jensen_turbines.csv") {
        cases.entry(row["case"].clone()).or_default().push(row);
    }
    assert!(cases.len() >= 15);
    let mut worst = 0.0_f64;
    for case in cases.values() {
        let berths = layouts.iter().filter(|berth| berth["layout"] == case[0]["layout"]);
        let lines: String = berths
            .zip(case)
            .map(|(berth, row)| format!("{},{},{}\n", berth["x_m"], berth["y_m"], row["on"]))
            .collect();
        folder.write("layout.csv", format!("x_m,y_m,on\n{lines}"));
        for (model, variant) in [("jensen-hub", "centre"), ("jensen-overlap", "overlap")] {
            let wind = [
                "wake",
                "hywind-40",
                "--speed",
                &case[0]["ws_ms"],
                "--direction",
                &case[0]["wd_deg"],
                "--model",
                model,
            ];
            let flow = folder.json(
                &[
                    &wind[..],
                    &["--layout", "layout.csv", "--turbine", &turbine, "--diameter", "80"],
                ]
                .concat(),
            );
            assert_eq!(flow["turbines"].as_array().unwrap().len(), case.len());
            for (ours, theirs) in flow["turbines"].as_array().unwrap().iter().zip(case) {
                let theirs = |column: String| theirs[&column].parse::<f64>().unwrap();
                worst = worst.max(
                    (ours["wind_m_s"].as_f64().unwrap() - theirs(format!("ws_eff_{variant}_ms")))
                        .abs(),
                );
                assert_near(
                    ours["power_w"].as_f64().unwrap(),
                    theirs(format!("power_{variant}_w")),
                    0.01,
                );
            }
        }
    }
    println!("largest error: {worst:e} m/s");
    assert!(worst < 1e-6);
}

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

//! Wakes and yaw, alone and beside PyWake.

use std::collections::BTreeMap;

use windmoor_studies::{Orders, TurbineFlow, solve_flow};
use windmoor_worlds::Draft;

use crate::support::{Folder, Row, assert_mentions, assert_near, mean, shared, shared_table};

fn reference(name: &str) -> Vec<Row> {
    shared_table(&format!("reference/wakes/{name}"))
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn yawed(yaws_deg: impl IntoIterator<Item = f64>) -> Orders {
    Orders { yaws_deg: yaws_deg.into_iter().collect(), ..Orders::default() }
}

/// The error in wind speed, once the power has been found right too.
fn error_m_s(ours: &TurbineFlow, row: &Row, [wind, power]: [&str; 2]) -> f64 {
    assert_near(ours.power_w, number(row, power), 0.01);
    (ours.wind_m_s - number(row, wind)).abs()
}

#[test]
#[ignore = "reads ../shared"]
fn gaussian_and_yawed_wakes_match_pywake() {
    let mut errors_m_s = Vec::new();
    for file in ["gauss_turbines.csv", "yaw_farm.csv"] {
        let mut cases = BTreeMap::<_, Vec<_>>::new();
        for row in reference(file) {
            let key = ["case", "layout", "wd_deg", "ws_ms"].map(|column| row.get(column).cloned());
            cases.entry(key).or_default().push(row);
        }
        for case in cases.values() {
            let world = Draft::open(case[0]["layout"].replace('_', "-")).unwrap().check().unwrap();
            let yaw = |row: &Row| row.get("yaw_deg").map_or(0.0, |yaw| yaw.parse().unwrap());
            let (speed, direction) = (number(&case[0], "ws_ms"), number(&case[0], "wd_deg"));
            let flow = solve_flow(&world, speed, direction, &yawed(case.iter().map(yaw)));
            let pairs = flow.iter().zip(case);
            errors_m_s
                .extend(pairs.map(|(ours, row)| error_m_s(ours, row, ["ws_eff_ms", "power_w"])));
        }
    }
    for row in reference("yaw_two_turbines.csv") {
        let mut draft = Draft::open("iea37-16").unwrap();
        draft.set("test", &format!("layout=List([(0, 0), ({}, {})])", row["dx_m"], row["dy_m"]));
        let yaws_deg = ["yaw0_deg", "yaw1_deg"].map(|column| number(&row, column));
        let flow =
            solve_flow(&draft.check().unwrap(), number(&row, "ws_ms"), 270.0, &yawed(yaws_deg));
        errors_m_s.push(error_m_s(&flow[0], &row, ["ws_eff0_ms", "power0_w"]));
        errors_m_s.push(error_m_s(&flow[1], &row, ["ws_eff1_ms", "power1_w"]));
    }
    assert_eq!(errors_m_s.len(), 2_368 + 512 + 2 * 1_320);
    assert!(errors_m_s.iter().all(|&error| error < 1e-6));
    println!("largest error: {:e} m/s", errors_m_s.into_iter().fold(0.0, f64::max));
}

#[test]
#[ignore = "reads ../shared"]
fn annual_energy_matches_pywake_in_every_direction() {
    let (folder, parts) = (Folder::new(), reference("gauss_aep_by_direction.csv"));
    for total in reference("gauss_aep_total.csv") {
        let energy =
            folder.json(&["aep", &total["layout"].replace('_', "-"), "--speed", &total["ws_ms"]]);
        for (ours, theirs) in [("aep_mwh", "aep_mwh"), ("gross_mwh", "gross_aep_mwh")] {
            assert_near(energy[ours].as_f64().unwrap(), number(&total, theirs), 1e-6);
        }
        let parts =
            parts.iter().filter(|of| ["layout", "ws_ms"].iter().all(|&key| of[key] == total[key]));
        assert_eq!(parts.clone().count(), 16);
        for (ours, theirs) in energy["directions"].as_array().unwrap().iter().zip(parts) {
            assert_near(ours["aep_mwh"].as_f64().unwrap(), number(theirs, "aep_mwh"), 1e-6);
        }
    }
}

#[test]
fn a_point_of_the_two_turbine_study_gives_the_power_of_its_wind() {
    let folder = Folder::new();
    let study = folder.ok(&["study", "two-turbines-across", "--show"]);
    let cuts =
        [("[7, 9.8, 10, 11]", "[7, 11]"), ("steps: 13", "steps: 3"), ("steps: 15", "steps: 2")];
    folder.write("few.ron", cuts.iter().fold(study, |study, (all, few)| study.replace(all, few)));
    folder.ok(&["study", "few.ron", "--out", "sweep"]);
    let runs: Vec<_> =
        folder.table("sweep/runs.csv").into_iter().filter(|run| run["arm"] == "point").collect();
    assert_eq!(runs.len(), 12);
    for run in runs {
        folder.write(
            "two.csv",
            format!("x_m,y_m,yaw_deg\n0,0,{}\n910,{},0\n", run["yaw_deg"], run["aside_m"]),
        );
        let flow = folder.json(&[
            "wake",
            "iea37-16",
            "--speed",
            &run["wind_m_s"],
            "--direction=270",
            "--layout=two.csv",
        ]);
        assert_near(
            number(&run, "energy_mwh") / (flow["power_w"].as_f64().unwrap() * 8_760e-6),
            1.0,
            // A run counts whole watts.
            1e-5,
        );
    }
}

#[test]
fn a_gaussian_wake_has_its_closed_form() {
    let folder = Folder::new();
    folder.write("two.csv", "x_m,y_m,yaw_deg\n0,0,0\n910,50,20\n");
    let flow = folder.json(&[
        "wake",
        "iea37-16",
        "--speed",
        "9",
        "--direction",
        "270",
        "--model",
        "gauss",
        "--layout",
        "two.csv",
    ]);
    let sigma_m = 0.032_455_5 * 910.0 + 130.0 / 8_f64.sqrt();
    let depth = 1.0 - (1.0 - 130.0 * 130.0 / (9.0 * sigma_m * sigma_m)).sqrt();
    let wind_m_s = 9.0 * (1.0 - depth * libm::exp(-50.0 * 50.0 / (2.0 * sigma_m * sigma_m)));
    let power_w = 3.35e6 * libm::pow((wind_m_s * libm::cos(20_f64.to_radians()) - 4.0) / 5.8, 3.0);
    assert_near(flow["turbines"][1]["wind_m_s"].as_f64().unwrap(), wind_m_s, 1e-12);
    assert_near(flow["turbines"][1]["power_w"].as_f64().unwrap(), power_w, 1e-6);
}

#[test]
fn a_year_of_the_layout_case_gives_about_its_annual_energy() {
    let summary = Folder::new().json(&["run", "iea37-16", "--years", "1", "--runs", "8"]);
    assert_near(mean(&summary, "energy_mwh") / 366_941.571, 1.0, 0.015);
}

#[test]
fn a_cubic_curve_needs_rising_speeds_and_a_thrust() {
    let refused = |setting| Folder::new().refused(&["check", "iea37-16", "--set", setting]);
    assert_mentions(&refused("turbine.curve.rated_m_s=3"), &["out of order"]);
    assert_mentions(&refused("turbine.constant_ct=None"), &["need a thrust"]);
}

#[test]
fn a_column_of_yaw_is_read_under_its_usual_names() {
    let folder = Folder::new();
    let power_w = |heading: &str| {
        folder.write("two.csv", format!("x_m,y_m,{heading}\n0,0,20\n900,0,0\n"));
        let wind =
            ["wake", "iea37-16", "--speed", "9", "--direction", "270", "--layout", "two.csv"];
        folder.json(&wind)["power_w"].clone()
    };
    assert_ne!(power_w("yaw_deg"), power_w("depth"));
    for heading in ["yaw", "Yaw (deg)", "Yaw angle"] {
        assert_eq!(power_w(heading), power_w("yaw_deg"), "{heading}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn jensen_wakes_match_pywake() {
    let (folder, layouts, turbine) =
        (Folder::new(), reference("layouts.csv"), shared("reference/wakes/v80_turbine.csv"));
    let mut cases = BTreeMap::<_, Vec<_>>::new();
    for row in reference("jensen_turbines.csv") {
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
fn every_built_in_world_has_a_flow() {
    for world in windmoor_worlds::BUILT_IN_WORLDS {
        let flow = Folder::new().json(&["wake", world.name, "--speed", "9", "--direction", "0"]);
        assert!(flow["power_w"].as_f64().unwrap() > 0.0, "{}", world.name);
    }
}

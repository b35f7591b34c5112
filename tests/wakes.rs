//! Gaussian wakes and yaw, alone and beside PyWake.

use std::collections::{BTreeMap, HashMap};

use windmoor_studies::{TurbineFlow, solve_flow};
use windmoor_worlds::Draft;

use crate::support::{Folder, assert_mentions, assert_near, mean, shared};

type Row = HashMap<String, String>;

fn reference(name: &str) -> Vec<Row> {
    let path = shared(&format!("reference/wakes/{name}"));
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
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
            let flow =
                solve_flow(&world, speed, direction, &Vec::from_iter(case.iter().map(yaw)), &[]);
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
            solve_flow(&draft.check().unwrap(), number(&row, "ws_ms"), 270.0, &yaws_deg, &[]);
        errors_m_s.push(error_m_s(&flow[0], &row, ["ws_eff0_ms", "power0_w"]));
        errors_m_s.push(error_m_s(&flow[1], &row, ["ws_eff1_ms", "power1_w"]));
    }
    assert_eq!(errors_m_s.len(), 2_368 + 512 + 2 * 1_320);
    assert!(errors_m_s.iter().all(|&error| error < 1e-6));
    println!("largest error: {:e} m/s", errors_m_s.into_iter().fold(0.0, f64::max));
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

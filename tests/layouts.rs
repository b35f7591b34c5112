//! `aep` and `optimize layout`, as a user meets them.

use serde_json::Value;
use windmoor_engine::{HOUR_S, Time};

use crate::support::{Folder, assert_mentions, assert_near, mean, number};

/// An L, whose arms are 1,000 m wide, far from the origin.
const NOTCHED: &str = "siting.boundary=Polygon([(500000, 6000000), (503000, 6000000), (503000, 6001000), \
                       (501000, 6001000), (501000, 6003000), (500000, 6003000), (500000, 6000000)])";

/// A year of wind at the hubs of the layout cases, with no waves.
fn write_weather(folder: &Folder, name: &str) {
    let line = |hour: i64| {
        let time = Time::new_year(2021) + hour * HOUR_S;
        format!("{time},{},{}\n", 3 + hour * 7 % 13, hour * 37 % 360)
    };
    let lines: String = (0..8_760).map(line).collect();
    folder.write(name, format!("time,wind_speed_110m_m_s,wind_direction_deg\n{lines}"));
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|item| item.as_f64().unwrap()).collect()
}

fn optimize(folder: &Folder, arguments: &[&str]) -> Value {
    folder.json(&[&["optimize", "layout"], arguments].concat())
}

/// The berths, moved by a row of the table if one is given.
fn places(found: &Value, row: Option<&Value>) -> Vec<(f64, f64)> {
    let [x_m, y_m] = ["x_m", "y_m"].map(|axis| {
        let offsets = row.map(|row| numbers(&row[axis])).unwrap_or_default();
        let moved = |(berth, at): (usize, f64)| at + offsets.get(berth).unwrap_or(&0.0);
        numbers(&found[axis]).into_iter().enumerate().map(moved).collect::<Vec<_>>()
    });
    x_m.into_iter().zip(y_m).collect()
}

#[track_caller]
fn assert_within(places: &[(f64, f64)], spacing_m: f64, is_inside: impl Fn(f64, f64) -> bool) {
    for (index, &(x_m, y_m)) in places.iter().enumerate() {
        assert!(is_inside(x_m, y_m), "({x_m}, {y_m}) is outside");
        assert!(places[..index].iter().all(|at| libm::hypot(at.0 - x_m, at.1 - y_m) >= spacing_m));
    }
}

fn in_circle(x_m: f64, y_m: f64) -> bool {
    libm::hypot(x_m, y_m) < 1_300.0
}

#[test]
fn the_layout_cases_give_their_published_energy() {
    let folder = Folder::new();
    for (world, published_mwh) in
        [("iea37-16", 366_941.571_16), ("iea37-36", 737_883.098_51), ("iea37-64", 1_294_974.297_7)]
    {
        assert_near(number(&folder.json(&["aep", world])["aep_mwh"]), published_mwh, 1e-4);
    }
    for (speed, efficiency) in [("7", 0.727_213), ("10", 0.817_574), ("1", 1.0)] {
        let energy = folder.json(&["aep", "iea37-16", "--speed", speed]);
        assert_near(number(&energy["efficiency"]), efficiency, 1e-6);
    }
    assert_mentions(
        &folder.ok(&["aep", "iea37-16", "--by=direction"]),
        &["366,941.571", "from 22.5°"],
    );
}

#[test]
fn a_weather_file_or_a_climate_gives_the_energy_of_a_run() {
    let folder = Folder::new();
    write_weather(&folder, "site.csv");
    let run = folder.json(&["run", "iea37-16", "--weather=site.csv", "--years=1"]);
    let energy = folder.json(&["aep", "iea37-16", "--weather=site.csv"]);
    assert_near(number(&energy["aep_mwh"]), mean(&run, "energy_mwh"), 0.1);
    // The world's vessels have wave limits, but its energy needs no waves.
    folder.ok(&["aep", "hywind-40", "--weather=site.csv"]);

    let climate = ["aep", "iea37-16", "--set=weather.wind_rose=None"];
    let steady = folder.json(&[&climate[..], &["--speed=9.8"]].concat());
    assert_near(number(&steady["aep_mwh"]), 366_941.571, 1e-3);
    assert_near(number(&folder.json(&climate)["aep_mwh"]) / 366_941.571, 1.0, 3e-3);
    let finer = folder.json(&[&climate[..], &["--set=weather.direction_bin_deg=15"]].concat());
    assert_near(
        number(&finer["directions"][1]["share"]),
        (0.025 / 4.0 + 0.024 * 0.75) / 1.5,
        1e-12,
    );
}

#[test]
fn a_short_search_beats_the_study_and_repeats_on_any_threads() {
    let folder = Folder::new();
    let search = ["iea37-16", "--evaluations=40000"];
    let found = optimize(&folder, &[&search[..], &["--threads=1", "--out=best.ron"]].concat());
    assert_eq!(found, optimize(&folder, &[&search[..], &["--threads=3"]].concat()));
    assert!(number(&found["aep_mwh"]) > 418_924.41 && number(&found["evaluations"]) <= 4e4);
    assert_within(&places(&found, None), 260.0, in_circle);
    assert_eq!(folder.json(&["aep", "best.ron"])["aep_mwh"], found["aep_mwh"]);
    let page = folder.read("best.html");
    assert_mentions(&page, &["The optimised farm in 9.8 m/s from 270°", "Wind lost"]);
    assert!(!page.contains("NaN"));
}

#[test]
fn each_scenario_gains_and_its_world_gives_the_same_energy() {
    let (folder, mut energies_mwh) = (Folder::new(), Vec::new());
    for scenario in
        ["baseline", "yaw", "static", "static-yaw", "repositioning", "repositioning-yaw"]
    {
        let budget = if scenario == "static" { "--evaluations=700" } else { "--evaluations=1000" };
        let found = optimize(
            &folder,
            &["iea37-16", "--scenario", scenario, budget, "--out=a.ron", "--force"],
        );
        assert_eq!(folder.json(&["aep", "a.ron"])["aep_mwh"], found["aep_mwh"]);
        for row in found["table"].as_array().unwrap().iter().filter(|_| scenario != "yaw") {
            assert_within(&places(&found, Some(row)), 260.0, in_circle);
        }
        energies_mwh.push(number(&found["aep_mwh"]));
    }
    assert!(energies_mwh.is_sorted_by(|a, b| a < b), "{energies_mwh:?}");
}

#[test]
fn any_world_is_laid_out_in_a_notched_polygon_by_either_method() {
    let folder = Folder::new();
    let world = [
        "volturnus",
        "--set=layout=Grid((rows: 3, columns: 3))",
        "--set=weather.direction_bin_deg=45",
        "--set",
        NOTCHED,
    ];
    for (model, method) in
        [("gauss", "gradient"), ("jensen-touch", "gradient"), ("jensen-overlap", "cma-es")]
    {
        let [brief, longer] = ["--evaluations=60", "--evaluations=500"].map(|budget| {
            optimize(
                &folder,
                &[&world[..], &["--model", model, "--method", method, budget]].concat(),
            )
        });
        assert!(number(&longer["aep_mwh"]) > number(&brief["aep_mwh"]), "{model}");
        assert_within(&places(&longer, None), 480.0, |x_m, y_m| {
            let (east, north) = (x_m - 5e5, y_m - 6e6);
            east.min(north) > 0.0 && east.max(north) < 3e3 && east.min(north) < 1e3
        });
    }
}

#[test]
fn a_tight_site_is_packed_and_one_too_small_is_refused() {
    let folder = Folder::new();
    let circle = |radius_m: u32| format!("--set=siting.boundary.radius_m={radius_m}");
    // The best packing of 16 needs a radius of 470 m.
    let found = optimize(&folder, &["iea37-16", &circle(490), "--evaluations=3000"]);
    assert_within(&places(&found, None), 260.0, |x_m, y_m| libm::hypot(x_m, y_m) < 490.0);
    for (radius_m, said) in [(300, "room for 9 at most"), (450, "no way was found")] {
        let refusal = folder.refused(&[
            "optimize",
            "layout",
            "iea37-16",
            &circle(radius_m),
            "--evaluations=500",
        ]);
        assert_mentions(&refusal, &["16 turbines", said, "widen `siting.boundary`"]);
    }
}

#[test]
fn floaters_stay_where_their_moorings_hold_them() {
    let folder = Folder::new();
    let furthest_m = |more: &[&str]| {
        let pair = [
            "volturnus",
            "--scenario=repositioning-yaw",
            "--keep-layout",
            "--model=gauss",
            "--range-d=1",
            "--table-speeds=6,10",
            "--evaluations=200",
            "--set=layout=List([(0, 0), (2000, 0)])",
            "--set=weather.wind_rose=(sectors: [(270, 1, Weibull((9, 2)))])",
            "--out=a.ron",
            "--force",
        ];
        let found = optimize(&folder, &[&pair, more].concat());
        // Checking the world holds every row to its moorings.
        assert_eq!(folder.json(&["check", "a.ron"])["ok"], true);
        assert_eq!(folder.json(&["aep", "a.ron"])["aep_mwh"], found["aep_mwh"]);
        let rows = found["table"].as_array().unwrap();
        assert_eq!(rows.len(), 2);
        numbers(&rows[0]["y_m"]).into_iter().map(f64::abs).fold(0.0, f64::max)
    };
    let weak = ["--set=moorings.catenary.safety_factor=5"];
    let [free_m, held_m] = [&["--set=moorings=None"][..], &weak].map(furthest_m);
    assert!(held_m > 1.0 && held_m < free_m - 10.0, "{held_m} {free_m}");
}

#[test]
fn bad_boundaries_roses_and_anchors_are_refused() {
    let folder = Folder::new();
    for (setting, said) in [
        ("siting.boundary=Polygon([(0, 0), (9, 9), (9, 0), (0, 9)])", "cross"),
        ("siting.boundary=Polygon([(0, 0), (9, 9)])", "no area"),
        ("siting.boundary=Polygons([])", "0 corners"),
        ("weather.wind_rose.sectors=[]", "is empty"),
        ("weather.wind_rose.sectors=[(0, 1, Table([]))]", "no speeds"),
        ("weather.wind_rose.directions_per_sector=300", "4800 directions"),
    ] {
        assert_mentions(&folder.refused(&["aep", "iea37-16", "--set", setting]), &[said]);
    }
    assert_mentions(&folder.refused(&["optimize", "layout", "volturnus"]), &["enclose no area"]);
    let shared = [
        "optimize",
        "layout",
        "maine-100",
        "--model=gauss",
        "--set=turbine.constant_ct=0.8",
        "--set=weather.direction_bin_deg=90",
        "--evaluations=5",
    ];
    assert_mentions(&String::from_utf8(folder.exiting(&shared, 0).stderr).unwrap(), &["needs 120"]);
    let factors = format!("--set=storms.anchors.factors={:?}", [1.1; 120]);
    assert_mentions(
        &folder.refused(&[&shared[..], &[&factors]].concat()),
        &["fit no other layout"],
    );
}

#[test]
#[cfg(unix)]
fn ctrl_c_keeps_the_best_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let folder = Folder::new();
    let search = ["optimize", "layout", "iea37-16", "--seconds=600", "--threads=1", "--json"];
    let mut child =
        folder.command(&search).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_mentions(&said.next().unwrap().unwrap(), &["of the search"]);
    crate::support::interrupt(&child);
    let found: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert!(found["interrupted"] == true && number(&found["aep_mwh"]) > 366_942.0);
    assert_within(&places(&found, None), 260.0, in_circle);
}

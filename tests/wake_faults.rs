//! Ten faults that users have met in FLORIS and PyWake, each of which must not happen here.
//!
//! The tenth, a documented example that fails, is the business of `examples.rs`.

use windmoor_physics::flow::Flow;
use windmoor_physics::rose::{Sector, Speed, WindRose};
use windmoor_physics::wake::WakeMap;
use windmoor_studies::{AnnualEnergy, Orders, solve_flow};
use windmoor_worlds::World;
use windmoor_worlds::schema::Berth;

use crate::support::{Folder, assert_mentions, assert_near, world};

const MODELS: [&str; 4] = ["Gauss", "JensenHub", "JensenOverlap", "JensenTouch"];
/// A turbine whose thrust jumps at cut-in, and whose rated power has ripples.
const TURBINE: &str = "turbine=(constant_ct: None, curve: Table([(3, 0, 0), (4, 70, 0.82), (11, 3000.1, 0.7), \
                       (13, 3000, 0.4), (15, 3000.1, 0.3), (17, 3000, 0.2), (25, 3000.1, 0.05)]))";

/// Five rows of five such turbines, under each model, with settings laid on them.
fn worlds(settings: &[&str]) -> [World; 4] {
    MODELS.map(|model| {
        let own =
            [TURBINE, "layout=Grid((rows: 5, columns: 5, row_spacing_d: 4, column_spacing_d: 4))"];
        world("iea37-16", &[&own, settings, &[&format!("wakes.model={model}")]].concat())
    })
}

/// Asserts that a flow in the wind from 270° is the same after some other wind and yaw as before.
fn assert_forgets(from_deg: f64, yaw_deg: f64) {
    for world in worlds(&[]).into_iter().chain(worlds(&["turbine.constant_ct=0.8"])) {
        let (places, rotors) =
            (Vec::from_iter(world.berths().iter().map(Berth::position)), world.rotors());
        let [own, other] = [(270.0, 0.0), (from_deg, yaw_deg)].map(|(from_deg, yaw_deg)| {
            WakeMap::yawed(world.wakes.law().as_ref(), &places, &[yaw_deg; 25], &rotors, from_deg)
        });
        let mut flow = Flow::new(&rotors, world.wakes.frandsen());
        let [first, between, again] = [&own, &other, &own].map(|map| {
            flow.set_wind(map, &rotors, 8.0);
            flow.inflows().to_vec()
        });
        assert!(first == again && first != between);
    }
}

#[test]
fn results_do_not_depend_on_the_order_of_calls() {
    assert_forgets(45.0, 0.0);
}

#[test]
fn near_cut_in_a_batch_is_finite_and_equals_single_winds() {
    let speeds = [0.0, 3.0, 3.2, 4.0, 4.3, 5.0].map(|wind_m_s| Speed { wind_m_s, share: 1.0 });
    let rose = WindRose::new(
        [0.0, 3.0, 270.0].map(|from_deg| Sector { from_deg, speeds: speeds.to_vec() }),
    );
    for world in worlds(&[]) {
        let orders = Orders { yaws_deg: vec![15.0; 25], ..Orders::default() };
        for direction in AnnualEnergy::of(&world, &rose, &orders).directions {
            let singles = speeds
                .iter()
                .flat_map(|of| solve_flow(&world, of.wind_m_s, direction.from_deg, &orders));
            let sum_w: f64 = singles.map(|turbine| turbine.power_w).sum();
            assert!(sum_w > 0.0);
            assert_near(direction.energy.aep_mwh, sum_w / 18.0 * 8_760e-6, 1e-9);
        }
    }
}

#[test]
fn nothing_is_yawed_or_moved_for_no_gain() {
    let folder = Folder::new();
    let search = [
        "optimize",
        "layout",
        "iea37-16",
        "--scenario=repositioning-yaw",
        "--keep-layout",
        "--evaluations=150",
    ];
    for more in [
        &["--speed=17"][..],
        &["--speed=17", "--set", TURBINE],
        &["--set", "layout=List([(0, 0)])"],
    ] {
        let found = folder.json(&[&search, more].concat());
        assert_eq!(found["table"], serde_json::json!([]), "{more:?}");
        assert_near(found["efficiency"].as_f64().unwrap(), 1.0, 1e-4);
    }
}

#[test]
fn no_yaw_is_left_over_from_before() {
    assert_forgets(270.0, 25.0);
    let (folder, table) =
        (Folder::new(), format!("steering.table=[(from_deg: 0, yaw_deg: {:?})]", [20; 16]));
    let found =
        folder.json(&["optimize", "layout", "iea37-16", "--scenario=baseline", "--set", &table]);
    assert_near(found["aep_mwh"].as_f64().unwrap(), 366_941.571, 1e-3);
}

#[test]
fn turning_the_farm_with_an_oblique_wind_changes_nothing() {
    for turn_deg in [15.0, 77.7, 180.0] {
        let turned = worlds(&[&format!("layout.axis_deg={}", 270.0 - turn_deg)]);
        for (world, turned) in worlds(&[]).iter().zip(&turned) {
            let flow = solve_flow(world, 8.0, 285.0, &Orders::default());
            for (a, b) in
                flow.iter().zip(solve_flow(turned, 8.0, 285.0 - turn_deg, &Orders::default()))
            {
                assert_near(a.wind_m_s, b.wind_m_s, 1e-6);
                assert!(a.wind_m_s > 5.0);
            }
        }
    }
}

#[test]
fn every_model_deflects_its_wake_to_the_right() {
    let orders = Orders { yaws_deg: vec![25.0, 0.0], ..Orders::default() };
    let mut moments = [0.0; 4];
    for y_m in (-30..=30).map(|step| 10.0 * f64::from(step)) {
        for (moment, world) in
            moments.iter_mut().zip(worlds(&[&format!("layout=List([(0, 0), (900, {y_m})])")]))
        {
            *moment += y_m * (8.0 - solve_flow(&world, 8.0, 270.0, &orders)[1].wind_m_s);
        }
    }
    assert!(moments.iter().all(|&moment| moment < -200.0), "{moments:?}");
}

/// The most memory that a search of `iea37-16` was seen to hold.
#[cfg(target_os = "linux")]
fn peak_kib(arguments: &[&str]) -> u64 {
    let folder = Folder::new();
    let mut command =
        folder.command(&[&["optimize", "layout", "iea37-16", "--threads=1"], arguments].concat());
    let (mut child, mut peak_kib) =
        (command.stdout(std::process::Stdio::null()).spawn().unwrap(), 0);
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak_kib =
            line.map_or(peak_kib, |line| line.trim_end_matches("kB").trim().parse().unwrap());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success() && peak_kib > 0);
    peak_kib
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_bounded_in_the_number_of_winds() {
    // Every pair in each of these 50,000 winds would take 100 MB.
    let rose =
        "weather.wind_rose=(sectors: [(0, 1, Weibull((10, 2)))], directions_per_sector: 250)";
    assert!(peak_kib(&["--scenario=yaw", "--evaluations=4", "--set", rose]) < 50_000);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_steady_over_a_long_search() {
    let [short_kib, long_kib] =
        ["--evaluations=3000", "--evaluations=30000"].map(|it| peak_kib(&[it]));
    assert!(long_kib < short_kib + 3_000, "{short_kib} {long_kib}");
}

#[test]
fn bad_combinations_are_refused_before_any_search() {
    let folder = Folder::new();
    for (arguments, said) in [
        (&["--model=off"][..], "wakes are off"),
        (&["--speed=2"], "give nothing in this wind"),
        (&["--set=turbine.constant_ct=None"], "need a thrust"),
        (&["--scenario=repositioning", "--set=steering.range_m=0"], "--range-d"),
        (&["--scenario=yaw", "--set=steering.max_yaw_deg=0"], "may not yaw"),
        (&["--scenario=yaw", "--range-d=0.5"], "no use for --range-d"),
        (&["--table-speeds=8"], "no use for --table-speeds"),
        (&["--evaluations=5"], "cannot be used with"),
    ] {
        let search = ["optimize", "layout", "iea37-16", "--seconds=9999"];
        assert_mentions(&folder.refused(&[&search, arguments].concat()), &[said]);
    }
}

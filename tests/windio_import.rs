//! `import windio`.

use crate::support::{Folder, assert_mentions, assert_near, mean, shared};

#[test]
fn a_windio_plant_is_imported_and_runs() {
    let folder = Folder::new();
    folder.write(
        "plant/farm.yaml",
        "layouts: {coordinates: {x: [0, 0], y: [0, 900]}}
turbines:
  hub_height: 100
  rotor_diameter: 100
  performance:
    power_curve: {power_values: [0, 2e6, 2e6], power_wind_speeds: [4, 12, 25]}
    Ct_curve: {Ct_values: [0.8, 0.8], Ct_wind_speeds: [4, 25]}
",
    );
    folder.write("plant/system.yaml", "wind_farm: !include farm.yaml
site: {energy_resource: {wind_resource: {time: [0, 1], wind_speed: [8, 8], wind_direction: [270, 270]}}}
");
    folder.write("out/other", "");
    let import = ["import", "windio", "plant/system.yaml", "--out", "out/farm.ron"];
    assert_eq!(folder.json(&import)["berths"], 2);
    let energy_mwh = mean(&folder.json(&["run", "out/farm.ron", "--years", "1"]), "energy_mwh");
    assert_near(energy_mwh, 2.0 * 8_760.0, 1e-3);
    assert_mentions(&folder.refused(&import), &["exists already"]);
}

#[test]
#[ignore = "reads ../shared"]
fn windio_s_own_examples_are_imported_and_run() {
    let folder = Folder::new();
    for (name, berths) in
        [("flow_example_weibull_pdf", 25), ("IEA37_case_study_1_2_wind_energy_system", 16)]
    {
        let path = shared(&format!("peers/windio/wind_energy_system/{name}.yaml"));
        assert_eq!(
            folder.json(&["import", "windio", &path, "--out", "a.ron", "--force"])["berths"],
            berths
        );
        assert!(mean(&folder.json(&["run", "a.ron", "--years", "1"]), "energy_mwh") > 3e5);
        let found = folder.json(&["optimize", "layout", "a.ron", "--evaluations", "30"]);
        assert!(found["aep_mwh"].as_f64() > found["baseline"]["aep_mwh"].as_f64());
    }
    assert_near(folder.json(&["aep", "a.ron"])["aep_mwh"].as_f64().unwrap(), 366_941.571, 1e-3);
}

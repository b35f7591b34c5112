use proptest::prelude::*;

use super::*;
use crate::schema::{Boundary, Circle, Climate, CurveInput};
use crate::weather::{SiteWind, WeatherSource};

const SYSTEM: &str = "name: Pair
site:
  boundaries: {circle: {center: {x: 0, y: 0}, radius: 900}}
  energy_resource: {wind_resource: !include parts/wind.yaml}
wind_farm:
  layouts:
    - coordinates: {x: [0., 700], y: [0, .5]}
      turbine_identifiers: [A1, A2]
  turbines:
    hub_height: 100
    rotor_diameter: 100
    performance:
      rated_power: 2e6
      cutin_wind_speed: 4
      rated_wind_speed: 12
      cutout_wind_speed: 25
      Ct_curve: {Ct_values: [0.8, 0.8, 0.2], Ct_wind_speeds: [0, 10, 30]}
attributes:
  analysis:
    wind_deficit_model: {name: Jensen, wake_expansion_coefficient: {k_a: 0.01, k_b: 0.5}}
";
const WEIBULL: &str = "wind_direction: [0, 180]
sector_probability: {data: [.25, .75], dims: [wind_direction]}
weibull_a: {data: [10, 10], dims: [wind_direction]}
weibull_k: {data: 2, dims: []}
turbulence_intensity: {data: 0.08, dims: []}
";

fn import(system: &str, wind: &str) -> Result<(Import, tempfile::TempDir), InputError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    std::fs::write(folder.path().join("system.yaml"), system).unwrap();
    std::fs::write(folder.path().join("parts/wind.yaml"), wind).unwrap();
    let import = import_windio(&folder.path().join("system.yaml"), &folder.path().join("out.ron"))?;
    Ok((import, folder))
}

fn climate(wind: &str) -> Climate {
    import(SYSTEM, wind).unwrap().0.world.weather.climate.unwrap()
}

#[test]
fn carries_layout_curve_climate_and_wakes() {
    let Import { world, notes, .. } = import(SYSTEM, WEIBULL).unwrap().0;
    let second = &world.berths()[1];
    assert_eq!((second.x_m, second.y_m, second.name.as_deref()), (700.0, 0.5, Some("A2")));
    let curve = world.turbine.curve();
    assert_eq!([8.0, 25.0, 25.1].map(|wind| curve.power_w(wind).round()), [2.5e5, 2e6, 0.0]);
    assert!((curve.thrust(20.0) - 0.5).abs() < 1e-9);
    assert_eq!((world.wakes.decay, world.wakes.ambient_turbulence), (0.05, 0.08));
    assert!(!notes.iter().any(|note| note.contains("`boundaries`")));
    let circle = Circle { radius_m: 900.0, x_m: 0.0, y_m: 0.0 };
    assert_eq!(world.siting.boundary, Some(Boundary::Circle(circle)));
    let climate = world.weather.climate.unwrap();
    assert_eq!((climate.months[0].wind_mean_m_s, climate.months[0].wind_shape), (8.8623, 2.0));
    assert_eq!(climate.rose, [0.25, 0.75]);
}

#[test]
fn a_table_is_weighted_by_its_sectors_whichever_way_it_lies() {
    let axes = "wind_direction: [0, 180]\nwind_speed: [4, 8, 12]\n\
                sector_probability: {data: [.25, .75], dims: [wind_direction]}\nprobability: ";
    let rows = climate(&format!(
        "{axes}{{data: [[1, 0, 0], [0, .5, .5]], dims: [wind_direction, wind_speed]}}"
    ));
    let columns = climate(&format!(
        "{axes}{{data: [[1, 0], [0, .5], [0, .5]], dims: [wind_speed, wind_direction]}}"
    ));
    assert_eq!((rows.months[0].wind_mean_m_s, &rows.rose[..]), (8.5, &[0.25, 0.75][..]));
    assert_eq!(rows, columns);
}

#[test]
fn shear_and_sectors_that_do_not_start_at_north_are_honoured() {
    let wind = WEIBULL.replace("[0, 180]", "[90, 270]") + "shear: {alpha: 0.5, h_ref: 25}";
    let climate = climate(&wind);
    assert_eq!(climate.months[0].wind_mean_m_s, 17.7245);
    assert!((climate.rose[180..].iter().sum::<f64>() - 0.75).abs() < 1e-6);
}

#[test]
fn a_gaussian_wake_and_a_level_thrust_carry_over_exactly() {
    let system = SYSTEM
        .replace("name: Jensen", "name: Bastankhah2014")
        .replace("[0.8, 0.8, 0.2]", "[0.8, 0.8, 0.8]")
        + "    deflection_model: {name: Jimenez, beta: 0.2}";
    let World { wakes, turbine, .. } = import(&system, WEIBULL).unwrap().0.world;
    assert_eq!(
        (wakes.model, wakes.gauss_growth, wakes.deflection_decay),
        (WakeModel::Gauss, 0.05, 0.2)
    );
    assert!(matches!(turbine.curve, CurveInput::Cubic(_)) && turbine.constant_ct == Some(0.8));
}

#[test]
fn the_rose_keeps_each_direction_s_own_speeds() {
    let rose = |wind: &str| SiteWind::open(&import(SYSTEM, wind).unwrap().0.world).unwrap().rose;
    let table = rose(
        "wind_direction: [10, 200]\nwind_speed: [4, 8]\n\
                      probability: {data: [[.25, 0], [.25, .5]], dims: [wind_direction, wind_speed]}",
    );
    let parts = table.sectors().iter().map(|of| (of.from_deg, of.share(), of.speeds.len()));
    assert_eq!(Vec::from_iter(parts), [(10.0, 0.25, 1), (200.0, 0.75, 2)]);
    let weibull = rose(&WEIBULL.replace("[10, 10]", "[10, 5]"));
    let [north, south] = [0, 36].map(|sector| &weibull.sectors()[sector]);
    assert_eq!((weibull.sectors().len(), north.from_deg), (72, 2.5));
    assert!((north.mean_wind_m_s() - 8.8623).abs() + (south.mean_wind_m_s() - 4.4311).abs() < 1e-3);
    assert!((south.share() / north.share() - 3.0).abs() < 1e-9);
}

#[test]
fn a_boundary_lies_on_the_plane_of_the_layout_or_draws_a_note() {
    let read = |corners: &str| {
        let system = SYSTEM
            .replace("x: [0., 700], y: [0, .5]", "x: [2, 2], y: [59.995, 60.005], crs: WGS84")
            .replace(
                "circle: {center: {x: 0, y: 0}, radius: 900}",
                &format!("polygons: [{{{corners}}}]"),
            );
        import(&system, WEIBULL).unwrap().0
    };
    let world = read("x: [1.9, 2.3, 2.3, 1.9], y: [59.994, 59.994, 60.1, 60.1]").world;
    let depth_m =
        world.siting.boundary.as_ref().unwrap().region().depth_m(world.berths()[0].position());
    assert!((80.0..115.0).contains(&depth_m), "{depth_m}");
    let crossed = read("x: [1.9, 2.3, 1.9, 2.3], y: [59.9, 59.9, 60.1, 60.1]");
    assert!(crossed.world.siting.boundary.is_none());
    assert!(crossed.notes.iter().any(|note| note.contains("in polygon 1, the sides from")));
}

#[test]
fn a_series_becomes_a_weather_file() {
    let wind = "time: ['2020-01-01T00:00:00Z', '2020-01-01T01:00:00Z']\n\
                wind_speed: [7, 9]\nwind_direction: {data: [10, -10], dims: [time]}";
    let (mut import, _folder) = import(SYSTEM, wind).unwrap();
    let (path, table) = &import.companions[0];
    std::fs::write(path, table).unwrap();
    assert_eq!(import.world.weather.files[0].path.0, Path::new("out_weather.csv"));
    import.world.weather.files[0].path.0 = path.clone();
    let hour = WeatherSource::open(&import.world).unwrap().for_run(&import.world, 0).hours[1];
    assert_eq!((hour.wind_m_s(), hour.direction_deg()), (9.0, 350.0));
}

#[test]
fn power_follows_from_cp_and_degrees_become_metres() {
    let cp =
        "Cp_curve: {Cp_values: [0.4, 0.4, 0.4], Cp_wind_speeds: [4, 10, 25]}\n      rated_power";
    let system = SYSTEM
        .replace("rated_power", cp)
        .replace("x: [0., 700], y: [0, .5]", "x: [2, 2], y: [59.995, 60.005], crs: 'EPSG:4326'");
    let world = import(&system, WEIBULL).unwrap().0.world;
    assert_eq!(world.turbine.curve().power_w(10.0).round(), 1_924_226.0);
    assert_eq!(world.turbine.curve().power_w(7.0).round(), 660_009.0);
    assert_eq!(world.turbine.curve().rated_power_w(), 2e6);
    assert!((world.berths()[1].y_m - 557.06).abs() < 0.02);
    assert_eq!((world.site.latitude_deg, world.site.longitude_deg), (60.0, 2.0));
}

#[test]
fn power_from_cp_stays_level_above_rated() {
    let cp = "Cp_curve: {Cp_values: [0.4, 0.4, 0.05], Cp_wind_speeds: [4, 10, 20]}\n      unused";
    let curve =
        import(&SYSTEM.replace("rated_power", cp), WEIBULL).unwrap().0.world.turbine.curve();
    assert_eq!([curve.power_w(15.0), curve.rated_power_w()].map(f64::round), [1_924_226.0; 2]);
}

#[test]
fn coordinates_become_true_metres_or_draw_a_note() {
    let read = |coordinates: &str| {
        let system = SYSTEM.replace("x: [0., 700], y: [0, .5]", coordinates);
        let Import { world, notes, .. } = import(&system, WEIBULL).map_err(|e| e.to_string())?.0;
        let [a, b] = [0, 1].map(|berth| world.berths()[berth].position());
        Ok::<_, String>((a.distance_m(b).round(), notes.iter().any(|note| note.contains("EPSG"))))
    };
    assert_eq!(read("x: [0, 5000], y: [0, 0], crs: 'EPSG:2263'"), Ok((1_524.0, true)));
    // At 60 degrees north a degree of longitude is 55,800 m, and 111,319 m on a web map.
    assert_eq!(read("x: [0, 2000], y: [8399738, 8399738], crs: 'EPSG:3857'"), Ok((1_003.0, true)));
    let mercator = |terms: &str| {
        read(&format!("x: [0, 2000], y: [8399738, 8399738], crs: '+proj=merc {terms}'"))
    };
    assert_eq!(mercator("+a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +units=m").unwrap().0, 1_003.0);
    assert!(mercator("+lat_ts=0.0 +datum=WGS84").unwrap_err().contains("stretches"));
    assert_eq!(mercator("+lat_ts=0 +units=ft").unwrap().0, 610.0);
    assert_eq!(mercator("+lat_ts=60").unwrap().0, 2_000.0);
    assert_eq!(read("x: [2, 2], y: [59.995, 60.005], crs: WGS84"), Ok((1_114.0, false)));
    assert_eq!(read("x: [0, 900], y: [0, 0], crs: 'EPSG:32631'"), Ok((900.0, false)));
    assert_eq!(read("x: [0, 900], y: [0, 0], crs: 'EPSG:6539'"), Ok((900.0, true)));
    assert!(
        read("x: [0, 900], y: [8e6, 8e6], crs: 'EPSG:3395'").unwrap_err().contains("stretches")
    );
}

#[test]
fn each_berth_keeps_its_type_of_turbine() {
    let system = SYSTEM
        .replace("turbine_identifiers: [A1, A2]", "turbine_types: [3, 0]")
        .replace("  turbines:", "  turbine_types:\n   3: &small")
        .replace("attributes:", "   0: {<<: *small, rotor_diameter: 150}\nattributes:");
    let rotors = import(&system, WEIBULL).unwrap().0.world.rotors();
    assert_eq!([0, 1].map(|berth| rotors.types[rotors.type_at[berth]].diameter_m), [100.0, 150.0]);
}

#[test]
fn mistakes_name_their_file_and_line() {
    for (system, wind, expected) in [
        (SYSTEM.replace("[0, .5]", "[0]"), WEIBULL.to_owned(), "system.yaml:7"),
        (SYSTEM.to_owned(), WEIBULL.replace("[10, 10]", "[10, ten]"), "wind.yaml:3"),
        (SYSTEM.to_owned(), "!include ../system.yaml".to_owned(), "includes itself"),
        (SYSTEM.replace("wind.yaml", "gone.yaml"), String::new(), "cannot include"),
        (SYSTEM.replace("wind.yaml", "wind.nc"), String::new(), "NetCDF"),
    ] {
        let error = import(&system, &wind).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    #[test]
    fn damaged_files_never_panic(system in crate::testing::damaged(SYSTEM), wind in crate::testing::damaged(WEIBULL)) {
        let [system, wind] = [system, wind].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let _ = (import(&system, WEIBULL), import(SYSTEM, &wind));
    }
}

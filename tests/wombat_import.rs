//! `import wombat`, on a small library written here and on WOMBAT's own.

use windmoor_studies::Scenario;
use windmoor_worlds::World;
use windmoor_worlds::schema::{Due, Hire, Life, Stoppage, Venue};

use crate::support::{Folder, Run, assert_mentions, assert_near, mean, scenario, shared};

const CONFIG: &str = "lib/project/config/base.yaml";
const LAYOUT: &str = "lib/project/plant/layout.csv";
const TURBINE: &str = "lib/turbines/small.yaml";
const BOAT: &str = "lib/vessels/boat.yaml";
const WEATHER: &str = "lib/weather/sea.csv";
const IMPORT: [&str; 6] = ["import", "wombat", "lib", "base", "--out", "farm.ron"];

const FILES: [(&str, &str); 8] = [
    (
        CONFIG,
        "name: test farm\nlayout: layout.csv\nweather: sea.csv\nworkday_start: 7\nworkday_end: 19\n\
         service_equipment: [[2, boat.yaml], crane]\nproject_capacity: 6\ninflation_rate: 0.02\n\
         start_year: 2004\nport_distance: 20\nport: port.yaml\ncolour: red\n\
         fixed_costs: {labor: 10, insurance: 2, brokers_fee: 99, marine_management: 1}\n\
         vessels:\n  crane: {name: Crane, capability: [lcn, SCN], strategy: requests, speed: 10,\n    \
         strategy_threshold: 2, charter_days: 9, mobilization_days: 3, equipment_rate: 24e3,\n    \
         workday_start: 0, workday_end: 24, max_windspeed_repair: 14}\n\
         substations:\n  oss: {capacity_kw: 100, capex_kw: 10, transformer: {failures: []}}\n",
    ),
    (
        LAYOUT,
        "\u{feff}id,substation_id,name,type,string,order,subassembly,upstream_cable\r\n\
         S,S,S,substation,,,oss,cable.yaml\r\nB,S,B,turbine,0,1,small.yaml,cable.yaml\r\n\
         A,S,A,turbine,0,0,small.yaml,cable.yaml\r\nC,S,C,turbine,1,0,small.yaml,cable.yaml\r\n",
    ),
    (
        TURBINE,
        "capacity_kw: 2000\ncapex_kw: 1000\npower_curve: {file: curve.csv, bin_width: 1}\n\
         'Drive_Train:':\n  name: drive\n  maintenance:\n  \
         - {time: 30, materials: 900, service_equipment: CTV, frequency: 6, frequency_basis: date-months}\n  \
         failures:\n  \
         - {scale: 0.25, shape: 1, time: 5, materials: 0.01, service_equipment: [SCN, ctv],\n     \
         operation_reduction: 0.5, level: 1, description: leak}\n  \
         - {scale: 0.5, shape: 2, time: 40, materials: 5e4, service_equipment: TOW,\n     \
         operation_reduction: 1, level: 4, replacement: True, description: gearbox}\n  \
         - {scale: 0, shape: 0, time: 0, materials: 0, service_equipment: DRN, operation_reduction: 0, level: 0}\n",
    ),
    (
        "lib/turbines/curve.csv",
        "windspeed_ms,power_kw\n3,0\n4,200\n8,1000\n12,2000\n25,2000\n26,0\n",
    ),
    (
        "lib/cables/cable.yaml",
        "name: cable\nmaintenance: []\nfailures:\n- {scale: 9, shape: 1, time: 20, materials: 0.5,\n   \
         service_equipment: LCN, operation_reduction: 1, level: 2}\n",
    ),
    (
        BOAT,
        "name: Boat\ncapability: CTV\nstrategy: scheduled\nonsite: true\nequipment_rate: 1000\n\
         speed: 37.04\nmax_waveheight_repair: 1.5\nmax_windspeed_repair: 99\ncrew_transfer_time: 0.25\n\
         start_year: 2000\nstart_month: 1\nstart_day: 1\nend_year: 2030\nend_month: 12\nend_day: 31\n\
         crew: {n_day_rate: 2, day_rate: 150, n_hourly_rate: 3, hourly_rate: 20}\n",
    ),
    (
        "lib/vessels/tug.yaml",
        "name: Tug\ncapability: TOW\nstrategy: requests\nstrategy_threshold: 5\ncharter_days: 3\n\
         equipment_rate: 9000\nspeed: 20\ntow_speed: 9.26\nunmoor_hours: 14\nreconnection_hours: 4\n",
    ),
    (
        "lib/project/port/port.yaml",
        "name: Quay\ntugboats: tug.yaml\nsite_distance: 150\nmonthly_fee: 100\nmax_operations: 2\n",
    ),
];

/// A library of three turbines, with weather for 2003 and 2004 in which the wind is 6.9 m/s.
fn library() -> Folder {
    let folder = Folder::new();
    FILES.iter().for_each(|(name, text)| folder.write(name, text));
    let start = windmoor_engine::Time::new_year(2003);
    let row = |hour: i64| {
        let (year, month, day) = (start + hour * 3_600).date();
        let waves_m = if hour % 200 < 30 { 2.5 } else { 1.0 };
        format!("{waves_m},{month}/{day}/{:02} {}:00,6.9,x\n", year % 100, hour % 24)
    };
    let rows: String = (0..(365 + 366) * 24).map(row).collect();
    folder.write(WEATHER, format!("waveheight,datetime,windspeed,remark\n{rows}"));
    folder
}

fn edit(folder: &Folder, file: &str, from: &str, to: &str) {
    let text = folder.read(file);
    assert!(text.contains(from), "`{from}` is not in {file}");
    folder.write(file, text.replacen(from, to, 1));
}

/// Imports the library, holds a run of it to the invariants, and gives it with the notes.
fn import(folder: &Folder) -> (World, Run, String) {
    let notes = folder.json(&[&IMPORT[..], &["--force"]].concat())["notes"].to_string();
    let scenario = open(folder);
    (scenario.world().clone(), Run::new(&scenario, 1), notes)
}

fn open(folder: &Folder) -> Scenario {
    scenario(&folder.read("farm.ron"), &[])
}

#[test]
fn a_library_keeps_its_meaning() {
    let (world, run, notes) = import(&library());
    assert_eq!((world.start_year, world.years, world.economics.cost_inflation), (2004, 1, 0.02));
    assert_mentions(&notes, &["`colour`", "can fail again"]);

    let (leak, gearbox) = (&world.turbine.failures["leak"], &world.turbine.failures["gearbox"]);
    assert_eq!((world.turbine.failures.len(), leak.part.as_deref()), (2, Some("drive train")));
    assert!(matches!(&leak.life, Life::Weibull(life) if life.scale_h == 2_190.0));
    assert_eq!((leak.repair.cost, leak.output_loss, leak.recurs_while_open), (20_000.0, 0.5, true));
    assert_eq!((gearbox.repair.at, gearbox.renews_part, gearbox.priority), (Venue::Port, true, 4));
    let either = leak.repair.needs.as_ref().unwrap();
    let able = world.vessels.iter().filter(|(_, class)| class.can.contains(either));
    assert_eq!(able.map(|(name, _)| name).collect::<Vec<_>>(), ["Boat", "Crane"]);
    // The first date is the very start of the run, and is passed over.
    assert_eq!(run.hours_of("service_due")[0], 182.0 * 24.0);

    let (boat, tug) = (&world.vessels["Boat"], &world.vessels["Tug"]);
    assert_eq!((&boat.hire, boat.count, boat.speed_kn), (&Hire::Owned, Some(2), 20.0));
    assert_eq!((boat.crew_day_rate, boat.crew_hour_rate), (300.0, 60.0));
    assert!(matches!(&tug.hire, Hire::OnCall(charter) if charter.at_jobs == Some(1)));
    assert_eq!((tug.hub_distance_km, world.port.unmoor_h), (Some(150.0), 14.0));
    assert!(!run.facts("moored").is_empty());
    run.assert_cost("port", 1_200.0);
    run.assert_cost("operations", 3.0 * 6_000.0);
    assert_eq!(world.hub.labour_per_year, 60_000.0);

    // 6.9 m/s is in the bin from 6, which lies halfway between 200 and 1000 kW.
    let offered_mwh = run.metric("energy_mwh") + run.metric("lost_energy_mwh");
    assert_near(offered_mwh, 3.0 * 0.6 * 8_784.0, 0.01);
}

#[test]
fn a_cable_costs_its_share_of_what_it_leads_from() {
    let (world, ..) = import(&library());
    let network = world.network.as_ref().unwrap();
    let (_, berths, cables) = &network.string_list(3)[0];
    let repair = |cable: &&String| &network.equipment[*cable].failures[0].repair;
    let costs: Vec<_> = cables.iter().map(|cable| repair(cable).cost).collect();
    assert_eq!((&berths[..], &costs[..]), (&[2, 1][..], &[500.0, 1e6][..]));
    assert_eq!(repair(&cables[0]).stops, Stoppage::Never);
}

#[test]
fn an_imported_world_runs_from_any_folder() {
    let (folder, elsewhere) = (library(), Folder::new());
    folder.ok(&IMPORT);
    elsewhere.write("moved.ron", folder.read("farm.ron"));
    assert_eq!(
        elsewhere.json(&["run", "moved.ron"])["digest"],
        folder.json(&["run", "farm.ron"])["digest"]
    );
}

#[test]
fn a_scheduled_vessel_is_off_hire_in_its_closed_season() {
    let folder = library();
    edit(
        &folder,
        BOAT,
        "onsite",
        "non_operational_start: 11/1\nnon_operational_end: '2/29'\nonsite",
    );
    let (_, run, _) = import(&folder);
    assert_eq!(run.results().vessels[0].hired_h(), (366.0 - 61.0 - 60.0) * 24.0);
}

#[test]
fn a_countdown_starts_on_its_date() {
    for (start_date, first_after_days) in
        [("3/1/2004", Some(60.0)), ("10/1/2003", Some(91.0)), ("1/1/2001", None)]
    {
        let folder = library();
        edit(&folder, TURBINE, "date-months", &format!("Months, start_date: {start_date}"));
        let (world, ..) = import(&folder);
        let Due::Every(interval) = &world.turbine.services[0].due else {
            panic!("not a countdown")
        };
        assert_eq!(interval.first_after_days, first_after_days);
    }
}

#[test]
fn what_wombat_accepts_is_never_a_reason_to_refuse() {
    let electrolyser = "E,S,E,electrolyzer,2,0,stack,cable.yaml\r\nC,S";
    for (file, from, to, note) in [
        (TURBINE, "[SCN, ctv]", "DSV", "no vessel has the capability DSV"),
        (TURBINE, "power_curve: {file: curve.csv, bin_width: 1}\n", "", "produces nothing"),
        (TURBINE, "capex_kw", "maker: Acme\ncapex_kw", "`maker`"),
        (CONFIG, "port_distance: 20", "port_distance: 300", "sails outside the shift"),
        (CONFIG, "port: port.yaml\n", "", "no vessel has the capability TOW"),
        (LAYOUT, "turbine,0,1", "turbine,0,5", "skips a number before `B`"),
        (LAYOUT, "C,S", electrolyser, "hydrogen is not modelled"),
        (WEATHER, "waveheight", "other", "no wave height"),
        (WEATHER, "1/9/04 0:00,6.9", "1/9/04 0:00,", "blank cells"),
    ] {
        let folder = library();
        folder.write(CONFIG, folder.read(CONFIG) + "electrolyzers: {stack: {n_stacks: 2}}\n");
        edit(&folder, file, from, to);
        assert_mentions(&import(&folder).2, &[note]);
    }
}

#[test]
fn a_broken_library_is_refused_with_its_file_and_row_and_nothing_is_written() {
    for (file, from, to, said) in [
        (LAYOUT, "1,0,small", "1,0,smell", ["layout.csv:5", "did you mean `small.yaml`"]),
        (CONFIG, "boat.yaml", "bot.yaml", ["base.yaml:6", "no file `vessels/bot.yaml`"]),
        (CONFIG, "sea.csv", "sea.pqt", ["base.yaml:3", "no file `weather/sea.pqt`"]),
        (TURBINE, "curve.csv", "none.csv", ["small.yaml:3", "no file `turbines/none.csv`"]),
        (LAYOUT, "turbine,1,0", "turbine,1,1", ["layout.csv:5", "no turbine has order 0"]),
        (LAYOUT, "turbine,1,0", "turbine,0,1", ["layout.csv:5", "same order as `B`"]),
        (LAYOUT, "turbine,1,0", "turbine,1,", ["layout.csv:5", "`order` is empty"]),
        (LAYOUT, "B,S,", "B,Z,", ["layout.csv:3", "no substation `Z`"]),
        (BOAT, "crew: {", "crew: 5\nother: {", ["boat.yaml:16", "`crew` is `5`"]),
        (
            CONFIG,
            "fixed_costs: {",
            "fixed_costs: ../../turbines/curve.csv\nx: {",
            ["curve.csv:1", "keys with values"],
        ),
        (LAYOUT, "C,S,", "A,S,", ["layout.csv:5", "used twice"]),
        (BOAT, "CTV", "CVT", ["boat.yaml:2", "`CVT` is not a capability"]),
        (TURBINE, "DRN", "UFO", ["small.yaml:13", "`UFO` is not a capability"]),
        (BOAT, "speed: 37.04", "speed: fast", ["boat.yaml:6", "`speed` is `fast`"]),
        (CONFIG, "capacity: 6", "capacity: 8", ["base.yaml:7", "come to 6 MW"]),
        (CONFIG, "2004", "2009", ["base.yaml:9", "runs from 2003 to 2004"]),
    ] {
        let folder = library();
        edit(&folder, file, from, to);
        assert_mentions(&folder.refused(&IMPORT), &said);
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn a_layout_may_have_any_separator_and_nothing_becomes_zero_unremarked() {
    let folder = library();
    edit(&folder, CONFIG, "colour: red", "layout_coords: distance");
    edit(&folder, BOAT, "n_day_rate", "n_dayrate");
    let layout = "id;substation_id;type;longitude;string;order;subassembly;upstream_cable\n\
                  S;S;substation;0;;;oss;cable.yaml\nA;S;turbine;900,5;0;0;small.yaml;cable.yaml\n\
                  B;S;turbine;;0;1;small.yaml;cable.yaml\nC;S;turbine;2700;1;0;small.yaml;cable.yaml\n";
    for layout in [format!("sep=;\n{layout}"), layout.replace(';', "\t")] {
        folder.write(LAYOUT, layout);
        let (world, _, notes) = import(&folder);
        let east_m: Vec<_> = world.berths().iter().map(|berth| berth.x_m).collect();
        assert_eq!(east_m, [900.5, 0.0, 2_700.0]);
        assert_mentions(&notes, &["no `latitude`", "0: 1, the first `B`", "`n_dayrate`"]);
    }
}

#[test]
fn years_of_weather_before_the_run_change_nothing() {
    let folder = library();
    let whole = import(&folder).1.outcome.digest;
    let text = folder.read(WEATHER);
    let kept: Vec<_> = text.lines().filter(|line| !line.contains("/03 ")).collect();
    folder.write(WEATHER, kept.join("\n"));
    assert_eq!(import(&folder).1.outcome.digest, whole);
}

#[test]
fn failures_listed_by_level_as_in_old_libraries_are_read() {
    let folder = library();
    let listed = import(&folder).0;
    edit(&folder, "lib/cables/cable.yaml", "- {scale", "  2: {scale");
    assert_eq!(import(&folder).0, listed);
}

#[test]
#[ignore = "reads ../shared"]
fn every_configuration_of_wombats_libraries_keeps_every_invariant() {
    let (folder, mut imported) = (Folder::new(), 0);
    for name in ["dinwoodie", "iea26", "corewind"] {
        let library = shared(&format!("peers/wombat/libraries/{name}"));
        for entry in std::fs::read_dir(format!("{library}/project/config")).unwrap() {
            let config = entry.unwrap().file_name().into_string().unwrap();
            let arguments = ["import", "wombat", &library, &config, "--out", "farm.ron", "--force"];
            if config.contains("consolidated") {
                // It names two files that its library lacks, so WOMBAT cannot load it either.
                assert_mentions(&folder.refused(&arguments), &["central_ca.csv"]);
            } else if !config.starts_with("fixed_costs") {
                folder.ok(&arguments);
                assert!(Run::new(&open(&folder), 1).metric("jobs_done") > 0.0, "{config}");
                imported += 1;
            }
        }
    }
    assert_eq!(imported, 36 + 8 + 2);
}

#[test]
#[ignore = "reads ../shared"]
fn the_imported_dinwoodie_base_agrees_with_wombat() {
    let (folder, library) = (Folder::new(), shared("peers/wombat/libraries/dinwoodie"));
    folder.ok(&["import", "wombat", &library, "base", "--out", "farm.ron"]);
    let summary = folder.json(&["run", "farm.ron", "--runs", "20"]);
    // The means of WOMBAT 0.13.5 on seeds 1 to 3.
    assert_near(mean(&summary, "time_availability"), 0.9699, 0.01);
    assert_near(mean(&summary, "direct_cost_per_year") / 15.81e6, 1.0, 0.15);
}

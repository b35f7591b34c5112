//! Farms that follow a steering table.

use windmoor_replays::{Fact, FarmState, Fold, Record};
use windmoor_studies::{Orders, solve_flow};

use crate::closed_forms::{GEARBOX, IN_A_ROW, ONE_TURBINE};
use crate::support::{Folder, Run, assert_mentions, assert_near, scenario, verdict_on};

/// In a west wind the second turbine takes three hours to leave a wake that is 75 m to each side.
const SIDESTEP: [&str; 3] = [
    IN_A_ROW,
    "wakes.model=JensenHub",
    "steering=(range_m: 180, winch_m_per_min: 1, move_step_m: 60, within_deg: 45, move_cost: 100, \
     cost_per_m: 2, table: [(from_deg: 270, y_m: [0, 180])])",
];

/// Three floaters of 15 MW in a line, with all that `hywind-40` does to its turbines.
const THREE_FLOATERS: &str = r#"(
    version: 1, extends: "volturnus", years: 2,
    layout: List([(0, 0), (1700, 0), (3400, 0)]), wakes: (model: Gauss),
    swaps: (trigger: BeforeAndAfterMajor),
    steering: (move_cost: 5, table: [
        (from_deg: 270, x_m: [-20, 0, 30], y_m: [-150, 160, -90], yaw_deg: [12, -8, 0]),
        (from_deg: 90, y_m: [100, -100, 100]),
        (from_deg: 0),
    ]),
)"#;

/// A year of the wind that is given for each hour, as its speed and direction.
fn sidestepping(settings: &[&str], wind: impl Fn(usize) -> (f64, f64)) -> Run {
    let scenario = scenario(ONE_TURBINE, &[&SIDESTEP, settings].concat());
    Run::in_hours(&scenario, |hour| (wind(hour).0, wind(hour).1, 0.5))
}

/// The last of some values holds for the rest of the year.
fn in_turn(values: &[f64], hour: usize) -> f64 {
    values[hour.min(values.len() - 1)]
}

#[test]
fn a_steady_wind_gives_what_the_flow_solver_gives_for_its_row() {
    let moved = scenario(
        THREE_FLOATERS,
        &["layout=List([(-20, -150), (1700, 160), (3430, -90)])", "steering.table=[]"],
    );
    let power_w = |yaws_deg: &[f64]| -> f64 {
        let orders = Orders { yaws_deg: yaws_deg.to_vec(), ..Orders::default() };
        solve_flow(moved.world(), 9.0, 270.0, &orders).iter().map(|of| of.power_w).sum()
    };
    let (yawed_w, facing_w) = (power_w(&[12.0, -8.0, 0.0]), power_w(&[0.0; 3]));
    assert!((yawed_w - facing_w).abs() > 1e4);
    for (setting, expected_w) in [
        ("weather.wind_step=Hourly", yawed_w),
        ("weather.wind_step=Daily", yawed_w),
        ("steering.table.1.yaw_deg=[]", facing_w),
    ] {
        let sound =
            scenario(THREE_FLOATERS, &["turbine.failures=None", "swaps.trigger=Never", setting]);
        let run = Run::in_hours(&sound, |_| (9.0, 270.0, 0.5));
        // Each turbine's power is rounded to a watt.
        let february_w = run.results().months[1].energy_wh as f64 / (28.0 * 24.0);
        assert_near(february_w, expected_w, 1.5);
        assert_eq!(run.metric("moves"), 3.0);
    }
}

#[test]
fn a_move_takes_its_time_and_its_price() {
    for step in ["weather.wind_step=Hourly", "weather.wind_step=Daily"] {
        let run = sidestepping(&[step], |_| (10.0, 270.0));
        assert_eq!(
            (run.hours_of("move_started"), run.hours_of("move_ended")),
            (vec![0.0], vec![3.0])
        );
        // Only the first of its three stages is in the wake.
        assert_near(run.metric("energy_mwh"), 2.0 * 8_760.0 - 2.0 / 9.0, 1e-5);
        assert_eq!(run.metric("steering_cost_per_year"), 100.0 + 2.0 * 180.0);
        assert_near(run.metric("net_income"), run.metric("revenue_per_year") - 460.0, 1e-6);
        assert_eq!((run.metric("moves"), run.metric("moved_km")), (1.0, 0.18));
    }
}

#[test]
fn a_table_that_asks_for_nothing_changes_no_result() {
    let [plain, steered] = ["steering.table=[]", "steering.table=[(from_deg: 0), (from_deg: 99)]"]
        .map(|table| Run::new(&scenario("hywind-40", &["years=3", table]), 1).results().metrics());
    assert_eq!(plain, steered);
}

#[test]
fn yaw_costs_a_lone_turbine_its_cosine() {
    let yawed = ["wakes.model=Off", "steering.table=[(from_deg: 0, yaw_deg: [-30])]"];
    let run = Run::in_hours(&scenario(ONE_TURBINE, &yawed), |_| (10.0, 123.0, 0.5));
    assert_near(run.metric("energy_mwh"), 8_760.0 * 0.75_f64.sqrt(), 0.01);
}

#[test]
fn a_wind_that_turns_sends_a_floater_back_from_where_it_has_got_to() {
    let run = sidestepping(&[], |hour| (10.0, in_turn(&[270.0, 270.0, 0.0], hour)));
    assert_eq!(run.hours_of("move_started"), [0.0, 2.0]);
    assert_eq!(run.hours_of("move_ended"), [2.0, 4.0]);
    assert_eq!((run.metric("moves"), run.metric("moved_km")), (2.0, 0.24));
}

#[test]
fn a_row_is_kept_within_its_dead_bands() {
    let table = "steering=(dead_band_deg: 5, table: [(from_deg: 350), (from_deg: 10)])";
    let turns = [350.0, 5.0, 10.0, 355.0, 350.0, 300.0, 295.0];
    assert_eq!(
        sidestepping(&[table], |hour| (9.0, in_turn(&turns, hour))).hours_of("steered"),
        [0.0, 2.0, 4.0, 6.0]
    );
    // Rows that are closer together than the band still give way.
    let table =
        "steering=(dead_band_deg: 5, table: [(from_deg: 0), (from_deg: 5), (from_deg: 10)])";
    assert_eq!(
        sidestepping(&[table], |hour| (9.0, in_turn(&[0.0, 5.0, 30.0], hour))).hours_of("steered"),
        [0.0, 2.0]
    );
    let table = "steering.table=[(from_deg: 270, wind_m_s: 8), (from_deg: 270, wind_m_s: 12)]";
    let speeds = [9.0, 10.4, 10.6, 9.6, 9.4];
    assert_eq!(
        sidestepping(&[table], |hour| (in_turn(&speeds, hour), 270.0)).hours_of("steered"),
        [0.0, 2.0, 4.0]
    );
}

#[test]
fn a_calm_moves_nothing_and_a_gale_sends_floaters_to_the_middle() {
    let run = sidestepping(&[], |hour| match hour {
        10..20 => (2.0, 90.0),
        30..40 => (26.0, 270.0),
        _ => (10.0, 270.0),
    });
    assert_eq!(run.hours_of("move_started"), [0.0, 30.0, 40.0]);
}

#[test]
fn a_turbine_that_stops_halts_and_goes_on_once_it_is_mended() {
    // Both fail at 990 h, and each has a boat that mends it by 1,000 h.
    let run = sidestepping(&[GEARBOX], |hour| (10.0, if hour < 989 { 0.0 } else { 270.0 }));
    assert_eq!(run.hours_of("move_halted"), [990.0]);
    assert_eq!(run.hours_of("move_started"), [989.0, 1_000.0]);
    assert_eq!(run.hours_of("move_ended"), [990.0, 1_002.0]);
}

#[test]
fn a_floater_that_is_swapped_is_moored_in_the_middle() {
    let run = Run::new(&scenario(THREE_FLOATERS, &["years=12"]), 1);
    let (mut farm, mut were_aside) = (FarmState::default(), 0);
    for record in &run.records {
        let is_aside = |berth| farm.steering.offset(berth, record.time) != Default::default();
        match record.fact {
            Fact::Unmoored { berth, .. } => were_aside += u32::from(is_aside(berth)),
            Fact::Moored { berth, .. } => assert!(!is_aside(berth)),
            _ => {}
        }
        farm.apply(record);
    }
    assert!(were_aside > 0);
}

#[test]
fn the_invariants_catch_a_false_move() {
    let scenario = scenario(THREE_FLOATERS, &["steering.winch_m_per_min=0.2"]);
    let sound = Run::new(&scenario, 1).records;
    let verdict = |kind: &str, edit: &dyn Fn(&mut Vec<Record>, usize)| {
        let mut records = sound.clone();
        edit(&mut records, sound.iter().position(|of| of.fact.kind() == kind).unwrap());
        verdict_on(records, scenario.weather(1))
    };
    let without = |kind| verdict(kind, &|records, place| drop(records.remove(place)));
    assert_mentions(&without("move_started"), &["out of place"]);
    assert_mentions(&without("move_halted"), &["moves with no turbine running"]);
    let falsify = |records: &mut Vec<Record>, place: usize| match &mut records[place].fact {
        Fact::MoveStarted { arrives, .. } => *arrives = *arrives + -60,
        Fact::MoveEnded { distance_m, .. } => *distance_m -= 1.0,
        Fact::RowDefined(row) => row.x_m[0] = 500.0,
        _ => unreachable!(),
    };
    assert_mentions(&verdict("move_started", &falsify), &["outruns its winches"]);
    assert_mentions(&verdict("move_ended", &falsify), &["disagrees"]);
    assert_mentions(&verdict("row_defined", &falsify), &["past its limits"]);
}

#[test]
fn a_table_that_cannot_be_followed_is_refused() {
    let folder = Folder::new();
    folder.write("farm.ron", THREE_FLOATERS);
    folder.ok(&["check", "farm.ron"]);
    for (settings, parts) in [
        (
            &["steering.range_m=600", "steering.table.2.x_m=[0, -500, 0]"][..],
            ["cannot hold berth 2", "lift its anchor"],
        ),
        (&["moorings.catenary.safety_factor=6"], ["cannot hold berth 1", "over its limit"]),
        (&["steering.range_m=100"], ["berth 1 is moved by 151", "range_m"]),
        (&["steering.max_yaw_deg=10"], ["berth 1 is yawed by 12", "max_yaw_deg"]),
        (&["steering.table.2.y_m=[1, 2]"], ["2 numbers for 3 berths", "each berth"]),
        (&["steering.table.3.from_deg=-90"], ["row 1 is for the wind", "wind_m_s"]),
        (&["steering.range_m=900", "steering.move_step_m=1"], ["400 stages", "at least 4.5"]),
        (&["steering.min_wind_m_s=30"], ["in no wind", "max_wind_m_s"]),
        (&["layout=List([(0, 0), (0, 250), (3400, 0)])"], ["berths 1 and 2", "50.0 m apart"]),
    ] {
        let flags = settings.iter().flat_map(|setting| ["--set", setting]);
        let arguments: Vec<_> = ["check", "farm.ron"].into_iter().chain(flags).collect();
        assert_mentions(&folder.refused(&arguments), &parts);
    }
}

#[test]
fn moves_are_recorded_stepped_through_and_played() {
    let folder = Folder::new();
    folder.write("farm.ron", THREE_FLOATERS);
    let run = folder.json(&["run", "farm.ron", "--record", "life.jsonl"]);
    assert_mentions(&folder.ok(&["verify", "life.jsonl"]), &["verified"]);
    let replay = folder.json(&["replay", "life.jsonl"]);
    assert_eq!((&replay["digest"], &replay["metrics"]), (&run["digest"], &run["metrics"]));
    assert_eq!(replay["state"]["steering"]["floaters"].as_array().unwrap().len(), 3);
    assert_mentions(&folder.ok(&["run", "farm.ron"]), &["Steering", "moves", "steering"]);
    let (status, said, _) =
        folder.step(&["farm.ron"], "break move_started\nrun\nshow berth 2\nshow\n");
    assert_eq!(status, 0, "{said}");
    assert_mentions(&said, &["floaters set off", "is bound for", "3 floaters under way"]);
    folder.ok(&["report", "life.jsonl", "--out", "life.html"]);
    assert_mentions(&folder.read("life.html"), &["\"shifts\":[["]);
}

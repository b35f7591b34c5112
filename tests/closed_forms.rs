//! Small worlds whose results can be worked out by hand.

use windmoor_replays::Fact;
use windmoor_replays::terms::{Account, Wait};

use crate::support::{Run, assert_near, scenario};

/// One turbine that gives 100 kW for each m/s, and a boat that is one hour away.
pub(crate) const ONE_TURBINE: &str = r#"(
    version: 1, years: 1, start_year: 2025,
    site: (hub_distance_km: 18.52, latitude_deg: 0),
    weather: (climate: (months: [(9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2),
                                 (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2)])),
    layout: List([(0, 0)]),
    turbine: (rotor_diameter_m: 100, curve: Table([(0, 0, 0.75), (20, 2000, 0.75)])),
    vessels: {"boat": (speed_kn: 10, work: (max_wave_m: 1.5))},
    economics: (price_per_mwh: 100),
)"#;

/// It fails after every 990 hours of running, and takes 9 hours to mend.
pub(crate) const GEARBOX: &str = r#"turbine.failures={"gearbox": (life: Normal(mean_h: 990, deviation: 0), repair: (needs: "boat", work_h: 9, cost: 500))}"#;
pub(crate) const IN_A_ROW: &str = "layout=List([(0, 0), (500, 0)])";

/// 10 m/s from the west on a calm sea, in which the turbine gives 1 MW.
fn steady(_hour: usize) -> (f64, f64, f64) {
    (10.0, 270.0, 0.5)
}

fn run(settings: &[&str]) -> Run {
    Run::in_hours(&scenario(ONE_TURBINE, settings), steady)
}

fn paid(run: &Run, account: Account) -> f64 {
    run.results().total().cost_cents[account as usize] as f64 / 100.0
}

#[test]
fn a_turbine_that_never_fails_gives_power_times_time() {
    let run = run(&["years=4"]);
    let hours = (3 * 8_760 + 8_784) as f64;
    assert_eq!(run.metric("energy_mwh"), hours);
    assert_eq!(run.metric("net_income"), hours * 100.0);
    assert_eq!((run.metric("time_availability"), run.metric("capacity_factor")), (1.0, 0.5));
    assert_near(run.results().assets[0].fatigue, hours / 175_200.0, 1e-12);
    assert_near(run.results().assets[0].turbulence, 0.07 * hours / 175_200.0, 1e-12);
    assert_eq!(run.metric("fatigue_spread"), 0.0);
}

#[test]
fn each_failure_costs_a_voyage_and_a_repair() {
    let run = run(&[GEARBOX]);
    let failures: Vec<_> = (1..=8).map(|cycle| f64::from(cycle) * 1_000.0 - 10.0).collect();
    assert_eq!(run.hours_of("failed"), failures);
    assert_eq!(run.metric("time_availability"), 8_680.0 / 8_760.0);
    assert_eq!(run.metric("energy_availability"), 8_680.0 / 8_760.0);
    assert_eq!(
        (run.metric("vessel_downtime"), run.metric("work_downtime")),
        (8.0 / 8_760.0, 72.0 / 8_760.0)
    );
    assert_eq!(run.metric("direct_cost_per_year"), 4_000.0);
    assert_eq!(run.metric("revenue_loss_per_year"), 4_000.0 + 80.0 * 100.0);
    assert_eq!((run.metric("mean_wait_h"), run.metric("vessel_at_sea_h")), (1.0, 8.0 * 11.0));
}

#[test]
fn weather_that_never_allows_work_leaves_the_job_open() {
    let run = Run::in_hours(&scenario(ONE_TURBINE, &[GEARBOX]), |_| (10.0, 270.0, 1.51));
    assert_eq!(
        (run.metric("failures"), run.metric("jobs_open"), run.metric("jobs_done")),
        (1.0, 1.0, 0.0)
    );
    assert_eq!(run.metric("energy_mwh"), 990.0);
    assert_eq!(run.metric("weather_downtime"), 7_770.0 / 8_760.0);
    assert!(run.facts("departed").is_empty());
}

#[test]
fn work_pauses_for_waves_and_the_boat_goes_home() {
    // Work starts at hour 991, and a storm blows from 995 to 1020.
    let stormy = |hour| (10.0, 270.0, if (995..1_020).contains(&hour) { 3.0 } else { 1.5 });
    let run = Run::in_hours(&scenario(ONE_TURBINE, &[GEARBOX]), stormy);
    assert_eq!(run.hours_of("work_started")[..2], [991.0, 1_020.0]);
    assert_eq!(run.hours_of("departed")[..4], [990.0, 995.0, 1_019.0, 1_025.0]);
    assert_eq!(run.hours_of("restored")[0], 1_025.0);
    assert_eq!(run.metric("weather_downtime"), 25.0 / 8_760.0);
}

#[test]
fn work_waits_for_the_wind_to_drop_and_for_sunrise() {
    let gusty = |hour| (if (985..1_000).contains(&hour) { 19.0 } else { 10.0 }, 270.0, 0.5);
    let run = Run::in_hours(
        &scenario(ONE_TURBINE, &[GEARBOX, "vessels.boat.work.max_wind_m_s=15"]),
        gusty,
    );
    assert_eq!(run.hours_of("work_started")[0], 1_000.0);

    // It fails at midnight on the equator, where the sun rises just before six.
    let at_night =
        ["turbine.failures.gearbox.life.mean_h=960", "vessels.boat.work.daylight_only=true"];
    let run = self::run(&[GEARBOX, at_night[0], at_night[1]]);
    assert_near(run.hours_of("work_started")[0], 965.94, 0.01);
    assert!(matches!(run.facts("delayed")[0].fact, Fact::Delayed { wait: Wait::Night, .. }));
}

#[test]
fn closed_months_hold_repairs_until_they_end() {
    // Three months round January are December to February; it fails on 11 February.
    let run = run(&[GEARBOX, "hub.closed_months=3"]);
    assert_eq!(run.hours_of("work_started")[0], 59.0 * 24.0);
    assert!(matches!(run.facts("queue_held")[0].fact, Fact::QueueHeld { wait: Wait::Season, .. }));
    assert_eq!(self::run(&[GEARBOX, "hub.closed_months=12"]).metric("jobs_done"), 0.0);
}

#[test]
fn wear_by_energy_follows_the_wind() {
    // The mean wind gives 1 MW. By turns, days give 1.5 MW and 0.5 MW: 48 MWh a pair.
    let by_turns = |hour: usize| (if (hour / 24).is_multiple_of(2) { 15.0 } else { 5.0 }, 0.0, 0.5);
    let by_energy = [
        GEARBOX,
        "turbine.failures.gearbox.ageing=Energy",
        "turbine.fatigue.reference_wind_m_s=10",
    ];
    for layout in ["layout=List([(0, 0)])", IN_A_ROW] {
        let run =
            Run::in_hours(&scenario(ONE_TURBINE, &[&by_energy[..], &[layout]].concat()), by_turns);
        assert_eq!(run.hours_of("failed")[0], 20.0 * 48.0 + 30.0 / 1.5, "{layout}");
    }
}

#[test]
fn a_wake_lowers_power_and_lifts_when_its_turbine_stops() {
    let waked_mw = 1.0 - 0.5 * 4.0 / 9.0;
    let run = self::run(&[IN_A_ROW]);
    assert_near(run.metric("energy_mwh"), 8_760.0 * (1.0 + waked_mw), 0.01);
    let intensity = (0.07_f64 * 0.07
        + 1.0 / ((1.5 + 4.0 / 0.75_f64.sqrt()) * (1.5 + 4.0 / 0.75_f64.sqrt())))
    .sqrt();
    assert_near(run.metric("turbulence_spread"), (intensity - 0.07) / 20.0, 1e-7);

    // The front turbine fails at hour 990 and is never mended, so the other then has the full wind.
    let by_energy =
        [IN_A_ROW, GEARBOX, "turbine.failures.gearbox.ageing=Energy", "hub.closed_months=12"];
    let failures = self::run(&by_energy).hours_of("failed");
    assert_eq!(failures[0], 990.0);
    assert_near(failures[1], 990.0 + 990.0 * (1.0 - waked_mw), 1e-3);
}

#[test]
fn daily_wind_is_the_mean_speed_from_the_commonest_direction() {
    // Thirteen hours of each day blow along the row, and the speed averages 10 m/s.
    let changeable = |hour: usize| {
        (
            if hour.is_multiple_of(2) { 6.0 } else { 14.0 },
            if hour % 24 < 13 { 272.0 } else { 0.0 },
            0.5,
        )
    };
    let daily = scenario(
        ONE_TURBINE,
        &[IN_A_ROW, "weather.wind_step=Daily", "weather.direction_bin_deg=10"],
    );
    assert_eq!(
        Run::in_hours(&daily, changeable).metric("energy_mwh"),
        run(&[IN_A_ROW]).metric("energy_mwh")
    );
}

#[test]
fn wear_out_shortens_lives_by_equation_8() {
    let run =
        run(&[GEARBOX, "turbine.failures.gearbox.wears_out=true", "turbine.fatigue.life_years=1"]);
    let lives: Vec<_> = run
        .facts("life_drawn")
        .iter()
        .map(|record| match record.fact {
            Fact::LifeDrawn { life_h, .. } => life_h,
            _ => unreachable!(),
        })
        .collect();
    assert_eq!(lives[..5], [990.0; 5]);
    let past: f64 = 5.0 * 990.0 / 8_760.0 - 0.5;
    assert_near(lives[5], 990.0 / (1.0 + 2.5 * past * past.sqrt()), 1e-9);
}

#[test]
fn monitoring_reports_a_part_with_three_tenths_of_its_life_left() {
    let run = run(&[GEARBOX, "turbine.failures.gearbox.monitoring=Exact()"]);
    assert_eq!(run.hours_of("degraded")[..2], [693.0, 1_693.0]);
}

#[test]
fn income_has_its_losses_uplifts_and_discount() {
    let economics = "economics=(electrical_efficiency: 0.8, ageing_loss: 0.16, discount_rate: 0.1, \
                     operations_per_turbine_year: 36500, operations_uplifts: [(0.501, 1.1)])";
    let run = run(&["years=2", "turbine.fatigue.life_years=2", economics]);
    let income = |mean_fatigue: f64| 876_000.0 * 0.8 * (1.0 - 0.16 * mean_fatigue);
    assert_near(
        run.metric("net_income"),
        income(0.25) - 36_500.0 + (income(0.75) - 40_150.0) / 1.1,
        0.2,
    );
}

const END_OF_LIFE: [&str; 3] = [
    "years=3",
    "turbine.fatigue.life_years=1",
    r#"end_of_life=(refits: {"hub": (cost: 7000)}, inspections: {"survey": (every_years: 0.9, cost: 30)},
        decommissioning_cost: 800, turbine_cost_per_mw: 1000, installation_cost_per_mw: 100,
        replacement_needs: "boat", replacement_h: 99, stopped_neighbours: Linked)"#,
];

#[test]
fn extension_pays_one_refit_and_recurring_inspections() {
    let run = run(&END_OF_LIFE);
    assert_eq!(run.hours_of("life_extended"), [8_760.0]);
    assert_eq!(paid(&run, Account::EndOfLife), 7_000.0 + 2.0 * 30.0);
    assert_eq!(run.metric("energy_mwh"), 3.0 * 8_760.0);
}

#[test]
fn decommissioning_ends_production_and_its_costs() {
    let settings =
        ["end_of_life.strategy=Decommission", "economics.operations_per_turbine_year=365"];
    let run = run(&[&END_OF_LIFE[..], &settings].concat());
    assert_eq!((run.metric("energy_mwh"), run.metric("time_availability")), (8_760.0, 1.0));
    assert_eq!((paid(&run, Account::EndOfLife), paid(&run, Account::Operations)), (800.0, 365.0));
}

#[test]
fn replacement_stops_the_neighbours_and_starts_a_new_life() {
    let replace = [&END_OF_LIFE[..], &["end_of_life.strategy=Replace"]].concat();
    let run = run(&replace);
    assert_eq!(run.hours_of("replaced"), [8_860.0, 17_720.0]);
    assert_eq!(paid(&run, Account::EndOfLife), 2.0 * (800.0 + 2.0 * 1_100.0));
    assert_near(run.results().assets[0].fatigue, (26_280.0 - 17_720.0) / 8_760.0, 1e-12);

    // The second turbine, in the wake, wears more slowly, and stands still for the first's 99 hours.
    let run = self::run(&[&replace[..], &[IN_A_ROW]].concat());
    assert_eq!(run.hours_of("stopped")[..2], [8_760.0, 8_761.0]);
    assert_eq!(run.hours_of("restored")[..2], [8_860.0, 8_860.0]);
}

#[test]
fn failures_come_at_their_rate() {
    let random = [
        "turbine.failures.gearbox.life=Weibull(scale_h: 990)",
        "wakes.model=Off",
        "layout=Grid(rows: 20, columns: 25)",
    ];
    let run = run(&[&[GEARBOX], &random[..]].concat());
    let expected = run.metric("time_availability") * 500.0 * 8_760.0 / 990.0;
    assert_near(run.metric("failures"), expected, 4.0 * expected.sqrt());
}

//! A farm so plain that every result can be worked out by hand.

use windmoor_replays::terms::Wait;
use windmoor_studies::Scenario;

use crate::support::{Run, assert_near, scenario};

/// One turbine gives 1 MW in any wind. It fails once, at hour 5000, which is 08:00 on 28 July, and
/// takes 10 hours to mend. The boat is an hour away, and costs 100 an hour.
const WORLD: &str = r#"(
    version: 1,
    years: 1,
    site: (hub_distance_km: 18.52),
    weather: (climate: (months: [
        (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2),
        (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2), (9, 2, 1, 2),
    ])),
    layout: Grid(rows: 1, columns: 1, row_spacing_d: 0, column_spacing_d: 0),
    wakes: (model: Off),
    turbine: (
        rotor_diameter_m: 100,
        curve: Table([(0, 1000), (50, 1000)]),
        failures: {"fault": (
            life: Normal(mean_h: 5000, deviation: 0),
            repair: (needs: "boat", work_h: 10, cost: 7000),
        )},
    ),
    vessels: {"boat": (hire: Owned, speed_kn: 10, tow_speed_kn: 2.5, day_rate: 2400)},
    port: (unmoor_h: 2, reconnect_h: 3),
    economics: (price_per_mwh: 100),
)"#;

/// The farm with some settings. In them `fault` stands for the failure mode, and `boat` for the
/// class of vessel.
pub(crate) fn farm(settings: &[&str]) -> Scenario {
    let whole = |setting: &&str| match setting.split_once('.') {
        Some(("fault", _)) => format!("turbine.failures.{setting}"),
        Some(("boat", _)) => format!("vessels.{setting}"),
        _ => (*setting).to_owned(),
    };
    let settings: Vec<_> = settings.iter().map(whole).collect();
    scenario(WORLD, &settings.iter().map(String::as_str).collect::<Vec<_>>())
}

/// A run in a flat sea.
pub(crate) fn calm(settings: &[&str]) -> Run {
    storm(settings, 0..0)
}

/// A run with waves of 3 m in these hours.
pub(crate) fn storm(settings: &[&str], hours: std::ops::Range<usize>) -> Run {
    let waves_m = |hour| if hours.contains(&hour) { 3.0 } else { 0.0 };
    Run::in_hours(&farm(settings), |hour| (10.0, 270.0, waves_m(hour)))
}

impl Run {
    /// Asserts the hours that turbines stood still for each wait, and that there are no others.
    #[track_caller]
    pub(crate) fn assert_down_h(&self, expected: &[(Wait, f64)]) {
        let losses = Wait::ALL.into_iter().zip(self.results().total().lost_by_wait);
        let hours = losses.map(|(wait, loss)| (wait, loss.down_s as f64 / 3_600.0));
        assert_eq!(hours.filter(|&(_, hours)| hours > 0.0).collect::<Vec<_>>(), expected);
    }

    /// Asserts a year's cost on one account, to within the months' rounding to cents.
    #[track_caller]
    pub(crate) fn assert_cost(&self, account: &str, expected: f64) {
        assert_near(self.metric(&format!("{account}_cost_per_year")), expected, 0.2);
    }
}

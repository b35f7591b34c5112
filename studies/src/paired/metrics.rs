//! What is kept of each run, and which way is better.

use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, de};
use windmoor_replays::Results;
use windmoor_replays::results::{Metric, Unit};
use windmoor_worlds::{Problem, choice, suggest};

/// The name and the unit of every metric, in order.
pub(crate) static METRICS: LazyLock<Vec<Metric>> = LazyLock::new(|| Results::default().metrics());

/// The quantities that are kept for each year.
pub(crate) const YEARLY: [&str; 6] = [
    "net_income_to_date",
    "lives_ended_to_date",
    "cash_flow",
    "energy_mwh",
    "time_availability",
    "swaps",
];
/// The places of the first two.
pub(crate) const NET_INCOME: usize = 0;
pub(crate) const LIVES_ENDED: usize = 1;

/// Each year's quantities, in the order of [`YEARLY`].
pub(super) fn yearly(results: &Results) -> Vec<[f64; YEARLY.len()]> {
    let (mut net_income, mut lives_ended) = (0.0, 0.0);
    let years = results.years();
    let quantities = years.iter().zip(results.discount_factors()).map(|(year, factor)| {
        let cash_flow = year.cash_flow_cents() as f64 / 100.0;
        net_income += cash_flow * factor;
        lives_ended += year.lives_ended as f64;
        let energy_mwh = year.energy_wh as f64 / 1e6;
        [
            net_income,
            lives_ended,
            cash_flow,
            energy_mwh,
            year.time_availability(),
            year.swaps as f64,
        ]
    });
    quantities.collect()
}

/// The place of a metric among those of a run.
pub(crate) fn metric_place(name: &str) -> Result<usize, Problem> {
    METRICS.iter().position(|metric| metric.name == name).ok_or_else(|| {
        let names: Vec<_> = METRICS.iter().map(|metric| metric.name.as_str()).collect();
        Problem::new(format!("there is no metric `{name}`"), suggest(name, &names))
    })
}

/// What a metric is counted in.
pub fn metric_unit(name: &str) -> Unit {
    METRICS.iter().find(|metric| metric.name == name).map_or(Unit::Plain, |metric| metric.unit)
}

choice! {
    /// Which way a metric is better.
    #[derive(Copy)]
    pub enum Goal {
        /// More is better.
        Larger,
        /// Less is better.
        Smaller,
    }
}

impl<'de> Deserialize<'de> for Goal {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match String::deserialize(input)?.as_str() {
            "Larger" => Ok(Self::Larger),
            "Smaller" => Ok(Self::Smaller),
            other => Err(de::Error::unknown_variant(other, &["Larger", "Smaller"])),
        }
    }
}

impl Goal {
    /// Output and income should be large; costs, losses, wear and waits should be small.
    pub(crate) fn of(metric: &str) -> Self {
        const WANTED: &[&str] = &[
            "energy_mwh",
            "time_availability",
            "energy_availability",
            "capacity_factor",
            "net_income",
            "net_present_value",
            "revenue_per_year",
            "mtbf_h",
            "jobs_done",
            "vessel_utilisation",
        ];
        if WANTED.contains(&metric) { Self::Larger } else { Self::Smaller }
    }

    /// A value on a scale where more is better.
    pub(crate) fn merit(self, value: f64) -> f64 {
        if self == Self::Larger { value } else { -value }
    }
}

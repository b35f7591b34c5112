//! The tables that comparisons and studies share.

use windmoor_replays::results::Row;

use super::{Contrast, METRICS, Sample, YEARLY};
use crate::Error;
use crate::output::OutputFolder;
use crate::tidy::write_tidy;

const RUNS: &str = "runs";
const YEARS: &str = "years";
const POINTS: &str = "points";
const POINT_YEARS: &str = "point_years";
/// The tables of a comparison, which a study has too.
pub(crate) const TABLES: [&str; 4] = [RUNS, YEARS, POINTS, POINT_YEARS];

impl Contrast {
    fn add_to(&self, row: Row) -> Row {
        let parts =
            [("", self.own), ("baseline_", self.baseline), ("difference_", self.difference)];
        parts.into_iter().fold(row, |row, (prefix, of)| {
            let (low, high) = of.interval().unwrap_or((f64::NAN, f64::NAN));
            let columns = [("mean", of.mean), ("se", of.se), ("low", low), ("high", high)];
            columns
                .into_iter()
                .fold(row, |row, (name, value)| row.number(prefix.to_owned() + name, value))
        })
    }
}

/// Whether one of the tables below has a column of that name, which a label must then avoid.
pub(crate) fn is_shared_column(name: &str) -> bool {
    let statistic = name.trim_start_matches("baseline_").trim_start_matches("difference_");
    ["point", "seed", "year", "operating_year", "arm", "digest", "metric"].contains(&name)
        || ["mean", "se", "low", "high"].contains(&statistic)
        || YEARLY.contains(&name)
        || METRICS.iter().any(|metric| metric.name == name)
}

/// Writes the tables that comparisons and studies share. `label` gives the columns that describe
/// a point; `arms` names the world's runs, and the baseline's if those are to be listed too.
pub(crate) fn write_tables(
    folder: &mut OutputFolder,
    samples: &[Sample],
    label: &dyn Fn(usize) -> Row,
    arms: &[&str],
) -> Result<(), Error> {
    let points =
        || samples.iter().enumerate().map(|(at, sample)| (at as u64 + 1, label(at), sample));
    let runs = || {
        points().flat_map(|(point, label, sample)| {
            let sides = arms.iter().zip([&sample.own, &sample.baseline]).zip(sample.start_years);
            sides.flat_map(move |((&arm, rows), start_year)| {
                let label = label.clone().text("arm", arm);
                rows.iter().map(move |&run| (point, label.clone(), run, u64::from(start_year)))
            })
        })
    };
    let by_run = runs().map(|(point, label, run, _)| {
        let (row, metrics) =
            (label.text("digest", run.digest.to_string()), METRICS.iter().zip(&run.metrics));
        (
            [point, run.seed],
            metrics.fold(row, |row, (metric, &value)| row.number(&metric.name, value)),
        )
    });
    write_tidy(folder, RUNS, ["point", "seed"], by_run)?;

    let by_year = runs().flat_map(|(point, label, run, start_year)| {
        (0..).zip(&run.years).map(move |(year, values)| {
            let named = YEARLY.into_iter().zip(values);
            let row = named.fold(label.clone(), |row, (name, &value)| row.number(name, value));
            ([point, run.seed, start_year + year, year + 1], row)
        })
    });
    write_tidy(folder, YEARS, ["point", "seed", "year", "operating_year"], by_year)?;

    let by_point = points().flat_map(|(point, label, sample)| {
        METRICS.iter().enumerate().map(move |(place, metric)| {
            ([point], sample.metric(place).add_to(label.clone().text("metric", &metric.name)))
        })
    });
    write_tidy(folder, POINTS, ["point"], by_point)?;

    let by_point_and_year = points().flat_map(|(point, label, sample)| {
        let cells =
            (0..sample.years()).flat_map(|year| (0..YEARLY.len()).map(move |at| (year, at)));
        cells.map(move |(year, at)| {
            let row = sample.yearly(year, at).add_to(label.clone().text("metric", YEARLY[at]));
            ([point, u64::from(sample.start_years[0]) + year as u64, year as u64 + 1], row)
        })
    });
    write_tidy(folder, POINT_YEARS, ["point", "year", "operating_year"], by_point_and_year)
}

//! Many runs of one scenario.

use std::path::Path;

use windmoor_replays::results::{Row, TABLES};
use windmoor_worlds::Problem;

use crate::output::{CsvTable, OutputFolder, check_kind};
use crate::{Error, Outcome, Summary, Workers};

/// The most runs in one ensemble, whose metrics are all held for their percentiles.
pub const MAX_RUNS: usize = 1_000_000;

/// Runs on consecutive seeds.
#[derive(Clone, Copy, Debug)]
pub struct Ensemble {
    first_seed: u64,
    runs: usize,
}

impl Ensemble {
    /// Run `k`, counted from 0, has the seed `first_seed + k`.
    pub fn new(first_seed: u64, runs: usize) -> Result<Self, Error> {
        if !(1..=MAX_RUNS).contains(&runs) {
            return Err(Problem::new(
                format!("cannot make {runs} runs"),
                format!("ask for 1 to {MAX_RUNS}"),
            )
            .into());
        }
        if first_seed.checked_add(runs as u64 - 1).is_none() {
            return Err(Problem::new(
                "the seeds would pass the largest there is",
                "start from a lower seed",
            )
            .into());
        }
        Ok(Self { first_seed, runs })
    }

    /// The number of runs.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// The seed of the run with that index.
    pub fn seed(&self, index: usize) -> u64 {
        self.first_seed + index as u64
    }

    /// Makes each run with `run`, and sums them up. With `out`, it also writes their tables
    /// there, all or none.
    pub fn summarise(
        &self,
        workers: &Workers,
        out: Option<&Path>,
        run: impl Fn(u64) -> Result<Outcome, Error> + Sync,
    ) -> Result<Summary, Error> {
        out.map_or(Ok(()), |out| check_kind(out, "run"))?;
        let mut folder = out.map(OutputFolder::new).transpose()?;
        let (mut runs, mut digests) =
            (Vec::with_capacity(self.runs), Vec::with_capacity(self.runs));
        let mut first = None;
        let work = |index| {
            let outcome = run(self.seed(index))?;
            let tables = out.map(|_| tables(&outcome, index == 0));
            let Outcome { seed, digest, results } = outcome;
            Ok((results.metrics(), digest, (seed, results.terms), tables))
        };
        workers.in_order(self.runs, work, |done: Result<_, Error>| {
            let (metrics, digest, terms, tables) = done?;
            if let Some((folder, tables)) = folder.as_mut().zip(tables) {
                tables
                    .iter()
                    .try_for_each(|(name, table)| folder.append(&format!("{name}.csv"), table))?;
            }
            runs.push(metrics.iter().map(|metric| metric.value).collect());
            digests.push(digest);
            first.get_or_insert((terms, metrics));
            Ok::<_, Error>(())
        })?;
        let ((seed, terms), metrics) = first.unwrap_or_default();
        let summary = Summary::new(seed, &terms, &metrics, &runs, &digests);
        if let Some(mut folder) = folder {
            folder.append_json("summary.json", &summary)?;
            folder.commit()?;
        }
        Ok(summary)
    }
}

/// One run's rows of each table, as CSV.
pub(crate) fn tables(outcome: &Outcome, with_header: bool) -> Vec<(&'static str, Vec<u8>)> {
    let metrics = outcome.results.metrics().into_iter();
    let run = metrics
        .fold(Row::default().text("digest", outcome.digest.to_string()), |row, metric| {
            row.number(metric.name, metric.value)
        });
    let read = outcome.results.at_last_reading();
    let tables = TABLES.iter().map(|&(name, table)| (name, table(&read)));
    let as_csv = |(name, (columns, rows)): (_, (Row, Vec<Row>))| {
        let mut csv = CsvTable::default();
        if with_header {
            csv.header(&["seed"], &columns);
        }
        rows.iter().for_each(|row| csv.row(&[outcome.seed], row));
        (name, csv.into_bytes())
    };
    tables.chain([("runs", (run.clone(), vec![run]))]).map(as_csv).collect()
}

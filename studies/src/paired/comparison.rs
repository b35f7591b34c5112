//! Two worlds on the same seeds.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use windmoor_replays::Digest;
use windmoor_replays::results::Row;
use windmoor_worlds::weather::WeatherCache;
use windmoor_worlds::{Draft, InputError};

use super::{
    Contrast, Estimate, Journal, METRICS, Plan, RunRow, TABLES, Variants, YEARLY, write_tables,
};
use crate::output::{OutputFolder, check_folder};
use crate::{Ensemble, Error};

type Estimates = IndexMap<String, Estimate>;

/// One of the two worlds, as `run` would sum it up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Side {
    /// Its name or its path.
    pub world: String,
    /// The years in each of its runs.
    pub years: usize,
    /// The hash of its runs' facts.
    pub digest: Digest,
    /// Each metric by name.
    pub metrics: Estimates,
}

/// One year of a comparison.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComparisonYear {
    /// The calendar year, in the second world.
    pub year: u32,
    /// The year of operation, counted from 1.
    pub operating_year: u32,
    /// The first world's quantities.
    pub a: Estimates,
    /// The second's.
    pub b: Estimates,
    /// The second's less the first's.
    pub difference: Estimates,
}

/// What `compare --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename = "comparison")]
pub struct ComparisonSummary {
    /// The number of seeds.
    pub runs: usize,
    /// The first of them.
    pub seed: u64,
    /// The confidence of the intervals.
    pub confidence: f64,
    /// The label on sums of money.
    pub currency: String,
    /// What the user should know before trusting the results.
    pub warnings: Vec<String>,
    /// The first world.
    pub a: Side,
    /// The second.
    pub b: Side,
    /// Each metric of the second less that of the first, seed by seed.
    pub difference: Estimates,
    /// The years that both have.
    pub years: Vec<ComparisonYear>,
}

/// Two checked worlds, and their seeds.
#[derive(Debug)]
pub struct Comparison {
    names: [String; 2],
    plan: Plan,
}

/// The first world's estimates, the second's, and their differences.
fn sides<'a>(contrasts: impl Iterator<Item = (&'a str, Contrast)>) -> [Estimates; 3] {
    let mut sides = <[Estimates; 3]>::default();
    for (name, Contrast { own, baseline, difference }) in contrasts {
        for (side, estimate) in sides.iter_mut().zip([baseline, own, difference]) {
            side.insert(name.to_owned(), estimate);
        }
    }
    sides
}

impl Comparison {
    /// Checks both worlds, each of which comes with its name.
    pub fn new(
        worlds: [(String, Draft); 2],
        seeds: Ensemble,
        confidence: f64,
        weather: &Arc<WeatherCache>,
    ) -> Result<Self, Error> {
        let (names, mut variants) = (worlds.clone().map(|(name, _)| name), Variants::new(weather));
        let [a, b] = worlds.map(|(_, draft)| variants.add(&Arc::new(draft), Vec::new()));
        let (a, b) = InputError::both(a, b)?;
        Ok(Self { names, plan: Plan::new(variants, vec![[b, a]], seeds, confidence, None)? })
    }

    /// Its runs.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Makes the folder for its tables, if that can take them.
    pub fn folder(path: &Path) -> Result<OutputFolder, Error> {
        check_folder(path, "comparison", &TABLES)?;
        OutputFolder::new(path)
    }

    /// What the user should know before trusting the results.
    pub fn warnings(&self) -> Vec<String> {
        let [b, a] = self.plan.pairs[0].map(|world| self.plan.variant(world));
        let mut warnings: Vec<_> = self.plan.warnings().cloned().collect();
        if a.years != b.years {
            let (a, b) = (a.years, b.years);
            warnings
                .push(format!("the worlds run for {a} and {b} years; --years makes them alike"));
        }
        warnings
    }

    /// Sums up the finished runs. With a folder, it also writes their tables there, all or none.
    pub fn gather(
        &self,
        journal: &Journal,
        folder: Option<OutputFolder>,
    ) -> Result<ComparisonSummary, Error> {
        let samples = self.plan.samples(journal)?;
        let sample = &samples[0];
        let metrics = METRICS.iter().enumerate();
        let [a, b, difference] = sides(metrics.map(|(at, of)| (&*of.name, sample.metric(at))));
        let side = |world: &String, rows: &[&RunRow], metrics| Side {
            world: world.clone(),
            years: rows[0].years.len(),
            digest: Digest::of_runs(&rows.iter().map(|row| row.digest).collect::<Vec<_>>()),
            metrics,
        };
        let years = (0..sample.years()).map(|index| {
            let quantities = YEARLY.into_iter().enumerate();
            let [a, b, difference] =
                sides(quantities.map(|(at, of)| (of, sample.yearly(index, at))));
            let (year, operating_year) = (sample.start_years[0] + index as u32, index as u32 + 1);
            ComparisonYear { year, operating_year, a, b, difference }
        });
        let summary = ComparisonSummary {
            runs: sample.own.len(),
            seed: self.plan.seeds.seed(0),
            confidence: self.plan.confidence,
            currency: self.plan.variant(self.plan.pairs[0][0]).currency.clone(),
            warnings: self.warnings(),
            a: side(&self.names[0], &sample.baseline, a),
            b: side(&self.names[1], &sample.own, b),
            difference,
            years: years.collect(),
        };
        if let Some(mut folder) = folder {
            write_tables(&mut folder, &samples, &|_| Row::default(), &["b", "a"])?;
            folder.commit_with(&summary)?;
        }
        Ok(summary)
    }
}

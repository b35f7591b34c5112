//! The runs of an ensemble, taken in order into its summary and its tables.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use windmoor_physics::weather::Weather;
use windmoor_replays::Digest;
use windmoor_replays::results::{Metric, Row, TABLES};
use windmoor_worlds::{Problem, World, suggest};

use crate::cluster::{Cluster, Errands, Keep};
use crate::output::{CsvTable, OutputFolder, check_folder};
use crate::report::{FlowMap, wind_rose};
use crate::{Ensemble, Error, Outcome, Scenario, Summary, Workers};

const RUNS: &str = "runs";

/// The names of an ensemble's tables.
pub fn run_tables() -> Vec<&'static str> {
    let of_results = TABLES.iter().map(|&(name, _)| name);
    [RUNS].into_iter().chain(of_results).chain([wind_rose::TABLE]).collect()
}

/// All that is kept of one run, which may have been made on another machine.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct RunReport {
    pub(crate) seed: u64,
    pub(crate) digest: Digest,
    pub(crate) years: u32,
    pub(crate) currency: String,
    pub(crate) metrics: Vec<f64>,
    /// Its rows of each table that was asked for, as CSV.
    tables: Vec<(String, String)>,
}

impl RunReport {
    pub(crate) fn new(outcome: &Outcome, wanted: &[String], is_first: bool) -> Self {
        let Outcome { seed, digest, ref results } = *outcome;
        let metrics = results.metrics();
        let tables =
            tables((outcome, &metrics), |name| wanted.iter().any(|it| it == name), is_first);
        let as_text = |(name, csv): (&str, Vec<u8>)| {
            (name.to_owned(), String::from_utf8(csv).expect("cells are text"))
        };
        Self {
            seed,
            digest,
            years: results.terms.years,
            currency: results.terms.currency.clone(),
            metrics: metrics.iter().map(|metric| metric.value).collect(),
            tables: tables.into_iter().map(as_text).collect(),
        }
    }
}

/// One run's rows of some tables, as CSV.
pub(crate) fn tables(
    (outcome, metrics): (&Outcome, &[Metric]),
    is_wanted: impl Fn(&str) -> bool,
    with_header: bool,
) -> Vec<(&'static str, Vec<u8>)> {
    let as_csv = |(columns, rows): (Row, Vec<Row>)| {
        let mut csv = CsvTable::default();
        if with_header {
            csv.header(&["seed"], &columns);
        }
        rows.iter().for_each(|row| csv.row(&[outcome.seed], row));
        csv.into_bytes()
    };
    let mut read = None;
    let wanted = TABLES.iter().filter(|(name, _)| is_wanted(name)).map(|&(name, table)| {
        (name, as_csv(table(read.get_or_insert_with(|| outcome.results.at_last_reading()))))
    });
    let run = is_wanted(RUNS).then(|| {
        let row = Row::default().text("digest", outcome.digest.to_string());
        let row = metrics.iter().fold(row, |row, of| row.number(of.name.clone(), of.value));
        (RUNS, as_csv((row.clone(), vec![row])))
    });
    wanted.chain(run).collect()
}

/// An ensemble whose runs are coming in. Its tables appear all together, or not at all.
pub struct Gathering {
    ensemble: Ensemble,
    tables: Vec<String>,
    folder: Option<OutputFolder>,
    mapped: Option<World>,
    first: Option<RunReport>,
    metrics: Vec<Vec<f64>>,
    digests: Vec<Digest>,
}

impl Gathering {
    /// With `out`, every table will be written there. It finds out at once whether they can be.
    pub fn new(ensemble: Ensemble, out: Option<&Path>) -> Result<Self, Error> {
        out.map_or(Ok(()), |out| check_folder(out, "run", &run_tables()))?;
        let tables = run_tables().into_iter().filter(|_| out.is_some());
        Ok(Self {
            ensemble,
            tables: tables.map(str::to_owned).collect(),
            folder: out.map(OutputFolder::new).transpose()?,
            mapped: None,
            first: None,
            metrics: Vec::new(),
            digests: Vec::new(),
        })
    }

    /// Leaves out every table but these.
    pub fn keep_only(&mut self, tables: &[String]) -> Result<(), Problem> {
        let known = run_tables();
        if let Some(name) = tables.iter().find(|name| !known.contains(&name.as_str())) {
            return Err(Problem::new(format!("there is no table `{name}`"), suggest(name, &known)));
        }
        self.tables.retain(|name| tables.contains(name));
        Ok(())
    }

    /// Puts a map of this world's flow, in the first run's commonest wind, beside the wind rose.
    pub(crate) fn map_flow_of(&mut self, world: World) {
        self.mapped = Some(world);
    }

    /// Makes each run on this machine, with `run`.
    pub fn run(
        &mut self,
        workers: &Workers,
        run: impl Fn(u64) -> Result<Outcome, Error> + Sync,
    ) -> Result<(), Error> {
        let (ensemble, tables) = (self.ensemble, self.tables.clone());
        let work = |index| Ok(RunReport::new(&run(ensemble.seed(index))?, &tables, index == 0));
        workers.in_order(ensemble.runs(), work, |report: Result<_, Error>| self.add(report?))
    }

    /// Has a cluster make each run of a scenario.
    pub fn run_on(&mut self, cluster: &mut dyn Cluster, scenario: &Scenario) -> Result<(), Error> {
        let keep = Keep::Report { tables: self.tables.clone(), first_seed: self.ensemble.seed(0) };
        let mut errands = Errands::new(cluster, self.ensemble.runs());
        errands.send(&scenario.pack(), self.ensemble.seeds().collect(), &keep)?;
        errands.collect(|report| self.add(report))
    }

    fn add(&mut self, mut report: RunReport) -> Result<(), Error> {
        if let Some(folder) = &mut self.folder {
            for (name, csv) in report.tables.drain(..) {
                folder.append(&format!("{name}.csv"), csv.as_bytes())?;
            }
        }
        self.metrics.push(std::mem::take(&mut report.metrics));
        self.digests.push(report.digest);
        self.first.get_or_insert(report);
        Ok(())
    }

    pub(crate) fn summary(&self) -> Summary {
        let first = self.first.as_ref().expect("an ensemble has a run");
        Summary::new(first, &self.metrics, &self.digests)
    }

    /// Finishes the runs of a scenario, with a map of its flow.
    pub fn finish_runs_of(mut self, scenario: &Scenario) -> Result<Summary, Error> {
        let first_seed = self.ensemble.seed(0);
        self.map_flow_of(scenario.world().clone());
        self.finish(|| Ok(scenario.weather(first_seed)))
    }

    /// Sums up the runs, and gives the tables their names. `weather` is that of the first run.
    pub fn finish(
        self,
        weather: impl FnOnce() -> Result<Arc<Weather>, Error>,
    ) -> Result<Summary, Error> {
        let summary = self.summary();
        if let Some(mut folder) = self.folder {
            if self.tables.iter().any(|name| name == wind_rose::TABLE) {
                let weather = weather()?;
                let rose = wind_rose::table(summary.seed, &weather);
                folder.append(&format!("{}.csv", wind_rose::TABLE), &rose)?;
                let flow = self.mapped.and_then(|world| FlowMap::of_run(&world, &weather));
                FlowMap::write(flow.as_ref(), &mut folder)?;
            }
            folder.commit_with(&summary)?;
        }
        Ok(summary)
    }
}

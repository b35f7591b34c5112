//! `windmoor run`

use std::path::PathBuf;

use windmoor_studies::Error;
use windmoor_studies::audit::LogFolder;
use windmoor_studies::output::check_kind;
use windmoor_studies::report::write_wind_rose;

use super::options::{Overrides, Runs};
use crate::console::figures::counted;
use crate::console::progress::Progress;
use crate::console::{self, summary};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A RON file, or the name of a built-in world
    world: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    runs: Runs,
    /// Write CSV tables by run, year, month, turbine, vessel and part into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write a log of every fact, compressed if its name ends in .zst; with --runs, a folder of logs
    #[arg(long, value_name = "LOG")]
    record: Option<PathBuf>,
    /// Overwrite an existing log
    #[arg(long, requires = "record")]
    force: bool,
}

impl Args {
    /// The folder for the logs, unless one run goes to what is plainly a file's name.
    fn log_folder(&self, runs: usize) -> Result<Option<LogFolder>, Error> {
        let is_folder = |log: &&PathBuf| {
            runs > 1 || (self.runs.is_counted() && (log.is_dir() || log.extension().is_none()))
        };
        let folder = self.record.as_ref().filter(is_folder);
        folder.map(|folder| LogFolder::create(folder, self.force)).transpose()
    }
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let (ensemble, scenario) = (args.runs.ensemble(1)?, args.overrides.scenario(&args.world)?);
    // Before --force removes any log.
    args.out.as_deref().map_or(Ok(()), |out| check_kind(out, "run"))?;
    let world = scenario.world();
    let progress =
        Progress::new("years simulated", ensemble.runs() as u64 * u64::from(world.years));
    let (workers, folder) = (args.runs.workers()?, args.log_folder(ensemble.runs())?);
    let summary = ensemble.summarise(&workers, args.out.as_deref(), |seed| {
        match folder.as_ref().map(|folder| folder.log(seed)).or_else(|| args.record.clone()) {
            Some(log) => scenario.record(seed, &log, args.force, &mut &progress),
            None => Ok(scenario.run_watched(seed, scenario.weather(seed), &mut [&mut &progress])),
        }
    })?;
    drop(progress);
    if let Some(out) = &args.out {
        write_wind_rose(out, summary.seed, &scenario.weather(summary.seed))?;
    }
    if json {
        return console::print_json(&summary);
    }
    console::print(format_args!(
        "{}: {}, {} from {}, {} from seed {}\n\n{}",
        args.world.display(),
        counted(world.layout.berth_count(), "turbine"),
        counted(world.years as usize, "year"),
        world.start_year,
        counted(summary.runs, "run"),
        summary.seed,
        summary::describe(&summary),
    ))?;
    if let Some(log) = &args.record {
        console::print(format_args!("recorded in {}", log.display()))?;
    }
    args.out
        .as_ref()
        .map_or(Ok(()), |out| console::print(format_args!("tables are in {}", out.display())))
}

//! `windmoor run`

use std::path::PathBuf;

use windmoor_studies::audit::Logs;
use windmoor_studies::{Error, Gathering};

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

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let (ensemble, scenario) = (args.runs.ensemble(1)?, args.overrides.scenario(&args.world)?);
    // Before --force removes any log.
    let mut gathering = Gathering::new(ensemble, args.out.as_deref())?;
    let world = scenario.world();
    let progress =
        Progress::new("years simulated", ensemble.runs() as u64 * u64::from(world.years));
    let workers = args.runs.threads.workers()?;
    let logs = Logs::new(args.record.as_deref(), args.runs.count(), args.force)?;
    gathering.run(&workers, |seed| {
        scenario.record(seed, &logs, workers.halt(), &mut [&mut &progress])
    })?;
    drop(progress);
    let summary = gathering.finish_runs_of(&scenario)?;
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

//! `windmoor run`

use std::path::PathBuf;

use windmoor_studies::Error;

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
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let (ensemble, scenario) = (args.runs.ensemble(1)?, args.overrides.scenario(&args.world)?);
    let world = scenario.world();
    let progress =
        Progress::new("years simulated", ensemble.runs() as u64 * u64::from(world.years));
    let summary = ensemble.summarise(&args.runs.workers()?, args.out.as_deref(), |seed| {
        Ok(scenario.run_watched(seed, scenario.weather(seed), &mut [&mut &progress]))
    })?;
    drop(progress);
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
    args.out
        .as_ref()
        .map_or(Ok(()), |out| console::print(format_args!("tables are in {}", out.display())))
}

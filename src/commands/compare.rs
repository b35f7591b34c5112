//! `windmoor compare`

use std::path::PathBuf;

use windmoor_studies::Error;
use windmoor_studies::paired::{Comparison, DEFAULT_CONFIDENCE, Journal};

use super::options::{Overrides, Runs};
use crate::console::progress::count_runs;
use crate::console::{self, estimates};

#[derive(clap::Args)]
#[command(after_help = "Both worlds are run on the same 20 seeds, unless --runs says otherwise.")]
pub(super) struct Args {
    /// The baseline: a RON file, or the name of a built-in world
    world_a: PathBuf,
    /// The world whose difference from it is wanted
    world_b: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// Override a field of the first world alone
    #[arg(long, value_name = "PATH=VALUE")]
    set_a: Vec<String>,
    /// Override a field of the second world alone
    #[arg(long, value_name = "PATH=VALUE")]
    set_b: Vec<String>,
    #[command(flatten)]
    runs: Runs,
    /// The confidence of the intervals
    #[arg(long, value_name = "SHARE", default_value_t = DEFAULT_CONFIDENCE)]
    confidence: f64,
    /// Write CSV and Parquet tables into this folder, for `windmoor report` too
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let open = |world: &PathBuf, flag: &str, settings: &[String]| {
        let mut draft = args.overrides.draft(world)?;
        settings.iter().for_each(|setting| draft.set(flag, setting));
        let with = if settings.is_empty() { "" } else { " with " };
        Ok::<_, Error>((format!("{}{with}{}", world.display(), settings.join(", ")), draft))
    };
    let worlds = [
        open(&args.world_a, "--set-a", &args.set_a)?,
        open(&args.world_b, "--set-b", &args.set_b)?,
    ];
    let seeds = args.runs.ensemble(20)?;
    let comparison = Comparison::new(worlds, seeds, args.confidence, &Default::default())?;
    let (folder, mut journal) =
        (args.out.as_deref().map(Comparison::folder).transpose()?, Journal::default());
    comparison.warnings().iter().for_each(console::warn);
    comparison.plan().run(&args.runs.threads.workers()?, &mut journal, count_runs("runs"))?;
    let summary = comparison.gather(&journal, folder)?;
    if json {
        return console::print_json(&summary);
    }
    console::print(estimates::describe_comparison(&summary))?;
    args.out.as_deref().map_or(Ok(()), console::point_to_tables)
}

//! `windmoor optimize swaps`

use std::path::PathBuf;

use windmoor_studies::output::write_file;
use windmoor_studies::paired::{DEFAULT_CONFIDENCE, Estimate, metric_unit};
use windmoor_studies::swap_search::{SwapAdvice, SwapSearch};
use windmoor_studies::{Error, Scenario};

use crate::commands::files::check_target;
use crate::commands::options::{Overrides, Runs};
use crate::console::figures::{counted, figure, grouped, table, texts};
use crate::console::progress::Progress;
use crate::console::{self, interrupt};

/// The trials that are listed for people.
const SHOWN_TRIALS: usize = 6;

#[derive(clap::Args)]
#[command(after_help = "The horizon is the world's last year: set it with --years. \
                        Each policy is tried on 10 seeds, unless --runs says otherwise.")]
pub(in crate::commands) struct Args {
    /// A RON file, or the name of a built-in world
    world: PathBuf,
    /// The metric to improve, such as net_income, fatigue_spread or lives_ended
    #[arg(long, value_name = "METRIC", default_value = "net_income")]
    objective: String,
    /// The most policies to try
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    evaluations: u16,
    /// The number of fresh seeds on which the winner is scored
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(2..=100_000))]
    fresh_runs: u32,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    runs: Runs,
    /// Write the world, with the policy that is advised, to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Overwrite that file if it exists
    #[arg(long, requires = "out")]
    force: bool,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let search = SwapSearch {
        world: args.overrides.draft(&args.world)?,
        objective: args.objective.replace('-', "_"),
        tuning: args.runs.ensemble(10)?,
        fresh_runs: args.fresh_runs as usize,
        evaluations: args.evaluations.into(),
        weather: Default::default(),
    };
    if let Some(out) = &args.out {
        check_target(out, args.force)?;
    }
    let scenario = Scenario::sharing(search.world.check()?, &search.weather)?;
    scenario.warnings().iter().for_each(console::warn);
    let progress = Progress::new("runs at most", search.most_runs() as u64);
    let advice = search.run(&args.runs.threads.searchers()?, &|| progress.advance(1))?;
    drop(progress);
    interrupt::warn_if(advice.interrupted);
    if let Some(out) = &args.out {
        write_file(out, search.world_with(&advice)?.as_bytes())?;
    }
    if json {
        return console::print_json(&advice);
    }
    console::print(format_args!("{}: {}", args.world.display(), describe(&advice)))?;
    args.out.as_ref().map_or(Ok(()), |out| console::print(format_args!("wrote {}", out.display())))
}

fn describe(advice: &SwapAdvice) -> String {
    let (objective, unit) = (advice.objective.as_str(), metric_unit(&advice.objective));
    let mut trials = vec![texts(["policy", "swaps", "against no swaps"])];
    trials.extend(advice.trials.iter().take(SHOWN_TRIALS).map(|trial| {
        let gain = figure(trial.difference.mean, unit, advice.trials[0].difference.mean);
        vec![trial.policy.clone(), grouped(trial.swaps, 1), gain]
    }));
    let mut names = vec![objective];
    names.extend(
        ["net_income", "swaps", "fatigue_spread", "lives_ended"]
            .iter()
            .filter(|&&name| name != objective),
    );
    let mut score = vec![vec![String::new(), "mean".to_owned()]];
    score[0].extend(Estimate::header("against no swaps", DEFAULT_CONFIDENCE));
    score.extend(names.into_iter().map(|name| {
        let mean = advice.metrics[name].mean;
        let cells = [name.to_owned(), figure(mean, metric_unit(name), mean)];
        cells.into_iter().chain(advice.difference[name].cells(name)).collect()
    }));
    let settings: Vec<_> = advice.settings.iter().map(|it| format!("--set '{it}'")).collect();
    format!(
        "{objective} after {}; money in {}\n\n\
         The best of {} tried, on {} from {}\n{}\n\n\
         The first of them on {} from {}\n{}\n\n{}\n  {}",
        counted(advice.years as usize, "year"),
        advice.currency,
        advice.trials.len(),
        counted(advice.runs, "seed"),
        advice.seed,
        table(&trials, 1),
        counted(advice.fresh_runs, "fresh seed"),
        advice.fresh_seed,
        table(&score, 1),
        match advice.pays {
            true => "It pays. To use it:",
            false =>
                "No swap is shown to pay: even the best does not clearly beat none. To have none:",
        },
        settings.join(" "),
    )
}

//! `windmoor optimize maintenance`

use std::path::PathBuf;

use windmoor_replays::results::Unit;
use windmoor_studies::Error;
use windmoor_studies::maintenance::{
    MaintenanceAdvice, MaintenanceStudy, MethodComparison, Strategy,
};
use windmoor_studies::paired::{DEFAULT_CONFIDENCE, Estimate};
use windmoor_worlds::notation::Origin;

use crate::commands::options::{Overrides, Runs};
use crate::console::figures::{counted, grouped, table, texts};
use crate::console::progress::Progress;
use crate::console::{self, interrupt};

const SCENARIOS: usize = 400;
const SAMPLED_SCENARIOS: usize = 10;
const LOSS: &str = "revenue_loss_per_year";

/// The differences that say most, each with what it is the price or the worth of.
const TELLING: [(Strategy, Strategy, &str); 6] = [
    (Strategy::OpenKnown, Strategy::Given, "optimising"),
    (Strategy::OpenUncertain, Strategy::OpenKnown, "wrong beliefs"),
    (Strategy::ReactiveKnown, Strategy::OpenKnown, "planning again"),
    (Strategy::ReactiveUncertain, Strategy::OpenUncertain, "the same, on beliefs"),
    (Strategy::ClosedLoop, Strategy::ReactiveUncertain, "learning"),
    (Strategy::ClosedLoop, Strategy::OpenUncertain, "closing the loop"),
];

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Method {
    /// Race many policies on common random numbers
    Race,
    /// The particle swarm of Li et al., which takes over 100 times as long
    Swarm,
}

#[derive(clap::Args)]
#[command(after_help = "Each strategy is scored on 400 scenarios, unless --runs says otherwise. \
                        The bounds and the other settings are in `maintenance.planning`.")]
pub(in crate::commands) struct Args {
    /// A RON file, or the name of a built-in world
    world: PathBuf,
    /// Which to run: O plans once, R plans again as it goes, and C also learns; K knows the true
    /// parameters, and U has only beliefs
    #[arg(
        long,
        alias = "strategy",
        value_name = "NAMES",
        value_delimiter = ',',
        default_value = "O-K,O-U,R-K,R-U,C-U-A"
    )]
    strategies: Vec<Strategy>,
    /// How to search [default: the world's, which is a race unless it says otherwise]
    #[arg(long, value_name = "M")]
    method: Option<Method>,
    /// In place of scoring strategies, put each decision of 10 scenarios (--runs) to both methods
    #[arg(long, conflicts_with_all = ["strategies", "method", "out"])]
    side_by_side: bool,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    runs: Runs,
    /// Write CSV tables, and each strategy as a world file, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier search in that folder
    #[arg(long, requires = "out")]
    force: bool,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let seeds =
        args.runs.ensemble(if args.side_by_side { SAMPLED_SCENARIOS } else { SCENARIOS })?;
    let mut draft = args.overrides.draft(&args.world)?;
    if let Some(method) =
        args.method.filter(|_| draft.check().is_ok_and(|it| it.maintenance.is_some()))
    {
        let setting = format!("maintenance.planning.method={method:?}");
        draft.set_from(&Origin::argument("--method"), &setting);
    }
    let study = MaintenanceStudy::new(draft.check()?)?;
    study.warnings().iter().for_each(console::warn);
    let workers = args.runs.threads.searchers()?;
    let mut stages = |what: &str, steps| -> Box<dyn Fn(u64) + Sync> {
        let progress = Progress::new(what, steps);
        Box::new(move |steps| progress.advance(steps))
    };
    let name = args.world.display();

    if args.side_by_side {
        let comparison = study.compare_methods(seeds, &workers, &mut stages)?;
        interrupt::warn_if(comparison.interrupted);
        return match json {
            true => console::print_json(&comparison),
            false => console::print(format_args!("{name}: {}", describe_methods(&comparison))),
        };
    }
    let out = args.out.as_deref();
    let advice = study.run((&args.strategies, seeds), &workers, (out, args.force), &mut stages)?;
    interrupt::warn_if(advice.interrupted);
    if json {
        return console::print_json(&advice);
    }
    let parts = [heading(&advice), choices(&advice), losses(&advice), differences(&advice)];
    console::print(format_args!("{name}: {}", parts.join("\n\n").trim_end()))?;
    console::print(match out {
        Some(out) => format!("\ntables, and a world for each strategy, are in {}", out.display()),
        None => "\nadd --out DIR for tables, and a world file for each strategy".to_owned(),
    })
}

fn heading(advice: &MaintenanceAdvice) -> String {
    format!(
        "{} of {} from seed {}, searched by a {}{}; money in {} a year",
        counted(advice.runs, "scenario"),
        counted(advice.years as usize, "year"),
        advice.seed,
        advice.method,
        if advice.sees_true_lives { " that sees true lives" } else { "" },
        advice.currency,
    )
}

fn choices(advice: &MaintenanceAdvice) -> String {
    let mut rows = vec![texts([
        "First choice",
        "",
        "repair from",
        "replace from",
        "aged parts",
        "expected loss",
    ])];
    rows.extend(advice.strategies.iter().map(|(strategy, score)| {
        texts([
            strategy.name(),
            strategy.meaning(),
            &grouped(score.thresholds.repair_from, 3),
            &grouped(score.thresholds.replace_from, 3),
            &score.aged_parts.to_string(),
            &score.expected_loss_per_year.map(|loss| grouped(loss, 0)).unwrap_or_default(),
        ])
    }));
    table(&rows, 2)
}

fn losses(advice: &MaintenanceAdvice) -> String {
    /// More phases than this are left to the tables.
    const SHOWN_PHASES: usize = 6;
    let firsts = (1..=advice.years).step_by(advice.every_years as usize);
    let shown = if firsts.clone().count() <= SHOWN_PHASES { SHOWN_PHASES } else { 0 };
    let mut rows = vec![texts(["Simulated", "loss", "standard error", "failures", "cycles"])];
    rows[0].extend(firsts.take(shown).map(|first| {
        format!("years {first}-{}", (first + advice.every_years - 1).min(advice.years))
    }));
    rows.extend(advice.strategies.iter().filter_map(|(strategy, score)| {
        let loss = score.revenue_loss_per_year?;
        let se = if advice.runs > 1 { grouped(loss.se, 0) } else { "unknown".to_owned() };
        let mut cells = texts([strategy.name(), &grouped(loss.mean, 0), &se]);
        cells.extend([score.failures?, score.cycles?].map(|count| grouped(count.mean, 1)));
        cells.extend(score.phases.iter().take(shown).map(|phase| grouped(phase.mean, 0)));
        Some(cells)
    }));
    if advice.runs == 0 { String::new() } else { table(&rows, 1) }
}

fn differences(advice: &MaintenanceAdvice) -> String {
    let mut rows = vec![texts(["Paired", "the effect of"])];
    rows[0]
        .extend(["loss", "share"].iter().flat_map(|it| Estimate::header(it, DEFAULT_CONFIDENCE)));
    let telling = |one, other| TELLING.iter().find(|pair| (pair.0, pair.1) == (one, other));
    for of in &advice.differences {
        let has_better =
            advice.strategies.keys().any(|&other| telling(of.strategy, other).is_some());
        let effect = match telling(of.strategy, of.against) {
            Some(&(.., effect)) => effect,
            None if of.against == Strategy::Given && !has_better => "the whole strategy",
            None => continue,
        };
        let mut cells = texts([&format!("{} less {}", of.strategy, of.against), effect]);
        cells.extend(
            of.revenue_loss_per_year
                .cells(LOSS)
                .into_iter()
                .chain(of.share.cells_in(Unit::Share, 0.0)),
        );
        rows.push(cells);
    }
    if advice.runs == 0 { String::new() } else { table(&rows, 2) }
}

fn describe_methods(comparison: &MethodComparison) -> String {
    let mut rows = vec![texts(["year", "race's lives", "swarm's", "race's loss", "swarm's"])];
    rows[0].extend(Estimate::header("race less swarm", DEFAULT_CONFIDENCE));
    rows.extend(comparison.decisions.iter().map(|at| {
        let figures = at.lives.iter().chain(&at.loss_per_year).map(|&figure| grouped(figure, 0));
        [at.year.to_string()]
            .into_iter()
            .chain(figures)
            .chain(at.share.cells_in(Unit::Share, 0.0))
            .collect()
    }));
    format!(
        "the decisions of {} from seed {}; money in {} a year, on fresh lives of the planner's\n\n{}",
        counted(comparison.runs, "scenario"),
        comparison.seed,
        comparison.currency,
        table(&rows, 0),
    )
}

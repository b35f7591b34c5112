//! `windmoor optimize anchors`

use std::cell::Cell;
use std::time::{Duration, Instant};

use windmoor_replays::results::Unit;
use windmoor_studies::Error;
use windmoor_studies::anchors::{Design, Method, Optimum, SearchSettings};
use windmoor_worlds::Problem;

use super::outputs::Outputs;
use crate::commands::files::page_name;
use crate::commands::storm::{StormOptions, heading, index, percent};
use crate::console;
use crate::console::figures::{figure, table};

/// The search reports no more often than this.
const LINE_EVERY: Duration = Duration::from_secs(2);
const GENERATIONS: u32 = 200;

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Change single anchors, judging every change on the same storms
    Descent,
    /// The genetic algorithm of Devin et al.
    Genetic,
}

#[derive(clap::Args)]
pub(in crate::commands) struct Args {
    #[command(flatten)]
    options: StormOptions,
    /// How to search
    #[arg(long, value_name = "M", default_value = "descent")]
    method: MethodName,
    /// The most generations of the genetic algorithm; the paper ran 5000 [default: 200]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    generations: Option<u32>,
    /// Do not compare with single-line anchors, which takes a second search
    #[arg(long)]
    no_single_line: bool,
    #[command(flatten)]
    outputs: Outputs,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let mut settings = SearchSettings::new(args.options.sample()?);
    settings.compares_single_line = !args.no_single_line;
    settings.method = match (args.method, args.generations) {
        (MethodName::Descent, None) => Method::Descent,
        (MethodName::Descent, Some(_)) => {
            return Err(Problem::new("a descent has no generations", "add --method genetic").into());
        }
        (MethodName::Genetic, generations) => Method::Genetic(generations.unwrap_or(GENERATIONS)),
    };
    let study = args.options.study()?;
    args.outputs.check()?;
    let last_line = Cell::new(Instant::now());
    let optimum = study.optimize(settings, &args.options.threads.searchers()?, &|line| {
        if last_line.get().elapsed() > LINE_EVERY {
            last_line.set(Instant::now());
            console::note(line);
        }
    })?;
    console::interrupt::warn_if(optimum.interrupted);
    let name = page_name(&args.options.world);
    let written = args
        .outputs
        .write(|| study.world_with(&optimum.design), || study.report(&name, &optimum))?;
    if json {
        return console::print_json(&optimum);
    }
    let heading = heading(&args.options, &study, &optimum.design.risk);
    console::print(format_args!("{heading}\n\n{}\n\n{written}", describe(&optimum)))
}

fn describe(optimum: &Optimum) -> String {
    let designs: Vec<_> = [&optimum.design].into_iter().chain(&optimum.single_line).collect();
    let risk = &optimum.design.risk;
    let money = |amount| figure(amount, Unit::Money, risk.added_cost);
    let row = |name: &str, cell: &dyn Fn(&Design) -> String| {
        [name.to_owned()].into_iter().chain(designs.iter().map(|design| cell(design))).collect()
    };
    let header = ["on fresh storms", "best design", "single-line"];
    let mut rows: Vec<Vec<String>> = vec![
        header[..=designs.len()].iter().map(|&name| name.to_owned()).collect(),
        row(&format!("added cost, {}", risk.currency), &|of| money(of.risk.added_cost)),
        row("  standard error", &|of| money(of.risk.added_cost_se)),
        row("  with the best single factor", &|of| {
            of.best_uniform().map_or_else(String::new, |best| money(best.added_cost))
        }),
        row("total, with whole anchors laid", &|of| money(of.risk.total_cost)),
        row("a turbine loses a line", &|of| percent(of.risk.p_turbine)),
        row("reliability index", &|of| index(of.risk.beta)),
        row("anchors", &|of| of.factors.len().to_string()),
    ];
    let mut factors: Vec<f64> = designs.iter().flat_map(|of| &of.factors).copied().collect();
    factors.sort_by(f64::total_cmp);
    factors.dedup();
    rows.extend(factors.into_iter().map(|factor| {
        let count =
            |of: &Design| of.factors.iter().filter(|&&own| own == factor).count().to_string();
        row(&format!("  with a factor of {factor}"), &count)
    }));
    table(&rows, 1)
}

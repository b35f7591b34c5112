//! `windmoor optimize fleet`

use std::path::{Path, PathBuf};

use windmoor_studies::Error;
use windmoor_studies::fleet::{Effort, FleetFolder, FleetFront, FleetStudy, Method};
use windmoor_studies::output::write_file;

use crate::commands::files::check_target;
use crate::commands::options::{Overrides, Runs};
use crate::console;
use crate::console::figures::table;
use crate::console::progress::Progress;

const TUNING_RUNS: usize = 2;

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// The genetic algorithm NSGA-II, on the simulation
    Nsga2,
    /// Candidates at random
    Random,
    /// Every candidate, if there are no more than --evaluations
    Enumerate,
    /// FLOTANT's five genetic algorithms on its surrogate functions; what they propose is simulated
    Flotant,
}

#[derive(clap::Args)]
#[command(after_help = "Each candidate is tried on 2 seeds, unless --runs says otherwise. \
                        Ctrl-C stops the search and keeps the best so far.\n\
                        The bounds are the world's `fleet_search`. To narrow them:\n  \
                        --set 'fleet_search.vessels.ctv.count=(2, 4)' \
                        --set fleet_search.vessels.hlv.owned=false")]
pub(in crate::commands) struct Args {
    /// A RON file, or the name of a built-in world
    world: PathBuf,
    /// How to search
    #[arg(long, value_name = "M", default_value = "nsga2")]
    method: MethodName,
    /// The most candidates to simulate
    #[arg(long, value_name = "N", default_value_t = 800, allow_negative_numbers = true, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    evaluations: u32,
    /// The most points of the front to score and show
    #[arg(long, value_name = "N", default_value_t = 20, allow_negative_numbers = true, value_parser = clap::value_parser!(u16).range(2..=200))]
    points: u16,
    /// The number of fresh seeds on which they are scored
    #[arg(long, value_name = "N", default_value_t = 10, allow_negative_numbers = true, value_parser = clap::value_parser!(u16).range(2..=10_000))]
    fresh_runs: u16,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    runs: Runs,
    /// Write the tables, and every point as a world file, to this folder. A name that ends in .ron gets the advised point alone
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Overwrite what an earlier search wrote there
    #[arg(long, requires = "out")]
    force: bool,
}

fn is_a_world(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ron"))
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let effort = Effort {
        method: match args.method {
            MethodName::Nsga2 => Method::Nsga2,
            MethodName::Random => Method::Random,
            MethodName::Enumerate => Method::Enumerate,
            MethodName::Flotant => Method::Flotant,
        },
        evaluations: args.evaluations as usize,
        tuning: args.runs.ensemble(TUNING_RUNS)?,
        fresh_runs: args.fresh_runs.into(),
        points: args.points.into(),
    };
    let study = FleetStudy::new(args.overrides.draft(&args.world)?.check()?, effort)?;
    let file = args.out.as_deref().filter(|out| is_a_world(out));
    if let Some(file) = file {
        check_target(file, args.force)?;
    }
    let folder = args.out.as_deref().filter(|out| !is_a_world(out));
    let folder = folder.map(|folder| FleetFolder::new(folder, args.force)).transpose()?;
    let workers = args.runs.threads.searchers()?;
    study.warnings().iter().for_each(console::warn);
    let progress = Progress::new("runs at most", study.most_runs() as u64);
    let found = study.run(&workers, &|| progress.advance(1))?;
    drop(progress);
    console::interrupt::warn_if(found.summary.interrupted);

    let advised = found.summary.advised;
    folder.map_or(Ok(()), |folder| folder.write(&found))?;
    file.map_or(Ok(()), |file| write_file(file, found.worlds[advised - 1].as_bytes()))?;
    if json {
        return console::print_json(&found.summary);
    }
    let written = match &args.out {
        None => "add --out DIR for the tables, and every point as a world file".to_owned(),
        Some(file) if is_a_world(file) => format!("point {advised} is in {}", file.display()),
        Some(folder) => format!(
            "the tables are in {0}, with every point as a world file, such as {1}\n\
             for charts: windmoor report {0} --out front.html",
            folder.display(),
            folder.join(format!("point-{advised}.ron")).display()
        ),
    };
    console::print(format_args!(
        "{}: {}\n\n{written}",
        args.world.display(),
        describe(&found.summary)
    ))
}

fn describe(found: &FleetFront) -> String {
    let choices = found.advised_point().map(|point| table(&point.choice_table(), usize::MAX));
    let surrogate = found
        .surrogate_table()
        .map(|rows| format!("\n\nWhat the surrogate makes of its own choice\n{}", table(&rows, 1)));
    format!(
        "{}\n{}\n\n{}\n{}\n{}\n\n{}\n{}{}",
        found.description,
        found.in_words(),
        found.caption(),
        table(&found.table(), 1),
        FleetFront::key(),
        found.verdict(),
        choices.unwrap_or_default(),
        surrogate.unwrap_or_default(),
    )
}

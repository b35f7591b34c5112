//! `windmoor study`

use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde_json::json;
use windmoor_studies::Error;
use windmoor_studies::paired::Journal;
use windmoor_studies::study::{self, Study, StudyFile, built_in_studies};
use windmoor_worlds::{Draft, Problem};

use super::options::{Overrides, Threads};
use crate::console::figures::{counted, table};
use crate::console::progress::count_runs;
use crate::console::{self, estimates};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A RON file, or the name of a built-in study; with none, those are listed
    study: Option<PathBuf>,
    /// Vary this world in place of the study's own
    #[arg(long, value_name = "WORLD")]
    world: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// The first seed [default: the study's]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Exactly this many runs of each point [default: the study's, or enough for its precision]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    runs: Option<usize>,
    #[command(flatten)]
    threads: Threads,
    /// Write CSV and Parquet tables into this folder; the same command resumes from it
    #[arg(long, value_name = "DIR", requires = "study")]
    out: Option<PathBuf>,
    /// Check every point and count the runs, without making any
    #[arg(long, requires = "study", conflicts_with = "out")]
    check: bool,
    /// Print the study's text, to start one of your own from
    #[arg(long, requires = "study", conflicts_with_all = ["out", "check"])]
    show: bool,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let changes_something = args.world.is_some()
        || args.seed.is_some()
        || args.runs.is_some()
        || !args.overrides.is_empty();
    if changes_something && (args.study.is_none() || args.show) {
        let cure = "name a study, and leave out --show";
        return Err(Problem::new("nothing is run, so these options have no effect", cure).into());
    }
    let Some(name) = &args.study else { return list(json) };
    let file = StudyFile::open(name)?;
    match (args.show, json) {
        (true, true) => return console::print_json(&json!({ "text": file.text() })),
        (true, false) => return console::print(file.text().trim_end()),
        _ => {}
    }
    let open = |path: &PathBuf| Ok::<_, Error>((path.display().to_string(), Draft::open(path)?));
    let (world, changes) = (args.world.as_ref().map(open).transpose()?, args.overrides.changes());
    let studies =
        file.lay_out(&study::Overrides { world, changes, seed: args.seed, runs: args.runs })?;
    let warnings: IndexSet<_> = studies.iter().flat_map(|study| study.plan().warnings()).collect();
    warnings.into_iter().for_each(console::warn);
    if args.check {
        return count(name, &studies, json);
    }

    let (workers, out) = (args.threads.workers()?, args.out.as_deref());
    let journal = file.open_journal(&studies, out)?;
    let made = studies.iter().flat_map(|study| study.plan().made(&journal));
    if let made @ 1.. = made.collect::<IndexSet<_>>().len() {
        let earlier = counted(made, "run");
        console::note(format_args!("resuming with {earlier} made earlier"));
    }
    let findings = file.conduct(&studies, (journal, out), |study, journal| {
        study.plan().run(&workers, journal, count_runs(&format!("runs of {}", study.name())))
    })?;
    findings.shortfalls().iter().for_each(console::warn);
    if json {
        return console::print_json(&findings);
    }
    let described: Vec<_> = findings.studies().map(estimates::describe_study).collect();
    console::print(described.join("\n\n\n"))?;
    out.map_or(Ok(()), console::point_to_tables)
}

fn count(name: &Path, studies: &[Study], json: bool) -> Result<(), Error> {
    let points: usize = studies.iter().map(Study::points).sum();
    let orders = studies.iter().map(Study::plan).flat_map(|plan| {
        let orders = plan.wanted(&Journal::default());
        orders.into_iter().map(|order| (plan.key(order.world), order.seed))
    });
    let runs = orders.collect::<IndexSet<_>>().len();
    if json {
        return console::print_json(&json!({ "ok": true, "points": points, "runs_to_make": runs }));
    }
    let (points, runs) = (counted(points, "point"), counted(runs, "run"));
    console::print(format_args!("{} is sound: {points}, {runs} to start with", name.display()))
}

fn list(json: bool) -> Result<(), Error> {
    let describe = |name: &str| {
        Ok(vec![name.to_owned(), StudyFile::open(name.as_ref())?.description().to_owned()])
    };
    let rows = built_in_studies().map(describe).collect::<Result<Vec<_>, Error>>()?;
    if !json {
        return console::print(table(&rows, 2));
    }
    let studies = rows.iter().map(|row| json!({ "name": row[0], "description": row[1] }));
    console::print_json(&json!({ "studies": studies.collect::<Vec<_>>() }))
}

//! `windmoor step`

use std::path::{Path, PathBuf};

use serde_json::json;
use windmoor_replays::log::looks_like_a_log;
use windmoor_studies::audit::{Recording, Stepper, logs_at};
use windmoor_studies::{Error, Summary};
use windmoor_worlds::{Problem, built_in_world};

use super::BAD_INPUT;
use super::options::Overrides;
use crate::console;
use crate::prompt::Session;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A RON file, the name of a built-in world, or a log
    #[arg(value_name = "WORLD_OR_LOG")]
    source: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// The seed of the run [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// On leaving, carry the run on to its end and write its log, with your interventions
    #[arg(long, value_name = "LOG")]
    record: Option<PathBuf>,
    /// Overwrite an existing log
    #[arg(long, requires = "record")]
    force: bool,
    /// One run is stepped through, so only 1 will do
    #[arg(long, value_name = "N", hide = true, value_parser = clap::value_parser!(u8).range(1..=1))]
    runs: Option<u8>,
    /// Accepted as everywhere; one run takes one thread
    #[arg(long, value_name = "N", hide = true)]
    threads: Option<u16>,
}

fn is_log(source: &Path) -> bool {
    built_in_world(&source.to_string_lossy()).is_none()
        && (looks_like_a_log(source) || (source.is_dir() && logs_at(source).is_ok()))
}

fn open(args: &Args) -> Result<(Stepper, Option<Recording>), Error> {
    if is_log(&args.source) {
        if args.seed.is_some() || args.record.is_some() || !args.overrides.is_empty() {
            let cure = "leave out --seed, --years, --weather, --set and --record, or step a world";
            let problem = Problem::new("a log can be walked through, but not changed", cure);
            return Err(problem.in_file(&args.source).into());
        }
        let stepper = Stepper::recorded(&args.source)?;
        if !stepper.is_complete() {
            console::warn(console::replays::incomplete(&args.source));
        }
        return Ok((stepper, None));
    }
    let (scenario, seed) = (args.overrides.scenario(&args.source)?, args.seed.unwrap_or(1));
    let stepper = Stepper::live(&scenario, seed);
    let start = |log| Recording::start(log, args.force, scenario.world(), stepper.weather(), seed);
    let recording = args.record.as_deref().map(start).transpose()?;
    Ok((stepper, recording))
}

pub(super) fn run(args: &Args, json: bool, verbosity: u8) -> Result<u8, Error> {
    let (stepper, recording) = open(args)?;
    let mut session = Session::new(stepper, json, verbosity);
    // What was done is recorded even if the prompt breaks down.
    let (all_went_well, stepper) = (session.converse(), session.into_stepper());
    let (mut at, mut complete) = (stepper.now(), stepper.farm().has_ended && stepper.is_complete());
    let outcome = match recording.zip(args.record.as_ref()) {
        None => stepper.outcome(),
        Some((recording, log)) => {
            (at, complete) = (stepper.end(), true);
            let outcome = stepper.record(recording)?;
            if !json {
                let (log, digest) = (log.display(), outcome.digest);
                console::print(format_args!("recorded to the end in {log}, digest {digest}"))?;
            }
            outcome
        }
    };
    let status = if all_went_well? { 0 } else { BAD_INPUT };
    if json {
        let mut report = json!(Summary::from(&outcome));
        (report["complete"], report["at"]) = (complete.into(), json!(at));
        report["read_at"] = json!(outcome.results.last_reading());
        console::print_json(&report)?;
    }
    Ok(status)
}

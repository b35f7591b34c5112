//! `windmoor replay`

use std::path::PathBuf;

use windmoor_engine::Time;
use windmoor_studies::audit::{Replay, Replays, RunLogs};
use windmoor_studies::{Ensemble, Error, Gathering};

use super::options::Threads;
use crate::console::figures::counted;
use crate::console::progress::Progress;
use crate::console::{self, replays, state, summary};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A log, or a folder of them
    log: PathBuf,
    /// Stop at this time, as in 2034-03 or 2034-03-17T06:30 (UTC)
    #[arg(long, value_name = "TIME", value_parser = console::facts::time)]
    at: Option<Time>,
    /// Write the same CSV tables as `run` into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let logs = RunLogs::at(&args.log)?.of_one_ensemble()?;
    let gathering = Gathering::new(Ensemble::new(0, logs.len())?, args.out.as_deref())?;
    let progress = Progress::new("logs replayed", logs.len() as u64);
    let replays = Replays::of(&logs, args.at, (&args.threads.workers()?, gathering), || {
        if logs.len() > 1 {
            progress.advance(1);
        }
    })?;
    drop(progress);
    replays::warnings(&replays).iter().for_each(console::warn);
    if json {
        return console::print_json(&replays::as_json(&replays));
    }
    let Replays { summary, only, facts, incomplete, have_ended, read_at, .. } = replays;
    let mut text = format!(
        "{}: {} of {} from seed {}{}\n\n",
        args.log.display(),
        counted(facts as usize, "fact"),
        counted(summary.runs, "run"),
        summary.seed,
        if incomplete.is_empty() { "" } else { ", incomplete" },
    );
    if let Some(Replay { farm, at, .. }) = only.filter(|replay| !replay.farm.has_ended) {
        text += &format!("At {at}\n{}\n\n", state::overview(&farm));
    }
    text += &if have_ended {
        summary::describe(&summary)
    } else {
        summary::describe_so_far(&summary, read_at)
    };
    console::print(console::harmless(&text))
}

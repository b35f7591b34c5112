//! `windmoor replay`

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde_json::json;
use windmoor_engine::Time;
use windmoor_replays::log::Reader;
use windmoor_studies::audit::{Replay, RunLogs};
use windmoor_studies::report::write_wind_rose;
use windmoor_studies::{Ensemble, Error, Summary};

use crate::console::figures::counted;
use crate::console::progress::Progress;
use crate::console::{self, state, summary};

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
}

/// Says that a log was cut short.
pub(crate) fn warn_incomplete(log: &Path) {
    console::warn(format_args!(
        "{} is incomplete: it is read up to its last whole fact",
        log.display()
    ));
}

/// What is kept of the replays besides their summary.
struct Seen {
    last: Option<Replay>,
    facts: u64,
    are_complete: bool,
    have_ended: bool,
    /// The last reading of each run's meters.
    readings: Vec<Option<Time>>,
}

fn replay_all(args: &Args) -> Result<(Summary, Seen), Error> {
    let logs = RunLogs::at(&args.log)?.of_one_ensemble()?;
    let seen = Mutex::new(Seen {
        last: None,
        facts: 0,
        are_complete: true,
        have_ended: true,
        readings: Vec::new(),
    });
    let progress = Progress::new("logs replayed", logs.len() as u64);
    let replay = |index: u64| {
        let log = &logs[index as usize];
        let replay = Replay::of(log, args.at)?;
        if !replay.is_complete {
            warn_incomplete(log);
        }
        if logs.len() > 1 {
            progress.advance(1);
        }
        let (outcome, mut seen) = (replay.outcome.clone(), seen.lock().expect("none panics"));
        seen.facts += replay.facts;
        seen.are_complete &= replay.is_complete;
        seen.have_ended &= replay.farm.has_ended;
        seen.readings.push(outcome.results.last_reading());
        seen.last = Some(replay);
        Ok(outcome)
    };
    let workers = super::options::workers(None)?;
    // Counted from 0, the seeds that the ensemble hands out are places in the list.
    let ensemble = Ensemble::new(0, logs.len())?;
    let summary = ensemble.summarise(&workers, args.out.as_deref(), replay)?;
    if let Some(out) = &args.out {
        write_wind_rose(out, summary.seed, &Reader::open_with_weather(&logs[0])?.1)?;
    }
    Ok((summary, seen.into_inner().expect("none panics")))
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let (summary, Seen { last, facts, are_complete, have_ended, readings }) = replay_all(args)?;
    let read_at = readings.iter().copied().max().flatten();
    if readings.iter().any(|&other| other != read_at) {
        console::warn("some logs stop before the last reading, so the runs cover unequal spans");
    }
    let only = last.filter(|_| summary.runs == 1);
    if json {
        let mut report = json!(summary);
        report["complete"] = are_complete.into();
        report["facts"] = facts.into();
        report["read_at"] = json!(read_at);
        if let Some(replay) = &only {
            report["at"] = json!(replay.at);
            report["model"] = replay.header.model.into();
            report["state"] = state::as_json(&replay.farm);
        }
        return console::print_json(&report);
    }
    let mut text = format!(
        "{}: {} of {} from seed {}{}\n\n",
        args.log.display(),
        counted(facts as usize, "fact"),
        counted(summary.runs, "run"),
        summary.seed,
        if are_complete { "" } else { ", incomplete" },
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

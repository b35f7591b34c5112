//! `windmoor verify`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use windmoor_replays::Digest;
use windmoor_studies::Error;
use windmoor_studies::audit::{Check, RunLogs, Status, Verification};

use super::diff::parting_lines;
use super::options::Threads;
use crate::console;
use crate::console::figures::counted;
use crate::console::progress::Progress;

/// The exit status for a difference, damage or an incomplete log.
const FAILED: u8 = 1;
const DIGEST_DIGITS: usize = 64;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A log, or a folder of them
    log: PathBuf,
    /// Also require this digest, which you have from a source that you trust
    #[arg(long, value_name = "DIGEST", value_parser = hexadecimal)]
    expect: Option<String>,
    #[command(flatten)]
    threads: Threads,
}

fn hexadecimal(text: &str) -> Result<String, &'static str> {
    let text = text.trim().to_lowercase();
    let is_whole =
        text.len() == DIGEST_DIGITS && text.chars().all(|digit| digit.is_ascii_hexdigit());
    let cure = "give the whole digest, the 64 hexadecimal digits that `run` prints; a part of it \
                proves little";
    if is_whole { Ok(text) } else { Err(cure) }
}

fn line(check: &Check) -> String {
    let status = match check.status {
        Status::Passed => "passed",
        Status::Unchecked => "not checked",
        Status::Failed => "FAILED",
    };
    let place = check.line.map(|line| format!("line {line}: ")).unwrap_or_default();
    format!("  {:<10}  {status:<11}  {place}{}", check.name, check.detail)
}

fn describe(log: &Path, found: &Verification) -> Vec<String> {
    let mut lines = vec![format!("{}: {}", log.display(), counted(found.facts as usize, "fact"))];
    lines.extend(found.checks.iter().map(line));
    if let Some(parting) = &found.first_difference {
        lines.push(format!("The first difference is fact {}", parting.fact));
        lines.extend(parting_lines(parting, ["log", "model"]));
    }
    if !found.interventions.is_empty() {
        let count = counted(found.interventions.len(), "intervention");
        lines.push(format!("This is a what-if, with {count}"));
        lines.extend(found.interventions.iter().map(|told| format!("  {told}")));
    }
    lines
}

fn expectation(expected: &str, digest: Digest) -> Check {
    let (status, detail) = if expected == digest.to_string() {
        (Status::Passed, "it is the one expected".to_owned())
    } else {
        (Status::Failed, format!("{expected} was expected, not {digest}"))
    };
    Check { name: "digest", status, detail, line: None }
}

fn belonging(misfit: Option<String>, found: &[Verification]) -> Check {
    let (status, detail) = match misfit {
        Some(misfit) => (Status::Failed, misfit),
        None if found.iter().any(|log| log.facts == 0) => {
            (Status::Unchecked, "not every log can be read".to_owned())
        }
        None => (Status::Passed, "the logs are one world's runs on consecutive seeds".to_owned()),
    };
    Check { name: "folder", status, detail, line: None }
}

pub(super) fn run(args: &Args, json: bool) -> Result<u8, Error> {
    let (RunLogs { logs, misfit, .. }, mut found) = (RunLogs::at(&args.log)?, Vec::new());
    let progress = Progress::new("logs verified", logs.len() as u64);
    let verify = |index: usize| {
        let found = Verification::of(&logs[index], logs.len() > 1);
        if logs.len() > 1 {
            progress.advance(1);
        }
        found
    };
    args.threads.workers()?.in_order(logs.len(), verify, |one| one.map(|one| found.push(one)))?;
    drop(progress);

    let digest = Digest::of_runs(&found.iter().map(|one| one.digest).collect::<Vec<_>>());
    let expected = args.expect.as_ref().map(|expected| expectation(expected, digest));
    let folder = args.log.is_dir().then(|| belonging(misfit, &found));
    let of_all = || folder.iter().chain(&expected);
    let statuses = found.iter().map(Verification::status).chain(of_all().map(|of| of.status));
    let status = statuses.fold(Status::Passed, Status::max);
    if json {
        let each = logs.iter().zip(&found).map(|(log, found)| {
            let mut report = json!(found);
            report["log"] = log.to_string_lossy().into();
            report
        });
        console::print_json(&json!({
            "ok": status != Status::Failed, "status": status, "digest": digest,
            "expected": expected, "folder": folder, "logs": each.collect::<Value>(),
        }))?;
    } else {
        let each = logs.iter().zip(&found).flat_map(|(log, found)| describe(log, found));
        let mut lines: Vec<_> = each.chain(of_all().map(line)).collect();
        lines.push(match status {
            Status::Passed => format!("verified: digest {digest}"),
            Status::Unchecked => format!("sound, but not simulated again: digest {digest}"),
            Status::Failed => "verification failed".to_owned(),
        });
        console::print(console::harmless(&lines.join("\n")))?;
    }
    Ok(if status == Status::Failed { FAILED } else { 0 })
}

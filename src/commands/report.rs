//! `windmoor report`

use std::path::PathBuf;

use serde_json::json;
use windmoor_studies::Error;
use windmoor_studies::output::write_file;
use windmoor_studies::report::Report;

use super::files::check_page;
use crate::console;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A log, or a folder that --out of run, compare, study or optimize fleet wrote
    #[arg(value_name = "LOG_OR_DIR")]
    source: PathBuf,
    /// The page to write
    #[arg(long, value_name = "FILE.html")]
    out: PathBuf,
    /// The page's title
    #[arg(long)]
    title: Option<String>,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    check_page(&args.out)?;
    let Report { html, kind, warnings } = Report::of(&args.source, args.title.as_deref())?;
    warnings.iter().for_each(console::warn);
    write_file(&args.out, html.as_bytes())?;
    let file = args.out.display().to_string();
    if json {
        console::print_json(&json!({ "file": file, "kind": kind, "warnings": warnings }))
    } else {
        console::print(format_args!("wrote {file}, a report on a {kind}"))
    }
}

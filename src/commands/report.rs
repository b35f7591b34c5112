//! `windmoor report`

use std::path::{Path, PathBuf};

use serde_json::json;
use windmoor_studies::Error;
use windmoor_studies::output::{check_writable, write_file};
use windmoor_studies::report::Report;
use windmoor_worlds::Problem;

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

/// A page is made again at will, but a slip must not cost a log or a table.
fn check_page(path: &Path) -> Result<(), Error> {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    if path.is_file() && ending != "html" && ending != "htm" {
        let cure = "give the page a name that ends in .html";
        return Err(Problem::new("the file exists, and is no page", cure).in_file(path).into());
    }
    check_writable(path)
}

/// Writes the page that another command makes beside its results.
pub(super) fn write_page(path: &Path, html: &str) -> Result<(), Error> {
    check_page(path)?;
    write_file(path, html.as_bytes())?;
    console::note(format_args!("the report is in {}", path.display()));
    Ok(())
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

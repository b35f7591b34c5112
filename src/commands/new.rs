//! `windmoor new`

use std::path::PathBuf;

use serde_json::json;
use windmoor_studies::Error;
use windmoor_studies::output::write_file;
use windmoor_worlds::Draft;

use super::files::refuse_to_overwrite;
use crate::console;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The file to write
    file: PathBuf,
    /// The world to copy: a built-in one, or a file
    #[arg(long, value_name = "WORLD", default_value = "hywind-40")]
    from: PathBuf,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    refuse_to_overwrite(&args.file, args.force)?;
    write_file(&args.file, Draft::open(&args.from)?.to_standalone_ron()?.as_bytes())?;
    let file = args.file.display();
    if json {
        console::print_json(&json!({ "file": file.to_string() }))
    } else {
        console::print(format_args!("wrote {file}\nedit it, and then: windmoor run {file}"))
    }
}

//! `windmoor import`

use std::path::PathBuf;

use serde_json::json;
use windmoor_studies::Error;
use windmoor_studies::output::write_file;
use windmoor_worlds::import::{Import, import_windio, import_wombat};

use super::files::refuse_to_overwrite;
use crate::console;
use crate::console::figures::counted;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    source: Source,
}

#[derive(clap::Subcommand)]
enum Source {
    /// One configuration of a WOMBAT library
    Wombat {
        /// The library's folder
        library: PathBuf,
        /// The configuration: a name in the library's project/config, or a file
        config: PathBuf,
        #[command(flatten)]
        target: Target,
    },
    /// A windIO plant file: a wind energy system, or a wind farm
    Windio {
        /// The YAML file
        file: PathBuf,
        #[command(flatten)]
        target: Target,
    },
}

#[derive(clap::Args)]
struct Target {
    /// The world file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    match &args.source {
        Source::Wombat { library, config, target } => {
            write(&import_wombat(library, config)?, target, json)
        }
        Source::Windio { file, target } => write(&import_windio(file, &target.out)?, target, json),
    }
}

fn write(import: &Import, target: &Target, json: bool) -> Result<(), Error> {
    // The world comes last, so that it never names a file that is not there.
    let companions = import.companions.iter().map(|(path, text)| (path, text));
    let files: Vec<_> = companions.chain([(&target.out, &import.text)]).collect();
    files.iter().try_for_each(|(path, _)| refuse_to_overwrite(path, target.force))?;
    files.iter().try_for_each(|(path, text)| write_file(path, text.as_bytes()))?;
    import.notes.iter().for_each(console::warn);
    let (file, berths) = (target.out.display(), import.world.layout.berth_count());
    let written: Vec<_> = files.iter().map(|(path, _)| path.display().to_string()).collect();
    if json {
        let file = file.to_string();
        console::print_json(
            &json!({ "file": file, "written": written, "berths": berths, "notes": import.notes }),
        )
    } else {
        let (written, berths) = (written.join(" and "), counted(berths, "berth"));
        console::print(format_args!(
            "wrote {written}, with {berths}\nedit it, and then: windmoor run {file}"
        ))
    }
}

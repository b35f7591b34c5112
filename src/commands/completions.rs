//! `windmoor completions`

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, CommandFactory, ValueHint};
use clap_complete::Shell;
use serde_json::json;
use windmoor_studies::Error;
use windmoor_worlds::BUILT_IN_WORLDS;

use crate::console;

#[derive(clap::Args)]
#[command(after_help = "For bash, add this to ~/.bashrc: source <(windmoor completions bash)")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

/// Offers the built-in worlds wherever a world is wanted. Bash alone turns to the names of files
/// when none of them fits, so other shells are left to offer files.
fn offer_worlds(command: Command) -> Command {
    let offer = |argument: Arg| match argument.get_id().as_str() {
        "world" | "world_a" | "world_b" => argument
            .value_hint(ValueHint::Unknown)
            .value_parser(PossibleValuesParser::new(BUILT_IN_WORLDS.iter().map(|of| of.name))),
        _ => argument,
    };
    command.mut_args(offer).mut_subcommands(offer_worlds)
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let (mut command, mut script) = (super::Cli::command(), Vec::new());
    if args.shell == Shell::Bash {
        command = offer_worlds(command);
    }
    clap_complete::generate(args.shell, &mut command, "windmoor", &mut script);
    let script = String::from_utf8_lossy(&script);
    if json {
        return console::print_json(&json!({ "script": script }));
    }
    console::print(script.trim_end())
}

//! The command line: one module for each command.

mod aep;
mod check;
mod compare;
mod completions;
mod diff;
mod events;
mod farm_options;
mod files;
mod import;
mod mooring;
mod new;
mod optimize;
mod options;
mod replay;
mod report;
mod run;
mod step;
mod storm;
mod study;
mod validate;
mod verify;
mod wake;
mod weather;
mod worlds;

use std::ffi::OsString;

use clap::{ArgAction, Parser, Subcommand};
use windmoor_studies::Error;

use crate::console;
use crate::console::interrupt::INTERRUPTED;

/// The exit status for bad input, and for output that cannot be written.
const BAD_INPUT: u8 = 2;

/// Simulates the working life of a floating offshore wind farm.
#[derive(Parser)]
#[command(
    name = "windmoor",
    bin_name = "windmoor",
    version,
    after_help = "Start with: windmoor run hywind-40"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object to standard output, and nothing else
    #[arg(long, global = true)]
    json: bool,
    /// Tell what happens, in simulated time; -vv adds the vessels, and -vvv the books
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Simulate a world, and sum up its runs
    Run(run::Args),
    /// Report every mistake in a world, without running it
    Check(check::Args),
    /// List the built-in worlds
    Worlds,
    /// Write a world file to start from
    New(new::Args),
    /// Rebuild a run's state and results from its log alone
    Replay(replay::Args),
    /// Run two worlds on the same seeds, and give their differences with intervals
    Compare(compare::Args),
    /// Run a designed experiment over the fields of a world
    Study(study::Args),
    /// Search for a better design or policy
    #[command(subcommand)]
    Optimize(optimize::Command),
    /// Make one HTML page of a log, a run, a comparison or a study
    Report(report::Args),
    /// Set the built-in worlds beside published results
    Validate(validate::Args),
    /// Check a log's chain and invariants, and simulate it again
    Verify(verify::Args),
    /// Show where two logs part, and how their results differ
    Diff(diff::Args),
    /// List a log's facts, by time, agent and kind
    Events(events::Args),
    /// Walk through a simulation or a log at a prompt, and ask why and what if
    Step(step::Args),
    /// Solve the wakes of a farm in one wind
    Wake(wake::Args),
    /// Sum a farm's annual energy over a wind rose or a weather file
    Aep(aep::Args),
    /// Solve catenary moorings: a line, a floater, and where winches can hold it
    #[command(subcommand)]
    Mooring(mooring::Command),
    /// Estimate the risk and the cost of a survival storm on the moorings
    Storm(storm::Args),
    /// Say what a weather file holds, with its monthly access windows
    Weather(weather::Args),
    /// Turn another tool's files into a world file
    Import(import::Args),
    /// Print a script that lets a shell complete windmoor's commands and options
    Completions(completions::Args),
}

/// Runs the `windmoor` command with these arguments, the first being the program's name, and
/// returns its exit status.
pub fn command_line(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let Cli { command, json, verbose } = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(usage) => {
            let _ = usage.print();
            return if usage.use_stderr() { BAD_INPUT } else { 0 };
        }
    };
    console::trace::start(verbose);
    // Most commands either succeed or fail. These two can also end with a verdict.
    let mut status = 0;
    let done = match command {
        Command::Verify(args) => verify::run(&args, json).map(|verdict| status = verdict),
        Command::Step(args) => step::run(&args, json, verbose).map(|verdict| status = verdict),
        Command::Run(args) => run::run(&args, json),
        Command::Check(args) => check::run(&args, json),
        Command::Worlds => worlds::run(json),
        Command::New(args) => new::run(&args, json),
        Command::Diff(args) => diff::run(&args, json),
        Command::Events(args) => events::run(&args, json),
        Command::Replay(args) => replay::run(&args, json),
        Command::Compare(args) => compare::run(&args, json),
        Command::Study(args) => study::run(&args, json),
        Command::Optimize(command) => optimize::run(&command, json),
        Command::Report(args) => report::run(&args, json),
        Command::Mooring(command) => mooring::run(&command, json),
        Command::Storm(args) => storm::run(&args, json),
        Command::Validate(args) => validate::run(&args, json),
        Command::Wake(args) => wake::run(&args, json),
        Command::Aep(args) => aep::run(&args, json),
        Command::Weather(args) => weather::run(&args, json),
        Command::Import(args) => import::run(&args, json),
        Command::Completions(args) => completions::run(&args, json),
    };
    match done {
        Ok(()) => status,
        Err(error) => {
            console::note(&error);
            if matches!(error, Error::Interrupted) { INTERRUPTED } else { BAD_INPUT }
        }
    }
}

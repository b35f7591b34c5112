//! `windmoor optimize`: one module for each thing that can be optimised.

mod anchors;
mod fleet;
mod layout;
mod maintenance;
mod outputs;
mod swaps;

use windmoor_studies::Error;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Tune a swap policy for a horizon and an objective, and score it on fresh seeds
    Swaps(swaps::Args),
    /// Find the cheapest strengths for anchors that must meet a survival storm
    Anchors(anchors::Args),
    /// Choose thresholds of predictive maintenance, once or in a closed loop, and score them
    Maintenance(maintenance::Args),
    /// Find the fleets and strategies that trade cost, availability and reliability best
    Fleet(fleet::Args),
    /// Find the layout, yaw angles and floater positions with the most annual energy
    Layout(layout::Args),
}

pub(super) fn run(command: &Command, json: bool) -> Result<(), Error> {
    match command {
        Command::Swaps(args) => swaps::run(args, json),
        Command::Layout(args) => layout::run(args, json),
        Command::Anchors(args) => anchors::run(args, json),
        Command::Maintenance(args) => maintenance::run(args, json),
        Command::Fleet(args) => fleet::run(args, json),
    }
}

//! `windmoor check`

use std::path::PathBuf;

use serde_json::json;
use windmoor_studies::{Error, Scenario};

use super::options::Overrides;
use crate::console;
use crate::console::figures::counted;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A RON file, or the name of a built-in world
    world: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// Print the world with every field stated, defaults and extended worlds included
    #[arg(long)]
    resolved: bool,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let draft = args.overrides.draft(&args.world)?;
    let scenario = Scenario::new(draft.check()?)?;
    let warnings = [draft.overruled(), scenario.warnings()].concat();
    warnings.iter().for_each(console::warn);
    let world = scenario.world();
    let turbines = world.layout.berth_count();
    if json {
        let mut report =
            json!({ "ok": true, "turbines": turbines, "years": world.years, "warnings": warnings });
        if args.resolved {
            report["resolved"] = world.to_ron().into();
        }
        console::print_json(&report)
    } else if args.resolved {
        console::print(world.to_ron().trim_end())
    } else {
        let (turbines, years) =
            (counted(turbines, "turbine"), counted(world.years as usize, "year"));
        console::print(format_args!("{} is sound: {turbines}, {years}", args.world.display()))
    }
}

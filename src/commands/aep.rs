//! `windmoor aep`

use std::path::PathBuf;

use windmoor_studies::{AnnualEnergy, Error, Yield};

use super::farm_options::{FarmOptions, WindOptions};
use super::files::{page_name, write_page};
use crate::console;
use crate::console::figures::{grouped, table, texts};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    Turbine,
    Direction,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    #[command(flatten)]
    farm: FarmOptions,
    #[command(flatten)]
    wind: WindOptions,
    /// List the energy of each turbine, or of each direction
    #[arg(long, value_name = "PART")]
    by: Option<Part>,
    /// Write a page with maps of the efficiency and of the flow
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let world = args.farm.world(|draft| {
        args.farm.keep_to_wakes(draft);
        args.wind.apply(draft);
    })?;
    let (orders, wind) = (args.farm.orders(&world)?, args.wind.wind(&world)?);
    let energy = AnnualEnergy::of(&world, &wind.rose, &orders);
    if let Some(report) = &args.report {
        write_page(
            report,
            &energy.report(&page_name(&args.farm.world), &world, &wind.rose, &orders),
        )?;
    }
    if json {
        return console::print_json(&energy);
    }
    let row = |label: String, of: &Yield| {
        vec![label, grouped(of.aep_mwh, 3), grouped(of.gross_mwh, 3), grouped(of.efficiency, 4)]
    };
    let mut rows = vec![texts(["", "MWh a year", "with no wakes", "efficiency"])];
    match args.by {
        Some(Part::Turbine) => rows.extend(
            (1..)
                .zip(&energy.turbines)
                .map(|(number, of): (u32, _)| row(format!("turbine {number}"), &of.energy)),
        ),
        Some(Part::Direction) => rows.extend(
            energy.directions.iter().map(|of| row(format!("from {:.1}°", of.from_deg), &of.energy)),
        ),
        None => {}
    }
    rows.push(row("farm".to_owned(), &energy.farm));
    let steered =
        if world.steering.table.is_empty() { "" } else { ", following its steering table" };
    let heading = args.wind.describe(&args.farm.world, &world, &wind);
    console::print(format_args!("{heading}{steered}\n\n{}", table(&rows, 1)))
}

//! `windmoor wake`

use std::path::PathBuf;

use serde_json::json;
use windmoor_studies::report::flow_page;
use windmoor_studies::{Error, TurbineFlow, solve_flow};

use super::farm_options::{FarmOptions, speed};
use super::files::{page_name, write_page};
use super::options::between;
use crate::console;
use crate::console::figures::{grouped, table, texts};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// The free wind speed, in m/s
    #[arg(long, value_name = "U", value_parser = speed)]
    speed: f64,
    /// Where the wind comes from, in degrees clockwise from north
    #[arg(long, value_name = "D", value_parser = between(-720.0, 720.0))]
    direction: f64,
    #[command(flatten)]
    farm: FarmOptions,
    /// Write a page with a map of the flow
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let world = args.farm.world(|draft| {
        args.farm.keep_to_wakes(draft);
        // One wind needs no weather file, and no room for the wakes of many directions.
        draft.set("wake", "weather=(direction_bin_deg: 90, files: [])");
    })?;
    let orders = args.farm.orders(&world)?;
    if let Some(report) = &args.report {
        write_page(
            report,
            &flow_page(&page_name(&args.farm.world), &world, (args.speed, args.direction), &orders),
        )?;
    }
    let turbines = solve_flow(&world, args.speed, args.direction, &orders);
    let power_w: f64 = turbines.iter().map(|turbine| turbine.power_w).sum();
    if json {
        return console::print_json(&json!({ "power_w": power_w, "turbines": turbines }));
    }
    let row = |(number, of): (u32, &TurbineFlow)| {
        let power = if of.on { grouped(of.power_w / 1e3, 1) } else { "stopped".to_owned() };
        vec![
            number.to_string(),
            grouped(of.x_m, 0),
            grouped(of.y_m, 0),
            grouped(of.yaw_deg, 1),
            grouped(of.wind_m_s, 3),
            grouped(of.turbulence, 3),
            power,
        ]
    };
    let header =
        texts(["turbine", "x, m", "y, m", "yaw, deg", "wind, m/s", "turbulence", "power, kW"]);
    let rows: Vec<_> = [header].into_iter().chain((1..).zip(&turbines).map(row)).collect();
    console::print(format_args!("{}\n\nfarm: {} kW", table(&rows, 0), grouped(power_w / 1e3, 1)))
}

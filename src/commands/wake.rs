//! `windmoor wake`

use std::path::PathBuf;

use serde_json::json;
use windmoor_studies::{Error, TurbineFlow, solve_flow};
use windmoor_worlds::{Draft, read_layout};

use super::options::quoted;
use crate::console;
use crate::console::figures::{grouped, table};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// A RON file, or the name of a built-in world
    world: PathBuf,
    /// The free wind speed, in m/s
    #[arg(long, value_name = "U", value_parser = |text: &str| number(text, 0.0, 200.0))]
    speed: f64,
    /// Where the wind comes from, in degrees clockwise from north
    #[arg(long, value_name = "D", value_parser = |text: &str| number(text, -720.0, 720.0))]
    direction: f64,
    /// The wake model: gauss, jensen-hub, jensen-overlap, jensen-touch or off [default: the world's]
    #[arg(long, value_name = "M")]
    model: Option<String>,
    /// A table of x_m, y_m and optionally yaw_deg and on (1 or 0), in place of the world's berths
    #[arg(long, value_name = "CSV")]
    layout: Option<PathBuf>,
    /// A table of ws_ms, power_w or power_kw, and ct, in place of the world's power and thrust
    #[arg(long, value_name = "CSV", requires = "diameter")]
    turbine: Option<PathBuf>,
    /// That turbine's rotor diameter, in metres
    #[arg(long, value_name = "D", requires = "turbine")]
    diameter: Option<String>,
    /// Override any field of the world, as in --set wakes.decay=0.04
    #[arg(long = "set", value_name = "PATH=VALUE")]
    settings: Vec<String>,
}

fn number(text: &str, low: f64, high: f64) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| (low..=high).contains(number));
    number.ok_or_else(|| format!("give a number from {low} to {high}"))
}

impl Args {
    fn draft(&self) -> Result<Draft, Error> {
        let mut draft = Draft::open(&self.world)?;
        if let Some(model) = &self.model {
            draft.set("--model", &format!("wakes.model={model}"));
        }
        if let Some(layout) = &self.layout {
            draft.set("--layout", &format!("layout=File({})", quoted(layout)));
        }
        if let Some((turbine, diameter)) = self.turbine.as_ref().zip(self.diameter.as_ref()) {
            draft.set(
                "--turbine",
                &format!("turbine=(curve: File({}), constant_ct: None)", quoted(turbine)),
            );
            draft.set("--diameter", &format!("turbine.rotor_diameter_m={diameter}"));
        }
        // One wind has no use for these, and they might not suit another layout.
        for unused in [
            "network=None",
            "steering.table=[]",
            "swaps.trigger=Never",
            "weather.direction_bin_deg=90",
            "years=1",
        ] {
            draft.set("wake", unused);
        }
        self.settings.iter().for_each(|setting| draft.set("--set", setting));
        Ok(draft)
    }
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let world = args.draft()?.check()?;
    let rows = args.layout.as_deref().map(read_layout).transpose()?.unwrap_or_default();
    let berths = 0..world.layout.berth_count();
    let yaws_deg: Vec<_> =
        berths.clone().map(|index| rows.get(index).map_or(0.0, |row| row.yaw_deg)).collect();
    let stopped: Vec<_> =
        berths.filter(|&index| rows.get(index).is_some_and(|row| !row.on)).collect();
    let turbines = solve_flow(&world, args.speed, args.direction, &yaws_deg, &stopped);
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
    let header = ["turbine", "x, m", "y, m", "yaw, deg", "wind, m/s", "turbulence", "power, kW"]
        .map(String::from)
        .to_vec();
    let rows: Vec<_> = [header].into_iter().chain((1..).zip(&turbines).map(row)).collect();
    console::print(format_args!("{}\n\nfarm: {} kW", table(&rows, 0), grouped(power_w / 1e3, 1)))
}

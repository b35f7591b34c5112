//! `windmoor mooring`

use std::path::PathBuf;

use windmoor_physics::geometry::Point;
use windmoor_physics::mooring::{Force, Line};
use windmoor_studies::Error;
use windmoor_studies::mooring::{Floater, FloaterFigures, LineFigures};
use windmoor_studies::output::OutputFolder;
use windmoor_worlds::Draft;

use super::options::{Settings, between};
use crate::console;
use crate::console::figures::{grouped, table};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Solve one elastic catenary
    Line(LineArgs),
    /// Find where a thrust takes a world's floater
    Equilibrium(EquilibriumArgs),
    /// Find the line lengths that hold it at a position
    Lengths(LengthsArgs),
    /// Map position error, tension and stiffness over the area between the anchors
    Map(MapArgs),
}

#[derive(clap::Args)]
struct Stretch {
    /// Refuse a line that must stretch by more than this share to reach
    #[arg(long, value_name = "SHARE", default_value_t = 0.05, value_parser = between(0.0, 1e6))]
    max_stretch: f64,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct LineArgs {
    /// The horizontal distance from the anchor to the fairlead, in m
    #[arg(long, value_name = "X", value_parser = between(0.0, 1e7))]
    span: f64,
    /// The fairlead's height above the anchor, in m
    #[arg(long, value_name = "Z", value_parser = between(0.0, 1e7))]
    height: f64,
    /// The unstretched length, in m
    #[arg(long, value_name = "L", value_parser = between(1e-3, 1e7))]
    length: f64,
    /// The weight in water, in N/m
    #[arg(long, value_name = "W", value_parser = between(1e-6, 1e9))]
    weight: f64,
    /// The axial stiffness, in N
    #[arg(long, value_name = "EA", value_parser = between(1e-3, 1e18))]
    ea: f64,
    #[command(flatten)]
    stretch: Stretch,
}

#[derive(clap::Args)]
struct Moored {
    /// A RON file, or the name of a built-in world
    world: PathBuf,
    /// The thrust, in N [default: the rotor's greatest]
    #[arg(long, value_name = "N", value_parser = between(0.0, 1e12))]
    thrust: Option<f64>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct EquilibriumArgs {
    #[command(flatten)]
    moored: Moored,
    /// Where the thrust pushes, in degrees anticlockwise from east
    #[arg(long, value_name = "DEG", value_parser = between(-720.0, 720.0))]
    towards: f64,
    /// The length of each line, in m [default: the world's]
    #[arg(long, value_name = "L1,L2,L3", value_delimiter = ',', allow_hyphen_values = true, value_parser = between(1e-3, 1e7))]
    lengths: Vec<f64>,
    #[command(flatten)]
    stretch: Stretch,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct LengthsArgs {
    #[command(flatten)]
    moored: Moored,
    /// Where the thrust pushes, in degrees anticlockwise from east
    #[arg(long, value_name = "DEG", value_parser = between(-720.0, 720.0))]
    towards: f64,
    /// The position, in metres east of the middle of the berth
    #[arg(long, value_name = "X", value_parser = between(-1e7, 1e7))]
    x: f64,
    /// The same to the north
    #[arg(long, value_name = "Y", value_parser = between(-1e7, 1e7))]
    y: f64,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct MapArgs {
    #[command(flatten)]
    moored: Moored,
    /// Where the thrust pushes, in degrees anticlockwise from east [default: Ceriello's six cases]
    #[arg(long, value_name = "D1,D2,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = between(-720.0, 720.0))]
    towards: Vec<f64>,
    /// The cells along each side of the grid
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(2..=100))]
    cells: u32,
    /// Write every position to mooring.csv, and draw the maps in mooring.html, in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Moored {
    /// The floater, and the thrust on it in N.
    fn open(&self) -> Result<(Floater, f64), Error> {
        let mut draft = Draft::open(&self.world)?;
        // A table that cannot be held is the very reason to look at what can.
        draft.set("mooring", "steering.table=[]");
        self.settings.lay_on(&mut draft);
        let floater = Floater::new(&draft.check()?)?;
        let thrust_n = self.thrust.unwrap_or(floater.thrust_n());
        Ok((floater, thrust_n))
    }
}

pub(super) fn run(command: &Command, json: bool) -> Result<(), Error> {
    let rest = match command {
        Command::Line(args) => return line(args, json),
        Command::Map(args) => return map(args, json),
        Command::Equilibrium(args) => {
            let (floater, thrust_n) = args.moored.open()?;
            let thrust = Force::towards(thrust_n, args.towards);
            floater.equilibrium(thrust, &args.lengths, args.stretch.max_stretch)?
        }
        Command::Lengths(args) => {
            let (floater, thrust_n) = args.moored.open()?;
            floater
                .hold(Point { x_m: args.x, y_m: args.y }, Force::towards(thrust_n, args.towards))?
        }
    };
    rest.warnings.iter().for_each(console::warn);
    if json { console::print_json(&rest) } else { console::print(describe(&rest)) }
}

fn line(args: &LineArgs, json: bool) -> Result<(), Error> {
    let of = Line { weight_n_per_m: args.weight, ea_n: args.ea };
    let line =
        LineFigures::solve(of, [args.span, args.height, args.length], args.stretch.max_stretch)?;
    let strain = line.tension_n / args.ea;
    if strain > args.stretch.max_stretch {
        let percent = strain * 100.0;
        console::warn(format_args!(
            "the line stretches by {percent:.1}% at the fairlead; is --ea in newtons?"
        ));
    }
    if json { console::print_json(&line) } else { console::print(table(&line_rows(&[line]), 1)) }
}

fn map(args: &MapArgs, json: bool) -> Result<(), Error> {
    let (floater, thrust_n) = args.moored.open()?;
    let map = floater.map(thrust_n, &args.towards, args.cells)?;
    let name = args.moored.world.display().to_string();
    if let Some(folder) = &args.out {
        let mut folder = OutputFolder::new(folder)?;
        folder.append("mooring.csv", &map.csv())?;
        folder.append("mooring.html", map.page(&name).as_bytes())?;
        folder.commit()?;
    }
    if json {
        return console::print_json(&map);
    }
    let written = match &args.out {
        Some(folder) => format!("mooring.csv and mooring.html are in {}", folder.display()),
        None => "--out DIR writes every position, and draws the maps".to_owned(),
    };
    console::print(format_args!(
        "{name}: {}\n\n{}\n\n{written}",
        map.heading(),
        table(&map.summary(), 1)
    ))
}

/// A row for each figure, with a column for each line.
fn line_rows(lines: &[LineFigures]) -> Vec<Vec<String>> {
    let row = |label: &str, cell: &dyn Fn(&LineFigures) -> String| {
        [label.to_owned()].into_iter().chain(lines.iter().map(cell)).collect()
    };
    let kilo = |value: f64| grouped(value / 1e3, 3);
    vec![
        row("regime", &|of| of.regime.to_owned()),
        row("length, m", &|of| grouped(of.length_m, 3)),
        row("on the sea bed, m", &|of| grouped(of.laid_m, 3)),
        row("tension at the fairlead, kN", &|of| kilo(of.tension_n)),
        row("  horizontal", &|of| kilo(of.h_n)),
        row("  vertical", &|of| kilo(of.v_fairlead_n)),
        row("uplift at the anchor, kN", &|of| kilo(of.v_anchor_n)),
        row("horizontal stiffness, kN/m", &|of| kilo(of.dh_dspan_n_per_m)),
    ]
}

fn describe(rest: &FloaterFigures) -> String {
    let numbers = (1..=rest.lines.len()).map(|number| format!("line {number}"));
    let header = [String::new()].into_iter().chain(numbers).collect();
    format!(
        "the floater is {} m east and {} m north of the middle of its berth, turned {}° anticlockwise\n\n\
         {}\n\nstiffness: {} kN/m east, {} kN/m north, {} MN m/rad in turn",
        grouped(rest.x_m, 3),
        grouped(rest.y_m, 3),
        grouped(rest.turn_deg, 3),
        table(&[vec![header], line_rows(&rest.lines)].concat(), 1),
        grouped(rest.stiffness[0][0] / 1e3, 1),
        grouped(rest.stiffness[1][1] / 1e3, 1),
        grouped(rest.stiffness[2][2] / 1e6, 1),
    )
}

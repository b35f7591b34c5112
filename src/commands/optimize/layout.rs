//! `windmoor optimize layout`

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use windmoor_studies::Error;
use windmoor_studies::layout::{Budget, Changes, LayoutOptimum, LayoutSearch, Means, Method};
use windmoor_worlds::Problem;

use super::outputs::Outputs;
use crate::commands::farm_options::{FarmOptions, WindOptions};
use crate::commands::files::page_name;
use crate::commands::options::{Threads, between};
use crate::console::figures::{grouped, table, texts};
use crate::console::progress::Progress;
use crate::console::{self, interrupt};

const EVALUATIONS: u64 = 50_000;
/// The share of --seconds that is kept back for writing the results, and its most.
const WRITING_SHARE: f64 = 0.05;
const WRITING_S: f64 = 0.5;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scenario {
    /// Change nothing
    Baseline,
    /// Yaw the rotors in each wind
    Yaw,
    /// Lay the berths out afresh
    Static,
    /// Do that, and then yaw the rotors in each wind
    StaticYaw,
    /// Lay the berths out afresh, and then move the floaters within them in each wind
    Repositioning,
    /// Do that, and yaw the rotors too
    RepositioningYaw,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Exact gradients, from many starts and many changes to the best
    Gradient,
    /// The evolution strategy of Ceriello's thesis
    CmaEs,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(in crate::commands) struct Args {
    /// What to optimise
    #[arg(long, value_name = "S", default_value = "static")]
    scenario: Scenario,
    /// Leave the berths where they are, whatever the scenario
    #[arg(long)]
    keep_layout: bool,
    /// How to search
    #[arg(long, value_name = "M", default_value = "gradient")]
    method: MethodName,
    /// Work out the annual energy at most this often, which repeats exactly [default: 50000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    evaluations: Option<u64>,
    /// Search for this long instead
    #[arg(long, value_name = "N", conflicts_with = "evaluations", value_parser = between(0.1, 1e7))]
    seconds: Option<f64>,
    /// The movable range in rotor diameters, in place of the world's `steering.range_m`
    #[arg(long, value_name = "C", value_parser = between(0.001, 10.0))]
    range_d: Option<f64>,
    /// Give the table a row for each of these speeds in each direction [default: one for all]
    #[arg(long, value_name = "U,U,...", value_delimiter = ',', value_parser = between(0.0, 100.0))]
    table_speeds: Vec<f64>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    farm: FarmOptions,
    #[command(flatten)]
    wind: WindOptions,
    #[command(flatten)]
    outputs: Outputs,
}

impl Args {
    fn search(&self, started: Instant) -> Result<LayoutSearch, Problem> {
        use Scenario::*;
        let changes = Changes {
            layout: !self.keep_layout && !matches!(self.scenario, Baseline | Yaw),
            offsets: matches!(self.scenario, Repositioning | RepositioningYaw),
            yaw: matches!(self.scenario, Yaw | StaticYaw | RepositioningYaw),
        };
        if self.range_d.is_some() && !changes.offsets {
            let cure = "add --scenario repositioning, or repositioning-yaw";
            return Err(Problem::new(
                "this scenario moves no floater, so it has no use for --range-d",
                cure,
            ));
        } else if !self.table_speeds.is_empty() && !changes.offsets && !changes.yaw {
            let cure = "add a --scenario with yaw or repositioning";
            return Err(Problem::new(
                "this scenario makes no table, so it has no use for --table-speeds",
                cure,
            ));
        }
        let mut table_speeds_m_s = self.table_speeds.clone();
        table_speeds_m_s.sort_by(f64::total_cmp);
        table_speeds_m_s.dedup();
        let until = |seconds: f64| {
            let searching_s = seconds - (WRITING_SHARE * seconds).min(WRITING_S);
            Budget::Until(started + Duration::from_secs_f64(searching_s))
        };
        Ok(LayoutSearch {
            changes,
            method: match self.method {
                MethodName::Gradient => Method::Gradient,
                MethodName::CmaEs => Method::CmaEs,
            },
            budget: self
                .seconds
                .map_or(Budget::Evaluations(self.evaluations.unwrap_or(EVALUATIONS)), until),
            seed: self.seed,
            table_speeds_m_s,
        })
    }
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let search = args.search(Instant::now())?;
    let mut world = args.farm.world(|draft| args.wind.apply(draft))?;
    if let Some(range_d) = args.range_d {
        world.steering.range_m = range_d * world.largest_diameter_m();
    }
    let orders = args.farm.orders(&world)?;
    if !orders.stopped.is_empty() || orders.yaws_deg.iter().any(|&yaw_deg| yaw_deg != 0.0) {
        console::warn(
            "the layout's `yaw_deg` and `on` are left out: a search starts with every turbine facing the wind",
        );
    }
    args.outputs.check()?;
    let wind = args.wind.wind(&world)?;
    let heading = args.wind.describe(&args.farm.world, &world, &wind);
    let (progress, shown) = (Progress::new("parts of the search", 100), AtomicU64::new(0));
    let means = Means {
        workers: &args.threads.searchers()?,
        progress: &|share| {
            let parts = (100.0 * share) as u64;
            progress.advance(parts.saturating_sub(shown.fetch_max(parts, Relaxed)));
        },
    };
    let optimum = search.run(world, &wind.rose, means)?;
    drop(progress);
    optimum.warnings.iter().for_each(console::warn);
    interrupt::warn_if(optimum.interrupted);
    let written = args.outputs.write(
        || optimum.world_file(args.wind.speed),
        || optimum.report(&page_name(&args.farm.world), &wind.rose),
    )?;
    if json {
        return console::print_json(&as_json(&optimum));
    }
    console::print(format_args!("{heading}\n\n{}\n\n{written}", describe(&optimum)))
}

fn as_json(optimum: &LayoutOptimum) -> Value {
    let energy = &optimum.best.energy;
    json!({
        "aep_mwh": energy.farm.aep_mwh,
        "efficiency": energy.farm.efficiency,
        "x_m": Vec::from_iter(energy.turbines.iter().map(|berth| berth.x_m)),
        "y_m": Vec::from_iter(energy.turbines.iter().map(|berth| berth.y_m)),
        "table": optimum.best.world.steering.table,
        "baseline": optimum.baseline.energy.farm,
        "unsteered": optimum.laid_out.energy.farm,
        "clearances": optimum.best.clearances(),
        "evaluations": optimum.evaluations,
        "interrupted": optimum.interrupted,
    })
}

fn describe(optimum: &LayoutOptimum) -> String {
    let mut rows = vec![texts(["", "MWh a year", "efficiency", "gain"])];
    rows.extend(optimum.designs().into_iter().map(|(name, design)| {
        let (farm, gain) = (design.energy.farm, format!("{:+.2}%", 100.0 * optimum.gain(design)));
        vec![name.to_owned(), grouped(farm.aep_mwh, 3), grouped(farm.efficiency, 4), gain]
    }));
    let apart = optimum.best.clearances().spacing_m;
    let apart =
        apart.map(|least_m| format!("; the nearest berths are {} m apart", grouped(least_m, 1)));
    let made = grouped(optimum.evaluations as f64, 0);
    let is_unchanged = optimum.designs().len() == 1 && optimum.evaluations > 0;
    let verdict = if is_unchanged { "\nnothing better than the baseline was found" } else { "" };
    format!("{}\n\nevaluations: {made}{}{verdict}", table(&rows, 1), apart.unwrap_or_default())
}

//! Optimising a world's layout and its steering table. `docs/layout.md` describes it.

mod host;
mod report;
mod table;

use std::time::{Duration, Instant};

use serde::Serialize;
use windmoor_physics::geometry::Point;
pub use windmoor_physics::layout::Method;
use windmoor_physics::layout::{Effort, Farm, site};
use windmoor_physics::region::Region;
use windmoor_physics::rose::WindRose;
use windmoor_worlds::schema::{Berth, Boundary, Layout, MAX_STEERING_ROWS, Position};
use windmoor_worlds::{Draft, InputError, Problem, World};

use self::host::Stage;
use crate::{AnnualEnergy, Error, Orders, Workers};

/// Where both are searched for, the layout gets this share of the effort and the table the rest.
const LAYOUT_SHARE: f64 = 0.7;
/// The cost of CMA-ES grows with the square of its variables.
const MAX_CMA_TURBINES: usize = 300;
/// The time that is kept back for scoring the result, as a multiple of what the baseline took.
const SCORING_TIME: u32 = 6;

/// What a search may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    /// Where the berths are.
    pub layout: bool,
    /// Where each floater stands in its berth, in each wind.
    pub offsets: bool,
    /// Each rotor's yaw, in each wind.
    pub yaw: bool,
}

/// When a search ends.
#[derive(Clone, Copy, Debug)]
pub enum Budget {
    /// After this many evaluations of the annual energy. The result then repeats exactly.
    Evaluations(u64),
    /// In time to be done by then.
    Until(Instant),
}

/// A search for more annual energy.
#[derive(Clone, Debug)]
pub struct LayoutSearch {
    /// What it may change.
    pub changes: Changes,
    /// How it searches.
    pub method: Method,
    /// When it ends.
    pub budget: Budget,
    /// The seed of its random numbers.
    pub seed: u64,
    /// The table has a row for each of these in each direction or, with none, one for all speeds.
    pub table_speeds_m_s: Vec<f64>,
}

/// What a search runs on, and answers to.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    /// Its threads. Once they are halted, it ends with the best so far.
    pub workers: &'a Workers,
    /// Hears the share of the budget that has been spent.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

/// A world and its annual energy.
#[derive(Clone, Debug)]
pub struct Design {
    /// The world.
    pub world: World,
    /// Its energy, as `aep` gives it.
    pub energy: AnnualEnergy,
}

/// What a search has found.
#[derive(Clone, Debug)]
pub struct LayoutOptimum {
    /// The world as it was given, with no steering.
    pub baseline: Design,
    /// The best layout, with no steering.
    pub laid_out: Design,
    /// That layout with the best table.
    pub best: Design,
    /// The evaluations that were made.
    pub evaluations: u64,
    /// Whether it was stopped before its budget was spent.
    pub interrupted: bool,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// How near a layout comes to its limits.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Clearances {
    /// The least distance between two berths, if there are two.
    pub spacing_m: Option<f64>,
    /// The least distance from a berth to the boundary, if there is one. It is negative outside.
    pub boundary_m: Option<f64>,
}

fn places(world: &World) -> Vec<Point> {
    world.berths().iter().map(Berth::position).collect()
}

fn spacing_m(world: &World) -> f64 {
    world.siting.min_spacing_d * world.largest_diameter_m()
}

fn with_places(world: &World, places: impl IntoIterator<Item = Point>) -> World {
    let berths = world.berths().into_iter().zip(places);
    let moved = berths.map(|(berth, Point { x_m, y_m })| Berth { x_m, y_m, ..berth });
    World { layout: Layout::List(moved.collect()), ..world.clone() }
}

fn recheck(world: &World) -> Result<World, InputError> {
    Draft::from_text("the optimised world", &world.to_portable_ron())?.check()
}

impl Design {
    fn new(world: World, rose: &WindRose) -> Self {
        Self { energy: AnnualEnergy::of(&world, rose, &Orders::default()), world }
    }

    /// How near its berths come to each other and to the boundary.
    pub fn clearances(&self) -> Clearances {
        let places = places(&self.world);
        let pairs = (0..places.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let region = self.world.siting.boundary.as_ref().map(Boundary::region);
        Clearances {
            spacing_m: pairs.map(|(a, b)| places[a].distance_m(places[b])).reduce(f64::min),
            boundary_m: region
                .and_then(|of| places.iter().map(|&at| of.depth_m(at)).reduce(f64::min)),
        }
    }

    fn keeps_its_limits(&self, slack_m: f64) -> bool {
        let Clearances { spacing_m: least_m, boundary_m } = self.clearances();
        least_m.is_none_or(|least_m| least_m >= spacing_m(&self.world) - slack_m)
            && boundary_m.is_none_or(|inside_m| inside_m > -slack_m)
    }
}

impl LayoutSearch {
    fn steers(&self) -> bool {
        self.changes.offsets || self.changes.yaw
    }

    /// Refuses what cannot be done, before any time is spent on it.
    fn check(&self, Design { world, energy }: &Design) -> Result<(), Problem> {
        let (steering, count) = (&world.steering, world.layout.berth_count());
        let rows = energy.directions.len() * self.table_speeds_m_s.len().max(1);
        let (message, cure) = if world.wakes.law().is_none() {
            (
                "wakes are off, so there is nothing to gain".into(),
                "add --set wakes.model=Gauss".into(),
            )
        } else if energy.farm.gross_mwh <= 0.0 {
            (
                "the turbines give nothing in this wind".into(),
                "choose a speed at which they run".into(),
            )
        } else if self.changes.offsets && steering.range_m < 0.01 {
            (
                "the floaters have no movable range".into(),
                "add --range-d C, or set `steering.range_m`".into(),
            )
        } else if self.changes.yaw && steering.max_yaw_deg < 0.01 {
            ("the rotors may not yaw".into(), "raise `steering.max_yaw_deg`".into())
        } else if self.steers() && rows > MAX_STEERING_ROWS {
            (
                format!("the table would have {rows} rows"),
                format!("take fewer directions or speeds, to leave at most {MAX_STEERING_ROWS}"),
            )
        } else if self.method == Method::CmaEs && count > MAX_CMA_TURBINES {
            (
                format!("CMA-ES takes at most {MAX_CMA_TURBINES} turbines, and there are {count}"),
                "use --method gradient".to_owned(),
            )
        } else {
            return Ok(());
        };
        Err(Problem::new(message, cure))
    }

    /// Searches for the best layout of a world, and then for its best table.
    pub fn run(
        &self,
        mut world: World,
        rose: &WindRose,
        means: Means,
    ) -> Result<LayoutOptimum, Error> {
        let (mut warnings, started) = (Vec::new(), Instant::now());
        if !std::mem::take(&mut world.steering.table).is_empty() {
            warnings.push("the world's own steering table is left out".to_owned());
        }
        if self.changes.layout {
            give_a_boundary(&mut world, &mut warnings)?;
        }
        let baseline = Design::new(world, rose);
        if self.changes != Changes::default() {
            self.check(&baseline)?;
        }
        let reserve: Duration = started.elapsed() * SCORING_TIME;
        let split = match (self.changes.layout, self.steers()) {
            (true, true) => LAYOUT_SHARE,
            (layout, _) => f64::from(layout),
        };
        let [first, second] = Stage::split(self.budget, reserve, split, means);
        let (mut laid_out, mut evaluations) = (baseline.clone(), 0);
        if self.changes.layout {
            (laid_out, evaluations) = self.lay_out(&baseline, rose, &first)?;
        }
        let mut best = laid_out.clone();
        if self.steers() {
            let (steered, made) = self.steer(&laid_out, rose, &second);
            (best, evaluations) = (steered, evaluations + made);
        }
        warnings.extend(doubts(&baseline, &best));
        let interrupted = means.workers.halt().is_raised();
        Ok(LayoutOptimum { baseline, laid_out, best, evaluations, interrupted, warnings })
    }

    fn effort(&self, stage: &Stage) -> Effort {
        Effort { method: self.method, evaluations: stage.evaluations, seed: self.seed }
    }

    fn lay_out(
        &self,
        baseline: &Design,
        rose: &WindRose,
        stage: &Stage,
    ) -> Result<(Design, u64), Error> {
        let world = &baseline.world;
        let (Some(law), Some(boundary)) = (world.wakes.law(), &world.siting.boundary) else {
            return Ok((baseline.clone(), 0));
        };
        let (berths, spacing_m, region) = (places(world), spacing_m(world), boundary.region());
        let cure = "widen `siting.boundary`, lower `siting.min_spacing_d`, or take fewer turbines";
        let (count, most) = (berths.len(), region.most_points(spacing_m));
        if count > most {
            let message = format!(
                "{count} turbines cannot fit the boundary {spacing_m} m apart: it has room for {most} at most"
            );
            return Err(Problem::new(message, cure).into());
        }
        check_berths_can_move(world)?;
        let farm = Farm { law, rotors: &world.rotors(), berths: &berths, spacing_m };
        let found = site(farm, &region, rose, self.effort(stage), stage);
        // The search judges by fewer speeds than the rose has, so it may have lost a little.
        let designs = found.best.map(|places| Design::new(with_places(world, places), rose));
        let designs = designs
            .into_iter()
            .chain([baseline.clone()])
            .filter(|design| design.keeps_its_limits(0.0));
        let best = designs.max_by(|a, b| a.energy.farm.aep_mwh.total_cmp(&b.energy.farm.aep_mwh));
        let message = format!(
            "no way was found to fit {count} turbines in the boundary {spacing_m} m apart, in {} evaluations",
            found.evaluations
        );
        Ok((
            best.ok_or_else(|| Problem::new(message, format!("{cure}; or search for longer")))?,
            found.evaluations,
        ))
    }
}

/// What the gain of a design over the baseline does not show.
fn doubts(baseline: &Design, best: &Design) -> Vec<String> {
    /// Published layouts are rounded, and so may cross a limit by this much.
    const ROUNDING_M: f64 = 0.05;
    let mut doubts = Vec::new();
    if !baseline.keeps_its_limits(ROUNDING_M) {
        doubts.push(
            "the baseline has berths outside the boundary, or closer than the spacing".to_owned(),
        );
    }
    let [before, after] = [baseline, best].map(|of| of.world.anchor_plan().anchors.len());
    if before != after {
        doubts.push(format!("the new layout needs {after} anchors where the old one, with those it shared, needs {before}"));
    }
    if let Err(error) = recheck(&best.world) {
        doubts.push(format!("the optimised world needs mending before it can be run:\n{error}"));
    }
    doubts
}

/// A world with no boundary gets the outline of its berths.
fn give_a_boundary(world: &mut World, warnings: &mut Vec<String>) -> Result<(), Problem> {
    if world.siting.boundary.is_some() {
        return Ok(());
    }
    let Some(Region::Polygons(outlines)) = Region::hull(&places(world)) else {
        let cure = "give one, as in --set 'siting.boundary=Circle((radius_m: 2000))'";
        return Err(Problem::new(
            "the world has no boundary, and its berths enclose no area",
            cure,
        ));
    };
    let corners = outlines.concat().into_iter().map(|Point { x_m, y_m }| Position { x_m, y_m });
    world.siting.boundary = Some(Boundary::Polygon(corners.collect()));
    warnings.push(
        "the world has no `siting.boundary`, so the outline of its berths is taken".to_owned(),
    );
    Ok(())
}

/// Anchors that are listed, or counted as shared, fit only the layout that they were made for.
fn check_berths_can_move(world: &World) -> Result<(), InputError> {
    const STRETCH: f64 = 1.1;
    let places = places(world);
    let stretched = with_places(world, places.iter().map(|&at| places[0].towards(at, STRETCH)));
    recheck(&stretched).map(drop).map_err(|why| {
        let cure = "clear what follows with --set, and design it again for the new layout";
        let mut error =
            InputError::from(Problem::new("parts of this world fit no other layout", cure));
        error.absorb(why);
        error
    })
}

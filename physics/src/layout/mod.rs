//! Searches for the layout, and for the yaw and offsets in each wind, that give the most energy.
//!
//! A search is made of trials. Each proposes a farm and climbs from it, with random numbers of its
//! own, so that no result depends on how a [`Host`] shares them out. `docs/layout.md` gives the
//! method.

mod ascent;
mod cma;
mod energy;
mod room;
mod siting;
mod starts;
mod steady;
mod steering;
#[cfg(test)]
mod tests;
mod trial;

pub use self::siting::site;
pub use self::steering::{Freedom, steer};
use crate::curve::Rotors;
use crate::geometry::Point;
use crate::region::Region;
use crate::wake::WakeLaw;

/// A turbine's metres east, metres north and degrees of yaw, or a slope against each.
type Pose = [f64; 3];

#[inline]
fn place(pose: &Pose) -> Point {
    Point { x_m: pose[0], y_m: pose[1] }
}

fn facing(at: Point) -> Pose {
    [at.x_m, at.y_m, 0.0]
}

/// The turbines, their wakes, and where they may stand.
#[derive(Clone, Copy, Debug)]
pub struct Farm<'a> {
    /// The wake model.
    pub law: WakeLaw,
    /// The rotor at each berth.
    pub rotors: &'a Rotors,
    /// Where the berths are now.
    pub berths: &'a [Point],
    /// The least distance between two hubs.
    pub spacing_m: f64,
}

/// How a trial improves its farm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Along exact gradients, from many starts and many changes to the best.
    Gradient,
    /// Hansen's evolution strategy, started afresh whenever it has converged.
    CmaEs,
}

/// How to search, and for how long.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The method.
    pub method: Method,
    /// The most times that the annual energy may be worked out, with its gradient or without.
    pub evaluations: u64,
    /// The seed of the search's random numbers.
    pub seed: u64,
}

/// What a search needs of the program that runs it.
pub trait Host: Sync {
    /// The results of `work` for each index below `count`, in order.
    fn each<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T>;

    /// The share of the allowed time that has gone, or 0 with no limit. From 1 the search stops.
    fn time_used(&self) -> f64;

    /// Hears that so many evaluations have been made in all.
    fn report(&self, evaluations: u64);
}

/// What a search ends with.
#[derive(Clone, Debug, PartialEq)]
pub struct Found<T> {
    /// The best that it met.
    pub best: T,
    /// The evaluations that it made.
    pub evaluations: u64,
}

/// Results are rounded to this many decimals of a metre.
const DECIMALS_OF_M: u32 = 4;
/// They are kept further than that inside each limit.
const MARGIN_M: f64 = 2.0 / 10_u32.pow(DECIMALS_OF_M) as f64;

fn within_margin(region: &Region) -> Region {
    region.inset(MARGIN_M)
}

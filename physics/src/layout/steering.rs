//! The search for each turbine's offset and yaw in each of some winds.

use super::ascent::Climb;
use super::energy::Look;
use super::room::{Room, Tether};
use super::trial::{Candidate, Task, Trial};
use super::{DECIMALS_OF_M, Effort, Farm, Found, Host, Method, Pose, facing, place, within_margin};
use crate::geometry::Point;
use crate::region::Region;
use crate::rose::{Sector, WindRose};
use crate::rounding::rounded;

/// What the moorings hold is outlined along this many rays, each found by this many halvings.
const RAYS: u32 = 36;
const HALVINGS: u32 = 10;
/// Yaw is rounded to this many decimals of a degree.
const DECIMALS_OF_DEG: u32 = 2;
const PARTS_OF_DEG: f64 = 10_u32.pow(DECIMALS_OF_DEG) as f64;
/// A move or a yaw that gains less than this many turbines is not made.
const WORTHWHILE: f64 = 1e-4;

/// How turbines may be steered.
#[derive(Clone, Copy)]
pub struct Freedom<'a> {
    /// The most yaw, which may be 0.
    pub max_yaw_deg: f64,
    /// The longest offset, which may be 0.
    pub range_m: f64,
    /// What no floater may be moved out of.
    pub boundary: Option<&'a Region>,
    /// Whether the moorings hold an offset, in a wind from a direction, at a yaw.
    pub holds: &'a (dyn Fn(Point, f64, f64) -> bool + Sync),
}

impl<'a> Freedom<'a> {
    /// The offsets that the moorings hold in a wind, at any yaw.
    fn range(&self, from_deg: f64) -> Region {
        let yaws_deg = [0.0, -self.max_yaw_deg, self.max_yaw_deg];
        let reach_m = |ray: u32| {
            let at = |distance_m| Point::default().moved(f64::from(360 / RAYS * ray), distance_m);
            let holds = |distance_m| {
                yaws_deg.iter().all(|&yaw| (self.holds)(at(distance_m), from_deg, yaw))
            };
            let steps_m = (1..=HALVINGS).map(|halving| self.range_m / f64::from(1 << halving));
            let least_m = self.range_m / f64::from(2 << HALVINGS);
            let further =
                |held_m: f64, step_m| if holds(held_m + step_m) { held_m + step_m } else { held_m };
            let reach_m =
                if holds(self.range_m) { self.range_m } else { steps_m.fold(least_m, further) };
            (reach_m, at(reach_m))
        };
        let (reaches_m, corners): (Vec<_>, Vec<_>) = (0..RAYS).map(reach_m).unzip();
        within_margin(&match reaches_m.iter().all(|&reach_m| reach_m == self.range_m) {
            true => Region::Circle(Point::default(), self.range_m),
            false => Region::Polygons(vec![corners]),
        })
    }

    fn task(self, farm: Farm<'a>, wind: &Sector) -> Task<'a> {
        let from_deg = wind.from_deg;
        let tether = Tether {
            homes: farm.berths,
            range: (self.range_m > 0.0).then(|| self.range(from_deg)),
            holds: Box::new(move |offset, yaw_deg| {
                let (offset, yaw_deg) = tidied(offset, yaw_deg);
                (self.holds)(offset, from_deg, yaw_deg)
            }),
        };
        let room = Room {
            boundary: self.boundary,
            spacing_m: farm.spacing_m,
            tether: Some(tether),
            max_yaw_deg: (self.max_yaw_deg * PARTS_OF_DEG).floor() / PARTS_OF_DEG,
        };
        Task::new(farm, &WindRose::new([wind.clone()]), room)
    }
}

fn tidied(offset: Point, yaw_deg: f64) -> (Point, f64) {
    let [x_m, y_m] = [offset.x_m, offset.y_m].map(|metres| rounded(metres, DECIMALS_OF_M));
    (Point { x_m, y_m }, rounded(yaw_deg, DECIMALS_OF_DEG))
}

/// For each of some winds, each turbine's offset and yaw. Solving all of them once counts as one
/// evaluation.
pub fn steer(
    farm: Farm,
    freedom: Freedom,
    winds: &[Sector],
    effort: Effort,
    host: &impl Host,
) -> Found<Vec<Vec<(Point, f64)>>> {
    let boundary = freedom.boundary.map(within_margin);
    let freedom = Freedom { boundary: boundary.as_ref(), ..freedom };
    let tasks = host.each(winds.len(), |row| {
        // Outlining a range takes time, and a search that has none left has no use for it.
        let range_m = if host.time_used() < 1.0 { freedom.range_m } else { 0.0 };
        Freedom { range_m, ..freedom }.task(farm, &winds[row])
    });
    let rest: Vec<_> = farm.berths.iter().copied().map(facing).collect();
    let mut bests: Vec<Option<Candidate>> = vec![None; winds.len()];
    let (rows, mut solves, mut round) = (winds.len().max(1) as u64, 0, 0);
    while solves / rows < effort.evaluations && host.time_used() < 1.0 {
        let allowance = effort.evaluations - solves / rows;
        let done = host.each(winds.len(), |row| {
            let is_out_of_time = || host.time_used() >= 1.0;
            let key = (effort.seed, round * rows + row as u64);
            let mut trial = Trial::new(&tasks[row], key, allowance, &is_out_of_time);
            (trial.improve(bests[row].as_ref(), &rest, freedom, effort.method), trial.evaluations)
        });
        let mut made = 0;
        for (best, (found, evaluations)) in bests.iter_mut().zip(done) {
            *best = found.or(best.take());
            made += evaluations;
        }
        (solves, round) = (solves + made.max(rows), round + 1);
        host.report(solves / rows);
    }
    let row = |best: Option<Candidate>| {
        let poses = best.map_or_else(|| rest.clone(), |best| best.poses);
        poses
            .iter()
            .zip(farm.berths)
            .map(|(pose, &home)| tidied(place(pose) - home, pose[2]))
            .collect()
    };
    Found { best: bests.into_iter().map(row).collect(), evaluations: solves / rows }
}

impl Trial<'_> {
    /// Something better than the best so far, or than the farm at rest, if this trial finds it.
    fn improve(
        &mut self,
        best: Option<&Candidate>,
        rest: &[Pose],
        freedom: Freedom,
        method: Method,
    ) -> Option<Candidate> {
        if (self.is_out_of_time)() {
            return None;
        }
        let Some(best) = best else {
            return Some(Candidate {
                poses: rest.to_vec(),
                value: self.value(rest, Look::Exact, None),
            });
        };
        let limits = [freedom.range_m, freedom.range_m, self.task.room.max_yaw_deg];
        let found = match method {
            Method::CmaEs => self.evolve(rest, limits.map(|limit| limit / 2.0)),
            Method::Gradient => {
                let is_afresh = best.poses == rest || self.chance(0.1);
                let share =
                    if is_afresh { 1.0 } else { self.between(1.0, 5.0) / rest.len() as f64 };
                let mut poses = best.poses.clone();
                for (pose, rest) in poses.iter_mut().zip(rest) {
                    if self.chance(share) {
                        *pose = [0, 1, 2].map(|at| rest[at] + limits[at] * self.between(-0.7, 0.7));
                    }
                }
                self.ascend(poses, Climb { goal: best.value, tolerance: 1e-5, ..Climb::ROUGH })
            }
        };
        let is_better = |found: &Candidate| found.value > best.value + WORTHWHILE;
        found.filter(is_better).map(|found| self.simplify(found, rest)).filter(is_better)
    }

    /// Undoes each yaw and each move that is not worthwhile.
    fn simplify(&mut self, mut found: Candidate, rest: &[Pose]) -> Candidate {
        for (berth, rest) in rest.iter().enumerate() {
            for undone in [2..3, 0..2] {
                let mut poses = found.poses.clone();
                poses[berth][undone.clone()].copy_from_slice(&rest[undone]);
                if poses[berth] == found.poses[berth]
                    || self.is_spent()
                    || !self.task.room.allows(&poses, berth)
                {
                    continue;
                }
                let value = self.value(&poses, Look::Exact, None);
                if value > found.value - WORTHWHILE {
                    found = Candidate { poses, value };
                }
            }
        }
        found
    }
}

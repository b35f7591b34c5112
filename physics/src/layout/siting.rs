//! The search for a layout: many starts, and then a dwindling band of walkers from peak to peak.

use super::ascent::Climb;
use super::room::Room;
use super::trial::{Candidate, Task, Trial};
use super::{DECIMALS_OF_M, Effort, Farm, Found, Host, Method, Pose, facing, place, within_margin};
use crate::geometry::Point;
use crate::region::Region;
use crate::rose::WindRose;
use crate::rounding::rounded;

/// The most trials that are made at once, which is also the most threads that help.
const BATCH: usize = 32;
/// Peaks whose values are this near, in turbines, are taken for the same.
const SAME: f64 = 1e-3;
/// The share of the effort that goes on fresh starts, and the share of those that are scattered.
const STARTS_SHARE: f64 = 0.45;
const SCATTER_SHARE: f64 = 0.1;
/// How many times as wide the wakes are in the first climbs from a scattered start.
const WIDENINGS: [f64; 3] = [3.0, 2.0, 1.5];
/// If the turbines fit the boundary from none of this many starts, the search gives up.
const MAX_MISFITS: u64 = 500;
const MAX_WALKERS: usize = 1_000;
/// The mean loss, in turbines, that a walker accepts at first.
const TOLERATED: f64 = 0.05;

struct Search<'a, H> {
    task: &'a Task<'a>,
    boundary: &'a Region,
    effort: Effort,
    host: &'a H,
    evaluations: u64,
    trials: u64,
    best: Option<Candidate>,
}

/// The layout with the most energy that is found strictly inside the boundary with every pair
/// more than the spacing apart, or `None` if no such layout is found.
pub fn site(
    farm: Farm,
    boundary: &Region,
    rose: &WindRose,
    effort: Effort,
    host: &impl Host,
) -> Found<Option<Vec<Point>>> {
    let boundary = &within_margin(boundary);
    let room = Room {
        boundary: Some(boundary),
        spacing_m: farm.spacing_m,
        tether: None,
        max_yaw_deg: 0.0,
    };
    let task = &Task::new(farm, rose, room);
    let mut search = Search { task, boundary, effort, host, evaluations: 0, trials: 0, best: None };
    let laid: Vec<_> = farm.berths.iter().copied().map(facing).collect();
    search.alone(|trial| trial.settle(laid.clone()));
    match effort.method {
        Method::Gradient => search.climb(&laid),
        Method::CmaEs => search.evolve(),
    }
    let places = search.best.map(|best| {
        let round = |pose: &Pose| place(&pose.map(|metres| rounded(metres, DECIMALS_OF_M)));
        near_their_berths(farm, best.poses.iter().map(round).collect())
    });
    Found { best: places, evaluations: search.evaluations }
}

/// Like turbines exchange places until none can be nearer to its old berth, which keeps their
/// names, rows and cables as sensible as may be.
fn near_their_berths(farm: Farm, mut places: Vec<Point>) -> Vec<Point> {
    const MAX_SWEEPS: usize = 20;
    let Farm { berths, rotors, .. } = farm;
    for _ in 0..MAX_SWEEPS {
        let before = places.clone();
        for (a, b) in (0..places.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let cost = |x: Point, y: Point| x.distance_m2(berths[a]) + y.distance_m2(berths[b]);
            if rotors.type_at[a] == rotors.type_at[b]
                && cost(places[b], places[a]) < cost(places[a], places[b])
            {
                places.swap(a, b);
            }
        }
        if places == before {
            break;
        }
    }
    places
}

/// Keeps the best of some farms, no two of them on one peak.
fn thin(farms: &mut Vec<Candidate>, most: usize) {
    farms.sort_by(|a, b| b.value.total_cmp(&a.value));
    farms.dedup_by(|worse, better| better.value - worse.value < SAME);
    farms.truncate(most);
}

impl<H: Host> Search<'_, H> {
    /// The share of the effort that has been spent.
    fn progress(&self) -> f64 {
        (self.evaluations as f64 / self.effort.evaluations as f64).max(self.host.time_used())
    }

    /// The trials that the whole effort seems to allow.
    fn expected_trials(&self) -> f64 {
        self.trials as f64 / self.progress().max(1e-12)
    }

    /// As many trials as leave each plenty of what remains.
    fn batch_size(&self) -> usize {
        (((self.expected_trials() - self.trials as f64) / 8.0) as usize).clamp(1, BATCH)
    }

    fn batch(
        &mut self,
        count: usize,
        work: impl Fn(&mut Trial, usize) -> Option<Candidate> + Sync,
    ) -> Vec<Option<Candidate>> {
        let allowance = (self.effort.evaluations - self.evaluations) / count as u64;
        let done = self.host.each(count, |index| {
            let is_out_of_time = || self.host.time_used() >= 1.0;
            let key = (self.effort.seed, self.trials + index as u64);
            let mut trial = Trial::new(self.task, key, allowance, &is_out_of_time);
            let is_wanted = key.1 == 0 || !is_out_of_time();
            (is_wanted.then(|| work(&mut trial, index)).flatten(), trial.evaluations)
        });
        // A trial that could make no evaluation counts as one, so that every search ends.
        let made: u64 = done.iter().map(|(_, evaluations)| evaluations).sum();
        self.evaluations = (self.evaluations + made.max(1)).min(self.effort.evaluations);
        self.trials += count as u64;
        self.host.report(self.evaluations);
        for found in done.iter().filter_map(|(found, _)| found.as_ref()) {
            if self.best.as_ref().is_none_or(|best| found.value > best.value) {
                self.best = Some(found.clone());
            }
        }
        done.into_iter().map(|(found, _)| found).collect()
    }

    fn alone(
        &mut self,
        work: impl Fn(&mut Trial) -> Option<Candidate> + Sync,
    ) -> Option<Candidate> {
        self.batch(1, |trial, _| work(trial)).pop()?
    }

    /// Runs from scattered turbines, with a first spread of a quarter of the boundary's width.
    fn evolve(&mut self) {
        let (boundary, count) = (self.boundary, self.task.farm.berths.len());
        let spread_m = boundary.bounds().1 / 2.0;
        let mut size = 1;
        while self.progress() < 1.0 {
            self.batch(size, |trial, _| {
                let start: Vec<_> = (0..count).map(|_| facing(trial.spot(boundary, 0.0))).collect();
                trial.evolve(&start, [spread_m, spread_m, 0.0])
            });
            size = self.batch_size();
        }
    }

    fn climb(&mut self, laid: &[Pose]) {
        let walkers = self.start(laid);
        self.walk(walkers);
        while self.progress() < 1.0
            && let Some(best) = self.best.clone()
        {
            let polished = self.alone(|trial| trial.ascend(best.poses.clone(), Climb::FINE));
            if polished.is_none_or(|polished| polished.value <= best.value + Climb::FINE.tolerance)
            {
                break;
            }
        }
    }

    /// The best peaks that are reached from the farm as it is laid, and from fresh starts.
    fn start(&mut self, laid: &[Pose]) -> Vec<Candidate> {
        let boundary = self.boundary;
        self.alone(|trial| {
            let poses = trial.narrow(laid.to_vec(), &WIDENINGS[1..]);
            trial.ascend(poses, Climb::ROUGH)
        });
        let mut walkers = Vec::from_iter(self.best.clone());
        while match walkers.is_empty() {
            true => self.progress() < 1.0 && self.trials < MAX_MISFITS,
            false => self.progress() < STARTS_SHARE,
        } {
            let most =
                ((self.expected_trials() / (2 * laid.len()) as f64) as usize).clamp(1, MAX_WALKERS);
            let goal = walkers.get(most - 1).map_or(f64::NEG_INFINITY, |last| last.value);
            let found = self.batch(self.batch_size(), |trial, _| {
                let poses = if trial.chance(SCATTER_SHARE) {
                    let scattered =
                        laid.iter().map(|_| facing(trial.spot(boundary, 0.3))).collect();
                    trial.narrow(scattered, &WIDENINGS)
                } else {
                    trial.lattice(boundary)
                };
                trial.ascend(poses, Climb { goal, ..Climb::ROUGH })
            });
            walkers.extend(found.into_iter().flatten());
            thin(&mut walkers, most);
        }
        walkers
    }

    /// Each walker goes to a changed farm if that is not much worse. As the effort is spent, less
    /// is tolerated and the worst walkers drop out.
    fn walk(&mut self, mut walkers: Vec<Candidate>) {
        let (boundary, began, first_count) = (self.boundary, self.progress(), walkers.len() as f64);
        let mut turn = 0;
        loop {
            // The last peak is polished with what a few trials would take.
            let end = 1.0 - (5.0 / self.expected_trials()).clamp(0.005, 0.1);
            let now = self.progress();
            if now >= end || walkers.is_empty() {
                return;
            }
            let left = (end - now) / (end - began);
            thin(&mut walkers, libm::pow(first_count, left).ceil() as usize);
            let tolerated = TOLERATED * left;
            let walker = |index: usize| (turn + index) % walkers.len();
            let found = self.batch(self.batch_size(), |trial, index| {
                let from = &walkers[walker(index)];
                let goal = from.value + tolerated * libm::log(1.0 - trial.between(0.0, 1.0));
                let poses = trial.change(boundary, &from.poses);
                let found = trial.ascend(poses, Climb { goal, ..Climb::ROUGH })?;
                let is_new = (found.value - from.value).abs() > SAME || found.value > from.value;
                (found.value > goal && is_new).then_some(found)
            });
            let mut has_moved = vec![false; walkers.len()];
            for found in found {
                let walker = turn % walkers.len();
                if let Some(found) =
                    found.filter(|found| !has_moved[walker] || found.value > walkers[walker].value)
                {
                    (walkers[walker], has_moved[walker]) = (found, true);
                }
                turn = (turn + 1) % walkers.len();
            }
        }
    }
}

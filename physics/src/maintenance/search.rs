//! The search for thresholds: a race on common random numbers, or the paper's particle swarm.
//!
//! Both search a unit cube that is laid over the bounds. Neither simulates anything itself: the
//! caller values each batch of trials, on any threads, and may break the search off.

use std::ops::{Range, RangeInclusive};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Planner, Thresholds};
use crate::rounding::rounded;

type Point = [f64; 3];

/// The rounds of a race, at the size for which they were laid out: the leaders that go on, the
/// newcomers that are bred near them, and the lives that each has run by the end.
const ROUNDS: [(f64, f64, f64); 5] = [
    (1.0, 140.0, 5.0),
    (35.0, 10.0, 16.0),
    (14.0, 6.0, 45.0),
    (6.0, 4.0, 120.0),
    (3.0, 0.0, 300.0),
];
/// How far the first newcomers lie from their parent, in each side of the cube.
const FIRST_REACH: f64 = 0.2;
/// The factor on that reach from one round to the next.
const NARROWING: f64 = 0.6;

/// The thresholds that may be chosen.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    /// For the start of major repairs. It starts no higher than the next does.
    pub repair_from: RangeInclusive<f64>,
    /// For the start of replacements.
    pub replace_from: RangeInclusive<f64>,
    /// For the number of aged parts. It starts at 1 or more.
    pub aged_parts: RangeInclusive<u32>,
}

impl Bounds {
    /// The policy at a point. Wears go in thousandths, and counts on a logarithmic scale.
    fn policy(&self, [repair, replace, aged]: Point) -> Thresholds {
        let along = |range: &RangeInclusive<f64>, share: f64| {
            let wear = range.start() + share * (range.end() - range.start());
            rounded(wear, 3).clamp(*range.start(), *range.end())
        };
        let replace_from = along(&self.replace_from, replace);
        let count = f64::from(*self.aged_parts.start()) * libm::exp(aged * self.log_counts());
        Thresholds {
            repair_from: along(&self.repair_from, repair).min(replace_from),
            replace_from,
            aged_parts: (count as u32).min(*self.aged_parts.end()),
        }
    }

    /// The point whose policy is nearest to one.
    fn point(&self, policy: &Thresholds) -> Point {
        let along = |range: &RangeInclusive<f64>, wear: f64| {
            (wear - range.start()) / (range.end() - range.start()).max(1e-9)
        };
        let count = (f64::from(policy.aged_parts) + 0.3) / f64::from(*self.aged_parts.start());
        let point = [
            along(&self.repair_from, policy.repair_from),
            along(&self.replace_from, policy.replace_from),
            libm::log(count) / self.log_counts(),
        ];
        point.map(|share| share.clamp(0.0, 1.0))
    }

    fn log_counts(&self) -> f64 {
        libm::log(f64::from(self.aged_parts.end() + 1) / f64::from(*self.aged_parts.start()))
    }
}

/// A particle swarm with a constriction coefficient: Equations 47 and 48.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swarm {
    /// Its size.
    pub particles: usize,
    /// How often each particle is valued.
    pub iterations: usize,
    /// The lives in each valuation.
    pub lives: u64,
    /// The pull towards a particle's own best place, and the same towards the swarm's.
    pub acceleration: f64,
    /// The factor on each new velocity.
    pub constriction: f64,
}

/// How to search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Many policies run a few lives, and ever fewer run ever more: about this many in all.
    Race(u64),
    /// The paper's method.
    Swarm(Swarm),
}

/// A policy, and the lives on which its loss is wanted.
pub type Trial = (Thresholds, Range<u64>);

/// What gives the summed loss of each trial, or nothing to end the search.
type Judge<'a> = &'a mut dyn FnMut(&[Trial]) -> Option<Vec<f64>>;

/// The outcome of a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Found {
    /// The best policy.
    pub thresholds: Thresholds,
    /// The lives that were simulated.
    pub lives: u64,
}

/// One search.
#[derive(Clone, Debug, PartialEq)]
pub struct Search {
    /// How.
    pub method: Method,
    /// Where.
    pub bounds: Bounds,
    /// The policy that is in force.
    pub incumbent: Thresholds,
    /// The seed of its own random choices.
    pub seed: u64,
}

/// A policy in a race.
#[derive(Clone, Copy)]
struct Runner {
    point: Point,
    policy: Thresholds,
    lives: u64,
    loss: f64,
}

/// The rounds of a race of about so many lives. More lives buy both more runners and longer runs.
fn rounds(budget: u64) -> [(usize, usize, u64); ROUNDS.len()] {
    let (mut laid_out, mut before) = (0.0, 0.0);
    for (leaders, newcomers, lives) in ROUNDS {
        laid_out += leaders * (lives - std::mem::replace(&mut before, lives)) + newcomers * lives;
    }
    let wider = libm::cbrt(budget as f64 / laid_out);
    ROUNDS.map(|(leaders, newcomers, lives)| {
        let count = |count: f64| (count * wider).round() as usize;
        (count(leaders).max(1), count(newcomers), ((lives * wider * wider).round() as u64).max(1))
    })
}

impl Method {
    /// About how many lives it simulates.
    pub fn lives(&self) -> u64 {
        match *self {
            Self::Race(lives) => lives,
            Self::Swarm(swarm) => (swarm.particles * swarm.iterations) as u64 * swarm.lives,
        }
    }
}

impl Search {
    /// Searches on this thread.
    pub fn run(&self, planner: &Planner) -> Found {
        let loss = |(policy, lives): &Trial| planner.loss(policy, lives.clone());
        self.run_with(&mut |trials| Some(trials.iter().map(loss).collect()))
    }

    /// Searches with losses from `judge`. If that gives up, the best so far is returned.
    pub fn run_with(&self, judge: Judge) -> Found {
        let (mut stream, mut lives) = (Xoshiro256PlusPlus::seed_from_u64(self.seed), 0);
        let mut counting = |trials: &[Trial]| {
            let losses = judge(trials)?;
            lives += trials.iter().map(|(_, lives)| lives.end - lives.start).sum::<u64>();
            Some(losses)
        };
        let thresholds = match self.method {
            Method::Race(budget) => self.race(budget, &mut stream, &mut counting),
            Method::Swarm(swarm) => self.swarm(&swarm, &mut stream, &mut counting),
        };
        Found { thresholds, lives }
    }

    fn race(&self, budget: u64, stream: &mut Xoshiro256PlusPlus, judge: Judge) -> Thresholds {
        let runner =
            |point| Runner { point, policy: self.bounds.policy(point), lives: 0, loss: 0.0 };
        let (mut field, mut reach) =
            (vec![runner(self.bounds.point(&self.incumbent))], FIRST_REACH);
        for (round, (leaders, newcomers, lives)) in rounds(budget).into_iter().enumerate() {
            field.truncate(leaders);
            let parents = field.len();
            for index in 0..newcomers {
                // The better a leader, the more newcomers it has.
                let parent = parents * index * index * index / (newcomers * newcomers * newcomers);
                let near = |at: f64| (at + reach * stream.random_range(-1.0..1.0)).clamp(0.0, 1.0);
                let newcomer = runner(match round == 0 && index % 2 == 0 {
                    true => std::array::from_fn(|_| stream.random()),
                    false => field[parent].point.map(near),
                });
                if field.iter().all(|other| other.policy != newcomer.policy) {
                    field.push(newcomer);
                }
            }
            let trials: Vec<_> = field.iter().map(|it| (it.policy, it.lives..lives)).collect();
            let Some(losses) = judge(&trials) else { break };
            for (runner, loss) in field.iter_mut().zip(losses) {
                (runner.lives, runner.loss) = (lives, runner.loss + loss);
            }
            field.sort_by(|a, b| a.loss.total_cmp(&b.loss));
            reach *= NARROWING;
        }
        field[0].policy
    }

    fn swarm(&self, rules: &Swarm, stream: &mut Xoshiro256PlusPlus, judge: Judge) -> Thresholds {
        let mut scatter = |centre: f64| -> Vec<Point> {
            let mut draw = || std::array::from_fn(|_| centre + stream.random_range(-0.5..0.5));
            (0..rules.particles).map(|_| draw()).collect()
        };
        let (mut places, mut velocities) = (scatter(0.5), scatter(0.0));
        let mut best = (f64::INFINITY, self.bounds.point(&self.incumbent));
        let mut own_bests = vec![best; rules.particles];
        for _ in 0..rules.iterations {
            let trial = |&place: &Point| (self.bounds.policy(place), 0..rules.lives);
            let Some(losses) = judge(&places.iter().map(trial).collect::<Vec<_>>()) else { break };
            for ((own, &place), loss) in own_bests.iter_mut().zip(&places).zip(losses) {
                for held in [own, &mut best].into_iter().filter(|held| loss < held.0) {
                    *held = (loss, place);
                }
            }
            for ((place, velocity), own) in places.iter_mut().zip(&mut velocities).zip(&own_bests) {
                for side in 0..3 {
                    let mut pull = |to: &Point| {
                        rules.acceleration * stream.random::<f64>() * (to[side] - place[side])
                    };
                    let pulled = velocity[side] + pull(&own.1) + pull(&best.1);
                    let to = (place[side] + rules.constriction * pulled).clamp(0.0, 1.0);
                    velocity[side] = to - std::mem::replace(&mut place[side], to);
                }
            }
        }
        self.bounds.policy(best.1)
    }
}

//! The search for the fleets and strategies that trade cost, availability and reliability best.
//!
//! A candidate is a plain world (`design`), and is tried in the simulation on the same few seeds as
//! every other (`trials`). The search favours those that were lucky there, so its front is scored
//! again on fresh seeds.

mod class;
mod design;
mod folder;
mod front;
mod genetic;
mod pareto;
mod space;
mod superposition;
mod surrogate;
mod trials;
mod wording;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use windmoor_worlds::weather::WeatherCache;
use windmoor_worlds::{Draft, Problem, World};

pub use self::folder::FleetFolder;
pub use self::front::{FleetFront, FleetPoint, Found, Fresh, Search, SurrogateChoice};
use self::space::Space;
pub use self::space::{PhaseChoice, VesselChoice};
pub use self::surrogate::SurrogateScore;
pub(crate) use self::trials::METRICS;
pub use self::trials::Score;
use self::trials::Trials;
use crate::output::optimised_ron;
use crate::{Ensemble, Error, Scenario, Workers};

/// The weather of the tuning seeds is held in memory, at about 0.1 MB a year.
const MAX_WEATHER_YEARS: usize = 10_000;
/// A search that is halted still scores its front on this many fresh seeds.
const LEAST_FRESH_RUNS: usize = 2;

/// How candidates are found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// NSGA-II, on the simulation.
    Nsga2,
    /// At random.
    Random,
    /// All of them.
    Enumerate,
    /// FLOTANT's five genetic algorithms, on its surrogate functions.
    Flotant,
}

/// How to search, and how hard.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The method.
    pub method: Method,
    /// The most candidates to simulate.
    pub evaluations: usize,
    /// The seeds on which each is tried. The first also seeds the search.
    pub tuning: Ensemble,
    /// How many of the seeds after those score the front.
    pub fresh_runs: usize,
    /// The most points of the front to score.
    pub points: usize,
}

/// A search whose bounds have been checked.
pub struct FleetStudy {
    space: Space,
    as_written: Scenario,
    weather: WeatherCache,
    effort: Effort,
    fresh: Ensemble,
}

impl FleetStudy {
    /// Refuses whatever would stop the search later.
    pub fn new(world: World, mut effort: Effort) -> Result<Self, Error> {
        let (runs, fresh) = (effort.tuning.runs(), effort.tuning.followed_by(effort.fresh_runs)?);
        if runs * world.years as usize > MAX_WEATHER_YEARS {
            let message = format!("the weather of {runs} runs would not fit in memory");
            let cure = format!("give --runs at most {}", MAX_WEATHER_YEARS / world.years as usize);
            return Err(Problem::new(message, cure).into());
        }
        let weather = WeatherCache::default();
        let (as_written, space) = (Scenario::sharing(world.clone(), &weather)?, Space::new(world)?);
        space.check_corners()?;
        if effort.method == Method::Enumerate && space.size() > effort.evaluations as f64 {
            let (size, most) = (front::how_many(space.size()), effort.evaluations);
            let message = format!("there are {size} candidates, and only {most} may be tried");
            return Err(
                Problem::new(message, "narrow `fleet_search`, or raise --evaluations").into()
            );
        }
        effort.evaluations = effort.evaluations.min(space.size() as usize);
        if effort.method == Method::Flotant {
            effort.evaluations =
                effort.evaluations.min(superposition::OBJECTIVES.len() + effort.points);
        }
        Ok(Self { space, as_written, weather, effort, fresh })
    }

    /// What the user should know of the world, and of terms that it left to the defaults.
    pub fn warnings(&self) -> Vec<String> {
        [self.as_written.warnings(), self.space.notes()].concat()
    }

    /// The most runs that the search makes.
    pub fn most_runs(&self) -> usize {
        let Effort { evaluations, tuning, fresh_runs, points, .. } = self.effort;
        (evaluations + 1) * tuning.runs() + (points.min(evaluations) + 1) * fresh_runs
    }

    /// Searches, and calls `run_done` after each run. Once halted, it gives the best so far.
    pub fn run(&self, workers: &Workers, run_done: &(dyn Fn() + Sync)) -> Result<Found, Error> {
        let (Effort { method, evaluations, tuning, .. }, space) = (self.effort, &self.space);

        let draw = |index| (tuning.seed(index), self.as_written.weather(tuning.seed(index)));
        let (seed, seeds) = (tuning.seed(0), workers.map(tuning.runs(), draw));
        let tried = IndexMap::new();
        let mut trials = Trials { space, seeds, budget: evaluations, workers, run_done, tried };
        let mut surrogate = None;
        match method {
            Method::Nsga2 => genetic::search(&mut trials, seed, true),
            Method::Random => genetic::search(&mut trials, seed, false),
            Method::Enumerate => trials.attempt((0..evaluations).map(|index| space.nth(index))),
            Method::Flotant => {
                let proposals = superposition::propose(space, seed, self.effort.points);
                trials.attempt(proposals.candidates);
                surrogate = Some(proposals.scores);
            }
        }
        self.conclude(&trials, surrogate)
    }

    /// A candidate as the text of a world file, and that text made ready to run.
    fn written(&self, genes: &[u16]) -> Result<(String, Scenario), Error> {
        let mut world = self.space.world_of(genes);
        world.description = format!("A fleet from `optimize fleet`. {}", world.description);
        let text = optimised_ron(
            &world,
            "Its vessels, shifts, inspections and stocks are a point of a front.",
            &[],
        );
        let checked = Draft::from_text("a point of the front", &text)?.check()?;
        Ok((text, Scenario::sharing(checked, &self.weather)?))
    }

    /// Every metric of each scenario on each fresh seed, as `[scenario][seed][metric]`.
    fn fresh_runs(&self, scenarios: &[Scenario], trials: &Trials) -> Vec<Vec<Vec<f64>>> {
        let mut runs = vec![Vec::new(); scenarios.len()];
        for index in 0..self.fresh.runs() {
            if index >= LEAST_FRESH_RUNS && trials.workers.halt().is_raised() {
                break;
            }
            let seed = self.fresh.seed(index);
            let weather = self.as_written.weather(seed);
            let run = |place: usize| {
                let outcome = scenarios[place].run_watched(seed, weather.clone(), &mut []);
                (trials.run_done)();
                outcome.results.metrics().iter().map(|metric| metric.value).collect()
            };
            let metrics = trials.workers.map(scenarios.len(), run);
            runs.iter_mut().zip(metrics).for_each(|(runs, metrics)| runs.push(metrics));
        }
        runs
    }
}

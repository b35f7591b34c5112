//! Candidates tried in the simulation, all on the same seeds and in the same weather.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use windmoor_agents::{Model, Simulation};
use windmoor_physics::weather::Weather;
use windmoor_replays::Results;
use windmoor_worlds::World;

use super::pareto::Merits;
use super::space::{Genes, Space};
use crate::Workers;

/// The metrics behind the three objectives, and the one by which a point is advised.
pub(crate) const METRICS: [&str; 4] =
    ["direct_cost_per_year", "energy_availability", "mtbf_h", "revenue_loss_per_year"];

/// The means of those four metrics over some seeds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// The cost.
    pub direct_cost_per_year: f64,
    /// The availability.
    pub energy_availability: f64,
    /// The reliability.
    pub mtbf_h: f64,
    /// The cost, plus the value of the energy lost.
    pub revenue_loss_per_year: f64,
}

impl Score {
    /// The score in which each metric has the value that `mean` gives it.
    pub(super) fn of(mean: impl Fn(&str) -> f64) -> Self {
        let [direct_cost_per_year, energy_availability, mtbf_h, revenue_loss_per_year] =
            METRICS.map(mean);
        Self { direct_cost_per_year, energy_availability, mtbf_h, revenue_loss_per_year }
    }

    /// Its values, in the order of [`METRICS`].
    pub(crate) fn values(&self) -> [f64; METRICS.len()] {
        let Self { direct_cost_per_year: cost, energy_availability, mtbf_h, .. } = *self;
        [cost, energy_availability, mtbf_h, self.revenue_loss_per_year]
    }

    /// Cost counts by its logarithm, or the dearest fleets would take most of the room on a front.
    pub(super) fn merits(&self) -> Merits {
        [-libm::log1p(self.direct_cost_per_year), self.energy_availability, self.mtbf_h]
    }

    /// How far it is from twice the cost, half the availability and half the reliability of
    /// `base`, as shares of those of `base`.
    pub(super) fn margins(&self, base: &Self) -> Merits {
        let share = |of: fn(&Self) -> f64| if of(base) > 0.0 { of(self) / of(base) } else { 1.0 };
        [
            2.0 - share(|of| of.direct_cost_per_year),
            share(|of| of.energy_availability) - 0.5,
            share(|of| of.mtbf_h) - 0.5,
        ]
    }
}

/// What a search has tried, and may still try.
pub(super) struct Trials<'a> {
    pub(super) space: &'a Space,
    /// Each seed with its weather, which is drawn once.
    pub(super) seeds: Vec<(u64, Arc<Weather>)>,
    pub(super) budget: usize,
    pub(super) workers: &'a Workers,

    pub(super) run_done: &'a (dyn Fn() + Sync),
    /// In the order of their trial.
    pub(super) tried: IndexMap<Genes, Score>,
}

impl Trials<'_> {
    /// How many more may be tried.
    pub(super) fn left(&self) -> usize {
        let is_halted = self.workers.halt().is_raised() && !self.tried.is_empty();
        if is_halted { 0 } else { self.budget - self.tried.len() }
    }

    /// Runs a world on every seed. It saves the time of a digest.
    pub(super) fn score(&self, world: World) -> Score {
        let model = Arc::new(Model::new(world));
        let run = |(seed, weather): &(u64, Arc<Weather>)| {
            let mut results = Results::default();
            Simulation::new(Arc::clone(&model), Arc::clone(weather), *seed)
                .run(&mut [&mut results]);
            (self.run_done)();
            results.metrics()
        };
        let runs: Vec<_> = self.seeds.iter().map(run).collect();
        Score::of(|name| {
            let values = runs.iter().flatten().filter(|metric| metric.name == name);
            values.map(|metric| metric.value).sum::<f64>() / runs.len() as f64
        })
    }

    /// Tries those candidates that are new, as far as the budget goes. A halt stops all but the
    /// first of a search, so that there is always something to show.
    pub(super) fn attempt(&mut self, candidates: impl IntoIterator<Item = Genes>) {
        let new = candidates.into_iter().filter(|genes| !self.tried.contains_key(genes));
        let mut new: indexmap::IndexSet<Genes> = new.collect();
        new.truncate(self.left());
        let work = |index: usize| {
            let is_wanted = !self.workers.halt().is_raised() || self.tried.len() + index == 0;
            is_wanted.then(|| self.score(self.space.world_of(&new[index])))
        };
        let scores = self.workers.map(new.len(), work);
        let scored = new.into_iter().zip(scores);
        self.tried.extend(scored.filter_map(|(genes, score)| Some((genes, score?))));
    }
}

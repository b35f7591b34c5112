//! The search for a swap policy that pays.
//!
//! Every candidate is compared with no swaps at all, on the same seeds. The search favours a
//! candidate that was lucky on those seeds, so the winner is scored on others.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;
use windmoor_worlds::notation::to_ron;
use windmoor_worlds::schema::{SwapPlan, Trigger};
use windmoor_worlds::weather::WeatherCache;
use windmoor_worlds::{Draft, World};

use crate::output::optimised_ron;
use crate::paired::{
    Comparison, ComparisonSummary, DEFAULT_CONFIDENCE, Estimate, Goal, Journal, metric_place,
};
use crate::{Ensemble, Error, Workers};

/// What to search for, and how hard.
#[derive(Clone, Debug)]
pub struct SwapSearch {
    /// The world. Its last year is the horizon.
    pub world: Draft,
    /// The metric to improve.
    pub objective: String,
    /// The seeds on which candidates are tried.
    pub tuning: Ensemble,
    /// How many of the seeds after those score the winner.
    pub fresh_runs: usize,
    /// The most candidates to try.
    pub evaluations: usize,
    /// The weather that they share.
    pub weather: Arc<WeatherCache>,
}

/// A policy, and how it did on the tuning seeds.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Trial {
    /// The policy in a few words.
    pub policy: String,
    /// The settings that give it to the world.
    pub settings: Vec<String>,
    /// Its mean number of swaps.
    pub swaps: f64,
    /// Its objective less that with no swaps.
    pub difference: Estimate,
}

/// What `optimize swaps --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SwapAdvice {
    /// The metric that was improved.
    pub objective: String,
    /// Which way it is better.
    pub goal: Goal,
    /// The horizon.
    pub years: u32,
    /// The label on sums of money.
    pub currency: String,
    /// Whether the winner beats no swaps on the fresh seeds, by more than the noise.
    pub pays: bool,
    /// The settings to use: the winner's if it pays, and otherwise those for no swaps.
    pub settings: Vec<String>,
    /// The first fresh seed.
    pub fresh_seed: u64,
    /// The number of fresh seeds.
    pub fresh_runs: usize,
    /// The winner's metrics on them.
    pub metrics: IndexMap<String, Estimate>,
    /// Those less the metrics with no swaps.
    pub difference: IndexMap<String, Estimate>,
    /// The first tuning seed.
    pub seed: u64,
    /// The number of tuning seeds.
    pub runs: usize,
    /// Every policy that was tried, the winner first.
    pub trials: Vec<Trial>,
    /// Whether the search was cut short.
    pub interrupted: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Policy {
    Rule(Trigger),
    Planned(SwapPlan),
}

impl Policy {
    fn settings(&self) -> Vec<String> {
        match self {
            Self::Rule(trigger) => vec![format!("swaps.trigger={trigger:?}")],
            Self::Planned(plan) => {
                vec!["swaps.trigger=Planned".to_owned(), format!("swaps.plan={}", to_ron(plan, 0))]
            }
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Rule(trigger) => format!("the trigger {trigger:?}"),
            Self::Planned(SwapPlan { years, max_swaps, first_month, .. }) => {
                format!("years {years:?}, up to {max_swaps} swaps each, from month {first_month}")
            }
        }
    }
}

/// A world with some settings laid on it.
fn with_settings(world: &Draft, settings: &[String]) -> Draft {
    let mut draft = world.clone();
    settings.iter().for_each(|setting| draft.set("the policy", setting));
    draft
}

/// The rules and the plans that are tried first: the world's own, then one to three campaigns
/// that divide the run evenly, large and small.
fn starts(world: &World) -> Vec<Policy> {
    let own = SwapPlan { horizon_years: Some(world.years), ..world.swaps.plan.clone() };
    let pairs = (world.layout.berth_count() as u32 / 2).max(1);
    let even = [(1, 2), (2, 2), (1, 1), (3, 2), (1, 5)].map(|(campaigns, part)| {
        let years = (1..=campaigns).map(|number| world.years * number / (campaigns + 1) + 1);
        SwapPlan { years: years.collect(), max_swaps: pairs.div_ceil(part), ..own.clone() }
    });
    let mut plans = even.map(Policy::Planned).to_vec();
    match world.swaps.trigger {
        Trigger::Never => {}
        Trigger::Planned => plans.insert(0, Policy::Planned(own)),
        rule => plans.insert(0, Policy::Rule(rule)),
    }
    plans.push(Policy::Rule(Trigger::BeforeReplacement));
    plans
}

/// The plans one step from a plan: in its size, in one campaign's year, or in its month.
fn neighbours(plan: &SwapPlan, step: u32) -> Vec<SwapPlan> {
    let mut plans = Vec::new();
    for sign in [-1, 1] {
        let moved = |value: u32, by: u32| value.saturating_add_signed(sign * by as i32);
        let max_swaps = moved(plan.max_swaps, (plan.max_swaps * step).div_ceil(12));
        plans.push(SwapPlan { max_swaps, ..plan.clone() });
        for campaign in 0..plan.years.len() {
            let mut other = plan.clone();
            other.years[campaign] = moved(plan.years[campaign], step);
            plans.push(other);
        }
        let first_month = (moved(plan.first_month + 11, step.min(3))) % 12 + 1;
        plans.push(SwapPlan { first_month, ..plan.clone() });
    }
    plans
}

struct Searcher<'a> {
    search: &'a SwapSearch,
    workers: &'a Workers,
    run_done: &'a (dyn Fn() + Sync),
    /// It keeps the runs with no swaps for every comparison after the first.
    journal: Journal,
    /// The best comes first.
    tried: Vec<(Policy, Trial)>,
}

impl Searcher<'_> {
    fn compare(&mut self, policy: &Policy, seeds: Ensemble) -> Result<ComparisonSummary, Error> {
        let worlds = [&Policy::Rule(Trigger::Never), policy].map(|policy| {
            (policy.describe(), with_settings(&self.search.world, &policy.settings()))
        });
        let comparison = Comparison::new(worlds, seeds, DEFAULT_CONFIDENCE, &self.search.weather)?;
        comparison.plan().run(self.workers, &mut self.journal, |_| self.run_done)?;
        comparison.gather(&self.journal, None)
    }

    /// Tries a policy, unless it is known, out of bounds or over the budget.
    fn attempt(&mut self, policy: Policy) -> Result<(), Error> {
        let (settings, objective) = (policy.settings(), &self.search.objective);
        if self.tried.len() >= self.search.evaluations
            || self.tried.iter().any(|(known, _)| *known == policy)
            || with_settings(&self.search.world, &settings).check().is_err()
        {
            return Ok(());
        }
        let summary = self.compare(&policy, self.search.tuning)?;
        let (swaps, difference) = (summary.b.metrics["swaps"].mean, summary.difference[objective]);
        let merit = |of: &Estimate| Goal::of(objective).merit(of.mean);
        let place =
            self.tried.partition_point(|(_, of)| merit(&of.difference) >= merit(&difference));
        let trial = Trial { policy: policy.describe(), settings, swaps, difference };
        self.tried.insert(place, (policy, trial));
        Ok(())
    }

    fn best_plan(&self) -> Option<SwapPlan> {
        self.tried.iter().find_map(|(policy, _)| match policy {
            Policy::Planned(plan) => Some(plan.clone()),
            Policy::Rule(_) => None,
        })
    }

    /// A compass search: it moves to the best neighbour, or halves its step if none is better.
    fn climb(&mut self, mut step: u32) -> Result<(), Error> {
        while let Some(plan) = self.best_plan().filter(|_| step > 0) {
            for neighbour in neighbours(&plan, step) {
                self.attempt(Policy::Planned(neighbour))?;
            }
            if self.best_plan() == Some(plan) {
                step /= 2;
            }
        }
        Ok(())
    }
}

impl SwapSearch {
    /// The text of a world file that follows some advice, and opens from any folder.
    pub fn world_with(&self, advice: &SwapAdvice) -> Result<String, Error> {
        let heading = "The swap policy of this world was advised by `windmoor optimize swaps`.";
        let world = with_settings(&self.world, &advice.settings).check()?;
        Ok(optimised_ron(&world, heading, &[]))
    }

    /// The most runs that the search makes.
    pub fn most_runs(&self) -> usize {
        (self.evaluations + 1) * self.tuning.runs() + 2 * self.fresh_runs
    }

    /// Searches, and calls `run_done` after each run. Once the workers are halted, it scores the
    /// best so far.
    pub fn run(
        &self,
        workers: &Workers,
        run_done: &(dyn Fn() + Sync),
    ) -> Result<SwapAdvice, Error> {
        metric_place(&self.objective)?;
        let (seed, runs) = (self.tuning.seed(0), self.tuning.runs());
        let fresh = self.tuning.followed_by(self.fresh_runs)?;
        let never = Policy::Rule(Trigger::Never).settings();
        let world = self.world.check()?;
        // A world that cannot swap at all, for want of a tug, says so here.
        let one_campaign = Policy::Planned(SwapPlan { years: vec![1], ..SwapPlan::default() });
        with_settings(&self.world, &one_campaign.settings()).check()?;

        let journal = Journal::default();
        let mut searcher = Searcher { search: self, workers, run_done, journal, tried: Vec::new() };
        let started = starts(&world).into_iter().try_for_each(|policy| searcher.attempt(policy));
        let interrupted = match started.and_then(|()| searcher.climb(world.years.div_ceil(8))) {
            Err(Error::Interrupted) if !searcher.tried.is_empty() => true,
            searched => searched.map(|()| false)?,
        };
        // The winner is still to be scored.
        workers.halt().lower();
        let winner = searcher.tried.first().map_or(one_campaign, |(policy, _)| policy.clone());
        let score = searcher.compare(&winner, fresh)?;
        let (goal, gain) = (Goal::of(&self.objective), score.difference[&self.objective]);
        let pays = gain.excludes_zero() && goal.merit(gain.mean) > 0.0;
        Ok(SwapAdvice {
            objective: self.objective.clone(),
            goal,
            years: world.years,
            currency: score.currency,
            pays,
            settings: if pays { winner.settings() } else { never },
            fresh_seed: score.seed,
            fresh_runs: score.runs,
            metrics: score.b.metrics,
            difference: score.difference,
            seed,
            runs,
            trials: searcher.tried.into_iter().map(|(_, trial)| trial).collect(),
            interrupted,
        })
    }
}

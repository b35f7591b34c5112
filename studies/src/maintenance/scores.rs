//! What the strategies lose on average, and against each other.

use indexmap::IndexMap;
use serde::Serialize;
use windmoor_worlds::schema::{SearchMethod, Thresholds};

use super::life::Life;
use super::{Entrant, KIND, MaintenanceStudy, Strategy};
use crate::Ensemble;
use crate::paired::{Confidence, DEFAULT_CONFIDENCE, Estimate};

/// What `optimize maintenance --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct MaintenanceAdvice {
    /// What kind of result it is.
    pub kind: &'static str,
    /// `race` or `swarm`.
    pub method: &'static str,
    /// Whether the planner saw the true lives of running parts.
    pub sees_true_lives: bool,
    /// The years in a run.
    pub years: u32,
    /// The years in a phase: from one decision to the next.
    pub every_years: u32,
    /// The label on sums of money.
    pub currency: String,
    /// The first scenario's seed.
    pub seed: u64,
    /// The scenarios that were run.
    pub runs: usize,
    /// Whether it was stopped before it had run all that were asked for.
    pub interrupted: bool,
    /// Each strategy's figures.
    pub strategies: IndexMap<Strategy, StrategyScore>,
    /// Each strategy against each that comes before it.
    pub differences: Vec<Difference>,
}

/// One strategy's first choice, and how it did. With no scenario run, it has no estimates.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct StrategyScore {
    /// Its first thresholds.
    pub thresholds: Thresholds,
    /// The number of aged parts that their `aged_share` comes to.
    pub aged_parts: u32,
    /// What the planner expects of them, on its own model and parameters.
    pub expected_loss_per_year: Option<f64>,
    /// What it loses in the simulation.
    pub revenue_loss_per_year: Option<Estimate>,
    /// The same in each phase.
    pub phases: Vec<Estimate>,
    /// The failures in a run.
    pub failures: Option<Estimate>,
    /// The cycles in a run.
    pub cycles: Option<Estimate>,
}

/// One strategy's loss less another's, on the same scenarios.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Difference {
    /// The one.
    pub strategy: Strategy,
    /// The other.
    pub against: Strategy,
    /// The difference.
    pub revenue_loss_per_year: Estimate,
    /// That, as a share of the other's mean loss.
    pub share: Estimate,
}

impl MaintenanceStudy {
    pub(super) fn advise(
        &self,
        entrants: &[Entrant],
        seeds: Ensemble,
        scenarios: &[Vec<Life>],
    ) -> MaintenanceAdvice {
        let confidence = Confidence::new(DEFAULT_CONFIDENCE, scenarios.len());
        let estimate = |of: &dyn Fn(&[Life]) -> f64| {
            let values: Vec<_> = scenarios.iter().map(|lives| of(lives)).collect();
            (!values.is_empty()).then(|| confidence.estimate(&values))
        };
        let (mut strategies, mut differences) = (IndexMap::new(), Vec::new());
        let (phases, parts) =
            (self.world.years.div_ceil(self.every_years()) as usize, self.world.maintained_parts());
        for (own, entrant) in entrants.iter().enumerate() {
            let in_phase = |phase| estimate(&|lives| lives[own].phase_losses[phase]);
            let score = StrategyScore {
                thresholds: entrant.thresholds.clone(),
                aged_parts: entrant.thresholds.among(parts).aged_parts,
                expected_loss_per_year: entrant
                    .decision
                    .as_ref()
                    .map(|it| it.expected_loss_per_year),
                revenue_loss_per_year: estimate(&|lives| lives[own].loss_per_year),
                phases: (0..phases).filter_map(in_phase).collect(),
                failures: estimate(&|lives| lives[own].failures),
                cycles: estimate(&|lives| lives[own].cycles),
            };
            strategies.insert(entrant.strategy, score);
            differences.extend((0..own).filter_map(|other| {
                let gap = |lives: &[Life]| lives[own].loss_per_year - lives[other].loss_per_year;
                let base = strategies[other].revenue_loss_per_year?.mean.abs().max(0.01);
                Some(Difference {
                    strategy: entrant.strategy,
                    against: entrants[other].strategy,
                    revenue_loss_per_year: estimate(&gap)?,
                    share: estimate(&|lives| gap(lives) / base)?,
                })
            }));
        }
        MaintenanceAdvice {
            kind: KIND,
            method: match self.rules.planning.method {
                SearchMethod::Race => "race",
                SearchMethod::Swarm => "swarm",
            },
            sees_true_lives: self.rules.planning.sees_true_lives,
            years: self.world.years,
            every_years: self.every_years(),
            currency: self.world.economics.currency.clone(),
            seed: seeds.seed(0),
            runs: scenarios.len(),
            interrupted: scenarios.len() < seeds.runs(),
            strategies,
            differences,
        }
    }
}

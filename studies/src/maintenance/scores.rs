//! What the strategies lose, scenario by scenario and on average.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;
use windmoor_physics::weather::Weather;
use windmoor_replays::fact::MaintenancePlan;
use windmoor_replays::results::{Row, Tally};
use windmoor_replays::{Digest, Fact, Fold, Id, Record, Results};
use windmoor_worlds::schema::{SearchMethod, Thresholds};

use super::{Entrant, KIND, MaintenanceStudy, Strategy};
use crate::output::{CsvTable, OutputFolder};
use crate::paired::{Confidence, DEFAULT_CONFIDENCE, Estimate};
use crate::{Ensemble, Error, Scenario};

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

/// One strategy in one scenario.
pub(super) struct Life {
    seed: u64,
    digest: Digest,
    loss_per_year: f64,
    phase_losses: Vec<f64>,
    failures: f64,
    cycles: f64,
    /// If tables are wanted: its rows of phases, and of beliefs.
    rows: [Vec<Row>; 2],
}

/// Gathers a run's decisions from its facts.
#[derive(Default)]
struct Decisions {
    cycles: u32,
    thresholds: Vec<[f64; 3]>,
    plans: Vec<MaintenancePlan>,
}

impl Fold for Decisions {
    fn apply(&mut self, record: &Record) {
        match record.fact {
            Fact::CycleOpened { .. } => self.cycles += 1,
            Fact::ThresholdsSet { repair_from, replace_from, aged_parts } => {
                self.thresholds.push([repair_from, replace_from, aged_parts.into()])
            }
            Fact::MaintenancePlanned(ref plan) => self.plans.push((**plan).clone()),
            _ => {}
        }
    }
}

fn loss_per_year(years: &[Tally]) -> f64 {
    let cents: i128 = years.iter().map(|it| it.direct_cost_cents() + it.lost_value_cents).sum();
    cents as f64 / 100.0 / years.len() as f64
}

impl Life {
    pub(super) fn of(
        scenario: &Scenario,
        (seed, weather): (u64, Arc<Weather>),
        every_years: u32,
        wants_tables: bool,
    ) -> Self {
        let mut decisions = Decisions::default();
        let outcome = scenario.run_watched(seed, weather, &mut [&mut decisions]);
        let years = outcome.results.years();
        let phase_losses: Vec<_> = years.chunks(every_years as usize).map(loss_per_year).collect();
        let phase = |index: usize| Row::default().number("phase", (index + 1) as f64);
        let mut rows = [Vec::new(), Vec::new()];
        for (index, &loss) in phase_losses.iter().enumerate().filter(|_| wants_tables) {
            let chosen = decisions.thresholds.get(index).or(decisions.thresholds.last());
            let [repair_from, replace_from, aged_parts] = chosen.copied().unwrap_or_default();
            let row = phase(index)
                .number("first_year", (index as u32 * every_years + 1).into())
                .number("repair_from", repair_from)
                .number("replace_from", replace_from)
                .number("aged_parts", aged_parts);
            rows[0].push(row.number("revenue_loss_per_year", loss));
            if let Some(plan) = index.checked_sub(1).and_then(|index| decisions.plans.get(index)) {
                rows[1].extend(beliefs(plan, &outcome.results).map(|(quantity, of, value)| {
                    phase(index).text("quantity", quantity).text("of", of).number("value", value)
                }));
            }
        }
        Self {
            seed,
            digest: outcome.digest,
            loss_per_year: loss_per_year(&years),
            phase_losses,
            failures: years.iter().map(|year| year.failures as f64).sum(),
            cycles: decisions.cycles.into(),
            rows,
        }
    }
}

/// Each number that a plan believes: its name, what it is of, and its value.
fn beliefs(
    plan: &MaintenancePlan,
    results: &Results,
) -> impl Iterator<Item = (&'static str, String, f64)> {
    let mut all = vec![("error_growth", "predictions".to_owned(), plan.error_growth)];
    for life in &plan.lives {
        let name = &results.tasks[life.task.index()].0.name;
        all.extend([("scale_h", name.clone(), life.scale_h), ("shape", name.clone(), life.shape)]);
    }
    let levels = (1..).zip(&plan.age_kept).map(|(level, of)| (format!("age_kept {level}"), of));
    let exponents =
        [("cost_exponent", &plan.cost_exponent), ("time_exponent", &plan.time_exponent)];
    for (name, of) in levels.chain(exponents.map(|(name, of)| (name.to_owned(), of))) {
        all.extend([("mean", name.clone(), of.mean), ("deviation", name, of.deviation)]);
    }
    all.into_iter()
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
                expected_loss_per_year: entrant.expected_loss_per_year,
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

pub(super) fn write_tables(
    folder: &mut OutputFolder,
    entrants: &[Entrant],
    scenarios: &[Vec<Life>],
) -> Result<(), Error> {
    const HEADERS: [(&str, &[&str]); 3] = [
        ("scenarios.csv", &["digest", "revenue_loss_per_year", "failures", "cycles"]),
        (
            "phases.csv",
            &[
                "phase",
                "first_year",
                "repair_from",
                "replace_from",
                "aged_parts",
                "revenue_loss_per_year",
            ],
        ),
        ("beliefs.csv", &["phase", "quantity", "of", "value"]),
    ];
    let mut tables = HEADERS.map(|(_, columns)| {
        let mut table = CsvTable::default();
        table.header(&[&["seed", "strategy"], columns].concat(), &Row::default());
        table
    });
    for (life, entrant) in scenarios.iter().flat_map(|lives| lives.iter().zip(entrants)) {
        let whole = Row::default()
            .text("digest", life.digest.to_string())
            .number("revenue_loss_per_year", life.loss_per_year)
            .number("failures", life.failures)
            .number("cycles", life.cycles);
        for (table, rows) in tables.iter_mut().zip([&vec![whole], &life.rows[0], &life.rows[1]]) {
            for row in rows {
                let mut named = Row::default().text("strategy", entrant.strategy.name());
                named.0.extend_from_slice(&row.0);
                table.row(&[life.seed], &named);
            }
        }
    }
    let mut named = HEADERS.iter().zip(tables);
    named.try_for_each(|((name, _), table)| folder.append(name, &table.into_bytes()))
}

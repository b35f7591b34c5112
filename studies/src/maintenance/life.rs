//! What is kept of each strategy in each scenario, for the scores and for the tables.

use std::sync::Arc;

use windmoor_physics::weather::Weather;
use windmoor_replays::fact::MaintenancePlan;
use windmoor_replays::results::{Row, Tally};
use windmoor_replays::{Digest, Fact, Fold, Id, Record, Results};

use super::Entrant;
use crate::output::{CsvTable, OutputFolder};
use crate::{Error, Scenario};

pub(super) const TABLES: [&str; 3] = ["scenarios", "phases", "beliefs"];

/// One strategy in one scenario.
pub(super) struct Life {
    seed: u64,
    digest: Digest,
    pub(super) loss_per_year: f64,
    pub(super) phase_losses: Vec<f64>,
    pub(super) failures: f64,
    pub(super) cycles: f64,
    /// If tables are wanted: its rows of phases, and of beliefs.
    rows: [Vec<Row>; 2],
}

/// Gathers a run's decisions from its facts.
#[derive(Default)]
struct Decisions {
    cycles: u32,
    thresholds: Vec<[f64; 3]>,
    /// Each with the place of the thresholds that it chose.
    plans: Vec<(usize, MaintenancePlan)>,
}

impl Fold for Decisions {
    fn apply(&mut self, record: &Record) {
        match record.fact {
            Fact::CycleOpened { .. } => self.cycles += 1,
            Fact::ThresholdsSet { repair_from, replace_from, aged_parts } => {
                self.thresholds.push([repair_from, replace_from, aged_parts.into()])
            }
            Fact::MaintenancePlanned(ref plan) => {
                self.plans.push((self.thresholds.len(), (**plan).clone()))
            }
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
            if let Some((_, plan)) = decisions.plans.iter().find(|(place, _)| *place == index) {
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

pub(super) fn write_tables(
    folder: &mut OutputFolder,
    entrants: &[Entrant],
    scenarios: &[Vec<Life>],
) -> Result<(), Error> {
    const HEADERS: [&[&str]; TABLES.len()] = [
        &["digest", "revenue_loss_per_year", "failures", "cycles"],
        &[
            "phase",
            "first_year",
            "repair_from",
            "replace_from",
            "aged_parts",
            "revenue_loss_per_year",
        ],
        &["phase", "quantity", "of", "value"],
    ];
    let mut tables = HEADERS.map(|columns| {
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
    let mut named = TABLES.iter().zip(tables);
    named.try_for_each(|(name, table)| folder.append(&format!("{name}.csv"), &table.into_bytes()))
}

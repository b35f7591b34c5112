//! The race and the swarm, side by side on the same decisions.

use std::sync::Arc;

use rand::RngExt;
use serde::Serialize;
use windmoor_agents::Simulation;
use windmoor_engine::stream;
use windmoor_physics::maintenance::{Outlook, Planner, Search, Thresholds};
use windmoor_replays::FarmState;
use windmoor_worlds::schema::{Knowledge, Planning, SearchMethod};

use super::{FRESH_LIVES, MaintenanceStudy, Stages};
use crate::paired::{Confidence, DEFAULT_CONFIDENCE, Estimate};
use crate::{Ensemble, Error, Halt, Workers};

/// What `optimize maintenance --side-by-side --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct MethodComparison {
    /// The label on sums of money.
    pub currency: String,
    /// The first scenario's seed.
    pub seed: u64,
    /// The scenarios whose decisions were sampled.
    pub runs: usize,
    /// Whether it was stopped before it had sampled all that were asked for.
    pub interrupted: bool,
    /// The decisions, by the year in which they fall.
    pub decisions: Vec<MethodsAtYear>,
}

/// Both methods at one time of life. Each pair is the race's mean and the swarm's.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct MethodsAtYear {
    /// The years since the start.
    pub year: u32,
    /// The lives that they simulated.
    pub lives: [f64; 2],
    /// What their policies lose in each remaining year, on the planner's fresh lives.
    pub loss_per_year: [f64; 2],
    /// The race's loss less the swarm's, as a share of the swarm's mean.
    pub share: Estimate,
}

/// For each method, the lives that it simulated and its policy's loss.
type Duel = [[f64; 2]; 2];

impl MaintenanceStudy {
    /// Puts every decision of each scenario to both methods. The scenarios follow the race, on the
    /// world's own parameters.
    pub fn compare_methods(
        &self,
        seeds: Ensemble,
        workers: &Workers,
        stages: Stages,
    ) -> Result<MethodComparison, Error> {
        let (every_years, start) = (self.every_years(), self.world.start());
        let years: Vec<_> = (0..self.world.years).step_by(every_years as usize).collect();
        let knows = self.rules.planning.parameters == Knowledge::True;
        let parameters = if knows { Knowledge::True } else { Knowledge::Believed };
        let first = self.first_outlook(parameters, seeds.seed(0))?;
        let scenario = self.scenario(|rules| {
            (rules.planning.every_years, rules.planning.method) =
                (Some(every_years), SearchMethod::Race);
        })?;
        let halt = workers.halt();
        let advance = stages("decisions", (seeds.runs() * years.len()) as u64);
        let scenarios = workers.map_while(seeds.runs(), |index| {
            let (seed, mut farm) = (seeds.seed(index), FarmState::default());
            halt.check().ok()?;
            let mut run =
                Simulation::new(Arc::clone(scenario.model()), scenario.weather(seed), seed);
            let decide = |&year: &u32| {
                let just_before = start.plus_months(12 * i64::from(year)) - 1;
                run.run_until(just_before.max(start), &mut [&mut farm]);
                let outlook = if year == 0 { first.clone() } else { run.outlook()? };
                self.duel(&outlook, farm.thresholds?, (seed, year), halt).inspect(|_| advance(1))
            };
            years.iter().map(decide).collect::<Option<Vec<_>>>()
        });
        let runs = scenarios.len();
        let at_year = |(place, &year): (usize, &u32)| {
            let duels = || scenarios.iter().map(|duels| duels[place]);
            let means = |of: usize| {
                [0, 1].map(|method| duels().map(|it| it[method][of]).sum::<f64>() / runs as f64)
            };
            let (lives, loss_per_year) = (means(0), means(1));
            let shares =
                duels().map(|[race, swarm]| (race[1] - swarm[1]) / loss_per_year[1].max(0.01));
            let share =
                Confidence::new(DEFAULT_CONFIDENCE, runs).estimate(&shares.collect::<Vec<_>>());
            MethodsAtYear { year, lives, loss_per_year, share }
        };
        Ok(MethodComparison {
            currency: self.world.economics.currency.clone(),
            seed: seeds.seed(0),
            runs,
            interrupted: runs < seeds.runs(),
            decisions: years.iter().enumerate().filter(|_| runs > 0).map(at_year).collect(),
        })
    }

    fn duel(
        &self,
        outlook: &Outlook,
        incumbent: Thresholds,
        (seed, year): (u64, u32),
        halt: &Halt,
    ) -> Option<Duel> {
        let (key, seed) = stream(seed, ("search", year), "side by side").random();
        let planner = Planner::new(outlook, key);
        let duel = [SearchMethod::Race, SearchMethod::Swarm].map(|method| {
            let planning = Planning { method, ..self.rules.planning.clone() };
            let (method, bounds) =
                (planning.method(year == 0), planning.bounds(self.world.maintained_parts()));
            let found = Search { method, bounds, incumbent, seed }.run_with(&mut |trials| {
                let losses =
                    trials.iter().map(|(policy, lives)| planner.loss(policy, lives.clone()));
                (!halt.is_raised()).then(|| losses.collect())
            });
            [found.lives as f64, planner.fresh_loss_per_year(&found.thresholds, FRESH_LIVES)]
        });
        (!halt.is_raised()).then_some(duel)
    }
}

//! The strategies of Li et al. for choosing thresholds of maintenance, scored on the same scenarios.
//!
//! All scenarios start alike, so each strategy's first thresholds are chosen once. A strategy is
//! then no more than a world, and each scenario a plain run of it.

mod life;
mod methods;
mod scores;
mod strategy;

use std::path::Path;
use std::sync::Arc;

use rand::RngExt;
use windmoor_agents::Simulation;
use windmoor_engine::{DAY_S, stream};
use windmoor_physics::maintenance::{Condition, Outlook, Planner, Search, Trial};
use windmoor_worlds::schema::{FirstDecision, Knowledge, Maintenance, Thresholds};
use windmoor_worlds::weather::WeatherCache;
use windmoor_worlds::{Problem, World};

use self::life::Life;
pub use self::methods::{MethodComparison, MethodsAtYear};
pub use self::scores::{Difference, MaintenanceAdvice, StrategyScore};
pub use self::strategy::Strategy;
use crate::output::{OutputFolder, optimised_ron};
use crate::{Ensemble, Error, Scenario, Workers};

/// What its folders of results are marked as.
pub(crate) const KIND: &str = "maintenance search";
/// The planner's lives on which a choice is valued afresh.
const FRESH_LIVES: u64 = 4_000;
/// The decisions in a run, as in the paper, where the world does not say how often to plan.
const PHASES: u32 = 4;

/// Starts a stage of the work from its name and its steps, and gives what counts them off.
pub type Stages<'a> = &'a mut dyn FnMut(&str, u64) -> Box<dyn Fn(u64) + Sync>;

/// A world whose maintenance is to be optimised.
pub struct MaintenanceStudy {
    world: World,
    rules: Maintenance,
    weather: WeatherCache,
    warnings: Vec<String>,
}

/// A strategy with its first thresholds.
struct Entrant {
    strategy: Strategy,
    thresholds: Thresholds,
    /// The search that chose them, with what it expects on its own parameters.
    decision: Option<FirstDecision>,
    scenario: Scenario,
}

impl MaintenanceStudy {
    /// Takes a checked world, and reads its weather.
    pub fn new(world: World) -> Result<Self, Error> {
        let cure = "add a `maintenance` section; `windmoor new FILE --from north-sea-5` shows one";
        let rules =
            world.maintenance.clone().ok_or(Problem::new("the world has no maintenance", cure))?;
        let weather = WeatherCache::default();
        let warnings = Scenario::sharing(world.clone(), &weather)?.warnings();
        Ok(Self { world, rules, weather, warnings })
    }

    /// What the user should know before trusting the results.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The years from one decision to the next.
    fn every_years(&self) -> u32 {
        self.rules.planning.every_years.unwrap_or(self.world.years.div_ceil(PHASES))
    }

    /// Refuses a run that is over before its second decision.
    fn need_a_later_decision(&self) -> Result<(), Problem> {
        let (every, years) = (self.every_years(), self.world.years);
        (every < years).then_some(()).ok_or_else(|| {
            let message =
                format!("a run of {years} year(s) ends before its plan of {every} is revised");
            Problem::new(message, "lower `maintenance.planning.every_years`, raise --years, or pass --strategies O-K,O-U")
        })
    }

    /// The world with its rules changed.
    fn scenario(&self, change: impl FnOnce(&mut Maintenance)) -> Result<Scenario, Error> {
        let mut rules = self.rules.clone();
        change(&mut rules);
        let world = World { maintenance: Some(rules), ..self.world.clone() };
        Ok(Scenario::sharing(world, &self.weather)?)
    }

    /// The new farm as a planner takes it to be. A run on a seed that no scenario has stands for
    /// experience: its first year shows what a stop costs and how fast parts age, and the whole of it
    /// how long work waits.
    fn first_outlook(&self, parameters: Knowledge, seed: u64) -> Result<Outlook, Error> {
        let pilot = self.scenario(|rules| {
            (rules.planning.every_years, rules.planning.parameters) = (None, parameters);
        })?;
        let mut run = Simulation::new(Arc::clone(pilot.model()), pilot.weather(!seed), !seed);
        run.run_until(self.world.start().plus_months(12), &mut []);
        let mut outlook = run.outlook().expect("the world has maintenance");
        run.run(&mut []);
        outlook.tariff = run.outlook().map_or(outlook.tariff, |last| last.tariff);
        outlook.horizon_days = (self.world.end() - self.world.start()) as f64 / DAY_S as f64;
        outlook.first_review_days = outlook.review_days;
        outlook.parts.iter_mut().for_each(|part| part.condition = Condition::New);
        Ok(outlook)
    }

    /// The first thresholds under some parameters, and the yearly loss that is expected of them.
    fn first_choice(
        &self,
        (parameters, seed): (Knowledge, u64),
        workers: &Workers,
        stages: Stages,
    ) -> Result<(Thresholds, FirstDecision), Error> {
        let (outlook, parts) =
            (self.first_outlook(parameters, seed)?, self.world.maintained_parts());
        let (key, seed) = stream(seed, ("search", 1), "first thresholds").random();
        let (planner, planning) = (Planner::new(&outlook, key), &self.rules.planning);
        let (method, incumbent) = (planning.method(true), self.rules.thresholds.among(parts));
        let advance = stages("lives for the first thresholds", method.lives());
        let search = Search { method, bounds: planning.bounds(parts), incumbent, seed };
        let found = search.run_with(&mut |trials: &[Trial]| {
            let loss = |index: usize| {
                let (policy, lives) = &trials[index];
                let loss =
                    (!workers.halt().is_raised()).then(|| planner.loss(policy, lives.clone()));
                loss.inspect(|_| advance(lives.end - lives.start))
            };
            let losses = workers.map_while(trials.len(), loss);
            (losses.len() == trials.len()).then_some(losses)
        });
        let expected = planner.fresh_loss_per_year(&found.thresholds, FRESH_LIVES);
        let decision =
            FirstDecision { lives_simulated: found.lives as f64, expected_loss_per_year: expected };
        Ok((Thresholds::of(&found.thresholds, parts), decision))
    }

    fn entrants(
        &self,
        strategies: &[Strategy],
        seed: u64,
        workers: &Workers,
        stages: Stages,
    ) -> Result<Vec<Entrant>, Error> {
        let mut entrants: Vec<Entrant> = Vec::new();
        let wanted = |it: &Strategy| *it == Strategy::Given || strategies.contains(it);
        for strategy in Strategy::ALL.into_iter().filter(wanted) {
            let parameters = strategy.first_parameters();
            let alike = entrants.iter().find(|it| it.strategy.first_parameters() == parameters);
            let (thresholds, decision) = match (alike, parameters) {
                (Some(alike), _) => (alike.thresholds.clone(), alike.decision.clone()),
                (None, None) => (self.rules.thresholds.clone(), None),
                (None, Some(_)) if workers.halt().is_raised() => continue,
                (None, Some(parameters)) => {
                    let (chosen, decision) =
                        self.first_choice((parameters, seed), workers, stages)?;
                    // Thresholds that were never searched must not pass for this strategy's.
                    if decision.lives_simulated == 0.0 && workers.halt().is_raised() {
                        continue;
                    }
                    (chosen, Some(decision))
                }
            };
            let scenario = self.scenario(|rules| {
                rules.thresholds = thresholds.clone();
                rules.planning.first_decision = decision.clone();
                rules.planning.every_years = strategy.replans().then(|| self.every_years());
                rules.planning.parameters =
                    strategy.parameters().unwrap_or(rules.planning.parameters);
            })?;
            entrants.push(Entrant { strategy, thresholds, decision, scenario });
        }
        if entrants.len() == 1 {
            workers.halt().check()?;
        }
        Ok(entrants)
    }

    /// Scores the strategies, and the world's own thresholds, on the same scenarios. With `out`, it
    /// writes their tables and their worlds there. Once halted, it gives what it has.
    pub fn run(
        &self,
        (strategies, seeds): (&[Strategy], Ensemble),
        workers: &Workers,
        (out, force): (Option<&Path>, bool),
        stages: Stages,
    ) -> Result<MaintenanceAdvice, Error> {
        if strategies.iter().any(|strategy| strategy.replans()) {
            self.need_a_later_decision()?;
        }
        let worlds = || Strategy::ALL[1..].iter().map(|strategy| format!("{strategy}.ron"));
        let folder = out
            .map(|out| OutputFolder::for_search(out, (KIND, &life::TABLES), worlds(), force))
            .transpose()?;
        let entrants = self.entrants(strategies, seeds.seed(0), workers, stages)?;
        let advance = stages("scenarios", seeds.runs() as u64);
        let scenarios = workers.map_while(seeds.runs(), |index| {
            let (seed, mut weather) = (seeds.seed(index), None);
            let live = |Entrant { scenario, .. }: &Entrant| {
                (!workers.halt().is_raised()).then(|| {
                    let weather = Arc::clone(weather.get_or_insert_with(|| scenario.weather(seed)));
                    Life::of(scenario, (seed, weather), self.every_years(), out.is_some())
                })
            };
            entrants.iter().map(live).collect::<Option<Vec<_>>>().inspect(|_| advance(1))
        });
        let advice = self.advise(&entrants, seeds, &scenarios);
        if let Some(mut folder) = folder {
            life::write_tables(&mut folder, &entrants, &scenarios)?;
            for Entrant { strategy, scenario, .. } in &entrants[1..] {
                let heading =
                    format!("Maintenance by the strategy {strategy}: {}.", strategy.meaning());
                let text = optimised_ron(scenario.world(), &heading, &[]);
                folder.append(&format!("{strategy}.ron"), text.as_bytes())?;
            }
            folder.supersede(worlds());
            folder.commit_with(&advice)?;
        }
        Ok(advice)
    }
}

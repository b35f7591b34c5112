//! The operator's choice of new thresholds, made on the farm as it is believed to be.

use rand::RngExt;
use windmoor_engine::DAY_S;
use windmoor_physics::maintenance::{
    Condition, LifeLaw, Normal, Outlook, Parameters, Part, Planner, Prediction, Search, Tariff,
};
use windmoor_replays::fact::{LifeBelief, MaintenancePlan, Moments};
use windmoor_replays::terms::{self, LifeFamily};
use windmoor_replays::{AssetId, Fact, FactId, Id};
use windmoor_worlds::schema::{Knowledge, SearchMethod};

use crate::Event;
use crate::farm::Farm;
use crate::model::Watched;

/// The lives on which a choice is valued afresh. A search's own best value would be too low.
const FRESH_LIVES: u64 = 100;
/// Stands for the pace of a part that has not aged at all.
const MOST_DAYS_PER_H: f64 = 1e6;
const KWH_PER_WATT_DAY: f64 = 0.024;

impl Farm<'_, '_> {
    pub(super) fn await_plan(&mut self) {
        let Some(years) = self.care().rules.planning.every_years else { return };
        let time = self.now().plus_months(12 * i64::from(years));
        if time < self.model.end {
            self.story.at(time, Event::Plan);
        }
    }

    /// Tells of the search that chose the first thresholds, before anything had been learned.
    pub(super) fn tell_first_decision(&mut self) -> Option<FactId> {
        let care = self.care();
        let first = care.rules.planning.first_decision.as_ref()?;
        let parameters = match care.rules.planning.parameters {
            Knowledge::True => &care.truth,
            Knowledge::Believed | Knowledge::Learned => &care.first_beliefs,
        };
        let (lives, expected) = (first.lives_simulated as u64, first.expected_loss_per_year);
        let plan = self.describe_plan((parameters, &[]), lives, expected);
        Some(self.story.tell(None, Fact::MaintenancePlanned(Box::new(plan))))
    }

    /// Takes in other farms' records, searches for thresholds, and puts them in force.
    pub(crate) fn plan_maintenance(&mut self) {
        let care = self.care();
        let (rules, state) = (&care.rules.planning, self.maintenance());
        if rules.parameters == Knowledge::Learned {
            let count = rules.outside_records_per_year * rules.every_years.unwrap_or(0);
            state.records.add_outside(&care.truth, count as usize, &mut state.outside);
        }
        let outlook = self.outlook();
        let state = self.maintenance();
        let (key, seed) = state.planning.random();
        let (bounds, incumbent) = (rules.bounds(care.parts.len()), state.thresholds);
        let planner = Planner::new(&outlook, key);
        let found = Search { method: rules.method(false), bounds, incumbent, seed }.run(&planner);
        let expected = planner.fresh_loss_per_year(&found.thresholds, FRESH_LIVES);
        let plan = self.describe_plan((&outlook.parameters, &outlook.parts), found.lives, expected);
        let planned = self.story.tell(None, Fact::MaintenancePlanned(Box::new(plan)));
        self.set_thresholds(found.thresholds, planned);
        self.await_plan();
    }

    /// The farm as the operator takes it to be.
    pub(crate) fn outlook(&mut self) -> Outlook {
        let (care, now) = (self.care(), self.now());
        let (rules, price_per_kwh) = (&care.rules.planning, self.mean_takings_per_mwh() / 1e3);
        let mut draws = self.maintenance().planning.clone();
        draws.jump();
        let mut parts = Vec::with_capacity(care.parts.len());
        for (index, &Watched { asset, clocks, kind }) in care.parts.iter().enumerate() {
            self.settle(asset);
            let (wear, own) = (self.wear(asset, clocks.life), &self.assets[asset].clocks);
            let Some(state) = self.hub.maintenance.as_ref().filter(|_| !self.assets[asset].is_gone)
            else {
                continue;
            };
            let (monitor, errors) = (&state.monitors[index], &care.truth.prediction);
            let first_repair = own[clocks.life].jobs.front().map(|&id| &self.hub.jobs[id]);
            let condition = match (first_repair, monitor.life_h) {
                (Some(job), _) if care.is_at_once() && job.order.is_none() => Condition::Failed,
                (None, Some(life_h)) if own[clocks.replacement].jobs.is_empty() => {
                    // A major repair that is on order is taken as done, with its level's usual effect.
                    let on_order = own[clocks.major_repair].jobs.front();
                    let repair = on_order.and_then(|&id| self.hub.jobs[id].order.as_ref()?.repair);
                    let wear =
                        wear * repair.map_or(1.0, |it| care.first_beliefs.levels[it.level].mean);
                    let score =
                        monitor.kept_score.unwrap_or_else(|| Prediction::draw_score(&mut draws));
                    Condition::Running {
                        age_h: wear * life_h,
                        predicted: errors.predict(wear, score),
                        life_h: rules.sees_true_lives.then_some(life_h),
                    }
                }
                _ => Condition::New,
            };
            let day_value = self.carried_power_w(asset) * KWH_PER_WATT_DAY * price_per_kwh;
            let days_per_h = self.days_per_h(asset, clocks.life).min(MOST_DAYS_PER_H);
            parts.push(Part { kind, asset: asset.index(), day_value, days_per_h, condition });
        }
        let parameters = match rules.parameters {
            Knowledge::True => care.truth.clone(),
            Knowledge::Believed => care.first_beliefs.clone(),
            Knowledge::Learned => self.maintenance().records.estimate(
                &care.first_beliefs,
                rules.prior_records,
                &parts,
            ),
        };
        Outlook {
            horizon_days: (self.model.end - now) as f64 / DAY_S as f64,
            first_review_days: (self.next_review() - now) as f64 / DAY_S as f64,
            review_days: care.rules.review_days,
            is_at_once: care.is_at_once(),
            tariff: self.tariff(),
            parameters,
            kinds: care.kinds.clone(),
            parts,
        }
    }

    /// The world's tariff. If that leaves the wait for real vessels open, it is the mean of those
    /// so far, with the charters' notice counted as one.
    fn tariff(&mut self) -> Tariff {
        let (care, (count, days)) = (self.care(), self.maintenance().waits);
        if care.is_at_once() || care.rules.tariff.mobilisation_days.is_some() {
            return care.tariff;
        }
        let mean_days = (care.tariff.mobilisation_days + days) / f64::from(count + 1);
        Tariff { mobilisation_days: mean_days.max(0.0), ..care.tariff }
    }

    /// What energy produced has fetched so far, in the money of the first year.
    fn mean_takings_per_mwh(&self) -> f64 {
        self.mean_price_per_mwh().max(0.0) * self.model.world.economics.electrical_efficiency
    }

    /// The mean power so far of a turbine, or of all that send theirs through an asset.
    fn carried_power_w(&self, asset: AssetId) -> f64 {
        if self.model.is_turbine(asset) {
            return self.mean_power_w(asset);
        }
        let berths = self.model.assets[asset.index()].carries.iter();
        let turbines = berths.map(|&berth| self.berths[berth].turbine);
        turbines.filter(|&id| !self.assets[id].is_gone).map(|id| self.mean_power_w(id)).sum()
    }

    fn describe_plan(
        &mut self,
        (parameters, parts): (&Parameters, &[Part]),
        lives: u64,
        expected: f64,
    ) -> MaintenancePlan {
        let (care, records) = (self.care(), &self.maintenance().records);
        let (rules, Parameters { levels, cost_exponent, time_exponent, prediction, lives: laws }) =
            (&care.rules.planning, parameters);
        let has_learned = rules.parameters == Knowledge::Learned;
        let belief = |(kind, law): (usize, &LifeLaw)| {
            let (family, scale_h, shape) = match *law {
                LifeLaw::Weibull { scale_h, shape } => (LifeFamily::Weibull, scale_h, shape),
                LifeLaw::Normal { hours, .. } => {
                    (LifeFamily::Normal, hours.mean, hours.deviation / hours.mean)
                }
            };
            let seen = &records.lives[kind];
            let ended = seen.iter().filter(|life| !life.is_censored).count();
            let running = parts.iter().filter(|part| {
                part.kind == kind && matches!(part.condition, Condition::Running { .. })
            });
            let [ended, censored] = [ended, seen.len() - ended + running.count()]
                .map(|count| if has_learned { count as u32 } else { 0 });
            LifeBelief { task: care.tasks[kind], family, scale_h, shape, ended, censored }
        };
        let moments = |&Normal { mean, deviation }: &Normal| Moments { mean, deviation };
        let kept = levels.iter().map(|of| Moments { mean: of.mean, deviation: of.variance.sqrt() });
        MaintenancePlan {
            method: match rules.method {
                SearchMethod::Race => terms::SearchMethod::Race,
                SearchMethod::Swarm => terms::SearchMethod::Swarm,
            },
            lives_simulated: lives,
            expected_loss_per_year: expected.round() as i64,
            parameters: match rules.parameters {
                Knowledge::Believed => terms::Knowledge::Believed,
                Knowledge::Learned => terms::Knowledge::Learned,
                Knowledge::True => terms::Knowledge::True,
            },
            sees_true_lives: rules.sees_true_lives,
            lives: laws.iter().enumerate().map(belief).collect(),
            error_growth: prediction.error_growth,
            age_kept: kept.collect(),
            cost_exponent: moments(cost_exponent),
            time_exponent: moments(time_exponent),
        }
    }
}

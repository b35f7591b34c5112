//! The Monte Carlo of one design.

use std::f64::consts::TAU;

use indexmap::IndexMap;
use serde::Serialize;
use windmoor_physics::normal::upper_quantile;
use windmoor_physics::storm::{Bill, Damage, Item, MAX_LINES};
use windmoor_worlds::schema::Behaviour;

use super::StormStudy;
use super::sample::{Moments, Sample, merge};
use crate::Workers;

/// What `storm --json` prints. Counts and costs are means for one storm, and each `_se` is the
/// standard error of the field before it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Risk {
    /// The number of storms.
    pub storms: u64,
    /// Their seed.
    pub seed: u64,
    /// `corrected` or `published`.
    pub behaviour: &'static str,
    /// The cost profile.
    pub profile: Option<String>,
    /// The label on sums of money.
    pub currency: String,
    /// The probability that a turbine loses a line.
    pub p_turbine: f64,
    /// Its standard error.
    pub p_turbine_se: f64,
    /// The probability that the reliability index stands for.
    pub p_index: f64,
    /// Its standard error.
    pub p_index_se: f64,
    /// The reliability index, unless that probability came out as 0 or 1.
    pub beta: Option<f64>,
    /// Its standard error.
    pub beta_se: Option<f64>,
    /// The probability that nothing fails.
    pub p_no_failure: f64,
    /// Its standard error.
    pub p_no_failure_se: f64,
    /// Anchors that fail.
    pub failed_anchors: f64,
    /// Its standard error.
    pub failed_anchors_se: f64,
    /// Lines that are lost.
    pub lost_lines: f64,
    /// Its standard error.
    pub lost_lines_se: f64,
    /// The cost of strengthening, plus the storm's for each storm that is counted.
    pub added_cost: f64,
    /// Its standard error.
    pub added_cost_se: f64,
    /// What the anchors cost beyond ones with a factor of 1.
    pub strengthening_cost: f64,
    /// The whole cost of buying and laying them.
    pub installed_cost: f64,
    /// That, plus the storm's cost for each storm that is counted. It has the added cost's error.
    pub total_cost: f64,
    /// The cost of a storm.
    pub storm_cost: f64,
    /// Its standard error.
    pub storm_cost_se: f64,
    /// Its items.
    pub storm_cost_items: IndexMap<&'static str, f64>,
    /// Each anchor, in order.
    pub anchors: Vec<AnchorRisk>,
}

/// One anchor's part in the risk.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AnchorRisk {
    /// Its number.
    pub anchor: usize,
    /// Metres east.
    pub x_m: f64,
    /// Metres north.
    pub y_m: f64,
    /// The numbers of the berths that it holds.
    pub berths: Vec<usize>,
    /// Its overstrength factor.
    pub factor: f64,
    /// The probability that it fails.
    pub p_failure: f64,
    /// Its standard error.
    pub p_failure_se: f64,
    /// The share of the cost of damage that is due to cascades that began at it or in its lines.
    pub risk_share: f64,
    /// Its standard error.
    pub risk_share_se: f64,
}

/// Sums over storms.
#[derive(Clone)]
struct Sums {
    /// Failed turbines, failed anchors, lost lines, the failed anchors' lines, no failure, cost.
    farm: [Moments; 6],
    items: [Moments; Bill::ITEMS.len()],
    /// For each place at a berth, the lines whose anchors failed.
    places: [Moments; MAX_LINES],
    /// For each anchor, its failures.
    failures: Vec<Moments>,
    /// And the cost that began with it.
    blame: Vec<Moments>,
}

impl Sums {
    fn new(anchors: usize) -> Self {
        Self {
            farm: Default::default(),
            items: Default::default(),
            places: Default::default(),
            failures: vec![Moments::default(); anchors],
            blame: vec![Moments::default(); anchors],
        }
    }

    fn merge(&mut self, other: &Self) {
        merge(&mut self.farm, &other.farm);
        merge(&mut self.items, &other.items);
        merge(&mut self.places, &other.places);
        merge(&mut self.failures, &other.failures);
        merge(&mut self.blame, &other.blame);
    }
}

impl StormStudy {
    /// Meets the design with a sample of storms. `progress` is told how many more are done.
    pub fn risk(&self, sample: Sample, workers: &Workers, progress: impl Fn(u64) + Sync) -> Risk {
        self.risk_of(&self.model.factors, sample, workers, progress)
    }

    pub(super) fn risk_of(
        &self,
        factors: &[f64],
        sample: Sample,
        workers: &Workers,
        progress: impl Fn(u64) + Sync,
    ) -> Risk {
        let (prices, mut total) = (self.prices(factors), Sums::new(factors.len()));
        let block = |keys: &mut dyn ExactSizeIterator<Item = u64>| {
            let (mut sums, mut damage) = (Sums::new(factors.len()), Damage::new(self.plan()));
            let storms = keys.len() as u64;
            for key in keys {
                damage.clear();
                self.model.cascade.strike(key, factors, &mut damage);
                let costs = &self.model.costs;
                self.add(
                    &mut sums,
                    &damage,
                    costs.bill(&damage, &prices, costs.delays.draw_h(key)),
                );
            }
            progress(storms);
            sums
        };
        sample.in_blocks(workers, block, |sums| total.merge(&sums));
        self.sum_up(&total, sample, factors, &prices)
    }

    fn add(&self, sums: &mut Sums, damage: &Damage, bill: Bill) {
        let (plan, mut anchors, mut their_lines) = (self.plan(), 0, 0);
        for anchor in damage.failed_anchors() {
            anchors += 1;
            sums.failures[anchor] += 1.0;
            for &line in &plan.anchors[anchor].lines {
                their_lines += 1;
                sums.places[plan.berth_and_place(line).1] += 1.0;
            }
        }
        // The bill is shared among the storm's cascades by the lines that each has lost.
        let lost = damage.failures().iter().filter(|failure| matches!(failure.item, Item::Line(_)));
        let mut origins: Vec<_> =
            lost.map(|&failure| damage.anchor_at(damage.first_cause(failure).item)).collect();
        origins.sort_unstable();
        for cascade in origins.chunk_by(|a, b| a == b) {
            sums.blame[cascade[0]] += bill.total() * cascade.len() as f64 / origins.len() as f64;
        }
        let (turbines, is_sound) = (damage.failed_berths().len(), usize::from(origins.is_empty()));
        let counts = [turbines, anchors, origins.len(), their_lines, is_sound];
        let values = counts.into_iter().map(|count| count as f64).chain([bill.total()]);
        sums.farm.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        sums.items.iter_mut().zip(bill.0).for_each(|(sum, value)| *sum += value);
    }

    fn sum_up(&self, sums: &Sums, sample: Sample, factors: &[f64], prices: &[f64]) -> Risk {
        let [turbines, anchors, lines, their_lines, sound, cost] =
            sums.farm.map(|sum| sample.estimate(sum));
        let berths = self.plan().berths() as f64;
        let (p_turbine, p_turbine_se) = (turbines.0 / berths, turbines.1 / berths);
        let (p_index, p_index_se) = if self.storms.behaviour.departures().index_of_anchors {
            let holds = sums.places.map(|sum| 1.0 - sample.estimate(sum).0 / berths);
            let (all_hold, most) =
                (holds.iter().product::<f64>(), &holds[..self.plan().lines_per_berth]);
            // To first order, with the steepest of the places' nearly equal slopes.
            let slope = all_hold / most.iter().copied().fold(1.0, f64::min).max(f64::MIN_POSITIVE);
            (1.0 - all_hold, slope * their_lines.1 / berths)
        } else {
            (p_turbine, p_turbine_se)
        };
        let beta = Some(upper_quantile(p_index)).filter(|beta| beta.is_finite());
        let (counted, strengthening_cost) =
            (self.storms.costs.storms_counted, self.strengthening_cost(prices));
        let installed_cost =
            prices.iter().map(|price| price + self.storms.costs.anchor_laying).sum();
        let items = sums.items.map(|sum| sample.estimate(sum).0);
        Risk {
            storms: sample.storms,
            seed: sample.seed,
            behaviour: match self.storms.behaviour {
                Behaviour::Corrected => "corrected",
                Behaviour::Published(_) => "published",
            },
            profile: self.storms.profile.clone(),
            currency: self.world.economics.currency.clone(),
            p_turbine,
            p_turbine_se,
            p_index,
            p_index_se,
            beta,
            beta_se: beta.map(|beta| p_index_se * TAU.sqrt() * libm::exp(beta * beta / 2.0)),
            p_no_failure: sound.0,
            p_no_failure_se: sound.1,
            failed_anchors: anchors.0,
            failed_anchors_se: anchors.1,
            lost_lines: lines.0,
            lost_lines_se: lines.1,
            added_cost: strengthening_cost + counted * cost.0,
            added_cost_se: counted * cost.1,
            strengthening_cost,
            installed_cost,
            total_cost: installed_cost + counted * cost.0,
            storm_cost: cost.0,
            storm_cost_se: cost.1,
            storm_cost_items: Bill::ITEMS.into_iter().zip(items).collect(),
            anchors: self.anchor_risks(sums, sample, factors),
        }
    }

    fn anchor_risks(&self, sums: &Sums, sample: Sample, factors: &[f64]) -> Vec<AnchorRisk> {
        let all: f64 = sums.blame.iter().map(|&sum| sample.estimate(sum).0).sum();
        let (plan, all) = (self.plan(), all.max(f64::MIN_POSITIVE));
        let risks = plan.anchors.iter().enumerate().map(|(index, site)| {
            let (p_failure, p_failure_se) = sample.estimate(sums.failures[index]);
            let (blame, blame_se) = sample.estimate(sums.blame[index]);
            AnchorRisk {
                anchor: index + 1,
                x_m: site.at.x_m,
                y_m: site.at.y_m,
                berths: site.lines.iter().map(|&line| plan.berth_and_place(line).0 + 1).collect(),
                factor: factors[index],
                p_failure,
                p_failure_se,
                risk_share: blame / all,
                risk_share_se: blame_se / all,
            }
        });
        risks.collect()
    }

    /// The added cost alone. The wait for the weather takes its mean, which only removes noise.
    pub(super) fn added_cost(&self, factors: &[f64], sample: Sample, workers: &Workers) -> f64 {
        let (prices, delay_h) = (self.prices(factors), self.model.costs.delays.mean_h());
        let block = |keys: &mut dyn ExactSizeIterator<Item = u64>| {
            let mut damage = Damage::new(self.plan());
            keys.map(|key| self.storm_cost(key, (factors, &prices), delay_h, &mut damage)).sum()
        };
        let mut total = 0.0;
        sample.in_blocks(workers, block, |cost: f64| total += cost);
        self.strengthening_cost(&prices) + total / sample.storms as f64
    }

    /// What one storm adds to the cost of a design.
    pub(super) fn storm_cost(
        &self,
        key: u64,
        (factors, prices): (&[f64], &[f64]),
        delay_h: f64,
        damage: &mut Damage,
    ) -> f64 {
        damage.clear();
        self.model.cascade.strike(key, factors, damage);
        self.storms.costs.storms_counted * self.model.costs.bill(damage, prices, delay_h).total()
    }
}

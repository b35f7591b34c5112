//! Predictive, opportunistic maintenance, and how the operator plans it.

use indexmap::IndexMap;
use windmoor_physics::maintenance as model;

use super::{FRACTION, Life, MONEY, Work, World};
use crate::notation::Bounds;

/// A prediction can be above 1.
const WEAR: Bounds = 0.0..=2.0;
const AGE_KEPT: Bounds = 0.01..=0.99;
const VARIANCE: Bounds = 1e-6..=0.25;
const POWER: Bounds = 0.0..=20.0;
const LIVES: Bounds = 100.0..=1e8;

section! {
    /// Cycles of maintenance that go by predictions of wear, which is a part's age over its life.
    pub struct Maintenance {
        /// The parts that are watched, each by the name of its failure mode. A name covers every
        /// type of turbine, cable and substation that has such a mode.
        parts: IndexMap<String, MaintainedPart>;
        /// The policy, until the operator plans another.
        thresholds: Thresholds = Thresholds::default();
        /// The time from one review of the predictions to the next.
        review_days: f64 = 25.0, in 0.5..=3_650.0;
        /// How predictions err.
        prediction: Prediction = Prediction::default();
        /// How major repairs turn out.
        repairs: MajorRepairs = MajorRepairs::default();
        /// How a cycle's work is done.
        execution: Execution = Execution::Jobs;
        /// The priority of a cycle's jobs.
        priority: u32 = 0, in 0.0..=1e6;
        /// What the planner takes a cycle to cost, and what one is charged if it is done at once.
        tariff: Tariff = Tariff::default();
        /// Where the operator's first beliefs differ from the truth.
        beliefs: Beliefs = Beliefs::default();
        /// When and how the operator chooses new thresholds.
        planning: Planning = Planning::default();
    }
}

section! {
    /// What a cycle can do to a part that has not failed.
    pub struct MaintainedPart {
        /// The work that makes it new.
        replacement: Work;
        /// The work of a major repair that would leave it no age. A real one takes a share of these
        /// hours and this cost.
        major_repair: Work;
        /// The work on a young part, which leaves its age as it is. With `None` it is left alone.
        basic_repair: Option<Work> = None;
    }
}

section! {
    /// A policy.
    pub struct Thresholds {
        /// In a cycle, a part with at least this predicted wear gets a major repair.
        repair_from: f64 = 0.5, in WEAR;
        /// One with at least this is aged, and is replaced.
        replace_from: f64 = 0.95, in WEAR;
        /// A cycle opens after a failure, or when this share of the parts, and at least one, is aged.
        aged_share: f64 = 0.0, in FRACTION;
    }
}

section! {
    /// The error of a predicted wear. Its size is that of a normal number whose mean and standard
    /// deviation are both `error + error_growth * (1 - wear)`, and its sign is a coin's toss.
    pub struct Prediction {
        /// The error for a part that is about to fail.
        error: f64 = 0.01, in FRACTION;
        /// What a whole life still to come adds to it.
        error_growth: f64 = 0.02, in FRACTION;
        /// Whether a part keeps its error's sign and standard score for life. If not, each review
        /// draws them anew.
        kept_for_life: bool = false;
    }
}

section! {
    /// A major repair leaves a share q of a part's age, and takes (1 - q) to some power of its
    /// `major_repair`.
    pub struct MajorRepairs {
        /// The mean of q at each level. The levels share the wears between the two thresholds
        /// equally, the first taking the youngest.
        age_kept: Vec<f64> = vec![0.6667, 0.3333], in AGE_KEPT;
        /// The variance of q, which has a Beta distribution.
        age_kept_variance: f64 = 0.01, in VARIANCE;
        /// The power for the cost, which each repair draws.
        cost_exponent: Exponent = Exponent::default();
        /// The power for the hours.
        time_exponent: Exponent = Exponent::default();
    }
}

section! {
    /// A normally distributed power. A draw below 0 counts as 0.
    pub struct Exponent {
        /// Its mean.
        mean: f64 = 2.0, in POWER;
        /// Its standard deviation.
        deviation: f64 = 0.5, in POWER;
    }
}

choice! {
    /// How a cycle's work is done.
    #[derive(Copy)]
    pub enum Execution {
        /// As jobs like any others. A failure's repair does not wait for a cycle.
        Jobs,
        /// As in Li et al.: a failure waits for the next review, every action takes effect at once,
        /// and `tariff` is charged. No vessel sails.
        AtOnce,
    }
}

section! {
    /// A cycle's charges. Each action also pays the day rates of the vessels that it names.
    pub struct Tariff {
        /// Paid for each cycle. `None` sums the mobilisation of the vessels that the parts need.
        cycle_cost: Option<f64> = None, in MONEY;
        /// How long a failed asset waits for them. `None` takes the longest of their charters'
        /// notices and, with real jobs, goes on to the mean of the waits that have been seen.
        mobilisation_days: Option<f64> = None, in 0.0..=3_650.0;
        /// The hours of work that make a day.
        hours_per_day: f64 = 12.0, in 1.0..=24.0;
        /// Whether each action's days are rounded up.
        whole_days: bool = false;
        /// A technician's pay for a day.
        technician_day_rate: f64 = 0.0, in MONEY;
    }
}

section! {
    /// First beliefs. Whatever is left out is believed as it is.
    pub struct Beliefs {
        /// Distributions of lives, by the names in `parts`.
        lives: IndexMap<String, Life> = IndexMap::new();
        /// In place of `prediction.error_growth`.
        error_growth: Option<f64> = None, in FRACTION;
        /// In place of `repairs.age_kept`, with as many levels.
        age_kept: Option<Vec<f64>> = None, in AGE_KEPT;
        /// In place of `repairs.age_kept_variance`.
        age_kept_variance: Option<f64> = None, in VARIANCE;
        /// In place of `repairs.cost_exponent`.
        cost_exponent: BelievedExponent = BelievedExponent::default();
        /// In place of `repairs.time_exponent`.
        time_exponent: BelievedExponent = BelievedExponent::default();
    }
}

section! {
    /// What is believed of a power.
    pub struct BelievedExponent {
        /// In place of its mean.
        mean: Option<f64> = None, in POWER;
        /// In place of its standard deviation.
        deviation: Option<f64> = None, in POWER;
    }
}

section! {
    /// The choice of the thresholds that lose least from now to the end of the run.
    pub struct Planning {
        /// The years from the start to the first choice, and between choices. With `None` the
        /// thresholds never change.
        every_years: Option<u32> = None, in 1.0..=500.0;
        /// The parameters that the planner uses.
        parameters: Knowledge = Knowledge::Believed;
        /// Whether it sees the true life of each running part, as that of Li et al. does. If not,
        /// it infers that from the part's age and one prediction.
        sees_true_lives: bool = false;
        /// When it learns, the first beliefs count for this many records of each quantity.
        prior_records: f64 = 20.0, in 1.0..=1e9;
        /// And each year brings this many records of each quantity from other farms.
        outside_records_per_year: u32 = 0, in 0.0..=1_000.0;
        /// How it searches.
        method: SearchMethod = SearchMethod::Race;
        /// The size of a race.
        race: Race = Race::default();
        /// The settings of a swarm.
        swarm: Swarm = Swarm::default();
        /// The thresholds that it may choose.
        bounds: ThresholdBounds = ThresholdBounds::default();
        /// The search that chose `thresholds`, as `optimize maintenance` writes it. A run's facts
        /// then open with that decision and its beliefs.
        first_decision: Option<FirstDecision> = None;
    }
}

section! {
    /// A search that was made before the run.
    pub struct FirstDecision {
        /// The lives that it simulated.
        lives_simulated: f64, in 0.0..=1e15;
        /// What it expected to lose in a year.
        expected_loss_per_year: f64, in 0.0..=1e18;
    }
}

section! {
    /// The range of each threshold.
    pub struct ThresholdBounds {
        /// For `repair_from`.
        repair_from: ThresholdRange = ThresholdRange { low: 0.1, high: 1.0 };
        /// For `replace_from`.
        replace_from: ThresholdRange = ThresholdRange { low: 0.8, high: 1.0 };
        /// For `aged_share`.
        aged_share: ThresholdRange = ThresholdRange { low: 0.0, high: 0.2 };
    }
}

section! {
    /// A range, with both its ends.
    pub struct ThresholdRange as row {
        /// The lowest value.
        low: f64, in WEAR;
        /// The highest.
        high: f64, in WEAR;
    }
}

choice! {
    /// The parameters that a planner uses.
    #[derive(Copy)]
    pub enum Knowledge {
        /// The first beliefs.
        Believed,
        /// Those, estimated anew before each choice from all that has been seen.
        Learned,
        /// The true ones.
        True,
    }
}

choice! {
    /// A way to search for thresholds.
    #[derive(Copy)]
    pub enum SearchMethod {
        /// Many policies run a few lives on the same random numbers, and ever fewer run ever more.
        Race,
        /// The particle swarm of Li et al.
        Swarm,
    }
}

section! {
    /// The lives that a race simulates, in all.
    pub struct Race {
        /// For the first thresholds, which `optimize maintenance` chooses.
        first_lives: u32 = 30_000, in LIVES;
        /// For each later choice.
        later_lives: u32 = 3_300, in LIVES;
    }
}

section! {
    /// A particle swarm with a constriction coefficient.
    pub struct Swarm {
        /// Its size.
        particles: u32 = 30, in 2.0..=1_000.0;
        /// How often each particle is valued.
        iterations: u32 = 40, in 1.0..=1_000.0;
        /// The lives in each valuation.
        lives: u32 = 400, in 1.0..=1e5;
        /// The pull towards a particle's own best place, and the same towards the swarm's.
        acceleration: f64 = 2.05, in 0.0..=10.0;
        /// The factor on each new velocity.
        constriction: f64 = 0.73, in FRACTION;
    }
}

impl World {
    /// How many parts are watched in the whole farm.
    pub fn maintained_parts(&self) -> usize {
        let Some(maintenance) = &self.maintenance else { return 0 };
        let of_type = |upkeep: super::Upkeep| {
            let watched = upkeep.failures.iter().filter(|of| maintenance.parts.contains_key(of.0));
            let units = watched.map(|(name, mode)| upkeep.units(mode.part_name(name)) as usize);
            upkeep.assets.saturating_mul(units.sum())
        };
        self.upkeep().into_iter().map(of_type).fold(0, usize::saturating_add)
    }
}

impl MaintainedPart {
    /// Each action that it has, by the name of its field.
    pub fn actions(&self) -> impl Iterator<Item = (&'static str, &Work)> {
        let basic = self.basic_repair.as_ref().map(|work| ("basic_repair", work));
        [("replacement", &self.replacement), ("major_repair", &self.major_repair)]
            .into_iter()
            .chain(basic)
    }
}

impl Thresholds {
    /// The policy for a farm with so many parts.
    pub fn among(&self, parts: usize) -> model::Thresholds {
        let aged_parts = model::Thresholds::count(self.aged_share, parts);
        model::Thresholds {
            repair_from: self.repair_from,
            replace_from: self.replace_from,
            aged_parts,
        }
    }

    /// The fields that give a policy to a farm with so many parts.
    pub fn of(policy: &model::Thresholds, parts: usize) -> Self {
        let millionths = u64::from(policy.aged_parts) * 1_000_000 / parts.max(1) as u64;
        let aged_share = millionths as f64 / 1e6;
        Self { repair_from: policy.repair_from, replace_from: policy.replace_from, aged_share }
    }
}

impl Life {
    /// The distribution.
    pub fn law(&self) -> model::LifeLaw {
        match self {
            Self::Weibull(life) => {
                model::LifeLaw::Weibull { scale_h: life.scale_h, shape: life.shape }
            }
            Self::Normal(life) => model::LifeLaw::Normal {
                hours: model::Normal { mean: life.mean_h, deviation: life.mean_h * life.deviation },
                shortest_h: life.mean_h * life.shortest,
            },
        }
    }
}

impl Maintenance {
    /// The parameters under some beliefs, for kinds of part that have these names and true lives.
    pub fn parameters(&self, beliefs: &Beliefs, kinds: &[(&str, &Life)]) -> model::Parameters {
        let (repairs, prediction) = (&self.repairs, &self.prediction);
        let variance = beliefs.age_kept_variance.unwrap_or(repairs.age_kept_variance);
        let means = beliefs.age_kept.as_ref().unwrap_or(&repairs.age_kept);
        let normal = |believed: &BelievedExponent, truth: &Exponent| model::Normal {
            mean: believed.mean.unwrap_or(truth.mean),
            deviation: believed.deviation.unwrap_or(truth.deviation),
        };
        let law = |&(name, life): &(&str, &Life)| beliefs.lives.get(name).unwrap_or(life).law();
        model::Parameters {
            lives: kinds.iter().map(law).collect(),
            prediction: model::Prediction {
                error: prediction.error,
                error_growth: beliefs.error_growth.unwrap_or(prediction.error_growth),
                is_kept: prediction.kept_for_life,
            },
            levels: means.iter().map(|&mean| model::Quality { mean, variance }).collect(),
            cost_exponent: normal(&beliefs.cost_exponent, &repairs.cost_exponent),
            time_exponent: normal(&beliefs.time_exponent, &repairs.time_exponent),
        }
    }
}

impl Planning {
    /// The method for the first choice, or for a later one.
    pub fn method(&self, is_first: bool) -> model::Method {
        let (race, swarm) = (&self.race, &self.swarm);
        match self.method {
            SearchMethod::Race if is_first => model::Method::Race(race.first_lives.into()),
            SearchMethod::Race => model::Method::Race(race.later_lives.into()),
            SearchMethod::Swarm => model::Method::Swarm(model::Swarm {
                particles: swarm.particles as usize,
                iterations: swarm.iterations as usize,
                lives: swarm.lives.into(),
                acceleration: swarm.acceleration,
                constriction: swarm.constriction,
            }),
        }
    }

    /// The thresholds that may be chosen for a farm with so many parts.
    pub fn bounds(&self, parts: usize) -> model::Bounds {
        let ThresholdBounds { repair_from, replace_from, aged_share } = &self.bounds;
        let count = |share| model::Thresholds::count(share, parts);
        model::Bounds {
            repair_from: repair_from.low..=repair_from.high,
            replace_from: replace_from.low.max(repair_from.low)..=replace_from.high,
            aged_parts: count(aged_share.low)..=count(aged_share.high),
        }
    }
}

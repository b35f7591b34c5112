//! The two reference cases for O&M simulators, beside their published results.

mod published;

use indexmap::IndexMap;
use serde::Serialize;
use windmoor_replays::Id;
use windmoor_replays::results::{Metric, Results};
use windmoor_replays::terms::Wait;

use self::published::{AVAILABILITY, DIRECT_COST};
use crate::{Ensemble, Error, Scenario, Statistics, Workers};

/// Something that a run is measured by. Money is in millions a year.
#[derive(Clone, Copy, Debug)]
enum Figure {
    /// A metric that is a share.
    Percent(&'static str),
    /// The sum of some accounts.
    Cost(&'static [&'static str]),
    LostProduction,
    /// All the costs of one class of vessel.
    ClassCost(&'static str),
    /// Days for each turbine and year, on account of one failure mode or service.
    DaysDown(&'static str),
    /// Percent of the time.
    Waiting(Wait),
}

impl Figure {
    fn of(self, results: &Results, metrics: &[Metric]) -> f64 {
        let metric = |name: &str| {
            let found = metrics.iter().find(|metric| metric.name == name);
            found.expect("the reference cases name real metrics").value
        };
        let cost = |account: &&str| metric(&format!("{account}_cost_per_year")) / 1e6;
        match self {
            Self::Percent(name) => 100.0 * metric(name),
            Self::Waiting(wait) => 100.0 * metric(&format!("{}_downtime", wait.name())),
            Self::Cost(accounts) => accounts.iter().map(cost).sum(),
            Self::LostProduction => metric("revenue_loss_per_year") / 1e6 - cost(&"direct"),
            Self::ClassCost(name) => {
                let vessels = results.vessels.iter();
                let class =
                    vessels.filter(|vessel| results.class_names[vessel.class.index()] == name);
                let cents: i128 = class.map(|vessel| vessel.tally.total_cost_cents()).sum();
                cents as f64 / 1e8 / results.years_read()
            }
            Self::DaysDown(name) => {
                let tasks = results.tasks.iter().filter(|(task, _)| task.name == name);
                let down_s: i64 = tasks.map(|(_, tally)| tally.lost().down_s).sum();
                let turbine_years = results.turbines().count() as f64 * results.years_read();
                down_s as f64 / 86_400.0 / turbine_years
            }
        }
    }
}

/// One of our figures beside those of the published models.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Beside {
    /// Our mean over the runs.
    pub mean: f64,
    /// Its standard error.
    pub se: f64,
    /// Each model's figure.
    pub published: IndexMap<&'static str, f64>,
    /// How far ours lies above the highest of those, or below the lowest; 0 between them.
    pub outside_by: f64,
}

impl Beside {
    fn new(ours: Statistics, models: &[&'static str], values: &[f64]) -> Self {
        let published = models.iter().copied().zip(values.iter().copied()).collect();
        let mut beside = Self { mean: ours.mean, se: ours.se, published, outside_by: 0.0 };
        let (low, high) = beside.range();
        beside.outside_by = ours.mean - ours.mean.clamp(low, high);
        beside
    }

    /// The lowest and the highest published figure.
    pub fn range(&self) -> (f64, f64) {
        let values = self.published.values().copied();
        (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max))
    }
}

/// One variant of Dinwoodie et al.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Variant {
    /// In percent.
    pub time_availability: Beside,
    /// In millions a year.
    pub direct_cost: Beside,
    /// Whether availability moves from the base case as the models' does, unless they disagree.
    pub same_direction: Option<bool>,
}

/// A world with one rule changed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The built-in world.
    pub world: &'static str,
    /// The change, in words.
    pub change: &'static str,
    /// The same, as `--set` takes it.
    pub settings: &'static [&'static str],
    /// In percent.
    pub time_availability: f64,
    /// In millions a year.
    pub direct_cost: f64,
    /// The percent of the time that turbines stood still, by what they waited for.
    pub downtime: IndexMap<&'static str, f64>,
}

/// What `validate logistics` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ReferenceCases {
    /// The runs of each world.
    pub runs: usize,
    /// The base case of Dinwoodie et al., by figure.
    pub dinwoodie: IndexMap<&'static str, Beside>,
    /// It and its variants, by world.
    pub variants: IndexMap<&'static str, Variant>,
    /// The baseline of IEA Wind Task 26, by figure.
    pub iea26: IndexMap<&'static str, Beside>,
    /// What single rules are worth.
    pub sensitivities: Vec<Sensitivity>,
}

fn same_direction(base: &Beside, variant: &Beside) -> Option<bool> {
    let changes =
        || variant.published.values().zip(base.published.values()).map(|(to, from)| to - from);
    let (rises, falls) =
        (changes().any(|change| change > 0.0), changes().any(|change| change < 0.0));
    (rises != falls).then_some(if rises {
        variant.mean > base.mean
    } else {
        variant.mean < base.mean
    })
}

impl ReferenceCases {
    /// How many ensembles [`Self::run`] makes.
    pub const ENSEMBLES: usize = 2 + published::VARIANTS.len() + published::RULES.len();

    /// Runs every case. `open` compiles a built-in world with some settings laid on it.
    pub fn run(
        ensemble: &Ensemble,
        workers: &Workers,
        open: impl Fn(&str, &[&str]) -> Result<Scenario, Error>,
    ) -> Result<Self, Error> {
        let measure = |world: &str, settings: &[&str], figures: &[Figure]| {
            let scenario = open(world, settings)?;
            let run = |index| {
                let results = scenario.run(ensemble.seed(index)).results;
                let metrics = results.metrics();
                figures.iter().map(|figure| figure.of(&results, &metrics)).collect::<Vec<_>>()
            };
            let runs = workers.map(ensemble.runs(), run);
            let column = |place| {
                Statistics::of(&Vec::from_iter(runs.iter().map(|values: &Vec<f64>| values[place])))
            };
            Ok::<Vec<_>, Error>((0..figures.len()).map(column).collect())
        };
        let case = |world, models, rows: &[(&'static str, Figure, &[f64])]| {
            let ours = measure(world, &[], &rows.iter().map(|row| row.1).collect::<Vec<_>>())?;
            let rows = rows.iter().zip(ours);
            Ok::<_, Error>(
                rows.map(|(row, ours)| (row.0, Beside::new(ours, models, row.2))).collect(),
            )
        };
        let models = published::DINWOODIE_MODELS;
        let dinwoodie = case("dinwoodie", models, published::DINWOODIE)?;
        let iea26 = case("iea26", published::IEA26_MODELS, published::IEA26)?;

        let mut variants = IndexMap::<_, Variant>::new();
        for (world, availabilities, costs) in published::VARIANTS {
            let ours = measure(world, &[], &[AVAILABILITY, DIRECT_COST])?;
            let time_availability = Beside::new(ours[0], models, availabilities);
            let base = variants.first().map(|(_, base)| &base.time_availability);
            let same_direction = base.and_then(|base| same_direction(base, &time_availability));
            let direct_cost = Beside::new(ours[1], models, costs);
            variants.insert(*world, Variant { time_availability, direct_cost, same_direction });
        }

        let figures = [&[AVAILABILITY, DIRECT_COST][..], &Wait::ALL.map(Figure::Waiting)].concat();
        let sensitivity = |&(world, change, settings): &(_, _, _)| {
            let means: Vec<_> =
                measure(world, settings, &figures)?.iter().map(|of| of.mean).collect();
            let downtime = Wait::ALL.map(Wait::name).into_iter().zip(means[2..].iter().copied());
            let (time_availability, direct_cost, downtime) =
                (means[0], means[1], downtime.collect());
            Ok(Sensitivity { world, change, settings, time_availability, direct_cost, downtime })
        };
        let sensitivities =
            published::RULES.iter().map(sensitivity).collect::<Result<_, Error>>()?;
        Ok(Self { runs: ensemble.runs(), dinwoodie, variants, iea26, sensitivities })
    }
}

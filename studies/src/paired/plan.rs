//! Which runs are wanted, and the making of them.

use std::sync::{Mutex, PoisonError};

use windmoor_replays::Digest;
use windmoor_worlds::Problem;

use super::variants::Variant;
use super::{Confidence, Journal, RunRow, Sample, Variants, WorldKey};
use crate::cluster::{Cluster, Errands, Keep};
use crate::{Ensemble, Error, MAX_RUNS, Scenario, Workers};

/// Fewer seeds than this say too little of the noise to stop on.
const FEWEST_SEEDS_TO_STOP: usize = 5;

/// A run that is still to be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunOrder {
    /// The place of its world in the plan.
    pub world: usize,
    /// Its seed.
    pub seed: u64,
}

/// When there are seeds enough.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    pub(crate) metric: usize,
    pub(crate) of_difference: bool,
    pub(crate) half_width: f64,
    pub(crate) max_seeds: usize,
}

/// Checked worlds, in pairs, and the seeds on which all of them are run.
#[derive(Debug)]
pub struct Plan {
    variants: Variants,
    /// The places of each point's world and of its baseline's.
    pub(crate) pairs: Vec<[usize; 2]>,
    pub(crate) seeds: Ensemble,
    pub(crate) confidence: f64,
    pub(crate) precision: Option<Precision>,
}

impl Plan {
    pub(crate) fn new(
        mut variants: Variants,
        pairs: Vec<[usize; 2]>,
        seeds: Ensemble,
        confidence: f64,
        precision: Option<Precision>,
    ) -> Result<Self, Error> {
        if !(0.5..1.0).contains(&confidence) {
            let cure = "give at least 0.5 and less than 1, such as 0.95";
            return Err(Problem::new(format!("a confidence cannot be {confidence}"), cure).into());
        }
        let most_seeds = precision.map_or(0, |precision| precision.max_seeds).max(seeds.runs());
        Ensemble::new(seeds.seed(0), most_seeds)?;
        Self::check_size(variants.list.len(), most_seeds)?;
        let mut currencies = variants.list.values().map(|variant| &variant.currency);
        if let Some(ours) = currencies.next()
            && let Some(other) = currencies.find(|&other| other != ours)
        {
            let message =
                format!("the worlds count in {ours} and {other}, which cannot be compared");
            let cure = "convert one world's prices and costs, and give both the same \
                        `economics.currency`; if only the label is wrong, pass --set \
                        economics.currency=LABEL";
            return Err(Problem::new(message, cure).into());
        }
        // A scenario's own warnings cost a compilation, which must stay small beside the runs.
        let (worlds, mut earlier) = (variants.list.len(), None);
        for index in 0..worlds.min((worlds * seeds.runs() / 10).clamp(8, 200)) {
            let scenario = variants.scenario(index, earlier.as_ref())?;
            variants.warnings.extend(scenario.warnings());
            earlier = Some(scenario);
        }
        Ok(Self { variants, pairs, seeds, confidence, precision })
    }

    /// Refuses more runs than can be held.
    pub(crate) fn check_size(worlds: usize, seeds: usize) -> Result<(), Problem> {
        if worlds.saturating_mul(seeds) <= MAX_RUNS {
            return Ok(());
        }
        Err(Problem::new(
            format!("{worlds} worlds on {seeds} seeds are more than the limit of {MAX_RUNS} runs"),
            "ask for fewer runs or fewer points",
        ))
    }

    /// What the user should know before trusting the results.
    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.variants.warnings.iter()
    }

    /// How many distinct worlds there are.
    fn worlds(&self) -> usize {
        self.variants.list.len()
    }

    /// The name under which its runs go into a journal.
    pub fn key(&self, world: usize) -> &WorldKey {
        self.variants.list.get_index(world).expect("the plan has that world").0
    }

    pub(crate) fn variant(&self, world: usize) -> &Variant {
        &self.variants.list[world]
    }

    fn row<'a>(&self, journal: &'a Journal, order: RunOrder) -> Option<&'a RunRow> {
        journal.get(self.key(order.world), self.variant(order.world).years, order.seed)
    }

    fn orders(&self, world: usize, seeds: usize) -> impl Iterator<Item = RunOrder> {
        (0..seeds).map(move |index| RunOrder { world, seed: self.seeds.seed(index) })
    }

    fn missing(&self, journal: &Journal, seeds: usize) -> impl Iterator<Item = RunOrder> {
        let orders = (0..self.worlds()).flat_map(move |world| self.orders(world, seeds));
        orders.filter(|&order| self.row(journal, order).is_none())
    }

    /// The seeds for each world, as far as the runs in the journal can tell.
    ///
    /// Towards a precision, they grow in rounds to what the noise so far calls for, but at most
    /// double. The rounds depend on the results alone, and not on the order in which they came.
    fn seeds_needed(&self, journal: &Journal) -> usize {
        let Some(precision) = self.precision else { return self.seeds.runs() };
        let mut seeds = self.seeds.runs().max(FEWEST_SEEDS_TO_STOP.min(precision.max_seeds));
        while seeds < precision.max_seeds && self.missing(journal, seeds).next().is_none() {
            let excess = self.widest(journal, precision, seeds) / precision.half_width;
            if excess <= 1.0 {
                break;
            }
            let called_for = (seeds as f64 * excess * excess).ceil() as usize;
            seeds = called_for.clamp(seeds + 1, 2 * seeds).min(precision.max_seeds);
        }
        seeds
    }

    /// Half of the widest of the intervals that a precision concerns.
    pub(crate) fn widest(&self, journal: &Journal, precision: Precision, seeds: usize) -> f64 {
        let half_widths = self.samples_of(journal, seeds).map(|sample| {
            let contrast = sample.metric(precision.metric);
            let of = if precision.of_difference { contrast.difference } else { contrast.own };
            of.high.map_or(f64::INFINITY, |high| high - of.mean)
        });
        half_widths.fold(0.0, f64::max)
    }

    /// The runs that it wants and the journal has, by world and seed.
    pub fn made<'a>(&'a self, journal: &'a Journal) -> impl Iterator<Item = (&'a WorldKey, u64)> {
        let seeds = self.seeds_needed(journal);
        let orders = (0..self.worlds()).flat_map(move |world| self.orders(world, seeds));
        let made = orders.filter(|&order| self.row(journal, order).is_some());
        made.map(|order| (self.key(order.world), order.seed))
    }

    /// The runs to make next, world by world. The plan is finished when there are none.
    pub fn wanted(&self, journal: &Journal) -> Vec<RunOrder> {
        self.missing(journal, self.seeds_needed(journal)).collect()
    }

    /// Makes every run that is wanted. Before each round, `round` is told how many runs it has,
    /// and gives what to call after each of them.
    pub fn run<Done: Fn() + Sync>(
        &self,
        workers: &Workers,
        journal: &mut Journal,
        mut round: impl FnMut(usize) -> Done,
    ) -> Result<(), Error> {
        loop {
            let orders = self.wanted(journal);
            if orders.is_empty() {
                return Ok(());
            }
            self.make(&orders, workers, &Mutex::new(journal), round(orders.len()))?;
        }
    }

    /// Has a cluster make every run that is wanted.
    pub fn run_on(&self, cluster: &mut dyn Cluster, journal: &mut Journal) -> Result<(), Error> {
        loop {
            let orders = self.wanted(journal);
            if orders.is_empty() {
                return Ok(());
            }
            let mut errands = Errands::new(cluster, orders.len());
            for orders in orders.chunk_by(|a, b| a.world == b.world) {
                let (world, seeds) = (orders[0].world, orders.iter().map(|order| order.seed));
                let keep = Keep::Row(self.key(world).clone());
                errands.send(&self.variants.pack(world)?, seeds.collect(), &keep)?;
            }
            errands.collect(|row| journal.add(row))?;
        }
    }

    fn make(
        &self,
        orders: &[RunOrder],
        workers: &Workers,
        journal: &Mutex<&mut Journal>,
        done: impl Fn() + Sync,
    ) -> Result<(), Error> {
        // A world is compiled for its first run and dropped after its last.
        let mut uses = vec![(0_usize, None::<Scenario>); self.worlds()];
        orders.iter().for_each(|order| uses[order.world].0 += 1);
        let uses: Vec<_> = uses.into_iter().map(Mutex::new).collect();
        let latest = Mutex::new(None);
        let compile = |world| {
            let lock = || latest.lock().unwrap_or_else(PoisonError::into_inner);
            let earlier = lock().clone();
            let compiled = self.variants.scenario(world, earlier.as_ref());
            compiled.inspect(|scenario| *lock() = Some(scenario.clone()))
        };
        let work = |index: usize| {
            workers.halt().check()?;
            let RunOrder { world, seed } = orders[index];
            let scenario = {
                let (left, kept) = &mut *uses[world].lock().unwrap_or_else(PoisonError::into_inner);
                let scenario = kept.take().map_or_else(|| compile(world), Ok)?;
                *left -= 1;
                *kept = (*left > 0).then(|| scenario.clone());
                scenario
            };
            let outcome =
                scenario.run_unless(workers.halt(), seed, scenario.weather(seed), &mut []);
            let row = RunRow::new(self.key(world).clone(), &outcome?);
            journal.lock().unwrap_or_else(PoisonError::into_inner).add(row)?;
            done();
            Ok(())
        };
        workers.in_order(orders.len(), work, |made| made)
    }

    /// The runs of each pair of a finished plan.
    pub(crate) fn samples<'a>(&self, journal: &'a Journal) -> Result<Vec<Sample<'a>>, Error> {
        let seeds = self.seeds_needed(journal);
        match self.missing(journal, seeds).count() {
            0 => Ok(self.samples_of(journal, seeds).collect()),
            count => {
                Err(Problem::new(format!("{count} runs are missing"), "make them first").into())
            }
        }
    }

    fn samples_of<'a>(
        &self,
        journal: &'a Journal,
        seeds: usize,
    ) -> impl Iterator<Item = Sample<'a>> {
        let confidence = Confidence::new(self.confidence, seeds);
        self.pairs.iter().map(move |pair| {
            let [own, baseline] = pair.map(|world| {
                self.orders(world, seeds).filter_map(|order| self.row(journal, order)).collect()
            });
            let start_years = pair.map(|world| self.variant(world).start_year);
            Sample { own, baseline, start_years, confidence }
        })
    }

    /// The hash of all the runs' facts.
    pub(crate) fn digest(samples: &[Sample]) -> Digest {
        let rows = samples.iter().flat_map(|sample| sample.baseline.iter().chain(&sample.own));
        Digest::of_runs(&rows.map(|row| row.digest).collect::<Vec<_>>())
    }
}

//! Many runs of one scenario.

use windmoor_worlds::Problem;

use crate::{Error, Gathering, Outcome, Summary, Workers};

/// The most runs in one ensemble, whose metrics are all held for their percentiles.
pub(crate) const MAX_RUNS: usize = 1_000_000;

/// Runs on consecutive seeds.
#[derive(Clone, Copy, Debug)]
pub struct Ensemble {
    first_seed: u64,
    runs: usize,
}

impl Ensemble {
    /// Run `k`, counted from 0, has the seed `first_seed + k`.
    pub fn new(first_seed: u64, runs: usize) -> Result<Self, Error> {
        if !(1..=MAX_RUNS).contains(&runs) {
            return Err(Problem::new(
                format!("cannot make {runs} runs"),
                format!("ask for 1 to {MAX_RUNS}"),
            )
            .into());
        }
        if first_seed.checked_add(runs as u64 - 1).is_none() {
            return Err(Problem::new(
                "the seeds would pass the largest there is",
                "start from a lower seed",
            )
            .into());
        }
        Ok(Self { first_seed, runs })
    }

    /// That many runs on the seeds after these.
    pub(crate) fn followed_by(&self, runs: usize) -> Result<Self, Error> {
        Self::new(Self::new(self.seed(self.runs - 1), 2)?.seed(1), runs)
    }

    /// The number of runs.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// The seed of the run with that index.
    pub fn seed(&self, index: usize) -> u64 {
        self.first_seed + index as u64
    }

    /// Every seed, in order.
    pub(crate) fn seeds(&self) -> impl Iterator<Item = u64> {
        (0..self.runs).map(|index| self.seed(index))
    }

    /// Makes each run with `run`, and sums them up.
    pub fn summarise(
        &self,
        workers: &Workers,
        run: impl Fn(u64) -> Result<Outcome, Error> + Sync,
    ) -> Result<Summary, Error> {
        let mut gathering = Gathering::new(*self, None)?;
        gathering.run(workers, run)?;
        Ok(gathering.summary())
    }
}

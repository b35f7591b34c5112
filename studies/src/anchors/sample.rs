//! Series of storms, and sums over them that do not depend on the number of threads.

use std::convert::Infallible;
use std::ops::AddAssign;

use rand::Rng;
use windmoor_engine::stream;
use windmoor_physics::storm::storm_key;
use windmoor_worlds::Problem;

use crate::{Error, Workers};

/// The most storms in one sample.
const MAX_STORMS: u64 = 1_000_000_000;
/// Storms are summed in blocks of this many, and the blocks in order.
const BLOCK: u64 = 1_024;

/// The first storms of a seed's series. Every design meets the same ones.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub(super) seed: u64,
    series: u64,
    pub(super) storms: u64,
}

impl Sample {
    /// That many storms of the series by which designs are scored.
    pub fn new(seed: u64, storms: u64) -> Result<Self, Error> {
        if !(1..=MAX_STORMS).contains(&storms) {
            let cure = format!("ask for 1 to {MAX_STORMS}");
            return Err(Problem::new(format!("cannot draw {storms} storms"), cure).into());
        }
        Ok(Self::of(seed, "score", storms))
    }

    /// A series that shares no storm with those for other purposes.
    pub(super) fn of(seed: u64, purpose: &str, storms: u64) -> Self {
        Self { seed, series: stream(seed, ("storms", 1), purpose).next_u64(), storms }
    }

    /// Its first storms, one in `divisor` of them but no fewer than a block's.
    pub(super) fn part(self, divisor: u64) -> Self {
        Self { storms: (self.storms / divisor).max(BLOCK).min(self.storms), ..self }
    }

    /// Gives `work` the keys of each block's storms, and `take` its results in order.
    pub(super) fn in_blocks<T: Send>(
        self,
        workers: &Workers,
        work: impl Fn(&mut dyn ExactSizeIterator<Item = u64>) -> T + Sync,
        mut take: impl FnMut(T),
    ) {
        let block = |block: usize| {
            let first = block as u64 * BLOCK;
            let offsets = 0..BLOCK.min(self.storms - first) as u32;
            work(&mut offsets.map(|offset| storm_key(self.series, first + u64::from(offset))))
        };
        let Ok(()) = workers.in_order(self.storms.div_ceil(BLOCK) as usize, block, |result| {
            take(result);
            Ok::<_, Infallible>(())
        });
    }

    /// The mean of a quantity, and its standard error. Storms that added nothing count as 0.
    pub(super) fn estimate(self, sums: Moments) -> (f64, f64) {
        let count = self.storms as f64;
        let mean = sums.values / count;
        let variance = (sums.squares - mean * sums.values).max(0.0) / (count - 1.0).max(1.0);
        (mean, (variance / count).sqrt())
    }
}

/// The sums of a quantity and of its square.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    values: f64,
    squares: f64,
}

impl AddAssign<f64> for Moments {
    fn add_assign(&mut self, value: f64) {
        self.values += value;
        self.squares += value * value;
    }
}

/// Adds one list of sums to another.
pub(super) fn merge(ours: &mut [Moments], theirs: &[Moments]) {
    for (ours, theirs) in ours.iter_mut().zip(theirs) {
        ours.values += theirs.values;
        ours.squares += theirs.squares;
    }
}

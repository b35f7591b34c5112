//! The threads and the clock of one stage of a search.

use std::ops::Range;
use std::time::{Duration, Instant};

use windmoor_physics::layout::Host;

use super::{Budget, Means};

/// A part of a search's budget, with the means to spend it.
pub(super) struct Stage<'a> {
    pub(super) evaluations: u64,
    time: Option<Range<Instant>>,
    /// The part of the whole budget.
    shares: Range<f64>,
    means: Means<'a>,
}

impl<'a> Stage<'a> {
    /// Two stages, of which the first has that share. They end `reserve` before any deadline, or
    /// half way to it if that is later.
    pub(super) fn split(
        budget: Budget,
        reserve: Duration,
        share: f64,
        means: Means<'a>,
    ) -> [Self; 2] {
        let now = Instant::now();
        [0.0..share, share..1.0].map(|shares| match budget {
            Budget::Evaluations(all) => {
                let by = |share: f64| (all as f64 * share).ceil() as u64;
                Self { evaluations: by(shares.end) - by(shares.start), time: None, shares, means }
            }
            Budget::Until(deadline) => {
                let left = deadline.saturating_duration_since(now);
                let by = |share: f64| now + (left - reserve.min(left / 2)).mul_f64(share);
                Self {
                    evaluations: u64::MAX,
                    time: Some(by(shares.start)..by(shares.end)),
                    shares,
                    means,
                }
            }
        })
    }
}

impl Host for Stage<'_> {
    fn each<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        self.means.workers.map(count, work)
    }

    fn time_used(&self) -> f64 {
        match &self.time {
            _ if self.means.workers.halt().is_raised() => 1.0,
            Some(time) if time.is_empty() => 1.0,
            Some(time) => time.start.elapsed().div_duration_f64(time.end - time.start),
            None => 0.0,
        }
    }

    fn report(&self, evaluations: u64) {
        let spent = self.time_used().max(evaluations as f64 / self.evaluations as f64).min(1.0);
        if !self.means.workers.halt().is_raised() {
            (self.means.progress)(
                self.shares.start + spent * (self.shares.end - self.shares.start),
            );
        }
    }
}

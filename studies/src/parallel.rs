//! Independent pieces of work spread over threads, with their results taken in order.

use std::num::NonZeroUsize;

use rayon::prelude::*;
use windmoor_worlds::Problem;

use crate::{Error, Halt};

/// Each thread does this many pieces between two takings. More wastes less time at the end of a
/// batch; fewer holds less memory.
const PIECES_PER_THREAD: usize = 32;

/// A pool of threads.
pub struct Workers {
    pool: Option<rayon::ThreadPool>,
    halt: Halt,
}

impl Workers {
    /// A pool of that many threads, or of one for each core. One thread is the caller's own.
    pub fn new(threads: Option<NonZeroUsize>) -> Result<Self, Error> {
        let threads = threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        let pool =
            (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        let refused = |error| {
            Problem::new(format!("cannot start {threads} threads: {error}"), "ask for fewer")
        };
        Ok(Self { pool: pool.transpose().map_err(refused)?, halt: Halt::default() })
    }

    /// The same threads, whose work stops when `halt` is raised.
    pub fn halted_by(self, halt: Halt) -> Self {
        Self { halt, ..self }
    }

    /// What stops their work.
    pub fn halt(&self) -> &Halt {
        &self.halt
    }

    /// What `work` gives for each index below `count`.
    pub(crate) fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        self.map_while(count, |index| Some(work(index)))
    }

    /// The same, up to the first index for which it gives nothing.
    pub(crate) fn map_while<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize) -> Option<T> + Sync,
    ) -> Vec<T> {
        let mut done = Vec::new();
        let _ = self.in_order(count, work, |piece| piece.map(|piece| done.push(piece)).ok_or(()));
        done
    }

    /// Does `work` for each index below `count`, and gives the results to `take` in order, so that
    /// nothing depends on the number of threads. It stops at the first error.
    pub fn in_order<T: Send, E>(
        &self,
        count: usize,
        work: impl Fn(usize) -> T + Sync,
        mut take: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(pool) = self.pool.as_ref().filter(|_| count > 1) else {
            return (0..count).map(work).try_for_each(take);
        };
        let batch = pool.current_num_threads() * PIECES_PER_THREAD;
        (0..count).step_by(batch).try_for_each(|first| {
            let pieces = (first..count.min(first + batch)).into_par_iter().with_max_len(1);
            pool.install(|| pieces.map(&work).collect::<Vec<_>>())
                .into_iter()
                .try_for_each(&mut take)
        })
    }
}

//! The open jobs, each found by its number.

use std::ops::{Index, IndexMut};

use windmoor_replays::{Id, JobId};

use super::Job;

/// The place of a job that has ended.
const CLOSED: u32 = u32::MAX;

/// An event looks its job up a dozen times, so that takes two indices and no hash.
#[derive(Clone, Debug, Default)]
pub(crate) struct Jobs {
    /// In no order.
    open: Vec<Job>,
    /// The place in `open` of each job that has been raised, but for the first few.
    places: Vec<u32>,
    /// How many those are. All have ended, and a fork need not copy them.
    forgotten: usize,
}

impl Jobs {
    /// The number that the next job must have.
    pub(super) fn next_id(&self) -> JobId {
        JobId::from_index(self.raised())
    }

    pub(super) fn add(&mut self, job: Job) {
        debug_assert_eq!(job.id, self.next_id());
        if self.places.len() == self.places.capacity() {
            let ended = self.places.iter().take_while(|&&place| place == CLOSED).count();
            self.places.drain(..ended);
            self.forgotten += ended;
            self.places.reserve(self.places.len().max(256));
        }
        self.places.push(self.open.len() as u32);
        self.open.push(job);
    }

    pub(super) fn remove(&mut self, id: JobId) -> Job {
        let place = std::mem::replace(&mut self.places[id.index() - self.forgotten], CLOSED);
        let job = self.open.swap_remove(place as usize);
        if let Some(moved) = self.open.get(place as usize) {
            self.places[moved.id.index() - self.forgotten] = place;
        }
        job
    }

    /// A job that may have ended in this very instant.
    pub(crate) fn get(&self, id: JobId) -> Option<&Job> {
        self.open.get(self.places[id.index().checked_sub(self.forgotten)?] as usize)
    }

    /// How many have been raised in the whole run.
    pub(crate) fn raised(&self) -> usize {
        self.forgotten + self.places.len()
    }

    /// The open jobs, oldest first.
    pub(crate) fn ids(&self) -> Vec<JobId> {
        let mut ids: Vec<_> = self.open.iter().map(|job| job.id).collect();
        ids.sort_unstable();
        ids
    }
}

/// Only open jobs are referred to. Any other number is out of bounds.
impl Index<JobId> for Jobs {
    type Output = Job;

    #[inline(always)]
    fn index(&self, id: JobId) -> &Job {
        &self.open[self.places[id.index() - self.forgotten] as usize]
    }
}

impl IndexMut<JobId> for Jobs {
    #[inline(always)]
    fn index_mut(&mut self, id: JobId) -> &mut Job {
        &mut self.open[self.places[id.index() - self.forgotten] as usize]
    }
}

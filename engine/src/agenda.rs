//! The clock and the events that are still to come.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};

use priority_queue::PriorityQueue;
use rustc_hash::FxBuildHasher;

use crate::{DAY_S, Time};

/// Something that happens at an instant.
///
/// An event is its own key: the agenda holds each value at most once, so an agent moves or
/// cancels its timer by naming it again.
pub trait Event: Copy + Eq + Hash {
    /// Orders events of one instant: lower classes go first.
    fn class(&self) -> u8;
}

/// The time in the upper half, and then the class in a byte above the sequence number. As one
/// number it is compared without a branch.
type Key = i128;

/// It comes after every event's key.
const NO_KEY: Key = Key::MAX;

#[inline(always)]
fn time_of(key: Key) -> Time {
    Time::from_unix_s((key >> 64) as i64)
}

/// Most events are set for the next few hours, and come in chains of which only a few are under
/// way at once. This many of them wait in a sorted list, at half the cost of the queue.
const MAX_IMMINENT: usize = 8;

/// Events are counted in this many bins, by their hashes.
const BINS: usize = 512;

#[inline(always)]
fn bin_of(event: impl Event) -> usize {
    FxBuildHasher.hash_one(event) as usize % BINS
}

/// Pending events in the order (time, class, sequence), and the time that has been reached.
#[derive(Clone)]
pub struct Agenda<E: Event> {
    now: Time,
    sequence: u64,
    queue: PriorityQueue<E, Reverse<Key>, FxBuildHasher>,
    /// The first key in the queue, or `NO_KEY`.
    first_queued: Key,
    /// Some events of the coming day with their bins, the soonest last. None is in the queue too.
    imminent: Vec<(Key, E, u32)>,
    /// How many pending events each bin has. Most that are scheduled are not pending yet, and an
    /// empty bin shows that without a search.
    counts: Box<[u32; BINS]>,
}

impl<E: Event> Agenda<E> {
    /// An empty agenda whose clock reads `start`.
    pub fn new(start: Time) -> Self {
        Self {
            now: start,
            sequence: 0,
            queue: PriorityQueue::with_default_hasher(),
            first_queued: NO_KEY,
            imminent: Vec::new(),
            counts: Box::new([0; BINS]),
        }
    }

    /// The time on the clock.
    pub fn now(&self) -> Time {
        self.now
    }

    /// Adds an event, or moves it if it is already pending.
    ///
    /// # Panics
    /// If `time` has passed, which only a fault in a model can cause.
    #[inline(always)]
    pub fn schedule(&mut self, time: Time, event: E) {
        self.insert(time, event.class(), event, bin_of(event));
    }

    #[inline(never)]
    fn insert(&mut self, time: Time, class: u8, event: E, bin: usize) {
        assert!(time >= self.now, "an event was scheduled for {time}, before {}", self.now);
        self.sequence += 1;
        let bin = bin % BINS;
        let key =
            Key::from(time.unix_s()) << 64 | Key::from(u64::from(class) << 56 | self.sequence);
        if self.counts[bin] > 0 {
            self.remove(event, bin);
        }
        self.counts[bin] += 1;
        if time - self.now > DAY_S || self.imminent.len() == MAX_IMMINENT {
            return self.enqueue(key, event);
        }
        let is_soonest = self.imminent.last().is_none_or(|last| key < last.0);
        self.imminent.push((key, event, bin as u32));
        if !is_soonest {
            let imminent = &mut self.imminent[..];
            let mut place = imminent.len() - 1;
            while place > 0 && imminent[place - 1].0 < key {
                imminent[place] = imminent[place - 1];
                place -= 1;
            }
            imminent[place] = (key, event, bin as u32);
        }
    }

    #[inline(never)]
    fn enqueue(&mut self, key: Key, event: E) {
        self.queue.push(event, Reverse(key));
        self.first_queued = self.first_queued.min(key);
    }

    /// Removes an event if it is pending.
    #[inline(always)]
    pub fn cancel(&mut self, event: E) {
        let bin = bin_of(event);
        if self.counts[bin] > 0 {
            self.remove(event, bin);
        }
    }

    #[inline(never)]
    fn remove(&mut self, event: E, bin: usize) {
        let is_it =
            |&(_, pending, its_bin): &(Key, E, u32)| its_bin as usize == bin && pending == event;
        if let Some(place) = self.imminent.iter().position(is_it) {
            self.imminent.remove(place);
            self.counts[bin] -= 1;
        } else if self.queue.remove(&event).is_some() {
            self.note_unqueued(bin);
        }
    }

    fn note_unqueued(&mut self, bin: usize) {
        self.counts[bin] -= 1;
        self.first_queued = self.queue.peek().map_or(NO_KEY, |(_, key)| key.0);
    }

    /// The next event, and its bin unless it is in the queue.
    #[inline(always)]
    fn next(&self) -> Option<(Time, &E, Option<usize>)> {
        match self.imminent.last() {
            Some((key, event, bin)) if *key < self.first_queued => {
                Some((time_of(*key), event, Some(*bin as usize)))
            }
            _ => self.queue.peek().map(|(event, Reverse(key))| (time_of(*key), event, None)),
        }
    }

    /// When the next event is due.
    pub fn next_time(&self) -> Option<Time> {
        self.next().map(|(time, ..)| time)
    }

    /// Takes the next event due no later than `limit`, and moves the clock to it.
    /// When none is left, the clock moves to `limit`.
    #[inline]
    pub fn pop_until(&mut self, limit: Time) -> Option<E> {
        let event = self.pop_if(limit, |_| true);
        if event.is_none() {
            self.now = self.now.max(limit);
        }
        event
    }

    /// The same, but only if `is_wanted` says so of that event. Otherwise nothing changes.
    #[inline]
    pub fn pop_if(&mut self, limit: Time, is_wanted: impl FnOnce(&E) -> bool) -> Option<E> {
        let (time, &event, bin) =
            self.next().filter(|&(time, event, _)| time <= limit && is_wanted(event))?;
        if let Some(bin) = bin {
            self.imminent.pop();
            self.counts[bin] -= 1;
        } else {
            self.queue.pop();
            self.note_unqueued(bin_of(event));
        }
        self.now = time;
        Some(event)
    }

    /// The pending events, soonest first.
    pub fn pending(&self) -> Vec<(Time, E)> {
        let queued = self.queue.iter().map(|(event, key)| (key.0, *event));
        let imminent = self.imminent.iter().map(|&(key, event, _)| (key, event));
        let mut events: Vec<_> = queued.chain(imminent).collect();
        events.sort_by_key(|(key, _)| *key);
        events.into_iter().map(|(key, event)| (time_of(key), event)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A class and a name.
    impl Event for (u8, char) {
        fn class(&self) -> u8 {
            self.0
        }
    }

    fn drain(agenda: &mut Agenda<(u8, char)>, limit: i64) -> String {
        std::iter::from_fn(|| agenda.pop_until(Time::from_unix_s(limit))).map(|e| e.1).collect()
    }

    #[test]
    fn orders_by_time_then_class_then_arrival() {
        let mut agenda = Agenda::new(Time::default());
        for (time, event) in [(9, (0, 'e')), (5, (1, 'c')), (5, (1, 'd')), (5, (0, 'b'))] {
            agenda.schedule(Time::from_unix_s(time), event);
        }
        agenda.schedule(Time::from_unix_s(1), (7, 'a'));
        assert_eq!(agenda.pending().iter().map(|(_, e)| e.1).collect::<String>(), "abcde");
        assert_eq!(drain(&mut agenda, 8), "abcd");
        assert_eq!(agenda.now().unix_s(), 8);
        assert_eq!(drain(&mut agenda, 9), "e");
    }

    #[test]
    fn events_move_and_cancel() {
        let mut agenda = Agenda::new(Time::default());
        for (time, name) in [(1, 'a'), (2, 'b'), (3, 'c'), (4, 'a')] {
            agenda.schedule(Time::from_unix_s(time), (0, name));
        }
        agenda.cancel((0, 'b'));
        assert_eq!(agenda.pop_if(Time::from_unix_s(9), |event| event.1 == 'a'), None);
        assert_eq!(agenda.pop_if(Time::from_unix_s(2), |_| true), None);
        assert_eq!(agenda.now(), Time::default());
        assert_eq!(drain(&mut agenda, 9), "ca");
    }

    #[test]
    fn agrees_with_a_plain_list_however_near_and_many_the_events_are() {
        use rand::RngExt;
        let mut draws = crate::stream(1, ("test", 1), "events");
        let (mut agenda, mut plain) = (Agenda::new(Time::default()), Vec::new());
        for _ in 0..20_000 {
            let event = (draws.random_range(0..3_u8), char::from(draws.random_range(b'a'..b'm')));
            let time = agenda.now() + draws.random_range(0..7_i64) * DAY_S / 4;
            let choice = draws.random_range(0..10_u8);
            plain.retain(|&(_, pending)| choice > 6 || pending != event);
            match choice {
                0 => agenda.cancel(event),
                1..=6 => {
                    agenda.schedule(time, event);
                    plain.push((time, event));
                    plain.sort_by_key(|&(time, (class, _))| (time, class));
                }
                _ => {
                    let is_due = plain.first().is_some_and(|&(due, _)| due <= time);
                    assert_eq!(agenda.pop_until(time), is_due.then(|| plain.remove(0).1));
                }
            }
            assert_eq!(agenda.pending(), plain);
        }
    }

    #[test]
    #[should_panic(expected = "before")]
    fn the_past_is_closed() {
        Agenda::new(Time::from_unix_s(5)).schedule(Time::from_unix_s(4), (0, 'a'));
    }
}

//! The clock and the events that are still to come.

use std::cmp::Reverse;
use std::hash::Hash;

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

/// Time, then the class in the top byte above the sequence number.
type Key = (Time, u64);

/// Most events are set for the next few hours, and come in chains of which only a few are under
/// way at once. This many of them wait in a sorted list, at half the cost of the queue.
const MAX_IMMINENT: usize = 8;

/// Pending events in the order (time, class, sequence), and the time that has been reached.
#[derive(Clone)]
pub struct Agenda<E: Event> {
    now: Time,
    sequence: u64,
    queue: PriorityQueue<E, Reverse<Key>, FxBuildHasher>,
    /// Some events of the coming day, the soonest last. None of them is in the queue too.
    imminent: Vec<(Key, E)>,
}

impl<E: Event> Agenda<E> {
    /// An empty agenda whose clock reads `start`.
    pub fn new(start: Time) -> Self {
        let queue = PriorityQueue::with_default_hasher();
        Self { now: start, sequence: 0, queue, imminent: Vec::new() }
    }

    /// The time on the clock.
    pub fn now(&self) -> Time {
        self.now
    }

    /// Adds an event, or moves it if it is already pending.
    ///
    /// # Panics
    /// If `time` has passed, which only a fault in a model can cause.
    #[inline]
    pub fn schedule(&mut self, time: Time, event: E) {
        assert!(time >= self.now, "an event was scheduled for {time}, before {}", self.now);
        self.sequence += 1;
        self.insert((time, u64::from(event.class()) << 56 | self.sequence), event);
    }

    fn insert(&mut self, key: Key, event: E) {
        self.cancel(event);
        if key.0 - self.now > DAY_S || self.imminent.len() == MAX_IMMINENT {
            self.queue.push(event, Reverse(key));
            return;
        }
        let mut place = self.imminent.len();
        self.imminent.push((key, event));
        while place > 0 && self.imminent[place - 1].0 < key {
            self.imminent.swap(place - 1, place);
            place -= 1;
        }
    }

    /// Removes an event if it is pending.
    #[inline]
    pub fn cancel(&mut self, event: E) {
        match self.imminent.iter().position(|&(_, pending)| pending == event) {
            Some(place) => drop(self.imminent.remove(place)),
            None => drop(self.queue.remove(&event)),
        }
    }

    /// The next event, and whether it is in the queue.
    #[inline]
    fn next(&self) -> Option<(Time, &E, bool)> {
        match (self.imminent.last(), self.queue.peek()) {
            (Some((key, event)), queued) if queued.is_none_or(|(_, other)| *key < other.0) => {
                Some((key.0, event, false))
            }
            (_, queued) => queued.map(|(event, Reverse(key))| (key.0, event, true)),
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
        let (time, &event, is_queued) =
            self.next().filter(|&(time, event, _)| time <= limit && is_wanted(event))?;
        if is_queued {
            self.queue.pop();
        } else {
            self.imminent.pop();
        }
        self.now = time;
        Some(event)
    }

    /// The pending events, soonest first.
    pub fn pending(&self) -> Vec<(Time, E)> {
        let queued = self.queue.iter().map(|(event, key)| (key.0, *event));
        let mut events: Vec<_> = queued.chain(self.imminent.iter().copied()).collect();
        events.sort_by_key(|(key, _)| *key);
        events.into_iter().map(|((time, _), event)| (time, event)).collect()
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

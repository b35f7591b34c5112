//! The clock and the events that are still to come.

use std::cmp::Reverse;
use std::hash::Hash;

use priority_queue::PriorityQueue;
use rustc_hash::FxBuildHasher;

use crate::Time;

/// Something that happens at an instant.
///
/// An event is its own key: the agenda holds each value at most once, so an agent moves or
/// cancels its timer by naming it again.
pub trait Event: Copy + Eq + Hash {
    /// Orders events of one instant: lower classes go first.
    fn class(&self) -> u8;
}

/// Time, then the class in the top byte above the sequence number.
type Priority = Reverse<(Time, u64)>;

/// Pending events in the order (time, class, sequence), and the time that has been reached.
#[derive(Clone)]
pub struct Agenda<E: Event> {
    now: Time,
    sequence: u64,
    queue: PriorityQueue<E, Priority, FxBuildHasher>,
}

impl<E: Event> Agenda<E> {
    /// An empty agenda whose clock reads `start`.
    pub fn new(start: Time) -> Self {
        Self { now: start, sequence: 0, queue: PriorityQueue::with_default_hasher() }
    }

    /// The time on the clock.
    pub fn now(&self) -> Time {
        self.now
    }

    /// Adds an event, or moves it if it is already pending.
    ///
    /// # Panics
    /// If `time` has passed, which only a fault in a model can cause.
    pub fn schedule(&mut self, time: Time, event: E) {
        assert!(time >= self.now, "an event was scheduled for {time}, before {}", self.now);
        self.sequence += 1;
        self.queue.push(event, Reverse((time, u64::from(event.class()) << 56 | self.sequence)));
    }

    /// Removes an event if it is pending.
    pub fn cancel(&mut self, event: E) {
        self.queue.remove(&event);
    }

    /// When the next event is due.
    pub fn next_time(&self) -> Option<Time> {
        self.queue.peek().map(|(_, Reverse((time, _)))| *time)
    }

    /// Takes the next event due no later than `limit`, and moves the clock to it.
    /// When none is left, the clock moves to `limit`.
    pub fn pop_until(&mut self, limit: Time) -> Option<E> {
        if self.next_time().is_none_or(|time| time > limit) {
            self.now = self.now.max(limit);
            return None;
        }
        let (event, Reverse((time, _))) = self.queue.pop()?;
        self.now = time;
        Some(event)
    }

    /// The same, but only if `is_wanted` says so of that event. Otherwise nothing changes.
    #[inline]
    pub fn pop_if(&mut self, limit: Time, is_wanted: impl FnOnce(&E) -> bool) -> Option<E> {
        let (event, Reverse((time, _))) = self.queue.peek()?;
        if *time <= limit && is_wanted(event) { self.pop_until(limit) } else { None }
    }

    /// The pending events, soonest first.
    pub fn pending(&self) -> Vec<(Time, E)> {
        let mut events: Vec<_> = self.queue.iter().map(|(event, key)| (key.0, *event)).collect();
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
    #[should_panic(expected = "before")]
    fn the_past_is_closed() {
        Agenda::new(Time::from_unix_s(5)).schedule(Time::from_unix_s(4), (0, 'a'));
    }
}

//! Weather windows: the spans of a run in which some kind of work may go on.

use std::ops::Range;

use crate::weather::{Hour, WeatherLimits};

const HOUR_S: i64 = 3_600;
/// The index has one entry for each 2^16 seconds, about 18 hours.
const INDEX_SHIFT: u32 = 16;

/// Sorted, separate spans in seconds from the start of a run, with an index into them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Windows {
    spans: Vec<Range<i64>>,
    /// The first span that ends after each index step begins.
    first_span: Vec<u32>,
}

impl Windows {
    /// Takes spans in order, drops empty ones and joins those that meet.
    pub fn new(sorted: impl IntoIterator<Item = Range<i64>>) -> Self {
        let mut spans: Vec<Range<i64>> = Vec::new();
        for span in sorted.into_iter().filter(|span| !span.is_empty() && span.end > 0) {
            match spans.last_mut() {
                Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
                _ => spans.push(span),
            }
        }
        // Counting the spans that end in each step, and summing those up, needs no branch.
        let steps = |span: &Range<i64>| ((span.end - 1) >> INDEX_SHIFT) as usize + 1;
        let mut first_span = vec![0; spans.last().map_or(0, steps)];
        spans.iter().for_each(|span| first_span[steps(span) - 1] += 1);
        let mut ended = 0;
        for first in &mut first_span {
            ended += std::mem::replace(first, ended);
        }
        Self { spans, first_span }
    }

    /// The spans in which the weather is within limits.
    pub fn of_weather(hours: &[Hour], limits: WeatherLimits) -> Self {
        let mut next = 0;
        Self::new(std::iter::from_fn(|| {
            let start = next + hours[next..].iter().position(|&hour| limits.allow(hour))?;
            next = start + hours[start..].iter().take_while(|&&hour| limits.allow(hour)).count();
            Some(start as i64 * HOUR_S..next as i64 * HOUR_S)
        }))
    }

    /// The spans in order.
    pub fn spans(&self) -> &[Range<i64>] {
        &self.spans
    }

    /// Whether all of `span` lies in one window.
    #[inline]
    pub fn covers(&self, span: &Range<i64>) -> bool {
        self.next(span.start, 0).is_some_and(|w| w.start == span.start && w.end >= span.end)
    }

    /// The time that lies in both.
    pub fn and(&self, other: &Self) -> Self {
        let (mut ours, mut theirs) = (0, 0);
        Self::new(std::iter::from_fn(|| {
            let (a, b) = (self.spans.get(ours)?, other.spans.get(theirs)?);
            ours += usize::from(a.end < b.end);
            theirs += usize::from(a.end >= b.end);
            Some(a.start.max(b.start)..a.end.min(b.end))
        }))
    }

    /// The first stretch that starts no earlier than `from_s` and lasts at least `length_s`.
    #[inline]
    pub fn next(&self, from_s: i64, length_s: i64) -> Option<Range<i64>> {
        let first = *self.first_span.get((from_s.max(0) >> INDEX_SHIFT) as usize)? as usize;
        self.spans[first..]
            .iter()
            .map(|span| span.start.max(from_s)..span.end)
            .find(|stretch| stretch.end - stretch.start >= length_s.max(1))
    }

    /// When a window next opens or closes.
    #[inline]
    pub fn next_edge(&self, after_s: i64) -> Option<i64> {
        self.next(after_s, 0).map(|span| if span.start > after_s { span.start } else { span.end })
    }
}

/// The first stretch of at least `length_s` from `from_s` on that is in all of some windows.
/// With no windows at all, any time will do.
#[inline]
pub fn common<'w>(
    all: impl Iterator<Item = &'w Windows> + Clone,
    mut from_s: i64,
    length_s: i64,
) -> Option<Range<i64>> {
    'search: loop {
        let mut end_s = i64::MAX;
        for (place, windows) in all.clone().enumerate() {
            let stretch = windows.next(from_s, length_s)?;
            let has_moved = stretch.start > from_s;
            (from_s, end_s) = (stretch.start, end_s.min(stretch.end));
            if has_moved && place > 0 {
                continue 'search;
            }
        }
        return Some(from_s..end_s);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_first_stretch_that_is_long_enough() {
        let windows = Windows::new([-5..10, 10..20, 30..30, 500_000..500_100]);
        assert_eq!(windows.next(0, 20), Some(0..20));
        assert_eq!(windows.next(1, 20), Some(500_000..500_100));
        assert_eq!(windows.next(20, 0), Some(500_000..500_100));
        assert_eq!(windows.next(500_050, 50), Some(500_050..500_100));
        assert_eq!(windows.next(0, 101), None);
        assert_eq!(windows.next(9_000_000, 1), None);
    }

    #[test]
    fn weather_and_other_windows_intersect() {
        let hours = [1.0, 1.5, 2.0, 1.0].map(|wave_m| Hour::new(5.0, 0.0, wave_m));
        let calm = Windows::of_weather(&hours, WeatherLimits::new(None, Some(1.5)));
        assert_eq!(calm.spans, [0..7_200, 10_800..14_400]);
        let both = calm.and(&Windows::new([100..200, 7_000..11_000]));
        assert_eq!(both.spans, [100..200, 7_000..7_200, 10_800..11_000]);
    }
}

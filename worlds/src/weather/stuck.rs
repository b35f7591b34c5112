//! Long runs of one value, which are more often a dead sensor or a gap than weather.

use windmoor_engine::{HOUR_S, Time};

use super::series::Series;
use crate::schema::Quantity;

/// The shortest run to doubt, by quantity. Coarsely rounded directions and waves hold for days.
const LEAST_H: [i64; 3] = [24, 72, 72];
/// Nor is a run of fewer rows doubted.
const LEAST_ROWS: usize = 8;
/// A column that changes less often than this between its runs was made up of steps.
const LEAST_CHANGES: usize = 12;

struct Run {
    value: f64,
    first_s: i64,
    last_s: i64,
}

/// The runs of at least [`LEAST_ROWS`], and the number of all runs. Missing values end none.
fn repeated_values(unix_s: &[i64], values: &[f64]) -> (Vec<Run>, usize) {
    let (mut long, mut runs) = (Vec::new(), 0);
    let (mut value, mut rows, mut first, mut last) = (f64::NAN, 0, 0, 0);
    let run = |value, first: usize, last: usize| Run {
        value,
        first_s: unix_s[first],
        last_s: unix_s[last],
    };
    for (row, &next) in values.iter().enumerate().filter(|(_, next)| !next.is_nan()) {
        let is_new = next != value;
        if rows >= LEAST_ROWS && is_new {
            long.push(run(value, first, last));
        }
        (value, last, runs) = (next, row, runs + usize::from(is_new));
        (first, rows) = if is_new { (row, 1) } else { (first, rows + 1) };
    }
    long.extend((rows >= LEAST_ROWS).then(|| run(value, first, last)));
    (long, runs)
}

impl Series {
    /// Warns of such runs among sorted rows. A column that is constant throughout has none.
    pub(super) fn note_stuck_values(&mut self, step_s: i64) {
        for (quantity, channel) in Quantity::ALL.into_iter().zip(&self.channels) {
            let Some(channel) = channel else { continue };
            let hours = |run: &Run| (run.last_s - run.first_s + step_s) / HOUR_S;
            let (mut long, runs) = repeated_values(&self.unix_s, &channel.values);
            long.retain(|run| hours(run) >= LEAST_H[quantity as usize]);
            let short = runs - long.len();
            let is_constant = runs == 1;
            long.retain(|run| !is_constant && (run.value == 0.0 || short >= LEAST_CHANGES));
            let Some(longest) = long.iter().rev().max_by_key(|run| hours(run)) else { continue };
            self.warnings.push(format!(
                "{}: {} h are in long runs of one value, and are used as they are; the longest is {} h \
                 of {:.2} from {}; if they are gaps, blank them or list the number in `missing_values`",
                quantity.name(),
                long.iter().map(hours).sum::<i64>(),
                hours(longest),
                longest.value,
                Time::from_unix_s(longest.first_s)
            ));
        }
    }
}

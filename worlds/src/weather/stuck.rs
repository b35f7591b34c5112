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
    rows: usize,
}

impl Series {
    /// Warns of such runs among sorted rows. A column that is constant throughout has none.
    pub(super) fn note_stuck_values(&mut self, step_s: i64) {
        for (quantity, channel) in Quantity::ALL.into_iter().zip(&self.channels) {
            let Some(channel) = channel else { continue };
            let hours = |run: &Run| (run.last_s - run.first_s + step_s) / HOUR_S;
            let (mut long, mut short) = (Vec::new(), 0);
            let mut rows =
                self.unix_s.iter().zip(&channel.values).filter(|row| !row.1.is_nan()).peekable();
            while let Some((&first_s, &value)) = rows.next() {
                let mut run = Run { value, first_s, last_s: first_s, rows: 1 };
                while let Some((&time_s, _)) = rows.next_if(|row| *row.1 == value) {
                    (run.last_s, run.rows) = (time_s, run.rows + 1);
                }
                if run.rows >= LEAST_ROWS && hours(&run) >= LEAST_H[quantity as usize] {
                    long.push(run);
                } else {
                    short += 1;
                }
            }
            let is_constant = long.len() + short == 1;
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

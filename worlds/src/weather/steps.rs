//! A file's rows in order of time, each time once, and the steps between them.

use std::collections::BTreeMap;

use windmoor_engine::{HOUR_S, Time};

use super::series::Series;
use super::values::average;
use crate::InputError;
use crate::schema::Quantity;

/// Coarser rows say too little about weather windows.
const MAX_STEP_H: i64 = 6;

/// The spacing of a file's rows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Steps {
    /// The commonest, which is an hour in a file of one row.
    pub(super) usual_s: i64,
    pub(super) longest_s: i64,
    /// Rows that the usual step would have between those that are there.
    pub(super) absent: i64,
    /// Rows that repeat an earlier row's time.
    pub(super) repeats: usize,
}

impl Series {
    /// Puts the rows in order of time, makes one of each repeated time, and measures the steps.
    pub(super) fn sort(&mut self) -> Result<Steps, InputError> {
        let rows = self.unix_s.len();
        if !self.unix_s.is_sorted_by(|a, b| a < b) {
            self.merge_repeats()?;
        }
        let mut tally = BTreeMap::<i64, usize>::new();
        let (mut step_s, mut run) = (0, 0);
        for next_s in self.unix_s.windows(2).map(|pair| pair[1] - pair[0]).chain([0]) {
            if next_s != step_s {
                *tally.entry(step_s).or_default() += std::mem::take(&mut run);
                step_s = next_s;
            }
            run += 1;
        }
        tally.remove(&0);
        let usual_s =
            tally.iter().rev().max_by_key(|(_, count)| **count).map_or(HOUR_S, |(s, _)| *s);
        if usual_s > MAX_STEP_H * HOUR_S {
            return Err(self.refuse(
                format!(
                    "the rows are {} hours apart, and the limit is {MAX_STEP_H}",
                    usual_s / HOUR_S
                ),
                "download hourly data, or name a column that holds the hour in `time_columns`",
            ));
        }
        self.note_stuck_values(usual_s);
        let absent = |(step_s, count): (&i64, &usize)| {
            ((step_s + usual_s / 2) / usual_s - 1).max(0) * *count as i64
        };
        Ok(Steps {
            usual_s,
            longest_s: tally.keys().next_back().copied().unwrap_or(0),
            absent: tally.iter().map(absent).sum(),
            repeats: rows - self.unix_s.len(),
        })
    }

    /// Rows of one time become the mean of their different values, whatever their order.
    fn merge_repeats(&mut self) -> Result<(), InputError> {
        let mut order: Vec<_> = self.unix_s.iter().copied().zip(0_u32..).collect();
        order.sort_unstable();
        let groups = || order.chunk_by(|a, b| a.0 == b.0);
        self.unix_s = groups().map(|group| group[0].0).collect();
        let mut differ = vec![false; self.unix_s.len()];
        let mut distinct = Vec::new();
        for (quantity, channel) in Quantity::ALL.into_iter().zip(&mut self.channels) {
            let Some(channel) = channel else { continue };
            let merged = groups().zip(&mut differ).map(|(group, differs)| {
                distinct.clear();
                distinct.extend(group.iter().map(|&(_, row)| channel.values[row as usize]));
                distinct.retain(|value| !value.is_nan());
                distinct.sort_unstable_by(f64::total_cmp);
                distinct.dedup();
                *differs |= distinct.len() > 1;
                average(quantity, &distinct)
            });
            channel.values = merged.collect();
        }
        let Some(first) = differ.iter().position(|&differs| differs) else { return Ok(()) };
        let count = differ.iter().filter(|&&differs| differs).count();
        let message = format!(
            "times that appear more than once with different values: {count}, the first {}",
            Time::from_unix_s(self.unix_s[first])
        );
        if count * 2 > differ.len() {
            let cure = "keep one station or height, or name a column that holds the hour in `time_columns`";
            return Err(self.refuse(message, cure));
        }
        self.warnings.push(format!("{message}; their values are averaged"));
        Ok(())
    }
}

//! The tables of a finished study.

use indexmap::IndexMap;
use windmoor_replays::results::Row;

use super::format::number;
use super::{Effects, Study};
use crate::Error;
use crate::output::{OutputFolder, table_files};
use crate::paired::{Sample, is_shared_column, write_tables};
use crate::tidy::write_tidy;

pub(super) const EFFECTS: &str = "effects";

impl Study {
    pub(super) fn write_tables(
        &self,
        folder: &mut OutputFolder,
        samples: &[Sample],
        effects: &[Effects],
    ) -> Result<(), Error> {
        let arms =
            if self.spec.baseline.is_empty() { &["point"][..] } else { &["point", "baseline"] };
        write_tables(folder, samples, &self.labeller(), arms)?;
        if effects.is_empty() {
            folder.supersede(table_files(EFFECTS).into_iter());
            return Ok(());
        }
        write_tidy(folder, EFFECTS, ["rank"], effect_rows(effects))
    }

    /// What gives a point's columns: its case, and its factors, as numbers where all are numbers.
    fn labeller(&self) -> impl Fn(usize) -> Row {
        let mut columns = IndexMap::new();
        for (place, factor) in self.factors.iter().enumerate() {
            let mut name = factor.name.clone();
            while is_shared_column(&name) || name == "case" || columns.contains_key(&name) {
                name += "_level";
            }
            let mut values = self.points.iter().map(|point| &point.levels[place].1);
            let are_numbers = values.all(|text| text.is_empty() || number(text).is_some());
            // The name of an option is text, even if it is `007`.
            columns.insert(name, are_numbers && factor.spec.options.is_empty());
        }
        move |index| {
            let point = &self.points[index];
            let mut row = Row::default();
            if !self.spec.cases.is_empty() {
                row = row.text("case", &self.cases[point.case]);
            }
            columns.iter().zip(&point.levels).fold(row, |row, ((name, is_number), (_, text))| {
                match is_number {
                    true => row.number(name, number(text).unwrap_or(f64::NAN)),
                    false => row.text(name, text),
                }
            })
        }
    }
}

fn effect_rows(effects: &[Effects]) -> impl Iterator<Item = ([u64; 1], Row)> {
    let factors = effects.iter().flat_map(|of| of.factors.iter().map(move |factor| (of, factor)));
    factors.flat_map(|(effects, factor)| {
        factor.levels.iter().map(move |level| {
            let or_missing = |value: Option<f64>| value.unwrap_or(f64::NAN);
            let row = Row::default()
                .text("case", &effects.case)
                .text("metric", &effects.metric)
                .text("of", if effects.difference { "difference" } else { "value" })
                .text("factor", &factor.factor)
                .text("level", &level.level)
                .text("best", &factor.best)
                .number("mean", level.response.mean)
                .number("change", level.change.mean)
                .number("change_low", or_missing(level.change.low))
                .number("change_high", or_missing(level.change.high))
                .number("range", factor.range)
                .number("signal_to_noise_db", or_missing(level.signal_to_noise_db))
                .number("range_db", or_missing(factor.range_db));
            ([factor.rank as u64], row)
        })
    })
}

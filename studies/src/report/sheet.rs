//! The tables of a run, read back by column.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use windmoor_worlds::Problem;

use super::damaged;
use crate::output::unguarded;

/// Where a run's tables are.
pub(super) enum Tables<'a> {
    Folder(&'a Path),
    /// Each with its name, as CSV.
    Held(&'a [(&'static str, Vec<u8>)]),
}

/// Some rows of one table.
pub(super) struct Sheet {
    path: PathBuf,
    columns: IndexMap<String, Vec<String>>,
}

impl Tables<'_> {
    /// The rows of a table's first few runs.
    pub(super) fn read(&self, name: &str, runs: usize) -> Result<Sheet, Problem> {
        match self {
            Self::Folder(folder) => {
                let path = folder.join(format!("{name}.csv"));
                let file = File::open(&path).map_err(|error| damaged(&path, error))?;
                Sheet::read(path, file, runs)
            }
            Self::Held(tables) => {
                let table = tables.iter().find(|(known, _)| *known == name);
                Sheet::read(name.into(), table.map_or(&[][..], |(_, csv)| csv), runs)
            }
        }
    }
}

impl Sheet {
    fn read(path: PathBuf, csv: impl Read, runs: usize) -> Result<Self, Problem> {
        let mut reader = csv::Reader::from_reader(csv);
        let header = reader.headers().map_err(|error| damaged(&path, error))?;
        let mut columns: IndexMap<_, _> =
            header.iter().map(|it| (it.to_owned(), Vec::new())).collect();
        let (mut seed, mut seeds) = (None, 0);
        for record in reader.records() {
            let record = record.map_err(|error| damaged(&path, error))?;
            if seed.as_deref() != record.get(0) {
                (seed, seeds) = (record.get(0).map(str::to_owned), seeds + 1);
            }
            if seeds > runs {
                break;
            }
            for (column, cell) in columns.values_mut().zip(&record) {
                column.push(unguarded(cell).to_owned());
            }
        }
        Ok(Self { path, columns })
    }

    pub(super) fn texts(&self, column: &str) -> Result<&[String], Problem> {
        let cells = self.columns.get(column).map(Vec::as_slice);
        cells.ok_or_else(|| damaged(&self.path, format_args!("there is no column `{column}`")))
    }

    pub(super) fn numbers(&self, column: &str) -> Result<Vec<f64>, Problem> {
        let cells = self.texts(column)?.iter().enumerate().map(|(row, cell)| {
            cell.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
                damaged(&self.path, format_args!("`{column}` cannot be `{cell}`")).at_line(row + 2)
            })
        });
        cells.collect()
    }
}

//! Comma-separated tables with a header row.

use std::path::{Path, PathBuf};

use crate::notation::Bounds;
use crate::text::read_text;
use crate::{InputError, Problem};

const MAX_FILE_MIB: u64 = 256;

/// A table's cells as text.
pub(crate) struct Table {
    path: PathBuf,
    header: Vec<String>,
    rows: Vec<csv::StringRecord>,
}

impl Table {
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        let text = read_text(path, MAX_FILE_MIB)?;
        let malformed = |error: csv::Error| {
            Problem::new(error.to_string(), "give every row as many cells as the header")
                .in_file(path)
        };
        let mut csv = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes());
        let header = csv.headers().map_err(malformed)?.iter().map(str::to_lowercase).collect();
        let rows = csv.records().collect::<Result<_, _>>().map_err(malformed)?;
        Ok(Self { path: path.to_owned(), header, rows })
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.header.iter().any(|name| name == column)
    }

    /// Points a problem at a row.
    pub(crate) fn locate(&self, row: usize, problem: Problem) -> Problem {
        let line = self.rows.get(row).and_then(|row| row.position()).map_or(1, |at| at.line());
        problem.in_file(&self.path).at_line(line as usize)
    }

    /// Every cell of a column, through `parse`, whose error is the cure.
    pub(crate) fn column<T>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Vec<T>, InputError> {
        let index = self.header.iter().position(|column| column == name).ok_or_else(|| {
            let cure =
                format!("name it in the first row, which has `{}`", self.header.join("`, `"));
            Problem::new(format!("there is no column `{name}`"), cure)
                .in_file(&self.path)
                .at_line(1)
        })?;
        let cell = |(row, cells): (usize, &csv::StringRecord)| {
            parse(&cells[index]).map_err(|cure| {
                let message = format!("`{name}` cannot be `{}`", &cells[index]);
                self.locate(row, Problem::new(message, cure)).into()
            })
        };
        self.rows.iter().enumerate().map(cell).collect()
    }

    pub(crate) fn numbers(&self, name: &str, bounds: Bounds) -> Result<Vec<f64>, InputError> {
        self.column(name, |cell| {
            let number = cell.parse().ok().filter(|number| bounds.contains(number));
            number.ok_or_else(|| {
                format!("write a number from {} to {}", bounds.start(), bounds.end())
            })
        })
    }
}

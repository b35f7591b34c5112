//! The one reader of tables: text as people and providers write it, Parquet and NetCDF.
//!
//! A [`Table`] finds the header and the rows, and parses a column only when asked for it.

mod decoding;
mod delimited;
mod eight_bytes;
mod heading;
mod netcdf;
mod number;
mod parquet;
mod place;
mod skipped;
mod sniff;
mod split;
mod stamp;
mod times;
mod zone;
mod zone_words;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use windmoor_engine::Time;

use self::decoding::decoding;
pub(crate) use self::heading::{
    Heading, LENGTH_UNITS, SPEED_UNITS, Units, key, leading_unit, unit_factor, words,
};
use self::number::{Mark, Marks, Number};
pub(crate) use self::place::PlaceChoice;
pub(crate) use self::times::TimeRules;
pub(crate) use self::zone::Zone;
use crate::notation::Bounds;
use crate::text::{decode, read_bytes};
use crate::{InputError, Problem};

/// The largest table, packed or unpacked.
const MAX_FILE_MIB: u64 = 512;
const MAX_ROWS: usize = 20_000_000;
const MAX_COLUMNS: usize = 10_000;
/// A column with more mistakes than this is most likely the wrong column.
const MAX_CELLS_REFUSED: usize = 10;

/// What is done with each cell of a column, given with its row. `false` ends the visit.
type Visitor<'a> = &'a mut dyn FnMut(usize, &str) -> bool;

/// The cells of a table, in whatever form the file keeps them.
trait Cells {
    /// Shows each cell of a column as text.
    fn visit(&self, column: usize, visitor: Visitor<'_>) -> Result<(), Problem>;

    /// The column, if it is stored as numbers. A missing one is NaN.
    fn numbers(&self, _column: usize) -> Result<Option<Vec<f64>>, Problem> {
        Ok(None)
    }

    /// The column in seconds since 1970, if it is stored as times, and whether they are UTC.
    fn instants(&self, _column: usize) -> Result<Option<(Vec<i64>, bool)>, Problem> {
        Ok(None)
    }

    /// The line on which a row stands, in a file that has lines.
    fn line(&self, _row: usize) -> Option<usize> {
        None
    }

    /// The first line that was passed over and yet may hold data.
    fn doubtful_line(&self) -> Option<Problem> {
        None
    }

    /// The decimal marks of the whole table, for a column that does not show its own.
    fn marks(&self) -> Marks {
        Marks::default()
    }
}

/// What a format's reader finds in a file.
struct Contents {
    /// What the `weather` command calls the format.
    form: &'static str,
    headings: Vec<Heading>,
    /// The lines above the header.
    preamble: Vec<String>,
    /// What the user should know about how the file was read.
    warnings: Vec<String>,
    cells: Box<dyn Cells>,
}

/// Named columns of cells.
pub(crate) struct Table {
    path: PathBuf,
    contents: Contents,
}

impl Table {
    /// Reads a table of which every row counts, so a skipped line that may be one is an error.
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        let table = Self::read_near(path, &PlaceChoice::default())?;
        match table.contents.cells.doubtful_line() {
            Some(problem) => Err(table.in_file(problem)),
            None => Ok(table),
        }
    }

    /// Reads a text file whose first line is its header, and whose every other line is a row.
    pub(crate) fn read_plain(path: &Path) -> Result<Self, InputError> {
        let contents = delimited::open_plain(decode(read_bytes(path, MAX_FILE_MIB)?));
        Ok(Self { path: path.to_owned(), contents: contents.map_err(|p| p.in_file(path))? })
    }

    /// Reads a table, or the series of one place from a grid.
    pub(crate) fn read_near(path: &Path, place: &PlaceChoice) -> Result<Self, InputError> {
        Self::from_bytes(path, read_bytes(path, MAX_FILE_MIB)?, place)
    }

    pub(crate) fn from_bytes(
        path: &Path,
        bytes: Vec<u8>,
        place: &PlaceChoice,
    ) -> Result<Self, InputError> {
        let other = |what: &str, cure: &str| Err(Problem::new(format!("this is {what}"), cure));
        let contents = match &bytes[..] {
            [b'P', b'A', b'R', b'1', ..] => parquet::open(bytes),
            [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => {
                netcdf::open(bytes, place)
            }
            [b'P', b'K', 3, 4, ..] => other(
                "a zip archive or a spreadsheet's workbook",
                "unzip it and name the files inside, or save the sheet as CSV",
            ),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => other("an Excel workbook", "save the sheet as CSV"),
            [b'G', b'R', b'I', b'B', ..] => other("a GRIB file", "download it as NetCDF or CSV"),
            [b'{', ..] | [b'[', b'{', ..] => other("JSON, not a table", "download it as CSV"),
            [b'<', b'!' | b'?' | b'h', ..] => {
                other("a web page or XML, not a table", "download the data again, as CSV")
            }
            _ => delimited::open(decode(bytes)),
        };
        Ok(Self { path: path.to_owned(), contents: contents.map_err(|p| p.in_file(path))? })
    }

    pub(crate) fn form(&self) -> &'static str {
        self.contents.form
    }

    pub(crate) fn headings(&self) -> &[Heading] {
        &self.contents.headings
    }

    pub(crate) fn preamble(&self) -> &[String] {
        &self.contents.preamble
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.contents.warnings
    }

    /// Whether there is such a column. Case, spaces and punctuation do not matter.
    pub(crate) fn has(&self, column: &str) -> bool {
        let key = key(column);
        self.headings().iter().any(|heading| heading.is(&key))
    }

    /// The one column with this heading or, failing that, with this number from 1.
    pub(crate) fn index(&self, name: &str) -> Result<usize, InputError> {
        let (key, headings) = (key(name), self.headings());
        // NDBC's `MM` and `mm` differ by case alone.
        let mut found = self.matching(|heading| heading.text == name);
        if found.is_empty() {
            found = self.matching(|heading| heading.is(&key));
        }
        match (&found[..], name.parse::<usize>()) {
            ([], Ok(number)) if (1..=headings.len()).contains(&number) => Ok(number - 1),
            ([], _) => Err(self.lacks(&format!("no column `{name}`"), "name it in the header")),
            _ => self.only(&found, &format!("`{name}`")),
        }
    }

    pub(crate) fn matching(&self, fits: impl Fn(&Heading) -> bool) -> Vec<usize> {
        (0..self.headings().len()).filter(|&column| fits(&self.headings()[column])).collect()
    }

    /// The only one of some columns that could each be `what`.
    pub(crate) fn only(&self, columns: &[usize], what: &str) -> Result<usize, InputError> {
        match columns {
            [only] => Ok(*only),
            _ => {
                let message = format!("{} could each be {what}", self.listed(columns));
                Err(self.refuse(message, "rename or remove all but one"))
            }
        }
    }

    /// Some columns' headings, for a message.
    pub(crate) fn listed(&self, columns: &[usize]) -> String {
        let shown = |&column: &usize| format!("`{:.60}`", self.headings()[column].text);
        let names: Vec<_> = columns.iter().take(40).map(shown).collect();
        names.join(", ") + if columns.len() > 40 { " and more" } else { "" }
    }

    /// Says that a column is lacking, and which there are.
    pub(crate) fn lacks(&self, what: &str, cure: &str) -> InputError {
        let cure = format!("{cure}\nthe columns are {}", self.listed(&self.matching(|_| true)));
        self.refuse(format!("there is {what}"), cure)
    }

    /// A mistake in the file as a whole.
    pub(crate) fn refuse(&self, message: impl Into<String>, cure: impl Into<String>) -> InputError {
        self.in_file(Problem::new(message, cure))
    }

    fn in_file(&self, problem: Problem) -> InputError {
        problem.in_file(&self.path).into()
    }

    /// Points a problem at a row.
    pub(crate) fn locate(&self, row: usize, problem: Problem) -> Problem {
        match self.contents.cells.line(row) {
            Some(line) => problem.in_file(&self.path).at_line(line),
            None => problem.in_file(format!("{}, row {}", self.path.display(), row + 1)),
        }
    }

    /// A mistake in one cell.
    pub(crate) fn refuse_cell(&self, column: usize, row: usize, cure: String) -> InputError {
        let mut written = String::new();
        let _ = self.contents.cells.visit(column, &mut |at, cell| {
            if at == row {
                written = cell.to_owned();
            }
            at < row
        });
        let name = &self.headings()[column].text;
        let message = match &written[..] {
            "" => format!("`{name}` is empty"),
            _ => format!("`{name}` cannot be `{written:.80}`"),
        };
        self.locate(row, Problem::new(message, cure)).into()
    }

    /// Every cell of a column, through `parse`, whose error is the cure.
    pub(crate) fn column<T>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Vec<T>, InputError> {
        self.parsed(self.index(name)?, |cell| {
            parse(&if cell.contains('"') {
                cell.replace("\"\"", "\"").into()
            } else {
                Cow::from(cell)
            })
        })
    }

    pub(crate) fn parsed<T>(
        &self,
        column: usize,
        mut parse: impl FnMut(&str) -> Result<T, String>,
    ) -> Result<Vec<T>, InputError> {
        let (mut values, mut cure) = (Vec::new(), None);
        let mut visitor = |_, cell: &str| {
            parse(cell).map(|value| values.push(value)).map_err(|why| cure = Some(why)).is_ok()
        };
        self.contents.cells.visit(column, &mut visitor).map_err(|problem| self.in_file(problem))?;
        cure.map_or(Ok(()), |cure| Err(self.refuse_cell(column, values.len(), cure)))?;
        Ok(values)
    }

    /// A column in which every cell is a number within bounds.
    pub(crate) fn numbers(&self, name: &str, bounds: Bounds) -> Result<Vec<f64>, InputError> {
        self.scaled(self.index(name)?, 1.0, bounds)
    }

    /// The same, with each number multiplied by a unit's factor first.
    pub(crate) fn scaled(
        &self,
        column: usize,
        factor: f64,
        bounds: Bounds,
    ) -> Result<Vec<f64>, InputError> {
        let mut values = self.measurements(column, |_| Some(f64::NAN))?;
        // Dividing by 1,000 gives the number that would have been typed; times 0.001 may not.
        let divisor = (1.0 / factor).round();
        let divides = factor < 1.0 && 1.0 / divisor == factor;
        for value in &mut values {
            *value = if divides { *value / divisor } else { *value * factor } + 0.0;
        }
        let (low, high) = (bounds.start() / factor, bounds.end() / factor);
        let mut mistakes = InputError::default();
        for row in
            (0..values.len()).filter(|&row| !bounds.contains(&values[row])).take(MAX_CELLS_REFUSED)
        {
            mistakes.absorb(self.refuse_cell(
                column,
                row,
                format!("write a number from {low} to {high}"),
            ));
        }
        mistakes.or_ok(values)
    }

    /// A column of numbers, with NaN where one is missing. `word` reads cells that are neither.
    pub(crate) fn measurements(
        &self,
        column: usize,
        word: impl Fn(&str) -> Option<f64>,
    ) -> Result<Vec<f64>, InputError> {
        let stored = self.contents.cells.numbers(column).map_err(|problem| self.in_file(problem));
        if let Some(numbers) = stored? {
            return Ok(numbers);
        }
        let mut marks = Marks::default();
        let values = self.parsed(column, |cell| match Number::parse(cell) {
            Some(number) => {
                marks.note(number);
                Ok(number.value)
            }
            None if number::is_missing(cell) => Ok(f64::NAN),
            None => word(cell).ok_or_else(|| "write a number".to_owned()),
        })?;
        if !marks.has_doubt() {
            return Ok(values);
        }
        let marks = marks.settled_by(|| self.contents.cells.marks());
        if marks.all_are_decimal() {
            return Ok(values);
        }
        let mut values = values.into_iter();
        self.parsed(column, |cell| {
            let value = values.next().unwrap_or(f64::NAN);
            let Some(Number { mark: Mark::Doubtful(mark), .. }) = Number::parse(cell) else {
                return Ok(value);
            };
            let thousands = (value * 1e3).round();
            match marks.is_decimal(mark) {
                Some(is_decimal) => Ok(if is_decimal { value } else { thousands }),
                None => Err(format!(
                    "it could be {value} or {thousands}: save the file without thousands \
                     separators, or with another number of decimals"
                )),
            }
        })
    }

    /// The time of each row, from whichever columns hold it. Without a zone it is UTC.
    pub(crate) fn times(&self) -> Result<Vec<Time>, InputError> {
        let (file_zone, is_local) = Zone::in_lines(self.preamble());
        let times = self.read_times(&TimeRules { file_zone, is_local, ..TimeRules::default() })?;
        Ok(times.unix_s.into_iter().map(Time::from_unix_s).collect())
    }
}

fn too_many(what: &str, limit: usize) -> Problem {
    Problem::new(format!("the table has more {what} than the limit of {limit}"), "cut it down")
}

/// Shows stored numbers as text.
fn visit_numbers(numbers: &[f64], visitor: Visitor<'_>) {
    let text = |number: &f64| if number.is_nan() { String::new() } else { number.to_string() };
    numbers.iter().enumerate().all(|(row, number)| visitor(row, &text(number)));
}

#[cfg(test)]
mod tests;

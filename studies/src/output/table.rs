//! CSV in which a user's text stays text.

use windmoor_replays::results::{Cell, Row};

/// Text that a spreadsheet will not take for a formula.
fn inert(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// The text that [`inert`] was given.
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| inert(text) == cell).unwrap_or(cell)
}

/// Rows of CSV, gathered in memory.
pub struct CsvTable(csv::Writer<Vec<u8>>);

impl Default for CsvTable {
    fn default() -> Self {
        Self(csv::WriterBuilder::new().flexible(true).from_writer(Vec::new()))
    }
}

impl CsvTable {
    /// A whole table, under the names of `keys` and of its first row's cells.
    pub(crate) fn of<const KEYS: usize>(
        keys: [&str; KEYS],
        rows: impl IntoIterator<Item = ([u64; KEYS], Row)>,
    ) -> Vec<u8> {
        let mut table = Self::default();
        for (index, (values, row)) in rows.into_iter().enumerate() {
            if index == 0 {
                table.header(&keys, &row);
            }
            table.row(&values, &row);
        }
        table.into_bytes()
    }

    /// Adds the names of some key columns, and then those of a row.
    pub fn header(&mut self, keys: &[&str], row: &Row) {
        self.write(
            keys.iter().copied().chain(row.0.iter().map(|(name, _)| name.as_str())).map(inert),
        );
    }

    /// Adds some whole-number keys, and then a row's values. NaN is a missing value.
    pub fn row(&mut self, keys: &[u64], row: &Row) {
        let cells = row.0.iter().map(|(_, cell)| match cell {
            Cell::Number(number) if number.is_nan() => String::new(),
            Cell::Number(number) => number.to_string(),
            Cell::Text(text) => inert(text),
        });
        self.write(keys.iter().map(u64::to_string).chain(cells));
    }

    fn write(&mut self, cells: impl Iterator<Item = String>) {
        self.0.write_record(cells).expect("memory takes any record");
    }

    /// The text so far.
    pub fn into_bytes(self) -> Vec<u8> {
        self.0.into_inner().expect("memory takes any record")
    }
}

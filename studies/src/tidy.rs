//! A table written as both CSV and Parquet, a little at a time.

use std::sync::Arc;

use parquet::basic::{Compression, ConvertedType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use windmoor_replays::results::{Cell, Row};

use crate::Error;
use crate::output::{CsvTable, OutputFolder, table_files};

/// Rows are held until there are this many, which make one Parquet row group.
const GROUP_ROWS: usize = 8_192;

/// The values of one column that have not been written yet.
enum Column {
    Whole(Vec<i64>),
    /// The values that are there, and for each row whether it has one.
    Number(Vec<f64>, Vec<i16>),
    Text(Vec<ByteArray>),
}

impl Column {
    fn like(cell: &Cell) -> Self {
        match cell {
            Cell::Number(_) => Self::Number(Vec::new(), Vec::new()),
            Cell::Text(_) => Self::Text(Vec::new()),
        }
    }

    fn field(&self, name: &str) -> Result<Arc<Type>, ParquetError> {
        let (physical, meaning, repetition) = match self {
            Self::Whole(_) => (Physical::INT64, ConvertedType::UINT_64, Repetition::REQUIRED),
            Self::Number(..) => (Physical::DOUBLE, ConvertedType::NONE, Repetition::OPTIONAL),
            Self::Text(_) => (Physical::BYTE_ARRAY, ConvertedType::UTF8, Repetition::REQUIRED),
        };
        let field = Type::primitive_type_builder(name, physical).with_converted_type(meaning);
        field.with_repetition(repetition).build().map(Arc::new)
    }
}

struct ParquetTable {
    writer: SerializedFileWriter<Vec<u8>>,
    columns: Vec<Column>,
}

impl ParquetTable {
    fn new(keys: &[&str], first: &Row) -> Result<Self, ParquetError> {
        let keys = keys.iter().map(|&name| (name, Column::Whole(Vec::new())));
        let cells = first.0.iter().map(|(name, cell)| (name.as_str(), Column::like(cell)));
        let (names, columns): (Vec<_>, Vec<_>) = keys.chain(cells).unzip();
        let fields = columns.iter().zip(names).map(|(column, name)| column.field(name));
        let schema =
            Type::group_type_builder("table").with_fields(fields.collect::<Result<_, _>>()?);
        let style = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        let writer = SerializedFileWriter::new(Vec::new(), schema.build()?.into(), style.into())?;
        Ok(Self { writer, columns })
    }

    fn push(&mut self, keys: &[u64], row: &Row) {
        let (key_columns, columns) = self.columns.split_at_mut(keys.len());
        for (column, key) in key_columns.iter_mut().zip(keys) {
            if let Column::Whole(values) = column {
                values.push(key.cast_signed());
            }
        }
        for (column, (name, cell)) in columns.iter_mut().zip(&row.0) {
            match (column, cell) {
                (Column::Number(values, are_there), Cell::Number(number)) => {
                    values.extend(Some(number).filter(|number| !number.is_nan()));
                    are_there.push((!number.is_nan()).into());
                }
                (Column::Text(values), Cell::Text(text)) => values.push(text.as_str().into()),
                _ => unreachable!("the column `{name}` changes its type"),
            }
        }
    }

    /// Ends a row group, and perhaps the file, and gives the bytes that are ready.
    fn drain(&mut self, is_last: bool) -> Result<Vec<u8>, ParquetError> {
        use std::mem::take;
        let mut group = self.writer.next_row_group()?;
        for column in &mut self.columns {
            let Some(mut out) = group.next_column()? else { break };
            match column {
                Column::Whole(all) => out.typed::<Int64Type>().write_batch(&take(all), None, None),
                Column::Number(all, are_there) => {
                    out.typed::<DoubleType>().write_batch(&take(all), Some(&take(are_there)), None)
                }
                Column::Text(all) => {
                    out.typed::<ByteArrayType>().write_batch(&take(all), None, None)
                }
            }?;
            out.close()?;
        }
        group.close()?;
        if is_last {
            self.writer.finish()?;
        }
        Ok(take(self.writer.inner_mut()))
    }
}

/// Writes `name.csv` and `name.parquet`. Each row starts with whole numbers, which `keys` names,
/// and all rows have the same columns. NaN is a missing value.
pub(crate) fn write_tidy<const KEYS: usize>(
    folder: &mut OutputFolder,
    name: &str,
    keys: [&str; KEYS],
    rows: impl Iterator<Item = ([u64; KEYS], Row)>,
) -> Result<(), Error> {
    let [csv_name, parquet_name] = table_files(name);
    let failed = |error| Error::writing(parquet_name.as_ref())(std::io::Error::other(error));
    let mut rows = rows.peekable();
    let first = rows.peek().map(|(_, row)| row.clone()).unwrap_or_default();
    let (mut csv, mut parquet) =
        (CsvTable::default(), ParquetTable::new(&keys, &first).map_err(failed)?);
    csv.header(&keys, &first);
    loop {
        for (keys, row) in rows.by_ref().take(GROUP_ROWS) {
            csv.row(&keys, &row);
            parquet.push(&keys, &row);
        }
        let is_last = rows.peek().is_none();
        folder.append(&csv_name, &std::mem::take(&mut csv).into_bytes())?;
        folder.append(&parquet_name, &parquet.drain(is_last).map_err(failed)?)?;
        if is_last {
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use parquet::file::reader::{FileReader, SerializedFileReader};

    use super::*;

    #[test]
    fn both_files_hold_every_row_and_only_the_spreadsheet_guards_formulas() {
        let place = tempfile::tempdir().unwrap();
        let mut folder = OutputFolder::new(place.path()).unwrap();
        let count = 2 * GROUP_ROWS as u64 + 1;
        let rows = (0..count).map(|index| {
            let half = if index == count - 1 { f64::NAN } else { index as f64 / 2.0 };
            ([u64::MAX - index], Row::default().text("name", "=1+1").number("half", half))
        });
        write_tidy(&mut folder, "table", ["seed"], rows).unwrap();
        folder.commit().unwrap();

        let csv = std::fs::read_to_string(place.path().join("table.csv")).unwrap();
        assert_eq!(csv.lines().count() as u64, count + 1);
        assert!(csv.ends_with("18446744073709535232,'=1+1,8191.5\n18446744073709535231,'=1+1,\n"));
        let file = std::fs::File::open(place.path().join("table.parquet")).unwrap();
        let reader = SerializedFileReader::new(file).unwrap();
        let rows: Vec<_> =
            reader.get_row_iter(None).unwrap().map(|row| row.unwrap().to_string()).collect();
        assert_eq!(rows.len() as u64, count);
        assert_eq!(rows[1], r#"{seed: 18446744073709551614, name: "=1+1", half: 0.5}"#);
        assert!(rows[rows.len() - 1].ends_with("half: null}"));
    }
}

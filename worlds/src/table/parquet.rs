//! Parquet files, of which only the columns asked for are unpacked.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FloatType, Int32Type, Int64Type, Int96Type,
};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescPtr;
use windmoor_engine::{DAY_S, Time};

use super::{
    Cells, Contents, Heading, MAX_COLUMNS, MAX_ROWS, Visitor, decoding, too_many, visit_numbers,
};
use crate::Problem;

const FORM: &str = "Parquet";
/// Values are unpacked this many at a time, which keeps them in the cache.
const BATCH: usize = 4_096;

struct Parquet {
    file: SerializedFileReader<bytes::Bytes>,
    columns: Vec<ColumnDescPtr>,
    rows: usize,
}

pub(super) fn open(bytes: Vec<u8>) -> Result<Contents, Problem> {
    let file = decoding(FORM, || SerializedFileReader::new(bytes::Bytes::from(bytes)))?;
    let about = file.metadata().file_metadata();
    let rows = usize::try_from(about.num_rows()).ok().filter(|&rows| rows <= MAX_ROWS);
    let rows = rows.ok_or_else(|| too_many("rows", MAX_ROWS))?;
    let columns = about.schema_descr().columns().to_vec();
    if columns.len() > MAX_COLUMNS {
        return Err(too_many("columns", MAX_COLUMNS));
    }
    Ok(Contents {
        form: FORM,
        headings: columns.iter().map(|column| Heading::new(&column.path().string(), "")).collect(),
        preamble: Vec::new(),
        warnings: Vec::new(),
        cells: Box::new(Parquet { file, columns, rows }),
    })
}

impl Parquet {
    /// Every row of a column, with `null` where there is no value.
    fn read<S: DataType, T: Clone>(
        &self,
        column: usize,
        null: T,
        convert: impl Fn(&S::T) -> T,
    ) -> Result<Vec<T>, Problem> {
        let damaged = |why: &str| Err(ParquetError::General(why.to_owned()));
        let defined = self.columns[column].max_def_level();
        decoding(FORM, || {
            if self.columns[column].max_rep_level() > 0 {
                return damaged("the column holds lists");
            }
            let mut all = Vec::with_capacity(self.rows);
            let (mut levels, mut values) = (Vec::new(), Vec::new());
            for group in 0..self.file.num_row_groups() {
                let reader = self.file.get_row_group(group)?.get_column_reader(column)?;
                let mut reader = parquet::column::reader::get_typed_column_reader::<S>(reader);
                while all.len() <= self.rows {
                    levels.clear();
                    values.clear();
                    let (rows, ..) =
                        reader.read_records(BATCH, Some(&mut levels), None, &mut values)?;
                    let mut present = values.iter().map(&convert);
                    match rows {
                        0 => break,
                        _ if rows == values.len() => all.extend(present),
                        _ => all.extend(levels.iter().map(|&level| {
                            let value = if level == defined { present.next() } else { None };
                            value.unwrap_or_else(|| null.clone())
                        })),
                    }
                }
            }
            if all.len() == self.rows { Ok(all) } else { damaged("its columns differ in length") }
        })
    }
}

impl Cells for Parquet {
    fn visit(&self, column: usize, visitor: Visitor<'_>) -> Result<(), Problem> {
        if let Some((seconds, _)) = self.instants(column)? {
            let text = |&time| match time {
                i64::MIN => String::new(),
                _ => Time::from_unix_s(time).to_string(),
            };
            seconds.iter().enumerate().all(|(row, time)| visitor(row, &text(time)));
        } else if let Some(numbers) = self.numbers(column)? {
            visit_numbers(&numbers, visitor);
        } else if self.columns[column].physical_type() == Type::BYTE_ARRAY {
            let texts = self.read::<ByteArrayType, _>(column, None, |text| Some(text.clone()))?;
            texts.iter().enumerate().all(|(row, text)| {
                let bytes = text.as_ref().map_or(&[][..], |text| text.data());
                visitor(row, String::from_utf8_lossy(bytes).trim())
            });
        } else {
            let message = format!("the type of `{}` cannot be read", self.columns[column].name());
            return Err(Problem::new(message, "store it as floating-point numbers"));
        }
        Ok(())
    }

    fn numbers(&self, column: usize) -> Result<Option<Vec<f64>>, Problem> {
        let about = &self.columns[column];
        let scale = match about.converted_type() {
            ConvertedType::DECIMAL => libm::pow(10.0, about.type_scale().into()),
            _ => 1.0,
        };
        let null = f64::NAN;
        match about.physical_type() {
            Type::DOUBLE => self.read::<DoubleType, _>(column, null, |&value| value),
            Type::FLOAT => self.read::<FloatType, _>(column, null, |&value| value.into()),
            Type::INT64 => self.read::<Int64Type, _>(column, null, |&n| n as f64 / scale),
            Type::INT32 => self.read::<Int32Type, _>(column, null, |&n| f64::from(n) / scale),
            Type::BOOLEAN => self.read::<BoolType, _>(column, null, |&on| u8::from(on).into()),
            _ => return Ok(None),
        }
        .map(Some)
    }

    fn instants(&self, column: usize) -> Result<Option<(Vec<i64>, bool)>, Problem> {
        let (about, null) = (&self.columns[column], i64::MIN);
        let (unit, is_utc) = match (about.logical_type_ref(), about.converted_type()) {
            _ if about.physical_type() == Type::INT96 => {
                let seconds = self.read::<Int96Type, _>(column, null, |time| time.to_seconds())?;
                return Ok(Some((seconds, false)));
            }
            (_, ConvertedType::DATE) => {
                let days =
                    self.read::<Int32Type, _>(column, null, |&day| i64::from(day) * DAY_S)?;
                return Ok(Some((days, false)));
            }
            (Some(LogicalType::Timestamp(stamp)), _) => (stamp.unit, stamp.is_adjusted_to_u_t_c),
            (_, ConvertedType::TIMESTAMP_MILLIS) => (TimeUnit::MILLIS, true),
            (_, ConvertedType::TIMESTAMP_MICROS) => (TimeUnit::MICROS, true),
            _ => return Ok(None),
        };
        let seconds = match unit {
            TimeUnit::MILLIS => self.read::<Int64Type, _>(column, null, whole_seconds::<1_000>),
            TimeUnit::MICROS => self.read::<Int64Type, _>(column, null, whole_seconds::<1_000_000>),
            TimeUnit::NANOS => {
                self.read::<Int64Type, _>(column, null, whole_seconds::<1_000_000_000>)
            }
        };
        Ok(Some((seconds?, is_utc)))
    }
}

fn whole_seconds<const PER_S: i64>(count: &i64) -> i64 {
    count.saturating_add(PER_S / 2).div_euclid(PER_S)
}

//! Tables in text.

use std::cell::OnceCell;
use std::ops::Range;

use super::number::{Marks, Number};
use super::skipped::first_doubtful;
use super::sniff::{Shape, ends_in_tide, is_value, same_names, sniff};
use super::split::{CellEnds, Separator, is_blank, lines, uncommented};
use super::{Cells, Contents, Heading, MAX_COLUMNS, MAX_ROWS, Visitor, too_many};
use crate::Problem;

/// Only where each row stands is kept, so memory does not grow with the number of columns.
struct Delimited {
    text: String,
    separator: Separator,
    has_quotes: bool,
    rows: Vec<Range<u32>>,
    /// Where the cells of each row end, as far as the rows are short and have no quotes.
    ends: Vec<CellEnds>,
    marks: OnceCell<Marks>,
}

fn has_quote(text: &str) -> bool {
    memchr::memchr(b'"', text.as_bytes()).is_some()
}

fn line_at(text: &str, byte: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..byte]).count() + 1
}

fn form(separator: Separator) -> &'static str {
    match separator {
        Separator::Byte(b',') => "comma-separated text",
        Separator::Byte(b';') => "semicolon-separated text",
        Separator::Byte(b'\t') => "tab-separated text",
        Separator::Byte(_) => "bar-separated text",
        _ => "space-separated text",
    }
}

fn too_wide(cells: usize, width: usize) -> Problem {
    let cure = "remove the extra cells, or put quotes round any that hold the separator";
    Problem::new(format!("this row has {cells} cells, and the header has {width}"), cure)
}

pub(super) fn open(text: String) -> Result<Contents, Problem> {
    if text.trim_end_matches('\0').bytes().take(4_096).any(|byte| byte == 0) {
        let cure = "give a text table, Parquet or NetCDF, gzipped or not";
        return Err(Problem::new("this is a binary file of an unknown kind", cure));
    }
    let shape = sniff(&text)
        .ok_or_else(|| Problem::new("the file holds no table", "give a header and some rows"))?;
    let separator = shape.separator;
    let width = match shape.names.len() {
        0 => separator.widths(text[shape.head.start..].lines().next().unwrap_or_default()).0,
        width => width,
    };
    if width > MAX_COLUMNS {
        return Err(too_many("columns", MAX_COLUMNS));
    }
    let heading = |column: usize| match shape.names.get(column) {
        Some(name) => Heading::new(name, shape.units.get(column).unwrap_or(&"")),
        None => Heading::new(&(column + 1).to_string(), ""),
    };
    let mut warnings = Vec::new();
    let (rows, ends) = find_rows(&text, &shape, width, &mut warnings)?;
    // Comments below the header say as much about the data as those above it.
    let above = text[..shape.head.start].lines();
    let below = text[shape.head.clone()].lines().skip(1).filter(|line| uncommented(line).is_some());
    Ok(Contents {
        form: form(separator),
        headings: (0..width).map(heading).collect(),
        preamble: above
            .chain(below)
            .filter(|line| !is_blank(line))
            .map(|line| line.chars().take(2_000).collect())
            .collect(),
        warnings,
        cells: Box::new(Delimited {
            has_quotes: has_quote(&text),
            text,
            separator,
            rows,
            ends,
            marks: OnceCell::new(),
        }),
    })
}

/// A file that is known to be a header and then rows. Only the separator is guessed, so rows of
/// words alone are kept.
pub(super) fn open_plain(text: String) -> Result<Contents, Problem> {
    let mut filled = lines(&text, 0).filter(|span| !is_blank(&text[span.clone()]));
    // A spreadsheet may name its separator above the header.
    let mut heads = filled.by_ref().map(|span| &text[span]);
    let header = heads.find(|line| !line.starts_with("sep=")).unwrap_or_default();
    let widest = [b'\t', b';', b','].map(Separator::Byte).into_iter();
    let separator = widest.max_by_key(|by| by.widths(header).1).unwrap_or(Separator::Byte(b','));
    let headings: Vec<_> =
        separator.cells(header).take(MAX_COLUMNS).map(|name| Heading::new(name, "")).collect();
    let mut rows = Vec::new();
    for span in filled {
        let (used, width) = (separator.widths(&text[span.clone()]).1, headings.len());
        if used > width {
            return Err(too_wide(used, width).at_line(line_at(&text, span.start)));
        }
        if rows.len() == MAX_ROWS {
            return Err(too_many("rows", MAX_ROWS));
        }
        rows.push(span.start as u32..span.end as u32);
    }
    let (has_quotes, ends, marks) = (has_quote(&text), Vec::new(), OnceCell::new());
    let cells = Box::new(Delimited { text, separator, has_quotes, rows, ends, marks });
    let (preamble, warnings) = (Vec::new(), Vec::new());
    Ok(Contents { form: form(separator), headings, preamble, warnings, cells })
}

/// Every row of values, checked against the header's width.
fn find_rows(
    text: &str,
    shape: &Shape<'_>,
    width: usize,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Range<u32>>, Vec<CellEnds>), Problem> {
    let separator = shape.separator;
    let named = shape.names.iter().rposition(|name| !name.is_empty()).map_or(width, |at| at + 1);
    let least = named - usize::from(ends_in_tide(&shape.names));
    let (mut rows, mut short, has_quotes) = (Vec::new(), Vec::new(), has_quote(text));
    let (mut ends, mut after_blank, mut footer) = (Vec::new(), false, None);
    for span in lines(text, shape.head.end) {
        let line = &text[span.clone()];
        if !line.as_bytes().first().is_some_and(u8::is_ascii_digit) {
            match judge(line, shape, after_blank) {
                Kind::Row => {}
                Kind::Nothing => {
                    after_blank = !rows.is_empty() && is_blank(line);
                    continue;
                }
                Kind::Prose => {
                    footer.get_or_insert(span.start);
                    continue;
                }
                Kind::OtherHeader => {
                    let line = line_at(text, span.start);
                    warnings.push(format!("a second table starts at line {line}, and is not read"));
                    break;
                }
            }
        }
        if let Some(start) = footer {
            let cure = "remove the line, or start it with # to make it a comment";
            return Err(
                Problem::new("there is text among the rows", cure).at_line(line_at(text, start))
            );
        }
        let cell_ends = separator.cell_ends(line).filter(|_| !has_quotes);
        let (cells, used) =
            match cell_ends.filter(|_| line.as_bytes()[line.len() - 1].is_ascii_digit()) {
                Some(cell_ends) => (cell_ends.count(), cell_ends.count()),
                None => separator.widths(line),
            };
        if used > width {
            return Err(too_wide(used, width).at_line(line_at(text, span.start)));
        }
        if cells < least && separator.is_spaces() {
            let cure =
                "with only spaces between them, it is unclear which is absent: write NA there";
            let message = format!("this row has {cells} cells, and the header has {width}");
            return Err(Problem::new(message, cure).at_line(line_at(text, span.start)));
        }
        short.extend((cells < least).then_some(span.start));
        if rows.len() == MAX_ROWS {
            return Err(too_many("rows", MAX_ROWS));
        }
        after_blank = false;
        if let Some(cell_ends) = cell_ends.filter(|_| ends.len() == rows.len()) {
            ends.push(cell_ends);
        }
        rows.push(span.start as u32..span.end as u32);
    }
    if let Some(&first) = short.first() {
        warnings.push(format!(
            "rows with fewer cells than the header: {}, the first at line {}; their last columns \
             are taken as missing",
            short.len(),
            line_at(text, first)
        ));
    }
    Ok((rows, ends))
}

enum Kind {
    Row,
    /// Blank, a comment, MIDAS's `end data`, or the header again where files were joined.
    Nothing,
    /// A footnote.
    Prose,
    OtherHeader,
}

fn judge(line: &str, shape: &Shape<'_>, after_blank: bool) -> Kind {
    let cells = || shape.separator.cells(line);
    if is_blank(line) || uncommented(line).is_some() || line.starts_with("end data") {
        return Kind::Nothing;
    }
    let is_prose = match shape.separator {
        Separator::Byte(_) => {
            shape.names.len() > 1
                && cells().skip(1).all(str::is_empty)
                && cells().next().is_some_and(|cell| cell.contains([' ', ':']) && !is_value(cell))
        }
        _ => !cells().any(is_value),
    };
    if !is_prose && cells().any(is_value) {
        Kind::Row
    } else if same_names(cells(), &shape.names) || same_names(cells(), &shape.units) {
        Kind::Nothing
    } else if is_prose {
        Kind::Prose
    } else if after_blank && cells().next() == shape.names.first().copied() {
        Kind::OtherHeader
    } else {
        Kind::Row
    }
}

impl Delimited {
    fn row(&self, span: &Range<u32>) -> impl Iterator<Item = &str> {
        self.separator.cells(&self.text[span.start as usize..span.end as usize])
    }
}

impl Cells for Delimited {
    fn visit(&self, column: usize, visitor: Visitor<'_>) -> Result<(), Problem> {
        let line = |span: &Range<u32>| &self.text[span.start as usize..span.end as usize];
        for (row, (span, ends)) in self.rows.iter().zip(&self.ends).enumerate() {
            if !visitor(row, ends.cell(&self.text, span.start as usize, column)) {
                return Ok(());
            }
        }
        let cell = |span: &Range<u32>| match self.has_quotes {
            true => self.row(span).nth(column).unwrap_or_default(),
            false => self.separator.unquoted_cell(line(span), column),
        };
        let mut rest = self.rows.iter().enumerate().skip(self.ends.len());
        rest.all(|(row, span)| visitor(row, cell(span)));
        Ok(())
    }

    fn line(&self, row: usize) -> Option<usize> {
        Some(self.rows.get(row).map_or(1, |span| line_at(&self.text, span.start as usize)))
    }

    fn doubtful_line(&self) -> Option<Problem> {
        let (start, problem) = first_doubtful(&self.text, &self.rows)?;
        Some(problem.at_line(line_at(&self.text, start)))
    }

    fn marks(&self) -> Marks {
        *self.marks.get_or_init(|| {
            let mut marks = Marks::default();
            marks.among_semicolons = self.separator == Separator::Byte(b';');
            for span in &self.rows {
                self.row(span).filter_map(Number::parse).for_each(|number| marks.note(number));
                if marks.is_certain() {
                    break;
                }
            }
            marks
        })
    }
}

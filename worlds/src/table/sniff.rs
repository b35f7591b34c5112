//! Finding the separator, the header and the row of units in a text file.
//!
//! Each separator is tried on the first lines. Under it, the header is the line of words that has
//! the most rows of values below it, which passes over titles and small tables of metadata.

use std::ops::Range;

use super::heading::{LENGTH_UNITS, SPEED_UNITS, key, unit_factor};
use super::number::{Number, is_missing};
use super::split::{Separator, is_blank, lines, uncommented};
use super::stamp::Stamp;

/// The header must be within this many lines of the top, blank ones aside.
const MAX_LINES: usize = 2_000;
/// A header with this many rows is not one of metadata.
const ENOUGH_ROWS: usize = 60;
/// Lines of units and comments that may stand between a header and its rows.
const MAX_BETWEEN: usize = 8;
/// A line is judged by this many cells.
const MAX_CELLS: usize = 300;

/// In order of preference.
const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Spaces,
    Separator::SpacesButInStamps,
];

/// Where the parts of a table are.
#[derive(Debug)]
pub(super) struct Shape<'a> {
    pub(super) separator: Separator,
    /// Empty if there is no header.
    pub(super) names: Vec<&'a str>,
    pub(super) units: Vec<&'a str>,
    /// The bytes from the header to the first row.
    pub(super) head: Range<usize>,
}

struct Line<'a> {
    span: Range<usize>,
    /// Without any comment mark.
    text: &'a str,
    is_comment: bool,
}

pub(super) fn is_value(cell: &str) -> bool {
    cell.bytes().any(|byte| byte.is_ascii_digit())
        && (Number::parse(cell).is_some() || Stamp::parse(cell).is_some())
}

impl<'a> Line<'a> {
    fn count(&self, separator: Separator, test: impl Fn(&str) -> bool) -> usize {
        separator.cells(self.text).take(MAX_CELLS).filter(|cell| test(cell)).count()
    }

    fn is_row(&self, separator: Separator) -> bool {
        let values = if self.is_comment { 0 } else { self.count(separator, is_value) };
        values >= 2
            || (values == 1 && self.count(separator, |c| !c.is_empty() && is_missing(c)) > 0)
    }

    /// The line's cells, if they could be the names of the columns of `row`.
    fn as_header(&self, separator: Separator, row: &Line<'_>) -> Option<Vec<&'a str>> {
        let width = separator.widths(row.text).1;
        let mut names: Vec<_> = separator.cells(self.text).take(super::MAX_COLUMNS + 1).collect();
        if separator.is_spaces() && names.len() != width {
            let spaced = self.text.split("  ").flat_map(|part| part.split('\t')).map(str::trim);
            let spaced = spaced.filter(|name| !name.is_empty()).take(width + 1).collect();
            let other_ways = [with_their_units(self.text, width + 1), spaced];
            names = other_ways.into_iter().find(|names| names.len() == width).unwrap_or(names);
        }
        let named = names.iter().filter(|name| !name.is_empty()).count();
        let fits = match separator {
            Separator::Byte(_) => names.len() >= width.clamp(2, super::MAX_COLUMNS),
            _ => names.len() == width || (names.len() == width + 1 && ends_in_tide(&names)),
        };
        let is_words = !names.iter().take(MAX_CELLS).any(|name| is_value(name));
        (fits && width > 1 && is_words && named * 2 >= width && named + 1 >= width.min(3))
            .then_some(names)
    }
}

/// Whether cells repeat a header, whatever their case and any empty ones at the end.
pub(super) fn same_names<'a>(mut cells: impl Iterator<Item = &'a str>, names: &[&str]) -> bool {
    names.iter().all(|name| cells.next().unwrap_or_default().eq_ignore_ascii_case(name))
        && cells.all(str::is_empty)
}

/// NDBC added this column in the middle of a year, so earlier rows of that file lack it.
pub(super) fn ends_in_tide(names: &[&str]) -> bool {
    names.last().is_some_and(|name| name.eq_ignore_ascii_case("tide"))
}

/// The words of a line, with each bracketed one joined to the word before.
fn with_their_units(line: &str, most: usize) -> Vec<&str> {
    let (mut names, mut rest) = (Vec::new(), line.trim_ascii());
    while !rest.is_empty() && names.len() < most {
        let mut end = rest.find([' ', '\t']).unwrap_or(rest.len());
        if rest[end..].trim_ascii_start().starts_with(['(', '[']) {
            end = rest[end..].find([')', ']']).map_or(rest.len(), |close| end + close + 1);
        }
        names.push(&rest[..end]);
        rest = rest[end..].trim_ascii_start();
    }
    names
}

/// Whether cells are units, or a logger's words for how it averaged.
fn are_units(cells: &[&str]) -> bool {
    const OTHERS: &[&str] = &[
        "",
        "deg",
        "degt",
        "degree",
        "degrees",
        "degreestrue",
        "degreesnorth",
        "degreeseast",
        "rad",
        "degc",
        "c",
        "k",
        "s",
        "sec",
        "h",
        "hpa",
        "pa",
        "w",
        "kw",
        "mw",
        "utc",
        "avg",
        "smp",
        "std",
        "max",
        "min",
        "wvc",
        "text",
        "unitless",
    ];
    let is_speed = |cell: &&str| unit_factor(cell, SPEED_UNITS).is_some();
    let is_unit = |cell: &&&str| {
        cell.starts_with(['(', '['])
            || unit_factor(cell, LENGTH_UNITS).is_some()
            || OTHERS.contains(&key(cell).as_str())
    };
    let filled = || cells.iter().filter(|cell| !cell.is_empty());
    cells.iter().any(is_speed) || filled().filter(is_unit).count() * 2 >= filled().count()
}

/// The header among the lines of words just above some rows.
fn header_above<'a>(
    above: &[Line<'a>],
    rows: &[Line<'a>],
    separator: Separator,
) -> Option<Shape<'a>> {
    let cells = |line: &Line<'a>| separator.cells(line.text).take(MAX_CELLS).collect::<Vec<_>>();
    // A comment with the right number of commas must not displace a header that is not one.
    let candidates = (0..above.len()).rev().filter_map(|at| {
        let names = rows.iter().take(3).find_map(|row| above[at].as_header(separator, row))?;
        Some((at, names))
    });
    let (at, names) = candidates.min_by_key(|(at, names)| {
        let is_sparse = names.iter().filter(|name| !name.is_empty()).count() < 2;
        (are_units(names), is_sparse, above[*at].is_comment && !is_marked_header(names))
    })?;
    let between = above[at + 1..]
        .iter()
        .take_while(|line| line.is_comment || line.count(separator, is_value) == 0);
    let mut shape = Shape { separator, names, units: Vec::new(), head: above[at].span.clone() };
    for line in between {
        let cells = cells(line);
        // Prose is no row of units, though it may mention one.
        let is_aligned = !separator.is_spaces() || cells.len() == shape.names.len();
        if shape.units.is_empty() && is_aligned && are_units(&cells) {
            shape.units = cells;
        } else if !line.is_comment && !are_units(&cells) {
            break;
        }
        shape.head.end = line.span.end;
    }
    Some(shape)
}

/// Whether a commented line is surely a header, as NDBC's and KNMI's are.
fn is_marked_header(names: &[&str]) -> bool {
    names
        .iter()
        .take(2)
        .any(|name| matches!(key(name).as_str(), "yy" | "yyyy" | "yyyymmdd" | "stn"))
}

/// The likeliest header under one separator, and how many rows follow it.
fn best_header<'a>(lines: &[Line<'a>], separator: Separator) -> Option<(Shape<'a>, usize)> {
    let mut found: Vec<(Shape<'a>, usize)> = Vec::new();
    let mut words_from = 0;
    for (at, line) in lines.iter().enumerate() {
        if !line.is_row(separator) {
            continue;
        }
        let above = &lines[words_from.max(at.saturating_sub(MAX_BETWEEN))..at];
        let is_new = |shape: &Shape<'_>| {
            found.last().is_none_or(|(last, rows)| {
                // Words among the rows of a table are a repeated header, a comment or a mistake.
                !same_names(shape.names.iter().copied(), &last.names)
                    && (*rows < 3 || last.names.len() != shape.names.len())
            })
        };
        if let Some(shape) = header_above(above, &lines[at..], separator).filter(is_new) {
            found.push((shape, 0));
        }
        words_from = at + 1;
        if let Some((_, rows)) = found.last_mut() {
            *rows += 1;
            if *rows >= ENOUGH_ROWS {
                break;
            }
        }
    }
    found.into_iter().max_by_key(|(_, rows)| *rows)
}

/// The shape of a table, or `None` if the text is blank.
pub(super) fn sniff(text: &str) -> Option<Shape<'_>> {
    let line = |span: Range<usize>| {
        let whole = &text[span.clone()];
        let bare = uncommented(whole);
        Line { span, text: bare.unwrap_or(whole), is_comment: bare.is_some() }
    };
    let filled = lines(text, 0).filter(|span| !is_blank(&text[span.clone()]));
    let lines: Vec<_> = filled.take(MAX_LINES).map(line).collect();
    let found: Vec<_> = SEPARATORS.iter().filter_map(|&by| best_header(&lines, by)).collect();
    let most = found.iter().map(|(_, rows)| *rows).max().unwrap_or(0);
    if let Some((shape, _)) = found.into_iter().find(|(_, rows)| rows * 2 > most) {
        return Some(shape);
    }
    // No header, no rows, or one value to a row: go by the first line alone.
    let first = lines.iter().find(|line| !line.is_comment)?;
    let separator = SEPARATORS[..4].iter().copied().find(|by| by.widths(first.text).0 > 1);
    let separator = separator.unwrap_or_else(|| {
        if first.is_row(Separator::Spaces) { Separator::SpacesButInStamps } else { SEPARATORS[1] }
    });
    let (names, head) = if first.count(separator, is_value) > 0 {
        (Vec::new(), first.span.start..first.span.start)
    } else {
        (separator.cells(first.text).take(super::MAX_COLUMNS + 1).collect(), first.span.clone())
    };
    Some(Shape { separator, names, units: Vec::new(), head })
}

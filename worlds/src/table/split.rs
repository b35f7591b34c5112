//! Text into lines, and lines into cells.
//!
//! The `csv` crate knows neither runs of spaces nor a preamble with quoting rules of its own.

use std::ops::Range;

use memchr::{memchr, memchr_iter};

use super::eight_bytes::places;
use super::number::is_error_value;

/// A quoted cell may hold this many line ends. Past that, the quote is taken as a stray.
const MAX_LINES_IN_CELL: usize = 20;

/// What parts the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    /// Runs of spaces and tabs.
    Spaces,
    /// The same, except between a date and its clock.
    SpacesButInStamps,
}

impl Separator {
    pub(super) fn cells(self, line: &str) -> Split<'_> {
        Split { rest: Some(line), separator: self }
    }

    pub(super) fn is_spaces(self) -> bool {
        !matches!(self, Self::Byte(_))
    }

    /// One cell of a line that is known to have no quotes, without trimming those before it.
    #[inline]
    pub(super) fn unquoted_cell(self, line: &str, column: usize) -> &str {
        let Self::Byte(separator) = self else {
            return self.cells(line).nth(column).unwrap_or_default();
        };
        if let Some(ends) = self.cell_ends(line) {
            return ends.cell(line, 0, column);
        }
        let (mut start, mut passed) = (0, 0);
        for (at, byte) in line.bytes().enumerate() {
            if byte == separator {
                if passed == column {
                    return trim(&line[start..at]);
                }
                (start, passed) = (at + 1, passed + 1);
            }
        }
        if passed == column { trim(&line[start..]) } else { "" }
    }

    /// Where the cells end in a line that has no quotes, if it is short.
    #[inline]
    pub(super) fn cell_ends(self, line: &str) -> Option<CellEnds> {
        let Self::Byte(separator) = self else { return None };
        places(line.as_bytes(), separator).map(|separators| CellEnds(separators | 1 << line.len()))
    }

    /// The number of cells in a row, and that number without the empty ones at its end.
    pub(super) fn widths(self, line: &str) -> (usize, usize) {
        if let (Self::Byte(separator), [.., b'0'..=b'9']) = (self, line.as_bytes())
            && memchr(b'"', line.as_bytes()).is_none()
        {
            let cells = memchr_iter(separator, line.as_bytes()).count() + 1;
            return (cells, cells);
        }
        let count =
            |(all, used), cell: &str| (all + 1, if cell.is_empty() { used } else { all + 1 });
        self.cells(line).fold((0, 0), count)
    }
}

/// One bit for the place after each cell of a line.
#[derive(Clone, Copy)]
pub(super) struct CellEnds(u64);

impl CellEnds {
    #[inline]
    pub(super) fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// One cell of the line that starts at that byte of `text`.
    #[inline(always)]
    pub(super) fn cell(self, text: &str, line: usize, column: usize) -> &str {
        let (mut ends, mut before) = (self.0, 0);
        for _ in 0..column.min(u64::BITS as usize) {
            (before, ends) = (ends, ends & ends.wrapping_sub(1));
        }
        let start = if column == 0 { 0 } else { before.trailing_zeros() as usize + 1 };
        let cell = text.get(line + start..line + ends.trailing_zeros() as usize);
        cell.filter(|_| ends != 0).map_or("", trim)
    }
}

/// The cells of a line, without padding or enclosing quotes.
pub(super) struct Split<'a> {
    rest: Option<&'a str>,
    separator: Separator,
}

/// Where the quoted cell at the start of `text` closes.
fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr(b'"', text.get(at..)?)?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

#[inline(always)]
fn trim(cell: &str) -> &str {
    #[inline(never)]
    fn trim_padded(cell: &str) -> &str {
        cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
    }
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => trim_padded(cell),
    }
}

/// The length of a date and its clock, given that of the first word.
fn stamp_length(text: &str, mut end: usize) -> usize {
    let is_date = text[..end].bytes().skip(1).filter(|byte| b"-/.".contains(byte)).count() == 2;
    let is_clock = |word: &str| word.contains(':') || matches!(word, "AM" | "PM" | "UTC" | "GMT");
    while is_date && let Some(word) = text[end..].split_ascii_whitespace().next() {
        if !is_clock(word) {
            break;
        }
        end = text.len() - text[end..].trim_ascii_start().len() + word.len();
    }
    end
}

impl<'a> Iterator for Split<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let mut rest = self.rest.take()?;
        if self.separator.is_spaces() {
            rest = Some(rest.trim_ascii_start()).filter(|rest| !rest.is_empty())?;
        } else if rest.starts_with(' ') {
            rest = rest.trim_start_matches(' ');
        }
        let bytes = rest.as_bytes();
        let closing = if rest.starts_with('"') { closing_quote(bytes) } else { None };
        let from = closing.unwrap_or(0);
        let length = match self.separator {
            Separator::Byte(separator) => bytes[from..].iter().position(|&byte| byte == separator),
            _ => bytes[from..].iter().position(u8::is_ascii_whitespace),
        };
        let mut end = length.map_or(rest.len(), |length| from + length);
        if self.separator == Separator::SpacesButInStamps && closing.is_none() {
            end = stamp_length(rest, end);
        }
        self.rest = rest.get(end + 1..);
        Some(match closing {
            Some(closing) if trim(&rest[closing + 1..end]).is_empty() => trim(&rest[1..closing]),
            _ => trim(&rest[..end]),
        })
    }
}

/// Whether a line holds nothing but separators.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"' | '|' | '\x1a' | '\0'))
}

/// A line without its comment mark, if it has one.
pub(super) fn uncommented(line: &str) -> Option<&str> {
    let line = line.trim_start_matches([' ', '\u{feff}']);
    let first_cell = line.split([',', ';', '\t']).next().unwrap_or_default().trim_matches('"');
    let is_overflow = first_cell.len() > 2
        && first_cell.len() < line.len()
        && first_cell.bytes().all(|byte| byte == b'#');
    let is_error_value =
        is_error_value(first_cell) || (is_overflow && line.contains(|c: char| c.is_ascii_digit()));
    let text = line.strip_prefix(['#', '%', '!']).or_else(|| line.strip_prefix("//"));
    text.or_else(|| line.strip_prefix("\"#")).filter(|_| !is_error_value)
}

/// The lines of `text` from a byte on. A quoted cell may run over several.
pub(super) fn lines(text: &str, mut start: usize) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    let line_end =
        move |from: usize| memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |n| from + n);
    let has_quotes = memchr(b'"', bytes).is_some();
    let is_odd = move |span: Range<usize>| memchr_iter(b'"', &bytes[span]).count() % 2 == 1;
    std::iter::from_fn(move || {
        if start >= bytes.len() {
            return None;
        }
        let mut end = line_end(start);
        if has_quotes && is_odd(start..end) && opens_a_cell(&text[start..end]) {
            let next = |line: &Range<usize>| {
                (line.end < bytes.len()).then(|| line.end + 1..line_end(line.end + 1))
            };
            let later = std::iter::successors(next(&(start..end)), next);
            let closing = later.take(MAX_LINES_IN_CELL).find(|line| is_odd(line.clone()));
            let closing = closing.filter(|line| closes_a_cell(&text[line.clone()]));
            end = closing.map_or(end, |line| line.end);
        }
        let line = start..end;
        start = end + 1;
        Some(line)
    })
}

/// Whether a line's last quote stands at the start of a cell, and is not a mark of seconds.
fn opens_a_cell(line: &str) -> bool {
    let unescaped = line.replace("\"\"", "");
    let before = unescaped.rsplit_once('"').map_or("", |(before, _)| before).trim_end_matches(' ');
    (before.is_empty() || before.ends_with([',', ';', '\t'])) && uncommented(line).is_none()
}

/// Whether a line's first quote stands at the end of a cell.
fn closes_a_cell(line: &str) -> bool {
    let unescaped = line.replace("\"\"", "");
    let after = unescaped.split_once('"').map_or("", |(_, after)| after);
    after.is_empty() || after.starts_with([',', ';', '|', ' ', '\t', '\r'])
}

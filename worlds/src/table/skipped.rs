//! Lines that were passed over and yet may be rows. Weather can spare a row; a layout cannot.

use std::ops::Range;

use super::number::is_missing;
use super::sniff::{is_value, same_names, sniff};
use super::split::{Separator, is_blank, lines, uncommented};
use crate::Problem;

/// The first such line: where it starts, and what to do about it. `rows` are the lines read.
pub(super) fn first_doubtful(text: &str, rows: &[Range<u32>]) -> Option<(usize, Problem)> {
    let shape = sniff(text)?;
    let separator = shape.separator;
    let values = |line: &str| separator.cells(line).filter(|cell| is_value(cell)).count();
    let pattern = |line: &str| -> Vec<bool> {
        separator.cells(line).take(separator.widths(line).1).map(is_value).collect()
    };
    let first_row = rows.first().map(|row| pattern(&text[row.start as usize..row.end as usize]));
    let doubt = |span: &Range<usize>| {
        let line = text[span.clone()].trim_start();
        let cells = || separator.cells(line);
        if let Some(bare) = uncommented(line) {
            let is_plainly_comment = line.starts_with("//") || bare.starts_with([' ', '\t', '#']);
            let is_aligned = !separator.is_spaces() && cells().count() == shape.names.len();
            let is_like_row = values(bare) >= 2 || (is_aligned && values(bare) == 1);
            return (span.start > shape.head.start && !is_plainly_comment && is_like_row).then_some((
                "this line may be a row or a comment",
                "to keep the row, remove the mark at its start; to leave it out, put a space after the mark",
            ));
        }
        if span.start < shape.head.start {
            return (values(line) >= 2 && Some(pattern(line)) == first_row).then_some((
                "this line looks like a row, but stands above the header",
                "keep one header, above all the rows, or start the line with `# `",
            ));
        }
        let is_head = span.start < shape.head.end
            || same_names(cells(), &shape.names)
            || same_names(cells(), &shape.units);
        if is_head || line.starts_with("end data") || is_footnote(line, separator) {
            None
        } else if cells().next() == shape.names.first().copied() {
            Some(("a second table starts here", "join the two under one header, or remove one"))
        } else {
            Some((
                "this line may be a row that lacks its values",
                "fill them in, or start the line with `# `",
            ))
        }
    };
    let is_read = |span: &Range<usize>| {
        rows.binary_search_by_key(&span.start, |row| row.start as usize).is_ok()
    };
    let mut skipped =
        lines(text, 0).filter(|span| !is_read(span) && !is_blank(&text[span.clone()]));
    skipped.find_map(|span| {
        doubt(&span).map(|(message, cure)| (span.start, Problem::new(message, cure)))
    })
}

/// Whether a line reads as a note, and not as a name such as `WTG 03`.
fn is_footnote(line: &str, separator: Separator) -> bool {
    let note =
        if separator.is_spaces() { line } else { separator.cells(line).next().unwrap_or(line) };
    let is_word = |word: &&str| !word.contains(|c: char| c.is_ascii_digit()) && !is_missing(word);
    note.contains(": ")
        || note.ends_with([':', '.'])
        || note.starts_with(['*', '(', '©'])
        || note.split_whitespace().filter(is_word).count() >= 3
}

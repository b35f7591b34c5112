//! Numbers with either decimal mark, and the words for a missing one.

use super::eight_bytes;

const MISSING: &[&str] = &[
    "na", "n/a", "n.a.", "<na>", "nan", "-nan", "nat", "null", "none", "nil", "mm", "m", "missing",
    "nodata", "no data", "nd", "n/d", "\\n",
];

/// Whether a cell says that there is no value.
pub(super) fn is_missing(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | '–' | '—' | '?' | '*' | '/' | '.' | '_'))
        || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || is_error_value(cell)
}

/// Whether a cell is a spreadsheet's `#N/A`, `#REF!` or the like, and so no comment.
pub(super) fn is_error_value(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|name| {
        let is_shouted = name.len() < 10 && !name.contains(|c: char| c == ' ' || c.is_lowercase());
        matches!(name, "N/A" | "NA" | "NV" | "N/B") || (is_shouted && name.ends_with(['!', '?']))
    })
}

/// What a number shows of its writer's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    /// Nothing.
    None,
    /// That it is this one.
    Certain(u8),
    /// This mark, as in `1,234`, may be a decimal mark or may set off thousands.
    Doubtful(u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    /// With a doubtful mark taken as decimal.
    pub(super) value: f64,
    pub(super) mark: Mark,
}

impl Number {
    #[inline(always)]
    pub(super) fn parse(cell: &str) -> Option<Self> {
        Self::parse_short(cell.as_bytes()).or_else(|| Self::parse_any(cell))
    }

    /// Up to 15 digits and a point. Both parts of the quotient are exact, so it rounds correctly.
    #[inline(always)]
    fn parse_short(cell: &[u8]) -> Option<Self> {
        const TENS: [f64; 15] =
            [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
        if cell.len() > TENS.len() || !cell.first()?.is_ascii_digit() {
            return None;
        }
        let (digits, point) = match eight_bytes::decimal(cell) {
            Some((digits, point)) => (digits as i64, Some(point)),
            None => {
                cell.iter().enumerate().try_fold((0, None), |(digits, point), (at, &byte)| {
                    match byte {
                        b'0'..=b'9' => Some((digits * 10 + i64::from(byte - b'0'), point)),
                        b'.' if point.is_none() => Some((digits, Some(at))),
                        _ => None,
                    }
                })?
            }
        };
        let decimals = point.map_or(0, |at| cell.len() - at - 1);
        let mark = match point {
            None => Mark::None,
            Some(at) if decimals == 3 && at <= 3 && cell[0] != b'0' => Mark::Doubtful(b'.'),
            Some(_) => Mark::Certain(b'.'),
        };
        Some(Self { value: digits as f64 / TENS[decimals], mark })
    }

    fn parse_any(cell: &str) -> Option<Self> {
        match cell.parse::<f64>() {
            Ok(value) => value.is_finite().then(|| Self { value, mark: mark_of(cell, b'.') }),
            Err(_) if cell.len() > 64 => None,
            Err(_) => Self::parse_local(cell),
        }
    }

    /// Decimal commas, thousands separators and the typographic minus.
    fn parse_local(cell: &str) -> Option<Self> {
        let (sign, digits) = match cell.strip_prefix(['-', '−']) {
            Some(digits) => (-1.0, digits),
            None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
        };
        if !digits.starts_with(|c: char| c.is_ascii_digit() || c == ',' || c == '.') {
            return None;
        }
        let last = digits.rfind([',', '.']).map(|at| (at, digits.as_bytes()[at]));
        let decimal = last.filter(|&(at, mark)| !digits.as_bytes()[..at].contains(&mark));
        let (whole, fraction) =
            decimal.map_or((digits, ""), |(at, _)| (&digits[..at], &digits[at + 1..]));
        let mut groups = whole.split([',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}']);
        let mut plain = groups.next()?.to_owned();
        let lead = plain.len();
        for group in groups {
            if group.len() != 3 || !(1..=3).contains(&lead) {
                return None;
            }
            plain.push_str(group);
        }
        let mark = match (decimal, last) {
            (Some((_, mark)), _) if plain.len() == lead => mark_of(digits, mark),
            (Some((_, mark)), _) => Mark::Certain(mark),
            (None, Some((_, grouping))) => {
                Mark::Certain(if grouping == b',' { b'.' } else { b',' })
            }
            (None, None) => Mark::None,
        };
        if decimal.is_some() {
            plain.push('.');
            plain.push_str(fraction);
        }
        let value: f64 = plain.parse().ok()?;
        value.is_finite().then_some(Self { value: sign * value, mark })
    }
}

#[inline]
fn mark_of(number: &str, mark: u8) -> Mark {
    let digits = match number.as_bytes() {
        [b'-' | b'+', digits @ ..] | digits => digits,
    };
    match digits.iter().position(|&byte| byte == mark) {
        None => Mark::None,
        Some(at @ 1..=3)
            if digits.len() == at + 4
                && digits[0] != b'0'
                && digits[at + 1..].iter().all(u8::is_ascii_digit) =>
        {
            Mark::Doubtful(mark)
        }
        Some(_) => Mark::Certain(mark),
    }
}

/// The marks seen in a column or a table, each as (point, comma).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    certain: [bool; 2],
    doubtful: [bool; 2],
    has_whole_numbers: bool,
    /// Semicolons part the cells, as they do where the comma is the decimal mark.
    pub(super) among_semicolons: bool,
}

impl Marks {
    #[inline]
    pub(super) fn note(&mut self, number: Number) {
        match number.mark {
            Mark::None => self.has_whole_numbers |= number.value != 0.0,
            Mark::Certain(mark) => self.certain[usize::from(mark == b',')] = true,
            Mark::Doubtful(mark) => self.doubtful[usize::from(mark == b',')] = true,
        }
    }

    pub(super) fn has_doubt(&self) -> bool {
        self.doubtful != [false; 2]
    }

    pub(super) fn is_certain(&self) -> bool {
        self.certain != [false; 2]
    }

    /// A column's marks, with the whole table's to decide where the column cannot.
    pub(super) fn settled_by(self, table: impl FnOnce() -> Self) -> Self {
        if self.is_certain() {
            return self;
        }
        let Self { certain, among_semicolons, .. } = table();
        Self { certain, among_semicolons, ..self }
    }

    /// Whether a doubtful mark is decimal, or `None` if nothing shows.
    pub(super) fn is_decimal(&self, mark: u8) -> Option<bool> {
        let is_comma = mark == b',';
        match (self.certain[usize::from(is_comma)], self.certain[usize::from(!is_comma)]) {
            (true, true) => None,
            (true, false) => Some(true),
            (false, true) => Some(false),
            _ if is_comma => self.among_semicolons.then_some(true),
            _ => (!(self.among_semicolons && self.has_whole_numbers)).then_some(true),
        }
    }

    pub(super) fn all_are_decimal(&self) -> bool {
        let mut marks = [b'.', b','].into_iter().zip(self.doubtful);
        marks.all(|(mark, is_used)| !is_used || self.is_decimal(mark) == Some(true))
    }
}

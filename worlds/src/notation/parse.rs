//! From RON text to a tree of nodes.
//!
//! `ron` hands back each child of a value as a slice of the original text, which gives its place.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::tree::{Field, Node, Source, Span, Value};
use crate::{InputError, Problem};

/// Brackets and block comments may nest this deep.
pub(super) const MAX_DEPTH: usize = 16;
/// They are counted by their commas, before any memory is spent on them.
const MAX_VALUES: usize = 4_000_000;

pub(super) const BACKSLASH_CURE: &str =
    "in quotes, a backslash starts an escape: write a path with / or with each \\ doubled";

impl Node {
    /// Parses a whole source. Mistakes that leave the structure clear go to `problems`.
    pub fn parse(source: Source, problems: &mut InputError) -> Result<Self, InputError> {
        let bytes = 0..source.text.len();
        Span { source: Arc::new(source), bytes }.parse(problems)
    }
}

impl Span {
    pub(super) fn parse(&self, problems: &mut InputError) -> Result<Node, InputError> {
        if let Some(at) = too_deep(self.text()) {
            let message = format!("brackets are nested more than {MAX_DEPTH} deep");
            let problem = Problem::new(message, "close the brackets that were left open");
            return Err(self.of(&self.text()[at..=at]).locate(problem).into());
        }
        if memchr::memchr_iter(b',', self.text().as_bytes()).count() > MAX_VALUES {
            let message = format!("there are more than {MAX_VALUES} values");
            let problem = Problem::new(message, "move long tables into files of their own");
            return Err(problem.in_file(&self.source.label).into());
        }
        let whole: &RawValue = self.read()?;
        self.of(trimmed(whole)).node(problems)
    }

    /// The span of `part`, which is a slice of this span's source.
    fn of(&self, part: &str) -> Self {
        let start = part.as_ptr().addr() - self.source.text.as_ptr().addr();
        Self { source: Arc::clone(&self.source), bytes: start..start + part.len() }
    }

    fn read<'a, T: Deserialize<'a>>(&'a self) -> Result<T, InputError> {
        ron::from_str(self.text()).map_err(|error| self.syntax_problem(&error).into())
    }

    fn syntax_problem(&self, error: &ron::error::SpannedError) -> Problem {
        let (text, at) = (self.text(), error.span.end);
        let line_start: usize = text.split_inclusive('\n').take(at.line - 1).map(str::len).sum();
        let column = text[line_start..].char_indices().nth(at.col - 1);
        let start = column.map_or(text.len(), |(offset, _)| line_start + offset);
        let start = start.min(text.trim_end().len());
        let length = text[start..].find([' ', ',', '\n', ')']).unwrap_or(text.len() - start);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let code = line.split(" //").next().unwrap_or(line);
        let is_name_expected = matches!(error.code, ron::Error::SuggestRawIdentifier(_));
        let is_decimal_comma = |text: &[u8]| matches!(text, [b'0'..=b'9', b',', b'0'..=b'9']);
        let cure = if code.replace("\\\\", "").replace("\\\"", "").contains('\\') {
            BACKSLASH_CURE
        } else if code
            .split_once("File(")
            .is_some_and(|(_, path)| !path.trim_start().starts_with('"'))
        {
            "put the path in double quotes, as in File(\"layout.csv\")"
        } else if code.as_bytes().windows(3).any(is_decimal_comma) && is_name_expected {
            "write a number with a decimal point and nothing between its digits, as in 1250.5"
        } else {
            "look here and just before for a missing comma, bracket or quote; \
             a field is written `name: value,` and a comment starts with //"
        };
        let why = if is_name_expected {
            "a name was expected".to_owned()
        } else {
            error.code.to_string()
        };
        let problem = Problem::new(format!("this is not valid RON: {why}"), cure);
        self.of(&text[start..start + length]).locate(problem)
    }

    /// Builds the node of a span that holds exactly one valid value.
    fn node(self, problems: &mut InputError) -> Result<Node, InputError> {
        let text = self.text();
        let name_length = text.find(|c: char| !c.is_alphanumeric() && c != '_');
        let (name, rest) = text.split_at(name_length.unwrap_or(text.len()));
        let value = if let Ok(number) = text.replace('_', "").parse() {
            Value::Number(number)
        } else if text.ends_with([')', ']', '}']) {
            let name = (!name.is_empty()).then(|| name.to_owned());
            match self.of(rest).compound(name, problems)? {
                Value::Items(Some(name), mut only) if name == "Some" && only.len() == 1 => {
                    return Ok(only.remove(0));
                }
                value => value,
            }
        } else if rest.is_empty() {
            Value::Word(name.to_owned())
        } else {
            self.read().map_or_else(|_| Value::Word(text.to_owned()), Value::Text)
        };
        Ok(Node { value, span: self })
    }

    fn compound(
        &self,
        name: Option<String>,
        problems: &mut InputError,
    ) -> Result<Value, InputError> {
        let entries = match self.read()? {
            Children::Keyed(entries) => entries,
            Children::Listed(raws) => {
                let nodes = raws.iter().map(|raw| self.of(trimmed(raw)).node(problems));
                let items: Vec<Node> = nodes.collect::<Result<_, _>>()?;
                // `Grid((rows: 5))` is `Grid(rows: 5)`.
                return Ok(match &items[..] {
                    [Node { value: Value::Record(None, fields), .. }]
                        if name.as_ref().is_some_and(|name| name != "Some") =>
                    {
                        Value::Record(name, fields.clone())
                    }
                    _ => Value::Items(name, items),
                });
            }
        };
        let mut fields = IndexMap::new();
        let mut previous_end = self.bytes.start;
        for (key, raw) in entries {
            let span = self.of(trimmed(raw));
            let lead = &self.source.text[previous_end..self.of(raw.get_ron()).bytes.start];
            let written = lead.rfind(&key).map(|at| self.of(&lead[at..at + key.len()]));
            let key_span = written.unwrap_or_else(|| span.clone());
            previous_end = span.bytes.end;
            if fields.contains_key(&key) {
                let twice = Problem::new(format!("`{key}` is given twice"), "keep one of the two");
                problems.add(|| key_span.locate(twice));
            }
            fields.insert(key, Field::new(key_span, span.node(problems)?));
        }
        Ok(Value::Record(name, fields))
    }
}

/// A value without the comments round it. `ron` parses all of it again to find them.
fn trimmed(raw: &RawValue) -> &str {
    let text = raw.get_ron().trim_ascii();
    let last_line = text.rsplit('\n').next().unwrap_or_default();
    let is_plain =
        |end: Option<u8>| end.is_some_and(|byte| byte.is_ascii_graphic() && !b"/#".contains(&byte));
    let is_bare =
        is_plain(text.bytes().next()) && is_plain(text.bytes().last()) && !last_line.contains("//");
    if is_bare { text } else { raw.trim().get_ron() }
}

/// The unparsed children of a bracketed value.
enum Children<'a> {
    Listed(Vec<&'a RawValue>),
    Keyed(Vec<(String, &'a RawValue)>),
}

impl<'a> Deserialize<'a> for Children<'a> {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Self::Keyed(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Children<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list or a record")
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<Self, A::Error> {
        let raws = std::iter::from_fn(|| items.next_element().transpose());
        raws.collect::<Result<_, _>>().map(Self::Listed)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Result<Self, A::Error> {
        let raws = std::iter::from_fn(|| entries.next_entry().transpose());
        raws.collect::<Result<_, _>>().map(Self::Keyed)
    }
}

/// Where the nesting first passes the limit. `ron` looks ahead at every level, so deep nesting
/// must be refused before it sees the text.
fn too_deep(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let past = |from: usize, end: &str| {
        text[from..].find(end).map_or(text.len(), |offset| from + offset + end.len())
    };
    let (mut at, mut brackets, mut comments, mut quoted) = (0, 0_usize, 0, false);
    while at < bytes.len() {
        let mut next = at + 1;
        match &bytes[at..] {
            [b'\\', ..] if quoted => next += 1,
            [b'"', ..] if comments == 0 => quoted = !quoted,
            _ if quoted => {}
            [b'/', b'*', ..] => (comments, next) = (comments + 1, at + 2),
            [b'*', b'/', ..] if comments > 0 => (comments, next) = (comments - 1, at + 2),
            _ if comments > 0 => {}
            [b'/', b'/', ..] => next = past(at, "\n"),
            [b'\'', _, b'\'', ..] => next = at + 3,
            [b'\'', b'\\', _, b'\'', ..] => next = at + 4,
            [b'r', raw @ ..] => {
                let hashes = raw.iter().take_while(|&&byte| byte == b'#').count();
                if raw.get(hashes) == Some(&b'"') {
                    next = past(at + hashes + 2, &format!("\"{}", "#".repeat(hashes)));
                }
            }
            [b'(' | b'[' | b'{', ..] => brackets += 1,
            [b')' | b']' | b'}', ..] => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        if brackets + comments > MAX_DEPTH {
            return Some(at);
        }
        at = next;
    }
    None
}

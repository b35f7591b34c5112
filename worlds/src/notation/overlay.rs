//! One tree laid over another: `extends` and `--set`.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use indexmap::map::Entry;

use super::parse::MAX_DEPTH;
use super::reader::{PATH_FIELD, spells};
use super::tree::{Field, Node, Source, Span, Value};
use crate::{InputError, Problem};

impl Node {
    /// Lays `top` over this node. Records merge field by field, unless they are different
    /// variants; anything else, lists included, is replaced whole.
    pub(crate) fn overlay(&mut self, top: Self) {
        if matches!(top.value, Value::Record(None, _)) {
            self.give_keys_to_a_row();
        }
        match (&mut self.value, top.value) {
            (Value::Record(name, fields), Value::Record(top_name, top_fields))
                if name.as_ref().zip(top_name.as_ref()).is_none_or(|(a, b)| spells(a, b)) =>
            {
                *name = name.take().or(top_name);
                for (key, field) in top_fields {
                    match fields.get_mut(&key) {
                        Some(below) => {
                            below.key = field.key;
                            below.cover().overlay(field.node);
                        }
                        None => drop(fields.insert(key, field)),
                    }
                }
            }
            (_, value) => self.value = value,
        }
        self.span = top.span;
    }

    /// Overrides the field that a setting names.
    pub(crate) fn apply(&mut self, setting: &Setting) -> Result<(), InputError> {
        self.apply_at(&setting.path, &setting.value)
    }

    /// In a list, the key `*` stands for every item.
    fn apply_at(&mut self, path: &[Span], value: &Self) -> Result<(), InputError> {
        let Some((key, rest)) = path.split_first() else {
            self.overlay(value.clone());
            return Ok(());
        };
        let apply = |item: &mut Self| {
            if let ([key, ..], Value::Text(_)) = (rest, &item.value) {
                let path = Field::new(key.clone(), item.clone());
                item.value = Value::Record(None, [(PATH_FIELD.to_owned(), path)].into());
            }
            item.apply_at(rest, value)
        };
        match &mut self.value {
            Value::Items(Some(_), wrapped) if wrapped.len() == 1 => {
                wrapped[0].apply_at(path, value)
            }
            Value::Items(None, items) if key.text() == "*" => items.iter_mut().try_for_each(apply),
            Value::Items(None, _) => apply(self.enter(key)?),
            _ => self.enter(key)?.apply_at(rest, value),
        }
    }

    /// A row that was written without keys gets its places as keys, to take a field by name.
    fn give_keys_to_a_row(&mut self) {
        if let Value::Items(None, items) = &mut self.value
            && self.span.text().starts_with('(')
        {
            let keyed = |(place, node): (usize, Self)| {
                (place.to_string(), Field::new(node.span.clone(), node))
            };
            self.value = Value::Record(None, (1..).zip(std::mem::take(items)).map(keyed).collect());
        }
    }

    /// The child that `key` names, made empty if a record lacks it.
    fn enter(&mut self, key: &Span) -> Result<&mut Self, InputError> {
        let empty = || Self { value: Value::Record(None, IndexMap::new()), span: key.clone() };
        if self.is_none() {
            *self = empty();
        }
        let name = key.text();
        if name.parse::<usize>().is_err() {
            self.give_keys_to_a_row();
        }
        let problem = match &mut self.value {
            Value::Record(_, fields) => {
                return Ok(match fields.entry(name.to_owned()) {
                    Entry::Occupied(field) => field.into_mut().cover(),
                    Entry::Vacant(slot) => &mut slot.insert(Field::new(key.clone(), empty())).node,
                });
            }
            Value::Items(_, items) => match name.parse::<usize>() {
                _ if items.is_empty() => {
                    Problem::new(format!("the list has no item `{name}`"), "set the whole list")
                }
                Ok(number) if (1..=items.len()).contains(&number) => {
                    return Ok(&mut items[number - 1]);
                }
                _ => Problem::new(
                    format!("the list has no item `{name}`"),
                    format!("give a number from 1 to {}, or set the whole list", items.len()),
                ),
            },
            _ => Problem::new(
                format!("the value before `{name}` has no fields"),
                "end the path there and give the whole value",
            ),
        };
        Err(key.locate(problem).into())
    }
}

/// Where a setting was given: messages name the place, and relative paths start from its folder.
#[derive(Clone, Debug)]
pub struct Origin {
    label: String,
    pub(crate) folder: PathBuf,
    lines_before: usize,
}

impl Origin {
    /// An argument, which messages call `label`.
    pub fn argument(label: &str) -> Self {
        Self { label: label.to_owned(), folder: PathBuf::new(), lines_before: 0 }
    }

    /// The line of a file on which a value stands.
    pub fn of(node: &Node) -> Self {
        let Span { source, bytes } = &node.span;
        let lines_before = source.text[..bytes.start].matches('\n').count();
        Self { label: source.label.clone(), folder: source.folder.clone(), lines_before }
    }
}

/// An override of one field, written `path.to.field=value`.
#[derive(Clone, Debug)]
pub struct Setting {
    path: Vec<Span>,
    value: Node,
}

impl Setting {
    /// Parses a setting. Messages call it `label`. A value that is not RON is taken as text.
    pub(crate) fn parse(label: &str, text: &str) -> Result<Self, InputError> {
        Self::parse_from(&Origin::argument(label), text)
    }

    /// The value in a tree that the setting would override, if there is one.
    pub fn find<'a>(&self, tree: &'a Node) -> Option<&'a Node> {
        self.path.iter().try_fold(tree, |node, key| node.child(key.text()))
    }

    /// Parses a setting that was given at some place.
    pub fn parse_from(origin: &Origin, text: &str) -> Result<Self, InputError> {
        let source = Arc::new(Source {
            is_local: true,
            label: origin.label.clone(),
            text: "\n".repeat(origin.lines_before) + text,
            folder: origin.folder.clone(),
            is_argument: true,
        });
        let span = |start: usize, part: &str| {
            let start = origin.lines_before + start + (part.len() - part.trim_start().len());
            Span { source: Arc::clone(&source), bytes: start..start + part.trim().len() }
        };
        let malformed = || {
            let cure = "write it as path=value, for example swaps.tugs=2";
            span(0, text).locate(Problem::new("this is not a setting", cure))
        };
        // A name that holds a dot or an equals sign is quoted.
        let unquoted = |mark: char| {
            let mut quoted = false;
            move |letter: char| {
                quoted ^= letter == '"';
                letter == mark && !quoted
            }
        };
        let (path_text, value_text) = text.split_once(unquoted('=')).ok_or_else(malformed)?;

        let (mut path, mut start) = (Vec::new(), 0);
        for key in path_text.split(unquoted('.')) {
            let bare = key.strip_prefix('"').and_then(|key| key.strip_suffix('"'));
            path.push(bare.map_or_else(|| span(start, key), |bare| span(start + 1, bare)));
            start += key.len() + 1;
        }
        if path.len() > MAX_DEPTH || path.iter().any(|key| key.bytes.is_empty()) {
            return Err(malformed().into());
        }

        let written = span(path_text.len() + 1, value_text);
        let mut problems = InputError::default();
        let value = match written.parse(&mut problems) {
            Ok(value) => value,
            Err(error) if is_meant_as_ron(written.text()) => return Err(error),
            Err(_) => Node { value: Value::Text(written.text().to_owned()), span: written },
        };
        problems.or_ok(Self { path, value })
    }
}

/// Whether a value opens as a record, a list or quoted text does. A column's name such as
/// `Speed (m/s)` has a space before its bracket.
fn is_meant_as_ron(value: &str) -> bool {
    let after_name = value.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    after_name.starts_with(['(', '[', '{', '"'])
}

//! A RON value that remembers where it was written.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use crate::text::read_text;
use crate::{InputError, Problem};

/// Room for the longest series of prices, as a world that is written out whole has it.
const MAX_FILE_MIB: u64 = 64;

/// A file or a command-line argument that holds RON.
#[derive(Debug)]
pub struct Source {
    /// What messages call it.
    pub label: String,
    /// Its text.
    pub text: String,
    /// The folder from which its relative paths start.
    pub folder: PathBuf,
    /// Whether it is an argument, in which text needs no quotes.
    pub(crate) is_argument: bool,
    /// Whether it was written on this machine. A log's world may name files that are elsewhere.
    pub(crate) is_local: bool,
}

impl Source {
    /// Text that is in no file, whose relative paths start from the working folder.
    pub fn in_no_file(label: &str, text: impl Into<String>) -> Self {
        Self {
            label: label.to_owned(),
            text: text.into(),
            folder: PathBuf::new(),
            is_argument: false,
            is_local: false,
        }
    }

    /// Reads a file, in any common encoding.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        Ok(Self {
            label: path.to_string_lossy().into_owned(),
            text: read_text(path, MAX_FILE_MIB)?,
            folder: path.parent().map(Path::to_owned).unwrap_or_default(),
            is_argument: false,
            is_local: true,
        })
    }
}

/// A stretch of a source.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) source: Arc<Source>,
    pub(crate) bytes: Range<usize>,
}

impl Span {
    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.bytes.clone()]
    }

    pub(crate) fn locate(&self, problem: Problem) -> Problem {
        problem.in_file(&self.source.label).quoting(&self.source.text, self.bytes.clone())
    }
}

/// A value in a record, and where its key stands.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) key: Span,
    pub(crate) node: Node,
    /// A lower layer gave this key a value, so `None` has something to remove.
    pub(crate) covers_a_value: bool,
}

impl Field {
    pub(crate) fn new(key: Span, node: Node) -> Self {
        Self { key, node, covers_a_value: false }
    }

    /// The node, for a higher layer to write over.
    pub(crate) fn cover(&mut self) -> &mut Node {
        self.covers_a_value |= !self.node.is_none();
        &mut self.node
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    /// A bare name: `true`, `None`, `Daily`.
    Word(String),
    /// `[a, b]`, `(a, b)` or `Name(a, b)`.
    Items(Option<String>, Vec<Node>),
    /// `(key: a)`, `{"key": a}` or `Name(key: a)`.
    Record(Option<String>, IndexMap<String, Field>),
}

/// A value and its place.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) value: Value,
    pub(crate) span: Span,
}

impl Node {
    /// The field called `key`, or the item with that number, counted from 1.
    pub fn child(&self, key: &str) -> Option<&Self> {
        match &self.value {
            Value::Record(_, fields) => fields.get(key).map(|field| &field.node),
            Value::Items(Some(_), wrapped) if wrapped.len() == 1 => wrapped[0].child(key),
            Value::Items(_, items) => items.get(key.parse::<usize>().ok()?.checked_sub(1)?),
            _ => None,
        }
    }

    /// The value at a path, or the nearest above it that was written.
    pub fn at_or_above(&self, path: &[&str]) -> &Self {
        let (Ok(node) | Err(node)) = path.iter().try_fold(self, |at, key| at.child(key).ok_or(at));
        node
    }

    /// Removes a field and returns it.
    pub(crate) fn take(&mut self, key: &str) -> Option<Self> {
        let Value::Record(_, fields) = &mut self.value else { return None };
        fields.shift_remove(key).map(|field| field.node)
    }

    /// The value as it was written.
    pub fn written(&self) -> &str {
        self.span.text()
    }

    /// Points a problem at this value.
    pub fn locate(&self, problem: Problem) -> Problem {
        self.span.locate(problem)
    }

    pub(crate) fn is_none(&self) -> bool {
        matches!(&self.value, Value::Word(word) if word == "None")
    }

    /// Whether it is more than `None` or an empty list.
    pub(crate) fn is_given(&self) -> bool {
        !self.is_none() && !matches!(&self.value, Value::Items(None, items) if items.is_empty())
    }

    /// For `Name`, `Name(value)` and `Name(key: value)`: the name, and what it wraps.
    pub fn variant(&self) -> Option<(&str, Option<&Self>)> {
        match &self.value {
            Value::Word(name) | Value::Text(name) => Some((name, None)),
            Value::Items(Some(name), items) if items.len() == 1 => Some((name, items.first())),
            Value::Items(Some(name), _) | Value::Record(Some(name), _) => Some((name, Some(self))),
            _ => None,
        }
    }
}

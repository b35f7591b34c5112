//! Reading a tree into types, noting every mistake on the way.

use std::ops::RangeInclusive;

use indexmap::IndexMap;

use super::tree::{Field, Node, Span, Value};
use crate::problem::nearest;
use crate::{InputError, Problem, suggest};

/// The range in which the numbers of a field must lie.
pub type Bounds = RangeInclusive<f64>;

/// A record whose first field has this name may be written as that field's text alone.
pub(super) const PATH_FIELD: &str = "path";

/// Whether two names are of one variant. Case, `-` and `_` do not matter, so that the command
/// line's `jensen-hub` is the file's `JensenHub`.
pub(super) fn spells(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|byte| !b"-_".contains(byte)).map(|byte| byte.to_ascii_lowercase())
    }
    letters(one).eq(letters(other))
}

/// One field, as the manual lists it.
#[derive(Clone, Debug)]
pub struct FieldDoc {
    /// The path that `--set` takes. `*` stands for a name or a number.
    pub path: String,
    /// What it means.
    pub meaning: String,
    /// What may be written.
    pub shape: String,
    /// Its default as RON, or `None` if it must be given.
    pub default: Option<String>,
}

/// A type that can be read from RON.
pub trait FromRon: Default {
    /// Reads a node, or reports why not and returns `None`.
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self>;

    /// The same for a field that has a default, from which a record takes what it leaves out.
    fn over(_default: &Self, node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        Self::from_ron(node, bounds, reader)
    }

    /// What may be written, in a few words.
    fn shape(bounds: &Bounds) -> String;

    /// Lists the fields below `path`.
    fn describe(_path: &str, _fields: &mut Vec<FieldDoc>) {}

    /// The same below a field that has a default.
    fn describe_over(_default: &Self, path: &str, fields: &mut Vec<FieldDoc>) {
        Self::describe(path, fields);
    }
}

/// Follows the path into a tree, and gathers the mistakes.
#[derive(Debug, Default)]
pub struct Reader {
    path: Vec<String>,
    /// Paths whose values are stand-ins for something unreadable.
    faulty: Vec<Vec<String>>,
    /// The entry of a base world that the new one in hand may be a slip for.
    meant: Option<String>,
    problems: InputError,
}

impl Reader {
    /// Reads a whole tree. Unreadable parts take their defaults, so that checks can go on.
    pub fn read<T: FromRon>(&mut self, node: &Node) -> T {
        T::from_ron(node, &(f64::MIN..=f64::MAX), self).unwrap_or_default()
    }

    /// Every mistake found.
    pub fn into_problems(self) -> InputError {
        self.problems
    }

    /// Whether nothing at, above or below `path` was unreadable.
    pub fn is_sound(&self, path: &[&str]) -> bool {
        !self.faulty.iter().any(|faulty| faulty.iter().zip(path).all(|(a, b)| a == b))
    }

    /// Reports a mistake in the value at `path`, or in the nearest value above it that was written.
    pub fn fault_at(&mut self, root: &Node, path: &[&str], problem: Problem) {
        self.problems.add(|| root.at_or_above(path).locate(problem));
    }

    /// Reports mistakes in another file, which the value at `path` names.
    pub(crate) fn fault_beyond(&mut self, path: &[&str], error: InputError) {
        self.faulty.push(path.iter().map(|&key| key.to_owned()).collect());
        self.problems.absorb(error);
    }

    /// Reports that `node` is not what the current field takes.
    pub fn refuse<T>(&mut self, node: &Node, complaint: &str, cure: String) -> Option<T> {
        let problem = Problem::new(format!("{} {complaint}", self.subject()), cure);
        self.fault(&node.span, problem);
        None
    }

    /// Reports that `node` is of the wrong kind altogether.
    pub fn mismatch<T: FromRon>(&mut self, node: &Node, bounds: &Bounds) -> Option<T> {
        let first_line = node.written().lines().next().unwrap_or_default();
        self.refuse(
            node,
            &format!("cannot be `{first_line}`"),
            format!("write {}", T::shape(bounds)),
        )
    }

    fn subject(&self) -> String {
        if self.path.is_empty() {
            "the file".to_owned()
        } else {
            format!("`{}`", self.path.join("."))
        }
    }

    pub(super) fn fault(&mut self, span: &Span, problem: Problem) {
        if self.faulty.last() != Some(&self.path) {
            self.faulty.push(self.path.clone());
        }
        self.problems.add(|| span.locate(problem));
    }

    pub(super) fn inside<T>(&mut self, key: &str, read: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(key.to_owned());
        let value = read(self);
        self.path.pop();
        value
    }

    /// Reads an entry of a map. If it lacks a field, the cure first asks whether `meant` was.
    pub(super) fn perhaps_meaning<T>(
        &mut self,
        meant: Option<&str>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.meant, meant.map(str::to_owned));
        let value = read(self);
        self.meant = outer;
        value
    }

    /// Which of `names` a node spells.
    pub fn variant<'n>(
        &mut self,
        node: &'n Node,
        names: &[&'static str],
    ) -> Option<(&'static str, Option<&'n Node>)> {
        let (typed, wrapped) = node.variant().unwrap_or((node.written(), None));
        match names.iter().find(|name| spells(typed, name)) {
            Some(name) => Some((name, wrapped)),
            None => self.refuse(node, &format!("cannot be `{typed}`"), suggest(typed, names)),
        }
    }
}

/// The fields of one record, as a section reads them.
pub struct Fields<'a> {
    node: &'a Node,
    by_name: IndexMap<&'static str, &'a Node>,
    /// Fields that a misspelt key probably meant, which need not be reported as missing too.
    misspelt: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    /// Matches a node's keys to `names`. A row may also give its values in order, without keys.
    pub fn open(
        node: &'a Node,
        names: &[&'static str],
        is_row: bool,
        reader: &mut Reader,
    ) -> Option<Self> {
        let mut fields = Self { node, by_name: IndexMap::new(), misspelt: Vec::new() };
        match &node.value {
            Value::Record(_, written) => {
                for (key, field) in written {
                    let place = key.parse::<usize>().ok().filter(|_| is_row);
                    let key = place
                        .and_then(|place| names.get(place.checked_sub(1)?))
                        .map_or(key.as_str(), |name| name);
                    fields.admit(key, field, names, reader);
                }
            }
            Value::Items(_, items) if is_row && items.len() <= names.len() => {
                fields.by_name.extend(names.iter().copied().zip(items));
            }
            Value::Text(_) | Value::Word(_) if names[0] == PATH_FIELD => {
                fields.by_name.insert(PATH_FIELD, node);
            }
            _ => {
                let cure = format!("write it as `({}: ...)`", names.join(": ..., "));
                return reader.refuse(node, "must be a record of fields", cure);
            }
        }
        Some(fields)
    }

    fn admit(&mut self, key: &str, field: &'a Field, names: &[&'static str], reader: &mut Reader) {
        if let Some(name) = names.iter().find(|name| **name == key) {
            self.by_name.insert(name, &field.node);
            return;
        }
        let message = format!("{} has no field `{key}`", reader.subject());
        let meant = nearest(key, names);
        self.misspelt.extend(meant);
        reader.inside(meant.unwrap_or(key), |reader| {
            reader.fault(&field.key, Problem::new(message, suggest(key, names)));
        });
    }

    /// Reads a field into `slot`, which keeps its default if the field is absent or unreadable.
    pub fn read<T: FromRon>(
        &self,
        (name, is_required): (&str, bool),
        bounds: &Bounds,
        slot: &mut T,
        reader: &mut Reader,
    ) {
        reader.inside(name, |reader| match self.by_name.get(name) {
            Some(node) => {
                let value = match is_required {
                    true => T::from_ron(node, bounds, reader),
                    false => T::over(slot, node, bounds, reader),
                };
                if let Some(value) = value {
                    *slot = value;
                }
            }
            None if is_required && !self.misspelt.contains(&name) => {
                let slip =
                    reader.meant.as_ref().map(|meant| format!("did you mean `{meant}`? If not, "));
                let cure =
                    format!("{}add `{name}:` with {}", slip.unwrap_or_default(), T::shape(bounds));
                reader.refuse::<()>(self.node, "is missing", cure);
            }
            None => {}
        });
    }
}

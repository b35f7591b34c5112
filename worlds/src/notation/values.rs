//! How numbers, text, options, lists and maps are read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::parse::BACKSLASH_CURE;
use super::reader::{Bounds, FieldDoc, FromRon, Reader};
use super::tree::{Field, Node, Value};
use crate::problem::nearest;
use crate::{Problem, suggest};

/// Bounds on the entries of a map and the items of a list, so that no input is costly to check.
const MAX_ENTRIES: usize = 1_000;
pub(crate) const MAX_ITEMS: usize = 500_000;

fn range_text(bounds: &Bounds) -> String {
    let short =
        |bound: f64| if bound.abs() >= 1e6 { format!("{bound:e}") } else { bound.to_string() };
    format!("from {} to {}", short(*bounds.start()), short(*bounds.end()))
}

fn number<T: FromRon>(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<f64> {
    let Value::Number(number) = node.value else {
        return reader.mismatch::<T>(node, bounds).and(None);
    };
    if bounds.contains(&number) {
        // Adding zero turns -0 into 0.
        return Some(number + 0.0);
    }
    let complaint = match number {
        _ if number.is_nan() => "which is not a number",
        _ if number > *bounds.end() => "above its limit",
        _ if number < 0.0 && *bounds.start() >= 0.0 => "but cannot be negative",
        _ => "below its limit",
    };
    let complaint = format!("is {}, {complaint}", node.written());
    reader.refuse(node, &complaint, format!("write {}", T::shape(bounds)))
}

impl FromRon for f64 {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        number::<Self>(node, bounds, reader)
    }

    fn shape(bounds: &Bounds) -> String {
        format!("a number {}", range_text(bounds))
    }
}

impl FromRon for u32 {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        let number = number::<Self>(node, bounds, reader)?;
        let whole = number as Self;
        if f64::from(whole) == number { Some(whole) } else { reader.mismatch(node, bounds) }
    }

    fn shape(bounds: &Bounds) -> String {
        format!("a whole number {}", range_text(bounds))
    }
}

impl FromRon for bool {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        node.written().parse().ok().or_else(|| reader.mismatch(node, bounds))
    }

    fn shape(_: &Bounds) -> String {
        "`true` or `false`".to_owned()
    }
}

impl FromRon for String {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        match &node.value {
            Value::Text(text) => Some(text.clone()),
            Value::Word(_) | Value::Number(_) if node.span.source.is_argument => {
                Some(node.written().to_owned())
            }
            _ => reader.mismatch(node, bounds),
        }
    }

    fn shape(_: &Bounds) -> String {
        "text in double quotes".to_owned()
    }
}

/// A path. A relative one starts from the folder of the file that gives it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FilePath(pub PathBuf);

impl FromRon for FilePath {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        let path = String::from_ron(node, bounds, reader)?;
        // `"C:\new\table.csv"` is valid RON, with a line end and a tab in it.
        if path.contains(char::is_control) && node.written().contains('\\') {
            return reader.refuse(node, "has a control character", BACKSLASH_CURE.to_owned());
        }
        let path = node.span.source.folder.join(path);
        if node.span.source.is_local && matches!(path.try_exists(), Ok(false)) {
            let complaint = format!("names `{}`, and there is no such file", path.display());
            return reader.refuse(node, &complaint, cure_for_missing(&path));
        }
        if node.span.source.is_local && path.is_dir() {
            return reader.refuse(node, "names a folder", "name a file in it".to_owned());
        }
        Some(Self(path))
    }

    fn shape(_: &Bounds) -> String {
        "a file's path in double quotes".to_owned()
    }
}

/// The likeliest of the files beside one that is not there.
fn cure_for_missing(path: &Path) -> String {
    const MAX_LISTED: usize = 1_000;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries =
        std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.take(MAX_LISTED).filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort_unstable();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    match nearest(&path.file_name().unwrap_or_default().to_string_lossy(), &names) {
        Some(name) => format!("did you mean `{name}`?"),
        None => "check the path; one in a world file starts from that file's folder".to_owned(),
    }
}

impl Serialize for FilePath {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&self.0.display())
    }
}

impl<T: FromRon> FromRon for Option<T> {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        if node.is_none() { Some(None) } else { T::from_ron(node, bounds, reader).map(Some) }
    }

    fn shape(bounds: &Bounds) -> String {
        format!("{}, or `None`", T::shape(bounds))
    }

    fn describe(path: &str, fields: &mut Vec<FieldDoc>) {
        T::describe(path, fields);
    }
}

impl<T: FromRon> FromRon for Vec<T> {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        let items = match &node.value {
            Value::Items(None, items) => items,
            // One word or text stands for a list of one.
            Value::Text(_) | Value::Word(_) if !node.is_none() => std::slice::from_ref(node),
            // A setting's path has gone through a list that no layer gives.
            Value::Record(None, keys) if !node.written().ends_with([')', '}']) => {
                let item = keys.keys().next().map_or("", String::as_str);
                let complaint = format!("is not given, so it has no item `{item}`");
                return reader.refuse(node, &complaint, "set the whole list first".to_owned());
            }
            _ => return reader.mismatch(node, bounds),
        };
        if items.len() > MAX_ITEMS {
            return reader.refuse(node, "is too long", format!("list at most {MAX_ITEMS} items"));
        }
        let read = |(number, item): (usize, &Node)| {
            let value =
                reader.inside(&number.to_string(), |reader| T::from_ron(item, bounds, reader));
            value.unwrap_or_default()
        };
        Some((1..).zip(items).map(read).collect())
    }

    fn shape(bounds: &Bounds) -> String {
        format!("a list in `[ ]`, each item {}", T::shape(bounds))
    }

    fn describe(path: &str, fields: &mut Vec<FieldDoc>) {
        T::describe(&format!("{path}.*"), fields);
    }
}

/// Reports each `None` that removes nothing, as its name is most likely misspelt.
fn refuse_idle_removals(entries: &IndexMap<String, Field>, reader: &mut Reader) {
    let is_idle = |entry: &Field| entry.node.is_none() && !entry.covers_a_value;
    let names = entries.iter().filter(|(_, entry)| !is_idle(entry));
    let names: Vec<&str> = names.map(|(name, _)| name.as_str()).collect();
    for (name, entry) in entries.iter().filter(|(_, entry)| is_idle(entry)) {
        let problem =
            Problem::new(format!("there is no `{name}` to remove"), suggest(name, &names));
        reader.inside(name, |reader| reader.fault(&entry.key, problem));
    }
}

/// The entry that `name` most likely meant, among those that were written somewhere else.
fn nearest_in_other_layers<'a>(
    name: &str,
    entry: &Field,
    entries: &'a IndexMap<String, Field>,
) -> Option<&'a str> {
    let others =
        entries.iter().filter(|(_, other)| !Arc::ptr_eq(&other.key.source, &entry.key.source));
    nearest(name, &others.map(|(name, _)| name.as_str()).collect::<Vec<_>>())
}

/// Named entries. `None` removes one that an extended world gave.
impl<T: FromRon> FromRon for IndexMap<String, T> {
    fn from_ron(node: &Node, bounds: &Bounds, reader: &mut Reader) -> Option<Self> {
        let entries = match &node.value {
            _ if node.is_none() => return Some(Self::new()),
            Value::Record(_, entries) if entries.len() <= MAX_ENTRIES => entries,
            Value::Record(..) => {
                return reader.refuse(node, "is too long", format!("name at most {MAX_ENTRIES}"));
            }
            _ => return reader.mismatch(node, bounds),
        };
        let in_files = entries.iter().filter(|(_, entry)| !entry.key.source.is_argument);
        let in_files: Vec<&str> = in_files.map(|(name, _)| name.as_str()).collect();
        refuse_idle_removals(entries, reader);
        let mut map = Self::new();
        for (name, entry) in entries.iter().filter(|(_, entry)| !entry.node.is_none()) {
            // A slip in the path of a setting would otherwise make a new entry of defaults.
            let made_by_path = entry.key.source.is_argument && entry.node.written() == name;
            let value = reader.inside(name, |reader| {
                if made_by_path && !in_files.is_empty() {
                    let cure = match nearest(name, &in_files) {
                        Some(_) => suggest(name, &in_files),
                        None => {
                            format!("{}, or add it whole: {name}=(...)", suggest(name, &in_files))
                        }
                    };
                    reader.fault(&entry.key, Problem::new(format!("there is no `{name}`"), cure));
                    return None;
                }
                let is_new = !entry.covers_a_value && entry.key.source.is_local;
                let meant =
                    if is_new { nearest_in_other_layers(name, entry, entries) } else { None };
                reader.perhaps_meaning(meant, |reader| T::from_ron(&entry.node, bounds, reader))
            });
            map.insert(name.clone(), value.unwrap_or_default());
        }
        Some(map)
    }

    fn shape(bounds: &Bounds) -> String {
        format!("`{{\"name\": ...}}`, each entry {}", T::shape(bounds))
    }

    fn describe(path: &str, fields: &mut Vec<FieldDoc>) {
        T::describe(&format!("{path}.*"), fields);
    }
}

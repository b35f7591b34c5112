//! YAML with `!include`, anchors and merge keys, in which every value remembers its place.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use crate::notation::Bounds;
use crate::text::read_text;
use crate::{InputError, Problem};

const MAX_FILE_MIB: u64 = 64;
const MAX_DEPTH: usize = 64;
const MAX_INCLUDES: usize = 1_000;
/// Counted as if every alias were written out.
const MAX_VALUES: usize = 10_000_000;

#[derive(Debug)]
enum Kind {
    Null,
    Scalar(String),
    List(Vec<Yaml>),
    Map(IndexMap<String, Yaml>),
    /// An included file that is not YAML.
    Other(PathBuf),
}

/// A value and its place.
#[derive(Clone, Debug)]
pub(super) struct Yaml {
    kind: Rc<Kind>,
    /// The key under which it, or its list, stands.
    key: Rc<str>,
    file: Rc<Path>,
    line: usize,
    depth: usize,
    size: usize,
}

#[derive(Default)]
struct Loader {
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    includes: usize,
    values: usize,
    notes: Vec<String>,
}

struct Document<'a> {
    parser: Parser<std::str::Chars<'a>>,
    file: Rc<Path>,
    anchors: BTreeMap<usize, Yaml>,
}

impl Document<'_> {
    fn next(&mut self) -> Result<(Event, usize), InputError> {
        let (event, at) = self.parser.next_token().map_err(|error| {
            let message = format!("this is not valid YAML: {}", error.info());
            let problem = Problem::new(message, "check the indentation, brackets and quotes");
            problem.in_file(&self.file).at_line(error.marker().line())
        })?;
        Ok((event, at.line()))
    }
}

impl Loader {
    fn parse(
        &mut self,
        path: &Path,
        text: &str,
        key: &Rc<str>,
        depth: usize,
    ) -> Result<Yaml, InputError> {
        let mut document = Document {
            parser: Parser::new_from_str(text),
            file: path.into(),
            anchors: BTreeMap::new(),
        };
        let mut first = document.next()?;
        while matches!(first.0, Event::StreamStart | Event::DocumentStart) {
            first = document.next()?;
        }
        self.open.push(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        let root = self.value(&mut document, first, key, depth)?;
        self.open.pop();
        Ok(root)
    }

    fn value(
        &mut self,
        document: &mut Document<'_>,
        (event, line): (Event, usize),
        key: &Rc<str>,
        depth: usize,
    ) -> Result<Yaml, InputError> {
        let (key, file) = (Rc::clone(key), Rc::clone(&document.file));
        let mut node = Yaml { kind: Rc::new(Kind::Null), key, file, line, depth: 1, size: 1 };
        self.values += 1;
        if depth > MAX_DEPTH || self.values > MAX_VALUES {
            let message =
                format!("the YAML is past the limit of {MAX_DEPTH} levels or {MAX_VALUES} values");
            return Err(node.refuse(message, "cut it down"));
        }
        let mut anchor = 0;
        match event {
            Event::Alias(id) => {
                let unknown =
                    || node.refuse("this alias lies inside its own anchor", "write the value out");
                node = document.anchors.get(&id).ok_or_else(unknown)?.clone();
                self.values += node.size;
                if depth + node.depth > MAX_DEPTH {
                    return Err(node.refuse("aliases nest too deeply", "write the values out"));
                }
            }
            Event::Scalar(name, _, id, Some(tag)) if tag.suffix == "include" => {
                (node, anchor) = (self.include(node, &name, depth)?, id);
            }
            Event::Scalar(text, style, id, _) => {
                anchor = id;
                if style != TScalarStyle::Plain
                    || !["", "~", "null", "Null", "NULL"].contains(&&text[..])
                {
                    node.kind = Rc::new(Kind::Scalar(text));
                }
            }
            Event::SequenceStart(id, _) => {
                let mut items = Vec::new();
                while let next = document.next()?
                    && !matches!(next.0, Event::SequenceEnd | Event::StreamEnd)
                {
                    items.push(self.value(document, next, &node.key, depth + 1)?);
                }
                node.enclose(&mut items.iter());
                (node.kind, anchor) = (Rc::new(Kind::List(items)), id);
            }
            Event::MappingStart(id, _) => {
                let entries = self.entries(document, &node.key, depth + 1)?;
                node.enclose(&mut entries.values());
                (node.kind, anchor) = (Rc::new(Kind::Map(entries)), id);
            }
            _ => {}
        }
        if anchor != 0 {
            document.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn entries(
        &mut self,
        document: &mut Document<'_>,
        above: &Rc<str>,
        depth: usize,
    ) -> Result<IndexMap<String, Yaml>, InputError> {
        let (mut entries, mut merged) = (IndexMap::new(), Vec::new());
        while let next = document.next()?
            && !matches!(next.0, Event::MappingEnd | Event::StreamEnd)
        {
            let key = self.value(document, next, above, depth)?;
            let name = key.text()?.to_owned();
            let next = document.next()?;
            let value = self.value(document, next, &name.as_str().into(), depth)?;
            if name == "<<" {
                merged.extend_from_slice(value.one_or_many());
            } else if entries.insert(name.clone(), value).is_some() && self.notes.len() < 20 {
                let file = key.file.file_name().unwrap_or_default().display();
                self.notes.push(format!(
                    "`{name}` is given again at line {} of {file}, and that one is used",
                    key.line
                ));
            }
        }
        for base in &merged {
            for (name, value) in base.entries()? {
                entries.entry(name.clone()).or_insert_with(|| value.clone());
            }
        }
        Ok(entries)
    }

    fn include(&mut self, mut node: Yaml, name: &str, depth: usize) -> Result<Yaml, InputError> {
        let path = node.file.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"));
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension != "yaml" && extension != "yml" {
            node.kind = Rc::new(Kind::Other(path));
            return Ok(node);
        }
        let cure = "an included path starts from the folder of the file that names it";
        let whole = path
            .canonicalize()
            .map_err(|error| node.refuse(format!("cannot include `{name}`: {error}"), cure))?;
        if self.open.contains(&whole) {
            return Err(node.refuse(format!("`{name}` includes itself"), "remove one `!include`"));
        }
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            return Err(
                node.refuse(format!("more than {MAX_INCLUDES} files are included"), "merge some")
            );
        }
        self.parse(&path, &read_text(&path, MAX_FILE_MIB)?, &node.key, depth + 1)
    }
}

impl Yaml {
    /// Reads a file and those that it includes. Keys given twice are added to `notes`.
    pub(super) fn read(path: &Path, notes: &mut Vec<String>) -> Result<Self, InputError> {
        Self::parse(path, &read_text(path, MAX_FILE_MIB)?, notes)
    }

    pub(super) fn parse(
        path: &Path,
        text: &str,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let mut loader = Loader::default();
        let root = loader.parse(path, text, &"".into(), 0)?;
        notes.append(&mut loader.notes);
        Ok(root)
    }

    fn enclose(&mut self, children: &mut dyn Iterator<Item = &Self>) {
        for child in children {
            self.depth = self.depth.max(child.depth + 1);
            self.size += child.size;
        }
    }

    /// A mistake in this value.
    pub(super) fn refuse(&self, message: impl Into<String>, cure: impl Into<String>) -> InputError {
        self.locate(Problem::new(message, cure)).into()
    }

    pub(super) fn locate(&self, problem: Problem) -> Problem {
        problem.in_file(&self.file).at_line(self.line)
    }

    /// What messages call it.
    pub(super) fn subject(&self) -> String {
        if self.key.is_empty() { "the file".to_owned() } else { format!("`{}`", self.key) }
    }

    fn mismatch(&self, wanted: &str) -> InputError {
        let found = match &*self.kind {
            Kind::Null => "empty".to_owned(),
            Kind::Scalar(text) => format!("`{text}`"),
            Kind::List(_) => "a list".to_owned(),
            Kind::Map(_) => "a mapping".to_owned(),
            Kind::Other(path) => format!("in `{}`, which is not YAML", path.display()),
        };
        self.refuse(format!("{} is {found}", self.subject()), format!("write {wanted}"))
    }

    /// The value under a key, unless it is absent or null.
    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let Kind::Map(entries) = &*self.kind else { return None };
        entries.get(key).filter(|value| !matches!(*value.kind, Kind::Null))
    }

    /// The value under a key that must be there.
    pub(super) fn need(&self, key: &str) -> Result<&Self, InputError> {
        let names: Vec<_> = self.entries()?.keys().take(40).map(String::as_str).collect();
        self.get(key).ok_or_else(|| {
            self.refuse(
                format!("{} has no `{key}`", self.subject()),
                format!("add it; there are `{}`", names.join("`, `")),
            )
        })
    }

    pub(super) fn entries(&self) -> Result<&IndexMap<String, Self>, InputError> {
        let Kind::Map(entries) = &*self.kind else { return Err(self.mismatch("keys with values")) };
        Ok(entries)
    }

    /// A list's items, or any other value as a list of one.
    pub(super) fn one_or_many(&self) -> &[Self] {
        if let Kind::List(items) = &*self.kind { items } else { std::slice::from_ref(self) }
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(*self.kind, Kind::List(_))
    }

    /// The path of an included file that is not YAML.
    pub(super) fn other_file(&self) -> Option<&Path> {
        if let Kind::Other(path) = &*self.kind { Some(path) } else { None }
    }

    pub(super) fn text(&self) -> Result<&str, InputError> {
        if let Kind::Scalar(text) = &*self.kind { Ok(text) } else { Err(self.mismatch("text")) }
    }

    pub(super) fn number(&self, bounds: Bounds) -> Result<f64, InputError> {
        let number = self.text().ok().and_then(|text| text.trim().replace('_', "").parse().ok());
        number.filter(|number| bounds.contains(number)).ok_or_else(|| {
            self.mismatch(&format!("a number from {} to {}", bounds.start(), bounds.end()))
        })
    }

    /// The number under a key that may be absent.
    pub(super) fn number_at(&self, key: &str, bounds: Bounds) -> Result<Option<f64>, InputError> {
        self.get(key).map(|value| value.number(bounds)).transpose()
    }

    pub(super) fn numbers(&self, bounds: Bounds) -> Result<Vec<f64>, InputError> {
        self.one_or_many().iter().map(|item| item.number(bounds.clone())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Yaml, InputError> {
        Yaml::parse(Path::new("a.yaml"), text, &mut Vec::new())
    }

    #[test]
    fn merge_keys_give_way_to_written_ones() {
        let root = parse("base: &b {x: .025, y: 0.}\nmine: {y: 1_000, <<: *b}").unwrap();
        let number = |key| root.need("mine").unwrap().number_at(key, 0.0..=1e4).unwrap();
        assert_eq!((number("x"), number("y"), number("z")), (Some(0.025), Some(1e3), None));
    }

    #[test]
    fn aliases_cannot_blow_up() {
        let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(9));
        let text = "a0: &a0 x\n".to_owned() + &(1..30).map(level).collect::<String>();
        assert!(parse(&text).unwrap_err().to_string().contains("past the limit"));
        assert!(parse(&"- ".repeat(500)).is_err());
    }
}

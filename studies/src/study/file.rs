//! A study as written.

use std::path::Path;
use std::sync::Arc;

use windmoor_worlds::notation::{Node, Origin, Reader, Source};
use windmoor_worlds::{InputError, Problem, suggest};

use super::builtin::{BUILT_IN, built_in_studies};
use super::checks::{check_kind, check_spec};
use super::format::Spec;
use crate::paired::Change;

/// A study that has been read.
#[derive(Clone, Debug)]
pub struct StudyFile {
    pub(super) name: String,
    pub(super) spec: Spec,
    /// The studies that make it up, if it is a suite.
    pub(super) parts: Vec<StudyFile>,
    text: String,
    tree: Node,
}

impl StudyFile {
    /// Opens a built-in study by name, or else a file by its path.
    pub fn open(name_or_path: &Path) -> Result<Self, InputError> {
        let source = find(name_or_path, Path::new("")).map_err(InputError::from)??;
        let folder = source.folder.clone();
        let mut file = Self::read(source)?;
        for (number, name) in (1..).zip(file.spec.parts.clone()) {
            let place = file.place(&["parts", &format!("{number}")]);
            let part = Self::read(find(name.as_ref(), &folder).map_err(|p| place.locate(p))??)?;
            let refuse =
                |message: &str, cure| Err(place.locate(Problem::new(message, cure)).into());
            if !part.spec.parts.is_empty() {
                return refuse("this part has parts of its own", "list those here instead");
            } else if file.parts.iter().any(|other| other.name.eq_ignore_ascii_case(&part.name)) {
                return refuse("an earlier part has the same name", "rename one of the files");
            }
            file.parts.push(part);
        }
        Ok(file)
    }

    fn read(source: Source) -> Result<Self, InputError> {
        let stem = Path::new(&source.label).file_stem().unwrap_or_default();
        let (name, text) = (stem.to_string_lossy().into_owned(), source.text.clone());
        let (mut problems, mut reader) = (InputError::default(), Reader::default());
        let tree = Node::parse(source, &mut problems)?;
        check_kind(&tree)?;
        let spec = reader.read(&tree);
        check_spec(&spec, &tree, &mut reader);
        problems.absorb(reader.into_problems());
        problems.or_ok(Self { name, spec, parts: Vec::new(), text, tree })
    }

    /// Its one line about itself.
    pub fn description(&self) -> &str {
        &self.spec.description
    }

    /// Its text, comments included.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it is made up of other studies.
    pub(super) fn is_suite(&self) -> bool {
        !self.parts.is_empty()
    }

    /// The value at a path, or the nearest above it that was written.
    pub(super) fn place(&self, path: &[&str]) -> &Node {
        self.tree.at_or_above(path)
    }

    /// Where each item of the list at `path` stands.
    pub(super) fn origins(&self, path: &[&str]) -> impl Iterator<Item = Arc<Origin>> {
        let list = self.place(path);
        (1..).map(move |item: usize| {
            Origin::of(list.child(&item.to_string()).unwrap_or(list)).into()
        })
    }

    /// The settings that are listed at `path`.
    pub(super) fn changes(&self, path: &[&str], settings: &[String]) -> Vec<Change> {
        let placed = settings.iter().cloned().zip(self.origins(path));
        placed.map(|(setting, origin)| Change { origin, setting }).collect()
    }
}

/// The outer error is that there is no such study, and the inner that it cannot be read.
fn find(name: &Path, folder: &Path) -> Result<Result<Source, InputError>, Problem> {
    let (typed, path) = (name.to_string_lossy(), folder.join(name));
    if let Some((label, text)) = BUILT_IN.iter().find(|(known, _)| *known == typed) {
        return Ok(Ok(Source::in_no_file(label, *text)));
    } else if path.exists() {
        return Ok(Source::read(&path));
    }
    let cure = match path.with_extension("ron").exists() {
        true => format!("did you mean `{}`?", name.with_extension("ron").display()),
        false => suggest(&typed, &built_in_studies().collect::<Vec<_>>()),
    };
    Err(Problem::new(format!("`{}` is neither a file nor a built-in study", path.display()), cure))
}

//! A library's folders, and the references between its files.

use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};

use crate::import::Remarks;
use crate::import::yaml::Yaml;
use crate::{InputError, Problem, suggest};

const CONFIGS: &str = "project/config";

pub(super) struct Library {
    /// Absolute, so that the world's weather is found from any folder.
    pub(super) folder: PathBuf,
    pub(super) config: Yaml,
    pub(super) remarks: Remarks,
    /// The keys that mean nothing here, by the kind of record that has them.
    unknown_keys: IndexMap<&'static str, IndexSet<String>>,
}

/// A cure for a file that is not in a folder.
fn suggest_file(name: &str, folder: &Path) -> String {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    suggest(name, &names.iter().map(String::as_str).collect::<Vec<_>>())
}

impl Library {
    /// Opens a library at one of its configurations, and gives that file's name too.
    pub(super) fn open(folder: &Path, config: &Path) -> Result<(Self, String), InputError> {
        let Some(whole) = folder.canonicalize().ok().filter(|whole| whole.join("project").is_dir())
        else {
            let cure = "name the folder that holds `project`, `turbines`, `vessels` and `weather`";
            return Err(Problem::new("this is not a WOMBAT library", cure).in_file(folder).into());
        };
        let (configs, typed) = (whole.join(CONFIGS), config.to_string_lossy());
        let named = ["", ".yaml", ".yml"].map(|ending| configs.join(format!("{typed}{ending}")));
        let Some(path) = named.into_iter().chain([config.to_owned()]).find(|path| path.is_file())
        else {
            let message = format!("there is no configuration `{typed}`");
            return Err(Problem::new(message, suggest_file(&typed, &configs))
                .in_file(configs)
                .into());
        };
        let mut remarks = Remarks::default();
        let config = Yaml::read(&path, &mut remarks.notes)?;
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok((Self { folder: whole, config, remarks, unknown_keys: IndexMap::new() }, name))
    }

    /// The path of a file in one of the folders. The caller points a problem at the reference.
    pub(super) fn file(&self, folder: &str, name: &str) -> Result<PathBuf, Problem> {
        let path = self.folder.join(folder).join(name);
        if path.is_file() {
            return Ok(path);
        }
        let cure = format!("add the file, or {}", suggest_file(name, &self.folder.join(folder)));
        Err(Problem::new(format!("the library has no file `{folder}/{name}`"), cure))
    }

    /// The file that a value names.
    pub(super) fn named_file(&self, folder: &str, name: &Yaml) -> Result<PathBuf, InputError> {
        self.file(folder, name.text()?).map_err(|problem| name.locate(problem).into())
    }

    /// What a reference stands for: a file in `folder`, or an entry of the configuration's map of
    /// that name.
    pub(super) fn follow(
        &mut self,
        folder: &str,
        reference: &str,
        locate: impl Fn(Problem) -> Problem,
    ) -> Result<Yaml, InputError> {
        if stem(reference) != reference {
            let path = self.file(folder, reference).map_err(locate)?;
            return Yaml::read(&path, &mut self.remarks.notes);
        }
        let inline = self.config.get(folder).and_then(|map| map.get(reference));
        inline.cloned().ok_or_else(|| {
            let message = format!("`{reference}` is neither a YAML file nor one of `{folder}`");
            let cure = format!("name a file in `{folder}/`, or add it to the configuration");
            locate(Problem::new(message, cure)).into()
        })
    }

    /// A part of the configuration that is written in place or in a file of its own.
    pub(super) fn section(&mut self, key: &str, folder: &str) -> Result<Option<Yaml>, InputError> {
        match self.config.get(key) {
            Some(name) if name.entries().is_err() => {
                let file = Yaml::read(&self.named_file(folder, name)?, &mut self.remarks.notes)?;
                file.entries()?;
                Ok(Some(file))
            }
            inline => Ok(inline.cloned()),
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.remarks.notes.push(note.into());
    }

    /// Remembers the keys of a record that are in none of the lists of words `known`.
    pub(super) fn note_unknown_keys(&mut self, record: &Yaml, kind: &'static str, known: &[&str]) {
        for key in record.entries().into_iter().flat_map(IndexMap::keys) {
            if !known.iter().flat_map(|words| words.split(' ')).any(|word| word == key) {
                self.note_unknown_key(kind, key);
            }
        }
    }

    /// The same for the record under a key, if there is one.
    pub(super) fn note_unknown_keys_of(
        &mut self,
        record: &Yaml,
        key: &str,
        kind: &'static str,
        known: &str,
    ) {
        if let Some(inner) = record.get(key) {
            self.note_unknown_keys(inner, kind, &[known]);
        }
    }

    pub(super) fn note_unknown_key(&mut self, kind: &'static str, key: &str) {
        self.unknown_keys.entry(kind).or_default().insert(format!("`{key:.60}`"));
    }

    /// Every note once, with the unknown keys last.
    pub(super) fn into_remarks(mut self) -> Remarks {
        let mut notes: IndexSet<_> = self.remarks.notes.drain(..).collect();
        for (kind, keys) in self.unknown_keys {
            let keys: Vec<_> = keys.into_iter().take(40).collect();
            notes.insert(format!("keys of {kind} that have no effect: {}", keys.join(", ")));
        }
        Remarks { notes: notes.into_iter().collect(), ..self.remarks }
    }
}

/// A reference without a YAML file's ending.
pub(super) fn stem(reference: &str) -> &str {
    reference.strip_suffix(".yaml").or(reference.strip_suffix(".yml")).unwrap_or(reference)
}

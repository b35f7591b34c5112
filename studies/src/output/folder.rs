//! A folder of results, whose files appear together.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use windmoor_worlds::Problem;

use super::{linked, spare_a_log, stage};
use crate::Error;

/// What the command printed with `--json`.
pub(crate) const SUMMARY_FILE: &str = "summary.json";
/// The runs that a study has made.
pub(crate) const JOURNAL_FILE: &str = "journal.jsonl";

/// What a summary says it is of. That of a plain run does not say, but has a digest.
#[derive(Deserialize)]
pub(crate) struct Marked {
    pub(crate) kind: Option<String>,
    digest: Option<IgnoredAny>,
}

/// The names of a table's files, as CSV and as Parquet.
pub(crate) fn table_files(table: &str) -> [String; 2] {
    [format!("{table}.csv"), format!("{table}.parquet")]
}

/// Refuses a folder with results of another kind, since their tables would be left beside the new
/// summary. One with no results must not have a file by the name of one of the `tables`: that
/// would be the user's own, such as a layout in `turbines.csv`.
pub(crate) fn check_folder(folder: &Path, kind: &str, tables: &[&str]) -> Result<(), Error> {
    let summary = Some(folder.join(SUMMARY_FILE)).filter(|summary| summary.is_file());
    let text = summary.and_then(|summary| fs::read(summary).ok());
    let marked = text.and_then(|text| serde_json::from_slice::<Marked>(&text).ok());
    let held = marked.and_then(|of| of.kind.or(of.digest.map(|_| "run".to_owned())));
    // An unfinished study or suite has only its journal.
    let unfinished = if kind == "suite" { kind } else { "study" };
    let held = held.or_else(|| folder.join(JOURNAL_FILE).exists().then(|| unfinished.to_owned()));
    let problem = match held {
        Some(held) if held == kind => return Ok(()),
        Some(held) => Problem::new(
            format!("the folder holds the results of a {}, not a {kind}", held.escape_debug()),
            "give --out another folder, or empty this one",
        ),
        None => {
            let names = tables.iter().flat_map(|table| table_files(table));
            let mut names = names.chain([SUMMARY_FILE.to_owned()]);
            let is_taken = |name: &String| {
                folder.join(name).metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
            };
            let Some(name) = names.find(is_taken) else { return Ok(()) };
            Problem::new(
                format!(
                    "the results would replace {name}, and no summary marks that as a {kind}'s"
                ),
                "give --out another folder, or move or remove that file",
            )
        }
    };
    Err(problem.in_file(folder).into())
}

/// Files that appear in a folder together, once all are complete.
///
/// Until then they have no names, so even a killed run leaves nothing behind.
pub struct OutputFolder {
    path: PathBuf,
    files: IndexMap<String, File>,
    superseded: Vec<String>,
}

impl OutputFolder {
    /// Makes the folder, and finds out at once whether it can be written.
    pub fn new(path: &Path) -> Result<Self, Error> {
        fs::create_dir_all(path)
            .and_then(|()| tempfile::tempfile_in(path))
            .map_err(Error::writing(path))?;
        Ok(Self { path: path.to_owned(), files: IndexMap::new(), superseded: Vec::new() })
    }

    /// The folder of a search that writes these `worlds`. Without `force` an earlier one is kept, as
    /// its worlds may have been edited.
    pub(crate) fn for_search(
        path: &Path,
        (kind, tables): (&str, &[&str]),
        worlds: impl IntoIterator<Item = String>,
        force: bool,
    ) -> Result<Self, Error> {
        check_folder(path, kind, tables)?;
        let mut names = worlds.into_iter().chain([SUMMARY_FILE.to_owned()]);
        if !force && names.any(|name| path.join(name).exists()) {
            let cure = "give --out another folder, or pass --force";
            return Err(Problem::new("the folder has an earlier search", cure)
                .in_file(path)
                .into());
        }
        Self::new(path)
    }

    /// Names files that would pass for this work's if an earlier one had left them. Committing
    /// removes those that it does not write.
    pub(crate) fn supersede(&mut self, names: impl Iterator<Item = String>) {
        self.superseded.extend(names);
    }

    /// Adds to the end of a file.
    pub fn append(&mut self, name: &str, content: &[u8]) -> Result<(), Error> {
        let path = self.path.join(name);
        if !self.files.contains_key(name) {
            self.files.insert(
                name.to_owned(),
                tempfile::tempfile_in(&self.path).map_err(Error::writing(&path))?,
            );
        }
        self.files[name].write_all(content).map_err(Error::writing(&path))
    }

    /// Adds a value as JSON.
    pub(crate) fn append_json(&mut self, name: &str, value: &impl Serialize) -> Result<(), Error> {
        let text =
            serde_json::to_string_pretty(value).map_err(Error::writing(&self.path.join(name)))?;
        self.append(name, (text + "\n").as_bytes())
    }

    /// Adds the summary, and commits.
    pub(crate) fn commit_with(mut self, summary: &impl Serialize) -> Result<(), Error> {
        self.append_json(SUMMARY_FILE, summary)?;
        self.commit()
    }

    /// Gives the files their names, in place of any earlier ones.
    pub fn commit(mut self) -> Result<(), Error> {
        self.superseded.retain(|name| !self.files.contains_key(name));
        let staged = self.files.into_iter().map(|(name, mut file)| {
            let path = linked(&self.path.join(name));
            spare_a_log(&path)?;
            let staged =
                file.rewind().and_then(|()| stage(&path, file)).map_err(Error::writing(&path))?;
            Ok((path, staged))
        });
        let staged: Vec<_> = staged.collect::<Result<_, Error>>()?;
        staged.into_iter().try_for_each(|(path, file)| {
            file.persist(&path).map(drop).map_err(Error::writing(&path))
        })?;
        let stale = self.superseded.iter().map(|name| self.path.join(name));
        let mut stale = stale.filter(|path| path.is_file());
        stale.try_for_each(|path| fs::remove_file(&path).map_err(Error::writing(&path)))
    }
}

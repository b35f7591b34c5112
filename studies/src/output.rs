//! Writing results so that a failure leaves what was there before.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;
use windmoor_replays::log::is_a_log;
use windmoor_replays::results::{Cell, Row};
use windmoor_worlds::Problem;

use crate::Error;

/// Text that a spreadsheet will not take for a formula.
pub fn inert(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// The text that [`inert`] was given.
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| inert(text) == cell).unwrap_or(cell)
}

/// Rows of CSV, gathered in memory.
pub struct CsvTable(csv::Writer<Vec<u8>>);

impl Default for CsvTable {
    fn default() -> Self {
        Self(csv::WriterBuilder::new().flexible(true).from_writer(Vec::new()))
    }
}

impl CsvTable {
    /// Adds the names of some key columns, and then those of a row.
    pub fn header(&mut self, keys: &[&str], row: &Row) {
        self.write(
            keys.iter().copied().chain(row.0.iter().map(|(name, _)| name.as_str())).map(inert),
        );
    }

    /// Adds some whole-number keys, and then a row's values. NaN is a missing value.
    pub fn row(&mut self, keys: &[u64], row: &Row) {
        let cells = row.0.iter().map(|(_, cell)| match cell {
            Cell::Number(number) if number.is_nan() => String::new(),
            Cell::Number(number) => number.to_string(),
            Cell::Text(text) => inert(text),
        });
        self.write(keys.iter().map(u64::to_string).chain(cells));
    }

    fn write(&mut self, cells: impl Iterator<Item = String>) {
        self.0.write_record(cells).expect("memory takes any record");
    }

    /// The text so far.
    pub fn into_bytes(self) -> Vec<u8> {
        self.0.into_inner().expect("memory takes any record")
    }
}

/// The folder that holds `path`.
fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A whole copy of `content` beside `path`, ready to take its place.
fn stage(path: &Path, mut content: impl Read) -> io::Result<NamedTempFile> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    // Unlike a private temporary file, this one gets the permissions of any new file.
    let create = |name: &Path| File::create_new(name);
    let mut staged = tempfile::Builder::new().prefix(".windmoor-").make_in(parent(path), create)?;
    io::copy(&mut content, staged.as_file_mut())?;
    Ok(staged)
}

fn spare_a_log(path: &Path) -> Result<(), Error> {
    if is_a_log(path) {
        let message = format!("{} is a log, which this would replace", path.display());
        return Err(Problem::new(message, "choose another name, or remove the log first").into());
    }
    Ok(())
}

/// Finds out before long work whether a file could be written, and leaves nothing behind.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    spare_a_log(path)?;
    stage(path, io::empty()).map(drop).map_err(Error::writing(path))
}

/// Writes a file whole or not at all, and never over a log.
pub fn write_file(path: &Path, content: &[u8]) -> Result<(), Error> {
    spare_a_log(path)?;
    overwrite_file(path, content)
}

/// The same, even over a log.
pub fn overwrite_file(path: &Path, content: &[u8]) -> Result<(), Error> {
    let staged = stage(path, content).map_err(Error::writing(path))?;
    staged.persist(path).map(drop).map_err(Error::writing(path))
}

/// Refuses a folder with results of another kind than `run`, `comparison`, `study` or `suite`,
/// whichever is given, since their tables would be left beside the new summary.
pub fn check_kind(folder: &Path, kind: &str) -> Result<(), Error> {
    #[derive(Deserialize)]
    struct Marked {
        kind: Option<String>,
    }
    let summary = Some(folder.join("summary.json")).filter(|summary| summary.is_file());
    let text = summary.and_then(|summary| fs::read(summary).ok());
    let held = match text.and_then(|text| serde_json::from_slice::<Marked>(&text).ok()) {
        Some(marked) => marked.kind.unwrap_or_else(|| "run".to_owned()),
        // An unfinished study or suite has only its journal.
        None if kind != "suite" && folder.join("journal.jsonl").exists() => "study".to_owned(),
        None => return Ok(()),
    };
    if held == kind {
        return Ok(());
    }
    let message =
        format!("the folder holds the results of a {}, not a {kind}", held.escape_debug());
    Err(Problem::new(message, "give --out another folder, or empty this one")
        .in_file(folder)
        .into())
}

/// Files that appear in a folder together, once all are complete.
///
/// Until then they have no names, so even a killed run leaves nothing behind.
pub struct OutputFolder {
    path: PathBuf,
    files: IndexMap<String, File>,
}

impl OutputFolder {
    /// Makes the folder, and finds out at once whether it can be written.
    pub fn new(path: &Path) -> Result<Self, Error> {
        fs::create_dir_all(path)
            .and_then(|()| tempfile::tempfile_in(path))
            .map_err(Error::writing(path))?;
        Ok(Self { path: path.to_owned(), files: IndexMap::new() })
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
    pub fn append_json(&mut self, name: &str, value: &impl Serialize) -> Result<(), Error> {
        let text =
            serde_json::to_string_pretty(value).map_err(Error::writing(&self.path.join(name)))?;
        self.append(name, (text + "\n").as_bytes())
    }

    /// Gives the files their names, in place of any earlier ones.
    pub fn commit(self) -> Result<(), Error> {
        let staged = self.files.into_iter().map(|(name, mut file)| {
            let path = self.path.join(name);
            let staged =
                file.rewind().and_then(|()| stage(&path, file)).map_err(Error::writing(&path))?;
            Ok((path, staged))
        });
        let staged: Vec<_> = staged.collect::<Result<_, Error>>()?;
        staged.into_iter().try_for_each(|(path, file)| {
            file.persist(&path).map(drop).map_err(Error::writing(&path))
        })
    }
}

//! What can be wrong with a log.

use std::fmt;
use std::path::PathBuf;

/// The kind of thing that is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The file cannot be opened, is no log, is of a newer format or is past a limit.
    Unreadable,
    /// A line makes no sense where it stands. Nothing after it can be read.
    Damaged,
    /// Lines that do make sense do not match their seal. Reading can go on.
    Altered,
}

/// Something that is wrong with a log, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct LogError {
    /// The kind of thing.
    pub flaw: Flaw,
    /// The log.
    pub path: PathBuf,
    /// The line, counted from 1.
    pub line: Option<u64>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub cure: &'static str,
}

impl fmt::Display for LogError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        write!(out, "{}{line}: {}", self.path.display(), self.message)
    }
}

impl std::error::Error for LogError {}

//! Why a piece of work could not be done.

use std::path::{Path, PathBuf};

use windmoor_replays::log::LogError;
use windmoor_worlds::{InputError, Problem};

/// Why a piece of work could not be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that the user gave is wrong.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A result could not be written.
    #[error(
        "error: cannot write {path}: {source}\n  = help: check the path, its permissions and the free space"
    )]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// The work was asked to stop.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// Makes an output error of whatever goes wrong with `path`.
    pub fn writing<E: Into<std::io::Error>>(path: &Path) -> impl Fn(E) -> Self {
        |source| Self::Output { path: path.to_owned(), source: source.into() }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Input(problem.into())
    }
}

impl From<LogError> for Error {
    fn from(LogError { path, line, message, cure, .. }: LogError) -> Self {
        let problem = Problem::new(message, cure).in_file(path);
        line.into_iter().fold(problem, |problem, line| problem.at_line(line as usize)).into()
    }
}

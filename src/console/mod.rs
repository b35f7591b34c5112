//! What the command shows: results on standard output, and all else on standard error.

pub(crate) mod estimates;
pub(crate) mod facts;
pub(crate) mod figures;
pub(crate) mod interrupt;
pub(crate) mod progress;
pub(crate) mod replays;
pub(crate) mod selection;
pub(crate) mod state;
pub(crate) mod summary;
pub(crate) mod trace;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use windmoor_studies::Error;

/// Prints text and a line end.
pub(crate) fn print(text: impl Display) -> Result<(), Error> {
    printed(writeln!(io::stdout().lock(), "{text}"))
}

/// How a write to standard output went. A reader that has had enough, such as `head`, is no error.
pub(crate) fn printed(written: io::Result<()>) -> Result<(), Error> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(Error::writing(Path::new("standard output"))),
    }
}

pub(crate) fn print_json(value: &impl Serialize) -> Result<(), Error> {
    print(
        serde_json::to_string_pretty(value)
            .map_err(Error::writing(Path::new("standard output")))?,
    )
}

/// Says where the tables are.
pub(crate) fn point_to_tables(folder: &Path) -> Result<(), Error> {
    print(format_args!("\ntables are in {}", folder.display()))
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// Gives each warning once, however many of a command's worlds call for it.
pub(crate) fn warn(text: impl Display) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let text = format!("warning: {text}");
    if GIVEN.lock().unwrap_or_else(PoisonError::into_inner).insert(text.clone()) {
        note(text);
    }
}

/// Text with names from a log in it, which must not steer the terminal.
pub(crate) fn harmless(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

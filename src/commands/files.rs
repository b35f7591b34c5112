//! The single files that commands write, and what those may replace.

use std::path::Path;

use windmoor_studies::Error;
use windmoor_studies::output::{check_writable, is_stream, write_file};
use windmoor_worlds::Problem;

use crate::console;

/// Refuses to replace a user's file unless `--force` was given.
pub(super) fn refuse_to_overwrite(file: &Path, force: bool) -> Result<(), Error> {
    if file.exists() && !is_stream(file) && !force {
        return Err(Problem::new(
            "the file exists already",
            "choose another name, or pass --force",
        )
        .in_file(file)
        .into());
    }
    Ok(())
}

/// The same before long work, when it also finds out whether the file could be written.
pub(super) fn check_target(file: &Path, force: bool) -> Result<(), Error> {
    refuse_to_overwrite(file, force)?;
    check_writable(file)
}

/// A page is made again at will, but a slip must not cost a log or a table.
pub(super) fn check_page(path: &Path) -> Result<(), Error> {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    if path.is_file() && ending != "html" && ending != "htm" {
        let cure = "give the page a name that ends in .html";
        return Err(Problem::new("the file exists, and is no page", cure).in_file(path).into());
    }
    check_writable(path)
}

/// Writes the page that another command makes beside its results.
pub(super) fn write_page(path: &Path, html: &str) -> Result<(), Error> {
    check_page(path)?;
    write_file(path, html.as_bytes())?;
    console::note(format_args!("the report is in {}", path.display()));
    Ok(())
}

/// What pages call a world.
pub(super) fn page_name(world: &Path) -> String {
    world.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

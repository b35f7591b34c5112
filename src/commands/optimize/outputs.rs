//! The world file and the page that an optimiser writes.

use std::path::PathBuf;

use windmoor_studies::Error;
use windmoor_studies::output::write_file;
use windmoor_worlds::Problem;

use crate::commands::files::check_target;

#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Write the world, with the design that is found, to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the report to this HTML file [default: beside the world's, if that is written]
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Overwrite those files if they exist
    #[arg(long)]
    force: bool,
}

impl Outputs {
    fn report(&self) -> Option<PathBuf> {
        self.report.clone().or_else(|| Some(self.out.as_ref()?.with_extension("html")))
    }

    /// Finds out before a search whether both files can be written.
    pub(super) fn check(&self) -> Result<(), Error> {
        let report = self.report();
        let whole = |path: &Option<PathBuf>| std::path::absolute(path.as_ref()?).ok();
        if report.is_some() && whole(&report) == whole(&self.out) {
            let cure = "name the world FILE.ron with --out, and the report with --report";
            return Err(Problem::new("the world and the report would be one file", cure).into());
        }
        self.out.iter().chain(&report).try_for_each(|path| check_target(path, self.force))
    }

    /// Writes those that were asked for, and returns lines that say where they are.
    pub(super) fn write(
        &self,
        world: impl FnOnce() -> String,
        page: impl FnOnce() -> String,
    ) -> Result<String, Error> {
        let mut written = Vec::new();
        if let Some(out) = &self.out {
            write_file(out, world().as_bytes())?;
            written.push(format!("the world is in {}", out.display()));
        }
        if let Some(report) = self.report() {
            write_file(&report, page().as_bytes())?;
            written.push(format!("the report is in {}", report.display()));
        } else {
            written
                .push("add --out FILE.ron for a world with this design, and a report".to_owned());
        }
        Ok(written.join("\n"))
    }
}

//! The folder that takes a front: its CSV tables, and its points as world files.

use std::path::{Path, PathBuf};

use windmoor_replays::results::Row;

use super::{FleetFront, FleetPoint, Found, METRICS};
use crate::Error;
use crate::output::{CsvTable, OutputFolder};

const FRONT: &str = "front";
const CHOICES: &str = "choices";

impl FleetFront {
    fn front_rows(&self) -> Vec<([u64; 1], Row)> {
        let row = |point: &FleetPoint| {
            let row = Row::default()
                .text("world", world_name(point.point))
                .number("advised", (point.point == self.advised).into())
                .number("dominated", point.dominated.into());
            METRICS.iter().zip(point.tuning.values()).fold(row, |row, (&name, tuning)| {
                let fresh = point.fresh.metrics[name];
                row.number(name, fresh.mean)
                    .number(format!("{name}_se"), fresh.se)
                    .number(format!("{name}_tuning"), tuning)
            })
        };
        self.front.iter().map(|point| ([point.point as u64], row(point))).collect()
    }

    fn choice_rows(&self) -> Vec<([u64; 1], Row)> {
        let mut rows = Vec::new();
        for (point, phase) in
            self.front.iter().flat_map(|of| of.phases.iter().map(move |it| (of, it)))
        {
            let mut add = |choice: &str, of: &str, value: u32| {
                let row = Row::default()
                    .number("from_year", phase.from_year.into())
                    .number("to_year", phase.to_year.into());
                let row = row.text("choice", choice).text("of", of).number("value", value.into());
                rows.push(([point.point as u64], row));
            };
            for (name, class) in &phase.vessels {
                add("count", name, class.count);
                add("owned", name, class.owned.into());
                add("nights", name, class.nights.into());
                add("winter", name, class.winter.into());
            }
            add("inspections_per_year", "turbine", phase.inspections_per_year);
            phase.night_repair.iter().for_each(|(name, &it)| add("night_repair", name, it.into()));
            phase.stock.iter().for_each(|(name, &units)| add("stock", name, units));
        }
        rows
    }
}

fn world_name(point: usize) -> String {
    format!("point-{point}.ron")
}

/// A folder that is known to be able to take a front.
pub struct FleetFolder {
    path: PathBuf,
    files: OutputFolder,
}

impl FleetFolder {
    /// Without `force`, it refuses a folder that has an earlier front, whose worlds may have been
    /// edited.
    pub fn new(path: &Path, force: bool) -> Result<Self, Error> {
        let files =
            OutputFolder::for_search(path, ("fleet", &[FRONT, CHOICES]), [world_name(1)], force)?;
        Ok(Self { path: path.to_owned(), files })
    }

    /// Writes the summary, the tables and every point's world.
    pub fn write(mut self, Found { summary, worlds }: &Found) -> Result<(), Error> {
        self.files
            .append(&format!("{FRONT}.csv"), &CsvTable::of(["point"], summary.front_rows()))?;
        self.files
            .append(&format!("{CHOICES}.csv"), &CsvTable::of(["point"], summary.choice_rows()))?;
        for (point, world) in (1..).zip(worlds) {
            self.files.append(&world_name(point), world.as_bytes())?;
        }
        let further = (worlds.len() + 1..).map(world_name);
        self.files.supersede(further.take_while(|name| self.path.join(name).is_file()));
        self.files.commit_with(summary)
    }
}

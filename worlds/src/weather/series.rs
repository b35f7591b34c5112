//! One weather file, understood: its rows' times, and its wind and waves in SI units.

use std::path::PathBuf;

use super::channels::FileReader;
use crate::geodesy::LatLon;
use crate::schema::WeatherFile;
use crate::table::{PlaceChoice, Table};
use crate::{InputError, Problem};

/// One quantity of a file.
#[derive(Debug)]
pub(super) struct Channel {
    /// One for each row, NaN where it is missing.
    pub(super) values: Vec<f64>,
    pub(super) columns: Vec<String>,
    pub(super) unit: String,
    /// The wind's. `None` is the hub's height.
    pub(super) height_m: Option<f64>,
}

/// The rows of one file, in the file's order.
#[derive(Debug)]
pub(super) struct Series {
    pub(super) path: PathBuf,
    pub(super) provider: &'static str,
    pub(super) form: &'static str,
    pub(super) unix_s: Vec<i64>,
    pub(super) time_columns: Vec<String>,
    pub(super) time_reading: String,
    pub(super) stamps_the_end: bool,
    /// Wind, direction and waves.
    pub(super) channels: [Option<Channel>; 3],
    /// Every heading, for a message about one that is lacking.
    pub(super) headings: String,
    pub(super) warnings: Vec<String>,
}

/// What a file is read for.
#[derive(Clone, Copy)]
pub(super) struct Purpose {
    pub(super) hub_height_m: f64,
    pub(super) site: Option<LatLon>,
}

impl Series {
    /// Reads the world's file with this index.
    pub(super) fn read(
        file: &WeatherFile,
        index: usize,
        purpose: Purpose,
    ) -> Result<Self, InputError> {
        let place = PlaceChoice {
            stated: file.near.as_ref().map(|near| (near.latitude_deg, near.longitude_deg)),
            site: purpose.site,
            setting: format!("weather.files.{}", index + 1),
        };
        Self::from_table(&Table::read_near(&file.path.0, &place)?, file, &place, purpose)
    }

    pub(super) fn from_table(
        table: &Table,
        file: &WeatherFile,
        place: &PlaceChoice,
        purpose: Purpose,
    ) -> Result<Self, InputError> {
        let mut reader = FileReader::new(table, file, &place.setting);
        let times = table.read_times(&reader.time_rules()?)?;
        if times.unix_s.is_empty() {
            return Err(table.refuse("the table has no rows", "add weather below the header"));
        }
        let channels = reader.channels(purpose.hub_height_m)?;
        let mut series = Self {
            path: file.path.0.clone(),
            provider: reader.provider.name,
            form: table.form(),
            unix_s: times.unix_s,
            time_columns: reader.names(&times.columns),
            time_reading: times.reading,
            stamps_the_end: reader.provider.stamps_the_end,
            channels,
            headings: table.listed(&table.matching(|_| true)),
            warnings: reader.warnings,
        };
        series.keep_one_place(table, place)?;
        Ok(series)
    }

    /// A grid saved as a table has a row for each time and place.
    fn keep_one_place(&mut self, table: &Table, choice: &PlaceChoice) -> Result<(), InputError> {
        let column = |names: [&str; 2]| {
            table.numbers(names.into_iter().find(|name| table.has(name))?, -360.0..=360.0).ok()
        };
        let first_rows: Vec<_> =
            (0..self.unix_s.len()).filter(|&row| self.unix_s[row] == self.unix_s[0]).collect();
        if first_rows.len() == 1 {
            return Ok(());
        }
        let (Some(north), Some(east)) = (column(["latitude", "lat"]), column(["longitude", "lon"]))
        else {
            return Ok(());
        };
        let mut places: Vec<_> = first_rows.iter().map(|&row| (north[row], east[row])).collect();
        places.dedup();
        if places.len() == 1 {
            return Ok(());
        }
        let chosen =
            choice.choose(&places, &mut self.warnings).map_err(|p| p.in_file(&self.path))?;
        let is_kept =
            || north.iter().zip(&east).map(|(&north, &east)| (north, east) == places[chosen]);
        let mut kept = is_kept();
        self.unix_s.retain(|_| kept.next() == Some(true));
        for channel in self.channels.iter_mut().flatten() {
            let mut kept = is_kept();
            channel.values.retain(|_| kept.next() == Some(true));
        }
        Ok(())
    }

    /// The warnings, each with the file's name.
    pub(super) fn named_warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|warning| format!("{}: {warning}", self.path.display()))
    }

    pub(super) fn refuse(&self, message: String, cure: impl Into<String>) -> InputError {
        Problem::new(message, cure).in_file(&self.path).into()
    }
}

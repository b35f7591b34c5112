//! How often the wind of a run came from each direction, at each speed.

use indexmap::IndexMap;
use windmoor_physics::weather::Weather;
use windmoor_replays::results::Row;
use windmoor_worlds::Problem;

use super::kit::RoseChart;
use super::sheet::Tables;
use crate::output::CsvTable;

pub(crate) const TABLE: &str = "wind_rose";

const SECTORS: usize = 12;
const BANDS: usize = 6;
/// The width of each band of speed but the last, which is open.
const BAND_M_S: f64 = 4.0;

/// The rose as CSV, with a row for each sector and band.
pub(crate) fn table(seed: u64, weather: &Weather) -> Vec<u8> {
    let (mut hours, sector_deg) = ([[0_u32; BANDS]; SECTORS], 360.0 / SECTORS as f64);
    for hour in &weather.hours {
        let sector = (hour.direction_deg() / sector_deg + 0.5) as usize % SECTORS;
        hours[sector][((hour.wind_m_s() / BAND_M_S) as usize).min(BANDS - 1)] += 1;
    }
    let rows = hours.as_flattened().iter().enumerate().map(|(index, &count)| {
        let row = Row::default()
            .number("direction_deg", (index / BANDS) as f64 * sector_deg)
            .number("wind_from_m_s", (index % BANDS) as f64 * BAND_M_S)
            .number("share", f64::from(count) / weather.hours.len().max(1) as f64);
        ([seed], row)
    });
    CsvTable::of(["seed"], rows)
}

pub(super) fn chart(tables: &Tables) -> Result<RoseChart, Problem> {
    let sheet = tables.read(TABLE, 1)?;
    let mut sectors: IndexMap<_, Vec<f64>> = IndexMap::new();
    for (direction, share) in sheet.texts("direction_deg")?.iter().zip(sheet.numbers("share")?) {
        sectors.entry(direction).or_default().push(share);
    }
    let mut edges = sheet.numbers("wind_from_m_s")?;
    edges.truncate(sectors.first().map_or(0, |(_, shares)| shares.len()));
    let bands = edges.iter().enumerate().map(|(band, from)| match edges.get(band + 1) {
        Some(to) => format!("{from} to {to} m/s"),
        None => format!("{from} m/s or more"),
    });
    Ok(RoseChart { bands: bands.collect(), sectors: sectors.into_values().collect() })
}

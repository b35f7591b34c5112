//! Maps of the flow, and the page on one wind.

use std::path::Path;

use serde::{Deserialize, Serialize};
use windmoor_physics::flow_map::{Running, deficits};
use windmoor_physics::geometry;
use windmoor_physics::rose::{Sector, WindRose};
use windmoor_physics::rounding::rounded;
use windmoor_physics::weather::{DirectionBins, Weather};
use windmoor_worlds::schema::WakeModel;
use windmoor_worlds::{Problem, World};

use super::kit::{Axis, Field, MapChart, Page};
use super::read_json;
use crate::output::OutputFolder;
use crate::{Error, Orders, TurbineFlow, solve_flow};

const FILE: &str = "flow.json";
/// The cells across a map, whose shape is that of a [`MapChart`]'s plot.
const COLUMNS: usize = 200;
const ROWS: usize = 150;
/// A map reaches this many diameters beyond the outermost turbines.
const MARGIN_D: f64 = 4.0;

#[derive(Debug, Serialize, Deserialize)]
struct Disc {
    at_m: (f64, f64),
    /// From the hub to the tip of a blade.
    tip_m: (f64, f64),
    note: String,
}

/// The wakes of a farm in one wind, ready to draw.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FlowMap {
    from_deg: f64,
    wind_m_s: f64,
    corner_m: (f64, f64),
    cell_m: f64,
    /// Each cell's loss of wind in per cent, in rows from the south.
    losses: Vec<Vec<u8>>,
    discs: Vec<Disc>,
}

impl FlowMap {
    pub(crate) fn new(world: &World, wind_m_s: f64, from_deg: f64, orders: &Orders) -> Self {
        let (turbines, rotors) = (solve_flow(world, wind_m_s, from_deg, orders), world.rotors());
        let ends_m = |of: fn(&TurbineFlow) -> f64| {
            let [low, high] =
                [f64::min, f64::max].map(|end| turbines.iter().map(of).reduce(end).unwrap_or(0.0));
            (low.midpoint(high), high - low + 2.0 * MARGIN_D * world.largest_diameter_m())
        };
        let ((east_m, width_m), (north_m, height_m)) = (ends_m(|at| at.x_m), ends_m(|at| at.y_m));
        let cell_m = (width_m / COLUMNS as f64).max(height_m / ROWS as f64);
        let corner_m =
            (east_m - cell_m * COLUMNS as f64 / 2.0, north_m - cell_m * ROWS as f64 / 2.0);
        let cells = (0..ROWS * COLUMNS).map(|cell| geometry::Point {
            x_m: corner_m.0 + ((cell % COLUMNS) as f64 + 0.5) * cell_m,
            y_m: corner_m.1 + ((cell / COLUMNS) as f64 + 0.5) * cell_m,
        });
        let running =
            turbines.iter().enumerate().filter(|(_, of)| of.on).map(|(berth, of)| Running {
                at: geometry::Point { x_m: of.x_m, y_m: of.y_m },
                rotor: rotors.at(berth),
                yaw_deg: of.yaw_deg,
                wind_m_s: of.wind_m_s,
            });
        let (running, cells) = (Vec::from_iter(running), Vec::from_iter(cells));
        let losses = world.wakes.law().map(|law| deficits(&law, &running, from_deg, &cells));
        let per_cent = |row: &[f64]| row.iter().map(|loss| (100.0 * loss + 0.5) as u8).collect();
        let disc = |(berth, of): (usize, &TurbineFlow)| {
            let radius_m = rotors.at(berth).diameter_m / 2.0;
            let tip = geometry::Point::default().moved(from_deg + 90.0 - of.yaw_deg, radius_m);
            let (number, power_kw) = (berth + 1, of.power_w / 1e3);
            let note = format!(
                "berth {number}\n{:.2} m/s, {power_kw:.0} kW\nyaw {}°",
                of.wind_m_s, of.yaw_deg
            );
            Disc { at_m: (of.x_m, of.y_m), tip_m: (tip.x_m, tip.y_m), note }
        };
        Self {
            from_deg,
            wind_m_s,
            corner_m,
            cell_m,
            losses: losses
                .unwrap_or_else(|| vec![0.0; cells.len()])
                .chunks(COLUMNS)
                .map(per_cent)
                .collect(),
            discs: turbines.iter().enumerate().map(disc).collect(),
        }
    }

    /// The flow at a sector's mean speed.
    pub(crate) fn of_sector(world: &World, sector: &Sector, orders: &Orders) -> Self {
        Self::new(world, sector.mean_wind_m_s(), sector.from_deg, orders)
    }

    /// The flow in a run's commonest direction with every turbine running, if it has wakes.
    pub(crate) fn of_run(world: &World, weather: &Weather) -> Option<Self> {
        (world.wakes.model != WakeModel::Off).then_some(())?;
        let rose =
            WindRose::of_hours(&weather.hours, &DirectionBins::new(world.weather.direction_bins()));
        Some(Self::of_sector(world, commonest(&rose, 1).first()?, &Orders::default()))
    }

    /// Adds a map to a run's folder. No map is written too, to replace that of an earlier run.
    pub(crate) fn write(map: Option<&Self>, folder: &mut OutputFolder) -> Result<(), Error> {
        folder.append(FILE, &serde_json::to_vec(&map).map_err(Error::writing(Path::new(FILE)))?)
    }

    /// The map that was written into a run's folder, if it has one.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>, Problem> {
        let path = folder.join(FILE);
        if path.exists() { read_json(&path) } else { Ok(None) }
    }

    /// Adds it under a caption that starts with `what`.
    pub(crate) fn draw_on(&self, page: &mut Page, what: &str) {
        let shares = |row: &Vec<u8>| row.iter().map(|&loss| f64::from(loss) / 100.0).collect();
        let field = Field {
            corner_m: self.corner_m,
            cell_m: self.cell_m,
            rows: self.losses.iter().map(shares).collect(),
        };
        let map = self
            .discs
            .iter()
            .fold(MapChart::new(Axis::share("Wind lost")).field(field), |map, disc| {
                map.rotor(disc.at_m, disc.tip_m, &disc.note)
            });
        let from_deg = rounded(self.from_deg, 2);
        page.chart(&format!("{what} in {:.1} m/s from {from_deg}°", self.wind_m_s), &map);
    }
}

/// The commonest sectors, of which no two are near in direction.
pub(crate) fn commonest(rose: &WindRose, most: usize) -> Vec<&Sector> {
    const APART_DEG: f64 = 30.0;
    let mut sectors: Vec<_> = rose.sectors().iter().collect();
    sectors.sort_by(|a, b| b.share().total_cmp(&a.share()));
    let mut chosen: Vec<&Sector> = Vec::new();
    for sector in sectors {
        let is_apart = |other: &&Sector| {
            (APART_DEG..360.0 - APART_DEG).contains(&(other.from_deg - sector.from_deg).abs())
        };
        if chosen.len() < most && chosen.iter().all(is_apart) {
            chosen.push(sector);
        }
    }
    chosen
}

/// A page on the flow in one wind.
pub fn flow_page(
    name: &str,
    world: &World,
    (wind_m_s, from_deg): (f64, f64),
    orders: &Orders,
) -> String {
    let mut page = Page::new(&format!("The wakes of {name}"));
    FlowMap::new(world, wind_m_s, from_deg, orders).draw_on(&mut page, "The flow");
    let turbines = (1..).zip(solve_flow(world, wind_m_s, from_deg, orders));
    let map =
        turbines.fold(MapChart::new(Axis::new("Power", "kW")), |map, (number, of): (u32, _)| {
            map.place((of.x_m, of.y_m), format!("berth {number}"), Some(of.power_w / 1e3))
        });
    page.chart("Power of each turbine", &map).finish()
}

//! `map`: the farm in characters, north up.

use windmoor_physics::geometry::Point;
use windmoor_replays::results::Whereabouts;
use windmoor_replays::state::{AssetState, Station};
use windmoor_replays::terms::{AssetKind, Place, Reason};
use windmoor_replays::{FarmState, Id, VesselId};

use super::show::hour_at;
use super::{Reply, Session, Words};
use crate::console::state::{self, listing};

const COLUMNS: usize = 78;
const ROWS: usize = 26;
const STATES: &str = "o running  d derated  X failed  s service  w swap or tow  n neighbour or network\n\
                      e end of life  - empty berth  # substation (X if down)  V vessel";

fn glyph(asset: &AssetState) -> char {
    match asset.reason {
        None => 'o',
        Some(_) if asset.level > 0.0 => 'd',
        Some(Reason::Service) => 's',
        Some(Reason::Swap | Reason::Tow) => 'w',
        Some(Reason::Neighbour | Reason::Network) => 'n',
        Some(Reason::EndOfLife) => 'e',
        Some(_) => 'X',
    }
}

/// Characters on a grid that holds some points, at one scale both ways.
struct Canvas {
    cells: Vec<Vec<char>>,
    north_west: Point,
    columns_per_m: f64,
}

impl Canvas {
    /// It leaves room on the right for a label of `width`, and a row below for vessels.
    fn new(points: &[Point], width: usize) -> Self {
        let range = |of: fn(&Point) -> f64| {
            let values = points.iter().map(of);
            (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max))
        };
        let ((west, east), (south, north)) = (range(|at| at.x_m), range(|at| at.y_m));
        // A character is about twice as high as it is wide.
        let fits =
            ((COLUMNS - width) as f64 / (east - west)).min(2.0 * ROWS as f64 / (north - south));
        Self {
            cells: vec![vec![' '; COLUMNS + width]; ROWS + 2],
            north_west: Point { x_m: west, y_m: north },
            columns_per_m: fits.min(0.02),
        }
    }

    fn place(&self, at: Point) -> (usize, usize) {
        let row = (self.north_west.y_m - at.y_m) * self.columns_per_m / 2.0;
        let column = (at.x_m - self.north_west.x_m) * self.columns_per_m;
        ((row.round() as usize).min(ROWS), (column.round() as usize).min(COLUMNS))
    }

    /// Writes a label, and says whether it and the space after it were free.
    fn write(&mut self, (row, column): (usize, usize), label: &str) -> bool {
        let cells = &mut self.cells[row][column..];
        let was_free = cells.iter().take(label.len() + 1).all(|&cell| cell == ' ');
        cells.iter_mut().zip(label.chars()).for_each(|(cell, letter)| *cell = letter);
        was_free
    }

    /// Writes a label in the first free place from a cell on, so that it hides nothing.
    fn tuck(&mut self, (row, column): (usize, usize), label: &str) {
        let cells = &self.cells[row];
        let is_free = |&from: &usize| {
            let near = cells.get(from.saturating_sub(1)..from + label.len() + 1);
            near.is_some_and(|near| near.iter().all(|&cell| cell == ' '))
        };
        if let Some(column) = (column..cells.len()).find(is_free) {
            self.write((row, column), label);
        }
    }

    fn text(&self) -> String {
        let rows = self.cells.iter().map(|row| String::from_iter(row).trim_end().to_owned());
        rows.collect::<Vec<_>>().join("\n").trim_end().to_owned()
    }
}

/// What stands where: its full label, and one character. What is ailing comes last, so on top.
fn marks(farm: &FarmState) -> Vec<(Point, String, char)> {
    let berths = farm.berths.iter().map(|berth| {
        match berth.occupant.and_then(|turbine| farm.assets.get(turbine.index())) {
            None => (berth.at, "-".to_owned(), '-'),
            Some(turbine) => {
                let (state, percent) =
                    (glyph(turbine), (turbine.fatigue * 100.0).min(999.0) as u32);
                let tenths = char::from_digit(percent / 10, 10).unwrap_or('+');
                let label = format!("{state}{}:{percent}%", turbine.definition.asset);
                (berth.at, label, if state == 'o' { tenths } else { state })
            }
        }
    });
    let substations =
        farm.assets.iter().filter(|of| of.definition.asset_kind == AssetKind::Substation);
    let substations = substations.map(|of| {
        let mark = if of.level > 0.0 { '#' } else { 'X' };
        (Point { x_m: of.definition.x_m, y_m: of.definition.y_m }, mark.to_string(), mark)
    });
    let mut marks: Vec<_> = berths.chain(substations).collect();
    marks.sort_by_key(|(_, _, mark)| !mark.is_ascii_digit());
    marks
}

/// A farm that has no layout, with its berths and then its substations set out like text.
fn in_rows(farm: &FarmState) -> Option<FarmState> {
    let [first, _, ..] = &farm.berths[..] else { return None };
    let mut farm = farm.berths.iter().all(|berth| berth.at == first.at).then(|| farm.clone())?;
    let across = if farm.berths.len() <= 100 { 8 } else { (3 * farm.berths.len()).isqrt() };
    let step_m = 1_000.0;
    let mut places = (0..).map(|index: usize| Point {
        x_m: (index % across) as f64 * step_m,
        y_m: (index / across) as f64 * -0.4 * step_m,
    });
    farm.berths.iter_mut().zip(&mut places).for_each(|(berth, at)| berth.at = at);
    let substations = farm.assets.iter_mut().map(|asset| &mut asset.definition);
    for (of, at) in substations.filter(|of| of.asset_kind == AssetKind::Substation).zip(places) {
        (of.x_m, of.y_m) = (at.x_m, at.y_m);
    }
    Some(farm)
}

/// The drawing and its key. Where full labels would collide, each turbine gets one character.
fn drawing(farm: &FarmState) -> String {
    let in_rows = in_rows(farm);
    let farm = in_rows.as_ref().unwrap_or(farm);
    let marks = marks(farm);
    let points: Vec<_> = marks.iter().map(|mark| mark.0).collect();
    let width = marks.iter().map(|mark| mark.1.len()).max().unwrap_or(1);
    let mut canvas = Canvas::new(&points, width);
    // A substation may stand among the turbines, where it goes in the row below.
    let (turbines, others): (Vec<_>, Vec<_>) = marks.iter().partition(|mark| mark.1.len() > 1);
    let mut in_order = turbines;
    in_order.sort_by(|a, b| b.0.x_m.total_cmp(&a.0.x_m));
    let is_roomy = in_order.iter().all(|(at, label, _)| canvas.write(canvas.place(*at), label));
    if is_roomy {
        others.iter().for_each(|(at, label, _)| canvas.tuck(canvas.place(*at), label));
    } else {
        canvas = Canvas::new(&points, 1);
        for (at, _, mark) in &marks {
            canvas.write(canvas.place(*at), &mark.to_string());
        }
    }
    for (index, vessel) in farm.vessels.iter().enumerate() {
        if let Some(at) = vessel_position(farm, &vessel.whereabouts) {
            let ((row, column), number) = (canvas.place(at), VesselId::from_index(index));
            canvas.tuck((row + 1, column), &format!("V{number}"));
        }
    }
    let key = if is_roomy {
        "o17:42% is turbine 17, running, at 42% of its fatigue life"
    } else {
        "a digit is a running turbine's fatigue in tenths of its life, and + is past that life"
    };
    let scale = match in_rows {
        Some(_) => "the berths all stand on one point, so they are set out in rows".to_owned(),
        None => format!("north is up, and 10 columns are {:.1} km", 0.01 / canvas.columns_per_m),
    };
    format!("{}\n\n{key}\n{STATES}\n{scale}", canvas.text())
}

/// A vessel that is crossing the farm is drawn where it is bound. The hub is off the map.
fn vessel_position(farm: &FarmState, at: &Whereabouts) -> Option<Point> {
    let place =
        at.passage.filter(|_| at.place != Place::Hub).map_or(at.place, |passage| passage.to);
    farm.position(place)
}

pub(super) fn draw(session: &mut Session, words: &mut Words) -> Reply {
    words.finish()?;
    let (stepper, farm) = (&session.stepper, session.stepper.farm());
    let wind = hour_at(stepper, stepper.now()).map(|hour| {
        let octant = (usize::from(hour.direction_decideg) + 225) / 450 % 8;
        format!(
            "wind {} {:.1} m/s from {} ({:.0} deg), waves {:.2} m",
            ['↓', '↙', '←', '↖', '↑', '↗', '→', '↘'][octant],
            hour.wind_m_s(),
            ["N", "NE", "E", "SE", "S", "SW", "W", "NW"][octant],
            hour.direction_deg(),
            hour.wave_m(),
        )
    });
    let is_unseen = |asset: &&AssetState| match asset.station {
        Station::Adrift(_) => true,
        Station::Fixed => asset.reason.is_some(),
        Station::Moored(_) | Station::Gone => false,
    };
    let unseen = farm.assets.iter().filter(is_unseen);
    let unseen =
        unseen.map(|of| vec![farm.asset_name(of.definition.asset), state::of_asset(of, farm)]);
    let notes = listing(unseen.chain(state::vessel_rows(farm)), 2);
    let text =
        format!("{}  {}\n\n{}\n{notes}", stepper.now(), wind.unwrap_or_default(), drawing(farm));
    Ok(text.trim_end().to_owned())
}

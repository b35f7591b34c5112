//! Layouts, power curves and prices from tables.

mod price_unit;
mod prices;
#[cfg(test)]
mod tests;

use std::path::Path;

use windmoor_physics::geometry::Point;

use self::prices::read_prices;
use crate::geodesy::{parse_degrees, to_metres};
use crate::notation::{Bounds, Reader};
use crate::schema::{
    Berth, COORDINATE_M, CurveInput, CurveRow, Layout, POWER_KW, Prices, THRUST, WIND_M_S,
};
use crate::table::{Heading, LENGTH_UNITS, SPEED_UNITS, Table, Units, key};
use crate::{InputError, Problem, World};

/// In kilowatts.
const POWER_UNITS: Units = &[(&["kw"], 1.0), (&["w"], 1e-3), (&["mw"], 1e3)];
/// Words that may follow `latitude` and `longitude`.
const DEGREES: Units = &[(&["deg", "degrees", "dd", "n", "north", "e", "east", "wgs84"], 1.0)];

const NO_BERTH: &str = "every row is a berth: remove this one";

/// One row of a layout table.
#[derive(Clone, Debug)]
pub struct LayoutRow {
    /// The berth.
    pub berth: Berth,
    /// The turbine's yaw, for a single flow case.
    pub yaw_deg: f64,
    /// Whether the turbine runs, for a single flow case.
    pub on: bool,
}

fn optional(table: &Table, name: &str, bounds: Bounds) -> Result<Vec<f64>, InputError> {
    if table.has(name) { table.numbers(name, bounds) } else { Ok(Vec::new()) }
}

/// The column with the first of `names` that any has, its unit aside, and the unit's factor.
fn measured(
    table: &Table,
    names: &[&str],
    units: Units,
) -> Result<Option<(usize, Option<f64>)>, InputError> {
    let read = |heading: &Heading| {
        let (words, factors) = heading.without_units(units);
        (words.concat(), factors)
    };
    let mut found = names.iter().map(|name| table.matching(|heading| read(heading).0 == *name));
    let Some(columns) = found.find(|columns| !columns.is_empty()) else { return Ok(None) };
    let column = table.only(&columns, &format!("`{}`", names[0]))?;
    match read(&table.headings()[column]).1[..] {
        [_, _, ..] => {
            Err(table.refuse(format!("{} is given two units", table.listed(&[column])), "keep one"))
        }
        ref factors => Ok(Some((column, factors.first().copied()))),
    }
}

fn degrees(
    table: &Table,
    column: usize,
    hemispheres: [char; 2],
    bounds: Bounds,
) -> Result<Vec<f64>, InputError> {
    table.parsed(column, |cell| {
        let degrees = parse_degrees(cell, hemispheres).filter(|degrees| bounds.contains(degrees));
        degrees.ok_or_else(|| format!("write degrees from {} to {}", bounds.start(), bounds.end()))
    })
}

fn positions(table: &Table) -> Result<Vec<Point>, InputError> {
    let east = measured(table, &["x", "easting", "east", "utmx", "xcoordinate"], LENGTH_UNITS)?;
    let north = measured(table, &["y", "northing", "north", "utmy", "ycoordinate"], LENGTH_UNITS)?;
    let latitude = measured(table, &["latitude", "lat"], DEGREES)?;
    let longitude = measured(table, &["longitude", "lon", "long", "lng"], DEGREES)?;
    match (east.zip(north), latitude.zip(longitude)) {
        (Some((east, north)), _) => {
            if east.1.xor(north.1).is_some_and(|unit| unit != 1.0) {
                let message = "only one of the two coordinates has a unit";
                return Err(table.refuse(message, "name both with it, as in `x_km` and `y_km`"));
            }
            let metres = |(column, unit): (usize, Option<f64>)| {
                table.scaled(column, unit.unwrap_or(1.0), COORDINATE_M)
            };
            let (xs_m, ys_m) = InputError::both(metres(east), metres(north))?;
            let points = xs_m.into_iter().zip(ys_m);
            let points: Vec<_> = points.map(|(x_m, y_m)| Point { x_m, y_m }).collect();
            let is_tiny = |at: &Point| at.distance_m(points[0]) < 20.0 && at.y_m.abs() <= 90.0;
            if east.1.is_none()
                && points.iter().all(is_tiny)
                && points.iter().any(|at| *at != points[0])
            {
                let cure = "name the columns `longitude` and `latitude`, `x_km` and `y_km`, or `x_m` and `y_m`";
                return Err(
                    table.refuse("the coordinates have no unit, and do not look like metres", cure)
                );
            }
            Ok(points)
        }
        (None, Some(((latitude, _), (longitude, _)))) => {
            let latitudes = degrees(table, latitude, ['N', 'S'], -90.0..=90.0)?;
            let longitudes = degrees(table, longitude, ['E', 'W'], -180.0..=360.0)?;
            let places: Vec<_> = latitudes.into_iter().zip(longitudes).collect();
            to_metres(&places).map_err(|(row, problem)| table.locate(row, problem).into())
        }
        (None, None) => {
            let cure = "name them in the header, or give `latitude` and `longitude`";
            Err(table.lacks("no pair of columns `x_m` and `y_m`", cure))
        }
    }
}

/// Reads a table with `x_m` and `y_m`, or `latitude` and `longitude`, and optionally `name`,
/// `row`, `turbine_type`, `yaw_deg` and `on`.
pub fn read_layout(path: &Path) -> Result<Vec<LayoutRow>, InputError> {
    let table = Table::read(path)?;
    let points = positions(&table)?;
    if table.has("type") {
        table.column("type", |cell| match key(cell).as_str() {
            "substation" | "electrolyzer" => Err(NO_BERTH.to_owned()),
            _ => Ok(()),
        })?;
    }
    let yaw =
        ["yaw", "yaw_angle", "yaw_angle_deg", "yaw_degrees"].into_iter().find(|it| table.has(it));
    let yaw = yaw.filter(|_| !table.has("yaw_deg")).unwrap_or("yaw_deg");
    let (rows, yaws) = (optional(&table, "row", 0.0..=1e6)?, optional(&table, yaw, -90.0..=90.0)?);
    if let Some(at) = rows.iter().position(|row| row.fract() != 0.0) {
        return Err(table.refuse_cell(table.index("row")?, at, "write a whole number".to_owned()));
    }
    let on = if table.has("on") { table.column("on", is_on)? } else { Vec::new() };
    let texts = |name: &str| {
        if table.has(name) {
            table.column(name, |cell| Ok(cell.to_owned()))
        } else {
            Ok(Vec::new())
        }
    };
    let name = ["name", "turbine_name", "turbine_id"].into_iter().find(|it| table.has(it));
    let name = name.unwrap_or("name");
    let (names, types) = (texts(name)?, texts("turbine_type")?);
    if let Some(at) =
        names.iter().position(|name| ["total", "totals", "sum"].contains(&key(name).as_str()))
    {
        return Err(table.refuse_cell(table.index(name)?, at, NO_BERTH.to_owned()));
    }
    let row = |index: usize| LayoutRow {
        berth: Berth {
            x_m: points[index].x_m,
            y_m: points[index].y_m,
            turbine_type: types.get(index).filter(|name| !name.is_empty()).cloned(),
            name: names.get(index).filter(|name| !name.is_empty()).cloned(),
            row: rows.get(index).map(|&row| row as u32),
        },
        yaw_deg: yaws.get(index).copied().unwrap_or(0.0),
        on: on.get(index) != Some(&false),
    };
    Ok((0..points.len()).map(row).collect())
}

fn is_on(cell: &str) -> Result<bool, String> {
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "1,0" | "true" | "yes" | "on" => Ok(true),
        "0" | "0.0" | "0,0" | "false" | "no" | "off" => Ok(false),
        _ => Err("write 1 or 0".to_owned()),
    }
}

fn read_curve(path: &Path) -> Result<Vec<CurveRow>, InputError> {
    let table = Table::read(path)?;
    let wind = measured(&table, &["ws", "windspeed", "wind", "speed", "v", "u"], SPEED_UNITS)?;
    let (wind, wind_unit) =
        wind.ok_or_else(|| table.lacks("no column `ws_ms`", "name it in the header"))?;
    let Some((power, Some(unit))) =
        measured(&table, &["power", "electricalpower", "p"], POWER_UNITS)?
    else {
        return Err(table.lacks("no column `power_kw` or `power_w`", "name it with its unit"));
    };
    let winds = table.scaled(wind, wind_unit.unwrap_or(1.0), WIND_M_S);
    let powers = InputError::both(winds, table.scaled(power, unit, POWER_KW));
    let thrust = measured(&table, &["ct", "thrustcoefficient", "thrustcoeff"], &[])?;
    let thrusts = thrust.map_or(Ok(Vec::new()), |(column, _)| table.scaled(column, 1.0, THRUST));
    let ((winds, powers_kw), thrusts) = InputError::both(powers, thrusts)?;
    let row = |index: usize| CurveRow {
        wind_m_s: winds[index],
        power_kw: powers_kw[index],
        ct: thrusts.get(index).copied(),
    };
    let values = |index: usize| (powers_kw[index], thrusts.get(index));
    Ok(in_order(&table, &winds, values, "wind speed")?.into_iter().map(row).collect())
}

/// The rows in rising order of their `keys`, with one of each set that is the same throughout.
fn in_order<K: PartialOrd, V: PartialEq>(
    table: &Table,
    keys: &[K],
    values: impl Fn(usize) -> V,
    what: &str,
) -> Result<Vec<usize>, InputError> {
    let mut rows: Vec<_> = (0..keys.len()).collect();
    rows.sort_by(|&a, &b| keys[a].partial_cmp(&keys[b]).unwrap_or(std::cmp::Ordering::Equal));
    rows.dedup_by(|a, b| keys[*a] == keys[*b] && values(*a) == values(*b));
    match rows.windows(2).find(|pair| keys[pair[0]] == keys[pair[1]]) {
        None => Ok(rows),
        Some(pair) => {
            let message = format!("an earlier row has the same {what}, with other values");
            Err(table
                .locate(pair[1], Problem::new(message, format!("keep one row for each {what}")))
                .into())
        }
    }
}

/// Replaces each table that a world names by its rows, so that the world stands alone.
pub(crate) fn read_named_files(world: &mut World, reader: &mut Reader) {
    if let Layout::File(file) = &world.layout {
        match read_layout(&file.0) {
            Ok(rows) => {
                world.layout = Layout::List(rows.into_iter().map(|row| row.berth).collect())
            }
            Err(error) => reader.fault_beyond(&["layout"], error),
        }
    }
    let named = world.turbine_types.iter_mut().map(|(name, of)| (vec!["turbine_types", name], of));
    for (mut path, turbine) in named.chain([(vec!["turbine"], &mut world.turbine)]) {
        if let CurveInput::File(file) = &turbine.curve {
            path.push("curve");
            match read_curve(&file.0) {
                Ok(rows) => turbine.curve = CurveInput::Table(rows),
                Err(error) => reader.fault_beyond(&path, error),
            }
        }
    }
    if let Some(Prices::File(file)) = &world.economics.prices {
        match read_prices(&file.0, &world.economics.currency) {
            Ok(rows) => world.economics.prices = Some(Prices::Table(rows)),
            Err(error) => reader.fault_beyond(&["economics", "prices"], error),
        }
    }
}

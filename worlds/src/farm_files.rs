//! Layouts and power curves from tables.

use std::path::Path;

use crate::notation::{Bounds, Reader};
use crate::schema::{
    Berth, COORDINATE_M, CurveInput, CurveRow, Layout, POWER_KW, THRUST, WIND_M_S,
};
use crate::table::Table;
use crate::{InputError, World};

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

/// Reads a table with `x_m` and `y_m`, and optionally `name`, `row`, `yaw_deg` and `on`.
pub fn read_layout(path: &Path) -> Result<Vec<LayoutRow>, InputError> {
    let table = Table::read(path)?;
    let (x_m, y_m) = (table.numbers("x_m", COORDINATE_M)?, table.numbers("y_m", COORDINATE_M)?);
    let (rows, yaws) =
        (optional(&table, "row", 0.0..=1e6)?, optional(&table, "yaw_deg", -90.0..=90.0)?);
    let on = optional(&table, "on", 0.0..=1.0)?;
    let names = if table.has("name") {
        table.column("name", |cell| Ok(cell.to_owned()))?
    } else {
        Vec::new()
    };
    let row = |index: usize| LayoutRow {
        berth: Berth {
            x_m: x_m[index],
            y_m: y_m[index],
            name: names.get(index).filter(|name| !name.is_empty()).cloned(),
            row: rows.get(index).map(|&row| row as u32),
        },
        yaw_deg: yaws.get(index).copied().unwrap_or(0.0),
        on: on.get(index) != Some(&0.0),
    };
    Ok((0..x_m.len()).map(row).collect())
}

fn read_curve(path: &Path) -> Result<Vec<CurveRow>, InputError> {
    let table = Table::read(path)?;
    let winds = table.numbers("ws_ms", WIND_M_S)?;
    let powers_kw = if table.has("power_w") {
        table.numbers("power_w", 0.0..=POWER_KW.end() * 1e3)?.iter().map(|w| w / 1e3).collect()
    } else {
        table.numbers("power_kw", POWER_KW)?
    };
    let thrusts = optional(&table, "ct", THRUST)?;
    let row = |index: usize| CurveRow {
        wind_m_s: winds[index],
        power_kw: powers_kw[index],
        ct: thrusts.get(index).copied(),
    };
    Ok((0..winds.len()).map(row).collect())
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
    if let CurveInput::File(file) = &world.turbine.curve {
        match read_curve(&file.0) {
            Ok(rows) => world.turbine.curve = CurveInput::Table(rows),
            Err(error) => reader.fault_beyond(&["turbine", "curve"], error),
        }
    }
}

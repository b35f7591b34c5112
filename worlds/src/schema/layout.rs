//! Berths and their moorings.

use windmoor_physics::geometry::Point;
use windmoor_physics::rounding::rounded;

use super::{BEARING, FRACTION, MAX_BERTHS, World};
use crate::notation::{Bounds, FilePath};

/// Wide enough for any map grid.
pub(crate) const COORDINATE_M: Bounds = -1e8..=1e8;

choice! {
    /// Where the berths are.
    pub enum Layout {
        /// Rows and columns, numbered along the first row and then along the next.
        Grid(Grid),
        /// One entry for each berth.
        List(Vec<Berth>),
        /// A table with the columns `x_m` and `y_m`, or `latitude` and `longitude`, and optionally
        /// `name`, `row` and `turbine_type`.
        File(FilePath),
    }
}

section! {
    /// Berths in rows and columns.
    pub struct Grid {
        /// Rows, which lie across the axis.
        rows: u32, in 1.0..=MAX_BERTHS as f64;
        /// Berths in each row.
        columns: u32, in 1.0..=MAX_BERTHS as f64;
        /// From one row to the next, in rotor diameters.
        row_spacing_d: f64 = 7.0, in 0.0..=1_000.0;
        /// From one berth to the next in its row, in rotor diameters.
        column_spacing_d: f64 = 7.0, in 0.0..=1_000.0;
        /// The direction of the wind that meets the first row squarely.
        axis_deg: f64 = 270.0, in BEARING;
        /// Every second row is shifted by this share of the column spacing.
        stagger: f64 = 0.0, in FRACTION;
        /// Whether berths are numbered down each column in turn, and not along each row.
        by_columns: bool = false;
    }
}

section! {
    /// One berth.
    pub struct Berth as row {
        /// Metres east.
        x_m: f64, in COORDINATE_M;
        /// Metres north.
        y_m: f64, in COORDINATE_M;
        /// The name of the turbine that starts here. Without one it is T1, T2 and so on.
        name: Option<String> = None;
        /// Its row, which only a central swap controller of limited reach needs.
        row: Option<u32> = None, in 0.0..=1e6;
        /// One of `turbine_types`. Without one it is `turbine`.
        turbine_type: Option<String> = None;
    }
}

section! {
    /// The mooring lines of a berth, evenly spread. Anchors that coincide are one shared anchor.
    pub struct Moorings {
        /// Lines at each berth.
        lines: u32 = 3, in 1.0..=12.0;
        /// From the berth to each anchor.
        radius_m: f64, in 10.0..=10_000.0;
        /// The compass bearing of the first anchor.
        bearing_deg: f64 = 0.0, in BEARING;
        /// Anchors nearer together than this are shared.
        shared_within_m: f64 = 1.0, in 0.001..=1_000.0;
        /// With `false`, every line has an anchor of its own.
        shared: bool = true;
        /// The anchors in their order, one of which every line must reach. With none they are
        /// wherever lines end, numbered by their first lines.
        anchors: Vec<Position> = Vec::new();
        /// What the lines are made of, for `mooring` and to limit where `steering` may go.
        catenary: Option<CatenaryLines> = None;
    }
}

section! {
    /// Lines that hang from the floater to a flat sea bed.
    pub struct CatenaryLines {
        /// The depth of the water.
        depth_m: f64, in 1.0..=11_000.0;
        /// From the middle of the floater to each fairlead.
        fairlead_radius_m: f64 = 0.0, in 0.0..=1_000.0;
        /// From the surface down to the fairleads.
        fairlead_depth_m: f64 = 0.0, in 0.0..=1_000.0;
        /// The unstretched length of each line, as it is laid.
        length_m: f64, in 1.0..=1e5;
        /// The weight of a metre of it in water.
        weight_n_per_m: f64, in 0.01..=1e6;
        /// Its axial stiffness.
        ea_n: f64, in 1e3..=1e13;
        /// Its breaking load.
        breaking_kn: f64, in 1.0..=1e7;
        /// No line is winched to a steady tension above the breaking load over this.
        safety_factor: f64 = 2.0, in 1.0..=100.0;
        /// Nor to a horizontal tension below this. `None` takes that of the lines as laid.
        min_horizontal_kn: Option<f64> = None, in 0.0..=1e7;
        /// The rotor's greatest thrust. `None` takes its curve's, up to the rated wind.
        thrust_kn: Option<f64> = None, in 0.0..=1e7;
        /// The density of the air, for the thrust from a curve.
        air_density_kg_m3: f64 = 1.225, in 0.5..=2.0;
    }
}

section! {
    /// A place on the sea bed.
    pub struct Position as row {
        /// Metres east.
        x_m: f64, in COORDINATE_M;
        /// Metres north.
        y_m: f64, in COORDINATE_M;
    }
}

impl Moorings {
    /// The compass bearing of each line's anchor.
    pub(crate) fn bearings_deg(&self) -> impl Iterator<Item = f64> {
        (0..self.lines)
            .map(|line| self.bearing_deg + 360.0 * f64::from(line) / f64::from(self.lines))
    }
}

impl Berth {
    /// Where it is.
    pub fn position(&self) -> Point {
        Point { x_m: self.x_m, y_m: self.y_m }
    }
}

impl Grid {
    fn berth(&self, index: u32, rotor_diameter_m: f64) -> Berth {
        let (row, column) = match self.by_columns {
            true => (index % self.rows, index / self.rows),
            false => (index / self.columns, index % self.columns),
        };
        let columns_across = f64::from(column) + self.stagger * f64::from(row % 2);
        let at = Point::default()
            .moved(self.axis_deg + 180.0, f64::from(row) * self.row_spacing_d * rotor_diameter_m)
            .moved(self.axis_deg - 90.0, columns_across * self.column_spacing_d * rotor_diameter_m);
        // Micrometres: a square grid then has round coordinates.
        Berth {
            x_m: rounded(at.x_m, 6),
            y_m: rounded(at.y_m, 6),
            row: Some(row + 1),
            ..Berth::default()
        }
    }
}

impl Layout {
    /// The number of berths. Checking a world replaces a file by its list.
    pub fn berth_count(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.rows as usize * grid.columns as usize,
            Self::List(berths) => berths.len(),
            Self::File(_) => 0,
        }
    }
}

impl World {
    /// The berths in order.
    pub fn berths(&self) -> Vec<Berth> {
        match &self.layout {
            Layout::Grid(grid) => (0..grid.rows * grid.columns)
                .map(|index| grid.berth(index, self.turbine.rotor_diameter_m))
                .collect(),
            Layout::List(berths) => berths.clone(),
            Layout::File(_) => Vec::new(),
        }
    }
}

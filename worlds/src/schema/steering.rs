//! Yawing rotors and winching floaters as the wind turns.

use windmoor_physics::geometry::Point;

use super::{BEARING, MONEY, WIND_M_S};
use crate::notation::Bounds;

const OFFSET_M: Bounds = -1e4..=1e4;
/// The most rows in a table.
pub const MAX_STEERING_ROWS: usize = 10_000;

section! {
    /// Where each floater stands in its berth, and how its rotor is yawed, in each wind.
    pub struct Steering {
        /// The movable range: how far a floater may be winched from the middle of its berth.
        range_m: f64 = 0.0, in 0.0..=1e4;
        /// How far a rotor may be yawed out of the wind.
        max_yaw_deg: f64 = 30.0, in 0.0..=60.0;
        /// A wind takes the row of the nearest direction and, of several such, that of the nearest
        /// speed. With no rows nothing is steered.
        table: Vec<SteeringRow> = Vec::new();
        /// A row is only for winds this near to its direction. In a wind with no row, floaters go
        /// to the middles of their berths and rotors face the wind.
        within_deg: f64 = 180.0, in 0.0..=180.0;
        /// A row is kept until the wind has turned this far past the edge of its sector.
        dead_band_deg: f64 = 2.5, in 0.0..=180.0;
        /// The same for the wind's speed, between rows of one direction.
        dead_band_m_s: f64 = 0.5, in WIND_M_S;
        /// In a lighter wind the row is kept however the wind turns, and rotors face the wind.
        min_wind_m_s: f64 = 3.0, in WIND_M_S;
        /// The same in a stronger wind than this.
        max_wind_m_s: f64 = 25.0, in WIND_M_S;
        /// In a stronger wind than this, floaters go to the middles of their berths.
        shelter_wind_m_s: f64 = 25.0, in WIND_M_S;
        /// The speed at which the winches move a floater.
        winch_m_per_min: f64 = 3.0, in 0.001..=1e4;
        /// During a move, the wakes are solved again at least once in this distance.
        move_step_m: f64 = 100.0, in 1.0..=1e5;
        /// The cost of one floater's move, however short.
        move_cost: f64 = 0.0, in MONEY;
        /// The further cost of each metre that a floater is moved.
        cost_per_m: f64 = 0.0, in MONEY;
    }
}

section! {
    /// The farm in one wind. Each list has a number for every berth, or is left out for all zeros.
    pub struct SteeringRow {
        /// Where the wind comes from.
        from_deg: f64, in BEARING;
        /// Its speed, which tells rows of one direction apart.
        wind_m_s: Option<f64> = None, in WIND_M_S;
        /// Metres east of the middle of each berth.
        x_m: Vec<f64> = Vec::new(), in OFFSET_M;
        /// Metres north of it.
        y_m: Vec<f64> = Vec::new(), in OFFSET_M;
        /// Degrees out of the wind, anticlockwise from above, which sends the wake to the right.
        yaw_deg: Vec<f64> = Vec::new(), in -90.0..=90.0;
    }
}

impl SteeringRow {
    /// Where a floater stands, from the middle of its berth.
    pub fn offset(&self, berth: usize) -> Point {
        let of = |list: &[f64]| list.get(berth).copied().unwrap_or(0.0);
        Point { x_m: of(&self.x_m), y_m: of(&self.y_m) }
    }

    /// How the rotor at a berth is yawed.
    pub fn yaw_deg(&self, berth: usize) -> f64 {
        self.yaw_deg.get(berth).copied().unwrap_or(0.0)
    }

    /// The angle between its direction and a wind's, from 0 to 180.
    pub(crate) fn off_deg(&self, from_deg: f64) -> f64 {
        let turn_deg = (from_deg - self.from_deg).rem_euclid(360.0);
        turn_deg.min(360.0 - turn_deg)
    }

    /// The difference between its speed and a wind's.
    fn off_m_s(&self, wind_m_s: f64) -> f64 {
        self.wind_m_s.map_or(0.0, |own_m_s| (own_m_s - wind_m_s).abs())
    }
}

impl Steering {
    /// The indices of the rows of the direction that is nearest to a wind's, if it is near enough.
    /// Of two that are as near, the first in the table wins.
    pub fn rows_towards(&self, from_deg: f64) -> Vec<usize> {
        let rows = self.table.iter().filter(|row| row.off_deg(from_deg) <= self.within_deg);
        let nearest = rows.min_by(|a, b| a.off_deg(from_deg).total_cmp(&b.off_deg(from_deg)));
        let Some(nearest) = nearest else { return Vec::new() };
        (0..self.table.len())
            .filter(|&row| self.table[row].off_deg(nearest.from_deg) == 0.0)
            .collect()
    }

    /// Of some rows, the one whose speed is nearest to a wind's.
    pub fn nearest_in_speed(&self, rows: &[usize], wind_m_s: f64) -> Option<usize> {
        let off_m_s = |row: &usize| self.table[*row].off_m_s(wind_m_s);
        rows.iter().copied().min_by(|a, b| off_m_s(a).total_cmp(&off_m_s(b)))
    }

    /// Whether the table is followed at a wind speed.
    pub fn is_active(&self, wind_m_s: f64) -> bool {
        (self.min_wind_m_s..=self.max_wind_m_s.min(self.shelter_wind_m_s)).contains(&wind_m_s)
    }

    /// The row that a steady wind calls for, if any.
    pub fn row_for(&self, from_deg: f64, wind_m_s: f64) -> Option<&SteeringRow> {
        let row = self.nearest_in_speed(&self.rows_towards(from_deg), wind_m_s)?;
        self.is_active(wind_m_s).then(|| &self.table[row])
    }
}

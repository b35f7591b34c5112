//! Checks that every row of a steering table can be taken up.

use windmoor_physics::geometry::{Point, first_coincident};

use super::{Checker, below};
use crate::StationKeeping;
use crate::schema::{Berth, MAX_BERTHS, MAX_STEERING_ROWS, SteeringRow};

const TABLE: &[&str] = &["steering", "table"];
const OFF: &str = "an empty `steering.table` turns steering off";
/// Rounding a table to millimetres may take an offset this far past the range.
const ROUNDING_M: f64 = 1e-3;
/// Each stage of a move solves the whole farm, so their number bounds a run's time.
const MAX_STAGES: f64 = 400.0;

impl Checker<'_> {
    pub(super) fn steering(&mut self) {
        let (world, steering) = (self.world, &self.world.steering);
        if !self.sound(&[&["layout"]]) || world.layout.berth_count() > MAX_BERTHS {
            return;
        }
        let keeping = self.catenary();
        if steering.table.is_empty() || !self.sound(&[&["steering"]]) {
            return;
        }
        if steering.table.len() > MAX_STEERING_ROWS {
            let message = format!("the table has {} rows", steering.table.len());
            return self.fault(TABLE, message, format!("give at most {MAX_STEERING_ROWS}"));
        }
        if steering.min_wind_m_s > steering.max_wind_m_s.min(steering.shelter_wind_m_s) {
            let cure = "lower it, or raise `max_wind_m_s` and `shelter_wind_m_s`";
            self.fault(&["steering", "min_wind_m_s"], "the table is followed in no wind", cure);
        }
        let least_step_m = 2.0 * steering.range_m / MAX_STAGES;
        if steering.move_step_m < least_step_m {
            let message = format!("a move across the range would have over {MAX_STAGES} stages");
            self.fault(
                &["steering", "move_step_m"],
                message,
                format!("give at least {least_step_m}"),
            );
        }
        let berths: Vec<_> = world.berths().iter().map(Berth::position).collect();
        for (index, row) in steering.table.iter().enumerate() {
            let number = (index + 1).to_string();
            let path = below(TABLE, &[&number]);
            self.repeated_wind(&path, row, &steering.table[..index]);
            // A table for another layout would be as wrong in every row.
            if !self.row_lengths(&path, row, berths.len()) {
                return;
            }
            if self.row_limits(&path, row) {
                self.row_places(&path, row, &berths, keeping.as_ref());
            }
        }
    }

    fn repeated_wind(&mut self, path: &[&str], row: &SteeringRow, earlier: &[SteeringRow]) {
        let clashes = |other: &SteeringRow| {
            other.wind_m_s.zip(row.wind_m_s).is_none_or(|(one, other)| one == other)
                && other.off_deg(row.from_deg) == 0.0
        };
        if let Some(index) = earlier.iter().position(clashes) {
            let message = format!("row {} is for the wind from {}° too", index + 1, row.from_deg);
            self.fault(path, message, "remove one, or give each a different `wind_m_s`");
        }
    }

    fn row_lengths(&mut self, path: &[&str], row: &SteeringRow, berths: usize) -> bool {
        let lists = [("x_m", &row.x_m), ("y_m", &row.y_m), ("yaw_deg", &row.yaw_deg)];
        let wrong = lists.iter().find(|(_, list)| !list.is_empty() && list.len() != berths);
        if let Some((field, list)) = wrong {
            let message = format!("`{field}` has {} numbers for {berths} berths", list.len());
            let cure = "give one for each berth, in the layout's order, or leave the list out\n\
                        if the layout has changed, --set 'steering.table=[]', and let \
                        `optimize layout --keep-layout` make another table";
            self.fault(&below(path, &[field]), message, cure);
        }
        wrong.is_none()
    }

    fn row_limits(&mut self, path: &[&str], row: &SteeringRow) -> bool {
        let steering = &self.world.steering;
        if let Some(berth) = row.yaw_deg.iter().position(|yaw| yaw.abs() > steering.max_yaw_deg) {
            self.fault(
                &below(path, &["yaw_deg", &(berth + 1).to_string()]),
                format!("berth {} is yawed by {}°", berth + 1, row.yaw_deg[berth]),
                format!(
                    "keep within `steering.max_yaw_deg`, which is {}; {OFF}",
                    steering.max_yaw_deg
                ),
            );
        }
        let distance_m = |berth: usize| row.offset(berth).distance_m(Point::default());
        let mut berths = 0..row.x_m.len().max(row.y_m.len());
        let beyond = berths.find(|&berth| distance_m(berth) > steering.range_m + ROUNDING_M);
        if let Some(berth) = beyond {
            self.fault(
                path,
                format!("berth {} is moved by {:.3} m", berth + 1, distance_m(berth)),
                format!(
                    "keep within `steering.range_m`, which is {}, or raise it; {OFF}",
                    steering.range_m
                ),
            );
        }
        beyond.is_none()
    }

    fn row_places(
        &mut self,
        path: &[&str],
        row: &SteeringRow,
        berths: &[Point],
        keeping: Option<&StationKeeping>,
    ) {
        let is_moved = |berth: &usize| row.offset(*berth) != Point::default();
        let unheld = (0..berths.len()).filter(is_moved).find_map(|berth| {
            let held = keeping?.holds(berth, row.offset(berth), row.from_deg, row.yaw_deg(berth));
            Some((berth, held.err()?))
        });
        if let Some((berth, why)) = unheld {
            let (number, Point { x_m, y_m }) = (berth + 1, row.offset(berth));
            self.fault(
                path,
                format!("the moorings cannot hold berth {number} at ({x_m}, {y_m}): {why}"),
                "move it less; `windmoor mooring map` shows what can be held",
            );
        }
        let placed: Vec<_> = (0..berths.len()).map(|at| berths[at] + row.offset(at)).collect();
        let clearance_m = self.clearance_m();
        let mut pairs = first_coincident(&placed, clearance_m).into_iter().enumerate();
        if let Some((later, first)) = pairs.find(|(a, b)| a != b && (is_moved(a) || is_moved(b))) {
            let gap_m = placed[later].distance_m(placed[first]);
            self.fault(
                path,
                format!("berths {} and {} are moved to {gap_m:.1} m apart", first + 1, later + 1),
                format!("keep them at least {clearance_m} m apart"),
            );
        }
    }
}

//! Checks that the berths are few enough, and far enough apart.

use windmoor_physics::geometry::first_coincident;

use super::Checker;
use crate::schema::{Berth, Layout, MAX_BERTHS, WakeModel};

/// Wake maps grow with berths squared times direction bins; this keeps them near 400 MB.
const MAX_WAKE_PAIRS: usize = 1_000_000_000;
/// A Gaussian wake's map takes up to this many times the room, as its tails reach more berths.
const GAUSS_ROOM: usize = 10;

impl Checker<'_> {
    pub(super) fn layout(&mut self) {
        let count = self.world.layout.berth_count();
        if !(1..=MAX_BERTHS).contains(&count) {
            let cure = format!("the limit is {MAX_BERTHS}, and a farm needs at least 1");
            return self.fault(&["layout"], format!("the layout has {count} berths"), cure);
        }
        let bins = self.world.weather.direction_bins();
        let room = if self.world.wakes.model == WakeModel::Gauss { GAUSS_ROOM } else { 1 };
        let most = MAX_WAKE_PAIRS / room / (count * count);
        if self.has_wakes() && bins > most {
            self.fault(
                &["weather", "direction_bin_deg"],
                format!("{count} berths in {bins} wind directions have too many wakes to map"),
                format!("widen `weather.direction_bin_deg` to leave at most {most} directions"),
            );
        }
        if self.has_wakes() || self.has_swaps() {
            self.crowding();
        }
    }

    fn crowding(&mut self) {
        let is_list = matches!(self.world.layout, Layout::List(_));
        let spacing = ["rows", "columns", "row_spacing_d", "column_spacing_d", "stagger"];
        if !is_list && !spacing.iter().all(|field| self.sound(&[&["layout", field]])) {
            return;
        }
        let points: Vec<_> = self.world.berths().iter().map(Berth::position).collect();
        let clearance_m = self.clearance_m();
        for (index, first) in first_coincident(&points, clearance_m).into_iter().enumerate() {
            let (number, other) = ((index + 1).to_string(), (first + 1).to_string());
            if first == index
                || !self.sound(&[&["layout", &other], &["turbine", "rotor_diameter_m"]])
            {
                continue;
            }
            let gap_m = points[index].distance_m(points[first]);
            self.fault(
                &["layout", &number],
                format!("berths {other} and {number} are in the same place ({gap_m:.1} m apart)"),
                format!("move them at least {clearance_m} m apart, or turn wakes and swaps off"),
            );
            if !is_list {
                break;
            }
        }
    }
}

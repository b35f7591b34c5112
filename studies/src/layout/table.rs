//! The search for a layout's steering table.

use windmoor_physics::geometry::Point;
use windmoor_physics::layout::{Farm, Freedom, steer};
use windmoor_physics::rose::{Sector, Speed, WindRose};
use windmoor_worlds::schema::{Boundary, Steering, SteeringRow};

use super::host::Stage;
use super::{Design, LayoutSearch, places, spacing_m};

impl LayoutSearch {
    /// A table at rest, and the winds in which each of its rows would be followed.
    fn blank_table(&self, steering: &Steering, rose: &WindRose) -> (Vec<SteeringRow>, Vec<Sector>) {
        let mut speeds_m_s: Vec<_> = self.table_speeds_m_s.iter().copied().map(Some).collect();
        speeds_m_s.resize(speeds_m_s.len().max(1), None);
        let rows = rose.sectors().iter().flat_map(|sector| {
            let from_deg = sector.from_deg;
            let row = |&wind_m_s| SteeringRow { from_deg, wind_m_s, ..SteeringRow::default() };
            let own = Steering { table: speeds_m_s.iter().map(row).collect(), ..steering.clone() };
            let winds = own.table.iter().map(|row| {
                let is_served = |speed: &Speed| own.row_for(from_deg, speed.wind_m_s) == Some(row);
                Sector {
                    from_deg,
                    speeds: sector.speeds.iter().copied().filter(is_served).collect(),
                }
            });
            own.table.iter().cloned().zip(winds).collect::<Vec<_>>()
        });
        rows.unzip()
    }

    /// A layout with its best table, and the evaluations that this took.
    pub(super) fn steer(&self, laid_out: &Design, rose: &WindRose, stage: &Stage) -> (Design, u64) {
        let mut world = laid_out.world.clone();
        let Some(law) = world.wakes.law() else { return (laid_out.clone(), 0) };
        let (berths, rotors, keeping) = (places(&world), world.rotors(), world.station_keeping());
        let mut one_of_each_type: Vec<_> = (0..berths.len()).collect();
        one_of_each_type.sort_by_key(|&berth| rotors.type_at[berth]);
        one_of_each_type.dedup_by_key(|berth| rotors.type_at[*berth]);
        let holds = |offset: Point, from_deg: f64, yaw_deg: f64| {
            keeping.as_ref().is_none_or(|keeping| {
                one_of_each_type
                    .iter()
                    .all(|&berth| keeping.holds(berth, offset, from_deg, yaw_deg).is_ok())
            })
        };
        let boundary = world.siting.boundary.as_ref().map(Boundary::region);
        let freedom = Freedom {
            max_yaw_deg: if self.changes.yaw { world.steering.max_yaw_deg } else { 0.0 },
            range_m: if self.changes.offsets { world.steering.range_m } else { 0.0 },
            boundary: boundary.as_ref(),
            holds: &holds,
        };
        let farm = Farm { law, rotors: &rotors, berths: &berths, spacing_m: spacing_m(&world) };
        let (blank, winds) = self.blank_table(&world.steering, rose);
        let found = steer(farm, freedom, &winds, self.effort(stage), stage);
        world.steering.table =
            blank.iter().zip(&found.best).map(|(row, poses)| filled(row, poses)).collect();

        // The search judges by fewer speeds than the rose has, so a direction may have lost a little.
        let steered = Design::new(world.clone(), rose);
        let pairs = steered.energy.directions.iter().zip(&laid_out.energy.directions);
        let losers = pairs.filter(|(after, before)| after.energy.aep_mwh < before.energy.aep_mwh);
        for (loser, _) in losers {
            let rows = world.steering.table.iter_mut().zip(&blank);
            rows.filter(|(row, _)| row.from_deg == loser.from_deg)
                .for_each(|(row, blank)| row.clone_from(blank));
        }
        let best = match &world.steering.table {
            table if *table == blank => laid_out.clone(),
            table if *table == steered.world.steering.table => steered,
            _ => Design::new(world, rose),
        };
        (best, found.evaluations)
    }
}

/// A row with each berth's offset and yaw. A list of zeros is left out.
fn filled(row: &SteeringRow, poses: &[(Point, f64)]) -> SteeringRow {
    let list = |of: fn(&(Point, f64)) -> f64| match poses.iter().all(|pose| of(pose) == 0.0) {
        true => Vec::new(),
        false => poses.iter().map(of).collect(),
    };
    SteeringRow {
        x_m: list(|pose| pose.0.x_m),
        y_m: list(|pose| pose.0.y_m),
        yaw_deg: list(|pose| pose.1),
        ..row.clone()
    }
}

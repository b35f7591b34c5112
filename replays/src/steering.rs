//! Where the floaters stand and how their rotors are yawed, rebuilt from facts.

use std::collections::BTreeMap;

use windmoor_engine::Time;
use windmoor_physics::geometry::Point;

use crate::fact::{RowDefinition, SteeringLimits};
use crate::{BerthId, Fact, Id, Record, RowId};

/// A move that is going on.
#[derive(Clone, Debug, PartialEq)]
pub struct Move {
    /// When it began.
    pub since: Time,
    /// When its floaters will all be there.
    pub arrives: Time,
    /// Where each that has not halted is going.
    pub targets: BTreeMap<BerthId, Point>,
}

/// The steering of a farm. In one that has none, all is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SteeringState {
    /// Its limits.
    pub limits: SteeringLimits,
    /// Its table.
    pub rows: Vec<RowDefinition>,
    /// The row in force. With none, floaters belong in the middles of their berths.
    pub row: Option<RowId>,
    /// Whether the rotors have that row's yaw.
    pub is_yawed: bool,
    /// The move that is going on.
    pub moving: Option<Move>,
    /// Where each floater last stood still.
    rests: Vec<Point>,
}

impl SteeringState {
    /// Where the row in force puts a floater, and the yaw that its rotor has while it runs.
    pub fn stance(&self, berth: BerthId) -> (Point, f64) {
        let row = self.row.and_then(|row| self.rows.get(row.index()));
        let (offset, yaw_deg) = row.map(|row| row.stance(berth)).unwrap_or_default();
        (offset, if self.is_yawed { yaw_deg } else { 0.0 })
    }

    /// Where a floater is, from the middle of its berth, at a time before the next fact.
    pub fn offset(&self, berth: BerthId, time: Time) -> Point {
        let rest = self.rests.get(berth.index()).copied().unwrap_or_default();
        let under_way = self.moving.as_ref().and_then(|of| Some((of, *of.targets.get(&berth)?)));
        match under_way {
            None => rest,
            Some((of, target)) if time >= of.arrives => target,
            Some((of, target)) => {
                rest.towards(target, (time - of.since) as f64 / (of.arrives - of.since) as f64)
            }
        }
    }

    /// The floaters that are under way.
    pub fn movers(&self) -> impl Iterator<Item = BerthId> {
        self.moving.iter().flat_map(|of| of.targets.keys().copied())
    }

    /// What to call a row: `row 3 (wind from 270°)`.
    pub fn row_name(&self, row: RowId) -> String {
        self.rows.get(row.index()).map_or(format!("row {row}"), |of| {
            let speed = of.wind_m_s.map(|wind_m_s| format!(" at {wind_m_s} m/s"));
            format!("row {row} (wind from {}°{})", of.from_deg, speed.unwrap_or_default())
        })
    }

    fn rest(&mut self, berth: BerthId, at: Point) {
        if let Some(rest) = self.rests.get_mut(berth.index()) {
            *rest = at;
        }
    }

    pub(crate) fn follow(&mut self, record: &Record, berths: usize) {
        match record.fact {
            Fact::SteeringDefined(ref limits) => {
                (self.limits, self.rests) = (**limits, vec![Point::default(); berths]);
            }
            Fact::RowDefined(ref row) => self.rows.push((**row).clone()),
            Fact::Steered { row, is_yawed } => (self.row, self.is_yawed) = (row, is_yawed),
            Fact::MoveStarted { ref berths, arrives } => {
                let targets = berths.iter().map(|&berth| (berth, self.stance(berth).0)).collect();
                self.moving = Some(Move { since: record.time, arrives, targets });
            }
            Fact::MoveHalted { berth } => {
                self.rest(berth, self.offset(berth, record.time));
                self.moving.iter_mut().for_each(|of| _ = of.targets.remove(&berth));
            }
            Fact::MoveEnded { .. } => {
                for berth in self.movers().collect::<Vec<_>>() {
                    self.rest(berth, self.offset(berth, record.time));
                }
                self.moving = None;
            }
            Fact::Unmoored { berth, .. } => self.rest(berth, Point::default()),
            _ => {}
        }
    }
}

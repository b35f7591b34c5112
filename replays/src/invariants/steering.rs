//! Floaters move only while their turbines run, no faster than their winches, and to their row.

use windmoor_engine::Time;
use windmoor_physics::geometry::Point;

use super::{Invariants, Verdict, ensure};
use crate::{BerthId, Fact, Id, Record};

/// Distances agree to this, which allows for a table that is rounded to millimetres.
const SLACK_M: f64 = 2e-3;

/// What the move in hand has come to so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Winched {
    floaters: usize,
    by_halted_m: f64,
}

impl Invariants {
    pub(super) fn check_steering(&mut self, record: &Record) -> Verdict {
        let (steering, now) = (&self.farm.steering, record.time);
        if now > self.farm.now && !steering.rows.is_empty() {
            self.check_settled(now)?;
        }
        let gone_m = |berth| {
            let since = steering.moving.as_ref().map_or(now, |of| of.since);
            steering.offset(berth, since).distance_m(steering.offset(berth, now))
        };
        match record.fact {
            Fact::RowDefined(ref row) => {
                ensure!(row.row.index() == steering.rows.len(), "row {} is out of turn", row.row);
                for berth in (0..self.farm.berths.len()).map(BerthId::from_index) {
                    let ((offset, yaw_deg), limits) = (row.stance(berth), steering.limits);
                    ensure!(
                        offset.distance_m(Point::default()) <= limits.range_m + SLACK_M
                            && yaw_deg.abs() <= limits.max_yaw_deg,
                        "row {} takes berth {berth} past its limits",
                        row.row,
                    );
                }
            }
            Fact::Steered { row, is_yawed } => {
                let is_listed = row.map_or(!is_yawed, |row| row.index() < steering.rows.len());
                ensure!(is_listed, "the table has no such row");
            }
            Fact::MoveStarted { ref berths, arrives } => {
                self.check_start(berths, now, arrives)?;
                self.winched = Winched { floaters: berths.len(), by_halted_m: 0.0 };
            }
            Fact::MoveHalted { berth } => {
                ensure!(steering.movers().any(|of| of == berth), "berth {berth} halts unmoving");
                ensure!(!self.farm.runs_at(berth), "berth {berth} halts while its turbine runs");
                self.winched.by_halted_m += gone_m(berth);
            }
            Fact::MoveEnded { moves, distance_m } => {
                ensure!(steering.moving.is_some(), "a move ends that has not begun");
                let all_m = self.winched.by_halted_m + steering.movers().map(gone_m).sum::<f64>();
                ensure!(
                    moves as usize == self.winched.floaters && (distance_m - all_m).abs() < SLACK_M,
                    "the move disagrees with where its floaters went",
                );
            }
            Fact::Unmoored { berth, .. } => {
                ensure!(steering.movers().all(|of| of != berth), "berth {berth} is left mid-move");
            }
            _ => {}
        }
        Ok(())
    }

    fn check_start(&self, berths: &[BerthId], now: Time, arrives: Time) -> Verdict {
        let steering = &self.farm.steering;
        ensure!(steering.moving.is_none(), "a move starts during another");
        ensure!(!berths.is_empty() && arrives > now, "a move has no floater, or takes no time");
        let reach_m = steering.limits.winch_m_per_min * (arrives - now) as f64 / 60.0;
        for &berth in berths {
            ensure!(self.farm.runs_at(berth), "berth {berth} sets off with no turbine running");
            let way_m = steering.offset(berth, now).distance_m(steering.stance(berth).0);
            ensure!(way_m <= reach_m + SLACK_M, "berth {berth} outruns its winches");
        }
        Ok(())
    }

    /// What must hold while time passes, up to `until`.
    fn check_settled(&self, until: Time) -> Verdict {
        let steering = &self.farm.steering;
        let Some(moving) = &steering.moving else {
            for berth in (0..self.farm.berths.len()).map(BerthId::from_index) {
                let off_m = steering.offset(berth, until).distance_m(steering.stance(berth).0);
                ensure!(
                    off_m < SLACK_M || !self.farm.runs_at(berth),
                    "berth {berth} is out of place"
                );
            }
            return Ok(());
        };
        ensure!(until <= moving.arrives, "a move is overdue");
        for (&berth, &target) in &moving.targets {
            ensure!(self.farm.runs_at(berth), "berth {berth} moves with no turbine running");
            ensure!(target == steering.stance(berth).0, "berth {berth} heads for an old row");
        }
        Ok(())
    }
}

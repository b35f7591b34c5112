//! The sentences of steering.

use crate::Fact;
use crate::steering::SteeringState;

pub(super) fn of_steering(fact: &Fact, steering: &SteeringState) -> Option<String> {
    Some(match *fact {
        Fact::SteeringDefined(ref limits) => format!(
            "floaters can be moved by {} m at {} m a minute, and rotors yawed by {}°",
            limits.range_m, limits.winch_m_per_min, limits.max_yaw_deg,
        ),
        Fact::RowDefined(ref row) => {
            format!("row {} of the steering table is for wind from {}°", row.row, row.from_deg)
        }
        Fact::Steered { row: None, .. } => {
            "no row is in force: floaters belong in the middle, and rotors face the wind".into()
        }
        Fact::Steered { row: Some(row), is_yawed } => {
            let rotors = if is_yawed { "take its yaw" } else { "face the wind" };
            format!("{} is in force, and rotors {rotors}", steering.row_name(row))
        }
        Fact::MoveStarted { ref berths, arrives } => match **berths {
            [berth] => format!("the floater at berth {berth} sets off, due {arrives}"),
            _ => format!("{} floaters set off, due {arrives}", berths.len()),
        },
        Fact::MoveHalted { berth } => {
            format!("the floater at berth {berth} halts, as its turbine has stopped")
        }
        Fact::MoveEnded { moves, distance_m } => {
            format!("the move ends, with {moves} floater(s) winched {distance_m:.0} m in all")
        }
        _ => return None,
    })
}

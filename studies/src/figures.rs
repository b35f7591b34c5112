//! Metrics for people to read.

use windmoor_replays::results::Unit;
pub use windmoor_worlds::figures::{counted, grouped};

/// A metric's value, at a precision that suits `scale`, so that a row of them lines up.
pub fn figure(value: f64, unit: Unit, scale: f64) -> String {
    match (unit, scale.abs()) {
        (Unit::Share, _) => format!("{}%", grouped(value * 100.0, 2)),
        (Unit::Money, 1e6..) => format!("{} M", grouped(value / 1e6, 2)),
        (_, 1e3..) => grouped(value, 0),
        (Unit::Money, _) => grouped(value, 2),
        _ if value.fract() == 0.0 && scale.fract() == 0.0 => grouped(value, 0),
        (_, 1.0..) => grouped(value, 1),
        _ => grouped(value, 4),
    }
}

//! Quasi-static catenary moorings: one line, the floater that several hold, and the lengths that
//! put it where it is wanted.
//!
//! The sea bed is flat and has no friction. The floater surges, sways and yaws; it does not heave,
//! roll or pitch. Angles here turn anticlockwise from east, as forces are given by their parts.

mod floater;
mod holding;
mod line;
mod reach;
mod root;
#[cfg(test)]
mod tests;

pub use self::floater::{Balance, Force, Mooring, Pose};
pub use self::holding::{Hold, Unholdable};
pub use self::line::{Catenary, Line, LineStiffness, Regime};
pub use self::reach::Reach;

//! The world that an optimiser ends with.

use windmoor_worlds::{World, readable_ron};

/// The text of a file that opens from any folder. `found` says what the optimiser changed, and each
/// remark goes beside the field at its path.
pub(crate) fn optimised_ron(world: &World, found: &str, remarks: &[(String, String)]) -> String {
    let rest = "Its other figures, and the credit for them, are those of the world that it read.";
    readable_ron(&world.portable(), &format!("{found}\n{rest}"), remarks)
}

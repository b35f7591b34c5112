//! Recording runs, stepping through them, and what an auditor does with their logs.

mod difference;
mod folder;
mod places;
mod record;
mod replay;
mod stepper;
mod verify;

pub use windmoor_agents::Intervention;

pub use self::difference::{Diff, Parting};
pub use self::folder::RunLogs;
pub use self::places::{Logs, logs_at};
pub use self::record::Recording;
pub(crate) use self::record::world_of;
pub use self::replay::{Replay, Replays};
pub use self::stepper::{Stepper, Watcher};
pub use self::verify::{Check, Status, Verification};

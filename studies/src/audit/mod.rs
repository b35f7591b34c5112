//! Recording runs, stepping through them, and what an auditor does with their logs.

mod difference;
mod folder;
mod record;
mod replay;
mod stepper;
mod verify;

pub use windmoor_agents::Intervention;

pub use self::difference::{Diff, Parting};
pub use self::folder::RunLogs;
pub use self::record::{Logs, Recording, logs_at};
pub use self::replay::{Replay, Replays};
pub use self::stepper::{Stepper, Watcher};
pub use self::verify::{Check, Status, Verification};

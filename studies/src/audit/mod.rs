//! Recording runs, and what an auditor does with their logs.

mod record;
mod replay;

pub use self::record::{LogFolder, Recording, logs_at};
pub use self::replay::Replay;

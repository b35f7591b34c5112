//! Logs: a run's facts written down as hash-chained JSON Lines. `docs/logs.md` gives the format.
//!
//! ```no_run
//! use windmoor_replays::{Results, log::Reader};
//!
//! let (mut log, mut results) = (Reader::open("run.jsonl.zst".as_ref())?, Results::default());
//! log.fold(&mut [&mut results])?;
//! println!("seed {}, complete: {}", log.header().seed, log.is_complete());
//! # Ok::<(), windmoor_replays::log::LogError>(())
//! ```

mod error;
mod frame;
mod lines;
mod order;
mod reader;
mod writer;

pub use self::error::{Flaw, LogError};
pub use self::frame::Header;
pub use self::reader::{Reader, is_a_log, looks_like_a_log};
pub use self::writer::Writer;

/// The version of the log format that this program writes. It reads every one up to this.
pub const FORMAT_VERSION: u32 = 1;

const MIB: usize = 1 << 20;
/// The longest header, which holds the whole world.
const MAX_HEADER_BYTES: usize = 64 * MIB;
/// The longest of any other line.
const MAX_LINE_BYTES: usize = MIB;

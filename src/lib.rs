//! An agent-based discrete-event simulator of floating offshore wind farms.
//!
//! This is the whole of the library's stable surface. The `windmoor-*` crates behind it are
//! internal, and may change in any release.
//!
//! ```
//! let mut world = windmoor::World::open("hywind-40")?;
//! world.set("years=2").set("swaps.tugs=2");
//! let summary = world.run(1, 4)?;
//! let availability = summary.metric("time_availability").expect("a documented metric");
//! assert!(availability.mean > 0.8 && availability.mean < 1.0);
//! # Ok::<(), windmoor::Error>(())
//! ```

mod commands;
mod console;
mod facade;
mod prompt;

pub use commands::command_line;
pub use facade::{Error, Statistics, Summary, World};

/// What the Python package shares with the command. It is internal, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::console::facts::{level, time};
    pub use crate::console::replays::{
        as_json as replay_json, incomplete, warnings as replay_warnings,
    };
    pub use crate::console::selection::{Event, Selection};
    pub use crate::console::state::as_json as state_json;
    pub use crate::prompt::Session;
}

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

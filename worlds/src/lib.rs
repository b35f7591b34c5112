//! Reads and checks what users write: world files, weather files and tables.
//!
//! A [`Draft`] is a world as written, with whatever it extends and any overrides. Checking it
//! gives a [`World`], or every mistake at once.

#[macro_use]
pub mod notation;

mod builtin;
mod checks;
mod doubts;
mod draft;
mod farm_files;
pub mod figures;
mod geodesy;
pub mod import;
mod problem;
mod readable;
pub mod schema;
mod station_keeping;
mod storm_model;
mod table;
#[cfg(test)]
mod testing;
mod text;
pub mod weather;

pub use builtin::{BUILT_IN_WORLDS, BuiltInWorld, built_in_world};
pub use draft::Draft;
pub use farm_files::{LayoutRow, read_layout};
pub use problem::{InputError, Problem, suggest};
pub use readable::readable_ron;
pub use schema::World;
pub use station_keeping::StationKeeping;
pub use storm_model::StormModel;

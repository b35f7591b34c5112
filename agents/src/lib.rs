//! The simulation: a wind farm's agents as `bevy_ecs` entities, driven by events.
//!
//! A checked world is compiled once into a [`Model`]. A [`Simulation`] of it spawns the entities,
//! and runs the one system for each [`Event`] in turn. Systems change components, schedule further
//! events and tell facts; nothing else leaves the crate.

mod anchor;
mod asset;
mod berth;
mod cable;
mod campaigns;
mod conditions;
mod event;
mod farm;
mod field;
mod helm;
mod hub;
mod intervention;
mod job;
mod maintenance;
mod meters;
mod model;
mod opening;
mod simulation;
mod storm;
mod story;
mod swaps;
mod turbine;
mod vessel;

pub use event::Event;
pub use intervention::Intervention;
pub use model::Model;
pub use simulation::Simulation;

/// The version of the model, which logs state. Once released, it goes up with any change that
/// makes some world, weather and seed give other facts.
pub const MODEL_VERSION: u32 = 1;

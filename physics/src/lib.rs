//! The physics of a wind farm as pure functions: no entities, no clock, no files.
//!
//! `x` points east and `y` north. A wind direction is where the wind comes from, in degrees
//! clockwise from north.

pub mod anchors;
pub mod climate;
pub mod curve;
pub mod daylight;
pub mod flow;
pub mod flow_map;
pub mod geometry;
pub mod layout;
pub mod maintenance;
pub mod mooring;
pub mod normal;
mod process;
pub mod region;
pub mod rose;
pub mod rounding;
pub mod storm;
pub mod wake;
pub mod weather;
pub mod windows;

//! `windmoor._native`, which the typed Python modules beside it wrap.
//!
//! Summaries cross as the JSON that the command prints, and tables as the files that it writes,
//! so the two cannot drift apart.

#![cfg(feature = "bindings")]

mod audit;
mod errors;
mod studies;
mod venue;
mod world;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::audit::{Stepper, events, replay};
    #[pymodule_export]
    use crate::studies::{Comparison, Study};
    #[pymodule_export]
    use crate::venue::Venue;
    #[pymodule_export]
    use crate::world::{Draft, Scenario};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| windmoor::command_line(arguments))
    }

    #[pyfunction]
    fn run_tables() -> Vec<&'static str> {
        windmoor_studies::run_tables()
    }

    #[pyfunction]
    fn quoted(text: &str) -> String {
        windmoor_worlds::notation::to_ron(&text, 0)
    }
}

fn as_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("results have only text for keys")
}

//! End-to-end tests, through the command and through whole simulations.

mod bad_worlds;
mod closed_forms;
mod commands;
mod generated_weather;
mod invariants;
mod manual;
mod random_runs;
mod random_worlds;
mod reference;
#[cfg(unix)]
mod reports;
mod studies;
mod support;
mod swap_plans;
mod swaps;
mod weather_files;

//! End-to-end tests, through the command and through whole simulations.

mod random_runs;
mod random_worlds;
mod support;
mod weather_files;

//! End-to-end tests, through the command and through whole simulations.

mod anchor_search;
mod bad_worlds;
mod charters;
mod closed_forms;
mod commands;
#[cfg(unix)]
mod examples;
mod fleet_search;
mod forged_logs;
mod generated_weather;
mod invariants;
mod layouts;
mod liveness;
mod logistics;
mod logs;
mod maintenance;
mod maintenance_search;
mod manual;
mod mixed_results;
mod moorings;
mod one_fault;
mod outputs;
mod phases;
mod quay;
mod random_runs;
mod random_worlds;
mod real_weather;
mod reference_cases;
mod renewals;
#[cfg(unix)]
mod reports;
mod showcase;
mod steering;
mod stepping;
mod stored_logs;
mod storm_oracle;
mod storm_runs;
mod storms;
mod studies;
mod support;
mod swap_plans;
mod swaps;
#[cfg(unix)]
mod terminal;
mod tows;
mod upkeep;
mod wake_faults;
mod wakes;
mod weather_files;
mod what_if;
mod windio_import;
mod wombat_import;

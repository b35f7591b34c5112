//! Everything that runs simulations and gathers what they give.

pub mod anchors;
mod annual_energy;
pub mod audit;
mod breeding;
pub mod cluster;
mod ensemble;
mod error;
pub mod figures;
pub mod fleet;
mod flow_case;
mod gathering;
mod halt;
pub mod layout;
pub mod maintenance;
pub mod mooring;
pub mod output;
pub mod paired;
mod parallel;
pub mod reference_cases;
pub mod report;
mod scenario;
pub mod study;
mod summary;
pub mod swap_search;
mod tidy;
mod wording;

pub use annual_energy::{AnnualEnergy, BerthYield, DirectionYield, Yield};
pub use ensemble::Ensemble;
pub(crate) use ensemble::MAX_RUNS;
pub use error::Error;
pub use flow_case::{Orders, TurbineFlow, solve_flow};
pub use gathering::{Gathering, run_tables};
pub use halt::Halt;
pub use parallel::Workers;
pub use scenario::{Outcome, Scenario};
pub use summary::{Statistics, Summary};

//! Worlds that are run on the same seeds, so that their differences stand out from the noise.
//!
//! The work has three steps, which may be taken in different places:
//!
//! 1. A [`Plan`] checks its worlds, and says which runs it still wants: [`Plan::wanted`].
//! 2. Each [`RunOrder`] is made into a `RunRow`, from its world and a seed alone, and is put in
//!    a [`Journal`]. [`Plan::run`] does that on this machine's threads, and [`Plan::run_on`] on a
//!    cluster.
//! 3. A [`Comparison`] or a [`crate::study::Study`] gathers its tables from the journal.

mod comparison;
mod estimate;
mod journal;
mod metrics;
mod plan;
mod sample;
mod tables;
mod variants;

pub use self::comparison::{Comparison, ComparisonSummary, ComparisonYear, Side};
pub use self::estimate::{DEFAULT_CONFIDENCE, Estimate};
pub use self::journal::{Journal, WorldKey};
pub use self::metrics::{Goal, metric_unit};
pub use self::plan::{Plan, RunOrder};
pub use self::variants::Change;

pub(crate) use self::estimate::Confidence;
pub(crate) use self::journal::RunRow;
pub(crate) use self::metrics::{LIVES_ENDED, METRICS, NET_INCOME, YEARLY, metric_place};
pub(crate) use self::plan::Precision;
pub(crate) use self::sample::{Contrast, Sample};
pub(crate) use self::tables::{TABLES, is_shared_column, write_tables};
pub(crate) use self::variants::Variants;

//! The `tracing` log of a run, and how much each fact matters to its reader.

use tracing::Level;

use super::narrate;
use crate::{Fact, FarmState, Fold, Record};

impl Fact {
    /// How much it matters to a reader: turning points, then the work, then the books.
    pub fn level(&self) -> Level {
        match self {
            Self::RunStarted(_)
            | Self::RunEnded {}
            | Self::Degraded { .. }
            | Self::Failed { .. }
            | Self::StormStruck { .. }
            | Self::AnchorFailed { .. }
            | Self::LineLost { .. }
            | Self::MooringsMended { .. }
            | Self::ServiceDue { .. }
            | Self::LifeEnded { .. }
            | Self::LifeExtended { .. }
            | Self::Decommissioned { .. }
            | Self::Replaced { .. }
            | Self::SwapConsidered(_)
            | Self::MaintenancePlanned(_)
            | Self::ThresholdsSet { .. }
            | Self::CycleOpened { .. }
            | Self::CampaignOpened(_)
            | Self::SwapPlanned(_)
            | Self::SwapLapsed { .. }
            | Self::Swapped { .. }
            | Self::VesselCalled { .. }
            | Self::FailureForced { .. }
            | Self::SwapOrdered { .. }
            | Self::VesselWithdrawn { .. }
            | Self::VesselReturned { .. }
            | Self::JobDone { .. }
            | Self::JobLeftOpen { .. } => Level::INFO,
            Self::BerthLaid { .. }
            | Self::AnchorLaid { .. }
            | Self::TaskDefined(_)
            | Self::ClassDefined(_)
            | Self::QueueDefined { .. }
            | Self::SteeringDefined(_)
            | Self::RowDefined(_)
            | Self::AssetInstalled(_)
            | Self::LifeDrawn { .. }
            | Self::Produced { .. }
            | Self::Lost { .. }
            | Self::Paid { .. }
            | Self::Burned { .. }
            | Self::MonthEnded { .. } => Level::TRACE,
            _ => Level::DEBUG,
        }
    }
}

/// Tells a run's facts to `tracing`, each with the simulated time in its `time` field.
#[derive(Clone, Debug, Default)]
pub struct Narrator {
    farm: FarmState,
}

impl Narrator {
    /// A narrator, if anyone is listening. Following the state costs time.
    pub fn if_wanted() -> Option<Self> {
        tracing::enabled!(target: "windmoor", Level::INFO).then(Self::default)
    }

    /// Tells one fact. `farm` is the state just before it.
    pub fn tell(record: &Record, farm: &FarmState) {
        macro_rules! tell {
            ($level:expr) => {
                tracing::event!(
                    target: "windmoor",
                    $level,
                    time = record.time.unix_s(),
                    fact = record.id.0.get(),
                    kind = record.fact.kind(),
                    "{}",
                    narrate(&record.fact, farm),
                )
            };
        }
        match record.fact.level() {
            Level::INFO => tell!(Level::INFO),
            Level::DEBUG => tell!(Level::DEBUG),
            _ => tell!(Level::TRACE),
        }
    }
}

impl Fold for Narrator {
    fn apply(&mut self, record: &Record) {
        Self::tell(record, &self.farm);
        self.farm.apply(record);
    }
}

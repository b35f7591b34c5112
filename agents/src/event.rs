//! Everything that can be on the agenda.

use windmoor_replays::{AssetId, ClassId, JobId, QueueId, SpareId, VesselId};

/// An event. Each value is pending at most once, so naming it again moves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// The run starts.
    Start,
    /// The wind at the turbines changes.
    Wind,
    /// The same in a farm that is steered, or its floaters reach the next stage of a move.
    Steer,
    /// The price of electricity changes.
    Price,
    /// An asset's age in time reaches a threshold.
    Age(AssetId),
    /// A turbine's wear in the present wind reaches a threshold.
    Wear(AssetId),
    /// The good that an asset's service did runs out.
    EffectEnds(AssetId, u32),
    /// One of the inspections of an extended life falls due.
    Inspection(AssetId, u32),
    /// The run's storm with this index strikes.
    Storm(u32),
    /// A shock comes to the part with this clock.
    Shock(AssetId, u32),
    /// Spare parts arrive.
    Delivery(SpareId),
    /// A job's spell of work, or its tow, ends.
    SpellEnds(JobId),
    /// A vessel's hire begins or runs out.
    Charter(VesselId),
    /// A vessel that was taken out of service is back.
    BackInService(VesselId),
    /// A vessel arrives, or has waited long enough.
    Vessel(VesselId),
    /// The port looks for the next work at the quay.
    Quay,
    /// A turbine asks for a swap.
    SwapRequest {
        /// The turbine.
        turbine: AssetId,
        /// The index of the clock on whose account it asks.
        clock: u32,
        /// Whether that part has been repaired, and not degraded.
        after_repair: bool,
    },
    /// A campaign of swaps opens, or has its daily review.
    Campaign,
    /// The hub reviews its predictions of wear.
    Review,
    /// A cycle's jobs are done at once.
    AtOnce,
    /// The operator chooses new thresholds of maintenance.
    Plan,
    /// One more vessel of a class is found on the market.
    Enlist(ClassId),
    /// The jobs in a queue could set out now.
    QueueOpens(QueueId),
    /// A charter that is called now would arrive just as work can start.
    NoticeDue(ClassId),
    /// The hub matches jobs to vessels.
    Dispatch,
    /// A vessel at the farm that has been given nothing goes home.
    StandDown(VesselId),
    /// The month's books close.
    MonthEnds,
}

impl windmoor_engine::Event for Event {
    /// At one instant the world changes first, then work ends and vessels move, and only then
    /// does the hub decide, with all of that known. The books close last.
    #[inline(always)]
    fn class(&self) -> u8 {
        match self {
            Self::Start => 0,
            Self::Wind | Self::Steer | Self::Price => 1,
            Self::Age(_)
            | Self::Wear(_)
            | Self::EffectEnds(..)
            | Self::Inspection(..)
            | Self::Storm(_)
            | Self::Shock(..)
            | Self::Delivery(_) => 2,
            Self::SpellEnds(_) => 3,
            Self::Charter(_) | Self::BackInService(_) => 4,
            Self::Vessel(_) | Self::Quay => 5,
            Self::SwapRequest { .. } | Self::Campaign | Self::Enlist(_) => 6,
            Self::Review | Self::AtOnce | Self::Plan => 6,
            Self::QueueOpens(_) | Self::NoticeDue(_) | Self::Dispatch => 7,
            Self::StandDown(_) => 8,
            Self::MonthEnds => 9,
        }
    }
}

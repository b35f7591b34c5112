//! The facts of planned swaps.

use serde::{Deserialize, Serialize};
use windmoor_engine::Time;

use crate::{AssetId, BerthId};

/// What a campaign of swaps sets out to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CampaignPlan {
    /// No swap is ordered from then on.
    pub closes: Time,
    /// The time to which fatigue is projected.
    pub horizon: Time,
    /// How many turbines were weighed.
    pub weighed: u32,
    /// How many swaps were chosen.
    pub swaps: u32,
    /// The largest projected fatigue less the smallest, without them.
    pub spread_if_left: f64,
    /// The same with them.
    pub spread_if_swapped: f64,
}

/// One swap of a campaign. Each pair of values is the turbine's and then the partner's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannedSwap {
    /// The more worn of the two.
    pub turbine: AssetId,
    /// The one whose calmer berth it takes.
    pub partner: AssetId,
    /// Their berths before the swap.
    pub berths: [BerthId; 2],
    /// Their fatigue when the campaign opened.
    pub fatigue: [f64; 2],
    /// Their fatigue projected to the horizon, if they stay.
    pub if_left: [f64; 2],
    /// The same if they swap.
    pub if_swapped: [f64; 2],
}

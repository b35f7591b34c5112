//! Whom a fact concerns.

mod names;

use smallvec::SmallVec;

use crate::terms::{AssetKind, Place};
use crate::{AnchorId, AssetId, BerthId, Fact, FarmState, Id, JobId, QueueId, SpareId, VesselId};

/// Something that facts can be about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agent {
    /// The maintenance hub, with its queues, its store and the farm's books.
    Hub,
    /// A turbine, substation, cable or anchor.
    Asset(AssetId),
    /// A berth.
    Berth(BerthId),
    /// An anchor.
    Anchor(AnchorId),
    /// A vessel.
    Vessel(VesselId),
    /// A job.
    Job(JobId),
    /// One of the hub's queues.
    Queue(QueueId),
    /// A kind of spare part.
    Spare(SpareId),
}

/// The agents that one fact concerns.
pub type Agents = SmallVec<[Agent; 6]>;

/// A field of a fact that names some agents.
trait Names {
    fn add_to(&self, agents: &mut Agents);
}

macro_rules! names {
    ($($id:ty => $variant:ident,)+) => {$(
        impl Names for $id {
            fn add_to(&self, agents: &mut Agents) {
                agents.push(Agent::$variant(*self));
            }
        }
    )+};
}

names! {
    AssetId => Asset, BerthId => Berth, AnchorId => Anchor, VesselId => Vessel, JobId => Job,
    QueueId => Queue, SpareId => Spare,
}

impl Names for Agent {
    fn add_to(&self, agents: &mut Agents) {
        agents.push(*self);
    }
}

impl Names for Place {
    fn add_to(&self, agents: &mut Agents) {
        match self {
            Self::Hub => agents.push(Agent::Hub),
            Self::Berth(berth) => berth.add_to(agents),
            Self::Asset(asset) => asset.add_to(agents),
        }
    }
}

impl<T: Names> Names for Option<T> {
    fn add_to(&self, agents: &mut Agents) {
        self.as_slice().add_to(agents);
    }
}

impl<T: Names> Names for [T] {
    fn add_to(&self, agents: &mut Agents) {
        self.iter().for_each(|item| item.add_to(agents));
    }
}

impl Fact {
    /// The agents that it names. `break`, `trace`, `why` and `events` all go by this.
    pub fn agents(&self) -> Agents {
        let (mut agents, hub) = (Agents::new(), Agent::Hub);
        macro_rules! of {
            ($($field:expr),*) => {{ $($field.add_to(&mut agents);)* }};
        }
        match self {
            Self::RunStarted(_) | Self::RunEnded {} | Self::MonthEnded { .. } => of!(hub),
            Self::TaskDefined(_) | Self::ClassDefined(_) => of!(hub),
            Self::BerthLaid { berth, .. } => of!(berth),
            Self::AnchorLaid { anchor, berths, .. } => of!(anchor, berths),
            Self::AssetInstalled(installed) => of!(installed.asset, installed.berth),
            Self::QueueDefined { queue, .. } | Self::QueueHeld { queue, .. } => of!(queue, hub),
            Self::LifeDrawn { asset, .. }
            | Self::Degraded { asset, .. }
            | Self::Failed { asset, .. }
            | Self::FailureForced { asset, .. }
            | Self::ServiceDue { asset, .. }
            | Self::Restored { asset } => of!(asset),
            Self::Stopped { asset, job, .. } | Self::Derated { asset, job, .. } => of!(asset, job),
            Self::LifeEnded { turbine }
            | Self::LifeExtended { turbine, .. }
            | Self::Decommissioned { turbine }
            | Self::Produced { turbine, .. } => of!(turbine),
            Self::Replaced { turbine, job } => of!(turbine, job),
            Self::Lost { turbine, job, .. } => of!(turbine, job),
            Self::SwapConsidered(decision) => of!(decision.turbine, decision.partner),
            Self::CampaignOpened(_) => of!(hub),
            Self::SwapPlanned(swap) => of!(swap.turbine, swap.partner, swap.berths),
            Self::SwapOrdered { turbine, partner } | Self::SwapLapsed { turbine, partner } => {
                of!(turbine, partner)
            }
            Self::Swapped { turbine, partner, job } => of!(turbine, partner, job),
            Self::Unmoored { turbine, berth, job } | Self::Moored { turbine, berth, job } => {
                of!(turbine, berth, job)
            }
            Self::JobRaised { job, asset, partner, queue, .. } => {
                of!(job, asset, partner, queue, hub)
            }
            Self::Delayed { job, .. }
            | Self::SetAside { job }
            | Self::JobDone { job }
            | Self::JobCancelled { job }
            | Self::JobLeftOpen { job } => of!(job),
            Self::Assigned { job, vessel } => of!(job, vessel),
            Self::WorkStarted { job, vessels, .. } | Self::WorkStopped { job, vessels, .. } => {
                of!(job, vessels)
            }
            Self::VesselCalled { vessel, .. } => of!(vessel, hub),
            Self::VesselListed { vessel, .. }
            | Self::HireStarted { vessel, .. }
            | Self::HireEnded { vessel }
            | Self::VesselWithdrawn { vessel, .. }
            | Self::VesselReturned { vessel }
            | Self::Arrived { vessel }
            | Self::Burned { vessel, .. } => of!(vessel),
            Self::Departed { vessel, to, towing, .. } => of!(vessel, to, towing),
            Self::SpareTaken { spare, job } | Self::SpareReturned { spare, job } => {
                of!(spare, job, hub)
            }
            Self::SpareStocked { spare, .. }
            | Self::SpareOrdered { spare, .. }
            | Self::SpareDelivered { spare, .. } => of!(spare, hub),
            Self::MaintenancePlanned(_) | Self::ThresholdsSet { .. } | Self::CycleOpened { .. } => {
                of!(hub)
            }
            Self::Shocked { asset, .. }
            | Self::ActionOrdered { asset, .. }
            | Self::Rejuvenated { asset, .. } => of!(asset),
            Self::StormStruck { .. } => of!(hub),
            Self::AnchorFailed { anchor } => of!(anchor),
            Self::LineLost { berth, anchor, .. } => of!(berth, anchor),
            Self::Damaged { asset, .. } => of!(asset),
            Self::MooringsMended { anchor, job, .. } => of!(anchor, job),
            Self::SteeringDefined(_) | Self::RowDefined(_) => of!(hub),
            Self::Steered { .. } | Self::MoveEnded { .. } => of!(hub),
            Self::MoveStarted { berths, .. } => of!(hub, berths),
            Self::MoveHalted { berth } => of!(berth),
            Self::Paid { asset: None, vessel: None, job, .. } => of!(job, hub),
            Self::Paid { asset, job, vessel, .. } => of!(asset, job, vessel),
        }
        agents
    }

    /// The job that it belongs to.
    pub fn job(&self) -> Option<JobId> {
        self.agents().into_iter().find_map(|agent| match agent {
            Agent::Job(job) => Some(job),
            _ => None,
        })
    }

    /// The kind of that name, in which `-` may stand for `_`.
    pub fn kind_named(name: &str) -> Option<&'static str> {
        let name = name.to_lowercase().replace('-', "_");
        Self::KINDS.iter().map(|&(kind, _)| kind).find(|&kind| kind == name)
    }
}

impl FarmState {
    /// The agents that the next fact names, and the assets of the open job that it belongs to.
    pub fn concerned(&self, fact: &Fact) -> Agents {
        let mut agents = fact.agents();
        for place in 0..agents.len() {
            if let Agent::Job(job) = agents[place]
                && let Some(open) = self.jobs.get(&job)
            {
                let assets = std::iter::once(open.asset).chain(open.partner).map(Agent::Asset);
                let more: Agents = assets.filter(|asset| !agents.contains(asset)).collect();
                agents.extend(more);
            }
        }
        for place in 0..agents.len() {
            let alias = self.alias(agents[place]).filter(|alias| !agents.contains(alias));
            agents.extend(alias);
        }
        agents
    }

    /// An anchor is also an asset, which has its damage and its repairs. Those are the last assets.
    fn alias(&self, agent: Agent) -> Option<Agent> {
        let are_assets = self.assets.last()?.definition.asset_kind == AssetKind::Anchor;
        let first = self.assets.len().checked_sub(self.anchors.len()).filter(|_| are_assets)?;
        match agent {
            Agent::Anchor(anchor) => Some(Agent::Asset(Id::from_index(first + anchor.index()))),
            Agent::Asset(asset) => {
                Some(Agent::Anchor(Id::from_index(asset.index().checked_sub(first)?)))
            }
            _ => None,
        }
    }
}

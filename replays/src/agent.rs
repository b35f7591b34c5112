//! Whom a fact concerns, and the choosing of facts by agent, kind and level.

use std::num::NonZeroU32;

use smallvec::SmallVec;
use tracing::Level;

use crate::fact::ClassDefinition;
use crate::terms::{AssetKind, Place};
use crate::{AnchorId, AssetId, BerthId, Fact, FarmState, Id, JobId, QueueId, SpareId, VesselId};

/// Something that facts can be about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agent {
    /// The maintenance hub, with its queues, its store and the farm's books.
    Hub,
    /// A turbine, substation or cable.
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

impl Agent {
    /// The words that name an agent when a number follows them.
    pub const WORDS: [&str; 10] = [
        "turbine",
        "cable",
        "substation",
        "asset",
        "vessel",
        "job",
        "berth",
        "anchor",
        "queue",
        "spare",
    ];

    /// Reads `hub`, an asset's or a spare part's name, or a word and a number: `turbine 17`,
    /// `vessel:3`, `tug 1`. Vessels and jobs appear as a run goes on, so any number of theirs will do.
    pub fn find(text: &str, farm: &FarmState) -> Result<Self, String> {
        let text = text.trim();
        let is_named = |name: &str| name.eq_ignore_ascii_case(text);
        let word = text.trim_end_matches(|digit: char| digit.is_ascii_digit());
        let number = text[word.len()..].parse::<NonZeroU32>().ok();
        let word = word.trim_end_matches([' ', ':', '-', '_', '=', '#']).to_lowercase();
        let numbered = number.and_then(|number| Self::numbered(&word, number, farm));
        let asset = farm.assets.iter().position(|asset| is_named(&asset.definition.name));
        let spare = farm.spares.iter().position(|(name, _)| is_named(name));
        let named = (asset.map(|index| Self::Asset(Id::from_index(index))))
            .or(spare.map(|index| Self::Spare(Id::from_index(index))))
            .or(is_named("hub").then_some(Self::Hub));
        match (numbered, named) {
            (Some(Ok(agent)), _) | (_, Some(agent)) => Ok(agent),
            (Some(Err(missing)), None) => Err(missing),
            (None, None) => Self::of_class(text, None, farm)
                .or_else(|| Self::of_class(&word, number, farm))
                .unwrap_or_else(|| Err(format!("`{text}` is not an agent"))),
        }
    }

    /// `tug 2` is the second tug or, where there are fewer, vessel 2 if that is a tug.
    fn of_class(
        name: &str,
        number: Option<NonZeroU32>,
        farm: &FarmState,
    ) -> Option<Result<Self, String>> {
        let class = farm.class_named(name)?;
        let all = (0..farm.vessels.len()).map(VesselId::from_index);
        let fleet: Vec<_> =
            all.filter(|id| farm.vessels[id.index()].class == class.class).collect();
        let found = number.and_then(|number| {
            fleet.get(number.get() as usize - 1).or(fleet.iter().find(|id| id.0 == number))
        });
        Some(found.map(|&vessel| Self::Vessel(vessel)).ok_or_else(|| {
            let names: Vec<_> = fleet.iter().map(|vessel| format!("vessel {vessel}")).collect();
            match names.join(", ") {
                names if names.is_empty() => {
                    format!("the class `{}` has no vessel yet", class.name)
                }
                names => {
                    format!("name one vessel of the class `{}`, which has {names}", class.name)
                }
            }
        }))
    }

    fn numbered(word: &str, number: NonZeroU32, farm: &FarmState) -> Option<Result<Self, String>> {
        let among = |count: usize, agent: Self| match count {
            _ if number.get() as usize <= count => Ok(agent),
            0 => Err(format!("this farm has no {word}")),
            _ => Err(format!("there is no {word} {number}: they go from 1 to {count}")),
        };
        let asset = AssetId(number);
        let of_kind = |kind: AssetKind| {
            let all = farm.assets.iter().map(|asset| &asset.definition);
            let mut alike = all.filter(|of| of.asset_kind == kind).map(|of| of.asset);
            match (alike.clone().next(), alike.clone().next_back()) {
                _ if alike.any(|other| other == asset) => Ok(Self::Asset(asset)),
                (Some(first), Some(last)) => {
                    Err(format!("there is no {word} {number}: they lie from {first} to {last}"))
                }
                _ => Err(format!("this farm has no {word}")),
            }
        };
        Some(match word {
            "turbine" => of_kind(AssetKind::Turbine),
            "cable" => of_kind(AssetKind::Cable),
            "substation" => of_kind(AssetKind::Substation),
            "asset" => among(farm.assets.len(), Self::Asset(asset)),
            "vessel" => Ok(Self::Vessel(VesselId(number))),
            "job" => Ok(Self::Job(JobId(number))),
            "berth" => among(farm.berths.len(), Self::Berth(BerthId(number))),
            "anchor" => among(farm.anchors.len(), Self::Anchor(AnchorId(number))),
            "queue" => among(farm.queues.len(), Self::Queue(QueueId(number))),
            "spare" => among(farm.spares.len(), Self::Spare(SpareId(number))),
            _ => return None,
        })
    }
}

impl FarmState {
    /// The class of vessel with that name, in either case.
    pub fn class_named(&self, name: &str) -> Option<&ClassDefinition> {
        self.classes.iter().find(|class| class.name.eq_ignore_ascii_case(name))
    }

    /// What to call an agent.
    pub fn agent_name(&self, agent: Agent) -> String {
        match agent {
            Agent::Hub => "the hub".to_owned(),
            Agent::Asset(asset) => self.asset_name(asset),
            Agent::Berth(berth) => format!("berth {berth}"),
            Agent::Anchor(anchor) => format!("anchor {anchor}"),
            Agent::Vessel(vessel) if self.class_of(vessel).is_none() => format!("vessel {vessel}"),
            Agent::Vessel(vessel) => self.vessel_name(vessel),
            Agent::Job(job) => self.job_name(job),
            Agent::Queue(queue) => format!("queue {queue}"),
            Agent::Spare(spare) => format!("spare {spare}"),
        }
    }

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
        agents
    }
}

/// A choice of facts. An empty list leaves none out.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    /// A fact must concern one of these.
    pub agents: Vec<Agent>,
    /// It must be of one of these kinds.
    pub kinds: Vec<&'static str>,
    /// It must matter at least this much.
    pub level: Level,
}

impl Filter {
    /// Whether a fact is chosen. `farm` is the state just before it.
    pub fn admits(&self, fact: &Fact, farm: &FarmState) -> bool {
        fact.level() <= self.level
            && (self.kinds.is_empty() || self.kinds.contains(&fact.kind()))
            && (self.agents.is_empty()
                || farm.concerned(fact).iter().any(|agent| self.agents.contains(agent)))
    }
}

//! What agents are called, and which one a user means by a name.

use std::num::NonZeroU32;

use super::Agent;
use crate::fact::ClassDefinition;
use crate::terms::{AssetKind, Place};
use crate::{AnchorId, AssetId, BerthId, FarmState, Id, JobId, QueueId, SpareId, TaskId, VesselId};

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

    /// What to call an asset: `turbine 17`, or a cable's or substation's name and number.
    pub fn asset_name(&self, asset: AssetId) -> String {
        match self.assets.get(asset.index()).map(|asset| &asset.definition) {
            Some(of) if of.asset_kind != AssetKind::Turbine => {
                format!("{} (asset {asset})", of.name)
            }
            Some(of) if of.name != format!("T{asset}") => format!("turbine {asset} ({})", of.name),
            _ => format!("turbine {asset}"),
        }
    }

    /// What to call a vessel: `vessel 3 (tug)`.
    pub fn vessel_name(&self, vessel: VesselId) -> String {
        format!("vessel {vessel} ({})", self.class_of(vessel).map_or("?", |class| &class.name))
    }

    /// What to call a failure mode or a service.
    pub fn task_name(&self, task: TaskId) -> String {
        format!("`{}`", self.tasks.get(task.index()).map_or("?", |task| &task.name))
    }

    /// What to call a place.
    pub fn place_name(&self, place: Place) -> String {
        match place {
            Place::Hub => "the hub".to_owned(),
            Place::Berth(berth) => format!("berth {berth}"),
            Place::Asset(asset) => self.asset_name(asset),
        }
    }

    /// What to call a job. While it is open, that says what it is for.
    pub fn job_name(&self, job: JobId) -> String {
        self.jobs.get(&job).map_or_else(
            || format!("job {job}"),
            |open| format!("job {job} ({} of {})", open.kind, self.asset_name(open.asset)),
        )
    }
}

//! The closed vocabularies that facts use.
//!
//! The digest takes a variant by its position, so new variants go at the end.

use serde::{Deserialize, Serialize};

use crate::{AssetId, BerthId};

macro_rules! terms {
    ($(
        #[doc = $doc:literal]
        $name:ident { $(#[doc = $meaning:literal] $variant:ident = $text:literal,)+ }
    )+) => {$(
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum $name {
            $(#[doc = $meaning] #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            /// Every variant, in order.
            pub const ALL: [Self; [$($text),+].len()] = [$(Self::$variant),+];

            /// Its name in logs and tables.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str(&self.name().replace('_', " "))
            }
        }
    )+};
}

terms! {
    /// What an asset is.
    AssetKind {
        /// A turbine.
        Turbine = "turbine",
        /// A substation.
        Substation = "substation",
        /// An array or export cable.
        Cable = "cable",
        /// An anchor with its lines, in a world where storms come. They follow the other assets.
        Anchor = "anchor",
    }

    /// What a job is for.
    JobKind {
        /// Mending a failure.
        Repair = "repair",
        /// Planned work.
        Service = "service",
        /// Exchanging two turbines.
        Swap = "swap",
        /// Taking a turbine to the quay and back.
        Tow = "tow",
        /// Putting a new turbine in place of a worn-out one.
        Replacement = "replacement",
    }

    /// What is done in one step of a job.
    Activity {
        /// Work on the asset where it stands.
        Work = "work",
        /// Unmooring a turbine.
        Disconnect = "disconnect",
        /// Towing it.
        Tow = "tow",
        /// Mooring it.
        Connect = "connect",
        /// Work from shore.
        Remote = "remote",
        /// Work at the quay.
        Quay = "quay",
    }

    /// Why an asset gives less than it could.
    Reason {
        /// It has failed.
        Failure = "failure",
        /// It is being serviced, or is due to be.
        Service = "service",
        /// It is being swapped.
        Swap = "swap",
        /// It has been taken to port.
        Tow = "tow",
        /// Work is going on at a berth nearby.
        Neighbour = "neighbour",
        /// It has reached the end of its life.
        EndOfLife = "end_of_life",
        /// Its path to shore is cut or limited.
        Network = "network",
        /// Its berth has lost a mooring line.
        Moorings = "moorings",
    }

    /// What the end of an outage, or a job's next spell, is waiting for.
    Wait {
        /// Wind or waves to ease.
        Weather = "weather",
        /// Daylight, or the next shift.
        Night = "night",
        /// A closed season to end.
        Season = "season",
        /// A vessel to be hired, to come free or to arrive.
        Vessel = "vessel",
        /// Technicians.
        Crew = "crew",
        /// A spare part.
        Part = "part",
        /// A slot or a crew at the quay.
        Quay = "quay",
        /// The work itself.
        Work = "work",
        /// A cable or a substation.
        Cable = "cable",
        /// A berth's anchors and lines to be mended.
        Moorings = "moorings",
    }

    /// What a cycle of maintenance does to a part that has not failed.
    Action {
        /// Its age stays as it is.
        BasicRepair = "basic_repair",
        /// Its age is cut.
        MajorRepair = "major_repair",
        /// It is made new.
        Replacement = "replacement",
    }

    /// How thresholds of maintenance were searched for.
    SearchMethod {
        /// By a race on common random numbers.
        Race = "race",
        /// By a particle swarm.
        Swarm = "swarm",
    }

    /// Where a planner's parameters came from.
    Knowledge {
        /// They are the first beliefs.
        Believed = "believed",
        /// They were estimated from records.
        Learned = "learned",
        /// They are the true ones.
        True = "true",
    }

    /// A family of distributions of lives.
    LifeFamily {
        /// Weibull.
        Weibull = "weibull",
        /// Normal, cut off below.
        Normal = "normal",
    }

    /// What money was spent on.
    Account {
        /// Parts and materials.
        Parts = "parts",
        /// Vessels' day rates.
        VesselHire = "vessel_hire",
        /// Vessels' mobilisation.
        Mobilisation = "mobilisation",
        /// Vessels' fuel.
        Fuel = "fuel",
        /// Technicians and crews.
        Labour = "labour",
        /// Port fees.
        Port = "port",
        /// Keeping spare parts in store.
        Storage = "storage",
        /// Insurance, management and other fixed costs.
        Operations = "operations",
        /// Refits, inspections, decommissioning and new turbines.
        EndOfLife = "end_of_life",
        /// Winching floaters.
        Steering = "steering",
    }
}

impl Account {
    /// Whether it counts as a direct cost of maintenance.
    pub(crate) fn is_direct(self) -> bool {
        !matches!(self, Self::Operations | Self::EndOfLife | Self::Steering)
    }
}

/// Where a vessel can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Place {
    /// The hub, which has the quay.
    Hub,
    /// A berth.
    Berth(BerthId),
    /// A substation, a cable or an anchor.
    Asset(AssetId),
}

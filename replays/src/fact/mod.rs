//! The facts of a run.
//!
//! These types are the log format, and the digest is a hash of them, so they may only grow: a
//! new kind goes at the end, and a new field is left out when it has its default.

mod campaigns;
mod details;
mod maintenance;
mod steering;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use windmoor_engine::Time;

pub use self::campaigns::*;
pub use self::details::*;
pub use self::maintenance::*;
pub use self::steering::*;
use crate::terms::{Account, Action, Activity, JobKind, Place, Reason, Wait};
use crate::{
    AnchorId, AssetId, BerthId, ClassId, FactId, JobId, QueueId, RowId, SpareId, TaskId, VesselId,
};

/// A fact, when it came about, and the earlier fact that led to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// Its place in the run.
    pub id: FactId,
    /// When it came about.
    pub time: Time,
    /// The fact that led to it.
    pub cause: Option<FactId>,
    /// What came about.
    #[serde(flatten)]
    pub fact: Fact,
}

/// The vessels that attend one job.
pub type Convoy = SmallVec<[VesselId; 4]>;

/// Declares [`Fact`] with the name of each kind.
macro_rules! facts {
    ($($(#[doc = $doc:literal])+ $text:literal $variant:ident $body:tt,)+) => {
        /// Something that came about. `docs/logs.md` gives the meaning of each field.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "kind")]
        #[expect(missing_docs, reason = "fields are described with their fact")]
        pub enum Fact {
            $($(#[doc = $doc])+ #[serde(rename = $text)] $variant $body,)+
        }

        impl Fact {
            /// The name and the meaning of every kind.
            pub const KINDS: &[(&str, &str)] = &[$(($text, concat!($($doc),+))),+];

            /// The name of its kind.
            pub fn kind(&self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => $text,)+
                }
            }
        }
    };
}

facts! {
    /// The run begins, on these terms.
    "run_started" RunStarted(Box<RunTerms>),
    /// A berth exists.
    "berth_laid" BerthLaid { berth: BerthId, x_m: f64, y_m: f64 },
    /// An anchor exists, and holds lines of these `berths`.
    "anchor_laid" AnchorLaid { anchor: AnchorId, x_m: f64, y_m: f64, berths: Box<[BerthId]> },
    /// A failure mode or a service has this number.
    "task_defined" TaskDefined(Box<TaskDefinition>),
    /// A class of vessel has this number and these limits.
    "class_defined" ClassDefined(Box<ClassDefinition>),
    /// The hub has a queue for jobs that need these vessels, and perhaps keep to one shift.
    "queue_defined" QueueDefined {
        queue: QueueId,
        needs: Box<[String]>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        shift_h: Option<(f64, f64)>,
    },
    /// The store begins with `stock` of a spare part.
    "spare_stocked" SpareStocked { spare: SpareId, name: Box<str>, stock: u32 },
    /// A turbine, substation or cable is in service.
    "asset_installed" AssetInstalled(Box<AssetDefinition>),
    /// A vessel exists, at the hub and off hire.
    "vessel_listed" VesselListed { vessel: VesselId, class: ClassId },

    /// A unit of a part has a new life: `drawn_h` as drawn, and `life_h` after wear-out.
    "life_drawn" LifeDrawn { asset: AssetId, task: TaskId, unit: u32, drawn_h: f64, life_h: f64 },
    /// Monitoring shows that a part is near its failure.
    "degraded" Degraded { asset: AssetId, task: TaskId, unit: u32 },
    /// A part has failed.
    "failed" Failed { asset: AssetId, task: TaskId, unit: u32 },
    /// A service has fallen due.
    "service_due" ServiceDue { asset: AssetId, task: TaskId },
    /// An asset gives nothing.
    "stopped" Stopped { asset: AssetId, reason: Reason, job: Option<JobId> },
    /// An asset gives only the share `level` of what it could.
    "derated" Derated { asset: AssetId, reason: Reason, job: Option<JobId>, level: f64 },
    /// An asset is back at full output.
    "restored" Restored { asset: AssetId },
    /// A turbine's fatigue coefficient has reached 1.
    "life_ended" LifeEnded { turbine: AssetId },
    /// It runs on, after the `refit` that was drawn.
    "life_extended" LifeExtended { turbine: AssetId, refit: Option<Box<str>> },
    /// It is gone for good.
    "decommissioned" Decommissioned { turbine: AssetId },
    /// A new turbine has its berth and its number.
    "replaced" Replaced { turbine: AssetId, job: JobId },

    /// A controller has weighed the partners for a swap.
    "swap_considered" SwapConsidered(Box<SwapDecision>),
    /// A turbine has left its berth's moorings.
    "unmoored" Unmoored { turbine: AssetId, berth: BerthId, job: JobId },
    /// A turbine is moored at a berth.
    "moored" Moored { turbine: AssetId, berth: BerthId, job: JobId },
    /// Two turbines have exchanged berths.
    "swapped" Swapped { turbine: AssetId, partner: AssetId, job: JobId },

    /// There is work to do: `work_s` of it, tows apart. It is overdue after `due`.
    "job_raised" JobRaised {
        job: JobId,
        job_kind: JobKind,
        asset: AssetId,
        partner: Option<AssetId>,
        task: Option<TaskId>,
        queue: Option<QueueId>,
        work_s: i64,
        due: Option<Time>,
    },
    /// The jobs in a queue are waiting for something else now, perhaps `until` a known time.
    "queue_held" QueueHeld { queue: QueueId, wait: Wait, until: Option<Time> },
    /// A job must wait. With no `until`, no end to the wait is known.
    "delayed" Delayed { job: JobId, wait: Wait, until: Option<Time> },
    /// A vessel has taken a job on.
    "assigned" Assigned { job: JobId, vessel: VesselId },
    /// A job's vessels have left it unfinished.
    "set_aside" SetAside { job: JobId },
    /// A spell of work has begun, transfers included.
    "work_started" WorkStarted { job: JobId, activity: Activity, vessels: Convoy, technicians: u32 },
    /// It has ended, with `worked_s` of the job's work done in it.
    "work_stopped" WorkStopped { job: JobId, vessels: Convoy, worked_s: i64 },
    /// A job is finished.
    "job_done" JobDone { job: JobId },
    /// A job is no longer needed.
    "job_cancelled" JobCancelled { job: JobId },
    /// The run ends with a job unfinished.
    "job_left_open" JobLeftOpen { job: JobId },

    /// A vessel has been called for a charter.
    "vessel_called" VesselCalled { vessel: VesselId, arrives: Time },
    /// A vessel is on hire, `until` the end of its season or charter.
    "hire_started" HireStarted { vessel: VesselId, until: Option<Time> },
    /// A vessel is off hire.
    "hire_ended" HireEnded { vessel: VesselId },
    /// A vessel has set out, perhaps `towing` a turbine.
    "departed" Departed { vessel: VesselId, to: Place, arrives: Time, towing: Option<AssetId> },
    /// It is there.
    "arrived" Arrived { vessel: VesselId },

    /// A job has a spare part from the store.
    "spare_taken" SpareTaken { spare: SpareId, job: JobId },
    /// A cancelled job has given its spare part back, which is then delivered to the store.
    "spare_returned" SpareReturned { spare: SpareId, job: JobId },
    /// Spare parts are on order.
    "spare_ordered" SpareOrdered { spare: SpareId, units: u32, arrives: Time },
    /// They are in store.
    "spare_delivered" SpareDelivered { spare: SpareId, units: u32 },

    /// A turbine's meter, for the time since its last reading. `delivered_wh` is what is left
    /// of `energy_wh` after losses; `fatigue` and `turbulence` are its coefficients now.
    "produced" Produced {
        turbine: AssetId,
        running_s: i64,
        energy_wh: i64,
        delivered_wh: i64,
        revenue_cents: i64,
        fatigue: f64,
        turbulence: f64,
    },
    /// What one outage has cost a turbine while waiting for one thing, since it was last booked.
    "lost" Lost {
        turbine: AssetId,
        reason: Reason,
        wait: Wait,
        job: Option<JobId>,
        task: Option<TaskId>,
        down_s: i64,
        energy_wh: i64,
        value_cents: i64,
    },
    /// Money has been spent.
    "paid" Paid {
        account: Account,
        amount_cents: i64,
        asset: Option<AssetId>,
        job: Option<JobId>,
        task: Option<TaskId>,
        vessel: Option<VesselId>,
    },
    /// A vessel has burnt fuel since it was last billed.
    "burned" Burned { vessel: VesselId, fuel_l: f64, co2_kg: f64 },
    /// A month is over. Every meter is read and every bill paid at this instant.
    "month_ended" MonthEnded { year: i32, month: u8 },
    /// The run is over.
    "run_ended" RunEnded {},

    /// A campaign of planned swaps has opened.
    "campaign_opened" CampaignOpened(Box<CampaignPlan>),
    /// One of its swaps is ordered, for these reasons.
    "swap_planned" SwapPlanned(Box<PlannedSwap>),
    /// It has closed before this swap could be ordered.
    "swap_lapsed" SwapLapsed { turbine: AssetId, partner: AssetId },

    /// An analyst has made a part fail.
    "failure_forced" FailureForced { asset: AssetId, task: TaskId, unit: u32 },
    /// An analyst has ordered a swap.
    "swap_ordered" SwapOrdered { turbine: AssetId, partner: AssetId },
    /// An analyst has taken a vessel out of service, `until` a time or for good.
    "vessel_withdrawn" VesselWithdrawn { vessel: VesselId, until: Option<Time> },
    /// It is back in service.
    "vessel_returned" VesselReturned { vessel: VesselId },

    /// A storm strikes the moorings. It is the cause of the first failure of each cascade.
    "storm_struck" StormStruck { storm: u32 },
    /// An anchor has been pulled out.
    "anchor_failed" AnchorFailed { anchor: AnchorId },
    /// One of a berth's lines has broken, or has gone with its `anchor`.
    "line_lost" LineLost { berth: BerthId, line: u32, anchor: AnchorId },
    /// A storm has left a turbine, a cable or an anchor in need of this repair.
    "damaged" Damaged { asset: AssetId, task: TaskId },
    /// An anchor's lost lines have been renewed, and the anchor too if it `is_replaced`.
    "moorings_mended" MooringsMended { anchor: AnchorId, job: JobId, is_replaced: bool },

    /// The farm is steered, within these limits.
    "steering_defined" SteeringDefined(Box<SteeringLimits>),
    /// The steering table has this row.
    "row_defined" RowDefined(Box<RowDefinition>),
    /// Another `row` is in force, or the rotors take or drop its yaw.
    "steered" Steered { row: Option<RowId>, is_yawed: bool },
    /// The floaters at these `berths` set off in straight lines for their places in that row.
    "move_started" MoveStarted { berths: Box<[BerthId]>, arrives: Time },
    /// One of them stays where it has got to, as its turbine has stopped.
    "move_halted" MoveHalted { berth: BerthId },
    /// The move is complete or cut short. `moves` floaters set off, and went `distance_m` in all.
    "move_ended" MoveEnded { moves: u32, distance_m: f64 },

    /// A shock has aged a part or, if it `is_critical`, has broken it.
    "shocked" Shocked { asset: AssetId, task: TaskId, unit: u32, is_critical: bool },
    /// The operator has searched for new thresholds of maintenance, on these beliefs.
    "maintenance_planned" MaintenancePlanned(Box<MaintenancePlan>),
    /// These thresholds of maintenance are in force.
    "thresholds_set" ThresholdsSet { repair_from: f64, replace_from: f64, aged_parts: u32 },
    /// A cycle of maintenance opens, for parts that have `failed` since the last review or are `aged`.
    "cycle_opened" CycleOpened { cycle: u32, failed: u32, aged: u32, is_at_once: bool },
    /// It gives a part the action that its `predicted` wear calls for.
    "action_ordered" ActionOrdered {
        asset: AssetId,
        task: TaskId,
        unit: u32,
        action: Action,
        level: Option<u32>,
        predicted: f64,
    },
    /// A major repair has left a part with the share `age_kept` of its age.
    "rejuvenated" Rejuvenated { asset: AssetId, task: TaskId, unit: u32, age_kept: f64 },
}

//! The larger, rarer facts, which are boxed to keep the common ones small.

use serde::{Deserialize, Serialize};
use windmoor_engine::Time;

use crate::terms::{AssetKind, JobKind};
use crate::{AssetId, BerthId, ClassId, TaskId};

/// What a reader of the facts must know about the run as a whole.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RunTerms {
    /// Calendar years in the run.
    pub years: u32,
    /// The label on sums of money.
    pub currency: String,
    /// The yearly discount rate.
    pub discount_rate: f64,
    /// The farm's cost at the start.
    pub capital_cents: i64,
    /// The site's latitude.
    pub latitude_deg: f64,
    /// The site's longitude.
    pub longitude_deg: f64,
    /// Months without repairs and services at sea.
    pub closed_months: Vec<u8>,
    /// The size of the pool of technicians, if it is limited.
    pub technicians: Option<u32>,
    /// Turbines that can lie at the quay.
    pub quay_slots: u32,
}

/// A failure mode or a service.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TaskDefinition {
    /// Its number.
    pub task: TaskId,
    /// Its name.
    pub name: String,
    /// The part that it concerns.
    pub part: String,
    /// The type of asset that has it.
    pub asset_type: String,
    /// A repair or a service.
    pub job_kind: JobKind,
}

/// The worst weather in which something may be done.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// The highest significant wave height.
    pub max_wave_m: Option<f64>,
    /// The highest wind speed.
    pub max_wind_m_s: Option<f64>,
}

/// A class of vessel, and the rules that it must keep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassDefinition {
    /// Its number.
    pub class: ClassId,
    /// Its name.
    pub name: String,
    /// Its limits for work and tows.
    pub work: Limits,
    /// Its limits for passages and tows.
    pub transit: Limits,
    /// Whether it works only in daylight.
    pub daylight_only: bool,
    /// Its shifts, as the hour of the start and the length in hours.
    pub shifts_h: Vec<(f64, f64)>,
    /// Its closed seasons within the run.
    pub closed: Vec<(Time, Time)>,
    /// Its quickest voyage between the hub and the farm.
    pub voyage_s: i64,
    /// Whether it serves several jobs on one trip.
    pub drops_teams: bool,
    /// The most technicians that it carries.
    pub seats: Option<u32>,
    /// Whether its technicians are not of the hub's pool.
    pub own_technicians: bool,
}

/// A turbine, substation, cable or anchor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AssetDefinition {
    /// Its number.
    pub asset: AssetId,
    /// Its name.
    pub name: String,
    /// What it is.
    pub asset_kind: AssetKind,
    /// A turbine's first berth, or the berth to which an array cable leads.
    pub berth: Option<BerthId>,
    /// Metres east.
    pub x_m: f64,
    /// Metres north.
    pub y_m: f64,
    /// A turbine's rated power.
    pub rated_kw: f64,
    /// The next asset on a cable's or substation's way to shore.
    pub shoreward: Option<AssetId>,
}

/// A controller's choice of partner for a swap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SwapDecision {
    /// The turbine that set it off.
    pub turbine: AssetId,
    /// The failure mode that did.
    pub task: Option<TaskId>,
    /// Whether the turbine has just been repaired, and so offers its shelter to another.
    pub after_repair: bool,
    /// Whether the turbine was stopped or had other work in hand, so that none was weighed.
    pub was_busy: bool,
    /// How many partners were weighed.
    pub weighed: u32,
    /// The best of them, best first.
    pub candidates: Vec<Candidate>,
    /// The one chosen.
    pub partner: Option<AssetId>,
}

/// The cost indicators of one possible swap, in whole units of money.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    /// The partner.
    pub turbine: AssetId,
    /// Its berth.
    pub berth: BerthId,
    /// Whether a local controller could see it.
    pub local: bool,
    /// The value of the difference in remaining life.
    pub repair: i64,
    /// The difference in income lost during the coming repair.
    pub power_loss: i64,
    /// The expected cost of the move.
    pub movement: i64,
    /// The first two less the third. A swap needs it above zero.
    pub benefit: i64,
}

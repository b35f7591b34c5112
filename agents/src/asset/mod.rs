//! What all assets share: they age, fail, give less, and are worked on.

mod ageing;
mod clock;
mod outage;
mod wear;

use bevy_ecs::prelude::Component;
use windmoor_engine::Time;
use windmoor_replays::{AssetId, JobId};

pub(crate) use self::clock::Clock;
pub(crate) use self::outage::{Loss, OpenOutage, Outage, Source};
use crate::Model;

#[derive(Component, Clone, Debug)]
pub(crate) struct Asset {
    /// The share that it gives of what it could: the product of what its outages keep.
    pub(crate) level: f64,
    /// Oldest first.
    pub(crate) outages: Vec<OpenOutage>,
    /// When its ages and its meter were last brought up to date.
    pub(crate) settled: Time,
    /// Its age by each measure, in the order of `Ageing`. They never go back.
    pub(crate) ages: [i64; 4],
    pub(crate) clocks: Vec<Clock>,
    /// The one job that has it in hand.
    pub(crate) holder: Option<JobId>,
    /// When its `Event::Age` is due, if that is pending.
    alarm: Option<Time>,
    /// Whether it has been decommissioned or, if it is no turbine, given up.
    pub(crate) is_gone: bool,
}

impl Asset {
    pub(crate) fn new(model: &Model, id: AssetId, seed: u64) -> Self {
        let clocks = (0..model.type_of(id).clocks.len()).map(|clock| {
            let draws = |purpose| model.clock_stream(seed, (id, clock), purpose);
            let task = model.clock(id, clock).1;
            let shocks = task.failure().and_then(|mode| mode.shocks.as_ref());
            Clock::new(task.ageing, draws("life"), shocks.map(|_| Box::new(draws("shocks"))))
        });
        Self {
            level: 1.0,
            outages: Vec::new(),
            settled: model.start,
            ages: [0; 4],
            clocks: clocks.collect(),
            holder: None,
            alarm: None,
            is_gone: false,
        }
    }
}

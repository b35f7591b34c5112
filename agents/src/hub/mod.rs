//! The maintenance hub: its queues, its people, its quay, its stores and its books.

mod accounts;
mod charter;
mod dispatch;
mod hire;
mod port;
mod queues;
mod rendezvous;
mod spares;
mod withdrawal;

use bevy_ecs::prelude::Component;
use windmoor_replays::VesselId;

pub(crate) use self::accounts::{Payee, cents};
pub(crate) use self::dispatch::Hold;
use crate::Model;
use crate::campaigns::Campaigns;
use crate::job::Jobs;
use crate::maintenance::Maintenance;
use crate::storm::Storms;

#[derive(Component, Clone, Debug)]
pub(crate) struct Hub {
    pub(crate) jobs: Jobs,
    queues: Vec<queues::Queue>,
    /// The jobs in all queues together.
    queued: usize,
    pub(crate) fleets: Vec<Fleet>,
    /// Technicians who are not out.
    pub(crate) technicians: u32,
    /// The leading vessels of jobs that wait for some.
    pub(crate) short_of_crew: Vec<VesselId>,
    /// No policy may look at these.
    pub(crate) storms: Storms,
    port: port::Port,
    stores: Vec<spares::Store>,
    pub(crate) ledger: accounts::Ledger,
    pub(crate) campaigns: Campaigns,
    pub(crate) maintenance: Option<Box<Maintenance>>,
}

/// What the hub knows of one class of vessel.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fleet {
    /// Those that can be given a job now. The last to come free goes first.
    pub(crate) free: Vec<VesselId>,
    /// Those that could be called for a charter.
    pub(crate) on_call: Vec<VesselId>,
    /// How many jobs had been raised when a charter last ended.
    pub(crate) jobs_at_release: usize,
    /// How many are out of service and off hire.
    pub(crate) laid_up: usize,
}

impl Hub {
    pub(crate) fn new(model: &Model, seed: u64) -> Self {
        let world = &model.world;
        Self {
            jobs: Jobs::default(),
            queues: vec![queues::Queue::default(); model.work.queues.len()],
            queued: 0,
            fleets: vec![Fleet::default(); model.classes.len()],
            technicians: world.hub.technicians.unwrap_or(u32::MAX),
            short_of_crew: Vec::new(),
            storms: Storms::new(model, seed),
            port: port::Port::new(model),
            stores: world
                .spares
                .values()
                .map(|spare| spares::Store::new(spare.stock, model.start))
                .collect(),
            ledger: accounts::Ledger::new(model.start),
            campaigns: Campaigns::default(),
            maintenance: Maintenance::new(model, seed),
        }
    }
}

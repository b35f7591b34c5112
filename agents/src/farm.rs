//! A system's view of the farm.
//!
//! Entities are always reached by their own numbers, never by iterating a query, because
//! `bevy_ecs` promises no order. Each agent's module adds its behaviour to [`Farm`].

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use windmoor_engine::Time;
use windmoor_replays::{AnchorId, AssetId, BerthId, Id, VesselId};

use crate::Model;
use crate::anchor::Anchor;
use crate::asset::Asset;
use crate::berth::Berth;
use crate::conditions::Conditions;
use crate::field::Field;
use crate::hub::Hub;
use crate::story::Story;
use crate::turbine::Turbine;
use crate::vessel::Vessel;

/// The entity behind each number.
#[derive(Clone, Debug)]
pub(crate) struct Roster {
    pub(crate) hub: Entity,
    /// Turbines come first, and have a [`Turbine`] as well as an [`Asset`].
    pub(crate) assets: Vec<Entity>,
    pub(crate) berths: Vec<Entity>,
    pub(crate) anchors: Vec<Entity>,
    pub(crate) vessels: Vec<Entity>,
}

/// All that belongs to no one agent. It is one resource because each costs a lookup per event.
#[derive(Resource, Clone)]
pub(crate) struct Stage {
    pub(crate) model: Arc<Model>,
    pub(crate) conditions: Arc<Conditions>,
    pub(crate) roster: Roster,
    pub(crate) story: Story,
    pub(crate) field: Field,
}

/// The components of one kind of agent, by number.
pub(crate) struct Agents<'a, 's, I, C: Component<Mutability = Mutable>> {
    query: Query<'a, 's, &'static mut C>,
    entities: &'a [Entity],
    id: PhantomData<I>,
}

impl<'a, 's, I: Id, C: Component<Mutability = Mutable>> Agents<'a, 's, I, C> {
    fn new(query: &'a mut Query<'_, 's, &'static mut C>, entities: &'a [Entity]) -> Self {
        Self { query: query.reborrow(), entities, id: PhantomData }
    }

    /// Every number, in order.
    pub(crate) fn ids(&self) -> impl Iterator<Item = I> + use<I, C> {
        (0..self.entities.len()).map(I::from_index)
    }
}

impl<I: Id, C: Component<Mutability = Mutable>> Index<I> for Agents<'_, '_, I, C> {
    type Output = C;

    #[inline]
    fn index(&self, id: I) -> &C {
        self.query.get(self.entities[id.index()]).unwrap_or_else(|_| off_the_roster())
    }
}

impl<I: Id, C: Component<Mutability = Mutable>> IndexMut<I> for Agents<'_, '_, I, C> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut C {
        self.query
            .get_mut(self.entities[id.index()])
            .unwrap_or_else(|_| off_the_roster())
            .into_inner()
    }
}

#[cold]
fn off_the_roster() -> ! {
    panic!("an agent on the roster has no entity")
}

/// What a system asks `bevy_ecs` for.
#[derive(SystemParam)]
pub(crate) struct FarmAccess<'w, 's> {
    stage: ResMut<'w, Stage>,
    hub: Query<'w, 's, &'static mut Hub>,
    assets: Query<'w, 's, &'static mut Asset>,
    turbines: Query<'w, 's, &'static mut Turbine>,
    berths: Query<'w, 's, &'static mut Berth>,
    anchors: Query<'w, 's, &'static mut Anchor>,
    vessels: Query<'w, 's, &'static mut Vessel>,
}

/// The farm during one event.
pub(crate) struct Farm<'a, 's> {
    pub(crate) model: &'a Model,
    pub(crate) conditions: &'a Conditions,
    pub(crate) story: &'a mut Story,
    pub(crate) field: &'a mut Field,
    pub(crate) hub: &'a mut Hub,
    pub(crate) assets: Agents<'a, 's, AssetId, Asset>,
    pub(crate) turbines: Agents<'a, 's, AssetId, Turbine>,
    pub(crate) berths: Agents<'a, 's, BerthId, Berth>,
    pub(crate) anchors: Agents<'a, 's, AnchorId, Anchor>,
    pub(crate) vessels: Agents<'a, 's, VesselId, Vessel>,
}

impl<'s> FarmAccess<'_, 's> {
    #[inline]
    pub(crate) fn farm(&mut self) -> Farm<'_, 's> {
        let Stage { model, conditions, roster, story, field } = &mut *self.stage;
        Farm {
            model,
            conditions,
            story,
            field,
            hub: self.hub.get_mut(roster.hub).unwrap_or_else(|_| off_the_roster()).into_inner(),
            assets: Agents::new(&mut self.assets, &roster.assets),
            turbines: Agents::new(&mut self.turbines, &roster.assets[..roster.berths.len()]),
            berths: Agents::new(&mut self.berths, &roster.berths),
            anchors: Agents::new(&mut self.anchors, &roster.anchors),
            vessels: Agents::new(&mut self.vessels, &roster.vessels),
        }
    }
}

impl Farm<'_, '_> {
    #[inline]
    pub(crate) fn now(&self) -> Time {
        self.story.now()
    }
}

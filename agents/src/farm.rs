//! A system's view of the farm.
//!
//! Agents are always reached by their own numbers, never in the order of a query. Each agent's
//! module adds its behaviour to [`Farm`].

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use bevy_ecs::change_detection::ContiguousMut;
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

/// All that belongs to no one agent.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) model: Arc<Model>,
    pub(crate) conditions: Arc<Conditions>,
    pub(crate) roster: Roster,
    pub(crate) story: Story,
    pub(crate) field: Field,
}

/// The components of a kind of agent that few events touch, each looked up when it is wanted.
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

/// The components of a kind of agent that most events touch, as the columns of their tables.
///
/// A lookup by entity costs ten times an index, and an event makes dozens. Rows are in the order
/// of the agents' numbers because no entity is ever despawned or moved to another table; debug
/// builds check that against the roster.
pub(crate) struct Column<'a, I, C> {
    rows: &'a mut [C],
    /// The rows of a second table, whose numbers follow.
    later_rows: &'a mut [C],
    id: PhantomData<I>,
}

impl<'a, I: Id, C> Column<'a, I, C> {
    /// Nothing here uses change detection, so no time is spent on it.
    #[inline(always)]
    fn new(rows: Option<ContiguousMut<'a, C>>, later_rows: Option<ContiguousMut<'a, C>>) -> Self {
        let [rows, later_rows] = [rows, later_rows].map(|table| {
            table
                .map(|rows| ContiguousMut::bypass_change_detection_split(rows).0)
                .unwrap_or_default()
        });
        Self { rows, later_rows, id: PhantomData }
    }

    /// Every number, in order.
    pub(crate) fn ids(&self) -> impl Iterator<Item = I> + use<I, C> {
        (0..self.rows.len() + self.later_rows.len()).map(I::from_index)
    }
}

impl<I: Id, C> Index<I> for Column<'_, I, C> {
    type Output = C;

    #[inline(always)]
    fn index(&self, id: I) -> &C {
        if id.index() < self.rows.len() {
            return &self.rows[id.index()];
        }
        std::hint::cold_path();
        &self.later_rows[id.index() - self.rows.len()]
    }
}

impl<I: Id, C> IndexMut<I> for Column<'_, I, C> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut C {
        if id.index() < self.rows.len() {
            return &mut self.rows[id.index()];
        }
        std::hint::cold_path();
        &mut self.later_rows[id.index() - self.rows.len()]
    }
}

/// The one table that a query matches, if it has rows yet.
macro_rules! table {
    ($query:expr, $roster:expr) => {{
        debug_assert!(
            $query.iter().map(|row| row.0).eq($roster.iter().copied()),
            "rows have moved"
        );
        $query.contiguous_iter_mut().ok().and_then(|mut tables| tables.next())
    }};
}

#[cold]
fn off_the_roster() -> ! {
    panic!("an agent on the roster has no entity")
}

/// What a system asks `bevy_ecs` for.
#[derive(SystemParam)]
pub(crate) struct FarmAccess<'w, 's> {
    hub: Query<'w, 's, &'static mut Hub>,
    turbines: Query<'w, 's, (Entity, &'static mut Asset, &'static mut Turbine)>,
    network: Query<'w, 's, (Entity, &'static mut Asset), Without<Turbine>>,
    berths: Query<'w, 's, &'static mut Berth>,
    anchors: Query<'w, 's, &'static mut Anchor>,
    vessels: Query<'w, 's, (Entity, &'static mut Vessel)>,
}

/// The farm during one event.
pub(crate) struct Farm<'a, 's> {
    pub(crate) model: &'a Model,
    pub(crate) conditions: &'a Conditions,
    pub(crate) story: &'a mut Story,
    pub(crate) field: &'a mut Field,
    pub(crate) hub: &'a mut Hub,
    pub(crate) assets: Column<'a, AssetId, Asset>,
    pub(crate) turbines: Column<'a, AssetId, Turbine>,
    pub(crate) berths: Agents<'a, 's, BerthId, Berth>,
    pub(crate) anchors: Agents<'a, 's, AnchorId, Anchor>,
    pub(crate) vessels: Column<'a, VesselId, Vessel>,
}

impl<'s> FarmAccess<'_, 's> {
    #[inline(always)]
    pub(crate) fn farm<'a>(&'a mut self, stage: &'a mut Stage) -> Farm<'a, 's> {
        let Stage { model, conditions, roster, story, field } = stage;
        let (machines, nodes) = roster.assets.split_at(roster.berths.len());
        let (_, assets, turbines) =
            table!(self.turbines, machines).unwrap_or_else(|| off_the_roster());
        let network = table!(self.network, nodes).map(|(_, assets)| assets);
        let vessels = table!(self.vessels, roster.vessels).map(|(_, vessels)| vessels);
        Farm {
            model,
            conditions,
            story,
            field,
            hub: self.hub.get_mut(roster.hub).unwrap_or_else(|_| off_the_roster()).into_inner(),
            assets: Column::new(Some(assets), network),
            turbines: Column::new(Some(turbines), None),
            berths: Agents::new(&mut self.berths, &roster.berths),
            anchors: Agents::new(&mut self.anchors, &roster.anchors),
            vessels: Column::new(vessels, None),
        }
    }
}

impl Farm<'_, '_> {
    #[inline]
    pub(crate) fn now(&self) -> Time {
        self.story.now()
    }
}

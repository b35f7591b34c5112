//! The start of a run: spawning the agents, and telling what there is.

use std::sync::Arc;

use bevy_ecs::prelude::{Entity, World};
use windmoor_physics::geometry::Point;
use windmoor_replays::fact::RunTerms;
use windmoor_replays::{AnchorId, AssetId, BerthId, ClassId, Fact, Id, QueueId, SpareId};

use crate::anchor::Anchor;
use crate::asset::Asset;
use crate::berth::Berth;
use crate::conditions::Conditions;
use crate::farm::{Farm, Roster, Stage};
use crate::field::Field;
use crate::hub::{Hub, cents};
use crate::story::{RUN_STARTED, Story};
use crate::turbine::Turbine;
use crate::vessel::Vessel;
use crate::{Event, Model, helm};

/// A world of entities, and a stage with the start of the run on its agenda.
pub(crate) fn spawn(model: Arc<Model>, conditions: Arc<Conditions>, seed: u64) -> (World, Stage) {
    let mut world = World::new();
    let assets = (0..model.assets.len()).map(AssetId::from_index).map(|id| {
        let turbine = model.is_turbine(id).then(|| Turbine::new(id, seed));
        spawn_asset(&mut world, Asset::new(&model, id, seed), turbine)
    });
    let assets = assets.collect();
    let anchors = &model.sites.moorings.anchors;
    let vessels = model.classes.iter().enumerate().flat_map(|(index, class)| {
        let vessel = Vessel::new(ClassId::from_index(index), model.start);
        vec![vessel; class.spec.fleet_size().unwrap_or(0) as usize]
    });
    let roster = Roster {
        hub: world.spawn(Hub::new(&model, seed)).id(),
        assets,
        berths: (0..model.sites.berths.len())
            .map(|index| world.spawn(Berth::new(index)).id())
            .collect(),
        anchors: anchors.iter().map(|_| world.spawn(Anchor::default()).id()).collect(),
        vessels: vessels.map(|vessel| world.spawn(vessel).id()).collect(),
    };
    let mut story = Story::new(model.start);
    story.soon(Event::Start);
    (world, Stage { field: Field::new(&model), model, conditions, roster, story })
}

/// Spawns an asset whole, as adding a component later would reorder the rows of a table.
pub(crate) fn spawn_asset(world: &mut World, asset: Asset, turbine: Option<Turbine>) -> Entity {
    match turbine {
        Some(turbine) => world.spawn((asset, turbine)).id(),
        None => world.spawn(asset).id(),
    }
}

impl Farm<'_, '_> {
    /// Tells all that a reader of the facts must know, and sets every clock going.
    pub(crate) fn open(&mut self) {
        self.tell_setting();
        helm::tell_table(self.model, self.story);
        self.field.start(self.story);
        self.story.soon(Event::Price);
        self.story.at(self.model.start.next_month(), Event::MonthEnds);
        self.await_storm(0);
        for vessel in self.vessels.ids() {
            self.list_vessel(vessel);
        }
        for (index, (name, spare)) in self.model.world.spares.iter().enumerate() {
            let (spare, name, stock) =
                (SpareId::from_index(index), name.as_str().into(), spare.stock);
            let stocked = self.story.tell(RUN_STARTED, Fact::SpareStocked { spare, name, stock });
            self.reorder(spare, stocked);
        }
        for asset in self.assets.ids() {
            self.start_clocks(asset);
        }
        self.await_campaign();
        self.start_maintenance();
    }

    fn tell_setting(&mut self) {
        let (model, world) = (self.model, &self.model.world);
        let rated_mw: f64 = model.assets.iter().map(|asset| asset.definition.rated_kw / 1e3).sum();
        let terms = RunTerms {
            years: world.years,
            currency: world.economics.currency.clone(),
            discount_rate: world.economics.discount_rate,
            capital_cents: cents(world.economics.capital_cost_per_mw * rated_mw),
            latitude_deg: world.site.latitude_deg,
            longitude_deg: world.site.longitude_deg,
            closed_months: world.hub.closed(),
            technicians: world.hub.technicians,
            quay_slots: world.port.quay_slots,
        };
        self.story.tell(None, Fact::RunStarted(Box::new(terms)));
        let berths = model.sites.berths.iter().enumerate().map(|(index, &Point { x_m, y_m })| {
            Fact::BerthLaid { berth: BerthId::from_index(index), x_m, y_m }
        });
        let anchors = model.sites.anchors().enumerate().map(|(index, (at, berths))| {
            let anchor = AnchorId::from_index(index);
            Fact::AnchorLaid { anchor, x_m: at.x_m, y_m: at.y_m, berths }
        });
        let tasks = model
            .work
            .tasks
            .iter()
            .map(|task| Fact::TaskDefined(Box::new(task.definition.clone())));
        let classes = model
            .classes
            .iter()
            .map(|class| Fact::ClassDefined(Box::new(class.definition.clone())));
        let day = &world.hub.day_shift;
        let queues =
            model.work.queues.iter().enumerate().map(|(index, queue)| Fact::QueueDefined {
                queue: QueueId::from_index(index),
                needs: queue.needs.as_slice().into(),
                shift_h: queue.is_by_day.then(|| (day.from_h, day.hours())),
            });
        let assets = model
            .assets
            .iter()
            .map(|asset| Fact::AssetInstalled(Box::new(asset.definition.clone())));
        for fact in berths.chain(anchors).chain(tasks).chain(classes).chain(queues).chain(assets) {
            self.story.tell(RUN_STARTED, fact);
        }
    }
}

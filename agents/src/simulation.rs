//! One run: its entities, its systems, and the loop that feeds them events.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_ecs::system::RunSystemOnce;
use windmoor_engine::Time;
use windmoor_physics::maintenance::Outlook;
use windmoor_physics::weather::Weather;
use windmoor_replays::{AssetId, ClassId, Fold, SpareId, VesselId};

use crate::anchor::Anchor;
use crate::asset::Asset;
use crate::berth::Berth;
use crate::conditions::Conditions;
use crate::farm::{Farm, FarmAccess, Roster, Stage};
use crate::hub::Hub;
use crate::turbine::Turbine;
use crate::vessel::Vessel;
use crate::{Event, Intervention, Model, field, opening, vessel};

/// Facts are handed on in batches of about this many, which keeps each fold's code in cache.
const BATCH: usize = 512;

type Handler<I> = windmoor_engine::Handler<Stage, I>;

/// The system for each kind of event.
struct Systems {
    start: Handler<()>,
    wind: Handler<()>,
    steer: Handler<()>,
    price: Handler<()>,
    inspection: Handler<(AssetId, u32)>,
    effect_ends: Handler<AssetId>,
    storm: Handler<u32>,
    upkeep: Handler<(Event, Time)>,
    delivery: Handler<SpareId>,
    charter: Handler<VesselId>,
    back_in_service: Handler<VesselId>,
    quay: Handler<()>,
    swap_request: Handler<(AssetId, usize, bool)>,
    campaign: Handler<()>,
    maintenance: Handler<Event>,
    enlist: Handler<ClassId>,
    month_ends: Handler<()>,
}

/// Makes a system of something that the farm does.
fn system<I: 'static>(
    world: &mut World,
    act: impl Fn(&mut Farm, I) + Send + Sync + 'static,
) -> Handler<I> {
    Handler::new(
        world,
        move |(InMut(stage), In(input)): (InMut<Stage>, In<I>), mut access: FarmAccess| {
            act(&mut access.farm(stage), input)
        },
    )
}

/// The events of the daily round: a part fails, the hub sends a vessel, it sails and works.
macro_rules! upkeep_event {
    () => {
        Event::Age(_)
            | Event::Wear(_)
            | Event::QueueOpens(_)
            | Event::NoticeDue(_)
            | Event::Dispatch
            | Event::Vessel(_)
            | Event::SpellEnds(_)
            | Event::StandDown(_)
    };
}

/// The system for the daily round. Most events are of it, and they come in strings, so it goes on
/// while the next is one too: entering a system costs as much as a light event does.
fn keep_up(farm: &mut Farm, first: Event, limit: Time) {
    let mut next = Some(first);
    while let Some(event) = next {
        match event {
            Event::Age(asset) | Event::Wear(asset) => farm.review_ages(asset),
            Event::QueueOpens(_) | Event::NoticeDue(_) | Event::Dispatch => farm.dispatch(),
            Event::Vessel(vessel) => farm.wake_vessel(vessel),
            Event::SpellEnds(job) => farm.end_spell(job),
            Event::StandDown(vessel) => farm.stand_down(vessel),
            _ => unreachable!("{event:?} has a system of its own"),
        }
        let has_room = farm.story.fresh.len() < BATCH;
        next =
            farm.story.agenda.pop_if(limit, |event| has_room && matches!(event, upkeep_event!()));
    }
}

/// The system for shocks and predictive maintenance.
fn maintain(farm: &mut Farm, event: Event) {
    match event {
        Event::Shock(asset, clock) => farm.shock(asset, clock as usize),
        Event::Review => farm.review_parts(),
        Event::AtOnce => farm.work_at_once(),
        Event::Plan => farm.plan_maintenance(),
        _ => unreachable!("{event:?} has a system of its own"),
    }
}

impl Systems {
    fn new(world: &mut World) -> Self {
        Self {
            start: system(world, |farm, ()| farm.open()),
            wind: Handler::new(world, field::change_wind),
            steer: system(world, |farm, ()| farm.steer()),
            price: system(world, |farm, ()| farm.change_price()),
            inspection: system(world, |farm, (turbine, which)| farm.inspect(turbine, which)),
            effect_ends: system(world, |farm, asset| farm.adjust_ageing(asset)),
            storm: system(world, |farm, index| farm.strike(index)),
            upkeep: system(world, |farm, (first, limit)| keep_up(farm, first, limit)),
            delivery: system(world, |farm, spare| farm.take_delivery(spare)),
            charter: system(world, |farm, vessel| farm.turn_charter(vessel)),
            back_in_service: system(world, |farm, vessel| farm.return_to_service(vessel)),
            quay: system(world, |farm, ()| farm.work_quay()),
            swap_request: system(world, |farm, (turbine, clock, after)| {
                farm.consider_swap(turbine, clock, after)
            }),
            campaign: system(world, |farm, ()| farm.review_campaign()),
            maintenance: system(world, maintain),
            enlist: Handler::new(world, vessel::enlist),
            month_ends: system(world, |farm, ()| farm.close_month()),
        }
    }

    #[inline]
    fn run(&mut self, event: Event, limit: Time, stage: &mut Stage, world: &mut World) {
        match event {
            Event::Start => self.start.run(stage, (), world),
            Event::Wind => self.wind.run(stage, (), world),
            Event::Steer => self.steer.run(stage, (), world),
            Event::Price => self.price.run(stage, (), world),
            Event::EffectEnds(asset, _) => self.effect_ends.run(stage, asset, world),
            Event::Inspection(turbine, which) => {
                self.inspection.run(stage, (turbine, which), world)
            }
            Event::Storm(index) => self.storm.run(stage, index, world),
            Event::Delivery(spare) => self.delivery.run(stage, spare, world),
            Event::Charter(vessel) => self.charter.run(stage, vessel, world),
            Event::BackInService(vessel) => self.back_in_service.run(stage, vessel, world),
            upkeep_event!() => self.upkeep.run(stage, (event, limit), world),
            Event::Quay => self.quay.run(stage, (), world),
            Event::SwapRequest { turbine, clock, after_repair } => {
                self.swap_request.run(stage, (turbine, clock as usize, after_repair), world)
            }
            Event::Campaign => self.campaign.run(stage, (), world),
            Event::Shock(..) | Event::Review | Event::AtOnce | Event::Plan => {
                self.maintenance.run(stage, event, world)
            }
            Event::Enlist(class) => self.enlist.run(stage, class, world),
            Event::MonthEnds => self.month_ends.run(stage, (), world),
        }
    }
}

/// A run of a model, on one seed and one series of weather.
pub struct Simulation {
    world: World,
    stage: Stage,
    systems: Systems,
}

impl Simulation {
    /// A run at its start. The weather must cover every hour of it.
    pub fn new(model: Arc<Model>, weather: Arc<Weather>, seed: u64) -> Self {
        let conditions = Arc::new(Conditions::new(&model, weather));
        Self::of(opening::spawn(model, conditions, seed))
    }

    fn of((mut world, stage): (World, Stage)) -> Self {
        Self { systems: Systems::new(&mut world), world, stage }
    }

    /// The time that has been reached.
    pub fn now(&self) -> Time {
        self.stage.story.now()
    }

    /// When the next event is due, unless the run is over.
    pub fn next_time(&self) -> Option<Time> {
        let stage = &self.stage;
        stage.story.agenda.next_time().filter(|&time| time <= stage.model.end)
    }

    /// The events on the agenda, soonest first.
    pub fn pending(&self) -> Vec<(Time, Event)> {
        self.stage.story.agenda.pending()
    }

    /// Runs every event up to and including `time`, and hands the facts to each fold.
    pub fn run_until(&mut self, time: Time, folds: &mut [&mut dyn Fold]) {
        let limit = time.min(self.stage.model.end);
        loop {
            let story = &mut self.stage.story;
            let event = story.agenda.pop_until(limit);
            if event.is_none() || story.fresh.len() >= BATCH {
                folds.iter_mut().for_each(|fold| fold.apply_all(&story.fresh));
                story.clear_fresh();
            }
            match event {
                Some(event) => self.systems.run(event, limit, &mut self.stage, &mut self.world),
                None => return,
            }
        }
    }

    /// Runs to the end.
    pub fn run(&mut self, folds: &mut [&mut dyn Fold]) {
        self.run_until(self.stage.model.end, folds);
    }

    /// Does something to the run, after every event up to now, and then all that follows at once.
    /// If it cannot be done, the error says why and nothing changes.
    pub fn intervene(
        &mut self,
        what: Intervention,
        folds: &mut [&mut dyn Fold],
    ) -> Result<(), String> {
        self.run_until(self.now(), folds);
        let system = move |InMut(stage): InMut<Stage>, mut access: FarmAccess| {
            access.farm(stage).intervene(what).err()
        };
        let refusal: Option<String> =
            self.world.run_system_once_with(system, &mut self.stage).expect("the farm is whole");
        self.run_until(self.now(), folds);
        refusal.map_or(Ok(()), Err)
    }

    /// What a planner of maintenance would be given now, if the world has any maintenance.
    pub fn outlook(&self) -> Option<Outlook> {
        self.stage.model.care.as_ref()?;
        // Reading the meters at another time could round their money another way.
        let Self { mut world, mut stage, .. } = self.fork();
        let system =
            |InMut(stage): InMut<Stage>, mut access: FarmAccess| access.farm(stage).outlook();
        world.run_system_once_with(system, &mut stage).ok()
    }

    /// An independent copy that will go on exactly as this one would.
    pub fn fork(&self) -> Self {
        let (from, mut world) = (&self.world, World::new());
        let mut stage = self.stage.clone();
        let old = &stage.roster;
        let roster = Roster {
            hub: copy::<Hub>(from, &mut world, &[old.hub])[0],
            assets: old
                .assets
                .iter()
                .filter_map(|&asset| copy_asset(from, &mut world, asset))
                .collect(),
            berths: copy::<Berth>(from, &mut world, &old.berths),
            anchors: copy::<Anchor>(from, &mut world, &old.anchors),
            vessels: copy::<Vessel>(from, &mut world, &old.vessels),
        };
        stage.roster = roster;
        Self::of((world, stage))
    }
}

fn copy_asset(from: &World, to: &mut World, entity: Entity) -> Option<Entity> {
    let asset = from.get::<Asset>(entity)?.clone();
    Some(opening::spawn_asset(to, asset, from.get::<Turbine>(entity).cloned()))
}

fn copy<C: Component + Clone>(from: &World, to: &mut World, entities: &[Entity]) -> Vec<Entity> {
    let components = entities.iter().filter_map(|&entity| from.get::<C>(entity));
    components.map(|component| to.spawn(component.clone()).id()).collect()
}

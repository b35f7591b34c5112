//! A world compiled for simulation: names turned to numbers, and all that no seed changes.

mod assets;
mod care;
mod classes;
mod prices;
mod sites;
mod table;
mod undone;
mod work;

use std::sync::OnceLock;

use windmoor_engine::{DAY_S, HOUR_S, Stream, Time, stream};
use windmoor_physics::curve::Rotors;
use windmoor_physics::wake::WakeMap;
use windmoor_physics::weather::DirectionBins;
use windmoor_physics::windows::Windows;
use windmoor_replays::{AnchorId, AssetId, ClassId, Id, TaskId};
use windmoor_worlds::schema::{WakeModel, WindStep};
use windmoor_worlds::{StormModel, World};

pub(crate) use self::assets::AssetSpec;
pub(crate) use self::care::{Care, Watched};
pub(crate) use self::classes::{Class, Duty, shift_spans};
use self::sites::Sites;
pub(crate) use self::table::Order;
use self::table::Table;
pub(crate) use self::work::{AssetType, ClockSpec, Task, Trigger, Work};

/// A checked world, ready to be run any number of times.
pub struct Model {
    pub(crate) world: World,
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) sites: Sites,
    /// If storms can come. The anchors are then the last of the assets.
    pub(crate) storms: Option<StormModel>,
    pub(crate) rotors: Rotors,
    pub(crate) work: Work,
    /// If the world has predictive maintenance.
    pub(crate) care: Option<Care>,
    pub(crate) assets: Vec<AssetSpec>,
    /// For each berth, the cable that leads to it and the one that leads on from it.
    pub(crate) cables: Vec<[Option<AssetId>; 2]>,
    pub(crate) classes: Vec<Class>,
    pub(crate) quay_hours: Windows,
    /// Each change of the price of electricity, the first at the start.
    pub(crate) prices: Vec<(Time, f64)>,
    pub(crate) directions: DirectionBins,
    /// The steering table, if it has rows.
    pub(crate) table: Option<Table>,
    /// The wakes for each direction bin, mapped when the wind first blows from it.
    wake_maps: Vec<OnceLock<WakeMap>>,
}

impl Model {
    /// Compiles a world that has passed its checks.
    pub fn new(world: World) -> Self {
        let (sites, rotors) = (Sites::new(&world), world.rotors());
        let (mut assets, work) = (assets::list(&world, &rotors), Work::new(&world));
        let storms = world.storm_repairs().and_then(|_| world.storm_model());
        if storms.is_some() {
            assets::add_anchors(&mut assets, &sites.moorings, work.types.len() - 1);
        }
        let daylight = Default::default();
        let classes = (0..world.vessels.len())
            .map(|index| Class::new(&world, ClassId::from_index(index), &daylight));
        let directions = DirectionBins::new(world.weather.direction_bins());
        Self {
            start: world.start(),
            end: world.end(),
            care: Care::new(&world, &work, &assets),
            work,
            storms,
            cables: assets::cables(&assets, sites.berths.len()),
            classes: classes.collect(),
            quay_hours: Windows::new(classes::shift_spans(&world, &world.port.shifts)),
            prices: prices::changes(&world),
            wake_maps: vec![OnceLock::new(); directions.count()],
            table: Table::new(&world.steering, &directions),
            directions,
            assets,
            sites,
            rotors,
            world,
        }
    }

    /// Spares a new model the calendars that it has in common with an earlier one. No result changes.
    pub fn inherit(&mut self, earlier: &Self) {
        for (class, its_class) in self.classes.iter_mut().zip(&earlier.classes) {
            class.inherit(&self.world, (its_class, &earlier.world));
        }
    }

    /// The world that it was compiled from.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The power against which each type of turbine's fatigue is measured, and whether that had
    /// to be raised to its least share of the rated power.
    pub fn reference_powers_w(&self, mean_wind_m_s: f64) -> Vec<(f64, bool)> {
        let types = self.world.all_turbine_types().zip(&self.rotors.types);
        let powers = types.map(|(turbine, rotor)| {
            let power_w =
                rotor.curve.power_w(turbine.fatigue.reference_wind_m_s.unwrap_or(mean_wind_m_s));
            let least_w = turbine.fatigue.least_reference_share * rotor.curve.rated_power_w();
            (power_w.max(least_w), power_w < least_w)
        });
        powers.collect()
    }

    /// Whether berths can meet different winds. Steering counts, since yaw alone changes a rotor's.
    pub(crate) fn has_wakes(&self) -> bool {
        self.table.is_some()
            || (self.world.wakes.model != WakeModel::Off && self.sites.berths.len() > 1)
    }

    pub(crate) fn wake_map(&self, bin: usize) -> &WakeMap {
        self.wake_maps[bin].get_or_init(|| {
            let (law, direction_deg) = (self.world.wakes.law(), self.directions.centre_deg(bin));
            WakeMap::new(law.as_ref(), &self.sites.berths, &self.rotors, direction_deg)
        })
    }

    /// The time for which one state of the wind holds.
    pub(crate) fn wind_step_s(&self) -> i64 {
        match self.world.weather.wind_step {
            WindStep::Hourly => HOUR_S,
            WindStep::Daily => DAY_S,
        }
    }

    #[inline]
    pub(crate) fn is_turbine(&self, asset: AssetId) -> bool {
        asset.index() < self.sites.berths.len()
    }

    /// An anchor as an asset, in a world where storms come.
    pub(crate) fn anchor_asset(&self, anchor: AnchorId) -> AssetId {
        AssetId::from_index(self.assets.len() - self.sites.moorings.anchors.len() + anchor.index())
    }

    /// The anchor that an asset is, if it is one.
    pub(crate) fn anchor_of(&self, asset: AssetId) -> Option<AnchorId> {
        let first = self.storms.as_ref().map(|_| self.anchor_asset(AnchorId::from_index(0)))?;
        asset.index().checked_sub(first.index()).map(AnchorId::from_index)
    }

    /// The clock of an asset's storm damage, in a world where storms come.
    pub(crate) fn damage_clock(&self, asset: AssetId) -> usize {
        self.type_of(asset).clocks.len() - 1
    }

    #[inline]
    pub(crate) fn type_of(&self, asset: AssetId) -> &AssetType {
        &self.work.types[self.assets[asset.index()].type_index]
    }

    /// What one of an asset's clocks is for.
    #[inline]
    pub(crate) fn clock(&self, asset: AssetId, clock: usize) -> (&ClockSpec, &Task) {
        let spec = &self.type_of(asset).clocks[clock];
        (spec, self.task(spec.task))
    }

    /// A clock's draws. They go by name, so that adding a failure mode leaves the others' alone.
    pub(crate) fn clock_stream(
        &self,
        seed: u64,
        (asset, clock): (AssetId, usize),
        purpose: &str,
    ) -> Stream {
        let (spec, task) = self.clock(asset, clock);
        let purpose = format!("{purpose} {} {}", spec.unit, task.definition.name);
        stream(seed, ("asset", asset.0.get()), &purpose)
    }

    #[inline]
    pub(crate) fn task(&self, task: TaskId) -> &Task {
        &self.work.tasks[task.index()]
    }

    #[inline]
    pub(crate) fn class(&self, class: ClassId) -> &Class {
        &self.classes[class.index()]
    }
}

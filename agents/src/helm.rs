//! The helm: it yaws the rotors and winches the floaters as the wind turns.
//!
//! All the floaters that must move set off together and arrive together, in straight lines, so a
//! move is a few events however large the farm. A floater moves only while its turbine runs.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use windmoor_engine::Time;
use windmoor_physics::geometry::Point;
use windmoor_physics::wake::WakeMap;
use windmoor_replays::fact::{RowDefinition, SteeringLimits};
use windmoor_replays::{BerthId, Fact, FactId, Id, RowId};

use crate::model::Order;
use crate::story::{RUN_STARTED, Story};
use crate::{Event, Model};

/// A run keeps at most this many maps, and at most this many pairs of berths in them all.
const MAX_MAPS: usize = 1 << 14;
const MAX_MAPPED_PAIRS: usize = 4_000_000;

/// Wake maps by all that they depend on. The same moves recur, so most are met again.
type Maps = FxHashMap<Box<[u64]>, Arc<WakeMap>>;

#[derive(Clone, Debug)]
struct Move {
    started: FactId,
    since: Time,
    arrives: Time,
    /// The wakes are solved with the floaters at the middle of each of this many equal stages.
    stages: i64,
    /// The berths that have not halted, each with where it is going.
    legs: Vec<(usize, Point)>,
    floaters: u32,
    /// How far those that have halted went.
    halted_m: f64,
}

impl Move {
    fn reached(&self, from: Point, to: Point, now: Time) -> Point {
        let share = (now - self.since) as f64 / (self.arrives - self.since) as f64;
        if now >= self.arrives { to } else { from.towards(to, share) }
    }

    /// The share of the way that stands for the present stage, and when that stage ends.
    fn stage(&self, now: Time) -> (f64, Time) {
        let length_s = self.arrives - self.since;
        let stage = (now - self.since) * self.stages / length_s;
        let ends_s = ((stage + 1) * length_s + self.stages - 1) / self.stages;
        ((stage as f64 + 0.5) / self.stages as f64, self.since + ends_s)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Helm {
    order: Order,
    /// The last fact that called for a floater to move.
    cause: FactId,
    /// Where each floater last stood still.
    rests: Vec<Point>,
    running: Vec<bool>,
    moving: Option<Move>,
    /// The wakes as things stand.
    pub(crate) map: Arc<WakeMap>,
    /// What that map depends on: the bin, the row whose yaw is in force, and each offset.
    key: Vec<u64>,
    /// Forks share them.
    maps: Arc<Mutex<Maps>>,
}

/// Tells a world's limits and its table, if it has one.
pub(crate) fn tell_table(model: &Model, story: &mut Story) {
    let steering = &model.world.steering;
    if steering.table.is_empty() {
        return;
    }
    let limits = SteeringLimits {
        range_m: steering.range_m,
        max_yaw_deg: steering.max_yaw_deg,
        winch_m_per_min: steering.winch_m_per_min,
    };
    story.tell(RUN_STARTED, Fact::SteeringDefined(Box::new(limits)));
    for (index, row) in steering.table.iter().enumerate() {
        let definition = RowDefinition {
            row: RowId::from_index(index),
            from_deg: row.from_deg,
            wind_m_s: row.wind_m_s,
            x_m: row.x_m.clone(),
            y_m: row.y_m.clone(),
            yaw_deg: row.yaw_deg.clone(),
        };
        story.tell(RUN_STARTED, Fact::RowDefined(Box::new(definition)));
    }
}

impl Helm {
    /// Every floater starts in the middle of its berth.
    pub(crate) fn new(model: &Model) -> Self {
        let berths = model.sites.berths.len();
        Self {
            order: Order::default(),
            cause: RUN_STARTED,
            rests: vec![Point::default(); berths],
            running: vec![true; berths],
            moving: None,
            map: Arc::new(WakeMap::new(None, &model.sites.berths, &model.rotors, 0.0)),
            key: vec![u64::MAX; 2 + 2 * berths],
            maps: Arc::default(),
        }
    }

    fn target(&self, model: &Model, berth: usize) -> Point {
        self.order.row.map(|row| model.world.steering.table[row].offset(berth)).unwrap_or_default()
    }

    /// Takes the order that a new wind calls for, and returns the end of any move that this cuts
    /// short or that is complete.
    pub(crate) fn heed(
        &mut self,
        model: &Model,
        wind: Option<(usize, f64)>,
        story: &mut Story,
    ) -> Option<(FactId, f64)> {
        let steering = &model.world.steering;
        let order = model
            .table
            .as_ref()
            .zip(wind)
            .map(|(table, wind)| table.order(steering, self.order.row, wind));
        let has_new_row = order.is_some_and(|order| order.row != self.order.row);
        if let Some(order) = order.filter(|&order| order != self.order) {
            let (row, is_yawed) = (order.row.map(RowId::from_index), order.is_yawed);
            (self.order, self.cause) = (order, story.tell(None, Fact::Steered { row, is_yawed }));
        }
        let moving = self.moving.as_ref()?;
        let is_misled = |berth: usize| {
            let leg = moving.legs.binary_search_by_key(&berth, |leg| leg.0);
            let bound_for = leg.map_or(self.rests[berth], |leg| moving.legs[leg].1);
            self.running[berth] && bound_for != self.target(model, berth)
        };
        let is_over = story.now() >= moving.arrives
            || moving.legs.is_empty()
            || (has_new_row && (0..self.rests.len()).any(is_misled));
        let moving = self.moving.take_if(|_| is_over)?;
        let mut distance_m = moving.halted_m;
        for &(berth, to) in &moving.legs {
            distance_m += self.stop(&moving, (berth, to), story.now());
        }
        let ended =
            story.tell(moving.started, Fact::MoveEnded { moves: moving.floaters, distance_m });
        Some((
            ended,
            f64::from(moving.floaters) * steering.move_cost + distance_m * steering.cost_per_m,
        ))
    }

    /// Leaves a floater where it has got to, and says how far it went.
    fn stop(&mut self, moving: &Move, (berth, to): (usize, Point), now: Time) -> f64 {
        let from = self.rests[berth];
        self.rests[berth] = moving.reached(from, to, now);
        from.distance_m(self.rests[berth])
    }

    /// Starts a move if none is going on and some running turbine is out of place.
    pub(crate) fn set_off(&mut self, model: &Model, story: &mut Story) {
        if self.moving.is_some() {
            return;
        }
        let legs = (0..self.rests.len()).map(|berth| (berth, self.target(model, berth)));
        let legs: Vec<_> =
            legs.filter(|&(berth, to)| self.running[berth] && self.rests[berth] != to).collect();
        let ways_m = legs.iter().map(|&(berth, to)| self.rests[berth].distance_m(to));
        let Some(longest_m) = ways_m.reduce(f64::max) else { return };
        let steering = &model.world.steering;
        let length_s = ((60.0 * longest_m / steering.winch_m_per_min).ceil() as i64).max(1);
        let (since, arrives) = (story.now(), story.now() + length_s);
        let berths = legs.iter().map(|leg| BerthId::from_index(leg.0)).collect();
        self.moving = Some(Move {
            started: story.tell(self.cause, Fact::MoveStarted { berths, arrives }),
            since,
            arrives,
            stages: ((longest_m / steering.move_step_m).ceil() as i64).clamp(1, length_s),
            floaters: legs.len() as u32,
            legs,
            halted_m: 0.0,
        });
    }

    /// Brings the map up to date for a bin of directions. It says whether the map is another, and
    /// when the floaters next move on.
    ///
    /// A stopped turbine casts no wake, so it is mapped where its row would have it. Its losses
    /// are then what it would have produced.
    pub(crate) fn chart(&mut self, model: &Model, bin: usize, now: Time) -> (bool, Option<Time>) {
        let stage = self.moving.as_ref().map(|moving| moving.stage(now));
        let mut legs = self.moving.iter().flat_map(|moving| &moving.legs).peekable();
        let yawed_row = self.order.row.filter(|_| self.order.is_yawed);
        let mut is_another = false;
        let mut key = std::mem::take(&mut self.key);
        let mut note = |place: usize, word: u64| {
            is_another |= std::mem::replace(&mut key[place], word) != word
        };
        note(0, bin as u64);
        note(1, yawed_row.map_or(0, |row| row as u64 + 1));
        for (berth, &rest) in self.rests.iter().enumerate() {
            let at = match legs.next_if(|leg| leg.0 == berth).zip(stage) {
                Some((&(_, to), (share, _))) => rest.towards(to, share),
                None if self.running[berth] => rest,
                None => self.target(model, berth),
            };
            note(2 + 2 * berth, at.x_m.to_bits());
            note(3 + 2 * berth, at.y_m.to_bits());
        }
        self.key = key;
        if is_another {
            self.map = self.find_map(model, bin, yawed_row);
        }
        (is_another, stage.map(|(_, ends)| ends))
    }

    fn find_map(&self, model: &Model, bin: usize, yawed_row: Option<usize>) -> Arc<WakeMap> {
        let mut maps = self.maps.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(map) = maps.get(&self.key[..]) {
            return Arc::clone(map);
        }
        let (world, berths) = (&model.world, &model.sites.berths);
        if maps.len() >= MAX_MAPS.min(MAX_MAPPED_PAIRS / (berths.len() * berths.len())) {
            maps.clear();
        }
        let offsets = self.key[2..]
            .chunks(2)
            .map(|bits| Point { x_m: f64::from_bits(bits[0]), y_m: f64::from_bits(bits[1]) });
        let places: Vec<_> =
            berths.iter().zip(offsets).map(|(&berth, offset)| berth + offset).collect();
        let yaw_deg = |berth| yawed_row.map_or(0.0, |row| world.steering.table[row].yaw_deg(berth));
        let yaws_deg: Vec<_> = (0..berths.len()).map(yaw_deg).collect();
        let (law, from_deg) = (world.wakes.law(), model.directions.centre_deg(bin));
        let map =
            Arc::new(WakeMap::yawed(law.as_ref(), &places, &yaws_deg, &model.rotors, from_deg));
        maps.insert(self.key[..].into(), Arc::clone(&map));
        map
    }

    /// Notes that the turbine at a berth has stopped or started. One that stops halts where it is.
    pub(crate) fn set_running(
        &mut self,
        model: &Model,
        (berth, is_running): (usize, bool),
        cause: FactId,
        story: &mut Story,
    ) {
        self.running[berth] = is_running;
        let mut has_halted = false;
        if let Some(mut moving) = self.moving.take() {
            if let Some(leg) = moving.legs.iter().position(|leg| leg.0 == berth) {
                let leg = moving.legs.remove(leg);
                moving.halted_m += self.stop(&moving, leg, story.now());
                story.tell(cause, Fact::MoveHalted { berth: BerthId::from_index(berth) });
                has_halted = true;
            }
            self.moving = Some(moving);
        }
        if has_halted || self.rests[berth] != self.target(model, berth) {
            self.cause = if is_running { cause } else { self.cause };
            story.soon(Event::Steer);
        }
    }

    /// The next floater at a berth that has been left is moored in its middle.
    pub(crate) fn vacate(&mut self, berth: usize) {
        self.rests[berth] = Point::default();
    }
}

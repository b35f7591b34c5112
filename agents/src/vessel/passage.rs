//! Sailing from place to place.

use windmoor_engine::Time;
use windmoor_physics::geometry::Point;
use windmoor_physics::windows::common;
use windmoor_replays::terms::Place;
use windmoor_replays::{AssetId, Fact, Id, VesselId};
use windmoor_worlds::schema::passage_s;

use super::Motion;
use crate::Event;
use crate::farm::Farm;
use crate::model::Class;

impl Farm<'_, '_> {
    /// The seconds since the run began, in which windows are counted.
    #[inline]
    pub(super) fn elapsed_s(&self) -> i64 {
        self.now() - self.model.start
    }

    /// Where a place is. The hub is not on the farm's map: it is one voyage from everywhere.
    #[inline]
    pub(super) fn position(&self, place: Place) -> Option<Point> {
        match place {
            Place::Hub => None,
            Place::Berth(berth) => Some(self.model.sites.berths[berth.index()]),
            Place::Asset(asset) => {
                let definition = &self.model.assets[asset.index()].definition;
                Some(Point { x_m: definition.x_m, y_m: definition.y_m })
            }
        }
    }

    /// The time that a passage or a tow would take if it started now.
    #[inline]
    pub(super) fn passage_time_s(
        &self,
        class: &Class,
        (from, to): (Place, Place),
        is_tow: bool,
    ) -> i64 {
        if from == to {
            return 0;
        }
        let ends = self.position(from).zip(self.position(to));
        let distance_km = ends.map_or(class.voyage_km, |(from, to)| from.distance_m(to) / 1e3);
        passage_s(distance_km, class.speed_kn(is_tow, self.elapsed_s()))
    }

    /// The time that the slowest of a convoy needs to reach a place.
    #[inline]
    pub(super) fn convoy_time_s(&self, convoy: &[VesselId], to: Place) -> i64 {
        let times_s = convoy.iter().map(|&id| {
            let vessel = &self.vessels[id];
            self.passage_time_s(self.model.class(vessel.class), (vessel.place, to), false)
        });
        times_s.max().unwrap_or(0)
    }

    /// The first moment from `from_s` on at which the weather lets a convoy make a whole passage.
    #[inline]
    pub(super) fn first_sailing_s(
        &self,
        convoy: &[VesselId],
        from_s: i64,
        passage_s: i64,
    ) -> Option<i64> {
        let limits =
            convoy.iter().filter_map(|&vessel| self.conditions.transit(self.vessels[vessel].class));
        if passage_s == 0 {
            Some(from_s)
        } else {
            common(limits, from_s, passage_s).map(|calm| calm.start)
        }
    }

    /// Sends a convoy off together.
    #[inline]
    pub(super) fn depart(
        &mut self,
        convoy: &[VesselId],
        to: Place,
        arrives: Time,
        towing: Option<AssetId>,
    ) {
        for &vessel in convoy {
            self.run_bill(vessel);
            let state = &mut self.vessels[vessel];
            state.motion =
                if towing.is_some() { Motion::Towing { to } } else { Motion::Sailing { to } };
            self.story.tell(state.cause, Fact::Departed { vessel, to, arrives, towing });
        }
        // A tow ends with its spell.
        if towing.is_none() {
            self.story.at(arrives, Event::Vessel(convoy[0]));
        }
    }

    #[inline]
    pub(crate) fn arrive(&mut self, vessel: VesselId) {
        self.run_bill(vessel);
        let state = &mut self.vessels[vessel];
        if let Motion::Sailing { to } | Motion::Towing { to } = state.motion {
            (state.place, state.motion) = (to, Motion::Waiting);
            self.story.tell(state.cause, Fact::Arrived { vessel });
        }
    }

    /// Keeps a convoy where it is, until a time if one is known. Its technicians go back to the pool.
    #[inline]
    pub(super) fn lie_to(&mut self, convoy: &[VesselId], until: Option<Time>) {
        convoy.iter().for_each(|&vessel| self.vessels[vessel].motion = Motion::Waiting);
        self.carry(convoy[0], 0);
        if let Some(until) = until {
            self.story.at(until, Event::Vessel(convoy[0]));
        }
    }

    /// Sails for the hub, as soon as the weather allows.
    pub(super) fn sail_home(&mut self, convoy: &[VesselId]) {
        let (now_s, passage_s) = (self.elapsed_s(), self.convoy_time_s(convoy, Place::Hub));
        match self.first_sailing_s(convoy, now_s, passage_s) {
            Some(sailing_s) if sailing_s == now_s => {
                self.depart(convoy, Place::Hub, self.now() + passage_s, None)
            }
            later_s => self.lie_to(convoy, later_s.map(|later_s| self.model.start + later_s)),
        }
    }
}

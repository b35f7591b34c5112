//! The farm's geometry: berths, anchors and neighbours.

use std::sync::OnceLock;

use windmoor_physics::anchors::AnchorPlan;
use windmoor_physics::geometry::{Point, links};
use windmoor_replays::{BerthId, Id};
use windmoor_worlds::World;
use windmoor_worlds::schema::{Berth, Neighbours};

pub(crate) struct Sites {
    pub(crate) berths: Vec<Point>,
    pub(crate) rows: Vec<u32>,
    pub(crate) moorings: AnchorPlan,
    links: OnceLock<Vec<Vec<usize>>>,
    rotor_diameter_m: f64,
}

impl Sites {
    pub(super) fn new(world: &World) -> Self {
        let listed = world.berths();
        let berths: Vec<_> = listed.iter().map(Berth::position).collect();
        Self {
            rows: listed.iter().map(|berth| berth.row.unwrap_or(0)).collect(),
            moorings: world.anchor_plan(),
            links: OnceLock::new(),
            rotor_diameter_m: world.turbine.rotor_diameter_m,
            berths,
        }
    }

    /// Each anchor, with the berths whose lines it holds.
    pub(crate) fn anchors(&self) -> impl Iterator<Item = (Point, Box<[BerthId]>)> {
        let berth = |&line: &usize| BerthId::from_index(self.moorings.berth_and_place(line).0);
        self.moorings
            .anchors
            .iter()
            .map(move |site| (site.at, site.lines.iter().map(berth).collect()))
    }

    pub(crate) fn distance_km(&self, from: BerthId, to: BerthId) -> f64 {
        self.berths[from.index()].distance_m(self.berths[to.index()]) / 1e3
    }

    /// For each berth, whether it is at most `steps` links from `origin`.
    pub(crate) fn within_links(&self, origin: BerthId, steps: u32) -> Vec<bool> {
        let links = self.links.get_or_init(|| links(&self.berths));
        let mut reached = vec![false; self.berths.len()];
        reached[origin.index()] = true;
        let mut frontier = vec![origin.index()];
        for _ in 0..steps {
            let onward = frontier.iter().flat_map(|&berth| &links[berth]).copied();
            frontier =
                onward.filter(|&berth| !std::mem::replace(&mut reached[berth], true)).collect();
        }
        reached
    }

    /// The other berths that a rule takes in round `origin`.
    pub(crate) fn neighbours(&self, origin: BerthId, rule: Neighbours) -> Vec<BerthId> {
        let is_near = match rule {
            Neighbours::Nobody => return Vec::new(),
            Neighbours::Linked => self.within_links(origin, 1),
            Neighbours::Within(diameters) => {
                // The millimetre takes in a berth that is exactly that far by design.
                let (at, reach_m) =
                    (self.berths[origin.index()], diameters * self.rotor_diameter_m + 1e-3);
                self.berths.iter().map(|berth| berth.distance_m(at) <= reach_m).collect()
            }
        };
        let near = (0..is_near.len()).filter(|&berth| is_near[berth]).map(BerthId::from_index);
        near.filter(|&berth| berth != origin).collect()
    }
}

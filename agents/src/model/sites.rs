//! The farm's geometry: berths, anchors and neighbours.

use std::sync::OnceLock;

use windmoor_physics::geometry::{Point, first_coincident, links};
use windmoor_replays::{BerthId, Id};
use windmoor_worlds::World;
use windmoor_worlds::schema::{Berth, Neighbours};

pub(crate) struct Sites {
    pub(crate) berths: Vec<Point>,
    pub(crate) rows: Vec<u32>,
    /// Each anchor, with the berths whose lines it holds.
    pub(crate) anchors: Vec<(Point, Vec<BerthId>)>,
    links: OnceLock<Vec<Vec<usize>>>,
    rotor_diameter_m: f64,
}

impl Sites {
    pub(super) fn new(world: &World) -> Self {
        let listed = world.berths();
        let berths: Vec<_> = listed.iter().map(Berth::position).collect();
        Self {
            rows: listed.iter().map(|berth| berth.row.unwrap_or(0)).collect(),
            anchors: anchors(world, &berths),
            links: OnceLock::new(),
            rotor_diameter_m: world.turbine.rotor_diameter_m,
            berths,
        }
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

/// Anchors are numbered as they first appear, berth by berth and line by line.
fn anchors(world: &World, berths: &[Point]) -> Vec<(Point, Vec<BerthId>)> {
    let Some(moorings) = &world.moorings else { return Vec::new() };
    let lines = moorings.lines as usize;
    let end_of = |line: usize| {
        let bearing_deg = moorings.bearing_deg + 360.0 * (line % lines) as f64 / lines as f64;
        berths[line / lines].moved(bearing_deg, moorings.radius_m)
    };
    let ends: Vec<_> = (0..berths.len() * lines).map(end_of).collect();
    let mut anchors: Vec<_> = ends.iter().map(|&at| (at, Vec::new())).collect();
    for (line, first) in first_coincident(&ends, moorings.shared_within_m).into_iter().enumerate() {
        anchors[first].1.push(BerthId::from_index(line / lines));
    }
    anchors.retain(|(_, held)| !held.is_empty());
    anchors
}

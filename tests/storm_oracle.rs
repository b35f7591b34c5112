//! A plain storm that draws every variable. It reads a world's tables and shares no logic with the
//! product, so it is the oracle for the tests and the peer for the benchmark.

use rand::RngExt;
use rand_distr::StandardNormal;
use windmoor_engine::Stream;
use windmoor_worlds::World;
use windmoor_worlds::schema::{AnchorLoad, Departures, LineLoads, StateTable, Storms};

/// Metres east and north.
type Position = (f64, f64);

pub(crate) struct Oracle {
    storms: Storms,
    departures: Departures,
    lines: usize,
    /// The direction in which the storm blows.
    downwind: Position,
    berths: Vec<Position>,
    /// Each anchor, with the berth that it holds by each line.
    anchors: Vec<(Position, Vec<Option<usize>>)>,
    /// Each berth's anchors.
    anchors_of: Vec<Vec<usize>>,
    /// The table of each state, by its bits.
    tables: Vec<StateTable>,
}

/// What one storm leaves: each berth's lost lines as bits, and whether each anchor has failed.
#[derive(Clone)]
pub(crate) struct Wreck {
    pub(crate) lost: Vec<usize>,
    pub(crate) failed: Vec<bool>,
}

/// In newtons.
struct Capacities {
    segments: Vec<f64>,
    anchors: Vec<f64>,
}

fn normal(stream: &mut Stream) -> f64 {
    stream.sample(StandardNormal)
}

/// Draws from the lognormal distribution with a mean of 1 and this coefficient of variation.
fn lognormal(variation: f64) -> impl Fn(&mut Stream) -> f64 {
    let variance = libm::log(1.0 + variation * variation);
    let sigma = variance.sqrt();
    move |stream| libm::exp(sigma * normal(stream) - variance / 2.0)
}

impl Oracle {
    pub(crate) fn new(world: &World) -> Self {
        let (storms, moorings) = (world.storms.clone().unwrap(), world.moorings.as_ref().unwrap());
        let lines = moorings.lines as usize;
        let berths: Vec<_> = world.berths().iter().map(|berth| (berth.x_m, berth.y_m)).collect();
        let (mut anchors, mut anchors_of) =
            (Vec::<(Position, _)>::new(), vec![Vec::new(); berths.len()]);
        for (berth, line) in (0..berths.len() * lines).map(|index| (index / lines, index % lines)) {
            let bearing_deg = moorings.bearing_deg + 360.0 * line as f64 / lines as f64;
            let (sin, cos) = libm::sincos(bearing_deg.to_radians());
            let at = (
                berths[berth].0 + moorings.radius_m * sin,
                berths[berth].1 + moorings.radius_m * cos,
            );
            let is_there = |other: Position| libm::hypot(other.0 - at.0, other.1 - at.1) < 1.0;
            let found = anchors.iter().position(|anchor| moorings.shared && is_there(anchor.0));
            let anchor = found.unwrap_or_else(|| {
                anchors.push((at, vec![None; lines]));
                anchors.len() - 1
            });
            anchors[anchor].1[line] = Some(berth);
            anchors_of[berth].push(anchor);
        }
        let table = |state: usize| {
            let name: String = (0..lines).map(|line| (state >> line & 1).to_string()).collect();
            storms.loads.get(&name).cloned().unwrap_or_default()
        };
        Self {
            departures: storms.behaviour.departures(),
            downwind: libm::sincos((moorings.bearing_deg + 180.0).to_radians()),
            tables: (0..1 << lines).map(table).collect(),
            storms,
            lines,
            berths,
            anchors,
            anchors_of,
        }
    }

    pub(crate) fn storm(&self, factors: &[f64], stream: &mut Stream) -> Wreck {
        let (lines, anchors) = (&self.storms.lines, &self.storms.anchors);
        let (segment, anchor) = (lognormal(lines.variation), lognormal(anchors.variation));
        let segments = 0..self.berths.len() * self.lines * self.tables[0].lines[0].segments.len();
        let mut capacities = Capacities {
            segments: segments.map(|_| lines.mean_kn * 1e3 * segment(stream)).collect(),
            anchors: factors
                .iter()
                .map(|factor| factor * anchors.mean_kn * 1e3 * anchor(stream))
                .collect(),
        };
        let sound = Wreck { lost: vec![0; self.berths.len()], failed: vec![false; factors.len()] };
        let everything =
            ((0..self.berths.len()).collect::<Vec<_>>(), (0..factors.len()).collect::<Vec<_>>());
        let mut wreck = self.pass(&sound, &everything, true, &capacities, stream);
        let (mut was_hit, mut was_exposed) =
            (vec![false; self.berths.len()], vec![false; factors.len()]);
        loop {
            let is_new = |&berth: &usize| {
                wreck.lost[berth] != 0 && !std::mem::replace(&mut was_hit[berth], true)
            };
            let hit: Vec<_> = (0..self.berths.len()).filter(is_new).collect();
            if hit.is_empty() && self.departures.two_passes {
                return self.pass(&wreck, &everything, true, &capacities, stream);
            } else if hit.is_empty() {
                return wreck;
            }
            let mut exposed: Vec<_> =
                hit.iter().flat_map(|&berth| self.anchors_of[berth].clone()).collect();
            exposed.retain(|&anchor| !std::mem::replace(&mut was_exposed[anchor], true));
            exposed.iter().for_each(|&anchor| capacities.anchors[anchor] *= anchors.torsion_factor);
            wreck = self.pass(&wreck, &(hit, exposed), false, &capacities, stream);
            if self.departures.two_passes {
                return wreck;
            }
        }
    }

    /// Loads some berths and some anchors.
    fn pass(
        &self,
        before: &Wreck,
        (berths, anchors): &(Vec<usize>, Vec<usize>),
        is_intact: bool,
        capacities: &Capacities,
        stream: &mut Stream,
    ) -> Wreck {
        let mut after = before.clone();
        for &berth in berths {
            for LineLoads { line, segments, .. } in &self.tables[before.lost[berth]].lines {
                let (line, shared) = (*line as usize - 1, normal(stream));
                let first = (berth * self.lines + line) * segments.len();
                for (load, capacity) in segments.iter().zip(&capacities.segments[first..]) {
                    let score = if is_intact { shared } else { normal(stream) };
                    if self.storms.load_factor * libm::exp(load.mu + load.sigma * score)
                        >= *capacity
                    {
                        after.lost[berth] |= 1 << line;
                    }
                }
            }
        }
        for &anchor in anchors {
            if self.demand(anchor, before, is_intact, stream) >= capacities.anchors[anchor] {
                after.failed[anchor] = true;
                for (line, berth) in self.anchors[anchor].1.iter().enumerate() {
                    berth.iter().for_each(|&berth| after.lost[berth] |= 1 << line);
                }
            }
        }
        after
    }

    fn demand(&self, anchor: usize, wreck: &Wreck, is_intact: bool, stream: &mut Stream) -> f64 {
        let (at, held) = &self.anchors[anchor];
        let (mut tensions, mut pulls) = ([[0.0; 6]; 6], [(0.0, 0.0); 6]);
        for (line, berth) in
            held.iter().enumerate().filter_map(|(line, berth)| Some((line, (*berth)?)))
        {
            let table = &self.tables[wreck.lost[berth]];
            let (along, right) =
                if is_intact { (0.0, 0.0) } else { (table.downwind_m, table.sideways_m) };
            // Lines run clockwise from windward, so the last is to the right, looking downwind.
            let (east, north) = self.downwind;
            let x = self.berths[berth].0 + along * east + right * north - at.0;
            let y = self.berths[berth].1 + along * north - right * east - at.1;
            let length = (x * x + y * y).sqrt();
            pulls[line] = (x / length, y / length);
            let loads = table.lines.iter().filter(|loads| loads.line as usize == line + 1);
            for (event, load) in loads.flat_map(|loads| &loads.at_anchor).enumerate() {
                let tension = match load {
                    AnchorLoad::Slack => 0.0,
                    AnchorLoad::Normal(load) => load.mean_n + load.deviation_n * normal(stream),
                    AnchorLoad::Lognormal(load) => libm::exp(load.mu + load.sigma * normal(stream)),
                };
                tensions[line][event] = if is_intact { tension.max(0.0) } else { tension };
            }
        }
        let is_transposed = self.departures.transposed_tensions && !is_intact;
        let lengths = (0..self.lines).map(|outer| {
            let (mut x, mut y) = (0.0, 0.0);
            for inner in 0..self.lines {
                let tension =
                    if is_transposed { tensions[outer][inner] } else { tensions[inner][outer] };
                (x, y) = (x + tension * pulls[inner].0, y + tension * pulls[inner].1);
            }
            (x * x + y * y).sqrt()
        });
        self.storms.load_factor * lengths.fold(0.0, f64::max)
    }
}

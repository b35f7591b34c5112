//! One storm: a pass over the intact farm, and then passes over what the failures have exposed.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::StandardNormal;

use super::scores::{BUCKETS, Draw, Group, ItemKey, storm_key};
use super::{Capacities, Damage, Failure, Item, Lognormal, MAX_LINES, MAX_SEGMENTS, StateLoads};
use crate::anchors::AnchorPlan;

/// A force or a direction: downwind, and to the side of a berth's last line.
type Vector = (f64, f64);

/// The ways in which the authors' program departs from their paper's cascade.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CascadeRules {
    /// There are always two passes, and not as many as bring new failures.
    pub two_passes: bool,
    /// On an exposed anchor, lines and events change places.
    pub transposed_tensions: bool,
}

/// A farm's moorings and the loads on them, ready for any number of storms.
#[derive(Clone, Debug)]
pub struct Cascade {
    plan: AnchorPlan,
    loads: Vec<StateLoads>,
    capacities: Capacities,
    rules: CascadeRules,
    /// The direction in which each line pulls its anchor when the platform is in place.
    design_pulls: Vec<Vector>,
    /// The same for each state, with the platform's drift.
    pulls: Vec<Vec<Vector>>,
    single: Group,
    segments: Group,
    tensions: Group,
    /// For each bucket, the least capacity of an anchor with a factor of 1.
    least_anchor_n: Box<[f64; BUCKETS]>,
    /// For each bucket, the logarithm of the least capacity in a line.
    least_segment_ln: Box<[f64; BUCKETS]>,
    /// For each of a berth's lines and each bucket of its intact demand, how many buckets of
    /// capacity that might break.
    weak_buckets: Vec<[u16; BUCKETS]>,
    /// For each set of lines and each bucket, their greatest intact demand on an anchor.
    most_anchor_n: Vec<[f64; BUCKETS]>,
    /// For each anchor, the set of the places that its lines have at their berths.
    held: Vec<u8>,
}

/// One storm on one design.
#[derive(Clone, Copy)]
struct Blow<'a> {
    key: u64,
    factors: &'a [f64],
}

impl Blow<'_> {
    #[inline]
    fn anchor(self, anchor: usize) -> ItemKey {
        ItemKey(storm_key(self.key, 2 * anchor as u64))
    }

    #[inline]
    fn line(self, line: usize) -> ItemKey {
        ItemKey(storm_key(self.key, 2 * line as u64 + 1))
    }
}

/// The square of the length of the sum of some tensions, each along its direction.
#[inline]
fn resultant_n2(tensions: impl Iterator<Item = f64>, directions: &[Vector]) -> f64 {
    let (x, y) = tensions.zip(directions).fold((0.0, 0.0), |(x, y), (tension, along)| {
        (x + tension * along.0, y + tension * along.1)
    });
    x * x + y * y
}

/// The greatest of some forces, given their squares.
#[inline]
fn greatest_n(squares: impl Iterator<Item = f64>) -> f64 {
    squares.fold(0.0, f64::max).sqrt()
}

impl Cascade {
    /// Takes the loads of every state in the order of its bits, and the lines' reach. All lines
    /// have the same number of segments, and no anchor holds two that have the same place.
    pub fn new(
        plan: AnchorPlan,
        radius_m: f64,
        loads: Vec<StateLoads>,
        capacities: Capacities,
        rules: CascadeRules,
    ) -> Self {
        let lines = plan.lines_per_berth;
        let design_pulls: Vec<Vector> = (0..lines)
            .map(|place| libm::sincos(TAU * place as f64 / lines as f64))
            .map(|(sin, cos)| (cos, sin))
            .collect();
        let pulls = loads.iter().map(|StateLoads { offset_m, .. }| {
            let drifted = |&(x, y): &Vector| {
                let (x, y) = (x * radius_m + offset_m.0, y * radius_m + offset_m.1);
                let length_m = (x * x + y * y).sqrt().max(f64::MIN_POSITIVE);
                (x / length_m, y / length_m)
            };
            design_pulls.iter().map(drifted).collect()
        });
        let (single, segments) =
            (Group::new(1, false), Group::new(loads[0].segments[0].len(), false));
        let tensions = Group::new(lines * lines, true);
        let least_segment_ln = Box::new(segments.bounds.map(|z| capacities.segment.ln_at(-z)));
        let weak_buckets = loads[0].segments.iter().map(|line| {
            single.bounds.map(|z| {
                let most_ln = line.iter().map(|load| load.ln_at(z)).fold(f64::MIN, f64::max);
                least_segment_ln.partition_point(|&least_ln| least_ln <= most_ln) as u16
            })
        });
        let most_anchor_n = (0..1 << lines)
            .map(|held| tensions.bounds.map(|z| most_demand_n(&loads[0], &design_pulls, held, z)));
        let places = |held: &[usize]| held.iter().fold(0, |set, line| set | 1 << (line % lines));
        Self {
            pulls: pulls.collect(),
            least_anchor_n: Box::new(single.bounds.map(|z| libm::exp(capacities.anchor.ln_at(-z)))),
            weak_buckets: weak_buckets.collect(),
            least_segment_ln,
            most_anchor_n: most_anchor_n.collect(),
            held: plan.anchors.iter().map(|anchor| places(&anchor.lines)).collect(),
            plan,
            loads,
            capacities,
            rules,
            design_pulls,
            single,
            segments,
            tensions,
        }
    }

    /// The anchors and lines.
    pub fn plan(&self) -> &AnchorPlan {
        &self.plan
    }

    /// Adds what the storm with this key does to anchors with these overstrength factors.
    pub fn strike(&self, key: u64, factors: &[f64], damage: &mut Damage) {
        let blow = Blow { key, factors };
        self.load_intact(blow, Draw::FirstIntact, damage);
        if damage.hit.is_empty() && self.rules.two_passes {
            return self.load_intact(blow, Draw::SecondIntact, damage);
        }
        let mut loaded = 0;
        while loaded < damage.hit.len() {
            let newly_hit = loaded..damage.hit.len();
            loaded = if self.rules.two_passes { usize::MAX } else { newly_hit.end };
            for index in newly_hit {
                self.load_damaged(blow, damage.hit[index], damage);
            }
            end_pass(damage);
        }
    }

    #[inline(always)]
    fn load_intact(&self, blow: Blow, draw: Draw, damage: &mut Damage) {
        // Unlike `contains`, this takes many berths at a time.
        let has_vacancy = damage.is_vacant.iter().fold(false, |any, &is_vacant| any | is_vacant);
        let is_whole = damage.hit.is_empty() && !has_vacancy;
        let lines = 0..self.plan.anchor_of.len();
        for (line, weak_buckets) in lines.zip(self.weak_buckets.iter().cycle()) {
            let key = blow.line(line);
            if key.bucket(Draw::Capacity) < usize::from(weak_buckets[key.bucket(draw)]) {
                self.load_intact_line(key, line, draw, damage);
            }
        }
        let mut scores = [0.0; MAX_LINES * MAX_LINES];
        for (anchor, (&held, factor)) in self.held.iter().zip(blow.factors).enumerate() {
            let held = if is_whole { held } else { self.intact_lines(anchor, damage) };
            let key = blow.anchor(anchor);
            let most_n = self.most_anchor_n[usize::from(held)][key.bucket(draw)];
            if most_n >= (factor - damage.margin) * self.least_anchor_n[key.bucket(Draw::Capacity)]
            {
                let demand_n = self.intact_demand_n(key, draw, held, &mut scores);
                self.load_anchor(blow, anchor, demand_n, None, damage);
            }
        }
        end_pass(damage);
    }

    /// The places of those of an anchor's lines that hold an intact turbine.
    fn intact_lines(&self, anchor: usize, damage: &Damage) -> u8 {
        let lines = self.plan.anchors[anchor].lines.iter();
        lines
            .map(|&line| self.plan.berth_and_place(line))
            .filter(|&(berth, _)| !damage.is_vacant[berth] && damage.states[berth] == 0)
            .fold(0, |set, (_, place)| set | 1 << place)
    }

    /// An intact line's segments peak together.
    #[cold]
    fn load_intact_line(&self, key: ItemKey, line: usize, draw: Draw, damage: &mut Damage) {
        let (berth, place) = self.plan.berth_and_place(line);
        if damage.is_vacant[berth] || damage.states[berth] != 0 {
            return;
        }
        let score = self.single.draw(key, draw, &mut [0.0])[0];
        let segments = &self.loads[0].segments[place];
        if self.breaks(key, segments.iter().map(|load| load.ln_at(score))) {
            damage.giving_way.push(Failure { item: Item::Line(line), cause: None });
        }
    }

    /// After a drift each peaks by itself.
    #[cold]
    fn breaks_after_drift(&self, key: ItemKey, segments: &[Lognormal]) -> bool {
        let mut scores = [0.0; MAX_SEGMENTS];
        let scores = self.segments.draw(key, Draw::Damaged, &mut scores);
        self.breaks(key, segments.iter().zip(scores).map(|(load, &score)| load.ln_at(score)))
    }

    fn breaks(&self, key: ItemKey, demands_ln: impl Iterator<Item = f64>) -> bool {
        let mut weaknesses = [0.0; MAX_SEGMENTS];
        let weaknesses = self.segments.draw(key, Draw::Capacity, &mut weaknesses);
        demands_ln.zip(weaknesses).any(|(demand, z)| demand >= self.capacities.segment.ln_at(-z))
    }

    fn intact_demand_n(&self, key: ItemKey, draw: Draw, held: u8, scores: &mut [f64]) -> f64 {
        let (lines, scores) = (self.plan.lines_per_berth, self.tensions.draw(key, draw, scores));
        let in_event = |event: usize| {
            let tensions = self.loads[0].at_anchor.iter().enumerate().map(|(place, line)| {
                let is_held = held >> place & 1 == 1;
                if is_held { line[event].at(scores[place * lines + event]).max(0.0) } else { 0.0 }
            });
            resultant_n2(tensions, &self.design_pulls)
        };
        greatest_n((0..lines).map(in_event))
    }

    /// Tests an anchor against a demand, into which any loss of its capacity has been divided.
    fn load_anchor(
        &self,
        blow: Blow,
        anchor: usize,
        demand_n: f64,
        cause: Option<usize>,
        damage: &mut Damage,
    ) {
        let (key, factor) = (blow.anchor(anchor), blow.factors[anchor]);
        let bucket = key.bucket(Draw::Capacity);
        if demand_n < (factor - damage.margin) * self.least_anchor_n[bucket] {
            return;
        }
        // The least capacity two buckets on is above all in this one.
        let fails =
            self.least_anchor_n.get(bucket + 2).is_some_and(|most| demand_n >= factor * most) || {
                let weakness = self.single.draw(key, Draw::Capacity, &mut [0.0])[0];
                let needed = demand_n / libm::exp(self.capacities.anchor.ln_at(-weakness));
                if (factor - damage.margin..factor).contains(&needed) {
                    damage.close_calls.push((anchor, needed));
                }
                needed >= factor
            };
        if fails {
            damage.giving_way.push(Failure { item: Item::Anchor(anchor), cause });
        }
    }

    /// Loads a newly hit berth's remaining lines, and those of its anchors that it exposes.
    fn load_damaged(
        &self,
        blow: Blow,
        (berth, cause): (usize, Option<usize>),
        damage: &mut Damage,
    ) {
        let loads = &self.loads[usize::from(damage.states[berth])];
        for (line, segments) in self.plan.lines_of(berth).zip(&loads.segments) {
            let (key, anchor) = (blow.line(line), self.plan.anchor_of[line]);
            let score = self.segments.bounds[key.bucket(Draw::Damaged)];
            let least_ln = self.least_segment_ln[key.bucket(Draw::Capacity)];
            if segments.iter().any(|load| load.ln_at(score) >= least_ln)
                && self.breaks_after_drift(key, segments)
            {
                damage.giving_way.push(Failure { item: Item::Line(line), cause });
            }
            if !std::mem::replace(&mut damage.is_exposed[anchor], true)
                && !damage.has_failed[anchor]
            {
                let demand_n = self.exposed_demand_n(blow.anchor(anchor), anchor, damage);
                self.load_anchor(
                    blow,
                    anchor,
                    demand_n / self.capacities.torsion_factor,
                    cause,
                    damage,
                );
            }
        }
    }

    fn exposed_demand_n(&self, key: ItemKey, anchor: usize, damage: &Damage) -> f64 {
        let (lines, mut stream) = (self.plan.lines_per_berth, key.stream(Draw::Damaged));
        let held = self.plan.anchors[anchor].lines.iter().filter_map(|&line| {
            let (berth, place) = self.plan.berth_and_place(line);
            (!damage.is_vacant[berth]).then(|| (place, usize::from(damage.states[berth])))
        });
        let (mut pulls, mut forces) = ([(0.0, 0.0); MAX_LINES], [(0.0, 0.0); MAX_LINES]);
        held.clone().for_each(|(place, state)| pulls[place] = self.pulls[state][place]);
        for (place, state) in held {
            for (event, load) in self.loads[state].at_anchor[place].iter().enumerate() {
                let tension_n = load.at(stream.sample(StandardNormal));
                let (force, along) = match self.rules.transposed_tensions {
                    true => (&mut forces[place], pulls[event]),
                    false => (&mut forces[event], pulls[place]),
                };
                *force = (force.0 + tension_n * along.0, force.1 + tension_n * along.1);
            }
        }
        greatest_n(forces[..lines].iter().map(|(x, y)| x * x + y * y))
    }
}

/// All in a pass is tested against the states from before it, so its failures take effect last.
fn end_pass(damage: &mut Damage) {
    for index in 0..damage.giving_way.len() {
        damage.fail(damage.giving_way[index]);
    }
    damage.giving_way.clear();
}

/// The greatest demand of the `held` lines while no score is beyond `score` either way. A length is
/// convex, so it is greatest where each tension is at one of its ends.
fn most_demand_n(intact: &StateLoads, pulls: &[Vector], held: u8, score: f64) -> f64 {
    let in_event = |event: usize| {
        let mut ends = [[0.0; 2]; MAX_LINES];
        for (place, line) in intact.at_anchor.iter().enumerate() {
            if held >> place & 1 == 1 {
                ends[place] = [-score, score].map(|z| line[event].at(z).max(0.0));
            }
        }
        let corners = (0..=held).filter(|corner| corner & !held == 0).map(|corner| {
            let tensions =
                (0..).zip(ends).map(|(place, end)| end[usize::from(corner >> place & 1)]);
            resultant_n2(tensions, pulls)
        });
        corners.fold(0.0, f64::max)
    };
    greatest_n((0..pulls.len()).map(in_event))
}

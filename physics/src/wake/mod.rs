//! Which berth shades which in one wind direction, and how much.
//!
//! This part depends on positions and yaw angles alone, so it is worked out once for each
//! direction. [`crate::flow`] adds the wind speed and the turbines that are running.

mod deflection;
mod law;

use std::sync::OnceLock;

pub(crate) use self::deflection::{Bend, Yaw};
pub use self::law::{Coverage, Profile, WakeLaw};
pub(crate) use self::law::{Dilution, Section, momentum_deficit, overlap};
use crate::curve::{Rotor, Rotors};
use crate::flow::Inflow;
use crate::geometry::Point;

/// Berths that stand this nearly abreast do not shade each other.
pub(crate) const ABREAST_M: f64 = 1e-10;

/// One wake that falls on a berth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shade {
    pub(crate) source: u32,
    /// The factor on the square of the source's momentum deficit.
    pub(crate) weight: f64,
}

/// One wake that is young enough to add turbulence at a berth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stir {
    pub(crate) source: u32,
    pub(crate) distance_d: f64,
    pub(crate) share: f64,
}

/// One wake whose shape depends on its source's thrust, and so must be worked out in each wind.
#[derive(Clone, Debug)]
pub(crate) struct Shifting {
    pub(crate) source: u32,
    /// Infinite if the wake is too old to add turbulence.
    pub(crate) distance_d: f64,
    dilution: Dilution,
    aim: Aim,
}

#[derive(Clone, Debug)]
enum Aim {
    /// Down the wind, with this share felt.
    Straight(f64),
    /// As the deflection with this index in the map has it.
    Bent(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Deflected {
    section: Section,
    across_m: f64,
    bend: Bend,
    yaw: Yaw,
}

impl Shifting {
    /// The share that is felt and the deficit, for a thrust coefficient along the rotor's axis.
    #[inline]
    pub(crate) fn felt(&self, deflections: &[Deflected], thrust: f64) -> (f64, f64) {
        let (share, thrust) = match &self.aim {
            Aim::Straight(share) => (*share, thrust),
            Aim::Bent(index) => {
                let bent = &deflections[*index as usize];
                let thrust = thrust * bent.yaw.cos * bent.yaw.cos;
                let shift_m = bent.bend.shift_m(thrust * bent.yaw.skew());
                (bent.section.share((bent.across_m + shift_m).abs()), thrust)
            }
        };
        (share, share * self.dilution.deficit(thrust))
    }
}

/// Lists for each berth, packed end to end in any order.
///
/// A farm whose floaters move is mapped many times an hour, so no berth has a vector of its own.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    spans: Vec<[u32; 2]>,
    items: Vec<T>,
    /// Where the list that is being written starts.
    open: u32,
}

impl<T> Lists<T> {
    fn new(berths: usize) -> Self {
        Self { spans: vec![[0; 2]; berths], items: Vec::new(), open: 0 }
    }

    /// Gives a berth the items that have been pushed since the last call.
    fn close(&mut self, berth: u32) {
        let end = self.items.len() as u32;
        self.spans[berth as usize] = [std::mem::replace(&mut self.open, end), end];
    }

    fn shrunk(mut self) -> Self {
        self.items.shrink_to_fit();
        self
    }

    #[inline]
    pub(crate) fn of(&self, berth: usize) -> &[T] {
        let [start, end] = self.spans[berth];
        &self.items[start as usize..end as usize]
    }
}

impl Lists<u32> {
    /// Sorts pairs of a berth and an item into their lists, by counting.
    fn of_pairs(berths: usize, pairs: &[[u32; 2]]) -> Self {
        let mut lists = Self { items: vec![0; pairs.len()], ..Self::new(berths) };
        pairs.iter().for_each(|&[berth, _]| lists.spans[berth as usize][1] += 1);
        for span in &mut lists.spans {
            (*span, lists.open) = ([lists.open; 2], lists.open + span[1]);
        }
        for &[berth, item] in pairs {
            let end = &mut lists.spans[berth as usize][1];
            lists.items[*end as usize] = item;
            *end += 1;
        }
        lists
    }
}

/// Every wake of a layout in one wind direction. It serves flows of one turbulence model.
#[derive(Clone, Debug)]
pub struct WakeMap {
    /// Berths from upwind to downwind.
    pub(crate) order: Vec<u32>,
    pub(crate) shades: Lists<Shade>,
    pub(crate) stirs: Lists<Stir>,
    pub(crate) shifting: Option<Lists<Shifting>>,
    pub(crate) deflections: Vec<Deflected>,
    /// The places in `order` of the berths that each berth shades.
    pub(crate) shaded_ranks: Lists<u32>,
    /// The cosine of each berth's yaw.
    alignments: Vec<f64>,
    /// Where no thrust depends on the wind: the flow at 1 m/s with every turbine running.
    pub(crate) unit_flow: OnceLock<Vec<Inflow>>,
}

/// The wakes that fall on each berth, as they are found.
struct Falling {
    shades: Lists<Shade>,
    stirs: Lists<Stir>,
    shifting: Lists<Shifting>,
    deflections: Vec<Deflected>,
}

/// A turbine upwind of a berth.
struct Source<'a> {
    berth: u32,
    rotor: &'a Rotor,
    yaw: Yaw,
    distance_m: f64,
    /// How far the shaded berth is to its left, looking downwind.
    across_m: f64,
}

impl Falling {
    /// Adds a source's wake if it can reach the berth, and says whether it can.
    fn add(&mut self, law: &WakeLaw, source: &Source, target_radius_m: f64) -> bool {
        let &Source { berth, rotor, yaw, distance_m, across_m } = source;
        let radius_m = rotor.diameter_m / 2.0;
        let section = law.section([radius_m, target_radius_m], distance_m);
        let (outside_m, decay_per_m) =
            (across_m.abs() - section.reach_m(), law.deflection_decay / rotor.diameter_m);
        if outside_m >= yaw.steepest(&rotor.curve) * Bend::longest_lever_m(distance_m, decay_per_m)
        {
            return false;
        }
        let aim = if yaw.sin == 0.0 {
            Aim::Straight(section.share(across_m.abs()))
        } else {
            let bend = Bend::new(distance_m, decay_per_m);
            self.deflections.push(Deflected { section, across_m, bend, yaw });
            Aim::Bent(self.deflections.len() as u32 - 1)
        };
        // Yaw weakens the root of the thrust by its cosine, which is the same as ageing the wake.
        let distance_d = Some(distance_m / rotor.diameter_m)
            .filter(|&distance_d| distance_d < law.turbulence_reach_d)
            .map_or(f64::INFINITY, |distance_d| distance_d / yaw.cos);
        let wake = Shifting { source: berth, distance_d, dilution: section.dilution(), aim };
        let (share, factor) = match (&wake.aim, law.profile, rotor.curve.constant_thrust()) {
            (&Aim::Straight(share), Profile::Jensen(_), _) => {
                (share, share * (radius_m / section.width_m) * (radius_m / section.width_m))
            }
            (.., Some(thrust)) => {
                let (share, deficit) = wake.felt(&self.deflections, thrust);
                self.deflections.pop_if(|_| matches!(wake.aim, Aim::Bent(_)));
                (share, deficit / momentum_deficit(thrust).max(f64::MIN_POSITIVE))
            }
            (.., None) => {
                self.shifting.items.push(wake);
                return true;
            }
        };
        if share > 0.0 {
            self.shades.items.push(Shade { source: berth, weight: factor * factor });
            self.stirs.items.extend(distance_d.is_finite().then_some(Stir {
                source: berth,
                distance_d,
                share,
            }));
        }
        share > 0.0
    }
}

impl WakeMap {
    /// Maps the wakes of turbines that face the wind; with no `law`, no berth shades another.
    pub fn new(
        law: Option<&WakeLaw>,
        berths: &[Point],
        rotors: &Rotors,
        direction_deg: f64,
    ) -> Self {
        Self::yawed(law, berths, &vec![0.0; berths.len()], rotors, direction_deg)
    }

    /// The same with a yaw angle, of at most 90 degrees, for each berth. A positive one is
    /// anticlockwise seen from above, and pushes the wake to the right looking downwind.
    pub fn yawed(
        law: Option<&WakeLaw>,
        berths: &[Point],
        yaws_deg: &[f64],
        rotors: &Rotors,
        direction_deg: f64,
    ) -> Self {
        let wind = libm::sincos(direction_deg.to_radians());
        // Map coordinates run to millions of metres, which would swamp `ABREAST_M`.
        let origin = berths.first().copied().unwrap_or_default();
        let frame: Vec<_> = berths.iter().map(|&berth| (berth - origin).in_wind(wind)).collect();
        let yaws: Vec<_> = yaws_deg.iter().copied().map(Yaw::new).collect();
        let mut order: Vec<u32> = (0..berths.len() as u32).collect();
        order.sort_by(|&a, &b| frame[a as usize].0.total_cmp(&frame[b as usize].0));

        let count = berths.len();
        let mut falling = Falling {
            shades: Lists::new(count),
            stirs: Lists::new(count),
            shifting: Lists::new(count),
            deflections: Vec::new(),
        };
        let mut shaded_ranks = Vec::new();
        for (rank, &target) in order.iter().enumerate() {
            let Some(law) = law else { break };
            let (along_m, across_m) = frame[target as usize];
            let radius_m = rotors.at(target as usize).diameter_m / 2.0;
            for &berth in &order[..rank] {
                let source = Source {
                    berth,
                    rotor: rotors.at(berth as usize),
                    yaw: yaws[berth as usize],
                    distance_m: along_m - frame[berth as usize].0,
                    across_m: across_m - frame[berth as usize].1,
                };
                if source.distance_m > ABREAST_M && falling.add(law, &source, radius_m) {
                    shaded_ranks.push([berth, rank as u32]);
                }
            }
            falling.shades.close(target);
            falling.stirs.close(target);
            falling.shifting.close(target);
        }
        falling.deflections.shrink_to_fit();
        Self {
            order,
            shades: falling.shades.shrunk(),
            stirs: falling.stirs.shrunk(),
            shifting: Some(falling.shifting.shrunk()).filter(|lists| !lists.items.is_empty()),
            deflections: falling.deflections,
            shaded_ranks: Lists::of_pairs(count, &shaded_ranks),
            alignments: yaws.iter().map(|yaw| yaw.cos).collect(),
            unit_flow: OnceLock::new(),
        }
    }

    /// The part of a berth's wind that is square to its rotor, which sets power and thrust.
    #[inline]
    pub fn normal_wind_m_s(&self, berth: usize, wind_m_s: f64) -> f64 {
        wind_m_s * self.alignments[berth]
    }
}

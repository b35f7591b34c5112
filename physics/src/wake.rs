//! Jensen's wake: which berth shades which in one wind direction, and how much.
//!
//! This part depends on geometry alone, so it is worked out once for each direction.
//! [`crate::flow`] adds the wind speed and the turbines that are running.

use std::f64::consts::PI;
use std::sync::OnceLock;

use crate::curve::Rotors;
use crate::flow::Inflow;
use crate::geometry::Point;

/// How much of a wake's deficit reaches a rotor that is partly inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// All of it if the hub is inside, otherwise none.
    Hub,
    /// The share of the rotor's disc that is inside.
    Overlap,
    /// All of it as soon as the wake touches the disc.
    Touch,
}

/// The wake model and its constants.
#[derive(Clone, Copy, Debug)]
pub struct Jensen {
    /// The rule for a partly shaded rotor.
    pub coverage: Coverage,
    /// Growth of the wake's radius for each metre downwind.
    pub decay: f64,
    /// Wakes older than this many diameters add no turbulence.
    pub turbulence_reach_d: f64,
}

/// Berths that stand this nearly abreast do not shade each other.
const ABREAST_M: f64 = 1e-10;

impl Jensen {
    /// The share of the deficit felt by a rotor `offset_m` from the axis of a wake.
    fn share(&self, wake_radius_m: f64, rotor_radius_m: f64, offset_m: f64) -> f64 {
        let (wake, rotor, offset) = (wake_radius_m, rotor_radius_m, offset_m);
        match self.coverage {
            _ if offset >= wake + rotor => 0.0,
            Coverage::Touch => 1.0,
            Coverage::Hub => f64::from(offset < wake),
            Coverage::Overlap if offset <= wake - rotor => 1.0,
            Coverage::Overlap if offset <= rotor - wake => wake * wake / (rotor * rotor),
            Coverage::Overlap => {
                let half_angle = |near: f64, far: f64| {
                    let cosine =
                        (near * near + offset * offset - far * far) / (2.0 * near * offset);
                    libm::acos(cosine.clamp(-1.0, 1.0))
                };
                let (at_wake, at_rotor) = (half_angle(wake, rotor), half_angle(rotor, wake));
                let lens = at_wake * wake * wake + at_rotor * rotor * rotor
                    - wake * offset * libm::sin(at_wake);
                lens / (PI * rotor * rotor)
            }
        }
    }
}

/// One wake that falls on a berth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shade {
    pub(crate) source: u32,
    /// The square of the deficit's geometric factor.
    pub(crate) weight: f64,
}

/// One wake that is young enough to add turbulence at a berth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stir {
    pub(crate) source: u32,
    pub(crate) distance_d: f64,
    pub(crate) share: f64,
}

/// Lists for each berth, packed end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    ends: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    fn pack(lists: Vec<Vec<T>>) -> Self {
        let mut packed = Self { ends: vec![0], items: Vec::new() };
        packed.items.reserve_exact(lists.iter().map(Vec::len).sum());
        for list in lists {
            packed.items.extend(list);
            packed.ends.push(packed.items.len() as u32);
        }
        packed
    }

    #[inline]
    pub(crate) fn of(&self, berth: usize) -> &[T] {
        &self.items[self.ends[berth] as usize..self.ends[berth + 1] as usize]
    }
}

/// Every wake of a layout in one wind direction. It serves flows of one turbulence model.
#[derive(Clone, Debug)]
pub struct WakeMap {
    /// Berths from upwind to downwind.
    pub(crate) order: Vec<u32>,
    pub(crate) shades: Lists<Shade>,
    pub(crate) stirs: Lists<Stir>,
    /// The places in `order` of the berths that each berth shades.
    pub(crate) shaded_ranks: Lists<u32>,
    /// Where no thrust depends on the wind: the flow at 1 m/s with every turbine running.
    pub(crate) unit_flow: OnceLock<Vec<Inflow>>,
}

impl WakeMap {
    /// Maps the wakes of `model`; with no model, no berth shades another.
    pub fn new(
        model: Option<&Jensen>,
        berths: &[Point],
        rotors: &Rotors,
        direction_deg: f64,
    ) -> Self {
        let (sin, cos) = libm::sincos(direction_deg.to_radians());
        // Map coordinates run to millions of metres, which would swamp `ABREAST_M`.
        let origin = berths.first().copied().unwrap_or_default();
        let along_and_across = |berth: &Point| {
            let (east, north) = (berth.x_m - origin.x_m, berth.y_m - origin.y_m);
            (-east * sin - north * cos, east * cos - north * sin)
        };
        let frame: Vec<_> = berths.iter().map(along_and_across).collect();
        let mut order: Vec<u32> = (0..berths.len() as u32).collect();
        order.sort_by(|&a, &b| frame[a as usize].0.total_cmp(&frame[b as usize].0));

        let mut shades = vec![Vec::new(); berths.len()];
        let mut stirs = vec![Vec::new(); berths.len()];
        let mut shaded_ranks = vec![Vec::new(); berths.len()];
        for (rank, &target) in order.iter().enumerate() {
            let Some(model) = model else { break };
            let (along_m, across_m) = frame[target as usize];
            let target_radius_m = rotors.at(target as usize).diameter_m / 2.0;
            for &source in &order[..rank] {
                let radius_m = rotors.at(source as usize).diameter_m / 2.0;
                let distance_m = along_m - frame[source as usize].0;
                let wake_radius_m = radius_m + model.decay * distance_m;
                let share = model.share(
                    wake_radius_m,
                    target_radius_m,
                    (across_m - frame[source as usize].1).abs(),
                );
                if share <= 0.0 || distance_m <= ABREAST_M {
                    continue;
                }
                let factor = share * (radius_m / wake_radius_m) * (radius_m / wake_radius_m);
                shades[target as usize].push(Shade { source, weight: factor * factor });
                shaded_ranks[source as usize].push(rank as u32);
                let distance_d = distance_m / (2.0 * radius_m);
                if distance_d < model.turbulence_reach_d {
                    stirs[target as usize].push(Stir { source, distance_d, share });
                }
            }
        }
        Self {
            order,
            shades: Lists::pack(shades),
            stirs: Lists::pack(stirs),
            shaded_ranks: Lists::pack(shaded_ranks),
            unit_flow: OnceLock::new(),
        }
    }
}

//! Where turbines may stand, and how far they may yaw.

use super::{MARGIN_M, Pose, place};
use crate::geometry::Point;
use crate::region::Region;

/// The step that feels for an edge.
const PROBE_M: f64 = 1e-2;
/// Turbines that are too close are pushed apart at most this many times.
const MAX_PUSHES: usize = 200;

/// What ties each floater to its berth. The middle of a berth is always allowed.
pub(super) struct Tether<'a> {
    pub(super) homes: &'a [Point],
    /// The offsets that are allowed, or `None` if floaters stay put.
    pub(super) range: Option<Region>,
    /// Whether the moorings hold an offset at a yaw, of which `range` is only an outline.
    pub(super) holds: Box<dyn Fn(Point, f64) -> bool + Send + Sync + 'a>,
}

/// The limits on a farm's poses.
pub(super) struct Room<'a> {
    pub(super) boundary: Option<&'a Region>,
    pub(super) spacing_m: f64,
    pub(super) tether: Option<Tether<'a>>,
    pub(super) max_yaw_deg: f64,
}

/// The ways in which a turbine can go uphill.
#[derive(Clone, Copy, Default)]
pub(super) struct Leeway {
    /// If it is against an edge, the direction of that edge. In a corner this is zero.
    along: Option<[f64; 2]>,
    is_yaw_held: bool,
}

impl Leeway {
    /// The part of a move, or of a slope, that is within it.
    #[inline]
    pub(super) fn allow(self, [east, north, yaw]: Pose) -> Pose {
        let yaw = if self.is_yaw_held { 0.0 } else { yaw };
        let Some([x, y]) = self.along else { return [east, north, yaw] };
        let length = east * x + north * y;
        [length * x, length * y, yaw]
    }
}

impl Room<'_> {
    pub(super) fn can_move(&self) -> bool {
        self.tether.as_ref().is_none_or(|tether| tether.range.is_some())
    }

    /// The allowed place nearest to `at`, or one nearly so where two edges meet.
    #[inline]
    fn nearest(&self, berth: usize, at: Point) -> Point {
        let bounded = |at| self.boundary.map_or(at, |boundary| boundary.nearest(at));
        let Some(tether) = &self.tether else { return bounded(at) };
        let home = tether.homes[berth];
        let Some(range) = &tether.range else { return home };
        let is_near = |at: Point| range.contains(at - home);
        let tied = if is_near(at) { at } else { home + range.nearest(at - home) };
        let inside = bounded(tied);
        if inside == tied || is_near(inside) {
            return inside;
        }
        let drawn_in =
            (1..8).rev().map(|eighths| bounded(home.towards(tied, f64::from(eighths) / 8.0)));
        drawn_in.into_iter().find(|&at| is_near(at)).unwrap_or(home)
    }

    /// Brings each turbine within every limit but the spacing.
    pub(super) fn confine(&self, poses: &mut [Pose]) {
        for (berth, pose) in poses.iter_mut().enumerate() {
            let at = self.nearest(berth, place(pose));
            *pose = [at.x_m, at.y_m, pose[2].clamp(-self.max_yaw_deg, self.max_yaw_deg)];
        }
    }

    /// How a turbine can follow a slope.
    pub(super) fn leeway(&self, berth: usize, pose: &Pose, slope: &Pose) -> Leeway {
        let is_yaw_held = pose[2].abs() >= self.max_yaw_deg && pose[2] * slope[2] >= 0.0;
        let scale = PROBE_M / place(slope).distance_m(Point::default()).max(1e-100);
        let probe = place(pose) + Point { x_m: slope[0] * scale, y_m: slope[1] * scale };
        let reached = self.nearest(berth, probe);
        let along = (reached != probe || !self.can_move()).then(|| {
            let (went, went_m) = (reached - place(pose), reached.distance_m(place(pose)));
            let is_sliding = (1e-5 * PROBE_M..=PROBE_M).contains(&went_m);
            if is_sliding { [went.x_m / went_m, went.y_m / went_m] } else { [0.0; 2] }
        });
        Leeway { along, is_yaw_held }
    }

    /// Shows `meet` each pair that is nearer than the spacing and `spare_m`: its indices, the
    /// direction from the second to the first, and how much too near they are.
    fn crowded(
        &self,
        poses: &[Pose],
        spare_m: f64,
        mut meet: impl FnMut([usize; 2], [f64; 2], f64),
    ) {
        let wanted_m = self.spacing_m + spare_m;
        for (first, pose) in poses.iter().enumerate().filter(|_| self.can_move()) {
            for (second, other) in poses[..first].iter().enumerate() {
                let distance_m2 = place(pose).distance_m2(place(other));
                if distance_m2 >= wanted_m * wanted_m {
                    continue;
                }
                // Berths that are laid out too close need only come no closer.
                let homes = self.tether.as_ref().map(|tether| tether.homes);
                let laid_m = homes.map_or(wanted_m, |at| at[first].distance_m(at[second]));
                let distance_m = distance_m2.sqrt();
                let lack_m = wanted_m.min(laid_m) - distance_m;
                let away = |axis: usize| (pose[axis] - other[axis]) / distance_m;
                if lack_m > 0.0 {
                    let direction = if distance_m > 0.0 { [away(0), away(1)] } else { [1.0, 0.0] };
                    meet([first, second], direction, lack_m);
                }
            }
        }
    }

    /// A penalty of `stiffness` for each square metre by which a pair is too close. Its slopes are
    /// taken from `gradient`.
    pub(super) fn crowding(&self, poses: &[Pose], stiffness: f64, gradient: &mut [Pose]) -> f64 {
        let mut penalty = 0.0;
        self.crowded(poses, MARGIN_M, |pair, direction, lack_m| {
            penalty += stiffness * lack_m * lack_m;
            push_apart(gradient, pair, direction, 2.0 * stiffness * lack_m);
        });
        penalty
    }

    pub(super) fn is_crowded(&self, poses: &[Pose]) -> bool {
        let mut is_crowded = false;
        self.crowded(poses, MARGIN_M, |_, _, _| is_crowded = true);
        is_crowded
    }

    /// Whether a farm still keeps its limits when one turbine's yaw or move has been undone.
    pub(super) fn allows(&self, poses: &[Pose], berth: usize) -> bool {
        let is_held = self.tether.as_ref().is_none_or(|tether| {
            let offset = place(&poses[berth]) - tether.homes[berth];
            offset == Point::default() || (tether.holds)(offset, poses[berth][2])
        });
        is_held && !self.is_crowded(poses)
    }

    /// Moves turbines until they keep every limit, and says whether they do.
    pub(super) fn repair(&self, poses: &mut [Pose], must_stop: impl Fn() -> bool) -> bool {
        for _ in 0..MAX_PUSHES {
            self.confine(poses);
            self.draw_in(poses);
            if !self.is_crowded(poses) {
                return true;
            } else if must_stop() {
                break;
            }
            let before = poses.to_vec();
            self.crowded(&before, 20.0 * MARGIN_M, |pair, direction, lack_m| {
                push_apart(poses, pair, direction, 0.6 * lack_m);
            });
        }
        false
    }

    /// Brings floaters that their moorings would not hold towards their berths until they would.
    fn draw_in(&self, poses: &mut [Pose]) {
        let Some(tether) = &self.tether else { return };
        for (pose, &home) in poses.iter_mut().zip(tether.homes) {
            let is_held = |at: &Point| {
                *at == home
                    || (tether.holds)(*at - home, pose[2])
                        && self.boundary.is_none_or(|of| of.depth_m(*at) > -MARGIN_M / 10.0)
            };
            let places = [0.99, 0.97, 0.9, 0.75, 0.5].map(|share| home.towards(place(pose), share));
            let at = [place(pose)].into_iter().chain(places).find(is_held).unwrap_or(home);
            *pose = [at.x_m, at.y_m, pose[2]];
        }
    }
}

fn push_apart(poses: &mut [Pose], [first, second]: [usize; 2], direction: [f64; 2], each: f64) {
    for axis in 0..2 {
        poses[first][axis] += each * direction[axis];
        poses[second][axis] -= each * direction[axis];
    }
}

//! The mean power of like turbines with Gaussian wakes and a constant thrust, on vectors.
//!
//! No wake then depends on another, so each pair of turbines is met once, in any order. A vector
//! holds eight axes, each of which serves two opposite winds. The lanes are eight on every
//! processor, no operation is fused and the exponential is ours, so the bytes are the same on all.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

use super::energy::LEAST_SQUARES;
use super::{Pose, place};
use crate::curve::Rotor;
use crate::geometry::Point;
use crate::rose::WindRose;
use crate::wake::ABREAST_M;

const LANES: usize = 8;

/// A number for each axis, in one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

impl Lanes {
    #[inline(always)]
    fn on<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    fn of<S: Simd>(vector: f64x8<S>) -> Self {
        Self(vector.to_array())
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, vector: f64x8<S>) {
        *self = Self::of(self.on(simd) + vector);
    }

    fn sum(&self) -> f64 {
        self.0.iter().sum()
    }
}

/// The exponential of numbers from -700 to 0, to a part in 10¹³.
#[inline(always)]
fn exp<S: Simd>(power: f64x8<S>) -> f64x8<S> {
    /// Adding this leaves the nearest whole number, with an exponent's bias, in the low bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0 + 1_023.0;
    let twos = power * LOG2_E + ROUNDER;
    let r = power - (twos - ROUNDER) * LN_2;
    // Taylor's series, in Estrin's order so that its parts need not wait for each other.
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let low = (r + 1.0) + r2 * (r * (1.0 / 6.0) + 0.5);
    let middle = (r * (1.0 / 120.0) + 1.0 / 24.0) + r2 * (r * (1.0 / 5_040.0) + 1.0 / 720.0);
    let high = (r * (1.0 / 362_880.0) + 1.0 / 40_320.0)
        + r2 * (r * (1.0 / 39_916_800.0) + 1.0 / 3_628_800.0);
    (low + r4 * (middle + r4 * high)) * f64x8::from_bits(twos.to_bits() << 52)
}

/// Eight axes, and the winds that blow along each and against it.
#[derive(Clone, Debug, Default)]
struct Axes {
    sin: Lanes,
    cos: Lanes,
    /// Speeds and their shares of the time. An axis with fewer than another has shares of 0.
    speeds: [Vec<[Lanes; 2]>; 2],
}

/// The constants of a wake.
#[derive(Clone, Copy, Debug)]
struct Gauss {
    growth: f64,
    first_sigma_m: f64,
    /// The thrust coefficient times the square of `first_sigma_m`.
    thrust_m2: f64,
    /// One over the square of the widening.
    narrowing: f64,
}

/// The parts of the wake between two turbines, whichever is upwind.
#[derive(Clone, Copy, Default)]
struct Wake {
    /// One over the standard deviation.
    inverse: Lanes,
    /// The deficit on the axis, and its slope against the logarithm of `inverse`.
    depth: Lanes,
    by_inverse: Lanes,
    /// The logarithm of the square of the share that is felt, and half its slope across the wind.
    exponent: Lanes,
    lean: Lanes,
    /// That square.
    felt: Lanes,
}

impl Gauss {
    /// The wakes between one turbine and some others. Short loops let a processor work on many
    /// pairs at once, where a single long one would leave it waiting on each in turn.
    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, own: &Turbine, others: &[Turbine], wakes: &mut [Wake]) {
        let splat = |number| f64x8::splat(simd, number);
        let (zero, abreast, least, floor) =
            (splat(0.0), splat(ABREAST_M), splat(1e-100), splat(-90.0));
        for (wake, other) in wakes.iter_mut().zip(others) {
            let distance = (own.along.on(simd) - other.along.on(simd)).abs();
            let sigma = distance * self.growth + self.first_sigma_m;
            let spare = sigma * sigma - self.thrust_m2;
            let root = spare.max(least).sqrt();
            // One division serves for both.
            let over_both = splat(1.0) / (sigma * root);
            let inverse = over_both * root;
            wake.inverse = Lanes::of(inverse);
            wake.depth =
                Lanes::of(distance.simd_gt(abreast).select(splat(1.0) - root * inverse, zero));
            wake.by_inverse =
                Lanes::of(spare.simd_gt(least).select(over_both * self.thrust_m2, zero));
        }
        for (wake, other) in wakes.iter_mut().zip(others) {
            let (across, inverse) =
                (own.across.on(simd) - other.across.on(simd), wake.inverse.on(simd));
            let lean = (across * -self.narrowing) * (inverse * inverse);
            // The floor keeps far tails from the slow numbers next to zero.
            (wake.lean, wake.exponent) = (Lanes::of(lean), Lanes::of((lean * across).max(floor)));
        }
        for wake in &mut wakes[..others.len()] {
            wake.felt = Lanes::of(exp(wake.exponent.on(simd)));
        }
    }
}

/// A turbine on eight axes. Pairs are for the wind along an axis, and the wind against it.
#[derive(Clone, Copy, Default)]
struct Turbine {
    along: Lanes,
    across: Lanes,
    squares: [Lanes; 2],
    roots: [Lanes; 2],
    /// The slopes of its power against its deficit.
    by_deficit: [Lanes; 2],
    /// The slopes of the farm's power against `along` and `across`.
    slopes: [Lanes; 2],
}

/// Room that is kept from one evaluation to the next.
#[derive(Default)]
pub(super) struct Scratch {
    turbines: Vec<Turbine>,
    row: Vec<Wake>,
    /// For each pair, half the slopes of its deficit's square along and across the wind.
    pairs: Vec<[Lanes; 2]>,
}

/// A type of turbine in a wind rose.
#[derive(Clone, Debug)]
pub(super) struct Steady<'a> {
    pub(super) level: Level,
    rotor: &'a Rotor,
    gauss: Gauss,
    axes: Vec<Axes>,
}

impl<'a> Steady<'a> {
    pub(super) fn new(rotor: &'a Rotor, thrust: f64, growth: f64, rose: &WindRose) -> Self {
        let mut bearings_deg: Vec<f64> = Vec::new();
        let mut axes: Vec<Axes> = Vec::new();
        for sector in rose.sectors() {
            let opposite = bearings_deg.iter().position(|&first| first + 180.0 == sector.from_deg);
            let axis = opposite.unwrap_or(bearings_deg.len());
            axes.resize_with(axes.len().max(axis / LANES + 1), Axes::default);
            let (block, lane) = (&mut axes[axis / LANES], axis % LANES);
            let speeds = &mut block.speeds[usize::from(opposite.is_some())];
            speeds.resize(speeds.len().max(sector.speeds.len()), Default::default());
            for ([free, share], speed) in speeds.iter_mut().zip(&sector.speeds) {
                (free.0[lane], share.0[lane]) = (speed.wind_m_s, speed.share);
            }
            if opposite.is_none() {
                bearings_deg.push(sector.from_deg);
                (block.sin.0[lane], block.cos.0[lane]) = libm::sincos(sector.from_deg.to_radians());
            }
        }
        let first_sigma_m = rotor.diameter_m / 2.0 * FRAC_1_SQRT_2;
        let thrust_m2 = thrust * first_sigma_m * first_sigma_m;
        let gauss = Gauss { growth, first_sigma_m, thrust_m2, narrowing: 1.0 };
        Self { level: Level::new(), rotor, gauss, axes }
    }

    /// The mean power, with wakes that many times as wide. Its slopes are added to `gradient`.
    pub(super) fn power_w(
        &self,
        scratch: &mut Scratch,
        poses: &[Pose],
        widening: f64,
        mut gradient: Option<&mut [Pose]>,
    ) -> f64 {
        let gauss = Gauss { narrowing: 1.0 / (widening * widening), ..self.gauss };
        let mut power_w = 0.0;
        for axes in &self.axes {
            let Some(gradient) = &mut gradient else {
                power_w += dispatch!(self.level, simd => self.solve::<_, false>(simd, gauss, axes, poses, scratch));
                continue;
            };
            power_w += dispatch!(self.level, simd => self.solve::<_, true>(simd, gauss, axes, poses, scratch));
            dispatch!(self.level, simd => trace_back(simd, axes, scratch, gradient));
        }
        power_w
    }

    /// What one more turbine would add at each of some spots, if the power of the others fell in
    /// step with their wind.
    pub(super) fn gains_w(
        &self,
        scratch: &mut Scratch,
        poses: &[Pose],
        spots: &[Point],
    ) -> Vec<f64> {
        let mut gains_w = vec![0.0; spots.len()];
        let origin = poses.first().map_or_else(Point::default, place);
        for axes in &self.axes {
            dispatch!(self.level, simd => self.solve::<_, false>(simd, self.gauss, axes, poses, scratch));
            for (gain_w, &spot) in gains_w.iter_mut().zip(spots) {
                *gain_w += dispatch!(self.level, simd => {
                    self.gain_w(simd, axes, axes.turbine(simd, spot, origin), scratch)
                });
            }
        }
        gains_w
    }

    #[inline(always)]
    fn solve<S: Simd, const NOTES_SLOPES: bool>(
        &self,
        simd: S,
        gauss: Gauss,
        axes: &Axes,
        poses: &[Pose],
        Scratch { turbines, row, pairs }: &mut Scratch,
    ) -> f64 {
        let zero = f64x8::splat(simd, 0.0);
        turbines.clear();
        row.resize(poses.len(), Wake::default());
        if NOTES_SLOPES {
            pairs.resize(poses.len() * poses.len() / 2, Default::default());
        }
        let mut notes = pairs.iter_mut();
        for pose in poses {
            let mut own = axes.turbine(simd, place(pose), place(&poses[0]));
            let mut squares = [zero; 2];
            gauss.row(simd, &own, turbines, row);
            for (other, wake) in turbines.iter_mut().zip(&*row) {
                let along = own.along.on(simd) - other.along.on(simd);
                let part = wake.felt.on(simd) * wake.depth.on(simd);
                let square = part * wake.depth.on(simd);
                let behind = along.simd_gt(zero).select(square, zero);
                let ahead = square - behind;
                squares = [squares[0] + behind, squares[1] + ahead];
                other.squares[0].add(simd, ahead);
                other.squares[1].add(simd, behind);
                if NOTES_SLOPES && let Some(note) = notes.next() {
                    let by_inverse =
                        square * wake.exponent.on(simd) + part * wake.by_inverse.on(simd);
                    let narrows =
                        f64x8::splat(simd, gauss.growth).copysign(-along) * wake.inverse.on(simd);
                    *note =
                        [Lanes::of(by_inverse * narrows), Lanes::of(square * wake.lean.on(simd))];
                }
            }
            own.squares = [Lanes::of(squares[0]), Lanes::of(squares[1])];
            turbines.push(own);
        }
        let mut power_w = zero;
        for turbine in turbines {
            power_w += self.run(simd, axes, turbine);
        }
        Lanes::of(power_w).sum()
    }

    /// The power of a turbine on which every wake has been laid.
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, axes: &Axes, turbine: &mut Turbine) -> f64x8<S> {
        let zero = f64x8::splat(simd, 0.0);
        let mut total_w = zero;
        for side in 0..2 {
            let root = (turbine.squares[side].on(simd) + LEAST_SQUARES).sqrt();
            let (left, mut by_deficit) = ((-root + 1.0).max(zero), zero);
            for [free, share] in &axes.speeds[side] {
                let [power_w, slope] = self.power_and_slope(simd, free.on(simd) * left);
                total_w += share.on(simd) * power_w;
                by_deficit -= share.on(simd) * slope * free.on(simd);
            }
            (turbine.roots[side], turbine.by_deficit[side]) =
                (Lanes::of(root), Lanes::of(by_deficit));
        }
        total_w
    }

    #[inline(always)]
    fn power_and_slope<S: Simd>(&self, simd: S, wind: f64x8<S>) -> [f64x8<S>; 2] {
        let curve = &self.rotor.curve;
        if let Some((rise, cube_w)) = curve.cube()
            && wind.reduce_max() <= rise.end
        {
            let above = (wind - rise.start).max(f64x8::splat(simd, 0.0));
            return [above * above * above * cube_w, above * above * (3.0 * cube_w)];
        }
        let (mut power_w, mut slope) = (Lanes::default(), Lanes::default());
        for (lane, wind_m_s) in wind.to_array().into_iter().enumerate() {
            [power_w.0[lane], slope.0[lane]] = curve.power_and_slope(wind_m_s);
        }
        [power_w.on(simd), slope.on(simd)]
    }

    #[inline(always)]
    fn gain_w<S: Simd>(
        &self,
        simd: S,
        axes: &Axes,
        mut own: Turbine,
        scratch: &mut Scratch,
    ) -> f64 {
        let zero = f64x8::splat(simd, 0.0);
        let (mut change_w, mut squares) = (zero, [zero; 2]);
        self.gauss.row(simd, &own, &scratch.turbines, &mut scratch.row);
        for (other, wake) in scratch.turbines.iter().zip(&scratch.row) {
            let square = wake.felt.on(simd) * wake.depth.on(simd) * wake.depth.on(simd);
            let is_behind = own.along.on(simd).simd_gt(other.along.on(simd));
            let behind = is_behind.select(square, zero);
            squares = [squares[0] + behind, squares[1] + (square - behind)];
            let root = is_behind.select(other.roots[1].on(simd), other.roots[0].on(simd));
            let slope =
                is_behind.select(other.by_deficit[1].on(simd), other.by_deficit[0].on(simd));
            change_w += slope * ((root * root + square).sqrt() - root);
        }
        own.squares = [Lanes::of(squares[0]), Lanes::of(squares[1])];
        Lanes::of(self.run(simd, axes, &mut own) + change_w).sum()
    }
}

impl Axes {
    #[inline(always)]
    fn turbine<S: Simd>(&self, simd: S, at: Point, origin: Point) -> Turbine {
        let (east, north) = (at.x_m - origin.x_m, at.y_m - origin.y_m);
        let (sin, cos) = (self.sin.on(simd), self.cos.on(simd));
        let (along, across) = (sin * -east - cos * north, cos * east - sin * north);
        Turbine { along: Lanes::of(along), across: Lanes::of(across), ..Turbine::default() }
    }
}

/// Weighs the slopes of each pair by what its two turbines' winds are worth.
#[inline(always)]
fn trace_back<S: Simd>(simd: S, axes: &Axes, scratch: &mut Scratch, gradient: &mut [Pose]) {
    let (zero, mut notes) = (f64x8::splat(simd, 0.0), scratch.pairs.iter());
    for index in 0..scratch.turbines.len() {
        let (earlier, [own, ..]) = scratch.turbines.split_at_mut(index) else { break };
        // From here on these are twice the slopes against the sums of squares.
        for side in 0..2 {
            own.by_deficit[side] =
                Lanes::of(own.by_deficit[side].on(simd) / own.roots[side].on(simd));
        }
        let (worth, mut slopes) =
            ([own.by_deficit[0].on(simd), own.by_deficit[1].on(simd)], [zero; 2]);
        for (other, note) in earlier.iter_mut().zip(&mut notes) {
            let worth = own.along.on(simd).simd_gt(other.along.on(simd)).select(
                worth[0] + other.by_deficit[1].on(simd),
                worth[1] + other.by_deficit[0].on(simd),
            );
            for axis in 0..2 {
                let slope = worth * note[axis].on(simd);
                slopes[axis] += slope;
                other.slopes[axis].add(simd, -slope);
            }
        }
        own.slopes = [Lanes::of(slopes[0]), Lanes::of(slopes[1])];
    }
    let (sin, cos) = (axes.sin.on(simd), axes.cos.on(simd));
    for (slopes, turbine) in gradient.iter_mut().zip(&scratch.turbines) {
        let (along, across) = (turbine.slopes[0].on(simd), turbine.slopes[1].on(simd));
        slopes[0] += Lanes::of(across * cos - along * sin).sum();
        slopes[1] -= Lanes::of(along * cos + across * sin).sum();
    }
}

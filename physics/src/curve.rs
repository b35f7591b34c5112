//! A turbine's power and thrust against wind speed.

use std::iter::once;
use std::ops::Range;

use crate::rounding::nearest;

/// One row of a turbine's table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    /// Wind speed at the hub.
    pub wind_m_s: f64,
    /// Electrical power.
    pub power_w: f64,
    /// Thrust coefficient.
    pub thrust: f64,
}

#[derive(Clone, Copy, Debug)]
struct Segment {
    from: CurvePoint,
    to_m_s: f64,
    power_slope: f64,
    thrust_slope: f64,
}

impl Segment {
    /// Speeds at which the turbine stands still.
    fn idle(to_m_s: f64) -> Self {
        let from = CurvePoint { wind_m_s: 0.0, power_w: 0.0, thrust: 0.0 };
        Self { from, to_m_s, power_slope: 0.0, thrust_slope: 0.0 }
    }
}

/// Buckets of the lookup index for each m/s.
const BUCKETS_PER_M_S: f64 = 8.0;
/// One more bucket after these takes every other speed.
const BUCKETS: usize = 256;

/// Linear interpolation in a table, or a cubic rise to rated power, and zero outside the rows.
#[derive(Clone, Debug)]
pub struct Curve {
    /// They cover every speed, as the first and the last are idle.
    segments: Vec<Segment>,
    /// The first segment that reaches into each bucket of speeds, and its place.
    buckets: Box<[(Segment, usize); BUCKETS + 1]>,
    constant_thrust: Option<f64>,
    rated_power_w: f64,
    greatest_thrust: f64,
    /// Where power rises as a cube, and that cube's factor. All are 0 for a plain table.
    cubic_rise_m_s: Range<f64>,
    cube_w: f64,
}

impl Curve {
    /// Takes rows in rising order of speed. A constant thrust coefficient holds at every speed.
    pub fn new(points: &[CurvePoint], constant_thrust: Option<f64>) -> Self {
        let segment = |pair: &[CurvePoint]| {
            let width = pair[1].wind_m_s - pair[0].wind_m_s;
            Segment {
                from: pair[0],
                to_m_s: pair[1].wind_m_s,
                power_slope: (pair[1].power_w - pair[0].power_w) / width,
                thrust_slope: (pair[1].thrust - pair[0].thrust) / width,
            }
        };
        let (cut_in_m_s, top_m_s) = match points {
            [first, .., last] => (first.wind_m_s, last.wind_m_s),
            _ => (0.0, 0.0),
        };
        let segments: Vec<_> = once(Segment::idle(cut_in_m_s.next_down()))
            .chain(points.windows(2).map(segment))
            .chain(once(Segment::idle(f64::INFINITY)))
            .collect();
        let buckets = Box::new(std::array::from_fn(|bucket| {
            let speed = bucket as f64 / BUCKETS_PER_M_S;
            // The last row's own speed belongs to the segment that ends there.
            let is_passed =
                |s: &Segment| s.to_m_s < speed || (s.to_m_s == speed && speed < top_m_s);
            let place = if bucket < BUCKETS { segments.partition_point(is_passed) } else { 0 };
            (segments[place], place)
        }));
        let rated_power_w = points.iter().map(|point| point.power_w).fold(0.0, f64::max);
        let greatest_thrust = constant_thrust
            .unwrap_or_else(|| points.iter().map(|point| point.thrust).fold(0.0, f64::max));
        Self {
            segments,
            buckets,
            constant_thrust,
            rated_power_w,
            greatest_thrust,
            cubic_rise_m_s: 0.0..0.0,
            cube_w: 0.0,
        }
    }

    /// Makes power rise as a cube from the first row, which has none, to the second, which is rated.
    pub fn cubic(self) -> Self {
        let [_, rise, _, ..] = &self.segments[..] else { return self };
        let width_m_s = rise.to_m_s - rise.from.wind_m_s;
        let cube_w = rise.power_slope / (width_m_s * width_m_s);
        Self { cubic_rise_m_s: rise.from.wind_m_s..rise.to_m_s, cube_w, ..self }
    }

    /// If it is cubic: the speeds over which it rises, and the power 1 m/s above the first.
    #[inline]
    pub(crate) fn cube(&self) -> Option<(&Range<f64>, f64)> {
        (self.cube_w > 0.0).then_some((&self.cubic_rise_m_s, self.cube_w))
    }

    #[inline(always)]
    fn segment(&self, wind_m_s: f64) -> &Segment {
        // On the edge of a bucket this may give the one below, from which the search goes on.
        let bucket = nearest(wind_m_s * BUCKETS_PER_M_S - 0.5) as u32 as usize;
        let (first, place) = &self.buckets[bucket.min(BUCKETS)];
        if wind_m_s <= first.to_m_s {
            return first;
        }
        std::hint::cold_path();
        self.segments[*place..].iter().find(|s| wind_m_s <= s.to_m_s).unwrap_or(&self.segments[0])
    }

    /// The power at a wind speed.
    #[inline]
    pub fn power_w(&self, wind_m_s: f64) -> f64 {
        self.power_and_slope(wind_m_s)[0]
    }

    /// The thrust coefficient at a wind speed.
    #[inline]
    pub fn thrust(&self, wind_m_s: f64) -> f64 {
        self.constant_thrust.unwrap_or_else(|| {
            let s = self.segment(wind_m_s);
            (s.from.thrust + s.thrust_slope * (wind_m_s - s.from.wind_m_s)).max(0.0)
        })
    }

    /// The power, and its slope against the wind.
    #[inline(always)]
    pub(crate) fn power_and_slope(&self, wind_m_s: f64) -> [f64; 2] {
        if wind_m_s < self.cubic_rise_m_s.end {
            let above = (wind_m_s - self.cubic_rise_m_s.start).max(0.0);
            return [above * above * above * self.cube_w, above * above * (3.0 * self.cube_w)];
        }
        let s = self.segment(wind_m_s);
        [s.from.power_w + s.power_slope * (wind_m_s - s.from.wind_m_s), s.power_slope]
    }

    /// The thrust coefficient, and its slope against the wind.
    #[inline]
    pub(crate) fn thrust_and_slope(&self, wind_m_s: f64) -> [f64; 2] {
        if let Some(thrust) = self.constant_thrust {
            return [thrust, 0.0];
        }
        [self.thrust(wind_m_s), self.segment(wind_m_s).thrust_slope]
    }

    /// The thrust coefficient, if it is the same at every speed.
    pub(crate) fn constant_thrust(&self) -> Option<f64> {
        self.constant_thrust
    }

    /// The greatest thrust coefficient at any speed.
    pub(crate) fn greatest_thrust(&self) -> f64 {
        self.greatest_thrust
    }

    /// The greatest power in the table.
    pub fn rated_power_w(&self) -> f64 {
        self.rated_power_w
    }
}

/// A type of turbine, as the wind sees it.
#[derive(Clone, Debug)]
pub struct Rotor {
    /// Its diameter.
    pub diameter_m: f64,
    /// Its power and thrust.
    pub curve: Curve,
}

/// The rotors of a farm.
#[derive(Clone, Debug)]
pub struct Rotors {
    /// Each type once.
    pub types: Vec<Rotor>,
    /// For each berth, its place in `types`.
    pub type_at: Vec<usize>,
}

impl Rotors {
    /// The rotor at a berth.
    #[inline]
    pub fn at(&self, berth: usize) -> &Rotor {
        &self.types[self.type_at[berth]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_curve_is_level_from_rated_to_cut_out() {
        let rows = [(4.0, 0.0), (10.0, 8e6), (25.0, 8e6)].map(|(wind_m_s, power_w)| CurvePoint {
            wind_m_s,
            power_w,
            thrust: 0.8,
        });
        let curve = Curve::new(&rows, None).cubic();
        for (wind, power) in [(0.0, 0.0), (4.0, 0.0), (7.0, 1e6), (10.0, 8e6), (25.1, 0.0)] {
            assert!((curve.power_w(wind) - power).abs() < 1e-6, "at {wind} m/s");
        }
        assert!((101..=250).all(|tenths| curve.power_w(f64::from(tenths) / 10.0) == 8e6));
    }

    #[test]
    fn a_table_may_reach_past_the_last_bucket() {
        let rows = [0.0, 31.9, 32.0, 50.0].map(|wind_m_s| CurvePoint {
            wind_m_s,
            power_w: wind_m_s * wind_m_s,
            thrust: 0.5,
        });
        let curve = Curve::new(&rows, None);
        for (wind, power) in
            [(-1.0, 0.0), (31.95, 1_020.805), (41.0, 1_762.0), (50.0, 2_500.0), (50.1, 0.0)]
        {
            assert!((curve.power_w(wind) - power).abs() < 1e-9, "at {wind} m/s");
        }
    }

    #[test]
    fn interpolates_uneven_rows_and_is_zero_outside() {
        let rows = [(3.0, 10.0, 0.8), (3.01, 20.0, 0.8), (3.02, 40.0, 0.6), (25.0, 40.0, 0.6)]
            .map(|(wind_m_s, power_w, thrust)| CurvePoint { wind_m_s, power_w, thrust });
        let curve = Curve::new(&rows, None);
        for (wind, power) in [(2.99, 0.0), (3.0, 10.0), (3.015, 30.0), (25.0, 40.0), (25.01, 0.0)] {
            assert!((curve.power_w(wind) - power).abs() < 1e-9, "at {wind} m/s");
        }
        assert!((curve.thrust(3.015) - 0.7).abs() < 1e-9);
        assert_eq!([-1.0, 90.0].map(|wind| curve.thrust(wind)), [0.0; 2]);
        assert_eq!(Curve::new(&rows, Some(0.88)).thrust(90.0), 0.88);
    }
}

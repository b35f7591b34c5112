//! Positions on the sea, and what follows from them alone.

/// A position in metres east and north of the farm's origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// Metres east.
    pub x_m: f64,
    /// Metres north.
    pub y_m: f64,
}

impl Point {
    /// The square of the distance, for comparisons.
    #[inline]
    pub(crate) fn distance_m2(self, other: Self) -> f64 {
        let (east, north) = (self.x_m - other.x_m, self.y_m - other.y_m);
        east * east + north * north
    }

    /// The straight-line distance.
    pub fn distance_m(self, other: Self) -> f64 {
        self.distance_m2(other).sqrt()
    }

    /// The point that lies a share of the way to another.
    #[inline]
    pub fn towards(self, to: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + share * (to - from);
        Self { x_m: between(self.x_m, to.x_m), y_m: between(self.y_m, to.y_m) }
    }

    /// The point of a segment that is nearest to it.
    #[inline]
    pub(crate) fn foot(self, from: Self, to: Self) -> Self {
        let (east, north) = (to.x_m - from.x_m, to.y_m - from.y_m);
        let along = (self.x_m - from.x_m) * east + (self.y_m - from.y_m) * north;
        from.towards(to, (along / from.distance_m2(to).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
    }

    /// An offset's metres downwind and to the left, given the sine and cosine of a wind's direction.
    #[inline(always)]
    pub(crate) fn in_wind(self, (sin, cos): (f64, f64)) -> (f64, f64) {
        (-self.x_m * sin - self.y_m * cos, self.x_m * cos - self.y_m * sin)
    }

    /// The point that lies `distance_m` away on a compass bearing.
    pub fn moved(self, bearing_deg: f64, distance_m: f64) -> Self {
        let (sin, cos) = libm::sincos(bearing_deg.to_radians());
        Self { x_m: self.x_m + distance_m * sin, y_m: self.y_m + distance_m * cos }
    }
}

/// A position and an offset from it.
impl std::ops::Add for Point {
    type Output = Self;

    #[inline]
    fn add(self, offset: Self) -> Self {
        Self { x_m: self.x_m + offset.x_m, y_m: self.y_m + offset.y_m }
    }
}

/// The offset of a position from another.
impl std::ops::Sub for Point {
    type Output = Self;

    #[inline]
    fn sub(self, origin: Self) -> Self {
        Self { x_m: self.x_m - origin.x_m, y_m: self.y_m - origin.y_m }
    }
}

/// Each point's direct neighbours: those with no third point nearer to both.
///
/// This is the relative neighbourhood graph. On a rectangular grid it links the orthogonal
/// neighbours, whatever the two spacings, and it extends that idea to any layout.
pub fn links(points: &[Point]) -> Vec<Vec<usize>> {
    // Rounding must not decide between two distances that are equal by design.
    const NEARER: f64 = 1.0 - 1e-6;
    let separates = |third: Point, a: Point, b: Point| {
        third.distance_m2(a).max(third.distance_m2(b)) < a.distance_m2(b) * NEARER
    };
    let neighbours_of = |(here, &at): (usize, &Point)| {
        let mut open: Vec<usize> = (0..points.len()).filter(|&other| other != here).collect();
        let mut linked = Vec::new();
        let by_distance = |a: &usize, b: &usize| {
            at.distance_m2(points[*a]).total_cmp(&at.distance_m2(points[*b]))
        };
        while let Some(nearest) = open.iter().copied().min_by(by_distance) {
            if !points.iter().any(|&third| separates(third, at, points[nearest])) {
                linked.push(nearest);
            }
            open.retain(|&far| far != nearest && !separates(points[nearest], at, points[far]));
        }
        linked.sort_unstable();
        linked
    };
    points.iter().enumerate().map(neighbours_of).collect()
}

/// For each point, the first point that lies within `tolerance_m` of it, which may be itself.
pub fn first_coincident(points: &[Point], tolerance_m: f64) -> Vec<usize> {
    let cell_of =
        |p: Point| ((p.x_m / tolerance_m).floor() as i64, (p.y_m / tolerance_m).floor() as i64);
    let mut firsts = std::collections::BTreeMap::<_, Vec<usize>>::new();
    let mut result = Vec::with_capacity(points.len());
    for (index, &point) in points.iter().enumerate() {
        let (column, row) = cell_of(point);
        let first = (0..9)
            .filter_map(|cell| firsts.get(&(column + cell % 3 - 1, row + cell / 3 - 1)))
            .flatten()
            .copied()
            .filter(|&earlier| points[earlier].distance_m(point) < tolerance_m)
            .min();
        if first.is_none() {
            firsts.entry((column, row)).or_default().push(index);
        }
        result.push(first.unwrap_or(index));
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turned_and_stretched_grid_links_orthogonal_neighbours() {
        let at = |i: usize| {
            Point::default().moved(60.0, 9e3 * (i / 4) as f64).moved(150.0, 5e2 * (i % 4) as f64)
        };
        let links = links(&(0..12).map(at).collect::<Vec<_>>());
        assert_eq!(links[0], [1, 4]);
        assert_eq!(links[5], [1, 4, 6, 9]);
    }

    #[test]
    fn near_points_coincide_across_cells() {
        let points = [-0.1, 50.0, 0.1, 1.5, 50.0].map(|x_m| Point { x_m, y_m: 0.0 });
        assert_eq!(first_coincident(&points, 1.0), [0, 1, 0, 3, 1]);
    }
}

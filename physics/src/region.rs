//! Areas of sea: a circle, or polygons that need not be convex.

use std::f64::consts::{PI, TAU};

use crate::geometry::Point;

/// A closed area.
#[derive(Clone, Debug, PartialEq)]
pub enum Region {
    /// A centre and a radius in metres.
    Circle(Point, f64),
    /// All that is in any of some polygons, each with three corners or more and no crossed sides.
    Polygons(Vec<Vec<Point>>),
}

/// Each side of a polygon, as its two ends.
fn sides(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> + Clone {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// Twice the area of a triangle, which is negative if its corners go clockwise.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b.x_m - a.x_m) * (c.y_m - a.y_m) - (b.y_m - a.y_m) * (c.x_m - a.x_m)
}

fn signed_area_m2(corners: &[Point]) -> f64 {
    sides(corners).map(|(from, to)| turn(corners[0], from, to)).sum::<f64>() / 2.0
}

fn encloses(corners: &[Point], at: Point) -> bool {
    let passes_east = |&(from, to): &(Point, Point)| {
        (from.y_m > at.y_m) != (to.y_m > at.y_m)
            && (turn(from, to, at) > 0.0) == (to.y_m > from.y_m)
    };
    sides(corners).filter(passes_east).count() % 2 == 1
}

/// Each corner moves to where its two sides meet once both are `margin_m` further in.
fn inset(corners: &[Point], margin_m: f64) -> Vec<Point> {
    let leftwards_m = margin_m.copysign(signed_area_m2(corners));
    let left = |(from, to): (Point, Point)| {
        [from.y_m - to.y_m, to.x_m - from.x_m].map(|part| part / from.distance_m(to))
    };
    let turns = sides(corners).zip(sides(corners).cycle().skip(1));
    let moved = turns.map(|(before, after)| {
        let (a, b) = (left(before), left(after));
        let reach_m = leftwards_m / (1.0 + a[0] * b[0] + a[1] * b[1]).max(1e-9);
        after.0 + Point { x_m: (a[0] + b[0]) * reach_m, y_m: (a[1] + b[1]) * reach_m }
    });
    moved.collect()
}

/// Two sides of a polygon that meet and are not neighbours, by the indices of their first corners.
pub fn crossed_sides(corners: &[Point]) -> Option<(usize, usize)> {
    let sides: Vec<_> = sides(corners).collect();
    let meet = |(a, b): (Point, Point), (c, d): (Point, Point)| {
        let is_cut = turn(a, b, c) * turn(a, b, d) < 0.0 && turn(c, d, a) * turn(c, d, b) < 0.0;
        is_cut || a.foot(c, d) == a || c.foot(a, b) == c
    };
    let pairs = (0..sides.len()).flat_map(|later| (1..later).map(move |next| (next - 1, later)));
    pairs
        .filter(|&(first, later)| later - first < sides.len() - 1)
        .find(|&(first, later)| meet(sides[first], sides[later]))
}

impl Region {
    /// The least convex polygon round some points, unless they lie in one line.
    pub fn hull(points: &[Point]) -> Option<Self> {
        let mut points = points.to_vec();
        points.sort_by(|a, b| a.x_m.total_cmp(&b.x_m).then(a.y_m.total_cmp(&b.y_m)));
        let mut corners = Vec::new();
        for _ in 0..2 {
            let mut half: Vec<Point> = Vec::new();
            for &point in &points {
                while matches!(half[..], [.., a, b] if turn(a, b, point) <= 1e-3 * a.distance_m(point))
                {
                    half.pop();
                }
                half.push(point);
            }
            half.pop();
            corners.extend(half);
            points.reverse();
        }
        (corners.len() >= 3).then(|| Self::Polygons(vec![corners]))
    }

    /// The same with its edge moved inwards by a distance far below that of any of its features.
    pub(crate) fn inset(&self, margin_m: f64) -> Self {
        match self {
            Self::Circle(centre, radius_m) => Self::Circle(*centre, (radius_m - margin_m).max(0.0)),
            Self::Polygons(all) => {
                Self::Polygons(all.iter().map(|corners| inset(corners, margin_m)).collect())
            }
        }
    }

    /// Whether a point is within it.
    #[inline]
    pub fn contains(&self, at: Point) -> bool {
        match self {
            Self::Circle(centre, radius_m) => centre.distance_m2(at) <= radius_m * radius_m,
            Self::Polygons(all) => all.iter().any(|corners| encloses(corners, at)),
        }
    }

    fn nearest_on_edge(&self, at: Point) -> Point {
        match self {
            Self::Circle(centre, radius_m) if *centre == at => centre.moved(0.0, *radius_m),
            Self::Circle(centre, radius_m) => centre.towards(at, radius_m / centre.distance_m(at)),
            Self::Polygons(all) => {
                let feet =
                    all.iter().flat_map(|corners| sides(corners)).map(|(a, b)| at.foot(a, b));
                feet.min_by(|a, b| a.distance_m2(at).total_cmp(&b.distance_m2(at))).unwrap_or(at)
            }
        }
    }

    /// Its point that is nearest to another.
    #[inline]
    pub(crate) fn nearest(&self, at: Point) -> Point {
        if self.contains(at) { at } else { self.nearest_on_edge(at) }
    }

    /// How far inside a point is, which is negative outside.
    #[inline]
    pub fn depth_m(&self, at: Point) -> f64 {
        match self {
            Self::Circle(centre, radius_m) => radius_m - centre.distance_m(at),
            Self::Polygons(_) => {
                let distance_m = self.nearest_on_edge(at).distance_m(at);
                if self.contains(at) { distance_m } else { -distance_m }
            }
        }
    }

    /// Its area.
    pub fn area_m2(&self) -> f64 {
        match self {
            Self::Circle(_, radius_m) => PI * radius_m * radius_m,
            Self::Polygons(all) => all.iter().map(|corners| signed_area_m2(corners).abs()).sum(),
        }
    }

    pub(crate) fn perimeter_m(&self) -> f64 {
        match self {
            Self::Circle(_, radius_m) => TAU * radius_m,
            Self::Polygons(all) => {
                all.iter().flat_map(|corners| sides(corners)).map(|(a, b)| a.distance_m(b)).sum()
            }
        }
    }

    /// The point that is a share of the way round its edge. Shares above 1 go round again.
    pub(crate) fn on_edge(&self, share: f64) -> Point {
        let all = match self {
            Self::Circle(centre, radius_m) => return centre.moved(360.0 * share, *radius_m),
            Self::Polygons(all) => all,
        };
        let mut left_m = share.fract() * self.perimeter_m();
        for (from, to) in all.iter().flat_map(|corners| sides(corners)) {
            let length_m = from.distance_m(to);
            if left_m < length_m {
                return from.towards(to, left_m / length_m);
            }
            left_m -= length_m;
        }
        all[0][0]
    }

    /// Closed lines that draw it.
    pub fn outlines(&self) -> Vec<Vec<Point>> {
        match self {
            Self::Circle(..) => {
                vec![(0..=90).map(|at| self.on_edge(f64::from(at) / 90.0)).collect()]
            }
            Self::Polygons(all) => all.iter().map(|ring| [ring, &ring[..1]].concat()).collect(),
        }
    }

    /// The centre and the radius of a circle that holds it.
    pub(crate) fn bounds(&self) -> (Point, f64) {
        let corners = match self {
            Self::Circle(centre, radius_m) => return (*centre, *radius_m),
            Self::Polygons(all) => all.iter().flatten(),
        };
        let middle = |of: fn(&Point) -> f64| {
            let ends = [f64::min, f64::max].map(|end| corners.clone().map(of).reduce(end));
            f64::midpoint(ends[0].unwrap_or(0.0), ends[1].unwrap_or(0.0))
        };
        let centre = Point { x_m: middle(|at| at.x_m), y_m: middle(|at| at.y_m) };
        (centre, corners.map(|at| at.distance_m(centre)).fold(0.0, f64::max))
    }

    /// No more points than this can stand in it that far apart, by Oler's inequality.
    pub fn most_points(&self, spacing_m: f64) -> usize {
        let parts = if let Self::Polygons(all) = self { all.len() } else { 1 };
        let within = self.area_m2() / (spacing_m * spacing_m) / 0.75_f64.sqrt();
        ((within + self.perimeter_m() / (2.0 * spacing_m)) as usize).saturating_add(parts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(pairs: &[(f64, f64)]) -> Vec<Point> {
        pairs.iter().map(|&(x_m, y_m)| Point { x_m, y_m }).collect()
    }

    #[test]
    fn a_notch_is_outside_whichever_way_the_corners_go() {
        let mut corners = points(&[(0., 0.), (9., 0.), (9., 3.), (3., 3.), (3., 9.), (0., 9.)]);
        for _ in 0..2 {
            let region = Region::Polygons(vec![corners.clone()]);
            let [notch, arm, afar] = points(&[(4., 7.), (7., 1.), (12., -5.)])[..] else {
                panic!()
            };
            assert_eq!((region.area_m2(), region.perimeter_m()), (45.0, 36.0));
            assert_eq!([notch, arm].map(|at| region.depth_m(at)), [-1.0, 1.0]);
            for outside in [notch, afar] {
                assert!((region.depth_m(region.inset(0.01).nearest(outside)) - 0.01).abs() < 1e-12);
            }
            assert_eq!(crossed_sides(&corners), None);
            corners.reverse();
        }
        assert_eq!(Region::hull(&corners).unwrap().area_m2(), 63.0);
        assert_eq!(Region::hull(&points(&[(0., 0.), (1., 1.), (2., 2.)])), None);
        assert_eq!(crossed_sides(&points(&[(0., 0.), (1., 1.), (1., 0.), (0., 1.)])), Some((0, 2)));
    }
}

//! The limits on a layout, and the winds over which its annual energy is summed.

use windmoor_physics::geometry::Point;
use windmoor_physics::region::{Region, crossed_sides};
use windmoor_physics::rose::{self, Sector, Speed};

use super::{BEARING, COORDINATE_M, Position, WIND_M_S, World};
use crate::notation::Bounds;

/// The most corners of a boundary, in all its polygons.
const MAX_CORNERS: usize = 2_000;
/// The most directions of a wind rose.
pub(crate) const MAX_DIRECTIONS: usize = 3_600;

const FREQUENCY: Bounds = 0.0..=1e9;

section! {
    /// Where `optimize layout` may put turbines.
    pub struct Siting {
        /// Hubs stay inside it. With none, a new layout stays inside the outline of the old.
        boundary: Option<Boundary> = None;
        /// The least distance between two hubs, in diameters of the largest rotor.
        min_spacing_d: f64 = 2.0, in 1.0..=100.0;
    }
}

choice! {
    /// The edge of a site.
    pub enum Boundary {
        /// A circle.
        Circle(Circle),
        /// A polygon's corners, in order either way round. It need not be convex.
        Polygon(Vec<Position>),
        /// Several such, of which a turbine may be in any.
        Polygons(Vec<Vec<Position>>),
    }
}

section! {
    /// A circular site.
    pub struct Circle {
        /// Its radius.
        radius_m: f64, in 1.0..=1e6;
        /// Its centre's metres east.
        x_m: f64 = 0.0, in COORDINATE_M;
        /// Its centre's metres north.
        y_m: f64 = 0.0, in COORDINATE_M;
    }
}

section! {
    /// How often each wind blows at hub height.
    pub struct WindRose {
        /// Its sectors.
        sectors: Vec<RoseSector>;
        /// Each sector is summed over this many directions, spread across an equal share of the
        /// compass. With 1 it is one exact direction.
        directions_per_sector: u32 = 1, in 1.0..=360.0;
    }
}

section! {
    /// The winds from one direction.
    pub struct RoseSector as row {
        /// Where they come from.
        from_deg: f64, in BEARING;
        /// How often they blow, relative to the other sectors.
        frequency: f64, in FREQUENCY;
        /// How fast they are.
        speeds: Speeds, in WIND_M_S;
    }
}

choice! {
    /// The speeds of a sector.
    pub enum Speeds {
        /// Always this speed.
        Steady(f64),
        /// A Weibull distribution.
        Weibull(WeibullWind),
        /// Some speeds, and how often each blows.
        Table(Vec<SpeedRow>),
    }
}

section! {
    /// A Weibull distribution of wind speeds.
    pub struct WeibullWind as row {
        /// Its scale, often called A.
        scale_m_s: f64, in WIND_M_S;
        /// Its shape, often called k.
        shape: f64, in 0.5..=1_000.0;
    }
}

section! {
    /// One speed of a sector.
    pub struct SpeedRow as row {
        /// The speed.
        wind_m_s: f64, in WIND_M_S;
        /// How often it blows, relative to the sector's other speeds.
        frequency: f64, in FREQUENCY;
    }
}

impl Boundary {
    /// What is wrong with its polygons, each with its cure.
    pub(crate) fn faults(&self) -> Vec<(String, String)> {
        let Region::Polygons(polygons) = self.region() else { return Vec::new() };
        let count: usize = polygons.iter().map(Vec::len).sum();
        if polygons.is_empty() || count > MAX_CORNERS {
            let cure = format!("give from 3 to {MAX_CORNERS}");
            return vec![(format!("the boundary has {count} corners"), cure)];
        }
        let fault = |(number, corners): (u32, Vec<Point>)| {
            if let Some(sides) = crossed_sides(&corners) {
                let [a, b] = [sides.0, sides.1].map(|side| corners[side]);
                let message = format!(
                    "in polygon {number}, the sides from ({}, {}) and from ({}, {}) cross",
                    a.x_m, a.y_m, b.x_m, b.y_m
                );
                return Some((message, "list the corners in order round the edge".to_owned()));
            }
            let cure = "give three corners or more that are not in one line";
            let is_flat = Region::Polygons(vec![corners]).area_m2() < 1.0;
            is_flat.then(|| (format!("polygon {number} has no area"), cure.to_owned()))
        };
        (1..).zip(polygons).filter_map(fault).collect()
    }

    /// The area within it. A corner that repeats the one before counts once.
    pub fn region(&self) -> Region {
        let corners = |ring: &Vec<Position>| {
            let mut corners: Vec<_> =
                ring.iter().map(|at| Point { x_m: at.x_m, y_m: at.y_m }).collect();
            corners.dedup();
            if corners.len() > 1 && corners.first() == corners.last() {
                corners.pop();
            }
            corners
        };
        match self {
            &Self::Circle(Circle { radius_m, x_m, y_m }) => {
                Region::Circle(Point { x_m, y_m }, radius_m)
            }
            Self::Polygon(ring) => Region::Polygons(vec![corners(ring)]),
            Self::Polygons(rings) => Region::Polygons(rings.iter().map(corners).collect()),
        }
    }
}

impl RoseSector {
    fn speeds(&self) -> Vec<Speed> {
        match &self.speeds {
            &Speeds::Steady(wind_m_s) => vec![Speed { wind_m_s, share: self.frequency }],
            Speeds::Weibull(wind) => {
                Speed::weibull(&[(wind.scale_m_s, wind.shape, self.frequency)])
            }
            Speeds::Table(rows) => {
                let total: f64 = rows.iter().map(|row| row.frequency).sum();
                let share =
                    |row: &SpeedRow| self.frequency * row.frequency / total.max(f64::MIN_POSITIVE);
                rows.iter().map(|row| Speed { wind_m_s: row.wind_m_s, share: share(row) }).collect()
            }
        }
    }
}

impl From<&WindRose> for rose::WindRose {
    fn from(input: &WindRose) -> Self {
        let count = input.directions_per_sector;
        let step_deg = 360.0 / input.sectors.len() as f64 / f64::from(count);
        Self::new(input.sectors.iter().flat_map(|sector| {
            let speeds = sector.speeds();
            (0..count).map(move |step| Sector {
                from_deg: sector.from_deg
                    + (f64::from(step) - f64::from(count - 1) / 2.0) * step_deg,
                speeds: speeds.clone(),
            })
        }))
    }
}

impl World {
    /// The diameter of the largest rotor at any berth.
    pub fn largest_diameter_m(&self) -> f64 {
        let rotors = self.rotors();
        rotors.type_at.iter().map(|&of| rotors.types[of].diameter_m).fold(0.0, f64::max)
    }
}

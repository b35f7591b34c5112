use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::geometry::Point;

const CHAIN: Line = Line { weight_n_per_m: 5_844.117996654215, ea_n: 3.27e9 };

/// The VolturnUS-S, with any number of lines.
fn floater(lines: u32) -> Mooring {
    let heading = |line| Point::default().moved(270.0 + f64::from(360 * line / lines), 1.0);
    Mooring {
        line: CHAIN,
        headings: (0..lines).map(heading).collect(),
        anchor_radius_m: 837.6,
        fairlead_radius_m: 58.0,
        height_m: 186.0,
        min_h_n: CHAIN.solve(779.6, 186.0, 850.0).h_n,
        max_tension_n: 22_286e3,
    }
}

struct Draws(Xoshiro256PlusPlus);

impl Draws {
    fn new() -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(1))
    }

    fn even(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// Evenly between two powers of ten.
    fn wild(&mut self, low: f64, high: f64) -> f64 {
        libm::pow(10.0, self.even(low, high))
    }
}

/// The span and height of a solved line, by the textbook's equations.
fn ends_m(of: Line, line: &Catenary) -> (f64, f64) {
    let Catenary { h_n, v_fairlead_n: v_n, v_anchor_n, length_m, laid_m, .. } = *line;
    let hanging_m = if laid_m > 0.0 { v_n / of.weight_n_per_m } else { length_m };
    let arc = libm::asinh(v_n / h_n) - libm::asinh(v_anchor_n / h_n);
    let tensions_n = line.tension_n() + libm::hypot(h_n, v_anchor_n);
    (
        laid_m + h_n / of.weight_n_per_m * arc + h_n * length_m / of.ea_n,
        (v_n + v_anchor_n) * hanging_m * (1.0 / tensions_n + 0.5 / of.ea_n),
    )
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}

#[test]
fn a_line_has_its_closed_forms() {
    // One that does not stretch, and leaves the sea bed as cosh(x / 100 m).
    let stiff = Line { weight_n_per_m: 1e3, ea_n: 1e18 };
    let (hanging_m, height_m) = (100.0 * libm::sinh(1.0), 100.0 * (libm::cosh(1.0) - 1.0));
    let line = stiff.solve(400.0, height_m, 300.0 + hanging_m);
    assert_near(line.h_n, 1e5, 1e-4);
    assert_near(line.laid_m, 300.0, 1e-7);
    // A rod along the sea bed, and one that stands upright.
    assert_near(CHAIN.solve(101.0, 0.0, 100.0).h_n, 3.27e7, 1e-3);
    let upright = CHAIN.solve(0.0, 101.0, 100.0);
    assert_eq!((upright.regime, upright.h_n), (Regime::Taut, 0.0));
    assert_near(upright.v_anchor_n, 3.27e7 - 50.0 * CHAIN.weight_n_per_m, 1e-3);
}

#[test]
fn a_line_passes_through_every_regime_as_it_is_drawn_out() {
    let regimes = [664.0, 664.1, 825.6, 825.7, 829.3, 829.5].map(|x| CHAIN.solve(x, 186.0, 850.0));
    let names = regimes.map(|line| line.regime.name());
    assert_eq!(names, ["slack", "touchdown", "touchdown", "suspended", "suspended", "taut"]);
    assert!(regimes.is_sorted_by(|a, b| a.h_n < b.h_n));
}

#[test]
fn any_real_line_ends_where_it_should_with_the_stiffness_of_its_differences() {
    let mut draws = Draws::new();
    let mut seen = [0; 4];
    for _ in 0..20_000 {
        let of = Line { weight_n_per_m: draws.wild(0.0, 4.0), ea_n: draws.wild(6.0, 10.0) };
        let (length_m, angle) = (draws.wild(1.0, 3.7), draws.even(0.01, 1.56));
        let chord_m = length_m * (1.0 + draws.wild(-6.0, 0.0) * draws.even(-0.5, 0.3));
        let (span_m, height_m) = (chord_m * libm::cos(angle), chord_m * libm::sin(angle));
        let line = of.solve(span_m, height_m, length_m);
        seen[line.regime as usize] += 1;
        if line.regime == Regime::Slack {
            assert!(line.laid_m >= span_m * (1.0 - 1e-12));
            continue;
        }
        let ends = ends_m(of, &line);
        assert_near(ends.0, span_m, 1e-8 * length_m);
        assert_near(ends.1, height_m, 1e-8 * length_m);
        let (step_m, stiffness) = (1e-9 * length_m, of.stiffness(&line));
        let [wider, higher] = [(step_m, 0.0), (0.0, step_m)]
            .map(|(x_m, z_m)| of.solve(span_m + x_m, height_m + z_m, length_m));
        for (change_n, slope) in [
            (wider.h_n - line.h_n, stiffness.dh_dspan),
            (higher.h_n - line.h_n, stiffness.dh_dheight),
            (higher.v_fairlead_n - line.v_fairlead_n, stiffness.dv_dheight),
        ] {
            assert_near(change_n / step_m, slope, 0.01 * (slope + stiffness.dh_dspan));
        }
    }
    assert!(seen.iter().all(|&count| count > 300), "{seen:?}");
}

#[test]
fn no_wild_line_gives_anything_but_numbers() {
    let mut draws = Draws::new();
    for case in 0..200_000 {
        let of = Line { weight_n_per_m: draws.wild(-6.0, 9.0), ea_n: draws.wild(-3.0, 18.0) };
        let [mut span_m, mut height_m, mut length_m] = [(); 3].map(|()| draws.wild(-6.0, 7.0));
        match case % 8 {
            0 => span_m = 0.0,
            1 => height_m = 0.0,
            2 => length_m = libm::hypot(span_m, height_m),
            3 => length_m = span_m + height_m,
            4 => (span_m, length_m) = (0.0, height_m),
            _ => {}
        }
        let line = of.solve(span_m, height_m, length_m);
        let stiffness = of.stiffness(&line);
        let figures = [line.h_n, line.v_fairlead_n, line.v_anchor_n, line.laid_m];
        let mut figures = figures.into_iter().chain([stiffness.dh_dspan, stiffness.dh_dheight]);
        assert!(
            figures.all(|figure| figure.is_finite() && figure >= 0.0) && stiffness.dv_dheight > 0.0,
            "{of:?} {span_m} {height_m} {line:?} {stiffness:?}"
        );
    }
}

#[test]
fn the_floater_has_the_offsets_that_moorpy_gives() {
    for (towards_deg, x_m, y_m) in [(15.0, 18.002, 8.041), (90.0, 4.256, 22.233)] {
        let rest = floater(3).equilibrium(Force::towards(1.7e6, towards_deg), &[850.0; 3]).unwrap();
        assert_near(rest.pose.at.distance_m(Point { x_m, y_m }), 0.0, 1e-3);
    }
    assert_near(floater(3).balance(Pose::default(), &[850.0; 3]).stiffness[0][0], 71_915.0, 0.5);
}

#[test]
fn any_floater_comes_to_rest() {
    let mut draws = Draws::new();
    for case in 0..3_000 {
        let anchor_radius_m = draws.wild(1.0, 4.0);
        let mooring = Mooring {
            line: Line { weight_n_per_m: draws.wild(1.0, 4.0), ea_n: draws.wild(6.0, 10.0) },
            anchor_radius_m,
            fairlead_radius_m: anchor_radius_m * draws.even(-0.05, 0.3).max(0.0),
            height_m: anchor_radius_m * draws.wild(-1.5, 0.3),
            ..floater(1 + case % 6)
        };
        let chords_m = mooring.chords_m(Pose::default());
        let lengths_m: Vec<_> = chords_m.map(|chord_m| chord_m * draws.even(0.9, 1.6)).collect();
        let thrust = Force::towards(draws.wild(2.0, 8.0), draws.even(0.0, 360.0));
        let rest = mooring.equilibrium(thrust, &lengths_m);
        let rest = rest.unwrap_or_else(|| panic!("{mooring:?} {lengths_m:?} {thrust:?}"));
        let left_n = libm::hypot(rest.pull[0] + thrust.x_n, rest.pull[1] + thrust.y_n);
        assert!(left_n < 1e-6 * rest.lines.iter().map(|line| line.h_n).sum::<f64>());
    }
}

#[test]
fn the_lengths_for_a_place_bring_the_floater_there() {
    let mut draws = Draws::new();
    let mut held = 0;
    for case in 0..3_000 {
        let mooring = floater(3 + case % 4);
        // Opposite lines are parallel in the middle, and on the axes.
        let [x_m, y_m] =
            [5, 7].map(|every| draws.even(-600.0, 600.0) * f64::from(case % every != 0));
        let thrust = Force::towards(draws.even(-3e5, 3e6).max(0.0), draws.even(0.0, 360.0));
        let Ok(hold) = mooring.hold(Point { x_m, y_m }, thrust) else { continue };
        held += 1;
        let rest = mooring.equilibrium(thrust, &hold.lengths_m()).unwrap();
        assert_near(rest.pose.at.distance_m(Point { x_m, y_m }), 0.0, 1e-5);
        let least_n = rest.lines.iter().map(|line| line.h_n).fold(f64::INFINITY, f64::min);
        assert_near(least_n, mooring.min_h_n, 1.0);
        assert!(rest.lines.iter().all(|line| line.v_anchor_n < 1.0));
    }
    assert!(held > 1_000, "{held}");
}

#[test]
fn a_place_that_cannot_be_held_says_why() {
    let (mooring, thrust) = (floater(3), Force::of_rotor(1.7e6, 270.0, 0.0));
    let on_axis = |x_m| Point { x_m, y_m: 0.0 };
    assert_eq!(mooring.hold(on_axis(500.0), thrust), Err(Unholdable::Outside));
    assert_eq!(mooring.hold(on_axis(f64::NAN), thrust), Err(Unholdable::Outside));
    assert_eq!(mooring.hold(on_axis(-600.0), thrust), Err(Unholdable::Uplift(0)));
    assert_eq!(floater(2).hold(on_axis(0.0), thrust), Err(Unholdable::Outside));
    let weak = Mooring { max_tension_n: 3e6, ..floater(3) };
    assert!(matches!(weak.hold(on_axis(0.0), thrust), Err(Unholdable::Overload(0, _))));

    let reach = Reach::new(&mooring, thrust);
    let wanted = Point { x_m: -500.0, y_m: 90.0 };
    let nearest = reach.nearest(wanted).unwrap();
    assert!(mooring.can_hold(nearest, thrust));
    for bearing_deg in (0..360).map(f64::from) {
        let nearer = wanted.moved(bearing_deg, wanted.distance_m(nearest) - 0.5);
        assert!(!mooring.can_hold(nearer, thrust));
        assert!(
            mooring.can_hold(Point::default().moved(bearing_deg, reach.radius_m() - 0.1), thrust)
        );
    }
}

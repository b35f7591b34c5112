//! One elastic catenary.
//!
//! The usual two equations in two tensions come down to one in each regime. On the sea bed, the
//! height gives the vertical tension in closed form for any horizontal one. Clear of it, both
//! follow from the line's turn: half the change in `asinh(slope)` from anchor to fairlead.

use super::root::rising_root;

/// No line turns further than this, whose `sinh` can still be squared.
const MAX_TURN: f64 = 300.0;
/// More than `asinh` of any number.
const MAX_ASINH: f64 = 750.0;

/// What a line is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// Its weight in water, for each unstretched metre. It is positive.
    pub weight_n_per_m: f64,
    /// Its axial stiffness, which is positive.
    pub ea_n: f64,
}

/// How a line hangs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    /// Straight down, with the rest loose on the sea bed.
    Slack,
    /// In a curve that meets the sea bed.
    Touchdown,
    /// Clear of the sea bed, so that it lifts its anchor.
    Suspended,
    /// Suspended, and shorter than the distance between its ends.
    Taut,
}

/// A line at rest between its anchor and its fairlead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Catenary {
    /// How it hangs.
    pub regime: Regime,
    /// Its unstretched length.
    pub length_m: f64,
    /// The horizontal tension, which is the same all along.
    pub h_n: f64,
    /// The downward pull on the fairlead.
    pub v_fairlead_n: f64,
    /// The upward pull on the anchor.
    pub v_anchor_n: f64,
    /// The unstretched length that lies on the sea bed.
    pub laid_m: f64,
}

/// How the tensions at a fairlead change as it moves, in N/m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineStiffness {
    /// The horizontal tension with the span.
    pub dh_dspan: f64,
    /// The horizontal tension with the height, which is also the vertical with the span.
    pub dh_dheight: f64,
    /// The vertical tension with the height. It is infinite for a tight line with no height.
    pub dv_dheight: f64,
}

impl Regime {
    /// Its name in tables.
    pub fn name(self) -> &'static str {
        ["slack", "touchdown", "suspended", "taut"][self as usize]
    }
}

impl Catenary {
    /// The tension at the fairlead, which is the greatest in the line.
    pub fn tension_n(&self) -> f64 {
        (self.h_n * self.h_n + self.v_fairlead_n * self.v_fairlead_n).sqrt()
    }
}

/// The hanging part of a line that leaves the sea bed level.
struct Hanging {
    v_n: f64,
    /// The tension at the fairlead less the horizontal one.
    excess_n: f64,
    /// `asinh(V / H)`, or 0 with no horizontal tension.
    arc: f64,
}

impl Line {
    /// The line of an unstretched length whose fairlead is `span_m` from its anchor and `height_m`
    /// above it. Neither is negative.
    pub fn solve(self, span_m: f64, height_m: f64, length_m: f64) -> Catenary {
        let Self { weight_n_per_m: weight, ea_n } = self;
        let plumb_m = 2.0 * height_m / (1.0 + (1.0 + 2.0 * weight * height_m / ea_n).sqrt());
        let drawn_m = span_m - (length_m - plumb_m);
        if drawn_m <= 0.0 {
            return self.on_the_bed(0.0, weight * plumb_m, length_m);
        }
        // With its whole weight on the fairlead, the line is about to lift its anchor.
        let whole_n = weight * length_m;
        let excess_n = weight * height_m - whole_n * whole_n / (2.0 * ea_n);
        let mut most_n = ea_n * drawn_m / length_m;
        if excess_n > 0.0 {
            let lifting_n = (whole_n - excess_n) * (whole_n + excess_n) / (2.0 * excess_n);
            let arc = libm::log1p((whole_n + excess_n) / lifting_n);
            if lifting_n <= 0.0 || span_m >= lifting_n * (arc / weight + length_m / ea_n) {
                return self.suspended(span_m, height_m, length_m);
            }
            most_n = most_n.min(lifting_n);
        }
        let least_n = drawn_m / (MAX_ASINH / weight + length_m / ea_n);
        let guess_n = self.touchdown_guess_n(span_m, height_m, length_m);
        let h_n = rising_root((least_n.min(most_n), most_n), guess_n, |h_n| {
            let Hanging { v_n, excess_n, arc } = self.hanging(h_n, height_m);
            let gap_m = length_m - span_m + (h_n * arc - v_n) / weight + h_n * length_m / ea_n;
            let tension_n = h_n + excess_n;
            let sinking = excess_n / (2.0 * h_n + excess_n) * ea_n / (ea_n + tension_n);
            (gap_m, (arc - v_n / tension_n * (1.0 + sinking)) / weight + length_m / ea_n)
        });
        self.on_the_bed(h_n, self.hanging_v_n(h_n, height_m).0, length_m)
    }

    /// The line that has this horizontal tension and no uplift, unless the span is too short for it
    /// to come down to the sea bed.
    pub(crate) fn with_tension(self, span_m: f64, height_m: f64, h_n: f64) -> Option<Catenary> {
        let Hanging { v_n, arc, .. } = self.hanging(h_n, height_m);
        let length_m = (span_m + (v_n - h_n * arc) / self.weight_n_per_m) / (1.0 + h_n / self.ea_n);
        (length_m * self.weight_n_per_m >= v_n).then(|| self.on_the_bed(h_n, v_n, length_m))
    }

    fn on_the_bed(self, h_n: f64, v_fairlead_n: f64, length_m: f64) -> Catenary {
        let regime = if h_n > 0.0 { Regime::Touchdown } else { Regime::Slack };
        let laid_m = (length_m - v_fairlead_n / self.weight_n_per_m).max(0.0);
        Catenary { regime, length_m, h_n, v_fairlead_n, v_anchor_n: 0.0, laid_m }
    }

    /// The height gives `(T + EA)² = (H + EA)² + 2 EA w Z`. This returns `V` and `T - H`.
    #[inline(always)]
    fn hanging_v_n(self, h_n: f64, height_m: f64) -> (f64, f64) {
        let (lift, base_n) = (2.0 * self.ea_n * self.weight_n_per_m * height_m, h_n + self.ea_n);
        let excess_n = lift / (base_n + (base_n * base_n + lift).sqrt());
        ((excess_n * (2.0 * h_n + excess_n)).sqrt(), excess_n)
    }

    #[inline(always)]
    fn hanging(self, h_n: f64, height_m: f64) -> Hanging {
        let (v_n, excess_n) = self.hanging_v_n(h_n, height_m);
        let arc = if h_n > 0.0 { libm::log1p((v_n + excess_n) / h_n) } else { 0.0 };
        Hanging { v_n, excess_n, arc }
    }

    /// From the first terms of the series for a line that does not stretch.
    fn touchdown_guess_n(self, span_m: f64, height_m: f64, length_m: f64) -> f64 {
        let spare = (length_m - span_m) / height_m;
        let shape = (2.0 / (9.0 * spare * spare) - 0.3).max((1.0 - spare) / 4.0);
        if spare > 0.0 { shape * self.weight_n_per_m * height_m } else { f64::INFINITY }
    }

    /// With `t` the turn and `e = w L / 2 EA`, the ends are where they should be when
    /// `(X sinh t / (t + e))² + (Z tanh t / (tanh t + e))² = L²`, which rises with `t`.
    fn suspended(self, span_m: f64, height_m: f64, length_m: f64) -> Catenary {
        let whole_n = self.weight_n_per_m * length_m;
        let (x, z, sag) = (span_m / length_m, height_m / length_m, whole_n / (2.0 * self.ea_n));
        let chord = (x * x + z * z).sqrt();
        let just_tight = libm::cbrt(6.0 * sag * chord * chord / (x * x));
        let guess = match chord > 1.0 {
            true => just_tight.min(sag / (chord - 1.0)),
            false => just_tight.max((3.0 * (1.0 - chord * chord)).sqrt() / x),
        };
        let least = (sag / chord).min(1.0) / 2.0;
        let turn = rising_root((least, MAX_TURN), guess, |turn| {
            let (sinh, cosh) = sinh_cosh(turn);
            let (over_x, over_z) = (1.0 / (turn + sag), 1.0 / (sinh + sag * cosh));
            let (across, up) = (x * sinh * over_x, z * sinh * over_z);
            let slopes = (x * (cosh - sinh * over_x) * over_x, z * sag * over_z * over_z);
            (across * across + up * up - 1.0, 2.0 * (across * slopes.0 + up * slopes.1))
        });
        let (sinh, cosh) = sinh_cosh(turn);
        let middle_n = whole_n / 2.0 * z / (sinh / cosh + sag);
        Catenary {
            regime: if chord > 1.0 { Regime::Taut } else { Regime::Suspended },
            length_m,
            h_n: self.weight_n_per_m * span_m / (2.0 * (turn + sag)),
            v_fairlead_n: middle_n + whole_n / 2.0,
            v_anchor_n: (middle_n - whole_n / 2.0).max(0.0),
            laid_m: 0.0,
        }
    }

    /// The exact derivatives of a solved line's tensions.
    pub fn stiffness(self, line: &Catenary) -> LineStiffness {
        let Self { weight_n_per_m: weight, ea_n } = self;
        let Catenary { h_n, v_fairlead_n: v_n, v_anchor_n, length_m, .. } = *line;
        if h_n == 0.0 && v_anchor_n == 0.0 {
            let dv_dheight = weight / (1.0 + v_n / ea_n);
            return LineStiffness { dh_dspan: 0.0, dh_dheight: 0.0, dv_dheight };
        }
        if v_n == 0.0 {
            let dh_dspan = ea_n / length_m;
            return LineStiffness { dh_dspan, dh_dheight: 0.0, dv_dheight: f64::INFINITY };
        }
        // The differences between the two ends are written as products, which lose no digits.
        let hanging_m = (v_n / weight).min(length_m);
        let (top_n, foot_n) = (line.tension_n(), (h_n * h_n + v_anchor_n * v_anchor_n).sqrt());
        let squares = weight * hanging_m * (v_n + v_anchor_n);
        let sinh_arc = squares / (v_n * foot_n + v_anchor_n * top_n);
        let sines = sinh_arc * (h_n / top_n) * (h_n / foot_n);
        let dx_dh = (libm::asinh(sinh_arc) - sines).max(0.0) / weight + length_m / ea_n;
        let dx_dv = -(h_n / top_n) * squares / ((top_n + foot_n) * foot_n * weight);
        let dz_dv = sines / weight + hanging_m / ea_n;
        let determinant = (dx_dh * dz_dv - dx_dv * dx_dv).max(length_m / ea_n * dz_dv);
        LineStiffness {
            dh_dspan: dz_dv / determinant,
            dh_dheight: -dx_dv / determinant,
            dv_dheight: dx_dh / determinant,
        }
    }
}

#[inline(always)]
fn sinh_cosh(angle: f64) -> (f64, f64) {
    let grown = libm::expm1(angle);
    let shrunk = 1.0 / (1.0 + grown);
    let sinh = grown * (1.0 + shrunk) / 2.0;
    (sinh, sinh + shrunk)
}

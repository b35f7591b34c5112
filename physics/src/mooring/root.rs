//! The root of a rising function of a positive number.

/// Halving the logarithm of any bracket this often leaves nothing of it.
const MAX_STEPS: usize = 120;
/// Newton's method leaves about the square of its last step as an error.
const LAST_STEP: f64 = 1e-7;

/// Newton's method, kept inside a bracket. `value_and_slope` is negative below the root.
#[inline(always)]
pub(super) fn rising_root(
    (mut low, mut high): (f64, f64),
    guess: f64,
    value_and_slope: impl Fn(f64) -> (f64, f64),
) -> f64 {
    let (mut at, mut last_step) = (guess.max(low).min(high), f64::INFINITY);
    for _ in 0..MAX_STEPS {
        let (value, slope) = value_and_slope(at);
        *(if value < 0.0 { &mut low } else { &mut high }) = at;
        let step = value / slope;
        let next = at - step;
        if step.abs() <= LAST_STEP * at && slope.is_finite() {
            return next;
        }
        if high - low <= 4.0 * f64::EPSILON * high {
            break;
        }
        // A step that is not a number fails these tests too.
        let is_closing = next > low && next < high && step.abs() < 0.7 * last_step;
        let next = if is_closing { next } else { low.sqrt() * high.sqrt() };
        (last_step, at) = ((next - at).abs(), next);
    }
    at
}

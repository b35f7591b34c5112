//! The standard normal distribution.

use std::f64::consts::{SQRT_2, TAU};

/// The probability that a score is exceeded.
pub(crate) fn upper_tail(score: f64) -> f64 {
    libm::erfc(score / SQRT_2) / 2.0
}

/// The standard normal score that is exceeded with the probability `tail`.
pub fn upper_quantile(tail: f64) -> f64 {
    if tail > 0.5 {
        return -upper_quantile(1.0 - tail);
    }
    if tail <= 0.0 {
        return f64::INFINITY;
    }
    // Abramowitz and Stegun 26.2.23, and one step of Halley's method: good to 1e-9.
    let t = (-2.0 * libm::log(tail)).sqrt();
    let guess = t
        - (2.515_517 + t * (0.802_853 + t * 0.010_328))
            / (1.0 + t * (1.432_788 + t * (0.189_269 + t * 0.001_308)));
    let density = libm::exp(-guess * guess / 2.0) / TAU.sqrt();
    let step = (upper_tail(guess) - tail) / density;
    guess + step / (1.0 - guess * step / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_tables() {
        let known =
            [(0.5, 0.0), (0.025, 1.959_963_985), (0.999, -3.090_232_306), (1e-9, 5.997_807_015)];
        for (tail, score) in known {
            assert!((upper_quantile(tail) - score).abs() < 2e-9, "{tail}");
        }
    }
}

//! Rounding for inner loops.

/// The nearest whole number, or the even one of two. The number must fit an `i32`.
///
/// Adding 1.5 × 2⁵² leaves it in the low bits of the sum, in two instructions where a cast, which
/// must saturate, takes seven.
#[inline(always)]
pub fn nearest(number: f64) -> i32 {
    (number + 6_755_399_441_055_744.0).to_bits() as i32
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_rounding() {
        for number in [-7.6, -0.5, 0.0, 0.49, 0.5, 1.5, 2.5, 1e8 + 0.7, 2e9] {
            assert_eq!(f64::from(super::nearest(number)), number.round_ties_even());
        }
    }
}

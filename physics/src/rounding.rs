//! Rounding.

/// A number to at most nine decimals, and never a negative zero.
pub fn rounded(number: f64, decimals: u32) -> f64 {
    let scale = f64::from(10_u32.pow(decimals));
    (number * scale).round() / scale + 0.0
}

/// The nearest whole number, or the even one of two, for inner loops. It must fit an `i32`.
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

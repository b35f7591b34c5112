//! Short lines and numbers, read eight bytes at a time.
//!
//! A loop over bytes stops at a different place in each row, which the processor cannot foresee.
//! That would take a third of the time of reading a weather file.

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The lowest bit of each byte of `word` that equals `wanted`.
#[inline]
fn matches(word: u64, wanted: u8) -> u64 {
    let (differs, low) = (word ^ (ONES * u64::from(wanted)), ONES * 0x7f);
    (!(((differs & low) + low) | differs) >> 7) & ONES
}

/// One bit for each place at which a line of 8 to 63 bytes has the byte `wanted`.
#[inline]
pub(super) fn places(line: &[u8], wanted: u8) -> Option<u64> {
    // The product gathers the eight bytes' lowest bits in its top byte.
    let bits = |word: &[u8; 8]| {
        matches(u64::from_le_bytes(*word), wanted).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    let last = line.last_chunk().filter(|_| line.len() < 64)?;
    let whole = line.as_chunks().0.iter().enumerate();
    Some(
        whole.fold(bits(last) << (line.len() - 8), |all, (index, word)| {
            all | bits(word) << (8 * index)
        }),
    )
}

/// For 4 to 8 bytes of digits with one point among them: the digits' value, and the point's place.
#[inline]
pub(super) fn decimal(cell: &[u8]) -> Option<(u64, usize)> {
    let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    let (first, last) = (cell.first_chunk()?, cell.last_chunk().filter(|_| cell.len() <= 8)?);
    let word = half(first) | half(last) << (8 * (cell.len() - 4));
    let point = matches(word, b'.');
    if point == 0 {
        return None;
    }
    // Close up over the point, and move the last digit to the top byte.
    let before = (1 << point.trailing_zeros()) - 1;
    let closed = (word & before) | ((word >> 8) & !before);
    let digits = (closed ^ (ONES * 0x30)) << (8 * (9 - cell.len()));
    if (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80) != 0 {
        return None;
    }
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours & 0xffff) * 10_000 + (fours >> 32), point.trailing_zeros() as usize / 8))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(3_000))]

        #[test]
        fn places_are_those_of_a_plain_search(line in "[,+\\-1¬é]{0,50}") {
            let line = line.as_bytes();
            let plain = || line.iter().rev().fold(0, |bits, &byte| bits << 1 | u64::from(byte == b','));
            prop_assert_eq!(places(line, b','), (8..64).contains(&line.len()).then(plain));
        }

        #[test]
        fn decimals_are_those_of_a_plain_parse(cell in "[0-9]{0,8}[.][0-9]{0,7}|[0-9./:é -]{0,9}") {
            let digits = cell.replacen('.', "", 1);
            let is_plain = (4..=8).contains(&cell.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
            let plain = cell.find('.').filter(|_| is_plain).map(|point| (digits.parse().unwrap(), point));
            prop_assert_eq!(decimal(cell.as_bytes()), plain);
        }
    }
}

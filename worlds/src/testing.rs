//! What the property tests of the file readers share.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// The same cases every time. `PROPTEST_CASES` makes a longer fuzzing run of them.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|n| n.parse().ok()).unwrap_or(cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A file with a few stretches replaced by what is likely to upset a parser.
pub(crate) fn damaged(file: impl AsRef<[u8]>) -> impl Strategy<Value = Vec<u8>> {
    const PIECES: &[&str] = &[
        "", ",", ";", "\t", " ", "\n", "\r", "\"", "#", ":", "-", "+", "/", ".", "(", ")", "[",
        "]", "[]", "{", "}", "&a ", "*a", "0", "9", "24", "9999", "1e308", "-1", "NaN", "inf", "°",
        "−", "\u{feff}", "\0", "T", "Z", " PM", "UTC+", "Jan", " since ", "=", "m/s",
    ];
    let piece = prop_oneof![
        4 => select(PIECES).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..4),
    ];
    let file = file.as_ref().to_vec();
    prop::collection::vec((any::<Index>(), 0..6_usize, piece), 1..5).prop_map(move |edits| {
        let mut bytes = file.clone();
        for (at, length, piece) in edits {
            let start = at.index(bytes.len() + 1);
            bytes.splice(start..(start + length).min(bytes.len()), piece);
        }
        bytes
    })
}

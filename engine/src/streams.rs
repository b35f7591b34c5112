//! Independent random streams, one for each (seed, agent, purpose).

use rand::SeedableRng;

/// The generator behind every draw. It is named, so its output is the same everywhere.
pub type Stream = rand_xoshiro::Xoshiro256PlusPlus;

/// The stream of one agent, such as `("turbine", 17)`, for one purpose.
///
/// No draw from one stream moves another, so two strategies meet the same weather and lives.
pub fn stream(seed: u64, agent: (&str, u32), purpose: &str) -> Stream {
    let mut key = blake3::Hasher::new();
    key.update(&seed.to_le_bytes()).update(&agent.1.to_le_bytes());
    key.update(agent.0.as_bytes()).update(&[0]).update(purpose.as_bytes());
    Stream::from_seed(key.finalize().into())
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn every_part_of_the_key_matters() {
        let mut firsts = [
            stream(1, ("turbine", 1), "life"),
            stream(2, ("turbine", 1), "life"),
            stream(1, ("turbine", 2), "life"),
            stream(1, ("vessel", 1), "life"),
            stream(1, ("turbine", 1), "parts"),
            stream(1, ("turbinel", 1), "ife"),
        ]
        .map(|mut stream| stream.next_u64());
        firsts.sort_unstable();
        assert!(firsts.windows(2).all(|pair| pair[0] != pair[1]));
    }
}

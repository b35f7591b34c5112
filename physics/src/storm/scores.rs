//! Standard normal scores that are drawn only if they might matter.
//!
//! Every number in a storm is a function of the storm's key and of what the number is for. So two
//! designs meet the very same storm, and a number that nobody asks for costs nothing.

use rand::{RngExt, SeedableRng};
use rand_distr::{Open01, StandardNormal};
use rand_xoshiro::SplitMix64;

use crate::normal::upper_quantile;

const BUCKET_BITS: u32 = 10;
pub(super) const BUCKETS: usize = 1 << BUCKET_BITS;

/// The key of the storm with this index in a series: that output of the SplitMix64 generator.
/// The keys of a storm's lines and anchors come from the storm's in the same way.
#[inline]
pub fn storm_key(series: u64, index: u64) -> u64 {
    let state = series.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

/// One of an item's sets of random numbers.
#[derive(Clone, Copy)]
pub(super) enum Draw {
    Capacity,
    FirstIntact,
    SecondIntact,
    Damaged,
}

/// The source of all that is random about one line or anchor in one storm.
#[derive(Clone, Copy)]
pub(super) struct ItemKey(pub(super) u64);

impl ItemKey {
    /// The leading bits of the uniform number that ranks a draw. Bucket 0 is the worst.
    #[inline]
    pub(super) fn bucket(self, draw: Draw) -> usize {
        (self.0 >> (draw as u32 * BUCKET_BITS)) as usize % BUCKETS
    }

    #[inline]
    pub(super) fn stream(self, draw: Draw) -> SplitMix64 {
        SplitMix64::seed_from_u64(storm_key(self.0, draw as u64))
    }
}

/// A group of independent scores, of which the largest is drawn first.
///
/// A few bits then bound the whole group, which is nearly always enough to know that nothing
/// fails. Drawing the rest below the largest leaves their joint distribution exact.
#[derive(Clone, Debug)]
pub(super) struct Group {
    size: usize,
    /// Whether scores are ranked by their magnitude.
    is_two_sided: bool,
    /// For each bucket, a score that none of the group exceeds.
    pub(super) bounds: Box<[f64; BUCKETS]>,
}

impl Group {
    pub(super) fn new(size: usize, is_two_sided: bool) -> Self {
        let mut group = Self { size, is_two_sided, bounds: Box::new([0.0; BUCKETS]) };
        // The margin covers the error of the quantile. A finite first bound keeps products with
        // a deviation of 0 finite, and no score that can be drawn comes near it.
        let bound = |bucket: usize| group.largest(bucket as f64 / BUCKETS as f64).min(12.0) + 1e-6;
        group.bounds = Box::new(std::array::from_fn(bound));
        group
    }

    /// The value that the largest score exceeds with the probability `rank`.
    fn largest(&self, rank: f64) -> f64 {
        let tail = match self.size {
            1 => rank,
            size => -libm::expm1(libm::log1p(-rank) / size as f64),
        };
        upper_quantile(if self.is_two_sided { tail / 2.0 } else { tail })
    }

    /// Fills the first of `scores` with the group, and returns them.
    pub(super) fn draw<'s>(&self, key: ItemKey, draw: Draw, scores: &'s mut [f64]) -> &'s [f64] {
        let mut stream = key.stream(draw);
        let rank = (key.bucket(draw) as f64 + stream.sample::<f64, _>(Open01)) / BUCKETS as f64;
        let largest = self.largest(rank.min(1.0 - 1e-12));
        let (place, is_negative) = (stream.random_range(0..self.size as u32), stream.random());
        let size_of = |score: f64| if self.is_two_sided { score.abs() } else { score };
        let mut below = || loop {
            let score: f64 = stream.sample(StandardNormal);
            if size_of(score) <= largest {
                return score;
            }
        };
        let extreme = if self.is_two_sided && is_negative { -largest } else { largest };
        for (index, score) in (0..).zip(&mut scores[..self.size]) {
            *score = if index == place { extreme } else { below() };
        }
        &scores[..self.size]
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn keys_are_the_outputs_of_splitmix() {
        let mut generator = SplitMix64::seed_from_u64(7);
        assert!((0..5).all(|index| storm_key(7, index) == generator.next_u64()));
    }

    #[test]
    fn a_group_is_independent_standard_normals_within_its_bound() {
        const DRAWS: u64 = 100_000;
        for is_two_sided in [false, true] {
            let (group, mut sums) = (Group::new(3, is_two_sided), [0.0; 4]);
            for key in (0..DRAWS).map(|index| ItemKey(storm_key(1, index))) {
                let mut scores = [0.0; 3];
                let scores = group.draw(key, Draw::Capacity, &mut scores);
                let bound = group.bounds[key.bucket(Draw::Capacity)];
                assert!(scores.iter().all(|&z| z <= bound && (!is_two_sided || -z <= bound)));
                let is_in_tail = f64::from(scores[2] > 1.959_964);
                let terms = [scores[0], scores[1] * scores[1], scores[0] * scores[1], is_in_tail];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term / DRAWS as f64);
            }
            let expected = [(0.0, 0.013), (1.0, 0.018), (0.0, 0.013), (0.025, 0.002)];
            for (sum, (mean, four_errors)) in sums.into_iter().zip(expected) {
                assert!((sum - mean).abs() < four_errors, "{sums:?}");
            }
        }
    }
}

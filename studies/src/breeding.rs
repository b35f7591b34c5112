//! The random choices that the genetic algorithms share.

use rand::RngExt;
use windmoor_engine::Stream;

/// An index below `count`, which is the same whatever the width of `usize`.
pub(crate) fn below(stream: &mut Stream, count: usize) -> usize {
    stream.random_range(0..count as u32) as usize
}

/// An index, drawn in proportion to what each cost saves against the dearest. There is none if all
/// are alike.
pub(crate) fn roulette(
    stream: &mut Stream,
    mut costs: impl Iterator<Item = f64> + Clone,
) -> Option<usize> {
    let dearest = costs.clone().fold(f64::MIN, f64::max);
    let total: f64 = costs.clone().map(|cost| dearest - cost).sum();
    let mut left = stream.random::<f64>() * total;
    costs.position(|cost| {
        left -= dearest - cost;
        left < 0.0
    })
}

//! The Gaussian processes behind generated weather. Each has a mean of 0 and a variance of 1.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::climate::Persistence;

/// White noise through two first-order filters, scaled to unit variance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smooth {
    lag_1: f64,
    lag_2: f64,
    noise: f64,
    hour_correlation: f64,
}

impl Smooth {
    /// The process nearest to `target`. The daily figure wins where both cannot be met.
    pub(crate) fn fit(target: Persistence) -> Self {
        let is_too_rough =
            |ratio| Self::with_roots_at(ratio, target.day).hour_correlation < target.hour;
        Self::with_roots_at(bisect(is_too_rough), target.day)
    }

    /// The process with that daily correlation whose roots are in that ratio. 1 is the smoothest.
    fn with_roots_at(ratio: f64, day: f64) -> Self {
        let day = day.clamp(1e-6, 0.99);
        let slow = bisect(|slow| Self::new(slow, ratio * slow).day_correlation() < day);
        Self::new(slow, ratio * slow)
    }

    fn new(slow_root: f64, fast_root: f64) -> Self {
        let (lag_1, lag_2) = (slow_root + fast_root, -slow_root * fast_root);
        let hour_correlation = lag_1 / (1.0 - lag_2);
        let variance = (1.0 - lag_2 * lag_2) * (1.0 - hour_correlation * hour_correlation);
        Self { lag_1, lag_2, noise: variance.max(0.0).sqrt(), hour_correlation }
    }

    /// Its correlation with itself after 0, 1, 2 ... hours.
    fn correlations(self) -> impl Iterator<Item = f64> {
        let next = move |&(this, after): &(f64, f64)| {
            Some((after, self.lag_1 * after + self.lag_2 * this))
        };
        std::iter::successors(Some((1.0, self.hour_correlation)), next).map(|(this, _)| this)
    }

    fn day_correlation(self) -> f64 {
        self.correlations().nth(24).unwrap_or(0.0)
    }

    /// Two successive values from the stationary distribution, so no warm-up is needed.
    pub(crate) fn start(&self, rng: &mut impl Rng) -> (f64, f64) {
        let (before, fresh): (f64, f64) = (rng.sample(StandardNormal), rng.sample(StandardNormal));
        let rho = self.hour_correlation;
        (rho * before + (1.0 - rho * rho).max(0.0).sqrt() * fresh, before)
    }

    /// Takes 16 random bits. Their two bytes sum to a triangular variate, which is far cheaper than
    /// a normal one; the filters add up some twenty of them, so the process is normal all the same.
    #[inline]
    pub(crate) fn step(&self, (last, before): (f64, f64), bits: u16) -> (f64, f64) {
        /// The standard deviation of the sum of two random bytes.
        const DEVIATION: f64 = 104.510_765;
        let fresh = f64::from(i32::from(bits >> 8) + i32::from(bits & 255) - 255);
        (self.lag_1 * last + (self.lag_2 * before + self.noise / DEVIATION * fresh), last)
    }
}

/// The most of itself that the wind sea keeps from one hour to the next.
const MAX_MEMORY: f64 = 0.9;
/// With that memory, the wind of this many hours ago no longer counts.
const REMEMBERED_H: usize = 150;

/// The sea: a wind sea that follows the wind with a lag, and a swell that ignores it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SeaProcess {
    memory: f64,
    wind_sea_weight: f64,
    swell_weight: f64,
    swell: Smooth,
}

/// The wind sea, and the swell's last two values.
pub(crate) struct Sea(f64, (f64, f64));

impl SeaProcess {
    /// The sea with the shortest lag that is as smooth as `target`, and has that correlation
    /// with the wind. Without a lag it would be as gusty as the wind, and have too few windows.
    pub(crate) fn fit(wind: &Smooth, target: Persistence, coupling: f64) -> Self {
        let wind: Vec<f64> = wind.correlations().take(REMEMBERED_H + 25).collect();
        let with_memory = |memory: f64| {
            let weights = || {
                std::iter::successors(Some(1.0), |weight| Some(weight * memory))
                    .take(REMEMBERED_H)
                    .enumerate()
            };
            let covariance = |lag: usize| {
                let both_ways = weights().map(|(hours, weight)| {
                    weight * (wind[lag + hours] + wind[lag.abs_diff(hours)])
                });
                (both_ways.sum::<f64>() - wind[lag]) * (1.0 - memory) / (1.0 + memory)
            };
            let with_wind =
                (1.0 - memory) * weights().map(|(hours, weight)| weight * wind[hours]).sum::<f64>();
            let weight = (coupling / with_wind).clamp(0.0, 0.99 / covariance(0).sqrt());
            let swell_share = 1.0 - weight * weight * covariance(0);
            let rest = |wanted: f64, lag: usize| {
                (wanted - weight * weight * covariance(lag)) / swell_share
            };
            (
                weight,
                swell_share,
                Persistence { hour: rest(target.hour, 1), day: rest(target.day, 24) },
            )
        };
        let is_too_rough = |share: f64| {
            let (_, swell_share, swell) = with_memory(share * MAX_MEMORY);
            // Past this the wind sea would be all of the sea, and the coupling would suffer.
            swell_share > 0.1 && swell.hour > Smooth::with_roots_at(1.0, swell.day).hour_correlation
        };
        let memory = bisect(is_too_rough) * MAX_MEMORY;
        let (wind_sea_weight, swell_share, swell) = with_memory(memory);
        Self {
            memory,
            wind_sea_weight,
            swell_weight: swell_share.sqrt(),
            swell: Smooth::fit(swell),
        }
    }

    pub(crate) fn start(&self, wind: f64, rng: &mut impl Rng) -> Sea {
        Sea(wind, self.swell.start(rng))
    }

    /// Moves the sea on by an hour of that wind, and returns its height.
    #[inline]
    pub(crate) fn step(&self, sea: &mut Sea, wind: f64, bits: u16) -> f64 {
        *sea = Sea(self.memory * sea.0 + (1.0 - self.memory) * wind, self.swell.step(sea.1, bits));
        self.wind_sea_weight * sea.0 + self.swell_weight * sea.1.0
    }
}

/// The point between 0 and 1 at which `too_low` turns false.
fn bisect(too_low: impl Fn(f64) -> bool) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if too_low(middle) { (middle, high) } else { (low, middle) }
    };
    (0..30).fold((0.0, 1.0), halve).0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fitted_process_has_the_wanted_persistence() {
        let process = Smooth::fit(Persistence { hour: 0.983, day: 0.275 });
        assert!((process.hour_correlation - 0.983).abs() < 1e-6);
        assert!((process.day_correlation() - 0.275).abs() < 1e-6);
    }
}

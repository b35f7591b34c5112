//! How often the wind blows from each direction, at each speed.

use std::collections::BTreeMap;

use crate::climate::{Climate, MONTH_DAYS, weibull_scale};
use crate::curve::Curve;
use crate::weather::{DirectionBins, Hour};

/// A Weibull distribution is cut into thin slices, up to a speed at which no turbine runs. These
/// are gathered into bins, each at its own mean, so that a narrow distribution keeps its place.
const SLICE_M_S: f64 = 0.025;
const SLICES: u32 = 2_000;
const SLICES_PER_BIN: usize = 10;
/// A bin with less than this share of a distribution is left out.
const NEGLIGIBLE: f64 = 1e-14;

/// One speed of a sector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed {
    /// The free wind at hub height.
    pub wind_m_s: f64,
    /// Its share of all time.
    pub share: f64,
}

/// The winds from one exact direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Sector {
    /// Where they come from.
    pub from_deg: f64,
    /// Their speeds.
    pub speeds: Vec<Speed>,
}

/// Winds whose shares add up to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct WindRose {
    sectors: Vec<Sector>,
}

impl Speed {
    /// Weibull distributions, each a scale, a shape and the share of all time for which it holds.
    pub fn weibull(distributions: &[(f64, f64, f64)]) -> Vec<Self> {
        let above = |slice: u32| -> f64 {
            let wind_m_s = f64::from(slice) * SLICE_M_S;
            let part = |&(scale_m_s, shape, share): &(f64, f64, f64)| match slice {
                0 => share,
                SLICES => 0.0,
                _ => share * libm::exp(-libm::pow(wind_m_s / scale_m_s, shape)),
            };
            distributions.iter().map(part).sum()
        };
        let edges: Vec<_> = (0..=SLICES).map(above).collect();
        let slices: Vec<_> = (0..)
            .zip(edges.windows(2))
            .map(|(slice, ends)| Self {
                wind_m_s: (f64::from(slice) + 0.5) * SLICE_M_S,
                share: ends[0] - ends[1],
            })
            .collect();
        let bins = slices.chunks(SLICES_PER_BIN).map(Self::merged);
        bins.filter(|bin| bin.share > NEGLIGIBLE * edges[0]).collect()
    }

    /// Several speeds as one, at their mean.
    fn merged(speeds: &[Self]) -> Self {
        let share: f64 = speeds.iter().map(|speed| speed.share).sum();
        let weighted = |speed: &Self| speed.wind_m_s * (speed.share / share);
        Self { wind_m_s: speeds.iter().map(weighted).sum(), share }
    }
}

impl Sector {
    /// Its share of all time.
    pub fn share(&self) -> f64 {
        self.speeds.iter().map(|speed| speed.share).sum()
    }

    /// Its mean speed.
    pub fn mean_wind_m_s(&self) -> f64 {
        Speed::merged(&self.speeds).wind_m_s
    }

    /// At most that many speeds. They lie closest where a wake costs a turbine most.
    fn coarsened(&self, curve: &Curve, most: usize) -> Self {
        /// The wind in a middling wake.
        const WAKED: f64 = 0.8;
        /// What a speed at which a wake costs nothing still counts for, as a share of rated power.
        const FLOOR: f64 = 0.02;
        if self.speeds.len() <= most {
            return self.clone();
        }
        let weight = |&Speed { wind_m_s, share }: &Speed| {
            let loss_w = (curve.power_w(wind_m_s) - curve.power_w(WAKED * wind_m_s)).max(0.0);
            share * (FLOOR + loss_w / curve.rated_power_w())
        };
        let (total, mut so_far) = (self.speeds.iter().map(weight).sum::<f64>(), 0.0);
        let mut groups = vec![Vec::new(); most];
        for speed in &self.speeds {
            groups[((so_far / total * most as f64) as usize).min(most - 1)].push(*speed);
            so_far += weight(speed);
        }
        let groups = groups.iter().filter(|group| !group.is_empty());
        Self { from_deg: self.from_deg, speeds: groups.map(|group| Speed::merged(group)).collect() }
    }
}

impl WindRose {
    /// Takes shares of any total, and joins winds that are the same. Those that never blow are
    /// left out, and the others put in rising order of direction and of speed.
    pub fn new(sectors: impl IntoIterator<Item = Sector>) -> Self {
        // Numbers that are not negative are in the order of their bits.
        let mut shares = BTreeMap::<u64, BTreeMap<u64, f64>>::new();
        for Sector { from_deg, speeds } in sectors {
            let direction = (from_deg.rem_euclid(360.0) % 360.0).abs().to_bits();
            for speed in speeds.iter().filter(|speed| speed.share > 0.0) {
                let sector = shares.entry(direction).or_default();
                *sector.entry(speed.wind_m_s.abs().to_bits()).or_default() += speed.share;
            }
        }
        let total: f64 = shares.values().flat_map(BTreeMap::values).sum();
        let speed = |(bits, share)| Speed { wind_m_s: f64::from_bits(bits), share: share / total };
        let sectors = shares.into_iter().map(|(direction, speeds)| Sector {
            from_deg: f64::from_bits(direction),
            speeds: speeds.into_iter().map(speed).collect(),
        });
        Self { sectors: sectors.collect() }
    }

    /// The hours of some weather, each at its own speed and the middle of its direction's bin.
    pub fn of_hours(hours: &[Hour], bins: &DirectionBins) -> Self {
        let mut sectors: Vec<_> = (0..bins.count())
            .map(|bin| Sector { from_deg: bins.centre_deg(bin), speeds: Vec::new() })
            .collect();
        for &hour in hours {
            let speed = Speed { wind_m_s: hour.wind_m_s(), share: 1.0 };
            sectors[bins.of(hour)].speeds.push(speed);
        }
        Self::new(sectors)
    }

    /// A climate's months, in every bin of direction by the share of its rose that lies there.
    pub fn of_climate(climate: &Climate, bins: &DirectionBins) -> Self {
        let months = climate.months.iter().zip(MONTH_DAYS).map(|(month, days)| {
            (month.wind_mean_m_s * weibull_scale(month.wind_shape), month.wind_shape, days)
        });
        let (speeds, sectors) = (Speed::weibull(&Vec::from_iter(months)), climate.rose.len());
        // The compass in whole parts, of which a sector has `2 * bins` and a bin `2 * sectors`.
        let sector_at = |part: usize| {
            (part + bins.count() + 2 * sectors * bins.count() - sectors) / (2 * bins.count())
                % sectors
        };
        Self::new((0..bins.count()).map(|bin| {
            let parts = 2 * sectors * bin..2 * sectors * (bin + 1);
            let often: f64 = parts.map(|part| climate.rose[sector_at(part)]).sum();
            let speeds = speeds.iter().map(|&speed| Speed { share: speed.share * often, ..speed });
            Sector { from_deg: bins.centre_deg(bin), speeds: speeds.collect() }
        }))
    }

    /// Its sectors.
    pub fn sectors(&self) -> &[Sector] {
        &self.sectors
    }

    /// The same directions, with a wind that always has one speed.
    pub fn at_speed(&self, wind_m_s: f64) -> Self {
        Self::new(self.sectors.iter().map(|sector| Sector {
            from_deg: sector.from_deg,
            speeds: vec![Speed { wind_m_s, share: sector.share() }],
        }))
    }

    /// The same with at most that many speeds in each sector, chosen for a turbine's curve.
    pub(crate) fn coarsened(&self, curve: &Curve, most: usize) -> Self {
        Self { sectors: self.sectors.iter().map(|sector| sector.coarsened(curve, most)).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weibull_distribution_keeps_its_share_and_its_mean() {
        let Speed { wind_m_s, share } = Speed::merged(&Speed::weibull(&[(10.0, 2.0, 0.3)]));
        assert!((share - 0.3).abs() < 1e-12);
        assert!((wind_m_s - 10.0 * libm::tgamma(1.5)).abs() < 1e-3);
    }

    #[test]
    fn equal_winds_are_joined_and_idle_ones_dropped() {
        let sector =
            |(from_deg, share)| Sector { from_deg, speeds: vec![Speed { wind_m_s: 9.0, share }] };
        let rose =
            WindRose::new([(-90.0, 1.0), (360.0, 2.0), (270.0, 5.0), (45.0, 0.0)].map(sector));
        assert_eq!(rose.sectors(), [(0.0, 0.25), (270.0, 0.75)].map(sector));
    }
}

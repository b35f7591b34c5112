//! Hourly weather, and the wind states that a farm is solved for.

/// One hour of weather.
///
/// Whole units make the same data identical in whatever format it came, and keep a long
/// record small. A value holds for the hour that starts at its stamp.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hour {
    /// Wind speed at hub height.
    pub wind_cm_s: u16,
    /// Wind direction in tenths of a degree, below 3,600.
    pub direction_decideg: u16,
    /// Significant wave height.
    pub wave_mm: u16,
}

impl Hour {
    /// Rounds measured values to the stored units.
    #[inline]
    pub fn new(wind_m_s: f64, direction_deg: f64, wave_m: f64) -> Self {
        // `round` and `rem_euclid` are library calls, which a long file would make millions of.
        let whole = |units: f64| (units + 0.5) as u16;
        let is_a_bearing = (0.0..360.0).contains(&direction_deg);
        let direction_deg =
            if is_a_bearing { direction_deg } else { direction_deg.rem_euclid(360.0) };
        Self {
            wind_cm_s: whole(wind_m_s * 100.0),
            direction_decideg: whole(direction_deg * 10.0) % 3_600,
            wave_mm: whole(wave_m * 1_000.0),
        }
    }

    /// Wind speed at hub height.
    pub fn wind_m_s(self) -> f64 {
        f64::from(self.wind_cm_s) / 100.0
    }

    /// Where the wind comes from.
    pub fn direction_deg(self) -> f64 {
        f64::from(self.direction_decideg) / 10.0
    }

    /// Significant wave height.
    pub fn wave_m(self) -> f64 {
        f64::from(self.wave_mm) / 1_000.0
    }
}

/// The weather that one run meets.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weather {
    /// Every hour from the start of the run to its end.
    pub hours: Vec<Hour>,
    /// The site's mean wind speed, against which fatigue is measured.
    pub mean_wind_m_s: f64,
}

/// The mean wind speed of some hours.
#[inline]
pub fn mean_wind_m_s(hours: &[Hour]) -> f64 {
    let total_cm_s: u64 = hours.iter().map(|hour| u64::from(hour.wind_cm_s)).sum();
    total_cm_s as f64 / 100.0 / hours.len().max(1) as f64
}

/// The worst weather in which something may be done. Equality is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WeatherLimits {
    wind_cm_s: u16,
    wave_mm: u16,
}

impl WeatherLimits {
    /// `None` sets no limit.
    pub fn new(max_wind_m_s: Option<f64>, max_wave_m: Option<f64>) -> Self {
        // The nudge keeps a limit such as 0.29, whose product falls just short, whole.
        let whole = |limit: Option<f64>, scale: f64| {
            limit.map_or(u16::MAX, |limit| (limit * scale + 1e-6) as u16)
        };
        Self { wind_cm_s: whole(max_wind_m_s, 100.0), wave_mm: whole(max_wave_m, 1_000.0) }
    }

    /// Whether an hour is within both limits.
    #[inline]
    pub fn allow(self, hour: Hour) -> bool {
        (hour.wind_cm_s <= self.wind_cm_s) & (hour.wave_mm <= self.wave_mm)
    }
}

/// A state of the wind that a farm is solved for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wind {
    /// Its place among some [`DirectionBins`].
    pub direction_bin: usize,
    /// Its speed at hub height.
    pub speed_m_s: f64,
}

/// The compass cut into equal bins, the first centred on north.
#[derive(Clone, Debug)]
pub struct DirectionBins {
    count: usize,
    bin_by_decideg: Vec<u16>,
}

impl DirectionBins {
    /// Takes the number of bins, from 1 to 3,600.
    pub fn new(count: usize) -> Self {
        let bin = |decideg: usize| ((decideg * count + 1_800) / 3_600 % count) as u16;
        Self { count, bin_by_decideg: (0..3_600).map(bin).collect() }
    }

    /// The number of bins.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The direction at the middle of a bin.
    pub fn centre_deg(&self, bin: usize) -> f64 {
        bin as f64 * 360.0 / self.count as f64
    }

    /// The bin that an hour's wind comes from.
    #[inline]
    pub fn of(&self, hour: Hour) -> usize {
        usize::from(self.bin_by_decideg[usize::from(hour.direction_decideg)])
    }

    /// For each whole day, the bin that most of its hours fall in, and its mean wind speed. Of
    /// equal bins, the first to reach that count wins.
    pub fn days(&self, hours: &[Hour]) -> Vec<Wind> {
        let mut tally = vec![0; self.count];
        let wind = |day| Wind {
            direction_bin: self.commonest(day, &mut tally),
            speed_m_s: mean_wind_m_s(day),
        };
        hours.chunks_exact(24).map(wind).collect()
    }

    fn commonest(&self, hours: &[Hour], tally: &mut [u32]) -> usize {
        // The greatest count, and of those the earliest hour, with no branch to mispredict.
        let score = |(place, &hour): (usize, &Hour)| {
            let count = &mut tally[self.of(hour)];
            *count += 1;
            u64::from(*count) << 32 | u64::from(!(place as u32))
        };
        let best = hours.iter().enumerate().map(score).max();
        if self.count <= 4 * hours.len() {
            tally.fill(0);
        } else {
            hours.iter().for_each(|&hour| tally[self.of(hour)] = 0);
        }
        best.map_or(0, |score| self.of(hours[!(score as u32) as usize]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_north_bin_wraps_and_a_tie_goes_to_the_first_to_reach_it() {
        let commonest = |from: &[f64]| {
            let hours: Vec<_> =
                from.iter().cycle().take(24).map(|&from| Hour::new(5.0, from, 1.0)).collect();
            let days = DirectionBins::new(36).days(&hours.repeat(2));
            assert_eq!((days[0], days[0].speed_m_s), (days[1], 5.0));
            days[0].direction_bin
        };
        assert_eq!(commonest(&[90.0, 356.0, 4.9, 91.0, 360.0]), 0);
        assert_eq!(commonest(&[4.9, 90.0, 91.0]), 9);
        assert_eq!(commonest(&[10.0, 20.0, 20.0, 10.0]), 2);
    }

    #[test]
    fn a_limit_admits_its_own_value_only() {
        let limits = WeatherLimits::new(Some(0.29), Some(1.5));
        assert!(limits.allow(Hour::new(0.29, 0.0, 1.5)));
        assert!(!limits.allow(Hour::new(0.30, 0.0, 1.5)));
        assert!(!limits.allow(Hour::new(0.29, 0.0, 1.501)));
    }
}

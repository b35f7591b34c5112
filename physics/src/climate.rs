//! A seeded weather generator: seasonal, persistent, with waves coupled to wind.
//!
//! Two smooth Gaussian processes drive it. The first maps to a Weibull wind speed for each
//! month. The sea follows it with a lag; a blend of that and the second maps to a lognormal wave
//! height: a Weibull of the same mean and spread has too few calm hours, by up to six points in the
//! North Sea. The direction is a random walk round the wind rose.

use std::iter::repeat_n;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::normal::upper_tail;
use crate::process::{SeaProcess, Smooth};
use crate::rounding::nearest;
use crate::weather::Hour;

/// The distributions of one calendar month.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MonthClimate {
    /// Mean wind speed at hub height.
    pub wind_mean_m_s: f64,
    /// Weibull shape of the wind speed.
    pub wind_shape: f64,
    /// Mean significant wave height.
    pub wave_mean_m: f64,
    /// Weibull shape of the wave height, which sets its spread.
    pub wave_shape: f64,
}

/// A series' correlation with itself an hour and a day later, seasons included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Persistence {
    /// After one hour.
    pub hour: f64,
    /// After 24 hours.
    pub day: f64,
}

/// The statistics of a site.
#[derive(Clone, Debug, PartialEq)]
pub struct Climate {
    /// January to December.
    pub months: [MonthClimate; 12],
    /// Relative frequency of equal sectors, the first centred on north.
    pub rose: Vec<f64>,
    /// Standard deviation of an hour's change of direction, were the rose even.
    pub veer_deg: f64,
    /// Persistence of the wind speed.
    pub wind: Persistence,
    /// Persistence of the wave height.
    pub waves: Persistence,
    /// Correlation of wind speed with wave height, seasons included.
    pub coupling: f64,
}

pub(crate) const YEAR_DAYS: f64 = 365.25;
pub(crate) const MONTH_DAYS: [f64; 12] =
    [31.0, 28.25, 31.0, 30.0, 31.0, 30.0, 31.0, 31.0, 30.0, 31.0, 30.0, 31.0];

/// The mean over the year of a monthly quantity.
fn yearly(months: &[MonthClimate; 12], of: impl Fn(&MonthClimate) -> f64) -> f64 {
    months.iter().zip(MONTH_DAYS).map(|(month, days)| of(month) * days / YEAR_DAYS).sum()
}

/// A Weibull distribution's scale, for a mean of one.
pub(crate) fn weibull_scale(shape: f64) -> f64 {
    1.0 / libm::tgamma(1.0 + 1.0 / shape)
}

/// A Weibull distribution's variance, for a mean of one.
fn weibull_variance(shape: f64) -> f64 {
    libm::tgamma(1.0 + 2.0 / shape) * weibull_scale(shape) * weibull_scale(shape) - 1.0
}

/// Quantile tables span this many standard deviations either way, in this many steps.
const TABLE_SIGMAS: f64 = 5.0;
const TABLE_STEPS: usize = 2_048;
/// Steps of the table that maps the direction's walk to the rose.
const ROSE_STEPS: usize = 1 << 13;

fn step_sigmas(step: usize) -> f64 {
    ((step as f64 + 0.5) / TABLE_STEPS as f64 * 2.0 - 1.0) * TABLE_SIGMAS
}

type Quantiles = [u16; TABLE_STEPS];

fn quantile_table(value_at: impl Fn(f64) -> f64) -> Quantiles {
    std::array::from_fn(|step| value_at(step_sigmas(step)).round() as u16)
}

/// For each bin of a histogram, the standard normal value with the same share below it.
fn normal_scores(counts: &[u32], shares_below: &[f64]) -> Vec<f64> {
    let total: f64 = counts.iter().copied().map(f64::from).sum();
    let (mut below, mut step) = (0.0, 0);
    let score = |&count: &u32| {
        let middle = below + f64::from(count) / 2.0;
        below += f64::from(count);
        step += shares_below[step..].iter().take_while(|&&share| share * total < middle).count();
        step_sigmas(step)
    };
    counts.iter().map(score).collect()
}

#[inline]
fn look_up(table: &Quantiles, sigmas: f64) -> u16 {
    let step = (sigmas + TABLE_SIGMAS) * (TABLE_STEPS as f64 / 2.0 / TABLE_SIGMAS);
    let step = nearest(step - 0.5);
    table.get(step as u32 as usize).copied().unwrap_or_else(|| {
        std::hint::cold_path();
        table[if step < 0 { 0 } else { TABLE_STEPS - 1 }]
    })
}

/// A [`Climate`] made ready to draw from.
#[derive(Clone, Debug)]
pub struct Generator {
    months: [MonthClimate; 12],
    wind: Smooth,
    sea: SeaProcess,
    stride: i64,
    wind_cm_s: Vec<Quantiles>,
    wave_mm: Vec<Quantiles>,
    direction_decideg: Box<[u16; ROSE_STEPS]>,
}

impl Generator {
    /// Takes the seasons' part out of the climate's correlations, and tabulates its quantiles.
    pub fn new(climate: &Climate) -> Self {
        let months = &climate.months;
        let wind = Spread::new(months, |month| (month.wind_mean_m_s, month.wind_shape));
        let wave = Spread::new(months, |month| (month.wave_mean_m, month.wave_shape));
        let seasonal = yearly(months, |m| m.wind_mean_m_s * m.wave_mean_m) - wind.mean * wave.mean;
        let coupling = (climate.coupling * (wind.total() * wave.total()).sqrt() - seasonal)
            / (wind.within * wave.within).sqrt();
        // A lognormal quantity is less persistent than the normal one beneath it.
        let variance = yearly(months, |month| weibull_variance(month.wave_shape));
        let beneath =
            |correlation: f64| libm::log1p(correlation.max(0.0) * variance) / libm::log1p(variance);
        let waves = wave.deseasoned(climate.waves);
        let waves = Persistence { hour: beneath(waves.hour), day: beneath(waves.day) };
        let wind_process = Smooth::fit(wind.deseasoned(climate.wind));
        Self {
            months: *months,
            wind: wind_process,
            sea: SeaProcess::fit(&wind_process, waves, coupling),
            stride: (climate.veer_deg / 360.0 * 12_f64.sqrt() * 65_536.0) as i64,
            wind_cm_s: months.iter().map(wind_table).collect(),
            wave_mm: months.iter().map(wave_table).collect(),
            direction_decideg: rose_table(&climate.rose),
        }
    }

    /// The climate's mean wind speed.
    pub fn mean_wind_m_s(&self) -> f64 {
        yearly(&self.months, |month| month.wind_mean_m_s)
    }

    /// Draws weather for a calendar given as (month from 0, hours in it).
    pub fn generate(&self, calendar: &[(usize, usize)], rng: &mut impl Rng) -> Vec<Hour> {
        let mut hours = Vec::with_capacity(calendar.iter().map(|(_, length)| length).sum());
        let mut wind = self.wind.start(rng);
        let mut sea = self.sea.start(wind.0, rng);
        let mut turn: u32 = rng.random();
        for &(month, length) in calendar {
            let (wind_cm_s, wave_mm) = (&self.wind_cm_s[month], &self.wave_mm[month]);
            let (first, sea_process, wind_process) = (hours.len(), self.sea, self.wind);
            hours.resize(first + length, Hour::default());
            for hour in &mut hours[first..] {
                let bits = rng.next_u64();
                wind = wind_process.step(wind, bits as u16);
                *hour = Hour {
                    wind_cm_s: look_up(wind_cm_s, wind.0),
                    direction_decideg: self.veer(&mut turn, (bits >> 32) as i32),
                    wave_mm: look_up(
                        wave_mm,
                        sea_process.step(&mut sea, wind.0, (bits >> 16) as u16),
                    ),
                };
            }
        }
        hours
    }

    /// Replaces every wave height with one coupled to the wind that is already there.
    ///
    /// The wind counts by its rank within its calendar month, so the waves keep the climate's
    /// distribution whatever the wind's own is.
    pub fn draw_coupled_waves(
        &self,
        calendar: &[(usize, usize)],
        hours: &mut [Hour],
        rng: &mut impl Rng,
    ) {
        let months = || calendar.iter().flat_map(|&(month, length)| repeat_n(month, length));
        let speeds = hours.iter().map(|hour| usize::from(hour.wind_cm_s) + 1).max().unwrap_or(0);
        let mut counts = vec![vec![0_u32; speeds]; 12];
        for (month, hour) in months().zip(&*hours) {
            counts[month][usize::from(hour.wind_cm_s)] += 1;
        }
        let shares_below: Vec<_> =
            (0..TABLE_STEPS).map(|step| upper_tail(-step_sigmas(step))).collect();
        let scores: Vec<_> = counts.iter().map(|of| normal_scores(of, &shares_below)).collect();
        let mut sea = self.sea.start(0.0, rng);
        for (month, hour) in months().zip(hours) {
            let wind = scores[month][usize::from(hour.wind_cm_s)];
            hour.wave_mm =
                look_up(&self.wave_mm[month], self.sea.step(&mut sea, wind, rng.random()));
        }
    }

    /// Replaces every direction with a random walk round the rose.
    pub fn draw_directions(&self, hours: &mut [Hour], rng: &mut impl Rng) {
        let mut turn: u32 = rng.random();
        for hour in hours {
            hour.direction_decideg = self.veer(&mut turn, rng.random());
        }
    }

    /// A whole turn is the range of a `u32`, so the walk wraps by itself. Its steps are uniform,
    /// which is cheaper than normal and the same after a few hours.
    #[inline]
    fn veer(&self, turn: &mut u32, bits: i32) -> u16 {
        *turn = turn.wrapping_add(((i64::from(bits) * self.stride) >> 16) as u32);
        self.direction_decideg[(*turn >> (u32::BITS - ROSE_STEPS.ilog2())) as usize]
    }

    /// Replaces every wave height with an independent draw from its month's Weibull.
    pub fn draw_independent_waves(
        &self,
        calendar: &[(usize, usize)],
        hours: &mut [Hour],
        rng: &mut impl Rng,
    ) {
        let mut hours = hours.iter_mut();
        for &(month, length) in calendar {
            let MonthClimate { wave_mean_m, wave_shape, .. } = self.months[month];
            let scale_cm = wave_mean_m * weibull_scale(wave_shape) * 100.0;
            for hour in hours.by_ref().take(length) {
                let wave_cm = scale_cm * libm::pow(rng.sample(Exp1), 1.0 / wave_shape);
                hour.wave_mm = (wave_cm.round() * 10.0) as u16;
            }
        }
    }
}

/// A quantity's variance, split into the seasons' part and the part within months.
struct Spread {
    mean: f64,
    between: f64,
    within: f64,
}

impl Spread {
    fn new(months: &[MonthClimate; 12], mean_and_shape: fn(&MonthClimate) -> (f64, f64)) -> Self {
        let squared_mean = |month: &MonthClimate| mean_and_shape(month).0 * mean_and_shape(month).0;
        let mean = yearly(months, |month| mean_and_shape(month).0);
        let within = yearly(months, |m| squared_mean(m) * weibull_variance(mean_and_shape(m).1));
        let between = (yearly(months, squared_mean) - mean * mean).max(0.0);
        // The floor keeps a flat calm from dividing by zero.
        Self { mean, between, within: within.max(1e-12) }
    }

    fn total(&self) -> f64 {
        self.between + self.within
    }

    fn deseasoned(&self, overall: Persistence) -> Persistence {
        let within = |correlation: f64| (correlation * self.total() - self.between) / self.within;
        Persistence { hour: within(overall.hour), day: within(overall.day) }
    }
}

fn wind_table(month: &MonthClimate) -> Quantiles {
    let scale_cm_s = month.wind_mean_m_s * weibull_scale(month.wind_shape) * 100.0;
    quantile_table(|sigmas| {
        let exceedance = upper_tail(sigmas);
        scale_cm_s * libm::pow(-libm::log(exceedance), 1.0 / month.wind_shape)
    })
}

fn wave_table(month: &MonthClimate) -> Quantiles {
    let log_variance = libm::log(1.0 + weibull_variance(month.wave_shape));
    // Whole centimetres, as instruments give them, keep logs small.
    quantile_table(|sigmas| {
        let factor = libm::exp(log_variance.sqrt() * sigmas - log_variance / 2.0);
        (month.wave_mean_m * factor * 100.0).round() * 10.0
    })
}

/// The direction at each even step of the rose's cumulative frequency.
fn rose_table(rose: &[f64]) -> Box<[u16; ROSE_STEPS]> {
    let total: f64 = rose.iter().sum();
    let (mut sector, mut below) = (0, 0.0);
    let direction = |step: usize| {
        let level = (step as f64 + 0.5) / ROSE_STEPS as f64 * total;
        while sector + 1 < rose.len() && below + rose[sector] < level {
            below += rose[sector];
            sector += 1;
        }
        let sectors = sector as f64 - 0.5 + (level - below) / rose[sector];
        Hour::new(0.0, sectors * 360.0 / rose.len() as f64, 0.0).direction_decideg
    };
    Box::new(std::array::from_fn(direction))
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn directions_follow_the_rose_and_a_calm_stays_calm() {
        let month =
            MonthClimate { wind_mean_m_s: 0.0, wind_shape: 2.0, wave_mean_m: 0.0, wave_shape: 2.0 };
        let persistence = Persistence { hour: 0.98, day: 0.3 };
        let generator = Generator::new(&Climate {
            months: [month; 12],
            rose: vec![3.0, 0.0, 1.0, 0.0],
            veer_deg: 30.0,
            wind: persistence,
            waves: persistence,
            coupling: 0.7,
        });
        let hours = generator.generate(&[(0, 200_000)], &mut Xoshiro256PlusPlus::seed_from_u64(1));
        let share = |from: f64| {
            let near = |hour: &&Hour| (hour.direction_deg() - from + 45.0).rem_euclid(360.0) < 90.0;
            hours.iter().filter(near).count() as f64 / hours.len() as f64
        };
        assert!((share(0.0) - 0.75).abs() < 0.02 && (share(180.0) - 0.25).abs() < 0.02);
        assert!(hours.iter().all(|hour| hour.wind_cm_s == 0 && hour.wave_mm == 0));
    }
}

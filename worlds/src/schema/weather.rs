//! Where the weather comes from.

use super::FRACTION;
use crate::notation::FilePath;

section! {
    /// Where the weather comes from.
    pub struct WeatherInput {
        /// Weather files. With none, each seed draws its own weather from `climate`.
        files: Vec<FilePath> = Vec::new();
        /// The statistics from which weather is generated.
        climate: Option<Climate> = None;
        /// How often the wind at the turbines changes. Vessels always meet the hourly weather.
        wind_step: WindStep = WindStep::Hourly;
        /// Wakes are solved for the middle of direction bins this wide. It must divide 360.
        direction_bin_deg: f64 = 5.0, in 0.1..=90.0;
        /// Where wave heights come from.
        waves: Waves = Waves::WithWind;
    }
}

choice! {
    /// How often the wind at the turbines changes.
    #[derive(Copy)]
    pub enum WindStep {
        /// Every hour.
        Hourly,
        /// At midnight UTC, to the day's mean speed and its commonest direction.
        Daily,
    }
}

choice! {
    /// Where wave heights come from.
    #[derive(Copy)]
    pub enum Waves {
        /// The same file or generator as the wind.
        WithWind,
        /// A fresh Weibull draw from `climate` every hour, as in Brooks et al.
        Independent,
    }
}

section! {
    /// The statistics of a site.
    pub struct Climate {
        /// Twelve rows, January first.
        months: Vec<ClimateMonth>;
        /// Relative frequency of the wind from equal sectors, the first centred on north.
        rose: Vec<f64> = vec![1.0], in 0.0..=1e9;
        /// Standard deviation of an hour's change in direction, were the rose even.
        veer_deg: f64 = 12.0, in 0.0..=100.0;
        /// Correlation of the wind speed with itself an hour later.
        wind_autocorrelation_1h: f64 = 0.985, in FRACTION;
        /// The same, a day later.
        wind_autocorrelation_24h: f64 = 0.35, in FRACTION;
        /// Correlation of the wave height with itself an hour later.
        wave_autocorrelation_1h: f64 = 0.995, in FRACTION;
        /// The same, a day later.
        wave_autocorrelation_24h: f64 = 0.6, in FRACTION;
        /// Correlation of the wind speed with the wave height.
        wind_wave_correlation: f64 = 0.75, in FRACTION;
    }
}

section! {
    /// The wind and waves of one month.
    pub struct ClimateMonth as row {
        /// Mean wind speed at hub height.
        wind_mean_m_s: f64, in 0.0..=40.0;
        /// Weibull shape of the wind speed.
        wind_shape: f64, in 1.0..=50.0;
        /// Mean significant wave height.
        wave_mean_m: f64, in 0.0..=15.0;
        /// Weibull shape of the wave height.
        wave_shape: f64, in 0.5..=50.0;
    }
}

impl WeatherInput {
    /// The number of direction bins.
    pub fn direction_bins(&self) -> usize {
        (360.0 / self.direction_bin_deg).round() as usize
    }
}

//! The site, its weather and its wakes.

use windmoor_physics::flow::Frandsen;
use windmoor_physics::wake::{Coverage, Jensen};

use super::FRACTION;
use crate::notation::FilePath;

section! {
    /// Where the farm is.
    pub struct Site {
        /// Degrees north, for the hours of daylight.
        latitude_deg: f64 = 55.0, in -90.0..=90.0;
        /// Degrees east, for the time of noon.
        longitude_deg: f64 = 0.0, in -180.0..=180.0;
        /// The voyage from the hub to any berth.
        hub_distance_km: f64 = 50.0, in 0.0..=2_000.0;
    }
}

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

section! {
    /// How turbines shade each other.
    pub struct Wakes {
        /// The wake model.
        model: WakeModel = WakeModel::JensenOverlap;
        /// Growth of a Jensen wake's radius for each metre downwind.
        decay: f64 = 0.05, in 0.0..=0.2;
        /// Turbulence intensity of the free stream.
        ambient_turbulence: f64 = 0.07, in FRACTION;
        /// `a` in Frandsen's added intensity, 1 / (a + b (x/D) / sqrt(Ct)).
        frandsen_offset: f64 = 1.5, in 0.01..=100.0;
        /// `b` in that formula.
        frandsen_slope: f64 = 0.8, in 0.01..=100.0;
        /// Wakes older than this many rotor diameters add no turbulence.
        turbulence_reach_d: f64 = 10.0, in 0.0..=100.0;
    }
}

choice! {
    /// The wake model.
    #[derive(Copy)]
    pub enum WakeModel {
        /// No wakes.
        Off,
        /// Jensen's wake, felt in full if it covers the hub.
        JensenHub,
        /// Jensen's wake, weighted by the share of the rotor that it covers.
        JensenOverlap,
        /// Jensen's wake, felt in full once it touches the rotor.
        JensenTouch,
    }
}

impl Wakes {
    /// The wake model for a rotor, or `None` if wakes are off.
    pub fn jensen(&self, rotor_diameter_m: f64) -> Option<Jensen> {
        let coverage = match self.model {
            WakeModel::Off => return None,
            WakeModel::JensenHub => Coverage::Hub,
            WakeModel::JensenOverlap => Coverage::Overlap,
            WakeModel::JensenTouch => Coverage::Touch,
        };
        let (decay, turbulence_reach_d) = (self.decay, self.turbulence_reach_d);
        Some(Jensen { coverage, decay, rotor_diameter_m, turbulence_reach_d })
    }

    /// The turbulence model.
    pub fn frandsen(&self) -> Frandsen {
        let (offset, slope) = (self.frandsen_offset, self.frandsen_slope);
        Frandsen { ambient: self.ambient_turbulence, offset, slope }
    }
}

impl WeatherInput {
    /// The number of direction bins.
    pub fn direction_bins(&self) -> usize {
        (360.0 / self.direction_bin_deg).round() as usize
    }
}

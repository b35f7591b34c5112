//! Where the weather comes from.

use super::{BEARING, FRACTION, WakeModel, WindRose, World};
use crate::notation::{Bounds, FilePath};

const RECORD_YEAR: Bounds = 1_000.0..=9_998.0;

section! {
    /// Where the weather comes from.
    pub struct WeatherInput {
        /// Weather files, each a path or a record. Where two give the same quantity for the same
        /// hour, the first wins. With none, each seed draws its own weather from `climate`.
        files: Vec<WeatherFile> = Vec::new();
        /// The statistics from which weather is generated.
        climate: Option<Climate> = None;
        /// With no files, the wind always has this speed and the sea is flat, whatever the climate.
        steady_wind_m_s: Option<f64> = None, in 0.0..=100.0;
        /// The winds over which `aep` and `optimize layout` sum if there are no files, in place of
        /// a steady wind or the climate. A run does not use it.
        wind_rose: Option<WindRose> = None;
        /// How often the wind at the turbines changes. Vessels always meet the hourly weather.
        wind_step: WindStep = WindStep::Hourly;
        /// Wakes are solved for the middle of direction bins this wide. It must divide 360.
        direction_bin_deg: f64 = 5.0, in 0.1..=90.0;
        /// Where wave heights come from.
        waves: Waves = Waves::WithWind;
        /// Wind is taken from a file's height to the hub's by a power law with this exponent.
        shear_exponent: f64 = 0.14, in FRACTION;
        /// Gaps of up to this many hours are interpolated. Longer ones are copied from the same
        /// dates of the nearest year or, failing that, from the days before.
        interpolate_h: u32 = 6, in 0.0..=8_784.0;
        /// The files' year with which a run starts. Earlier years are left out.
        first_year: Option<u32> = None, in RECORD_YEAR;
        /// The files' last year to use. Later years are left out.
        last_year: Option<u32> = None, in RECORD_YEAR;
        /// The order in which a run meets the files' years.
        sampling: Sampling = Sampling::InOrder;
        /// What stands in for wave heights, in metres, if the files have none.
        missing_waves: StandIn = StandIn::Refuse, in 0.0..=40.0;
        /// What stands in for the wind's direction, in degrees, if the files have none.
        missing_direction: StandIn = StandIn::Refuse, in BEARING;
    }
}

section! {
    /// A weather file. Whatever is not stated here is recognised from the file.
    pub struct WeatherFile {
        /// Where the file is.
        path: FilePath;
        /// What to take from it, if it has them.
        quantities: Vec<Quantity> = Quantity::ALL.to_vec();
        /// The column of times; or those of date and clock; or of year, month, day, hour and
        /// perhaps minute. A column is given by its heading, or by its number from 1.
        time_columns: Vec<String> = Vec::new();
        /// The column of wind speeds.
        wind_column: Option<String> = None;
        /// The column of directions from which the wind comes.
        direction_column: Option<String> = None;
        /// The column of significant wave heights.
        wave_column: Option<String> = None;
        /// The wind's unit: `"m/s"`, `"knots"`, `"km/h"`, `"mph"`, `"ft/s"`, `"cm/s"` or `"0.1 m/s"`.
        wind_unit: Option<String> = None;
        /// The waves' unit: `"m"`, `"cm"`, `"mm"` or `"ft"`.
        wave_unit: Option<String> = None;
        /// The height of the wind above the sea.
        height_m: Option<f64> = None, in 0.5..=2_000.0;
        /// The zone of times that carry no offset, such as `"UTC"`, `"+01:00"` or `"Europe/Oslo"`.
        zone: Option<String> = None;
        /// How to read a date such as 01/02/03.
        date_order: Option<DateOrder> = None;
        /// Numbers that mark a missing value, beyond the usual ones.
        missing_values: Vec<f64> = Vec::new(), in -1e40..=1e40;
        /// In a file of several places, the one nearest to this is read. `None` takes the one
        /// nearest to `site` if that is within a degree, and otherwise the first.
        near: Option<Place> = None;
    }
}

section! {
    /// A place on the globe.
    pub struct Place as row {
        /// Degrees north.
        latitude_deg: f64, in -90.0..=90.0;
        /// Degrees east.
        longitude_deg: f64, in -180.0..=360.0;
    }
}

choice! {
    /// A quantity of the weather.
    #[derive(Copy)]
    pub enum Quantity {
        /// Wind speed.
        Wind,
        /// Wind direction.
        Direction,
        /// Significant wave height.
        Waves,
    }
}

choice! {
    /// The order of the numbers in a date.
    #[derive(Copy)]
    pub enum DateOrder {
        /// Day, month, year.
        DayFirst,
        /// Month, day, year.
        MonthFirst,
        /// Year, month, day.
        YearFirst,
    }
}

choice! {
    /// The order in which a run meets the years of its weather files.
    #[derive(Copy)]
    pub enum Sampling {
        /// From the first year on, and round again. Every seed meets the same weather.
        InOrder,
        /// In order, but each seed starts one year later than the seed before.
        RotatingStart,
        /// Each year of a run is a whole year drawn at random, with replacement.
        ResampledYears,
    }
}

choice! {
    /// What stands in for a quantity that the weather files lack.
    #[derive(Copy)]
    pub enum StandIn {
        /// Nothing: a world that needs the quantity is refused.
        Refuse,
        /// This value, at all times.
        Constant(f64),
        /// A series that each seed draws from `climate`. Waves rise and fall with the files' wind.
        Climate,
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
        wind_shape: f64, in 1.0..=1_000.0;
        /// Mean significant wave height.
        wave_mean_m: f64, in 0.0..=15.0;
        /// Weibull shape of the wave height.
        wave_shape: f64, in 0.5..=50.0;
    }
}

impl WeatherInput {
    /// What stands in for a quantity that the files lack.
    pub(crate) fn stand_in(&self, quantity: Quantity) -> StandIn {
        match quantity {
            Quantity::Wind => StandIn::Refuse,
            Quantity::Direction => self.missing_direction,
            Quantity::Waves => self.missing_waves,
        }
    }

    /// The number of direction bins.
    pub fn direction_bins(&self) -> usize {
        (360.0 / self.direction_bin_deg).round() as usize
    }
}

impl Quantity {
    /// Every quantity, in the order of their indices.
    pub const ALL: [Self; 3] = [Self::Wind, Self::Direction, Self::Waves];

    /// What messages call it.
    pub fn name(self) -> &'static str {
        ["wind speed", "wind direction", "wave height"][self as usize]
    }
}

impl World {
    /// Why the world needs a quantity from its weather files, or `None` if it does not.
    pub(crate) fn needs_weather(&self, quantity: Quantity) -> Option<String> {
        match quantity {
            Quantity::Wind => Some("the turbines need it".to_owned()),
            Quantity::Direction if !self.steering.table.is_empty() => {
                Some("steering needs it".to_owned())
            }
            Quantity::Direction => (self.wakes.model != WakeModel::Off
                && self.layout.berth_count() > 1)
                .then(|| "wakes need it".to_owned()),
            Quantity::Waves if self.weather.waves == Waves::Independent => None,
            Quantity::Waves => {
                let mut classes = self.vessels.iter();
                let (name, _) = classes.find(|(_, class)| {
                    class.work.max_wave_m.or(class.transit.max_wave_m).is_some()
                })?;
                Some(format!("the vessel `{name}` has a wave limit"))
            }
        }
    }
}

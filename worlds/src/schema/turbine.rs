//! The turbine: its curve, its wear and its failures.

use indexmap::IndexMap;
use windmoor_physics::curve::{Curve, CurvePoint};

use super::{FRACTION, MONEY, WORK_HOURS};
use crate::notation::{Bounds, FilePath};

pub(crate) const WIND_M_S: Bounds = 0.0..=100.0;
pub(crate) const POWER_KW: Bounds = 0.0..=1e5;
pub(crate) const THRUST: Bounds = 0.0..=3.0;
const LIFE_HOURS: Bounds = 1.0..=1e12;

section! {
    /// A type of turbine.
    pub struct TurbineType {
        /// The rotor's diameter.
        rotor_diameter_m: f64, in 1.0..=1_000.0;
        /// The hub's height above the sea.
        hub_height_m: f64 = 100.0, in 1.0..=1_000.0;
        /// Power and thrust against wind speed: linear between rows, and zero outside them.
        curve: CurveInput;
        /// A thrust coefficient that holds at every speed, in place of the curve's.
        constant_ct: Option<f64> = None, in THRUST;
        /// How production wears the turbine.
        fatigue: Fatigue = Fatigue::default();
        /// The ways in which it fails, by name.
        failures: IndexMap<String, FailureMode> = IndexMap::new();
    }
}

choice! {
    /// A turbine's table.
    pub enum CurveInput {
        /// Rows in rising order of wind speed.
        Table(Vec<CurveRow>),
        /// A table with the columns `ws_ms`, `power_kw` or `power_w`, and `ct`.
        File(FilePath),
    }
}

section! {
    /// One row of a turbine's table.
    pub struct CurveRow as row {
        /// Wind speed at the hub.
        wind_m_s: f64, in WIND_M_S;
        /// Electrical power.
        power_kw: f64, in POWER_KW;
        /// Thrust coefficient. Only wakes need it.
        ct: Option<f64> = None, in THRUST;
    }
}

section! {
    /// The fatigue coefficient: energy produced, over the reference power times the design life.
    pub struct Fatigue {
        /// The design life.
        life_years: f64 = 20.0, in 0.1..=1e6;
        /// The reference power is the curve's at this speed. `None` takes the site's mean wind.
        reference_wind_m_s: Option<f64> = None, in WIND_M_S;
        /// The least reference power, as a share of rated, for a mean wind near or below cut-in.
        least_reference_share: f64 = 0.01, in 0.001..=1.0;
        /// Failure rates rise once the coefficient passes this.
        wear_out_from: f64 = 0.5, in 0.0..=100.0;
        /// They are then multiplied by 1 + s (C - `wear_out_from`)^(s - 1), with this `s`.
        wear_out_shape: f64 = 2.5, in 1.0..=10.0;
    }
}

section! {
    /// One way in which a turbine fails. A failure stops the turbine until it is repaired.
    pub struct FailureMode {
        /// Its class, which swap triggers go by.
        severity: Severity = Severity::Minor;
        /// The measure by which the part ages.
        ageing: Ageing = Ageing::Operating;
        /// The distribution of lives, in hours of that measure. Each repair draws a new one.
        life: Life;
        /// Whether lives shorten as the turbine wears out.
        wears_out: bool = false;
        /// Whether and how the operator sees the part degrade.
        monitoring: Monitoring = Monitoring::Off;
        /// The work that mends it.
        repair: Repair;
    }
}

choice! {
    /// A class of failure.
    #[derive(Copy)]
    pub enum Severity {
        /// A minor repair, which never triggers a swap.
        Minor,
        /// A major repair.
        Major,
        /// A major replacement.
        Replacement,
    }
}

choice! {
    /// A measure of age.
    #[derive(Copy)]
    pub enum Ageing {
        /// Hours in which the turbine is not stopped.
        Operating,
        /// All hours.
        Calendar,
        /// Energy produced, counted in hours at the reference power.
        Energy,
    }
}

choice! {
    /// A distribution of lives.
    pub enum Life {
        /// A normal distribution, cut off below.
        Normal(NormalLife),
        /// A Weibull distribution.
        Weibull(WeibullLife),
    }
}

section! {
    /// Normally distributed lives.
    pub struct NormalLife {
        /// The mean time to failure.
        mean_h: f64, in LIFE_HOURS;
        /// The standard deviation, as a share of the mean. With 0 every life is the mean.
        deviation: f64 = 0.25, in 0.0..=10.0;
        /// The shortest life, as a share of the mean.
        shortest: f64 = 0.05, in 0.001..=1.0;
    }
}

section! {
    /// Weibull-distributed lives.
    pub struct WeibullLife {
        /// The scale. With a shape of 1 it is the mean time to failure.
        scale_h: f64, in LIFE_HOURS;
        /// The shape. With 1, failures come at a constant rate.
        shape: f64 = 1.0, in 0.1..=100.0;
    }
}

choice! {
    /// Condition monitoring.
    pub enum Monitoring {
        /// The operator learns nothing before the failure.
        Off,
        /// The operator sees the true remaining life.
        Exact(ExactMonitoring),
    }
}

section! {
    /// Monitoring without error.
    pub struct ExactMonitoring {
        /// The part counts as degraded once this share of its life remains.
        degraded_at: f64 = 0.3, in FRACTION;
    }
}

section! {
    /// The work that mends a failure.
    pub struct Repair {
        /// The class of vessel that it takes, or a capability that a class has.
        needs: String;
        /// Hours of work, which may be spread over several windows.
        work_h: f64, in WORK_HOURS;
        /// Paid when the work is done.
        cost: f64 = 0.0, in MONEY;
    }
}

impl TurbineType {
    /// The rows of its table. Checking a world replaces a file by its rows.
    pub fn rows(&self) -> &[CurveRow] {
        match &self.curve {
            CurveInput::Table(rows) => rows,
            CurveInput::File(_) => &[],
        }
    }

    /// Its power and thrust curve.
    pub fn curve(&self) -> Curve {
        let point = |row: &CurveRow| CurvePoint {
            wind_m_s: row.wind_m_s,
            power_w: row.power_kw * 1e3,
            thrust: row.ct.unwrap_or(0.0),
        };
        Curve::new(&self.rows().iter().map(point).collect::<Vec<_>>(), self.constant_ct)
    }
}

impl Life {
    /// The mean or the scale: the order of a life's length.
    pub fn typical_h(&self) -> f64 {
        match self {
            Self::Normal(life) => life.mean_h,
            Self::Weibull(life) => life.scale_h,
        }
    }
}

//! The turbine: its curve and its wear.

use indexmap::IndexMap;
use windmoor_physics::curve::{Curve, CurvePoint, Rotor, Rotors};

use super::{FailureMode, Part, Service, World};
use crate::notation::{Bounds, FilePath};

pub(crate) const WIND_M_S: Bounds = 0.0..=100.0;
pub(crate) const POWER_KW: Bounds = 0.0..=1e5;
pub(crate) const THRUST: Bounds = 0.0..=3.0;

section! {
    /// A type of turbine.
    pub struct TurbineType {
        /// The rotor's diameter.
        rotor_diameter_m: f64, in 1.0..=1_000.0;
        /// The hub's height above the sea. Every berth meets the wind at the height of `turbine`'s.
        hub_height_m: f64 = 100.0, in 1.0..=1_000.0;
        /// Power and thrust against wind speed: linear between rows, and zero outside them.
        curve: CurveInput;
        /// A thrust coefficient that holds at every speed, in place of the curve's.
        constant_ct: Option<f64> = None, in THRUST;
        /// How production wears the turbine.
        fatigue: Fatigue = Fatigue::default();
        /// The ways in which it fails, by name.
        failures: IndexMap<String, FailureMode> = IndexMap::new();
        /// Its planned work, by name.
        services: IndexMap<String, Service> = IndexMap::new();
        /// Its parts that have several units, by name.
        parts: IndexMap<String, Part> = IndexMap::new();
    }
}

choice! {
    /// A turbine's table.
    pub enum CurveInput {
        /// Rows in rising order of wind speed.
        Table(Vec<CurveRow>),
        /// A table with the columns `ws_ms`, `power_kw` or `power_w`, and `ct`.
        File(FilePath),
        /// Power that rises with the cube of the speed above cut-in. Wakes then need `constant_ct`.
        Cubic(CubicCurve),
    }
}

section! {
    /// The power curve of the IEA 37 case studies.
    pub struct CubicCurve {
        /// Where power begins.
        cut_in_m_s: f64, in WIND_M_S;
        /// Where it reaches the rated power.
        rated_m_s: f64, in WIND_M_S;
        /// Above this there is none.
        cut_out_m_s: f64, in WIND_M_S;
        /// The rated power.
        rated_power_kw: f64, in 1.0..=*POWER_KW.end();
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

impl TurbineType {
    /// The rows of its table, or the corners of a cubic curve. Checking a world replaces a file by
    /// its rows.
    pub(crate) fn rows(&self) -> Vec<CurveRow> {
        match &self.curve {
            CurveInput::Table(rows) => rows.clone(),
            CurveInput::File(_) => Vec::new(),
            CurveInput::Cubic(cubic) => {
                let rated_kw = cubic.rated_power_kw;
                [
                    (cubic.cut_in_m_s, 0.0),
                    (cubic.rated_m_s, rated_kw),
                    (cubic.cut_out_m_s, rated_kw),
                ]
                .map(|(wind_m_s, power_kw)| CurveRow { wind_m_s, power_kw, ct: None })
                .to_vec()
            }
        }
    }

    /// Its power and thrust curve.
    pub fn curve(&self) -> Curve {
        let point = |row: &CurveRow| CurvePoint {
            wind_m_s: row.wind_m_s,
            power_w: row.power_kw * 1e3,
            thrust: row.ct.unwrap_or(0.0),
        };
        let curve =
            Curve::new(&self.rows().iter().map(point).collect::<Vec<_>>(), self.constant_ct);
        if matches!(self.curve, CurveInput::Cubic(_)) { curve.cubic() } else { curve }
    }
}

impl World {
    /// `turbine`, and then each of `turbine_types`.
    pub fn all_turbine_types(&self) -> impl Iterator<Item = &TurbineType> {
        std::iter::once(&self.turbine).chain(self.turbine_types.values())
    }

    /// The rotor at each berth. Its types are in the order of [`Self::all_turbine_types`].
    pub fn rotors(&self) -> Rotors {
        let rotor = |of: &TurbineType| Rotor { diameter_m: of.rotor_diameter_m, curve: of.curve() };
        let index = |name: Option<String>| self.turbine_types.get_index_of(&name?).map(|at| at + 1);
        Rotors {
            types: self.all_turbine_types().map(rotor).collect(),
            type_at: self
                .berths()
                .into_iter()
                .map(|b| index(b.turbine_type).unwrap_or(0))
                .collect(),
        }
    }
}

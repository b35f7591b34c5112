//! Checks on the types of turbine and their curves.

use super::{Checker, below, names};
use crate::schema::{CurveInput, Layout, MAX_BERTHS, TurbineType};

impl Checker<'_> {
    pub(super) fn turbines(&mut self) {
        let world = self.world;
        self.curve(&["turbine"], &world.turbine);
        for (name, turbine) in &world.turbine_types {
            self.curve(&["turbine_types", name], turbine);
        }
        let Layout::List(berths) = &world.layout else { return };
        let known = names(&world.turbine_types);
        for (number, berth) in (1..=MAX_BERTHS).zip(berths) {
            if let Some(name) = &berth.turbine_type {
                let path = ["layout", &number.to_string(), "turbine_type"];
                self.refer(&path, name, &["turbine_types"], &known);
            }
        }
    }

    fn curve(&mut self, path: &[&str], turbine: &TurbineType) {
        let (curve, rows) = (below(path, &["curve"]), turbine.rows());
        if let CurveInput::Cubic(cubic) = &turbine.curve {
            if cubic.cut_in_m_s + 0.01 > cubic.rated_m_s || cubic.rated_m_s >= cubic.cut_out_m_s {
                let cure = "cut-in, rated and cut-out must rise";
                self.fault(&curve, "the wind speeds are out of order", cure);
            } else if turbine.constant_ct.is_none() && self.has_wakes() {
                let message = "wakes need a thrust coefficient, and a cubic curve has none";
                let cure = "set `constant_ct`, or set `wakes.model` to Off";
                self.fault(&below(path, &["constant_ct"]), message, cure);
            }
            return;
        } else if rows.len() < 2 {
            return self.fault(&curve, "the curve has fewer than 2 rows", "add rows");
        }
        for (index, pair) in rows.windows(2).enumerate() {
            let (earlier, later) = (pair[0].wind_m_s, pair[1].wind_m_s);
            if later < earlier + 1e-12 && self.sound(&[&below(&curve, &[&(index + 1).to_string()])])
            {
                self.fault(
                    &below(&curve, &[&(index + 2).to_string()]),
                    format!("the curve's row for {later} m/s follows that for {earlier}"),
                    "list each speed once, in rising order",
                );
            }
        }
        if rows.iter().all(|row| row.power_kw < 1.0) {
            self.fault(&curve, "the curve never reaches 1 kW", "give the power in kW");
        }
        let lacks_thrust = turbine.constant_ct.is_none() && rows.iter().any(|row| row.ct.is_none());
        if lacks_thrust && self.has_wakes() && self.sound(&[&below(path, &["constant_ct"])]) {
            let cure = "give `ct` in every row, set `constant_ct`, or set `wakes.model` to Off";
            self.fault(&curve, "wakes need a thrust coefficient, and the curve lacks one", cure);
        }
    }
}

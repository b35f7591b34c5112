//! A turbine's file, and its power curve as WOMBAT bins it.

use super::library::Library;
use super::values::tidy;
use crate::InputError;
use crate::import::yaml::Yaml;
use crate::schema::{CurveInput, CurveRow, Equipment, POWER_KW, TurbineType, WIND_M_S};
use crate::table::Table;

/// WOMBAT has no rotors, and without wakes nothing depends on this.
const ROTOR_DIAMETER_M: f64 = 100.0;
/// A step rises over this much wind, which is less than the weather resolves.
const RISER_M_S: f64 = 0.001;

/// The lower edge of each bin, with its power. The last bin is the highest speed alone.
fn bins(points: &[(f64, f64)], width_m_s: f64) -> Vec<(f64, f64)> {
    let speeds = points.iter().map(|point| point.0);
    let (low, high) = (speeds.clone().fold(f64::MAX, f64::min), speeds.fold(0.0, f64::max));
    let steps = ((high - low) / width_m_s).ceil() as usize;
    let edge = |bin: usize| {
        if bin == steps { high } else { low + bin as f64 * ((high - low) / steps as f64) }
    };
    let edges: Vec<_> = (0..=steps).map(edge).collect();
    let mut sums = vec![(0.0, 0.0); edges.len()];
    for &(wind_m_s, power_kw) in points {
        let (sum_kw, count) = &mut sums[edges.partition_point(|&edge| edge <= wind_m_s) - 1];
        (*sum_kw, *count) = (*sum_kw + power_kw, *count + 1.0);
    }
    // The first and the last bin always hold a point.
    let mean_kw = |bin: usize| sums[bin].0 / sums[bin].1;
    let power_kw = |bin: usize| {
        let below = (0..=bin).rfind(|&other| sums[other].1 > 0.0).unwrap_or(0);
        let above = (bin..=steps).find(|&other| sums[other].1 > 0.0).unwrap_or(steps);
        let share = (bin - below) as f64 / (above - below).max(1) as f64;
        tidy(mean_kw(below) + share * (mean_kw(above) - mean_kw(below))).max(0.0)
    };
    (0..=steps).map(|bin| (tidy(edges[bin]), power_kw(bin))).collect()
}

/// Rows between which linear interpolation gives the steps.
fn step_rows(bins: &[(f64, f64)]) -> Vec<CurveRow> {
    let mut rows: Vec<CurveRow> = Vec::new();
    let row =
        |wind_m_s: f64, power_kw: f64| CurveRow { wind_m_s: tidy(wind_m_s), power_kw, ct: None };
    for (place, &(wind_m_s, power_kw)) in bins.iter().enumerate() {
        match rows.last().cloned() {
            Some(last) if last.power_kw == power_kw && place + 1 < bins.len() => continue,
            Some(last)
                if last.power_kw != power_kw && last.wind_m_s < wind_m_s - 2.0 * RISER_M_S =>
            {
                rows.push(row(wind_m_s - RISER_M_S, last.power_kw));
            }
            None if bins.len() == 1 => rows.push(row((wind_m_s - RISER_M_S).abs(), 0.0)),
            _ => {}
        }
        rows.push(row(wind_m_s, power_kw));
    }
    rows
}

fn curve(library: &Library, curve: &Yaml) -> Result<Vec<CurveRow>, InputError> {
    let table = Table::read(&library.named_file("turbines", curve.need("file")?)?)?;
    let powers_kw = table.numbers("power_kw", -POWER_KW.end()..=*POWER_KW.end())?;
    let points = table.numbers("windspeed_ms", WIND_M_S)?.into_iter().zip(powers_kw);
    let points: Vec<_> = points.filter(|&(_, power_kw)| power_kw != 0.0).collect();
    if points.iter().all(|&(_, power_kw)| power_kw < 1.0) {
        return Err(table.refuse("the curve never reaches 1 kW", "give `power_kw` in kW"));
    }
    Ok(step_rows(&bins(&points, curve.number_at("bin_width", 0.01..=100.0)?.unwrap_or(0.5))))
}

pub(super) fn read(
    library: &mut Library,
    (file, name): (&Yaml, &str),
    upkeep: Equipment,
) -> Result<TurbineType, InputError> {
    let capacity_kw = file.need("capacity_kw")?.number(1.0..=*POWER_KW.end())?;
    let Equipment { failures, services, parts } = upkeep;
    let mut turbine = TurbineType {
        rotor_diameter_m: ROTOR_DIAMETER_M,
        failures,
        services,
        parts,
        ..TurbineType::default()
    };
    library.note_unknown_keys_of(file, "power_curve", "power curves", "file bin_width");
    let rows = match file.get("power_curve") {
        Some(described) => curve(library, described)?,
        None => {
            // A rating is taken from a curve, so it is put at a speed that no wind has.
            library.note(format!("`{name}` has no power curve, so it produces nothing"));
            turbine.fatigue.reference_wind_m_s = Some(*WIND_M_S.end());
            step_rows(&[(*WIND_M_S.end(), capacity_kw)])
        }
    };
    let rated_kw = rows.iter().map(|row| row.power_kw).fold(0.0, f64::max);
    if (rated_kw / capacity_kw - 1.0).abs() > 0.005 {
        library.note(format!(
            "the capacity factor of `{name}` is against its curve's {rated_kw:.0} kW, not its `capacity_kw`"
        ));
    }
    Ok(TurbineType { curve: CurveInput::Table(rows), ..turbine })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_becomes_steps_with_empty_bins_filled() {
        let points = [(4.0, 100.0), (4.2, 140.0), (5.0, 320.0), (7.0, 320.0)];
        let rows = step_rows(&bins(&points, 0.5));
        let rows: Vec<_> = rows.iter().map(|row| (row.wind_m_s, row.power_kw)).collect();
        let steps = [
            (4.0, 120.0),
            (4.499, 120.0),
            (4.5, 220.0),
            (4.999, 220.0),
            (5.0, 320.0),
            (7.0, 320.0),
        ];
        assert_eq!(rows, steps);
    }
}

//! A windIO turbine's power and thrust, as one table.

use std::f64::consts::FRAC_PI_4;
use std::iter::once;
use std::ops::Range;

use windmoor_physics::rounding::rounded;

use super::{Remarks, Yaml};
use crate::InputError;
use crate::notation::Bounds;
use crate::schema::{CubicCurve, CurveInput, CurveRow, POWER_KW, THRUST, TurbineType, WIND_M_S};

/// The standard atmosphere's, in kg/m³.
const AIR_DENSITY: f64 = 1.225;
/// Rows for each m/s of a power curve that rises as a cube. Between them it is straight to 0.03% of rated.
const ROWS_PER_M_S: f64 = 10.0;

/// Values against rising wind speeds.
type Points = Vec<(f64, f64)>;

fn points(curve: &Yaml, prefix: &str, bounds: Bounds) -> Result<Points, InputError> {
    let axis = curve.need(&format!("{prefix}_wind_speeds"))?;
    let speeds = axis.numbers(WIND_M_S)?;
    let values = curve.need(&format!("{prefix}_values"))?.numbers(bounds)?;
    if speeds.len() != values.len() || speeds.len() < 2 {
        let message =
            format!("{} has {} speeds and {} values", curve.subject(), speeds.len(), values.len());
        return Err(curve.refuse(message, "give one value for each of at least two speeds"));
    }
    if !speeds.is_sorted_by(|a, b| a < b) {
        return Err(
            axis.refuse(format!("{} do not rise", axis.subject()), "list each once, in order")
        );
    }
    Ok(speeds.into_iter().zip(values).collect())
}

/// Linear between the points, and level beyond them.
fn value_at(points: &Points, speed: f64) -> f64 {
    let above = points.partition_point(|point| point.0 <= speed).clamp(1, points.len() - 1);
    let (low, high) = (points[above - 1], points[above]);
    low.1 + (high.1 - low.1) * ((speed - low.0) / (high.0 - low.0)).clamp(0.0, 1.0)
}

/// The speeds of the rows that follow a bent curve over a span, without its end.
fn row_speeds(span: Range<f64>) -> impl Iterator<Item = f64> {
    let steps = ((span.end - span.start) * ROWS_PER_M_S).round().max(1.0);
    let speed = move |step| span.start + f64::from(step) / steps * (span.end - span.start);
    once(span.start).chain((1..steps as u32).map(move |step| rounded(speed(step), 6)))
}

/// The IEA 37 case studies' curve: the cube of the speed above cut-in, up to rated.
fn cubic(performance: &Yaml, rated_w: f64) -> Result<Points, InputError> {
    let speed = |key| performance.need(key)?.number(WIND_M_S);
    let (cut_in, rated, cut_out) =
        (speed("cutin_wind_speed")?, speed("rated_wind_speed")?, speed("cutout_wind_speed")?);
    if cut_in + 0.01 > rated || rated > cut_out {
        return Err(performance
            .refuse("the wind speeds are out of order", "cut-in, rated and cut-out must rise"));
    }
    let point = |speed: f64| {
        let share = (speed - cut_in) / (rated - cut_in);
        (speed, rated_w * share * share * share)
    };
    Ok(row_speeds(cut_in..rated)
        .chain([rated])
        .map(point)
        .chain((cut_out > rated + 1e-6).then_some((cut_out, rated_w)))
        .collect())
}

/// The same curve with no table, unless the turbine has one of its own.
fn exact_cubic(performance: &Yaml) -> Result<Option<CubicCurve>, InputError> {
    if performance.get("power_curve").or(performance.get("Cp_curve")).is_some() {
        return Ok(None);
    }
    let speed = |key| performance.need(key)?.number(WIND_M_S);
    let cubic = CubicCurve {
        cut_in_m_s: speed("cutin_wind_speed")?,
        rated_m_s: speed("rated_wind_speed")?,
        cut_out_m_s: speed("cutout_wind_speed")?,
        rated_power_kw: performance.need("rated_power")?.number(0.0..=f64::MAX)? / 1e3,
    };
    Ok(Some(cubic).filter(|cubic| cubic.rated_m_s < cubic.cut_out_m_s))
}

fn powers_w(
    performance: &Yaml,
    path: &str,
    diameter_m: f64,
    density: Option<f64>,
    remarks: &mut Remarks,
) -> Result<Points, InputError> {
    let power_w = 0.0..=POWER_KW.end() * 1e3;
    if let Some(curve) = performance.get("power_curve") {
        return points(curve, "power", power_w);
    }
    let Some(curve) = performance.get("Cp_curve") else {
        remarks.comment(&format!("{path}.curve"), "[A] Power rises with the cube of the speed above cut-in, as in the IEA 37 case studies.");
        return cubic(performance, performance.need("rated_power")?.number(power_w)?);
    };
    let rated_w = performance.number_at("rated_power", power_w)?.unwrap_or(f64::INFINITY);
    let efficiency = performance.number_at("generator_efficiency", 0.0..=1.0)?.unwrap_or(1.0);
    let density = density.unwrap_or(AIR_DENSITY);
    let (cps, area_m2) = (points(curve, "Cp", 0.0..=1.0)?, FRAC_PI_4 * diameter_m * diameter_m);
    let power_at = |speed: f64| {
        let wind_w = density / 2.0 * area_m2 * speed * speed * speed;
        (wind_w * value_at(&cps, speed) * efficiency).min(rated_w)
    };
    // Above rated Cp falls as a cube, so a straight Cp would make the power bulge past its ends.
    let between = cps.windows(2).flat_map(|pair| {
        let most_w = power_at(pair[0].0).max(power_at(pair[1].0));
        row_speeds(pair[0].0..pair[1].0).map(move |speed| (speed, power_at(speed).min(most_w)))
    });
    let top_m_s = cps[cps.len() - 1].0;
    let points: Points = between.chain([(top_m_s, power_at(top_m_s))]).collect();
    let peak_mw = points.iter().map(|point| point.1 / 1e6).fold(0.0, f64::max);
    remarks.notes.push(format!(
        "the power of `{path}` is worked out from Cp, in air of {density} kg/m³ and at a generator efficiency of {efficiency}; it peaks at {peak_mw:.2} MW"
    ));
    Ok(points)
}

/// Reads the type that will stand at `path` in the world.
pub(super) fn read(
    turbine: &Yaml,
    path: &str,
    density: Option<f64>,
    remarks: &mut Remarks,
) -> Result<TurbineType, InputError> {
    let rotor_diameter_m = turbine.need("rotor_diameter")?.number(1.0..=1_000.0)?;
    let hub_height_m = turbine.need("hub_height")?.number(1.0..=1_000.0)?;
    let performance = turbine.need("performance")?;
    let powers_w = powers_w(performance, path, rotor_diameter_m, density, remarks)?;
    let thrusts = points(performance.need("Ct_curve")?, "Ct", THRUST)?;
    // A table's power is zero outside its rows, so they span just the speeds at which it runs.
    let cut_in = performance.number_at("cutin_wind_speed", WIND_M_S)?.unwrap_or(0.0);
    let cut_out = performance.number_at("cutout_wind_speed", WIND_M_S)?.unwrap_or(f64::INFINITY);
    let running = cut_in.max(powers_w[0].0)..=cut_out.min(powers_w[powers_w.len() - 1].0);
    let speeds = powers_w.iter().chain(&thrusts).map(|point| point.0).chain([cut_in, cut_out]);
    let mut speeds: Vec<_> = speeds.filter(|speed| running.contains(speed)).collect();
    speeds.sort_unstable_by(f64::total_cmp);
    speeds.dedup_by(|a, b| *a - *b < 1e-9);
    let turbine = TurbineType { rotor_diameter_m, hub_height_m, ..TurbineType::default() };
    let thrust = value_at(&thrusts, *running.start());
    if let Some(cubic) = exact_cubic(performance)?
        && speeds.iter().all(|&speed| (value_at(&thrusts, speed) - thrust).abs() < 1e-12)
    {
        remarks.comment(
            &format!("{path}.constant_ct"),
            "The source's thrust while the turbine runs. Here it holds at every speed.",
        );
        return Ok(TurbineType {
            curve: CurveInput::Cubic(cubic),
            constant_ct: Some(thrust),
            ..turbine
        });
    }
    let row = |wind_m_s: f64| CurveRow {
        wind_m_s,
        power_kw: rounded(value_at(&powers_w, wind_m_s) / 1e3, 3),
        ct: Some(rounded(value_at(&thrusts, wind_m_s), 9)),
    };
    let curve = CurveInput::Table(speeds.into_iter().map(row).collect());
    Ok(TurbineType { curve, ..turbine })
}

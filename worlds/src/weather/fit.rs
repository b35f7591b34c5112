//! The generator's parameters for a measured series.

use windmoor_physics::rounding::rounded;

use super::hourly::Hourly;
use super::values::mean;
use crate::schema::{Climate, ClimateMonth, Quantity, StandIn, WeatherInput};
use crate::{InputError, Problem};

/// A month with fewer hours than this says too little of its climate.
const LEAST_HOURS: usize = 7 * 24;
const SECTORS: usize = 12;
const SECTOR_DEG: f64 = 360.0 / SECTORS as f64;

pub(super) fn fit(hourly: &Hourly, input: &WeatherInput) -> Result<Climate, InputError> {
    let months = hourly.months();
    let mut problems = InputError::default();
    let [winds, directions, waves] = Quantity::ALL.map(|quantity| match input.stand_in(quantity) {
        _ if hourly.has(quantity) => hourly.values[quantity as usize].clone(),
        StandIn::Constant(value) => vec![value; months.len()],
        _ => Vec::new(),
    });
    let mut monthly = |values: &[f64], quantity: Quantity| {
        let mut by_month: [Vec<f64>; 12] = Default::default();
        for (&month, &value) in months.iter().zip(values).filter(|(_, value)| !value.is_nan()) {
            by_month[usize::from(month)].push(value);
        }
        let thin: Vec<_> =
            (1..=12).filter(|month| by_month[month - 1].len() < LEAST_HOURS).collect();
        if !thin.is_empty() {
            problems.add(|| too_little(quantity, &thin));
        }
        by_month.map(|values| (rounded(mean(&values).unwrap_or(0.0), 2), weibull_shape(&values)))
    };
    let (wind_months, wave_months) =
        (monthly(&winds, Quantity::Wind), monthly(&waves, Quantity::Waves));
    problems.or_ok(())?;
    let month =
        |((wind_mean_m_s, wind_shape), (wave_mean_m, wave_shape)): ((f64, f64), (f64, f64))| {
            ClimateMonth {
                wind_mean_m_s: wind_mean_m_s.min(40.0),
                wind_shape: wind_shape.max(1.0),
                wave_mean_m: wave_mean_m.min(15.0),
                wave_shape,
            }
        };
    let mut climate = Climate {
        months: wind_months.into_iter().zip(wave_months).map(month).collect(),
        wind_autocorrelation_1h: correlation(&winds, &winds[1..]),
        wind_autocorrelation_24h: correlation(&winds, &winds[24..]),
        wave_autocorrelation_1h: correlation(&waves, &waves[1..]),
        wave_autocorrelation_24h: correlation(&waves, &waves[24..]),
        wind_wave_correlation: correlation(&winds, &waves),
        ..Climate::default()
    };
    if !directions.is_empty() {
        (climate.rose, climate.veer_deg) = rose_and_veer(&directions);
    }
    Ok(climate)
}

fn too_little(quantity: Quantity, months: &[usize]) -> Problem {
    let name = quantity.name();
    if months.len() < 12 {
        let message =
            format!("a fit needs a week of {name} in every month, and months {months:?} have less");
        return Problem::new(message, "give files that cover a whole year");
    }
    let other = match quantity {
        Quantity::Waves => ", or --set 'weather.missing_waves=Constant(1)'",
        _ => "",
    };
    Problem::new(
        format!("a fit needs a year of {name}"),
        format!("name a file that has it too{other}"),
    )
}

/// The maximum-likelihood shape. Zeros, which a Weibull distribution never gives, are left out.
fn weibull_shape(values: &[f64]) -> f64 {
    let mut logs: Vec<_> =
        values.iter().filter(|&&v| v > 0.0).map(|&value| libm::log(value)).collect();
    let mean_log = mean(&logs).unwrap_or(0.0);
    logs.iter_mut().for_each(|log| *log -= mean_log);
    let (mut low, mut high) = (0.5, 50.0);
    while high - low > 1e-3 {
        let shape = (low + high) / 2.0;
        let (mut total, mut weighted) = (0.0, 0.0);
        for &log in &logs {
            let power = libm::exp(shape * log);
            (total, weighted) = (total + power, weighted + power * log);
        }
        *(if weighted * shape < total { &mut low } else { &mut high }) = shape;
    }
    rounded(low, 2)
}

/// Pearson's, over the hours that have both. The generator cannot make a negative one.
fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let pairs = || a.iter().zip(b).filter(|(a, b)| !(*a + *b).is_nan());
    let count = pairs().count() as f64;
    let mean_a = pairs().map(|pair| pair.0).sum::<f64>() / count;
    let mean_b = pairs().map(|pair| pair.1).sum::<f64>() / count;
    let [ab, aa, bb] = pairs().fold([0.0; 3], |[ab, aa, bb], (a, b)| {
        let (a, b) = (a - mean_a, b - mean_b);
        [ab + a * b, aa + a * a, bb + b * b]
    });
    // A constant differs from its own mean by rounding alone.
    if aa.min(bb) > 1e-9 { rounded((ab / (aa * bb).sqrt()).clamp(0.0, 1.0), 3) } else { 0.0 }
}

/// The rose in per cent, and the hourly veer on a compass stretched to make that rose even.
fn rose_and_veer(directions: &[f64]) -> (Vec<f64>, f64) {
    let sectors = |degrees: f64| (degrees / SECTOR_DEG + 0.5).rem_euclid(SECTORS as f64);
    let mut shares = [0.0; SECTORS];
    for &degrees in directions.iter().filter(|degrees| !degrees.is_nan()) {
        shares[sectors(degrees) as usize % SECTORS] += 1.0;
    }
    let total: f64 = shares.iter().sum();
    let shares = shares.map(|count| count / total);
    let turns = |degrees: f64| {
        let at = sectors(degrees);
        let sector = at as usize % SECTORS;
        shares[..sector].iter().sum::<f64>() + shares[sector] * at.fract()
    };
    let squares = directions.windows(2).map(|pair| {
        let change = (turns(pair[1]) - turns(pair[0]) + 0.5).rem_euclid(1.0) - 0.5;
        change * change
    });
    let veer_deg = 360.0 * mean(&squares.collect::<Vec<_>>()).unwrap_or(0.0).sqrt();
    (shares.map(|share| rounded(share * 100.0, 1)).to_vec(), rounded(veer_deg.min(100.0), 1))
}

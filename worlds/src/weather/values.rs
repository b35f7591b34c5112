//! A column of weather as numbers in SI units, with NaN for each missing one.

use crate::InputError;
use crate::schema::Quantity;
use crate::table::Table;

/// Nothing measured at sea comes near these: wind in m/s, direction in degrees, waves in metres.
const HIGHEST: [f64; 3] = [98.0, 360.0, 40.0];

const COMPASS: [&str; 16] = [
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW",
    "NNW",
];

/// Whether a number is written with nines alone.
pub(crate) fn is_nines(number: f64) -> bool {
    // Single precision, so that a marker stored that way is still itself.
    (number.abs() as f32).to_string().bytes().all(|digit| matches!(digit, b'9' | b'.'))
}

/// Compares in single precision, for the same reason.
fn is_among(number: f64, others: &[f64]) -> bool {
    others.iter().any(|&other| other as f32 == number as f32)
}

/// Whether an impossible number is of the kind that providers write for a missing one.
fn is_marker(number: f64) -> bool {
    number == -1.0
        || number.abs() >= 32_767.0
        || [990.0, 8_888.0, 7_999.0].contains(&number.abs())
        || is_nines(number)
}

/// How to read one column.
pub(super) struct Reading<'a> {
    pub(super) quantity: Quantity,
    /// To SI units.
    pub(super) factor: f64,
    /// A component of the wind may be negative.
    pub(super) is_signed: bool,
    pub(super) missing_values: &'a [f64],
    /// The path of the file's record in the world.
    pub(super) setting: &'a str,
}

impl Reading<'_> {
    pub(super) fn read(&self, table: &Table, column: usize) -> Result<Vec<f64>, InputError> {
        let mut values = table.measurements(column, |word| self.word(word))?;
        let highest = HIGHEST[self.quantity as usize] * (1.0 + 1e-6) / self.factor;
        let lowest = match self.quantity {
            Quantity::Direction if self.is_about_zero(&values, highest / 2.0) => -highest / 2.0,
            _ if self.is_signed => -highest,
            _ => 0.0,
        };
        let markers = self.possible_markers(&values);
        for (row, value) in values.iter_mut().enumerate() {
            let is_possible = (lowest..=highest).contains(value);
            let is_marked = is_among(*value, &markers);
            if is_possible && !is_marked {
                *value *= self.factor;
            } else if is_marked || value.is_nan() || is_marker(*value) {
                *value = f64::NAN;
            } else {
                return Err(table.refuse_cell(column, row, self.cure(*value, lowest, highest)));
            }
        }
        Ok(values)
    }

    /// Whether directions run half a turn each way from north, and not a whole turn one way.
    fn is_about_zero(&self, values: &[f64], half_turn: f64) -> bool {
        let any_within = |range: std::ops::Range<f64>| {
            let is_real = |value: &f64| !self.missing_values.contains(value) && !is_marker(*value);
            values.iter().any(|value| range.contains(value) && is_real(value))
        };
        any_within(-half_turn..0.0) && !any_within(half_turn..2.0 * half_turn)
    }

    fn word(&self, word: &str) -> Option<f64> {
        let is = |name: &str| name.eq_ignore_ascii_case(word);
        match self.quantity {
            Quantity::Wind if is("calm") => Some(0.0),
            Quantity::Direction if ["calm", "vrb", "var", "variable"].into_iter().any(is) => {
                Some(f64::NAN)
            }
            Quantity::Direction => {
                Some(COMPASS.into_iter().position(is)? as f64 * 22.5 / self.factor)
            }
            _ => None,
        }
    }

    /// The stated markers, and those that could be measurements but stand far above the rest of
    /// the column: 99 is a real speed in km/h only in a file that has others near it.
    fn possible_markers(&self, values: &[f64]) -> Vec<f64> {
        let mut markers = self.missing_values.to_vec();
        let suspects: &[f64] = match self.quantity {
            Quantity::Wind if self.factor < 1.0 => &[99.0, 99.9, 99.99, 999.0, 9_999.0],
            Quantity::Waves if self.factor == 1.0 => &[9.99, 9.999],
            Quantity::Waves => &[99.0, 99.9, 99.99, 999.0, 9_999.0],
            _ => &[],
        };
        for &suspect in suspects.iter().filter(|&&suspect| is_among(suspect, values)) {
            let is_near = |value: &f64| (0.85..1.15).contains(&(value / suspect));
            if !values.iter().any(|value| is_near(value) && !is_among(*value, suspects)) {
                markers.push(suspect);
            }
        }
        markers
    }

    fn cure(&self, value: f64, lowest: f64, highest: f64) -> String {
        let setting = self.setting;
        let unit = match self.quantity {
            _ if value < 0.0 => String::new(),
            Quantity::Wind => format!("\nif the unit is wrong, --set {setting}.wind_unit=km/h"),
            Quantity::Waves => format!("\nif the unit is wrong, --set {setting}.wave_unit=cm"),
            Quantity::Direction => String::new(),
        };
        format!(
            "a {} lies between {lowest:.0} and {highest:.0}\nif this marks a missing value, \
             --set '{setting}.missing_values=[{value}]'{unit}",
            self.quantity.name()
        )
    }
}

/// The mean of the values that are there.
pub(super) fn mean(values: &[f64]) -> Option<f64> {
    let present = values.iter().filter(|value| !value.is_nan());
    let (sum, count) = present.fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// The number of values that are there.
pub(super) fn count(values: &[f64]) -> usize {
    values.iter().filter(|value| !value.is_nan()).count()
}

/// The mean of some values, or NaN of none. Directions are averaged as unit vectors.
pub(super) fn average(quantity: Quantity, values: &[f64]) -> f64 {
    match values {
        [] => f64::NAN,
        [first, rest @ ..] if rest.iter().all(|value| value == first) => *first,
        _ if quantity == Quantity::Direction => {
            let vectors = values.iter().map(|degrees| libm::sincos(degrees.to_radians()));
            let (east, north) = vectors.fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
            libm::atan2(east, north).to_degrees().rem_euclid(360.0)
        }
        _ => values.iter().sum::<f64>() / values.len() as f64,
    }
}

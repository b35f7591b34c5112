//! Numbers for people to read.

use windmoor_replays::results::Unit;

/// A number with its thousands grouped.
pub fn grouped(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    let whole_digits = text.find('.').unwrap_or(text.len());
    let is_negative = value < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit));
    let mut grouped = String::from(if is_negative { "-" } else { "" });
    for (place, digit) in text.char_indices() {
        if (1..whole_digits).contains(&place) && (whole_digits - place).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// A metric's value, at a precision that suits `scale`, so that a row of them lines up.
pub fn figure(value: f64, unit: Unit, scale: f64) -> String {
    match (unit, scale.abs()) {
        (Unit::Share, _) => format!("{}%", grouped(value * 100.0, 2)),
        (Unit::Money, 1e6..) => format!("{} M", grouped(value / 1e6, 2)),
        (_, 1e3..) => grouped(value, 0),
        (Unit::Money, _) => grouped(value, 2),
        _ if value.fract() == 0.0 && scale.fract() == 0.0 => grouped(value, 0),
        (_, 1.0..) => grouped(value, 1),
        _ => grouped(value, 4),
    }
}

/// `1 run`, `2 runs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64, 0), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_thousands_and_drops_the_sign_of_zero() {
        assert_eq!(grouped(-1_234_567.891, 2), "-1,234,567.89");
        assert_eq!(grouped(999.6, 0), "1,000");
        assert_eq!(grouped(-0.001, 1), "0.0");
    }
}

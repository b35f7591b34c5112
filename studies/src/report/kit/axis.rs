//! What a chart measures, and where its values fall.

use crate::figures::grouped;

/// A quantity, with its name and its unit.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    label: String,
    unit: String,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Measure,
    Share,
    Whole,
    Categories(Vec<String>),
}

impl Axis {
    /// A quantity in that unit, which is empty for a pure number.
    pub(crate) fn new(label: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { label: label.into(), unit: unit.into(), kind: Kind::Measure }
    }

    /// A share from 0 to 1, which is shown in per cent.
    pub(crate) fn share(label: impl Into<String>) -> Self {
        Self { kind: Kind::Share, ..Self::new(label, "%") }
    }

    /// Whole numbers, such as years.
    pub(crate) fn whole(label: impl Into<String>) -> Self {
        Self { kind: Kind::Whole, ..Self::new(label, "") }
    }

    /// Named places, which have the values 0, 1, 2 and so on.
    pub(crate) fn categories(label: impl Into<String>, names: Vec<String>) -> Self {
        Self { kind: Kind::Categories(names), ..Self::new(label, "") }
    }

    /// A value with its unit, to about four figures.
    pub(crate) fn show(&self, value: f64) -> String {
        let decimals = |value: f64| match value.abs() {
            _ if value.fract() == 0.0 => 0,
            1e3.. => 0,
            size => (3.0 - libm::log10(size).floor()).clamp(0.0, 6.0) as usize,
        };
        let number = match &self.kind {
            Kind::Share => return format!("{}%", grouped(value * 100.0, 2)),
            Kind::Whole => format!("{value:.0}"),
            Kind::Categories(names) => names.get(value as usize).cloned().unwrap_or_default(),
            Kind::Measure if value.abs() >= 1e6 => format!("{} million", grouped(value / 1e6, 2)),
            Kind::Measure => grouped(value, decimals(value)),
        };
        format!("{number} {}", self.unit).trim_end().to_owned()
    }

    /// `Label: value unit`, with the interval if there is one.
    pub(super) fn tell(&self, value: f64, interval: Option<(f64, f64)>) -> String {
        let interval =
            interval.map(|(low, high)| format!(" ({} to {})", self.show(low), self.show(high)));
        format!("{}: {}{}", self.label, self.show(value), interval.unwrap_or_default())
    }

    /// A scale with round ends that holds these values, laid between two pixels.
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Scale {
        let (low, high) = extent(values);
        if let Kind::Categories(names) = &self.kind {
            let room = ((pixels.1 - pixels.0).abs() / names.len().max(1) as f64 / 6.5) as usize;
            let ticks = names.iter().enumerate().map(|(at, name)| (at as f64, clipped(name, room)));
            let (ends, title) = ((-0.5, names.len().max(1) as f64 - 0.5), self.label.clone());
            return Scale { ends, pixels, ticks: ticks.collect(), title };
        }
        let step = self.step(low, high);
        let ends = match self.kind {
            Kind::Whole => (low, high),
            _ => ((low / step).floor() * step, (high / step).ceil() * step),
        };
        self.scale_in_steps(ends, step, pixels)
    }

    /// A scale with exactly these ends.
    pub(super) fn scale_between(&self, (low, high): (f64, f64), pixels: (f64, f64)) -> Scale {
        self.scale_in_steps((low, high), self.step(low, high), pixels)
    }

    fn scale_in_steps(&self, (low, high): (f64, f64), step: f64, pixels: (f64, f64)) -> Scale {
        let (factor, prefix) = match (&self.kind, low.abs().max(high.abs())) {
            (Kind::Share, _) => (100.0, ""),
            (Kind::Measure, 1e6..) => (1e-6, "million "),
            (Kind::Measure, 1e5..) => (1e-3, "thousand "),
            _ => (1.0, ""),
        };
        let decimals = (-libm::log10(step * factor) - 1e-9).ceil().clamp(0.0, 12.0) as usize;
        let values = (0..20).map(|count| ((low / step - 1e-9).ceil() + f64::from(count)) * step);
        let ticks = values.take_while(|&value| value <= high + step * 1e-9).map(|value| {
            let is_whole = matches!(self.kind, Kind::Whole);
            (value, if is_whole { self.show(value) } else { grouped(value * factor, decimals) })
        });
        let title = match format!("{prefix}{}", self.unit).trim_end() {
            "" => self.label.clone(),
            unit => format!("{} ({unit})", self.label),
        };
        Scale { ends: (low, high), pixels, ticks: ticks.collect(), title }
    }

    /// 1, 2 or 5 times a power of ten, to give at most seven steps.
    fn step(&self, low: f64, high: f64) -> f64 {
        let rough = (high - low) / 7.0;
        let power = libm::pow(10.0, libm::log10(rough).floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= rough);
        let step = step.unwrap_or(10.0) * power;
        if matches!(self.kind, Kind::Whole) { step.max(1.0) } else { step }
    }
}

/// The least and the greatest of the finite values, moved apart if they are as good as one.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let ends = values.filter(|value| value.is_finite()).map(|value| (value, value));
    let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0));
    match low.abs().max(high.abs()) {
        ..1e-12 => (0.0, 1.0),
        size if high - low < size * 1e-9 => (low - size / 20.0, high + size / 20.0),
        _ => (low, high),
    }
}

/// At most that many characters of a label. Hovering shows it whole.
pub(super) fn clipped(label: &str, most: usize) -> String {
    if label.chars().count() <= most {
        return label.to_owned();
    }
    label.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// An axis laid on a drawing.
pub(super) struct Scale {
    pub(super) ends: (f64, f64),
    pub(super) pixels: (f64, f64),
    pub(super) ticks: Vec<(f64, String)>,
    pub(super) title: String,
}

impl Scale {
    /// How far along a value is, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        (value - self.ends.0) / (self.ends.1 - self.ends.0)
    }

    pub(super) fn pixel(&self, value: f64) -> f64 {
        self.pixels.0 + self.share(value) * (self.pixels.1 - self.pixels.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(axis: &Axis, values: &[f64]) -> (String, String) {
        let scale = axis.scale(values.iter().copied(), (0.0, 100.0));
        let labels: Vec<_> = scale.ticks.into_iter().map(|(_, label)| label).collect();
        (scale.title, labels.join(" "))
    }

    #[test]
    fn ticks_are_round_and_titles_carry_their_unit() {
        let gain = Axis::new("Gain", "GBP");
        assert_eq!(
            ticks(&gain, &[-4.2e6, 13e6]),
            ("Gain (million GBP)".into(), "-5 0 5 10 15".into())
        );
        assert_eq!(ticks(&Axis::share("Up"), &[0.91, 0.935]).1, "91.0 91.5 92.0 92.5 93.0 93.5");
        assert_eq!(ticks(&Axis::whole("Year"), &[2025.0, 2027.0]).1, "2025 2026 2027");
    }

    #[test]
    fn no_values_or_equal_ones_still_have_a_scale() {
        for values in [&[][..], &[0.0], &[f64::NAN], &[7e9, 7e9]] {
            let scale = Axis::new("", "").scale(values.iter().copied(), (0.0, 100.0));
            assert!(scale.ends.0 < scale.ends.1 && scale.ticks.len() > 1, "{values:?}");
        }
    }
}

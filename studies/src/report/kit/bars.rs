//! Horizontal bars, a few to each labelled row. Two to a row about zero make a tornado chart.

use super::axis::clipped;
use super::svg::{BELOW, HALF_WIDTH};
use super::{Axis, Chart, Drawing, colour};

const BAR_HEIGHT: f64 = 15.0;
const ROW_GAP: f64 = 9.0;
const MAX_LABEL_CHARS: usize = 40;

/// One bar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bar {
    /// Its length from zero.
    pub(crate) value: f64,
    /// An interval, which is drawn as a whisker.
    pub(crate) interval: Option<(f64, f64)>,
    /// A further line for what hovering over it shows.
    pub(crate) note: String,
}

impl From<f64> for Bar {
    fn from(value: f64) -> Self {
        Self { value, ..Self::default() }
    }
}

/// Rows of bars.
#[derive(Clone, Debug)]
pub(crate) struct BarChart {
    axis: Axis,
    names: Vec<String>,
    rows: Vec<(String, Vec<Bar>)>,
}

impl BarChart {
    /// A chart with no rows yet. `names` are the legend for the bars of a row, in order.
    pub(crate) fn new(axis: Axis, names: &[&str]) -> Self {
        Self { axis, names: names.iter().map(|&name| name.to_owned()).collect(), rows: Vec::new() }
    }

    /// Adds a row below the others. Its label may have a line for each bar.
    pub(crate) fn row(
        mut self,
        label: impl Into<String>,
        bars: impl IntoIterator<Item = Bar>,
    ) -> Self {
        let finite = bars.into_iter().filter(|bar| bar.value.is_finite());
        self.rows.push((label.into(), finite.collect()));
        self
    }
}

impl Chart for BarChart {
    fn draw(&self) -> Drawing {
        let most = self.rows.iter().map(|(_, bars)| bars.len()).max().unwrap_or(1);
        let row_height = most as f64 * BAR_HEIGHT + ROW_GAP;
        let bottom = self.rows.len() as f64 * row_height + ROW_GAP;
        let longest = self.rows.iter().flat_map(|(label, _)| label.lines());
        let longest = longest.map(|line| line.chars().count()).max().unwrap_or(0);
        let left = 16.0 + 6.6 * longest.min(MAX_LABEL_CHARS) as f64;
        let values = self.rows.iter().flat_map(|(_, bars)| bars).flat_map(|bar| {
            let (low, high) = bar.interval.unwrap_or_default();
            [0.0, bar.value, low, high]
        });
        let x = self.axis.scale(values, (left, HALF_WIDTH - 24.0));
        let mut drawing = Drawing::new(HALF_WIDTH, bottom + BELOW);
        drawing.across(&x, 0.0, bottom);
        for (index, name) in self.names.iter().enumerate() {
            drawing.key(colour::series(index), false, name);
        }
        for (row, (label, bars)) in self.rows.iter().enumerate() {
            let top = ROW_GAP + row as f64 * row_height;
            let middle = top + (row_height - ROW_GAP) / 2.0;
            let lines = label.lines().take(most);
            let first = middle - (lines.clone().count() as f64 - 1.0) * BAR_HEIGHT / 2.0;
            for (index, line) in lines.enumerate() {
                let (at, class) = (
                    (left - 8.0, first + index as f64 * BAR_HEIGHT),
                    if index == 0 { "end title" } else { "end" },
                );
                drawing.text(at, class, &clipped(line, MAX_LABEL_CHARS));
            }
            for (index, bar) in bars.iter().enumerate() {
                let top = top + index as f64 * BAR_HEIGHT;
                let tip =
                    format!("{label}\n{}\n{}", self.axis.tell(bar.value, bar.interval), bar.note);
                let (from, to) = ((x.pixel(0.0), top), (x.pixel(bar.value), top + BAR_HEIGHT));
                drawing.rectangle(from, to, colour::series(index), tip.trim_end());
                if let Some((low, high)) = bar.interval {
                    let y = top + BAR_HEIGHT / 2.0;
                    drawing.rule((x.pixel(low), y), (x.pixel(high), y), "whisker");
                }
            }
        }
        drawing.rule((x.pixel(0.0), 0.0), (x.pixel(0.0), bottom), "zero");
        drawing
    }
}

//! Lines with their bands, scattered dots, and stacked columns.

use super::axis::Scale;
use super::svg::{BELOW, HALF_WIDTH, LEFT};
use super::{Axis, Chart, Drawing, colour};

const HEIGHT: f64 = 320.0;
/// The share of the step between two columns that each fills.
const COLUMN_WIDTH: f64 = 0.8;

/// One value of a series.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    x: f64,
    y: f64,
    interval: Option<(f64, f64)>,
    note: String,
    label: String,
}

impl Point {
    /// A bare value.
    pub(crate) fn new(x: f64, y: f64) -> Self {
        Self { x, y, interval: None, note: String::new(), label: String::new() }
    }

    /// Gives it an interval, if there is one: a band round a line, or a whisker through a dot.
    pub(crate) fn within(self, interval: impl Into<Option<(f64, f64)>>) -> Self {
        Self { interval: interval.into(), ..self }
    }

    /// Writes a few letters beside its dot.
    pub(crate) fn labelled(self, label: impl ToString) -> Self {
        Self { label: label.to_string(), ..self }
    }

    /// Adds a line to what hovering over it shows.
    pub(crate) fn noted(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mark {
    Line,
    Dots,
    Columns,
}

#[derive(Clone, Debug)]
struct Series {
    name: String,
    mark: Mark,
    /// Each point, and the height at which its column starts.
    points: Vec<(Point, f64)>,
}

/// One quantity against another. A series with an empty name is left out of the legend.
#[derive(Clone, Debug)]
pub(crate) struct XyChart {
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    included: Vec<f64>,
}

impl XyChart {
    /// A chart with no series yet.
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, series: Vec::new(), included: Vec::new() }
    }

    /// Makes the vertical axis reach these values too: zero, or those of a chart beside it.
    pub(crate) fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.included.extend(values);
        self
    }

    /// Adds a line through points that are in order.
    pub(crate) fn line(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.with(name.into(), Mark::Line, points)
    }

    /// Adds scattered dots.
    pub(crate) fn dots(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.with(name.into(), Mark::Dots, points)
    }

    /// Adds columns at whole values of x, stacked on earlier ones of the same sign.
    pub(crate) fn columns(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.with(name.into(), Mark::Columns, points)
    }

    fn with(mut self, name: String, mark: Mark, points: impl IntoIterator<Item = Point>) -> Self {
        let base = |point: &Point| -> f64 {
            let columns = self.series.iter().filter(|series| series.mark == Mark::Columns);
            let all = columns.flat_map(|series| &series.points).map(|(other, _)| other);
            let below = all.filter(|other| other.x == point.x && other.y * point.y > 0.0);
            if mark == Mark::Columns { below.map(|other| other.y).sum() } else { 0.0 }
        };
        let finite = points.into_iter().filter(|point| point.x.is_finite() && point.y.is_finite());
        let points = finite.map(|point| (base(&point), point)).map(|(base, point)| (point, base));
        let points = points.collect();
        self.series.push(Series { name, mark, points });
        self
    }

    fn scales(&self) -> (Scale, Scale) {
        let (mut xs, mut ys) = (Vec::new(), self.included.clone());
        for series in &self.series {
            for (point, base) in &series.points {
                let reach = if series.mark == Mark::Columns { 0.5 } else { 0.0 };
                xs.extend([point.x - reach, point.x + reach]);
                ys.push(base + point.y);
                ys.extend((series.mark == Mark::Columns).then_some(0.0));
                ys.extend(point.interval.into_iter().flat_map(<[f64; 2]>::from));
            }
        }
        (
            self.x.scale(xs.into_iter(), (LEFT, HALF_WIDTH - 18.0)),
            self.y.scale(ys.into_iter(), (HEIGHT - BELOW, 10.0)),
        )
    }

    fn tip(&self, series: &Series, point: &Point) -> String {
        let (x, y) = (self.x.tell(point.x, None), self.y.tell(point.y, point.interval));
        format!("{}\n{x}\n{y}\n{}", series.name, point.note).trim().to_owned()
    }
}

/// Columns are paler than lines, so that a line shows in front of them.
fn paled(colour: &str) -> String {
    format!("{colour}73")
}

fn draw_line(drawing: &mut Drawing, index: usize, series: &Series, (x, y): (&Scale, &Scale)) {
    let (colour, points) = (colour::series(index), series.points.iter().map(|(point, _)| point));
    let band = points.clone().filter_map(|point| Some((x.pixel(point.x), point.interval?)));
    let upper = band.clone().map(|(x, (_, high))| (x, y.pixel(high)));
    let lower = band.rev().map(|(x, (low, _))| (x, y.pixel(low)));
    drawing.outline(upper.chain(lower), &format!(r#"class="band" fill="{colour}""#), "");
    let class = if colour::is_repeated(index) { "line dashed" } else { "line" };
    let corners = points.map(|point| (x.pixel(point.x), y.pixel(point.y)));
    drawing.outline(corners, &format!(r#"class="{class}" stroke="{colour}""#), "");
}

impl Chart for XyChart {
    fn draw(&self) -> Drawing {
        let (mut drawing, (x, y)) = (Drawing::new(HALF_WIDTH, HEIGHT), self.scales());
        drawing.across(&x, y.pixels.1, y.pixels.0);
        drawing.upright(&y, x.pixels.0, x.pixels.1);
        for (index, series) in self.series.iter().enumerate() {
            let colour = colour::series(index);
            let shown = if series.mark == Mark::Columns { &paled(colour) } else { colour };
            drawing.key(shown, colour::is_repeated(index), &series.name);
            if series.mark == Mark::Line {
                draw_line(&mut drawing, index, series, (&x, &y));
            }
            let is_dense = series.mark == Mark::Line && series.points.len() > 12;
            for (point, base) in &series.points {
                let (at, tip) = (x.pixel(point.x), self.tip(series, point));
                if series.mark == Mark::Columns {
                    let from = (x.pixel(point.x - COLUMN_WIDTH / 2.0), y.pixel(*base));
                    let to = (x.pixel(point.x + COLUMN_WIDTH / 2.0), y.pixel(base + point.y));
                    drawing.rectangle(from, to, &paled(colour), &tip);
                    continue;
                }
                if let (Mark::Dots, Some((low, high))) = (series.mark, point.interval) {
                    drawing.rule((at, y.pixel(low)), (at, y.pixel(high)), "whisker");
                }
                let paint = format!(r#"class="dot" fill="{colour}""#);
                let radius = if is_dense { 1.5 } else { 3.5 };
                drawing.circle((at, y.pixel(point.y)), radius, &paint, &tip);
                if !point.label.is_empty() {
                    drawing.text((at + 5.0, y.pixel(point.y) - 6.0), "", &point.label);
                }
            }
        }
        drawing
    }
}

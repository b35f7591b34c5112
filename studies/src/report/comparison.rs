//! The report on two worlds.

use super::kit::{Axis, Bar, BarChart, Headline, Page, Point, XyChart};
use super::metric_axis;
use crate::paired::{ComparisonSummary, ComparisonYear, Estimate};

const HEADLINES: [(&str, &str); 4] = [
    ("net_income", "Net income"),
    ("time_availability", "Time availability"),
    ("swaps", "Swaps"),
    ("fatigue_spread", "Fatigue spread"),
];

/// A mean with its interval.
pub(super) fn point(x: f64, of: &Estimate) -> Point {
    Point::new(x, of.mean).within(of.interval())
}

pub(super) fn page(summary: &ComparisonSummary, title: Option<&str>) -> Page {
    let (a, b, currency) = (&summary.a.world, &summary.b.world, &summary.currency);
    let [_, interval] = Estimate::header("", summary.confidence);
    let mut page = Page::new(title.unwrap_or(&format!("{b} against {a}")));
    page.text(&format!("A is {a}, and B is {b}: {}. {}", summary.in_words(), summary.verdict()));
    page.warnings(&summary.warnings);
    page.headlines(HEADLINES.iter().filter_map(|&(metric, label)| {
        let (of, axis) = (summary.difference.get(metric)?, metric_axis("", metric, currency));
        let sign = if of.mean > 0.0 { "+" } else { "" };
        let note = of.interval().map(|_| format!("{interval}: {}", of.cells(metric)[1]));
        let (label, value) =
            (format!("{label}, B less A"), format!("{sign}{}", axis.show(of.mean)));
        Some(Headline { label, value, note: note.unwrap_or_default() })
    }));

    let series = |of: fn(&ComparisonYear) -> &indexmap::IndexMap<String, Estimate>, name: &str| {
        let years = summary.years.iter();
        let points =
            years.filter_map(|year| Some(point(year.operating_year.into(), of(year).get(name)?)));
        points.collect::<Vec<_>>()
    };
    let chart = |label, unit| {
        XyChart::new(Axis::whole("Year of operation"), Axis::new(label, unit)).including([0.0])
    };
    let name = format!("B less A, with its {interval}");
    let gain = chart("Gain", &**currency)
        .line(&name, series(|year| &year.difference, "net_income_to_date"));
    let cash = chart("Gain", currency).line(&name, series(|year| &year.difference, "cash_flow"));
    let lives = chart("Turbines", "")
        .line(format!("B: {b}"), series(|year| &year.b, "lives_ended_to_date"))
        .line(format!("A: {a}"), series(|year| &year.a, "lives_ended_to_date"));
    page.chart("Gain in net income, if the farm closed after that year", &gain)
        .chart("Turbines that have reached the end of their life", &lives)
        .chart("Gain in each year's cash flow", &cash)
        .chart("Where the gain comes from", &tornado(summary))
        .heading("Every metric")
        .table(&summary.metric_table(), 1)
        .text(&format!("Digests: A {}, B {}", summary.a.digest, summary.b.digest));
    page
}

/// The change in revenue and in each cost, as what it adds to the cash flow. The largest is first.
fn tornado(summary: &ComparisonSummary) -> BarChart {
    let mut bars = Vec::new();
    for (metric, of) in summary.difference.iter().filter(|(_, of)| of.mean != 0.0) {
        let (label, sign) = match metric.strip_suffix("_cost_per_year") {
            Some(account) if account != "direct" => (format!("{account} costs"), -1.0),
            None if metric == "revenue_per_year" => ("revenue".to_owned(), 1.0),
            _ => continue,
        };
        let interval =
            of.interval().map(|(low, high)| if sign > 0.0 { (low, high) } else { (-high, -low) });
        bars.push((
            label.replace('_', " "),
            Bar { value: sign * of.mean, interval, note: String::new() },
        ));
    }
    bars.sort_by(|a, b| b.1.value.abs().total_cmp(&a.1.value.abs()));
    let chart = BarChart::new(Axis::new("Gain", format!("{} a year", summary.currency)), &[]);
    bars.into_iter().fold(chart, |chart, (label, bar)| chart.row(label, [bar]))
}

//! The report on a study.

use indexmap::IndexMap;

use super::comparison::point;
use super::kit::{Axis, Bar, BarChart, Page, Point, XyChart};
use super::metric_axis;
use crate::paired::Estimate;
use crate::study::{Effects, FactorEffect, LevelEffect, PointSummary, StudySummary, YearGain};

/// A chart with more lines than this cannot be read.
const MAX_LINES: usize = 9;
const MAX_CASES: usize = 12;
const MAX_FACTORS: usize = 12;
const MAX_ROWS: usize = 200;

/// Adds a study to a page.
pub(super) fn describe(page: &mut Page, study: &StudySummary) {
    page.text(&study.in_words());
    page.warnings(&study.warnings);
    let mut cases: IndexMap<&str, Vec<_>> = IndexMap::new();
    study.points.iter().for_each(|point| cases.entry(&point.case).or_default().push(point));
    for (&case, points) in cases.iter().take(MAX_CASES) {
        page.subheading(&if case.is_empty() {
            "Year by year".into()
        } else {
            format!("Year by year ({case})")
        });
        by_year(page, study, points);
        for effects in study.effects.iter().filter(|effects| effects.case == case) {
            page.subheading(&format!("Effects on {}", effects.subject().replace('_', " ")));
            describe_effects(page, study, effects, points);
        }
    }
    for metric in study.metrics() {
        let (rows, labels) = study.point_table(metric, MAX_ROWS);
        page.subheading(&format!("Each point's {}", metric.replace('_', " "))).table(&rows, labels);
    }
    if cases.len() > MAX_CASES || study.points.len() > MAX_ROWS {
        page.text(&format!(
            "At most {MAX_CASES} cases are drawn and {MAX_ROWS} points listed; the tables have all."
        ));
    }
    page.text(&format!("Digest {}", study.digest));
}

fn by_year(page: &mut Page, study: &StudySummary, points: &[&PointSummary]) {
    let (mut shown, mut which) = (points.to_vec(), "");
    if shown.len() > MAX_LINES {
        let last_gain = |point: &PointSummary| point.years.last().map_or(0.0, |year| year.gain);
        shown[1..].sort_by(|a, b| last_gain(b).total_cmp(&last_gain(a)));
        shown.drain(3..points.len() - 2);
        which = ": the first point, the two best and the two worst";
    }
    let chart = |axis| XyChart::new(Axis::whole("Year of operation"), axis).including([0.0]);
    let (mut gains, mut lives) =
        (chart(Axis::new("Gain", &study.currency)), chart(Axis::new("Turbines", "")));
    let label = |point: &PointSummary| match study.is_sampled {
        true => format!("point {}", point.point),
        false => study.label(point),
    };
    let series = |point: &PointSummary, of: fn(&YearGain) -> f64| -> Vec<Point> {
        point.years.iter().map(|year| Point::new(year.operating_year.into(), of(year))).collect()
    };
    let mut baselines: IndexMap<Vec<u64>, &PointSummary> = IndexMap::new();
    for &point in &shown {
        let banded = series(point, |year| year.gain)
            .into_iter()
            .zip(&point.years)
            .map(|(at, year)| at.within(year.low.zip(year.high)));
        gains = gains.line(label(point), banded);
        lives = lives.line(label(point), series(point, |year| year.lives_ended));
        let ended = point.years.iter().map(|year| year.baseline_lives_ended.to_bits());
        baselines.entry(ended.collect()).or_insert(point);
    }
    for point in baselines.values().filter(|_| !study.baseline.is_empty()) {
        let name = if baselines.len() > 1 {
            format!("baseline of {}", label(point))
        } else {
            "baseline".into()
        };
        lives = lives.line(name, series(point, |year| year.baseline_lives_ended));
    }
    let [_, interval] = Estimate::header("", study.confidence);
    page.chart(&format!("Gain in net income to date, with its {interval}{which}"), &gains);
    page.chart("Turbines that have reached the end of their life", &lives);
}

fn describe_effects(
    page: &mut Page,
    study: &StudySummary,
    effects: &Effects,
    points: &[&PointSummary],
) {
    let axis = |prefix: &str| {
        let of = if effects.difference { "Δ " } else { "" };
        metric_axis(&format!("{prefix}{of}"), &effects.metric, &study.currency)
    };
    let mut factors: Vec<_> = effects.factors.iter().collect();
    factors.sort_by_key(|factor| factor.rank);
    page.table(&effects.table(), 3);
    page.chart(
        "Tornado: each factor's lowest and highest level",
        &tornado(axis("change in "), &factors),
    );
    // All of a response's charts share a scale, so that their slopes can be compared.
    let height = |level: &LevelEffect| level.signal_to_noise_db.unwrap_or(level.change.mean);
    let heights = effects.factors.iter().flat_map(|factor| &factor.levels).map(height);
    for factor in factors.iter().take(MAX_FACTORS) {
        let caption = format!("Main effect of {}", factor.factor);
        if let Some(dots) = scatter(effects, factor, points).filter(|_| study.is_sampled) {
            let unit = if study.scaled.contains(&factor.factor) { "× the world's" } else { "" };
            let chart = XyChart::new(Axis::new(&factor.factor, unit), axis(""));
            page.chart(&caption, &chart.dots("", dots));
            continue;
        }
        let names = factor.levels.iter().map(|level| level.level.clone()).collect();
        let y = factor
            .range_db
            .map_or_else(|| axis("change in "), |_| Axis::new("Signal-to-noise ratio", "dB"));
        let levels = factor.levels.iter().enumerate().map(|(index, level)| {
            match level.signal_to_noise_db {
                Some(ratio_db) => Point::new(index as f64, ratio_db),
                None => point(index as f64, &level.change),
            }
            .noted(format!("mean: {}", axis("").show(level.response.mean)))
        });
        let chart =
            XyChart::new(Axis::categories(&factor.factor, names), y).including(heights.clone());
        let chart =
            if factor.range_db.is_some() { chart.line("", levels) } else { chart.dots("", levels) };
        page.chart(&caption, &chart);
    }
}

/// The response at each point against a factor, if that is a number.
fn scatter(
    effects: &Effects,
    factor: &FactorEffect,
    points: &[&PointSummary],
) -> Option<Vec<Point>> {
    let dots = points.iter().map(|point| {
        let responses = if effects.difference { &point.difference } else { &point.metrics };
        let (x, y) =
            (point.levels.get(&factor.factor)?.parse().ok()?, responses.get(&effects.metric)?);
        Some(Point::new(x, y.mean).noted(format!("point {}", point.point)))
    });
    dots.collect()
}

fn tornado(axis: Axis, factors: &[&FactorEffect]) -> BarChart {
    let chart = BarChart::new(axis, &["the level that gives least", "the level that gives most"]);
    factors.iter().fold(chart, |chart, factor| {
        let order = |a: &&LevelEffect, b: &&LevelEffect| a.change.mean.total_cmp(&b.change.mean);
        let ends = [factor.levels.iter().min_by(order), factor.levels.iter().max_by(order)];
        let ends = ends.into_iter().flatten();
        let names: Vec<_> = ends.clone().map(|level| level.level.as_str()).collect();
        let bars = ends.map(|level| Bar {
            value: level.change.mean,
            interval: level.change.interval(),
            note: format!("at {}", level.level),
        });
        chart.row(format!("{}\n{}", factor.factor, names.join(" | ")), bars)
    })
}

//! Comparisons and studies, for people.

use windmoor_studies::paired::ComparisonSummary;
use windmoor_studies::study::StudySummary;

use super::figures::table;

/// A study with more points than this lists only the first.
const SHOWN_POINTS: usize = 40;

pub(crate) fn describe_comparison(summary: &ComparisonSummary) -> String {
    format!(
        "A: {}\nB: {}\n{}\n\n{}\n\nB less A, year by year\n{}\n\n{}",
        summary.a.world,
        summary.b.world,
        summary.in_words(),
        table(&summary.metric_table(), 1),
        table(&summary.year_table(), 0),
        summary.verdict(),
    )
}

pub(crate) fn describe_study(summary: &StudySummary) -> String {
    let title = format!("{}: {}", summary.name, summary.description);
    let mut parts = vec![format!("{}\n{}", title.trim_end_matches([':', ' ']), summary.in_words())];
    for metric in summary.metrics() {
        let (rows, labels) = summary.point_table(metric, SHOWN_POINTS);
        parts.push(format!("{metric}\n{}", table(&rows, labels)));
    }
    if summary.points.len() > SHOWN_POINTS {
        parts.push(format!("Those are the first {SHOWN_POINTS} points; --out writes them all."));
    }
    for effects in summary.effects.iter().filter(|effects| effects.factors.len() > 1) {
        parts.push(format!("Effects on {}\n{}", effects.subject(), table(&effects.table(), 3)));
    }
    parts.join("\n\n")
}

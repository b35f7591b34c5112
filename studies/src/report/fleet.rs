//! The report on a front of fleets.

use windmoor_replays::results::Unit;

use super::kit::{Headline, Page, Point, XyChart};
use super::metric_axis;
use crate::fleet::{FleetFront, FleetPoint, Fresh, METRICS};
use crate::paired::metric_unit;

const LABELS: [&str; METRICS.len()] =
    ["Cost a year", "Availability", "Time between failures", "Revenue loss a year"];

pub(super) fn describe(page: &mut Page, found: &FleetFront) {
    page.text(&format!("{} {}", found.in_words(), found.verdict())).warnings(&found.warnings);
    let axis = |metric: usize| metric_axis("", METRICS[metric], &found.currency);
    let advised = found.advised_point().and_then(|point| point.fresh.objectives());
    if let Some((advised, base)) = advised.zip(found.as_written.objectives()) {
        page.headlines((0..METRICS.len()).map(|metric| Headline {
            label: format!("{}, point {}", LABELS[metric], found.advised),
            value: axis(metric).show(advised[metric].mean),
            note: format!("as written: {}", axis(metric).show(base[metric].mean)),
        }));
    }
    page.heading("The front").text(&format!(
        "{}. Whiskers are 95% intervals, cut to what is possible.",
        found.caption()
    ));
    for (caption, x, y) in [
        ("Availability against cost", 0, 1),
        ("Reliability against cost", 0, 2),
        ("Reliability against availability", 1, 2),
        ("Cost and lost output together", 0, 3),
    ] {
        let dot = |fresh: &Fresh| {
            let all = fresh.objectives()?;
            let most = if metric_unit(METRICS[y]) == Unit::Share { 1.0 } else { f64::INFINITY };
            let possible = all[y].interval().map(|(low, high)| (low.max(0.0), high.min(most)));
            Some(Point::new(all[x].mean, all[y].mean).within(possible))
        };
        let numbered = |of: &FleetPoint| -> Option<Point> {
            Some(
                dot(&of.fresh)?
                    .noted(format!("point {} {}", of.point, found.remark(of)))
                    .labelled(of.point),
            )
        };
        let others = found.front.iter().filter(|of| of.point != found.advised);
        let chart = XyChart::new(axis(x), axis(y))
            .dots("points", others.filter_map(numbered))
            .dots("advised", found.advised_point().and_then(numbered))
            .dots("as written", dot(&found.as_written));
        page.chart(caption, &chart);
    }
    page.table(&found.table(), 1).text(FleetFront::key());
    if let Some(table) = found.surrogate_table() {
        page.heading("What the surrogate makes of its choice").table(&table, 1);
    }
    page.heading("What each point chooses");
    for point in &found.front {
        let (title, table) =
            (format!("Point {} {}", point.point, found.remark(point)), point.choice_table());
        page.subheading(title.trim_end()).table(&table, usize::MAX);
    }
}

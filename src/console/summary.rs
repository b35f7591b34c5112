//! A summary of runs, for people.

use windmoor_engine::Time;
use windmoor_replays::results::Unit;
use windmoor_studies::Summary;

use super::figures::{figure, table, texts};

/// Each group's heading, and its metrics with their labels.
const GROUPS: &[(&str, &[(&str, &str)])] = &[
    (
        "Production",
        &[
            ("energy_mwh", "energy, MWh"),
            ("capacity_factor", "capacity factor"),
            ("time_availability", "time availability"),
            ("energy_availability", "energy availability"),
        ],
    ),
    (
        "Money",
        &[
            ("net_income", "net income, discounted"),
            ("revenue_per_year", "revenue a year"),
            ("direct_cost_per_year", "direct cost a year"),
            ("revenue_loss_per_year", "that and lost production"),
        ],
    ),
    (
        "Wear and work",
        &[
            ("failures", "failures"),
            ("swaps", "swaps"),
            ("lives_ended", "lives ended"),
            ("fatigue_spread", "fatigue spread"),
            ("turbulence_spread", "turbulence spread"),
            ("mean_wait_h", "mean wait for work, h"),
            ("jobs_open", "jobs open at the end"),
            ("jobs_overdue", "of which overdue"),
        ],
    ),
];

/// Each breakdown's heading, and the ending of its metrics' names.
const BREAKDOWNS: [(&str, &str); 2] =
    [("Costs a year", "_cost_per_year"), ("Downtime, by what it waited for", "_downtime")];

/// The same for runs that have not ended, whose meters were last read at `read_at`, if ever.
pub(crate) fn describe_so_far(summary: &Summary, read_at: Option<Time>) -> String {
    if let Some(read_at) = read_at {
        return format!(
            "Results so far. Energy, money, rates and shares end at {read_at}, when the meters \
             were last read; counts go on to now\n{}",
            describe(summary)
        );
    }
    let mut counts = summary.clone();
    counts.metrics.retain(|name, _| ["failures", "swaps", "lives_ended"].contains(&name.as_str()));
    counts.units.fill(Unit::Plain);
    format!(
        "Results so far. There are only counts until the meters are read, at the end of the first \
         month\n{}",
        describe(&counts)
    )
}

/// Groups that are shown only if the first of their metrics is not zero.
const OCCASIONAL: [(&str, &[&str]); 2] =
    [("Storms", &["storms", "failed_anchors", "lost_lines"]), ("Steering", &["moves", "moved_km"])];

/// The main metrics, and the parts of the breakdowns that are not zero.
pub(crate) fn describe(summary: &Summary) -> String {
    let row = |name: &str, label: &str| {
        let (place, _, of) = summary.metrics.get_full(name)?;
        let values =
            if summary.runs > 1 { &[of.mean, of.se, of.p10, of.p90][..] } else { &[of.mean] };
        let figures = values.iter().map(|&value| figure(value, summary.units[place], of.mean));
        Some([format!("  {label}")].into_iter().chain(figures).collect::<Vec<_>>())
    };
    let mut rows = Vec::new();
    if summary.runs > 1 {
        rows.push(texts(["", "mean", "std error", "p10", "p90"]));
    }
    for &(heading, metrics) in GROUPS {
        let heading = if heading == "Money" {
            format!("Money, {}", summary.currency)
        } else {
            heading.to_owned()
        };
        let group: Vec<_> = metrics.iter().filter_map(|(name, label)| row(name, label)).collect();
        rows.extend((!group.is_empty()).then(|| vec![heading]));
        rows.extend(group);
    }
    for (heading, names) in OCCASIONAL {
        if summary.metrics.get(names[0]).is_some_and(|count| count.mean > 0.0) {
            rows.push(vec![heading.to_owned()]);
            rows.extend(names.iter().filter_map(|name| row(name, &name.replace('_', " "))));
        }
    }
    for (heading, ending) in BREAKDOWNS {
        let parts = summary
            .metrics
            .iter()
            .filter(|(name, of)| of.mean != 0.0 && *name != "direct_cost_per_year");
        let parts: Vec<_> = parts
            .filter_map(|(name, _)| row(name, &name.strip_suffix(ending)?.replace('_', " ")))
            .collect();
        rows.extend((!parts.is_empty()).then(|| vec![heading.to_owned()]));
        rows.extend(parts);
    }
    format!("{}\n\ndigest {}", table(&rows, 1), summary.digest)
}

//! The report on a run, or on several runs of one world.

use std::collections::BTreeMap;

use windmoor_engine::{HOUR_S, Time};
use windmoor_replays::terms::{Reason, Wait};
use windmoor_worlds::Problem;

use super::kit::{Axis, BarChart, Headline, MapChart, Page, Point, StripChart, XyChart};
use super::sheet::{Sheet, Tables};
use super::{FlowMap, metric_axis, wind_rose};
use crate::figures::{counted, figure};
use crate::paired::metric_unit;
use crate::{Statistics, Summary};

/// The yearly charts take no more runs than this, which is plenty for a picture.
const MAX_RUNS_DRAWN: usize = 500;
const MAX_VESSELS: usize = 40;
/// The months of a timeline are joined until there are no more periods than this.
const MAX_PERIODS: usize = 180;

const HEADLINES: [(&str, &str); 8] = [
    ("net_income", "Net income, discounted"),
    ("energy_mwh", "Energy produced"),
    ("time_availability", "Time availability"),
    ("direct_cost_per_year", "Direct cost a year"),
    ("failures", "Failures"),
    ("swaps", "Swaps"),
    ("lives_ended", "Lives ended"),
    ("fatigue_spread", "Fatigue spread"),
];

/// Adds what was run, and its headline figures.
pub(super) fn describe(page: &mut Page, summary: &Summary) {
    let (runs, years) = (counted(summary.runs, "run"), counted(summary.years as usize, "year"));
    page.text(&format!("{runs} of {years} from seed {}. Digest {}", summary.seed, summary.digest));
    page.headlines(HEADLINES.iter().filter_map(|&(metric, label)| {
        let (of, axis) = (summary.metrics.get(metric)?, metric_axis("", metric, &summary.currency));
        let show = |value| figure(value, metric_unit(metric), of.mean);
        let note = match summary.runs {
            1 => String::new(),
            _ => format!("p10 to p90: {} to {}", show(of.p10), show(of.p90)),
        };
        Some(Headline { label: label.to_owned(), value: axis.show(of.mean), note })
    }));
}

/// Adds every chart. A log that was cut short has not all its years read.
pub(super) fn charts(
    page: &mut Page,
    (summary, years_read): (&Summary, f64),
    tables: &Tables,
    flow: Option<FlowMap>,
) -> Result<(), Problem> {
    let (turbines, years) = (tables.read("turbines", 1)?, tables.read("years", MAX_RUNS_DRAWN)?);
    let (first_run, means) = match summary.runs {
        1 => (String::new(), String::new()),
        runs => (
            format!(", on seed {}", summary.seed),
            format!(", mean of {} runs", runs.min(MAX_RUNS_DRAWN)),
        ),
    };
    page.heading("Wear and wind");
    for (column, label) in [("fatigue", "Fatigue"), ("turbulence", "Turbulence")] {
        let map = farm(&turbines, column, Axis::new(format!("{label} coefficient"), ""))?;
        page.chart(&format!("{label} of each turbine at the end{first_run}"), &map);
    }
    page.chart(&format!("Wind rose at hub height{first_run}"), &wind_rose::chart(tables)?);
    if let Some(flow) = flow {
        flow.draw_on(page, "The commonest flow, with no turbine stopped,");
    }
    let availability = XyChart::new(Axis::whole("Year"), Axis::share("Time availability"));
    let availability = availability.line("", by_year(&years, "time_availability", 1.0)?);
    let band = if summary.runs > 1 { ", with p10 to p90" } else { "" };
    page.chart(&format!("Availability{means}{band}"), &availability);

    let money = |label| XyChart::new(Axis::whole("Year"), Axis::new(label, &summary.currency));
    let cash = money("Cash in the year")
        .columns("revenue", by_year(&years, "revenue", 1.0)?)
        .columns("costs", by_year(&years, "cost", -1.0)?)
        .line("cash flow", by_year(&years, "cash_flow", 1.0)?);
    let income = money("Net income").line("", by_year(&years, "net_income_to_date", 1.0)?);
    page.heading("Money").chart(&format!("Cash flow{means}"), &cash);
    page.chart(&format!("Net income to date, discounted{means}{band}"), &income.including([0.0]));

    let turbine_years =
        (turbines.texts("name")?.len() * summary.runs.min(MAX_RUNS_DRAWN)) as f64 * years_read;
    let reasons = Reason::ALL.map(|it| (it.to_string(), format!("downtime_for_{}_h", it.name())));
    let waits = Wait::ALL.map(|it| (it.to_string(), format!("downtime_{}_h", it.name())));
    page.heading("Downtime");
    page.chart(&format!("By cause{means}"), &downtime(&years, &reasons, turbine_years)?);
    page.chart(&format!("By what it waited for{means}"), &downtime(&years, &waits, turbine_years)?);

    page.heading("Vessels");
    match timelines(&tables.read("vessel_months", 1)?, &years, summary.seed)? {
        (_, 0) => page.text("No vessel went to sea."),
        (chart, ..=MAX_VESSELS) => page.chart(&format!("Vessel timelines{first_run}"), &chart),
        (chart, all) => page.chart(
            &format!("Vessel timelines{first_run}: the busiest {MAX_VESSELS} of {all}"),
            &chart,
        ),
    };
    Ok(())
}

/// Each turbine stands at its last berth, which is where the turbine of that number began.
fn farm(turbines: &Sheet, column: &str, axis: Axis) -> Result<MapChart, Problem> {
    let (east_m, north_m) = (turbines.numbers("first_x_m")?, turbines.numbers("first_y_m")?);
    let (berths, values) = (turbines.numbers("last_berth")?, turbines.numbers(column)?);
    let mut map = MapChart::new(axis);
    for ((name, berth), value) in turbines.texts("name")?.iter().zip(berths).zip(values) {
        let index = (berth as usize).wrapping_sub(1);
        if let Some((&east_m, &north_m)) = east_m.get(index).zip(north_m.get(index)) {
            map = map.place((east_m, north_m), format!("{name}, at berth {berth}"), Some(value));
        }
    }
    Ok(map)
}

/// A column's mean in each year, times `sign`. With several runs it has their p10 to p90.
fn by_year(years: &Sheet, column: &str, sign: f64) -> Result<Vec<Point>, Problem> {
    let mut values: BTreeMap<i64, Vec<f64>> = BTreeMap::new();
    for (year, value) in years.numbers("year")?.into_iter().zip(years.numbers(column)?) {
        values.entry(year as i64).or_default().push(sign * value);
    }
    let points = values.into_iter().map(|(year, values)| {
        let of = Statistics::of(&values);
        Point::new(year as f64, of.mean).within((values.len() > 1).then_some((of.p10, of.p90)))
    });
    Ok(points.collect())
}

/// `causes` holds each bar's label and its column. The longest comes first.
fn downtime(
    years: &Sheet,
    causes: &[(String, String)],
    turbine_years: f64,
) -> Result<BarChart, Problem> {
    let mut bars = Vec::new();
    for (label, column) in causes {
        let hours = years.numbers(column)?.iter().sum::<f64>() / turbine_years;
        bars.extend((hours > 0.0).then_some((label, hours)));
    }
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    let chart = BarChart::new(Axis::new("Downtime", "h a turbine a year"), &[]);
    Ok(bars.into_iter().fold(chart, |chart, (label, hours)| chart.row(label, [hours.into()])))
}

/// The chart, and the number of vessels that went to sea on that seed.
fn timelines(months: &Sheet, years: &Sheet, seed: u64) -> Result<(StripChart, usize), Problem> {
    let years = years.numbers("year")?;
    let year = |of: Option<&f64>| of.map_or(1.0, |year| year.clamp(1.0, 9_998.0));
    let (first, last) = (year(years.first()), year(years.last()).max(year(years.first())));
    let (start, count) = (Time::new_year(first as i32), 12 * (last - first + 1.0) as usize);
    let length = (1..=count).find(|&it| count.is_multiple_of(it) && count / it <= MAX_PERIODS);
    let length = length.unwrap_or(count);
    let month = |index: usize| start.plus_months(index as i64);

    let mut vessels: BTreeMap<(&str, u64), Vec<f64>> = BTreeMap::new();
    let [numbers, in_years, in_months, at_sea_h] =
        ["vessel", "year", "month", "at_sea_h"].map(|column| months.numbers(column));
    let (numbers, in_years, in_months, at_sea_h) = (numbers?, in_years?, in_months?, at_sea_h?);
    let (classes, seeds) = (months.texts("class")?, months.texts("seed")?);
    for row in (0..classes.len()).filter(|&row| seeds[row] == seed.to_string()) {
        let period = (12.0 * (in_years[row] - first) + in_months[row] - 1.0) as usize / length;
        let key = (classes[row].as_str(), numbers[row] as u64);
        let shares = vessels.entry(key).or_insert_with(|| vec![0.0; count / length]);
        if let Some(share) = shares.get_mut(period) {
            let period_s = month((period + 1) * length) - month(period * length);
            *share += at_sea_h[row] * HOUR_S as f64 / period_s as f64;
        }
    }
    let mut busiest: Vec<_> = vessels.iter().collect();
    busiest.sort_by(|a, b| b.1.iter().sum::<f64>().total_cmp(&a.1.iter().sum()));
    busiest.truncate(MAX_VESSELS);
    busiest.sort_by_key(|&(key, _)| key);
    let name = |index| format!("{}-{:02}", month(index).year(), month(index).month());
    let periods = (0..count).step_by(length).map(|from| match length {
        1 => name(from),
        _ => format!("{} to {}", name(from), name(from + length - 1)),
    });
    let rows =
        busiest.into_iter().map(|((class, number), it)| (format!("{class} {number}"), it.clone()));
    let chart = StripChart {
        time: Axis::whole("Year"),
        span: (first, last + 1.0),
        share: Axis::share("Time at sea"),
        periods: periods.collect(),
        rows: rows.collect(),
    };
    Ok((chart, vessels.len()))
}

//! What comparisons and studies found, as the sentences and tables that the command line and the
//! reports both show. A table's first row is its header.

use windmoor_physics::rounding::rounded;
use windmoor_replays::results::Unit;

use crate::figures::{counted, figure, grouped};
use crate::paired::{ComparisonSummary, Estimate, metric_unit};
use crate::study::{Effects, PointSummary, PrecisionSummary, StudySummary};

impl Estimate {
    /// The headers of [`Self::cells`].
    pub fn header(name: &str, confidence: f64) -> [String; 2] {
        [name.to_owned(), format!("{}% interval", rounded(confidence * 100.0, 2))]
    }

    /// Its mean and its interval, as figures for that metric.
    pub fn cells(&self, metric: &str) -> [String; 2] {
        self.cells_in(metric_unit(metric), self.size())
    }

    fn size(&self) -> f64 {
        let (low, high) = self.interval().unwrap_or((self.mean, self.mean));
        low.abs().max(high.abs())
    }

    /// The same in any unit, at a precision that suits `scale`.
    pub fn cells_in(&self, unit: Unit, scale: f64) -> [String; 2] {
        let show = |value| figure(value, unit, scale);
        let interval =
            self.interval().map(|(low, high)| format!("{} to {}", show(low), show(high)));
        [show(self.mean), interval.unwrap_or_default()]
    }
}

fn largest<'a>(estimates: impl Iterator<Item = &'a Estimate>) -> f64 {
    estimates.map(Estimate::size).fold(0.0, f64::max)
}

impl ComparisonSummary {
    /// What was run.
    pub fn in_words(&self) -> String {
        let (seeds, years) = (counted(self.runs, "paired seed"), counted(self.b.years, "year"));
        let years = if self.a.years == self.b.years {
            years
        } else {
            format!("{} against {years}", counted(self.a.years, "year"))
        };
        format!("{years} on {seeds} from {}; money in {}", self.seed, self.currency)
    }

    /// Which world earns more.
    pub fn verdict(&self) -> String {
        let Some(gain) = self.difference.get("net_income") else { return String::new() };
        let amount =
            format!("{} {}", figure(gain.mean.abs(), Unit::Money, gain.mean), self.currency);
        let way = if gain.mean > 0.0 { "more" } else { "less" };
        match gain.interval() {
            _ if gain.size() == 0.0 => "A and B have the same net income.".to_owned(),
            _ if self.a.years != self.b.years => {
                format!("B earns {amount} {way} than A, but they run for different times.")
            }
            None => {
                format!("B earns {amount} {way} than A on this seed. One seed gives no interval.")
            }
            Some(_) if gain.excludes_zero() => {
                format!("B earns {amount} {way} than A, beyond the noise.")
            }
            Some(_) => format!("B earns {amount} {way} than A, which is within the noise."),
        }
    }

    /// Each metric that is not zero in both worlds.
    pub fn metric_table(&self) -> Vec<Vec<String>> {
        let header = ["", "A", "B"].map(String::from).into_iter();
        let header = header.chain(Estimate::header("B less A", self.confidence)).collect();
        let rows = self.difference.iter().filter_map(|(name, difference)| {
            let means = [self.a.metrics.get(name)?.mean, self.b.metrics.get(name)?.mean];
            let scale = means[0].abs().max(means[1].abs());
            let cells = means.map(|mean| figure(mean, metric_unit(name), scale));
            let row = [name.clone()].into_iter().chain(cells).chain(difference.cells(name));
            (scale > 0.0).then(|| row.collect())
        });
        [header].into_iter().chain(rows).collect()
    }

    /// The differences in each year.
    pub fn year_table(&self) -> Vec<Vec<String>> {
        let mut header = vec!["year".to_owned()];
        header.extend(Estimate::header("cash flow", self.confidence));
        header.extend(Estimate::header("net income to date", self.confidence));
        let mut rows = vec![header];
        rows.extend(self.years.iter().map(|year| vec![year.operating_year.to_string()]));
        for name in ["cash_flow", "net_income_to_date"] {
            let column = self.years.iter().filter_map(|year| year.difference.get(name));
            let scale = largest(column.clone());
            for (row, estimate) in rows[1..].iter_mut().zip(column) {
                row.extend(estimate.cells_in(Unit::Money, scale));
            }
        }
        rows
    }
}

impl PrecisionSummary {
    /// Whether it was reached.
    pub fn in_words(&self) -> String {
        let show = |value| figure(value, metric_unit(&self.metric), self.half_width);
        let (reached, asked) = (show(self.reached), show(self.half_width));
        let outcome = match self.is_met {
            true => "as asked",
            false => "which is not yet as asked, and `max_runs` is reached",
        };
        let of = if self.difference { "The difference in " } else { "" };
        format!("{of}{} is known to within {reached}, {outcome} ({asked})", self.metric)
    }
}

impl StudySummary {
    /// What was run, in two or three lines.
    pub fn in_words(&self) -> String {
        let baseline = match (self.baseline.is_empty(), self.has_cases()) {
            (false, _) => format!("the same world with {}", self.baseline.join(", ")),
            (true, false) => "the first point".to_owned(),
            (true, true) => "the first point of the same case".to_owned(),
        };
        format!(
            "{}, {}: {} on {} from {}; money in {}.\nEach point's baseline is {baseline}.{}",
            self.world,
            self.design,
            counted(self.points.len(), "point"),
            counted(self.runs, "seed"),
            self.seed,
            self.currency,
            self.precision.as_ref().map(|it| format!("\n{}.", it.in_words())).unwrap_or_default(),
        )
    }

    fn has_cases(&self) -> bool {
        self.points.iter().any(|point| !point.case.is_empty())
    }

    /// The metrics of its responses.
    pub fn metrics(&self) -> impl Iterator<Item = &String> {
        self.points.iter().take(1).flat_map(|point| point.metrics.keys())
    }

    /// A point's levels in words, without its case.
    pub(crate) fn label(&self, point: &PointSummary) -> String {
        let levels = point.levels.iter().map(|(factor, level)| {
            format!("{factor} {}{level}", if self.scaled.contains(factor) { "×" } else { "" })
        });
        if point.levels.is_empty() {
            "unchanged".into()
        } else {
            levels.collect::<Vec<_>>().join(", ")
        }
    }

    /// One metric at the first `most` points, and how many of the columns are labels.
    pub fn point_table(&self, metric: &str, most: usize) -> (Vec<Vec<String>>, usize) {
        let points = self.points.iter().take(most).filter_map(|point| {
            let sides = [&point.metrics, &point.baseline, &point.difference];
            let [own, baseline, difference] = sides.map(|side| side.get(metric));
            Some((point, [own?, baseline?, difference?]))
        });
        let scale = largest(points.clone().map(|(_, [own, ..])| own));
        let difference_scale = largest(points.clone().map(|(_, [.., difference])| difference));
        let labels = |cells: [String; 3]| {
            let is_shown = [true, self.has_cases(), true];
            cells.into_iter().zip(is_shown).filter_map(|(cell, is_shown)| is_shown.then_some(cell))
        };
        let header = labels(["point", "case", "levels"].map(String::from));
        let header = header.chain(["mean", "baseline"].map(String::from));
        let header: Vec<_> =
            header.chain(Estimate::header("difference", self.confidence)).collect();
        let (unit, label_count) = (metric_unit(metric), header.len() - 4);
        let rows = points.map(|(point, [own, baseline, difference])| {
            labels([point.point.to_string(), point.case.clone(), self.label(point)])
                .chain([own, baseline].map(|side| figure(side.mean, unit, scale)))
                .chain(difference.cells_in(unit, difference_scale))
                .collect()
        });
        ([header].into_iter().chain(rows).collect(), label_count)
    }
}

impl Effects {
    /// The response, with its case.
    pub fn subject(&self) -> String {
        let of = if self.difference { "the difference in " } else { "" };
        let case = if self.case.is_empty() { String::new() } else { format!(" ({})", self.case) };
        format!("{of}{}{case}", self.metric)
    }

    /// The factors by rank. Its first three columns are labels.
    pub fn table(&self) -> Vec<Vec<String>> {
        let mut factors: Vec<_> = self.factors.iter().collect();
        factors.sort_by_key(|factor| factor.rank);
        let scale = factors.iter().map(|factor| factor.range).fold(0.0, f64::max);
        let mut header = ["rank", "factor", "best level", "range"].map(String::from).to_vec();
        header.extend(
            factors.iter().find_map(|of| of.range_db).map(|_| "range of S/N, dB".to_owned()),
        );
        let rows = factors.iter().map(|of| {
            let range = figure(of.range, metric_unit(&self.metric), scale);
            let cells = [of.rank.to_string(), of.factor.clone(), of.best.clone(), range];
            cells.into_iter().chain(of.range_db.map(|range_db| grouped(range_db, 3))).collect()
        });
        [header].into_iter().chain(rows).collect()
    }
}

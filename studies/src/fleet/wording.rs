//! A front as the sentences and tables that the command line and the report both show.

use windmoor_replays::results::Unit;

use super::front::how_many;
use super::{FleetFront, FleetPoint, Fresh, METRICS, Method, PhaseChoice, VesselChoice};
use crate::figures::{counted, figure, grouped};

impl VesselChoice {
    fn in_words(&self) -> String {
        let hire = if self.owned { "owned" } else { "chartered" };
        let nights = if self.nights { ", nights" } else { "" };
        format!("{} {hire}{nights}{}", self.count, if self.winter { "" } else { ", no winter" })
    }

    /// As [`FleetFront::key`] explains it.
    fn in_letters(&self) -> String {
        let letters = [(self.owned, "o"), (self.nights, "n"), (!self.winter, "s")];
        let letters = letters.into_iter().filter_map(|(holds, letter)| holds.then_some(letter));
        format!("{}{}", self.count, letters.collect::<String>())
    }
}

impl FleetPoint {
    /// Its choices, with a column for each phase.
    pub fn choice_table(&self) -> Vec<Vec<String>> {
        let row = |label: &str, cell: &dyn Fn(&PhaseChoice) -> Option<String>| -> Vec<String> {
            let cells = self.phases.iter().map(|phase| cell(phase).unwrap_or_default());
            [label.to_owned()].into_iter().chain(cells).collect()
        };
        let mut rows = vec![row("years", &|of| Some(format!("{}-{}", of.from_year, of.to_year)))];
        let Some(first) = self.phases.first() else { return rows };
        for name in first.vessels.keys() {
            rows.push(row(name, &|of| of.vessels.get(name).map(VesselChoice::in_words)));
        }
        rows.push(row("inspections a year", &|of| Some(of.inspections_per_year.to_string())));
        let spares = first.stock.keys().filter(|name| !first.night_repair.contains_key(*name));
        rows.extend(first.night_repair.keys().chain(spares).map(|name| {
            row(name, &|of| {
                let hours = |&nights: &bool| if nights { "any hour" } else { "by day" }.to_owned();
                let stock = of.stock.get(name).map(|units| format!("stock {units}"));
                let words = of.night_repair.get(name).map(hours).into_iter().chain(stock);
                Some(words.collect::<Vec<_>>().join(", "))
            })
        }));
        rows
    }

    /// A choice in each phase, as in `3/2/5`.
    fn by_phase(&self, choice: impl Fn(&PhaseChoice) -> Option<String>) -> String {
        self.phases.iter().filter_map(choice).collect::<Vec<_>>().join("/")
    }
}

impl FleetFront {
    /// What was searched, and how.
    pub fn in_words(&self) -> String {
        let how = match self.method {
            Method::Nsga2 => "NSGA-II tried",
            Method::Random => "A random search tried",
            Method::Enumerate => "Enumeration tried",
            Method::Flotant => "FLOTANT's surrogate proposed",
        };
        format!(
            "{how} {} of {} candidates, each on {} from {}, and found a front of {}.{}",
            grouped(self.search.evaluations as f64, 0),
            how_many(self.search.candidates),
            counted(self.runs, "seed"),
            self.seed,
            self.search.front.len(),
            if self.interrupted { " It was interrupted, so this is the best so far." } else { "" },
        )
    }

    /// What [`Self::table`] shows.
    pub fn caption(&self) -> String {
        format!(
            "Means over {} from {}, for {}; money in {} a year",
            counted(self.fresh_runs, "fresh seed"),
            self.fresh_seed,
            counted(self.years as usize, "year"),
            self.currency
        )
    }

    /// What the letters in [`Self::table`] mean.
    pub fn key() -> &'static str {
        "Vessels in each phase: o is owned, n works nights, and s takes the winter off."
    }

    /// What marks a point out, if anything does.
    pub(crate) fn remark(&self, point: &FleetPoint) -> String {
        let is_surrogates = self.surrogate.as_ref().is_some_and(|of| of.point == point.point);
        let remarks = [
            (point.point == self.advised, "advised"),
            (is_surrogates, "surrogate's choice"),
            (point.dominated, "dominated"),
        ];
        let remarks = remarks.into_iter().filter_map(|(holds, remark)| holds.then_some(remark));
        remarks.collect::<Vec<_>>().join(", ")
    }

    /// The points, and the world as written.
    pub fn table(&self) -> Vec<Vec<String>> {
        let scale = self.search.as_written.revenue_loss_per_year;
        let figures = |fresh: &Fresh| {
            let means = fresh.objectives().map(|all| all.map(|of| of.mean));
            let [cost, availability, mtbf_h, loss] = means.unwrap_or([f64::NAN; _]);
            let money = |amount| figure(amount, Unit::Money, scale);
            vec![
                money(cost),
                figure(availability, Unit::Share, 1.0),
                grouped(mtbf_h, 0),
                money(loss),
            ]
        };
        let header = ["point", "cost", "availability", "MTBF, h", "revenue loss"];
        let phases = self.front.iter().flat_map(|point| point.phases.first());
        let classes: Vec<String> =
            phases.take(1).flat_map(|of| of.vessels.keys().cloned()).collect();
        let mut rows = vec![header.map(String::from).to_vec()];
        rows[0].extend(classes.iter().cloned().chain(["inspections".to_owned(), String::new()]));
        for point in &self.front {
            let counts = classes.iter().map(|name| {
                point.by_phase(|of| of.vessels.get(name).map(VesselChoice::in_letters))
            });
            let rest = [
                point.by_phase(|of| Some(of.inspections_per_year.to_string())),
                self.remark(point),
            ];
            let cells = [point.point.to_string()].into_iter().chain(figures(&point.fresh));
            rows.push(cells.chain(counts).chain(rest).collect());
        }
        rows.push([vec!["as written".to_owned()], figures(&self.as_written)].concat());
        rows
    }

    /// The point that is advised.
    pub fn advised_point(&self) -> Option<&FleetPoint> {
        self.front.iter().find(|point| point.point == self.advised)
    }

    /// How the advised point compares with the world as written.
    pub fn verdict(&self) -> String {
        let change = self.advised_point().and_then(|point| point.difference.get(METRICS[3]));
        let [mean, interval] = change.map(|of| of.cells(METRICS[3])).unwrap_or_default();
        let verdict = match change.map(|of| of.mean) {
            Some(..0.0) => "it loses less than the world as written",
            Some(0.0) => "it loses the same as the world as written",
            _ => "but THE WORLD AS WRITTEN LOSES LESS, so keep that or search for longer",
        };
        format!(
            "Point {} loses the least of these, counting cost and lost output; {verdict}. The point \
             less the world is {mean} a year (95% interval: {interval}).",
            self.advised
        )
    }

    /// What the surrogate makes of its own choice, if that was the method.
    pub fn surrogate_table(&self) -> Option<Vec<Vec<String>>> {
        let choice = self.surrogate.as_ref()?;
        let point = self.front.iter().find(|point| point.point == choice.point)?;
        let header = ["years", "cost a year", "reliability", "availability points"];
        let rows = point.phases.iter().zip(&choice.phases).map(|(phase, score)| {
            let cost = score.cost / (f64::from(phase.to_year) - f64::from(phase.from_year) + 1.0);
            vec![
                format!("{}-{}", phase.from_year, phase.to_year),
                figure(cost, Unit::Money, cost),
                grouped(score.reliability, 3),
                grouped(score.availability_points, 1),
            ]
        });
        Some([header.map(String::from).to_vec()].into_iter().chain(rows).collect())
    }
}

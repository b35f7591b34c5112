//! The report of a search for the cheapest anchors.

use windmoor_worlds::schema::Berth;

use super::{AnchorRisk, Design, Optimum, Risk, StormStudy};
use crate::figures::counted;
use crate::report::kit::{Axis, BarChart, Headline, MapChart, Page, Point, XyChart};

/// A 95% interval reaches this many standard errors either way.
const ERRORS: f64 = 1.96;
/// A curve leaves out designs that cost this many times the best, which would flatten the rest.
const DEAREST_SHOWN: f64 = 3.0;

impl StormStudy {
    /// A page on the winner, for the world that is called `name`.
    pub fn report(&self, name: &str, optimum: &Optimum) -> String {
        let (design, risk) = (&optimum.design, &optimum.design.risk);
        let money = |label| Axis::new(label, risk.currency.as_str());
        let mut page = Page::new(&format!("The cheapest anchors for {name}"));
        page.text(&format!(
            "{} on {}, with the {} behaviour{}. The design was found by the {} method, and is scored \
             on {} that the search never met. Its added cost is that of the stronger anchors plus \
             the mean cost of a storm{}.",
            counted(self.plan().berths(), "turbine"),
            counted(risk.anchors.len(), "anchor"),
            risk.behaviour,
            risk.profile
                .as_ref()
                .map(|name| format!(" and cost profile {name}"))
                .unwrap_or_default(),
            optimum.method,
            counted(risk.storms as usize, "storm"),
            match self.storms.costs.storms_counted {
                1.0 => String::new(),
                storms => format!(" times {storms}"),
            },
        ));
        page.warning(
            "Every storm comes along the first mooring line. An anchor that is left weak here may \
             be the one that a storm from another side loads most.",
        );
        page.headlines(headlines(design));

        page.heading("The design")
            .chart("Overstrength factors", &self.map(risk, Axis::new("Factor", ""), |of| of.factor))
            .chart(
                "Where the cost of damage begins",
                &self.map(risk, Axis::share("Share of the risk"), |of| of.risk_share),
            );
        let items = risk.storm_cost_items.iter();
        let bars = items.fold(BarChart::new(money("Mean cost"), &[]), |chart, (item, &cost)| {
            chart.row(item.replace('_', " "), [cost.into()])
        });
        let curve = XyChart::new(Axis::new("Reliability index", ""), money("Added cost"));
        page.heading("Cost against reliability")
            .chart("The winner, and designs of one factor", &draw(curve, design, "", 0.0))
            .chart("What a storm costs the winner", &bars);
        if let Some(single_line) = &optimum.single_line {
            compare(&mut page, design, single_line);
        }
        page.finish()
    }

    fn map(&self, risk: &Risk, axis: Axis, value: impl Fn(&AnchorRisk) -> f64) -> MapChart {
        let berths = self.world.berths();
        let at = |berth: &Berth| (berth.x_m, berth.y_m);
        let mut map = MapChart::new(axis);
        for (number, berth) in (1..).zip(&berths) {
            map = map.place(at(berth), format!("berth {number}"), None);
        }
        for anchor in &risk.anchors {
            let place = (anchor.x_m, anchor.y_m);
            map = anchor.berths.iter().fold(map, |map, &n| map.link(place, at(&berths[n - 1])));
            map = map.place(place, format!("anchor {}", anchor.anchor), Some(value(anchor)));
        }
        map
    }
}

fn headlines(design: &Design) -> Vec<Headline> {
    let risk = &design.risk;
    let (money, share) = (Axis::new("", risk.currency.as_str()), Axis::share(""));
    let headline = |label: &str, value, note| Headline { label: label.to_owned(), value, note };
    let error = |axis: &Axis, error| format!("standard error {}", axis.show(error));
    let mut headlines = vec![
        headline("Added cost", money.show(risk.added_cost), error(&money, risk.added_cost_se)),
        headline(
            "Reliability index",
            index(risk),
            format!("{} of turbines lose a line", share.show(risk.p_turbine)),
        ),
    ];
    headlines.extend(design.best_uniform().map(|best| {
        let note = format!("against a factor of {} on every anchor", best.factor);
        headline("Saving", money.show(best.added_cost - risk.added_cost), note)
    }));
    headlines
}

fn index(risk: &Risk) -> String {
    risk.beta.map_or("unknown".to_owned(), |beta| format!("{beta:.2}"))
}

/// Adds a design and its curve. Their added costs are raised by `base`.
fn draw(chart: XyChart, design: &Design, prefix: &str, base: f64) -> XyChart {
    let point = |beta: Option<f64>, added: f64, error: f64| {
        let cost = base + added;
        Some(Point::new(beta?, cost).within((cost - ERRORS * error, cost + ERRORS * error)))
    };
    let (risk, best) = (&design.risk, design.best_uniform().map_or(0.0, |best| best.added_cost));
    let shown = design
        .uniform
        .iter()
        .filter(|of| of.added_cost - best <= (DEAREST_SHOWN - 1.0) * best.abs());
    let curve = shown.filter_map(|of| {
        Some(
            point(of.beta, of.added_cost, of.added_cost_se)?.noted(format!("factor {}", of.factor)),
        )
    });
    chart
        .line(format!("{prefix}one factor"), curve)
        .dots(format!("{prefix}winner"), point(risk.beta, risk.added_cost, risk.added_cost_se))
}

fn compare(page: &mut Page, shared: &Design, single_line: &Design) {
    let money = Axis::new("Total cost", shared.risk.currency.as_str());
    let row = |label: &str, cell: &dyn Fn(&Risk) -> String| {
        vec![label.to_owned(), cell(&shared.risk), cell(&single_line.risk)]
    };
    let rows = [
        ["", "Shared", "Single-line"].map(String::from).to_vec(),
        row("Anchors", &|risk| risk.anchors.len().to_string()),
        row("Buying and laying them", &|risk| money.show(risk.installed_cost)),
        row("A storm", &|risk| money.show(risk.storm_cost)),
        row("Total cost", &|risk| money.show(risk.total_cost)),
        row("Turbines that lose a line", &|risk| Axis::share("").show(risk.p_turbine)),
        row("Reliability index", &index),
    ];
    let chart = [(shared, "shared, "), (single_line, "single-line, ")].into_iter().fold(
        XyChart::new(Axis::new("Reliability index", ""), money.clone()),
        |chart, (of, prefix)| draw(chart, of, prefix, of.risk.total_cost - of.risk.added_cost),
    );
    page.heading("Shared or single-line anchors")
        .text("The berths, lines, loads and range of factors are the same, and each has its own best design.")
        .table(&rows, 1)
        .chart("Total cost against reliability", &chart);
}

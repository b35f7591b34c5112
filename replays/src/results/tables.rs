//! A run's results as tidy tables.

use windmoor_engine::Time;
use windmoor_physics::rounding::rounded;

use super::metrics::{money, mwh};
use super::tally::ratio;
use super::{AssetResults, Occupation, Results, Tally, VesselResults};
use crate::fact::AssetDefinition;
use crate::terms::{Account, AssetKind, Reason, Wait};
use crate::{AssetId, ClassId, Id};

/// One value in a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// A number.
    Number(f64),
    /// Text, which may be a user's.
    Text(String),
}

/// One row: its columns in order, each with its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row(pub Vec<(String, Cell)>);

/// Builds a table: a row that shows its columns even if it has no rows, and then its rows.
type Table = fn(&Results) -> (Row, Vec<Row>);

/// A table with a row for each of `items`. `blank` stands in for one to name the columns.
fn table<T>(
    items: impl Iterator<Item = T>,
    blank: T,
    mut row: impl FnMut(T) -> Row,
) -> (Row, Vec<Row>) {
    let rows = items.map(&mut row).collect();
    (row(blank), rows)
}

/// Every table by name. All rows of a table have the same columns.
pub const TABLES: [(&str, Table); 7] = [
    ("years", Results::year_rows),
    ("months", Results::month_rows),
    ("turbines", Results::turbine_rows),
    ("network", Results::network_rows),
    ("vessels", Results::vessel_rows),
    ("vessel_months", Results::vessel_month_rows),
    ("parts", Results::part_rows),
];

impl Row {
    /// Adds a number.
    pub fn number(mut self, column: impl Into<String>, value: f64) -> Self {
        self.0.push((column.into(), Cell::Number(value)));
        self
    }

    /// Adds text.
    pub fn text(mut self, column: impl Into<String>, value: impl Into<String>) -> Self {
        self.0.push((column.into(), Cell::Text(value.into())));
        self
    }

    fn production(self, tally: &Tally, rated_mwh: f64) -> Self {
        self.number("energy_mwh", mwh(tally.energy_wh))
            .number("delivered_mwh", mwh(tally.delivered_wh))
            .number("time_availability", tally.time_availability())
            .number("energy_availability", tally.energy_availability())
            .number("capacity_factor", ratio(mwh(tally.energy_wh), rated_mwh, 0.0))
            .number("revenue", money(tally.revenue_cents))
            .number("swaps", tally.swaps as f64)
            .number("lives_ended", tally.lives_ended as f64)
    }

    fn jobs(self, tally: &Tally) -> Self {
        self.number("failures", tally.failures as f64)
            .number("jobs_raised", tally.jobs_raised as f64)
            .number("jobs_done", tally.jobs_done as f64)
            .number("jobs_cancelled", tally.jobs_cancelled as f64)
            .number("jobs_open", tally.jobs_open as f64)
            .number("jobs_overdue", tally.jobs_overdue as f64)
            .number("mean_wait_h", tally.mean_wait_h())
    }

    fn costs(self, tally: &Tally) -> Self {
        let with = |row: Self, account: Account| {
            row.number(
                format!("{}_cost", account.name()),
                money(tally.cost_cents[account as usize]),
            )
        };
        Account::ALL.into_iter().fold(self.number("cost", money(tally.total_cost_cents())), with)
    }

    fn losses(self, tally: &Tally) -> Self {
        let waits =
            Wait::ALL.map(|wait| format!("_{}", wait.name())).into_iter().zip(tally.lost_by_wait);
        let reasons = Reason::ALL.map(|reason| format!("_for_{}", reason.name()));
        let losses = [(String::new(), tally.lost())].into_iter().chain(waits);
        let losses = losses.chain(reasons.into_iter().zip(tally.lost_by_reason));
        losses.fold(
            self.number("lost_revenue", money(tally.lost_value_cents)),
            |row, (suffix, loss)| {
                row.number(format!("downtime{suffix}_h"), loss.down_s as f64 / 3_600.0)
                    .number(format!("lost{suffix}_mwh"), mwh(loss.energy_wh))
            },
        )
    }

    fn fuel(self, tally: &Tally) -> Self {
        self.number("fuel_l", tally.fuel_ml as f64 / 1e3).number("co2_t", tally.co2_g as f64 / 1e6)
    }
}

impl Results {
    /// The columns that months and years share.
    fn period(&self, row: Row, tally: &Tally) -> Row {
        let turbines = self.turbines().map(|turbine| turbine.definition.rated_kw / 1e3);
        let mean_rated_mw = ratio(turbines.clone().sum(), turbines.count() as f64, 0.0);
        row.number("cash_flow", money(tally.cash_flow_cents()))
            .production(tally, mean_rated_mw * tally.present_s() / 3_600.0)
            .jobs(tally)
            .costs(tally)
            .losses(tally)
            .fuel(tally)
    }

    fn year_rows(&self) -> (Row, Vec<Row>) {
        let mut net_income = 0.0;
        let row = |((year, tally), factor): ((i32, &Tally), f64)| {
            let present_value = money(tally.cash_flow_cents()) * factor;
            net_income += present_value;
            let row =
                Row::default().number("year", year.into()).number("present_value", present_value);
            self.period(row.number("net_income_to_date", net_income), tally)
        };
        let years = self.years();
        table(
            (self.start.year()..).zip(&years).zip(self.discount_factors()),
            ((0, &Tally::default()), 1.0),
            row,
        )
    }

    fn month_rows(&self) -> (Row, Vec<Row>) {
        let starts = self.start.and_later_months();
        let row = |(start, tally): (Time, &Tally)| {
            let row = Row::default().number("year", start.year().into());
            self.period(row.number("month", start.month().into()), tally)
        };
        table(starts.zip(&self.months), (self.start, &Tally::default()), row)
    }

    fn turbine_rows(&self) -> (Row, Vec<Row>) {
        let row = |turbine: &AssetResults| {
            let (definition, tally) = (&turbine.definition, &turbine.tally);
            Row::default()
                .number("turbine", definition.asset.0.get().into())
                .text("name", &definition.name)
                .number("first_x_m", definition.x_m)
                .number("first_y_m", definition.y_m)
                .number("last_berth", turbine.berth.map_or(0, |berth| berth.0.get()).into())
                .number("fatigue", turbine.fatigue)
                .number("turbulence", turbine.turbulence)
                .production(tally, turbine.rated_mwh())
                .jobs(tally)
                .costs(tally)
                .losses(tally)
        };
        table(self.turbines(), &AssetResults::blank(), row)
    }

    fn network_rows(&self) -> (Row, Vec<Row>) {
        let row = |AssetResults { definition, tally, .. }: &AssetResults| {
            let row = Row::default().number("asset", definition.asset.0.get().into());
            row.text("name", &definition.name)
                .text("kind", definition.asset_kind.name())
                .jobs(tally)
                .costs(tally)
        };
        table(
            self.assets.iter().filter(|a| a.definition.asset_kind != AssetKind::Turbine),
            &AssetResults::blank(),
            row,
        )
    }

    fn vessel_rows(&self) -> (Row, Vec<Row>) {
        let row = |(number, vessel): (u32, &VesselResults)| {
            let row = Row::default()
                .number("vessel", f64::from(number))
                .text(
                    "class",
                    self.class_names.get(vessel.class.index()).cloned().unwrap_or_default(),
                )
                .number("hires", vessel.hires as f64)
                .number("assignments", vessel.assignments as f64)
                .number("tows", vessel.tows as f64)
                .number("utilisation", vessel.utilisation())
                .number("at_sea_h", vessel.at_sea_h());
            let with =
                |row: Row, (spent, name)| row.number(format!("{name}_h"), vessel.hours(&[spent]));
            Occupation::ALL.into_iter().fold(row, with).costs(&vessel.tally).fuel(&vessel.tally)
        };
        table(
            (1..).zip(&self.vessels),
            (0, &VesselResults::new(ClassId::from_index(0), self.start)),
            row,
        )
    }

    fn vessel_month_rows(&self) -> (Row, Vec<Row>) {
        let months = (1..).zip(&self.vessels).flat_map(|(number, vessel)| {
            let class = self.class_names.get(vessel.class.index()).map_or("", String::as_str);
            vessel.months_at_sea.iter().scan(0.0, move |before_h, &(year, month, so_far_h)| {
                Some((number, class, year, month, so_far_h - std::mem::replace(before_h, so_far_h)))
            })
        });
        let row = |(number, class, year, month, at_sea_h): (u32, &str, i32, u8, f64)| {
            Row::default()
                .number("vessel", number.into())
                .text("class", class)
                .number("year", year.into())
                .number("month", month.into())
                .number("at_sea_h", rounded(at_sea_h, 4))
        };
        table(months, (0, "", 0, 0, 0.0), row)
    }

    fn part_rows(&self) -> (Row, Vec<Row>) {
        let row = |(names, tally): ([&str; 4], &Tally)| {
            let named = ["asset_type", "part", "task", "kind"].into_iter().zip(names);
            named
                .fold(Row::default(), |row, (column, name)| row.text(column, name))
                .jobs(tally)
                .costs(tally)
                .losses(tally)
        };
        let tasks = self.tasks.iter().map(|(task, tally)| {
            ([&*task.asset_type, &task.part, &task.name, task.job_kind.name()], tally)
        });
        table(tasks, ([""; 4], &Tally::default()), row)
    }
}

impl AssetResults {
    fn blank() -> Self {
        Self::new(AssetDefinition {
            asset: AssetId::from_index(0),
            name: String::new(),
            asset_kind: AssetKind::Turbine,
            berth: None,
            x_m: 0.0,
            y_m: 0.0,
            rated_kw: 0.0,
            shoreward: None,
        })
    }
}

//! The headline figures of a run.

use super::tally::ratio;
use super::{AssetResults, Results, Tally, VesselResults};
use crate::terms::{Account, Wait};

/// What a metric is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Whole units of the world's currency.
    Money,
    /// A share, from 0 to 1.
    Share,
    /// What its name says, or a pure number.
    Plain,
}

/// One figure of one run.
#[derive(Clone, Debug, PartialEq)]
pub struct Metric {
    /// Its name in JSON and in tables.
    pub name: String,
    /// What it is counted in.
    pub unit: Unit,
    /// Its value.
    pub value: f64,
}

pub(super) fn money(cents: i128) -> f64 {
    cents as f64 / 100.0
}

pub(super) fn mwh(energy_wh: impl Into<i128>) -> f64 {
    energy_wh.into() as f64 / 1e6
}

impl Results {
    /// The years up to the last reading of the meters.
    pub fn years_read(&self) -> f64 {
        let ((year, month, _), start_year) = (self.read_at.date(), self.start.year());
        f64::from(year - start_year) + f64::from(month - 1) / 12.0
    }

    /// The present value of a yearly quantity.
    fn present_value(&self, years: &[Tally], of: impl Fn(&Tally) -> f64) -> f64 {
        years.iter().zip(self.discount_factors()).map(|(year, factor)| of(year) * factor).sum()
    }

    fn spread(&self, of: impl Fn(&AssetResults) -> f64) -> f64 {
        let values = self.turbines().map(of).collect::<Vec<_>>();
        let (low, high) =
            (values.iter().copied().reduce(f64::min), values.iter().copied().reduce(f64::max));
        high.unwrap_or(0.0) - low.unwrap_or(0.0)
    }

    /// Every metric. All runs give the same names in the same order.
    ///
    /// In mid-run, counts of failures, swaps, lives, jobs, storms and their damage go up to the last
    /// fact, and all else up to the last reading of the meters.
    pub fn metrics(&self) -> Vec<Metric> {
        self.at_last_reading().metrics_counting(&self.total())
    }

    fn metrics_counting(&self, counts: &Tally) -> Vec<Metric> {
        use Unit::{Money, Plain, Share};
        let (total, years) = (self.total(), self.years());
        let per_year = |cents: i128| ratio(money(cents), self.years_read(), 0.0);
        let net_income = self.present_value(&years, |year| money(year.cash_flow_cents()));
        let capital = money(self.terms.capital_cents.into());
        let all_costs = capital + self.present_value(&years, |year| money(year.total_cost_cents()));
        let delivered_mwh = self.present_value(&years, |year| mwh(year.delivered_wh));
        let rated_mwh: f64 = self.turbines().map(AssetResults::rated_mwh).sum();
        let fleet =
            |of: fn(&VesselResults) -> f64| self.vessels.iter().map(of).fold(0.0, |a, b| a + b);
        let headline = [
            ("energy_mwh", Plain, mwh(total.energy_wh)),
            ("time_availability", Share, total.time_availability()),
            ("energy_availability", Share, total.energy_availability()),
            ("capacity_factor", Share, ratio(mwh(total.energy_wh), rated_mwh, 0.0)),
            ("net_income", Money, net_income),
            ("net_present_value", Money, net_income - capital),
            ("levelised_cost_per_mwh", Money, ratio(all_costs, delivered_mwh, 0.0)),
            ("revenue_per_year", Money, per_year(total.revenue_cents)),
            ("direct_cost_per_year", Money, per_year(total.direct_cost_cents())),
            (
                "revenue_loss_per_year",
                Money,
                per_year(total.direct_cost_cents() + total.lost_value_cents),
            ),
            ("failures", Plain, counts.failures as f64),
            ("mtbf_h", Plain, total.running_s as f64 / 3_600.0 / total.failures.max(1) as f64),
            ("swaps", Plain, counts.swaps as f64),
            ("lives_ended", Plain, counts.lives_ended as f64),
            ("storms", Plain, counts.storms as f64),
            ("failed_anchors", Plain, counts.failed_anchors as f64),
            ("lost_lines", Plain, counts.lost_lines as f64),
            ("moves", Plain, total.moves as f64),
            ("moved_km", Plain, total.moved_mm as f64 / 1e6),
            ("fatigue_spread", Plain, self.spread(|turbine| turbine.fatigue)),
            ("turbulence_spread", Plain, self.spread(|turbine| turbine.turbulence)),
            ("jobs_done", Plain, counts.jobs_done as f64),
            (
                "jobs_open",
                Plain,
                (counts.jobs_raised - counts.jobs_done - counts.jobs_cancelled) as f64,
            ),
            ("jobs_overdue", Plain, counts.jobs_overdue as f64),
            ("mean_wait_h", Plain, total.mean_wait_h()),
            (
                "vessel_utilisation",
                Share,
                ratio(fleet(VesselResults::busy_h), fleet(VesselResults::hired_h), 0.0),
            ),
            ("vessel_at_sea_h", Plain, fleet(VesselResults::at_sea_h)),
            ("co2_t", Plain, total.co2_g as f64 / 1e6),
            ("lost_energy_mwh", Plain, mwh(total.lost().energy_wh)),
        ];
        let costs = Account::ALL.map(|account| {
            (
                format!("{}_cost_per_year", account.name()),
                Money,
                per_year(total.cost_cents[account as usize]),
            )
        });
        let downtime = Wait::ALL.map(|wait| {
            let down_s = total.lost_by_wait[wait as usize].down_s as f64;
            (format!("{}_downtime", wait.name()), Share, ratio(down_s, total.present_s(), 0.0))
        });
        let headline = headline.map(|(name, unit, value)| (name.to_owned(), unit, value));
        let all = headline.into_iter().chain(costs).chain(downtime);
        all.map(|(name, unit, value)| Metric { name, unit, value }).collect()
    }
}

impl AssetResults {
    /// What it would have produced at rated power for all the time that it stood in the farm.
    pub(super) fn rated_mwh(&self) -> f64 {
        self.definition.rated_kw / 1e3 * self.tally.present_s() / 3_600.0
    }
}

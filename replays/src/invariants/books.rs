//! Meters agree with the stops and starts, and every breakdown sums to its total.

use super::{Invariants, Verdict, ensure};
use crate::results::Tally;
use crate::terms::Account;
use crate::{AssetId, Fact, Id, Record};

impl Invariants {
    pub(super) fn check_books(&mut self, record: &Record) -> Verdict {
        self.check_months(record)?;
        match record.fact {
            Fact::Produced { turbine, running_s, energy_wh, delivered_wh, .. } => {
                let most_wh = self.asset(turbine)?.definition.rated_kw * running_s as f64 / 3.6;
                // Power is rounded to watts, and energy to watt-hours.
                let slack_wh = 1.0 + running_s as f64 / 3_600.0;
                ensure!(
                    energy_wh as f64 <= most_wh + slack_wh,
                    "turbine {turbine} beats its rated power"
                );
                ensure!(
                    (0..=energy_wh).contains(&delivered_wh),
                    "more is delivered than is produced"
                );
            }
            Fact::Lost { turbine, down_s, energy_wh, .. } => {
                ensure!(down_s >= 0 && energy_wh >= 0, "a loss cannot be negative");
                self.asset(turbine)?;
            }
            Fact::Paid { amount_cents, .. } => {
                ensure!(amount_cents > 0, "a payment must be positive");
            }
            Fact::Burned { fuel_l, co2_kg, .. } => {
                ensure!(fuel_l > 0.0 && co2_kg >= 0.0, "fuel that is burned must be positive");
            }
            Fact::RunEnded {} => {
                ensure!(record.time == self.end(), "the run ends early");
                self.check_meters(record)?;
                self.check_sums()?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Each month ends once, on time and under its own name.
    fn check_months(&mut self, record: &Record) -> Verdict {
        let (now, began) = (record.time, self.results.read_at);
        match record.fact {
            Fact::RunStarted(_) => self.month_end = now.next_month(),
            Fact::MonthEnded { year, month } => {
                let is_right = now == self.month_end && (year, month, 1) == began.date();
                ensure!(is_right, "month {month} of {year} does not end now");
                self.month_end = now.next_month();
            }
            Fact::RunEnded {} => {
                ensure!(began == now, "the last month never ends");
            }
            _ => {
                ensure!(now <= self.month_end, "the month that began at {began} never ends");
            }
        }
        Ok(())
    }

    fn check_meters(&mut self, record: &Record) -> Verdict {
        for turbine in (0..self.results.turbines().count()).map(AssetId::from_index) {
            self.clock_uptime(turbine, record.time)?;
            let (tally, uptime) =
                (&self.results.assets[turbine.index()].tally, self.uptime[turbine.index()]);
            ensure!(
                tally.running_s == i128::from(uptime.running_s)
                    && tally.lost().down_s == uptime.down_s,
                "turbine {turbine}'s meter disagrees with its stops and starts",
            );
        }
        Ok(())
    }

    fn check_sums(&self) -> Verdict {
        let results = &self.results;
        let total = results.total();
        let assets: Tally = results.assets.iter().map(|asset| &asset.tally).sum();
        let vessels: Tally = results.vessels.iter().map(|vessel| &vessel.tally).sum();
        let tasks: Tally = results.tasks.iter().map(|(_, tally)| tally).sum();
        let cost = |tally: &Tally, account: Account| tally.cost_cents[account as usize];

        // Only costs, fuel, storms, moves and the double count of swaps may differ between the two.
        let shared = Tally {
            cost_cents: total.cost_cents,
            fuel_ml: total.fuel_ml,
            co2_g: total.co2_g,
            swaps: total.swaps,
            storms: total.storms,
            failed_anchors: total.failed_anchors,
            lost_lines: total.lost_lines,
            moves: total.moves,
            moved_mm: total.moved_mm,
            ..assets
        };
        ensure!(
            shared == total && assets.swaps == 2 * total.swaps,
            "the assets do not sum to the farm"
        );
        for account in [Account::Parts, Account::EndOfLife] {
            ensure!(
                cost(&assets, account) == cost(&total, account),
                "some {account} cost has no asset"
            );
        }
        for account in [Account::VesselHire, Account::Mobilisation, Account::Fuel] {
            let by_tariff = self.cycle.charged_cents[account as usize];
            ensure!(
                cost(&vessels, account) + by_tariff == cost(&total, account),
                "some {account} cost has no vessel"
            );
        }
        let parts_agree = cost(&tasks, Account::Parts) == cost(&total, Account::Parts);
        ensure!(
            parts_agree && tasks.failures == total.failures,
            "the parts do not sum to the farm"
        );
        Ok(())
    }
}

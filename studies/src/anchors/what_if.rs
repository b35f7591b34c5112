//! The cost of a given set of failures.

use indexmap::IndexMap;
use serde::Serialize;
use windmoor_physics::storm::{Bill, Damage, Failure, Item};
use windmoor_worlds::Problem;

use super::StormStudy;
use crate::Error;

/// What some damage costs to mend.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DamageCost {
    /// The label on sums of money.
    pub currency: String,
    /// The anchors that have failed.
    pub failed_anchors: usize,
    /// The lines that are lost, theirs included.
    pub lost_lines: usize,
    /// The turbines that have lost any.
    pub failed_turbines: usize,
    /// The repair's length in perfect weather.
    pub repair_h: f64,
    /// The wait for the weather.
    pub delay_h: f64,
    /// The cost.
    pub storm_cost: f64,
    /// Its items.
    pub storm_cost_items: IndexMap<&'static str, f64>,
}

/// The index of the thing with this number.
fn index_of(what: &str, number: usize, count: usize) -> Result<usize, Problem> {
    number.checked_sub(1).filter(|&index| index < count).ok_or_else(|| {
        Problem::new(format!("there is no {what} {number}"), format!("they run from 1 to {count}"))
    })
}

impl StormStudy {
    /// Prices the failure of the `anchors` and of the `lines`, each a berth and its line, with no
    /// cascade. All are counted from 1. With no delay given, the weather's mean is taken.
    pub fn cost_of(
        &self,
        anchors: &[usize],
        lines: &[(usize, usize)],
        delay_h: Option<f64>,
    ) -> Result<DamageCost, Error> {
        let (plan, costs) = (self.plan(), &self.model.costs);
        let mut damage = Damage::new(plan);
        for &anchor in anchors {
            let item = Item::Anchor(index_of("anchor", anchor, plan.anchors.len())?);
            damage.fail(Failure { item, cause: None });
        }
        for &(berth, line) in lines {
            let first = plan.lines_of(index_of("berth", berth, plan.berths())?).start;
            let item = Item::Line(first + index_of("line", line, plan.lines_per_berth)?);
            damage.fail(Failure { item, cause: None });
        }
        let delay_h = delay_h.unwrap_or_else(|| costs.delays.mean_h());
        let bill = costs.bill(&damage, &self.prices(&self.model.factors), delay_h);
        Ok(DamageCost {
            currency: self.world.economics.currency.clone(),
            failed_anchors: damage.failed_anchors().count(),
            lost_lines: damage.lost_lines().count(),
            failed_turbines: damage.failed_berths().len(),
            repair_h: costs.repair_h,
            delay_h,
            storm_cost: bill.total(),
            storm_cost_items: Bill::ITEMS.into_iter().zip(bill.0).collect(),
        })
    }
}

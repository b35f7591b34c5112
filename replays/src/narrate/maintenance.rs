//! The sentences of shocks and of predictive maintenance.

use crate::fact::{LifeBelief, MaintenancePlan, Moments};
use crate::terms::LifeFamily;
use crate::{Fact, FarmState};

pub(super) fn of_maintenance(fact: &Fact, farm: &FarmState) -> Option<String> {
    let part = |asset, task| format!("{} of {}", farm.task_name(task), farm.asset_name(asset));
    Some(match *fact {
        Fact::Shocked { asset, task, is_critical, .. } => {
            let effect = if is_critical { "breaks" } else { "ages" };
            format!("a shock {effect} {}", part(asset, task))
        }
        Fact::ThresholdsSet { repair_from, replace_from, aged_parts } => format!(
            "parts are to be repaired from a predicted wear of {repair_from} and replaced from \
             {replace_from}; {aged_parts} aged part(s) open a cycle"
        ),
        Fact::CycleOpened { cycle, failed, aged, .. } => {
            format!("maintenance cycle {cycle} opens, for {failed} failed and {aged} aged part(s)")
        }
        Fact::ActionOrdered { asset, task, action, level, predicted, .. } => {
            let level = level.map(|level| format!(" of level {level}")).unwrap_or_default();
            let part = part(asset, task);
            format!("{part} is to have a {action}{level}: its predicted wear is {predicted:.3}")
        }
        Fact::Rejuvenated { asset, task, age_kept, .. } => {
            format!("{} is left with {:.0}% of its age", part(asset, task), age_kept * 100.0)
        }
        Fact::MaintenancePlanned(ref plan) => planned(plan, farm),
        _ => return None,
    })
}

fn planned(plan: &MaintenancePlan, farm: &FarmState) -> String {
    let life = |&LifeBelief { task, family, scale_h, shape, .. }: &LifeBelief| match family {
        LifeFamily::Weibull => format!("{} {scale_h:.0} h, shape {shape:.2}", farm.task_name(task)),
        LifeFamily::Normal => {
            format!("{} {scale_h:.0} ± {:.0} h", farm.task_name(task), scale_h * shape)
        }
    };
    let spread = |of: &Moments| format!("{:.2} ± {:.2}", of.mean, of.deviation);
    format!(
        "a {} over {} lives expects to lose {} {} a year, on {} parameters{}: lives of {}; an \
         error growth of {:.3}; repairs that keep {} of the age, with exponents of {} for cost and \
         {} for time",
        plan.method,
        plan.lives_simulated,
        plan.expected_loss_per_year,
        farm.terms.currency,
        plan.parameters,
        if plan.sees_true_lives { " and the parts' true lives" } else { "" },
        plan.lives.iter().map(life).collect::<Vec<_>>().join(", "),
        plan.error_growth,
        plan.age_kept.iter().map(spread).collect::<Vec<_>>().join(" or "),
        spread(&plan.cost_exponent),
        spread(&plan.time_exponent),
    )
}

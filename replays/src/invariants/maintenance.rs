//! A cycle has its reason, and gives each running part the one action that its prediction calls for.

use rustc_hash::FxHashSet;
use windmoor_engine::Time;

use super::{Invariants, Verdict, ensure};
use crate::terms::{Account, Action};
use crate::{AssetId, Fact, Record, TaskId};

/// The latest cycle.
#[derive(Clone, Debug, Default)]
pub(super) struct Cycle {
    opened: Option<Time>,
    is_at_once: bool,
    /// Its aged parts whose replacement has not been ordered yet.
    aged: u32,
    ordered: FxHashSet<(AssetId, TaskId, u32)>,
    /// What this and earlier cycles that were done at once have been charged, by account.
    pub(super) charged_cents: [i128; Account::ALL.len()],
}

impl Invariants {
    pub(super) fn check_maintenance(&mut self, record: &Record) -> Verdict {
        let (policy, cycle) = (self.farm.thresholds, &mut self.cycle);
        let is_open = cycle.opened == Some(record.time);
        ensure!(is_open || cycle.aged == 0, "a cycle has left an aged part in place");
        match record.fact {
            Fact::ThresholdsSet { repair_from, replace_from, aged_parts } => {
                ensure!(repair_from <= replace_from && aged_parts > 0, "these are no thresholds");
            }
            Fact::CycleOpened { cycle: number, failed, aged, is_at_once } => {
                let policy = policy.ok_or("a cycle opens with no thresholds set")?;
                ensure!(!is_open && number == self.farm.cycles + 1, "cycles come one by one");
                ensure!(failed > 0 || aged >= policy.aged_parts, "cycle {number} has no reason");
                (cycle.opened, cycle.is_at_once, cycle.aged) =
                    (Some(record.time), is_at_once, aged);
                cycle.ordered.clear();
            }
            Fact::ActionOrdered { asset, task, unit, action, predicted, .. } => {
                let policy = policy.filter(|_| is_open).ok_or("no cycle is open")?;
                ensure!(self.lives.contains(&(asset, task, unit)), "the part has failed");
                ensure!(cycle.ordered.insert((asset, task, unit)), "a part gets two actions");
                let due = match predicted {
                    _ if predicted >= policy.replace_from => Action::Replacement,
                    _ if predicted >= policy.repair_from => Action::MajorRepair,
                    _ => Action::BasicRepair,
                };
                ensure!(action == due, "a predicted wear of {predicted} calls for a {due}");
                let replaced = u32::from(action == Action::Replacement);
                cycle.aged =
                    cycle.aged.checked_sub(replaced).ok_or("too many parts are replaced")?;
            }
            Fact::Rejuvenated { asset, task, unit, age_kept } => {
                ensure!(self.lives.contains(&(asset, task, unit)), "the part has failed");
                ensure!(
                    (0.0..=1.0).contains(&age_kept),
                    "a part cannot keep {age_kept} of its age"
                );
            }
            Fact::Shocked { asset, task, unit, .. } => {
                ensure!(self.lives.contains(&(asset, task, unit)), "the part has failed");
            }
            Fact::Paid { account, amount_cents, vessel: None, .. } if cycle.is_at_once => {
                cycle.charged_cents[account as usize] += i128::from(amount_cents);
            }
            _ => {}
        }
        Ok(())
    }
}

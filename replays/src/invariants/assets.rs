//! Berths hold one turbine, parts have one life, and output has a reason.

use windmoor_engine::Time;

use super::{Invariants, Verdict, ensure};
use crate::state::Station;
use crate::terms::AssetKind;
use crate::{AssetId, BerthId, Fact, Id, Record};

/// A turbine's time with some output and with none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uptime {
    since: Time,
    pub(super) running_s: i64,
    pub(super) down_s: i64,
}

impl Invariants {
    pub(super) fn check_assets(&mut self, record: &Record) -> Verdict {
        match record.fact {
            Fact::AssetInstalled(ref asset) => {
                ensure!(
                    asset.asset.index() == self.farm.assets.len(),
                    "assets are numbered in order"
                );
                self.uptime.push(Uptime { since: record.time, ..Uptime::default() });
                if let (AssetKind::Turbine, Some(berth)) = (asset.asset_kind, asset.berth) {
                    self.check_vacant(berth)?;
                }
            }
            Fact::LifeDrawn { asset, task, unit, life_h, .. } => {
                ensure!(life_h >= 0.0, "a life cannot be {life_h} h");
                self.lives.insert((asset, task, unit));
            }
            Fact::Failed { asset, task, unit } => {
                ensure!(self.asset(asset)?.station != Station::Gone, "asset {asset} is gone");
                ensure!(self.lives.remove(&(asset, task, unit)), "a part fails twice in one life");
            }
            Fact::Stopped { asset, .. } => self.clock_uptime(asset, record.time)?,
            Fact::Derated { asset, level, .. } => {
                ensure!(0.0 < level && level < 1.0, "a derated output cannot be {level}");
                self.check_restart(asset, record.time)?;
            }
            Fact::Restored { asset } => self.check_restart(asset, record.time)?,
            Fact::Unmoored { turbine, berth, .. } => {
                let state = self.asset(turbine)?;
                ensure!(
                    state.station == Station::Moored(berth),
                    "turbine {turbine} is not at berth {berth}"
                );
                ensure!(state.level == 0.0, "turbine {turbine} is unmoored while it runs");
                self.berths_left.insert(turbine, berth);
            }
            Fact::Swapped { turbine, partner, .. } => {
                for (one, other) in [(turbine, partner), (partner, turbine)] {
                    let left = self.berths_left.remove(&other).map(Station::Moored);
                    ensure!(
                        left == Some(self.asset(one)?.station),
                        "turbine {one} has not taken the berth of turbine {other}"
                    );
                }
            }
            Fact::Moored { turbine, berth, .. } => {
                let lies_there = self.asset(turbine)?.station
                    == Station::Adrift(crate::terms::Place::Berth(berth));
                ensure!(lies_there, "turbine {turbine} has not been towed to berth {berth}");
                self.check_vacant(berth)?;
            }
            Fact::Decommissioned { turbine } => self.clock_uptime(turbine, record.time)?,
            Fact::SpareTaken { spare, .. } => {
                let stock = self.farm.spares.get(spare.index()).map_or(0, |spare| spare.1);
                ensure!(stock > 0, "spare part {spare} is taken from an empty store");
            }
            Fact::MonthEnded { .. } => self.check_outages_have_work()?,
            _ => {}
        }
        Ok(())
    }

    fn check_vacant(&self, berth: BerthId) -> Verdict {
        let state =
            self.farm.berths.get(berth.index()).ok_or(format!("there is no berth {berth}"))?;
        state
            .occupant
            .map_or(Ok(()), |other| Err(format!("berth {berth} already holds turbine {other}")))
    }

    fn check_restart(&mut self, asset: AssetId, now: Time) -> Verdict {
        let is_in_place = matches!(self.asset(asset)?.station, Station::Fixed | Station::Moored(_));
        ensure!(is_in_place, "turbine {asset} runs away from its moorings");
        self.clock_uptime(asset, now)
    }

    pub(super) fn clock_uptime(&mut self, asset: AssetId, now: Time) -> Verdict {
        let (station, level) = self.asset(asset).map(|asset| (asset.station, asset.level))?;
        let uptime = &mut self.uptime[asset.index()];
        let elapsed_s = now - std::mem::replace(&mut uptime.since, now);
        match station {
            Station::Gone => {}
            _ if level > 0.0 => uptime.running_s += elapsed_s,
            _ => uptime.down_s += elapsed_s,
        }
        Ok(())
    }

    /// No turbine is stuck, and none gives more than its path to shore can carry.
    fn check_outages_have_work(&self) -> Verdict {
        use crate::terms::Reason::{Neighbour, Network};
        let assets = &self.farm.assets;
        let mut has_job = vec![false; assets.len()];
        for asset in
            self.farm.jobs.values().flat_map(|job| [Some(job.asset), job.partner]).flatten()
        {
            has_job[asset.index()] = true;
        }
        let mut path_level = vec![1.0; self.farm.berths.len()];
        for cable in assets.iter().filter(|asset| asset.definition.asset_kind == AssetKind::Cable) {
            let path = std::iter::successors(Some(cable), |node| {
                assets.get(node.definition.shoreward?.index())
            });
            if let Some(level) =
                cable.definition.berth.and_then(|berth| path_level.get_mut(berth.index()))
            {
                *level = path.take(assets.len()).map(|node| node.level).product();
            }
        }
        for (asset, has_job) in assets.iter().zip(has_job) {
            let (Station::Moored(berth), number) = (asset.station, asset.definition.asset) else {
                continue;
            };
            let carried = path_level.get(berth.index()).copied().unwrap_or(1.0);
            ensure!(
                asset.level <= carried + 1e-12,
                "turbine {number} gives more than its cables carry"
            );
            let is_explained = has_job
                || self.lacks_a_line(number)
                || asset.level >= carried - 1e-12
                || matches!(asset.reason, Some(Neighbour | Network)) && !self.holders.is_empty();
            ensure!(is_explained, "turbine {number} is held back with no job to mend it");
        }
        Ok(())
    }
}

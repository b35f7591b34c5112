//! Lines and anchors fail once until they are mended, and nothing runs on broken moorings.

use super::{Invariants, Verdict, ensure};
use crate::state::Station;
use crate::terms::AssetKind;
use crate::{AnchorId, AssetId, BerthId, Fact, Id, Record};

impl Invariants {
    pub(super) fn check_moorings(&self, record: &Record) -> Verdict {
        let farm = &self.farm;
        match record.fact {
            Fact::AnchorFailed { anchor } => {
                ensure!(record.cause.is_some(), "anchor {anchor} fails with no cause");
                ensure!(!farm.failed_anchors.contains(&anchor), "anchor {anchor} fails twice");
                let mut berths =
                    self.berths_of(anchor)?.iter().filter_map(|id| farm.berths.get(id.index()));
                ensure!(
                    berths.any(|berth| berth.occupant.is_some()),
                    "anchor {anchor} fails with no load"
                );
            }
            Fact::LineLost { berth, line, anchor } => {
                ensure!(record.cause.is_some(), "a line is lost with no cause");
                ensure!(
                    self.berths_of(anchor)?.contains(&berth),
                    "anchor {anchor} does not hold berth {berth}"
                );
                ensure!(!farm.lost_lines.contains_key(&(berth, line)), "a line is lost twice");
                let is_loaded =
                    farm.berths.get(berth.index()).is_some_and(|at| at.occupant.is_some());
                ensure!(
                    is_loaded || farm.failed_anchors.contains(&anchor),
                    "a line breaks with no load"
                );
            }
            Fact::MooringsMended { anchor, is_replaced, .. } => {
                let has_failed = farm.failed_anchors.contains(&anchor);
                let has_lost_a_line = farm.lost_lines.values().any(|&own| own == anchor);
                ensure!(has_lost_a_line, "anchor {anchor} has nothing to mend");
                ensure!(is_replaced || !has_failed, "anchor {anchor} has failed, and is kept");
            }
            Fact::Restored { asset } | Fact::Derated { asset, .. } => {
                ensure!(!self.lacks_a_line(asset), "turbine {asset} starts on broken moorings");
            }
            Fact::MonthEnded { .. } => self.check_losses_have_work()?,
            _ => {}
        }
        Ok(())
    }

    fn berths_of(&self, anchor: AnchorId) -> Verdict<&[BerthId]> {
        let found = self.farm.anchors.get(anchor.index());
        found.map(|(_, berths)| &**berths).ok_or_else(|| format!("there is no anchor {anchor}"))
    }

    /// Whether an asset is a turbine at a berth that has lost a line.
    pub(super) fn lacks_a_line(&self, asset: AssetId) -> bool {
        let station = self.farm.assets.get(asset.index()).map(|asset| asset.station);
        matches!(station, Some(Station::Moored(berth)) if self.farm.lost_lines_at(berth) > 0)
    }

    fn check_losses_have_work(&self) -> Verdict {
        let farm = &self.farm;
        let is_anchor = |kind| kind == AssetKind::Anchor;
        let first = farm.assets.iter().position(|asset| is_anchor(asset.definition.asset_kind));
        for (&(berth, line), anchor) in &farm.lost_lines {
            let asset = first.map(|first| AssetId::from_index(first + anchor.index()));
            let has_job = farm.jobs.values().any(|job| Some(job.asset) == asset);
            let is_cleared =
                |id: &BerthId| farm.berths.get(id.index()).is_some_and(|it| it.is_cleared);
            let is_given_up = self.berths_of(*anchor)?.iter().all(is_cleared);
            ensure!(
                has_job || is_given_up,
                "line {line} of berth {berth} is lost with no job to mend it"
            );
            if let Some(turbine) = farm.berths.get(berth.index()).and_then(|berth| berth.occupant) {
                ensure!(
                    self.asset(turbine)?.level == 0.0,
                    "turbine {turbine} runs on broken moorings"
                );
            }
        }
        Ok(())
    }
}

//! The network: what is lost at a cable or a substation is lost to every turbine beyond it.

use windmoor_replays::terms::{Reason, Wait};
use windmoor_replays::{AssetId, BerthId, FactId, Id, JobId};

use crate::asset::{Outage, Source};
use crate::berth::BerthState;
use crate::farm::Farm;

impl<'a> Farm<'a, '_> {
    /// Passes a change in a cable's or a substation's level on to the turbines beyond it.
    pub(crate) fn pass_on(&mut self, node: AssetId, cause: FactId) {
        for &berth in &self.model.assets[node.index()].carries {
            self.limit_by(node, self.berths[berth].turbine, cause);
        }
    }

    fn limit_by(&mut self, node: AssetId, turbine: AssetId, cause: FactId) {
        let state = &self.assets[node];
        let outage = state.main_outage().map(|main| Outage {
            keeps: state.level,
            reason: Reason::Network,
            wait: Wait::Cable,
            follows_tow: false,
            ..*main
        });
        self.set_outage(turbine, Source::Network(node), outage, cause);
    }

    /// Puts a turbine that has changed berths on its new path to shore.
    pub(crate) fn rewire(&mut self, turbine: AssetId, from: BerthId, to: BerthId, cause: FactId) {
        for node in self.path_to_shore(from) {
            self.set_outage(turbine, Source::Network(node), None, cause);
        }
        for node in self.path_to_shore(to) {
            self.limit_by(node, turbine, cause);
        }
    }

    /// Gives up each cable and substation on a cleared berth's way to shore that serves no other.
    pub(crate) fn abandon_path(&mut self, cleared: BerthId, cause: FactId) {
        for node in self.path_to_shore(cleared) {
            let mut carried = self.model.assets[node.index()].carries.iter();
            if carried.all(|&berth| self.berths[berth].state == BerthState::Cleared) {
                self.give_up(node, cause);
            }
        }
    }

    fn path_to_shore(&self, berth: BerthId) -> impl Iterator<Item = AssetId> + use<'a> {
        let model = self.model;
        std::iter::successors(model.cables[berth.index()][0], |node| {
            model.assets[node.index()].definition.shoreward
        })
    }

    /// Kills the string beyond a berth while `job` has its turbine away, or mends it.
    pub(crate) fn break_string(&mut self, berth: BerthId, job: Option<JobId>, cause: FactId) {
        let breaks =
            self.model.world.network.as_ref().is_some_and(|network| network.tow_breaks_string);
        if let Some(onward) = self.model.cables[berth.index()][1].filter(|_| breaks) {
            let outage = job.map(|job| self.hub.jobs[job].outage());
            self.set_outage(onward, Source::Unmoored, outage, cause);
        }
    }
}

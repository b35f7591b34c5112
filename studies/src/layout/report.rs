//! The world file and the page that a search for a layout ends with.

use windmoor_physics::rose::WindRose;

use super::{Design, LayoutOptimum};
use crate::figures::grouped;
use crate::output::optimised_ron;
use crate::report::kit::{Axis, Headline, Page};
use crate::report::{FlowMap, commonest};
use crate::{AnnualEnergy, Orders};

/// The page shows the flow before and after in this many directions.
const DIRECTIONS_SHOWN: usize = 3;

impl LayoutOptimum {
    /// The baseline, and each design that differs from the one before, with their names.
    pub fn designs(&self) -> Vec<(&'static str, &Design)> {
        let mut designs = vec![
            ("baseline", &self.baseline),
            ("new layout", &self.laid_out),
            ("steered", &self.best),
        ];
        designs.dedup_by(|later, earlier| later.1.world == earlier.1.world);
        designs
    }

    /// What a design gains over the baseline, as a share of the baseline's energy.
    pub fn gain(&self, design: &Design) -> f64 {
        let before_mwh = self.baseline.energy.farm.aep_mwh;
        if before_mwh > 0.0 { design.energy.farm.aep_mwh / before_mwh - 1.0 } else { 0.0 }
    }

    /// The best design as a world file. `wind_m_s` is the one speed that it was made for, if any.
    pub fn world_file(&self, wind_m_s: Option<f64>) -> String {
        let heading = format!(
            "The layout and any steering table of this world come from `windmoor optimize layout`, \
             and give {} MWh a year{}.",
            grouped(self.best.energy.farm.aep_mwh, 3),
            wind_m_s.map(|wind_m_s| format!(" with --speed {wind_m_s}")).unwrap_or_default(),
        );
        optimised_ron(&self.best.world, &heading, &[])
    }

    /// A page on the best design, for the world that is called `name`.
    pub fn report(&self, name: &str, rose: &WindRose) -> String {
        let (before, after) = (&self.baseline, &self.best);
        let mut page = Page::new(&format!("More energy from {name}"));
        page.warnings(&self.warnings).warning(&format!(
            "The design is tuned to {} exact directions. Between them it gains less, and the costs \
             of cables and of moves are not counted: a comparison of the two worlds shows whether it pays.",
            rose.sectors().len()
        ));
        let turbines = before.energy.turbines.iter().chain(&after.energy.turbines);
        let efficiencies = turbines.map(|turbine| turbine.energy.efficiency);
        let map = |of: &Design| of.energy.map(&of.world).including(efficiencies.clone());
        let gain = Headline {
            label: "Gain".to_owned(),
            value: Axis::share("").show(self.gain(after)),
            note: format!("in {} evaluations", grouped(self.evaluations as f64, 0)),
        };
        let farms: Vec<_> =
            self.designs().into_iter().map(|(name, of)| (name, &of.energy)).collect();
        page.headlines([
            before.energy.headline("Baseline"),
            after.energy.headline("Optimised"),
            gain,
        ])
        .heading("Efficiency")
        .chart("Each turbine of the baseline", &map(before))
        .chart("Each turbine of the optimised farm", &map(after))
        .chart("By direction", &AnnualEnergy::by_direction(&farms))
        .heading("The commonest winds");
        for sector in commonest(rose, DIRECTIONS_SHOWN) {
            for (what, design) in [("The baseline", before), ("The optimised farm", after)] {
                FlowMap::of_sector(&design.world, sector, &Orders::default())
                    .draw_on(&mut page, what);
            }
        }
        page.finish()
    }
}

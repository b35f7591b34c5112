//! The page on a year's energy, and the parts of it that other pages share.

use windmoor_physics::rose::WindRose;
use windmoor_worlds::World;

use super::kit::{Axis, Headline, MapChart, Page, Point, XyChart};
use super::{FlowMap, commonest};
use crate::figures::grouped;
use crate::{AnnualEnergy, Orders};

/// A page on a year shows the flow in this many directions.
const DIRECTIONS_SHOWN: usize = 4;

impl AnnualEnergy {
    pub(crate) fn headline(&self, label: &str) -> Headline {
        let note =
            format!("{} of the energy with no wakes", Axis::share("").show(self.farm.efficiency));
        let value = format!("{} MWh", grouped(self.farm.aep_mwh, 0));
        Headline { label: label.to_owned(), value, note }
    }

    /// Each berth's efficiency, within the world's boundary.
    pub(crate) fn map(&self, world: &World) -> MapChart {
        let outlines =
            world.siting.boundary.iter().flat_map(|boundary| boundary.region().outlines());
        let mut map = MapChart::new(Axis::share("Efficiency"));
        for outline in outlines {
            map = outline.windows(2).fold(map, |map, side| {
                map.link((side[0].x_m, side[0].y_m), (side[1].x_m, side[1].y_m))
            });
        }
        (1..).zip(&self.turbines).fold(map, |map, (number, of): (u32, _)| {
            map.place((of.x_m, of.y_m), format!("berth {number}"), Some(of.energy.efficiency))
        })
    }

    /// The efficiency of some farms against the wind's direction.
    pub(crate) fn by_direction(farms: &[(&str, &Self)]) -> XyChart {
        let chart = XyChart::new(Axis::new("Wind from", "degrees"), Axis::share("Efficiency"));
        farms.iter().fold(chart, |chart, (name, farm)| {
            chart.line(
                *name,
                farm.directions.iter().map(|of| Point::new(of.from_deg, of.energy.efficiency)),
            )
        })
    }

    /// A page on it, for the world that is called `name`.
    pub fn report(&self, name: &str, world: &World, rose: &WindRose, orders: &Orders) -> String {
        let mut page = Page::new(&format!("The annual energy of {name}"));
        page.headlines([self.headline("Annual energy")])
            .chart("Efficiency of each turbine", &self.map(world))
            .chart("Efficiency by direction", &Self::by_direction(&[("", self)]))
            .heading("The commonest winds");
        for sector in commonest(rose, DIRECTIONS_SHOWN) {
            FlowMap::of_sector(world, sector, orders).draw_on(&mut page, "The flow");
        }
        page.finish()
    }
}

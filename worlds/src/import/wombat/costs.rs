//! Fixed costs and inflation.

use super::library::Library;
use super::values::{tidy, word};
use crate::{InputError, World};

/// Each item that has others below it. An item with a cost of its own overrides them.
const TREE: [(&str, &str); 4] = [
    (
        "operations",
        "operations_management_administration insurance annual_leases_fees operating_facilities \
         environmental_health_safety_monitoring onshore_electrical_maintenance labor",
    ),
    (
        "operations_management_administration",
        "project_management_administration marine_management weather_forecasting \
         condition_monitoring",
    ),
    (
        "insurance",
        "brokers_fee operations_all_risk business_interruption third_party_liability storm_coverage",
    ),
    ("annual_leases_fees", "submerge_land_lease_costs transmission_charges_rights"),
];

pub(super) fn read(
    library: &mut Library,
    capacity_kw: f64,
    world: &mut World,
) -> Result<(), InputError> {
    let economics = &mut world.economics;
    economics.currency = "currency units".to_owned();
    economics.cost_inflation =
        library.config.number_at("inflation_rate", -0.1..=0.2)?.unwrap_or(0.0);
    let Some(costs) = library.section("fixed_costs", "project/config")? else { return Ok(()) };
    let known: Vec<_> = TREE.iter().map(|(_, below)| *below).chain(["operations units"]).collect();
    library.note_unknown_keys(&costs, "the fixed costs", &known);
    let factor =
        if word(&costs, "units", &["$/kw/yr", "$/yr"])? == "$/yr" { 1.0 } else { capacity_kw };
    let mut items = vec!["operations"];
    while let Some(item) = items.pop() {
        let cost = tidy(costs.number_at(item, 0.0..=1e13 / factor)?.unwrap_or(0.0) * factor);
        if cost == 0.0 {
            let below = TREE.iter().filter(|(name, _)| *name == item);
            items.extend(below.flat_map(|(_, below)| below.rsplit(' ')));
        } else if item == "labor" {
            world.hub.labour_per_year = cost;
        } else {
            economics.fixed_costs_per_year.insert(item.replace('_', " "), cost);
        }
    }
    if !economics.fixed_costs_per_year.is_empty() {
        library.note(
            "fixed costs other than `labor` are reported as `operations_cost_per_year`; \
             add that to `direct_cost_per_year` for WOMBAT's total",
        );
    }
    Ok(())
}

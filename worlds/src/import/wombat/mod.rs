//! Libraries of NREL's WOMBAT, in the format of its version 0.13.

mod calendar;
mod costs;
mod fleet;
mod layout;
mod library;
mod plant;
mod turbine;
mod upkeep;
mod values;
mod weather;

use std::path::Path;

use self::calendar::Seasons;
use self::fleet::Fleet;
use self::library::Library;
use self::upkeep::Upkeeper;
use super::Import;
use crate::schema::WakeModel;
use crate::weather::WeatherSource;
use crate::{InputError, World};

const CONFIG_KEYS: &str = "name layout weather service_equipment workday_start workday_end \
    project_capacity inflation_rate start_year end_year port_distance layout_coords fixed_costs \
    port maintenance_start vessels turbines substations cables electrolyzers";

/// Reads one configuration of a library. `config` is a name in `project/config`, or a path.
pub fn import_wombat(folder: &Path, config: &Path) -> Result<Import, InputError> {
    let (mut library, config_name) = Library::open(folder, config)?;
    let config = library.config.clone();
    library.note_unknown_keys(&config, "the configuration", &[CONFIG_KEYS, calendar::SEASON_KEYS]);

    let description = config.get("name").map_or(Ok(config_name.clone()), values::label)?;
    let mut world = World { description, ..World::default() };
    world.wakes.model = WakeModel::Off;
    world.site.hub_distance_km = values::distance_km(&config, "port_distance")?.unwrap_or(0.0);
    library.remarks.comment("wakes", "WOMBAT has no wakes.");
    let period = weather::read(&mut library, &mut world)?;
    let seasons = Seasons::read(&config)?;
    (world.hub.closed_seasons, world.hub.slow_seasons) = seasons.listed();

    let mut fleet = Fleet::read(&mut library, &mut world, (&period, &seasons))?;
    let maintenance_start = config.get("maintenance_start").map(calendar::date).transpose()?;
    let upkeeper = Upkeeper { fleet: &mut fleet, start: world.start(), maintenance_start };
    let capacity_kw = plant::read(&mut library, upkeeper, &mut world)?;
    world.vessels = fleet.into_classes();
    costs::read(&mut library, capacity_kw, &mut world)?;

    for warning in WeatherSource::open(&world)?.warnings() {
        library.note(warning);
    }
    library.note(
        "WOMBAT has no currency and no price of electricity, so revenue is 0 until \
         `economics.price_per_mwh` is set",
    );
    let origin = format!(
        "Imported from the configuration {config_name} of the WOMBAT library {}.",
        library.folder.display()
    );
    library.into_remarks().finish(&world, &origin)
}

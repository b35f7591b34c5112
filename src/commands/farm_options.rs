//! Options of the commands that solve wakes outside a run.

use std::path::{Path, PathBuf};

use windmoor_studies::{Error, Orders};
use windmoor_worlds::weather::SiteWind;
use windmoor_worlds::{Draft, World, read_layout};

use super::options::{Settings, between, files_setting, quoted};
use crate::console;

pub(super) fn speed(text: &str) -> Result<f64, String> {
    between(0.0, 200.0)(text)
}

/// A world, with another wake model, layout or turbine.
#[derive(clap::Args)]
pub(super) struct FarmOptions {
    /// A RON file, or the name of a built-in world
    pub(super) world: PathBuf,
    /// The wake model: gauss, jensen-hub, jensen-overlap, jensen-touch or off [default: the world's]
    #[arg(long, value_name = "M")]
    model: Option<String>,
    /// A table of x_m, y_m and optionally yaw_deg and on (1 or 0), in place of the world's berths
    #[arg(long, value_name = "CSV")]
    layout: Option<PathBuf>,
    /// A table of ws_ms, power_w or power_kw, and ct, in place of the world's power and thrust
    #[arg(long, value_name = "CSV", requires = "diameter")]
    turbine: Option<PathBuf>,
    /// That turbine's rotor diameter, in metres
    #[arg(long, value_name = "D", requires = "turbine")]
    diameter: Option<String>,
    #[command(flatten)]
    settings: Settings,
}

impl FarmOptions {
    /// The checked world. `prepare` lays a command's own settings under those of --set.
    pub(super) fn world(&self, prepare: impl FnOnce(&mut Draft)) -> Result<World, Error> {
        let mut draft = Draft::open(&self.world)?;
        if let Some(model) = &self.model {
            draft.set("--model", &format!("wakes.model={model}"));
        }
        if let Some(layout) = &self.layout {
            draft.set("--layout", &format!("layout=File({})", quoted(layout)));
            draft.set("--layout", "steering.table=[]");
        }
        if let Some((turbine, diameter)) = self.turbine.as_ref().zip(self.diameter.as_ref()) {
            draft.set(
                "--turbine",
                &format!("turbine=(curve: File({}), constant_ct: None)", quoted(turbine)),
            );
            draft.set("--diameter", &format!("turbine.rotor_diameter_m={diameter}"));
        }
        prepare(&mut draft);
        self.settings.lay_on(&mut draft);
        let world = draft.check()?;
        let typed = world.berths().iter().filter(|berth| berth.turbine_type.is_some()).count();
        if self.turbine.is_some() && typed > 0 {
            let berths = console::figures::counted(typed, "berth");
            console::warn(format_args!(
                "--turbine does not reach the {berths} with a `turbine_type`"
            ));
        }
        Ok(world)
    }

    /// Leaves out what wakes have no use for, and what might not suit another layout or turbine.
    pub(super) fn keep_to_wakes(&self, draft: &mut Draft) {
        let mut unused = vec!["network=None", "swaps.trigger=Never", "years=1"];
        // These may name the network's parts.
        unused.extend(["hub.day_parts=None", "maintenance=None", "fleet_search=None"]);
        if self.layout.is_some() || self.turbine.is_some() {
            unused.extend(["storms=None", "moorings=None"]);
        }
        unused.iter().for_each(|setting| draft.set("wakes alone", setting));
    }

    /// The yaws and the stopped turbines of --layout.
    pub(super) fn orders(&self, world: &World) -> Result<Orders, Error> {
        let mut rows = self.layout.as_deref().map(read_layout).transpose()?.unwrap_or_default();
        rows.truncate(world.layout.berth_count());
        Ok(Orders {
            yaws_deg: rows.iter().map(|row| row.yaw_deg).collect(),
            stopped: (0..rows.len()).filter(|&index| !rows[index].on).collect(),
        })
    }
}

/// The winds of a year.
#[derive(clap::Args)]
pub(super) struct WindOptions {
    /// Take the wind from a weather file, in place of the world's
    #[arg(long, value_name = "FILE")]
    weather: Vec<PathBuf>,
    /// Keep how often each direction comes, and give every wind this speed, in m/s
    #[arg(long, value_name = "U", value_parser = speed)]
    pub(super) speed: Option<f64>,
}

impl WindOptions {
    pub(super) fn apply(&self, draft: &mut Draft) {
        if !self.weather.is_empty() {
            draft.set("--weather", &files_setting(&self.weather));
        }
    }

    /// A world's winds, with the warnings about them shown.
    pub(super) fn wind(&self, world: &World) -> Result<SiteWind, Error> {
        let mut wind = SiteWind::open(world)?;
        wind.warnings.iter().for_each(console::warn);
        if let Some(wind_m_s) = self.speed {
            wind.rose = wind.rose.at_speed(wind_m_s);
        }
        Ok(wind)
    }

    /// A line that says which farm is in which winds.
    pub(super) fn describe(&self, name: &Path, world: &World, wind: &SiteWind) -> String {
        format!(
            "{}: {} in {} from `weather.{}`{}",
            name.display(),
            console::figures::counted(world.layout.berth_count(), "turbine"),
            console::figures::counted(wind.rose.sectors().len(), "direction"),
            wind.source,
            self.speed.map(|wind_m_s| format!(", at {wind_m_s} m/s")).unwrap_or_default(),
        )
    }
}

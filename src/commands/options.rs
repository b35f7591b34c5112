//! Options that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use windmoor_replays::Narrator;
use windmoor_studies::paired::Change;
use windmoor_studies::{Ensemble, Error, Scenario, Workers};
use windmoor_worlds::Draft;
use windmoor_worlds::notation::{Origin, to_ron};

use crate::console;

/// Changes to a world from the command line.
#[derive(clap::Args)]
pub(super) struct Overrides {
    /// Simulate this many years
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    years: Option<String>,
    /// Take the weather from a file, which is repeated if it is shorter than the run
    #[arg(long, value_name = "FILE")]
    weather: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

/// The option `--set`.
#[derive(clap::Args)]
pub(super) struct Settings {
    /// Override any field of the world, as in --set wakes.decay=0.04
    #[arg(long = "set", value_name = "PATH=VALUE")]
    settings: Vec<String>,
}

impl Settings {
    /// Lays them on a world, last of all, and warns of any field that then has no effect.
    pub(super) fn lay_on(&self, draft: &mut Draft) {
        self.settings.iter().for_each(|setting| draft.set("--set", setting));
        draft.overruled().iter().for_each(console::warn);
    }
}

/// Reads an argument that is a number within limits.
pub(super) fn between(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| (low..=high).contains(number));
        let shown =
            |limit: f64| if limit.abs() < 1e6 { limit.to_string() } else { format!("{limit:e}") };
        number.ok_or_else(|| format!("give a number from {} to {}", shown(low), shown(high)))
    }
}

/// A path as RON text.
pub(super) fn quoted(path: &Path) -> String {
    to_ron(&path.to_string_lossy(), 0)
}

/// The setting that names these weather files.
pub(super) fn files_setting(files: &[PathBuf]) -> String {
    let files: Vec<_> = files.iter().map(|file| quoted(file)).collect();
    format!("weather.files=[{}]", files.join(", "))
}

impl Overrides {
    pub(super) fn is_empty(&self) -> bool {
        self.years.is_none() && self.weather.is_empty() && self.settings.settings.is_empty()
    }

    /// Opens a world and lays the overrides on it.
    pub(super) fn draft(&self, world: &Path) -> Result<Draft, Error> {
        let draft = Change::apply(&self.changes(), &Draft::open(world)?);
        draft.overruled().iter().for_each(console::warn);
        Ok(draft)
    }

    pub(super) fn changes(&self) -> Vec<Change> {
        let years = self.years.as_ref().map(|years| ("--years", format!("years={years}")));
        let weather =
            (!self.weather.is_empty()).then(|| ("--weather", files_setting(&self.weather)));
        let settings = self.settings.settings.iter().map(|setting| ("--set", setting.clone()));
        let all = years.into_iter().chain(weather).chain(settings);
        all.map(|(flag, setting)| Change { origin: Origin::argument(flag).into(), setting })
            .collect()
    }

    /// A world made ready to run, with its warnings shown.
    pub(super) fn scenario(&self, world: &Path) -> Result<Scenario, Error> {
        let scenario = Scenario::new(self.draft(world)?.check()?)?;
        scenario.warnings().iter().for_each(console::warn);
        Ok(scenario)
    }
}

/// Which runs to make, and on how many threads.
#[derive(clap::Args)]
pub(super) struct Runs {
    /// The seed of the first run; run k, counted from 0, has this seed plus k
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    pub(super) seed: u64,
    /// The number of runs
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    runs: Option<usize>,
    #[command(flatten)]
    pub(super) threads: Threads,
}

impl Runs {
    /// The runs asked for, or `default_runs` of them.
    pub(super) fn ensemble(&self, default_runs: usize) -> Result<Ensemble, Error> {
        Ensemble::new(self.seed, self.runs.unwrap_or(default_runs))
    }

    /// What `--runs` gave.
    pub(super) fn count(&self) -> Option<usize> {
        self.runs
    }
}

/// How many threads to work on.
#[derive(clap::Args)]
pub(super) struct Threads {
    /// The number of threads, which changes no result [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// Runs that are being narrated take turns, so that their stories do not interleave.
    pub(super) fn workers(&self) -> Result<Workers, Error> {
        let threads = if Narrator::if_wanted().is_some() { Some(1) } else { self.threads };
        Workers::new(threads.and_then(|threads| NonZeroUsize::new(threads.into())))
    }

    /// The same for a search, which Ctrl-C ends with the best so far.
    pub(super) fn searchers(&self) -> Result<Workers, Error> {
        Ok(self.workers()?.halted_by(console::interrupt::on_ctrl_c()))
    }
}

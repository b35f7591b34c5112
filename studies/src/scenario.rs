//! A world with its weather, ready to run on any seed.

use std::sync::Arc;

use windmoor_agents::{Model, Simulation};
use windmoor_physics::weather::Weather;
use windmoor_replays::{Digest, Digester, Fold, Narrator, Results};
use windmoor_worlds::weather::{WeatherCache, WeatherSource};
use windmoor_worlds::{InputError, World};

/// What one run gives.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// Its seed.
    pub seed: u64,
    /// The hash of its facts.
    pub digest: Digest,
    /// What they add up to.
    pub results: Results,
}

/// A compiled world and the source of its weather. Runs are named by their seeds.
#[derive(Clone)]
pub struct Scenario {
    model: Arc<Model>,
    weather: Arc<WeatherSource>,
}

impl Scenario {
    /// Reads a checked world's weather, and compiles it.
    pub fn new(world: World) -> Result<Self, InputError> {
        Self::sharing(world, &WeatherCache::default())
    }

    /// The same for one of many worlds, which read the weather that they have in common once.
    pub fn sharing(world: World, cache: &WeatherCache) -> Result<Self, InputError> {
        let weather = cache.open(&world)?;
        Ok(Self { model: Arc::new(Model::new(world)), weather })
    }

    /// The world.
    pub fn world(&self) -> &World {
        self.model.world()
    }

    /// The compiled world.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// What the user should know before trusting the results.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.weather.warnings().to_vec();
        let mut sample = self.world().clone();
        if sample.weather.files.is_empty() {
            // A climate's mean is the same for any span, and a long one takes time to draw.
            sample.years = 1;
        }
        let mean_wind_m_s = self.weather.for_run(&sample, 0).mean_wind_m_s;
        if mean_wind_m_s > 0.0
            && self.model.reference_powers_w(mean_wind_m_s).iter().any(|&(_, is_raised)| is_raised)
        {
            warnings.push(format!(
                "the turbine gives almost nothing at the reference wind (the site's mean is {mean_wind_m_s:.1} m/s), \
                 so fatigue is measured against `least_reference_share` of its rated power; \
                 set `turbine.fatigue.reference_wind_m_s` to choose",
            ));
        }
        let (world, run) = (self.world(), self.world().start()..self.world().end());
        let mut dates = world.storms.iter().flat_map(|storms| &storms.dates);
        warnings.extend(dates.find(|date| !run.contains(&date.0)).map(|date| {
            format!("the storm of {} lies outside the run, so it never strikes", date.0)
        }));
        warnings
    }

    /// The weather that a run meets.
    pub fn weather(&self, seed: u64) -> Arc<Weather> {
        Arc::new(self.weather.for_run(self.world(), seed))
    }

    /// Makes one run.
    pub fn run(&self, seed: u64) -> Outcome {
        self.run_watched(seed, self.weather(seed), &mut [])
    }

    /// Makes one run in the weather given, and shows its facts to `watchers` too.
    pub fn run_watched(
        &self,
        seed: u64,
        weather: Arc<Weather>,
        watchers: &mut [&mut dyn Fold],
    ) -> Outcome {
        let (mut digester, mut results, mut narrator) =
            (Digester::default(), Results::default(), Narrator::if_wanted());
        let mut folds: Vec<&mut dyn Fold> = vec![&mut digester, &mut results];
        folds.extend(narrator.as_mut().map(|narrator| narrator as &mut dyn Fold));
        folds.extend(watchers.iter_mut().map(|watcher| &mut **watcher as &mut dyn Fold));
        Simulation::new(Arc::clone(&self.model), weather, seed).run(&mut folds);
        Outcome { seed, digest: digester.digest(), results }
    }
}

//! A world with its weather, ready to run on any seed.

use std::sync::Arc;

use windmoor_agents::{Model, Simulation};
use windmoor_engine::Time;
use windmoor_physics::weather::Weather;
use windmoor_replays::{Digest, Digester, Fold, Narrator, Results};
use windmoor_worlds::weather::{WeatherCache, WeatherSource};
use windmoor_worlds::{Draft, InputError, World};

use crate::cluster::Parcel;
use crate::{Error, Halt};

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
        Self::following(world, cache, None)
    }

    /// The same, reusing what it can of the scenario that was run before it.
    pub(crate) fn following(
        world: World,
        cache: &WeatherCache,
        earlier: Option<&Self>,
    ) -> Result<Self, InputError> {
        let (weather, mut model) = (cache.open(&world)?, Model::new(world));
        earlier.into_iter().for_each(|earlier| model.inherit(&earlier.model));
        Ok(Self { model: Arc::new(model), weather })
    }

    /// The scenario that was packed, on a machine that has none of its files.
    pub fn unpack(parcel: &Parcel) -> Result<Self, InputError> {
        let world = Draft::from_text("the world that was sent", &parcel.world)?.check()?;
        let weather = Arc::new(WeatherSource::from_bytes(&world, &parcel.weather)?);
        Ok(Self { model: Arc::new(Model::new(world)), weather })
    }

    pub(crate) fn pack(&self) -> Parcel {
        Parcel::new(self.world(), &self.weather)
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
        let mut warnings = [self.weather.warnings(), &self.world().doubts()].concat();
        if let work @ [_, ..] = &self.model.undoable_work()[..] {
            warnings.push(format!(
                "`{}` can never be done: no vessel has the time for it, in its hire, seasons and shifts",
                work.join("`, `")
            ));
        }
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
        self.run_unless(&Halt::default(), seed, weather, watchers).expect("none can halt it")
    }

    /// The same, but it is given up within a simulated year of `halt` being raised.
    pub(crate) fn run_unless(
        &self,
        halt: &Halt,
        seed: u64,
        weather: Arc<Weather>,
        watchers: &mut [&mut dyn Fold],
    ) -> Result<Outcome, Error> {
        let mut both = (Digester::default(), Results::of_a_whole_run());
        let mut narrator = Narrator::if_wanted();
        let mut folds: Vec<&mut dyn Fold> = vec![&mut both];
        folds.extend(narrator.as_mut().map(|narrator| narrator as &mut dyn Fold));
        folds.extend(watchers.iter_mut().map(|watcher| &mut **watcher as &mut dyn Fold));
        let mut simulation = Simulation::new(Arc::clone(&self.model), weather, seed);
        for years in 1..=self.world().years {
            halt.check()?;
            let new_year = Time::new_year((self.world().start_year + years) as i32);
            simulation.run_until(new_year, &mut folds);
        }
        let (digester, results) = both;
        Ok(Outcome { seed, digest: digester.digest(), results })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_reused_of_another_scenario_changes_no_result() {
        let world = |setting: &str| {
            let mut draft = Draft::open("hywind-40").unwrap();
            let small = ["years=1", "layout.rows=1", "vessels.boat.shifts=[(6, 20)]", setting];
            small.iter().for_each(|setting| draft.set("setting", setting));
            draft.check().unwrap()
        };
        let earlier = Scenario::new(world("years=1")).unwrap();
        let its_digest = earlier.run(1).digest;
        for setting in [
            "economics.price_per_mwh=1",
            "years=2",
            "start_year=2031",
            "site.latitude_deg=20",
            "site.longitude_deg=40",
            "site.hub_distance_km=90",
            "hub.closed_months=4",
            "vessels.boat.shifts=[(8, 16)]",
        ] {
            let cache = WeatherCache::default();
            let [fresh, reusing] = [None, Some(&earlier)].map(|earlier| {
                Scenario::following(world(setting), &cache, earlier).unwrap().run(1).digest
            });
            assert!(fresh == reusing && fresh != its_digest, "{setting}");
        }
    }
}

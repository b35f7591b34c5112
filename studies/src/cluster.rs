//! Runs on other machines, which share no disk with this one.
//!
//! A world travels as a [`Parcel`], and its runs as errands: JSON that names some seeds and what
//! to keep of each. A [`Cluster`] only carries them to [`Scenario::fulfil`], and its answers back.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use windmoor_worlds::weather::WeatherSource;
use windmoor_worlds::{Problem, World};

use crate::gathering::RunReport;
use crate::paired::{RunRow, WorldKey};
use crate::{Error, Scenario};

/// Runs are cut into about this many errands, since a scheduler spends a millisecond on each.
const ERRANDS: usize = 1_000;
/// No errand has more, so that a lost worker loses little and a large cluster stays busy.
const MAX_ERRAND_RUNS: usize = 100;

/// What must be the same wherever runs are to be taken together.
pub(crate) fn release() -> String {
    format!("{} {}", env!("CARGO_PKG_VERSION"), windmoor_agents::MODEL_VERSION)
}

/// All that a run needs but its seed. The two are apart because many worlds share their weather.
pub struct Parcel {
    /// The world as RON, with what it took from tables written out.
    pub world: String,
    /// What was read from its weather files, if it has any.
    pub weather: Vec<u8>,
}

impl Parcel {
    pub(crate) fn new(world: &World, weather: &WeatherSource) -> Self {
        Self { world: world.to_ron(), weather: weather.to_bytes() }
    }
}

/// Somebody else's scheduler.
pub trait Cluster {
    /// Starts errands on a world.
    fn submit(&mut self, parcel: &Parcel, errands: Vec<String>) -> Result<(), Error>;

    /// Waits for the answer to the earliest errand that has not been answered.
    fn receive(&mut self) -> Result<String, Error>;
}

/// What to keep of each run.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Keep {
    /// Its row in a journal.
    Row(WorldKey),
    /// Its part of an ensemble.
    Report { tables: Vec<String>, first_seed: u64 },
}

#[derive(Deserialize)]
struct Errand {
    release: String,
    seeds: Vec<u64>,
    keep: Keep,
}

fn other_release(sign: impl std::fmt::Display) -> Problem {
    let message = format!("a worker and its client are not the same windmoor: {sign}");
    Problem::new(message, "install the same release on every machine")
}

/// One round of errands.
pub(crate) struct Errands<'a> {
    cluster: &'a mut dyn Cluster,
    runs_each: usize,
    sent: usize,
}

impl<'a> Errands<'a> {
    /// For that many runs in all.
    pub(crate) fn new(cluster: &'a mut dyn Cluster, runs: usize) -> Self {
        Self { cluster, runs_each: (runs / ERRANDS).clamp(1, MAX_ERRAND_RUNS), sent: 0 }
    }

    pub(crate) fn send(
        &mut self,
        parcel: &Parcel,
        seeds: Vec<u64>,
        keep: &Keep,
    ) -> Result<(), Error> {
        let errand =
            |seeds| json!({ "release": release(), "seeds": seeds, "keep": keep }).to_string();
        let errands: Vec<_> = seeds.chunks(self.runs_each).map(errand).collect();
        self.sent += errands.len();
        self.cluster.submit(parcel, errands)
    }

    /// Hands what was kept of each run to `take`, in the order of sending.
    pub(crate) fn collect<T: DeserializeOwned>(
        self,
        mut take: impl FnMut(T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        (0..self.sent).try_for_each(|_| {
            let kept: Vec<T> =
                serde_json::from_str(&self.cluster.receive()?).map_err(other_release)?;
            kept.into_iter().try_for_each(&mut take)
        })
    }
}

impl Scenario {
    /// Makes an errand's runs, and gives the answer.
    pub fn fulfil(&self, errand: &str) -> Result<String, Error> {
        let Errand { release: theirs, seeds, keep } =
            serde_json::from_str(errand).map_err(other_release)?;
        if theirs != release() {
            return Err(other_release(format!("versions {} and {theirs}", release())).into());
        }
        let kept = seeds.into_iter().map(|seed| match &keep {
            Keep::Row(world) => json!(RunRow::new(world.clone(), &self.run(seed))),
            Keep::Report { tables, first_seed } => {
                json!(RunReport::new(&self.run(seed), tables, seed == *first_seed))
            }
        });
        Ok(kept.collect::<serde_json::Value>().to_string())
    }
}

#[cfg(test)]
mod tests {
    use windmoor_worlds::Draft;

    use super::*;

    #[test]
    fn an_errand_from_another_release_is_refused() {
        let mut draft = Draft::open("hywind-40").unwrap();
        draft.set("setting", "years=1");
        let scenario = Scenario::new(draft.check().unwrap()).unwrap();
        let keep = Keep::Report { tables: Vec::new(), first_seed: 1 };
        let errand =
            |release| json!({ "release": release, "seeds": [7], "keep": keep }).to_string();
        let answer = Scenario::unpack(&scenario.pack()).unwrap().fulfil(&errand(release()));
        assert!(answer.unwrap().contains(&scenario.run(7).digest.to_string()));
        let refusal = scenario.fulfil(&errand("0.0.1 1".to_owned())).unwrap_err();
        assert!(refusal.to_string().contains("the same release on every machine"));
    }
}

//! The distinct worlds of a plan.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use windmoor_worlds::notation::Origin;
use windmoor_worlds::weather::WeatherCache;
use windmoor_worlds::{Draft, InputError, World};

use super::{METRICS, WorldKey};
use crate::Scenario;
use crate::cluster::Parcel;

/// A setting, as `--set` takes it, and where it was given.
#[derive(Clone, Debug)]
pub struct Change {
    /// Where it was given.
    pub origin: Arc<Origin>,
    /// Its text: `path=value`.
    pub setting: String,
}

impl Change {
    /// A copy of a world with some changes laid on it.
    pub fn apply(changes: &[Self], world: &Draft) -> Draft {
        let mut draft = world.clone();
        changes.iter().for_each(|change| draft.set_from(&change.origin, &change.setting));
        draft
    }
}

/// The way to make a world again, which is far smaller than the world.
#[derive(Debug)]
pub(crate) struct Variant {
    base: Arc<Draft>,
    changes: Vec<Change>,
    pub(crate) start_year: u32,
    pub(crate) years: usize,
    pub(crate) currency: String,
}

/// Checked worlds, each listed once however it was arrived at.
#[derive(Debug)]
pub(crate) struct Variants {
    pub(super) list: IndexMap<WorldKey, Variant>,
    pub(super) warnings: IndexSet<String>,
    weather: Arc<WeatherCache>,
    file_hashes: HashMap<PathBuf, String>,
}

impl Variants {
    pub(crate) fn new(weather: &Arc<WeatherCache>) -> Self {
        Self {
            list: IndexMap::new(),
            warnings: IndexSet::new(),
            weather: Arc::clone(weather),
            file_hashes: HashMap::new(),
        }
    }

    /// Checks a world and its weather, and gives its place in the list.
    pub(crate) fn add(
        &mut self,
        base: &Arc<Draft>,
        changes: Vec<Change>,
    ) -> Result<usize, InputError> {
        let draft = Change::apply(&changes, base);
        let world = draft.check()?;
        self.warnings.extend(draft.overruled());
        self.warnings.extend(self.weather.open(&world)?.warnings().iter().cloned());
        self.warnings.extend(world.doubts());
        let variant = Variant {
            base: Arc::clone(base),
            changes,
            start_year: world.start_year,
            years: world.years as usize,
            currency: world.economics.currency.clone(),
        };
        let key = self.key(world);
        Ok(self.list.insert_full(key, variant).0)
    }

    /// Weather files count by what is in them, so a study can be moved and resumed.
    fn key(&mut self, mut world: World) -> WorldKey {
        world.description.clear();
        for file in &mut world.weather.files {
            let known = self.file_hashes.entry(file.path.0.clone());
            file.path.0 = known.or_insert_with_key(|path| file_hash(path)).clone().into();
        }
        let mut hasher = blake3::Hasher::new();
        hasher.update(crate::cluster::release().as_bytes()).update(world.to_ron().as_bytes());
        for metric in METRICS.iter() {
            hasher.update(metric.name.as_bytes());
        }
        WorldKey(hasher.finalize().to_hex()[..32].to_owned())
    }

    fn world(&self, index: usize) -> Result<World, InputError> {
        let Variant { base, changes, .. } = &self.list[index];
        Change::apply(changes, base).check()
    }

    pub(super) fn scenario(
        &self,
        index: usize,
        earlier: Option<&Scenario>,
    ) -> Result<Scenario, InputError> {
        Scenario::following(self.world(index)?, &self.weather, earlier)
    }

    pub(super) fn pack(&self, index: usize) -> Result<Parcel, InputError> {
        let world = self.world(index)?;
        Ok(Parcel::new(&world, &*self.weather.open(&world)?))
    }
}

/// What cannot be read twice, such as a pipe, is never taken for what an earlier study read.
fn file_hash(path: &Path) -> String {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    let hash =
        file.and_then(|file| Some(blake3::Hasher::new().update_reader(file).ok()?.finalize()));
    hash.map_or_else(
        || format!("{path:?} {:?}", std::time::SystemTime::now()),
        |hash| hash.to_string(),
    )
}

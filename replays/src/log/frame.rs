//! The lines of a log that are not facts.

use serde::{Deserialize, Serialize};
use windmoor_engine::Time;
use windmoor_physics::weather::Hour;

/// What marks a file as a log.
pub(super) const FORMAT: &str = "windmoor-log";

/// What a run was made from, its weather apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    /// The release of windmoor that made it.
    pub program: String,
    /// The version of the model. Only the same version is bound to give the same facts.
    pub model: u32,
    /// The seed.
    pub seed: u64,
    /// When the run starts.
    pub start: Time,
    /// When it ends. The weather covers every hour between.
    pub end: Time,
    /// The site's mean wind speed, against which fatigue is measured.
    pub mean_wind_m_s: f64,
    /// The resolved world, as RON.
    pub world: String,
}

/// Consecutive hours of weather, the first of which starts at `time`.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct WeatherLine {
    pub(super) time: Time,
    wind_cm_s: Vec<u16>,
    direction_decideg: Vec<u16>,
    wave_mm: Vec<u16>,
}

impl WeatherLine {
    pub(super) fn new(time: Time, hours: &[Hour]) -> Self {
        let column = |of: fn(&Hour) -> u16| hours.iter().map(of).collect();
        Self {
            time,
            wind_cm_s: column(|hour| hour.wind_cm_s),
            direction_decideg: column(|hour| hour.direction_decideg),
            wave_mm: column(|hour| hour.wave_mm),
        }
    }

    /// Its hours, if there are any and all are whole and possible.
    pub(super) fn hours(&self) -> Option<impl ExactSizeIterator<Item = Hour>> {
        let count = self.wind_cm_s.len();
        let is_sound = count > 0
            && [self.direction_decideg.len(), self.wave_mm.len()] == [count; 2]
            && self.direction_decideg.iter().all(|&direction| direction < 3_600);
        is_sound.then_some((0..count).map(|index| Hour {
            wind_cm_s: self.wind_cm_s[index],
            direction_decideg: self.direction_decideg[index],
            wave_mm: self.wave_mm[index],
        }))
    }
}

/// No kind of fact may take one of these names.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum Frame {
    Header {
        format: String,
        version: u32,
        #[serde(flatten)]
        header: Header,
    },
    Weather(WeatherLine),
    /// The hash of every line from the previous seal, which it includes, up to this one.
    Seal {
        hash: String,
    },
    End {
        facts: u64,
        digest: String,
    },
}

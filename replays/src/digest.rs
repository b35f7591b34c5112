//! A hash of a run's facts.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::encoding::Encoding;
use crate::{Fold, Record};

/// The BLAKE3 hash of a run's facts. It does not depend on how or whether they were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest(blake3::Hash);

impl Digest {
    /// The digest of several runs in order. That of one run is the run's own.
    pub fn of_runs(runs: &[Self]) -> Self {
        if let [only] = runs {
            return *only;
        }
        let mut hasher = blake3::Hasher::new();
        for run in runs {
            hasher.update(run.0.as_bytes());
        }
        Self(hasher.finalize())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl Serialize for Digest {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Digest {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?.parse().map(Self).map_err(serde::de::Error::custom)
    }
}

/// Folds facts into their [`Digest`], through their binary encoding.
#[derive(Clone, Debug, Default)]
pub struct Digester(Box<Encoding>);

impl Digester {
    /// The digest of the facts so far.
    pub fn digest(&self) -> Digest {
        Digest(self.0.hash())
    }
}

impl Fold for Digester {
    #[inline(always)]
    fn apply(&mut self, record: &Record) {
        let whole = (record.time, record.cause, &record.fact);
        self.0.add(&whole).expect("facts hold only what can be encoded");
    }
}

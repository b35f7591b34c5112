//! A hash of a run's facts.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::{Fold, Record};

/// Hashing is quickest in pieces of about this size.
const PIECE_BYTES: usize = 1 << 16;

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

/// Folds facts into their [`Digest`], through postcard's stable binary form.
#[derive(Clone, Debug, Default)]
pub struct Digester {
    hasher: blake3::Hasher,
    pending: Vec<u8>,
}

impl Digester {
    /// The digest of the facts so far.
    pub fn digest(&self) -> Digest {
        Digest(self.hasher.clone().update(&self.pending).finalize())
    }
}

/// Lets postcard append to a buffer that it does not own.
struct Append<'a>(&'a mut Vec<u8>);

impl postcard::ser_flavors::Flavor for Append<'_> {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.0.push(byte);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        // Most pieces are one to three bytes, for which a call to copy memory is slow.
        self.0.reserve(bytes.len());
        bytes.iter().for_each(|&byte| self.0.push(byte));
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

impl Fold for Digester {
    fn apply(&mut self, record: &Record) {
        let whole = (record.time, record.cause, &record.fact);
        postcard::serialize_with_flavor(&whole, Append(&mut self.pending))
            .expect("facts hold only what postcard can write");
        if self.pending.len() >= PIECE_BYTES {
            self.hasher.update(&self.pending[..PIECE_BYTES]);
            self.pending.drain(..PIECE_BYTES);
        }
    }
}

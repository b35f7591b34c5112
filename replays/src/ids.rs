//! The numbers by which facts name things. All count from 1.

use std::fmt;
use std::num::{NonZeroU32, NonZeroU64};

use serde::{Deserialize, Serialize};

/// A number that counts from 1, and indexes a list.
pub trait Id: Copy {
    /// The id of the item at `index`.
    fn from_index(index: usize) -> Self;

    /// Its item's place in a list.
    fn index(self) -> usize;
}

macro_rules! ids {
    ($(#[doc = $doc:literal] $name:ident($number:ty),)+) => {$(
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub $number);

        impl Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self(<$number>::MIN.saturating_add(index as _))
            }

            #[inline]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(out)
            }
        }
    )+};
}

ids! {
    /// A fact's place in its run.
    FactId(NonZeroU64),
    /// A turbine, substation, cable or anchor. Turbines come first, so turbine 17 is asset 17.
    AssetId(NonZeroU32),
    /// A berth.
    BerthId(NonZeroU32),
    /// An anchor.
    AnchorId(NonZeroU32),
    /// A failure mode or a service of one type of asset.
    TaskId(NonZeroU32),
    /// A class of vessel.
    ClassId(NonZeroU32),
    /// A vessel.
    VesselId(NonZeroU32),
    /// A job.
    JobId(NonZeroU32),
    /// The hub's queue of the jobs that need the same vessels.
    QueueId(NonZeroU32),
    /// A kind of spare part.
    SpareId(NonZeroU32),
    /// A row of the steering table.
    RowId(NonZeroU32),
}

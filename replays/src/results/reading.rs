//! Results as they stood when the meters were last read.
//!
//! Costs and losses are booked as they arise, but production only at the end of a month. Between
//! readings the sums cover different spans, so no rate or share can be taken from them.

use std::borrow::Cow;

use windmoor_engine::Time;

use super::{Occupation, Results, Tally};
use crate::BerthId;

/// What is summed over the whole run, as it stood before the month in hand.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Reading {
    /// Each asset's sums, fatigue, turbulence and berth.
    assets: Vec<(Tally, f64, f64, Option<BerthId>)>,
    vessel_time_s: Vec<[i64; Occupation::ALL.len()]>,
}

impl Results {
    /// Keeps the last reading, and starts on the next month.
    #[cold]
    pub(super) fn open_month(&mut self) {
        if !self.is_whole {
            let Reading { assets, vessel_time_s } = &mut self.reading;
            assets.clear();
            assets.extend(
                self.assets
                    .iter()
                    .map(|of| (of.tally.clone(), of.fatigue, of.turbulence, of.berth)),
            );
            vessel_time_s.clear();
            vessel_time_s.extend(self.vessels.iter().map(|vessel| vessel.time_s));
        }
        self.months.push(Tally::default());
        self.month_end = self.month_end.next_month();
    }

    /// When the meters were last read, unless they have yet to be.
    pub fn last_reading(&self) -> Option<Time> {
        (self.read_at > self.start).then_some(self.read_at)
    }

    /// Whether the month in hand has yet to be read.
    fn is_between_readings(&self) -> bool {
        self.read_at < self.month_end
    }

    /// Notes that the facts break off here, perhaps within an instant. A reading at that instant
    /// may lack some meters, so the one before it stands.
    pub fn break_off(&mut self) {
        if !self.is_whole && !self.is_between_readings() {
            self.read_at = self.read_at.plus_months(-1).max(self.start);
        }
    }

    /// These results, with the months, the assets and the vessels' time as they were at
    /// [`Self::read_at`]. A whole run ends with a reading, and so is unchanged.
    pub fn at_last_reading(&self) -> Cow<'_, Self> {
        if !self.is_between_readings() {
            return Cow::Borrowed(self);
        }
        let mut read = self.clone();
        read.months.pop();
        read.month_end = read.read_at;
        for (index, asset) in read.assets.iter_mut().enumerate() {
            let new = || (Tally::default(), 0.0, 0.0, asset.definition.berth);
            (asset.tally, asset.fatigue, asset.turbulence, asset.berth) =
                self.reading.assets.get(index).cloned().unwrap_or_else(new);
        }
        for (index, vessel) in read.vessels.iter_mut().enumerate() {
            vessel.time_s = self.reading.vessel_time_s.get(index).copied().unwrap_or_default();
        }
        Cow::Owned(read)
    }
}

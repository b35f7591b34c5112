//! How each vessel spent its time.

use windmoor_engine::Time;

use super::tally::{Tally, ratio};
use crate::terms::Place;
use crate::{ClassId, Fact};

/// What a vessel is doing. At every instant it is doing exactly one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupation {
    /// It is not on hire.
    OffHire,
    /// It lies at the hub on hire.
    AtHub,
    /// It is on passage.
    Sailing,
    /// It has a turbine in tow.
    Towing,
    /// It, or a team that it dropped, is at work.
    Working,
    /// It is at the farm with no work going on.
    Waiting,
}

impl Occupation {
    /// Every occupation in order, with its name in tables.
    pub const ALL: [(Self, &str); 6] = [
        (Self::OffHire, "off_hire"),
        (Self::AtHub, "at_hub"),
        (Self::Sailing, "sailing"),
        (Self::Towing, "towing"),
        (Self::Working, "working"),
        (Self::Waiting, "waiting"),
    ];
}

/// What the facts so far say of a vessel.
#[derive(Clone, Debug, PartialEq)]
pub struct Whereabouts {
    /// Whether it is on hire.
    pub on_hire: bool,
    /// Where it is, or where it last was.
    pub place: Place,
    /// Its passage, if it is on one.
    pub passage: Option<Passage>,
    /// The spells of work that it is attending.
    pub spells: u32,
}

/// A vessel's passage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passage {
    /// Where it is bound.
    pub to: Place,
    /// When it will be there.
    pub arrives: Time,
    /// The turbine in tow.
    pub towing: Option<crate::AssetId>,
}

impl Default for Whereabouts {
    fn default() -> Self {
        Self { on_hire: false, place: Place::Hub, passage: None, spells: 0 }
    }
}

impl Whereabouts {
    /// Takes a fact about this vessel.
    #[inline(always)]
    pub(crate) fn apply(&mut self, fact: &Fact) {
        match *fact {
            Fact::HireStarted { .. } => self.on_hire = true,
            Fact::HireEnded { .. } => self.on_hire = false,
            Fact::Departed { to, arrives, towing, .. } => {
                self.passage = Some(Passage { to, arrives, towing });
            }
            Fact::Arrived { .. } => {
                self.place = self.passage.take().map_or(self.place, |passage| passage.to)
            }
            Fact::WorkStarted { .. } => self.spells = self.spells.saturating_add(1),
            Fact::WorkStopped { .. } => self.spells = self.spells.saturating_sub(1),
            _ => {}
        }
    }

    /// What it is doing.
    #[inline(always)]
    pub fn occupation(&self) -> Occupation {
        match self.passage {
            Some(Passage { towing: Some(_), .. }) => Occupation::Towing,
            Some(_) => Occupation::Sailing,
            None if self.spells > 0 => Occupation::Working,
            None if self.place != Place::Hub => Occupation::Waiting,
            None if self.on_hire => Occupation::AtHub,
            None => Occupation::OffHire,
        }
    }
}

/// One vessel's results.
#[derive(Clone, Debug, PartialEq)]
pub struct VesselResults {
    /// Its class.
    pub class: ClassId,
    /// Its costs and its fuel.
    pub tally: Tally,
    /// Times that it came on hire.
    pub hires: u64,
    /// Times that it took a job on.
    pub assignments: u64,
    /// Tows that it made.
    pub tows: u64,
    /// Its time, in the order of [`Occupation::ALL`].
    pub time_s: [i64; Occupation::ALL.len()],
    /// The year and the month of each month in which it was at sea, and its hours at sea until then.
    pub months_at_sea: Vec<(i32, u8, f64)>,
    whereabouts: Whereabouts,
    since: Time,
}

impl VesselResults {
    pub(super) fn new(class: ClassId, run_start: Time) -> Self {
        Self {
            class,
            tally: Tally::default(),
            hires: 0,
            assignments: 0,
            tows: 0,
            time_s: [0; _],
            months_at_sea: Vec::new(),
            whereabouts: Whereabouts::default(),
            since: run_start,
        }
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, time: Time, fact: &Fact) {
        let spent = &mut self.time_s[self.whereabouts.occupation() as usize];
        *spent = spent.saturating_add(time - self.since);
        self.since = time;
        self.whereabouts.apply(fact);
        match fact {
            Fact::HireStarted { .. } => self.hires += 1,
            Fact::Assigned { .. } => self.assignments += 1,
            Fact::Departed { towing: Some(_), .. } => self.tows += 1,
            &Fact::MonthEnded { year, month } => self.close_month(year, month),
            _ => {}
        }
    }

    fn close_month(&mut self, year: i32, month: u8) {
        let at_sea_h = self.at_sea_h();
        if at_sea_h > self.months_at_sea.last().map_or(0.0, |&(.., before_h)| before_h) {
            self.months_at_sea.push((year, month, at_sea_h));
        }
    }

    /// The hours spent on some occupations.
    pub fn hours(&self, occupations: &[Occupation]) -> f64 {
        occupations.iter().map(|&spent| self.time_s[spent as usize] as f64).sum::<f64>() / 3_600.0
    }

    /// Hours away from the hub.
    pub fn at_sea_h(&self) -> f64 {
        self.busy_h() + self.hours(&[Occupation::Waiting])
    }

    /// Hours of sailing, towing and work. Waiting does not count.
    pub(crate) fn busy_h(&self) -> f64 {
        self.hours(&[Occupation::Sailing, Occupation::Towing, Occupation::Working])
    }

    /// Hours on hire.
    pub fn hired_h(&self) -> f64 {
        self.at_sea_h() + self.hours(&[Occupation::AtHub])
    }

    /// The share of its hire in which it was busy.
    pub(crate) fn utilisation(&self) -> f64 {
        ratio(self.busy_h(), self.hired_h(), 0.0)
    }
}

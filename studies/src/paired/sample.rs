//! The runs of one world beside those of its baseline.

use super::{Confidence, Estimate, RunRow};

/// One quantity of a world and of its baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Contrast {
    pub(crate) own: Estimate,
    pub(crate) baseline: Estimate,
    /// The first less the second, seed by seed.
    pub(crate) difference: Estimate,
}

/// Both sides' runs, in order of seed.
pub(crate) struct Sample<'a> {
    pub(crate) own: Vec<&'a RunRow>,
    pub(crate) baseline: Vec<&'a RunRow>,
    pub(crate) start_years: [u32; 2],
    pub(crate) confidence: Confidence,
}

impl Sample<'_> {
    /// For each seed, the world's value, the baseline's, and their difference.
    pub(crate) fn values(&self, of: impl Fn(&RunRow) -> f64) -> [Vec<f64>; 3] {
        let [own, baseline]: [Vec<f64>; 2] =
            [&self.own, &self.baseline].map(|rows| rows.iter().map(|row| of(row)).collect());
        let differences = own.iter().zip(&baseline).map(|(own, baseline)| own - baseline).collect();
        [own, baseline, differences]
    }

    fn contrast(&self, of: impl Fn(&RunRow) -> f64) -> Contrast {
        let [own, baseline, difference] = self.values(of).map(|all| self.confidence.estimate(&all));
        Contrast { own, baseline, difference }
    }

    pub(crate) fn metric(&self, place: usize) -> Contrast {
        self.contrast(|row| row.metrics[place])
    }

    /// The years that both sides have.
    pub(crate) fn years(&self) -> usize {
        self.own[0].years.len().min(self.baseline[0].years.len())
    }

    /// One of [`super::YEARLY`] in a year of operation, counted from 0.
    pub(crate) fn yearly(&self, year: usize, quantity: usize) -> Contrast {
        self.contrast(|row| row.years[year][quantity])
    }
}

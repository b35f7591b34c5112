//! What a finished study found.

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use windmoor_replays::Digest;

use super::format::Design;
use super::layout::level_counts;
use super::{Effects, Study};
use crate::Error;
use crate::output::OutputFolder;
use crate::paired::metric_place;
use crate::paired::{Contrast, Estimate, Journal, LIVES_ENDED, METRICS, NET_INCOME, Plan, Sample};

/// How a point stands against its baseline at the end of one year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct YearGain {
    /// The year of operation, counted from 1.
    pub operating_year: u32,
    /// The mean of its net income so far less the baseline's.
    pub gain: f64,
    /// The lower end of that mean's interval.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// The mean number of its turbines that have reached the end of their life.
    pub lives_ended: f64,
    /// The same for the baseline.
    pub baseline_lives_ended: f64,
}

/// One point of a study.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointSummary {
    /// Its number, counted from 1.
    pub point: usize,
    /// Its case, which has no name if it is the only one.
    pub case: String,
    /// The value of each factor that it changes.
    pub levels: IndexMap<String, String>,
    /// The responses' metrics.
    pub metrics: IndexMap<String, Estimate>,
    /// The same for its baseline.
    pub baseline: IndexMap<String, Estimate>,
    /// The first less the second, seed by seed.
    pub difference: IndexMap<String, Estimate>,
    /// The years that both have.
    pub years: Vec<YearGain>,
}

/// How near a study came to the precision that it asked for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PrecisionSummary {
    /// The metric.
    pub metric: String,
    /// Whether it is the metric's difference from the baseline that is known so well.
    pub difference: bool,
    /// The half-width that was asked for.
    pub half_width: f64,
    /// The widest at any point.
    pub reached: f64,
    /// Whether that is narrow enough.
    pub is_met: bool,
}

/// What `study --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename = "study")]
pub struct StudySummary {
    /// Its name.
    pub name: String,
    /// Its line about itself.
    pub description: String,
    /// The world that it varies.
    pub world: String,
    /// Its design, in words.
    pub design: String,
    /// Whether the design is a sample of the factors' ranges.
    pub is_sampled: bool,
    /// The settings that give the baseline. With none, it is the first point of each case.
    pub baseline: Vec<String>,
    /// The factors whose values multiply the world's.
    pub scaled: Vec<String>,
    /// The number of seeds.
    pub runs: usize,
    /// The first of them.
    pub seed: u64,
    /// The confidence of the intervals.
    pub confidence: f64,
    /// The outcome of `until`.
    pub precision: Option<PrecisionSummary>,
    /// The label on sums of money.
    pub currency: String,
    /// The hash of all the runs' facts.
    pub digest: Digest,
    /// What the user should know before trusting the results.
    pub warnings: Vec<String>,
    /// For each case and response, what the factors do.
    pub effects: Vec<Effects>,
    /// The points.
    pub points: Vec<PointSummary>,
}

/// What `study --json` prints for a study that has parts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename = "suite")]
pub struct SuiteSummary {
    /// Its line about itself.
    pub description: String,
    /// Its parts by name.
    pub studies: IndexMap<String, StudySummary>,
}

impl Study {
    /// Sums up the finished runs. With a folder, it also writes their tables there, all or none.
    pub(super) fn gather(
        &self,
        journal: &Journal,
        folder: Option<OutputFolder>,
    ) -> Result<StudySummary, Error> {
        let (spec, samples) = (&self.spec, self.plan.samples(journal)?);
        let responses = spec.responses.iter().map(|it| Ok((it, metric_place(&it.metric)?)));
        let responses = responses.collect::<Result<Vec<_>, Error>>()?;
        let metrics: IndexSet<_> = responses.iter().map(|&(_, place)| place).collect();
        let cases = (0..self.cases.len()).filter(|_| !self.factors.is_empty());
        let effects =
            cases.flat_map(|case| responses.iter().map(move |&response| (case, response)));
        let runs = samples[0].own.len();
        let precision = self.plan.precision.map(|asked| {
            let (reached, half_width) = (self.plan.widest(journal, asked, runs), asked.half_width);
            let metric = METRICS[asked.metric].name.clone();
            PrecisionSummary {
                metric,
                difference: asked.of_difference,
                half_width,
                reached,
                is_met: reached <= half_width,
            }
        });
        let scaled = self.factors.iter().filter(|factor| factor.spec.scale);
        let points = samples.iter().enumerate();
        let summary = StudySummary {
            name: self.name.clone(),
            description: spec.description.clone(),
            world: self.world.clone(),
            design: spec.design.title(&level_counts(&self.factors)),
            is_sampled: matches!(spec.design, Design::LatinHypercube(_)),
            baseline: spec.baseline.clone(),
            scaled: scaled.map(|factor| factor.name.clone()).collect(),
            runs,
            seed: self.plan.seeds.seed(0),
            confidence: spec.confidence,
            precision,
            currency: self.plan.variant(0).currency.clone(),
            digest: Plan::digest(&samples),
            warnings: self.plan.warnings().cloned().collect(),
            effects: effects
                .map(|(case, response)| self.effects(&samples, case, response))
                .collect(),
            points: points.map(|(index, sample)| self.point(index, sample, &metrics)).collect(),
        };
        if let Some(mut folder) = folder {
            self.write_tables(&mut folder, &samples, &summary.effects)?;
            folder.commit_with(&summary)?;
        }
        Ok(summary)
    }

    fn point(&self, index: usize, sample: &Sample, metrics: &IndexSet<usize>) -> PointSummary {
        let point = &self.points[index];
        let contrasts: Vec<_> =
            metrics.iter().map(|&at| (&METRICS[at].name, sample.metric(at))).collect();
        let side = |of: fn(&Contrast) -> Estimate| {
            contrasts.iter().map(|(name, contrast)| (name.to_string(), of(contrast))).collect()
        };
        let years = (0..sample.years()).map(|year| {
            let Estimate { mean, low, high, .. } = sample.yearly(year, NET_INCOME).difference;
            let lives = sample.yearly(year, LIVES_ENDED);
            YearGain {
                operating_year: year as u32 + 1,
                gain: mean,
                low,
                high,
                lives_ended: lives.own.mean,
                baseline_lives_ended: lives.baseline.mean,
            }
        });
        let levels =
            self.factors.iter().zip(&point.levels).filter(|(_, level)| !level.1.is_empty());
        PointSummary {
            point: index + 1,
            case: self.cases[point.case].clone(),
            levels: levels.map(|(factor, level)| (factor.name.clone(), level.1.clone())).collect(),
            metrics: side(|contrast| contrast.own),
            baseline: side(|contrast| contrast.baseline),
            difference: side(|contrast| contrast.difference),
            years: years.collect(),
        }
    }
}

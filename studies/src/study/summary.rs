//! What a finished study found, and its tables.

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use windmoor_replays::Digest;
use windmoor_replays::results::Row;

use super::format::Design;
use super::layout::level_counts;
use super::{Effects, Study};
use crate::Error;
use crate::output::OutputFolder;
use crate::paired::{Contrast, Estimate, Journal, LIVES_ENDED, METRICS, NET_INCOME, Plan, Sample};
use crate::paired::{is_shared_column, metric_place, write_tables};
use crate::tidy::write_tidy;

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
    pub fn gather(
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
            PrecisionSummary { metric, half_width, reached, is_met: reached <= half_width }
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
            let arms =
                if spec.baseline.is_empty() { &["point"][..] } else { &["point", "baseline"] };
            write_tables(&mut folder, &samples, &self.labeller(), arms)?;
            write_tidy(&mut folder, "effects", ["rank"], effect_rows(&summary.effects))?;
            folder.append_json("summary.json", &summary)?;
            folder.commit()?;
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

    /// What gives a point's columns: its case, and its factors, as numbers where all are numbers.
    fn labeller(&self) -> impl Fn(usize) -> Row {
        let number =
            |text: &str| text.replace('_', "").parse().ok().filter(|it: &f64| it.is_finite());
        let mut columns = IndexMap::new();
        for (place, factor) in self.factors.iter().enumerate() {
            let mut name = factor.name.clone();
            while is_shared_column(&name) || name == "case" || columns.contains_key(&name) {
                name += "_level";
            }
            let mut values = self.points.iter().map(|point| &point.levels[place].1);
            columns.insert(name, values.all(|text| text.is_empty() || number(text).is_some()));
        }
        move |index| {
            let point = &self.points[index];
            let mut row = Row::default();
            if !self.spec.cases.is_empty() {
                row = row.text("case", &self.cases[point.case]);
            }
            columns.iter().zip(&point.levels).fold(row, |row, ((name, is_number), (_, text))| {
                match is_number {
                    true => row.number(name, number(text).unwrap_or(f64::NAN)),
                    false => row.text(name, text),
                }
            })
        }
    }
}

fn effect_rows(effects: &[Effects]) -> impl Iterator<Item = ([u64; 1], Row)> {
    let factors = effects.iter().flat_map(|of| of.factors.iter().map(move |factor| (of, factor)));
    factors.flat_map(|(effects, factor)| {
        factor.levels.iter().map(move |level| {
            let or_missing = |value: Option<f64>| value.unwrap_or(f64::NAN);
            let row = Row::default()
                .text("case", &effects.case)
                .text("metric", &effects.metric)
                .text("of", if effects.difference { "difference" } else { "value" })
                .text("factor", &factor.factor)
                .text("level", &level.level)
                .text("best", &factor.best)
                .number("mean", level.response.mean)
                .number("change", level.change.mean)
                .number("change_low", or_missing(level.change.low))
                .number("change_high", or_missing(level.change.high))
                .number("range", factor.range)
                .number("signal_to_noise_db", or_missing(level.signal_to_noise_db))
                .number("range_db", or_missing(factor.range_db));
            ([factor.rank as u64], row)
        })
    })
}

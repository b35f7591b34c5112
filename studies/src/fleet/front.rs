//! What a search found: its front, scored on fresh seeds.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::pareto::{dominates, front, hypervolume, thin};
use super::trials::{METRICS, Score, Trials};
use super::{FleetStudy, Method, PhaseChoice, SurrogateScore};
use crate::Error;
use crate::figures::grouped;
use crate::paired::{self, Confidence, DEFAULT_CONFIDENCE, Estimate};

/// How a world did on the fresh seeds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fresh {
    /// Every metric of `run`.
    pub metrics: IndexMap<String, Estimate>,
}

/// One fleet and strategy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FleetPoint {
    /// Its number, from 1 for the cheapest.
    pub point: usize,
    /// What it chooses in each phase.
    pub phases: Vec<PhaseChoice>,
    /// How it did on the fresh seeds.
    #[serde(flatten)]
    pub fresh: Fresh,
    /// The objectives and the revenue loss there, less those of the world as written.
    pub difference: IndexMap<String, Estimate>,
    /// Whether another point's means there are better in some objective and worse in none.
    pub dominated: bool,
    /// How it did on the tuning seeds.
    pub tuning: Score,
}

/// The search itself. Its figures are those of the tuning seeds, and so they flatter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Search {
    /// How many candidates the bounds allow.
    pub candidates: f64,
    /// How many were simulated.
    pub evaluations: usize,
    /// All of those that no other dominates, cheapest first.
    pub front: Vec<Score>,
    /// Their hypervolume.
    pub hypervolume: f64,
    /// The world as written.
    pub as_written: Score,
}

/// The answer of FLOTANT's surrogate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SurrogateChoice {
    /// Its number among the points, where it is listed even if others beat it.
    pub point: usize,
    /// What the surrogate makes of it in each phase.
    pub phases: Vec<SurrogateScore>,
}

/// What `optimize fleet --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FleetFront {
    /// Always `fleet`.
    pub kind: String,
    /// The world's line about itself.
    pub description: String,
    /// How candidates were found.
    pub method: Method,
    /// The years of a run.
    pub years: u32,
    /// The label on sums of money.
    pub currency: String,
    /// The first tuning seed.
    pub seed: u64,
    /// The number of tuning seeds.
    pub runs: usize,
    /// The first fresh seed.
    pub fresh_seed: u64,
    /// The number of fresh seeds.
    pub fresh_runs: usize,
    /// Whether the search was cut short.
    pub interrupted: bool,
    /// What the user should know before trusting it.
    pub warnings: Vec<String>,
    /// The number of the point with the least revenue loss.
    pub advised: usize,
    /// The hypervolume of the points on the fresh seeds.
    pub hypervolume: f64,
    /// The points.
    pub front: Vec<FleetPoint>,
    /// The world as written, on the fresh seeds.
    pub as_written: Fresh,
    /// The search.
    pub search: Search,
    /// The surrogate's answer, if that was the method.
    pub surrogate: Option<SurrogateChoice>,
}

/// A front, and each of its points as the text of a world file.
pub struct Found {
    /// The front.
    pub summary: FleetFront,
    /// The worlds, in the order of the points.
    pub worlds: Vec<String>,
}

impl Fresh {
    /// `runs` has every metric of each run.
    fn of(runs: &[Vec<f64>]) -> Self {
        let confidence = Confidence::new(DEFAULT_CONFIDENCE, runs.len());
        let estimates = paired::METRICS.iter().enumerate().map(|(place, metric)| {
            let values: Vec<_> = runs.iter().map(|run| run[place]).collect();
            (metric.name.clone(), confidence.estimate(&values))
        });
        Self { metrics: estimates.collect() }
    }

    /// The estimates of the objectives and the revenue loss, if it has them all.
    pub(crate) fn objectives(&self) -> Option<[&Estimate; METRICS.len()]> {
        let [cost, availability, reliability, loss] = METRICS.map(|name| self.metrics.get(name));
        Some([cost?, availability?, reliability?, loss?])
    }

    fn score(&self) -> Score {
        Score::of(|name| self.metrics[name].mean)
    }
}

/// A number of candidates, which can be astronomical.
pub(super) fn how_many(count: f64) -> String {
    if count < 1e9 { grouped(count, 0) } else { format!("{count:.1e}") }
}

fn volume(scores: &[Score], base: &Score) -> f64 {
    hypervolume(&scores.iter().map(|score| score.margins(base)).collect::<Vec<_>>())
}

/// A trial on the shortlist, with its world's text and its runs on the fresh seeds.
struct Finalist {
    place: usize,
    world: String,
    runs: Vec<Vec<f64>>,
    fresh: Fresh,
}

impl FleetStudy {
    /// The places of the trials to score: the best spread of the front, with the one that lost
    /// least and with the surrogate's answer, which is the first trial.
    fn shortlist(&self, scores: &[Score], best: &[usize]) -> Vec<usize> {
        let keeps_first = self.effort.method == Method::Flotant;
        let loss = |member: usize| scores[best[member]].revenue_loss_per_year;
        let least = (0..best.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        let merits: Vec<_> = best.iter().map(|&place| scores[place].merits()).collect();
        let room = self.effort.points - usize::from(keeps_first);
        let kept = thin(&merits, least.into_iter().collect(), room);
        let mut places: Vec<_> = kept.into_iter().map(|member| best[member]).collect();
        places.extend((keeps_first && !places.contains(&0)).then_some(0));
        places
    }

    /// Some trials on the fresh seeds, cheapest first, and the runs of the world as written.
    fn finals(
        &self,
        trials: &Trials,
        places: &[usize],
    ) -> Result<(Vec<Finalist>, Vec<Vec<f64>>), Error> {
        let genes: Vec<_> = trials.tried.keys().collect();
        let written = places.iter().map(|&place| self.written(genes[place]));
        let (worlds, mut scenarios): (Vec<_>, Vec<_>) = written.collect::<Result<_, _>>()?;
        scenarios.push(self.as_written.clone());
        let mut runs = self.fresh_runs(&scenarios, trials);
        let as_written = runs.pop().unwrap_or_default();
        let mut finalists: Vec<_> = (places.iter().zip(worlds).zip(runs))
            .map(|((&place, world), runs)| Finalist { place, world, fresh: Fresh::of(&runs), runs })
            .collect();
        let cost = |of: &Finalist| of.fresh.score().direct_cost_per_year;
        finalists.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        Ok((finalists, as_written))
    }

    /// Scores the best of the trials on the fresh seeds.
    pub(super) fn conclude(
        &self,
        trials: &Trials,
        surrogate: Option<Vec<SurrogateScore>>,
    ) -> Result<Found, Error> {
        let (world, is_cut_short) = (&self.space.world, trials.workers.halt().is_raised());
        let (genes, scores): (Vec<_>, Vec<_>) = trials.tried.iter().map(|(a, &b)| (a, b)).unzip();
        let best = front(&scores.iter().map(Score::merits).collect::<Vec<_>>());
        let (finalists, base_runs) = self.finals(trials, &self.shortlist(&scores, &best))?;
        let means: Vec<_> = finalists.iter().map(|of| of.fresh.score()).collect();
        let points = (1..).zip(&finalists).zip(&means).map(|((point, of), mean)| FleetPoint {
            point,
            phases: self.space.choices(genes[of.place]),
            fresh: of.fresh.clone(),
            difference: difference(&of.runs, &base_runs),
            dominated: means.iter().any(|other| dominates(&other.merits(), &mean.merits())),
            tuning: scores[of.place],
        });
        let loss = |point: usize| means[point - 1].revenue_loss_per_year;
        let advised = (1..=means.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        let first_trial = finalists.iter().position(|of| of.place == 0);
        let (as_written, base) = (Fresh::of(&base_runs), trials.score(world.clone()));
        let best: Vec<_> = best.iter().map(|&place| scores[place]).collect();
        let summary = FleetFront {
            kind: "fleet".to_owned(),
            description: world.description.clone(),
            method: self.effort.method,
            years: world.years,
            currency: world.economics.currency.clone(),
            seed: self.effort.tuning.seed(0),
            runs: self.effort.tuning.runs(),
            fresh_seed: self.fresh.seed(0),
            fresh_runs: base_runs.len(),
            interrupted: is_cut_short || base_runs.len() < self.fresh.runs(),
            warnings: self.warnings(),
            advised: advised.expect("a search tries at least one candidate"),
            hypervolume: volume(&means, &as_written.score()),
            front: points.collect(),
            as_written,
            search: Search {
                candidates: self.space.size(),
                evaluations: scores.len(),
                hypervolume: volume(&best, &base),
                front: best,
                as_written: base,
            },
            surrogate: (surrogate.zip(first_trial))
                .map(|(phases, index)| SurrogateChoice { point: index + 1, phases }),
        };
        Ok(Found { summary, worlds: finalists.into_iter().map(|of| of.world).collect() })
    }
}

/// The objectives and the revenue loss, less those of other runs on the same seeds.
fn difference(runs: &[Vec<f64>], base: &[Vec<f64>]) -> IndexMap<String, Estimate> {
    let less =
        |(run, base): (&Vec<f64>, &Vec<f64>)| run.iter().zip(base).map(|(a, b)| a - b).collect();
    let all = Fresh::of(&runs.iter().zip(base).map(less).collect::<Vec<_>>()).metrics;
    METRICS.iter().map(|&name| (name.to_owned(), all[name])).collect()
}

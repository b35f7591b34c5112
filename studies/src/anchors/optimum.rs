//! The cheapest design, scored on storms that the search has not seen.

use serde::Serialize;

use super::descent::stride;
use super::{Risk, Sample, StormStudy};
use crate::output::optimised_ron;
use crate::{Error, Workers};

/// The points of a curve of cost against reliability take one in this many of the storms.
const CURVE_DIVISOR: u64 = 8;

/// How to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A descent on one sample of storms.
    Descent,
    /// The genetic algorithm of Devin et al., for at most this many generations.
    Genetic(u32),
}

/// What to search for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SearchSettings {
    /// The storms that score the winner. The descent has as many others.
    pub sample: Sample,
    /// The method.
    pub method: Method,
    /// Whether to find the best design with single-line anchors too, by descent.
    pub compares_single_line: bool,
}

impl SearchSettings {
    /// A descent, with the comparison.
    pub fn new(sample: Sample) -> Self {
        Self { sample, method: Method::Descent, compares_single_line: true }
    }
}

/// A design in which all anchors are alike.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UniformDesign {
    /// Their factor.
    pub factor: f64,
    /// The reliability index, if any storm did damage.
    pub beta: Option<f64>,
    /// The added cost.
    pub added_cost: f64,
    /// Its standard error.
    pub added_cost_se: f64,
    /// The cost with the whole of the anchors'.
    pub total_cost: f64,
}

/// The best design for one arrangement of anchors.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Design {
    /// Each anchor's overstrength factor.
    pub factors: Vec<f64>,
    /// Its score on fresh storms.
    #[serde(flatten)]
    pub risk: Risk,
    /// The curve of cost against reliability for designs of one factor.
    pub uniform: Vec<UniformDesign>,
}

/// What `optimize anchors --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// `descent` or `genetic`.
    pub method: &'static str,
    /// The winner.
    #[serde(flatten)]
    pub design: Design,
    /// The genetic algorithm's own figure for it, which as the least of many estimates is too low.
    pub archived_cost: Option<f64>,
    /// The best design with an anchor for each line, if that was sought and any anchor is shared.
    pub single_line: Option<Design>,
    /// Whether the search was cut short. It then has no single-line design.
    pub interrupted: bool,
}

impl Design {
    /// The cheapest of the designs of one factor.
    pub fn best_uniform(&self) -> Option<&UniformDesign> {
        cheapest(&self.uniform).map(|place| &self.uniform[place])
    }
}

fn cheapest(designs: &[UniformDesign]) -> Option<usize> {
    (0..designs.len()).min_by(|&a, &b| designs[a].added_cost.total_cmp(&designs[b].added_cost))
}

impl StormStudy {
    /// Finds the design of least added cost, whatever design the world has. `tell` is given a line
    /// after each round of the search. Once the workers are halted, it scores the best so far.
    pub fn optimize(
        &self,
        settings: SearchSettings,
        workers: &Workers,
        tell: &dyn Fn(&str),
    ) -> Result<Optimum, Error> {
        let fresh = settings.sample;
        let common = Sample::of(fresh.seed, "search", fresh.storms);
        let (method, factors, archived_cost) = match settings.method {
            Method::Descent => ("descent", self.descend(common, workers, tell), None),
            Method::Genetic(generations) => {
                let (factors, cost) = self.evolve((fresh.seed, generations), workers, tell)?;
                ("genetic", factors, Some(cost))
            }
        };
        let is_shared = self.plan().anchors.len() < self.plan().anchor_of.len();
        let mut single_line = None;
        if settings.compares_single_line && is_shared && !workers.halt().is_raised() {
            let mut world = self.world.clone();
            if let Some(moorings) = &mut world.moorings {
                (moorings.shared, moorings.anchors) = (false, Vec::new());
            }
            let study = Self::new(world)?;
            let tell = |line: &str| tell(&format!("single-line anchors: {line}"));
            single_line = Some((study.descend(common, workers, &tell), study));
        }
        // A rival that was not searched to the end would flatter the winner.
        let interrupted = workers.halt().is_raised();
        let single_line = single_line
            .filter(|_| !interrupted)
            .map(|(factors, study)| study.score(factors, fresh, workers));
        Ok(Optimum {
            method,
            design: self.score(factors, fresh, workers),
            archived_cost,
            single_line,
            interrupted,
        })
    }

    fn score(&self, factors: Vec<f64>, fresh: Sample, workers: &Workers) -> Design {
        let choices = self.storms.search.factors();
        let uniform_at = |factor: f64, sample| {
            let Risk { beta, added_cost, added_cost_se, total_cost, .. } =
                self.risk_of(&vec![factor; factors.len()], sample, workers, |_| {});
            UniformDesign { factor, beta, added_cost, added_cost_se, total_cost }
        };
        let steps = choices.iter().step_by(stride(choices.len()));
        let mut uniform: Vec<_> =
            steps.map(|&factor| uniform_at(factor, fresh.part(CURVE_DIVISOR))).collect();
        // The winner is set beside the cheapest, so that one must have met the very same storms.
        let mut is_rescored = vec![false; uniform.len()];
        while let Some(place) = cheapest(&uniform).filter(|&place| !is_rescored[place]) {
            (uniform[place], is_rescored[place]) = (uniform_at(uniform[place].factor, fresh), true);
        }
        Design { uniform, risk: self.risk_of(&factors, fresh, workers, |_| {}), factors }
    }

    /// The text of a world file that has this design, and opens from any folder.
    pub fn world_with(&self, design: &Design) -> String {
        let mut world = self.world.clone();
        if let Some(storms) = &mut world.storms {
            storms.anchors.factors.clone_from(&design.factors);
        }
        let Risk { added_cost, added_cost_se, currency, storms, .. } = &design.risk;
        let remark = format!(
            "Added cost {added_cost:.0} {currency}, with a standard error of {added_cost_se:.0}, \
             on {storms} fresh storms."
        );
        let heading =
            "The anchors' factors in this world were found by `windmoor optimize anchors`.";
        optimised_ron(&world, heading, &[("storms.anchors.factors".to_owned(), remark)])
    }
}

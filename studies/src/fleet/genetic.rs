//! NSGA-II (Deb et al. 2002), and the random search that it must beat.
//!
//! Both start from the candidate nearest to the world as written and from the least of everything,
//! which is often the front's cheap end. Neither tries a candidate twice.
//!
//! NSGA-II also starts from what the surrogate proposes: that costs no runs, and most fleets
//! at random are so dear that a small budget would go on leaving them behind.

use indexmap::IndexSet;
use rand::RngExt;
use windmoor_engine::{Stream, stream};

use super::pareto::{front, ranked};
use super::space::{Genes, Space};
use super::superposition::propose;
use super::trials::Trials;
use crate::breeding::below;

/// A small budget is better spent on more generations than on a wide one.
const GENERATIONS: usize = 25;
const POPULATION: (usize, usize) = (16, 100);
const CROSSOVER: f64 = 0.9;
/// A mutation moves a number by one this often, and otherwise draws it anew.
const SMALL_STEP: f64 = 0.7;
/// What suits one phase often suits the others, so a mutation reaches them all this often.
const ALL_PHASES: f64 = 0.5;
/// After this many known candidates in a row, there are taken to be no more.
const TRIES: usize = 1_000;

struct Breeder<'a> {
    space: &'a Space,
    stream: Stream,
    /// The places of the genes that are open, over the whole life.
    open: Vec<usize>,
}

impl<'a> Breeder<'a> {
    fn new(space: &'a Space, seed: u64) -> Self {
        let open = space.all_genes().enumerate().filter(|(_, gene)| gene.is_open());
        let open = open.map(|(place, _)| place).collect();
        Self { space, stream: stream(seed, ("search", 1), "fleet"), open }
    }

    /// A child of two winners of tournaments. `parents` has the best first.
    fn child(&mut self, parents: &[Genes]) -> Genes {
        let [mother, father] = [0; 2].map(|_| {
            &parents
                [below(&mut self.stream, parents.len()).min(below(&mut self.stream, parents.len()))]
        });
        let (mut child, width) = (mother.clone(), self.space.genes.len());
        if self.stream.random_bool(CROSSOVER) {
            // Half of the children take each choice from one parent for all phases.
            let period = if self.stream.random() { width } else { child.len() };
            let from_father: Vec<bool> = (0..period).map(|_| self.stream.random()).collect();
            for place in (0..child.len()).filter(|place| from_father[place % period]) {
                child[place] = father[place];
            }
        }
        // Two mutations on average, and at least one.
        loop {
            self.mutate(&mut child);
            if self.stream.random() {
                return child;
            }
        }
    }

    fn mutate(&mut self, genes: &mut Genes) {
        let (pick, width) = (below(&mut self.stream, self.open.len()), self.space.genes.len());
        let place = self.open[pick];
        let (gene, value) = (self.space.genes[place % width], genes[place]);
        genes[place] = match self.stream.random_bool(SMALL_STEP) {
            false => gene.draw(&mut self.stream),
            true if value == gene.most || (value > gene.least && self.stream.random()) => value - 1,
            true => value + 1,
        };
        if self.stream.random_bool(ALL_PHASES) {
            let value = genes[place];
            genes[place % width..].iter_mut().step_by(width).for_each(|other| *other = value);
        }
    }

    /// Up to `count` candidates that have not been tried, bred from `parents` if there are any.
    fn brood(&mut self, trials: &Trials, parents: &[Genes], count: usize) -> IndexSet<Genes> {
        let mut brood = IndexSet::new();
        let mut misses = 0;
        while brood.len() < count.min(trials.left()) && misses < TRIES {
            // Parents whose neighbours are all known leave it to chance.
            let genes = match parents.is_empty() || misses > TRIES / 2 {
                true => self.space.draw(&mut self.stream),
                false => self.child(parents),
            };
            let is_new = !trials.tried.contains_key(&genes) && brood.insert(genes);
            misses = if is_new { 0 } else { misses + 1 };
        }
        brood
    }
}

/// The untried candidates that are one step from the front of `parents`, if there are some and the
/// budget can pay for them all. Breeding is slow to find the last points of a front, and they lie
/// next to the others.
fn last_steps(trials: &Trials, parents: &[Genes]) -> Option<IndexSet<Genes>> {
    let merits: Vec<_> = parents.iter().map(|genes| trials.tried[genes].merits()).collect();
    let mut steps = IndexSet::new();
    for genes in front(&merits).into_iter().map(|place| &parents[place]) {
        for (place, gene) in trials.space.all_genes().enumerate() {
            let values = [genes[place].wrapping_sub(1), genes[place] + 1].into_iter();
            for value in values.filter(|value| (gene.least..=gene.most).contains(value)) {
                let mut step = genes.clone();
                step[place] = value;
                steps.extend((!trials.tried.contains_key(&step)).then_some(step));
            }
        }
        if steps.len() > trials.left() {
            return None;
        }
    }
    Some(steps).filter(|steps| !steps.is_empty())
}

/// Searches until the budget is spent. Without `breeds`, every candidate is drawn at random.
pub(super) fn search(trials: &mut Trials, seed: u64, breeds: bool) {
    let size = (trials.budget / GENERATIONS).clamp(POPULATION.0, POPULATION.1);
    let (mut breeder, mut parents) = (Breeder::new(trials.space, seed), Vec::new());
    let own = trials.space.all_genes().map(|gene| gene.own).collect();
    let least = trials.space.all_genes().map(|gene| gene.least).collect();
    let proposed = breeds.then(|| propose(trials.space, seed, size).candidates);
    let mut starts = Some([own, least].into_iter().chain(proposed.into_iter().flatten()).collect());
    while trials.left() > 0 {
        let is_late = 3 * trials.tried.len() >= trials.budget;
        let steps = starts.take().or_else(|| is_late.then(|| last_steps(trials, &parents))?);
        let brood = steps.unwrap_or_else(|| breeder.brood(trials, &parents, size));
        if brood.is_empty() {
            break;
        }
        trials.attempt(brood.iter().cloned());
        if breeds {
            parents.extend(brood.into_iter().filter(|genes| trials.tried.contains_key(genes)));
            let merits: Vec<_> = parents.iter().map(|genes| trials.tried[genes].merits()).collect();
            // The whole front survives, however large, so that no part of it is forgotten.
            let survivors = ranked(&merits).into_iter().take(size.max(front(&merits).len()));
            parents = survivors.map(|place| parents[place].clone()).collect();
        }
    }
}

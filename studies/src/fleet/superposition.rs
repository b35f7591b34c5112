//! FLOTANT's search: for each phase, five genetic algorithms of one objective each, pooled.

use indexmap::IndexMap;
use rand::RngExt;
use windmoor_engine::{Stream, stream};

use super::pareto::front;
use super::space::{Gene, Genes, Space};
use super::surrogate::{PhaseModel, SurrogateScore};
use crate::breeding::{below, roulette};

const POPULATION: usize = 10;
const GENERATIONS: usize = 40;
const CROSSOVER: f64 = 0.8;

/// Less of each is better. The last one picks the deliverable's answer.
pub(super) const OBJECTIVES: [fn(&SurrogateScore) -> f64; 5] = [
    |of| of.cost,
    |of| -of.reliability,
    |of| -of.availability_points,
    |of| of.cost / of.reliability.max(1e-12),
    |of| of.cost / of.availability_points.max(1e-12),
];

/// The genes of one phase, and their score.
type Scored = (Genes, SurrogateScore);

struct Search<'a> {
    space: &'a Space,
    model: PhaseModel<'a>,
    stream: Stream,
    seen: IndexMap<Genes, SurrogateScore>,
}

impl Search<'_> {
    /// Each gene with its number of bits. A spare is stocked in full or not at all.
    fn coding(&self) -> impl Iterator<Item = (Gene, u32)> {
        let first_stock = self.space.genes.len() - self.space.world.spares.len();
        self.space.genes.iter().enumerate().map(move |(place, &gene)| match gene.is_open() {
            false => (gene, 0),
            true if place >= first_stock => (gene, 1),
            true => (gene, gene.most.ilog2() + 1),
        })
    }

    fn score(&mut self, bits: &[bool]) -> SurrogateScore {
        let mut bits = bits.iter();
        let decode = |(gene, width): (Gene, u32)| {
            let digits = bits.by_ref().take(width as usize);
            let value = digits.fold(0, |value, &bit| 2 * value + u16::from(bit));
            (if width == 1 { value * gene.most } else { value }).clamp(gene.least, gene.most)
        };
        let genes: Genes = self.coding().map(decode).collect();
        let score = self.model.score(&self.space.choice(self.model.years, &genes));
        *self.seen.entry(genes).or_insert(score)
    }

    fn parent(&mut self, values: &[f64]) -> usize {
        let drawn = roulette(&mut self.stream, values.iter().copied());
        drawn.unwrap_or_else(|| below(&mut self.stream, POPULATION))
    }

    fn evolve(&mut self, objective: fn(&SurrogateScore) -> f64) {
        let length: u32 = self.coding().map(|(_, width)| width).sum();
        let mut random = |_| (0..length).map(|_| self.stream.random()).collect();
        let mut population: Vec<Vec<bool>> = (0..POPULATION).map(&mut random).collect();
        for _ in 0..GENERATIONS {
            let values: Vec<_> =
                population.iter().map(|bits| objective(&self.score(bits))).collect();
            let elite = (0..POPULATION).min_by(|&a, &b| values[a].total_cmp(&values[b]));
            let mut next: Vec<_> = elite.map(|best| population[best].clone()).into_iter().collect();
            while next.len() < POPULATION {
                let mut child = population[self.parent(&values)].clone();
                if self.stream.random_bool(CROSSOVER) {
                    let cut = below(&mut self.stream, length.max(1) as usize);
                    child[cut..].copy_from_slice(&population[self.parent(&values)][cut..]);
                }
                child.iter_mut().for_each(|bit| *bit ^= self.stream.random_ratio(1, length));
                next.push(child);
            }
            population = next;
        }
    }
}

/// The pooled front of one phase, cheapest first.
fn phase_front(space: &Space, phase: usize, seed: u64) -> Vec<Scored> {
    let mut search = Search {
        space,
        model: PhaseModel::new(space, &space.phases[phase]),
        stream: stream(seed, ("search", phase as u32 + 1), "superposition"),
        seen: IndexMap::new(),
    };
    OBJECTIVES.into_iter().for_each(|objective| search.evolve(objective));
    let seen: Vec<Scored> = search.seen.into_iter().collect();
    let merits = seen.iter().map(|(_, of)| [-of.cost, of.reliability, of.availability_points]);
    front(&merits.collect::<Vec<_>>()).into_iter().map(|place| seen[place].clone()).collect()
}

/// What the surrogate proposes for the whole life.
pub(super) struct Proposals {
    /// Its answer first: in each phase, the least cost for a point of availability. Then the best
    /// by each other objective, and then the phases' fronts side by side at even steps.
    pub(super) candidates: Vec<Genes>,
    /// What it makes of its answer in each phase.
    pub(super) scores: Vec<SurrogateScore>,
}

pub(super) fn propose(space: &Space, seed: u64, steps: usize) -> Proposals {
    let fronts: Vec<_> =
        (0..space.phases.len()).map(|phase| phase_front(space, phase, seed)).collect();
    let best_by = |objective: fn(&SurrogateScore) -> f64| -> Vec<&Scored> {
        let order = |a: &&Scored, b: &&Scored| objective(&a.1).total_cmp(&objective(&b.1));
        fronts.iter().filter_map(|front| front.iter().min_by(order)).collect()
    };
    let at_step = |step: usize| -> Vec<&Scored> {
        fronts.iter().map(|front| &front[front.len() * step / steps]).collect()
    };
    let lives: Vec<_> =
        OBJECTIVES.into_iter().rev().map(best_by).chain((0..steps).map(at_step)).collect();
    let joined = |life: &Vec<&Scored>| life.iter().flat_map(|of| of.0.iter().copied()).collect();
    Proposals {
        candidates: lives.iter().map(joined).collect(),
        scores: lives[0].iter().map(|(_, score)| *score).collect(),
    }
}

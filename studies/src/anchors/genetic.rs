//! The genetic algorithm of Devin et al., with its seeds and its archive.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use rand::RngExt;
use windmoor_engine::{Stream, stream};
use windmoor_worlds::Problem;

use super::StormStudy;
use super::descent::pick;
use super::sample::Sample;
use crate::breeding::{below, roulette};
use crate::{Error, Workers};

const POPULATION: usize = 100;
/// The first generation has at most this many seeds, and as many designs of one random factor.
const SEEDS: usize = 40;
const ELITE: usize = 10;
const CHILDREN: usize = 70;
const MUTANTS: usize = 10;
/// The cheapest designs, from which parents are drawn.
const SURVIVORS: usize = 80;
const CROSSOVER_TRIES: usize = 6;
/// The storms for a design that is new, and for one that is in the archive.
const STORMS: [u64; 2] = [3_000, 1_500];
/// It stops once one design has led for this many generations.
const PATIENCE: u32 = 100;

/// The index of each anchor's factor. Sixteen bits keep a long run's archive small.
type Genes = Box<[u16]>;

struct Breeder {
    stream: Stream,
    anchors: usize,
    /// The highest level.
    top: u16,
}

impl Breeder {
    /// `count` of `items`, each at most once.
    fn some_of(&mut self, mut items: Vec<usize>, count: usize) -> Vec<usize> {
        (0..count).map(|_| items.swap_remove(below(&mut self.stream, items.len()))).collect()
    }

    /// Strengthens a random set of anchors: all to `level`, or each to a random one.
    fn random(&mut self, level: Option<u16>) -> Genes {
        let (mut genes, count) = (vec![0; self.anchors], 1 + below(&mut self.stream, self.anchors));
        for anchor in self.some_of((0..self.anchors).collect(), count) {
            genes[anchor] =
                level.unwrap_or_else(|| self.stream.random_range(self.top.min(1)..=self.top));
        }
        genes.into()
    }

    fn parent<'a>(&mut self, survivors: &'a [(f64, Genes)]) -> &'a Genes {
        let drawn = roulette(&mut self.stream, survivors.iter().map(|(cost, _)| *cost));
        &survivors[drawn.unwrap_or(0)].1
    }

    fn child(&mut self, survivors: &[(f64, Genes)]) -> Genes {
        let parents = [self.parent(survivors), self.parent(survivors)];
        for _ in 0..CROSSOVER_TRIES {
            let child: Genes = (0..self.anchors)
                .map(|anchor| parents[below(&mut self.stream, 2)][anchor])
                .collect();
            if !parents.contains(&&child) {
                return child;
            }
        }
        self.random(None)
    }

    /// Moves a tenth of the strengthened anchors by up to two levels.
    fn mutate(&mut self, genes: &mut Genes) {
        let strengthened: Vec<_> = (0..self.anchors).filter(|&anchor| genes[anchor] > 0).collect();
        let count = (strengthened.len() + 5) / 10;
        for anchor in self.some_of(strengthened, count) {
            let step = self.stream.random_range(-2..=2);
            genes[anchor] = genes[anchor].saturating_add_signed(step).min(self.top);
        }
    }

    fn first_generation(&mut self, mut seeds: Vec<Genes>) -> Vec<Genes> {
        // Four designs at each tenth of the range.
        let top = usize::from(self.top);
        let levels = (0..SEEDS).map(|index| ((index / 4 + 1) * top).div_ceil(10) as u16);
        seeds.extend(levels.map(|level| self.random(Some(level))));
        seeds.resize_with(POPULATION, || self.random(None));
        seeds
    }

    /// `ranked` has the cheapest first.
    fn next_generation(&mut self, ranked: &[(f64, Genes)]) -> Vec<Genes> {
        let mut next: Vec<_> = ranked[..ELITE].iter().map(|(_, genes)| genes.clone()).collect();
        next.extend((0..CHILDREN).map(|_| self.child(&ranked[..SURVIVORS])));
        for mutant in self.some_of((ELITE..ELITE + CHILDREN).collect(), MUTANTS) {
            self.mutate(&mut next[mutant]);
        }
        next.resize_with(POPULATION, || self.random(None));
        next
    }
}

impl StormStudy {
    /// The leader after at most that many generations, and its cost in the archive.
    pub(super) fn evolve(
        &self,
        (seed, generations): (u64, u32),
        workers: &Workers,
        tell: &dyn Fn(&str),
    ) -> Result<(Vec<f64>, f64), Error> {
        let (factors, alone) =
            (self.storms.search.factors(), Workers::new(Some(NonZeroUsize::MIN))?);
        let factors_of = |genes: &Genes| {
            pick(&factors, &genes.iter().map(|&level| level.into()).collect::<Vec<_>>())
        };
        let mut breeder = Breeder {
            stream: stream(seed, ("search", 1), "genes"),
            anchors: self.plan().anchors.len(),
            top: (factors.len() - 1) as u16,
        };
        let mut population = breeder.first_generation(self.seeds(&factors)?);
        // Each design's storms so far, and the sum of its costs over them.
        let mut archive = BTreeMap::<Genes, (f64, f64)>::new();
        let (mut leader, mut led_for) = ((0.0, Genes::default()), 0);
        for generation in 1..=generations.max(1) {
            let score = |index: usize| {
                let storms = STORMS[usize::from(archive.contains_key(&population[index]))];
                let sample = Sample::of(seed, &format!("generation {generation} {index}"), storms);
                (storms as f64, self.added_cost(&factors_of(&population[index]), sample, &alone))
            };
            let scores = workers.map(POPULATION, score);
            for (genes, (storms, cost)) in population.iter().zip(scores) {
                let entry = archive.entry(genes.clone()).or_default();
                *entry = (entry.0 + storms, entry.1 + storms * cost);
            }
            let mean = |genes: Genes| (archive[&genes].1 / archive[&genes].0, genes);
            let mut ranked: Vec<_> = population.into_iter().map(mean).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            led_for = if ranked[0].1 == leader.1 { led_for + 1 } else { 1 };
            leader = ranked[0].clone();
            tell(&format!("generation {generation} of {generations}: added cost {:.0}", leader.0));
            if led_for == PATIENCE || workers.halt().is_raised() {
                break;
            }
            population = breeder.next_generation(&ranked);
        }
        Ok((factors_of(&leader.1), leader.0))
    }

    /// The world's seed designs, each factor taken to the nearest that may be chosen.
    fn seeds(&self, factors: &[f64]) -> Result<Vec<Genes>, Problem> {
        let (anchors, mut designs) = (self.plan().anchors.len(), Vec::new());
        let cure = "correct `storms.search.seeds`, or do without: --set storms.search.seeds=None";
        for (name, seed) in &self.storms.search.seeds {
            if let Some(number) = seed.anchors.iter().find(|&&number| number as usize > anchors) {
                let message =
                    format!("the seed `{name}` has anchor {number}, and there are {anchors}");
                return Err(Problem::new(message, cure));
            }
            if designs.len() + seed.factors.len() > SEEDS {
                return Err(Problem::new(
                    format!("there are more than {SEEDS} seed designs"),
                    cure,
                ));
            }
            for wanted in &seed.factors {
                let level =
                    factors.windows(2).filter(|pair| pair[0] + pair[1] < 2.0 * wanted).count();
                let mut genes =
                    vec![if seed.anchors.is_empty() { level as u16 } else { 0 }; anchors];
                seed.anchors.iter().for_each(|&number| genes[number as usize - 1] = level as u16);
                designs.push(genes.into());
            }
        }
        Ok(designs)
    }
}

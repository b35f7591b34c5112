//! CMA-ES with the default constants of Hansen's tutorial (2016), in the Cholesky form of Krause,
//! Arbonès and Igel (2016), which needs no eigenvectors.

use super::Pose;
use super::energy::Look;
use super::trial::{Candidate, Trial};

/// The penalty, in turbines, for one that is a diameter out of bounds or too close to another.
const STIFFNESS: f64 = 1.0;
/// A run ends when a generation's values differ by less than this many turbines.
const TOLERANCE: f64 = 1e-6;

/// The weights of the best samples, and the rates at which each part adapts.
struct Rates {
    weights: Vec<f64>,
    /// The effective number of parents.
    parents: f64,
    path: f64,
    step: f64,
    damping: f64,
    rank_one: f64,
    rank_many: f64,
}

impl Rates {
    fn new(size: f64, samples: usize) -> Self {
        let raw = |rank: usize| libm::log((samples as f64 + 1.0) / 2.0 / rank as f64);
        let total: f64 = (1..=samples / 2).map(raw).sum();
        let weights: Vec<_> = (1..=samples / 2).map(|rank| raw(rank) / total).collect();
        let parents = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>();
        let step = (parents + 2.0) / (size + parents + 5.0);
        let rank_one = 2.0 / ((size + 1.3) * (size + 1.3) + parents);
        let rank_many =
            2.0 * (parents - 2.0 + 1.0 / parents) / ((size + 2.0) * (size + 2.0) + parents);
        Self {
            weights,
            parents,
            path: (4.0 + parents / size) / (size + 4.0 + 2.0 * parents / size),
            step,
            damping: 1.0 + step + 2.0 * (((parents - 1.0) / (size + 1.0)).sqrt() - 1.0).max(0.0),
            rank_one,
            rank_many: rank_many.min(1.0 - rank_one),
        }
    }
}

/// A standard normal draw, that draw in the distribution's shape, and what it scored.
struct Sample {
    normal: Vec<f64>,
    shaped: Vec<f64>,
    value: f64,
}

/// The distribution from which farms are drawn.
struct Distribution {
    mean: Vec<f64>,
    sigma: f64,
    /// The columns of the covariance's lower triangular root, each from its diagonal down.
    root: Vec<Vec<f64>>,
    path: Vec<f64>,
    step_path: Vec<f64>,
}

fn add_scaled(to: &mut [f64], factor: f64, part: &[f64]) {
    to.iter_mut().zip(part).for_each(|(to, part)| *to += factor * part);
}

impl Distribution {
    fn new(size: usize) -> Self {
        let column = |first: usize| (first..size).map(|row| f64::from(row == first)).collect();
        let (zeros, root) = (vec![0.0; size], (0..size).map(column).collect());
        Self { mean: zeros.clone(), sigma: 1.0, root, path: zeros.clone(), step_path: zeros }
    }

    fn shape(&self, normal: &[f64]) -> Vec<f64> {
        let mut shaped = vec![0.0; normal.len()];
        for (first, column) in self.root.iter().enumerate() {
            add_scaled(&mut shaped[first..], normal[first], column);
        }
        shaped
    }

    /// Adds `weight` times a vector's square to the covariance, by Givens's rotations.
    fn stretch(&mut self, weight: f64, along: &[f64]) {
        let mut rest: Vec<_> = along.iter().map(|part| part * weight.sqrt()).collect();
        for (first, column) in self.root.iter_mut().enumerate() {
            let length = (column[0] * column[0] + rest[first] * rest[first]).sqrt();
            let (cos, sin) = (column[0] / length, rest[first] / length);
            for (own, other) in column.iter_mut().zip(&mut rest[first..]) {
                (*own, *other) = (cos * *own + sin * *other, cos * *other - sin * *own);
            }
        }
    }

    /// Learns from a generation, which comes best first.
    fn adapt(&mut self, rates: &Rates, samples: &[Sample]) {
        let gain = |rate: f64| (rate * (2.0 - rate) * rates.parents).sqrt();
        self.path.iter_mut().for_each(|part| *part *= 1.0 - rates.path);
        self.step_path.iter_mut().for_each(|part| *part *= 1.0 - rates.step);
        let kept = (1.0 - rates.rank_one - rates.rank_many).max(1e-12).sqrt();
        self.root.iter_mut().flatten().for_each(|part| *part *= kept);
        for (sample, weight) in samples.iter().zip(&rates.weights) {
            add_scaled(&mut self.mean, self.sigma * weight, &sample.shaped);
            add_scaled(&mut self.path, gain(rates.path) * weight, &sample.shaped);
            add_scaled(&mut self.step_path, gain(rates.step) * weight, &sample.normal);
            self.stretch(rates.rank_many * weight, &sample.shaped);
        }
        self.stretch(rates.rank_one, &self.path.clone());
        let size = self.mean.len() as f64;
        let expected = size.sqrt() * (1.0 - 1.0 / (4.0 * size) + 1.0 / (21.0 * size * size));
        let length = self.step_path.iter().map(|part| part * part).sum::<f64>().sqrt();
        self.sigma *= libm::exp(rates.step / rates.damping * (length / expected - 1.0));
    }
}

impl Trial<'_> {
    /// One run from a farm. `spread` is the first standard deviation of each part of a pose, and
    /// parts with none stay as they are.
    pub(super) fn evolve(&mut self, start: &[Pose], spread: Pose) -> Option<Candidate> {
        let free: Vec<_> = (0..3 * start.len()).filter(|part| spread[part % 3] > 0.0).collect();
        let count = 4 + (3.0 * libm::log(free.len() as f64)) as usize;
        let (rates, mut drawn) =
            (Rates::new(free.len() as f64, count), Distribution::new(free.len()));
        let mut best = (f64::NEG_INFINITY, start.to_vec());
        while !free.is_empty() {
            let mut samples = Vec::new();
            while samples.len() < count && !self.is_spent() {
                let normal: Vec<_> = free.iter().map(|_| self.normal()).collect();
                let (shaped, mut poses) = (drawn.shape(&normal), start.to_vec());
                for (index, &part) in free.iter().enumerate() {
                    let away = drawn.mean[index] + drawn.sigma * shaped[index];
                    poses.as_flattened_mut()[part] += spread[part % 3] * away;
                }
                let value = self.penalised(&mut poses, spread);
                if value > best.0 {
                    best = (value, poses);
                }
                samples.push(Sample { normal, shaped, value });
            }
            samples.sort_by(|a, b| b.value.total_cmp(&a.value));
            if samples.len() < count || samples[0].value - samples[count - 1].value < TOLERANCE {
                break;
            }
            drawn.adapt(&rates, &samples);
        }
        self.settle(best.1)
    }

    /// Confines a farm, and gives its value less a penalty for how far that moved it.
    fn penalised(&mut self, poses: &mut [Pose], spread: Pose) -> f64 {
        let (room, diameter_m) = (&self.task.room, self.task.diameter_m);
        let mut drawn = poses.to_vec();
        room.confine(poses);
        let parts =
            drawn.as_flattened().iter().zip(poses.as_flattened()).zip(spread.iter().cycle());
        let moves =
            parts.filter(|(_, spread)| **spread > 0.0).map(|((a, b), spread)| (a - b) / spread);
        let outside: f64 = moves.map(|moved| moved * moved).sum();
        let crowding = room.crowding(poses, STIFFNESS / (diameter_m * diameter_m), &mut drawn);
        self.value(poses, Look::Exact, None) - crowding - 0.1 * STIFFNESS * outside
    }
}

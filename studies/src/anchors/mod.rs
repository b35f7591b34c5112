//! The moorings in a survival storm: the risk of a design, and the cheapest design.

mod descent;
mod genetic;
mod optimum;
mod report;
mod risk;
mod sample;
mod what_if;

use windmoor_physics::anchors::AnchorPlan;
use windmoor_worlds::schema::{OVERSTRENGTH, Storms};
use windmoor_worlds::{Problem, StormModel, World};

pub use self::optimum::{Design, Method, Optimum, SearchSettings, UniformDesign};
pub use self::risk::{AnchorRisk, Risk};
pub use self::sample::Sample;
pub use self::what_if::DamageCost;
use crate::Error;

/// A world's moorings, ready to meet storms.
#[derive(Clone, Debug)]
pub struct StormStudy {
    world: World,
    storms: Storms,
    model: StormModel,
}

impl StormStudy {
    /// Compiles a checked world, which must have storms.
    pub fn new(world: World) -> Result<Self, Error> {
        let Some((storms, model)) = world.storms.clone().zip(world.storm_model()) else {
            let cure = "add a `storms` section; `windmoor new FILE --from maine-100` writes one";
            return Err(Problem::new("the world has no `storms`", cure).into());
        };
        if world.economics.prices.is_some() && world.economics.price_per_mwh == 0.0 {
            let message = "a storm's estimate has no date, so it cannot use `economics.prices`";
            return Err(Problem::new(message, "give `economics.price_per_mwh` too").into());
        }
        Ok(Self { world, storms, model })
    }

    /// The world.
    pub fn world(&self) -> &World {
        &self.world
    }

    fn plan(&self) -> &AnchorPlan {
        self.model.cascade.plan()
    }

    /// Takes another design: one overstrength factor for all the anchors, or one for each.
    pub fn with_factors(mut self, factors: &[f64]) -> Result<Self, Error> {
        let (given, anchors) = (factors.len(), self.plan().anchors.len());
        if given != 1 && given != anchors {
            let cure = format!("give one factor for all the anchors, or {anchors} in their order");
            let message = format!("there are {given} factors for {anchors} anchors");
            return Err(Problem::new(message, cure).into());
        }
        if let Some(index) = factors.iter().position(|factor| !OVERSTRENGTH.contains(factor)) {
            let (low, high) = OVERSTRENGTH.into_inner();
            let message = format!("factor {} is {}", index + 1, factors[index]);
            return Err(Problem::new(message, format!("give a number from {low} to {high}")).into());
        }
        self.model.factors = factors.iter().copied().cycle().take(anchors).collect();
        Ok(self)
    }

    fn prices(&self, factors: &[f64]) -> Vec<f64> {
        factors.iter().map(|&factor| self.model.costs.pile.price(factor)).collect()
    }

    /// What anchors at these prices cost beyond ones with a factor of 1.
    fn strengthening_cost(&self, prices: &[f64]) -> f64 {
        let base = self.model.costs.pile.price(1.0);
        prices.iter().fold(0.0, |sum, price| sum + (price - base))
    }
}

//! A candidate as a plain world.

use indexmap::IndexMap;
use windmoor_engine::MEAN_YEAR_DAYS;
use windmoor_physics::rounding::rounded;
use windmoor_worlds::schema::{
    Due, FailureMode, InspectionRule, Interval, Service, StockChange, VesselClass, Years,
};
use windmoor_worlds::{Draft, InputError, Problem, World};

use super::space::{Gene, Genes, PhaseChoice, Space};

/// What an inspection does: a factor on the failure rates, and the days for which it holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Effect {
    pub(super) factor: f64,
    pub(super) days: f64,
}

/// A mode's failures a year: before any `rate_changes`, and as their mean over some years.
pub(super) fn yearly_rates(mode: &FailureMode, years: &Years) -> (f64, f64) {
    let factors = (years.from..=years.to).map(|year| {
        let change = mode.rate_changes.iter().rfind(|change| change.from_year <= year);
        change.map_or(1.0, |change| change.factor)
    });
    let constant = MEAN_YEAR_DAYS * 24.0 / mode.life.typical_h();
    (constant, constant * factors.sum::<f64>() / f64::from(years.to - years.from + 1))
}

impl Space {
    /// The world in which those choices are made.
    pub(super) fn world_of(&self, genes: &[u16]) -> World {
        let (choices, mut world) = (self.choices(genes), self.world.clone());
        world.fleet_search = None;
        world.vessels = self.vessels(&choices);
        for (name, service) in self.inspection_services(&choices) {
            for turbine in world.turbine_types.values_mut().chain([&mut world.turbine]) {
                turbine.services.insert(name.clone(), service.clone());
            }
        }
        for (name, part) in &mut world.hub.day_parts {
            let spans = self.spans(&choices, |choice| choice.night_repair[name]);
            let nights = spans.into_iter().filter(|&(_, has_nights)| has_nights);
            part.night_years = nights.map(|(years, _)| years).collect();
        }
        for (name, spare) in &mut world.spares {
            let spans = self.spans(&choices, |choice| choice.stock[name]);
            (spare.stock, spare.reorder_at) = (spans[0].1, spans[0].1.checked_sub(1));
            let changes = spans[1..].iter().map(|(years, units)| StockChange {
                from_year: years.from,
                reorder_at: units.checked_sub(1),
            });
            spare.changes = changes.collect();
        }
        world
    }

    /// The stretches of phases in which something is chosen alike. The last has no end, so that
    /// the world can be run for longer.
    fn spans<T: PartialEq>(
        &self,
        choices: &[PhaseChoice],
        of: impl Fn(&PhaseChoice) -> T,
    ) -> Vec<(Years, T)> {
        let alike = choices.chunk_by(|a, b| of(a) == of(b));
        let span = |phases: &[PhaseChoice]| {
            let to = Some(phases[phases.len() - 1].to_year).filter(|&to| to < self.world.years);
            let to = to.unwrap_or(Years::default().to);
            (Years { from: phases[0].from_year, to }, of(&phases[0]))
        };
        alike.map(span).collect()
    }

    fn named(&self, name: &str, years: &Years) -> String {
        format!("{name} (years {}-{})", years.from, years.to.min(self.world.years))
    }

    /// A class whose terms change becomes one class for each stretch of years.
    fn vessels(&self, choices: &[PhaseChoice]) -> IndexMap<String, VesselClass> {
        let mut vessels = IndexMap::new();
        for (name, class) in &self.world.vessels {
            let Some(terms) = self.classes.get(name) else {
                vessels.insert(name.clone(), class.clone());
                continue;
            };
            match &self.spans(choices, |choice| choice.vessels[name])[..] {
                &[(_, choice)] => drop(vessels.insert(name.clone(), terms.on(choice))),
                spans => vessels.extend(spans.iter().map(|(years, choice)| {
                    let mut class = VesselClass { years: Some(years.clone()), ..terms.on(*choice) };
                    class.can.push(name.clone());
                    (self.named(name, years), class)
                })),
            }
        }
        vessels
    }

    fn inspection_services(&self, choices: &[PhaseChoice]) -> Vec<(String, Service)> {
        let spans = self.spans(choices, |choice| {
            let years = Years { from: choice.from_year, to: choice.to_year };
            let count = choice.inspections_per_year;
            (count > 0).then(|| (count, self.effect(&years, count)))
        });
        let service = |(years, chosen): (Years, Option<(u32, Effect)>)| {
            let ((count, effect), name) = (chosen?, self.named("inspection", &years));
            let days = MEAN_YEAR_DAYS / f64::from(count);
            let service = Service {
                due: Due::Every(Interval { days, spread: true, ..Interval::default() }),
                years: Some(years),
                failure_rate_factor: effect.factor,
                effect_days: Some(effect.days),
                work: self.inspection.clone()?,
                ..Service::default()
            };
            Some((name, service))
        };
        spans.into_iter().filter_map(service).collect()
    }

    /// A turbine's failures a year, as [`yearly_rates`] has them.
    pub(super) fn turbine_rates(&self, years: &Years) -> (f64, f64) {
        let rates = self.world.turbine.failures.values().map(|mode| yearly_rates(mode, years));
        rates.fold((0.0, 0.0), |sum, rate| (sum.0 + rate.0, sum.1 + rate.1))
    }

    /// What each of `count` inspections a year does in a phase. There is at least one.
    pub(super) fn effect(&self, years: &Years, count: u32) -> Effect {
        let (options, (constant, before)) = (&self.options.inspections, self.turbine_rates(years));
        let interval_days = MEAN_YEAR_DAYS / f64::from(count);
        let (factor, days) = match &options.rule {
            InspectionRule::Lasting(effect) => (effect.factor, effect.days),
            InspectionRule::Flotant => {
                let length = f64::from(years.to - years.from + 1);
                (libm::exp(-f64::from(count) * before / length), interval_days)
            }
            InspectionRule::Table(factors) => {
                (factors[factors.len().min(count as usize) - 1], interval_days)
            }
        };
        let least = if before > 0.0 { options.least_rate * constant / before } else { 1.0 };
        // To three places, as a person would write it.
        Effect { factor: rounded(factor.max(least).clamp(0.001, 1.0), 3), days }
    }

    /// Refuses bounds that allow a world which cannot be run. More vessels, hours or inspections
    /// never undo a world in the way that fewer do, nor the reverse, so two corners show them all.
    pub(super) fn check_corners(&self) -> Result<(), InputError> {
        type Corner = (&'static str, fn(Gene) -> u16);
        let corners: [Corner; 2] = [("least", |gene| gene.least), ("most", |gene| gene.most)];
        for (name, corner) in corners {
            let genes: Genes = self.all_genes().map(corner).collect();
            let label = format!("the world with the {name} of everything");
            let draft = Draft::from_text(&label, &self.world_of(&genes).to_ron());
            if let Err(mistakes) = draft.and_then(|draft| draft.check()) {
                let message = "the bounds allow a fleet that cannot do the work";
                let cure = "narrow `fleet_search`, so that what follows cannot be chosen";
                let mut error = InputError::from(Problem::new(message, cure));
                error.absorb(mistakes);
                return Err(error);
            }
        }
        Ok(())
    }
}

//! The choices that a world leaves open, and a candidate as one whole number for each.

use indexmap::IndexMap;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use windmoor_engine::Stream;
use windmoor_worlds::schema::{
    Between, FleetSearch, Stoppage, Strategy, Trigger, Venue, Work, Years,
};
use windmoor_worlds::{Problem, World, suggest};

use super::class::ClassTerms;

/// A candidate: the value of every choice, phase after phase.
pub(super) type Genes = Box<[u16]>;

/// The genes of one class: its count, and whether it is owned, works nights and works in winter.
pub(super) const CLASS_GENES: usize = 4;

/// The values that one choice may take, and the one nearest to the world as written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gene {
    pub(super) least: u16,
    pub(super) most: u16,
    pub(super) own: u16,
}

impl Gene {
    pub(super) fn number(bounds: &Between, own: u32) -> Self {
        let [least, most] = [bounds.least, bounds.most].map(|bound| bound as u16);
        Self { least, most, own: own.clamp(bounds.least, bounds.most) as u16 }
    }

    pub(super) fn flag(fixed: Option<bool>, own: bool) -> Self {
        let bounds = fixed.map_or((0, 1), |fixed| (fixed.into(), fixed.into()));
        Self::number(&Between { least: bounds.0, most: bounds.1 }, own.into())
    }

    pub(super) fn is_open(self) -> bool {
        self.least < self.most
    }

    pub(super) fn draw(self, stream: &mut Stream) -> u16 {
        stream.random_range(self.least..=self.most)
    }
}

/// What is chosen for one class of vessel in one phase.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct VesselChoice {
    /// How many there are, or can be on charter at once.
    pub count: u32,
    /// Whether they are kept for the whole phase.
    pub owned: bool,
    /// Whether they work at night.
    pub nights: bool,
    /// Whether they work in winter.
    pub winter: bool,
}

/// All that is chosen for one phase of life.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PhaseChoice {
    /// Its first year, counted from 1.
    pub from_year: u32,
    /// Its last year.
    pub to_year: u32,
    /// The choice for each class.
    pub vessels: IndexMap<String, VesselChoice>,
    /// Inspections of each turbine.
    pub inspections_per_year: u32,
    /// For each day part, whether it may be repaired at night.
    pub night_repair: IndexMap<String, bool>,
    /// For each spare, the units that are kept.
    pub stock: IndexMap<String, u32>,
}

/// Every candidate that a world allows.
pub(super) struct Space {
    /// The world as written.
    pub(super) world: World,
    pub(super) options: FleetSearch,
    pub(super) phases: Vec<Years>,
    /// The classes that are chosen. Any other stays as it is.
    pub(super) classes: IndexMap<String, ClassTerms>,
    pub(super) inspection: Option<Work>,
    /// The genes of one phase: the classes', the inspections', the day parts' and the spares'.
    pub(super) genes: Vec<Gene>,
}

impl Space {
    pub(super) fn new(world: World) -> Result<Self, Problem> {
        let options = world.fleet_search.clone().unwrap_or_default();
        let starts: Vec<u32> =
            options.phases.iter().copied().filter(|&year| year <= world.years).collect();
        let ends = starts.iter().skip(1).map(|next| next - 1).chain([world.years]);
        let phases = starts.iter().zip(ends).map(|(&from, to)| Years { from, to }).collect();
        let classes = classes(&world, &options)?;
        let inspection = options.inspections.work.clone().or_else(|| usual_inspection(&world));
        let inspections = match (&inspection, &options.inspections.per_year) {
            (Some(_), bounds) => Gene::number(bounds, 0),
            (None, Between { least: 0, .. }) => Gene::flag(Some(false), false),
            (None, _) => {
                let cure = "give `fleet_search.inspections.work`, or allow 0 a year";
                return Err(Problem::new("no vessel is known to make inspections", cure));
            }
        };
        let mut genes: Vec<Gene> = classes.values().flat_map(|class| class.genes).collect();
        genes.push(inspections);
        genes.extend(part_genes(&world, &options));
        if classes.is_empty() && !genes.iter().any(|gene| gene.is_open()) {
            let cure = "give the world vessels with no `years`, and work for them";
            return Err(Problem::new("there is nothing to choose", cure));
        }
        Ok(Self { world, options, phases, classes, inspection, genes })
    }

    /// The genes of the whole life.
    pub(super) fn all_genes(&self) -> impl Iterator<Item = Gene> + Clone {
        self.genes.iter().copied().cycle().take(self.genes.len() * self.phases.len())
    }

    /// How many candidates there are.
    pub(super) fn size(&self) -> f64 {
        let sizes = self.all_genes().map(|gene| f64::from(gene.most - gene.least + 1));
        sizes.product::<f64>().min(f64::MAX)
    }

    /// The candidate with that index, among all of them in order.
    pub(super) fn nth(&self, mut index: usize) -> Genes {
        let digit = |gene: Gene| {
            let base = usize::from(gene.most - gene.least + 1);
            let value = gene.least + (index % base) as u16;
            index /= base;
            value
        };
        self.all_genes().map(digit).collect()
    }

    /// A candidate at random. Half of them make the same choices in every phase.
    pub(super) fn draw(&self, stream: &mut Stream) -> Genes {
        let genes: Genes = self.all_genes().map(|gene| gene.draw(stream)).collect();
        match stream.random() {
            true => genes[..self.genes.len()].repeat(self.phases.len()).into(),
            false => genes,
        }
    }

    /// What a candidate chooses in each phase.
    pub(super) fn choices(&self, genes: &[u16]) -> Vec<PhaseChoice> {
        let phases = self.phases.iter().zip(genes.chunks(self.genes.len()));
        phases.map(|(years, genes)| self.choice(years, genes)).collect()
    }

    /// What the genes of one phase choose.
    pub(super) fn choice(&self, years: &Years, genes: &[u16]) -> PhaseChoice {
        let (classes, rest) = genes.split_at(self.classes.len() * CLASS_GENES);
        let (nights, stocks) = rest[1..].split_at(self.world.hub.day_parts.len());
        let vessels = classes.chunks(CLASS_GENES).map(|genes| VesselChoice {
            count: genes[0].into(),
            owned: genes[1] > 0,
            nights: genes[2] > 0,
            winter: genes[3] > 0,
        });
        let (parts, spares) = (self.world.hub.day_parts.keys(), self.world.spares.keys());
        PhaseChoice {
            from_year: years.from,
            to_year: years.to,
            vessels: self.classes.keys().cloned().zip(vessels).collect(),
            inspections_per_year: rest[0].into(),
            night_repair: parts.cloned().zip(nights.iter().map(|&gene| gene > 0)).collect(),
            stock: spares.cloned().zip(stocks.iter().map(|&gene| gene.into())).collect(),
        }
    }

    /// The gene of the number of inspections.
    pub(super) fn inspections(&self) -> Gene {
        self.genes[self.classes.len() * CLASS_GENES]
    }

    /// What the user should know of choices that the world did not price, or left out.
    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes: Vec<_> =
            self.classes.iter().filter_map(|(name, class)| class.assumed(name)).collect();
        let inspections = &self.options.inspections;
        if self.inspections().most > 0 && inspections.work.is_none() {
            let rule = windmoor_worlds::notation::to_ron(&inspections.rule, 0);
            notes.push(format!(
                "an inspection is taken to need 4 hours and 800 in parts, and to act by {rule}"
            ));
        }
        if self.world.hub.day_parts.is_empty() {
            notes.push("the world has no `hub.day_parts`, so no night repairs are chosen".into());
        }
        if self.world.spares.is_empty() {
            notes.push("the world has no `spares`, so no stocks are chosen".to_owned());
        }
        notes
    }
}

/// The vessels that each kind of job takes together.
fn convoys(world: &World, options: &FleetSearch) -> Vec<Vec<String>> {
    let (types, storms) = (world.upkeep(), world.storm_repairs());
    let upkeep = types.iter().filter(|of| of.assets > 0).flat_map(|of| {
        let repairs = of.failures.values().map(|mode| &mode.repair);
        repairs.chain(of.services.values().map(|service| &service.work))
    });
    let watched = world.maintenance.iter().flat_map(|rules| rules.parts.values());
    let cycles = watched.flat_map(|part| part.actions()).map(|(_, work)| work);
    let works =
        upkeep.chain(cycles).chain(storms.iter().flatten()).chain(&options.inspections.work);
    let mut convoys: Vec<_> =
        works.map(|work| work.vessels().into_iter().map(String::from).collect()).collect();
    if world.swaps.trigger != Trigger::Never {
        convoys.push(vec![world.swaps.needs.clone(); world.swaps.tugs as usize]);
    }
    if world.end_of_life.strategy == Strategy::Replace {
        convoys.push(vec![world.end_of_life.replacement_needs.clone()]);
    }
    convoys
}

/// The classes that some job needs, unless the world has tied them to certain years.
fn classes(world: &World, options: &FleetSearch) -> Result<IndexMap<String, ClassTerms>, Problem> {
    let (convoys, mut classes) = (convoys(world, options), IndexMap::new());
    for (name, class) in world.vessels.iter().filter(|(_, class)| class.years.is_none()) {
        let takes = |needs: &Vec<String>| needs.iter().filter(|it| class.serves(name, it)).count();
        if let Some(convoy @ 1..) = convoys.iter().map(takes).max() {
            let terms = ClassTerms::new(world, options, name, convoy as u32);
            classes.insert(name.clone(), terms);
        }
    }
    let Some(name) = options.vessels.keys().find(|name| !classes.contains_key(*name)) else {
        return Ok(classes);
    };
    let chosen: Vec<_> = classes.keys().map(String::as_str).collect();
    Err(Problem::new(
        format!("`fleet_search.vessels` has `{name}`, which has `years` or which no job needs"),
        format!("remove it; {}", suggest(name, &chosen)),
    ))
}

/// An inspection by the vessel and the team of the turbine's commonest repair on site.
fn usual_inspection(world: &World) -> Option<Work> {
    let modes = world.turbine.failures.values().filter(|mode| mode.repair.at == Venue::Site);
    let commonest = modes.min_by(|a, b| a.life.typical_h().total_cmp(&b.life.typical_h()))?;
    Some(Work {
        needs: commonest.repair.needs.clone(),
        technicians: commonest.repair.technicians,
        work_h: 4.0,
        cost: 800.0,
        stops: Stoppage::WhileWorking,
        ..Work::default()
    })
}

fn part_genes(world: &World, options: &FleetSearch) -> Vec<Gene> {
    let options_of = |name: &str| options.parts.get(name).unwrap_or(&options.all_parts);
    let nights = world
        .hub
        .day_parts
        .iter()
        .map(|(name, part)| Gene::flag(options_of(name).night_repair, part.has_nights_in(1)));
    let stocks = world.spares.iter().map(|(name, spare)| {
        let own = spare.reorder_at.map_or(0, |point| point + 1);
        let usual = Between { least: 0, most: (2 * own).clamp(3, 1_000) };
        Gene::number(options_of(name).stock.as_ref().unwrap_or(&usual), own)
    });
    nights.chain(stocks).collect()
}

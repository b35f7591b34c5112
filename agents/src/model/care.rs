//! The parts that predictive maintenance watches, and all about them that no seed changes.

use windmoor_physics::maintenance::{Effort, Kind, Parameters, Tariff};
use windmoor_replays::{AssetId, Id, TaskId};
use windmoor_worlds::World;
use windmoor_worlds::schema::{self, Beliefs, Execution, Hire, Maintenance, Stoppage, VesselClass};

use super::{AssetSpec, Work};

/// The clocks of one watched unit. Only the first ever falls due; the others hold its jobs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CareClocks {
    pub(crate) life: usize,
    pub(crate) replacement: usize,
    pub(crate) major_repair: usize,
    pub(crate) basic_repair: Option<usize>,
}

impl CareClocks {
    pub(crate) fn of_actions(&self) -> impl Iterator<Item = usize> + use<> {
        [self.replacement, self.major_repair].into_iter().chain(self.basic_repair)
    }
}

/// One watched unit of one asset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watched {
    pub(crate) asset: AssetId,
    pub(crate) clocks: CareClocks,
    pub(crate) kind: usize,
}

pub(crate) struct Care {
    pub(crate) rules: Maintenance,
    /// In the order of their assets, and then of their clocks.
    pub(crate) parts: Vec<Watched>,
    /// The failure mode of each kind of part.
    pub(crate) tasks: Vec<TaskId>,
    pub(crate) kinds: Vec<Kind>,
    pub(crate) tariff: Tariff,
    /// No policy may look at these, unless the world grants it.
    pub(crate) truth: Parameters,
    pub(crate) first_beliefs: Parameters,
}

impl Care {
    pub(super) fn new(world: &World, work: &Work, assets: &[AssetSpec]) -> Option<Self> {
        let rules = world.maintenance.as_ref()?;
        let (mut parts, mut tasks, mut kinds, mut lives) = (vec![], vec![], vec![], vec![]);
        let mut needs: Vec<&str> = Vec::new();
        for asset in assets {
            let of_type = &work.types[asset.type_index];
            for &clocks in &of_type.watched {
                let id = of_type.clocks[clocks.life].task;
                let task = &work.tasks[id.index()];
                let (name, mode) = (task.definition.name.as_str(), task.failure()?);
                if !tasks.contains(&id) {
                    let part = &rules.parts[name];
                    let is_covered =
                        task.part.is_some_and(|part| of_type.redundant_units[part] > 0);
                    let effort = |work| effort(world, rules, work);
                    kinds.push(Kind {
                        failure: effort(&mode.repair),
                        replacement: effort(&part.replacement),
                        major_repair: effort(&part.major_repair),
                        basic_repair: part.basic_repair.as_ref().map(effort),
                        output_loss: if is_covered { 0.0 } else { mode.output_loss },
                        shocks: mode.shocks.as_ref().and_then(schema::Shocks::harmful),
                    });
                    let works = part.actions().map(|(_, work)| work).chain([&mode.repair]);
                    needs.extend(works.flat_map(schema::Work::vessels));
                    lives.push((name, &mode.life));
                    tasks.push(id);
                }
                let kind = tasks.iter().position(|&known| known == id)?;
                parts.push(Watched { asset: asset.definition.asset, clocks, kind });
            }
        }
        Some(Self {
            parts,
            tasks,
            kinds,
            tariff: tariff(world, rules, &needs),
            truth: rules.parameters(&Beliefs::default(), &lives),
            first_beliefs: rules.parameters(&rules.beliefs, &lives),
            rules: rules.clone(),
        })
    }

    pub(crate) fn is_at_once(&self) -> bool {
        self.rules.execution == Execution::AtOnce
    }

    /// The part whose life, or one of whose actions, is on a clock.
    pub(crate) fn part_of(&self, asset: AssetId, clock: usize) -> Option<usize> {
        let first = self.parts.partition_point(|part| part.asset < asset);
        let mut own = self.parts[first..].iter().take_while(|part| part.asset == asset);
        let place = own.position(|Watched { clocks, .. }| {
            clocks.life == clock || clocks.of_actions().any(|other| other == clock)
        });
        place.map(|place| first + place)
    }
}

/// The first class that serves a need, with its place, unless it is paid whether it works or not.
fn hired<'a>(
    world: &'a World,
    rules: &Maintenance,
    need: &str,
) -> Option<(usize, &'a VesselClass)> {
    let mut classes = world.vessels.iter().enumerate();
    let (place, (_, class)) = classes.find(|(_, (name, class))| class.serves(name, need))?;
    let is_sunk = matches!(class.hire, Hire::Owned | Hire::Seasonal(_));
    (rules.execution == Execution::AtOnce || !is_sunk).then_some((place, class))
}

fn effort(world: &World, rules: &Maintenance, work: &schema::Work) -> Effort {
    let vessels = work.vessels();
    let classes = vessels.iter().filter_map(|need| Some(hired(world, rules, need)?.1));
    let crew = |class: &VesselClass| {
        class.crew_day_rate + class.crew_hour_rate * rules.tariff.hours_per_day
    };
    Effort {
        work_h: work.work_h,
        cost: work.cost,
        vessel_day_rate: classes.clone().map(|class| class.day_rate).sum(),
        labour_day_rate: classes.map(crew).sum::<f64>()
            + f64::from(work.technicians) * rules.tariff.technician_day_rate,
        stops: work.stops != Stoppage::Never,
    }
}

fn tariff(world: &World, rules: &Maintenance, needs: &[&str]) -> Tariff {
    let mut classes: Vec<_> = needs.iter().filter_map(|need| hired(world, rules, need)).collect();
    classes.sort_by_key(|&(place, _)| place);
    classes.dedup_by_key(|&mut (place, _)| place);
    let notices = classes.iter().map(|(_, class)| match &class.hire {
        Hire::OnCall(charter) => charter.mobilisation_days,
        _ => 0.0,
    });
    let mobilisation = classes.iter().map(|(_, class)| class.mobilisation_cost).sum();
    Tariff {
        cycle_cost: rules.tariff.cycle_cost.unwrap_or(mobilisation),
        mobilisation_days: rules.tariff.mobilisation_days.unwrap_or(notices.fold(0.0, f64::max)),
        hours_per_day: rules.tariff.hours_per_day,
        whole_days: rules.tariff.whole_days,
    }
}

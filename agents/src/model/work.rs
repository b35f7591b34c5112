//! What can fail or fall due, and the queues in which its jobs wait.

use windmoor_engine::{DAY_S, Time, seconds_from_hours};
use windmoor_replays::fact::TaskDefinition;
use windmoor_replays::terms::JobKind;
use windmoor_replays::{ClassId, Id, QueueId, SpareId, TaskId};
use windmoor_worlds::World;
use windmoor_worlds::schema::{
    self, Ageing, Dates, Due, Execution, FailureMode, Maintenance, Service, Strategy, Upkeep, Venue,
};

use super::care::CareClocks;

/// What raises a task's jobs.
pub(crate) enum Trigger {
    Failure(FailureMode),
    /// A service and, if it goes by dates, how many of them come before the run.
    Service(Service, i64),
    /// A storm, whose damage takes this work. Its clock never falls due.
    Damage(schema::Work),
    /// A cycle of maintenance, which orders this work. Its clock never falls due either.
    Cycle(schema::Work),
}

/// A failure mode or a service of one type of asset.
pub(crate) struct Task {
    pub(crate) definition: TaskDefinition,
    pub(crate) trigger: Trigger,
    pub(crate) ageing: Ageing,
    pub(crate) priority: u32,
    /// The share of the output that each open job leaves.
    pub(crate) keeps: f64,
    /// Its part's place among the type's parts. A service of the whole asset has none.
    pub(crate) part: Option<usize>,
    /// For work in port, the tow's queue. Remote work has none.
    pub(crate) queue: Option<QueueId>,
    /// For a repair on site of one of the hub's day parts: that part's place among them, and the
    /// queue for the years in which it keeps to the day shift.
    day_queue: Option<(usize, QueueId)>,
    pub(crate) spare: Option<SpareId>,
    /// Whether a cycle does its jobs at once, with no vessel.
    pub(crate) is_at_once: bool,
}

/// One thing that ages on each asset of a type: a unit's failure mode, or a service.
pub(crate) struct ClockSpec {
    pub(crate) task: TaskId,
    pub(crate) unit: u32,
}

#[derive(Default)]
pub(crate) struct AssetType {
    pub(crate) clocks: Vec<ClockSpec>,
    /// For each part, how many of its units may be down with no loss.
    pub(crate) redundant_units: Vec<u32>,
    /// Its units that predictive maintenance watches.
    pub(crate) watched: Vec<CareClocks>,
    /// The clock of the stops that cycles charge, if they are done at once.
    pub(crate) charged_stop: Option<usize>,
}

/// Jobs that ask the same of the fleet, so that if the first cannot set out, none can.
#[derive(Clone, PartialEq)]
pub(crate) struct QueueSpec {
    /// One name for each vessel.
    pub(crate) needs: Vec<String>,
    /// For each of them, the classes that will do.
    pub(crate) classes: Vec<Vec<ClassId>>,
    pub(crate) technicians: u32,
    /// Whether a team can be dropped off to do the job.
    pub(crate) suits_a_team: bool,
    /// Whether its work keeps to the hub's day shift.
    pub(crate) is_by_day: bool,
    /// Repairs and services count alike.
    kind: JobKind,
    unbroken_s: i64,
}

#[derive(Default)]
pub(crate) struct Work {
    pub(crate) tasks: Vec<Task>,
    pub(crate) types: Vec<AssetType>,
    pub(crate) queues: Vec<QueueSpec>,
    /// For each class, the queues that it helps to serve.
    pub(crate) queues_of: Vec<Vec<QueueId>>,
    pub(crate) swap_queue: Option<QueueId>,
    pub(crate) replacement_queue: Option<QueueId>,
}

impl Work {
    pub(super) fn new(world: &World) -> Self {
        let mut work = Self::default();
        for upkeep in world.upkeep() {
            work.add_type(world, &upkeep);
            world.maintenance.iter().for_each(|rules| work.add_care(world, rules));
        }
        work.types.push(AssetType::default());
        if let Some(repairs) = world.storm_repairs() {
            work.add_storm_damage(world, repairs);
        }
        if world.end_of_life.strategy == Strategy::Replace {
            let needs = [world.end_of_life.replacement_needs.as_str()];
            work.replacement_queue = Some(work.queue(world, JobKind::Replacement, &needs, None));
        }
        // Even with no trigger, so that a swap can be ordered by hand.
        let tugs = vec![world.swaps.needs.as_str(); world.swaps.tugs as usize];
        if world.vessels.iter().any(|(name, class)| class.serves(name, &world.swaps.needs)) {
            work.swap_queue = Some(work.queue(world, JobKind::Swap, &tugs, None));
        }
        let served_by = |class: ClassId| {
            let serves = |queue: &QueueId| {
                work.queues[queue.index()].classes.iter().flatten().any(|&able| able == class)
            };
            (0..work.queues.len()).map(QueueId::from_index).filter(serves).collect()
        };
        work.queues_of = (0..world.vessels.len()).map(ClassId::from_index).map(served_by).collect();
        work
    }

    fn add_type(&mut self, world: &World, upkeep: &Upkeep) {
        let mut parts: Vec<&str> = Vec::new();
        let failures = upkeep
            .failures
            .iter()
            .map(|(name, mode)| (name, Some(mode.part_name(name)), Trigger::Failure(mode.clone())));
        let services = upkeep.services.iter().map(|(name, service)| {
            let passed = dates_before(&service.due, world.start());
            (name, service.part.as_deref(), Trigger::Service(service.clone(), passed))
        });
        let mut clocks = Vec::new();
        for (name, part, trigger) in failures.chain(services) {
            let (job_kind, ageing, priority, loss, work) = match &trigger {
                Trigger::Failure(f) => {
                    (JobKind::Repair, f.ageing, f.priority, f.output_loss, &f.repair)
                }
                Trigger::Service(s, _) => {
                    (JobKind::Service, s.due.ageing(), s.priority, s.output_loss, &s.work)
                }
                _ => unreachable!("upkeep has only failures and services"),
            };
            let task = TaskId::from_index(self.tasks.len());
            let several = part
                .and_then(|part| upkeep.parts.get(part))
                .filter(|_| job_kind == JobKind::Repair);
            clocks.extend(
                (1..=several.map_or(1, |part| part.units)).map(|unit| ClockSpec { task, unit }),
            );
            parts.extend(part.filter(|part| !parts.contains(part)));
            let is_at_once = world.maintenance.as_ref().is_some_and(|rules| {
                let is_watched = job_kind == JobKind::Repair && rules.parts.contains_key(name);
                is_watched && rules.execution == Execution::AtOnce
            });
            let queue = if is_at_once { None } else { self.queue_for(world, work) };
            let day_part = part
                .filter(|_| job_kind == JobKind::Repair && work.at == Venue::Site)
                .and_then(|part| world.hub.day_parts.get_index_of(part));
            let day_queue =
                day_part.zip(queue).map(|(part, queue)| (part, self.by_day(world, queue, work)));
            self.tasks.push(Task {
                definition: TaskDefinition {
                    task,
                    name: name.clone(),
                    part: part.unwrap_or(name).to_owned(),
                    asset_type: upkeep.path.last().copied().unwrap_or_default().to_owned(),
                    job_kind,
                },
                ageing,
                priority,
                keeps: 1.0 - loss,
                part: parts.iter().position(|&known| Some(known) == part),
                queue,
                day_queue,
                spare: spare_for(world, work),
                is_at_once,
                trigger,
            });
        }
        let redundant =
            |part: &&str| upkeep.parts.get(*part).map_or(0, |part| part.units - part.needed);
        let redundant_units = parts.iter().map(redundant).collect();
        self.types.push(AssetType { clocks, redundant_units, ..AssetType::default() });
    }

    /// Gives each watched unit of the last type a clock for each of its actions.
    fn add_care(&mut self, world: &World, rules: &Maintenance) {
        let Some(mut of_type) = self.types.pop() else { return };
        let mut actions = Vec::new();
        for life in 0..of_type.clocks.len() {
            let ClockSpec { task: mode, unit } = of_type.clocks[life];
            let task = &self.tasks[mode.index()];
            let name = task.definition.name.clone();
            let Some(part) = task.failure().and(rules.parts.get(&name)) else { continue };
            if unit == 1 {
                let add = |(field, work): (&str, _)| {
                    let name = format!("{name} {}", field.replace('_', " "));
                    self.add_action(world, (mode, rules.priority), name, work)
                };
                actions = part.actions().map(add).collect();
            }
            let first = of_type.clocks.len();
            of_type.clocks.extend(actions.iter().map(|&task| ClockSpec { task, unit }));
            of_type.watched.push(CareClocks {
                life,
                replacement: first,
                major_repair: first + 1,
                basic_repair: part.basic_repair.as_ref().map(|_| first + 2),
            });
        }
        if let Some(&like) = actions.first().filter(|_| rules.execution == Execution::AtOnce) {
            let work = schema::Work { at: Venue::Remote, ..schema::Work::default() };
            let task = self.add_action(world, (like, 0), "charged stop".to_owned(), &work);
            let stop = &mut self.tasks[task.index()];
            (stop.is_at_once, stop.part) = (false, None);
            stop.definition.part.clone_from(&stop.definition.name);
            of_type.charged_stop = Some(of_type.clocks.len());
            of_type.clocks.push(ClockSpec { task, unit: 1 });
        }
        self.types.push(of_type);
    }

    /// Adds work that a cycle can order for the part of the task `like`.
    fn add_action(
        &mut self,
        world: &World,
        (like, priority): (TaskId, u32),
        name: String,
        work: &schema::Work,
    ) -> TaskId {
        let task = TaskId::from_index(self.tasks.len());
        let Task { ref definition, part, is_at_once, .. } = self.tasks[like.index()];
        let definition =
            TaskDefinition { task, name, job_kind: JobKind::Service, ..definition.clone() };
        let queue = if is_at_once { None } else { self.queue_for(world, work) };
        self.tasks.push(Task {
            definition,
            trigger: Trigger::Cycle(work.clone()),
            ageing: Ageing::Calendar,
            priority,
            keeps: 1.0,
            part,
            queue,
            day_queue: None,
            spare: spare_for(world, work),
            is_at_once,
        });
        task
    }

    fn queue_for(&mut self, world: &World, work: &schema::Work) -> Option<QueueId> {
        let kind = match work.at {
            Venue::Remote => return None,
            Venue::Site => JobKind::Repair,
            Venue::Port => JobKind::Tow,
        };
        Some(self.queue(world, kind, &work.vessels(), Some(work)))
    }

    /// Adds the type of anchors, and gives every type a last clock for what storms do to it.
    fn add_storm_damage(&mut self, world: &World, [turbine, cable, anchor]: [schema::Work; 3]) {
        let (turbines, anchors) = (world.all_turbine_types().count(), self.types.len());
        self.types.push(AssetType::default());
        let repairs = [
            ("turbine", 0..turbines, turbine, 0.0),
            ("cable", turbines..anchors, cable, 0.0),
            // An anchor has no output of its own to lose.
            ("anchor", anchors..anchors + 1, anchor, 1.0),
        ];
        for (asset_type, types, work, keeps) in repairs {
            let task = TaskId::from_index(self.tasks.len());
            self.types[types].iter_mut().for_each(|of| of.clocks.push(ClockSpec { task, unit: 1 }));
            let queue = match work.at {
                Venue::Port => self.queue(world, JobKind::Tow, &work.vessels(), None),
                _ => self.queue(world, JobKind::Repair, &work.vessels(), Some(&work)),
            };
            self.tasks.push(Task {
                definition: TaskDefinition {
                    task,
                    name: format!("storm damage to {asset_type}"),
                    part: "storm damage".to_owned(),
                    asset_type: asset_type.to_owned(),
                    job_kind: JobKind::Repair,
                },
                trigger: Trigger::Damage(work),
                ageing: Ageing::Calendar,
                priority: world.storms.as_ref().map_or(0, |storms| storms.repairs.priority),
                keeps,
                part: None,
                queue: Some(queue),
                day_queue: None,
                spare: None,
                is_at_once: false,
            });
        }
    }

    fn queue(
        &mut self,
        world: &World,
        kind: JobKind,
        needs: &[&str],
        work: Option<&schema::Work>,
    ) -> QueueId {
        let able = |(place, need): (usize, &&str)| {
            let able = world.vessels.iter().enumerate().filter(|(_, (name, class))| {
                class.serves(name, need)
                    && work.is_none_or(|work| class.obstacle(world, work, place == 0).is_none())
            });
            able.map(|(index, _)| ClassId::from_index(index)).collect()
        };
        let classes = needs.iter().enumerate().map(able).collect();
        let work = work.filter(|work| work.at == Venue::Site);
        let wanted = QueueSpec {
            needs: needs.iter().map(|&need| need.to_owned()).collect(),
            classes,
            technicians: work.map_or(0, |work| work.technicians),
            suits_a_team: work.is_some() && needs.len() == 1,
            is_by_day: false,
            kind,
            unbroken_s: work
                .filter(|work| !work.resumable)
                .map_or(0, |work| seconds_from_hours(work.work_h)),
        };
        self.find_or_add(wanted)
    }

    /// The queue for the same work as another's, when it must keep to the day shift.
    fn by_day(&mut self, world: &World, queue: QueueId, work: &schema::Work) -> QueueId {
        let mut wanted = QueueSpec { is_by_day: true, ..self.queues[queue.index()].clone() };
        for (place, classes) in wanted.classes.iter_mut().enumerate() {
            classes.retain(|class| {
                world.vessels[class.index()].obstacle_by_day(world, work, place == 0).is_none()
            });
        }
        self.find_or_add(wanted)
    }

    fn find_or_add(&mut self, wanted: QueueSpec) -> QueueId {
        QueueId::from_index(self.queues.iter().position(|queue| *queue == wanted).unwrap_or_else(
            || {
                self.queues.push(wanted);
                self.queues.len() - 1
            },
        ))
    }
}

impl Task {
    pub(crate) fn work(&self) -> &schema::Work {
        match &self.trigger {
            Trigger::Failure(mode) => &mode.repair,
            Trigger::Service(service, _) => &service.work,
            Trigger::Damage(work) | Trigger::Cycle(work) => work,
        }
    }

    pub(crate) fn failure(&self) -> Option<&FailureMode> {
        match &self.trigger {
            Trigger::Failure(mode) => Some(mode),
            Trigger::Service(..) | Trigger::Damage(_) | Trigger::Cycle(_) => None,
        }
    }

    /// The queue of a job that is raised at some time, if it must keep to the day shift.
    #[inline]
    pub(crate) fn day_queue_at(&self, world: &World, time: Time) -> Option<QueueId> {
        let (part, queue) = self.day_queue?;
        (!world.hub.day_parts[part].has_nights_in(world.year_at(time))).then_some(queue)
    }

    /// For a service on dates, the one with this index among those of the run.
    pub(crate) fn date(&self, index: i64) -> Option<Time> {
        match &self.trigger {
            Trigger::Service(Service { due: Due::On(dates), .. }, passed) => {
                nth_date(dates, passed + index)
            }
            _ => None,
        }
    }
}

fn spare_for(world: &World, work: &schema::Work) -> Option<SpareId> {
    world.spares.get_index_of(work.spare.as_ref()?).map(SpareId::from_index)
}

fn nth_date(dates: &Dates, index: i64) -> Option<Time> {
    let (months, days) = (i64::from(dates.every_months), i64::from(dates.every_days));
    (index == 0 || months + days > 0)
        .then(|| dates.first.0.plus_months(index * months) + index * days * DAY_S)
}

fn dates_before(due: &Due, start: Time) -> i64 {
    let Due::On(dates) = due else { return 0 };
    (0..).take_while(|&index| nth_date(dates, index).is_some_and(|date| date < start)).count()
        as i64
}

//! The state of the farm at a moment, rebuilt from facts alone.

use std::collections::{BTreeMap, BTreeSet};

use windmoor_engine::Time;
use windmoor_physics::geometry::Point;
use windmoor_physics::maintenance::Thresholds;

use crate::fact::{AssetDefinition, ClassDefinition, Convoy, RunTerms, TaskDefinition};
use crate::results::Whereabouts;
use crate::steering::SteeringState;
use crate::terms::{Activity, AssetKind, JobKind, Place, Reason, Wait};
use crate::{
    AnchorId, AssetId, BerthId, ClassId, Fact, Fold, Id, JobId, QueueId, Record, TaskId, VesselId,
};

/// A berth.
#[derive(Clone, Debug, PartialEq)]
pub struct BerthState {
    /// Where it is.
    pub at: Point,
    /// The turbine moored there.
    pub occupant: Option<AssetId>,
    /// Whether its turbine has been removed for good.
    pub(crate) is_cleared: bool,
}

/// Where an asset is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Station {
    /// A cable, a substation or an anchor, which never moves.
    Fixed,
    /// A turbine on its moorings.
    Moored(BerthId),
    /// A turbine off its moorings, where it last lay.
    Adrift(Place),
    /// A turbine that has been decommissioned.
    Gone,
}

/// A turbine, substation, cable or anchor.
#[derive(Clone, Debug, PartialEq)]
pub struct AssetState {
    /// What it is.
    pub definition: AssetDefinition,
    /// Where it is.
    pub station: Station,
    /// The share that it gives of what it could.
    pub level: f64,
    /// Why that is below 1.
    pub reason: Option<Reason>,
    /// Its fatigue coefficient at the last reading.
    pub fatigue: f64,
    /// Its turbulence coefficient then.
    pub turbulence: f64,
}

/// A vessel.
#[derive(Clone, Debug, PartialEq)]
pub struct VesselState {
    /// Its class.
    pub class: ClassId,
    /// Where it is and what it is doing.
    pub whereabouts: Whereabouts,
    /// The jobs that it has taken on.
    pub jobs: Vec<JobId>,
    /// Whether it has been taken out of service.
    pub is_withdrawn: bool,
}

/// A spell of work that is going on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spell {
    /// When it began.
    pub since: Time,
    /// What is being done.
    pub activity: Activity,
    /// The technicians at it.
    pub technicians: u32,
}

/// A job that has not ended.
#[derive(Clone, Debug, PartialEq)]
pub struct JobState {
    /// What it is for.
    pub kind: JobKind,
    /// Its asset.
    pub asset: AssetId,
    /// The other turbine of a swap.
    pub partner: Option<AssetId>,
    /// Its failure mode or service.
    pub task: Option<TaskId>,
    /// Its queue, if it needs vessels.
    pub queue: Option<QueueId>,
    /// The shift to which its work on site keeps.
    pub shift_h: Option<(f64, f64)>,
    /// When it was raised.
    pub raised: Time,
    /// The work that is left, tows apart.
    pub left_s: i64,
    /// The vessels that have taken it on.
    pub vessels: Convoy,
    /// Its spell of work, if one is going on.
    pub spell: Option<Spell>,
    /// Its last delay, until work resumes.
    pub delay: Option<(Wait, Option<Time>)>,
}

/// The farm as the facts so far leave it. Facts that name nothing known change nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FarmState {
    /// The time of the last fact.
    pub now: Time,
    /// When the run started.
    pub start: Time,
    /// Whether it has ended.
    pub has_ended: bool,
    /// Its terms.
    pub terms: RunTerms,
    /// The berths.
    pub berths: Vec<BerthState>,
    /// The anchors, each with the berths that it holds.
    pub anchors: Vec<(Point, Box<[BerthId]>)>,
    /// The anchors that have failed, until they are replaced.
    pub failed_anchors: BTreeSet<AnchorId>,
    /// The lines that are lost, each by its berth and number, with its anchor.
    pub lost_lines: BTreeMap<(BerthId, u32), AnchorId>,
    /// Where the floaters stand in their berths, and how their rotors are yawed.
    pub steering: SteeringState,
    /// The failure modes and services.
    pub tasks: Vec<TaskDefinition>,
    /// The classes of vessel.
    pub classes: Vec<ClassDefinition>,
    /// The vessels that each queue's jobs need.
    pub queues: Vec<Box<[String]>>,
    /// The shift to which each queue's work keeps, as its start and its length in hours.
    queue_shifts_h: Vec<Option<(f64, f64)>>,
    /// What each queue was last held for.
    queue_holds: BTreeMap<QueueId, Wait>,
    /// The name of each spare part, and the units in store.
    pub spares: Vec<(Box<str>, i64)>,
    /// The assets, turbines first.
    pub assets: Vec<AssetState>,
    /// The vessels.
    pub vessels: Vec<VesselState>,
    /// The open jobs.
    pub jobs: BTreeMap<JobId, JobState>,
    /// The thresholds of maintenance that are in force.
    pub thresholds: Option<Thresholds>,
    /// How many cycles of maintenance have opened.
    pub cycles: u32,
}

/// Changes the item with that id, if there is one.
fn edit<T>(items: &mut [T], id: impl Id, change: impl FnOnce(&mut T)) {
    if let Some(item) = items.get_mut(id.index()) {
        change(item);
    }
}

impl FarmState {
    /// What a job waits for: its own last delay, or else the hold on its queue.
    pub fn wait_of(&self, job: &JobState) -> Option<(Wait, Option<Time>)> {
        let station = self.assets.get(job.asset.index())?.station;
        let is_queued =
            job.vessels.is_empty() && job.spell.is_none() && !matches!(station, Station::Adrift(_));
        let hold = || self.queue_holds.get(&job.queue.filter(|_| is_queued)?);
        job.delay.or_else(|| hold().map(|&wait| (wait, None)))
    }

    /// The definition of a vessel's class.
    pub fn class_of(&self, vessel: VesselId) -> Option<&ClassDefinition> {
        self.classes.get(self.vessels.get(vessel.index())?.class.index())
    }

    /// Whether a turbine is moored at a berth, and gives anything.
    pub fn runs_at(&self, berth: BerthId) -> bool {
        let turbine = self.berths.get(berth.index()).and_then(|berth| berth.occupant);
        turbine.and_then(|of| self.assets.get(of.index())).is_some_and(|of| of.level > 0.0)
    }

    /// How many lines a berth lacks.
    pub fn lost_lines_at(&self, berth: BerthId) -> usize {
        self.lost_lines.range((berth, 0)..=(berth, u32::MAX)).count()
    }

    /// Where a place is. The hub is not on the farm's map.
    pub fn position(&self, place: Place) -> Option<Point> {
        match place {
            Place::Hub => None,
            Place::Berth(berth) => self.berths.get(berth.index()).map(|berth| berth.at),
            Place::Asset(asset) => {
                let AssetDefinition { x_m, y_m, .. } = self.assets.get(asset.index())?.definition;
                Some(Point { x_m, y_m })
            }
        }
    }

    fn define(&mut self, record: &Record) {
        match record.fact {
            Fact::RunStarted(ref terms) => {
                (self.terms, self.start) = ((**terms).clone(), record.time)
            }
            Fact::RunEnded {} => self.has_ended = true,
            Fact::ThresholdsSet { repair_from, replace_from, aged_parts } => {
                self.thresholds = Some(Thresholds { repair_from, replace_from, aged_parts })
            }
            Fact::CycleOpened { .. } => self.cycles += 1,
            Fact::BerthLaid { x_m, y_m, .. } => {
                self.berths.push(BerthState {
                    at: Point { x_m, y_m },
                    occupant: None,
                    is_cleared: false,
                });
            }
            Fact::AnchorLaid { x_m, y_m, ref berths, .. } => {
                self.anchors.push((Point { x_m, y_m }, berths.clone()));
            }
            Fact::TaskDefined(ref task) => self.tasks.push((**task).clone()),
            Fact::ClassDefined(ref class) => self.classes.push((**class).clone()),
            Fact::QueueDefined { ref needs, shift_h, .. } => {
                self.queues.push(needs.clone());
                self.queue_shifts_h.push(shift_h);
            }
            Fact::QueueHeld { queue, wait, .. } if queue.index() < self.queues.len() => {
                self.queue_holds.insert(queue, wait);
            }
            Fact::SpareStocked { ref name, stock, .. } => {
                self.spares.push((name.clone(), stock.into()))
            }
            Fact::VesselListed { class, .. } => {
                self.vessels.push(VesselState {
                    class,
                    whereabouts: Whereabouts::default(),
                    jobs: Vec::new(),
                    is_withdrawn: false,
                });
            }
            Fact::VesselWithdrawn { vessel, .. } => {
                edit(&mut self.vessels, vessel, |vessel| vessel.is_withdrawn = true)
            }
            Fact::VesselReturned { vessel } => {
                edit(&mut self.vessels, vessel, |vessel| vessel.is_withdrawn = false)
            }
            Fact::AssetInstalled(ref definition) => {
                self.assets.push(AssetState {
                    definition: (**definition).clone(),
                    station: Station::Fixed,
                    level: 1.0,
                    reason: None,
                    fatigue: 0.0,
                    turbulence: 0.0,
                });
                if let (AssetKind::Turbine, Some(berth)) = (definition.asset_kind, definition.berth)
                {
                    self.place_turbine(definition.asset, Station::Moored(berth));
                }
            }
            _ => {}
        }
    }

    fn place_turbine(&mut self, turbine: AssetId, station: Station) {
        let Some(asset) = self.assets.get_mut(turbine.index()) else { return };
        if let Station::Moored(berth) = std::mem::replace(&mut asset.station, station) {
            edit(&mut self.berths, berth, |berth| berth.occupant = None);
        }
        if let Station::Moored(berth) = station {
            edit(&mut self.berths, berth, |berth| berth.occupant = Some(turbine));
        }
    }

    fn follow_assets(&mut self, fact: &Fact) {
        let mut set_level = |asset, level, reason| {
            edit(&mut self.assets, asset, |asset| (asset.level, asset.reason) = (level, reason));
        };
        match *fact {
            Fact::Stopped { asset, reason, .. } => set_level(asset, 0.0, Some(reason)),
            Fact::Derated { asset, reason, level, .. } => set_level(asset, level, Some(reason)),
            Fact::Restored { asset } => set_level(asset, 1.0, None),
            Fact::Produced { turbine, fatigue, turbulence, .. } => {
                edit(&mut self.assets, turbine, |a| {
                    (a.fatigue, a.turbulence) = (fatigue, turbulence)
                });
            }
            Fact::Replaced { turbine, .. } => {
                edit(&mut self.assets, turbine, |a| (a.fatigue, a.turbulence) = (0.0, 0.0));
            }
            Fact::Unmoored { turbine, berth, .. } => {
                self.place_turbine(turbine, Station::Adrift(Place::Berth(berth)));
            }
            Fact::Moored { turbine, berth, .. } => {
                self.place_turbine(turbine, Station::Moored(berth))
            }
            Fact::Decommissioned { turbine } => {
                let station = self.assets.get(turbine.index()).map(|asset| asset.station);
                if let Some(Station::Moored(berth)) = station {
                    edit(&mut self.berths, berth, |berth| berth.is_cleared = true);
                }
                self.place_turbine(turbine, Station::Gone);
            }
            Fact::Arrived { vessel } => {
                let passage = self.vessels.get(vessel.index()).and_then(|v| v.whereabouts.passage);
                if let Some((turbine, to)) =
                    passage.and_then(|passage| Some((passage.towing?, passage.to)))
                {
                    self.place_turbine(turbine, Station::Adrift(to));
                }
            }
            Fact::SpareTaken { spare, .. } => edit(&mut self.spares, spare, |spare| spare.1 -= 1),
            Fact::SpareDelivered { spare, units } => {
                edit(&mut self.spares, spare, |spare| spare.1 += i64::from(units));
            }
            _ => {}
        }
    }

    fn follow_moorings(&mut self, fact: &Fact) {
        match *fact {
            Fact::AnchorFailed { anchor } => _ = self.failed_anchors.insert(anchor),
            Fact::LineLost { berth, line, anchor } => {
                _ = self.lost_lines.insert((berth, line), anchor)
            }
            Fact::MooringsMended { anchor, .. } => {
                self.failed_anchors.remove(&anchor);
                self.lost_lines.retain(|_, own| *own != anchor);
            }
            _ => {}
        }
    }

    fn follow_vessels(&mut self, record: &Record) {
        let concerned = match &record.fact {
            Fact::HireStarted { vessel, .. }
            | Fact::HireEnded { vessel }
            | Fact::Departed { vessel, .. }
            | Fact::Arrived { vessel } => std::slice::from_ref(vessel),
            Fact::WorkStarted { vessels, .. } | Fact::WorkStopped { vessels, .. } => vessels,
            _ => &[],
        };
        for &vessel in concerned {
            edit(&mut self.vessels, vessel, |vessel| vessel.whereabouts.apply(&record.fact));
        }
    }

    fn follow_jobs(&mut self, record: &Record) -> Option<()> {
        match record.fact {
            Fact::JobRaised {
                job, job_kind: kind, asset, partner, task, queue, work_s, ..
            } => {
                let (raised, left_s, vessels) = (record.time, work_s, Convoy::new());
                let state = JobState {
                    kind,
                    asset,
                    partner,
                    task,
                    queue,
                    shift_h: queue.and_then(|queue| *self.queue_shifts_h.get(queue.index())?),
                    raised,
                    left_s,
                    vessels,
                    spell: None,
                    delay: None,
                };
                self.jobs.insert(job, state);
            }
            Fact::Assigned { job, vessel } => {
                self.jobs.get_mut(&job)?.vessels.push(vessel);
                self.vessels.get_mut(vessel.index())?.jobs.push(job);
            }
            Fact::Delayed { job, wait, until } => {
                self.jobs.get_mut(&job)?.delay = Some((wait, until))
            }
            Fact::WorkStarted { job, activity, technicians, .. } => {
                let job = self.jobs.get_mut(&job)?;
                (job.spell, job.delay) =
                    (Some(Spell { since: record.time, activity, technicians }), None);
            }
            Fact::WorkStopped { job, worked_s, .. } => {
                let job = self.jobs.get_mut(&job)?;
                (job.spell, job.left_s) = (None, job.left_s.saturating_sub(worked_s));
            }
            Fact::SetAside { job } => self.release_vessels(job),
            Fact::JobDone { job } | Fact::JobCancelled { job } => {
                self.release_vessels(job);
                self.jobs.remove(&job);
            }
            _ => {}
        }
        Some(())
    }

    fn release_vessels(&mut self, job: JobId) {
        for vessel in
            self.jobs.get_mut(&job).map(|job| std::mem::take(&mut job.vessels)).unwrap_or_default()
        {
            edit(&mut self.vessels, vessel, |vessel| vessel.jobs.retain(|&other| other != job));
        }
    }
}

impl Fold for FarmState {
    fn apply(&mut self, record: &Record) {
        self.now = record.time;
        self.define(record);
        // Before the vessels, as an arrival needs the passage that it ends.
        self.follow_assets(&record.fact);
        self.follow_moorings(&record.fact);
        self.steering.follow(record, self.berths.len());
        self.follow_vessels(record);
        self.follow_jobs(record);
    }
}

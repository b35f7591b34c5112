//! Why an asset gives less than it could, and which outage each loss belongs to.

use smallvec::SmallVec;
use windmoor_replays::terms::{Reason, Wait};
use windmoor_replays::{AssetId, Fact, FactId, JobId, TaskId};
use windmoor_worlds::schema::{Ageing, Venue};

use super::Asset;
use crate::farm::Farm;
use crate::job::{Jobs, Status};

/// What imposes an outage. An asset has at most one from each source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    /// The open jobs of the clock with this index.
    Clock(usize),
    /// Work on the asset or near it.
    Work(JobId),
    /// A cable or a substation on its way to shore.
    Network(AssetId),
    /// The berth on a cable's shore side has no turbine.
    Unmoored,
    /// Its berth lacks a mooring line.
    Moorings,
    /// The end of its life.
    WornOut,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outage {
    /// The share of the output that it leaves.
    pub(crate) keeps: f64,
    pub(crate) reason: Reason,
    pub(crate) job: Option<JobId>,
    pub(crate) task: Option<TaskId>,
    /// What its end is waiting for now.
    pub(crate) wait: Wait,
    /// Whether its job is for the quay, and so waits for whatever the tow waits for.
    pub(crate) follows_tow: bool,
}

/// What an outage has cost while waiting for one thing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loss {
    pub(crate) wait: Wait,
    pub(crate) down_s: i64,
    pub(crate) energy_j: i64,
    pub(crate) value: f64,
}

/// An outage, with its losses that have not been booked.
#[derive(Clone, Debug)]
pub(crate) struct OpenOutage {
    pub(crate) source: Source,
    pub(crate) outage: Outage,
    pub(crate) cause: FactId,
    pub(crate) losses: SmallVec<[Loss; 4]>,
}

impl Asset {
    /// The outage to blame: the oldest full stop, or else the oldest.
    pub(crate) fn main_outage(&self) -> Option<&Outage> {
        let mut outages = self.outages.iter().map(|open| &open.outage);
        outages.clone().find(|outage| outage.keeps == 0.0).or_else(|| outages.next())
    }

    /// What facts say of its output.
    fn output(&self) -> (f64, Option<(Reason, Option<JobId>)>) {
        (self.level, self.main_outage().map(|main| (main.reason, main.job)))
    }
}

impl Farm<'_, '_> {
    /// Brings an asset's ages, and a turbine's meter, up to now.
    #[inline]
    pub(crate) fn settle(&mut self, asset: AssetId) {
        let (now, state) = (self.story.now(), &mut self.assets[asset]);
        let elapsed_s = now - std::mem::replace(&mut state.settled, now);
        if elapsed_s == 0 || state.is_gone {
            return;
        }
        state.ages[Ageing::Calendar as usize] += elapsed_s;
        if state.level > 0.0 {
            state.ages[Ageing::Operating as usize] += elapsed_s;
        }
        if self.model.is_turbine(asset) {
            self.run_meter(asset, elapsed_s);
        }
    }

    /// Imposes, changes or lifts the outage from one source.
    pub(crate) fn set_outage(
        &mut self,
        asset: AssetId,
        source: Source,
        outage: Option<Outage>,
        cause: FactId,
    ) {
        let state = &self.assets[asset];
        let place = state.outages.iter().position(|open| open.source == source);
        if state.is_gone || place.map(|place| state.outages[place].outage) == outage {
            return;
        }
        let before = state.output();
        self.settle(asset);
        if let Some(place) = place {
            self.book_losses(asset, place);
        }
        let state = &mut self.assets[asset];
        match (place, outage) {
            (Some(place), Some(outage)) => {
                let open = &mut state.outages[place];
                (open.outage, open.cause) = (outage, cause);
            }
            (Some(place), None) if place + 1 == state.outages.len() => {
                state.outages.truncate(place)
            }
            (Some(place), None) => drop(state.outages.remove(place)),
            (None, Some(outage)) => {
                state.outages.push(OpenOutage { source, outage, cause, losses: SmallVec::new() })
            }
            (None, None) => {}
        }
        state.level = state.outages.iter().map(|open| open.outage.keeps).product();
        let (level, blame) = state.output();
        if (level, blame) == before {
            return;
        }
        let fact = match blame {
            Some((reason, job)) if level == 0.0 => Fact::Stopped { asset, reason, job },
            Some((reason, job)) => Fact::Derated { asset, reason, job, level },
            None => Fact::Restored { asset },
        };
        let told = self.story.tell(cause, fact);
        if !self.model.is_turbine(asset) {
            self.pass_on(asset, told);
        } else if (level > 0.0) != (before.0 > 0.0) {
            self.set_rotor(self.turbines[asset].berth, level > 0.0, told);
        }
        if level != before.0 {
            self.set_alarms(asset);
        }
    }

    /// Notes what the outages that `job` will end are waiting for now.
    pub(crate) fn set_outage_wait(
        &mut self,
        asset: AssetId,
        (job, is_tow): (JobId, bool),
        wait: Wait,
    ) {
        let changes = |open: &OpenOutage, jobs: &Jobs| {
            let Outage { job: own, follows_tow, reason, .. } = open.outage;
            // A tow that came for other work does not end the wait for a part.
            let has_spare = || {
                own.and_then(|own| jobs.get(own))
                    .is_none_or(|own| own.status != Status::AwaitingSpare)
            };
            open.outage.wait != wait
                && reason != Reason::Network
                && (own == Some(job) || (is_tow && follows_tow && has_spare()))
        };
        if self.assets[asset].outages.iter().any(|open| changes(open, &self.hub.jobs)) {
            self.settle(asset);
            for open in &mut self.assets[asset].outages {
                if changes(open, &self.hub.jobs) {
                    open.outage.wait = wait;
                }
            }
        }
    }

    /// Works out anew what one clock's open jobs cost an asset, and what its part's others do.
    pub(crate) fn reassess(&mut self, asset: AssetId, clock: usize, cause: FactId) {
        let (model, asset_type) = (self.model, self.model.type_of(asset));
        let task = model.clock(asset, clock).1;
        let part = task.part.filter(|_| task.failure().is_some());
        let redundant = part.map_or(0, |part| asset_type.redundant_units[part]);
        if redundant == 0 {
            return self.impose(asset, clock, true, cause);
        }
        let of_the_part = |&index: &usize| {
            let other = model.clock(asset, index).1;
            other.part == part && other.failure().is_some()
        };
        let clocks = (0..asset_type.clocks.len()).filter(of_the_part);
        let failed =
            clocks.clone().filter(|&index| !self.assets[asset].clocks[index].jobs.is_empty());
        let units_down = failed
            .fold(0_u128, |units, index| units | 1 << asset_type.clocks[index].unit)
            .count_ones();
        for index in clocks {
            self.impose(asset, index, units_down > redundant, cause);
        }
    }

    fn impose(&mut self, asset: AssetId, clock: usize, is_felt: bool, cause: FactId) {
        let task = self.model.clock(asset, clock).1;
        if task.keeps == 1.0 {
            return;
        }
        let jobs = &self.assets[asset].clocks[clock].jobs;
        let outage = jobs.front().filter(|_| is_felt).map(|&first| Outage {
            keeps: if jobs.len() == 1 {
                task.keeps
            } else {
                libm::pow(task.keeps, jobs.len() as f64)
            },
            follows_tow: task.work().at == Venue::Port,
            ..self.hub.jobs[first].outage()
        });
        self.set_outage(asset, Source::Clock(clock), outage, cause);
    }
}

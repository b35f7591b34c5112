//! A vessel: boat, barge, crane ship or tug. Its class says which.
//!
//! It serves jobs in one of two ways. It stays with one job through all its steps, perhaps in a
//! convoy ([`attend`]), or it makes a trip on which it drops several teams ([`trip`]).

mod attend;
mod billing;
mod passage;
mod plan;
mod trip;

use bevy_ecs::prelude::*;
use windmoor_engine::Time;
use windmoor_replays::terms::{JobKind, Place};
use windmoor_replays::{ClassId, Fact, FactId, Id, JobId, VesselId};

pub(crate) use self::plan::Plan;
use crate::Event;
use crate::farm::{Farm, Stage};
use crate::hub::{Hub, Payee};
use crate::model::Class;
use crate::story::RUN_STARTED;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Contract {
    Off,
    /// It is being mobilised.
    Called {
        arrives: Time,
    },
    On {
        started: FactId,
        until: Option<Time>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Motion {
    /// It has nothing to do, and the hub knows.
    Idle,
    /// It waits for a window, a team or technicians.
    Waiting,
    Working,
    Sailing {
        to: Place,
    },
    Towing {
        to: Place,
    },
}

#[derive(Clone, Debug)]
enum Mission {
    /// None: it is idle, or on its way home.
    Unassigned,
    Job(JobId),
    Trip(Box<trip::Trip>),
}

#[derive(Component, Clone, Debug)]
pub(crate) struct Vessel {
    pub(crate) class: ClassId,
    pub(crate) contract: Contract,
    /// The fact that took it out of service, while it is out.
    pub(crate) withdrawn: Option<FactId>,
    /// The fact on whose account it acts.
    pub(crate) cause: FactId,
    /// Where it is, or where it last was.
    place: Place,
    motion: Motion,
    mission: Mission,
    /// Technicians aboard from the hub's pool.
    technicians: u32,
    bill: billing::Bill,
}

impl Vessel {
    pub(crate) fn new(class: ClassId, now: Time) -> Self {
        Self {
            class,
            contract: Contract::Off,
            withdrawn: None,
            cause: RUN_STARTED,
            place: Place::Hub,
            motion: Motion::Idle,
            mission: Mission::Unassigned,
            technicians: 0,
            bill: billing::Bill::new(now),
        }
    }

    /// When its hire runs out.
    fn hired_until(&self) -> Option<Time> {
        match self.contract {
            Contract::On { until, .. } => until,
            Contract::Off | Contract::Called { .. } => None,
        }
    }
}

/// The system for [`Event::Enlist`]: the only one that adds an entity.
pub(crate) fn enlist(
    (InMut(stage), In(class)): (InMut<Stage>, In<ClassId>),
    mut hub: Single<&mut Hub>,
    mut commands: Commands,
) {
    let Stage { roster, story, .. } = stage;
    let vessel = VesselId::from_index(roster.vessels.len());
    roster.vessels.push(commands.spawn(Vessel::new(class, story.now())).id());
    story.tell(None, Fact::VesselListed { vessel, class });
    hub.fleets[class.index()].free.push(vessel);
    story.soon(Event::Dispatch);
}

impl<'a> Farm<'a, '_> {
    #[inline]
    pub(crate) fn class_of(&self, vessel: VesselId) -> &'a Class {
        self.model.class(self.vessels[vessel].class)
    }

    /// Acts when a vessel's timer runs out: it has arrived, or has waited long enough.
    pub(crate) fn wake_vessel(&mut self, vessel: VesselId) {
        let state = &self.vessels[vessel];
        let has_sailed = matches!(state.motion, Motion::Sailing { .. });
        if let Mission::Job(job) = state.mission {
            if has_sailed {
                for place in 0..self.hub.jobs[job].vessels.len() {
                    self.arrive(self.hub.jobs[job].vessels[place]);
                }
            }
            return self.attend(job);
        }
        let is_on_trip = matches!(state.mission, Mission::Trip(_));
        if has_sailed {
            self.arrive(vessel);
        }
        if is_on_trip { self.continue_trip(vessel) } else { self.head_home(vessel) }
    }

    fn take_off_free_list(&mut self, vessel: VesselId) {
        let free = &mut self.hub.fleets[self.vessels[vessel].class.index()].free;
        if let Some(place) = free.iter().rposition(|&other| other == vessel) {
            free.remove(place);
        }
    }

    /// Makes a free vessel one of a job's convoy.
    pub(crate) fn put_to_job(&mut self, vessel: VesselId, id: JobId) {
        self.take_off_free_list(vessel);
        let (job, as_needed) = (&self.hub.jobs[id], self.class_of(vessel).is_hired_as_needed());
        // A charter's cost is shared by many repairs, so only great jobs are billed apart.
        let is_billed_apart = as_needed || !matches!(job.kind, JobKind::Repair | JobKind::Service);
        let (errand, raised) = (is_billed_apart.then(|| Payee::job(job)), job.raised);
        self.set_errand(vessel, errand);
        if as_needed {
            self.start_hire(vessel, None, raised);
        }
        let state = &mut self.vessels[vessel];
        (state.mission, state.motion, state.cause) = (Mission::Job(id), Motion::Waiting, raised);
    }

    fn is_due_off_hire(&self, vessel: VesselId) -> bool {
        self.class_of(vessel).is_hired_as_needed()
            || self.vessels[vessel].withdrawn.is_some()
            || self.vessels[vessel].hired_until().is_some_and(|until| until <= self.now())
    }

    /// Frees a vessel that is not under way: for another job if its hire allows, else to go home.
    pub(crate) fn release_vessel(&mut self, vessel: VesselId) {
        let state = &mut self.vessels[vessel];
        (state.mission, state.motion) = (Mission::Unassigned, Motion::Waiting);
        if state.place == Place::Hub || self.is_due_off_hire(vessel) {
            return self.head_home(vessel);
        }
        self.make_free(vessel);
    }

    fn make_free(&mut self, vessel: VesselId) {
        let (class, state) = (self.class_of(vessel), &mut self.vessels[vessel]);
        state.motion = Motion::Idle;
        self.hub.fleets[state.class.index()].free.push(vessel);
        if state.place != Place::Hub || class.may_be_released_early() {
            self.story.soon(Event::StandDown(vessel));
        }
        self.ask_for_dispatch();
    }

    /// Acts on a vessel that the hub has had its chance to use, and has not.
    pub(crate) fn stand_down(&mut self, vessel: VesselId) {
        let (class, state) = (self.class_of(vessel), &self.vessels[vessel]);
        if state.motion != Motion::Idle || state.contract == Contract::Off {
            return;
        }
        if class.may_be_released_early() && !self.has_work_for(state.class) {
            if let Contract::On { until, .. } = &mut self.vessels[vessel].contract {
                *until = Some(self.story.now());
            }
            self.recall(vessel);
        } else if state.place != Place::Hub && !class.spec.stays_offshore {
            self.take_off_free_list(vessel);
            self.head_home(vessel);
        } else {
            self.set_errand(vessel, None);
            self.carry(vessel, 0);
        }
    }

    /// Lets a vessel know that its hire has run out. One that is busy finds out when it is done.
    pub(crate) fn recall(&mut self, vessel: VesselId) {
        let state = &self.vessels[vessel];
        match (&state.mission, state.motion) {
            (_, Motion::Idle) => {
                self.take_off_free_list(vessel);
                self.head_home(vessel);
            }
            (&Mission::Job(job), Motion::Waiting) => {
                self.story.soon(Event::Vessel(self.hub.jobs[job].vessels[0]))
            }
            _ => {}
        }
    }

    fn head_home(&mut self, vessel: VesselId) {
        if self.vessels[vessel].place != Place::Hub {
            return self.sail_home(&[vessel]);
        }
        self.carry(vessel, 0);
        self.set_errand(vessel, None);
        if self.is_due_off_hire(vessel) {
            self.vessels[vessel].motion = Motion::Idle;
            self.end_hire(vessel);
            self.ask_for_dispatch();
        } else {
            self.make_free(vessel);
        }
    }

    /// Whether the pool, with those aboard already, can make up a team.
    pub(crate) fn can_crew(&self, vessel: VesselId, team: u32) -> bool {
        team == 0
            || self.class_of(vessel).spec.own_technicians
            || team <= self.hub.technicians + self.vessels[vessel].technicians
    }

    /// Takes technicians from the pool or gives them back, until `team` are aboard.
    #[inline]
    pub(crate) fn carry(&mut self, vessel: VesselId, team: u32) {
        if self.model.world.hub.technicians.is_none() || self.class_of(vessel).spec.own_technicians
        {
            return;
        }
        let aboard = std::mem::replace(&mut self.vessels[vessel].technicians, team);
        self.hub.technicians = self.hub.technicians + aboard - team;
        if team < aboard {
            for lead in std::mem::take(&mut self.hub.short_of_crew) {
                let state = &self.vessels[lead];
                let leads = matches!(state.mission, Mission::Job(job) if self.hub.jobs[job].vessels[0] == lead);
                if leads && state.motion == Motion::Waiting {
                    self.story.soon(Event::Vessel(lead));
                }
            }
            self.ask_for_dispatch();
        }
    }
}

//! A vessel does one thing at a time, and every job is done in full or reported open.

use super::{Invariants, Verdict, ensure};
use crate::state::Station;
use crate::terms::{Activity, JobKind, Place};
use crate::{AssetId, Fact, Id, JobId, Record, VesselId};

impl Invariants {
    /// A vessel that is out of service starts nothing new.
    fn check_service(&self, fact: &Fact) -> Verdict {
        match *fact {
            Fact::VesselCalled { vessel, .. }
            | Fact::HireStarted { vessel, .. }
            | Fact::Assigned { vessel, .. }
            | Fact::VesselWithdrawn { vessel, .. } => {
                ensure!(!self.vessel(vessel)?.is_withdrawn, "vessel {vessel} is out of service");
            }
            Fact::VesselReturned { vessel } => {
                ensure!(self.vessel(vessel)?.is_withdrawn, "vessel {vessel} never left service");
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn check_vessels(&self, record: &Record) -> Verdict {
        self.check_service(&record.fact)?;
        match record.fact {
            Fact::VesselListed { vessel, class } => {
                ensure!(vessel.index() == self.farm.vessels.len(), "vessels are numbered in order");
                ensure!(class.index() < self.farm.classes.len(), "there is no class {class}");
            }
            Fact::VesselCalled { vessel, .. } => {
                ensure!(
                    !self.vessel(vessel)?.whereabouts.on_hire,
                    "vessel {vessel} is called while on hire"
                );
                ensure!(!self.farm.jobs.is_empty(), "vessel {vessel} is called with no job open");
            }
            Fact::HireStarted { vessel, .. } => {
                ensure!(
                    !self.vessel(vessel)?.whereabouts.on_hire,
                    "vessel {vessel} is hired twice"
                );
            }
            Fact::HireEnded { vessel } => {
                let state = self.vessel(vessel)?;
                let at = &state.whereabouts;
                let is_home = at.on_hire && at.place == Place::Hub && at.passage.is_none();
                ensure!(
                    is_home && state.jobs.is_empty(),
                    "vessel {vessel} goes off hire while it is out"
                );
            }
            Fact::Departed { vessel, to, arrives, towing } => {
                self.check_departure(vessel, (to, arrives - record.time), towing)?;
            }
            Fact::Arrived { vessel } => {
                let due = self.vessel(vessel)?.whereabouts.passage.map(|passage| passage.arrives);
                ensure!(due == Some(record.time), "vessel {vessel} is not due to arrive now");
            }
            _ => {}
        }
        Ok(())
    }

    fn drops_teams(&self, vessel: VesselId) -> bool {
        self.farm.class_of(vessel).is_some_and(|class| class.drops_teams)
    }

    fn check_departure(
        &self,
        vessel: VesselId,
        (to, passage_s): (Place, i64),
        towing: Option<AssetId>,
    ) -> Verdict {
        let at = &self.vessel(vessel)?.whereabouts;
        ensure!(at.on_hire, "vessel {vessel} sails while off hire");
        ensure!(at.passage.is_none(), "vessel {vessel} sets out while on passage");
        let is_voyage = (at.place == Place::Hub) != (to == Place::Hub);
        let least_s =
            self.farm.class_of(vessel).filter(|_| is_voyage).map_or(0, |class| class.voyage_s);
        ensure!(passage_s >= least_s, "vessel {vessel} sails faster than it can");
        let Some(turbine) = towing else {
            let may_leave = at.spells == 0 || (self.drops_teams(vessel) && to != Place::Hub);
            ensure!(may_leave, "vessel {vessel} sails away from its work");
            return Ok(());
        };
        let lies_here = self.asset(turbine)?.station == Station::Adrift(at.place);
        ensure!(lies_here, "the tow of turbine {turbine} does not start where it lies");
        let bound_for = |asset: AssetId| {
            let mut passages = self.farm.vessels.iter().filter_map(|of| of.whereabouts.passage);
            passages.find(|passage| passage.towing == Some(asset)).map(|passage| passage.to)
        };
        let with_slots = self.farm.assets.iter().filter(|other| {
            let Station::Adrift(place) = other.station else { return false };
            let other = other.definition.asset;
            other != turbine && bound_for(other).unwrap_or(place) == Place::Hub
        });
        let has_room = to != Place::Hub || with_slots.count() < self.farm.terms.quay_slots as usize;
        ensure!(has_room, "turbine {turbine} is towed to a full quay");
        Ok(())
    }

    pub(super) fn check_jobs(&mut self, record: &Record) -> Verdict {
        match record.fact {
            Fact::JobRaised { job, asset, partner, .. } => {
                ensure!(job.index() == self.jobs_raised, "jobs are numbered in order");
                self.jobs_raised += 1;
                self.asset(asset).and(self.asset(partner.unwrap_or(asset)))?;
            }
            Fact::Assigned { job, vessel } => self.check_assignment(job, vessel)?,
            Fact::WorkStarted { job, activity, ref vessels, technicians } => {
                self.check_spell(job, activity, vessels)?;
                self.technicians_at_work += self.pooled(vessels, technicians)?;
                let pool = self.farm.terms.technicians.map_or(u64::MAX, u64::from);
                ensure!(
                    self.technicians_at_work <= pool,
                    "more technicians are at work than there are"
                );
            }
            Fact::WorkStopped { job, ref vessels, worked_s } => {
                let open = self.job(job)?;
                let spell = open.spell.ok_or(format!("no work on job {job} is going on"))?;
                let most_s = (record.time - spell.since).min(open.left_s);
                ensure!(
                    (0..=most_s).contains(&worked_s),
                    "job {job} cannot have had {worked_s} s of work"
                );
                let returning = self.pooled(vessels, spell.technicians)?;
                self.technicians_at_work = self.technicians_at_work.saturating_sub(returning);
            }
            Fact::SetAside { job } | Fact::JobCancelled { job } | Fact::JobDone { job } => {
                let open = self.job(job)?;
                ensure!(open.spell.is_none(), "job {job} is left in the middle of a spell");
                let is_done = matches!(record.fact, Fact::JobDone { .. });
                ensure!(
                    !is_done || open.left_s == 0,
                    "job {job} ends with {} s of work left",
                    open.left_s
                );
                // A turbine at the quay stays in the hands of its tow.
                let lies_adrift = matches!(self.asset(open.asset)?.station, Station::Adrift(_));
                if is_done || !lies_adrift {
                    self.holders.retain(|_, holder| *holder != job);
                }
            }
            Fact::JobLeftOpen { job } => {
                self.job(job)?;
                ensure!(self.left_open.insert(job), "job {job} is reported open twice");
            }
            Fact::RunEnded {} => {
                let unreported = self.farm.jobs.keys().find(|job| !self.left_open.contains(job));
                unreported.map_or(Ok(()), |job| {
                    Err(format!("job {job} neither ends nor is reported open"))
                })?;
            }
            _ => {}
        }
        Ok(())
    }

    /// How many of a spell's technicians are of the hub's pool.
    fn pooled(&self, vessels: &[VesselId], technicians: u32) -> Verdict<u64> {
        let Some(class) = vessels.first().and_then(|&lead| self.farm.class_of(lead)) else {
            return Ok(0);
        };
        ensure!(class.seats.is_none_or(|seats| technicians <= seats), "a team has too few seats");
        Ok(if class.own_technicians { 0 } else { technicians.into() })
    }

    fn check_assignment(&mut self, job: JobId, vessel: VesselId) -> Verdict {
        let (open, state) = (self.job(job)?, self.vessel(vessel)?);
        ensure!(state.whereabouts.on_hire, "vessel {vessel} is sent while off hire");
        let has_room =
            state.jobs.is_empty() || (self.drops_teams(vessel) && !state.jobs.contains(&job));
        ensure!(has_room, "vessel {vessel} is sent to two jobs");
        for asset in [Some(open.asset), open.partner].into_iter().flatten() {
            let holder = *self.holders.entry(asset).or_insert(job);
            ensure!(holder == job, "jobs {holder} and {job} both have asset {asset} in hand");
        }
        Ok(())
    }

    fn check_spell(&self, job: JobId, activity: Activity, vessels: &[VesselId]) -> Verdict {
        let open = self.job(job)?;
        ensure!(open.spell.is_none(), "job {job} is worked on twice at once");
        ensure!(*open.vessels == *vessels, "job {job} is worked by vessels that were not sent");
        let is_ashore = matches!(activity, Activity::Remote | Activity::Quay);
        ensure!(vessels.is_empty() == is_ashore, "job {job} has the wrong vessels for {activity}");
        let site = match self.asset(open.asset)?.station {
            Station::Moored(berth) => Some(Place::Berth(berth)),
            Station::Adrift(place) => Some(place),
            Station::Fixed => Some(Place::Asset(open.asset)),
            Station::Gone => None,
        };
        ensure!(
            activity != Activity::Quay || site == Some(Place::Hub),
            "job {job} is not at the quay"
        );
        for &vessel in vessels {
            let at = &self.vessel(vessel)?.whereabouts;
            let is_there = open.kind == JobKind::Swap || Some(at.place) == site;
            ensure!(at.passage.is_none() && is_there, "vessel {vessel} is not at job {job}");
            ensure!(
                at.spells == 0 || self.drops_teams(vessel),
                "vessel {vessel} works two jobs at once"
            );
        }
        Ok(())
    }
}

//! Looking back over the facts so far.

use std::collections::HashMap;

use indexmap::IndexSet;
use windmoor_engine::Time;
use windmoor_replays::results::{Tally, Unit};
use windmoor_replays::terms::{Account, Activity, JobKind};
use windmoor_replays::{
    Agent, AssetId, Fact, FactId, FarmState, Id, JobId, QueueId, Record, narrate,
};
use windmoor_studies::audit::Stepper;

use crate::console::facts;
use crate::console::figures::{figure, grouped};

pub(super) struct Past<'a> {
    pub(super) facts: &'a [Record],
    /// The farm now, less what would be untrue of an earlier fact.
    pub(super) names: FarmState,
    /// The time that has been reached, which may be later than the last fact.
    pub(super) now: Time,
    raisings: HashMap<JobId, &'a Record>,
}

pub(super) fn money(cents: i128) -> String {
    grouped(cents as f64 / 100.0, 0)
}

impl<'a> Past<'a> {
    pub(super) fn new(stepper: &'a Stepper) -> Self {
        let (facts, mut names) = (stepper.facts(), stepper.farm().clone());
        names.vessels.iter_mut().for_each(|vessel| vessel.whereabouts.passage = None);
        let raisings = facts.iter().filter_map(|record| match record.fact {
            Fact::JobRaised { job, .. } => Some((job, record)),
            _ => None,
        });
        Self { facts, names, now: stepper.now(), raisings: raisings.collect() }
    }

    pub(super) fn get(&self, fact: FactId) -> Option<&'a Record> {
        self.facts.get(fact.index())
    }

    pub(super) fn line(&self, record: &Record) -> String {
        format!("  {}", facts::line(record, &narrate(&record.fact, &self.names)))
    }

    /// The fact of a job's raising.
    pub(super) fn raising(&self, job: JobId) -> Option<&'a Record> {
        self.raisings.get(&job).copied()
    }

    pub(super) fn queue_of(&self, job: JobId) -> Option<QueueId> {
        match self.raising(job)?.fact {
            Fact::JobRaised { queue, .. } => queue,
            _ => None,
        }
    }

    /// The facts from a job's raising on.
    pub(super) fn since_raising(&self, job: JobId) -> &'a [Record] {
        self.raising(job).map_or(&[], |raised| &self.facts[raised.id.index()..])
    }

    /// Whether a fact names an agent, or belongs to a job for it.
    pub(super) fn concerns(&self, record: &Record, agent: Agent) -> bool {
        let is_its_job = || {
            let raised = record.fact.job().and_then(|job| self.raising(job));
            raised.is_some_and(|raised| raised.fact.agents().contains(&agent))
        };
        record.fact.agents().contains(&agent) || (agent != Agent::Hub && is_its_job())
    }

    /// The facts that are `wanted` and concern an agent, if one is given. The latest is first.
    pub(super) fn latest(
        &self,
        agent: Option<Agent>,
        wanted: impl Fn(&Fact) -> bool,
    ) -> impl Iterator<Item = &'a Record> {
        self.facts.iter().rev().filter(move |record| {
            wanted(&record.fact) && agent.is_none_or(|agent| self.concerns(record, agent))
        })
    }

    /// The last time before fact number `before` that the hub held a queue.
    pub(super) fn last_hold(&self, of: QueueId, before: usize) -> Option<&'a Record> {
        let mut earlier = self.facts[..before.min(self.facts.len())].iter().rev();
        earlier.find(|record| matches!(record.fact, Fact::QueueHeld { queue, .. } if queue == of))
    }

    fn asset_and_kind(&self, job: JobId) -> Option<(AssetId, JobKind)> {
        match self.raising(job)?.fact {
            Fact::JobRaised { asset, job_kind, .. } => Some((asset, job_kind)),
            _ => None,
        }
    }

    /// The facts from a job's raising to its end.
    fn while_open(&self, job: JobId) -> impl Iterator<Item = &'a Record> {
        self.since_raising(job).iter().take_while(move |record| {
            !matches!(record.fact, Fact::JobDone { job: ended } | Fact::JobCancelled { job: ended } if ended == job)
        })
    }

    /// The jobs that were worked on at the quay, if this one is a tow.
    pub(super) fn done_at_quay(&self, tow: JobId) -> IndexSet<JobId> {
        let Some((turbine, JobKind::Tow)) = self.asset_and_kind(tow) else {
            return IndexSet::new();
        };
        let spells = self.while_open(tow).filter_map(|record| match record.fact {
            Fact::WorkStarted { job, activity: Activity::Quay, .. } => Some(job),
            _ => None,
        });
        spells.filter(|&job| self.asset_and_kind(job).is_some_and(|of| of.0 == turbine)).collect()
    }

    /// The tow that a job called for, or on whose visit to the quay it was worked on.
    pub(super) fn tow_for(&self, job: JobId) -> Option<JobId> {
        let (turbine, raised) = (self.asset_and_kind(job)?.0, self.raising(job)?.id);
        let tows = self.raisings.iter().filter(|&(&tow, record)| {
            self.asset_and_kind(tow) == Some((turbine, JobKind::Tow))
                && (record.cause == Some(raised) || self.done_at_quay(tow).contains(&job))
        });
        tows.map(|(&tow, _)| tow).max()
    }

    /// All that has been booked to a job.
    pub(super) fn tally(&self, job: JobId) -> Tally {
        let own = self.since_raising(job).iter().filter(|record| record.fact.job() == Some(job));
        own.fold(Tally::default(), |mut tally, record| {
            tally.add(&record.fact);
            tally
        })
    }
}

/// What was paid and what was forgone, as rows of a table.
pub(super) fn cost_rows(tally: &Tally) -> Vec<Vec<String>> {
    let paid = Account::ALL.into_iter().zip(tally.cost_cents).filter(|&(_, cents)| cents != 0);
    let mut rows: Vec<_> = paid.map(|(account, cents)| (account.to_string(), cents)).collect();
    let lost = tally.lost();
    if lost != Default::default() {
        let (energy_mwh, down_h) = (lost.energy_wh as f64 / 1e6, lost.down_s as f64 / 3_600.0);
        let [energy, down] = [energy_mwh, down_h].map(|value| figure(value, Unit::Plain, value));
        rows.push((
            format!("lost production: {energy} MWh, {down} h down"),
            tally.lost_value_cents,
        ));
    }
    rows.push(("in all".to_owned(), tally.total_cost_cents() + tally.lost_value_cents));
    rows.into_iter().map(|(label, cents)| vec![label, money(cents)]).collect()
}

//! One life in progress: a unit's way to a failure, or an asset's way to its next service.

use std::collections::VecDeque;

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use windmoor_engine::{Stream, Time};
use windmoor_replays::{FactId, JobId};
use windmoor_worlds::schema::{Ageing, Life};

use crate::story::RUN_STARTED;

/// An age that is never reached.
pub(super) const NEVER: i64 = i64::MAX;

/// An age some span later. However long, a life must not pass for one that has ended.
fn after(age: i64, span: i64) -> i64 {
    age.saturating_add(span).min(NEVER - 1)
}

/// Ages are in the units of the task's measure.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    /// Its task's, kept here for the search for an asset's next threshold.
    pub(super) measure: Ageing,
    /// The life's length, at the present speed of ageing.
    pub(super) span: i64,
    /// The age at which it ends, or `NEVER` while a failed unit waits for its repair.
    pub(super) due: i64,
    /// The age at which monitoring will report it, or `NEVER`.
    pub(super) degrades: i64,
    /// The factor on its speed of ageing that those ages allow for.
    pub(super) speed: f64,
    /// How many of a service's dates have come.
    pub(super) dates_passed: i64,
    /// Until when a service that has been done slows ageing.
    pub(super) effect_until: Time,
    /// Its open jobs, oldest first. Only the first is ever in a queue.
    pub(crate) jobs: VecDeque<JobId>,
    /// The latest fact in its story.
    pub(crate) last_fact: FactId,
    stream: Stream,
    /// The draws of its shocks, if it has any.
    pub(super) shocks: Option<Box<Stream>>,
}

impl Clock {
    pub(super) fn new(measure: Ageing, stream: Stream, shocks: Option<Box<Stream>>) -> Self {
        Self {
            measure,
            span: 1,
            due: NEVER,
            degrades: NEVER,
            speed: 1.0,
            dates_passed: 0,
            effect_until: Time::from_unix_s(i64::MIN),
            jobs: VecDeque::new(),
            last_fact: RUN_STARTED,
            stream,
            shocks,
        }
    }

    /// Draws a life in hours.
    pub(super) fn draw_h(&mut self, life: &Life) -> f64 {
        match life {
            Life::Normal(life) => {
                let score: f64 = self.stream.sample(StandardNormal);
                life.mean_h * (1.0 + life.deviation * score).max(life.shortest)
            }
            Life::Weibull(life) if life.shape == 1.0 => {
                life.scale_h * self.stream.sample::<f64, _>(Exp1)
            }
            Life::Weibull(life) => {
                life.scale_h * libm::pow(self.stream.sample(Exp1), 1.0 / life.shape)
            }
        }
    }

    /// Starts a life at `age`. Monitoring reports it when the share `degraded_at` remains.
    pub(super) fn start(&mut self, age: i64, life: f64, degraded_at: Option<f64>) {
        self.span = ((life / self.speed + 0.5) as i64).max(1);
        self.due = after(age, self.span);
        let report = |share: f64| self.due - (share * self.span as f64) as i64;
        self.degrades = degraded_at.map_or(NEVER, report);
    }

    /// Stretches or shrinks what is left of the life to suit a new speed of ageing.
    pub(super) fn set_speed(&mut self, age: i64, speed: f64) {
        let stretch = std::mem::replace(&mut self.speed, speed) / speed;
        let stretched = |span: i64| (span as f64 * stretch + 0.5) as i64;
        self.span = stretched(self.span).max(1);
        for threshold in [&mut self.due, &mut self.degrades] {
            if stretch != 1.0 && *threshold != NEVER && *threshold > age {
                *threshold = after(age, stretched(*threshold - age));
            }
        }
    }

    /// Multiplies the part's own age, which is how far it is into its life. A part that is made
    /// young enough will be reported again.
    pub(super) fn scale_age(&mut self, age: i64, factor: f64, degraded_at: Option<f64>) {
        let used = (self.wear(age) * factor).min(1.0);
        self.due = after(age, ((1.0 - used) * self.span as f64 + 0.5) as i64);
        if let Some(report) = degraded_at.map(|share| self.due - (share * self.span as f64) as i64)
            && (report > age || self.degrades != NEVER)
        {
            self.degrades = report;
        }
    }

    /// The share of its life that has been used, which is all of it once it has failed.
    #[inline]
    pub(super) fn wear(&self, age: i64) -> f64 {
        match self.due {
            NEVER => 1.0,
            due => (1.0 - (due - age) as f64 / self.span as f64).clamp(0.0, 1.0),
        }
    }

    /// Whether its life has an end still to come.
    pub(crate) fn is_running(&self) -> bool {
        self.due != NEVER
    }

    /// The age that is left before a failure, which is none once it has failed.
    pub(crate) fn left(&self, age: i64) -> i64 {
        if self.jobs.is_empty() { (self.due - age).max(0) } else { 0 }
    }

    /// The remaining share of the life: R in Brooks et al.
    pub(crate) fn remaining(&self, age: i64) -> f64 {
        (self.left(age) as f64 / self.span as f64).min(1.0)
    }
}

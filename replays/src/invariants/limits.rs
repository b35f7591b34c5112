//! No work and no passage happens outside its limits.

use std::ops::Range;

use windmoor_engine::{DAY_S, HOUR_S, Time, seconds_from_hours};
use windmoor_physics::daylight::daylight_s;

use super::{Invariants, Verdict, ensure};
use crate::fact::{ClassDefinition, Limits};
use crate::state::JobState;
use crate::terms::{Activity, JobKind};
use crate::{Fact, Record};

impl Invariants {
    pub(super) fn check_limits(&self, record: &Record) -> Verdict {
        match record.fact {
            Fact::Departed { vessel, arrives, .. } => {
                let passage = record.time..arrives.min(self.end());
                self.farm
                    .class_of(vessel)
                    .map_or(Ok(()), |class| self.check_weather(class.transit, &passage))
            }
            Fact::WorkStopped { job, .. } | Fact::JobLeftOpen { job } => {
                let open = self.job(job)?;
                let mut classes =
                    open.vessels.iter().filter_map(|&vessel| self.farm.class_of(vessel));
                classes.try_for_each(|class| self.check_work(class, open, record.time))
            }
            _ => Ok(()),
        }
    }

    fn check_work(&self, class: &ClassDefinition, job: &JobState, now: Time) -> Verdict {
        let Some(spell) = job.spell.filter(|spell| spell.since < now) else { return Ok(()) };
        let (span, terms) = (spell.since..now, &self.farm.terms);
        self.check_weather(class.work, &span)?;
        let days = || span.start.day_number() - 1..=span.end.day_number() + 1;
        if class.daylight_only {
            let daylight =
                days().map(|day| daylight_s(day, terms.latitude_deg, terms.longitude_deg));
            ensure!(covers(daylight, &span), "a `{}` works in the dark", class.name);
        }
        let keeps_to = |shifts_h: &[(f64, f64)]| {
            let shifts = days().flat_map(|day| {
                shifts_h.iter().map(move |&(from_h, length_h)| {
                    let at = |hours| (day * DAY_S).saturating_add(seconds_from_hours(hours));
                    at(from_h)..at(from_h + length_h)
                })
            });
            shifts_h.is_empty() || spell.activity == Activity::Tow || covers(shifts, &span)
        };
        ensure!(keeps_to(&class.shifts_h), "a `{}` works outside its shifts", class.name);
        ensure!(keeps_to(job.shift_h.as_slice()), "a repair for the day shift is done at night");
        let in_season = |&(from, to): &(Time, Time)| span.start < to && from < span.end;
        ensure!(!class.closed.iter().any(in_season), "a `{}` works in a closed season", class.name);
        if matches!(job.kind, JobKind::Repair | JobKind::Service | JobKind::Tow) {
            let months = span.start.and_later_months();
            let mut months = months.take_while(|&month| month < span.end);
            ensure!(
                !months.any(|at| terms.closed_months.contains(&at.month())),
                "work is done in a closed month"
            );
        }
        Ok(())
    }

    fn check_weather(&self, limits: Limits, span: &Range<Time>) -> Verdict {
        if span.is_empty() || (limits.max_wave_m.is_none() && limits.max_wind_m_s.is_none()) {
            return Ok(());
        }
        let hour_of = |time: Time| ((time - self.farm.start) / HOUR_S) as usize;
        let hours = self.weather.hours.get(hour_of(span.start)..=hour_of(span.end - 1));
        for hour in hours.ok_or("the weather does not cover it")? {
            let (wave_m, wind_m_s) = (hour.wave_m(), hour.wind_m_s());
            let within =
                |limit: Option<f64>, value: f64| limit.is_none_or(|limit| value <= limit + 1e-8);
            ensure!(within(limits.max_wave_m, wave_m), "waves of {wave_m} m are over the limit");
            ensure!(
                within(limits.max_wind_m_s, wind_m_s),
                "a wind of {wind_m_s} m/s is over the limit"
            );
        }
        Ok(())
    }
}

/// Whether some ranges of Unix seconds leave no part of `span` out.
fn covers(ranges: impl Iterator<Item = Range<i64>>, span: &Range<Time>) -> bool {
    let mut ranges: Vec<_> = ranges.collect();
    ranges.sort_by_key(|range| range.start);
    let extend = |reached: i64, range: &Range<i64>| {
        if range.start <= reached { reached.max(range.end) } else { reached }
    };
    ranges.iter().fold(span.start.unix_s(), extend) >= span.end.unix_s()
}

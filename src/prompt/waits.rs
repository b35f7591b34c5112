//! What a job waited for, and the weather that blocked it.

use std::collections::BTreeSet;
use std::ops::Range;

use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::{Hour, WeatherLimits};
use windmoor_replays::fact::{ClassDefinition, Limits};
use windmoor_replays::terms::Wait;
use windmoor_replays::{Fact, Id, JobId, QueueId, Record, VesselId};
use windmoor_studies::audit::Stepper;

use super::past::Past;

/// Of more waits than this, the longest are shown.
const MAX_WAITS: usize = 8;

/// A class's limits for work and for passages together.
pub(super) fn limits_of(class: &ClassDefinition) -> Limits {
    let lower = |a: Option<f64>, b: Option<f64>| a.into_iter().chain(b).reduce(f64::min);
    Limits {
        max_wave_m: lower(class.work.max_wave_m, class.transit.max_wave_m),
        max_wind_m_s: lower(class.work.max_wind_m_s, class.transit.max_wind_m_s),
    }
}

pub(super) fn is_too_rough(limits: Limits, hour: Hour) -> bool {
    !WeatherLimits::new(limits.max_wind_m_s, limits.max_wave_m).allow(hour)
}

/// Each of a job's waits, with its start and any end: its own delays, and the holds on its queue
/// while it was in that. A hold is told only when it changes, so one may be older than the job.
fn waits<'a>(past: &Past<'a>, job: JobId) -> Vec<(&'a Record, Time, Option<Time>)> {
    let (queue, mut waits) = (past.queue_of(job), Vec::new());
    let (mut is_queued, mut current, at_quay) = (false, None, past.done_at_quay(job));
    for record in past.since_raising(job) {
        let is_own = record.fact.job() == Some(job);
        let next = match record.fact {
            Fact::QueueHeld { queue: held, .. } if is_queued && Some(held) == queue => Some(record),
            // A tow that is left at the quay waits for nothing while a crew is at work there.
            Fact::WorkStarted { job: other, .. } if at_quay.contains(&other) => {
                is_queued = false;
                None
            }
            Fact::JobDone { job: other } if at_quay.contains(&other) => {
                is_queued = true;
                queue.and_then(|queue| past.last_hold(queue, record.id.index()))
            }
            _ if !is_own => continue,
            Fact::JobRaised { .. } | Fact::SetAside { .. } | Fact::SpareTaken { .. } => {
                is_queued = true;
                queue.and_then(|queue| past.last_hold(queue, record.id.index()))
            }
            Fact::Delayed { .. } => {
                is_queued = false;
                Some(record)
            }
            Fact::Assigned { .. }
            | Fact::WorkStarted { .. }
            | Fact::JobDone { .. }
            | Fact::JobCancelled { .. }
            | Fact::JobLeftOpen { .. } => {
                is_queued = false;
                None
            }
            _ => continue,
        };
        let ended = std::mem::replace(&mut current, next.map(|wait| (wait, record.time)));
        waits.extend(ended.map(|(wait, from)| (wait, from, Some(record.time))));
    }
    waits.retain(|&(_, from, to)| Some(from) < to);
    waits.extend(current.map(|(wait, from)| (wait, from, None)));
    waits
}

/// The raising of the oldest job that a queue's hold has kept waiting.
pub(super) fn oldest_held<'a>(past: &Past<'a>, hold: &Record) -> Option<&'a Record> {
    let Fact::QueueHeld { queue, .. } = hold.fact else { return None };
    let mut open = BTreeSet::new();
    for record in past.facts {
        let is_later = record.id > hold.id;
        match record.fact {
            Fact::QueueHeld { queue: held, .. } if is_later && held == queue => break,
            Fact::JobRaised { job, queue: joined, .. } if joined == Some(queue) => {
                open.insert(job);
            }
            Fact::JobDone { job } | Fact::JobCancelled { job } if !is_later => {
                open.remove(&job);
            }
            _ => {}
        }
    }
    let is_held = |&job: &JobId| waits(past, job).iter().any(|(wait, ..)| wait.id == hold.id);
    past.raising(open.into_iter().find(is_held)?)
}

pub(super) fn of_job(past: &Past, stepper: &Stepper, job: JobId) -> Vec<String> {
    let mut waits = waits(past, job);
    let count = waits.len();
    let tow = past.tow_for(job).map(|tow| {
        format!("Job {job} is done in port, so it waits for its tow; ask `why job {tow}`")
    });
    let mut lines = vec![match count {
        0 => return vec![tow.unwrap_or_else(|| format!("Job {job} has not had to wait"))],
        1..=MAX_WAITS => format!("What job {job} waited for"),
        _ => format!("The longest of the {count} waits of job {job}"),
    }];
    // A wait that is going on is shown however short it is.
    waits.sort_by_key(|&(_, from, ended)| ended.map(|to| from - to));
    waits.truncate(MAX_WAITS);
    waits.sort_by_key(|&(_, from, _)| from);
    for (wait, from, ended) in waits {
        let (Fact::Delayed { wait: what, until, .. } | Fact::QueueHeld { wait: what, until, .. }) =
            wait.fact
        else {
            continue;
        };
        let to = ended.unwrap_or(past.now);
        let expected = until.filter(|&until| ended.is_none() && until > to);
        let hours = (to - from) as f64 / HOUR_S as f64;
        let length = match (ended, expected) {
            (Some(_), _) => format!("{hours:.1} h"),
            (None, None) => format!("{hours:.1} h so far"),
            (None, Some(until)) => format!("{hours:.1} h so far, expected until {until}"),
        };
        lines.push(format!("  {from} #{} {what}, {length}", wait.id));
        if what == Wait::Weather {
            lines.extend(weather_of(past, stepper, wait, from..expected.unwrap_or(to)));
        }
    }
    lines.extend(tow);
    lines
}

/// The weather behind a wait that belongs to no one job.
pub(super) fn blocking_weather(past: &Past, stepper: &Stepper, wait: &Record) -> Vec<String> {
    match wait.fact {
        Fact::QueueHeld { wait: Wait::Weather, until, .. } => {
            weather_of(past, stepper, wait, wait.time..until.unwrap_or(past.now))
        }
        _ => Vec::new(),
    }
}

/// The weather of a wait, with the hours that are still to come set apart.
fn weather_of(past: &Past, stepper: &Stepper, wait: &Record, span: Range<Time>) -> Vec<String> {
    let classes = classes(past, wait);
    let parts = if span.end <= past.now {
        vec![("", span)]
    } else {
        let parts = [("so far: ", span.start..past.now), ("still to come: ", past.now..span.end)];
        parts.into_iter().filter(|(_, part)| !part.is_empty()).collect()
    };
    let told =
        parts.into_iter().flat_map(|(label, part)| against_limits(stepper, &classes, label, part));
    told.collect()
}

/// What besides the weather keeps a class from using a calm.
fn shift_rule(stepper: &Stepper, class: &ClassDefinition) -> Option<String> {
    let clock = |hour: f64| {
        let minutes = (hour * 60.0).round() as i64;
        format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60)
    };
    let shifts = class.shifts_h.iter();
    let shifts =
        shifts.map(|&(start, length)| format!("{} to {}", clock(start), clock(start + length)));
    let shifts = shifts.collect::<Vec<_>>().join(" or ");
    if stepper.needs_whole_shift(&class.name) {
        return Some(format!("a calm must cover a whole shift, {shifts} (`whole_shift_only`)"));
    }
    let has_time_off = class.shifts_h.iter().map(|&(_, length)| length).sum::<f64>() < 24.0;
    (has_time_off && !shifts.is_empty())
        .then(|| format!("work on site is kept to its shift, {shifts}"))
}

/// The classes of vessel whose limits a wait was for. A queue may ask for a capability, which
/// facts do not tie to a class, so its classes are those that have served it, or else any.
fn classes<'p>(past: &'p Past, wait: &Record) -> Vec<&'p ClassDefinition> {
    let (job, farm) = (wait.fact.job(), &past.names);
    let queue: Option<QueueId> = match wait.fact {
        Fact::QueueHeld { queue, .. } => Some(queue),
        _ => None,
    };
    let sent = past.facts.iter().filter_map(|record| match record.fact {
        Fact::Assigned { job: taken, vessel } => Some((taken, vessel)),
        _ => None,
    });
    let is_alike = |&(taken, _): &(JobId, VesselId)| {
        Some(taken) == job || (queue.is_some() && past.queue_of(taken) == queue)
    };
    let mut served = vec![false; farm.classes.len()];
    for vessel in sent.filter(is_alike).filter_map(|(_, vessel)| farm.vessels.get(vessel.index())) {
        served.get_mut(vessel.class.index()).into_iter().for_each(|served| *served = true);
    }
    let needs = queue.and_then(|queue| farm.queues.get(queue.index()));
    let is_named = |class: &ClassDefinition| needs.is_some_and(|needs| needs.contains(&class.name));
    let known =
        farm.classes.iter().zip(served).filter(|(class, served)| *served || is_named(class));
    let known: Vec<_> = known.map(|(class, _)| class).collect();
    if known.is_empty() { farm.classes.iter().collect() } else { known }
}

fn against_limits(
    stepper: &Stepper,
    classes: &[&ClassDefinition],
    label: &str,
    span: Range<Time>,
) -> Vec<String> {
    let weather = stepper.weather();
    let hour_of = |time: Time| ((time - stepper.farm().start).max(0) / HOUR_S) as usize;
    let (first, last) = (hour_of(span.start), hour_of((span.end - 1).max(span.start)));
    let hours = weather.hours.get(first..weather.hours.len().min(last + 1)).unwrap_or_default();
    let peak = |of: fn(Hour) -> f64| hours.iter().copied().map(of).fold(0.0, f64::max);
    let (waves_m, wind_m_s) = (peak(Hour::wave_m), peak(Hour::wind_m_s));
    let mut lines =
        vec![format!("      {label}waves up to {waves_m:.2} m, wind up to {wind_m_s:.1} m/s")];
    for class in classes {
        let limits = limits_of(class);
        let stated = [(limits.max_wave_m, "m"), (limits.max_wind_m_s, "m/s")];
        let stated =
            stated.iter().filter_map(|(limit, unit)| Some(format!("{} {unit}", (*limit)?)));
        let calms = hours.split(|&hour| is_too_rough(limits, hour)).map(<[Hour]>::len);
        let (calm, longest) = (calms.clone().sum::<usize>(), calms.max().unwrap_or(0));
        let stated = stated.collect::<Vec<_>>().join(" and ");
        if !stated.is_empty() {
            lines.push(format!(
                "      `{}` is limited to {stated}: {} of {} h were over, and the longest calm was {longest} h",
                class.name,
                hours.len() - calm,
                hours.len(),
            ));
            let rule = shift_rule(stepper, class).filter(|_| longest > 0);
            lines.extend(rule.map(|rule| format!("        {rule}")));
        }
    }
    lines
}

//! What a job waited for, and the weather that blocked it.

use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::{Hour, Weather, WeatherLimits};
use windmoor_replays::fact::{ClassDefinition, Limits};
use windmoor_replays::terms::Wait;
use windmoor_replays::{Fact, Id, JobId, QueueId, Record, VesselId};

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

/// Each of a job's waits, with its end: its own delays, and the holds on its queue while it was
/// in that. A hold is told only when it changes, so one may be older than the job.
fn waits<'a>(past: &Past<'a>, job: JobId) -> Vec<(&'a Record, Time, Time)> {
    let (queue, mut waits) = (past.queue_of(job), Vec::new());
    let (mut is_queued, mut current) = (false, None);
    for record in past.since_raising(job) {
        let is_own = record.fact.job() == Some(job);
        let next = match record.fact {
            Fact::QueueHeld { queue: held, .. } if is_queued && Some(held) == queue => Some(record),
            _ if !is_own => continue,
            Fact::JobRaised { .. } | Fact::SetAside { .. } | Fact::SpareTaken { .. } => {
                is_queued = true;
                queue.and_then(|queue| past.last_hold(queue, record.id.index()))
            }
            Fact::Delayed { .. } => {
                is_queued = false;
                Some(record)
            }
            Fact::Assigned { .. } | Fact::WorkStarted { .. } | Fact::JobCancelled { .. } => {
                is_queued = false;
                None
            }
            _ => continue,
        };
        let ended = std::mem::replace(&mut current, next.map(|wait| (wait, record.time)));
        waits.extend(ended.map(|(wait, from)| (wait, from, record.time)));
    }
    waits.retain(|(_, from, to)| from < to);
    waits.extend(current.map(|(wait, from)| (wait, from, past.names.now)));
    waits
}

pub(super) fn of_job(past: &Past, weather: &Weather, job: JobId) -> Vec<String> {
    let mut waits = waits(past, job);
    let count = waits.len();
    let mut lines = vec![match count {
        0 => return vec![format!("Job {job} has not had to wait")],
        1..=MAX_WAITS => format!("What job {job} waited for"),
        _ => format!("The longest of the {count} waits of job {job}"),
    }];
    waits.sort_by_key(|&(_, from, to)| from - to);
    waits.truncate(MAX_WAITS);
    waits.sort_by_key(|&(_, from, _)| from);
    for (wait, from, to) in waits {
        let (Fact::Delayed { wait: what, until, .. } | Fact::QueueHeld { wait: what, until, .. }) =
            wait.fact
        else {
            continue;
        };
        let is_going_on = to == past.names.now && past.names.jobs.contains_key(&job);
        let to = until.filter(|_| is_going_on).map_or(to, |until| until.max(to));
        let hours = (to - from) as f64 / HOUR_S as f64;
        let length = match until {
            None if is_going_on => format!("{hours:.1} h so far"),
            _ => format!("{hours:.1} h"),
        };
        lines.push(format!("  {from} #{} {what}, {length}", wait.id));
        if what == Wait::Weather {
            lines.extend(against_limits(past, weather, wait, from..to));
        }
    }
    lines
}

/// The weather behind a wait that belongs to no one job.
pub(super) fn blocking_weather(
    past: &Past,
    weather: &Weather,
    wait: &Record,
    now: Time,
) -> Vec<String> {
    match wait.fact {
        Fact::QueueHeld { wait: Wait::Weather, until, .. } => {
            against_limits(past, weather, wait, wait.time..until.unwrap_or(now))
        }
        _ => Vec::new(),
    }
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
    past: &Past,
    weather: &Weather,
    wait: &Record,
    span: std::ops::Range<Time>,
) -> Vec<String> {
    let hour_of = |time: Time| ((time - past.names.start).max(0) / HOUR_S) as usize;
    let (first, last) = (hour_of(span.start), hour_of((span.end - 1).max(span.start)));
    let hours = weather.hours.get(first..weather.hours.len().min(last + 1)).unwrap_or_default();
    let peak = |of: fn(Hour) -> f64| hours.iter().copied().map(of).fold(0.0, f64::max);
    let (waves_m, wind_m_s) = (peak(Hour::wave_m), peak(Hour::wind_m_s));
    let mut lines = vec![format!("      waves up to {waves_m:.2} m, wind up to {wind_m_s:.1} m/s")];
    for class in classes(past, wait) {
        let limits = limits_of(class);
        let stated = [(limits.max_wave_m, "m"), (limits.max_wind_m_s, "m/s")];
        let stated =
            stated.iter().filter_map(|(limit, unit)| Some(format!("{} {unit}", (*limit)?)));
        let calms = hours.split(|&hour| is_too_rough(limits, hour)).map(<[Hour]>::len);
        let (calm, longest) = (calms.clone().sum::<usize>(), calms.max().unwrap_or(0));
        match stated.collect::<Vec<_>>().join(" and ") {
            stated if stated.is_empty() => {}
            stated => lines.push(format!(
                "      `{}` is limited to {stated}: {} of {} h were over, and the longest calm was {longest} h",
                class.name,
                hours.len() - calm,
                hours.len(),
            )),
        }
    }
    lines
}

//! The commands that tell how things stand.

use tracing::Level;
use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::Hour;
use windmoor_replays::results::Tally;
use windmoor_replays::state::{AssetState, JobState};
use windmoor_replays::terms::{Account, AssetKind};
use windmoor_replays::{Agent, AssetId, FarmState, Id, JobId, QueueId};
use windmoor_studies::Summary;
use windmoor_studies::audit::Stepper;

use super::past::{Past, cost_rows, money};
use super::waits::{is_too_rough, limits_of};
use super::{Reply, Session, Words, what_if};
use crate::console::figures::{counted, grouped, table};
use crate::console::state::{self, listing};
use crate::console::summary;

const RECENT_FACTS: usize = 6;
const PENDING_EVENTS: usize = 10;
/// `weather` shows about this many hours, evenly spaced.
const WEATHER_ROWS: usize = 12;

fn join(lines: Vec<String>) -> String {
    lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

fn job_rows(farm: &FarmState, wanted: impl Fn(JobId, &JobState) -> bool) -> Vec<Vec<String>> {
    let jobs = farm.jobs.iter().filter(|&(&id, job)| wanted(id, job));
    jobs.map(|(&id, job)| state::job_row(id, job, farm)).collect()
}

fn of_asset(stepper: &Stepper, id: AssetId, asset: &AssetState) -> Vec<String> {
    let farm = stepper.farm();
    let mut lines = vec![state::of_asset(asset, farm)];
    if asset.definition.asset_kind == AssetKind::Turbine
        && let Some(results) = stepper.results().assets.get(id.index())
    {
        let (tally, read) = (&results.tally, stepper.results().at_last_reading());
        let read = &read.assets[id.index()];
        lines.push(format!(
            "  at the last reading: fatigue {:.4}, turbulence {:.4}, {} MWh, availability {:.2}%",
            read.fatigue,
            read.turbulence,
            grouped(read.tally.energy_wh as f64 / 1e6, 0),
            read.tally.time_availability() * 100.0,
        ));
        let [failures, swaps] = [tally.failures, tally.swaps].map(|count| count as usize);
        lines.push(format!(
            "  so far: {}, {}",
            counted(failures, "failure"),
            counted(swaps, "swap")
        ));
    }
    let mut modes: Vec<_> =
        what_if::parts(stepper, id).iter().map(|of| farm.task_name(of.0)).collect();
    modes.dedup();
    lines.extend((!modes.is_empty()).then(|| format!("  it can fail by {}", modes.join(", "))));
    lines.push(listing(job_rows(farm, |_, job| job.asset == id || job.partner == Some(id)), 3));
    lines
}

/// How an agent stands. The first line follows its name.
fn standing(stepper: &Stepper, past: &Past, agent: Agent) -> Option<Vec<String>> {
    let farm = stepper.farm();
    Some(match agent {
        Agent::Asset(asset) => of_asset(stepper, asset, farm.assets.get(asset.index())?),
        Agent::Vessel(id) => {
            let vessel = farm.vessels.get(id.index())?;
            let jobs = job_rows(farm, |job, _| vessel.jobs.contains(&job));
            vec![state::of_vessel(vessel, farm), listing(jobs, 3)]
        }
        Agent::Job(id) => vec![match farm.jobs.get(&id) {
            None => past.raising(id).map(|_| "over".to_owned())?,
            Some(job) => {
                let left_h = job.left_s as f64 / HOUR_S as f64;
                format!("{}; {left_h:.1} h of work is left", state::of_job(job, farm))
            }
        }],
        Agent::Berth(berth) => {
            let floater = state::of_floater(farm, berth, stepper.now());
            let (lost, berth) = (farm.lost_lines_at(berth), farm.berths.get(berth.index())?);
            let lost = (lost > 0).then(|| format!("it lacks {lost} of its mooring lines"));
            let holds = berth.occupant.map_or("no turbine".to_owned(), |of| farm.asset_name(of));
            let place = format!("at ({:.0}, {:.0}) m, with {holds}", berth.at.x_m, berth.at.y_m);
            [place].into_iter().chain(floater).chain(lost).collect()
        }
        Agent::Anchor(anchor) => {
            let (at, berths) = farm.anchors.get(anchor.index())?;
            let berths: Vec<_> = berths.iter().map(|berth| format!("berth {berth}")).collect();
            let place =
                format!("at ({:.0}, {:.0}) m, holding {}", at.x_m, at.y_m, berths.join(", "));
            let failed = farm.failed_anchors.contains(&anchor).then(|| "it has failed".to_owned());
            [place].into_iter().chain(failed).collect()
        }
        Agent::Queue(queue) => queue_lines(stepper, past, queue),
        Agent::Spare(spare) => {
            let (name, stock) = farm.spares.get(spare.index())?;
            vec![format!("{stock} of `{name}` in store")]
        }
        Agent::Hub => {
            let at_work = farm.jobs.values().filter_map(|job| job.spell);
            let at_work: u64 = at_work.map(|spell| u64::from(spell.technicians)).sum();
            let (jobs, crew) = (farm.jobs.len(), counted(at_work as usize, "technician"));
            let stocks =
                farm.spares.iter().map(|(name, stock)| format!("  {stock} of `{name}` in store"));
            let first = format!("{} open, {crew} at work", counted(jobs, "job"));
            let policy = farm.thresholds.map(|policy| {
                format!(
                    "  parts are repaired from a wear of {} and replaced from {}; {} so far",
                    policy.repair_from,
                    policy.replace_from,
                    counted(farm.cycles as usize, "cycle"),
                )
            });
            let lines = [first, listing(state::vessel_rows(farm), 2)];
            lines.into_iter().chain(stocks).chain(policy).collect()
        }
    })
}

pub(super) fn agent(session: &mut Session, words: &mut Words) -> Reply {
    let (stepper, farm) = (&session.stepper, session.stepper.farm());
    let Some(agent) = words.last_agent(farm)? else { return Ok(state::overview(farm)) };
    let (past, name) = (Past::new(stepper), farm.agent_name(agent));
    let Some(mut lines) = standing(stepper, &past, agent) else {
        return Ok(format!("there is no {name} yet"));
    };
    lines[0] = format!("{name}: {}", lines[0]);
    let recent = past.latest(Some(agent), |fact| fact.level() < Level::TRACE).take(RECENT_FACTS);
    let recent: Vec<_> = recent.map(|record| past.line(record)).collect();
    lines.extend((!recent.is_empty()).then(|| "Lately".to_owned()));
    lines.extend(recent.into_iter().rev());
    Ok(join(lines))
}

fn queue_lines(stepper: &Stepper, past: &Past, queue: QueueId) -> Vec<String> {
    let farm = stepper.farm();
    let needs = farm.queues.get(queue.index()).map(|needs| needs.join(" and ")).unwrap_or_default();
    let jobs = job_rows(farm, |id, _| past.queue_of(id) == Some(queue));
    let is_waiting = |(&id, job): (&JobId, &JobState)| {
        past.queue_of(id) == Some(queue) && job.vessels.is_empty() && job.delay.is_none()
    };
    let hold = past.last_hold(queue, usize::MAX).filter(|_| farm.jobs.iter().any(is_waiting));
    let hold = hold.map(|hold| past.line(hold)).unwrap_or_default();
    vec![format!("{} for {needs}", counted(jobs.len(), "job")), hold, listing(jobs, 3)]
}

pub(super) fn queue(session: &mut Session, words: &mut Words) -> Reply {
    words.finish()?;
    let (stepper, farm) = (&session.stepper, session.stepper.farm());
    let (past, mut lines) = (Past::new(stepper), Vec::new());
    let mut queues: Vec<_> = farm.jobs.keys().map(|&job| past.queue_of(job)).collect();
    queues.sort_unstable();
    queues.dedup();
    lines.extend(queues.is_empty().then(|| "No job is open".to_owned()));
    for queue in queues {
        lines.extend(match queue {
            Some(queue) => {
                let told = queue_lines(stepper, &past, queue);
                [format!("Queue {queue}: {}", join(told)), String::new()]
            }
            None => {
                let jobs = job_rows(farm, |id, _| past.queue_of(id).is_none());
                ["From shore or at the quay".to_owned(), listing(jobs, 3)]
            }
        });
    }
    let pending = stepper.pending();
    if !pending.is_empty() && !farm.has_ended {
        lines.push(format!("Next on the agenda, of {}", counted(pending.len(), "event")));
        let next = pending.iter().take(PENDING_EVENTS);
        lines.extend(next.map(|(time, event)| format!("  {time} {}", in_words(event))));
    }
    Ok(join(lines))
}

/// `SpellEnds(JobId(7))` as `spell ends job 7`, which serves for any event that the model has.
fn in_words(event: &impl std::fmt::Debug) -> String {
    let mut spaced = String::new();
    for letter in format!("{event:?}").replacen(['(', '{'], ": ", 1).replace("Id(", " ").chars() {
        if letter.is_uppercase() || "(){}_".contains(letter) {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase().filter(|letter| !"(){}_".contains(*letter)));
    }
    spaced.split_whitespace().collect::<Vec<_>>().join(" ").replace(" :", ":").replace(" ,", ",")
}

/// The hour of weather that holds at a time. The last holds at the very end too.
pub(super) fn hour_at(stepper: &Stepper, time: Time) -> Option<Hour> {
    let hours = &stepper.weather().hours;
    let index = ((time - stepper.farm().start) / HOUR_S) as usize;
    hours.get(index).or(hours.last().filter(|_| time == stepper.now())).copied()
}

pub(super) fn weather(session: &mut Session, words: &mut Words) -> Reply {
    let stepper = &session.stepper;
    let ahead_h = words.count()?.unwrap_or(24).min(stepper.weather().hours.len());
    let heading = ["", "too rough for", "wind, m/s", "from, deg", "waves, m"].map(String::from);
    let rows = (0..=ahead_h).step_by(ahead_h.div_ceil(WEATHER_ROWS).max(1)).filter_map(|ahead_h| {
        let time = stepper.now() + ahead_h as i64 * HOUR_S;
        let hour = hour_at(stepper, time)?;
        let classes = stepper.farm().classes.iter();
        let kept_in = classes.filter(|class| is_too_rough(limits_of(class), hour));
        Some(vec![
            time.to_string(),
            kept_in.map(|class| class.name.as_str()).collect::<Vec<_>>().join(", "),
            format!("{:.1}", hour.wind_m_s()),
            format!("{:.0}", hour.direction_deg()),
            format!("{:.2}", hour.wave_m()),
        ])
    });
    Ok(table(&[heading.to_vec()].into_iter().chain(rows).collect::<Vec<_>>(), 2))
}

pub(super) fn ledger(session: &mut Session, words: &mut Words) -> Reply {
    let (stepper, farm) = (&session.stepper, session.stepper.farm());
    let (results, currency) = (stepper.results(), &farm.terms.currency);
    let read = format!("meters were last read at {}", results.read_at);
    let agent = words.last_agent(farm)?.filter(|&agent| agent != Agent::Hub);
    let Some(agent) = agent else {
        let (year, total) = (results.years().pop().unwrap_or_default(), results.total());
        let this_year = farm.start.year() + results.months.len().saturating_sub(1) as i32 / 12;
        let row = |label: &str, of: &dyn Fn(&Tally) -> i128| {
            vec![label.to_owned(), money(of(&year)), money(of(&total))]
        };
        let mut rows = vec![vec![String::new(), this_year.to_string(), "whole run".to_owned()]];
        rows.push(row("revenue", &|tally| tally.revenue_cents));
        for account in Account::ALL.into_iter().filter(|&of| total.cost_cents[of as usize] != 0) {
            rows.push(row(&account.to_string(), &|tally| -tally.cost_cents[account as usize]));
        }
        rows.push(row("cash flow", &Tally::cash_flow_cents));
        rows.push(row("production lost", &|tally| tally.lost_value_cents));
        return Ok(format!("In {currency}, undiscounted; {read}\n{}", listing(rows, 1)));
    };
    let tally = match agent {
        Agent::Asset(asset) => results.assets.get(asset.index()).map(|of| of.tally.clone()),
        Agent::Vessel(vessel) => results.vessels.get(vessel.index()).map(|of| of.tally.clone()),
        Agent::Job(job) => Some(Past::new(stepper).tally(job)),
        _ => return Err(words.refuse("money is booked to assets, vessels and jobs")),
    };
    let tally = tally.unwrap_or_default();
    let mut rows = cost_rows(&tally);
    rows.extend(
        (tally.revenue_cents != 0)
            .then(|| vec!["against revenue of".to_owned(), money(tally.revenue_cents)]),
    );
    Ok(format!("Booked to {}, in {currency}; {read}\n{}", farm.agent_name(agent), listing(rows, 1)))
}

pub(super) fn results(session: &mut Session, words: &mut Words) -> Reply {
    words.finish()?;
    let (stepper, so_far) = (&session.stepper, Summary::from(&session.stepper.outcome()));
    Ok(if stepper.farm().has_ended {
        summary::describe(&so_far)
    } else {
        summary::describe_so_far(&so_far, stepper.results().last_reading())
    })
}

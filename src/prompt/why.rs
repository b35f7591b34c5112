//! `why`: the chain of causes behind a fact, and what its job waited for and cost.

use windmoor_replays::fact::{Candidate, SwapDecision};
use windmoor_replays::terms::{JobKind, Place};
use windmoor_replays::{Agent, Fact, FactId, Id, JobId, Record};
use windmoor_worlds::Problem;

use super::past::{Past, cost_rows, money};
use super::{Reply, Session, Words, waits, words};
use crate::console::facts;
use crate::console::figures::{counted, grouped, texts};
use crate::console::state::listing;

/// A chain goes back through every earlier life of a part, so it is cut here. A cascade's
/// failures do not count, so that it is always traced to its storm.
const MAX_CAUSES: usize = 12;
const MAX_CANDIDATES: usize = 10;
/// The most of an agent's open jobs that are explained at once.
const MAX_JOBS: usize = 3;

fn is_swap(fact: &Fact) -> bool {
    matches!(fact, Fact::Swapped { .. } | Fact::JobRaised { job_kind: JobKind::Swap, .. })
}

fn is_of_cascade(fact: &Fact) -> bool {
    matches!(fact, Fact::StormStruck { .. } | Fact::AnchorFailed { .. } | Fact::LineLost { .. })
}

fn is_delay(fact: &Fact) -> bool {
    matches!(fact, Fact::Delayed { .. } | Fact::QueueHeld { .. })
}

pub(super) fn explain(session: &mut Session, words: &mut Words) -> Reply {
    let past = Past::new(&session.stepper);
    let subjects = subjects(&past, words)?;
    let told: Vec<_> = subjects.iter().map(|subject| account(session, &past, subject)).collect();
    let nothing = "nothing of that sort has happened yet; go on, or ask `why KIND AGENT`";
    Ok(if told.is_empty() { nothing.to_owned() } else { told.join("\n\n") })
}

/// The facts that the user asks about.
fn subjects<'a>(past: &Past<'a>, words: &mut Words) -> Result<Vec<&'a Record>, Problem> {
    words.skip("fact");
    if let Some(id) = words.next_as(|word| word.trim_start_matches('#').parse().ok()) {
        words.finish()?;
        let unknown = || words.refuse(format!("the facts so far go up to {}", past.facts.len()));
        return Ok(vec![past.get(FactId(id)).ok_or_else(unknown)?]);
    }
    let (of_swap, of_delay) = (words.skip("swap"), words.skip("delay"));
    let kind = words.next_as(|word| facts::kinds(word).ok());
    let lone =
        Some(words.remaining()).filter(|word| word.chars().all(|c| c == '_' || c.is_alphabetic()));
    let lone = lone.filter(|word| past.names.class_named(word).is_none());
    let agent = words.last_agent(&past.names);
    let agent = agent.map_err(|problem| lone.map_or(problem, |word| words::neither(&word)))?;
    let last = |wanted: &dyn Fn(&Fact) -> bool| past.latest(agent, wanted).next();
    let is_own = |job: &JobId| {
        past.raising(*job).zip(agent).is_some_and(|(raised, agent)| {
            let is_on_it = |&vessel| agent == Agent::Vessel(vessel);
            past.concerns(raised, agent) || past.names.jobs[job].vessels.iter().any(is_on_it)
        })
    };
    // A job's last word on itself has the job's whole story behind it.
    let last_of_job = |job: JobId| {
        let is_news = |fact: &Fact| {
            is_delay(fact) || matches!(fact, Fact::JobRaised { .. } | Fact::JobDone { .. })
        };
        past.latest(Some(Agent::Job(job)), is_news).next()
    };
    let open =
        || past.names.jobs.keys().copied().filter(is_own).take(MAX_JOBS).filter_map(last_of_job);
    let mut found: Vec<_> = match (&kind, agent) {
        (Some(kinds), _) => last(&|fact| kinds.contains(&fact.kind())).into_iter().collect(),
        (None, Some(Agent::Job(job))) => last_of_job(job).into_iter().collect(),
        _ if of_swap => last(&is_swap).into_iter().collect(),
        (None, None) if of_delay => last(&is_delay).into_iter().collect(),
        (None, None) => last(&|fact| is_swap(fact) || is_delay(fact)).into_iter().collect(),
        (None, Some(_)) if of_delay => open().collect(),
        (None, Some(Agent::Anchor(_))) => last(&is_of_cascade).into_iter().collect(),
        (None, Some(Agent::Queue(_) | Agent::Hub)) => last(&is_delay).into_iter().collect(),
        (None, Some(_)) => last(&is_swap).into_iter().chain(open()).collect(),
    };
    found.dedup_by_key(|record| record.fact.job());
    if found.is_empty() && kind.is_none() && !of_swap {
        // A job that waited in a queue has no delay of its own, so the last job stands in.
        let is_job = |fact: &Fact| is_delay(fact) || matches!(fact, Fact::JobDone { .. });
        found.extend(last(&is_job).or_else(|| agent.and_then(|_| last(&|_| true))));
    }
    Ok(found)
}

fn account(session: &Session, past: &Past, subject: &Record) -> String {
    let mut chain: Vec<_> = std::iter::successors(Some(subject), |effect| {
        // A part's life was drawn by chance, which is as far back as a reason goes.
        past.get(
            effect
                .cause
                .filter(|_| effect.id == subject.id || effect.fact.kind() != "life_drawn")?,
        )
    })
    .enumerate()
    .take_while(|(place, record)| *place < MAX_CAUSES || is_of_cascade(&record.fact))
    .map(|(_, record)| record)
    .collect();
    chain.reverse();
    let mut lines = vec![past.line(subject).trim_start().to_owned()];
    if chain.len() > 1 {
        lines.push("The chain of causes, from the first".to_owned());
        lines.extend(chain.iter().map(|record| past.line(record)));
    }
    let decision = chain.iter().rev().find_map(|record| match &record.fact {
        Fact::SwapConsidered(decision) if !decision.candidates.is_empty() => Some(decision),
        _ => None,
    });
    lines.extend(decision.map(|decision| candidates(past, decision)));

    let followed = || {
        let effects = past.facts.iter().filter(|effect| effect.cause == Some(subject.id));
        effects.filter(|effect| effect.fact.kind() == "job_raised").find_map(|of| of.fact.job())
    };
    match subject.fact.job().or_else(followed) {
        Some(job) => {
            lines.extend(waits::of_job(past, &session.stepper, job));
            let is_out = has_a_vessel_out(session, past, job);
            let so_far = if is_out || past.names.jobs.contains_key(&job) { " so far" } else { "" };
            lines.push(format!("Booked to job {job}{so_far}, in {}", past.names.terms.currency));
            lines.push(listing(cost_rows(&past.tally(job)), 1));
            lines.extend(past.done_at_quay(job).into_iter().map(|other| {
                let tally = past.tally(other);
                let sum = money(tally.total_cost_cents() + tally.lost_value_cents);
                format!("Besides, {sum} is booked to job {other}, which the quay worked on.")
            }));
            let unbilled = "A vessel is still out for it, so more may yet be booked.";
            lines.extend(is_out.then(|| unbilled.to_owned()));
        }
        None => {
            let held =
                waits::oldest_held(past, subject).map(|raised| account(session, past, raised));
            // The job's waits give this one's weather, unless it is too short to be among them.
            if held.as_ref().is_none_or(|told| !told.contains(&format!("#{} weather", subject.id)))
            {
                lines.extend(waits::blocking_weather(past, &session.stepper, subject));
            }
            lines.extend(held.map(|told| format!("The oldest job that this holds up\n{told}")));
        }
    }
    lines.join("\n")
}

/// Whether a vessel whose latest job was this one has yet to come home.
fn has_a_vessel_out(session: &Session, past: &Past, job: JobId) -> bool {
    let mut vessels = Vec::new();
    for record in past.since_raising(job) {
        match record.fact {
            Fact::Assigned { job: taken, vessel } if taken == job => vessels.push(vessel),
            Fact::Assigned { vessel, .. } | Fact::HireEnded { vessel } => {
                vessels.retain(|&other| other != vessel);
            }
            _ => {}
        }
    }
    let mut states = vessels.iter().filter_map(|id| session.stepper.farm().vessels.get(id.index()));
    states.any(|of| of.whereabouts.place != Place::Hub || of.whereabouts.passage.is_some())
}

fn candidates(past: &Past, decision: &SwapDecision) -> String {
    let is_chosen = |candidate: &Candidate| Some(candidate.turbine) == decision.partner;
    let heading = ["partner", "", "berth", "repair", "+ power loss", "- movement", "= benefit"];
    let ranked = decision.candidates.iter().enumerate();
    let shown =
        ranked.filter(|(rank, of)| *rank < MAX_CANDIDATES || is_chosen(of)).map(|(_, of)| {
            let mark = if is_chosen(of) { "chosen" } else { "" };
            let labels = [past.names.asset_name(of.turbine), mark.to_owned(), of.berth.to_string()];
            let sums = [of.repair, of.power_loss, of.movement, of.benefit];
            labels.into_iter().chain(sums.map(|sum| grouped(sum as f64, 0))).collect()
        });
    format!(
        "The best of {} for {}, by their cost indicators in {}\n{}",
        counted(decision.weighed as usize, "candidate"),
        past.names.asset_name(decision.turbine),
        past.names.terms.currency,
        listing([texts(heading)].into_iter().chain(shown), 2),
    )
}

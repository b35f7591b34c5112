//! Interventions, from the user's words.

use windmoor_replays::{Agent, AssetId, Fact, TaskId, narrate};
use windmoor_studies::audit::{Intervention, Stepper};
use windmoor_worlds::{Problem, suggest};

use super::{Reply, Session, Words};
use crate::console::facts;

/// Each failure mode of an asset, with each of its units: all that drew a life at the start.
pub(super) fn parts(stepper: &Stepper, of: AssetId) -> Vec<(TaskId, u32)> {
    let opening = stepper.facts().iter().take_while(|record| record.time == stepper.farm().start);
    let lives = opening.filter_map(|record| match record.fact {
        Fact::LifeDrawn { asset, task, unit, .. } if asset == of => Some((task, unit)),
        _ => None,
    });
    let mut parts: Vec<_> = lives.collect();
    parts.sort_unstable();
    parts.dedup();
    parts
}

fn asset(session: &Session, words: &mut Words) -> Result<AssetId, Problem> {
    match words.agent("turbine", session.stepper.farm())? {
        Agent::Asset(asset) => Ok(asset),
        other => {
            let name = session.stepper.farm().agent_name(other);
            Err(words.refuse(format!("{name} is not a turbine, cable or substation")))
        }
    }
}

fn need_a_world(session: &Session) -> Result<(), Problem> {
    let cure = "to ask what if, run `windmoor step WORLD` with the log's seed";
    session.stepper.is_live().then_some(()).ok_or(Problem::new("a log cannot be changed", cure))
}

/// Does it, and tells all that follows at once.
fn intervene(session: &mut Session, intervention: Intervention) -> Reply {
    let mut lines = Vec::new();
    let done = session.stepper.intervene(intervention, &mut |record, farm| {
        lines.push(facts::line(record, &narrate(&record.fact, farm)));
    });
    let refuse = |why| Problem::new(why, "nothing was changed; `show` tells how things stand");
    done.map(|()| lines.join("\n")).map_err(refuse)
}

pub(super) fn fail(session: &mut Session, words: &mut Words) -> Reply {
    need_a_world(session)?;
    let asset = asset(session, words)?;
    let (farm, typed) = (session.stepper.farm(), words.remaining());
    let parts = parts(&session.stepper, asset);
    let definition = |task: TaskId| farm.tasks.iter().find(|of| of.task == task);
    let plain = |name: &str| name.to_lowercase().replace(['_', '-'], " ");
    let matching = |name: &str, unit: Option<u32>| {
        let by = |is_part: bool| {
            let is_meant = |&(task, own): &(TaskId, u32)| {
                let own_name = definition(task).map(|of| if is_part { &of.part } else { &of.name });
                own_name.is_some_and(|own| plain(own) == plain(name))
                    && unit.is_none_or(|u| u == own)
            };
            parts.iter().copied().filter(is_meant).collect::<Vec<_>>()
        };
        [by(false), by(true)].into_iter().find(|found| !found.is_empty())
    };
    let numbered = || {
        let (name, unit) = typed.rsplit_once(' ')?;
        matching(name.trim_end_matches(" unit"), Some(unit.parse().ok()?))
    };
    let names = |of: &[(TaskId, u32)]| {
        let mut names: Vec<_> = of.iter().filter_map(|of| Some(&*definition(of.0)?.name)).collect();
        names.dedup();
        names
    };
    let Some(meant) = matching(&typed, None).or_else(numbered) else {
        let message = match typed.as_str() {
            "" => "the part is missing".to_owned(),
            _ => format!("{} has no part `{typed}`", farm.asset_name(asset)),
        };
        return Err(Problem::new(message, suggest(&typed, &names(&parts))));
    };
    if names(&meant).len() > 1 {
        let message = format!("`{typed}` can fail in several ways");
        return Err(Problem::new(message, suggest("", &names(&meant))));
    }
    // With no unit named, the first that still works.
    let mut attempt = |(task, unit)| intervene(session, Intervention::Fail { asset, task, unit });
    let first = attempt(meant[0]);
    meant[1..].iter().fold(first, |done, &next| done.or_else(|_| attempt(next)))
}

pub(super) fn swap(session: &mut Session, words: &mut Words) -> Reply {
    need_a_world(session)?;
    let turbine = asset(session, words)?;
    let _ = words.skip("with") || words.skip("and");
    let partner = asset(session, words)?;
    words.finish()?;
    intervene(session, Intervention::Swap { turbine, partner })
}

pub(super) fn withdraw(session: &mut Session, words: &mut Words) -> Reply {
    need_a_world(session)?;
    let Agent::Vessel(vessel) = words.agent("vessel", session.stepper.farm())? else {
        return Err(words.refuse("only a vessel can be taken out of service"));
    };
    let until =
        if words.skip("until") { Some(words.time()?) } else { words.finish().map(|()| None)? };
    intervene(session, Intervention::Withdraw { vessel, until })
}

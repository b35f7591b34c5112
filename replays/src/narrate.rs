//! Facts as sentences.

mod maintenance;
mod narrator;
mod steering;

use windmoor_engine::Time;

pub use self::narrator::Narrator;
use crate::fact::SwapDecision;
use crate::terms::Wait;
use crate::{Fact, FarmState, Id, SpareId};

impl FarmState {
    fn spare_name(&self, spare: SpareId) -> &str {
        self.spares.get(spare.index()).map_or("?", |(name, _)| name)
    }

    fn money(&self, cents: i64) -> String {
        format!("{:.2} {}", cents as f64 / 100.0, self.terms.currency)
    }
}

fn hours(seconds: i64) -> String {
    format!("{:.1} h", seconds as f64 / 3_600.0)
}

fn waiting(wait: Wait, until: Option<Time>) -> String {
    let what = match wait {
        Wait::Weather => "the weather",
        Wait::Night => "daylight or the next shift",
        Wait::Season => "the closed season to end",
        Wait::Vessel => "a vessel",
        Wait::Crew => "technicians",
        Wait::Part => "a spare part",
        Wait::Quay => "the quay",
        Wait::Work => "the work",
        Wait::Cable => "the network",
        Wait::Moorings => "the berth's moorings",
    };
    until.map_or_else(|| what.to_owned(), |until| format!("{what} until {until}"))
}

fn swap_decision(decision: &SwapDecision, farm: &FarmState) -> String {
    let turbine = farm.asset_name(decision.turbine);
    let chosen =
        decision.candidates.iter().find(|candidate| Some(candidate.turbine) == decision.partner);
    match chosen {
        Some(chosen) => format!(
            "{turbine} is to swap with {}, the choice among {}, for a benefit of {} {}",
            farm.asset_name(chosen.turbine),
            decision.weighed,
            chosen.benefit,
            farm.terms.currency,
        ),
        None if decision.was_busy => format!("{turbine} is stopped or busy, so no swap is weighed"),
        None => format!("{turbine} stays: none of {} possible swaps would pay", decision.weighed),
    }
}

fn of_campaigns(fact: &Fact, farm: &FarmState) -> Option<String> {
    let both = |[worn, fresh]: [f64; 2]| format!("{worn:.3} and {fresh:.3}");
    Some(match fact {
        Fact::CampaignOpened(plan) => format!(
            "a campaign opens: {} swaps among {} turbines take the spread of fatigue projected \
             to {} from {:.3} to {:.3}",
            plan.swaps, plan.weighed, plan.horizon, plan.spread_if_left, plan.spread_if_swapped,
        ),
        Fact::SwapPlanned(swap) => format!(
            "{} is to swap with {}: their fatigue of {} is projected to reach {}, and not {}",
            farm.asset_name(swap.turbine),
            farm.asset_name(swap.partner),
            both(swap.fatigue),
            both(swap.if_swapped),
            both(swap.if_left),
        ),
        Fact::SwapLapsed { turbine, partner } => format!(
            "the campaign closes before {} and {} could swap",
            farm.asset_name(*turbine),
            farm.asset_name(*partner),
        ),
        _ => return None,
    })
}

/// A fact as a sentence. `farm` is the state just before it, which supplies the names.
pub fn narrate(fact: &Fact, farm: &FarmState) -> String {
    let told =
        of_assets(fact, farm).or_else(|| of_work(fact, farm)).or_else(|| of_accounts(fact, farm));
    let told = told.or_else(|| of_storms(fact, farm));
    let told = told.or_else(|| of_campaigns(fact, farm));
    let told = told.or_else(|| steering::of_steering(fact, &farm.steering));
    let told = told.or_else(|| maintenance::of_maintenance(fact, farm));
    told.or_else(|| of_interventions(fact, farm)).unwrap_or_else(|| of_setting(fact, farm))
}

fn of_setting(fact: &Fact, farm: &FarmState) -> String {
    match fact {
        Fact::RunStarted(terms) => format!("a run of {} years starts", terms.years),
        Fact::BerthLaid { berth, x_m, y_m } => format!("berth {berth} is at ({x_m:.0}, {y_m:.0})"),
        Fact::AnchorLaid { anchor, berths, .. } => {
            format!("anchor {anchor} holds {} line(s)", berths.len())
        }
        Fact::TaskDefined(task) => {
            format!("task {} is the {} `{}`", task.task, task.job_kind, task.name)
        }
        Fact::ClassDefined(class) => format!("vessel class {} is `{}`", class.class, class.name),
        Fact::QueueDefined { queue, needs, shift_h } => {
            let hours = if shift_h.is_some() { ", by day" } else { "" };
            format!("queue {queue} is for {}{hours}", needs.join(" and "))
        }
        Fact::SpareStocked { name, stock, .. } => format!("the store has {stock} of `{name}`"),
        Fact::AssetInstalled(asset) if asset.name.starts_with(asset.asset_kind.name()) => {
            format!("{} is installed", asset.name)
        }
        Fact::AssetInstalled(asset) => format!("{} {} is installed", asset.asset_kind, asset.name),
        Fact::VesselListed { vessel, class } => {
            let class = farm.classes.get(class.index()).map_or("?", |class| &class.name);
            format!("vessel {vessel} ({class}) is listed")
        }
        other => other.kind().replace('_', " "),
    }
}

fn of_interventions(fact: &Fact, farm: &FarmState) -> Option<String> {
    Some(match *fact {
        Fact::FailureForced { asset, task, .. } => {
            format!("{} is made to fail: {}", farm.asset_name(asset), farm.task_name(task))
        }
        Fact::SwapOrdered { turbine, partner } => {
            format!(
                "{} is ordered to swap with {}",
                farm.asset_name(turbine),
                farm.asset_name(partner)
            )
        }
        Fact::VesselWithdrawn { vessel, until } => {
            let until = until.map_or("for good".to_owned(), |until| format!("until {until}"));
            format!("{} is taken out of service {until}", farm.vessel_name(vessel))
        }
        Fact::VesselReturned { vessel } => {
            format!("{} is back in service", farm.vessel_name(vessel))
        }
        _ => return None,
    })
}

fn of_assets(fact: &Fact, farm: &FarmState) -> Option<String> {
    let (name, task_name) = (|asset| farm.asset_name(asset), |task| farm.task_name(task));
    Some(match *fact {
        Fact::LifeDrawn { asset, task, life_h, .. } => {
            format!("{} draws a life of {life_h:.0} h for {}", name(asset), task_name(task))
        }
        Fact::Degraded { asset, task, .. } => {
            format!("{} is degraded: {}", name(asset), task_name(task))
        }
        Fact::Failed { asset, task, .. } => format!("{} fails: {}", name(asset), task_name(task)),
        Fact::ServiceDue { asset, task } => {
            format!("{} is due for {}", name(asset), task_name(task))
        }
        Fact::Stopped { asset, reason, .. } => format!("{} stops ({reason})", name(asset)),
        Fact::Derated { asset, reason, level, .. } => {
            format!("{} is held to {:.0}% ({reason})", name(asset), level * 100.0)
        }
        Fact::Restored { asset } => format!("{} is back at full output", name(asset)),
        Fact::LifeEnded { turbine } => format!("{} reaches the end of its life", name(turbine)),
        Fact::LifeExtended { turbine, ref refit } => {
            format!("{} runs on; refit: {}", name(turbine), refit.as_deref().unwrap_or("none"))
        }
        Fact::Decommissioned { turbine } => format!("{} is decommissioned", name(turbine)),
        Fact::Replaced { turbine, .. } => format!("{} is replaced by a new one", name(turbine)),
        Fact::SwapConsidered(ref decision) => swap_decision(decision, farm),
        Fact::Unmoored { turbine, berth, .. } => {
            format!("{} is unmoored from berth {berth}", name(turbine))
        }
        Fact::Moored { turbine, berth, .. } => {
            format!("{} is moored at berth {berth}", name(turbine))
        }
        Fact::Swapped { turbine, partner, .. } => {
            format!("{} and {} have swapped", name(turbine), name(partner))
        }
        _ => return None,
    })
}

fn of_storms(fact: &Fact, farm: &FarmState) -> Option<String> {
    Some(match *fact {
        Fact::StormStruck { storm } => format!("storm {storm} strikes"),
        Fact::AnchorFailed { anchor } => format!("anchor {anchor} fails"),
        Fact::LineLost { berth, line, anchor } if farm.failed_anchors.contains(&anchor) => {
            format!("berth {berth} loses line {line} with anchor {anchor}")
        }
        Fact::LineLost { berth, line, .. } => format!("line {line} of berth {berth} breaks"),
        Fact::Damaged { asset, task } => {
            format!("{} is damaged: {}", farm.asset_name(asset), farm.task_name(task))
        }
        Fact::MooringsMended { anchor, is_replaced: true, .. } => {
            format!("anchor {anchor} is replaced, and its lost lines are renewed")
        }
        Fact::MooringsMended { anchor, .. } => {
            format!("anchor {anchor} has its lost lines renewed")
        }
        _ => return None,
    })
}

fn of_work(fact: &Fact, farm: &FarmState) -> Option<String> {
    let (job_name, vessel_name) = (|job| farm.job_name(job), |vessel| farm.vessel_name(vessel));
    Some(match *fact {
        Fact::JobRaised { job, job_kind, asset, work_s, .. } => {
            format!(
                "job {job} is raised: {job_kind} of {}, {} of work",
                farm.asset_name(asset),
                hours(work_s)
            )
        }
        Fact::QueueHeld { queue, wait, until } => {
            let needs = farm.queues.get(queue.index()).map(|needs| needs.join(" and "));
            format!(
                "jobs that need {} wait for {}",
                needs.unwrap_or_default(),
                waiting(wait, until)
            )
        }
        Fact::Delayed { job, wait, until } => {
            format!("{} waits for {}", job_name(job), waiting(wait, until))
        }
        Fact::Assigned { job, vessel } => {
            format!("{} takes on {}", vessel_name(vessel), job_name(job))
        }
        Fact::SetAside { job } => format!("{} is left unfinished for now", job_name(job)),
        Fact::WorkStarted { job, activity, .. } => format!("{}: {activity} starts", job_name(job)),
        // A tow counts as no work.
        Fact::WorkStopped { job, worked_s: 0, .. } => format!("{}: the spell ends", job_name(job)),
        Fact::WorkStopped { job, worked_s, .. } => {
            format!("{}: the spell ends, {} done", job_name(job), hours(worked_s))
        }
        Fact::JobDone { job } => format!("{} is done", job_name(job)),
        Fact::JobCancelled { job } => format!("{} is cancelled", job_name(job)),
        Fact::JobLeftOpen { job } => format!("{} is left open", job_name(job)),
        Fact::VesselCalled { vessel, arrives } => {
            format!("{} is called for {arrives}", vessel_name(vessel))
        }
        Fact::HireStarted { vessel, .. } => format!("{} comes on hire", vessel_name(vessel)),
        Fact::HireEnded { vessel } => format!("{} goes off hire", vessel_name(vessel)),
        Fact::Departed { vessel, to, towing, .. } => {
            let going = towing
                .map_or("sails".to_owned(), |turbine| format!("tows {}", farm.asset_name(turbine)));
            format!("{} {going} to {}", vessel_name(vessel), farm.place_name(to))
        }
        Fact::Arrived { vessel } => {
            let passage =
                farm.vessels.get(vessel.index()).and_then(|vessel| vessel.whereabouts.passage);
            let place =
                passage.map_or("its destination".to_owned(), |passage| farm.place_name(passage.to));
            format!("{} reaches {place}", vessel_name(vessel))
        }
        _ => return None,
    })
}

fn of_accounts(fact: &Fact, farm: &FarmState) -> Option<String> {
    let spare_name = |spare| farm.spare_name(spare);
    Some(match *fact {
        Fact::SpareTaken { spare, job } => {
            format!("{} takes a spare `{}`", farm.job_name(job), spare_name(spare))
        }
        Fact::SpareReturned { spare, job } => {
            format!("job {job} returns its spare `{}`", spare_name(spare))
        }
        Fact::SpareOrdered { spare, units, arrives } => {
            format!("{units} of `{}` are ordered for {arrives}", spare_name(spare))
        }
        Fact::SpareDelivered { spare, units } => {
            format!("{units} of `{}` are delivered", spare_name(spare))
        }
        Fact::Produced { turbine, energy_wh, revenue_cents, fatigue, .. } => format!(
            "{} has produced {:.1} MWh for {}; fatigue {fatigue:.4}",
            farm.asset_name(turbine),
            energy_wh as f64 / 1e6,
            farm.money(revenue_cents),
        ),
        Fact::Lost { turbine, reason, wait, down_s, energy_wh, value_cents, .. } => format!(
            "{} has lost {} and {:.1} MWh, worth {} ({reason}; {wait})",
            farm.asset_name(turbine),
            hours(down_s),
            energy_wh as f64 / 1e6,
            farm.money(value_cents),
        ),
        Fact::Paid { account, amount_cents, job, .. } => {
            let purpose = job.map(|job| format!(" on job {job}")).unwrap_or_default();
            format!("{} is paid for {account}{purpose}", farm.money(amount_cents))
        }
        Fact::Burned { vessel, fuel_l, .. } => {
            format!("{} has burnt {fuel_l:.0} l", farm.vessel_name(vessel))
        }
        Fact::MonthEnded { year, month } => format!("{year}-{month:02} ends"),
        _ => return None,
    })
}

//! The state of the farm at a moment, for people and for scripts.

use serde_json::{Value, json};
use windmoor_engine::Time;
use windmoor_physics::geometry::Point;
use windmoor_replays::results::Occupation;
use windmoor_replays::state::{AssetState, JobState, Station, VesselState};
use windmoor_replays::terms::{AssetKind, Place};
use windmoor_replays::{BerthId, FarmState, Id, JobId, VesselId};

use super::figures::{counted, table};

/// No list for people is longer.
const MAX_ROWS: usize = 40;

/// Rows as an indented table, cut to a length that can be read.
pub(crate) fn listing(rows: impl IntoIterator<Item = Vec<String>>, labels: usize) -> String {
    let mut rows = rows.into_iter();
    let shown: Vec<_> = rows.by_ref().take(MAX_ROWS).collect();
    let mut lines: Vec<_> = table(&shown, labels).lines().map(|line| format!("  {line}")).collect();
    lines.extend(Some(rows.count()).filter(|&more| more > 0).map(|more| format!("  {more} more")));
    lines.join("\n")
}

/// Where an asset is, and what it gives.
pub(crate) fn of_asset(asset: &AssetState, farm: &FarmState) -> String {
    let output = match asset.reason {
        None => "at full output".to_owned(),
        Some(reason) if asset.level == 0.0 => format!("stopped ({reason})"),
        Some(reason) => format!("held to {:.0}% ({reason})", asset.level * 100.0),
    };
    let mut in_tow = farm.vessels.iter().filter_map(|vessel| vessel.whereabouts.passage?.towing);
    match asset.station {
        Station::Gone => "decommissioned".to_owned(),
        Station::Fixed => output,
        Station::Moored(berth) => format!("{output}, at berth {berth}"),
        _ if in_tow.any(|towed| towed == asset.definition.asset) => {
            format!("{output}, in tow")
        }
        Station::Adrift(Place::Hub) => format!("{output}, at the quay"),
        Station::Adrift(place) => format!("{output}, unmoored at {}", farm.place_name(place)),
    }
}

/// Where a vessel is, and what it is doing.
pub(crate) fn of_vessel(vessel: &VesselState, farm: &FarmState) -> String {
    let at = &vessel.whereabouts;
    let doing = match (at.passage, at.occupation()) {
        (Some(passage), _) => {
            let towing = passage.towing.map(|towed| format!("towing {}", farm.asset_name(towed)));
            let (going, to) = (towing.as_deref().unwrap_or("sailing"), farm.place_name(passage.to));
            format!("{going} to {to}, due {}", passage.arrives)
        }
        (None, Occupation::OffHire) => "off hire".to_owned(),
        (None, Occupation::Working) => format!("working at {}", farm.place_name(at.place)),
        (None, _) => format!("waiting at {}", farm.place_name(at.place)),
    };
    if vessel.is_withdrawn { format!("out of service, {doing}") } else { doing }
}

/// How a job stands.
pub(crate) fn of_job(job: &JobState, farm: &FarmState) -> String {
    let vessels: Vec<_> = job.vessels.iter().map(|&vessel| farm.vessel_name(vessel)).collect();
    let stage = match (job.spell, farm.wait_of(job)) {
        (Some(spell), _) => format!("{} since {}", spell.activity, spell.since),
        (None, Some((wait, Some(until)))) => format!("waits for {wait} until {until}"),
        (None, Some((wait, None))) => format!("waits for {wait}"),
        (None, None) if vessels.is_empty() => "waits its turn".to_owned(),
        (None, None) => "under way".to_owned(),
    };
    if vessels.is_empty() { stage } else { format!("{stage}, with {}", vessels.join(" and ")) }
}

/// An open job as a row of a table.
pub(crate) fn job_row(id: JobId, job: &JobState, farm: &FarmState) -> Vec<String> {
    let task = job.task.map(|task| farm.task_name(task));
    let partner = job.partner.map(|partner| format!("with {}", farm.asset_name(partner)));
    vec![farm.job_name(id), task.or(partner).unwrap_or_default(), of_job(job, farm)]
}

/// The vessels that are on hire, each with what it is doing.
pub(crate) fn vessel_rows(farm: &FarmState) -> impl Iterator<Item = Vec<String>> {
    let hired = farm.vessels.iter().enumerate().filter(|(_, vessel)| vessel.whereabouts.on_hire);
    hired.map(|(index, vessel)| {
        vec![farm.vessel_name(VesselId::from_index(index)), of_vessel(vessel, farm)]
    })
}

/// The row in force and the move in hand, in a farm that is steered.
fn of_steering(farm: &FarmState) -> Option<String> {
    let steering = Some(&farm.steering).filter(|steering| !steering.rows.is_empty())?;
    let row = steering.row.map_or("no row".to_owned(), |row| steering.row_name(row));
    let moving = steering.moving.as_ref().map(|moving| {
        format!("; {} under way, due {}", counted(moving.targets.len(), "floater"), moving.arrives)
    });
    let rotors = if steering.is_yawed { ", with its yaw" } else { "" };
    Some(format!("steering: {row} is in force{rotors}{}", moving.unwrap_or_default()))
}

/// Where a berth's floater is at a time, how its rotor is yawed, and whether it is under way.
fn stance(farm: &FarmState, berth: BerthId, time: Time) -> (Point, f64, bool) {
    let steering = &farm.steering;
    let yaw_deg = if farm.runs_at(berth) { steering.stance(berth).1 } else { 0.0 };
    (steering.offset(berth, time), yaw_deg, steering.movers().any(|mover| mover == berth))
}

/// The same in words, in a farm that is steered.
pub(crate) fn of_floater(farm: &FarmState, berth: BerthId, time: Time) -> Option<String> {
    let (Point { x_m, y_m }, yaw_deg, is_moving) = stance(farm, berth, time);
    let target = farm.steering.stance(berth).0;
    let bound =
        is_moving.then(|| format!(", and is bound for ({:.0}, {:.0})", target.x_m, target.y_m));
    (!farm.steering.rows.is_empty()).then(|| {
        let bound = bound.unwrap_or_default();
        format!("its floater is at ({x_m:.0}, {y_m:.0}) m from the middle, yawed by {yaw_deg:.1}°{bound}")
    })
}

fn steering_json(farm: &FarmState) -> Option<Value> {
    let floaters = (0..farm.berths.len()).map(BerthId::from_index).map(|berth| {
        let (Point { x_m, y_m }, yaw_deg, is_moving) = stance(farm, berth, farm.now);
        json!({ "berth": berth, "x_m": x_m, "y_m": y_m, "yaw_deg": yaw_deg, "moving": is_moving })
    });
    let steering = Some(&farm.steering).filter(|steering| !steering.rows.is_empty())?;
    Some(json!({ "row": steering.row, "floaters": floaters.collect::<Value>() }))
}

/// All that is not simply running: assets that give less, vessels on hire and open jobs.
pub(crate) fn overview(farm: &FarmState) -> String {
    let turbines = farm.assets.iter().filter(|a| a.definition.asset_kind == AssetKind::Turbine);
    let is_ailing = |asset: &&AssetState| asset.reason.is_some() || asset.station == Station::Gone;
    let ailing = farm.assets.iter().filter(is_ailing);
    let ailing = ailing.map(|of| vec![farm.asset_name(of.definition.asset), of_asset(of, farm)]);
    let sections = [
        format!(
            "{} of {} at full output",
            turbines.clone().filter(|turbine| !is_ailing(turbine)).count(),
            counted(turbines.count(), "turbine"),
        ),
        listing(ailing, 2),
        of_steering(farm).unwrap_or_default(),
        format!("{} on hire", counted(vessel_rows(farm).count(), "vessel")),
        listing(vessel_rows(farm), 2),
        format!("{} open", counted(farm.jobs.len(), "job")),
        listing(farm.jobs.iter().map(|(&id, job)| job_row(id, job, farm)), 3),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The whole state, with the names that `docs/logs.md` gives.
pub fn as_json(farm: &FarmState) -> Value {
    let assets = farm.assets.iter().map(|asset| {
        let (station, berth) = match asset.station {
            Station::Fixed => ("fixed", None),
            Station::Moored(berth) => ("moored", Some(berth)),
            Station::Adrift(_) => ("unmoored", None),
            Station::Gone => ("gone", None),
        };
        let of = &asset.definition;
        json!({
            "asset": of.asset, "name": of.name, "asset_kind": of.asset_kind, "station": station,
            "berth": berth, "level": asset.level, "reason": asset.reason,
            "fatigue": asset.fatigue, "turbulence": asset.turbulence,
        })
    });
    let vessels = farm.vessels.iter().enumerate().map(|(index, vessel)| {
        let (id, at) = (VesselId::from_index(index), &vessel.whereabouts);
        json!({
            "vessel": id, "class": farm.class_of(id).map(|class| &class.name),
            "occupation": Occupation::ALL[at.occupation() as usize].1, "place": at.place,
            "to": at.passage.map(|passage| passage.to), "jobs": vessel.jobs,
            "withdrawn": vessel.is_withdrawn,
        })
    });
    let jobs = farm.jobs.iter().map(|(id, job)| {
        json!({
            "job": id, "job_kind": job.kind, "asset": job.asset, "partner": job.partner,
            "task": job.task, "raised": job.raised, "left_s": job.left_s, "vessels": job.vessels,
            "activity": job.spell.map(|spell| spell.activity),
            "wait": farm.wait_of(job).map(|(wait, _)| wait),
        })
    });
    let spares = farm.spares.iter().map(|(name, stock)| json!({ "name": name, "stock": stock }));
    let lost_lines = farm
        .lost_lines
        .iter()
        .map(|((berth, line), anchor)| json!({ "berth": berth, "line": line, "anchor": anchor }));
    json!({
        "assets": assets.collect::<Value>(), "vessels": vessels.collect::<Value>(),
        "jobs": jobs.collect::<Value>(), "spares": spares.collect::<Value>(),
        "failed_anchors": farm.failed_anchors, "lost_lines": lost_lines.collect::<Value>(),
        "steering": steering_json(farm),
    })
}

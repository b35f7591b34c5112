//! What is said of replayed logs.

use std::path::Path;

use serde_json::{Value, json};
use windmoor_studies::audit::Replays;

use super::state;

/// Says that a log was cut short.
pub fn incomplete(log: &Path) -> String {
    format!("{} is incomplete: it is read up to its last whole fact", log.display())
}

/// What the user should know before trusting their results.
pub fn warnings(replays: &Replays) -> Vec<String> {
    let unequal = "some logs stop before the last reading, so the runs cover unequal spans";
    let unequal = (!replays.are_read_alike).then(|| unequal.to_owned());
    replays.incomplete.iter().map(|log| incomplete(log)).chain(unequal).collect()
}

/// What `replay --json` prints.
pub fn as_json(replays: &Replays) -> Value {
    let mut report = json!(replays.summary);
    report["complete"] = replays.incomplete.is_empty().into();
    report["facts"] = replays.facts.into();
    report["read_at"] = json!(replays.read_at);
    if let Some(replay) = &replays.only {
        report["at"] = json!(replay.at);
        report["model"] = replay.header.model.into();
        report["state"] = state::as_json(&replay.farm);
    }
    report
}

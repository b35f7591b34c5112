//! The logs in `replays/logs`, which every later version must replay.

use std::path::Path;

use serde_json::Value;
use windmoor_agents::MODEL_VERSION;
use windmoor_studies::audit::logs_at;

use crate::support::Folder;

#[test]
fn stored_logs_give_the_figures_that_they_always_did() {
    let folder = Folder::new();
    for model in 1..=MODEL_VERSION {
        let stored =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("replays/logs/model-{model}"));
        assert!(stored.is_dir(), "run replays/logs/record.sh to record version {model}'s logs");
        for log in logs_at(&stored).unwrap() {
            let log = log.to_str().unwrap();
            let figures = std::fs::read_to_string(log.replace(".jsonl.zst", ".json")).unwrap();
            let figures: Value = serde_json::from_str(&figures).unwrap();
            let replay = folder.json(&["replay", log]);
            assert_eq!(
                (&replay["digest"], &replay["complete"]),
                (&figures["digest"], &true.into())
            );
            for (name, value) in figures["metrics"].as_object().unwrap() {
                assert_eq!(&replay["metrics"][name], value, "{name} of {log}");
            }
            let verified = folder.command(&["verify", log]).output().unwrap();
            let said = String::from_utf8_lossy(&verified.stdout);
            assert!(
                verified.status.success()
                    && said.contains("verified: ") == (model == MODEL_VERSION),
                "{said}\nIf the model has changed on purpose, raise MODEL_VERSION (unless this \
                 version is not released yet) and run replays/logs/record.sh",
            );
        }
    }
}

//! What the tests share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::Arc;

use serde_json::Value;
use tempfile::TempDir;
use windmoor_physics::weather::{Hour, Weather, mean_wind_m_s};
use windmoor_replays::{Fact, FactId, Fold, Id, Invariants, Record, Results};
use windmoor_studies::{Outcome, Scenario};
use windmoor_worlds::{Draft, World};

/// A file of the reference material beside the checkout, which must be there.
pub(crate) fn shared(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name);
    assert!(path.exists(), "{} is missing", path.display());
    path.to_str().unwrap().to_owned()
}

/// A row of a CSV file, as its cells by column.
pub(crate) type Row = HashMap<String, String>;

fn rows(path: impl AsRef<Path>) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

/// A CSV file of the reference material.
pub(crate) fn shared_table(name: &str) -> Vec<Row> {
    rows(shared(name))
}

/// The words of a command line.
pub(crate) fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// Sends a process Ctrl-C.
#[cfg(unix)]
pub(crate) fn interrupt(child: &std::process::Child) {
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// An empty folder in which the command runs.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_windmoor"));
        command.current_dir(self.0.path()).env_remove("RUST_LOG").args(arguments);
        command
    }

    pub(crate) fn exiting(&self, arguments: &[&str], status: i32) -> Output {
        let output = self.command(arguments).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{arguments:?}\n{said}");
        output
    }

    /// What a command that succeeds prints.
    pub(crate) fn ok(&self, arguments: &[&str]) -> String {
        String::from_utf8(self.exiting(arguments, 0).stdout).unwrap()
    }

    pub(crate) fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.ok(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// The message of a command that is refused as bad input.
    pub(crate) fn refused(&self, arguments: &[&str]) -> String {
        let output = self.exiting(arguments, 2);
        assert!(output.stdout.is_empty(), "a refusal prints no result");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Gives a script to `windmoor step`, and returns its exit status and its two outputs.
    pub(crate) fn step(&self, arguments: &[&str], script: &str) -> (i32, String, String) {
        self.write("script", script);
        let mut command = self.command(&[&["step"], arguments].concat());
        let output =
            command.stdin(std::fs::File::open(self.path("script")).unwrap()).output().unwrap();
        let [out, said] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        (output.status.code().unwrap(), out, said)
    }

    pub(crate) fn table(&self, name: &str) -> Vec<Row> {
        rows(self.path(name))
    }
}

/// The mean of a metric in a command's JSON.
pub(crate) fn mean(summary: &Value, metric: &str) -> f64 {
    summary["metrics"][metric]["mean"].as_f64().unwrap_or_else(|| panic!("no metric {metric}"))
}

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// Checks a world, given as a built-in name or as RON text, with settings laid on it.
pub(crate) fn world(world: &str, settings: &[&str]) -> World {
    let draft =
        if world.contains('(') { Draft::from_text("test.ron", world) } else { Draft::open(world) };
    let mut draft = draft.unwrap_or_else(|error| panic!("{error}"));
    settings.iter().for_each(|setting| draft.set("setting", setting));
    draft.check().unwrap_or_else(|error| panic!("{error}"))
}

/// The same, compiled.
pub(crate) fn scenario(name_or_text: &str, settings: &[&str]) -> Scenario {
    Scenario::new(world(name_or_text, settings)).unwrap_or_else(|error| panic!("{error}"))
}

/// What the invariants say of facts that have been tampered with, once they are numbered anew.
pub(crate) fn verdict_on(mut records: Vec<Record>, weather: Arc<Weather>) -> String {
    for (index, record) in records.iter_mut().enumerate() {
        (record.id, record.cause) = (FactId::from_index(index), None);
    }
    let mut invariants = Invariants::new(weather);
    invariants.apply_all(&records);
    invariants.violation().map_or("sound".to_owned(), |violation| violation.message.clone())
}

/// A run that has kept every invariant, with all its facts.
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    pub(crate) records: Vec<Record>,
}

impl Run {
    pub(crate) fn new(scenario: &Scenario, seed: u64) -> Self {
        Self::in_weather(scenario, seed, scenario.weather(seed))
    }

    /// A run in weather that is given, hour by hour, as (wind in m/s, direction, waves in m).
    pub(crate) fn in_hours(
        scenario: &Scenario,
        weather: impl Fn(usize) -> (f64, f64, f64),
    ) -> Self {
        let hours =
            (0..(scenario.world().end() - scenario.world().start()) as usize / 3_600).map(weather);
        let hours: Vec<_> =
            hours.map(|(wind, direction, waves)| Hour::new(wind, direction, waves)).collect();
        Self::in_weather(
            scenario,
            1,
            Arc::new(Weather { mean_wind_m_s: mean_wind_m_s(&hours), hours }),
        )
    }

    fn in_weather(scenario: &Scenario, seed: u64, weather: Arc<Weather>) -> Self {
        let (mut invariants, mut records) = (Invariants::new(Arc::clone(&weather)), Vec::new());
        let outcome = scenario.run_watched(seed, weather, &mut [&mut invariants, &mut records]);
        if let Some(violation) = invariants.violation() {
            let at = violation.fact.0.get() as usize;
            let lead_up: Vec<_> = records[at.saturating_sub(25)..at]
                .iter()
                .map(|record| format!("{record:?}"))
                .collect();
            panic!("{violation}\n{}", lead_up.join("\n"));
        }
        assert_eq!(records.last().unwrap().fact, Fact::RunEnded {});
        Self { outcome, records }
    }

    pub(crate) fn results(&self) -> &Results {
        &self.outcome.results
    }

    pub(crate) fn metric(&self, name: &str) -> f64 {
        self.results().metrics().into_iter().find(|metric| metric.name == name).unwrap().value
    }

    /// The facts of one kind.
    pub(crate) fn facts(&self, kind: &str) -> Vec<&Record> {
        assert!(Fact::KINDS.iter().any(|(known, _)| *known == kind), "there is no kind {kind}");
        self.records.iter().filter(|record| record.fact.kind() == kind).collect()
    }

    /// When each fact of one kind came about, in hours from the start.
    pub(crate) fn hours_of(&self, kind: &str) -> Vec<f64> {
        self.facts(kind)
            .iter()
            .map(|record| (record.time - self.results().start) as f64 / 3_600.0)
            .collect()
    }
}

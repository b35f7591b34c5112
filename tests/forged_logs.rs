//! Logs that have been edited, cut short or made up.

use std::io::Write;

use rand::RngExt;
use serde_json::Value;
use windmoor_engine::stream;
use windmoor_replays::{Digester, FarmState, Fold, Invariants, Record, Results, narrate};

use crate::random_worlds::random_world;
use crate::support::{Folder, Run, assert_mentions, scenario, words};

/// A year's log, as lines.
fn recorded() -> (Folder, Vec<String>) {
    let folder = Folder::new();
    folder.ok(&words("run hywind-40 --years 1 --record a.jsonl"));
    let lines = folder.read("a.jsonl").lines().map(String::from).collect();
    (folder, lines)
}

/// Does what a careful forger would, from the manual alone: a new digest, and new seals.
fn resealed(lines: &[String]) -> Vec<String> {
    let (mut block, mut digester) = (String::new(), Digester::default());
    let reseal = |line: &String| {
        let mut value: Value = serde_json::from_str(line).unwrap();
        match value["kind"].as_str().unwrap() {
            "seal" => {
                value["hash"] =
                    blake3::hash(std::mem::take(&mut block).as_bytes()).to_string().into()
            }
            "end" => value["digest"] = digester.digest().to_string().into(),
            "header" | "weather" => {}
            _ => digester.apply(&serde_json::from_str(line).unwrap()),
        }
        block += &format!("{value}\n");
        value.to_string()
    };
    lines.iter().map(reseal).collect()
}

fn edited(lines: &[String], index: usize, edit: impl Fn(&mut Value)) -> Vec<String> {
    let (mut lines, mut value) = (lines.to_vec(), serde_json::from_str(&lines[index]).unwrap());
    edit(&mut value);
    lines[index] = value.to_string();
    lines
}

/// What `verify` finds of one log, given that it exits with `status`.
fn verified(folder: &Folder, lines: &[String], status: i32) -> Value {
    folder.write("b.jsonl", lines.join("\n") + "\n");
    let output = folder.exiting(&words("verify b.jsonl --json"), status);
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["logs"][0].take()
}

fn check<'a>(found: &'a Value, name: &str) -> &'a Value {
    found["checks"].as_array().unwrap().iter().find(|check| check["name"] == name).unwrap()
}

fn a_payment(lines: &[String]) -> usize {
    let is_inside =
        |&at: &usize| lines[at].contains(r#""paid""#) && lines[at + 1].contains(r#""id""#);
    (lines.len() / 2..).find(is_inside).unwrap()
}

#[test]
fn an_edited_number_is_located_with_or_without_a_new_chain() {
    let (folder, lines) = recorded();
    assert_eq!(resealed(&lines), lines);
    let at = a_payment(&lines);
    let forged = edited(&lines, at, |paid| paid["amount_cents"] = 1.into());

    let found = verified(&folder, &forged, 1);
    assert!(check(&found, "chain")["line"].as_u64() > Some(at as u64));
    assert_eq!(check(&found, "simulation")["line"], at + 1);
    assert_mentions(&folder.refused(&["replay", "b.jsonl"]), &["chain is broken"]);
    assert_mentions(&folder.ok(&words("diff a.jsonl b.jsonl")), &["`amount_cents`"]);

    let found = verified(&folder, &resealed(&forged), 1);
    assert_eq!(check(&found, "chain")["status"], "passed");
    assert_eq!(check(&found, "simulation")["line"], at + 1);
    assert_eq!(found["first_difference"]["fields"][0][0], "amount_cents");
}

#[test]
fn forged_inputs_do_not_give_the_facts() {
    let (folder, lines) = recorded();
    let forgeries = [
        edited(&lines, 0, |header| header["seed"] = 2.into()),
        edited(&lines, 0, |header| header["world"] = "(version: 1)".into()),
        edited(&lines, 0, |header| {
            header["world"] = r#"(version: 1, extends: "hywind-40")"#.into()
        }),
        edited(&lines, 2, |week| week["wind_cm_s"] = vec![0; 168].into()),
    ];
    for forged in forgeries {
        assert_eq!(check(&verified(&folder, &forged, 1), "chain")["status"], "failed");
        assert_eq!(
            check(&verified(&folder, &resealed(&forged), 1), "simulation")["status"],
            "failed"
        );
    }
}

#[test]
fn a_deleted_repeated_or_moved_line_is_located() {
    let (folder, lines) = recorded();
    for at in [a_payment(&lines), 4] {
        let [mut deleted, mut repeated, mut moved] = [(); 3].map(|()| lines.clone());
        deleted.remove(at);
        repeated.insert(at, lines[at - 1].clone());
        moved.swap(at, at + 1);
        for damaged in [deleted, repeated, moved] {
            assert_eq!(check(&verified(&folder, &damaged, 1), "chain")["line"], at + 1);
        }
    }
    for at in [0, 1, lines.len() - 3, lines.len() - 2, lines.len() - 1] {
        let (mut deleted, mut repeated) = (lines.clone(), lines.clone());
        repeated.insert(at, deleted.remove(at));
        verified(&folder, &deleted, 1);
        verified(&folder, &repeated, 1);
    }
}

#[test]
fn another_model_replays_and_verify_says_what_it_left_out() {
    let (folder, lines) = recorded();
    let other = resealed(&edited(&lines, 0, |header| header["model"] = 999.into()));
    let found = verified(&folder, &other, 0);
    assert_eq!(check(&found, "invariants")["status"], "passed");
    assert_eq!(check(&found, "simulation")["status"], "unchecked");
    assert_mentions(
        &folder.ok(&["verify", "b.jsonl"]),
        &["model version 999", "not simulated again"],
    );
    assert_eq!(
        folder.json(&["replay", "b.jsonl"])["digest"],
        folder.json(&["replay", "a.jsonl"])["digest"]
    );

    let at = a_payment(&lines);
    let forged = resealed(&edited(&other, at, |paid| paid["amount_cents"] = (-5).into()));
    assert_eq!(check(&verified(&folder, &forged, 1), "invariants")["line"], at + 1);
}

#[test]
fn a_cut_log_replays_up_to_its_last_whole_fact() {
    let (folder, _) = recorded();
    let text = folder.read("a.jsonl");
    for length in [text.len() - 1, text.len() - 120, text.len() / 2, text.find("wave_mm").unwrap()]
    {
        folder.write("cut", &text[..length]);
        let is_whole = |line: &&str| serde_json::from_str::<Record>(line).is_ok();
        let output = folder.exiting(&words("replay cut --json"), 0);
        let replay: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(replay["facts"], text[..length].lines().filter(is_whole).count());
        assert_eq!(replay["complete"], false);
        assert_mentions(&String::from_utf8_lossy(&output.stderr), &["incomplete"]);
        folder.exiting(&["verify", "cut"], 1);
    }
    let packed = zstd::encode_all(text.as_bytes(), 1).unwrap();
    for length in [packed.len() - 1, packed.len() * 3 / 4] {
        folder.write("cut", &packed[..length]);
        let replay = folder.json(&["replay", "cut"]);
        assert!(replay["complete"] == false && replay["facts"].as_u64() > Some(0));
        folder.exiting(&["verify", "cut"], 1);
    }
}

#[test]
fn windows_line_ends_do_no_harm() {
    let (folder, lines) = recorded();
    folder.write("b.jsonl", format!("\u{feff}{}\r\n", lines.join("\r\n")));
    assert_eq!(folder.json(&["verify", "b.jsonl"])["status"], "passed");
}

#[test]
fn what_is_no_log_is_refused() {
    let (folder, lines) = recorded();
    let start = lines[..400].join("\n") + "\n";
    let packed = |start: &str, piece: &dyn Fn(usize) -> Vec<u8>| {
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.write_all(start.as_bytes()).unwrap();
        (0..200).for_each(|index| encoder.write_all(&piece(index)).unwrap());
        encoder.finish().unwrap()
    };
    let last: Record =
        lines[..400].iter().rev().find_map(|line| serde_json::from_str(line).ok()).unwrap();
    let padded_fact = |index: usize| {
        let (id, padding) = (last.id.0.get() as usize + 1 + index, " ".repeat(1_000_000));
        format!(
            r#"{{"id":{id},"time":"{}","kind":"restored",{padding}"asset":1}}{}"#,
            last.time, '\n'
        )
        .into()
    };
    for (content, complaint) in [
        (Vec::new(), "not a windmoor log"),
        (b"time,wind\n1,2\n".to_vec(), "not a windmoor log"),
        (edited(&lines, 0, |header| header["version"] = 99.into()).join("\n").into(), "upgrade"),
        ((start.clone() + &"7".repeat(2 << 20)).into(), "longer than 1 MiB"),
        (packed("", &|_| vec![0; 1 << 20]), "not a windmoor log"),
        (packed(&lines[0][..200], &|_| vec![b'a'; 1 << 20]), "longer than 64 MiB"),
        (packed(&start, &padded_fact), "swells"),
    ] {
        folder.write("bad", content);
        for command in ["replay", "verify"] {
            assert_mentions(&folder.refused(&[command, "bad"]), &["bad", complaint]);
        }
    }
    assert_mentions(&folder.refused(&["replay", "missing"]), &["missing", "cannot read"]);
}

/// Puts an extreme value in place of one of those in a fact.
fn spoil(value: &mut Value, random: &mut impl RngExt) {
    let extremes =
        "[0, 1, 2, -1, 4294967295, 9223372036854775807, -9223372036854775808, 1e308, -1e308, null]";
    let extremes: Vec<Value> = serde_json::from_str(extremes).unwrap();
    let mut inner: Vec<_> = match value {
        Value::Object(fields) => fields.values_mut().collect(),
        Value::Array(items) => items.iter_mut().collect(),
        Value::String(_) => {
            return *value = ["0001", "9999-12-30"][random.random_range(0..2)].into();
        }
        _ => return *value = extremes[random.random_range(0..extremes.len())].clone(),
    };
    if !inner.is_empty() {
        let place = random.random_range(0..inner.len());
        spoil(inner[place], random);
    }
}

#[test]
fn no_value_in_a_fact_upsets_a_fold() {
    for seed in 0..40 {
        let scenario = scenario(&random_world(seed), &["years=1"]);
        let (run, mut random) = (Run::new(&scenario, seed), stream(seed, ("forger", 1), "values"));
        let (mut farm, mut results) = (FarmState::default(), Results::default());
        let mut invariants = Invariants::new(scenario.weather(seed));
        for record in run.records.iter().take(1_500).chain(run.records.last()) {
            let mut value = serde_json::to_value(record).unwrap();
            spoil(&mut value, &mut random);
            // The reader admits only facts that are in order.
            let forged = serde_json::from_value::<Record>(value).ok();
            let forged = forged.filter(|forged| forged.time == record.time);
            let forged = forged.as_ref().unwrap_or(record);
            assert!(!narrate(&forged.fact, &farm).is_empty());
            farm.concerned(&forged.fact);
            farm.apply(forged);
            results.apply(forged);
            // The invariants stop at a violation, so they go on only with what they let through.
            let before = invariants.clone();
            invariants.apply(forged);
            if invariants.violation().is_some() {
                invariants = before;
                invariants.apply(record);
            }
        }
        assert_eq!(results.metrics().len(), run.results().metrics().len());
        windmoor_replays::results::TABLES.iter().for_each(|(_, table)| drop(table(&results)));
    }
}

#[test]
fn a_seal_holds_its_hash_and_nothing_else() {
    let (folder, lines) = recorded();
    let other = resealed(&edited(&lines, 0, |header| header["model"] = 999.into()));
    for lines in [lines, other] {
        let forged = edited(&lines, lines.len() - 1, |seal| seal["amount_cents"] = 999.into());
        assert_eq!(check(&verified(&folder, &forged, 1), "chain")["line"], lines.len());
        assert_mentions(&folder.refused(&["replay", "b.jsonl"]), &["not as windmoor writes it"]);
    }
}

#[test]
fn a_line_that_other_readers_could_take_otherwise_is_located() {
    let (folder, lines) = recorded();
    let paid = a_payment(&lines);
    // The facts are read as before, so only the seals need mending.
    let with = |lines: &[String], at: usize, from: &str, to: &str| {
        let (mut lines, mut block) = (lines.to_vec(), String::new());
        lines[at] = lines[at].replacen(from, to, 1);
        for line in &mut lines {
            if line.starts_with(r#"{"kind":"seal""#) {
                let hash = blake3::hash(std::mem::take(&mut block).as_bytes());
                *line = format!(r#"{{"kind":"seal","hash":"{hash}"}}"#);
            }
            block += &format!("{line}\n");
        }
        lines
    };
    let unknown = r#","note":1,""#;
    for (at, from, to) in [
        (0, ",\"", unknown),
        (2, ",\"", unknown),
        (paid, ",\"", unknown),
        (lines.len() - 2, ",\"", unknown),
        (paid, ",\"", r#","amount_cents":1,""#),
        (paid, "Z\"", "+00:00\""),
    ] {
        let found = verified(&folder, &with(&lines, at, from, to), 1);
        assert_eq!(check(&found, "chain")["line"], at + 1, "{to}");
    }
    let other = resealed(&edited(&lines, 0, |header| header["model"] = 999.into()));
    let found = verified(&folder, &with(&other, paid, ",\"", unknown), 0);
    assert_eq!(check(&found, "chain")["status"], "passed");
}

#[test]
fn a_log_cut_within_a_reading_goes_by_the_one_before() {
    let (folder, lines) = recorded();
    let march = lines.iter().position(|line| line.ends_with(r#""month":3}"#)).unwrap();
    folder.write("cut", lines[..march + 9].join("\n") + "\n");
    let cut = folder.json(&["replay", "cut"]);
    let read = folder.json(&words("replay a.jsonl --at 2025-03"));
    let stepped: Value = serde_json::from_str(&folder.step(&["cut", "--json"], "run").1).unwrap();
    assert_eq!(cut["read_at"], "2025-03-01T00:00:00Z");
    assert_eq!(stepped["metrics"], cut["metrics"]);
    for name in ["energy_mwh", "revenue_per_year", "direct_cost_per_year", "time_availability"] {
        assert_eq!(cut["metrics"][name], read["metrics"][name], "{name}");
    }
    let first = lines.iter().position(|line| line.contains("month_ended")).unwrap();
    folder.write("cut", lines[..first + 9].join("\n") + "\n");
    assert_eq!(folder.json(&["replay", "cut"])["read_at"], Value::Null);
    folder.ok(&words("report cut --out cut.html"));
}

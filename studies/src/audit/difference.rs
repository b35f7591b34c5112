//! Where two tellings of a run part.

use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};
use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::Weather;
use windmoor_replays::log::{Flaw, Header, Reader};
use windmoor_replays::{FarmState, Fold, Record, Results, narrate};

use crate::{Error, Outcome};

/// The most lines of two worlds that are set side by side.
const MAX_WORLD_LINES: usize = 12;

/// The first place at which two series of facts differ.
#[derive(Clone, Debug, Serialize)]
pub struct Parting {
    /// The number of the fact.
    pub fact: u64,
    /// What each has there, unless it has ended.
    pub records: [Option<Record>; 2],
    /// The same, as sentences.
    pub sentences: [String; 2],
    /// Where both are of one kind, each field that differs, with its two values.
    pub fields: Vec<(String, Value, Value)>,
}

impl Parting {
    /// `farm` is the state after the facts that they share.
    pub(super) fn new(fact: u64, records: [Option<&Record>; 2], farm: &FarmState) -> Self {
        let tell =
            |of: &Record| format!("{} {}: {}", of.time, of.fact.kind(), narrate(&of.fact, farm));
        let sentences = records.map(|of| of.map_or("no more facts".to_owned(), tell));
        let fields = match records.map(|record| json!(record)) {
            [Value::Object(ours), theirs] if ours["kind"] == theirs["kind"] => {
                let differing = ours.into_iter().filter(|(name, value)| theirs[name] != *value);
                differing.map(|(name, value)| (name.clone(), value, theirs[name].clone())).collect()
            }
            _ => Vec::new(),
        };
        Self { fact, records: records.map(Option::<&Record>::cloned), sentences, fields }
    }
}

/// Two logs side by side.
#[derive(Clone, Debug)]
pub struct Diff {
    /// How what they were made from differs: a subject, and what each has.
    pub inputs: Vec<[String; 3]>,
    /// Where their facts part, if they do.
    pub parting: Option<Parting>,
    /// What each adds up to.
    pub outcomes: [Outcome; 2],
    /// What is wrong with either, short of stopping the comparison.
    pub warnings: Vec<String>,
}

impl Diff {
    /// Reads both to their ends. An edited log is compared too, since that shows the edit.
    pub fn of(a: &Path, b: &Path) -> Result<Self, Error> {
        let ((a, a_weather), (b, b_weather)) =
            (Reader::open_with_weather(a)?, Reader::open_with_weather(b)?);
        let inputs = inputs([a.header(), b.header()], [&a_weather, &b_weather]);
        let mut sides = [a, b].map(|log| (log, Results::default(), false));
        let (mut farm, mut parting, mut warnings) = (FarmState::default(), None, Vec::new());
        for fact in 1.. {
            let [a, b] = sides.each_mut().map(|(log, results, is_altered)| {
                loop {
                    match log.next_fact() {
                        Err(error) if error.flaw == Flaw::Altered => {
                            if !std::mem::replace(is_altered, true) {
                                warnings.push(error.to_string());
                            }
                        }
                        next => break next.inspect(|next| results.apply_all(next.as_slice())),
                    }
                }
            });
            match (a?, b?) {
                (None, None) => break,
                _ if parting.is_some() => {}
                (Some(a), Some(b)) if a == b => farm.apply(&a),
                (a, b) => parting = Some(Parting::new(fact, [a.as_ref(), b.as_ref()], &farm)),
            }
        }
        let cut = sides.iter().filter(|(log, ..)| !log.is_complete());
        warnings.extend(cut.map(|(log, ..)| format!("{} is incomplete", log.path().display())));
        let outcomes = sides.map(|(log, mut results, _)| {
            results.break_off();
            Outcome { seed: log.header().seed, digest: log.digest(), results }
        });
        Ok(Self { inputs, parting, outcomes, warnings })
    }
}

fn inputs(headers: [&Header; 2], weather: [&Weather; 2]) -> Vec<[String; 3]> {
    let mut rows = Vec::new();
    let mut compare = |subject: &str, [a, b]: [String; 2]| {
        if a != b {
            rows.push([subject.to_owned(), a, b]);
        }
    };
    compare("model", headers.map(|header| header.model.to_string()));
    compare("seed", headers.map(|header| header.seed.to_string()));
    compare("mean wind, m/s", headers.map(|header| header.mean_wind_m_s.to_string()));
    let mut hours = weather[0].hours.iter().zip(&weather[1].hours);
    if let Some(first) = hours.position(|(a, b)| a != b) {
        let time: Time = headers[0].start + first as i64 * HOUR_S;
        let told = weather.map(|weather| weather.hours[first]).map(|hour| {
            let (wind, from, waves) = (hour.wind_m_s(), hour.direction_deg(), hour.wave_m());
            format!("{wind} m/s from {from} deg, {waves} m")
        });
        compare(&format!("weather, first at {time}"), told);
    }
    let [a, b] = headers.map(|header| header.world.lines().map(str::trim).collect::<Vec<_>>());
    let shared_start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[shared_start..], &b[shared_start..]);
    let shared_end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[..a.len() - shared_end], &b[..b.len() - shared_end]);
    let pairs = (0..a.len().max(b.len())).map(|line| [a, b].map(|of| *of.get(line).unwrap_or(&"")));
    for pair in pairs.filter(|[a, b]| a != b).take(MAX_WORLD_LINES) {
        // A resolved world has long lines, so show each from the field in which they part.
        let same = pair[0].bytes().zip(pair[1].bytes()).take_while(|(a, b)| a == b).count();
        let from = pair[0][..pair[0].floor_char_boundary(same)].rfind(", ").map_or(0, |at| at + 2);
        compare("world", pair.map(|line| line[from..].chars().take(60).collect()));
    }
    rows
}

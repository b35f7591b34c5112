//! `windmoor events`

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde::Serialize;
use serde_json::{Value, json};
use tracing::Level;
use windmoor_engine::Time;
use windmoor_replays::log::{Reader, is_a_log};
use windmoor_replays::results::Row;
use windmoor_studies::Error;
use windmoor_studies::output::{CsvTable, overwrite_file};
use windmoor_worlds::Problem;

use crate::console::figures::counted;
use crate::console::selection::{Event, Selection};
use crate::console::{self, facts};

const FIRST_COLUMNS: [&str; 5] = ["id", "time", "cause", "kind", "text"];

#[derive(clap::Args)]
pub(super) struct Args {
    /// A log
    log: PathBuf,
    /// Only facts at or after this time, as in 2034-03 or 2034-03-17T06:30 (UTC)
    #[arg(long, value_name = "TIME", value_parser = facts::time)]
    from: Option<Time>,
    /// Only facts at or before this time
    #[arg(long, value_name = "TIME", visible_alias = "until", value_parser = facts::time)]
    to: Option<Time>,
    /// Only facts that concern this agent, as in turbine:17, vessel:3, job:12 or hub; repeatable
    #[arg(long = "agent", value_name = "AGENT")]
    agents: Vec<String>,
    /// Only facts of these kinds, as in failed,swapped
    #[arg(long = "kind", value_name = "KIND", value_delimiter = ',')]
    kinds: Vec<String>,
    /// Only turning points (info), or those and the work (debug), or the books too (trace)
    #[arg(long, default_value = "trace", value_parser = facts::level)]
    level: Level,
    /// Write CSV, with a column for each field, to this file or else to standard output
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// Let the CSV overwrite a file that is not an earlier one
    #[arg(long, requires = "csv")]
    force: bool,
}

impl Args {
    fn check(&self, json: bool) -> Result<(), Problem> {
        if self.from.zip(self.to).is_some_and(|(from, to)| from > to) {
            return Err(Problem::new("--from is later than --to", "exchange them"));
        }
        let Some(csv) = &self.csv else { return Ok(()) };
        if json && csv == Path::new("-") {
            return Err(Problem::new("CSV and JSON cannot both be printed", "write --csv FILE"));
        }
        if csv.canonicalize().is_ok_and(|csv| self.log.canonicalize().is_ok_and(|log| log == csv)) {
            return Err(Problem::new("the CSV would replace the log", "give --csv another name"));
        }
        if !self.force && csv != Path::new("-") && csv.is_file() && !is_a_table_of_facts(csv) {
            let what = if is_a_log(csv) { "a log" } else { "no table of facts" };
            let message = format!("{} is {what}, which the CSV would replace", csv.display());
            return Err(Problem::new(message, "give --csv another name, or pass --force"));
        }
        Ok(())
    }

    /// Hands each chosen fact to `take`, until that has had enough.
    fn choose(&self, take: impl FnMut(Event) -> bool) -> Result<bool, Error> {
        let Self { from, to, level, .. } = *self;
        let (agents, kinds) = (self.agents.clone(), self.kinds.clone());
        let mut log = Reader::open(&self.log)?;
        let facts = std::iter::from_fn(|| log.next_fact().map_err(Error::from).transpose());
        if !(Selection { from, to, agents, kinds, level }).choose(facts, take)? {
            return Ok(false);
        }
        if !log.is_complete() {
            console::warn(console::replays::incomplete(&self.log));
        }
        Ok(log.is_complete())
    }
}

/// Whether a file is empty, or begins as this command's CSV does.
fn is_a_table_of_facts(file: &Path) -> bool {
    let (header, mut start) = (FIRST_COLUMNS.join(","), Vec::new());
    let read =
        File::open(file).and_then(|file| file.take(header.len() as u64).read_to_end(&mut start));
    read.is_ok() && (start.is_empty() || start == header.as_bytes())
}

/// A column for every field that any of the facts has. Lists and places stay JSON.
fn as_csv(events: &[Event]) -> Vec<u8> {
    let mut columns = IndexSet::from(FIRST_COLUMNS.map(String::from));
    // A fact may leave out a field that another of its kind has.
    for event in events {
        if let Value::Object(fields) = json!(event.record) {
            columns.extend(fields.into_iter().map(|(name, _)| name));
        }
    }
    let row = |fields: Value| {
        columns.iter().fold(Row::default(), |row, column| match &fields[column] {
            Value::Null => row.text(column, ""),
            Value::String(text) => row.text(column, text),
            other => match other.as_f64() {
                Some(number) => row.number(column, number),
                None => row.text(column, other.to_string()),
            },
        })
    };
    let mut csv = CsvTable::default();
    csv.header(&[], &row(Value::Null));
    events.iter().for_each(|event| csv.row(&[], &row(json!(event))));
    csv.into_bytes()
}

/// Lists facts as they are read, so that `| head` answers at once.
fn list(args: &Args) -> Result<(), Error> {
    let (mut out, mut written) = (BufWriter::new(io::stdout().lock()), Ok(()));
    args.choose(|Event { record, text }| {
        written = writeln!(out, "{}", facts::line(&record, &text));
        written.is_ok()
    })?;
    console::printed(written.and_then(|()| out.flush()))
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    args.check(json)?;
    if !json && args.csv.is_none() {
        return list(args);
    }
    #[derive(Serialize)]
    struct Report {
        count: usize,
        complete: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        events: Option<Vec<Event>>,
    }
    let mut events = Vec::new();
    let complete = args.choose(|event| {
        events.push(event);
        true
    })?;
    let count = events.len();
    match args.csv.as_deref() {
        None => console::print_json(&Report { count, complete, events: Some(events) }),
        Some(file) if file == Path::new("-") => {
            console::print(String::from_utf8_lossy(&as_csv(&events)).trim_end_matches('\n'))
        }
        Some(file) => {
            overwrite_file(file, &as_csv(&events))?;
            if json {
                return console::print_json(&Report { count, complete, events: None });
            }
            console::print(format_args!("{} written to {}", counted(count, "fact"), file.display()))
        }
    }
}

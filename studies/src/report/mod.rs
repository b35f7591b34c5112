//! Reports: single HTML files that work offline.

mod comparison;
mod energy;
mod fleet;
mod flow;
pub(crate) mod kit;
mod player;
mod run;
mod sheet;
mod study;
pub(crate) mod wind_rose;

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde::de::DeserializeOwned;
use windmoor_replays::Results;
use windmoor_replays::log::Reader;
use windmoor_replays::results::Unit;
use windmoor_worlds::Problem;

pub use self::flow::flow_page;
pub(crate) use self::flow::{FlowMap, commonest};
use self::kit::{Axis, Page};
use self::player::Reel;
use self::sheet::Tables;
use crate::audit::{logs_at, world_of};
use crate::fleet::FleetFront;
use crate::output::{JOURNAL_FILE, Marked, SUMMARY_FILE};
use crate::paired::metric_unit;
use crate::study::{StudySummary, SuiteSummary};
use crate::{Error, Outcome, Summary};

/// A page, and what its reader should be told at once.
#[derive(Debug)]
pub struct Report {
    /// The whole file.
    pub html: String,
    /// What it is of: `run`, `log`, `comparison`, `study`, `suite` or `fleet`.
    pub kind: &'static str,
    /// What the page warns of, beyond what was said when the runs were made.
    pub warnings: Vec<String>,
}

impl Report {
    /// The report on a log, or on a folder that `--out` wrote.
    pub fn of(source: &Path, title: Option<&str>) -> Result<Self, Error> {
        let whole = source.canonicalize().unwrap_or_else(|_| source.to_owned());
        let name = whole.file_name().unwrap_or_default().to_string_lossy();
        let summary = source.join(SUMMARY_FILE);
        if !source.is_dir() {
            Self::of_log(source, title.unwrap_or(&name))
        } else if summary.exists() {
            Self::of_folder(source, &summary, title, &name)
        } else {
            let logs = logs_at(source).unwrap_or_default();
            let cure = match logs.first() {
                _ if source.join(JOURNAL_FILE).exists() => {
                    "the study is unfinished: repeat its command to resume it".to_owned()
                }
                Some(log) => format!("name one of its logs, such as {}", log.display()),
                None => {
                    "give a log, or a folder that --out of run, compare, study or optimize fleet wrote".to_owned()
                }
            };
            Err(Problem::new("the folder has no summary.json", cure).in_file(source).into())
        }
    }

    fn of_folder(
        folder: &Path,
        summary: &Path,
        title: Option<&str>,
        name: &str,
    ) -> Result<Self, Error> {
        let titled =
            |own: &str| Page::new(title.unwrap_or(if own.is_empty() { name } else { own }));
        let (kind, page) = match read_json::<Marked>(summary)?.kind.as_deref() {
            None => {
                let (mut page, runs) = (titled(""), read_json::<Summary>(summary)?);
                run::describe(&mut page, &runs);
                let (tables, flow) = (Tables::Folder(folder), FlowMap::read(folder)?);
                run::charts(&mut page, (&runs, runs.years.into()), &tables, flow)?;
                ("run", page)
            }
            Some("comparison") => ("comparison", comparison::page(&read_json(summary)?, title)),
            Some("study") => {
                let study: StudySummary = read_json(summary)?;
                let mut page = titled(&study.description);
                study::describe(&mut page, &study);
                ("study", page)
            }
            Some("fleet") => {
                let front: FleetFront = read_json(summary)?;
                let mut page = titled(&front.description);
                fleet::describe(&mut page, &front);
                ("fleet", page)
            }
            Some("suite") => {
                let suite: SuiteSummary = read_json(summary)?;
                let mut page = titled(&suite.description);
                for (name, study) in &suite.studies {
                    page.heading(if study.description.is_empty() {
                        name
                    } else {
                        &study.description
                    });
                    study::describe(&mut page, study);
                }
                ("suite", page)
            }
            Some(crate::maintenance::KIND) => {
                let cure = "run `windmoor compare --out DIR` on two of its worlds, and report that";
                let problem =
                    Problem::new("a search for maintenance has no report of its own", cure);
                return Err(problem.in_file(summary).into());
            }
            Some(other) => {
                let message = format!("there is no report on results of the kind `{other}`");
                return Err(Problem::new(message, "upgrade windmoor").in_file(summary).into());
            }
        };
        Ok(Self { html: page.finish(), kind, warnings: Vec::new() })
    }

    fn of_log(log: &Path, title: &str) -> Result<Self, Error> {
        let (mut reader, weather) = Reader::open_with_weather(log)?;
        let (mut results, mut reel) = (Results::default(), Reel::default());
        reader.fold(&mut [&mut results, &mut reel])?;
        let mut warnings = Vec::new();
        if !reader.is_complete() {
            results.break_off();
            let read_at = results.read_at.max(reader.header().start);
            warnings.push(format!("the log is incomplete, so its figures end at {read_at}"));
        }
        warnings.extend(reel.warning());
        let outcome = Outcome { seed: reader.header().seed, digest: reader.digest(), results };
        let (summary, mut page) = (Summary::from(&outcome), Page::new(title));
        page.warnings(&warnings);
        run::describe(&mut page, &summary);
        page.heading("The farm, hour by hour");
        reel.play_on(&mut page, &weather);
        let mut tables =
            crate::gathering::tables((&outcome, &outcome.results.metrics()), |_| true, true);
        tables.push((wind_rose::TABLE, wind_rose::table(outcome.seed, &weather)));
        // A log's facts stand without its world, so one that cannot be read costs only this map.
        let flow =
            world_of(reader.header()).ok().and_then(|world| FlowMap::of_run(&world, &weather));
        let years_read = outcome.results.years_read();
        run::charts(&mut page, (&summary, years_read), &Tables::Held(&tables), flow)?;
        Ok(Self { html: page.finish(), kind: "log", warnings })
    }
}

/// A mistake in a file that windmoor wrote.
fn damaged(path: &Path, why: impl std::fmt::Display) -> Problem {
    let cure = "it has been changed or damaged; empty the folder, and write it again with --out";
    Problem::new(format!("cannot read these results: {why}"), cure).in_file(path)
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Problem> {
    let file = File::open(path).map_err(|error| damaged(path, error))?;
    serde_json::from_reader(BufReader::new(file)).map_err(|error| damaged(path, error))
}

/// The axis for a metric. Names that end in a unit give it up to the axis.
fn metric_axis(prefix: &str, metric: &str, currency: &str) -> Axis {
    let label = |name: &str| format!("{prefix}{}", name.replace('_', " "));
    let named = [("_mwh", "MWh"), ("_h", "h"), ("_t", "t")].into_iter();
    let mut named = named.filter_map(|(ending, unit)| Some((metric.strip_suffix(ending)?, unit)));
    match (metric_unit(metric), named.next()) {
        (Unit::Money, _) => Axis::new(label(metric), currency),
        (Unit::Share, _) => Axis::share(label(metric)),
        (Unit::Plain, Some((name, unit))) => Axis::new(label(name), unit),
        (Unit::Plain, None) => Axis::new(label(metric), ""),
    }
}

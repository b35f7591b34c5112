//! `windmoor validate`

use std::path::Path;

use windmoor_studies::reference_cases::{Beside, ReferenceCases};
use windmoor_studies::{Error, Scenario};

use super::options::{Overrides, Runs};
use crate::console;
use crate::console::figures::{counted, grouped, table, texts};
use crate::console::progress::Progress;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    subject: Subject,
}

#[derive(clap::Subcommand)]
enum Subject {
    /// The reference cases for O&M simulators: dinwoodie, its variants and iea26, 50 runs of each
    Logistics {
        #[command(flatten)]
        overrides: Overrides,
        #[command(flatten)]
        runs: Runs,
    },
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let Subject::Logistics { overrides, runs } = &args.subject;
    let (ensemble, workers) = (runs.ensemble(50)?, runs.threads.workers()?);
    // All the worlds meet the same weather, so its warnings are shown once.
    overrides.scenario(Path::new("dinwoodie"))?;
    let progress = Progress::new("cases started", ReferenceCases::ENSEMBLES as u64);
    let cases = ReferenceCases::run(&ensemble, &workers, |world, settings| {
        let mut draft = overrides.draft(Path::new(world))?;
        settings.iter().for_each(|setting| draft.set("the change of rule", setting));
        progress.advance(1);
        Ok(Scenario::new(draft.check()?)?)
    })?;
    drop(progress);
    if json {
        return console::print_json(&cases);
    }
    console::print(format_args!(
        "Means of {}. Money is in millions a year. `outside` is the distance from the published \
         range.\n\n{}\n\n{}\n\n{}\n\n{}",
        counted(cases.runs, "run"),
        figures("dinwoodie", cases.dinwoodie.iter()),
        variants(&cases),
        figures("iea26", cases.iea26.iter()),
        sensitivities(&cases),
    ))
}

fn outside(beside: &Beside) -> String {
    if beside.outside_by.abs() < 0.05 {
        String::new()
    } else {
        format!("{:+.1}", beside.outside_by)
    }
}

fn figures<'a>(world: &str, figures: impl Iterator<Item = (&'a &'a str, &'a Beside)>) -> String {
    let mut rows = vec![texts([world, "windmoor", "s.e.", "outside"])];
    for (name, beside) in figures {
        if rows.len() == 1 {
            rows[0].extend(beside.published.keys().map(|&model| model.to_owned()));
        }
        let ours =
            [(*name).to_owned(), grouped(beside.mean, 2), grouped(beside.se, 2), outside(beside)];
        rows.push(
            ours.into_iter()
                .chain(beside.published.values().map(|&value| grouped(value, 1)))
                .collect(),
        );
    }
    table(&rows, 1)
}

fn variants(cases: &ReferenceCases) -> String {
    let cells = |beside: &Beside| {
        let (low, high) = beside.range();
        vec![grouped(beside.mean, 1), format!("{low:.1} to {high:.1}"), outside(beside)]
    };
    let mut rows = vec![texts([
        "world",
        "direction",
        "available, %",
        "published",
        "outside",
        "cost",
        "published",
        "outside",
    ])];
    for (place, (world, variant)) in cases.variants.iter().enumerate() {
        let direction = match variant.same_direction {
            _ if place == 0 => "",
            Some(true) => "same",
            Some(false) => "OPPOSITE",
            None => "they differ",
        };
        let (availability, cost) = (cells(&variant.time_availability), cells(&variant.direct_cost));
        rows.push([texts([world, direction]), availability, cost].concat());
    }
    table(&rows, 2)
}

fn sensitivities(cases: &ReferenceCases) -> String {
    let all = &cases.sensitivities;
    let mut waits: Vec<_> = all.iter().take(1).flat_map(|first| first.downtime.keys()).collect();
    waits.retain(|&wait| all.iter().any(|case| case.downtime[wait] >= 0.05));
    let mut rows = vec![texts(["world", "change of rule", "available, %", "cost"])];
    rows[0].extend(waits.iter().map(|wait| format!("{wait}, %")));
    for case in all {
        let downtime = waits.iter().map(|&wait| case.downtime[wait]);
        let values = [case.time_availability, case.direct_cost].into_iter().chain(downtime);
        let values = values.map(|value| grouped(value, 1));
        rows.push(texts([case.world, case.change]).into_iter().chain(values).collect());
    }
    table(&rows, 2)
}

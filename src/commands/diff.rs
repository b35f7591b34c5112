//! `windmoor diff`

use std::path::PathBuf;

use serde_json::{Map, Value, json};
use windmoor_replays::results::{Metric, Unit};
use windmoor_studies::Error;
use windmoor_studies::audit::{Diff, Parting};

use crate::console;
use crate::console::figures::{figure, table, texts};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A log
    #[arg(value_name = "LOG_A")]
    a: PathBuf,
    /// Another
    #[arg(value_name = "LOG_B")]
    b: PathBuf,
}

/// What each side has where they part, and the fields in which that differs.
pub(super) fn parting_lines(parting: &Parting, sides: [&str; 2]) -> Vec<String> {
    let told =
        sides.iter().zip(&parting.sentences).map(|(side, told)| format!("  {side:<5}  {told}"));
    let short = |value: &Value| value.to_string().chars().take(200).collect::<String>();
    let fields = parting.fields.iter().map(|(name, a, b)| {
        format!("  `{name}`: {} has {}, {} has {}", sides[0], short(a), sides[1], short(b))
    });
    told.chain(fields).collect()
}

fn describe(args: &Args, diff: &Diff, metrics: &[(Metric, Metric)]) -> String {
    let mut lines = vec![format!("A is {}\nB is {}\n", args.a.display(), args.b.display())];
    if diff.inputs.is_empty() {
        lines.push("They have the same world, weather, seed and model.".to_owned());
    } else {
        let heading = texts(["Inputs", "A", "B"]);
        let rows =
            diff.inputs.iter().map(|[of, a, b]| vec![format!("  {of}"), a.clone(), b.clone()]);
        lines.push(table(&[heading].into_iter().chain(rows).collect::<Vec<_>>(), 3));
    }
    let Some(parting) = &diff.parting else {
        lines.push(format!("\nTheir facts are identical: digest {}", diff.outcomes[0].digest));
        return lines.join("\n");
    };
    lines.push(format!("\nThey part at fact {}", parting.fact));
    lines.extend(parting_lines(parting, ["A", "B"]));
    let mut rows = vec![texts(["Results that differ", "A", "B", "B - A"])];
    rows.extend(metrics.iter().filter(|(a, b)| a.value != b.value).map(|(a, b)| {
        let (scale, change) = (a.value.abs().max(b.value.abs()), b.value - a.value);
        let values = [(a.value, scale), (b.value, scale), (change, change)];
        let figures = values.map(|(value, scale)| figure(value, a.unit, scale));
        [format!("  {}", a.name)].into_iter().chain(figures).collect()
    }));
    let results = if rows.len() > 1 { table(&rows, 1) } else { "No result differs.".to_owned() };
    lines.push(format!("\n{results}"));
    lines.join("\n")
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let diff = Diff::of(&args.a, &args.b)?;
    diff.warnings.iter().for_each(console::warn);
    let [a, b] = diff.outcomes.each_ref().map(|outcome| outcome.results.metrics());
    let mut metrics: Vec<_> = a.into_iter().zip(b).collect();
    let [a, b] = diff.outcomes.each_ref().map(|outcome| &outcome.results.terms.currency);
    if a != b {
        console::warn(format_args!("the runs count in {a:?} and {b:?}, so money is left out"));
        metrics.retain(|(metric, _)| metric.unit != Unit::Money);
    }
    if !json {
        return console::print(console::harmless(&describe(args, &diff, &metrics)));
    }
    let inputs = diff.inputs.iter().map(|[of, a, b]| json!({ "input": of, "a": a, "b": b }));
    let metrics = metrics.into_iter().map(|(a, b)| {
        (a.name, json!({ "a": a.value, "b": b.value, "difference": b.value - a.value }))
    });
    console::print_json(&json!({
        "identical": diff.parting.is_none(),
        "digests": diff.outcomes.each_ref().map(|outcome| outcome.digest),
        "inputs": inputs.collect::<Value>(),
        "first_difference": diff.parting,
        "metrics": metrics.collect::<Map<_, _>>(),
    }))
}

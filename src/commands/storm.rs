//! `windmoor storm`

use std::path::PathBuf;

use windmoor_replays::results::Unit;
use windmoor_studies::Error;
use windmoor_studies::anchors::{AnchorRisk, DamageCost, Risk, Sample, StormStudy};
use windmoor_worlds::Draft;
use windmoor_worlds::notation::to_ron;

use super::options::{Settings, Threads, between};
use crate::console;
use crate::console::figures::{counted, figure, grouped, table, texts};
use crate::console::progress::Progress;

/// The table of anchors lists this many.
const RISKIEST: usize = 5;

/// A world and its storms, as `storm` and `optimize anchors` take them.
#[derive(clap::Args)]
pub(super) struct StormOptions {
    /// A RON file, or the name of a built-in world
    pub(super) world: PathBuf,
    /// The number of storms
    #[arg(long, value_name = "N", default_value_t = 100_000, allow_negative_numbers = true)]
    storms: u64,
    /// One of the world's cost profiles, such as A, B or C [default: the world's]
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// The seed; with one seed, every design meets the same storms
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    seed: u64,
    #[command(flatten)]
    pub(super) threads: Threads,
    #[command(flatten)]
    settings: Settings,
}

impl StormOptions {
    pub(super) fn study(&self) -> Result<StormStudy, Error> {
        let mut draft = Draft::open(&self.world)?;
        self.settings.lay_on(&mut draft);
        // First without the profile, which would make a section of storms where there is none.
        let study = StormStudy::new(draft.check()?)?;
        let Some(profile) = &self.profile else { return Ok(study) };
        draft.set("--profile", &format!("storms.profile={}", to_ron(profile, 0)));
        StormStudy::new(draft.check()?)
    }

    pub(super) fn sample(&self) -> Result<Sample, Error> {
        Sample::new(self.seed, self.storms)
    }
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("damage").args(["failed_anchors", "broken_lines"]).multiple(true))]
pub(super) struct Args {
    #[command(flatten)]
    options: StormOptions,
    /// One overstrength factor for all the anchors, or one for each [default: the world's]
    #[arg(long, value_name = "F1,F2,...", value_delimiter = ',', allow_negative_numbers = true, value_parser = |text: &str| text.trim().parse::<f64>())]
    factors: Vec<f64>,
    /// Draw no storms, but price the failure of these anchors
    #[arg(long, value_name = "A1,A2,...", value_delimiter = ',', conflicts_with = "storms")]
    failed_anchors: Vec<usize>,
    /// Draw no storms, but price the breaking of these lines, each as BERTH:LINE
    #[arg(long, value_name = "B:L,...", value_delimiter = ',', value_parser = line, conflicts_with = "storms")]
    broken_lines: Vec<(usize, usize)>,
    /// The wait for the weather after those failures, in hours [default: its mean]
    #[arg(long, value_name = "H", allow_negative_numbers = true, value_parser = between(0.0, 1e6), requires = "damage")]
    delay: Option<f64>,
}

fn line(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text.trim().split_once(':');
    let numbers = numbers.and_then(|(berth, line)| berth.parse().ok().zip(line.parse().ok()));
    numbers.ok_or("write the berth and the line, as in 17:1")
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    let (sample, mut study) = (args.options.sample()?, args.options.study()?);
    if !args.factors.is_empty() {
        study = study.with_factors(&args.factors)?;
    }
    if !args.failed_anchors.is_empty() || !args.broken_lines.is_empty() {
        let cost = study.cost_of(&args.failed_anchors, &args.broken_lines, args.delay)?;
        return if json {
            console::print_json(&cost)
        } else {
            console::print(describe_cost(&cost))
        };
    }
    let progress = Progress::new("storms", args.options.storms);
    let risk =
        study.risk(sample, &args.options.threads.workers()?, |storms| progress.advance(storms));
    drop(progress);
    if risk.beta.is_none() && risk.p_index == 0.0 {
        console::warn("too little failed to give a reliability index; draw more storms");
    }
    if json {
        return console::print_json(&risk);
    }
    let heading = heading(&args.options, &study, &risk);
    console::print(format_args!("{heading}\n\n{}\n\n{}", describe(&risk), riskiest(&risk.anchors)))
}

pub(super) fn heading(options: &StormOptions, study: &StormStudy, risk: &Risk) -> String {
    format!(
        "{}: {} on {}, {} behaviour{}, {} from seed {}",
        options.world.display(),
        counted(study.world().layout.berth_count(), "turbine"),
        counted(risk.anchors.len(), "anchor"),
        risk.behaviour,
        risk.profile.as_ref().map(|profile| format!(", profile {profile}")).unwrap_or_default(),
        counted(risk.storms as usize, "storm"),
        risk.seed,
    )
}

pub(super) fn percent(share: f64) -> String {
    format!("{}%", grouped(share * 100.0, 3))
}

pub(super) fn index(beta: Option<f64>) -> String {
    beta.map_or("-".to_owned(), |beta| grouped(beta, 3))
}

fn describe(risk: &Risk) -> String {
    let money = |amount| figure(amount, Unit::Money, risk.added_cost);
    let with_error = |name: &str, show: &dyn Fn(f64) -> String, mean, error| {
        vec![name.to_owned(), show(mean), show(error)]
    };
    let count = |count| grouped(count, 3);
    let in_currency = |name: &str| format!("{name}, {}", risk.currency);
    let mut rows = vec![
        texts(["", "mean", "standard error"]),
        with_error("a turbine loses a line", &percent, risk.p_turbine, risk.p_turbine_se),
        vec!["reliability index".to_owned(), index(risk.beta), index(risk.beta_se)],
        with_error("nothing fails", &percent, risk.p_no_failure, risk.p_no_failure_se),
        with_error("failed anchors", &count, risk.failed_anchors, risk.failed_anchors_se),
        with_error("lost lines", &count, risk.lost_lines, risk.lost_lines_se),
        Vec::new(),
        with_error(&in_currency("added cost"), &money, risk.added_cost, risk.added_cost_se),
        vec!["  stronger anchors".to_owned(), money(risk.strengthening_cost)],
        with_error("  a storm", &money, risk.storm_cost, risk.storm_cost_se),
    ];
    let items = risk.storm_cost_items.iter();
    rows.extend(
        items.map(|(name, &cost)| vec![format!("    {}", name.replace('_', " ")), money(cost)]),
    );
    table(&rows, 1)
}

fn riskiest(anchors: &[AnchorRisk]) -> String {
    let mut anchors: Vec<_> = anchors.iter().collect();
    anchors.sort_by(|a, b| b.risk_share.total_cmp(&a.risk_share));
    let rows = anchors.iter().take(RISKIEST).map(|of| {
        let berths: Vec<_> = of.berths.iter().map(usize::to_string).collect();
        let share = |share| figure(share, Unit::Share, 1.0);
        vec![
            of.anchor.to_string(),
            berths.join(", "),
            of.factor.to_string(),
            percent(of.p_failure),
            share(of.risk_share),
            share(of.risk_share_se),
        ]
    });
    let header =
        ["riskiest anchors", "berths", "factor", "fails", "share of risk", "standard error"];
    table(&[texts(header)].into_iter().chain(rows).collect::<Vec<_>>(), 2)
}

fn describe_cost(cost: &DamageCost) -> String {
    let total = format!("total, {}", cost.currency);
    let items = cost.storm_cost_items.iter().map(|(name, &cost)| (name.replace('_', " "), cost));
    let rows =
        items.chain([(total, cost.storm_cost)]).map(|(name, cost)| vec![name, grouped(cost, 0)]);
    format!(
        "{}, {} and {}: {} h of repair and {} h of waiting\n\n{}",
        counted(cost.failed_anchors, "failed anchor"),
        counted(cost.lost_lines, "lost line"),
        counted(cost.failed_turbines, "failed turbine"),
        grouped(cost.repair_h, 1),
        grouped(cost.delay_h, 1),
        table(&rows.collect::<Vec<_>>(), 1),
    )
}

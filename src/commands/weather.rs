//! `windmoor weather`

use std::path::PathBuf;

use serde_json::json;
use windmoor_engine::MONTH_NAMES;
use windmoor_physics::rounding::rounded;
use windmoor_studies::Error;
use windmoor_studies::output::write_file;
use windmoor_worlds::schema::{Climate, ClimateMonth, Quantity};
use windmoor_worlds::weather::{
    AccessLimits, ColumnSummary, FileSummary, MonthSummary, Survey, weather_settings,
};

use super::files::refuse_to_overwrite;
use super::options::{between, files_setting};
use crate::console;
use crate::console::figures::{counted, grouped, table};

/// The limits of a crew boat, for when none is given.
const USUAL_WAVE_M: f64 = 1.5;
const USUAL_WIND_M_S: f64 = 15.0;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The weather file; several are joined as a run would join them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// State what a file leaves unsaid, as in --set weather.files.1.height_m=10
    #[arg(long = "set", value_name = "PATH=VALUE")]
    settings: Vec<String>,
    /// The height to which the wind is taken
    #[arg(long, value_name = "M", default_value_t = 100.0, value_parser = between(1.0, 1_000.0))]
    hub_height: f64,
    /// The highest waves in a window [default: 1.5, if there are waves]
    #[arg(long, value_name = "M", value_parser = between(0.0, 50.0))]
    max_wave: Option<f64>,
    /// The highest wind in a window [default: none, or 15 if there are no waves]
    #[arg(long, value_name = "M_S", value_parser = between(0.0, 200.0))]
    max_wind: Option<f64>,
    /// The length of a window
    #[arg(long, value_name = "HOURS", default_value_t = 12, value_parser = clap::value_parser!(u32).range(1..=8_760))]
    window: u32,
    /// Write the generator's parameters for this site, ready for a world file
    #[arg(long)]
    fit: bool,
    /// Write the fit to a file
    #[arg(long, value_name = "FILE", requires = "fit")]
    out: Option<PathBuf>,
    /// Overwrite that file if it exists
    #[arg(long, requires = "out")]
    force: bool,
}

pub(super) fn run(args: &Args, json: bool) -> Result<(), Error> {
    if let Some(out) = &args.out {
        refuse_to_overwrite(out, args.force)?;
    }
    let settings = [&[files_setting(&args.files)], &args.settings[..]].concat();
    let survey = Survey::read(&weather_settings(&settings)?, args.hub_height)?;
    survey.warnings().iter().for_each(console::warn);
    let has_waves = survey.has(Quantity::Waves);
    let limits = AccessLimits {
        max_wave_m: args.max_wave.or(has_waves.then_some(USUAL_WAVE_M)),
        max_wind_m_s: args.max_wind.or((!has_waves).then_some(USUAL_WIND_M_S)),
        window_h: args.window,
    };
    let (files, months) = (survey.files(), survey.months(limits));
    let climate = args.fit.then(|| survey.fit()).transpose()?;
    let fit = climate.as_ref().map(|climate| fit_text(climate, &survey, args.hub_height));
    if let (Some(out), Some(fit)) = (&args.out, &fit) {
        write_file(out, format!("{fit}\n").as_bytes())?;
    }
    if json {
        return console::print_json(&json!({
            "rows": files.iter().map(|file| file.rows).sum::<usize>(),
            "first_utc": files.iter().map(|file| file.first_utc).min(),
            "last_utc": files.iter().map(|file| file.last_utc).max(),
            "mean_wind_m_s": mean(files.iter().filter_map(|file| file.wind.as_ref())),
            "mean_hs_m": mean(files.iter().filter_map(|file| file.waves.as_ref())),
            "files": files,
            "hub_height_m": args.hub_height,
            "limits": limits,
            "months": months,
            "climate": climate,
            "warnings": survey.warnings(),
        }));
    }
    match (fit, &args.out) {
        (Some(_), Some(out)) => console::print(format_args!("wrote {}", out.display())),
        (Some(fit), None) => console::print(fit),
        (None, _) => {
            let described: String = files.iter().map(|file| describe(file) + "\n\n").collect();
            console::print(described + &access(&months, limits, args.hub_height))
        }
    }
}

/// The mean over all the files' rows.
fn mean<'a>(columns: impl Iterator<Item = &'a ColumnSummary> + Clone) -> Option<f64> {
    let rows: usize = columns.clone().map(|column| column.present).sum();
    let part = |column: &ColumnSummary| Some(column.mean? * (column.present as f64 / rows as f64));
    (rows > 0).then(|| columns.filter_map(part).sum())
}

/// `Jan` for 1.
fn short_month(number: u8) -> String {
    let name = MONTH_NAMES[usize::from(number) - 1];
    name[..1].to_uppercase() + &name[1..3]
}

fn quoted(columns: &[String]) -> String {
    format!("`{}`", columns.join("`, `"))
}

fn describe(file: &FileSummary) -> String {
    let quantity = |column: &Option<ColumnSummary>, unit: &str, no_height: &str| {
        let Some(column) = column else { return "none".to_owned() };
        let height =
            column.height_m.map_or(no_height.to_owned(), |height_m| format!(" at {height_m} m"));
        let mean = column.mean.map_or(String::new(), |mean| format!("; mean {mean:.3} {unit}"));
        let missing = grouped(column.missing as f64, 0);
        format!("{}, in {}{height}{mean}; {missing} missing", quoted(&column.columns), column.unit)
    };
    let ending = if file.stamps_the_end { "; each ends its hour" } else { "" };
    let (usual_min, longest_h) = (rounded(file.usual_step_min, 2), rounded(file.longest_step_h, 2));
    let rows = [
        ("format", format!("{}, as {}", file.provider, file.format)),
        ("period", format!("{} to {}", file.first_utc, file.last_utc)),
        ("rows", format!("{}, usually {usual_min} min apart", grouped(file.rows as f64, 0))),
        (
            "gaps",
            format!(
                "{} absent, {}; the longest step is {longest_h} h",
                counted(file.absent_steps as usize, "row"),
                counted(file.duplicate_times, "repeated time"),
            ),
        ),
        ("time", format!("{}; {}{ending}", quoted(&file.time_columns), file.time_reading)),
        ("wind", quantity(&file.wind, "m/s", " at hub height")),
        ("direction", quantity(&file.direction, "", "")),
        ("waves", quantity(&file.waves, "m", "")),
    ];
    let rows = rows.map(|(label, text)| vec![format!("  {label}"), text]);
    format!("{}\n{}", file.path, table(&rows, 2))
}

fn access(months: &[MonthSummary], limits: AccessLimits, hub_height_m: f64) -> String {
    let each = [
        limits.max_wave_m.map(|limit| format!("waves up to {limit} m")),
        limits.max_wind_m_s.map(|limit| format!("wind up to {limit} m/s")),
    ];
    let within = each.into_iter().flatten().collect::<Vec<_>>().join(" and ");
    let header = [
        "month",
        "hours",
        &format!("wind at {hub_height_m} m"),
        "waves",
        "workable",
        &format!("{} h windows", limits.window_h),
    ];
    let shown = |value: Option<f64>, scale: f64, decimals: usize, unit: &str| {
        value.map_or("-".to_owned(), |value| grouped(value * scale, decimals) + unit)
    };
    let row = |month: &MonthSummary| {
        vec![
            month.month.map_or("all".to_owned(), short_month),
            grouped(month.hours as f64, 0),
            shown(month.mean_wind_m_s, 1.0, 2, " m/s"),
            shown(month.mean_hs_m, 1.0, 2, " m"),
            shown(month.workable_share, 100.0, 1, "%"),
            shown(month.window_share, 100.0, 1, "%"),
        ]
    };
    let rows: Vec<_> =
        [header.map(str::to_owned).to_vec()].into_iter().chain(months.iter().map(row)).collect();
    format!("Access in {within}\n{}", table(&rows, 1))
}

/// The `weather` field of a world file. Every parameter is stated, so that none is inherited
/// from a world that the file extends.
fn fit_text(climate: &Climate, survey: &Survey, hub_height_m: f64) -> String {
    let source = |file: &FileSummary| {
        let path = PathBuf::from(&file.path);
        let name =
            path.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, " ");
        format!("// [F] {name}, {} to {}\n", file.first_utc, file.last_utc)
    };
    let month = |(month, name): (&ClimateMonth, String)| {
        let (wind, wave) =
            ((month.wind_mean_m_s, month.wind_shape), (month.wave_mean_m, month.wave_shape));
        format!(
            "            ({:.2}, {:.2}, {:.2}, {:.2}), // {name}\n",
            wind.0, wind.1, wave.0, wave.1
        )
    };
    let no_direction =
        if survey.has(Quantity::Direction) { "" } else { " // [A] the files have no direction" };
    format!(
        "{}// Wind is at {hub_height_m} m.
weather: (
    files: [],
    climate: (
        months: [
            // mean wind in m/s, its shape, mean wave height in m, its shape
{}        ],
        rose: {:?},{no_direction}
        veer_deg: {},{no_direction}
        wind_autocorrelation_1h: {},
        wind_autocorrelation_24h: {},
        wave_autocorrelation_1h: {},
        wave_autocorrelation_24h: {},
        wind_wave_correlation: {},
    ),
),",
        survey.files().iter().map(source).collect::<String>(),
        climate.months.iter().zip((1..=12).map(short_month)).map(month).collect::<String>(),
        climate.rose,
        climate.veer_deg,
        climate.wind_autocorrelation_1h,
        climate.wind_autocorrelation_24h,
        climate.wave_autocorrelation_1h,
        climate.wave_autocorrelation_24h,
        climate.wind_wave_correlation,
    )
}

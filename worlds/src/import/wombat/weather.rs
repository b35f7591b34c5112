//! The weather file, and the years that are cut from it.

use windmoor_engine::{DAY_S, HOUR_S, MEAN_YEAR_H, Time};

use super::calendar::Period;
use super::library::Library;
use crate::notation::FilePath;
use crate::schema::{DateOrder, Quantity, StandIn, WeatherFile};
use crate::table::{PlaceChoice, Table};
use crate::weather::Survey;
use crate::{InputError, World};

/// A record that lacks no more than this of a year has that year.
const SHORTFALL_S: i64 = 31 * DAY_S;
const MEAN_YEAR_S: i64 = MEAN_YEAR_H * HOUR_S;

/// States all that WOMBAT takes for granted, so that nothing is guessed from other columns.
fn describe(library: &mut Library, world: &mut World) -> Result<WeatherFile, InputError> {
    let path = library.named_file("weather", library.config.need("weather")?)?;
    let table = Table::read_near(&path, &PlaceChoice::default())?;
    table.index("windspeed")?;
    let is_year_first = |cell: &str| Ok(cell.bytes().take_while(u8::is_ascii_digit).count() >= 4);
    let is_month_first =
        table.form() != "Parquet" && table.column("datetime", is_year_first)?.contains(&false);
    let mut file = WeatherFile {
        path: FilePath(path),
        quantities: vec![Quantity::Wind],
        time_columns: vec!["datetime".to_owned()],
        wind_column: Some("windspeed".to_owned()),
        wind_unit: Some("m/s".to_owned()),
        zone: Some("UTC".to_owned()),
        date_order: is_month_first.then_some(DateOrder::MonthFirst),
        ..WeatherFile::default()
    };
    if table.has("waveheight") {
        file.quantities.push(Quantity::Waves);
        (file.wave_column, file.wave_unit) = (Some("waveheight".to_owned()), Some("m".to_owned()));
    } else {
        world.weather.missing_waves = StandIn::Constant(0.0);
    }
    Ok(file)
}

/// Sets the world's weather and its years.
pub(super) fn read(library: &mut Library, world: &mut World) -> Result<Period, InputError> {
    world.weather.files = vec![describe(library, world)?];
    library
        .remarks
        .comment("weather", "The file stays in the library: if that moves, change `path`.");
    let survey = Survey::read(&world.weather, world.turbine.hub_height_m)?;
    let (file, config) = (&survey.files()[0], library.config.clone());
    let year = |key| {
        Ok::<_, InputError>(config.number_at(key, 1_000.0..=9_000.0)?.map(|year| year as i32))
    };
    let first =
        year("start_year")?.map_or(file.first_utc, |year| Time::new_year(year).max(file.first_utc));
    let last = year("end_year")?
        .map_or(file.last_utc, |year| (Time::new_year(year + 1) - HOUR_S).min(file.last_utc));
    if last < first || !(1900..=2200).contains(&first.year()) {
        let place = config.get("start_year").or(config.get("end_year")).unwrap_or(&config);
        let (from, to) = (file.first_utc.year(), file.last_utc.year());
        let cure =
            format!("the weather runs from {from} to {to}, and a run starts from 1900 to 2200");
        return Err(place.refuse("no weather lies between `start_year` and `end_year`", cure));
    }
    let years = ((last - first + HOUR_S + SHORTFALL_S) / MEAN_YEAR_S).max(1);
    // A record that starts in December is the next year's.
    let start_year = (first + SHORTFALL_S).year().min(last.year());
    (world.start_year, world.years) = (start_year as u32, years as u32);
    world.weather.first_year = (first > file.first_utc).then_some(first.year() as u32);
    world.weather.last_year = (last < file.last_utc).then_some(last.year() as u32);
    if (first - world.start()).abs().max((world.end() - last).abs()) > DAY_S {
        library.note(format!(
            "a run is whole calendar years, here {years} from {start_year}; WOMBAT runs from {first} to {last}"
        ));
    }
    if file.usual_step_min < 60.0 {
        library.note("the weather is averaged over each hour, where WOMBAT samples it");
    }
    let blanks: usize = [&file.wind, &file.waves].into_iter().flatten().map(|of| of.missing).sum();
    if blanks > 0 {
        library.note(format!(
            "blank cells in the weather ({blanks}) are filled as gaps, where WOMBAT takes a flat calm"
        ));
    }
    Ok(Period { years: start_year..start_year + years as i32, rows: first..=last })
}

use std::io::Write;

use proptest::prelude::*;
use windmoor_physics::weather::Hour;

use super::*;
use crate::Draft;
use crate::schema::WeatherFile;
use crate::table::{PlaceChoice, Table};
use crate::testing::{damaged, seeded};

pub(super) const PLAIN: &str = "time,wind_speed_m_s,wind_direction_deg,wave_height_m\n";
const YEAR_H: usize = 8_760;

/// A one-year world on these files, with hub at 100 m, wakes and wave limits.
pub(super) fn open(
    files: &[impl AsRef<[u8]>],
    settings: &[&str],
) -> Result<(World, WeatherSource), String> {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = Vec::new();
    for (index, bytes) in files.iter().enumerate() {
        paths.push(folder.path().join(index.to_string()));
        std::fs::write(&paths[index], bytes).unwrap();
    }
    let mut draft = Draft::open("hywind-40").unwrap();
    for setting in [&format!("weather.files={paths:?}"), "years=1"].iter().chain(settings) {
        draft.set("--set", setting);
    }
    let world = draft.check().map_err(|error| error.to_string())?;
    let source = WeatherSource::open(&world).map_err(|error| error.to_string())?;
    Ok((world, source))
}

pub(super) fn hours(files: &[impl AsRef<[u8]>], settings: &[&str]) -> Vec<Hour> {
    let (world, source) = open(files, settings).unwrap_or_else(|error| panic!("{error}"));
    source.for_run(&world, 0).hours
}

pub(super) fn error(file: &str, settings: &[&str]) -> String {
    open(&[file], settings).unwrap_err()
}

/// A plain file with a row for each hour of some years for which `row` gives the three values.
pub(super) fn years(years: std::ops::Range<i32>, row: impl Fn(Time) -> Option<[f64; 3]>) -> String {
    let (start, end) = (Time::new_year(years.start), Time::new_year(years.end));
    let line = |hour: i64| {
        let [wind, from, wave] = row(start + hour * HOUR_S)?;
        Some(format!("{},{wind},{from},{wave}\n", start + hour * HOUR_S))
    };
    PLAIN.to_owned() + &(0..(end - start) / HOUR_S).filter_map(line).collect::<String>()
}

/// Wind that tells its year, and waves that tell their month.
fn dated(time: Time) -> Option<[f64; 3]> {
    Some([f64::from(time.year() - 2_000), 90.0, f64::from(time.month())])
}

/// Two hours from the start of 2021: 18 and 9 m/s, from 270 and 180 degrees, in waves of 2 and 1 m.
const FORMS: &[&str] = &[
    "time,wind_speed_m_s,wind_direction_deg,wave_height_m\n2021-01-01T00:00Z,18,270,2\n2021-01-01T01:00Z,9,180,1\n",
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s  m\n\
     2021 01 01 00 50 180 9.0 99.0 1.00\n2020 12 31 23 50 270 18.0 MM 2.00\n",
    "time,wind_speed_m_s,wind_direction_deg,wave_height_m\nUTC,m/s,deg,m\n\
     2021-01-01T00:00,18,270,2\n2021-01-01T01:00,9,180,1\n",
    "YY MM DD hh WD WSPD GST WVHT TIDE\n21 01 01 00 270 18 20 2\n21 01 01 01 180 9 11 1 99.00\n",
    "Conventions,G,BADC-CSV,1\nheight,G,74,m\ndata\nob_end_time,mean_wind_dir,mean_wind_speed,max_gust_speed,mean_wind_speed_q,hs\n\
     2021-01-01 01:00:00,270,34.989,40,1,2\n2021-01-01 02:00:00,180,17.495,20,1,1\nend data\n",
    "FH = mean wind (in 0.1 m/s)\n\n# STN,YYYYMMDD,   HH,   DD,   FF,   FH,    U,   Hs\n\n\
     1,20210101,    1,  270,  170,  180,   90,    2\n  1,20210101,    2,  180,     ,   90,   91,    1\n",
    "latitude,longitude,utc_offset_seconds,timezone\n50.5,1.5,7200,Europe/Athens\n\n\
     time,wind_gusts_10m (km/h),wind_speed_10m (km/h),wind_speed_100m (km/h),wind_direction_100m (°),wave_direction (°),wave_height (m)\n\
     2021-01-01T02:00,90,50,64.8,270,5,2\n2021-01-01T03:00,50,20,32.4,180,5,1\n\ntime,rain (mm)\n2021-01-01,3\n",
    "SiteID,1,Site Timezone,-6,Data Timezone,-5\n\
     Year,Month,Day,Hour,Minute,wind speed at 100m (m/s),wind speed at 80m (m/s),wind direction at 80m (deg),Hs (m)\n\
     2020,12,31,19,30,N/A,18,270,2\n2020,12,31,20,30,N/A,9,180,1\n",
    "Lat=1.5  Lon=2.5  Hub-Height=100  Timezone=01.0\nVORTEX\n \nYYYYMMDD HHMM  M(m/s) D(deg)  Hs(m)\n\
     20210101 0100  18  270  2\n20210101 0200  9  180  1\n",
    "swh,v10,u10,valid_time,u100,v100,latitude,longitude\n\
     2,0,9,2021-01-01 00:00:00,18,0,57.5,-1.5\n7,1,1,2021-01-01 00:00:00,1,1,57.25,-1.5\n\
     1,5,0,2021-01-01 01:00:00,0,9,57.5,-1.5\n7,1,1,2021-01-01 01:00:00,1,1,57.25,-1.5\n",
    "Buoy 7\nDatum;Uhrzeit;Wind Speed;Wind Dir;Significant wave height\n;;km/h;;cm\n\
     01.01.2021;01:00;32,4;S;100\n01.01.2021;00:00;64,8;W;200\n01.01.2021;01:00;32,4;S;100\n",
    "datetime,windspeed,waveheight,windspeed_10m,wind_direction_10m\n1/1/2021 0:00,18,2,3,270\n1/1/2021 1:00,9,1,3,180\n",
    "time,ws [m/s],wd,hm0\n2021-01-01 00:00,17,260,NA\n2021-01-01 00:30,19,280,2\n\
     2021-01-01 01:00,-999,180,1\n2021-01-01 01:30,9,999,99.00\n",
];

#[test]
fn every_provider_gives_the_same_hours() {
    let expected = [Hour::new(18.0, 270.0, 2.0), Hour::new(9.0, 180.0, 1.0)];
    for form in FORMS {
        assert_eq!(hours(&[form], &["weather.shear_exponent=0"])[..2], expected, "{form}");
    }
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(FORMS[0].as_bytes()).unwrap();
    assert_eq!(hours(&[packed.finish().unwrap()], &[])[..2], expected);
    for binary in BINARY {
        assert_eq!(hours(&[binary], &[])[..2], expected);
    }
}

/// The same two hours. `write.py` beside them makes them.
const BINARY: [&[u8]; 4] = [
    include_bytes!("../../tests/weather/packed.nc"),
    include_bytes!("../../tests/weather/heights.nc"),
    include_bytes!("../../tests/weather/zstd.parquet"),
    include_bytes!("../../tests/weather/snappy.parquet"),
];

#[test]
fn wind_is_sheared_from_its_height_unless_that_is_the_hub() {
    let first_wind = |file: &str, settings: &[&str]| hours(&[file], settings)[0].wind_cm_s;
    let low = FORMS[0].replace("wind_speed_m_s", "wind_speed_10m");
    assert_eq!(first_wind(&low, &[]), 2_485);
    assert_eq!(first_wind(FORMS[0], &["turbine.hub_height_m=150"]), 1_800);
    assert_eq!(first_wind(FORMS[0], &["weather.files.*.height_m=10"]), 2_485);
    assert!(open(&[FORMS[0]], &[]).unwrap().1.warnings().iter().all(|w| !w.contains("height")));
    assert!(open(&[FORMS[1]], &[]).unwrap().1.warnings()[0].contains("taken to be 5 m"));
}

#[test]
fn a_file_can_be_described_outright() {
    let file = "02/01/2021 01:00,20,90,-5\n02/01/2021 02:00,20,90,10\n";

    let settings = [
        "time_columns=[1]",
        "wind_column=2",
        "direction_column=3",
        "wave_column=4",
        "wind_unit=knots",
        "wave_unit=ft",
        "zone=+01:00",
        "date_order=day-first",
        "missing_values=[-5]",
    ];
    let settings = settings.map(|setting| format!("weather.files.1.{setting}"));
    let hours = hours(&[file], &settings.each_ref().map(String::as_str));
    assert_eq!(hours[24], Hour::new(10.29, 90.0, 3.048));
}

#[test]
fn what_is_unclear_is_refused_with_its_cure() {
    let rows = "\n2021-01-01 00:00,5,6\n2021-01-01 01:00,5,6\n";
    for (file, expected) in [
        (format!("time,wind speed (Beaufort),hs{rows}"), "wind_unit=UNIT"),
        (format!("# speeds in knots\ntime,wind speed,hs{rows}"), "mentions knots"),
        (format!("# time zone: ship\ntime,wind speed,hs{rows}"), "zone=Europe/London"),
        (format!("time,wind_speed,wind_speed_unit{rows}"), "another column may give it"),
        (format!("time (CST),wind_speed,hs{rows}"), "zone is unclear"),
        (format!("time,ws_80m,wind_speed_80m{rows}"), "wind_column=2"),
        (format!("time,wind_gust,current_speed{rows}"), "no column with values of wind"),
        (format!("time,wind_speed,hs_swell{rows}"), "--set weather.missing_waves=Climate"),
        (format!("time,wind_speed,hs{rows}"), "--set wakes.model=Off"),
        (FORMS[0].replace(",9,", ",140,"), "missing_values=[140]"),
        (FORMS[0].replace("01T01", "02T00"), "24 hours apart"),
        (FORMS[0].replace("01T01", "01T00"), "more than once"),
        (FORMS[11].replace("1/1/", "1/2/"), "date_order=DayFirst"),
    ] {
        let error = error(&file, &[]);
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn ninety_nine_is_a_marker_only_where_it_stands_alone() {
    let winds = |last: u32| {
        let row = |(hour, wind)| format!("2021-01-01T0{hour}:00,{wind},99,1\n");
        let rows: String = [36, 99, 36, last].into_iter().enumerate().map(row).collect();
        hours(&[format!("time,wind (km/h),wdir,hs\n{rows}")], &[])[1]
    };
    assert_eq!((winds(40), winds(95).wind_cm_s), (Hour::new(10.0, 99.0, 1.0), 2_750));
}

#[test]
fn coarse_steps_and_short_gaps_are_interpolated_round_north() {
    let file = format!(
        "{PLAIN}2021-01-01T00:00,6,350,1\n2021-01-01T03:00,9,20,\n2021-01-01T06:00,9,20,4\n"
    );
    let (world, source) = open(&[file], &[]).unwrap();
    let hours = source.for_run(&world, 0).hours;
    assert_eq!((hours[1], hours[8]), (Hour::new(7.0, 0.0, 1.5), Hour::new(9.0, 20.0, 4.0)));
    assert_eq!(source.warnings()[0], "wave height: 5 h interpolated in 1 short gap");
    assert!(hours.iter().all(|hour| hour.wind_cm_s >= 600 && hour.wave_mm >= 1_000));
}

#[test]
fn a_long_gap_is_copied_from_another_year_or_the_days_before() {
    let gappy = |time: Time| dated(time).filter(|_| (time.year(), time.month()) != (2_001, 6));
    let mid_june = 165 * 24;
    let (world, source) = open(&[years(2_001..2_003, gappy)], &[]).unwrap();
    assert_eq!(source.for_run(&world, 0).hours[mid_june], Hour::new(2.0, 90.0, 6.0));
    assert!(source.warnings()[0].contains("4.1% of the hours"), "{:?}", source.warnings());
    assert_eq!(hours(&[years(2_001..2_002, gappy)], &[])[mid_june], Hour::new(1.0, 90.0, 5.0));
}

#[test]
fn files_join_by_time_and_by_quantity() {
    let whole = years(2_003..2_005, dated);
    let wind = |year| years(year..year + 1, dated).replace("wave_height_m", "other");
    let waves = whole.replace("wind_", "other_");
    assert_eq!(
        hours(&[wind(2_004), waves, wind(2_003)], &["years=5"]),
        hours(&[&whole], &["years=5"])
    );
    let apart = [wind(2_009), whole.replace("wind_", "other_")];
    assert!(open(&apart, &[]).unwrap_err().contains("in common"));
    let (world, source) =
        open(&[years(2_001..2_002, dated), years(2_005..2_006, dated)], &["years=2"]).unwrap();
    assert_eq!(source.for_run(&world, 0).hours[YEAR_H].wind_m_s(), 5.0);
    assert!(source.warnings()[0].contains("left out: 2002 to 2004"));
}

#[test]
fn years_are_laid_date_for_date() {
    let from_july =
        |time: Time| dated(time).filter(|_| (time.year() == 2_003) == (time.month() > 6));
    let hours = hours(&[years(2_003..2_005, from_july)], &["start_year=2027", "years=2"]);
    assert_eq!(hours.len(), 2 * YEAR_H + 24);
    let at = |day: usize| (hours[day * 24].wind_m_s(), hours[day * 24].wave_m());
    assert_eq!([0, 59, 181, 365 + 59].map(at), [(4.0, 1.0), (4.0, 3.0), (3.0, 7.0), (4.0, 2.0)]);
}

#[test]
fn removing_unused_years_changes_nothing() {
    let run = |file: String, settings: &[&str]| {
        let (world, source) = open(&[file], settings).unwrap();
        source.for_run(&world, 0)
    };
    let long = run(years(2_001..2_005, dated), &["weather.first_year=2002", "years=2"]);
    assert_eq!(long, run(years(2_002..2_004, dated), &["years=2"]));
    assert!(error(FORMS[0], &["weather.first_year=2022"]).contains("cover 2021 to 2021"));
}

#[test]
fn the_seed_alone_picks_the_years() {
    let file = years(2_001..2_004, dated);
    let met = |sampling: &str, seeds: [u64; 3]| {
        let (world, source) = open(&[&file], &["years=3", sampling]).unwrap();
        seeds.map(|seed| {
            let weather = source.for_run(&world, seed);
            assert!((weather.mean_wind_m_s - 2.0).abs() < 1e-9);
            [0, 1, 2].map(|year| weather.hours[year * YEAR_H].wind_cm_s / 100)
        })
    };
    assert_eq!(met("weather.sampling=RotatingStart", [0, 1, 5]), [[1, 2, 3], [2, 3, 1], [3, 1, 2]]);
    let [first, other, again] = met("weather.sampling=ResampledYears", [1, 2, 1]);
    assert!(first == again && first != other, "{first:?} {other:?}");
}

/// A fit to weather that the built-in climate generated, after `change` to the file's header.
fn refitted(change: &str, settings: &[&str]) -> (Climate, Climate) {
    let mut world = Draft::open("hywind-40").unwrap().check().unwrap();
    (world.start_year, world.years) = (2_001, 8);
    let write = |hours: Vec<Hour>| {
        years(2_001..2_009, |time| {
            let hour = hours[((time - world.start()) / HOUR_S) as usize];
            Some([hour.wind_m_s(), hour.direction_deg(), hour.wave_m()])
        })
    };
    let drawn = write(WeatherSource::open(&world).unwrap().for_run(&world, 1).hours);
    let settings = [settings, &["start_year=2001", "years=8"]].concat();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, write(hours(&[drawn.replacen(PLAIN, change, 1)], &settings))).unwrap();
    let input = weather_settings(&[format!("weather.files=[{:?}]", file.path())]).unwrap();
    (Survey::read(&input, 100.0).unwrap().fit().unwrap(), world.weather.climate.unwrap())
}

#[test]
fn a_fit_recovers_the_climate_even_where_waves_and_direction_were_drawn_for_a_file() {
    let stand_ins = ["weather.missing_waves=Climate", "weather.missing_direction=Climate"];
    for (fit, truth) in [refitted(PLAIN, &[]), refitted("time,wind_speed_m_s,a,b\n", &stand_ins)] {
        let total = |of: &Climate, value: fn(&ClimateMonth) -> f64| {
            of.months.iter().map(value).sum::<f64>()
        };
        for value in [
            |m: &ClimateMonth| m.wind_mean_m_s,
            |m: &ClimateMonth| m.wave_mean_m,
            |m: &ClimateMonth| m.wind_shape,
        ] {
            assert!((total(&fit, value) / total(&truth, value) - 1.0).abs() < 0.05, "{fit:?}");
        }
        assert!((fit.wind_wave_correlation - truth.wind_wave_correlation).abs() < 0.05, "{fit:?}");
        assert!(
            (fit.veer_deg - truth.veer_deg).abs() < 0.5
                && (fit.rose[6] - truth.rose[6]).abs() < 2.0
        );
    }
}

#[test]
fn only_what_the_world_needs_is_required() {
    let wind_only = "time,wind_speed_m_s\n2021-01-01T00:00,8\n";
    let constant =
        ["weather.missing_waves=Constant(1.2)", "weather.missing_direction=Constant(-90)"];
    assert!(hours(&[wind_only], &constant).iter().all(|&hour| hour == Hour::new(8.0, 270.0, 1.2)));
    assert!(open(&[wind_only], &["wakes.model=Off", "weather.waves=Independent"]).is_ok());
}

/// The whole way from bytes to a run's hours, with no disk, so that fuzzing is quick.
fn read_in_memory(bytes: Vec<u8>) -> Result<Vec<Hour>, InputError> {
    let (world, place) = (World { years: 1, ..World::default() }, PlaceChoice::default());
    let table = Table::from_bytes("a".as_ref(), bytes, &place)?;
    let purpose = Purpose { hub_height_m: 100.0, site: None };
    let mut series = Series::from_table(&table, &WeatherFile::default(), &place, purpose)?;
    let steps = series.sort()?;
    let hourly = Hourly::join(vec![(series, steps)], &world.weather, 100.0, &mut Vec::new())?;
    if !hourly.has(Quantity::Wind) {
        return Err(Problem::new("no wind", "").into());
    }
    Ok(Record::new(&hourly, &[Quantity::Wind], &mut Vec::new())?.for_run(&world, 0).hours)
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn a_damaged_file_is_refused_or_gives_whole_weather(bytes in prop_oneof![
        3 => prop::sample::select(FORMS).prop_flat_map(damaged),
        1 => prop::sample::select(&BINARY[..]).prop_flat_map(damaged),
    ]) {
        if let Ok(hours) = read_in_memory(bytes) {
            prop_assert_eq!(hours.len(), YEAR_H);
            prop_assert!(hours.iter().all(|hour| hour.direction_decideg < 3_600 && hour.wave_mm <= 40_000));
        }
    }
}

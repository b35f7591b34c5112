//! Weather files, through the command.

use serde_json::Value;
use windmoor_engine::{HOUR_S, Time};

use crate::support::{Folder, assert_mentions, assert_near, mean, scenario, shared, shared_table};

const PLAIN: &str = "time,wind_speed_m_s,wind_direction_deg,wave_height_m";
const RUN: [&str; 4] = ["run", "hywind-40", "--years", "2"];

/// One hour of made-up weather, in values that every unit below writes exactly enough.
#[derive(Clone, Copy)]
struct Row {
    time: Time,
    wind: f64,
    from: f64,
    wave: f64,
}

fn year() -> Vec<Row> {
    let wave = |hour: i64, period: i64| (hour % period - period / 2).abs() as f64;
    let row = |hour: i64| Row {
        time: Time::new_year(2021) + hour * HOUR_S,
        wind: 3.0 + wave(hour, 113) / 4.0,
        from: (hour * 3 % 360) as f64,
        wave: 0.5 + wave(hour, 161) / 40.0,
    };
    (0..8_760).map(row).collect()
}

/// A time on a clock `east_h` hours ahead of UTC, with Y, M, D and h in `pattern` filled in.
fn spelt(time: Time, east_h: i64, pattern: &str) -> String {
    let iso = (time + east_h * HOUR_S).to_string();
    let parts = [("Y", &iso[..4]), ("M", &iso[5..7]), ("D", &iso[8..10]), ("h", &iso[11..13])];
    parts.iter().fold(pattern.to_owned(), |text, (letter, digits)| text.replace(letter, digits))
}

fn file(header: &str, line: impl Fn(Row) -> String) -> String {
    format!("{header}\n{}\n", year().into_iter().map(line).collect::<Vec<_>>().join("\n"))
}

fn values(row: Row) -> String {
    format!("{},{},{}", row.wind, row.from, row.wave)
}

pub(crate) fn plain() -> String {
    file(PLAIN, |row| format!("{},{}", row.time, values(row)))
}

fn run(folder: &Folder, content: impl AsRef<[u8]>) -> Value {
    folder.write("weather.txt", content);
    folder.json(&[&RUN[..], &["--weather", "weather.txt"]].concat())
}

#[test]
fn the_same_weather_in_any_form_gives_the_same_digest() {
    let (folder, clean) = (Folder::new(), plain());
    let timed = |east_h, pattern| {
        move |row: Row| format!("{},{}", spelt(row.time, east_h, pattern), values(row))
    };
    let rows: Vec<_> = clean.lines().skip(1).collect();
    let shuffled: Vec<_> = (0..9_000).map(|index| rows[index * 7 % rows.len()]).collect();
    let forms = [
        format!(
            "\u{feff}Site 4, as measured\r\n\r\n{}",
            clean.to_uppercase().replace('\n', "\r\n\r\n")
        ),
        clean.replace(',', ";").replace('.', ",").replace('\n', "\r"),
        clean.replace(',', " \t "),
        clean.replace(',', "   "),
        format!("{PLAIN}\n{}", shuffled.join("\n")),
        file(&format!("# made up\n{PLAIN},note\nUTC,m/s,deg,m,"), timed(0, "Y-M-D h:00")),
        file(PLAIN, timed(0, "D/M/Y h:00")),
        file(PLAIN, timed(0, "M/D/Y h:00")),
        file(PLAIN, timed(-5, "Y-M-DTh:00-05:00")),
        file(&PLAIN.replace("time", "Date,Time (UTC+9)"), timed(9, "D.M.Y,h:00")),
        file(PLAIN, |row| {
            (0..6)
                .map(|ten| timed(0, "Y-M-D h:00")(row).replace(":00", &format!(":{ten}0")) + "\n")
                .collect()
        }),
        file("Hs [cm],Wind Dir,Wind Speed (knots),Timestamp", |row| {
            format!(
                "{},{},{:.4},{}",
                row.wave * 100.0,
                row.from,
                row.wind * 3_600.0 / 1_852.0,
                row.time.unix_s()
            )
        }),
        file(&PLAIN.replace("m_s", "km_h"), |row| {
            format!("{},{}", row.time, values(Row { wind: row.wind * 3.6, ..row }))
        }),
        file("swh,v100,u100,u10,v10,valid_time,latitude,longitude", |row| {
            let towards =
                windmoor_physics::geometry::Point::default().moved(row.from + 180.0, row.wind);
            format!("{},{},{},1,1,{},58,-1.5", row.wave, towards.y_m, towards.x_m, row.time)
        }),
    ];
    let digest = run(&folder, &clean)["digest"].clone();
    for form in &forms {
        assert_eq!(run(&folder, form)["digest"], digest, "{form:.300}");
    }
    let wide: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(run(&folder, wide)["digest"], digest);
    assert_ne!(run(&folder, clean.replace("m_s", "knots"))["digest"], digest);
}

#[test]
fn coarser_steps_give_nearly_the_same_energy() {
    let (folder, clean) = (Folder::new(), plain());
    let energy_mwh = mean(&run(&folder, &clean), "energy_mwh");
    for step_h in [3, 6] {
        let rows: Vec<_> = clean.lines().skip(1).step_by(step_h).collect();
        let coarse = run(&folder, format!("{PLAIN}\n{}", rows.join("\n")));
        assert_near(mean(&coarse, "energy_mwh") / energy_mwh, 1.0, 0.02);
    }
}

/// Each `--set` in a message, as a shell would pass it.
fn flags(message: &str) -> Vec<&str> {
    let setting =
        |after: &'_ str| after.split_whitespace().next().unwrap().trim_matches('\'').len();
    message
        .split("--set ")
        .skip(1)
        .map(|after| &after.trim_start_matches('\'')[..setting(after)])
        .collect()
}

#[test]
fn the_cures_that_an_error_names_work() {
    let folder = Folder::new();
    folder.write("wind.csv", plain().replace("wave_height_m", "other"));
    folder.write("waves.csv", plain().replace("wind_", "other_"));
    let arguments = [&RUN[..], &["--weather", "wind.csv"]].concat();
    let message = folder.refused(&arguments);
    assert_mentions(&message, &["wind.csv", "no wave height", "`boat`"]);
    let cures = flags(&message);
    assert_eq!(cures.len(), 3);
    let digests = cures.iter().map(|cure| {
        folder.json(&[&arguments[..], &["--set", &cure.replace("NAME", "other")]].concat())["digest"].clone()
    });
    let both =
        folder.json(&[&arguments[..], &["--weather", "waves.csv"]].concat())["digest"].clone();
    assert_eq!(digests.map(|digest| digest == both).collect::<Vec<_>>(), [false, false, true]);

    folder.write("day.csv", "time,wind_speed_m_s\n01/02/2021 00:00,8\n01/02/2021 01:00,9\n");
    let message = folder.refused(&["weather", "day.csv"]);
    let firsts = flags(&message)
        .into_iter()
        .map(|cure| folder.json(&["weather", "day.csv", "--set", cure])["first_utc"].clone());
    assert_eq!(firsts.collect::<Vec<_>>(), ["2021-02-01T00:00:00Z", "2021-01-02T00:00:00Z"]);
}

#[test]
fn weather_says_what_it_understood_and_counts_windows() {
    let folder = Folder::new();
    let waves = [1.0, 1.5, 1.0, 2.0, 1.0, 1.0];
    let rows: String =
        (0..6).map(|hour| format!("2021-03-01 0{hour}:00,36,{}\n", waves[hour])).collect();
    folder.write("a.csv", format!("time (UTC+1),wind_speed_10m (km/h),Hs (m)\n{rows}"));
    let arguments = ["weather", "a.csv", "--window", "2", "--hub-height", "10"];
    assert_mentions(
        &folder.ok(&arguments),
        &["in km/h at 10 m", "UTC+01:00", "2021-02-28T23:00:00Z", "Mar"],
    );
    let said = folder.json(&arguments);
    assert_eq!((&said["rows"], &said["mean_hs_m"]), (&6.into(), &1.25.into()));
    assert_near(said["mean_wind_m_s"].as_f64().unwrap(), 10.0, 1e-9);
    assert_eq!(said["months"][2]["window_share"], 0.6);
    assert_mentions(&folder.refused(&["weather", "a.csv", "--fit"]), &["a year of wind"]);
}

#[test]
fn a_fit_goes_into_a_world_as_it_is() {
    let folder = Folder::new();
    folder.write("a.csv", plain());
    let fit = folder.ok(&["weather", "a.csv", "--fit"]);
    folder.write("site.ron", format!("(version: 1, extends: \"hywind-40\", years: 5,\n{fit})"));
    let drawn = mean(&folder.json(&["run", "site.ron"]), "energy_mwh");
    let measured = mean(&folder.json(&["run", "site.ron", "--weather", "a.csv"]), "energy_mwh");
    assert_near(drawn / measured, 1.0, 0.08);
}

#[test]
#[ignore = "reads ../shared"]
fn every_sample_is_read_as_expected_and_drives_a_run() {
    let folder = Folder::new();
    let rows = shared_table("weather/samples/expected.csv");
    assert_eq!(rows.len(), 15);
    for row in rows {
        let path = shared(&format!("weather/samples/{}", row["file"]));
        let said = folder.json(&["weather", &path]);
        let file = &said["files"][0];
        for name in ["first_utc", "last_utc"] {
            assert_eq!(said[name], row[name].replace('Z', ":00Z"), "{path}");
        }
        let whole = ["rows", "mean_wind_m_s", "mean_hs_m"].map(|name| (name, &said[name]));
        let steps = ["usual_step_min", "absent_steps", "longest_step_h", "duplicate_times"]
            .map(|name| (name, &file[name]));
        let missing =
            [("missing_wind", "wind"), ("missing_direction", "direction"), ("missing_hs", "waves")]
                .map(|(name, quantity)| (name, &file[quantity]["missing"]));
        for (name, found) in whole.into_iter().chain(steps).chain(missing) {
            match row[name].parse() {
                Ok(expected) => assert_near(found.as_f64().unwrap(), expected, 1e-4),
                Err(_) => assert!(found.is_null(), "{name} of {path}"),
            }
        }
        if !row["wind_column"].is_empty() {
            let cures = [
                "--set",
                "weather.missing_waves=Climate",
                "--set",
                "weather.missing_direction=Climate",
            ];
            let summary = folder.json(&[&RUN[..], &cures, &["--weather", &path]].concat());
            assert!(mean(&summary, "energy_mwh") > 0.0, "{path}");
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_fit_to_thirty_scottish_years_is_the_built_in_climate() {
    let said = Folder::new().json(&["weather", &shared("weather/scotland_1993_2022.csv"), "--fit"]);
    let world = windmoor_worlds::Draft::open("hywind-40").unwrap().check().unwrap();
    let built_in = serde_json::to_value(world.weather.climate).unwrap();
    for (month, expected) in built_in["months"].as_array().unwrap().iter().enumerate() {
        for (name, value) in expected.as_object().unwrap() {
            assert_near(
                said["climate"]["months"][month][name].as_f64().unwrap(),
                value.as_f64().unwrap(),
                0.011,
            );
        }
    }
    for name in
        ["rose", "wind_autocorrelation_24h", "wave_autocorrelation_24h", "wind_wave_correlation"]
    {
        assert_eq!(said["climate"][name], built_in[name]);
    }
    assert_near(said["months"][12]["window_share"].as_f64().unwrap(), 0.408, 5e-4);
}

#[test]
fn weather_is_never_guessed_or_taken_for_a_calm() {
    let folder = Folder::new();
    let day = |date: &str| -> String {
        let row = |hour| format!("{date} {hour}:00,9,{}\n", if hour == 5 { "" } else { "2" });
        (0..24).map(row).collect()
    };
    folder.write("either.csv", format!("time,windspeed,waveheight\n{}", day("03/04/2014")));
    assert_mentions(&folder.refused(&["weather", "either.csv"]), &["date_order"]);
    folder.write("blank.csv", format!("time,windspeed,waveheight\n{}", day("2014-03-04")));
    let world = scenario(
        "dinwoodie",
        &["years=1", &format!("weather.files=[{:?}]", folder.path("blank.csv"))],
    );
    assert!(world.weather(1).hours.iter().all(|hour| hour.wave_m() == 2.0));
}

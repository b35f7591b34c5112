//! Files that say something in an unusual place, or that seem to say what they do not.

use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::Hour;

use super::tests::{PLAIN, error, hours, open, years};

const BARE: &str = "datetime,windspeed,wind_direction,waveheight";

/// Two hours of a wind of 20 from 90 in waves of 5, with `more` cells on each row.
fn file(head: &str, more: &str) -> String {
    format!("{}\n2021-01-01 00:00,20,90,5{more}\n2021-01-01 01:00,20,90,5{more}\n", head.trim_end())
}

fn first(head: &str, more: &str) -> Hour {
    hours(&[file(head, more)], &[])[0]
}

fn warnings(file: &str) -> String {
    open(&[file], &[]).unwrap().1.warnings().join("\n")
}

fn hour_of_2021(time: Time) -> i64 {
    (time - Time::new_year(2_021)) / HOUR_S
}

#[test]
fn recurring_gaps_are_filled_from_measured_hours_nearby() {
    // The wind tells the day, so a copy shows how far it came.
    let daytime = |time: Time| {
        let hour = hour_of_2021(time);
        (6..19).contains(&(hour % 24)).then_some([1.0 + (hour / 24) as f64 / 20.0, 90.0, 1.0])
    };
    let hours = hours(&[years(2_021..2_022, daytime)], &[]);
    for (hour, found) in hours.iter().enumerate().skip(72) {
        let days_back = (hour / 24) as f64 - (found.wind_m_s() - 1.0) * 20.0;
        assert!((-0.1..2.1).contains(&days_back), "{hour}: {days_back}");
    }
}

#[test]
fn no_stretch_fills_gap_after_gap() {
    let sparse = |time: Time| {
        let hour = hour_of_2021(time);
        let is_there = hour < 4_800 || hour % 240 == 0 || hour == 8_759;
        is_there.then_some([1.0 + hour as f64 / 100.0, 90.0, 1.0])
    };
    let mut winds: Vec<_> =
        hours(&[years(2_021..2_022, sparse)], &[]).iter().map(|hour| hour.wind_cm_s).collect();
    winds.sort_unstable();
    // An hour stands for itself, and for two others in each of the ring's two laps at most.
    assert!(winds.chunk_by(|a, b| a == b).all(|same| same.len() <= 5));
}

#[test]
fn units_are_read_above_the_header_and_in_a_column() {
    let (knots, feet) = (10.29, 1.524);
    for (head, more, wind, wave) in [
        (format!("# Wind speed in kt\n{BARE}"), "", knots, 5.0),
        (format!("# Wind speed (kn)\n{BARE}"), "", knots, 5.0),
        (format!("# wave heights in feet\n{BARE}"), "", 20.0, feet),
        (format!("# wind in m/s and waves in ft\n{BARE}"), "", 20.0, feet),
        (format!("# wave buoy in 100 ft of water, currents in cm/s\n{BARE}"), "", 20.0, 5.0),
        (
            "# wind at 100 m in knots, waves in feet\ntime,WSPD,WDIR,WVHT".to_owned(),
            "",
            knots,
            feet,
        ),
        (format!("{BARE},unit"), ",knots", knots, 5.0),
        (format!("{BARE},wind_unit,wave_unit"), ",kt,ft", knots, feet),
    ] {
        assert_eq!(first(&head, more), Hour::new(wind, 90.0, wave), "{head}");
    }
    for remark in ["wind converted from knots", "wind in knots, now m/s", "Units: m/s, feet"] {
        assert!(
            error(&file(&format!("# {remark}\n{BARE}"), ""), &[]).contains("_unit=UNIT"),
            "{remark}"
        );
    }
    let mixed = file(&format!("{BARE},unit"), ",kt").replacen(",kt", ",m/s", 1);
    assert!(error(&mixed, &[]).contains("wind_unit=UNIT"));
    assert!(warnings(&file(&format!("# wind in knots\n{PLAIN}"), "")).contains("another unit"));
}

#[test]
fn the_height_is_read_wherever_it_is_stated() {
    let named = |name: &str| format!("time,\"{name}\",wdir,hs");
    for (head, more, height_m) in [
        (named("wind speed 102,5 m (m/s)"), "", 102.5),
        (named("ws_102_5m (m/s)"), "", 102.5),
        (named("ws_4p1m"), "", 4.1),
        (named("ws_1_80m"), "", 80.0),
        (named("ws_80_S"), "", 80.0),
        (named("wind speed 600 s mean (m/s)"), "", 100.0),
        (named("wind speed at 40 m, 600 s mean"), "", 40.0),
        (format!("# Height: 10 m\n{PLAIN}"), "", 10.0),
        (format!("# Hub height: 90 m\n# Wind measured at 10 m above sea level\n{PLAIN}"), "", 10.0),
        (format!("# Wind farm at 40 m depth\n# Wave height: 2 m\n{PLAIN}"), "", 100.0),
        (PLAIN.replace('\n', ",height_m"), ",10", 10.0),
    ] {
        let wind = 20.0 * libm::pow(100.0 / height_m, 0.14);
        assert_eq!(first(&head, more), Hour::new(wind, 90.0, 5.0), "{head}");
    }
    for head in [
        named("ws_2_4m"),
        named("wind speed 60 s"),
        format!("# wind at 10 m, sheared to 90 m\n{PLAIN}"),
    ] {
        assert!(error(&file(&head, ""), &[]).contains("height_m=METRES"), "{head}");
    }
}

#[test]
fn only_a_direction_towards_is_turned_round() {
    for (name, from) in [
        ("Wind direction (deg relative to north)", 90.0),
        ("wind direction (0 to 360)", 90.0),
        ("wind direction (deg to true north)", 90.0),
        ("wind direction (toward)", 270.0),
        ("wind direction (going to)", 270.0),
        ("wind_to_direction", 270.0),
    ] {
        assert_eq!(
            first(&PLAIN.replace("wind_direction_deg", name), "").direction_deg(),
            from,
            "{name}"
        );
    }
}

#[test]
fn directions_may_run_either_way_from_north() {
    let of =
        |a: i32, b: i32| format!("{PLAIN}2021-01-01T00:00,9,{a},1\n2021-01-01T01:00,9,{b},1\n");
    let read = |a, b| hours(&[of(a, b)], &[])[0].direction_deg();
    assert_eq!([read(-170, 20), read(-99, -20), read(-99, 20)], [190.0, 261.0, 20.0]);
    assert!(error(&of(-20, 350), &[]).contains("missing_values=[-20]"));
}

#[test]
fn a_stated_zone_is_applied_or_refused() {
    let named = |name: &str| PLAIN.replace("time", name);
    let above = |line: &str| format!("# {line}\n{PLAIN}");
    let noon = |head: &str| format!("{head}2021-01-01 12:00,9,90,1\n2021-01-01 13:00,9,90,1\n");
    for (head, east_h) in [
        (named("time (UTC + 1)"), 1),
        (named("time (GMT - 5)"), -5),
        (named("time (+01:00)"), 1),
        (named("time_utc_plus_2"), 2),
        (named("time (AWST)"), 8),
        (named("time (HST)"), -10),
        (named("date_time_jst"), 9),
        (named("Start time (YYYY-MM-DDTHH:MM)"), 0),
        (above("All times UTC+1"), 1),
        (above("Time: CET"), 1),
        (above("Time reference: UTC+01:00"), 1),
        (above("Times are Eastern Standard Time"), -5),
        (above("Local time is UTC+9\n# All times UTC"), 0),
        (above("Time series from MET Norway, WEST mast, UTM zone 31"), 0),
        (above("Downloaded 2024-05-01 10:00 CEST"), 0),
    ] {
        let (table, place) = (noon(&head).into_bytes(), Default::default());
        let table = crate::table::Table::from_bytes("a".as_ref(), table, &place).unwrap();
        let purpose = super::Purpose { hub_height_m: 100.0, site: None };
        let series = super::Series::from_table(&table, &Default::default(), &place, purpose);
        let series = series.unwrap_or_else(|error| panic!("{head}{error}"));
        assert_eq!(hour_of_2021(Time::from_unix_s(series.unix_s[0])), 12 - east_h, "{head}");
    }
    for head in [
        named("time (Eastern)"),
        named("time (WIB)"),
        named("time_ist"),
        named("time (UTC+19)"),
        named("time (Europe/Olso)"),
        above("Time: CST"),
        above("Times are China Standard Time"),
    ] {
        assert!(error(&noon(&head), &[]).contains("zone is unclear"), "{head}");
    }
}

#[test]
fn a_long_run_of_one_value_is_reported_unless_it_is_the_whole_file() {
    let with_run = |value: f64| {
        years(2_021..2_022, |time| {
            let hour = hour_of_2021(time);
            Some([
                if (240..288).contains(&hour) { value } else { 5.0 + (hour % 7) as f64 },
                90.0,
                1.0,
            ])
        })
    };
    assert!(warnings(&with_run(0.0)).contains("48 h of 0.00 from 2021-01-11"));
    assert!(warnings(&with_run(3.3)).contains("48 h of 3.30"));
    assert_eq!(warnings(&years(2_021..2_022, |_| Some([8.0, 90.0, 1.0]))), "");
    let marked = "time,u100,v100,swh\n2021-01-01 00:00,-9.99,0,1\n2021-01-01 01:00,-9.99,-9.99,1\n2021-01-01 02:00,-8.01,0,1\n";
    assert_eq!(hours(&[marked], &[])[1], Hour::new(9.0, 90.0, 1.0));
}

#[test]
fn a_marker_is_known_in_single_precision_and_in_any_unit() {
    let middle = |head: &str, [usual, marked]: [&str; 2]| {
        let rows = [usual, marked, usual].into_iter().enumerate();
        let rows: String =
            rows.map(|(hour, row)| format!("2021-01-01 0{hour}:00,{row}\n")).collect();
        let hours = hours(&[format!("{head}\n{rows}")], &[]);
        assert_eq!(hours[1], hours[0], "{head}");
    };
    middle(BARE, ["20,90,1", &format!("20,90,{}", f64::from(9.99_f32))]);
    middle("time,u (knots),v (knots),hs", ["10,5,1", "-99,-99,1"]);
}

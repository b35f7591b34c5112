use proptest::prelude::*;

use super::*;
use crate::read_layout;
use crate::testing::{damaged, seeded};

const ANY: Bounds = -1e9..=1e9;

fn table(bytes: impl AsRef<[u8]>) -> Result<Table, InputError> {
    Table::from_bytes(Path::new("t.csv"), bytes.as_ref().to_vec(), &PlaceChoice::default())
}

fn numbers(text: &str, name: &str) -> Result<Vec<f64>, String> {
    table(text).and_then(|table| table.numbers(name, ANY)).map_err(|error| error.to_string())
}

fn times(text: &str) -> Result<Vec<String>, String> {
    let times = table(text).and_then(|table| table.times()).map_err(|error| error.to_string())?;
    Ok(times.iter().map(|time| time.to_string().replace(":00Z", "")).collect())
}

#[test]
fn every_dress_of_a_table_gives_its_numbers() {
    for text in [
        "x_m,y_m\n1.5,2\n-3,4",
        "\u{feff}X_M , Y_M\r\n 1.5 , 2 \r\n\r\n-3,4\r\n,\r\n",
        "x_m;y_m\r1,5;2\r−3;4\r",
        "Layout, version 2\nDrawn 2021-03-04\n\nX (m)\tY (m)\n1,5\t2\n-3\t4\n",
        "sep=;\nMy farm;;\n;;\nname;x;y\n;m;m\nA;1.5;2\nB;-3;4\n;;\nSource: survey;;\n",
        "# x, y\nx_m,y_m\n# east, north\n1.5,2\n# moved\n-3,4\n",
        "# x_m y_m\n  1.5    2\n -3      4\n",
        "x (m)  y (m)\n1.5 2\n-3 4\n",
        "\"x_m\",\"note\",\"y_m\"\n\"1,5\",\"a, \"\"b\"\"\nc\",2\n-3,,4\n",
        ",x_m,y_m,\n0,1.5,2,\nx,-3e0,4,\n",
        "x_m,y_m\n1.5,2\nx_m,y_m\n-3,4\n",
        "x_m\n1,5\n-3\n",
    ] {
        assert_eq!(numbers(text, "x_m"), Ok(vec![1.5, -3.0]), "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "name,x,y\r\nSøre,1,2\r\n";
    let wide = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect()
    };
    let legacy = text.chars().map(|c| c as u8).collect();
    for bytes in [wide(u16::to_le_bytes, "\u{feff}"), wide(u16::to_be_bytes, ""), legacy] {
        let names = table(bytes).unwrap().column("name", |cell| Ok(cell.to_owned()));
        assert_eq!(names.unwrap(), ["Søre"]);
    }
}

#[test]
fn a_stray_byte_does_not_garble_the_rest() {
    assert_eq!(decode(["Søre −1 ".as_bytes(), b"\xb0"].concat()), "Søre −1 °");
    assert_eq!(decode(b"\xdf\xb0 \xf8".to_vec()), "ß° ø");
}

#[test]
fn thousands_are_told_from_decimals_or_asked_about() {
    assert_eq!(numbers("a;b\n1.234;1,5\n7;2", "a"), Ok(vec![1_234.0, 7.0]));
    assert_eq!(numbers("a;b\n1,234;1\n7;2", "a"), Ok(vec![1.234, 7.0]));
    assert_eq!(
        numbers("a,b\n\"1,234\",1.5\n\"1,234,567.5\",2", "a"),
        Ok(vec![1_234.0, 1_234_567.5])
    );
    assert_eq!(numbers("a;b\n1 234,5;1\n7;2", "a"), Ok(vec![1_234.5, 7.0]));
    for unclear in ["a,b\n\"1,234\",1\n7,2", "a;b\n1.300;1\n650;2"] {
        assert!(numbers(unclear, "a").unwrap_err().contains("it could be 1."), "{unclear}");
    }
}

#[test]
fn mistakes_name_their_line() {
    for (text, expected) in [
        ("title\n\na,b\n1,2\n\n3,x\n", "t.csv:6"),
        ("a,b\n1,2\n1,5,2\n", "3 cells, and the header has 2"),
        ("a b c\n1 2 3\n1 3\n", "unclear which is absent"),
        ("a,b\n1,2\n3,\n", "`b` is empty"),
        ("b,a\n1,2\n#REF!,3\n", "`b` cannot be `#REF!`"),
        ("a,b\n1,2\nnew sensor\n3,4\n", "text among the rows"),
        ("a,b,B \n1,2,3\n", "could each be"),
        ("a,c\n1,2\n", "the columns are `a`, `c`"),
        ("PK\u{3}\u{4}", "save the sheet as CSV"),
        (" \n", "no table"),
    ] {
        let error =
            numbers(text, if expected == "could each be" { "b_" } else { "b" }).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn every_spelling_of_a_time_is_read() {
    for stamp in [
        "2021-03-17T18:30:00Z",
        "2021-03-17 18:30",
        "2021/3/17 18:30:00.000",
        "2021-03-17T20:30+02:00",
        "2021-03-17 13:30:00 -0500",
        "2021-03-17 19:30 CET",
        "17/03/2021 18:30",
        "3/17/2021 6:30 PM",
        "17.03.2021 18.30",
        "17 Mar 2021 18:30",
        "17-Mar-21 18:30",
        "Wed March 17th 2021 6:30pm",
        "202103171830",
        "20210317T183000Z",
        "20210317 1830",
        "2021-03-17-18-30",
        "44272.7708333",
        "1616005800",
        "1616005800000",
    ] {
        assert_eq!(times(&format!("time,a\n{stamp},1")).unwrap(), ["2021-03-17T18:30"], "{stamp}");
    }
    for text in [
        "Date,Time,a\n17/03/2021,18:30,1",
        "date,time,a\n2021-03-17,2021-03-17 18:30,1",
        "time,date,a\n6:30 PM,2021-03-17,1",
        "YY MM DD hh mm a\n21 03 17 18 30 1",
        "YYYYMMDD HHMM a\n20210317 1830 1",
        "when a\n2021-03-17 18:30 1",
        "Time (UTC+01:00),a\n2021-03-17 19:30,1",
        "time,a\nEurope/Oslo,m\n2021-03-17 19:30,1",
        "time (hours since 2021-03-17),a\n18.5,1",
    ] {
        assert_eq!(times(text).unwrap(), ["2021-03-17T18:30"], "{text}");
    }
}

#[test]
fn a_point_in_a_column_of_hours_parts_minutes_unless_they_come_in_quarters() {
    for half_past in ["18.30", "18.5"] {
        let found = times(&format!("date,time,x\n2021-03-17,18.00,1\n2021-03-17,{half_past},1\n"));
        assert!(found.unwrap()[1].contains("T18:30"), "{half_past}");
    }
}

#[test]
fn the_whole_column_decides_the_order_of_a_date() {
    assert_eq!(times("time,a\n01/02/2021,1\n13/02/2021,1").unwrap()[0], "2021-02-01T00:00");
    assert_eq!(times("time,a\n01/02/21,1\n01/13/21,1").unwrap()[0], "2021-01-02T00:00");
    assert_eq!(times("time,a\n01/02/21,1\n13/02/21,1").unwrap()[0], "2021-02-01T00:00");
    assert_eq!(times("Date (DD/MM/YYYY),a\n01/02/2021,1").unwrap()[0], "2021-02-01T00:00");
    let error = times("time,a\n01/02/2021,1\n02/02/2021,1").unwrap_err();
    assert!(error.contains("2021-02-01 or 2021-01-02"), "{error}");
    assert!(times("time,a\n13/02/2021,1\n02/14/2021,1").unwrap_err().contains("t.csv:3"));
    assert!(times("Local time,a\n2021-01-01 00:00,1").unwrap_err().contains("zone is unclear"));
}

#[test]
fn the_hour_that_the_clock_shows_twice_is_two_hours() {
    let text = "time (Europe/London),a\n2021-10-31 01:00,1\n2021-10-31 01:00,1\n2021-10-31 02:00,1";
    assert_eq!(times(text).unwrap(), ["2021-10-31T00:00", "2021-10-31T01:00", "2021-10-31T02:00"]);
}

#[test]
fn layouts_come_in_metres_kilometres_or_degrees() {
    let gap_m = |text: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let rows = read_layout(file.path()).map_err(|error| error.to_string())?;
        Ok::<_, String>(rows[0].berth.position().distance_m(rows[1].berth.position()).round())
    };
    assert_eq!(gap_m("Easting [km],Northing [km]\n500,6000\n500,6001.114"), Ok(1_114.0));
    assert_eq!(gap_m("x_m,y_m (m)\nm,m\n0,0\n3,4"), Ok(5.0));
    assert!(gap_m("x_m,y_m\nft,ft\n0,0\n3,4").unwrap_err().contains("two units"));
    assert_eq!(gap_m("name;Lat;Lon\nA;59,995;-1,5\nB;60,005;-1,5"), Ok(1_114.0));
    assert_eq!(gap_m("latitude,longitude\n59°59'42\"N,1°30'W\n60°00'18\"N,1°30'W"), Ok(1_114.0));
    assert!(
        gap_m("x,y\n-1.5,59.995\n-1.5,60.005").unwrap_err().contains("do not look like metres")
    );
    assert!(gap_m("lat,lon\n60,1\n-60,1").unwrap_err().contains("km from the middle"));
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((MAX_FILE_MIB << 20) + 1).unwrap();
    assert!(Table::read(file.path()).err().unwrap().to_string().contains("512 MiB"));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn numbers_survive_any_separator_and_mark(
        rows in prop::collection::vec([-1e6..1e6_f64, -1e6..1e6_f64], 1..20),
        (separator, mark) in prop::sample::select(&[(",", "."), (";", ","), ("\t", ","), ("  ", ".")][..]),
    ) {
        let row = |row: &[f64; 2]| row.map(|value| value.to_string().replace('.', mark)).join(separator);
        let text = format!("a{separator}b\n{}", rows.iter().map(row).collect::<Vec<_>>().join("\n"));
        prop_assert_eq!(numbers(&text, "b"), Ok(rows.iter().map(|row| row[1]).collect()));
    }

    #[test]
    fn a_damaged_time_or_number_never_panics(
        stamp in damaged("Wed 17 Mar 2021 6:30:15.5 PM UTC+01:00"),
        compact in damaged("20210317T183000Z"),
        number in damaged("-1.234,5"),
    ) {
        for cell in [stamp, compact, number].map(decode) {
            let _ = (stamp::Stamp::parse(&cell), Number::parse(&cell), Zone::mentioned_in(&cell));
        }
    }
}

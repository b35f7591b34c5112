use super::*;

fn read<T>(text: &str, reader: impl Fn(&Path) -> Result<T, InputError>) -> Result<T, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.csv");
    std::fs::write(&path, text).unwrap();
    reader(&path).map_err(|error| error.to_string())
}

fn prices(text: &str) -> Result<Vec<f64>, String> {
    let rows = read(text, |path| read_prices(path, "EUR"))?;
    Ok(rows.iter().map(|row| row.price_per_mwh).collect())
}

#[test]
fn a_layout_loses_no_line_that_may_be_a_berth() {
    let berths =
        |rows: &str| read(&format!("name,x_m,y_m\n{rows}"), read_layout).map(|rows| rows.len());
    for (rows, count) in [
        ("A,0,0\nB,900,0\n\nname,x_m,y_m,\nC,1800,0\n", 3),
        ("A,0,0\n\nName,X_m,Y_m,\nB,900,0\nC,1800,0\n", 3),
        ("A,0,0\n# B,900,0\n#moved in 2021\nC,1800,0\n\nSource: survey,,\n", 2),
    ] {
        assert_eq!(berths(rows), Ok(count), "{rows}");
    }
    for (rows, line) in [
        ("#1,0,0\n#2,900,0\n3,1800,0\n", 2),
        ("#1,0,0\n#2,900,0\n", 2),
        ("T1,0,0\n#2,900,0\nT3,1800,0\n", 3),
        ("A,0,0\nB,900,0\nWTG 03,,\n", 4),
        ("A,0,0\nB,900,0\nTotal,900,0\n", 4),
        ("A,0,0\nB,900,0\n\nname,y_m,x_m\nC,0,1800\n", 5),
        ("A,0,0\n\nid,x,y\nB,900,0\nC,1800,0\n", 2),
    ] {
        let error = berths(rows).unwrap_err();
        assert!(error.contains(&format!("t.csv:{line}")), "{rows}{error}");
    }
}

#[test]
fn a_row_is_a_whole_number() {
    let error = read("x_m,y_m,row\n0,0,1\n900,0,1.5\n", read_layout).unwrap_err();
    assert!(error.contains("`row` cannot be `1.5`") && error.contains("t.csv:3"), "{error}");
}

#[test]
fn curves_and_prices_are_sorted_and_repeats_dropped_unless_they_differ() {
    let curve = read("ws_ms,power_kw\n25,6000\n3,0\n9,3500\n3,0\n", read_curve).unwrap();
    let rows: Vec<_> = curve.iter().map(|row| (row.wind_m_s, row.power_kw)).collect();
    assert_eq!(rows, [(3.0, 0.0), (9.0, 3_500.0), (25.0, 6_000.0)]);
    assert!(
        read("ws_ms,power_kw\n3,0\n9,3500\n3,10\n", read_curve).unwrap_err().contains("t.csv:4")
    );
    let text = "time,price_per_mwh\n2025-07-01,50\n2025-01-01,100\n2025-01-01,100\n";
    assert_eq!(prices(text), Ok(vec![100.0, 50.0]));
    assert!(prices(&format!("{text}2025-07-01,51\n")).unwrap_err().contains("t.csv:5"));
}

#[test]
fn a_price_has_a_unit_and_is_no_marker() {
    let of = |name: &str, price: &str| {
        prices(&format!("Date;{name}\n01.01.2025;{price}\n13.07.2025;-99\n"))
    };
    assert_eq!(of("Price (EUR/MWh)", "100,5"), Ok(vec![100.5, -99.0]));
    assert_eq!(of("Day-ahead price [ct/kWh]", "8"), Ok(vec![80.0, -990.0]));
    assert!(of("Price", "8").unwrap_err().contains("with its unit"));
    assert!(of("Price (£/MWh)", "8").unwrap_err().contains("in GBP"));
    for unit in ["eurocents", "EURc", "EURct", "€ cent", "c€"] {
        assert_eq!(of(&format!("Price ({unit}/kWh)"), "8"), Ok(vec![80.0, -990.0]), "{unit}");
    }
    assert_eq!(of("Price in cents (EUR/kWh)", "8"), Ok(vec![80.0, -990.0]));
    assert_eq!(of("Price (ct/MWh)", "800"), Ok(vec![8.0, -0.99]));
    assert!(of("Price USD (cents/kWh)", "8").unwrap_err().contains("in USD"));
    for heading in [
        "Price DK1 (real 2020 €/MWh)",
        "Price P50 (EUR_2020/MWh)",
        "Price CT €/MWh",
        "Day-ahead Price [Currency/MWh]",
        "Price (DE/LU, € HT/MWh)",
        "price_per_mwh (DE/LU)",
        "Price KR (EUR/MWh)",
        "Price/MWh",
    ] {
        assert_eq!(of(heading, "8"), Ok(vec![8.0, -99.0]), "{heading}");
    }
    for unit in ["$/MWh", "US$/MWh", "p/kWh", "GBp/kWh", "øre/kWh", "INR/MWh"] {
        assert!(
            of(&format!("Price ({unit})"), "8").unwrap_err().contains("costs in EUR"),
            "{unit}"
        );
    }
    for unit in ["kEUR/MWh", "k€/MWh", "ZAR/MWh"] {
        assert!(of(&format!("Price ({unit})"), "8").unwrap_err().contains("not understood"));
    }
    let error = of("price_per_mwh", "-999").unwrap_err();
    assert!(error.contains("t.csv:2") && error.contains("missing price"), "{error}");
}

#[test]
fn yearly_prices_with_two_digit_years_are_not_taken_for_three_days() {
    let error = prices("time,price_per_mwh\n01/01/25,50\n01/01/26,100\n01/01/27,150\n");
    assert!(error.unwrap_err().contains("2025-01-01 or 2001-01-25"));
}

#[test]
fn an_axis_has_no_unit_only_beside_one_in_metres() {
    assert!(read("x_km,y\n0,0\n1.2,0.9\n", read_layout).unwrap_err().contains("only one"));
    assert_eq!(read("x_m,y\n0,0\n1200,900\n", read_layout).unwrap()[1].berth.y_m, 900.0);
}

#[test]
fn stray_quotes_join_no_rows_and_a_quoted_line_end_does() {
    let berths = |rows: &str| read(&format!("name,x_m,y_m\n{rows}"), read_layout).unwrap().len();
    assert_eq!(berths("\"A,0,0\n\"B,900,0\nC,1800,0\n"), 3);
    assert_eq!(berths("\"A\nnorth\",0,0\nC,1800,0\n"), 2);
}

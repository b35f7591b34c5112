//! A series of electricity prices from a table.

use std::path::Path;

use super::in_order;
use crate::InputError;
use crate::schema::{Instant, PRICE, PriceRow};
use crate::table::{Heading, Table, key, words};
use crate::weather::is_nines;

const NAMES: &[&str] = &["price", "preis", "prijs", "prix", "pris", "precio"];
/// Hundredths of a currency.
const CENTS: &[&str] = &["c", "ct", "cent", "cents", "eurocent", "p", "pence", "øre", "öre", "ore"];
const CURRENCIES: &[&str] = &[
    "eur", "gbp", "usd", "nok", "sek", "dkk", "pln", "chf", "jpy", "krw", "cny", "twd", "aud",
    "cad",
];

fn said(heading: &Heading) -> String {
    let text = format!("{} {}", heading.text, heading.unit);
    text.replace('€', " eur ").replace('£', " gbp ").replace('¢', " cent ")
}

/// What one of a heading's unit is per MWh, if it has one.
fn per_mwh(heading: &Heading) -> Option<f64> {
    let said = said(heading);
    let factor = match ["mwh", "kwh"].map(|unit| key(&said).contains(unit)) {
        [true, false] => 1.0,
        [false, true] => 1e3,
        _ => return None,
    };
    let is_cents = words(&said).iter().any(|word| CENTS.contains(&word.as_str()));
    Some(if is_cents { factor / 100.0 } else { factor })
}

/// The column of prices, and its unit's factor.
fn price_column(table: &Table, currency: &str) -> Result<(usize, f64), InputError> {
    let mut columns = table.matching(|heading| heading.is("pricepermwh"));
    if columns.is_empty() {
        let is_price =
            |heading: &Heading| NAMES.iter().any(|name| key(&heading.text).contains(name));
        columns = table.matching(|heading| is_price(heading) && per_mwh(heading).is_some());
    }
    let lacking = || {
        table.lacks(
            "no column `price_per_mwh`",
            "name it so, or with its unit, as in `Price (EUR/MWh)`",
        )
    };
    if columns.is_empty() {
        return Err(lacking());
    }
    let column = table.only(&columns, "the price")?;
    let heading = &table.headings()[column];
    let named = words(&said(heading)).into_iter().find(|word| CURRENCIES.contains(&word.as_str()));
    let own = key(currency);
    if let Some(named) = named.filter(|named| *named != own && CURRENCIES.contains(&own.as_str())) {
        let named = named.to_uppercase();
        let message = format!("the prices are in {named}, and the world's costs in {currency}");
        return Err(table.refuse(
            message,
            format!(
                "convert them, or --set economics.currency={named} if the costs are in {named} too"
            ),
        ));
    }
    Ok((column, per_mwh(heading).ok_or_else(lacking)?))
}

/// The first row with a number such as -999 that no other price comes within 15% of.
fn first_marker(written: &[f64]) -> Option<usize> {
    let is_suspect = |price: f64| {
        (price <= -999.0 || price >= 9_999.0) && (is_nines(price) || price == -32_768.0)
    };
    let (suspects, others): (Vec<_>, Vec<_>) =
        (0..written.len()).partition(|&row| is_suspect(written[row]));
    let mut seen = std::collections::BTreeSet::new();
    let is_alone = |&row: &usize| {
        !others.iter().any(|&other| (0.85..1.15).contains(&(written[other] / written[row])))
    };
    suspects.into_iter().filter(|&row| seen.insert((written[row] as f32).to_bits())).find(is_alone)
}

pub(super) fn read_prices(path: &Path, currency: &str) -> Result<Vec<PriceRow>, InputError> {
    let table = Table::read(path)?;
    let (times, (column, factor)) = (table.times()?, price_column(&table, currency)?);
    if let Some(row) = first_marker(&table.measurements(column, |_| None)?) {
        let cure = "this looks like the mark of a missing price: remove the row, and the price \
                    before it holds; if it is real, change its last digit";
        return Err(table.refuse_cell(column, row, cure.to_owned()));
    }
    let prices = table.scaled(column, factor, PRICE)?;
    let row = |index: usize| PriceRow { time: Instant(times[index]), price_per_mwh: prices[index] };
    Ok(in_order(&table, &times, |index| prices[index], "time")?.into_iter().map(row).collect())
}

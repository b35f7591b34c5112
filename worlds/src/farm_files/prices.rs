//! A series of electricity prices from a table.

use std::path::Path;

use super::in_order;
use super::price_unit::{NAMES, Unit};
use crate::InputError;
use crate::schema::{Instant, PRICE, PriceRow};
use crate::table::{Heading, Table, key};
use crate::weather::is_nines;

/// The column of prices, and its unit's factor.
fn price_column(table: &Table, currency: &str) -> Result<(usize, f64), InputError> {
    let mut columns = table.matching(|heading| heading.is("pricepermwh"));
    if columns.is_empty() {
        let is_price =
            |heading: &Heading| NAMES.iter().any(|name| key(&heading.text).contains(name));
        columns = table.matching(|heading| is_price(heading) && Unit::of(heading).is_some());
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
    let unit = Unit::of(&table.headings()[column]).ok_or_else(lacking)?;
    Ok((column, unit.check(table, currency)?))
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

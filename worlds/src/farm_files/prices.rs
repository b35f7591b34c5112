//! A series of electricity prices from a table.

use std::path::Path;

use super::in_order;
use crate::InputError;
use crate::schema::{Instant, PRICE, PriceRow};
use crate::table::{Heading, Table, key, words};
use crate::weather::is_nines;

const NAMES: &[&str] = &["price", "preis", "prijs", "prix", "pris", "precio"];
const CURRENCIES: &[&str] = &[
    "eur", "gbp", "usd", "nok", "sek", "dkk", "pln", "chf", "jpy", "krw", "cny", "twd", "aud",
    "cad", "nzd", "inr", "brl",
];
/// Other words for money, with the currencies that they can mean.
const NICKNAMES: &[(&[&str], &[&str])] = &[
    (&["euro", "euros"], &["eur"]),
    (&["pound", "pounds", "p", "pence", "gbx"], &["gbp"]),
    (&["dollar", "dollars"], &["usd", "aud", "cad", "twd", "nzd", "brl"]),
    (&["kr", "øre", "öre", "ore"], &["nok", "sek", "dkk"]),
];
/// Hundredths of any currency. They may be run on to its name, as in `EURct`.
const CENTS: &[&str] = &["cents", "cent", "ct", "c"];
/// Hundredths of one.
const PENCE: &[&str] = &["p", "pence", "gbx", "øre", "öre", "ore"];

/// A word for money.
struct Money {
    word: String,
    /// What it can mean. Plain cents can be of any.
    currencies: &'static [&'static str],
    is_hundredths: bool,
}

impl Money {
    fn named(word: &str) -> Option<Self> {
        let meanings = |name: &str| {
            let code = CURRENCIES.iter().find(|code| **code == name).map(std::slice::from_ref);
            code.or_else(|| Some(NICKNAMES.iter().find(|(names, _)| names.contains(&name))?.1))
        };
        let cents = || {
            let whole = CENTS.iter().find_map(|cents| word.strip_suffix(cents))?;
            if whole.is_empty() { Some(CURRENCIES) } else { meanings(whole) }
        };
        let whole = meanings(word).map(|currencies| (currencies, PENCE.contains(&word)));
        let (currencies, is_hundredths) = whole.or_else(|| Some((cents()?, true)))?;
        Some(Self { word: word.to_owned(), currencies, is_hundredths })
    }

    fn all_in(text: &str) -> impl Iterator<Item = Self> {
        words(&spelt_out(text)).into_iter().filter_map(|word| Self::named(&word))
    }
}

fn spelt_out(text: &str) -> String {
    let signs = [("€", "eur"), ("£", "gbp"), ("GBp", "pence"), ("¢", "cent"), ("$", "dollar")];
    signs
        .iter()
        .fold(text.to_owned(), |text, (sign, word)| text.replace(sign, &format!(" {word} ")))
}

fn said(heading: &Heading) -> String {
    format!("{} {}", heading.text, heading.unit)
}

/// What one of a heading's unit is per MWh, if it has one.
fn per_mwh(heading: &Heading) -> Option<f64> {
    let said = said(heading);
    let factor = match ["mwh", "kwh"].map(|unit| key(&said).contains(unit)) {
        [true, false] => 1.0,
        [false, true] => 1e3,
        _ => return None,
    };
    let is_cents = Money::all_in(&said).any(|money| money.is_hundredths);
    Some(if is_cents { factor / 100.0 } else { factor })
}

/// Refuses money that is not the world's, or that is not understood.
fn check_money(table: &Table, heading: &Heading, currency: &str) -> Result<(), InputError> {
    let before_slash = heading.unit.split_once('/').map_or("", |(money, _)| money);
    let mut unit = words(&spelt_out(before_slash)).into_iter();
    let is_known = |word: &String| {
        Money::named(word).is_some() || key(currency).contains(word) || word == "us"
    };
    // A year or a note may stand before the money, but a multiple may not.
    if unit.next_back().is_some_and(|last| !is_known(&last))
        || unit.any(|word| ["k", "m", "1000"].contains(&word.as_str()))
    {
        let message = format!("the prices' unit `{}` is not understood", heading.unit);
        return Err(table.refuse(message, format!("give them in {currency}/MWh")));
    }
    let Some(own) = Money::all_in(currency).next() else { return Ok(()) };
    let is_foreign = |money: &Money| !money.currencies.iter().any(|it| own.currencies.contains(it));
    let Some(foreign) = Money::all_in(&said(heading)).find(is_foreign) else { return Ok(()) };
    let named = match foreign.currencies {
        [only] => only.to_uppercase(),
        _ => foreign.word,
    };
    Err(table.refuse(
        format!("the prices are in {named}, and the world's costs in {currency}"),
        format!(
            "convert them, or --set economics.currency={named} if the costs are in {named} too"
        ),
    ))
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
    check_money(table, heading, currency)?;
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

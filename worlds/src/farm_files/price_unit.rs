//! The money and the energy that the heading of a column of prices names.

use crate::InputError;
use crate::table::{Heading, Table, key, words};

pub(super) const NAMES: &[&str] = &["price", "preis", "prijs", "prix", "pris", "precio"];
const CURRENCIES: &[&str] = &[
    "eur", "gbp", "usd", "nok", "sek", "dkk", "pln", "chf", "jpy", "krw", "cny", "twd", "aud",
    "cad", "nzd", "inr", "brl",
];
/// Other words for money, with the currencies that they can mean.
const NICKNAMES: &[(&[&str], &[&str])] = &[
    (&["euro", "euros"], &["eur"]),
    (&["pound", "pounds", "p", "pence", "gbx"], &["gbp"]),
    (&["dollar", "dollars"], &["usd", "aud", "cad", "twd", "nzd", "brl"]),
    (&["kr", "kroner", "kronor", "øre", "öre", "ore"], &["nok", "sek", "dkk"]),
    (&["yen", "円"], &["jpy"]),
    (&["won"], &["krw"]),
    (&["rmb", "yuan"], &["cny"]),
    (&["zł"], &["pln"]),
    (&["rs"], &["inr"]),
    (&["rp", "rappen"], &["chf"]),
    // ENTSO-E's files.
    (&["currency"], CURRENCIES),
];
/// Hundredths of any currency. They may be run on to its name, as in `EURct`.
const CENTS: &[&str] = &["centimes", "cents", "cent", "ct", "c"];
/// Hundredths of one.
const PENCE: &[&str] = &["p", "pence", "gbx", "øre", "öre", "ore", "rp", "rappen"];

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

    fn all_in(text: &str) -> Vec<Self> {
        let words = words(&spelt_out(text));
        let is_percentile = |at: usize| {
            words[at] == "p" && words.get(at + 1).is_some_and(|next| next.parse::<u8>().is_ok())
        };
        let places = (0..words.len()).filter(|&at| !is_percentile(at));
        places.filter_map(|at| Self::named(&words[at])).collect()
    }
}

fn spelt_out(text: &str) -> String {
    const SIGNS: [(&str, &str); 7] = [
        ("€", "eur"),
        ("£", "gbp"),
        ("GBp", "pence"),
        ("USc", "dollar cent"),
        ("¢", "cent"),
        ("C$", "cad"),
        ("$", "dollar"),
    ];
    let spell =
        |text: String, (sign, word): &(&str, &str)| text.replace(sign, &format!(" {word} "));
    SIGNS.iter().fold(text.to_owned(), spell)
}

/// The unit of a column of prices.
pub(super) struct Unit {
    /// What stands in it before the energy, such as `real EUR/`.
    before: String,
    money: Vec<Money>,
    per_mwh: f64,
}

impl Unit {
    pub(super) fn of(heading: &Heading) -> Option<Self> {
        let said = format!("{} {}", heading.text, heading.unit);
        let (energy, factor) = match ["mwh", "kwh"].map(|unit| key(&said).contains(unit)) {
            [true, false] => ("mwh", 1.0),
            [false, true] => ("kwh", 1e3),
            _ => return None,
        };
        let end = said.to_ascii_lowercase().find(energy).unwrap_or(0);
        let before = said[..end].rsplit(['(', '[', ',']).next().unwrap_or_default().to_owned();
        let mut money = Money::all_in(&before);
        // The rest of a heading may name a market, such as `Euro area`, `KR` or `Mid-C`. So it
        // counts only for what the unit leaves open, and for cents that are spelt out.
        let (is_bare, is_open) =
            (money.is_empty(), money.iter().all(|of| of.currencies == CURRENCIES));
        money.extend(Money::all_in(&said).into_iter().filter(|of| match of.word.as_str() {
            "cent" | "cents" | "pence" => true,
            _ => is_bare || (is_open && !of.is_hundredths),
        }));
        // Cents are seldom quoted for a MWh, so there a letter or two must stand by the stroke.
        let by_stroke =
            before.trim_end().strip_suffix('/').and_then(|it| words(&spelt_out(it)).pop());
        money.retain(|of| {
            energy == "kwh"
                || !["c", "ct", "p"].contains(&of.word.as_str())
                || by_stroke.as_ref() == Some(&of.word)
        });
        let is_cents = money.iter().any(|of| of.is_hundredths);
        let per_mwh = if is_cents { factor / 100.0 } else { factor };
        Some(Self { before, money, per_mwh })
    }

    /// Whether it has a multiple, or a word in the place of money that is neither known nor the
    /// world's own.
    fn is_strange(&self, currency: &str) -> bool {
        let Some(money) = self.before.trim_end().strip_suffix('/') else { return false };
        let words = words(&spelt_out(money));
        let is_unknown = |word: &String| {
            !key(currency).contains(word) && !NAMES.iter().any(|name| word.contains(name))
        };
        words.iter().any(|word| ["k", "m", "1000"].contains(&word.as_str()))
            || (Money::all_in(money).is_empty() && words.last().is_some_and(is_unknown))
    }

    /// What one of it is per MWh. It refuses money that is not the world's, or is not understood.
    pub(super) fn check(self, table: &Table, currency: &str) -> Result<f64, InputError> {
        if self.is_strange(currency) {
            let message = format!("the prices' unit, `{}...`, is not understood", self.before);
            let cure = format!("give them in {currency}, under `Price ({currency}/MWh)`");
            return Err(table.refuse(message, cure));
        }
        let own = Money::all_in(currency).pop().map_or(CURRENCIES, |own| own.currencies);
        let is_foreign = |money: &Money| !money.currencies.iter().any(|it| own.contains(it));
        let Some(foreign) = self.money.into_iter().find(is_foreign) else {
            return Ok(self.per_mwh);
        };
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
}

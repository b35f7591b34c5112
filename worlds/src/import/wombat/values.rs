//! The plain values in a library's files: names, switches, words and numbers.

use crate::import::yaml::Yaml;
use crate::{InputError, suggest};

/// A name on one line.
pub(super) fn label(value: &Yaml) -> Result<String, InputError> {
    Ok(value.text()?.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// `name`, or that with the first number that makes it new.
pub(super) fn unique(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let name = if name.is_empty() { "unnamed" } else { name };
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|n| format!("{name} {n}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

/// A switch that is off unless it is given.
pub(super) fn flag(record: &Yaml, key: &str) -> Result<bool, InputError> {
    let Some(value) = record.get(key) else { return Ok(false) };
    match value.text()?.to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        other => Err(value.refuse(format!("`{key}` is `{other}`"), "write true or false")),
    }
}

/// One of some words, in any case. The first is the default.
pub(super) fn word<'a>(record: &Yaml, key: &str, words: &[&'a str]) -> Result<&'a str, InputError> {
    let Some(value) = record.get(key) else { return Ok(words[0]) };
    let written = value.text()?.trim();
    let found = words.iter().copied().find(|word| word.eq_ignore_ascii_case(written));
    found.ok_or_else(|| value.refuse(format!("`{key}` is `{written}`"), suggest(written, words)))
}

/// A distance, unless it is left to be inherited.
pub(super) fn distance_km(record: &Yaml, key: &str) -> Result<Option<f64>, InputError> {
    Ok(record.number_at(key, -1.0..=2_000.0)?.filter(|&km| km > 0.0))
}

/// Drops the last digits of a product, which are only rounding.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

//! What a column's heading says: its words and its unit.

/// Spellings of units, as keys, and what one of each is worth in the base unit.
pub(crate) type Units = &'static [(&'static [&'static str], f64)];

/// In metres per second.
pub(crate) const SPEED_UNITS: Units = &[
    (&["ms", "ms1", "mps", "msec", "mpers", "meterssecond", "metersecond"], 1.0),
    (&["meterspersecond", "metrespersecond", "meterpersecond", "metrepersecond"], 1.0),
    (&["knots", "knot", "kn", "kt", "kts", "knoten", "knopen", "noeuds"], 1_852.0 / 3_600.0),
    (&["kmh", "kmh1", "kph", "kmph", "kmhr", "kmperh", "kmhour", "kmu"], 1.0 / 3.6),
    (&["kilometersperhour", "kilometresperhour"], 1.0 / 3.6),
    (&["mph", "mih", "milesperhour"], 0.447_04),
    (&["fts", "fts1", "fps"], 0.304_8),
    (&["01ms", "dms"], 0.1),
    (&["cms", "cms1"], 0.01),
];

/// In metres.
pub(crate) const LENGTH_UNITS: Units = &[
    (&["m", "meter", "meters", "metre", "metres"], 1.0),
    (&["km"], 1e3),
    (&["dm", "01m"], 0.1),
    (&["cm"], 0.01),
    (&["mm"], 0.001),
    (&["ft", "feet", "foot"], 0.304_8),
];

/// A name without its case, spaces and punctuation.
pub(crate) fn key(text: &str) -> String {
    text.chars().filter(|&c| is_wordy(c)).flat_map(char::to_lowercase).collect()
}

/// Superscripts and the degree sign's look-alike count as punctuation.
fn is_wordy(c: char) -> bool {
    c.is_ascii_digit() || (c.is_alphabetic() && c != 'º')
}

/// What one of a unit is worth, if it is among `units`.
pub(crate) fn unit_factor(text: &str, units: Units) -> Option<f64> {
    let key = key(text);
    units.iter().find(|(names, _)| names.contains(&key.as_str())).map(|&(_, factor)| factor)
}

/// The unit with which some words begin: its number of words, and its factor.
pub(crate) fn leading_unit(words: &[String], units: Units) -> Option<(usize, f64)> {
    (1..=3).rev().find_map(|length| {
        let spelt = words.get(..length).filter(|spelt| *spelt != ["m", "m"])?;
        Some((length, unit_factor(&spelt.concat(), units)?))
    })
}

/// Lower-case words and numbers: `WindSpeed_10.5m` is `wind`, `speed`, `10.5`, `m`, and so
/// is `WindSpeed_10,5m`.
pub(crate) fn words(text: &str) -> Vec<String> {
    let chars: Vec<char> = text.chars().take(200).collect();
    let mut words: Vec<String> = Vec::new();
    let mut last = ' ';
    for (at, &c) in chars.iter().enumerate() {
        let digit_follows = chars.get(at + 1).is_some_and(char::is_ascii_digit);
        if matches!(c, '.' | ',') && last.is_ascii_digit() && digit_follows {
            let digits = chars[at + 1..].iter().take_while(|c| c.is_ascii_digit()).count();
            let parts_thousands = c == ',' && digits == 3;
            words
                .last_mut()
                .into_iter()
                .for_each(|word| word.extend((!parts_thousands).then_some('.')));
            continue;
        }
        let continues = is_wordy(last)
            && last.is_ascii_digit() == c.is_ascii_digit()
            && !(last.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !is_wordy(c) => {}
            Some(word) if continues => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        last = c;
    }
    // A unit may be run on, as in `windspeedkmh`.
    let parted = |word: String| {
        let mut units = ["knots", "kts", "kmph", "kmh", "kph", "mph"].into_iter();
        match units.find_map(|unit| Some((word.strip_suffix(unit)?, unit))) {
            Some((name, unit)) if !name.is_empty() => vec![name.to_owned(), unit.to_owned()],
            _ => vec![word],
        }
    };
    words.into_iter().flat_map(parted).collect()
}

/// The heading of a column.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    /// As it is written.
    pub(crate) text: String,
    /// From a row of units or an attribute, or else from the last brackets of the heading.
    pub(crate) unit: String,
    /// A NetCDF variable's standard name.
    pub(crate) standard_name: String,
    /// The key of the heading without its brackets.
    pub(crate) name: String,
    keys: [String; 2],
    /// The words outside and inside each pair of brackets, and in the row of units. No unit runs
    /// from one part into the next: `x_m` above `m` is not in millimetres.
    parts: Vec<Vec<String>>,
}

impl Heading {
    pub(crate) fn new(text: &str, unit: &str) -> Self {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let bare = |text: &str| text.trim_matches(['(', ')', '[', ']', ' ', '-']).to_owned();
        let bracketed = text.rfind(['(', '[']).map_or(String::new(), |at| bare(&text[at..]));
        let whole = format!("{text} {unit}");
        Self {
            unit: Some(bare(unit)).filter(|unit| !unit.is_empty()).unwrap_or(bracketed),
            standard_name: String::new(),
            name: key(text.split(['(', '[']).next().unwrap_or_default()),
            keys: [key(&text), key(&whole)],
            parts: text.split(['(', '[', ')', ']']).chain([unit]).take(8).map(words).collect(),
            text,
        }
    }

    /// Whether a key names this column: `xm` names `x_m`, `X (m)`, and `x` above a unit `m`.
    pub(crate) fn is(&self, key: &str) -> bool {
        !key.is_empty() && (self.keys.iter().any(|own| own == key) || self.name == key)
    }

    /// The words that are not a unit, and each of `units` that it names, as a factor.
    pub(crate) fn without_units(&self, units: Units) -> (Vec<&str>, Vec<f64>) {
        let (mut rest, mut factors) = (Vec::new(), Vec::new());
        for words in &self.parts {
            let mut at = 0;
            while at < words.len() {
                // The first word is a name, even if it is `M`.
                let unit = if rest.is_empty() { None } else { leading_unit(&words[at..], units) };
                match unit {
                    Some((_, factor)) => factors.push(factor),
                    None => rest.push(words[at].as_str()),
                }
                at += unit.map_or(1, |(length, _)| length);
            }
        }
        factors.dedup();
        (rest, factors)
    }
}

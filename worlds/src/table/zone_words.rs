//! Finding a time zone in a heading or in prose, and noticing one that cannot be read.

use super::{Zone, key, words};

/// Zones by their full names, as keys. A name comes before any that it contains.
const PHRASES: &[(&str, &str)] = &[
    ("australianeasternstandard", "AEST"),
    ("australianeasterndaylight", "AEDT"),
    ("australianwesternstandard", "AWST"),
    ("easternstandardtime", "EST"),
    ("easterndaylighttime", "EDT"),
    ("mountainstandardtime", "MST"),
    ("pacificstandardtime", "PST"),
    ("pacificdaylighttime", "PDT"),
    ("centraleuropeansummertime", "CEST"),
    ("centraleuropeantime", "CET"),
    ("easterneuropeantime", "EET"),
    ("westerneuropeantime", "WET"),
    ("britishsummertime", "BST"),
    ("japanstandardtime", "JST"),
    ("koreastandardtime", "KST"),
    ("greenwichmeantime", "UTC"),
    ("universaltime", "UTC"),
];
/// Words that name a zone without saying which offset it has.
const REGIONS: &[&str] = &[
    "local", "lokal", "ortszeit", "eastern", "central", "mountain", "pacific", "atlantic",
    "alaska", "hawaii", "beijing", "moscow", "daylight", "summer", "lt", "et", "pt", "ct",
];
/// Short words in a heading of times that are no zone.
const NO_ZONES: &[&str] = &[
    "int", "out", "fmt", "txt", "dat", "set", "not", "last", "cast", "fcst", "test", "hist",
    "post", "past", "iso", "rfc", "unix", "date", "time", "zeit", "tijd", "text", "year", "day",
    "mon", "hour", "hrs", "min", "mins", "sec", "secs", "end", "gps", "avg", "mean", "uur", "str",
    "unit", "from",
];
const TIME_WORDS: &[&str] = &[
    "time",
    "times",
    "timestamp",
    "timestamps",
    "timezone",
    "dates",
    "zeit",
    "zeiten",
    "zeitzone",
    "tijd",
];
/// What may stand between such a word and its zone.
const LINKS: &[&str] = &[
    "are",
    "is",
    "in",
    "all",
    "given",
    "reported",
    "recorded",
    "expressed",
    "as",
    "stamp",
    "stamps",
    "zone",
    "reference",
    "basis",
    "base",
    "system",
    "standard",
    "",
];

/// The text with each offset joined to its `UTC`, as in `UTC+1` for `UTC + 1` and `utc_plus_1`.
fn with_tight_offsets(text: &str) -> String {
    let mut text = text.replace(['−', '–'], "-");
    for name in ["UTC", "GMT", "utc", "gmt"] {
        let mut parts = text.split(name);
        let mut tight = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let rest = part.trim_start_matches([' ', '_']);
            let mut signs = [("+", "+"), ("-", "-"), ("plus", "+"), ("minus", "-")].into_iter();
            let offset = signs.find_map(|(spelt, sign)| {
                let size = rest.strip_prefix(spelt)?.trim_start_matches([' ', '_']);
                size.starts_with(|c: char| c.is_ascii_digit()).then(|| format!("{sign}{size}"))
            });
            tight = tight + name + offset.as_deref().unwrap_or(part);
        }
        text = tight;
    }
    text
}

fn is_break(c: char) -> bool {
    c.is_whitespace() || "()[],;=\"".contains(c)
}

/// Whether a word has the look of a zone's abbreviation.
fn is_like_a_zone(word: &str) -> bool {
    let lower = word.to_lowercase();
    let is_short = match lower.len() {
        3 => lower.ends_with('t'),
        4 => lower.ends_with("st") || lower.ends_with("dt"),
        _ => false,
    };
    REGIONS.contains(&lower.as_str()) || (is_short && !NO_ZONES.contains(&lower.as_str()))
}

/// Whether there is an offset from UTC in a text, readable or not.
fn has_offset(text: &str) -> bool {
    let key = key(text);
    let mut after = ["utc", "gmt"].into_iter().flat_map(|name| key.split(name).skip(1));
    after.any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// The word that a line gives for its times, as in `all times are in CET`.
fn claim(line: &str) -> Option<&str> {
    let parts =
        line.split(|c| is_break(c) || c == '#').map(|word| word.trim_end_matches([':', '.']));
    let is_time =
        |word: &&str| TIME_WORDS.contains(&key(word.rsplit('/').next().unwrap_or(word)).as_str());
    parts
        .skip_while(|word| !is_time(word))
        .skip(1)
        .find(|word| !LINKS.contains(&key(word).as_str()))
}

impl Zone {
    /// The zone that some prose names.
    pub(crate) fn mentioned_in(text: &str) -> Option<Self> {
        // In lower case, `west` and `est` are words.
        Self::among_words(text, |word| {
            word.starts_with(|c: char| c.is_ascii_uppercase())
                && (word.contains('/') || !word.contains(|c: char| c.is_lowercase()))
                || ["utc", "gmt", "cet"].iter().any(|name| word.starts_with(name))
                || (word.starts_with(['+', '-']) && word.len() >= 5 && !word.contains('.'))
        })
    }

    fn among_words(text: &str, is_name: impl Fn(&str) -> bool) -> Option<Self> {
        let text = with_tight_offsets(text);
        let endings = text.split(is_break).flat_map(|word| {
            let starts = word.match_indices('_').map(|(at, _)| at + 1).take(8);
            std::iter::once(word).chain(starts.map(move |at| &word[at..]))
        });
        let mut names =
            endings.map(|word| word.trim_end_matches(['.', ':'])).filter(|word| is_name(word));
        names.find_map(Self::parse).or_else(|| Self::in_full(&text))
    }

    fn in_full(text: &str) -> Option<Self> {
        let key = key(text);
        PHRASES
            .iter()
            .find(|(phrase, _)| key.contains(phrase))
            .and_then(|(_, name)| Self::parse(name))
    }

    /// The zone that a heading of times names, and whether it seems to name one at all.
    pub(super) fn in_heading(text: &str) -> (Option<Self>, bool) {
        let is_name = |word: &str| {
            word.starts_with(['+', '-'])
                || (word.len() > 2 && word.starts_with(char::is_alphabetic))
        };
        let zone = Self::mentioned_in(text).or_else(|| Self::among_words(text, is_name));
        let is_code = |word: &str| {
            (3..=4).contains(&word.len())
                && word.bytes().all(|letter| letter.is_ascii_uppercase())
                && !word.bytes().all(|letter| b"YMDHSTZJ".contains(&letter))
                && !NO_ZONES.contains(&word.to_lowercase().as_str())
        };
        let mut bracketed =
            text.split(['(', '[']).skip(1).filter_map(|rest| rest.split([')', ']']).next());
        let speaks = words(text).iter().any(|word| is_like_a_zone(word))
            || ["local", "lokal", "standardtime"].iter().any(|part| key(text).contains(part))
            || has_offset(text)
            || bracketed.any(|inside| {
                is_code(inside)
                    || inside.contains('/') && inside.starts_with(|c: char| "AEP".contains(c))
            });
        (zone, speaks)
    }

    /// The zone that the lines above a header give, and whether they speak of one at all.
    pub(crate) fn in_lines(lines: &[String]) -> (Option<Self>, bool) {
        let (mut zones, mut local_zones, mut speaks) = (Vec::new(), Vec::new(), false);
        for line in lines {
            let (line, line_key) = (
                with_tight_offsets(line),
                key(line).replace("timeseries", "").replace("utmzone", ""),
            );
            let has = |parts: &[&str]| parts.iter().any(|part| line_key.contains(part));
            // The time at which a file was made says nothing of its rows.
            if has(&[
                "export", "creat", "generat", "request", "download", "retriev", "updated",
                "issued", "printed",
            ]) {
                continue;
            }
            let is_about = has(&[
                "timein",
                "timesin",
                "timeis",
                "timesare",
                "timestamps",
                "zone",
                "localtime",
                "localstandard",
            ]);
            let is_dated = words(&line)
                .iter()
                .any(|word| word.parse().is_ok_and(|year: u32| (1_900..2_100).contains(&year)));
            let claim = claim(&line);
            let in_line = is_about || (has(&["utc", "gmt"]) && !is_dated);
            let zone = claim
                .and_then(|word| Self::mentioned_in(word).or_else(|| Self::in_heading(word).0));
            let zone = zone.or_else(|| Self::mentioned_in(&line).filter(|_| in_line));
            let zone = zone.or_else(|| Self::in_full(&line).filter(|_| !is_dated));
            let is_local =
                has(&["local"]) && (is_about || claim.is_some_and(|word| key(word) == "local"));
            speaks |= is_local
                || has(&[
                    "standardtime",
                    "daylighttime",
                    "summertime",
                    "easterntime",
                    "centraltime",
                    "pacifictime",
                ])
                || claim.is_some_and(|word| has_offset(word) || is_like_a_zone(word));
            (if is_local { &mut local_zones } else { &mut zones }).extend(zone);
        }
        // A line on local time may only say how it differs from the table's.
        let mut zones = if zones.is_empty() { local_zones } else { zones };
        zones.dedup();
        let are_several = zones.len() > 1;
        (zones.pop().filter(|_| !are_several), speaks || are_several)
    }
}

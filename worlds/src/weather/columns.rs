//! Which quantity a column holds, in which unit and at which height, going by its heading.

use super::height::{is_number, without_height};
use super::provider::Provider;
use crate::table::{Heading, LENGTH_UNITS, SPEED_UNITS, Units, key};

/// In degrees.
const ANGLE_UNITS: Units = &[
    (&["deg", "degs", "degree", "degrees", "degt", "degn", "grad", "graden"], 1.0),
    (&["degtrue", "degreetrue", "degreestrue"], 1.0),
    (&["rad", "radian", "radians"], 180.0 / std::f64::consts::PI),
];

/// Words that say nothing of which quantity it is.
const FILLERS: &[&str] = &[
    "mean",
    "avg",
    "average",
    "ave",
    "hourly",
    "at",
    "in",
    "of",
    "the",
    "hub",
    "height",
    "true",
    "from",
    "horizontal",
    "above",
    "ground",
    "surface",
    "level",
    "agl",
    "asl",
    "amsl",
    "msl",
    "component",
];
/// Words that make a column something other than what the rest of its name suggests.
const OTHERS: &[&str] = &[
    "gust",
    "gusts",
    "gst",
    "max",
    "maximum",
    "min",
    "minimum",
    "peak",
    "std",
    "stdev",
    "stddev",
    "sd",
    "dev",
    "deviation",
    "sigma",
    "variance",
    "dispersion",
    "ti",
    "turbulence",
    "vertical",
    "current",
    "swell",
    "flag",
    "q",
    "qc",
    "j",
    "quality",
    "status",
    "id",
    "unit",
    "units",
    "count",
    "error",
    "uncertainty",
    "availability",
    "pa",
    "hpa",
    "mb",
    "shear",
    "veer",
    "period",
    "stress",
];

/// What a column may hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Speed,
    Eastward,
    Northward,
    Direction,
    Waves,
}

/// A heading, read in one role.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub(super) column: usize,
    /// 0 for a known name, and more for one that only resembles it.
    pub(super) doubt: usize,
    pub(super) height_m: Option<f64>,
    /// The heading's numbers can be read as more than one height.
    pub(super) is_height_unclear: bool,
    /// Each unit that the heading names, as a factor.
    pub(super) units: Vec<f64>,
    /// A direction is the one towards which the wind blows.
    pub(super) is_towards: bool,
}

/// The doubt of a name that merely contains a known one.
pub(super) const RESEMBLES: usize = 100;

impl Role {
    pub(super) fn units(self) -> Units {
        match self {
            Self::Speed | Self::Eastward | Self::Northward => SPEED_UNITS,
            Self::Direction => ANGLE_UNITS,
            Self::Waves => LENGTH_UNITS,
        }
    }

    /// Whole names, without fillers, units and heights.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Speed => &[
                "windspeed",
                "wspd",
                "ws",
                "wsp",
                "wind",
                "windspd",
                "wspeed",
                "windvelocity",
                "si",
                "sfcwind",
                "windgeschwindigkeit",
                "windsnelheid",
                "vindhastighet",
                "vindhastighed",
                "vitessevent",
                "vitesseduvent",
                "velocidadviento",
                "velocidaddelviento",
            ],
            Self::Eastward => &["u", "uwind", "windu", "eastwardwind", "uwnd", "ugrd", "uas"],
            Self::Northward => &["v", "vwind", "windv", "northwardwind", "vwnd", "vgrd", "vas"],
            Self::Direction => &[
                "winddirection",
                "winddir",
                "wdir",
                "wd",
                "windtodirection",
                "winddirectionto",
                "winddirectiontoward",
                "winddirectiontowards",
                "windrichtung",
                "windrichting",
                "vindretning",
                "directionvent",
                "directionduvent",
                "direccionviento",
            ],
            Self::Waves => &[
                "wave",
                "waves",
                "significantwave",
                "sigwave",
                "wavesignificant",
                "hs",
                "hm0",
                "swh",
                "wvht",
                "vhm0",
                "hsig",
                "wavehs",
                "significantwavehs",
                "waveht",
                "seawavesignificant",
                "significantcombinedwindwavesandswell",
                "wellenhöhe",
                "signifikantewellenhöhe",
                "golfhoogte",
                "bølgehøyde",
            ],
        }
    }

    /// Whether a name that is not known still looks like this role.
    fn resembles(self, name: &str, words: &[&str]) -> bool {
        let starts = |names: &[&str]| words.first().is_some_and(|first| names.contains(first));
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        match self {
            Self::Speed => {
                !has(&["dir"])
                    && (has(&["windspeed", "anem"])
                        || starts(&["ws", "wspd", "spd"])
                        || matches!(name, "speed" | "ff" | "w"))
            }
            Self::Direction => {
                has(&["winddir", "vane"])
                    || starts(&["wd", "wdir"])
                    || (starts(&["dir"]) && !has(&["wave"]))
                    || name == "direction"
            }
            Self::Waves => {
                has(&["significantwave", "wavesignificant"])
                    && !has(&["windwave", "windsea", "dir"])
            }
            Self::Eastward | Self::Northward => false,
        }
    }

    /// Reads a heading's unit and height. Its doubt is `None` if it is not of this role.
    pub(super) fn read(self, column: usize, heading: &Heading) -> (Candidate, Option<usize>) {
        let (all_words, units) = heading.without_units(self.units());
        let (words, height_m, is_height_unclear) = match self {
            Self::Waves => (all_words, None, false),
            Self::Direction => without_height(&without_range(all_words)),
            _ => without_height(&all_words),
        };
        let is_towards = says_towards(&words) || heading.standard_name == "wind_to_direction";
        let words: Vec<_> = words.into_iter().filter(|word| !FILLERS.contains(word)).collect();
        // Names in one case hide where their words part.
        let name = words.concat().replace("height", "");
        let name = name.trim_start_matches("mean").to_owned();
        let doubt = if self.names().contains(&name.as_str()) {
            // A bare `u` may as well be a current's.
            Some(if name.len() == 1 && height_m.is_none() { RESEMBLES } else { 0 })
        } else if words.iter().any(|word| OTHERS.contains(word))
            || ["gust", "max", "std", "speedmin"].iter().any(|part| name.contains(part))
        {
            None
        } else {
            // With an unknown unit in brackets, the name before them still tells.
            let bare = Heading::new(heading.text.split(['(', '[']).next().unwrap_or_default(), "");
            let bare = bare.without_units(&[]).0;
            let bare: String = bare.into_iter().filter(|word| !FILLERS.contains(word)).collect();
            let is_like = self.resembles(&name, &words) || self.names().contains(&bare.as_str());
            is_like.then_some(RESEMBLES)
        };
        (Candidate { column, doubt: 0, height_m, is_height_unclear, units, is_towards }, doubt)
    }

    /// Every column that may be of this role.
    pub(super) fn candidates(self, headings: &[Heading], provider: &Provider) -> Vec<Candidate> {
        let own_names = match self {
            Self::Speed => provider.wind,
            Self::Direction => provider.direction,
            _ => &[],
        };
        let candidate = |(column, heading): (usize, &Heading)| {
            let (candidate, doubt) = self.read(column, heading);
            let by_standard_name =
                || self.read(column, &Heading::new(&heading.standard_name, "")).1;
            let doubt = match own_names.iter().position(|name| heading.is(name)) {
                Some(rank) => rank,
                None if doubt == Some(0) => 0,
                None => by_standard_name().filter(|&doubt| doubt == 0).map(|_| 1).or(doubt)?,
            };
            Some(Candidate { doubt, ..candidate })
        };
        headings.iter().enumerate().filter_map(candidate).collect()
    }
}

/// Takes out the range of a direction, as in `0 to 360` and `-180..180`.
fn without_range(mut words: Vec<&str>) -> Vec<&str> {
    let length = |rest: &[&str]| match rest {
        ["0" | "1", "360" | "359", ..] | ["180", "180", ..] => Some(2),
        ["0" | "1", "to", "360" | "359", ..] | ["180", "to", "180", ..] => Some(3),
        _ => None,
    };
    if let Some(range) = (0..words.len()).find_map(|at| Some(at..at + length(&words[at..])?)) {
        words.drain(range);
    }
    words
}

/// Whether a direction is the one to which the wind blows. `relative to north` does not say so.
fn says_towards(words: &[&str]) -> bool {
    const MOVING: &[&str] = &[
        "going",
        "goes",
        "blowing",
        "blows",
        "moving",
        "flowing",
        "pointing",
        "heading",
        "travelling",
    ];
    const NAMES: &[&str] = &["wind", "direction", "winddirection", "dir", "winddir", "wdir", "wd"];
    const BEARINGS: &[&str] = &["north", "n", "east", "true", "magnetic", "grid", "nearest"];
    (0..words.len()).any(|at| {
        let before = words[..at].last().copied().unwrap_or_default();
        let after = words[at + 1..].iter().copied().find(|word| *word != "the").unwrap_or_default();
        let has_object = BEARINGS.contains(&after) || is_number(after);
        match words[at] {
            "to" => MOVING.contains(&before) || (NAMES.contains(&before) && !has_object),
            "toward" | "towards" => MOVING.contains(&before) || !has_object,
            word => word == "oceanographic",
        }
    })
}

/// Whether what stands where a unit would is one that is not known, as in `wind (Beaufort)`.
pub(super) fn has_unknown_unit(heading: &Heading, candidate: &Candidate) -> bool {
    let unit = Heading::new(&heading.unit, "");
    let (words, ..) = without_height(&unit.without_units(&[]).0);
    let is_harmless =
        |word: &&str| FILLERS.contains(word) || ["hs", "hm", "0", "swh"].contains(word);
    let is_beaufort = ["bft", "beaufort"].iter().any(|name| key(&heading.text).contains(name));
    candidate.units.is_empty() && (is_beaufort || !words.iter().all(is_harmless))
}

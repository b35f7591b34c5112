//! The strategies, by the paper's names.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};
use windmoor_worlds::schema::Knowledge;

/// A way to choose thresholds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strategy {
    /// None: the world's own thresholds hold throughout.
    Given,
    /// O-K.
    OpenKnown,
    /// O-U.
    OpenUncertain,
    /// R-K.
    ReactiveKnown,
    /// R-U.
    ReactiveUncertain,
    /// C-U-A.
    ClosedLoop,
}

impl Strategy {
    /// The world's own thresholds, and then the paper's five strategies.
    pub(super) const ALL: [Self; 6] = [
        Self::Given,
        Self::OpenKnown,
        Self::OpenUncertain,
        Self::ReactiveKnown,
        Self::ReactiveUncertain,
        Self::ClosedLoop,
    ];

    /// What tables call it.
    pub fn name(self) -> &'static str {
        ["given", "O-K", "O-U", "R-K", "R-U", "C-U-A"][self as usize]
    }

    /// What it does, in a few words.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Given => "the world's thresholds",
            Self::OpenKnown => "plans once, on the truth",
            Self::OpenUncertain => "plans once, on beliefs",
            Self::ReactiveKnown => "plans again, on the truth",
            Self::ReactiveUncertain => "plans again, on beliefs",
            Self::ClosedLoop => "plans again, and learns",
        }
    }

    pub(super) fn replans(self) -> bool {
        matches!(self, Self::ReactiveKnown | Self::ReactiveUncertain | Self::ClosedLoop)
    }

    pub(super) fn parameters(self) -> Option<Knowledge> {
        match self {
            Self::Given => None,
            Self::OpenKnown | Self::ReactiveKnown => Some(Knowledge::True),
            Self::OpenUncertain | Self::ReactiveUncertain => Some(Knowledge::Believed),
            Self::ClosedLoop => Some(Knowledge::Learned),
        }
    }

    /// At the start nothing has been learned.
    pub(super) fn first_parameters(self) -> Option<Knowledge> {
        self.parameters().map(|it| if it == Knowledge::True { it } else { Knowledge::Believed })
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// Reads one of the paper's names, in either case and with or without its hyphens.
impl FromStr for Strategy {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = |name: &str| name.trim().replace('-', "").to_uppercase();
        let found = Self::ALL[1..].iter().find(|it| plain(it.name()) == plain(text));
        found.copied().ok_or_else(|| "choose among O-K, O-U, R-K, R-U and C-U-A".to_owned())
    }
}

impl Serialize for Strategy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

//! The studies that are compiled into the program.

macro_rules! built_in {
    ($($name:literal,)+) => {
        &[$(($name, include_str!(concat!("../../", $name, ".ron")))),+]
    };
}

/// The name and the text of each.
pub(super) const BUILT_IN: &[(&str, &str)] = built_in! {
    "showcase",
    "brooks",
    "brooks-l9",
    "brooks-table-7",
    "brooks-end-of-life",
    "brooks-sensitivity",
    "brooks-repair-months",
    "brooks-tugs",
    "planned-swaps",
    "two-turbines",
    "two-turbines-across",
    "two-turbines-along",
};

/// The names of the built-in studies.
pub fn built_in_studies() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|&(name, _)| name)
}

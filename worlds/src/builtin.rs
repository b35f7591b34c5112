//! The worlds that are compiled into the program.

/// A world that can be named from any folder.
#[derive(Clone, Copy, Debug)]
pub struct BuiltInWorld {
    /// What commands and `extends` call it.
    pub name: &'static str,
    /// Its file.
    pub text: &'static str,
}

macro_rules! built_in {
    ($($name:literal,)+) => {
        &[$(BuiltInWorld { name: $name, text: include_str!(concat!("../", $name, ".ron")) }),+]
    };
}

/// Every built-in world.
pub const BUILT_IN_WORLDS: &[BuiltInWorld] = built_in! {
    "showcase",
    "hywind-40",
    "hywind-40-fixed",
    "hywind-40-planned",
    "dinwoodie",
    "dinwoodie-more-ctvs",
    "dinwoodie-fewer-ctvs",
    "dinwoodie-more-techs",
    "dinwoodie-fewer-techs",
    "dinwoodie-failure-50",
    "dinwoodie-failure-200",
    "dinwoodie-no-hlvs",
    "dinwoodie-no-weather",
    "dinwoodie-historic-weather",
    "dinwoodie-manual-resets-only",
    "dinwoodie-minor-repairs-only",
    "dinwoodie-medium-repairs-only",
    "dinwoodie-major-repairs-only",
    "dinwoodie-major-replacements-only",
    "dinwoodie-annual-service-only",
    "iea26",
    "barra-50",
    "canaria-50",
    "maine-100",
    "maine-100-corrected",
    "volturnus",
    "iea37-16",
    "iea37-36",
    "iea37-64",
    "north-sea-5",
    "north-sea-5-calibrated",
    "north-sea-5-vessels",
};

/// The built-in world of that name.
pub fn built_in_world(name: &str) -> Option<&'static BuiltInWorld> {
    BUILT_IN_WORLDS.iter().find(|world| world.name == name)
}

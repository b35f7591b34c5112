//! RON as users write it: parsed with its places, overlaid, and read into checked types.
//!
//! Serde's derived readers stop at the first mistake and forget where a value stood. So `ron`
//! parses a file into a tree of [`Node`]s, and [`FromRon`] reads that tree, noting each mistake
//! and carrying on. [`section!`] and [`choice!`] declare a type's fields, documentation, defaults
//! and ranges in one place.

#[macro_use]
mod declare;
mod overlay;
mod parse;
mod reader;
mod tree;
mod values;

pub use overlay::{Origin, Setting};
pub use reader::{Bounds, FieldDoc, Fields, FromRon, Reader};
pub use tree::{Node, Source};
pub use values::FilePath;

pub(crate) use tree::Value;
pub(crate) use values::MAX_ITEMS;

/// Writes a value as RON that reads back to the same value, with one line for each field or
/// item down to `depth` levels.
pub fn to_ron(value: &impl serde::Serialize, depth: usize) -> String {
    use ron::extensions::Extensions;
    let style = ron::ser::PrettyConfig::new().depth_limit(depth).new_line("\n");
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
        .to_string_pretty(value, style)
        .expect("declared types hold only what RON can write")
}

//! The parts from which a report is made: a [`Page`], and the charts that go on it.
//!
//! Charts are drawn here as SVG, so that a page needs no script to be read or printed. Every
//! method takes plain text and escapes it; no caller handles markup.

mod axis;
mod bars;
pub(super) mod colour;
mod map;
mod page;
mod rose;
mod strips;
mod svg;
mod xy;

pub(crate) use self::axis::Axis;
pub(crate) use self::bars::{Bar, BarChart};
pub(crate) use self::map::{Field, MapChart};
pub(crate) use self::page::{Chart, Headline, Page};
pub(crate) use self::rose::RoseChart;
pub(crate) use self::strips::StripChart;
pub(crate) use self::svg::Drawing;
pub(crate) use self::xy::{Point, XyChart};

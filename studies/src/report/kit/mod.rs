//! The parts from which a report is made: a [`Page`], and the charts that go on it.
//!
//! Charts are drawn here as SVG, so that a page needs no script to be read or printed. Every
//! method takes plain text and escapes it; no caller handles markup.
//!
//! ```
//! use windmoor_studies::report::kit::{Axis, Page, Point, XyChart};
//!
//! let points = [Point::new(1.0, -2e6).within(-3e6, -1e6), Point::new(2.0, 4e6).within(1e6, 7e6)];
//! let chart = XyChart::new(Axis::whole("Year"), Axis::new("Gain", "GBP")).line("swaps", points);
//! let mut page = Page::new("Does swapping pay?");
//! page.chart("Gain by year", &chart);
//! assert!(page.finish().contains("Gain (million GBP)"));
//! ```

mod axis;
mod bars;
pub(super) mod colour;
mod map;
mod page;
mod rose;
mod strips;
mod svg;
mod xy;

pub use self::axis::Axis;
pub use self::bars::{Bar, BarChart};
pub use self::map::{Field, MapChart};
pub use self::page::{Chart, Headline, Page};
pub use self::rose::RoseChart;
pub use self::strips::StripChart;
pub use self::svg::Drawing;
pub use self::xy::{Point, XyChart};

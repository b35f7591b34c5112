//! Reports: single HTML files that work offline.

pub mod kit;

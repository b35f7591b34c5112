//! The discrete-event kernel: a clock, a queue of events, random streams, and dispatch to
//! `bevy_ecs` systems. It knows nothing about wind.

mod agenda;
mod handler;
mod streams;
mod time;

pub use agenda::{Agenda, Event};
pub use handler::Handler;
pub use streams::{Stream, stream};
pub use time::{
    DAY_S, HOUR_S, MEAN_YEAR_DAYS, MEAN_YEAR_H, MONTH_NAMES, Time, seconds_from_days,
    seconds_from_hours,
};

//! The `tracing` log, stamped with simulated time and not the wall clock's.

use std::fmt;

use tracing::field::{Field, Visit};
use tracing::{Dispatch, Event, Level, Subscriber};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;
use windmoor_engine::Time;

/// Sends the log to standard error, at the level that `-v` asks for or else `RUST_LOG`'s.
pub(crate) fn start(verbosity: u8) {
    let filter = match verbosity {
        0 if std::env::var_os("RUST_LOG").is_none() => return,
        0 => EnvFilter::from_default_env(),
        1 => EnvFilter::new("info"),
        2 => EnvFilter::new("debug"),
        _ => EnvFilter::new("trace"),
    };
    let subscriber = tracing_subscriber::fmt().log_internal_errors(false).with_env_filter(filter);
    // A program that embeds the command may have its own subscriber, which then stays.
    let _ = subscriber.event_format(SimulatedTime).with_writer(std::io::stderr).try_init();
}

/// A log that lets everything through, for a prompt that has chosen the facts itself.
pub(crate) fn unfiltered(to_standard_error: bool) -> Dispatch {
    let subscriber =
        tracing_subscriber::fmt().log_internal_errors(false).with_max_level(Level::TRACE);
    let subscriber = subscriber.event_format(SimulatedTime);
    if to_standard_error {
        subscriber.with_writer(std::io::stderr).into()
    } else {
        subscriber.with_writer(std::io::stdout).into()
    }
}

/// Writes `time level #fact kind: sentence`.
struct SimulatedTime;

#[derive(Default)]
struct Line {
    time: Option<Time>,
    fact: Option<u64>,
    kind: String,
    message: String,
}

impl Visit for Line {
    fn record_i64(&mut self, field: &Field, value: i64) {
        self.time = self.time.or((field.name() == "time").then_some(Time::from_unix_s(value)));
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.fact = self.fact.or((field.name() == "fact").then_some(value));
    }

    fn record_str(&mut self, _: &Field, value: &str) {
        value.clone_into(&mut self.kind);
    }

    fn record_debug(&mut self, _: &Field, value: &dyn fmt::Debug) {
        self.message = format!("{value:?}");
    }
}

impl<S, N> FormatEvent<S, N> for SimulatedTime
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        _: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let mut line = Line::default();
        event.record(&mut line);
        // Names are users' text, which must not steer the terminal or fake a line.
        let (level, message) =
            (event.metadata().level(), line.message.replace(char::is_control, " "));
        match line.time.zip(line.fact) {
            Some((time, fact)) => {
                writeln!(out, "{time} {level:5} #{fact} {}: {message}", line.kind)
            }
            None => writeln!(out, "{level:5} {message}"),
        }
    }
}

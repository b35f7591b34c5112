//! Progress on long work.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use windmoor_replays::{Fact, Fold, Record};

use super::note;

/// Work that ends sooner than this shows nothing.
const QUIET_FOR: Duration = Duration::from_millis(700);
/// Where standard error is not a terminal, a line is written after this long, and then for each
/// tenth of the work and each minute.
const FIRST_LINE: Duration = Duration::from_secs(2);

/// A count of steps done, which any thread may add to.
pub(crate) struct Progress {
    what: String,
    total: u64,
    done: AtomicU64,
    started: Instant,
    bar: OnceLock<ProgressBar>,
    /// The tenths of the work, plus the minutes begun, when the last line was written.
    marks: AtomicU64,
    is_terminal: bool,
}

impl Progress {
    /// `what` names the steps, as in "years simulated".
    pub(crate) fn new(what: &str, total: u64) -> Self {
        Self {
            what: what.to_owned(),
            total,
            done: AtomicU64::new(0),
            started: Instant::now(),
            bar: OnceLock::new(),
            marks: AtomicU64::new(0),
            is_terminal: std::io::stderr().is_terminal(),
        }
    }

    pub(crate) fn advance(&self, steps: u64) {
        let (done, elapsed) = (self.done.fetch_add(steps, Relaxed) + steps, self.started.elapsed());
        let marks = done * 10 / self.total.max(1) + 1 + elapsed.as_secs() / 60;
        if self.is_terminal && elapsed > QUIET_FOR {
            self.bar.get_or_init(|| self.new_bar(done)).set_position(done);
        } else if elapsed > FIRST_LINE && self.marks.fetch_max(marks, Relaxed) < marks {
            note(format_args!(
                "{done} of {} {} in {:.0} s",
                self.total,
                self.what,
                elapsed.as_secs_f64()
            ));
        }
    }

    fn new_bar(&self, done: u64) -> ProgressBar {
        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} {msg}, {eta} left");
        let bar = ProgressBar::new(self.total).with_style(style.expect("the template is valid"));
        let bar = bar
            .with_message(self.what.clone())
            .with_finish(ProgressFinish::AndClear)
            .with_position(done);
        bar.reset_eta();
        bar
    }
}

/// What shows the progress of each round of a plan's runs.
pub(crate) fn count_runs(what: &str) -> impl FnMut(usize) -> Box<dyn Fn() + Sync> {
    move |runs| {
        let progress = Progress::new(what, runs as u64);
        Box::new(move || progress.advance(1))
    }
}

/// As a watcher of runs, it counts simulated years.
impl Fold for &Progress {
    fn apply(&mut self, record: &Record) {
        if matches!(record.fact, Fact::MonthEnded { month: 12, .. }) {
            self.advance(1);
        }
    }
}

//! Where long work is done, and how Ctrl-C stops it.

use std::num::NonZeroUsize;
use std::sync::{OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use windmoor_studies::cluster::{Cluster, Parcel};
use windmoor_studies::paired::{Journal, Plan};
use windmoor_studies::{Error, Halt, Workers};

use crate::errors::exception;

const SIGNALS_EVERY: Duration = Duration::from_millis(50);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Does `work` without the GIL, and raises `halt` on Ctrl-C.
///
/// Python handles signals on its main thread alone, so the work goes to another.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    halt: &Halt,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(|| {
        thread::scope(|scope| {
            let (alive, ended) = mpsc::channel::<()>();
            let worker =
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                    let _alive = alive;
                    work()
                })?;
            let mut signals = Ok(());
            while signals.is_ok()
                && ended.recv_timeout(SIGNALS_EVERY) == Err(mpsc::RecvTimeoutError::Timeout)
            {
                signals = Python::attach(|py| py.check_signals()).inspect_err(|_| halt.raise());
            }
            let done = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            signals.and_then(|()| done.map_err(exception))
        })
    })
}

/// This machine's threads, or a `windmoor._cluster.Cluster`. It serves one piece of work.
#[pyclass(frozen)]
pub(crate) struct Venue {
    pub(crate) workers: Workers,
    cluster: Option<Py<PyAny>>,
    /// What the cluster raised, which is worth more to the user than that the work stopped.
    failure: OnceLock<PyErr>,
}

#[pymethods]
impl Venue {
    #[new]
    fn new(threads: Option<NonZeroUsize>, cluster: Option<Py<PyAny>>) -> PyResult<Self> {
        let workers = Workers::new(threads).map_err(exception)?;
        Ok(Self { workers, cluster, failure: OnceLock::new() })
    }
}

impl Venue {
    pub(crate) fn host<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let done = interruptible(py, self.workers.halt(), work);
        self.failure.get().map_or(done, |failure| Err(failure.clone_ref(py)))
    }

    pub(crate) fn cluster(&self) -> Option<impl Cluster> {
        Some(Remote { venue: self, cluster: self.cluster.as_ref()? })
    }

    /// Makes every run that a plan wants.
    pub(crate) fn finish(&self, plan: &Plan, journal: &mut Journal) -> Result<(), Error> {
        match self.cluster() {
            Some(mut cluster) => plan.run_on(&mut cluster, journal),
            None => plan.run(&self.workers, journal, |_| || ()),
        }
    }
}

struct Remote<'a> {
    venue: &'a Venue,
    cluster: &'a Py<PyAny>,
}

impl Remote<'_> {
    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, Error> {
        self.venue.workers.halt().check()?;
        Python::attach(|py| call(self.cluster.bind(py))).map_err(|failure| {
            self.venue.failure.get_or_init(|| failure);
            Error::Interrupted
        })
    }
}

impl Cluster for Remote<'_> {
    fn submit(&mut self, parcel: &Parcel, errands: Vec<String>) -> Result<(), Error> {
        self.call(|cluster| {
            let weather = PyBytes::new(cluster.py(), &parcel.weather);
            cluster.call_method1("submit", (&parcel.world, weather, errands)).map(drop)
        })
    }

    fn receive(&mut self) -> Result<String, Error> {
        loop {
            if let Some(answer) = self.call(|cluster| cluster.call_method0("poll")?.extract())? {
                return Ok(answer);
            }
        }
    }
}

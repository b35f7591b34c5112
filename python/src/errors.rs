//! Errors as the exceptions of `windmoor._errors`.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use windmoor_studies::Error;

use crate::as_json;

pyo3::import_exception!(windmoor._errors, InputError);
pyo3::import_exception!(windmoor._errors, OutputError);

pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Input(input) => InputError::new_err((input.to_string(), as_json(&input.problems()))),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        other => OutputError::new_err(other.to_string()),
    }
}

/// Does short work without the GIL.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

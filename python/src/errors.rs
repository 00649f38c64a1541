//! The library's errors as exceptions.

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

use huff_fax::convert;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    huff_fax,
    Error,
    PyValueError,
    "The input is broken, unsupported or past a limit, or an option is wrong."
);

pub fn error(message: impl Display) -> PyErr {
    Error::new_err(message.to_string())
}

/// An exception on its way through the library.
pub struct Raised(pub PyErr);

impl From<convert::Error> for Raised {
    fn from(failure: convert::Error) -> Self {
        Self(exception(failure))
    }
}

pub fn exception(failure: convert::Error) -> PyErr {
    let message = failure.to_string();
    let Some(cause) = failure.into_io() else { return error(message) };
    match cause.raw_os_error() {
        // From the number, Python picks a subclass such as `FileNotFoundError`.
        Some(number) if cfg!(unix) => PyOSError::new_err((number, message)),
        // This gives back what a file object has raised.
        _ => cause.into(),
    }
}

/// Runs `work` without the GIL. A panic in it becomes an `Error`.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    py.detach(|| guarded(work))
}

pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(error(format!("a fault in huff-fax: {}", text.unwrap_or("a panic"))))
    })
}

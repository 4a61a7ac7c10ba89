//! The exceptions that our errors become.

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyValueError};

pub fn refused(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn unreadable(cause: impl ToString) -> PyErr {
    PyOSError::new_err(cause.to_string())
}

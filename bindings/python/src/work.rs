//! Running the library: without the interpreter's lock, and with no panic reaching Python.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use crate::errors;

/// How long Ctrl-C may go unnoticed.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// As much as a program's main thread usually has.
const STACK_SIZE: usize = 8 << 20;

/// Input up to this size takes so little time that starting a thread would add to it noticeably.
const SHORT_INPUT: usize = 256 << 10;

/// Does work on `size` bytes of input, [`here`] or [`interruptibly`].
pub fn by_size<T: Send + 'static>(
    py: Python<'_>,
    size: usize,
    work: impl FnOnce() -> Result<T, xscs::Error> + Send + 'static,
) -> PyResult<T> {
    if size <= SHORT_INPUT { here(py, work) } else { interruptibly(py, work) }
}

/// Does work that is short, or that looks for signals itself, on the caller's thread.
pub fn here<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, xscs::Error> + Send,
) -> PyResult<T> {
    without_panic(py, || py.detach(work).map_err(|error| errors::exception(py, &error)))
}

/// Does work that may be long on a thread of its own, while the caller looks for signals. The
/// library can't be stopped halfway, so after Ctrl-C that thread runs to its end unheeded.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, xscs::Error> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(work))))?;
    let outcome = py.detach(move || {
        loop {
            match receiver.recv_timeout(SIGNAL_INTERVAL) {
                Ok(outcome) => return Ok::<_, PyErr>(outcome),
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                Err(RecvTimeoutError::Disconnected) => return Ok(Err(Box::new(()) as _)),
            }
        }
    })?;
    let result = outcome.map_err(|panic| errors::internal(py, &*panic))?;
    without_panic(py, || result.map_err(|error| errors::exception(py, &error)))
}

/// PyO3 would raise a panic as a `BaseException`, which `except Exception` lets through.
pub fn without_panic<T>(py: Python<'_>, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(errors::internal(py, &*panic)))
}

//! Gives up Python's lock, the GIL, and takes it back only while that is safe.
//!
//! Before 3.14, an interpreter that is shutting down ends with `pthread_exit` any other thread that waits for the
//! GIL. That unwinds the thread's stack with the system's unwinder, and crashes in the frames of a module that was
//! linked with another, as the portable wheel is. So from just before the shutdown, such a thread sleeps here instead.

#![expect(clippy::disallowed_methods, reason = "these are their replacements")]

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// How long the shutdown waits for threads that have asked for the GIL already. A caller's function for progress
/// may never return, and a forked process may count threads that it does not have.
const PATIENCE: Duration = Duration::from_secs(2);

static IS_SHUTTING_DOWN: AtomicBool = AtomicBool::new(false);
static REQUESTS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The thread that shuts the interpreter down keeps its right to the GIL.
    static SHUTS_DOWN: Cell<bool> = const { Cell::new(false) };
}

/// The shutdown waits while one of these lives.
struct Request;

impl Request {
    fn or_sleep() -> Self {
        // Counted first, so that either this thread sees the shutdown or the shutdown sees this thread.
        REQUESTS.fetch_add(1, SeqCst);
        let request = Self;
        if IS_SHUTTING_DOWN.load(SeqCst) && !SHUTS_DOWN.get() {
            drop(request);
            loop {
                thread::park();
            }
        }
        request
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        REQUESTS.fetch_sub(1, SeqCst);
    }
}

/// Use this in place of `Python::detach`.
pub fn without<T: Send>(py: Python, work: impl FnOnce() -> T + Send) -> T {
    py.detach(|| (work(), Request::or_sleep())).0
}

/// Use this in place of `Python::attach`.
pub fn with<T>(work: impl FnOnce(Python) -> T) -> T {
    let _request = Request::or_sleep();
    Python::attach(work)
}

/// `atexit` calls all its functions, and then drops them. Acting on the drop lets any of them still join a thread.
#[pyclass(module = "ksweep._native")]
struct AtExit {
    /// `multiprocessing` may drop them uncalled, in a new worker.
    was_called: bool,
}

#[pymethods]
impl AtExit {
    fn __call__(&mut self) {
        self.was_called = true;
    }
}

impl Drop for AtExit {
    fn drop(&mut self) {
        if self.was_called {
            SHUTS_DOWN.set(true);
            IS_SHUTTING_DOWN.store(true, SeqCst);
            let began = Instant::now();
            let wait = || {
                while REQUESTS.load(SeqCst) > 0 && began.elapsed() < PATIENCE {
                    thread::sleep(Duration::from_millis(1));
                }
            };
            Python::attach(|py| py.detach(wait));
        }
    }
}

/// Call it once, when the module is imported.
pub fn prepare_for_exit(py: Python) -> PyResult<()> {
    let hook = AtExit { was_called: false };
    py.import("atexit")?.call_method1("register", (hook,))?;
    Ok(())
}

//! Runs tasks on threads without the GIL, while the calling thread listens for Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use super::gil;

/// How often signals are looked for, and progress is shown.
const POLL: Duration = Duration::from_millis(100);

/// Work of fewer seconds is not worth a further thread.
pub const WORTH_A_THREAD: f64 = 2e-4;

/// Work of fewer seconds ends before anyone could interrupt it.
const INSTANT: f64 = 0.02;

/// What the tasks and the calling thread tell each other.
#[derive(Default)]
pub struct Progress {
    done: AtomicU64,
    stopped: AtomicBool,
}

impl Progress {
    /// Counts some work as done, and returns whether to go on.
    pub fn add(&self, work: u64) -> bool {
        self.done.fetch_add(work, Relaxed);
        !self.stopped.load(Relaxed)
    }
}

pub struct Workload {
    pub threads: usize,
    /// A rough guess, for one thread.
    pub seconds: f64,
    /// What the tasks will have added to their `Progress` in the end.
    pub total: f64,
    /// Is called with the fraction that is done.
    pub show: Option<Py<PyAny>>,
}

impl Workload {
    /// An exception from a signal handler or from `show` stops the tasks, and is passed on.
    pub fn run<T>(
        &self,
        py: Python,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T, &Progress) + Sync,
    ) -> PyResult<()> {
        let (tasks, progress) = (Mutex::new(tasks), Progress::default());
        let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        let take_tasks = || {
            while let Some(task) = next().filter(|_| progress.add(0)) {
                work(task, &progress);
            }
        };
        if self.threads == 1 && self.seconds < INSTANT {
            gil::without(py, take_tasks);
            return Ok(());
        }
        gil::without(py, || {
            thread::scope(|scope| {
                // The channel carries nothing. It closes when the last thread has ended.
                let (alive, ended) = channel::<()>();
                let outcome = (|| {
                    for _ in 0..self.threads {
                        let alive = alive.clone();
                        thread::Builder::new().spawn_scoped(scope, move || {
                            take_tasks();
                            drop(alive);
                        })?;
                    }
                    drop(alive);
                    while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                        gil::with(|py| self.poll(py, &progress))?;
                    }
                    Ok(())
                })();
                progress.stopped.store(true, Relaxed);
                outcome
            })
        })
    }

    fn poll(&self, py: Python, progress: &Progress) -> PyResult<()> {
        py.check_signals()?;
        if let Some(show) = &self.show {
            show.call1(py, (progress.done.load(Relaxed) as f64 / self.total,))?;
        }
        Ok(())
    }
}

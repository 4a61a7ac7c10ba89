//! Waits that leave the core to others.

use std::thread;
use std::time::Duration;

/// Sleeps for a small part of the time waited so far, so that a wait never overshoots by much.
pub fn pause(waited: Duration) {
    thread::sleep((waited / 32).min(Duration::from_millis(5)));
}

#[cfg(feature = "mpi")]
pub fn wait_until(mut ready: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !ready() {
        pause(start.elapsed());
    }
}

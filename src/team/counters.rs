//! The counters by which ranks divide work among themselves.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

#[derive(Default)]
pub struct Counters(Mutex<BTreeMap<u64, usize>>);

impl Counters {
    #[cfg(feature = "mpi")]
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// Every counter starts at 0.
    pub fn draw(&self, counter: u64) -> usize {
        let mut counters = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let next = counters.entry(counter).or_default();
        *next += 1;
        *next - 1
    }
}

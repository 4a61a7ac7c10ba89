//! How a kind looks at a run while it goes, so that no statistic needs stored frames.

use crate::solver::Grid;

/// Looks at the state at chosen steps, and keeps what it learns in a memory that is checkpointed.
pub trait Observer<M> {
    /// The first step from `step` on that it wants to see.
    fn next(&self, step: u64) -> Option<u64>;

    /// Called on the leader alone.
    fn observe(&self, memory: &mut M, step: u64, grid: &Grid, u: &[f64]);
}

/// Looks at nothing.
impl<M> Observer<M> for () {
    fn next(&self, _: u64) -> Option<u64> {
        None
    }

    fn observe(&self, _: &mut M, _: u64, _: &Grid, _: &[f64]) {}
}

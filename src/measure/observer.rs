//! How a kind looks at a run while it goes, so that no statistic needs stored frames.

use crate::solver::{Grid, Trajectory};

/// Looks at the state at chosen steps, and keeps what it learns in a memory that is checkpointed.
pub trait Observer<M> {
    /// The first step from `step` on that it wants to see.
    fn next(&self, step: u64) -> Option<u64>;

    /// Called on the leader alone, so it must not ask the trajectory for a state. `u` is that state.
    fn observe(&self, memory: &mut M, trajectory: &Trajectory, grid: &Grid, u: &[f64]);
}

/// Looks at nothing.
impl<M> Observer<M> for () {
    fn next(&self, _: u64) -> Option<u64> {
        None
    }

    fn observe(&self, _: &mut M, _: &Trajectory, _: &Grid, _: &[f64]) {}
}

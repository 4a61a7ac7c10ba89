//! How a kind looks at a run while it goes, so that no statistic needs stored frames.

use crate::campaign::Case;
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

/// Evenly spaced steps for a time average, ending at the last. Resumed cases rely on these rules.
pub struct Sampling {
    first: u64,
    pub every: u64,
    pub count: u64,
}

impl Sampling {
    /// About one sample per unit of scaled time, which is well inside a correlation time. They are
    /// 100 steps apart if that leaves enough, so that they cost little, and number 20,000 at most.
    pub fn new(case: &Case, from: f64) -> Self {
        let window = case
            .steps
            .saturating_sub((from / case.setup.h).round() as u64);
        let unit = (case.setup.problem.nu / case.setup.h).round() as u64;
        let every = unit
            .max(100)
            .min(window / 64)
            .max(window.div_ceil(20_000))
            .max(1);
        Self {
            first: case.steps - window / every * every,
            every,
            count: window / every + 1,
        }
    }

    pub fn next(&self, step: u64) -> Option<u64> {
        Some(self.first + step.saturating_sub(self.first).next_multiple_of(self.every))
    }

    /// Which sample a step is, from 0.
    pub fn index(&self, step: u64) -> u64 {
        (step - self.first) / self.every
    }
}

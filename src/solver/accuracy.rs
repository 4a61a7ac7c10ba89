//! The step and the grid for a wanted error.
//!
//! The error is the relative rms error after 10 scaled time units of chaos, at order 4 on `panels`.
//! `benches/calibrate.py` holds these rules against an independent solver. Their answers are part
//! of a case's identity, so they use no measurement and no function that differs by machine.

use std::ops::RangeInclusive;

use super::{Initial, Setup, Startup};

/// A wanted error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy(f64);

impl Accuracy {
    pub const RANGE: RangeInclusive<f64> = 1e-10..=1e-2;

    pub fn new(error: f64) -> Option<Self> {
        Self::RANGE.contains(&error).then_some(Self(error))
    }

    pub fn get(self) -> f64 {
        self.0
    }

    /// The step, which divides ν. It depends on the problem and the initial state.
    pub fn h(self, setup: &Setup) -> f64 {
        setup.problem.nu / (2.5 / self.0).sqrt().sqrt().ceil().max(10.0)
    }

    /// The grid order, for the step that `setup` has.
    pub fn n(self, setup: &Setup) -> usize {
        setup.auto_n()
    }

    /// The start-up that keeps the order from any state.
    pub fn startup(initial: &Initial) -> Startup {
        match initial {
            Initial::Soliton(_) => Startup::Exact,
            _ => Startup::Graded,
        }
    }

    /// The error that a grid adds, if it leaves this `Grid::tail`.
    pub fn estimate(tail: f64) -> f64 {
        0.01 * tail
    }

    /// The grid order to try after this one left such a tail.
    pub fn n_to_try(self, setup: &Setup, tail: f64) -> usize {
        setup.n_to_try(tail)
    }
}

//! The `graded` start-up: steps that begin tiny and double until they are h.
//!
//! A steep state, or one that breaks the equation at a wall, changes on a time scale of t itself.
//! Equal steps then lose their order, whatever the history. Steps that grow with t keep it.

use super::{Operator, Setup, Startup};

/// The scaled time from which the steps are h.
const DURATION: f64 = 0.5;

/// A level ends after at least this many of its steps from t = 0, which leaves room for the states
/// that the next one starts from, and after at most that many.
const STEPS: [f64; 2] = [12.0, 1024.0];

/// How many times h is halved at most. Ticks then still fit in 64 bits.
const LEVELS: u32 = 20;

/// When the step doubles. Level l takes steps of `h / 2^l`, and time counts in ticks: the steps of
/// the highest level. With any other start-up there is only level 0, and a tick is a step.
pub struct Grading {
    /// The tick at which each level ends, from level 1 up.
    ends: Vec<u64>,
}

impl Grading {
    pub fn of(setup: &Setup) -> Self {
        if setup.startup != Startup::Graded || setup.operator != Operator::Panels {
            return Self { ends: Vec::new() };
        }
        let h = setup.h / setup.problem.nu;
        // The first step errs by about its own size, so it need not be far below h⁴.
        let useful = |level: &u32| {
            let part = 1.0 / f64::from(1u32 << level);
            part > h * h * h && setup.grid_carries(part * setup.h / 4.0)
        };
        let top = (1..=LEVELS).take_while(useful).count() as u32;
        let mut steps = (DURATION / h).min(STEPS[1]);
        let ends = (1..=top).map(|level| {
            let even = 2 * (steps.max(STEPS[0] / 2.0) as u64);
            // Earlier times matter less.
            steps *= 0.8;
            even << (top - level)
        });
        Self {
            ends: ends.collect(),
        }
    }

    /// The level of the first steps.
    pub fn top(&self) -> u32 {
        self.ends.len() as u32
    }

    /// The level of the step that starts at this tick.
    pub fn level(&self, tick: u64) -> u32 {
        self.ends.partition_point(|&end| end > tick) as u32
    }

    /// The ticks in a step of this level.
    pub fn stride(&self, level: u32) -> u64 {
        1 << (self.top() - level)
    }

    /// The tick at which a level ends. Level 0 never does.
    pub fn end(&self, level: u32) -> Option<u64> {
        Some(self.ends[level.checked_sub(1)? as usize])
    }

    /// How many steps all levels above 0 take.
    pub fn steps(&self) -> u64 {
        let span = |level| self.ends[level - 1] - self.ends.get(level).unwrap_or(&0);
        (1..=self.ends.len())
            .map(|level| span(level) / self.stride(level as u32))
            .sum()
    }
}

impl Setup {
    /// The same set-up with the step of a level.
    pub(super) fn at_level(&self, level: u32) -> Self {
        Self {
            h: self.h / f64::from(1u32 << level),
            ..self.clone()
        }
    }
}

//! The `graded` start-up: steps that begin tiny and double until they are h.
//!
//! A steep state, or one that breaks the equation at a wall, changes on a time scale of t itself.
//! Equal steps then lose their order, whatever the history. Steps that grow with t keep it.

use super::green::Green;
use super::math::NODES;
use super::{Operator, Setup, Startup};

/// The scaled times until which the steps are h/2, and h/4. By the first, a state that is far from
/// chaos has had its fastest changes.
const UNTIL: [f64; 2] = [3.0, 0.5];

/// A level ends after at least this many of its steps from t = 0, which leaves room for the states
/// that the next one starts from, and after at most that many.
const STEPS: [f64; 2] = [12.0, 4096.0];

/// The largest `bH` of a first step. A state that misses a wall's condition grows a layer as thin
/// as G, and a panel that cannot hold that layer adds more error than a smaller step removes.
const SHARPEST: f64 = 30.0;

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
        let h = setup.time_of(1);
        // The first step errs by about its own size, so it need not be far below h^p.
        let least = (1..setup.order.formula().room_for).fold(1.0, |power, _| power * h);
        let useful = |level: &u32| {
            let part = 1.0 / f64::from(1u32 << level);
            let decay = Green::new(&setup.problem, part * setup.shortest_substep()).b();
            part > least && decay * 2.0 / (setup.n / NODES) as f64 <= SHARPEST
        };
        let top = (1..=LEVELS).take_while(useful).count() as u32;
        let mut until = UNTIL[0];
        let ends = (1..=top).map(|level| {
            let steps = (until / h * f64::from(1u32 << level)).clamp(STEPS[0], STEPS[1]);
            // Earlier times matter less, so each further level has fewer steps.
            until = if level == 1 { UNTIL[1] } else { 0.4 * until };
            (2 * (steps as u64 / 2)) << (top - level)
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
        self.ends.get(level.checked_sub(1)? as usize).copied()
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

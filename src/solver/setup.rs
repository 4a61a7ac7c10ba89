//! Everything that decides a trajectory.

use super::math::NODES;
use super::{Boundary, Initial, Order, Problem, Wall};

/// How one step is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// Piecewise polynomials, O(n) a step.
    Panels,
    /// The paper's grid through fast transforms, O(n log n) a step.
    Chebyshev,
    /// The paper's matrices, O(n²) a step.
    Dense,
}

impl Operator {
    pub(crate) const ALL: [Self; 3] = [Self::Panels, Self::Chebyshev, Self::Dense];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Panels => "panels",
            Self::Chebyshev => "chebyshev",
            Self::Dense => "dense",
        }
    }

    /// The smallest grid order of this operator that is at least `n`.
    pub(crate) fn round_up(self, n: usize) -> usize {
        match self {
            Self::Panels => n.next_multiple_of(NODES),
            Self::Chebyshev | Self::Dense => n,
        }
    }
}

/// The orders of the sub-grids on which `dense` integrates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalGrids {
    /// The smallest that the paper allows.
    Minimal,
    /// This multiple of n, plus one.
    Times(usize),
}

/// Where the history of a multistep formula comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Startup {
    Substeps,
    Richardson,
    Exact,
    Eigenmodes,
    /// Richardson's, with a tiny step that then doubles until it is h. Only `panels` has it.
    Graded,
}

impl Startup {
    pub const ALL: [Self; 5] = [
        Self::Substeps,
        Self::Richardson,
        Self::Exact,
        Self::Eigenmodes,
        Self::Graded,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Substeps => "substeps",
            Self::Richardson => "richardson",
            Self::Exact => "exact",
            Self::Eigenmodes => "eigenmodes",
            Self::Graded => "graded",
        }
    }
}

/// A wanted error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy(pub(super) f64);

impl Accuracy {
    pub const RANGE: std::ops::RangeInclusive<f64> = 1e-10..=1e-2;

    pub fn new(error: f64) -> Option<Self> {
        Self::RANGE.contains(&error).then_some(Self(error))
    }

    pub fn get(self) -> f64 {
        self.0
    }
}

/// A problem, its initial state and its discretisation.
#[derive(Clone)]
pub struct Setup {
    pub problem: Problem,
    pub initial: Initial,
    pub operator: Operator,
    pub local_grids: LocalGrids,
    /// The grid order; for `panels` the number of points, a multiple of 16.
    pub n: usize,
    pub h: f64,
    pub order: Order,
    pub startup: Startup,
    /// The error that the step and the grid are to keep.
    pub accuracy: Option<Accuracy>,
    /// How many tangent vectors follow the solution, at most `most_tangents`. They need `panels`.
    pub tangents: usize,
}

impl Setup {
    /// The limits of the grid order, and of the number of steps.
    pub const N: std::ops::RangeInclusive<f64> = 4.0..=1e8;
    pub const MOST_STEPS: f64 = 1e13;
    /// The default of h/ν. It is part of a case's identity.
    pub const USUAL_STEP: f64 = 5e-4;

    /// Order 4 on `panels`, from a small random state between zero hinged walls. `n` is still to be set.
    pub fn usual(nu: f64) -> Self {
        Self {
            problem: Problem {
                nu,
                boundary: Boundary::Walls,
                left: Wall::ZERO,
                right: Wall::ZERO,
            },
            initial: Initial::Random {
                amplitude: 1e-3,
                seed: 0,
            },
            operator: Operator::Panels,
            local_grids: LocalGrids::Times(1),
            n: 0,
            h: Self::USUAL_STEP * nu,
            order: Order::Fourth,
            startup: Startup::Richardson,
            accuracy: None,
            tangents: 0,
        }
    }

    /// The fewest steps of at most `h`, but for rounding, that reach `t_end`.
    pub fn steps_to(t_end: f64, h: f64) -> f64 {
        let (ratio, nearest) = (t_end / h, (t_end / h).round());
        if (ratio - nearest).abs() <= 1e-12 * nearest {
            nearest
        } else {
            ratio.ceil()
        }
        .max(1.0)
    }

    /// The Δ of the start-up's shortest substep, which the grid must carry.
    pub fn shortest_substep(&self) -> f64 {
        self.h / self.order.formula().room_for as f64
    }

    /// The step at which S reaches 1.
    pub fn largest_h(&self) -> f64 {
        self.problem.largest_delta() / self.order.delta(1.0)
    }
}

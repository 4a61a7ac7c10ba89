//! How fine a grid must be: for the solution, and for the step size.

use super::green::Green;
use super::math::{NODES, fast_size};
use super::simd::max_abs;
use super::{Accuracy, Grid, Operator, Setup};

/// A case with no accuracy is resolved while its `Grid::tail` stays below this.
const RESOLVED: f64 = 1e-4;

/// The tail that a grid is chosen for.
const AIM: f64 = 1e-6;

/// The scaled size of u that the basic density of points is good for.
const CHAOS: f64 = 3.0;

impl Setup {
    /// The grid order for `n: auto`. The value of `self.n` plays no part.
    ///
    /// The answer is part of a case's identity: a change here would orphan stored results.
    pub fn auto_n(&self) -> usize {
        let scaled = self.problem.scaled();
        let (density, least) = match self.operator {
            Operator::Panels => (4.0, 2.0 * NODES as f64),
            // The 16 is for the two boundary layers, which matter on a short domain.
            Operator::Chebyshev | Operator::Dense => {
                (3.5, 16.0 + 3.5 * self.problem.length().min(200.0))
            }
        };
        let for_chaos = (density * self.problem.length()).max(least);
        // A wall's value drives a layer and a shock about twice its own size.
        let walls = self
            .problem
            .walls()
            .map(|wall| scaled.wall(wall))
            .map(|wall| 2.0 * wall.u().abs().max(wall.derivative().1.abs()));
        let state = match self.initial.random_rms() {
            Some(rms) => 3.0 * rms,
            None => scaled.u(max_abs(&self.probe(self.convenient(for_chaos.min(1e6))).1)),
        };
        // Where u u_x balances ν u_xxxx, wavenumbers grow as the cube root of u.
        let steepness = (walls[0].max(walls[1]).max(state) / CHAOS)
            .cbrt()
            .clamp(1.0, 16.0);
        let n = self.convenient((for_chaos * steepness).max(self.least_n(self.shortest_substep())));
        self.refined_until(n, |grid, u| grid.tail(u) <= AIM / 10.0)
    }

    /// The first grid order from `n` on whose nodes hold the initial state well enough.
    pub(super) fn refined_until(
        &self,
        mut n: usize,
        holds: impl Fn(&Grid, &[f64]) -> bool,
    ) -> usize {
        // Data with a kink never converge, so refinement ends at 16 times the points.
        let enough = (16 * n).min(n + 1_000_000).min(4_000_000);
        while self.initial.random_rms().is_none() && n < enough {
            let (grid, u) = self.probe(n);
            if holds(&grid, &u) {
                break;
            }
            n = self.convenient(1.25 * n as f64);
        }
        n
    }

    fn probe(&self, n: usize) -> (Grid, Vec<f64>) {
        let grid = Grid::new(self.operator, n);
        let u = self.initial.sample(&self.problem, grid.nodes());
        (grid, u)
    }

    /// Rounds up to whole panels or a fast transform, but not for the last bits of L.
    pub(super) fn convenient(&self, n: f64) -> usize {
        let n = (n * (1.0 - 1e-12)).ceil().min(1e12) as usize;
        match self.operator {
            Operator::Panels => self.operator.round_up(n),
            Operator::Chebyshev | Operator::Dense => fast_size(n),
        }
    }

    /// The n below which a step of this Δ is unstable, since G is narrower than the grid can
    /// see: `bH ≤ 100` on panels, `b ≤ n²/2` on the Chebyshev grid.
    pub(super) fn least_n(&self, delta: f64) -> f64 {
        if !self.problem.admits(delta) {
            return 0.0;
        }
        let b = Green::new(&self.problem, delta).b();
        match self.operator {
            Operator::Panels => NODES as f64 * 2.0 * b / 100.0,
            Operator::Chebyshev | Operator::Dense => (2.0 * b).sqrt(),
        }
    }

    /// Whether the grid is fine enough for so small a step.
    pub fn grid_carries(&self, delta: f64) -> bool {
        self.n as f64 >= self.least_n(delta)
    }

    /// Whether a `Grid::tail` is too large.
    pub fn is_coarse(&self, tail: f64) -> bool {
        match self.accuracy {
            Some(wanted) => Accuracy::estimate(tail) > wanted.get(),
            None => tail > RESOLVED,
        }
    }

    /// The grid order to try after this one left such a tail.
    pub fn n_to_try(&self, tail: f64) -> usize {
        let factor = match self.accuracy {
            Some(wanted) => {
                libm::pow(4.0 * Accuracy::estimate(tail) / wanted.get(), 0.1).clamp(1.1, 4.0)
            }
            // The spectrum is taken to decay geometrically.
            None => (AIM.ln() / tail.min(0.5).ln()).clamp(1.25, 2.0),
        };
        self.convenient(factor * self.n as f64).max(self.chosen_n())
    }
}

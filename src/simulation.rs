//! The library's way to solve one case, without files or ranks.

use std::sync::Arc;

use crate::solver::{
    Grid, Initial, Operator, Order, Problem, RESOLVED, Ranks, Setup, Trajectory, Wall,
};
use crate::team::alone;

/// Why a [`Simulation`] has no final state.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range. The text says what it must be.
    #[error("{0}")]
    Parameter(&'static str),
    /// The step is outside the method's range, `0 < S < 1`.
    #[error("the method needs 0 < S < 1; use h < {limit:e}")]
    StepTooLarge {
        /// The step at which S reaches 1.
        limit: f64,
    },
    /// The solution grew without bound.
    #[error("the solution blew up by t = {t:e}; try a smaller h or a larger n")]
    BlewUp {
        /// When that was noticed.
        t: f64,
    },
    /// The matrices of [`Operator::Dense`] do not fit in memory.
    #[error("there is no memory for the matrices; `Operator::Chebyshev` needs only O(n)")]
    OutOfMemory,
}

/// One case, with the same defaults as a campaign. All values are in the paper's units.
#[derive(Clone)]
#[must_use]
pub struct Simulation {
    setup: Setup,
    n: Option<usize>,
    order: usize,
}

impl Simulation {
    /// Order 4 with `h = 5e-4 ν` on [`Operator::Panels`], from a small random state between zero hinged walls.
    pub fn new(nu: f64) -> Self {
        Self {
            setup: Setup::usual(nu),
            n: None,
            order: 4,
        }
    }

    /// Sets the conditions at x = -1 and x = 1.
    pub fn walls(mut self, left: Wall, right: Wall) -> Self {
        (self.setup.problem.left, self.setup.problem.right) = (left, right);
        self
    }

    /// Starts from `u(x)`, which should have the walls' values.
    pub fn initial(mut self, u: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        self.setup.initial = Initial::Function(Arc::new(u));
        self
    }

    /// Starts from random growing modes, whose rms is `amplitude / √ν`.
    pub fn random(mut self, amplitude: f64, seed: u64) -> Self {
        self.setup.initial = Initial::Random { amplitude, seed };
        self
    }

    /// Chooses how a step is applied.
    pub fn operator(mut self, operator: Operator) -> Self {
        self.setup.operator = operator;
        self
    }

    /// Sets the grid order, which is otherwise chosen to resolve the solution.
    pub fn n(mut self, n: usize) -> Self {
        self.n = Some(n);
        self
    }

    /// Sets the step size. It is shortened if it does not divide the time to run.
    pub fn h(mut self, h: f64) -> Self {
        self.setup.h = h;
        self
    }

    /// Sets the order of the SBDF formula, 1 to 4.
    pub fn order(mut self, order: usize) -> Self {
        self.order = order;
        self
    }

    /// Steps from 0 to `t_end` on the calling thread.
    ///
    /// # Errors
    /// See [`Error`].
    pub fn run(&self, t_end: f64) -> Result<State, Error> {
        let (setup, steps) = self.resolve(t_end)?;
        let (team, grid) = (alone(), Grid::new(setup.operator, setup.n));
        let ranks = Ranks {
            team: &*team,
            stop: &|| false,
        };
        let mut trajectory =
            Trajectory::start(&setup, &grid, ranks).map_err(|_| Error::OutOfMemory)?;
        while trajectory.step() < steps {
            trajectory.advance_to(steps.min(trajectory.step() + setup.watch_every()));
            if trajectory.share_blew_up() {
                return Err(Error::BlewUp {
                    t: trajectory.step() as f64 * setup.h,
                });
            }
        }
        Ok(State {
            u: trajectory.state(),
            grid,
        })
    }

    fn resolve(&self, t_end: f64) -> Result<(Setup, u64), Error> {
        let need = |holds: bool, what| holds.then_some(()).ok_or(Error::Parameter(what));
        let Setup {
            problem,
            h,
            operator,
            ..
        } = self.setup;
        need(
            Problem::NU.contains(&problem.nu),
            "nu must be from 4e-14 to 4e6",
        )?;
        need(
            h > 0.0 && t_end > 0.0 && t_end / h <= Setup::MOST_STEPS,
            "h and t_end must be positive, and give at most 1e13 steps",
        )?;
        need(
            problem
                .walls()
                .iter()
                .all(|wall| (wall.u() + wall.derivative().1).is_finite()),
            "the walls' values must be finite",
        )?;
        let order = Order::new(self.order).ok_or(Error::Parameter("order must be 1, 2, 3 or 4"))?;
        let steps = Setup::steps_to(t_end, h);
        let mut setup = Setup {
            order,
            h: t_end / steps,
            ..self.setup.clone()
        };
        if !problem.admits(order.delta(setup.h)) {
            return Err(Error::StepTooLarge {
                limit: setup.largest_h(),
            });
        }
        let n = self.n.unwrap_or_else(|| setup.auto_n());
        need(Setup::N.contains(&(n as f64)), "n must be from 4 to 1e8")?;
        setup.n = operator.round_up(n);
        Ok((setup, steps as u64))
    }
}

/// The solution at the end of a [`Simulation`].
pub struct State {
    grid: Grid,
    u: Vec<f64>,
}

impl State {
    /// u at any points of [-1, 1], to the accuracy of the grid.
    pub fn at(&self, x: &[f64]) -> Vec<f64> {
        self.grid.interpolate(&self.u, x)
    }

    /// Whether the grid's highest modes are negligible in this state.
    pub fn is_resolved(&self) -> bool {
        self.grid.tail(&self.u) <= RESOLVED
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_small_sine_grows_at_its_linear_rate() {
        let (nu, k) = (1e-2, 2.0 * PI);
        let simulation = Simulation::new(nu)
            .initial(move |x| 1e-9 * (k * x).sin())
            .order(3)
            .h(1e-3 * nu);
        let exact = 1e-9 * (k * k * (1.0 - nu * k * k) * 3.0 * nu).exp();
        for simulation in [
            simulation.clone(),
            simulation.operator(Operator::Chebyshev).n(64),
        ] {
            assert!((simulation.run(3.0 * nu).unwrap().at(&[0.25])[0] / exact - 1.0).abs() < 1e-8);
        }
    }

    #[test]
    fn what_cannot_be_solved_is_an_error() {
        let error = |simulation: Simulation| simulation.run(0.1).err().unwrap();
        assert!(matches!(
            error(Simulation::new(f64::NAN)),
            Error::Parameter(_)
        ));
        assert!(matches!(
            error(Simulation::new(1e-3).order(5)),
            Error::Parameter(_)
        ));
        assert!(matches!(
            error(Simulation::new(1e-3).h(0.05)),
            Error::StepTooLarge { .. }
        ));
        assert!(matches!(
            error(Simulation::new(1e-3).h(2e-3)),
            Error::BlewUp { .. }
        ));
    }
}

//! The library's way to solve one case, without files or ranks.

mod spectrum;
#[cfg(test)]
mod tests;

use std::sync::{Arc, LazyLock};

pub use spectrum::Spectrum;

use crate::measure::outflow;
use crate::measure::start::miss;
use crate::solver::{
    Accuracy, Boundary, Choices, Grid, Initial, Operator, Order, Problem, Ranks, Request, Scaling,
    Setup, Trajectory, Wall,
};
use crate::team::{Team, alone};
use crate::wording::{any_of, number};

/// The refusals of an order that there is no formula for, and of one that `accuracy` cannot serve.
static ORDERS: LazyLock<[String; 2]> = LazyLock::new(|| {
    [
        format!("order must be {}", any_of(Order::ALL)),
        format!(
            "`accuracy` needs order {} and `Operator::Panels`",
            any_of(Order::calibrated())
        ),
    ]
});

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
    /// [`Simulation::lyapunov`] began in chaos, or near an unstable state, and ended in a regular one.
    #[error(
        "the run left chaos near t = {t:.3e}, or an unstable start; average from after that, or start from another state"
    )]
    LeftChaos {
        /// About when.
        t: f64,
    },
    /// The matrices of [`Operator::Dense`] do not fit in memory.
    #[error("there is no memory for the matrices; `Operator::Chebyshev` needs only O(n)")]
    OutOfMemory,
}

/// One case, with the same defaults as a campaign.
///
/// Every time, x, u and wall value, given or returned, is in the units of the constructor: the
/// paper's for [`new`](Self::new), and the equation's own for [`scaled`](Self::scaled).
#[derive(Clone)]
#[must_use]
pub struct Simulation {
    /// In the paper's units.
    setup: Setup,
    scaling: Scaling,
    h: Option<f64>,
    n: Option<usize>,
    order: usize,
    accuracy: Option<f64>,
    exponents: Option<usize>,
}

impl Simulation {
    /// `u_t + u u_x + u_xx + ν u_xxxx = 0` on [-1, 1].
    ///
    /// Order 4 with `h = 5e-4 ν` on [`Operator::Panels`], from a small random state between zero hinged walls.
    pub fn new(nu: f64) -> Self {
        Self {
            setup: Setup::usual(nu),
            scaling: Scaling::Paper,
            h: None,
            n: None,
            order: 4,
            accuracy: None,
            exponents: None,
        }
    }

    /// `u_t + u u_x + u_xx + u_xxxx = 0` on [0, `length`], with the defaults of [`new`](Self::new).
    pub fn scaled(length: f64) -> Self {
        let half = length / 2.0;
        Self {
            scaling: Scaling::HalfLength(half),
            ..Self::new(1.0 / (half * half))
        }
    }

    /// Sets the conditions at the left and the right end.
    pub fn walls(mut self, left: Wall, right: Wall) -> Self {
        let problem = &mut self.setup.problem;
        [problem.left, problem.right] = [left, right].map(|wall| self.scaling.paper_wall(wall));
        self
    }

    /// Joins the two ends into a ring, which has no walls and needs [`Operator::Panels`].
    pub fn periodic(mut self) -> Self {
        self.setup.problem.boundary = Boundary::Periodic;
        self
    }

    /// Starts from `u(x)`, which should have the walls' values. On a ring it must be periodic.
    pub fn initial(mut self, u: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        let scaling = self.scaling;
        self.setup.initial =
            Initial::Function(Arc::new(move |x| scaling.paper_u(u(scaling.position(x)))));
        self
    }

    /// Starts from random growing modes, whose rms is `amplitude` in scaled units, and
    /// `amplitude / √ν` in the paper's.
    pub fn random(mut self, amplitude: f64, seed: u64) -> Self {
        self.setup.initial = Initial::Random { amplitude, seed };
        self
    }

    /// Chooses the step and the grid, unless they are set, so that the relative rms error after
    /// 10 scaled time units of chaos stays below `error`, which may be from 1e-10 to 1e-2.
    ///
    /// It needs order 4 on [`Operator::Panels`].
    pub fn accuracy(mut self, error: f64) -> Self {
        self.accuracy = Some(error);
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
        self.h = Some(self.scaling.paper_time(h));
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
        let (setup, steps) = self.resolve(Some(self.scaling.paper_time(t_end)))?;
        let (team, grid) = (alone(), Grid::new(setup.operator, setup.n));
        let mut trajectory = start(&setup, &grid, &*team)?;
        self.advance(&setup, &mut trajectory, steps)?;
        let u = trajectory.state();
        let miss = miss(&setup, steps).map(|miss| {
            let cure = miss
                .cure
                .map(|(h, n)| format!("; try h = {} and n = {n}", number(self.caller_time(h))));
            format!("it {miss}{}", cure.unwrap_or_default())
        });
        let amplified =
            outflow::amplifies_round_off(&setup, &grid, &u).then(|| outflow::NOTE.to_owned());
        Ok(State {
            notes: miss.into_iter().chain(amplified).collect(),
            is_resolved: !setup.is_coarse(grid.tail(&u)),
            u,
            grid,
            scaling: self.scaling,
        })
    }

    /// A scaled time in the caller's units.
    fn caller_time(&self, t: f64) -> f64 {
        self.scaling.time(self.setup.problem.scaled().paper_time(t))
    }

    fn advance(&self, setup: &Setup, trajectory: &mut Trajectory, step: u64) -> Result<(), Error> {
        while trajectory.step() < step {
            trajectory.advance_to(step.min(trajectory.step() + setup.watch_every()));
            if trajectory.share_blew_up() {
                return Err(Error::BlewUp {
                    t: self.scaling.time(trajectory.step() as f64 * setup.h),
                });
            }
        }
        Ok(())
    }

    /// Refuses settings that are out of range or do not go together.
    fn request(&self) -> Result<Request, Error> {
        let Setup {
            problem, operator, ..
        } = self.setup;
        need(
            Problem::NU.contains(&problem.nu) && self.scaling.position(1.0) > 0.0,
            if matches!(self.scaling, Scaling::Paper) {
                "nu must be from 4e-14 to 4e6"
            } else {
                "the length must be from 1e-3 to 1e7"
            },
        )?;
        let is_finite = |wall: &Wall| (wall.u() + wall.derivative().1).is_finite();
        need(
            problem.walls().iter().all(is_finite),
            "the walls' values must be finite",
        )?;
        if problem.boundary == Boundary::Periodic {
            need(
                operator == Operator::Panels,
                "a ring needs `Operator::Panels`",
            )?;
            need(
                problem.walls() == [Wall::ZERO; 2],
                "a ring has no walls; leave out `walls` or `periodic`",
            )?;
            need(
                self.setup.initial.jump(&problem).is_none(),
                "on a ring, the initial state must have the same value at both ends",
            )?;
        }
        let out_of_range = Error::Parameter("accuracy must be from 1e-10 to 1e-2");
        let request = Request {
            order: Order::new(self.order).ok_or(Error::Parameter(&ORDERS[0]))?,
            accuracy: self
                .accuracy
                .map(|error| Accuracy::new(error).ok_or(out_of_range))
                .transpose()?,
            startup: None,
            h: self.h,
            n: self.n,
        };
        need(request.obstacle(operator).is_none(), &ORDERS[1])?;
        Ok(request)
    }

    /// The set-up with its step and grid, and the number of steps to `t_end`, in the paper's units.
    /// With no `t_end`, the step stays as long as it may be.
    pub(crate) fn resolve(&self, t_end: Option<f64>) -> Result<(Setup, u64), Error> {
        let fit_step = |setup: &mut Setup| {
            let (h, t_end) = (setup.h, t_end.unwrap_or(setup.h));
            need(
                h > 0.0 && t_end > 0.0 && t_end / h <= Setup::MOST_STEPS,
                "h and t_end must be positive, and give at most 1e13 steps",
            )?;
            let steps = Setup::steps_to(t_end, h);
            setup.h = t_end / steps;
            match setup.problem.admits(setup.order.delta(setup.h)) {
                true => Ok(steps as u64),
                false => Err(Error::StepTooLarge {
                    limit: self.scaling.time(setup.largest_h()),
                }),
            }
        };
        let fit_grid = |setup: &mut Setup| {
            need(
                Setup::N.contains(&(setup.n as f64)),
                "n must be from 4 to 1e8",
            )
        };
        let mut setup = self.setup.clone();
        let (steps, ()) =
            self.request()?
                .choose(&mut setup, &mut Choices::default(), fit_step, fit_grid)?;
        Ok((setup, steps))
    }
}

fn start<'a>(setup: &Setup, grid: &Grid, team: &'a dyn Team) -> Result<Trajectory<'a>, Error> {
    let ranks = Ranks::unstoppable(team);
    Trajectory::start(setup, grid, ranks).map_err(|_| Error::OutOfMemory)
}

fn need(holds: bool, what: &'static str) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Parameter(what))
}

/// The solution at the end of a [`Simulation`], in its units.
pub struct State {
    grid: Grid,
    u: Vec<f64>,
    scaling: Scaling,
    is_resolved: bool,
    notes: Vec<String>,
}

impl State {
    /// u at any points of the domain, to the accuracy of the grid.
    pub fn at(&self, x: &[f64]) -> Vec<f64> {
        let x: Vec<f64> = x.iter().map(|&x| self.scaling.paper_position(x)).collect();
        let u = self.grid.interpolate(&self.u, &x);
        u.iter().map(|&u| self.scaling.u(u)).collect()
    }

    /// Whether the grid's highest modes are negligible in this state, or small enough for the
    /// [accuracy](Simulation::accuracy) that was asked for.
    pub fn is_resolved(&self) -> bool {
        self.is_resolved
    }

    /// Reasons to doubt the state, in the words of a campaign's `note`: a start from short waves that
    /// misses the accuracy, or motion that a flow has amplified from round-off. Most states have none.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

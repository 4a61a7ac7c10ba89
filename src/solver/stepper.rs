//! The three operators behind one trait.

use super::chebyshev::Chebyshev;
use super::dense::Dense;
use super::nodal::Nodal;
use super::panels::Panels;
use super::sbdf::Scheme;
use super::{Operator, Setup};
use crate::team::Team;

/// The ranks that compute a case, and a way to ask whether they should give up.
#[derive(Clone, Copy)]
pub struct Crew<'a> {
    pub team: &'a dyn Team,
    /// This rank's wish to stop; asked during long set-ups.
    pub stop: &'a dyn Fn() -> bool,
}

/// Why an operator was not built. Every rank gets the same reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unbuilt {
    Stopped,
    OutOfMemory,
}

/// Applies `v ← G*I1 + DG*I2 + J` to a history of states, of which each rank holds a share.
///
/// The results depend neither on the number of ranks nor on how steps are grouped into calls.
pub trait Stepper {
    /// Sets the history: whole states, newest first.
    fn load(&mut self, history: &[Vec<f64>]);

    fn advance(&mut self, steps: u64);

    /// The whole state of `age` steps ago, on every rank.
    fn gather(&self, age: usize) -> Vec<f64>;

    /// The largest magnitude in this rank's share of the newest state, or NaN.
    fn max_abs(&self) -> f64;
}

pub fn build<'a>(
    setup: &Setup,
    scheme: Scheme,
    crew: Crew<'a>,
) -> Result<Box<dyn Stepper + 'a>, Unbuilt> {
    let Setup { problem, n, .. } = setup;
    Ok(match setup.operator {
        Operator::Panels => Box::new(Panels::new(problem, scheme, *n, crew.team)),
        Operator::Chebyshev => Box::new(Nodal::new(
            problem,
            scheme,
            *n,
            Chebyshev::new(problem, scheme.delta, *n),
        )),
        Operator::Dense => {
            let dense = Dense::assemble(problem, scheme.delta, *n, setup.local_grids, crew)?;
            Box::new(Nodal::new(problem, scheme, *n, dense))
        }
    })
}

/// `G*f` on the nodes, for `Δ = h` and the set-up's kinds of wall with every value zero.
pub fn solve_linear(setup: &Setup, f: Vec<f64>, crew: Crew) -> Result<Vec<f64>, Unbuilt> {
    let setup = Setup {
        problem: setup.problem.homogeneous(),
        ..setup.clone()
    };
    let mut stepper = build(&setup, Scheme::convolution(setup.h), crew)?;
    stepper.load(&[f]);
    stepper.advance(1);
    Ok(stepper.gather(0))
}

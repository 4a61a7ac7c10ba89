//! Builds the stepper of each operator.

use super::chebyshev::Chebyshev;
use super::dense::Dense;
use super::nodal::Nodal;
use super::panels::Panels;
use super::sbdf::Scheme;
use super::stepper::{Build, Stepper};
use super::stopping::Stopper;
use super::{Operator, Ranks, Setup, Unbuilt};

impl<'a> Build<'a> for Ranks<'a> {
    fn stopper(self) -> Stopper<'a> {
        Stopper(Some(self))
    }

    fn build(self, setup: &Setup, scheme: Scheme) -> Result<Box<dyn Stepper + 'a>, Unbuilt> {
        let Setup { problem, n, .. } = setup;
        Ok(match setup.operator {
            Operator::Panels => Box::new(Panels::new(problem, scheme, *n, self.team)),
            Operator::Chebyshev => Box::new(Nodal::new(
                problem,
                scheme,
                *n,
                Chebyshev::new(problem, scheme.delta, *n),
            )),
            Operator::Dense => {
                let dense = Dense::assemble(problem, scheme.delta, *n, setup.local_grids, self)?;
                Box::new(Nodal::new(problem, scheme, *n, dense))
            }
        })
    }
}

/// `G*f` on the nodes, for `Δ = h` and the set-up's kinds of wall with every value zero.
pub fn solve_linear(setup: &Setup, f: Vec<f64>, ranks: Ranks) -> Result<Vec<f64>, Unbuilt> {
    let setup = Setup {
        problem: setup.problem.homogeneous(),
        ..setup.clone()
    };
    let mut stepper = ranks.build(&setup, Scheme::convolution(setup.h))?;
    stepper.load(&[f]);
    stepper.advance(1);
    Ok(stepper.gather(0))
}

//! A chosen grid is refined until it holds the initial state, which the solver sees only at its nodes.

use super::error::Fault;
use super::initial::{GivenState, INITIAL_TOLERANCE};
use super::scope::Scope;
use crate::solver::Setup;

/// The error in the initial state that a grid is refined for, once it must be and no `accuracy` says.
const AIM: f64 = 1e-5;

/// Returns what `n` was, if it is raised.
pub fn refine(
    scope: &Scope,
    setup: &mut Setup,
    given: &GivenState,
) -> Result<Option<usize>, Fault> {
    if !Setup::N.contains(&(setup.n as f64)) {
        return Err(scope.base.node.fault(
            format!("`n: auto` comes to {}, over the limit of 1e8,", setup.n),
            "use a shorter domain, or a larger h",
        ));
    }
    let aim = setup
        .accuracy
        .map_or(AIM, |accuracy| accuracy.get().min(INITIAL_TOLERANCE));
    let finer = match given {
        GivenState::Shape(shape) if scope.is_auto("n") => {
            shape.finer_grid(setup.operator, setup.n, aim)
        }
        _ => None,
    };
    Ok(finer.map(|n| std::mem::replace(&mut setup.n, n)))
}

//! `n`: as given, or fine enough for the solution and for the initial state.

use super::error::Fault;
use super::expression::Expression;
use super::initial::{GivenState, INITIAL_TOLERANCE};
use super::scope::Scope;
use crate::rounding::whole;
use crate::solver::{Accuracy, Setup};

/// The error in the initial state that a grid is refined for, once it must be and no `accuracy` says.
const AIM: f64 = 1e-5;

pub struct GridOrder {
    pub n: usize,
    /// What `auto` comes to without a close look at the initial state, if that is less.
    pub raised_from: Option<usize>,
    pub note: Option<String>,
}

impl GridOrder {
    pub fn given(scope: &Scope, setup: &Setup) -> Result<Self, Fault> {
        // `4.5 * L` is rounded up, but `100.5` is a slip.
        let is_literal = matches!(
            scope.required("n")?.node.expression("n"),
            Ok(Expression::Number(_))
        );
        let fits = |n: f64| Setup::N.contains(&n) && (whole(n).is_some() || !is_literal);
        let given = scope.checked(
            "n",
            "`auto` or a whole number from 4 to the limit of 1e8",
            fits,
        )?;
        let given = whole(given).unwrap_or(given.ceil()) as usize;
        let n = setup.operator.round_up(given);
        Ok(Self {
            n,
            raised_from: None,
            note: (is_literal && n != given)
                .then(|| format!("n was rounded up from {given} to whole panels")),
        })
    }

    /// `usual` is the solver's own choice, which sees the state only at a grid's nodes.
    pub fn auto(
        scope: &Scope,
        setup: &Setup,
        usual: usize,
        given: &GivenState,
        accuracy: Option<Accuracy>,
    ) -> Result<Self, Fault> {
        if !Setup::N.contains(&(usual as f64)) {
            return Err(scope.base.node.fault(
                format!("`n: auto` comes to {usual}, over the limit of 1e8,"),
                "use a shorter domain, or a larger h",
            ));
        }
        let aim = accuracy.map_or(AIM, |accuracy| accuracy.get().min(INITIAL_TOLERANCE));
        let finer = match given {
            GivenState::Shape(shape) => shape.finer_grid(setup.operator, usual, aim),
            GivenState::Random | GivenState::Flawed => None,
        };
        Ok(Self {
            n: finer.unwrap_or(usual),
            raised_from: finer.map(|_| usual),
            note: finer.map(|_| format!("n was raised from {usual} to hold the initial state")),
        })
    }
}

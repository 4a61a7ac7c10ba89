//! The kinds of study. Each file registers its own, so a new kind needs only its `mod` line here.

mod convergence;
mod finite_size;
mod quadrature;
mod roughening;
mod simulate;
mod stability;
mod timing;

use super::tabulate::analysis::Analysis;
use super::{Halt, Session};
use crate::campaign::{Case, KindSpec};
use crate::solver::Rates;
use crate::store::{Finding, StoreError};

pub struct Kind {
    pub spec: KindSpec,
    /// About how long a case takes on one core.
    pub seconds: fn(&Case, &Rates) -> f64,
    /// Runs a case. Every rank of its team calls this, and the leader's finding is stored.
    pub measure: fn(&mut Session) -> Result<Finding, Halt>,
    /// Makes derived cells, side tables and figures from the stored findings, however few.
    pub(super) analyse: fn(&mut Analysis) -> Result<(), StoreError>,
}

inventory::collect!(Kind);

/// Every kind's keys and columns, the default kind first.
pub fn specs() -> Vec<&'static KindSpec> {
    let mut specs: Vec<&KindSpec> = inventory::iter::<Kind>().map(|kind| &kind.spec).collect();
    specs.sort_by_key(|spec| (spec.name != "simulate", spec.name));
    specs
}

pub fn kind_of(spec: &KindSpec) -> &'static Kind {
    inventory::iter::<Kind>()
        .find(|kind| kind.spec.name == spec.name)
        .expect("every spec comes from `specs`")
}

/// The time of a kind that runs once through time.
fn one_run(case: &Case, rates: &Rates) -> f64 {
    rates.run(&case.setup, case.steps as f64)
}

/// Checks a key that is a time at which something starts.
fn before_the_end(from: f64, t_end: f64) -> Result<(), &'static str> {
    (0.0..t_end)
        .contains(&from)
        .then_some(())
        .ok_or("at least 0, and less than t_end")
}

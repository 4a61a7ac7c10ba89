//! The kinds of study. Each file registers its own, so a new kind needs only its `mod` line here.

mod convergence;
mod finite_size;
mod quadrature;
mod roughening;
mod simulate;
mod stability;
mod timing;

use crate::analysis::results::CampaignResults;
use crate::analysis::{self, Analysis, GatherError};
use crate::campaign::{Campaign, Case, KindSpec};
use crate::measure::{Halt, Session};
use crate::solver::Rates;
use crate::store::{Folder, Measurement};

pub struct Kind {
    pub spec: KindSpec,
    /// About how long a case takes on one core.
    pub seconds: fn(&Case, &Rates) -> f64,
    /// Runs a case. Every rank of its team calls this, and the leader's measurement is stored.
    pub measure: fn(&mut Session) -> Result<Measurement, Halt>,
    /// Makes derived cells, side tables and figures from the stored results, however few.
    pub analyse: fn(&mut Analysis) -> analysis::Result<()>,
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

/// Brings what format 1 concluded about a case up to today's rules, from what is stored. It may
/// take seconds, writes nothing, and leaves a measurement that is up to date as it is.
pub fn revise(_case: &Case, _folder: &crate::store::CaseFolder, _measurement: &mut Measurement) {}

/// The tables, figures and verdicts of a folder. Writes nothing, and may be called while cases run.
pub fn gather(campaign: &Campaign, folder: &Folder) -> Result<CampaignResults, GatherError> {
    analysis::gather(campaign, folder, |analysis| {
        (kind_of(analysis.study.kind).analyse)(analysis)
    })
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

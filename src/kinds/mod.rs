//! The kinds of study. Each file registers its own, so a new kind needs only its `mod` line here.

mod convergence;
#[cfg(test)]
mod energy;
mod finite_size;
mod increments;
mod keys;
pub mod lyapunov;
mod quadrature;
mod roughening;
mod simulate;
mod stability;
mod timing;

use crate::analysis::frame::Row;
use crate::analysis::results::CampaignResults;
use crate::analysis::{self, Analysis, GatherError, Rules};
use crate::campaign::{Campaign, Case, KindSpec, Settings};
use crate::measure::{Halt, Session, resolution};
use crate::solver::Rates;
use crate::store::{CaseFolder, Folder, Measurement, Status};

pub struct Kind {
    pub spec: KindSpec,
    /// Runs a case. Every rank of its team calls this, and the leader's measurement is stored.
    pub measure: fn(&mut Session) -> Result<Measurement, Halt>,
    /// Makes derived cells, side tables and figures from the stored results, however few.
    pub analyse: fn(&mut Analysis) -> analysis::Result<()>,
    /// About how long a case takes on one core.
    pub seconds: fn(&Case, &Rates) -> f64,
    /// About how much memory a case takes while the tables and figures are made.
    pub report_bytes: fn(&Case) -> f64,
    /// Whether one of its columns is empty by definition on a row that is done. `expect` leaves
    /// such a row out, and fails on any other that lacks a value.
    pub excused: fn(&Case, Row, column: &str) -> bool,
    /// Whether what it remembers of a shorter run with these settings can serve a case. If not, the
    /// error says why, and what to set.
    pub extends: fn(earlier: &Settings, &Case) -> Result<(), String>,
    /// Judges anew, from what is stored, a case that format 1 left done.
    pub revise: fn(&Case, &CaseFolder, &mut Measurement),
}

impl Kind {
    /// A kind that runs once through time, excuses no empty cell, and can always go on for longer.
    const fn new(
        spec: KindSpec,
        measure: fn(&mut Session) -> Result<Measurement, Halt>,
        analyse: fn(&mut Analysis) -> analysis::Result<()>,
    ) -> Self {
        Self {
            spec,
            measure,
            analyse,
            seconds: one_run,
            report_bytes: |_| 7e3,
            excused: |_, _, _| false,
            extends: |_, _| Ok(()),
            revise: |_, _, _| {},
        }
    }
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
pub fn revise(case: &Case, folder: &CaseFolder, measurement: &mut Measurement) {
    if !std::mem::replace(&mut measurement.revised, true) && measurement.status == Status::Done {
        resolution::check_initial_state(case, measurement);
        (kind_of(case.kind).revise)(case, folder, measurement);
    }
}

/// Whether a case can go on from a shorter run with these settings, as far as its kind is concerned.
pub fn can_extend(earlier: &Settings, case: &Case) -> Result<(), String> {
    (kind_of(case.kind).extends)(earlier, case)
}

/// The tables, figures and verdicts of a folder. Writes nothing, and may be called while cases run.
pub fn gather(campaign: &Campaign, folder: &Folder) -> Result<CampaignResults, GatherError> {
    let rules = Rules {
        revise,
        analyse: |analysis| (kind_of(analysis.study.kind).analyse)(analysis),
        excused,
    };
    analysis::gather(campaign, folder, rules)
}

/// A setting, a note or the time of a blow-up may always be empty.
fn excused(case: &Case, row: Row, name: &str) -> bool {
    match name {
        "resolved" | "resolution" => !case.kind.steps,
        _ if case.kind.columns.iter().all(|column| column.name != name) => true,
        _ => (kind_of(case.kind).excused)(case, row, name),
    }
}

/// The time of a kind that runs once through time.
fn one_run(case: &Case, rates: &Rates) -> f64 {
    rates.run(&case.setup, case.steps as f64)
}

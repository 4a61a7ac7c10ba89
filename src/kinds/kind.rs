//! What a kind of study must say and do.

use crate::analysis::frame::Row;
use crate::analysis::{self, Analysis};
use crate::campaign::{Case, KindSpec, Settings};
use crate::measure::{Halt, Session};
use crate::solver::Rates;
use crate::store::Measurement;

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
    /// Whether `measure` holds a case's conclusions against further runs. One that was stored without that then needs it.
    pub is_doubtful: fn(&Case) -> bool,
}

impl Kind {
    /// A kind that runs once through time, excuses no empty cell, and can always go on for longer.
    pub const fn new(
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
            is_doubtful: |_| false,
        }
    }
}

/// The time of a kind that runs once through time.
pub fn one_run(case: &Case, rates: &Rates) -> f64 {
    rates.run(&case.setup, case.steps as f64)
}

//! The kinds of study. A new one needs its `mod` line here, and its place in `KINDS`.

mod convergence;
#[cfg(test)]
mod energy;
mod finite_size;
pub mod format_1;
mod increments;
mod keys;
mod kind;
mod lyapunov;
mod quadrature;
mod roughening;
mod simulate;
mod stability;
mod timing;

use self::kind::Kind;
use crate::analysis::frame::Row;
use crate::analysis::results::CampaignResults;
use crate::analysis::{self, GatherError, Rules};
use crate::campaign::{Campaign, Case, KindSpec, Settings};
use crate::measure::{CHECKED, outflow, start};
use crate::store::{CaseFolder, Folder, Measurement, Status};
pub use format_1::revise;

/// The default comes first.
static KINDS: &[Kind] = &[
    simulate::KIND,
    convergence::KIND,
    #[cfg(test)]
    energy::KIND,
    finite_size::KIND,
    increments::KIND,
    lyapunov::KIND,
    quadrature::KIND,
    roughening::KIND,
    stability::KIND,
    timing::KIND,
];

/// Every kind's keys and columns, the default kind first.
pub fn specs() -> Vec<&'static KindSpec> {
    KINDS.iter().map(|kind| &kind.spec).collect()
}

pub fn kind_of(spec: &KindSpec) -> &'static Kind {
    let found = KINDS.iter().find(|kind| kind.spec.name == spec.name);
    found.expect("every spec comes from `specs`")
}

/// Whether a stored result has conclusions that were never held against finer runs, and may not survive them.
pub fn needs_check(case: &Case, measurement: &Measurement) -> bool {
    let keeps_its_end = case.kind.stores_frames() && !case.kind.timed;
    let is_doubtful = || {
        (kind_of(case.kind).is_doubtful)(case)
            || outflow::is_possible(&case.setup)
            || start::is_doubtful(&case.setup, case.steps)
    };
    measurement.status == Status::Done
        && !measurement.values.contains_key(CHECKED)
        && keeps_its_end
        && is_doubtful()
}

/// Brings a stored result up to date as far as that needs no stepping, and says if it needs more.
fn read(case: &Case, folder: &CaseFolder, measurement: &mut Measurement) {
    revise(case, folder, measurement);
    if needs_check(case, measurement) {
        measurement.add_note(match folder.has_end_state() {
true => "not yet checked for artefacts of the method; `ksweep run` does that, without computing it again",
false => "not checked for artefacts of the method, since its end.bin is missing; remove the case's folder to compute it again",
});
    }
}

/// Whether a case can go on from a shorter run with these settings, as far as its kind is concerned.
pub fn can_extend(earlier: &Settings, case: &Case) -> Result<(), String> {
    (kind_of(case.kind).extends)(earlier, case)
}

/// The tables, figures and verdicts of a folder. Writes nothing, and may be called while cases run.
pub fn gather(campaign: &Campaign, folder: &Folder) -> Result<CampaignResults, GatherError> {
    let rules = Rules {
        revise: read,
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
